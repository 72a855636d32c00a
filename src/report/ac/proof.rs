//! What is proven of a plan under AC power flow.

use serde::{Deserialize, Serialize};

use crate::report::format::{number, percent};
use crate::scenario::Currency;
use crate::solve::{Coverage, Status};

/// The attacks on a plan that have a restoration which passes the AC check.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcProof {
    /// Whether every attack has one that costs no more than the attack that is shown.
    pub holds: bool,
    /// The attacks that differ in their effect, and how many of them are known to have one.
    pub attacks: f64,
    pub attacks_covered: f64,
    /// How the same question ended in the linear model. If `optimal`, the linear total is proven.
    pub linear_status: Status,
}

impl AcProof {
    pub(crate) fn new(coverage: Coverage, linear_status: Status) -> Self {
        let Coverage { attacks, uncovered } = coverage;
        Self { holds: coverage.is_whole(), attacks, attacks_covered: attacks - uncovered, linear_status }
    }

    /// `70,112 of 74,519 attacks`.
    pub(crate) fn covered(&self) -> String {
        format!("{} of {} attacks", number(self.attacks_covered, 0), number(self.attacks, 0))
    }

    /// How a total under AC power flow compares with the linear model's: `1.2% above the proven linear optimum of …`.
    pub(crate) fn premium(&self, total: f64, linear: f64, currency: &Currency) -> String {
        let anchor = match self.linear_status {
            Status::Optimal => format!("the proven linear optimum of {}", currency.amount(linear)),
            _ => format!("the best linear total found, {}, which is not proven", currency.amount(linear)),
        };
        match total - linear {
            excess if excess.abs() < 0.005 => format!("the same as {anchor}"),
            excess if excess.abs() < 1e-4 * linear => format!("within 0.01% of {anchor}"),
            excess if linear <= 0.0 => format!("{} above {anchor}", currency.amount(excess)),
            excess if excess < 0.0 => format!("{} below {anchor}", percent(-excess / linear, 2)),
            excess => format!("{} above {anchor}", percent(excess / linear, 2)),
        }
    }
}
