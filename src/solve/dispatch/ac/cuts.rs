//! Rows that lead a circuit's LP to a dispatch that holds under AC power flow.
//!
//! Losses, voltage drops and apparent power are all but convex in what the buses draw, so a tangent to a broken limit
//! cuts off next to nothing that holds (Kelley's cutting planes). Each is drawn a little inside its limit, and further
//! the more often that limit has been cut, so that the LP ends inside and not just ever closer.

use super::limits::{AcLimit, AcLimits, SLACK, Tangent, Usage};
use crate::grid::Power;
use crate::solve::dispatch::circuit::{Circuit, Task};
use crate::solve::dispatch::columns::Columns;
use crate::solve::lp::Precision;
use crate::solve::tuning::{AC_CLOSE_CUTS, AC_FINE_MARGIN, AC_MARGIN, AC_MARGIN_GROWTH, AC_MOST_CUTS};

/// The shares of a dispatch that are tried where cutting has not made it hold.
pub(crate) const HOLDING_SHARES: [f64; 12] = [1.0, 0.9999, 0.999, 0.99, 0.97, 0.9, 0.8, 0.65, 0.5, 0.3, 0.1, 0.01];
const BISECTIONS: usize = 20;

/// `row · columns ≤ most`, which holds where nothing is served.
pub(crate) struct Cut {
    pub row: Vec<f64>,
    pub most: f64,
    pub tolerance: f64,
    /// Its weights on what each node draws.
    pub on_draw: Vec<Power>,
}

pub(crate) struct Cuts<'a> {
    limits: AcLimits<'a>,
    /// The block and the limit of each cut since that block's dispatch last held.
    made: Vec<(usize, AcLimit)>,
    /// The first cuts' margin, as a share of their limits' scale.
    margin: f64,
}

impl<'a> Cuts<'a> {
    pub(in crate::solve::dispatch) fn new(
        circuit: &'a Circuit,
        task: Task<'a>,
        columns: &'a Columns,
        precision: Precision,
    ) -> Self {
        let margin = if precision == Precision::Double { AC_MARGIN } else { AC_FINE_MARGIN };
        Self { limits: AcLimits::new(circuit, task, columns), made: Vec::new(), margin }
    }

    /// The cuts that one block's dispatch breaks, none if it holds; or `None` if cutting leads no further.
    pub fn against(&mut self, block: usize, values: &[f64], drops: &[f64]) -> Option<Vec<Cut>> {
        let broken = match self.broken(values, drops, 1.0) {
            Some(broken) => broken,
            None => self.broken_short_of_collapse(values, drops)?,
        };
        if broken.is_empty() {
            self.made.retain(|&(other, _)| other != block);
        }
        broken.into_iter().map(|usage| self.cut(block, usage)).collect()
    }

    /// Where a dispatch has no flow, the limits that some share of it breaks, found by bisection.
    fn broken_short_of_collapse(&mut self, values: &[f64], drops: &[f64]) -> Option<Vec<Usage>> {
        let (mut holding, mut collapsing) = (0.0, 1.0);
        for _ in 0..BISECTIONS {
            let share = 0.5 * (holding + collapsing);
            match self.broken(values, drops, share) {
                Some(broken) if broken.is_empty() => holding = share,
                Some(broken) => return Some(broken),
                None => collapsing = share,
            }
        }
        None
    }

    /// Whether this share of one block's dispatch holds.
    pub fn holds(&mut self, values: &[f64], drops: &[f64], share: f64) -> bool {
        self.broken(values, drops, share).is_some_and(|broken| broken.is_empty())
    }

    /// Starts the count of cuts afresh.
    pub fn forget(&mut self) {
        self.made.clear();
    }

    /// The store of the unit that covers the losses, if that has one.
    pub(in crate::solve::dispatch) fn slack_store(&self, columns: &Columns) -> Option<usize> {
        self.limits.slack_store(columns)
    }

    /// The active power that it gives under this share of one block's dispatch, losses included, and the tangent there.
    pub fn slack_output(&mut self, values: &[f64], drops: &[f64], share: f64) -> Option<(f64, Tangent)> {
        let usage = self.limits.sweep(values, drops, share)?[SLACK]?;
        Some((usage.value, self.limits.tangent(usage)))
    }

    /// How far inside a limit of this scale a cut lies after so many `before`; `None` if there have been too many.
    pub fn margin(&self, scale: f64, before: usize) -> Option<f64> {
        let growth = AC_MARGIN_GROWTH.powi(before.saturating_sub(AC_CLOSE_CUTS) as i32);
        (before < AC_MOST_CUTS).then_some(self.margin * scale * growth)
    }

    fn broken(&mut self, values: &[f64], drops: &[f64], share: f64) -> Option<Vec<Usage>> {
        Some(self.limits.sweep(values, drops, share)?.into_iter().flatten().filter(Usage::is_broken).collect())
    }

    fn cut(&mut self, block: usize, usage: Usage) -> Option<Cut> {
        let before = self.made.iter().filter(|&&made| made == (block, usage.limit)).count();
        self.made.push((block, usage.limit));
        let margin = self.margin(usage.scale, before)?;
        let tangent = self.limits.tangent(usage);
        // A slack can always give its whole rating to its own bus, so the margin comes out of the losses alone.
        let room = if matches!(usage.limit, AcLimit::Slack(_)) { (-tangent.offset).max(0.0) } else { margin };
        let (most, tolerance) = ((usage.most - tangent.offset - margin.min(room)).max(0.0), 1e-6 * margin);
        Some(Cut { row: tangent.row, most, tolerance, on_draw: tangent.on_draw })
    }
}
