//! The master's rows: the rules that every plan or one node obeys, and cuts.

use serde::{Deserialize, Serialize};

use super::columns::{COUNTED, Columns, Point};
use crate::grid::{BusIx, Network, Resources, UnitKind, Weights, greater};
use crate::solve::tolerance::{BUDGET, ROUNDING, WHOLE};
use crate::solve::tuning::{LEAST_EXCESS, MINOR_SHORTFALL, TIGHT_ROW};

/// `Σ coefficient × column ≥ least`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Row {
    pub terms: Vec<(usize, f64)>,
    pub least: f64,
    /// How far a point may fall short of it, and the share of the point's own tolerance that comes on top.
    slack: f64,
    alpha_slack: f64,
}

/// A cut being put together: `weights.cost × α + allowance ≥ Σ terms`, each term a bound on one area's weighted loss.
pub(super) struct CutBuilder<'a> {
    columns: &'a Columns,
    coefficients: Vec<f64>,
    /// The sum of the terms when nothing is bought.
    unaided: f64,
}

/// What an area loses while it has no new generator or battery, whatever solar it has, and how `lit` it is at a point.
#[derive(Clone, Copy)]
pub(super) struct Unlit<'a> {
    pub loss: f64,
    pub point: &'a Point,
    pub lit: f64,
}

impl Row {
    pub fn at_least(columns: &[usize], least: f64) -> Self {
        Self::counting(columns.iter().map(|&column| (column, 1.0)).collect(), least)
    }

    pub fn at_most(columns: &[usize], most: f64) -> Self {
        Self::counting(columns.iter().map(|&column| (column, -1.0)).collect(), -most)
    }

    fn counting(terms: Vec<(usize, f64)>, least: f64) -> Self {
        Self { terms, least, slack: 0.1 * WHOLE, alpha_slack: 0.0 }
    }

    /// The rows that every plan obeys: Equation 11 and its like for batteries, the budget, and no hardening of a tie
    /// that is not built.
    pub fn standing(net: &Network, columns: &Columns) -> Vec<Self> {
        let offered = COUNTED.into_iter().filter(|&kind| columns.sites(kind).most > 0);
        let mut rows: Vec<Self> =
            offered.map(|kind| Self::at_most(&columns.all(kind), columns.sites(kind).most as f64)).collect();
        if let Some(budget) = net.offer.budget {
            let terms = columns.capital.iter().map(|cost| -cost).enumerate().filter(|term| term.1 != 0.0).collect();
            rows.push(Self { terms, least: -budget * (1.0 + ROUNDING), slack: BUDGET * budget, alpha_slack: 0.0 });
        }
        for (harden, build) in columns.harden.iter().zip(&columns.build) {
            if let (&Some(harden), &Some(build)) = (harden, build) {
                rows.push(Self::counting(vec![(harden, -1.0), (build, 1.0)], 0.0));
            }
        }
        rows
    }

    /// A cut for every plan that meets one of these `cuts`, or has one of the `escapes`; `None` if none of them bears on α.
    pub fn either(net: &Network, columns: &Columns, cuts: &[&Self], escapes: &[usize], point: &Point) -> Option<Self> {
        let mut most = vec![0.0; columns.objective.len()];
        for cut in cuts {
            let scale = Some(1.0 / cut.least).filter(|scale| *scale > 0.0 && scale.is_finite())?;
            cut.terms
                .iter()
                .for_each(|&(column, coefficient)| most[column] = greater(most[column], scale * coefficient));
        }
        let unaided = Some(1.0 / most[columns.alpha]).filter(|unaided| unaided.is_finite())?;
        let mut cut = CutBuilder { columns, coefficients: most.iter().map(|share| share * unaided).collect(), unaided };
        cut.add_escapes(escapes, unaided);
        Some(cut.finish(net, Weights::COST, 0.0, point))
    }

    /// The least α, if the row is a rule that sets one.
    pub fn floor(&self, columns: &Columns) -> Option<f64> {
        (self.terms == [(columns.alpha, 1.0)]).then_some(self.least)
    }

    /// Likewise the most.
    pub fn ceiling(&self, columns: &Columns) -> Option<f64> {
        (self.terms == [(columns.alpha, -1.0)]).then_some(-self.least)
    }

