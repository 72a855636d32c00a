//! Subtree totals of a forest, and the sweeps over them that show a dispatch feasible without an LP.

use std::ops::Range;

use super::ac::Enclosed;
use super::merit_order::{ByClass, add_by_class, load_by_class};
use super::regulated::Support;
use crate::grid::{Forest, Loss, Network, PerBus, Power, Resources, Windows, greater};

/// Totals over the subtree at a position, at nominal load.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub load: ByClass,
    /// Reactive load that is negative, as a positive number.
    pub q_given: f64,
    /// Of generators and batteries.
    pub rating: f64,
    /// The cost of an hour without any of it.
    cost: f64,
    /// In a fed tree, bounds on the drop and rise from the substation for any share of the loads, with no generation.
    pub drop: f64,
    rise: f64,
    /// In a fed tree, the length of the lines from the substation.
    pub distance: f64,
}

/// A forest with the totals at each position.
#[derive(Clone, Debug, Default)]
pub(super) struct LoadedForest {
    pub forest: Forest,
    pub totals: Vec<Totals>,
    /// The same for the resources, if the event is sequential.
    pub resources: Vec<Resources>,
    /// Room for the sweeps.
    drops: Vec<f64>,
    pub spreads: Vec<[f64; 2]>,
    pub support: Vec<Support>,
    pub windows: Windows,
    pub enclosed: Vec<Enclosed>,
}

/// A dispatch in which all buses do alike. Its first two fields are as in [`Totals::flow`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Uniform {
    pub drawn: [f64; 2],
    pub output: Power,
    /// In a sequential event, the further active power that each unit of each resource gives.
    pub active: Resources,
}

impl Uniform {
    pub fn new(drawn: [f64; 2], output: Power) -> Self {
        Self { drawn, output, active: Resources::default() }
    }

    /// What a subtree draws.
    pub fn flow(&self, totals: &Totals, resources: Option<&Resources>) -> Power {
        let [p, q] = totals.flow(self.drawn, self.output);
        [resources.map_or(p, |&below| p - self.active.dot(below)), q]
    }
}

