//! The line search: the duals move one way, and items change their tier or option, until the Lagrangian stops rising.

use super::{Assignment, Kink, Service};
use crate::grid::greater;
use crate::solve::lp::arithmetic::add_multiple;
use crate::solve::tolerance::{ASSIGNED, ASSIGNMENT_PIVOT};

/// The speeds are in blocks of this many, each with its greatest.
const BLOCK: usize = 8;

/// For each item, one over the step at which it next changes.
#[derive(Default)]
pub(super) struct Speeds {
    all: Vec<f64>,
    blocks: Vec<f64>,
}

/// The place of the greatest of some speeds, and that speed.
fn greatest(speeds: &[f64]) -> (usize, f64) {
    let most = speeds.iter().copied().fold(0.0, greater);
    (speeds.iter().position(|&speed| speed == most).unwrap_or(0), most)
}

/// One over the step at which a gap is closed; nothing if it is not.
fn speed(gap: f64, closing: f64, noise: f64) -> f64 {
    (if closing > noise { closing } else { 0.0 }) / greater(gap, 1e-100)
}

impl Speeds {
    fn fill(&mut self, speeds: impl Iterator<Item = f64>) {
        self.all.clear();
        self.all.extend(speeds);
        self.blocks.clear();
        self.blocks.extend(self.all.chunks(BLOCK).map(|block| block.iter().copied().fold(0.0, greater)));
    }

    fn block(&self, block: usize) -> &[f64] {
        &self.all[block * BLOCK..self.all.len().min((block + 1) * BLOCK)]
    }

    /// The item that changes first, and its speed.
    fn first(&self) -> (usize, f64) {
        let (block, _) = greatest(&self.blocks);
        let (at, speed) = greatest(self.block(block));
        (block * BLOCK + at, speed)
    }

    fn set(&mut self, item: usize, speed: f64) {
        self.all[item] = speed;
        self.blocks[item / BLOCK] = self.block(item / BLOCK).iter().copied().fold(0.0, greater);
    }
}

impl Assignment {
    /// Moves the duals along a kink's direction times `sign`, where the Lagrangian starts with this `slope`. Returns the
    /// kink at which they stop.
    pub(super) fn search(&mut self, leaving: usize, sign: f64, mut slope: f64) -> Option<Kink> {
        let mut direction = self.directions[leaving];
        let direction = &mut direction[..self.rows.len()];
        let noise = ASSIGNMENT_PIVOT * direction.iter().fold(0.0, |most, rate| greater(most, rate.abs()));
        direction.iter_mut().for_each(|rate| *rate *= sign);
        self.set_rates(leaving, direction);
        let mut stop: (f64, Option<Kink>) = (f64::INFINITY, None);
        for (at, (row, &rate)) in self.rows.iter().zip(&*direction).enumerate() {
            if rate < -noise && row.dual < -rate * stop.0 {
                stop = (row.dual / -rate, Some(Kink::Row(at)));
            }
        }

        let mut speeds = std::mem::take(&mut self.speeds);
        speeds.fill((0..self.services.len()).map(|item| self.speed(item, noise)));
        while let Some((item, speed)) = Some(speeds.first()).filter(|&(_, speed)| speed > 1.0 / stop.0) {
            let (step, service) = (1.0 / speed, self.services[item]);
            let is_next = |&other: &usize| self.option_speed(service.option, other, noise) == speed;
            let option = self.items.list[item].0.clone().find(is_next).unwrap_or(service.option);
            let rate = self.rates[service.option];
            self.work += 12 + self.rows.len() / 4 + self.services.len() / 64;
            if option == service.option {
                if rate > 0.0 {
                    self.step_tier(item, false);
                }
                slope -= rate.abs() * self.items.tiers[self.services[item].tier][1];
                if slope <= ASSIGNED {
                    stop = (step, Some(Kink::Tier(item)));
                    break;
                }
                if rate < 0.0 {
                    self.step_tier(item, true);
                }
            } else {
                slope -= (rate - self.rates[option]) * service.amount;
                // An item's other kinks would not outlast a change of option.
                if slope <= ASSIGNED || service.kinks > 0 {
                    stop = (step, Some(Kink::Option(item, option)));
                    break;
                }
                self.change_option(item, option);
            }
            speeds.set(item, self.speed(item, noise));
        }
        self.speeds = speeds;

        let (step, kink) = (stop.0, stop.1?);
        add_multiple::<f64, f64>(&mut self.prices, step, &self.rates);
        self.rows.iter_mut().zip(direction).for_each(|(row, rate)| row.dual = greater(row.dual + step * *rate, 0.0));
        if let Kink::Row(row) = kink {
            self.rows[row].dual = 0.0;
        }
        Some(kink)
    }

    /// Works out how fast each price changes. What the other kinks hold is held exactly.
    fn set_rates(&mut self, leaving: usize, direction: &mut [f64]) {
        let width = self.prices.len();
        let others = || self.kinks.iter().enumerate().filter(|&(at, _)| at != leaving).map(|(_, &kink)| kink);
        for kink in others() {
            if let Kink::Row(row) = kink {
                direction[row] = 0.0;
            }
        }
        self.rates.clear();
        self.rates.resize(width, 0.0);
        for (row, &rate) in self.rows.iter().zip(&*direction).filter(|(_, rate)| **rate != 0.0) {
            add_multiple::<f64, f64>(&mut self.rates, rate, &self.coefficients[row.index * width..][..width]);
            self.work += width / 32;
        }
        for kink in others() {
            if let Kink::Tier(item) = kink {
                self.rates[self.services[item].option] = 0.0;
            }
        }
        for kink in others() {
            if let Kink::Option(item, option) = kink {
                self.rates[option] = self.rates[self.services[item].option];
            }
        }
        self.work += width / 3 + self.services.len();
    }

    fn option_speed(&self, own: usize, other: usize, noise: f64) -> f64 {
        speed(self.prices[other] - self.prices[own], self.rates[own] - self.rates[other], noise)
    }

    /// This runs for every item at every pivot, so it has no branch that could be mispredicted.
    #[inline(always)]
    fn speed(&self, item: usize, noise: f64) -> f64 {
        let (options, Service { option, worths: [low, high], .. }) =
            (self.items.list[item].0.clone(), self.services[item]);
        let (price, rate) = (self.prices[option], self.rates[option]);
        let by_tier = greater(speed(high - price, rate, noise), speed(price - low, -rate, noise));
        let others = self.prices[options.clone()].iter().zip(&self.rates[options]);
        others.fold(by_tier, |most, (own, own_rate)| greater(most, speed(own - price, rate - own_rate, noise)))
    }
}
