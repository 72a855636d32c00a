//! Which links lead to where a restoration falls short.
//!
//! A plate has no impedance, so a bound stays flat until a tree has grown all the way to the bottleneck, and trying out
//! runs cannot tell which of them lead there. The prices of power in a good restoration can: the search is drawn toward
//! the load that is dear there and still cheap in the relaxation. It proves nothing.

use super::prices::prices;
use super::{Restorer, Subproblem};
use crate::grid::{BusIx, Forest, PerBus, PerLine};

/// A good restoration, and what a generator would save at each bus under it.
#[derive(Default)]
pub(super) struct Guide {
    closed: PerLine<bool>,
    prices: PerBus<f64>,
}

impl Guide {
    /// Takes its prices from this restoration from now on.
    pub fn follow(&mut self, restorer: &mut Restorer, closed: &PerLine<bool>) {
        if self.closed != *closed {
            *self = Self { closed: closed.clone(), prices: restorer.prices_under(closed) };
        }
    }

    /// For each line of a `completion` of the node, the load behind it, weighted by how far the node underprices it.
    pub fn pulls(&self, restorer: &Restorer, node: Subproblem, completion: &PerLine<bool>) -> PerLine<f64> {
        let (net, own) = (restorer.net, prices(restorer.net, node.relaxation));
        let forest = Forest::new(net, node.powered.unwrap_or(&restorer.model.powered), |line| completion[line]);
        let weight = |bus: BusIx| net.buses[bus].p * (self.prices[bus] - own[bus]).max(0.0).powi(2);
        let mut behind: Vec<f64> = forest.slots.iter().map(|slot| weight(slot.bus)).collect();
        let mut pulls = net.per_line(0.0);
        for (at, slot) in forest.slots.iter().enumerate().rev() {
            if let Some(line) = slot.line {
                pulls[line] = behind[at];
                behind[slot.parent] += behind[at];
            }
        }
        pulls
    }
}
