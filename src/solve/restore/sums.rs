//! Subtree totals of a forest, and the sweeps over them that show a dispatch feasible without an LP.

use std::ops::Range;

use crate::grid::{Forest, Network, PerBus};
use crate::solve::flow::{ByClass, Loss, add_by_class, load_by_class};

/// Totals over the subtree at a position, at nominal load.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sums {
    pub load: ByClass,
    /// Reactive load that is negative, as a positive number.
    pub q_given: f64,
    pub rating: f64,
    /// The cost of an hour without any of it.
    cost: f64,
    /// In a fed tree, bounds on the drop and rise from the substation for any share of the loads, with no generation.
    /// In an island, bounds on the drop from here into the subtree, and from the subtree to here.
    pub drop: f64,
    rise: f64,
    /// In a fed tree, `r + x` from the substation.
    pub distance: f64,
}

/// A forest with the totals at each position.
#[derive(Clone, Debug, Default)]
pub(super) struct Summed {
    pub forest: Forest,
    pub sums: Vec<Sums>,
    drops: Vec<f64>,
}

impl Sums {
    /// Each bus by itself.
    pub fn of_buses(net: &Network, capacity: &PerBus<f64>) -> PerBus<Self> {
        (net.buses.iter_enumerated())
            .map(|(bus, node)| Self {
                load: load_by_class(net, bus),
                q_given: (-node.q).max(0.0),
                rating: capacity[bus],
                cost: node.worth,
                ..Self::default()
            })
            .collect()
    }

    pub fn p(&self) -> f64 {
        self.load[0][0] + self.load[1][0]
    }

    pub fn q_drawn(&self) -> f64 {
        self.load[0][1] + self.load[1][1] + self.q_given
    }

    /// The loss per hour if none of it is served.
    pub fn worth(&self) -> Loss {
        Loss { cost: self.cost, critical: self.load[1][0] }
    }
}

impl Summed {
    /// Sums the buses' own figures up the forest.
    pub fn sum(&mut self, own: &PerBus<Sums>) {
        self.sums.clear();
        self.sums.extend(self.forest.slots.iter().map(|slot| own[slot.bus]));
        self.drops.resize(own.len(), 0.0);
        for (at, slot) in self.forest.slots.iter().enumerate().rev().filter(|(_, slot)| slot.line.is_some()) {
            let child = self.sums[at];
            let parent = &mut self.sums[slot.parent];
            add_by_class(&mut parent.load, &child.load);
            parent.q_given += child.q_given;
            parent.rating += child.rating;
            parent.cost += child.cost;
        }
    }

    /// The load factor up to which a fed part holds its limits with no generation, whichever of its loads are on.
    pub fn headroom(&mut self, net: &Network, range: Range<usize>) -> f64 {
        let (mut drop, mut rise, mut loading) = (0.0, 0.0, 0.0);
        for at in range {
            let slot = self.forest.slots[at];
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let Sums { drop: drop_above, rise: rise_above, distance, .. } = self.sums[slot.parent];
            let sums = &mut self.sums[at];
            let (drawn, given) = (line.x * sums.q_drawn(), -line.x * sums.q_given);
            sums.drop = drop_above + line.r * sums.p() + greater(drawn, given);
            sums.rise = rise_above + greater(-drawn, -given);
            sums.distance = distance + line.r + line.x.abs();
            (drop, rise) = (greater(drop, sums.drop), greater(rise, sums.rise));
            if line.limit.is_finite() {
                loading = (sums.p().max(sums.q_drawn()).max(sums.q_given) / line.limit).max(loading);
            }
        }

        room(drop, net.max_drop).min(room(rise, net.max_rise)).min(room(loading, 1.0))
    }

    /// Whether an island holds its limits whichever loads it serves, its generators sharing them by rating. A line
    /// then carries at most one side's load times the other side's share.
    pub fn is_roomy(&mut self, net: &Network, range: Range<usize>) -> bool {
        let (peak, all) = (net.peak(), self.sums[range.start]);
        let most_reactive = net.offer.reactive_ratio * all.rating + peak * all.q_given;
        for at in range.rev() {
            let (slot, below) = (self.forest.slots[at], self.sums[at]);
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let share = below.rating / all.rating;
            let p_down = (peak * below.p()).min(all.rating) * (1.0 - share);
            let p_up = (peak * (all.p() - below.p())).min(all.rating) * share;
            let q_down = (peak * below.q_drawn()).min(most_reactive) * (1.0 - share)
                + peak * (all.q_given - below.q_given) * share;
            let q_up = (peak * (all.q_drawn() - below.q_drawn())).min(most_reactive) * share
                + peak * below.q_given * (1.0 - share);
            let drop = below.drop + line.r * p_down + greater(line.x * q_down, -line.x * q_up);
            let rise = below.rise + line.r * p_up + greater(line.x * q_up, -line.x * q_down);
            let parent = &mut self.sums[slot.parent];
            let spread = greater(drop + parent.rise, rise + parent.drop);
            if spread > net.max_drop + net.max_rise
                || greater(greater(p_down, p_up), greater(q_down, q_up)) > line.limit
            {
                return false;
            }
            (parent.drop, parent.rise) = (greater(parent.drop, drop), greater(parent.rise, rise));
        }
        true
    }

    /// The largest share, at most 1, of a dispatch at which a part holds its limits. In that dispatch each class draws
    /// this multiple of its nominal load, and each generator gives this multiple of its rating, active and reactive.
    pub fn feasible_share(&mut self, net: &Network, range: Range<usize>, drawn: [f64; 2], output: [f64; 2]) -> f64 {
        let (mut least, mut most, mut share) = (0.0, 0.0, 1.0);
        self.drops[self.forest.slots[range.start].root] = 0.0;
        for at in range.clone() {
            let (slot, sums) = (&self.forest.slots[at], &self.sums[at]);
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let [p, q] = [0, 1]
                .map(|kind| drawn[0] * sums.load[0][kind] + drawn[1] * sums.load[1][kind] - output[kind] * sums.rating);
            if share * greater(p.abs(), q.abs()) > line.limit {
                share = line.limit / greater(p.abs(), q.abs());
            }
            self.drops[at] = self.drops[slot.parent] + line.r * p + line.x * q;
            (least, most) = (-greater(-least, -self.drops[at]), greater(most, self.drops[at]));
        }
        match self.forest.is_fed(net, range.start) {
            true => room(most, net.max_drop).min(room(-least, net.max_rise)).min(share),
            false => room(most - least, net.max_drop + net.max_rise).min(share),
        }
    }

    /// Whether every feasible dispatch of a part with no negative reactive load stays so when loads are dropped. That
    /// raises voltages and turns flows toward the root, which is harmless if the generators alone could break no limit
    /// in a fed part, or if an island's only generator is its root.
    pub fn survives_unloading(&mut self, net: &Network, range: Range<usize>) -> bool {
        let lines = self.forest.slots[range.clone()].iter().filter_map(|slot| slot.line);
        lines.into_iter().all(|line| net.lines[line].x >= 0.0)
            && match self.forest.is_fed(net, range.start) {
                true => self.feasible_share(net, range, [0.0; 2], [1.0, net.offer.reactive_ratio]) >= 1.0,
                false => self.sums[range.start + 1..range.end].iter().all(|sums| sums.rating == 0.0),
            }
    }
}

/// How many times `used` fits in `limit`.
fn room(used: f64, limit: f64) -> f64 {
    if used > 0.0 { limit / used } else { f64::INFINITY }
}

/// `f64::max` without its care for NaN, which is slow in these loops.
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
