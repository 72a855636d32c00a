//! A dual simplex for LPs in which each *item* is served in tiers, by any mix of its *options*, under a few rows.
//!
//! At given duals each item takes its cheapest option, and serves the tiers that are worth that price. So the Lagrangian
//! is concave and piecewise linear in the duals, and a basis is as many of its *kinks* as there are rows. The items need no
//! rows of their own, and a solve can start from the duals of any similar LP. Nothing rests on the pivoting: the caller
//! works out its bound from the duals.

mod basis;
mod resume;
mod search;

use std::ops::Range;

use super::arithmetic::{add_multiple, dot};
use crate::solve::Clock;
use crate::solve::tolerance::ASSIGNED;
use crate::solve::tuning::{ASSIGNMENT_PIVOTS, ASSIGNMENT_ROWS};

/// What there is to serve. The rows come apart from it.
#[derive(Default)]
pub(in crate::solve) struct Items {
    /// Each one's options and tiers.
    pub list: Vec<(Range<usize>, Range<usize>)>,
    /// Each tier's worth and size, an item's dearest first.
    pub tiers: Vec<[f64; 2]>,
    /// For each option, a trace of a price that settles ties.
    pub nudges: Vec<f64>,
}

/// A row that has a dual, or may get one.
#[derive(Clone, Copy)]
struct Row {
    /// Its place among the coefficients, in rows.
    index: usize,
    dual: f64,
}

/// How an item is served, but for its kinks.
#[derive(Clone, Copy, Default)]
struct Service {
    option: usize,
    /// Its first tier that is not served, and the size of those before.
    tier: usize,
    amount: f64,
    /// The prices between which that is so.
    worths: [f64; 2],
    kinks: u32,
}

/// Something that holds the duals in one direction, and whose value makes up for the rows' excess.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::solve) enum Kink {
    /// A row's dual stays as it is. Its value is the row's slack.
    Row(usize),
    /// An item's price is the worth of its next tier, of which it serves a part.
    Tier(usize),
    /// An item has another option that is as cheap, and sends a part that way.
    Option(usize, usize),
}

#[derive(Default)]
pub(in crate::solve) struct Assignment {
    pub items: Items,
    /// Each row's coefficient on each option, whether or not the row is in use.
    pub coefficients: Vec<f64>,
    rows: Vec<Row>,
    /// By how much the services exceed each row's limit.
    excess: Vec<f64>,
    services: Vec<Service>,
    kinks: Vec<Kink>,
    values: Vec<f64>,
    /// For each kink, the change in the duals that opens it by one and keeps the others.
    directions: Vec<[f64; ASSIGNMENT_ROWS]>,
    /// Each option's price, and its rate of change in a line search.
    prices: Vec<f64>,
    rates: Vec<f64>,
    speeds: search::Speeds,
    pivots: usize,
    work: usize,
}

impl Service {
    /// With its `own` tiers served that come before this one.
    fn up_to(self, tiers: &[[f64; 2]], own: &Range<usize>, tier: usize) -> Self {
        let (served, rest) = (&tiers[own.start..tier], &tiers[tier..own.end]);
        let worths = [
            rest.first().map_or(f64::NEG_INFINITY, |next| next[0]),
            served.last().map_or(f64::INFINITY, |last| last[0]),
        ];
        Self { tier, amount: served.iter().map(|tier| tier[1]).sum(), worths, ..self }
    }
}

impl Assignment {
    /// Starts afresh with these rows, each by its place among the coefficients, its limit and its dual.
    pub fn start(&mut self, rows: &[(usize, f64, f64)]) {
        self.prices.clone_from(&self.items.nudges);
        let width = self.prices.len();
        for &(index, _, dual) in rows {
            add_multiple::<f64, f64>(&mut self.prices, dual, &self.coefficients[index * width..][..width]);
        }
        self.services.clear();
        self.services.extend(self.items.list.iter().map(|(options, tiers)| {
            let cheaper =
                |best: usize, option: usize| if self.prices[option] < self.prices[best] { option } else { best };
            let option = options.clone().fold(options.start, cheaper);
            let served = self.items.tiers[tiers.clone()].iter().filter(|tier| tier[0] > self.prices[option]).count();
            Service { option, ..Service::default() }.up_to(&self.items.tiers, tiers, tiers.start + served)
        }));
        self.rows.clear();
        self.excess.clear();
        self.kinks.clear();
        self.directions.clear();
        self.pivots = 0;
        self.work += width * (4 + rows.len()) / 16;
        for &(index, limit, dual) in rows {
            self.push_row(Row { index, dual }, limit);
        }
    }

    /// Brings in a row, `≤ limit`. False if there is no room for it, or it is in use.
    pub fn add_row(&mut self, index: usize, limit: f64) -> bool {
        if self.rows.iter().any(|row| row.index == index) || self.rows.len() == ASSIGNMENT_ROWS && !self.drop_row() {
            return false;
        }
        self.push_row(Row { index, dual: 0.0 }, limit);
        true
    }

