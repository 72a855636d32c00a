//! A lower bound on every restoration from its islands alone.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::grid::{Forest, Network, PerBus, PerLine, Resources, Weights};
use crate::solve::Clock;
use crate::solve::dispatch::IslandBound;

/// Adds up the island bounds of what no substation can reach, and remembers them.
pub(in crate::solve) struct Islands {
    weights: Weights,
    forest: Forest,
    /// By an island's buses and the bits of its resources.
    bounds: FxHashMap<(FixedBitSet, [u64; 4]), f64>,
}

impl Islands {
    pub fn new(weights: Weights) -> Self {
        Self { weights, forest: Forest::default(), bounds: FxHashMap::default() }
    }

    /// No restoration that closes only `usable` lines has a lower weighted loss.
    pub fn floor(
        &mut self,
        net: &Network,
        clock: &Clock,
        resources: &PerBus<Resources>,
        usable: &PerLine<bool>,
    ) -> f64 {
        clock.spend(20 + 3 * net.buses.len());
        self.forest.rebuild(net, &[], |line| usable[line]);
        let (forest, weights, mut floor) = (&self.forest, self.weights, 0.0);
        for tree in forest.trees().filter(|tree| !forest.is_fed(net, tree.start)) {
            let buses = || forest.slots[tree.clone()].iter().map(|slot| slot.bus);
            let all: Resources = buses().map(|bus| resources[bus]).sum();
            if !all.forms_grid() {
                floor += net.load_hours * buses().map(|bus| weights.of(net.buses[bus].worth)).sum::<f64>();
                continue;
            }
            let mut members = FixedBitSet::with_capacity(net.buses.len());
            members.extend(buses().map(|bus| bus.index()));
            floor += *(self.bounds.entry((members, all.fields().map(f64::to_bits))))
                .or_insert_with(|| IslandBound::new(net, buses().collect(), weights).tangent(net, all, clock).bound);
        }
        floor
    }
}
