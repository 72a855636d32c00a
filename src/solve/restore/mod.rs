//! The cheapest restoration of given outages under a given plan.
//!
//! Upper bounds come from forests (`exchange`), lower bounds from partial switch states, and `exact` closes the gap
//! between them by branching on switches.

mod branching;
mod exact;
mod exchange;
mod operation;
mod tidy;

pub(super) use branching::{Gains, Subproblem};
pub(super) use exact::Goal;
pub(crate) use operation::{Operation, operate};

use super::dispatch::{DispatchModel, complete};
use super::tolerance::search_gap;
use super::{Clock, Fault, Response};
use crate::grid::{LineIx, Network, PerBus, PerLine, Purchase, Resources};

/// Searches switch states for one set of resources.
pub(super) struct Restorer<'a> {
    pub net: &'a Network,
    pub clock: &'a Clock,
    pub model: DispatchModel<'a>,
}

impl<'a> Restorer<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, resources: PerBus<Resources>) -> Self {
        Self { net, clock, model: DispatchModel::new(net, clock, resources) }
    }

    /// Answers `outages` by keeping the normal state and closing ties to whatever is cut off.
    pub fn first_response(&mut self, outages: Vec<LineIx>, usable: &PerLine<bool>) -> Response {
        let closed = complete(self.net, usable, |line| self.net.lines[line].normally_closed);
        Response { cost: self.model.loss(&closed).cost, lower_bound: 0.0, outages, closed }
    }
}

/// The cheapest restoration, to within `gap` unless time runs out.
pub(crate) fn restore(
    net: &Network,
    purchase: &Purchase,
    outages: &[LineIx],
    gap: f64,
    clock: &Clock,
) -> Result<Response, Fault> {
    let mut restorer = Restorer::new(net, clock, purchase.resources(net));
    let usable = purchase.usable(net, outages);
    let mut response = restorer.first_response(outages.to_vec(), &usable);
    restorer.optimise(&mut response, &usable, Goal::optimum(search_gap(gap)))?;
    Ok(response)
}
