//! The two things a restoration loses, money and critical energy, and how a cap on one bears on the other.

use std::ops::{Add, AddAssign};

use crate::grid::{Network, Tier};
use crate::solve::Fault;

/// What a dispatch loses over the event.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Loss {
    pub cost: f64,
    pub critical: f64,
}

/// An objective: a weighted sum of the two losses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weights {
    pub cost: f64,
    pub critical: f64,
}

impl Weights {
    pub const COST: Self = Self { cost: 1.0, critical: 0.0 };
    pub const CRITICAL: Self = Self { cost: 0.0, critical: 1.0 };

    pub fn of(self, loss: Loss) -> f64 {
        self.cost * loss.cost + self.critical * loss.critical
    }
}

impl Loss {
    /// The loss from dropping `energy` of a tier.
    pub fn of_tier(tier: &Tier, energy: f64) -> Self {
        Self { cost: tier.price * energy, critical: if tier.critical { energy } else { 0.0 } }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { cost: self.cost * factor, critical: self.critical * factor }
    }

    /// The lesser of each loss.
    pub fn min(self, other: Self) -> Self {
        Self { cost: self.cost.min(other.cost), critical: self.critical.min(other.critical) }
    }
}

impl Add for Loss {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { cost: self.cost + other.cost, critical: self.critical + other.critical }
    }
}

impl AddAssign for Loss {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The least cost of a linear dispatch under the cap on critical loss, and the weights that prove it.
///
/// `minimise` solves the dispatch without the cap, for given weights. By Lagrangian duality the capped cost is
/// `max over θ ≥ 0 of min(cost + θ × critical) − θ × cap`, which is reached by mixing two such dispatches. If the cap
/// cannot be met the cost is infinite, and `critical` is the least possible.
pub(crate) fn under_cap(
    net: &Network,
    mut minimise: impl FnMut(Weights) -> Result<Loss, Fault>,
) -> Result<(Loss, Weights), Fault> {
    let mut cheap = minimise(Weights::COST)?;
    let Some(cap) = net.critical_cap.filter(|_| !net.meets_cap(cheap.critical)) else {
        return Ok((cheap, Weights::COST));
    };
    let mut safe = minimise(Weights::CRITICAL)?;
    if !net.meets_cap(safe.critical) {
        return Ok((Loss { cost: f64::INFINITY, critical: safe.critical }, Weights::CRITICAL));
    }

    for _ in 0..200 {
        let price = ((safe.cost - cheap.cost) / (cheap.critical - safe.critical)).max(0.0);
        let weights = Weights { cost: 1.0, critical: price };
        let next = minimise(weights)?;
        let cap = cap.max(safe.critical);
        if weights.of(next) >= weights.of(cheap) - 0.1 * net.cost_tolerance() - 1e-9 * price * net.blackout_critical {
            return Ok((Loss { cost: cheap.cost + price * (cheap.critical - cap), critical: cap }, weights));
        }
        if net.meets_cap(next.critical) {
            safe = next;
        } else {
            cheap = next;
        }
    }
    Err(Fault("the price of critical energy did not settle".into()))
}