    /// A tighter cut for plans whose α is at least `floor`, if there is one. No coefficient of a cut is negative, so a
    /// whole purchase that takes it down to the floor meets it, and need not be credited with more.
    pub fn above(&self, columns: &Columns, floor: f64) -> Option<Self> {
        let (weight, terms) = self.on_alpha(columns).filter(|_| floor > 0.0)?;
        let tighter = capped(columns, terms, (self.least - weight * floor).max(0.0))?;
        Some(Self { terms: [&tighter[..], &[(columns.alpha, weight)]].concat(), ..*self })
    }

    /// What a cut asks of plans whose α is at most `ceiling`, if anything. They meet it with α raised to there, and so
    /// meet the cut above that floor.
    pub fn under(&self, columns: &Columns, ceiling: f64) -> Option<Self> {
        let (weight, terms) = self.on_alpha(columns)?;
        let least = Some(self.least - weight * ceiling).filter(|&least| least > LEAST_EXCESS * self.least)?;
        Some(Self { terms: capped(columns, terms, least).unwrap_or_else(|| terms.to_vec()), least, ..*self })
    }

    /// The weight of α in a cut that bears on it, and the other terms.
    fn on_alpha(&self, columns: &Columns) -> Option<(f64, &[(usize, f64)])> {
        let (&(last, weight), terms) = self.terms.split_last()?;
        (last == columns.alpha && self.alpha_slack > 0.0).then_some((weight, terms))
    }

    /// The form of a cut that the point breaks by more than `margin` of α: above its floor, or else under its ceiling.
    pub fn against(&self, columns: &Columns, point: &Point, margin: f64) -> Option<Self> {
        let raised = self.above(columns, point.floor);
        if raised.as_ref().unwrap_or(self).cuts_off(point, margin) {
            return raised.or_else(|| Some(self.clone()));
        }
        self.under(columns, point.ceiling).filter(|row| row.cuts_off(point, MINOR_SHORTFALL * row.least))
    }

    /// Positive where the point breaks the row.
    pub fn shortfall(&self, point: &Point) -> f64 {
        self.least - self.terms.iter().map(|&(column, coefficient)| coefficient * point.values[column]).sum::<f64>()
    }

    fn slack_at(&self, point: &Point) -> f64 {
        self.slack + self.alpha_slack * point.tolerance
    }

    pub fn holds_at(&self, point: &Point) -> bool {
        self.shortfall(point) <= self.slack_at(point)
    }

    pub fn is_tight_at(&self, point: &Point) -> bool {
        self.shortfall(point) >= -TIGHT_ROW * self.least.abs() - self.slack_at(point)
    }

    /// Whether the point breaks the row by more than `margin` of α, and by too much for the LP to return to it.
    pub fn cuts_off(&self, point: &Point, margin: f64) -> bool {
        self.shortfall(point) > 2.0 * self.slack_at(point) + if self.alpha_slack > 0.0 { margin } else { 0.0 }
    }

    pub fn fixes(&self, column: usize) -> bool {
        let requires = self.least == 1.0 && self.terms == [(column, 1.0)];
        requires || self.banned().any(|other| other == column)
    }

    /// The columns that it holds at zero.
    pub fn banned(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().take(if self.bans() { usize::MAX } else { 0 }).map(|&(column, _)| column)
    }

    /// Whether the row holds all its columns at zero.
    pub fn bans(&self) -> bool {
        self.least == 0.0 && self.terms.iter().all(|&(_, coefficient)| coefficient < 0.0)
    }
}

/// The terms with no whole purchase credited with more than `most`, if any was.
fn capped(columns: &Columns, terms: &[(usize, f64)], most: f64) -> Option<Vec<(usize, f64)>> {
    let (mut lowered, mut at): (Option<Vec<(usize, f64)>>, usize) = (None, 0);
    for own in terms.chunk_by(|a, b| columns.purchase_of(a.0).contains(&b.0)) {
        if own.iter().all(|term| term.1 > most) && own.len() == columns.purchase_of(own[0].0).len() {
            lowered.get_or_insert_with(|| terms.to_vec())[at..at + own.len()].iter_mut().for_each(|term| term.1 = most);
        }
        at += own.len();
    }
    lowered
}

