//! The price of power at each bus, and the branch exchanges that it rules out.
//!
//! A subtree in which the price rises nowhere holds no limit that binds. Fed from where power is no cheaper, it leaves the
//! Lagrangian no lower, so that move needs no LP. No proof rests on this.

use super::Restorer;
use super::exchange::Move;
use crate::grid::{Forest, Network, PerBus, PerLine};
use crate::solve::dispatch::{Configuration, PartialSwitchState, Relaxation};

/// The price at each position of a forest, and the highest in its subtree.
pub(super) struct Prices(Vec<[f64; 2]>);

impl Prices {
    pub fn new(forest: &Forest, at_bus: &PerBus<f64>) -> Self {
        let mut prices: Vec<[f64; 2]> = forest.slots.iter().map(|slot| [at_bus[slot.bus]; 2]).collect();
        for (at, slot) in forest.slots.iter().enumerate().rev() {
            prices[slot.parent][1] = prices[slot.parent][1].max(prices[at][1]);
        }
        Self(prices)
    }

    /// Prices that are negative count as none, so a generator near either end leaves it in doubt.
    pub fn rule_out(&self, net: &Network, configuration: &Configuration, step: Move) -> bool {
        let (forest, Some(open), Some(_)) = (configuration.forest(), step.open, step.close) else { return false };
        let top = forest.position[net.lines[open].from].max(forest.position[net.lines[open].to]);
        let (old, new) = (self.0[forest.slots[top].parent][0], self.0[step.ends[1]][0]);
        let feeder = forest.path_up(step.ends[1]).last();
        let is_passive =
            !configuration.forms_grid(top) && (new > 0.0 || !feeder.is_some_and(|at| configuration.forms_grid(at)));
        is_passive && step.ends.iter().all(|&at| forest.is_fed(net, at)) && self.0[top][1] <= old && old <= new
    }
}

impl Restorer<'_> {
    /// The [`prices`] with these lines closed.
    pub(super) fn prices_under(&mut self, closed: &PerLine<bool>) -> PerBus<f64> {
        let powered = self.model.powered.clone();
        prices(self.net, &self.model.relax(&mut PartialSwitchState::of_forest(closed), Some(&powered)))
    }
}

/// What a generator would save at each bus, in a relaxation.
pub(super) fn prices(net: &Network, relaxation: &Relaxation) -> PerBus<f64> {
    let mut prices = net.per_bus(0.0);
    for (relaxed, priced) in relaxation.circuits.iter().zip(&relaxation.priced) {
        relaxed.circuit.members.iter().zip(&priced.slopes).for_each(|(&(bus, _), slope)| prices[bus] = slope.generator);
    }
    prices
}
