//! Small LPs with their duals, which cuts and proofs need and microlp does not give.
//!
//! Nothing rests on the pivoting. A bound is the Lagrangian at the multipliers that it ends with, and "infeasible" is a
//! checked Farkas certificate; both are worked out from the rows as given. Callers check the point themselves, and
//! where double precision has not sufficed they solve again in double-double.

mod arithmetic;
mod assignment;
mod columns;
mod inverse;
mod ratio;
mod restart;
mod rows;
mod simplex;
mod support;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

pub(super) use assignment::{Assignment, Items, Kink};
use simplex::Simplex;
use twofloat::TwoFloat;

use super::Clock;

/// A variable from 0 to `high`. It rests at one end, and pays `cost` for each unit away from there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub high: f64,
    pub cost: f64,
    pub rests_high: bool,
    /// Among equally good points, those with the least of this move first. It is about 1; 0 leaves it to chance.
    pub reluctance: f32,
    /// Whether it has the coefficients of the variable before it, in every row.
    pub shares_column: bool,
}

impl Variable {
    /// One that rests at 0.
    pub fn new(high: f64, cost: f64) -> Self {
        Self { high, cost, rests_high: false, reluctance: 0.0, shares_column: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Double,
    /// About 31 digits, at ten times the time.
    DoubleDouble,
}

/// How an LP's rows lie, which bears only on speed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Dense,
    /// Most keep to one of many blocks of columns, and the others have few coefficients in each.
    Blocks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Solved,
    /// Proven: no point meets the rows, even to within their tolerances.
    Infeasible,
    /// It stalled, or time ran out.
    Unfinished,
}

/// A proof by weak duality.
pub(super) struct Certificate {
    /// No feasible point costs less.
    pub bound: f64,
    /// The binding rows, each with the bound's rate of change in its limit.
    pub duals: Vec<(usize, f64)>,
}

/// The rows that bind at their lower end, and as many basic variables.
pub(super) struct Basis {
    pub rows: Vec<usize>,
    pub variables: Vec<usize>,
}

/// An LP to be minimised. Rows may be added and boxes changed between solves, and each solve starts from the last
/// basis.
pub(super) trait Lp {
    /// Adds the row `coefficients · x ∈ range`, to be met to within `tolerance`. An end may be infinite.
    fn add_row(&mut self, coefficients: &[f64], range: RangeInclusive<f64>, tolerance: f64) {
        self.add_row_at(0, coefficients, range, tolerance);
    }

    /// The same, with the coefficients of the columns from `offset` on.
    fn add_row_at(&mut self, offset: usize, coefficients: &[f64], range: RangeInclusive<f64>, tolerance: f64);

    /// Moves the upper end of each box. One that is 0 must stay so.
    fn resize(&mut self, highs: &[f64]);

    fn solve(&mut self, clock: &Clock) -> Outcome;

    fn basis(&self) -> Basis;

    /// Before the first solve, takes up a basis that was optimal under the same costs and some of the same rows.
    fn restart(&mut self, basis: &Basis);

    /// Writes the variables' values, each within its box.
    fn values(&self, values: &mut [f64]);

    /// Holds whatever the outcome.
    fn certificate(&self) -> Certificate;
}

/// A number from 0.5 to 1.5 that is unrelated to those of the indices nearby.
pub(super) fn scatter(index: usize) -> f64 {
    0.5 + f64::from((index as u32).wrapping_mul(0x9E37_79B9) >> 8) / f64::from(1 << 24)
}

pub(super) fn new(variables: Vec<Variable>, precision: Precision) -> Box<dyn Lp> {
    with_layout(variables, precision, Layout::Dense)
}

pub(super) fn with_layout(variables: Vec<Variable>, precision: Precision, layout: Layout) -> Box<dyn Lp> {
    match precision {
        Precision::Double => Box::new(Simplex::<f64>::new(&variables, layout)),
        Precision::DoubleDouble => Box::new(Simplex::<TwoFloat>::new(&variables, layout)),
    }
}