    /// What an item sends by its own option.
    fn remainder(&self, item: usize) -> f64 {
        let part = |(&kink, &value): (&Kink, &f64)| match kink {
            Kink::Tier(own) if own == item => value,
            Kink::Option(own, _) if own == item => -value,
            _ => 0.0,
        };
        self.services[item].amount + self.kinks.iter().zip(&self.values).map(part).sum::<f64>()
    }

    /// The kink whose value is furthest out of its range, for the length of its direction: by how much, and whether it is
    /// too high.
    fn most_violated(&mut self) -> Option<(usize, f64, bool)> {
        self.values.clear();
        self.values.extend(self.directions.iter().map(|direction| -dot(&self.excess, &direction[..self.rows.len()])));
        let (count, mut worst, mut most) = (self.rows.len(), None, 0.0);
        for (at, (&kink, &value)) in self.kinks.iter().zip(&self.values).enumerate() {
            let over = match kink {
                Kink::Row(row) if self.rows[row].dual > 0.0 => value,
                Kink::Row(_) => 0.0,
                Kink::Tier(item) => value - self.items.tiers[self.services[item].tier][1],
                Kink::Option(item, _) => -self.remainder(item),
            };
            let excess = over.max(-value);
            if excess > ASSIGNED {
                let score = excess * excess / dot(&self.directions[at][..count], &self.directions[at][..count]);
                if score > most {
                    (most, worst) = (score, Some((at, excess, over > -value)));
                }
            }
        }
        self.work += 4 + count * count / 16;
        worst
    }

    /// Pivots until the rows in use are met. False if it has stalled, or time is up.
    pub fn solve(&mut self, clock: &Clock) -> bool {
        while let Some((at, excess, is_over)) = self.most_violated() {
            clock.spend(std::mem::take(&mut self.work));
            self.pivots += 1;
            let mut sign = if is_over { -1.0 } else { 1.0 };
            match self.kinks[at] {
                Kink::Tier(item) if is_over => self.step_tier(item, true),
                Kink::Option(item, option) if is_over => {
                    self.swap_options(at, item, option);
                    sign = 1.0;
                }
                _ => {}
            }
            if let Kink::Tier(item) | Kink::Option(item, _) = self.kinks[at] {
                self.services[item].kinks -= 1;
            }
            let Some(kink) =
                self.search(at, sign, excess).filter(|_| self.pivots < ASSIGNMENT_PIVOTS && !clock.overdue())
            else {
                return false;
            };
            self.exchange(at, kink, &self.openings(kink));
        }
        clock.spend(std::mem::take(&mut self.work));
        true
    }

    /// Calls `each` with every option that is used, and by how much. That holds once it is solved.
    pub fn for_each_amount(&self, mut each: impl FnMut(usize, usize, f64)) {
        self.services.iter().enumerate().for_each(|(item, service)| each(item, service.option, service.amount));
        for (&kink, &value) in self.kinks.iter().zip(&self.values) {
            match kink {
                Kink::Row(_) => {}
                Kink::Tier(item) => each(item, self.services[item].option, value),
                Kink::Option(item, option) => {
                    each(item, option, value);
                    each(item, self.services[item].option, -value);
                }
            }
        }
    }

    /// The worth of what is then not served.
    pub fn loss(&self) -> f64 {
        let unserved = |((_, tiers), service): (&(Range<usize>, Range<usize>), &Service)| {
            self.items.tiers[service.tier..tiers.end].iter().map(|[worth, size]| worth * size).sum::<f64>()
        };
        let served = |(&kink, &value): (&Kink, &f64)| match kink {
            Kink::Tier(item) => self.items.tiers[self.services[item].tier][0] * value,
            _ => 0.0,
        };
        self.items.list.iter().zip(&self.services).map(unserved).sum::<f64>()
            - self.kinks.iter().zip(&self.values).map(served).sum::<f64>()
    }

    pub fn kinks(&self) -> &[Kink] {
        &self.kinks
    }

    /// The rows that have a dual, each by its place among the coefficients.
    pub fn duals(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.rows.iter().map(|row| (row.index, row.dual)).filter(|&(_, dual)| dual > 0.0)
    }

    /// The same as they are with no nudges, though never negative.
    pub fn true_duals(&self) -> Vec<(usize, f64)> {
        let mut duals: Vec<f64> = self.rows.iter().map(|row| row.dual).collect();
        for (&kink, direction) in self.kinks.iter().zip(&self.directions) {
            let price: f64 = self.rows.iter().enumerate().map(|(at, row)| row.dual * self.normal(kink, at)).sum();
            let wanted = match kink {
                Kink::Row(_) => price,
                Kink::Tier(item) => self.items.tiers[self.services[item].tier][0],
                Kink::Option(..) => 0.0,
            };
            add_multiple::<f64, f64>(&mut duals, wanted - price, &direction[..self.rows.len()]);
        }
        self.rows.iter().map(|row| row.index).zip(duals).filter(|&(_, dual)| dual > 0.0).collect()
    }
}
