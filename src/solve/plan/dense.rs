//! The master's rows and columns as an LP of the dense simplex, and what that answers.

use super::columns::{Columns, Point};
use super::rows::Row;
use crate::solve::Clock;
use crate::solve::lp::{self, Lp, Outcome, Precision, Variable};
use crate::solve::tolerance::ROUNDING;

#[derive(Default)]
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

/// An LP over some of the columns, which keeps its basis as rows are added.
pub(super) struct Dense<'a> {
    columns: &'a Columns,
    allowed: Vec<bool>,
    lp: Box<dyn Lp>,
}

/// Every variable needs a box. No event costs more than a blackout, so α is counted in those, with room to spare.
fn unit(columns: &Columns, column: usize) -> f64 {
    if column == columns.alpha { 2.0 * columns.blackout } else { 1.0 }
}

impl<'a> Dense<'a> {
    pub fn new(columns: &'a Columns, allowed: &[bool], rows: &[&Row], precision: Precision) -> Self {
        let variable = |(column, &allowed): (usize, &bool)| {
            let reluctance = columns.remoteness.get(column).map_or(0.0, |own| own + 0.01 * lp::scatter(column) as f32);
            Variable {
                reluctance,
                ..Variable::new(f64::from(allowed), columns.objective[column] * unit(columns, column))
            }
        };
        let lp = lp::new(allowed.iter().enumerate().map(variable).collect(), precision);
        let mut dense = Self { columns, allowed: allowed.to_vec(), lp };
        rows.iter().filter(|row| !row.bans()).for_each(|row| dense.add(row));
        dense
    }

    pub fn add(&mut self, row: &Row) {
        let mut values = vec![0.0; self.allowed.len()];
        for &(column, coefficient) in row.terms.iter().filter(|&&(column, _)| self.allowed[column]) {
            values[column] = coefficient * unit(self.columns, column);
        }
        self.lp.add_row(&values, row.least..=f64::INFINITY, ROUNDING * row.least.abs());
    }

    /// The point is checked against `rows`.
    pub fn solve(&mut self, rows: &[&Row], clock: &Clock) -> Answer {
        if self.lp.solve(clock) == Outcome::Infeasible {
            return Answer { point: None, bound: f64::INFINITY };
        }
        let (columns, mut values) = (self.columns, vec![0.0; self.allowed.len()]);
        self.lp.values(&mut values);
        values[columns.alpha] *= unit(columns, columns.alpha);
        let point = Some(columns.point(values)).filter(|point| rows.iter().all(|row| row.holds_at(point)));
        Answer { point, bound: self.lp.certificate().bound }
    }
}
