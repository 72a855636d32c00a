//! The cheapest restoration of given outages under a given plan.
//!
//! Upper bounds come from forests (`survey`, `exchange`), lower bounds from partly decided ones (`sketch`), and
//! `exact` closes the gap between them by branching on switches.

mod branching;
mod dispatch;
mod exact;
mod exchange;
mod fingerprint;
mod pieces;
mod relaxation;
mod sketch;
mod sums;
mod survey;
mod tidy;

use std::rc::Rc;

pub(super) use branching::{Gains, Node};
pub(crate) use dispatch::{BusDispatch, Operation, operate};
pub(super) use exact::Goal;
pub(super) use pieces::Piece;
pub(super) use relaxation::Relaxation;
use rustc_hash::FxHashMap;
pub(super) use sketch::{Sketch, complete};
pub(super) use survey::Survey;

use self::sums::Sums;
use super::flow::{Loss, Priced};
use super::{Clock, Fault, Response};
use crate::grid::{BusIx, LineIx, Network, PerBus, PerLine, Purchase};

/// Prices switch states for one set of generator ratings, and remembers the pieces it has priced.
pub(super) struct Restorer<'a> {
    pub net: &'a Network,
    pub clock: &'a Clock,
    capacity: PerBus<f64>,
    /// The buses with a generator.
    pub powered: Vec<BusIx>,
    own_sums: PerBus<Sums>,
    part_losses: FxHashMap<u128, Loss>,
    priced_pieces: FxHashMap<u128, Rc<Priced>>,
    spare_survey: Survey,
}

impl<'a> Restorer<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, capacity: PerBus<f64>) -> Self {
        Self {
            net,
            clock,
            powered: capacity.indices().filter(|&bus| capacity[bus] > 0.0).collect(),
            own_sums: Sums::of_buses(net, &capacity),
            capacity,
            part_losses: FxHashMap::default(),
            priced_pieces: FxHashMap::default(),
            spare_survey: Survey::default(),
        }
    }

    /// The loss of the best dispatch on these closed lines.
    pub fn loss(&mut self, closed: &PerLine<bool>) -> Result<Loss, Fault> {
        let mut survey = std::mem::take(&mut self.spare_survey);
        survey.take(self, closed);
        let loss = survey.price(self);
        self.spare_survey = survey;
        loss
    }

    /// Answers `outages` by keeping the normal state and closing ties to whatever is cut off.
    pub fn first_response(&mut self, outages: Vec<LineIx>, usable: &PerLine<bool>) -> Result<Response, Fault> {
        let closed = complete(self.net, usable, |line| self.net.lines[line].normally_closed);
        Ok(Response { cost: self.loss(&closed)?.cost, lower_bound: 0.0, outages, closed })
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
    let mut restorer = Restorer::new(net, clock, purchase.capacity(net));
    let usable = purchase.usable(net, outages);
    let mut response = restorer.first_response(outages.to_vec(), &usable)?;
    restorer.optimise(&mut response, &usable, Goal::optimum(gap))?;
    Ok(response)
}
