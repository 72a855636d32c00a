//! An LP's rows as they were given, and the Lagrangian over them.

use std::ops::{Range, RangeInclusive};

use super::Variable;
use super::arithmetic::{Real, add_multiple, dot};
use crate::grid::greater;
use crate::solve::tuning::USUAL_ROWS;

/// A row, multiplied by `scale` so that its largest coefficient is about 1.
pub(super) struct Row {
    /// The columns from its first coefficient that is not zero to its last. For a line's flow those are few.
    columns: Range<usize>,
    start: usize,
    pub scale: f64,
    pub low: f64,
    pub high: f64,
    pub tolerance: f64,
}

pub(super) struct Rows {
    pub list: Vec<Row>,
    coefficients: Vec<f64>,
}

impl Rows {
    pub fn with_room(width: usize) -> Self {
        Self { list: Vec::with_capacity(USUAL_ROWS), coefficients: Vec::with_capacity(USUAL_ROWS * width) }
    }

    pub fn push(&mut self, coefficients: &[f64], range: RangeInclusive<f64>, tolerance: f64) {
        let first = coefficients.iter().position(|&value| value != 0.0).unwrap_or(0);
        let end = coefficients.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1);
        let kept = &coefficients[first..end];
        let largest = kept.iter().fold(0.0, |largest, value| greater(largest, value.abs()));
        // A power of two, so that scaling rounds nothing.
        let scale = if largest.is_normal() { 1.0 / f64::from_bits(largest.to_bits() >> 52 << 52) } else { 1.0 };
        let [low, high, tolerance] = [*range.start(), *range.end(), tolerance].map(|value| value * scale);
        self.list.push(Row { columns: first..end, start: self.coefficients.len(), scale, low, high, tolerance });
        self.coefficients.extend(kept.iter().map(|value| value * scale));
    }

    /// The coefficients held, which is the work of a product with all the rows.
    pub fn size(&self) -> usize {
        self.coefficients.len()
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        let Row { columns, start, .. } = &self.list[row];
        if columns.contains(&column) { self.coefficients[start + column - columns.start] } else { 0.0 }
    }

    fn segment(&self, row: usize) -> (Range<usize>, &[f64]) {
        let Row { columns, start, .. } = &self.list[row];
        (columns.clone(), &self.coefficients[*start..][..columns.len()])
    }

    pub fn activity<T: Real>(&self, row: usize, values: &[T]) -> T {
        let (columns, coefficients) = self.segment(row);
        dot(&values[columns], coefficients)
    }

    /// Adds `factor ×` a row to `target`, and returns the work.
    pub fn add_to<T: Real>(&self, target: &mut [T], factor: T, row: usize) -> usize {
        let (columns, coefficients) = self.segment(row);
        add_multiple(&mut target[columns], factor, coefficients);
        if factor.is_zero() { 1 } else { coefficients.len() }
    }

    /// The least of `cost_weight × cost + Σ multiplier × (limit − activity)` over the boxes of the variables and of the
    /// limits. The sum vanishes at a feasible point, so no such point has a lower weighted cost. Multipliers that lean
    /// on an infinite limit are taken out first.
    pub fn lagrangian<T: Real>(&self, variables: &[Variable], cost_weight: f64, duals: &mut Vec<(usize, T)>) -> f64 {
        let limit = |row: usize, dual: T| if dual.rounded() > 0.0 { self.list[row].low } else { self.list[row].high };
        duals.retain(|&(row, dual)| limit(row, dual).is_finite() && dual.rounded().is_finite());
        let (mut prices, mut bound) = (vec![T::default(); variables.len()], T::default());
        for &(row, dual) in duals.iter() {
            self.add_to(&mut prices, -dual, row);
            bound += dual * limit(row, dual);
        }
        for (variable, price) in variables.iter().zip(prices) {
            let cost = T::from(cost_weight * variable.cost);
            let (at_zero, at_high) = if variable.rests_high { (cost, price) } else { (T::default(), cost + price) };
            bound += if (at_zero - at_high).rounded() < 0.0 { at_zero } else { at_high } * variable.high;
        }
        bound.rounded()
    }
}
