//! The dispatch model: from a partial switch state and the resources at each bus to a lower bound on the event's cost,
//! its slopes in the resources, and, once every switch is decided, a feasible dispatch.
//!
//! Restoring, attacking and planning all price through [`DispatchModel`], and state no physics of their own.
//!
//! | Step | Where |
//! |---|---|
//! | a partial switch state falls into circuits, each dispatched on its own | `switch_state`, `plates`, `walk` |
//! | a circuit is an LP over the whole event | `circuit`, `columns`, `limits`, `stores`, `program`, `slopes` |
//! | or, while it is undecided and plain enough, a tighter and quicker one | `paths` |
//! | the cap on critical loss couples the circuits, through one price | `cap` |
//! | their bounds and slopes add up | `relaxation` |
//! | a whole forest is priced, most of its trees by a shortcut | `configuration`, `screening`, `regulated`, `passive`, `merit_order`, `island_bound` |
//! | in a sequential event, by other shortcuts | `sequential`, `pooled`, `reservoir`, `flat` |
//! | or given a dispatch that is good enough | `curtailment` |
//! | and what more outages could add is bounded | `damage` |
//! | or dispatched bus by bus | `schedule` |
//! | under AC power flow, whole forests get further rows and other shortcuts | `ac` |
//!
//! A new resource is a field of `Resources`, its `columns` and its `slopes`. A new limit goes in `limits`, or in
//! `stores` if it couples periods. `grid::Shortcuts` says what each shortcut needs, and turns off those that a feature
//! breaks.

mod ac;
mod cap;
mod circuit;
mod columns;
mod configuration;
mod curtailment;
mod damage;
mod fingerprint;
mod flat;
mod island_bound;
mod limits;
mod lookahead;
mod merit_order;
mod passive;
mod paths;
mod plates;
mod pooled;
mod program;
mod regulated;
mod relaxation;
mod reservoir;
mod schedule;
mod screening;
mod sequential;
mod slopes;
mod stores;
mod switch_state;
#[cfg(test)]
mod tests;
mod walk;

use std::cell::RefCell;
use std::rc::Rc;

pub(super) use ac::Slopes;
pub(super) use circuit::Priced;
pub(super) use configuration::Configuration;
use flat::FlatDispatch;
pub(super) use island_bound::{IslandBound, Tangent};
pub(super) use lookahead::Strain;
use paths::Paths;
pub(super) use plates::RelaxedCircuit;
pub(super) use relaxation::Relaxation;
use rustc_hash::FxHashMap;
pub(crate) use schedule::Schedule;
use screening::Totals;
pub(super) use switch_state::{PartialSwitchState, Run, complete};

use super::Clock;
use crate::grid::{BusIx, Loss, Network, PerBus, PerLine, Resources, sort_falling};

/// Prices switch states for one set of resources, and remembers what it has priced.
pub(super) struct DispatchModel<'a> {
    net: &'a Network,
    clock: &'a Clock,
    resources: PerBus<Resources>,
    /// Whether a whole forest's dispatch must hold under AC power flow.
    ac: bool,
    /// The buses that can energise an island. Under AC power flow the slacks come first.
    pub powered: Vec<BusIx>,
    own_totals: PerBus<Totals>,
    part_losses: FxHashMap<u128, Loss>,
    priced_circuits: FxHashMap<u128, Rc<Priced>>,
    /// The buses in all those circuits.
    priced_buses: usize,
    flat_dispatches: FxHashMap<u128, Rc<FlatDispatch>>,
    /// The draws in all those dispatches.
    flat_draws: usize,
    spare_configuration: Configuration,
    paths: RefCell<Paths>,
}

/// Orders the buses that form a grid so that an island's first is its slack.
fn slacks_first(net: &Network, resources: &PerBus<Resources>, mut buses: Vec<BusIx>) -> Vec<BusIx> {
    sort_falling(&mut buses, |&bus| net.slack(resources[bus]).rank);
    buses
}

impl<'a> DispatchModel<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, resources: PerBus<Resources>) -> Self {
        debug_assert!(net.sequential || resources.iter().all(|own| own.battery == 0.0), "see Network::for_plan");
        let powered = resources.indices().filter(|&bus| resources[bus].forms_grid()).collect();
        Self {
            net,
            clock,
            ac: net.ac,
            powered: if net.ac { slacks_first(net, &resources, powered) } else { powered },
            own_totals: Totals::of_buses(net, &resources),
            resources,
            part_losses: FxHashMap::default(),
            priced_circuits: FxHashMap::default(),
            priced_buses: 0,
            flat_dispatches: FxHashMap::default(),
            flat_draws: 0,
            spare_configuration: Configuration::default(),
            paths: RefCell::default(),
        }
    }

    pub fn resources(&self) -> &PerBus<Resources> {
        &self.resources
    }

    /// Under AC power flow, the linear model beside this one. It is far quicker, and never dearer.
    pub fn linear(&self) -> Option<Self> {
        self.ac.then(|| Self { ac: false, ..Self::new(self.net, self.clock, self.resources.clone()) })
    }

    /// The loss of the best dispatch on these closed lines. Its cost is infinite if none meets the cap.
    pub fn loss(&mut self, closed: &PerLine<bool>) -> Loss {
        let mut configuration = std::mem::take(&mut self.spare_configuration);
        configuration.take(self, closed);
        let loss = configuration.price(self);
        self.spare_configuration = configuration;
        loss
    }
}
