//! The island bound: the loss of a set of buses with no substation, ignoring voltage and line limits.
//!
//! It depends only on the total rating inside, and is convex in it.

use super::{Loss, Weights, Zone};
use crate::grid::{BusIx, Network, PerBus};
use crate::solve::{Clock, Fault};

/// An island's load, summed by tier, for one objective.
#[derive(Clone, Debug)]
pub(crate) struct Island {
    pub buses: Vec<BusIx>,
    weights: Weights,
    /// The dearest first.
    tiers: Vec<TierLoad>,
}

#[derive(Clone, Copy, Debug)]
struct TierLoad {
    p: f64,
    q: f64,
    /// The loss per unit of energy.
    worth: Loss,
}

/// An island's least loss at one rating. At any rating `c` the weighted loss is at least `intercept − slope × c`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tangent {
    pub loss: Loss,
    pub intercept: f64,
    pub slope: f64,
}

impl Island {
    pub fn new(net: &Network, buses: Vec<BusIx>, weights: Weights) -> Self {
        let mut sums = [[0.0; 2]; 2];
        for node in buses.iter().map(|&bus| &net.buses[bus]) {
            for (sum, share) in sums.iter_mut().zip([1.0 - node.critical_share, node.critical_share]) {
                *sum = [sum[0] + share * node.p, sum[1] + share * node.q];
            }
        }
        let mut tiers: Vec<TierLoad> = (net.tiers.iter().rev())
            .map(|tier| {
                let [p, q] = sums[usize::from(tier.critical)].map(|sum| sum * tier.share);
                TierLoad { p, q, worth: Loss::of_tier(tier, 1.0) }
            })
            .filter(|tier| tier.p > 0.0)
            .collect();
        tiers.sort_by(|a, b| weights.of(b.worth).total_cmp(&weights.of(a.worth)));
        Self { buses, weights, tiers }
    }

    /// The least loss with this total rating.
    pub fn tangent(&self, net: &Network, rating: f64, clock: &Clock) -> Result<Tangent, Fault> {
        clock.spend(2 * net.spans.len());
        if let Some(tangent) = self.by_merit(net, rating) {
            return Ok(tangent);
        }
        let mut zone = Zone::new(false);
        zone.members = self.buses.iter().map(|&bus| (bus, 0)).collect();
        let mut capacity: PerBus<f64> = net.per_bus(0.0);
        capacity[self.buses[0]] = rating;
        let priced = zone.price(net, &capacity, self.weights, clock)?;
        Ok(Tangent { loss: priced.loss, intercept: priced.bound + priced.slope[0] * rating, slope: priced.slope[0] })
    }

    /// Serves the dearest tiers first, which is optimal unless reactive power then falls outside its range.
    fn by_merit(&self, net: &Network, rating: f64) -> Option<Tangent> {
        let mut tangent = Tangent::default();
        for span in &net.spans {
            let (mut left, mut reactive, mut price) = (rating, 0.0, None);
            for tier in &self.tiers {
                let demand = span.load_factor * tier.p;
                let served = demand.min(left);
                left -= served;
                reactive += served / tier.p * tier.q;
                if served < demand {
                    price.get_or_insert(self.weights.of(tier.worth));
                    tangent.loss += tier.worth.times(span.hours * (demand - served));
                }
            }
            if !(0.0..=rating * net.offer.reactive_ratio).contains(&reactive) {
                return None;
            }
            tangent.slope += span.hours * price.unwrap_or(0.0);
        }
        tangent.intercept = self.weights.of(tangent.loss) + tangent.slope * rating;
        Some(tangent)
    }
}
