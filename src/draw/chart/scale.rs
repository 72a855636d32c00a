//! An axis's range and ticks.

use super::spec::{Axis, Unit};

pub(super) struct Scale {
    low: f64,
    high: f64,
    /// Each tick's value and label.
    pub ticks: Vec<(f64, String)>,
}

impl Scale {
    /// A range that holds `values` with about `count` round ticks. If `rounded`, it starts and ends on a tick.
    pub(super) fn new(axis: &Axis, values: &[f64], count: f64, rounded: bool) -> Self {
        if !axis.categories.is_empty() {
            let ticks = axis.categories.iter().enumerate().map(|(index, name)| (index as f64, name.clone())).collect();
            return Self { low: -0.5, high: axis.categories.len() as f64 - 0.5, ticks };
        }
        let zero = (axis.includes_zero || values.is_empty()).then_some(&0.0);
        let (mut low, mut high) = values
            .iter()
            .chain(zero)
            .fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        if high - low <= 1e-9 * high.abs().max(1e-3) {
            let pad = if high.abs() < 1e-9 || axis.unit == Unit::Count {
                1.0_f64.max(0.05 * high.abs())
            } else {
                0.05 * high.abs()
            };
            (low, high) = (if low >= 0.0 { (low - pad).max(0.0) } else { low - pad }, high + pad);
        }
        let step = match (axis.unit, (high - low) / count.max(2.0)) {
            (Unit::Count, rough) => round_step(rough).max(1.0),
            // Parts of a day, and whole days.
            (Unit::Hours, 3.0..8.5) => 6.0,
            (Unit::Hours, 8.5..17.0) => 12.0,
            (Unit::Hours, rough @ 17.0..240.0) => 24.0 * round_step(rough / 24.0).max(1.0),
            (_, rough) => round_step(rough),
        };
        if rounded {
            (low, high) = ((low / step + 1e-6).floor() * step, (high / step - 1e-6).ceil() * step);
        }
        let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
        let ticks =
            multiples.map(|multiple| multiple as f64 * step).map(|value| (value, axis.tick(value, step))).collect();
        Self { low, high, ticks }
    }

    /// How far along the range a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

/// The nearest of 1, 2 and 5 times a power of ten.
fn round_step(rough: f64) -> f64 {
    let power = 10_f64.powi(rough.log10().floor() as i32);
    power
        * [(1.4, 1.0), (3.0, 2.0), (7.0, 5.0)]
            .iter()
            .find(|(under, _)| rough / power < *under)
            .map_or(10.0, |step| step.1)
}
