//! An island's load in merit order. With voltage, line limits and reactive power ignored, a period is a knapsack, whose
//! price is that of the first tier left short.

use crate::grid::{BusIx, Loss, Network, Power, Span, Weights, add_power, sort_falling, sort_rising};

/// Active and reactive nominal load: of the interruptible class, then of the critical class.
pub(super) type ByClass = [Power; 2];

/// An island's load by tier, the dearest first under one objective.
#[derive(Clone, Debug)]
pub(super) struct MeritOrder {
    pub weights: Weights,
    tiers: Vec<TierLoad>,
    /// The rating of the capacitors that may be counted on.
    capacitors: f64,
    /// If it is known, each class bus by bus with the best power factor first, as running totals of its load.
    by_power_factor: [Vec<Power>; 2],
}

#[derive(Clone, Copy, Debug)]
struct TierLoad {
    class: usize,
    share: f64,
    p: f64,
    q: f64,
    /// The loss per unit of energy.
    worth: Loss,
}

/// One period's dispatch in merit order.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Service {
    /// The share of each class that is served, at every bus alike.
    pub served: [f64; 2],
    pub loss: Loss,
    /// The price of the first tier that is not served in full.
    pub price: f64,
    /// Whether reactive power held it back. If not, no dispatch is better.
    pub hampered: bool,
}

/// A bus's load by class.
pub(super) fn load_by_class(net: &Network, bus: BusIx) -> ByClass {
    let node = &net.buses[bus];
    [1.0 - node.critical_share, node.critical_share].map(|share| [share * node.p, share * node.q])
}

pub(super) fn add_by_class(sum: &mut ByClass, load: &ByClass) {
    sum.as_flattened_mut().iter_mut().zip(load.as_flattened()).for_each(|(sum, load)| *sum += load);
}

impl MeritOrder {
    pub fn new(net: &Network, load: &ByClass, capacitors: f64, weights: Weights) -> Self {
        let mut tiers: Vec<TierLoad> = (net.tiers.iter().rev())
            .map(|tier| {
                let class = usize::from(tier.critical);
                let [p, q] = load[class].map(|sum| sum * tier.share);
                TierLoad { class, share: tier.share, p, q, worth: tier.loss(1.0) }
            })
            .filter(|tier| tier.p > 0.0)
            .collect();
        sort_falling(&mut tiers, |tier| weights.of(tier.worth));
        Self { weights, tiers, capacitors, by_power_factor: Default::default() }
    }

    /// Lets [`Self::most_served`] choose among these buses within a tier, unless one of them gives reactive power.
    pub fn spare_reactive(&mut self, net: &Network, buses: &[BusIx]) {
        let mut loaded: Vec<BusIx> = buses.iter().copied().filter(|&bus| net.buses[bus].p > 0.0).collect();
        if buses.iter().any(|&bus| net.buses[bus].q < 0.0) {
            return;
        }
        sort_rising(&mut loaded, |&bus| net.buses[bus].q / net.buses[bus].p);
        self.by_power_factor = [0, 1].map(|class| {
            let mut sum = [0.0; 2];
            let add = |&bus: &BusIx| {
                add_power(&mut sum, 1.0, load_by_class(net, bus)[class]);
                sum
            };
            loaded.iter().map(add).collect()
        });
    }

    /// Each tier's nominal load and its loss per unit of energy.
    pub fn loads(&self) -> impl Iterator<Item = (f64, Loss)> + '_ {
        self.tiers.iter().map(|tier| (tier.p, tier.worth))
    }

    /// The weighted loss per unit of energy of the dearest tier.
    pub fn top_price(&self) -> f64 {
        self.tiers.first().map_or(0.0, |tier| self.weights.of(tier.worth))
    }

    /// The active power up to which the tiers can be served in turn within the reactive rating; infinite if all can.
    pub fn most_served(&self, net: &Network, load_factor: f64, rating: f64) -> f64 {
        let most_reactive = net.generator_limits(rating)[1] + self.capacitors;
        let (mut active, mut reactive) = (0.0, 0.0);
        for tier in &self.tiers {
            let (p, q) = (load_factor * tier.p, load_factor * tier.q);
            if !(0.0..=most_reactive).contains(&(reactive + q)) {
                let room = if q > 0.0 { most_reactive - reactive } else { -reactive };
                let (totals, scale) = (&self.by_power_factor[tier.class], load_factor * tier.share);
                let whole = totals.partition_point(|&[_, q]| scale * q <= room);
                let Some(&[next_p, next_q]) = totals.get(whole) else { return active + p * room / q };
                let [p, q] = whole.checked_sub(1).map_or([0.0; 2], |last| totals[last]);
                return active + scale * p + (room - scale * q) * (next_p - p) / (next_q - q);
            }
            (active, reactive) = (active + p, reactive + q);
        }
        f64::INFINITY
    }

    /// The share of each class that is served when the tiers take this much in turn.
    pub fn shares(&self, load_factor: f64, mut served: f64) -> [f64; 2] {
        let mut shares = [0.0; 2];
        for tier in self.tiers.iter().filter(|_| load_factor > 0.0) {
            let share = (served / (load_factor * tier.p)).clamp(0.0, 1.0);
            shares[tier.class] += share * tier.share;
            served -= share * load_factor * tier.p;
        }
        shares
    }

    /// Serves each tier in turn as far as the active and reactive ratings allow.
    pub fn serve(&self, net: &Network, span: Span, rating: f64) -> Service {
        let mut service = Service::default();
        let most_reactive = net.generator_limits(rating)[1] + self.capacitors;
        let (mut left, mut reactive) = (rating, 0.0);
        for tier in &self.tiers {
            let (p, q) = (span.load_factor * tier.p, span.load_factor * tier.q);
            let mut share = (left / p).clamp(0.0, 1.0);
            if !(0.0..=most_reactive).contains(&(reactive + share * q)) && q != 0.0 {
                share = ((if q > 0.0 { most_reactive - reactive } else { -reactive }) / q).clamp(0.0, share);
                service.hampered = true;
            }
            (left, reactive) = (left - share * p, reactive + share * q);
            service.served[tier.class] += share * tier.share;
            if share < 1.0 {
                service.price = service.price.max(self.weights.of(tier.worth));
                service.loss += tier.worth.times(span.hours * (1.0 - share) * p);
            }
        }
        service
    }
}
