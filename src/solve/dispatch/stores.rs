//! The limits that couple periods: what has been drawn from a tank of fuel, or from a battery, by the end of each.
//!
//! Like every other limit, they hold where nothing is served. Unlike the others, their ends move with the resources,
//! which `slopes` accounts for.

use std::ops::RangeInclusive;

use crate::grid::{Network, Span};
use crate::solve::tolerance::{LIMIT, LIMIT_TERMS};

#[derive(Clone, Debug)]
pub(super) struct Store {
    /// The column of the power that it gives. A battery's charging is the next.
    pub column: usize,
    pub is_battery: bool,
    pub range: RangeInclusive<f64>,
}

impl Store {
    pub fn tank(column: usize, fuel: f64) -> Self {
        Self { column, is_battery: false, range: f64::NEG_INFINITY..=fuel }
    }

    pub fn battery(net: &Network, column: usize, energy: f64) -> Self {
        Self { column, is_battery: true, range: net.storage.drawable(energy) }
    }

    /// Each of its columns, with what an hour of one unit draws from it.
    pub fn rates(&self, net: &Network) -> impl Iterator<Item = (usize, f64)> + use<> {
        let charge = self.is_battery.then(|| (self.column + 1, net.storage.drawn(0.0, 1.0)));
        [(self.column, 1.0)].into_iter().chain(charge)
    }

    /// What has been drawn by the end of each span, of a dispatch with a block of `values` for each.
    pub fn drawn(&self, net: &Network, values: &[f64]) -> Vec<f64> {
        let mut sum = 0.0;
        let add = |(span, block): (&Span, &[f64])| {
            sum += span.hours * self.rates(net).map(|(column, rate)| rate * block[column]).sum::<f64>();
            sum
        };
        net.spans.iter().zip(values.chunks(values.len() / net.spans.len())).map(add).collect()
    }

    /// How far it may be overdrawn or overfilled, in a circuit with this much load at the peak.
    pub fn tolerance(&self, net: &Network, load: f64) -> f64 {
        let size = self.range.end() - if self.is_battery { *self.range.start() } else { 0.0 };
        let hours = net.hours();
        LIMIT * size.min(hours * load) + LIMIT_TERMS * hours * load
    }

    /// The spans at whose end it is further outside its range than `tolerance`, and than at the ends of those beside.
    pub fn breaches(&self, drawn: &[f64], tolerance: f64) -> Vec<usize> {
        let excess =
            |at: usize| drawn.get(at).map_or(0.0, |drawn| (drawn - self.range.end()).max(self.range.start() - drawn));
        let is_peak = |&at: &usize| {
            excess(at) > tolerance && excess(at) > excess(at + 1) && excess(at) >= excess(at.wrapping_sub(1))
        };
        (0..drawn.len()).filter(is_peak).collect()
    }

    /// The largest share of a dispatch that keeps it within its range, but for `tolerance`.
    pub fn feasible_share(&self, drawn: &[f64], tolerance: f64) -> f64 {
        let (low, high) = (*self.range.start(), *self.range.end());
        let outside = drawn.iter().filter(|&&drawn| drawn < low - tolerance || drawn > high + tolerance);
        outside.map(|drawn| drawn.clamp(low, high) / drawn).fold(1.0, f64::min)
    }
}
