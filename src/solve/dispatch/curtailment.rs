//! A feasible dispatch for a part whose limits bind, found without an LP.
//!
//! Scaling all load down sheds critical load with the rest. This serves the tiers in merit order up to some supply,
//! and lowers that until a sweep finds the limits kept. It is seldom the best dispatch, but most attacks only need to be
//! shown cheaper than the worst.

use super::DispatchModel;
use super::configuration::{Configuration, Kind};
use super::merit_order::MeritOrder;
use super::screening::Uniform;
use crate::grid::{Loss, Weights};
use crate::solve::tuning::{CURTAILED_OUTPUT, CURTAILMENT, CURTAILMENTS};

impl Configuration {
    /// Lowers the loss that [`Self::estimate`] found, where it can; `None` if the model does not allow that.
    pub fn curtail(&mut self, model: &DispatchModel) -> Option<Loss> {
        let net = model.net;
        if !net.shortcuts.merit_order || net.sequential || model.ac || net.critical_cap.is_some() {
            return None;
        }
        for index in 0..self.parts.len() {
            let part = &self.parts[index];
            let is_held_back = match part.kind {
                Kind::Fed { .. } => part.loss.cost > 0.0,
                Kind::TightIsland => part.merit_order.is_some_and(|(unlimited, _)| unlimited.cost < part.loss.cost),
                Kind::Dark | Kind::RoomyIsland => false,
            };
            if is_held_back {
                let loss = self.curtailed_loss(model, index);
                self.parts[index].loss = Weights::COST.better(self.parts[index].loss, loss);
            }
        }
        Some(self.parts.iter().map(|part| part.loss).sum())
    }

    fn curtailed_loss(&mut self, model: &DispatchModel, index: usize) -> Loss {
        let (net, loaded, range) = (model.net, &mut self.loaded, self.parts[index].range.clone());
        let (all, fed) = (loaded.totals[range.start], loaded.forest.is_fed(net, range.start));
        let merit = MeritOrder::new(net, &all.load, 0.0, Weights::COST);
        let (mut supply, mut total) = (if fed { 4.0 * net.peak * all.p() } else { all.rating }, Loss::default());
        for &span in &net.spans {
            let blackout = all.worth().times(span.hours * span.load_factor);
            let mut best = blackout;
            for _ in 0..CURTAILMENTS {
                let service = merit.serve(net, span, supply);
                let drawn = service.served.map(|share| share * span.load_factor);
                let load = all.flow(drawn, [0.0; 2]);
                // The generators share the load by rating. A substation makes up for what they cannot give.
                let most = net.generator_limits(1.0);
                let output = [0, 1].map(|kind| match (fed, all.rating > 0.0) {
                    (false, _) => load[kind] / all.rating,
                    (true, true) => (CURTAILED_OUTPUT * load[kind] / all.rating).clamp(0.0, most[kind]),
                    (true, false) => 0.0,
                });
                let share = loaded.holding_share(net, range.clone(), Uniform::new(drawn, output), 0.0);
                model.clock.spend(range.len());
                best = Weights::COST.better(best, service.loss.times(share) + blackout.times(1.0 - share));
                if share >= 1.0 {
                    break;
                }
                supply = CURTAILMENT * share * load[0];
            }
            total += best;
        }
        total
    }
}