impl Totals {
    /// Each bus by itself.
    pub fn of_buses(net: &Network, resources: &PerBus<Resources>) -> PerBus<Self> {
        (net.buses.iter_enumerated())
            .map(|(bus, data)| {
                let rating = resources[bus].rating();
                let (load, q_given, cost) = (load_by_class(net, bus), (-data.q).max(0.0), data.worth.cost);
                Self { load, q_given, rating, cost, ..Self::default() }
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

    /// The loss over the event if it is served up to this load factor.
    pub fn loss_above(&self, net: &Network, load_factor: f64) -> Loss {
        let over = net.spans.iter().filter(|span| span.load_factor > load_factor);
        self.worth().times(over.map(|span| span.hours * (span.load_factor - load_factor)).sum())
    }

    /// What it draws if each class draws this multiple of its nominal load, and each generator gives this multiple of
    /// its rating, active and reactive.
    pub fn flow(&self, drawn: [f64; 2], output: Power) -> Power {
        [0, 1].map(|kind| drawn[0] * self.load[0][kind] + drawn[1] * self.load[1][kind] - output[kind] * self.rating)
    }

    /// The most that flows into a subtree of this island, and out of it, whichever loads are served, each class up to
    /// this multiple of its nominal load, with the generators sharing them by rating. A line then carries at most one
    /// side's load times the other side's share.
    #[inline]
    pub fn shared_flows(&self, net: &Network, below: &Self, drawn: [f64; 2]) -> [Power; 2] {
        // The most that some loads draw, active and reactive, and the most reactive power that they give.
        let extremes = |totals: &Self| {
            let ([p, q], given) = (totals.flow(drawn, [0.0; 2]), greater(drawn[0], drawn[1]) * totals.q_given);
            [p, q + given, given]
        };
        let ([all_p, all_q, all_given], [p, q, given]) = (extremes(self), extremes(below));
        let (share, most_reactive) = (below.rating / self.rating, net.generator_limits(self.rating)[1] + all_given);
        let p_down = p.min(self.rating) * (1.0 - share);
        let p_up = (all_p - p).min(self.rating) * share;
        let q_down = q.min(most_reactive) * (1.0 - share) + (all_given - given) * share;
        let q_up = (all_q - q).min(most_reactive) * share + given * (1.0 - share);
        [[p_down, q_down], [p_up, q_up]]
    }
}

impl LoadedForest {
    /// Sums the buses' own figures up the forest.
    pub fn sum(&mut self, own: &PerBus<Totals>) {
        self.totals.clear();
        self.totals.extend(self.forest.slots.iter().map(|slot| own[slot.bus]));
        self.drops.resize(own.len(), 0.0);
        self.spreads.resize(own.len(), [0.0; 2]);
        for (at, slot) in self.forest.slots.iter().enumerate().rev().filter(|(_, slot)| slot.line.is_some()) {
            let child = self.totals[at];
            let parent = &mut self.totals[slot.parent];
            add_by_class(&mut parent.load, &child.load);
            parent.q_given += child.q_given;
            parent.rating += child.rating;
            parent.cost += child.cost;
        }
    }

    /// Likewise their resources.
    pub fn sum_resources(&mut self, own: &PerBus<Resources>) {
        self.resources.clear();
        self.resources.extend(self.forest.slots.iter().map(|slot| own[slot.bus]));
        for (at, slot) in self.forest.slots.iter().enumerate().rev().filter(|(_, slot)| slot.line.is_some()) {
            let child = self.resources[at];
            self.resources[slot.parent] += child;
        }
    }

    /// The rating of the solar in a subtree, if the event is sequential.
    pub fn solar(&self, at: usize) -> f64 {
        self.resources.get(at).map_or(0.0, |below| below.solar)
    }

    /// Whether anything in a subtree can give active power.
    pub fn has_source(&self, at: usize) -> bool {
        self.totals[at].rating > 0.0 || self.solar(at) > 0.0
    }

    /// The load factor up to which a fed part holds its limits with no generation, whichever of its loads are on.
    pub fn headroom(&mut self, net: &Network, range: Range<usize>) -> f64 {
        let (mut drop, mut rise, mut loading) = (0.0, 0.0, 0.0);
        for at in range {
            let slot = self.forest.slots[at];
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let Totals { drop: drop_above, rise: rise_above, distance, .. } = self.totals[slot.parent];
            let totals = &mut self.totals[at];
            let (down, up) = ([totals.p(), totals.q_drawn()], [0.0, totals.q_given]);
            totals.drop = drop_above + line.greatest_drop(up, down);
            totals.rise = rise_above + line.greatest_drop(down, up);
            totals.distance = distance + line.length();
            (drop, rise) = (greater(drop, totals.drop), greater(rise, totals.rise));
            if line.limit.is_finite() {
                loading = greater(loading, greater(line.loading(down), line.loading(up)));
            }
        }
        let band = net.band(true);
        room(drop, band.drop).min(room(rise, band.rise)).min(room(loading, 1.0))
    }

    /// Whether an island holds its limits under any of its [`Totals::shared_flows`]. In a sequential event only
    /// reactive power is shared like that, and each unit may give or take any active power.
    pub fn is_roomy(&mut self, net: &Network, range: Range<usize>, drawn: [f64; 2]) -> bool {
        let all = self.totals[range.start];
        // Bounds on the drop from each position into its subtree, and from the subtree to it.
        self.spreads[range.clone()].fill([0.0; 2]);
        for at in range.rev() {
            let slot = self.forest.slots[at];
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let [mut down, mut up] = all.shared_flows(net, &self.totals[at], drawn);
            if net.sequential {
                let (whole, below) = (self.resources[slot.root], self.resources[at]);
                let ([all_p, _], [p, _]) = (all.flow(drawn, [0.0; 2]), self.totals[at].flow(drawn, [0.0; 2]));
                let given = below.most_output(net.peak_sun);
                down[0] = (p + below.battery).min(whole.most_output(net.peak_sun) - given);
                up[0] = (all_p - p + whole.battery - below.battery).min(given);
            }
            let drop = self.spreads[at][0] + line.greatest_drop(up, down);
            let rise = self.spreads[at][1] + line.greatest_drop(down, up);
            let parent = &mut self.spreads[slot.parent];
            if greater(drop + parent[1], rise + parent[0]) > net.band(false).drop
                || line.limit.is_finite() && greater(line.loading(down), line.loading(up)) > 1.0
            {
                return false;
            }
            *parent = [greater(parent[0], drop), greater(parent[1], rise)];
        }
        true
    }

    /// The largest share, at most 1, of a dispatch at which a part holds its limits.
    pub fn feasible_share(&mut self, net: &Network, range: Range<usize>, dispatch: Uniform) -> f64 {
        self.share_of_flows(net, range, |loaded, at| dispatch.flow(&loaded.totals[at], loaded.resources.get(at)))
    }

    /// The same for the flow into each position.
    pub fn share_of_flows(&mut self, net: &Network, range: Range<usize>, flow: impl Fn(&Self, usize) -> Power) -> f64 {
        let (mut least, mut most, mut share) = (0.0, 0.0, 1.0);
        self.drops[self.forest.slots[range.start].root] = 0.0;
        for at in range.clone() {
            let slot = &self.forest.slots[at];
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let flow = flow(self, at);
            if line.limit.is_finite() {
                share = room(line.loading(flow), 1.0).min(share);
            }
            self.drops[at] = self.drops[slot.parent] + line.drop(flow);
            (least, most) = (-greater(-least, -self.drops[at]), greater(most, self.drops[at]));
        }
        let fed = self.forest.is_fed(net, range.start);
        let (band, drop) = (net.band(fed), if fed { most } else { most - least });
        room(drop, band.drop).min(room(-least, band.rise)).min(share)
    }

    /// Whether every feasible dispatch of a part with no negative reactive load stays so when loads are dropped. That
    /// raises voltages and turns flows toward the root, which is harmless if the sources alone could break no limit
    /// in a fed part, or if an island's only sources are at its root.
    pub fn survives_unloading(&mut self, net: &Network, range: Range<usize>) -> bool {
        let lines = self.forest.slots[range.clone()].iter().filter_map(|slot| slot.line);
        lines.into_iter().all(|line| net.lines[line].drop_grows_with_flow())
            && match self.forest.is_fed(net, range.start) {
                true => {
                    let flat_out = Uniform::new([0.0; 2], net.generator_limits(1.0));
                    self.feasible_share(net, range, Uniform { active: Resources::solar(net.peak_sun), ..flat_out })
                        >= 1.0
                }
                false => !(range.start + 1..range.end).any(|at| self.has_source(at)),
            }
    }
}

/// How many times `used` fits in `limit`.
pub(super) fn room(used: f64, limit: f64) -> f64 {
    if used > 0.0 { limit / used } else { f64::INFINITY }
}
