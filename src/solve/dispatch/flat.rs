//! The best dispatch of an island with its lines ignored. Many forests have an island on the same buses, and wherever a
//! sweep shows that this dispatch keeps to their limits, it is the best one there too.

use std::ops::Range;
use std::rc::Rc;

use super::circuit::{Circuit, Task};
use super::columns::{Columns, Role};
use super::screening::LoadedForest;
use super::{DispatchModel, fingerprint};
use crate::grid::{BusIx, Loss, Power, Weights, add_power};
use crate::solve::tuning::REMEMBERED_BUSES;

pub(super) struct FlatDispatch {
    pub loss: Loss,
    buses: Vec<BusIx>,
    /// What each bus draws, span by span. Reactive power is shared by rating.
    draws: Vec<Power>,
}

impl DispatchModel<'_> {
    pub(super) fn flat_dispatch(
        &mut self,
        buses: impl Iterator<Item = BusIx> + Clone,
        weights: Weights,
    ) -> Rc<FlatDispatch> {
        let key = buses.clone().fold(fingerprint::of_weights(weights), |key, bus| key ^ fingerprint::of_bus(bus));
        if let Some(known) = self.flat_dispatches.get(&key) {
            return known.clone();
        }
        let (net, circuit) = (self.net, Circuit::flat(buses.clone()));
        let priced = circuit.price(Task { ac: false, keep_values: true, ..self.task(weights) });
        let (columns, all) = (Columns::new(&circuit, net, &self.resources), circuit.resources(&self.resources));
        let mut draws: Vec<Power> = Vec::with_capacity(net.spans.len() * circuit.members.len());
        for values in priced.values.chunks(columns.list.len()) {
            let outputs = columns.outputs(&circuit, &self.resources, values);
            let capacitors = columns.capacitors(&circuit, net, values);
            let reactive = outputs.iter().map(|output| output.given()[1]).sum::<f64>() / all.rating();
            let first = draws.len();
            for ((bus, output), capacitor) in buses.clone().zip(&outputs).zip(capacitors) {
                draws.push([output.charge - output.given()[0], -reactive * self.resources[bus].rating() - capacitor]);
            }
            for (column, &value) in columns.list.iter().zip(values) {
                if let (Role::Load { .. }, Some(member)) = (column.role, column.member) {
                    add_power(&mut draws[first + member], value, column.draw);
                }
            }
        }
        if self.flat_draws >= REMEMBERED_BUSES {
            self.flat_dispatches.clear();
            self.flat_draws = 0;
        }
        self.flat_draws += draws.len();
        let dispatch = Rc::new(FlatDispatch { loss: priced.loss, buses: buses.collect(), draws });
        self.flat_dispatches.insert(key, dispatch.clone());
        dispatch
    }
}

impl LoadedForest {
    /// Whether an island keeps to its limits under a dispatch of its buses, with no boost.
    pub fn carries(&mut self, model: &DispatchModel, range: Range<usize>, dispatch: &FlatDispatch) -> bool {
        let mut flows = vec![[0.0; 2]; range.len()];
        dispatch.draws.chunks(range.len()).all(|draws| {
            model.clock.spend(2 * range.len());
            for (&bus, &draw) in dispatch.buses.iter().zip(draws) {
                flows[self.forest.position[bus] - range.start] = draw;
            }
            for at in (1..range.len()).rev() {
                let below = flows[at];
                add_power(&mut flows[self.forest.slots[range.start + at].parent - range.start], 1.0, below);
            }
            self.share_of_flows(model.net, range.clone(), |_, at| flows[at - range.start]) >= 1.0
        })
    }
}
