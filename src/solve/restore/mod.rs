//! The cheapest restoration of given outages under a given plan.
//!
//! Upper bounds come from forests (`exchange`), lower bounds from partial switch states, and `exact` closes the gap
//! between them by branching on switches.

mod branching;
mod dark;
mod exact;
mod exchange;
mod guide;
mod operation;
mod prices;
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
    /// Under AC power flow, it turns most forests down before they are priced.
    linear: Option<DispatchModel<'a>>,
}

impl<'a> Restorer<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, resources: PerBus<Resources>) -> Self {
        let model = DispatchModel::new(net, clock, resources);
        Self { net, clock, linear: model.linear(), model }
    }

    /// Whether a forest may cost less than `cost`, for all that the linear model shows.
    fn may_beat(&mut self, closed: &PerLine<bool>, cost: f64) -> bool {
        cost.is_infinite() || self.linear.as_mut().is_none_or(|linear| linear.loss(closed).cost < cost)
    }

    /// The cost when no line carries power, which no attack exceeds.
    pub fn ceiling(&mut self) -> f64 {
        self.model.loss(&self.net.per_line(false)).cost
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

/// The cheapest restoration that is found to hold under AC power flow, given the `linear` model's best.
pub(crate) fn restore_under_ac(
    net: &Network,
    purchase: &Purchase,
    linear: &Response,
    gap: f64,
    clock: &Clock,
) -> Result<Response, Fault> {
    let mut restorer = Restorer::new(net, clock, purchase.resources(net));
    let usable = purchase.usable(net, &linear.outages);
    let mut response = Response { cost: restorer.model.loss(&linear.closed).cost, ..linear.clone() };
    let mut fresh = Response { lower_bound: linear.lower_bound, ..restorer.first_response(Vec::new(), &usable) };
    for start in [&mut response, &mut fresh] {
        restorer.exchange(start, &usable, 0.0, u64::MAX);
    }
    restorer.try_forest(&mut response, fresh.closed);
    if !net.per_event().is_proven(response.lower_bound, response.cost, search_gap(gap)) {
        restorer.shake(&mut response, &usable, 0.0, Goal::ac_limit(clock));
        restorer.optimise(&mut response, &usable, Goal::optimum(search_gap(gap)))?;
    }
    Ok(response)
}
