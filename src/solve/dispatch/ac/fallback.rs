//! Dispatches that hold under AC power flow whichever of their loads are on, and so whichever subtrees are cut off.

use std::ops::Range;

use super::enclosure::{Enclosed, Enclosure};
use crate::grid::{Loss, Network, Weights, greater};
use crate::solve::dispatch::merit_order::MeritOrder;
use crate::solve::dispatch::screening::LoadedForest;

/// Tries at a load factor, or at a reserve, before there is taken to be none.
const TRIES: usize = 5;
/// Each try aims this far inside what the last one suggests.
const CAUTION: f64 = 0.02;

impl LoadedForest {
    /// A load factor, at most `most`, up to which a fed part holds with each generator at this share of its ratings.
    pub fn ac_headroom(&mut self, net: &Network, range: Range<usize>, most: f64, output: f64) -> f64 {
        let mut load_factor = most;
        for _ in 0..TRIES {
            let Enclosure { holds, usage, .. } = self.enclose_fed(net, range.clone(), [load_factor; 2], output);
            if holds {
                return load_factor;
            }
            if output > 0.0 && usage <= 1.0 {
                // It is the generators that break a limit.
                break;
            }
            load_factor *= if usage > 1.0 { ((1.0 - CAUTION) / usage).max(0.5) } else { 0.8 };
        }
        0.0
    }

    /// The same with no generation, for the interruptible load while all critical load is served.
    pub fn ac_headroom_beside_critical(&mut self, net: &Network, range: Range<usize>, most: f64) -> Option<f64> {
        let mut tries = [0.95, 0.6, 0.0].into_iter().map(|share| share * most);
        tries.find(|&load_factor| self.enclose_fed(net, range.clone(), [load_factor, net.peak], 0.0).holds)
    }

    /// Encloses a fed part with each class of load up to its multiple of the nominal, the critical one's being no less.
    /// Each capacitor covers the reactive load behind it and sends nothing toward the substation.
    fn enclose_fed(&mut self, net: &Network, range: Range<usize>, drawn: [f64; 2], output: f64) -> Enclosure {
        self.enclosed.resize(self.totals.len(), Enclosed::default());
        self.enclosed[range.clone()].iter_mut().for_each(|own| own.down = [0.0; 2]);
        for at in range.clone().rev() {
            let (slot, totals, own) = (self.forest.slots[at], &self.totals[at], &mut self.enclosed[at]);
            let (bus, [p, q]) = (&net.buses[slot.bus], net.generator_limits(output * totals.rating));
            let load_factor = drawn[0] + (drawn[1] - drawn[0]) * bus.critical_share;
            let reactive = greater(own.down[1] + load_factor * greater(bus.q, 0.0) - bus.capacitor, 0.0);
            own.down = [totals.flow(drawn, [0.0; 2])[0] - p, reactive - q];
            own.up = [p, drawn[1] * totals.q_given + q];
            self.enclosed[slot.parent].down[1] += reactive;
        }
        self.enclose(net, range)
    }

    /// The loss of an island that is served in merit order, with a reserve on its slack for the losses and the rest of
    /// the ratings sharing the load; `None` if that cannot be shown to hold. No generator may be cut off from it.
    pub fn ac_merit_order(&mut self, net: &Network, range: Range<usize>, slack: f64, weights: Weights) -> Option<Loss> {
        self.enclosed.resize(self.totals.len(), Enclosed::default());
        let mut all = self.totals[range.start];
        let (merit, rating) = (MeritOrder::new(net, &all.load, 0.0, weights), all.rating);
        let mut reserve = 0.0;
        for _ in 0..TRIES {
            all.rating = rating - reserve;
            let (mut loss, mut drawn) = (Loss::default(), [0.0; 2]);
            for &span in &net.spans {
                let service = merit.serve(net, span, all.rating);
                loss += service.loss;
                drawn = [0, 1].map(|class| greater(drawn[class], service.served[class] * span.load_factor));
            }
            for at in range.clone().skip(1) {
                let own = &mut self.enclosed[at];
                [own.down, own.up] = all.shared_flows(net, &self.totals[at], drawn);
            }
            let enclosure = self.enclose(net, range.clone());
            let limits = net.generator_limits(1.0);
            let needed =
                |kind: usize| if enclosure.losses[kind] > 0.0 { enclosure.losses[kind] / limits[kind] } else { 0.0 };
            let needed = needed(0).max(needed(1));
            if enclosure.holds && needed <= reserve {
                return Some(loss);
            }
            if needed <= reserve || needed * (1.0 + CAUTION) >= slack {
                return None;
            }
            reserve = needed * (1.0 + CAUTION);
        }
        None
    }

    /// Whether every dispatch that holds in a part with no regulator, capacitor or negative reactive load still does so
    /// when loads are dropped. If its only source is its root and no reactance is negative, every current then falls,
    /// and every voltage rises toward the root's.
    pub fn ac_survives_unloading(&self, net: &Network, range: Range<usize>) -> bool {
        let mut behind_lines = range.filter_map(|at| Some((at, self.forest.slots[at].line?)));
        behind_lines.all(|(at, line)| !self.has_source(at) && net.lines[line].drop_grows_with_flow())
    }
}
