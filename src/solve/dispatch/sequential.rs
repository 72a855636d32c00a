//! The shortcuts that price a part of a forest when the event is sequential.

use std::ops::Range;

use super::DispatchModel;
use super::configuration::{Kind, Part};
use super::merit_order::MeritOrder;
use super::pooled::{Pool, Pooled};
use super::screening::{LoadedForest, Uniform};
use crate::grid::{Loss, Network, Resources, Weights, greater};
use crate::solve::tolerance::{self, ROUNDING};

impl LoadedForest {
    /// The batteries of a part, as one that they can stand in for by sharing its power in proportion to their energy,
    /// and as one for which they share it by rating. Each comes with those shares. Batteries of equal hours lose
    /// nothing.
    fn batteries_as_one(&self, model: &DispatchModel, range: Range<usize>) -> [(Resources, Resources); 2] {
        let all = self.resources[range.start];
        let own = self.forest.slots[range].iter().map(|slot| model.resources[slot.bus]);
        let hours = own.filter(|own| own.battery > 0.0).map(|own| own.energy / own.battery);
        let (least, most) =
            hours.fold((f64::INFINITY, 0.0), |(least, most): (f64, f64), own| (least.min(own), most.max(own)));
        let by_rating = Resources::battery(inverse(all.battery), 0.0);
        if least >= most * (1.0 - ROUNDING) {
            return [(all, by_rating); 2];
        }
        [
            (Resources { battery: all.energy / most, ..all }, Resources::battery(0.0, inverse(all.energy))),
            (Resources { energy: all.battery * least, ..all }, by_rating),
        ]
    }

    /// The loss of a fed part whose stores give evenly in the periods that are over its `headroom`, its solar running
    /// or not, and whose load is cut evenly where that is not enough.
    pub fn sequential_fed_loss(&mut self, model: &DispatchModel, range: Range<usize>, headroom: f64) -> Loss {
        let (net, all) = (model.net, self.totals[range.start]);
        let heavy = || net.spans.iter().filter(|span| span.load_factor > headroom);
        let hours: f64 = heavy().map(|span| span.hours).sum();
        let [(one, shares), _] = self.batteries_as_one(model, range.clone());
        let discharge = one.battery.min(net.storage.initial_charge * one.energy / hours);
        let generation = net.storage.fuel_hours.map_or(1.0, |fuel| (fuel / hours).min(1.0));
        let firm = Resources::generator(generation) + shares.times(discharge);
        let (output, has_solar) = ([0.0, net.generator_limits(1.0)[1]], self.solar(range.start) > 0.0);
        let mut served_up_to = |load_factor: f64, sun: f64| {
            let dispatch = Uniform { drawn: [load_factor; 2], output, active: firm + Resources::solar(sun) };
            model.clock.spend(range.len());
            load_factor * self.holding_share(net, range.clone(), dispatch, 1.0)
        };
        let firmly = served_up_to(net.peak, 0.0).max(headroom);
        let short = heavy().filter(|span| span.load_factor > firmly).map(|span| {
            let sunlit = if has_solar && span.sun > 0.0 { served_up_to(span.load_factor, span.sun) } else { 0.0 };
            span.hours * (span.load_factor - firmly.max(sunlit))
        });
        all.worth().times(short.sum())
    }

    /// The share of a dispatch that holds its limits; all of it if some boosts make it, with capacitors at this share.
    pub fn holding_share(&mut self, net: &Network, range: Range<usize>, dispatch: Uniform, capacitors: f64) -> f64 {
        let share = self.feasible_share(net, range.clone(), dispatch);
        if share < 1.0 && net.regulated && self.fits(net, range, dispatch, capacitors) { 1.0 } else { share }
    }

    /// Gives an island the loss of a feasible dispatch in merit order, and says whether that is the best one. Unless
    /// the island is roomy, each period is swept, and all are scaled down alike if one breaks a limit.
    pub fn price_sequential_island(&mut self, model: &DispatchModel, part: &mut Part, weights: Weights) -> bool {
        let (range, roomy) = (part.range.clone(), part.kind == Kind::RoomyIsland);
        let (net, totals, all) = (model.net, self.totals[range.start], self.resources[range.start]);
        let (merit, blackout) =
            (MeritOrder::new(net, &totals.load, 0.0, weights), totals.worth().times(net.load_hours));
        let pool = |resources: Resources| Pool { net, clock: model.clock, merit: &merit, resources };
        let ideal = pool(all).dispatch(false);
        let least = weights.of(ideal.loss);
        let is_best = |loss: Loss| weights.of(loss) <= least + 0.1 * tolerance::of_loss(least, weights.of(blackout));
        let mut best: Option<(Pooled, Resources)> = None;
        for (index, (one, shares)) in self.batteries_as_one(model, range.clone()).into_iter().enumerate() {
            if best.as_ref().is_some_and(|(best, _)| is_best(best.loss)) || index > 0 && one == all {
                break;
            }
            let is_ideal = one == all && pool(all).is_within_reactive(&ideal);
            let own = if is_ideal { ideal.clone() } else { pool(one).dispatch(true) };
            if best.as_ref().is_none_or(|(best, _)| weights.of(own.loss) < weights.of(best.loss)) {
                best = Some((own, shares));
            }
        }
        let (dispatch, shares) = best.expect("the first way of sharing is always tried");
        let (mut share, mut most_drawn): (f64, _) = (1.0, [0.0; 2]);
        for (supply, span) in dispatch.periods.iter().zip(&net.spans).filter(|_| !roomy) {
            let drawn = merit.shares(span.load_factor, supply.served()).map(|share| share * span.load_factor);
            let output = [0.0, totals.flow(drawn, [0.0; 2])[1] / totals.rating];
            let active = Resources::generator(supply.generation * inverse(all.generator))
                + Resources::solar(supply.solar * inverse(all.solar))
                + shares.times(supply.battery);
            model.clock.spend(range.len());
            most_drawn = [0, 1].map(|class| greater(most_drawn[class], drawn[class]));
            let dispatch = Uniform { drawn, output, active };
            share = share.min(self.holding_share(net, range.clone(), dispatch, 0.0));
        }
        part.loss = dispatch.loss.times(share) + blackout.times(1.0 - share);
        part.merit_order = Some((dispatch.loss, most_drawn));
        share >= 1.0 && is_best(dispatch.loss)
    }
}

/// The share of a total that one unit is; 0 of nothing.
fn inverse(total: f64) -> f64 {
    if total > 0.0 { 1.0 / total } else { 0.0 }
}
