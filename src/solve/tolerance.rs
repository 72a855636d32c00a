//! Every tolerance of the default method, and how they add up.
//!
//! A cost is compared to within [`COST`] of itself plus a floor, [`FLOOR`] of the *stake*: what a blackout of all the
//! load in play would cost. The floor is what double precision leaves of a sum over the feeder, and is kept that low
//! because a "must serve" price makes the stake millions of times the answer. One such tolerance is the unit here:
//!
//! | Source | At most |
//! |---|---|
//! | a dispatch LP's loss over its bound | ¼ |
//! | a cut that is left broken, and a row that the master's point breaks | ¾ |
//! | a tracked attack that is left over α | 1 |
//! | an attack that the contingency search passes over | 2 |
//! | trimming the attack, and tidying the switching | 2 |
//! | the nudge of the master's costs | 5 |
//!
//! All of it is under [`LEAST_GAP`]. Searches aim [`GAP_RESERVE`] inside the gap that is asked for, which pays for what
//! comes after them, and the status is decided last, on the figures that are reported.
//!
//! Lower bounds need no tolerance: each is a Lagrangian, which holds at any multipliers. A dispatch may break a limit
//! by a share [`LIMIT`] of it. Scaled down by that share it would be feasible, so its cost is low by no more than that
//! share of a blackout's.

use super::Fault;
use crate::grid::Network;

/// Relative to the cost itself.
const COST: f64 = 4e-9;
/// Relative to the stake.
const FLOOR: f64 = 1e-13;
/// The floors that a whole proof may use up.
const FLOORS_IN_A_PROOF: f64 = 16.0;
const HALF_A_CENT: f64 = 0.005;
/// A smaller gap is worked to as this one.
const LEAST_GAP: f64 = 1e-7;
const GAP_RESERVE: f64 = 6.0 * COST;
/// The cap on critical loss is met to within this share of all critical energy.
const CAP: f64 = 1e-9;
/// The most critical energy that any attack loses is found to within this share of all critical energy.
pub(super) const CRITICAL_RESOLUTION: f64 = 1e-7;

/// A lower bound that exceeds a known solution by more than this share of it, plus this share of the stake,
/// cannot be put down to the tolerances here.
const CONTRADICTION: f64 = 1e-6;
const CONTRADICTION_FLOOR: f64 = 1e-9;

/// The rounding of a sum in double precision, relative to the sum of its terms' sizes. Each cut is eased by this much.
pub(super) const ROUNDING: f64 = 1e-14;
/// A dispatch may break a limit by this share of it, plus this share of the terms that may add up to it, though never
/// more than this in per unit. Its LP holds rows [`LIMIT_MARGIN`] times tighter.
pub(super) const LIMIT: f64 = 1e-11;
pub(super) const LIMIT_TERMS: f64 = 2e-13;
pub(super) const LIMIT_CEILING: f64 = 1e-10;
pub(super) const LIMIT_MARGIN: f64 = 8.0;
/// However large the terms, a voltage row is held to this share of the band.
pub(super) const BAND_SHARE: f64 = 1e-9;

/// Two amounts of stored energy that differ by this share are tied. It bears on how tight a bound is, not on its truth.
pub(super) const TIED_ENERGY: f64 = 1e-13;
/// A generator or a battery that is bought with no size is given this one, so that it forms a grid for solar.
pub(super) const TRACE_SIZE: f64 = 1e-12;

/// Under AC power flow a dispatch may break a limit by this share of the band's width, or of the rating.
pub(super) const AC_LIMIT: f64 = 1e-7;

/// A count this close to a whole number is taken for whole. If the plan then costs more than its node, the search
/// branches on what is left.
pub(super) const WHOLE: f64 = 1e-9;
/// A plan keeps to the budget to within this share of it.
pub(super) const BUDGET: f64 = 1e-11;
/// The master's point counts as the best if its bound is within this share of it, which covers the nudge of the costs.
pub(super) const MASTER_NUDGE: f64 = 5.0 * COST;

/// The paper's method takes an attack's excess for none below this share of a blackout's cost. It is audited after.
pub(super) const NESTED_EXCESS: f64 = 1e-8;

/// The tolerances of the simplex method in one arithmetic. They bear on whether an LP is solved, never on whether its
/// bound holds.
#[derive(Clone, Copy)]
pub(super) struct Pivoting {
    /// An entry under this share of its row's multipliers is noise.
    pub pivot: f64,
    /// One under this share may be, and is a pivot only if nothing else will do.
    pub doubt: f64,
    /// A column may leave its box by this share of it.
    pub column: f64,
    /// Costs are raised by about this share of themselves, each by a different amount, so that ties cannot cycle.
    pub nudge: f64,
    /// The rounding of one term of a sum, generously.
    pub rounding: f64,
}

pub(super) const DOUBLE: Pivoting =
    Pivoting { pivot: 1e-12, doubt: 1e-8, column: 1e-13, nudge: 1e-10, rounding: 1e-14 };
