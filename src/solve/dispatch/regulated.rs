//! The sweeps of `screening` for a part with regulators or capacitors. They run only where the plain ones fail.

use std::ops::Range;

use super::screening::{LoadedForest, Uniform, room};
use crate::grid::{Network, Power, greater};

/// What a sweep keeps for one position.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Support {
    /// The most reactive power that the subtree draws, or all that its capacitors give.
    reactive: f64,
    /// The most that a voltage in the subtree rises above its top's.
    rise_behind: f64,
    /// Bounds on its own drop and rise from the substation.
    drop: f64,
    rise: f64,
}

impl LoadedForest {
    /// Whether a part has a regulator or a capacitor.
    pub fn is_regulated(&self, net: &Network, range: Range<usize>) -> bool {
        net.regulated
            && self.forest.slots[range].iter().any(|slot| {
                net.buses[slot.bus].capacitor > 0.0 || slot.line.is_some_and(|line| net.lines[line].boosts())
            })
    }

    /// A load factor up to which a fed part holds its limits with no generation, whichever of its loads are on and
    /// whichever of its subtrees are cut off.
    ///
    /// It follows one rule of operation. A capacitor covers the reactive load behind it and sends nothing toward the
    /// substation, so no line carries more than when all is on. A regulator raises its voltage as far as leaves room
    /// for any rise behind it. If that breaks a limit at the peak, all of it is scaled down until none is broken.
    pub fn regulated_headroom(&mut self, net: &Network, range: Range<usize>) -> f64 {
        let (slots, band, support) = (&self.forest.slots, net.band(true), &mut self.support);
        support.resize(slots.len(), Support::default());
        support[range.clone()].fill(Support::default());
        support[slots[range.start].root] = Support::default();
        let flows = |at: usize, reactive: f64| -> [Power; 2] {
            [[net.peak * self.totals[at].p(), reactive], [0.0, net.peak * self.totals[at].q_given]]
        };
        for at in range.clone().rev() {
            let (slot, bus) = (slots[at], &net.buses[slots[at].bus]);
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let reactive = greater(support[at].reactive + net.peak * greater(bus.q, 0.0) - bus.capacitor, 0.0);
            let [down, up] = flows(at, reactive);
            let rise = support[at].rise_behind + line.greatest_drop(down, up);
            support[at].reactive = reactive;
            support[slot.parent].reactive += reactive;
            support[slot.parent].rise_behind = greater(support[slot.parent].rise_behind, rise);
        }
        let (mut drop, mut rise, mut loading) = (0.0, 0.0, 0.0);
        for at in range {
            let (slot, above) = (slots[at], support[slots[at].parent]);
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let (own, [_, raise]) = (&mut support[at], line.boost_toward(slot.bus));
            let [down, up] = flows(at, own.reactive);
            own.drop = above.drop + line.greatest_drop(up, down);
            own.rise = above.rise + line.greatest_drop(down, up);
            if raise > 0.0 {
                // Any rise that comes of the boost is within the band by this choice, so only the rest is followed.
                let target = band.rise - own.rise_behind;
                own.drop = own.drop.min(greater(own.drop - raise, -target));
            }
            (drop, rise) = (greater(drop, own.drop), greater(rise, own.rise));
            loading = greater(loading, greater(line.loading(down), line.loading(up)));
        }
        net.peak * room(drop, band.drop).min(room(rise, band.rise)).min(room(loading, 1.0)).min(1.0)
    }

    /// Whether some boosts keep a part within its limits under a dispatch, with each capacitor at this share of its
    /// rating.
    pub fn fits(&mut self, net: &Network, range: Range<usize>, dispatch: Uniform, capacitors: f64) -> bool {
        let (slots, support) = (&self.forest.slots, &mut self.support);
        support.resize(slots.len(), Support::default());
        support[range.clone()].fill(Support::default());
        for at in range.clone().rev() {
            let (slot, given) = (slots[at], support[at].reactive + capacitors * net.buses[slots[at].bus].capacitor);
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let mut flow = dispatch.flow(&self.totals[at], self.resources.get(at));
            flow[1] -= given;
            if line.loading(flow) > 1.0 {
                return false;
            }
            support[at].drop = line.drop(flow);
            support[slot.parent].reactive += given;
        }
        self.windows.fit(net, &self.forest, range, |at| support[at].drop)
    }
}
