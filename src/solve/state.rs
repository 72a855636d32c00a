//! What a planning method knows at any moment. Amounts are in the network's units.

use serde::{Deserialize, Serialize};

use super::Status;
use crate::grid::{LineIx, Network, PerLine, Purchase};

/// A proof or a check has failed. Shedding everything is always feasible, so this is never the input's fault.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Fault(pub String);

/// An attack and a switch state that answers it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Response {
    pub outages: Vec<LineIx>,
    pub closed: PerLine<bool>,
    /// The event cost of the best dispatch under `closed`; infinite if none meets the cap on critical loss.
    pub cost: f64,
    /// No switch state costs less.
    pub lower_bound: f64,
}

/// A plan that has been checked against every attack.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Certified {
    pub purchase: Purchase,
    /// No attack costs more.
    pub event_cost: f64,
    /// The worst attack found.
    pub worst: Response,
}

/// A plan that was tried, and the attack that answered it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Round {
    pub purchase: Purchase,
    pub outages: Vec<LineIx>,
    /// The attack costs at least this.
    pub event_cost: f64,
    /// The bounds on the total at that moment.
    pub lower_bound: f64,
    pub upper_bound: Option<f64>,
}

/// Bounds on the worst event cost of the plan that the paper's method is testing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Inner {
    pub outer_round: usize,
    pub inner_round: usize,
    pub lower_bound: f64,
    pub upper_bound: Option<f64>,
}

/// The state of a search for the best plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlanState {
    /// `Stopped` until the proof is complete.
    pub status: Status,
    /// On the total a year.
    pub lower_bound: f64,
    pub best: Option<Certified>,
    /// The worst event cost with nothing bought, where that was proven.
    pub do_nothing: Option<f64>,
    pub rounds: Vec<Round>,
    pub inner: Option<Inner>,
}

/// Called as a search goes on, as often as it likes.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&PlanState) -> Result<(), Fault>;

impl Default for PlanState {
    fn default() -> Self {
        Self {
            status: Status::Stopped,
            lower_bound: 0.0,
            best: None,
            do_nothing: None,
            rounds: Vec::new(),
            inner: None,
        }
    }
}

impl Response {
    /// Takes in a bound on every restoration of its outages.
    pub fn raise_lower_bound(&mut self, net: &Network, bound: f64) -> Result<(), Fault> {
        self.lower_bound = net.per_event().reconcile(self.lower_bound.max(bound), self.cost)?;
        Ok(())
    }

    /// Whether this is proven to cost the same as `other`, and as tightly.
    pub fn ties_with(&self, net: &Network, other: &Self) -> bool {
        let tolerance = net.cost_tolerance(other.cost);
        self.lower_bound >= other.cost - tolerance && self.cost <= other.cost + 2.0 * tolerance
    }
}

impl Certified {
    /// The proven total a year.
    pub fn total(&self, net: &Network) -> f64 {
        self.purchase.total(net, self.event_cost)
    }
}