pub(super) const DOUBLE_DOUBLE: Pivoting =
    Pivoting { pivot: 1e-24, doubt: 1e-13, column: 1e-22, nudge: 1e-15, rounding: 1e-29 };
/// Rather than pivot on such an entry, the simplex leaves a violation of up to this many tolerances.
pub(super) const FORGIVEN: f64 = 1e3;
/// A binding row that is within this share of its tolerance of its limit is left there.
pub(super) const SETTLED: f64 = 0.02;

/// The same for an assignment: how far an amount may leave its range, the share of a direction under which a rate is
/// noise, and the share of the cheapest worth by which prices are nudged.
pub(super) const ASSIGNED: f64 = 1e-12;
pub(super) const ASSIGNMENT_PIVOT: f64 = 1e-10;
pub(super) const ASSIGNMENT_NUDGE: f64 = 1e-7;

/// The gap at which a search may stop, for the answer to be within `gap`.
pub(super) fn search_gap(gap: f64) -> f64 {
    gap.max(LEAST_GAP) - GAP_RESERVE
}

/// The difference under which two losses near `loss` count as equal, where the most that can be lost is `stake`.
pub(super) fn of_loss(loss: f64, stake: f64) -> f64 {
    COST * loss.abs() + FLOOR * stake
}

impl Network {
    /// The difference under which two event costs near `cost` count as equal.
    pub(crate) fn cost_tolerance(&self, cost: f64) -> f64 {
        of_loss(cost.min(self.blackout.cost), self.stake)
    }

    /// Whether `cost` exceeds `other` by no more than searching, trimming and tidying may leave between them.
    pub(crate) fn is_rounding_above(&self, cost: f64, other: f64) -> bool {
        cost <= other + 4.0 * self.cost_tolerance(other)
    }

    /// The difference under which critical energy counts as equal to its cap.
    pub(crate) fn cap_tolerance(&self) -> f64 {
        CAP * self.blackout.critical
    }

    /// Whether losing this much critical energy is allowed.
    pub(crate) fn meets_cap(&self, critical: f64) -> bool {
        self.critical_cap.is_none_or(|cap| critical <= cap + self.cap_tolerance())
    }

    /// For bounds on the cost of one event.
    pub(crate) fn per_event(&self) -> Scale {
        Scale(self.stake)
    }

    /// For bounds on the total a year.
    pub(crate) fn yearly(&self) -> Scale {
        Scale(self.per_year * self.stake)
    }
}

/// The stake, in the terms of two bounds that are compared.
#[derive(Clone, Copy)]
pub(crate) struct Scale(f64);

impl Scale {
    pub fn in_dollars(self, net: &Network) -> Self {
        Self(self.0 * net.base_dollars)
    }

    /// Whether the bounds meet to within `gap`.
    pub fn is_proven(self, lower: f64, upper: f64, gap: f64) -> bool {
        lower >= upper * (1.0 - gap.max(LEAST_GAP)) - FLOORS_IN_A_PROOF * FLOOR * self.0
    }

    /// A lower bound as it may stand beside a solution that costs `upper`: equal to that if only rounding parts them.
    /// If it is higher still, a proof is broken, and nothing that rests on it may be reported.
    pub fn reconcile(self, lower: f64, upper: f64) -> Result<f64, Fault> {
        if lower > upper * (1.0 + CONTRADICTION) + CONTRADICTION_FLOOR * self.0 + f64::MIN_POSITIVE || lower.is_nan() {
            let excess = lower / upper;
            return Err(Fault(format!("a lower bound is {excess} times the cost of a known solution")));
        }
        Ok(lower.min(upper))
    }

    /// The same for a report in dollars, where a gap that is all rounding and under half a cent reads as none.
    pub fn reported_bound(self, lower: f64, upper: f64) -> Result<f64, Fault> {
        let lower = self.reconcile(lower, upper)?;
        let rounding = (LIMIT * upper + FLOORS_IN_A_PROOF * FLOOR * self.0).min(HALF_A_CENT);
        Ok(if lower >= upper - rounding { upper } else { lower })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rounding_is_forgiven_between_bounds() {
        let scale = Scale(100.0);
        assert_eq!(scale.reconcile(9.0, 10.0), Ok(9.0));
        assert_eq!(scale.reconcile(10.0 + 1e-9, 10.0), Ok(10.0));
        assert_eq!(scale.reconcile(f64::INFINITY, f64::INFINITY), Ok(f64::INFINITY));
        assert!([10.001, f64::INFINITY, f64::NAN].iter().all(|&lower| scale.reconcile(lower, 10.0).is_err()));
    }

    #[test]
    fn a_dear_blackout_does_not_widen_the_gap() {
        assert!(Scale(1e11).is_proven(18_173.0, 18_174.0, 1e-4));
        assert!(!Scale(1e11).is_proven(18_171.0, 18_174.0, 1e-4));
    }
}