impl<'a> CutBuilder<'a> {
    pub fn new(columns: &'a Columns) -> Self {
        Self { columns, coefficients: vec![0.0; columns.objective.len()], unaided: 0.0 }
    }

    /// Adds the term `intercept − Σ slope × amount` for an area's buses, and returns its value when nothing is bought.
    ///
    /// If the area is `unlit` with no new generator or battery, the term is lifted to what it then loses, and each of
    /// those takes the lift back. Solar then saves nothing by itself, so where the point has more of it than of a grid,
    /// all that its room could save is taken back with the lift instead.
    pub fn add_area(
        &mut self,
        intercept: f64,
        unlit: Option<Unlit>,
        slopes: impl Iterator<Item = (BusIx, Resources)> + Clone,
    ) -> f64 {
        self.add_by_kind([intercept; 2], unlit, slopes.map(|(bus, slope)| (bus, [slope; 2])))
    }

    /// The same with a term for plans with a generator there, and another for those with a battery.
    pub fn add_by_kind(
        &mut self,
        intercepts: [f64; 2],
        unlit: Option<Unlit>,
        slopes: impl Iterator<Item = (BusIx, [Resources; 2])> + Clone,
    ) -> f64 {
        let columns = self.columns;
        let unaided = intercepts[0].max(intercepts[1]).max(unlit.map_or(f64::NEG_INFINITY, |unlit| unlit.loss));
        let mut lifts = intercepts.map(|intercept| unaided - intercept);
        for (bus, slopes) in slopes.clone().filter(|_| columns.sites(UnitKind::Solar).most > 0) {
            for column in columns.sites(UnitKind::Solar).at(bus) {
                let saved = slopes.map(|slope| slope.dot(columns.units[column].amount));
                match unlit.is_some_and(|unlit| unlit.point.values[column] >= unlit.lit) {
                    true => lifts = [lifts[0] + saved[0], lifts[1] + saved[1]],
                    false => self.coefficients[column] += saved[0].max(saved[1]),
                }
            }
        }
        for (kind, sites) in
            COUNTED.map(|kind| columns.sites(kind)).into_iter().enumerate().filter(|own| own.1.most > 0)
        {
            // No loss is negative.
            let lift = lifts[kind].min(unaided.max(0.0));
            for (bus, slopes) in slopes.clone() {
                for column in sites.at(bus) {
                    self.coefficients[column] += lift + slopes[kind].dot(columns.units[column].amount);
                }
            }
        }
        self.unaided += unaided;
        unaided
    }

    /// Lets each of these purchases take `amount` off the sum.
    pub fn add_escapes(&mut self, columns: &[usize], amount: f64) {
        columns.iter().for_each(|&column| self.coefficients[column] += amount);
    }

    /// The sum of the terms when nothing is bought.
    pub fn unaided(&self) -> f64 {
        self.unaided
    }

    /// The cut is eased by the rounding of its sums. Slopes at the level of noise are left out, since the simplex would
    /// pivot on them, and the cut is eased by the most that they could give.
    pub fn finish(mut self, net: &Network, weights: Weights, allowance: f64, point: &Point) -> Row {
        let (rounding, columns) = (ROUNDING * self.unaided.abs(), self.columns);
        let slack = 4.0 * rounding + if weights.cost > 0.0 { 0.0 } else { 0.1 * net.cap_tolerance() };
        let alpha_slack = 0.25 * weights.cost;
        let count = columns.most_units() as f64;
        let (noise, mut dropped) = (0.1 * (slack + alpha_slack * point.tolerance) / count, 0.0);
        for coefficient in self.coefficients[..columns.line_columns().start].iter_mut().filter(|small| **small <= noise)
        {
            dropped = std::mem::take(coefficient).max(dropped);
        }
        self.coefficients[columns.alpha] = weights.cost;
        let mut terms = Vec::from_iter(self.coefficients.into_iter().enumerate().filter(|term| term.1 != 0.0));
        // Cuts are most of a tree's memory.
        terms.shrink_to_fit();
        let row = Row { terms, least: self.unaided - allowance - rounding - count * dropped, slack, alpha_slack };
        row.above(columns, point.floor).unwrap_or(row)
    }
}
