//! The master's LP on the dense simplex, which certifies microlp's answers and stands in where it fails.

use super::columns::{Columns, Point};
use super::rows::Row;
use crate::solve::Clock;
use crate::solve::lp::{self, Outcome, Precision, Variable};
use crate::solve::tolerance::ROUNDING;

pub(super) struct Answer {
    /// A point that meets the rows, if one was found.
    pub point: Option<Point>,
    /// No plan that meets the rows costs less; infinite if it is proven that none does.
    pub bound: f64,
}

impl Answer {
    pub fn is_conclusive(&self) -> bool {
        self.point.as_ref().map_or(self.bound.is_infinite(), |point| point.is_optimal_by(self.bound))
    }
}

/// The optimum over the `allowed` columns.
pub(super) fn solve(columns: &Columns, allowed: &[bool], rows: &[&Row], precision: Precision, clock: &Clock) -> Answer {
    // Every variable needs a box. No event costs more than a blackout, so α is counted in those, with room to spare.
    let unit = |column: usize| if column == columns.alpha { 2.0 * columns.blackout } else { 1.0 };
    let variable = |(column, &allowed): (usize, &bool)| Variable {
        high: f64::from(allowed),
        cost: columns.objective[column] * unit(column),
        rests_high: false,
    };
    let mut lp = lp::new(allowed.iter().enumerate().map(variable).collect(), precision);
    let mut values = vec![0.0; allowed.len()];
    for row in rows.iter().filter(|row| !row.bans()) {
        values.fill(0.0);
        for &(column, coefficient) in row.terms.iter().filter(|&&(column, _)| allowed[column]) {
            values[column] = coefficient * unit(column);
        }
        lp.add_row(&values, row.least..=f64::INFINITY, ROUNDING * row.least.abs());
    }
    if lp.solve(clock) == Outcome::Infeasible {
        return Answer { point: None, bound: f64::INFINITY };
    }
    lp.values(&mut values);
    values[columns.alpha] *= unit(columns.alpha);
    let point = Some(columns.point(values)).filter(|point| rows.iter().all(|row| row.holds_at(point)));
    Answer { point, bound: lp.certificate().bound }
}
