//! Merit order over a sequential event: an island's active power, with all its units pooled on one bus.
//!
//! Given a worth of fuel, each period's power goes to its *uses* in order: the tiers of load, and among them not
//! running the generators. The battery moves energy from the last uses of one period to the next ones of another, which
//! `reservoir` does at best. Fuel's worth is searched for as the price of critical energy is in `cap`, and a mix of two
//! dispatches that are best at that worth burns all of it.

use std::ops::Range;

use super::island_bound::Tangent;
use super::merit_order::MeritOrder;
use super::reservoir::{Reservoir, lesser};
use super::slopes::{Price, slopes};
use crate::grid::{Loss, Network, Resources, Span};
use crate::solve::Clock;
use crate::solve::tolerance::ROUNDING;
use crate::solve::tuning::CAP_ROUNDS;

/// A dispatch that keeps to every rating, to the fuel and to the battery's size.
#[derive(Clone, Debug, Default)]
pub(super) struct Pooled {
    pub loss: Loss,
    pub periods: Vec<Supply>,
    fuel: f64,
    fuel_worth: f64,
}

/// One period of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Supply {
    pub generation: f64,
    pub solar: f64,
    /// Net of charging.
    pub battery: f64,
    charge_worth: f64,
}

/// A use of power: a tier of load, or not running the generators.
#[derive(Clone, Copy)]
struct Use {
    worth: f64,
    /// For a tier, the nominal load ahead of it and its own.
    load: Option<[f64; 2]>,
    /// Its levels in the reservoir, for power that the battery gives and for power that it takes.
    places: [usize; 2],
}

/// One island to dispatch.
pub(super) struct Pool<'a> {
    pub net: &'a Network,
    pub clock: &'a Clock,
    pub merit: &'a MeritOrder,
    pub resources: Resources,
}

impl Supply {
    pub fn served(&self) -> f64 {
        self.generation + self.solar + self.battery
    }
}

impl Pool<'_> {
    fn most_served(&self, span: &Span) -> f64 {
        self.merit.most_served(self.net, span.load_factor, self.resources.rating())
    }

    /// Whether a dispatch keeps to the reactive rating too.
    pub fn is_within_reactive(&self, dispatch: &Pooled) -> bool {
        dispatch.periods.iter().zip(&self.net.spans).all(|(supply, span)| supply.served() <= self.most_served(span))
    }

    /// The best dispatch; or, `within_reactive`, the best that stops serving where the reactive rating is reached.
    pub fn dispatch(&self, within_reactive: bool) -> Pooled {
        let (net, mut reservoir) = (self.net, Reservoir::default());
        let most_served = |span: &Span| if within_reactive { self.most_served(span) } else { f64::INFINITY };
        let most_served: Vec<f64> = net.spans.iter().map(most_served).collect();
        let mut at_worth = |worth: f64| self.at_worth(worth, &most_served, &mut reservoir);
        let mut free = at_worth(0.0);
        let tank = net.storage.fuel_hours.map_or(f64::INFINITY, |hours| hours * self.resources.generator);
        if free.fuel <= tank {
            return free;
        }
        let weighted = |dispatch: &Pooled| self.merit.weights.of(dispatch.loss);
        let mut sparing = at_worth(2.0 * self.merit.top_price() / net.storage.round_trip + 1.0);
        let mut rounds = 0;
        loop {
            rounds += 1;
            let worth = ((weighted(&sparing) - weighted(&free)) / (free.fuel - sparing.fuel)).max(0.0);
            let (next, line) = (at_worth(worth), weighted(&free) + worth * free.fuel);
            if weighted(&next) + worth * next.fuel >= line * (1.0 - 16.0 * ROUNDING) || rounds == CAP_ROUNDS {
                return next.mix_of(&sparing, &free, ((tank - sparing.fuel) / (free.fuel - sparing.fuel)).max(0.0));
            }
            let replaced = if next.fuel <= tank { &mut sparing } else { &mut free };
            *replaced = next;
        }
    }

    /// The uses of power, the best first. A tier goes before fuel of the same worth.
    fn uses(&self, fuel_worth: f64) -> Vec<Use> {
        let mut uses: Vec<Use> = Vec::with_capacity(self.net.tiers.len() + 1);
        let mut ahead = 0.0;
        for (load, worth) in self.merit.loads() {
            uses.push(Use { worth: self.merit.weights.of(worth), load: Some([ahead, load]), places: [0; 2] });
            ahead += load;
        }
        let fuel = Use { worth: fuel_worth, load: None, places: [0; 2] };
        uses.insert(uses.partition_point(|tier| tier.worth >= fuel_worth), fuel);
        uses
    }

    /// The most power that a use takes in a period in which no more than `most_served` is served.
    fn size(&self, of: &Use, span: &Span, most_served: f64) -> f64 {
        of.load.map_or(self.resources.generator, |[ahead, load]| {
            lesser(span.load_factor * load, most_served - span.load_factor * ahead).max(0.0)
        })
    }

    /// The best dispatch if fuel had this worth and no limit.
    fn at_worth(&self, fuel_worth: f64, most_served: &[f64], reservoir: &mut Reservoir) -> Pooled {
        let (net, all, mut uses) = (self.net, self.resources, self.uses(fuel_worth));
        self.clock.spend(10 + net.spans.len() * if all.energy > 0.0 { 10 } else { 3 });
        let periods = vec![Supply::default(); net.spans.len()];
        let mut dispatch = Pooled { periods, fuel_worth, ..Pooled::default() };
        if all.energy > 0.0 {
            let stored = -net.storage.drawn(0.0, 1.0);
            let levels = |of: &Use| [of.worth, of.worth / stored];
            reservoir.reset(net.spans.len(), uses.iter().flat_map(levels).chain([0.0]));
            uses.iter_mut().for_each(|of| of.places = levels(of).map(|level| reservoir.place(level)));
            let spilt = reservoir.place(0.0);
            for (at, span) in net.spans.iter().enumerate() {
                let (own, mut start) = (all.generator + span.sun * all.solar, 0.0);
                let (takes, gives) = ((own - all.battery).max(0.0)..own, own..own + all.battery);
                for of in &uses {
                    let range = start..start + self.size(of, span, most_served[at]);
                    reservoir.bid(at, of.places[0], span.hours * overlap(&range, &gives));
                    reservoir.offer(at, of.places[1], span.hours * stored * overlap(&range, &takes));
                    start = range.end;
                }
                reservoir.offer(at, spilt, span.hours * stored * overlap(&(start..own), &takes));
            }
            reservoir.run(all.energy, net.storage.initial_charge * all.energy, |at, turn| {
                let per_hour = turn.gain / net.spans[at].hours;
                let battery = if per_hour > 0.0 { -per_hour / stored } else { -per_hour };
                dispatch.periods[at] = Supply { battery, charge_worth: turn.worth, ..Supply::default() };
            });
        }
        for ((supply, span), &most_served) in dispatch.periods.iter_mut().zip(&net.spans).zip(most_served) {
            let mut left = (all.generator + span.sun * all.solar + supply.battery).max(0.0);
            let mut tiers = self.merit.loads();
            for of in &uses {
                let taken = lesser(self.size(of, span, most_served), left);
                left -= taken;
                match of.load.and_then(|_| tiers.next()) {
                    Some((load, worth)) => dispatch.loss += worth.times(span.hours * (span.load_factor * load - taken)),
                    None => supply.generation = all.generator - taken,
                }
            }
            supply.solar = span.sun * all.solar - left;
            dispatch.fuel += span.hours * supply.generation;
        }
        dispatch
    }

    /// The Lagrangian at a dispatch's worths of fuel and charge, and the prices at which each period then clears. It
    /// bounds the loss whatever those are.
    pub fn tangent(&self, dispatch: &Pooled) -> Tangent {
        let (net, all, weights) = (self.net, self.resources, self.merit.weights);
        self.clock.spend(30 + 15 * net.spans.len());
        let tiers = || self.merit.loads().map(|(load, worth)| (load, weights.of(worth)));
        let stored = -net.storage.drawn(0.0, 1.0);
        let (mut prices, mut intercept) = (Vec::with_capacity(net.spans.len()), 0.0);
        // A battery that holds nothing must neither buy nor sell, and only its slopes' own worths can say so.
        let battery = if all.energy > 0.0 { all.battery } else { 0.0 };
        for (supply, span) in dispatch.periods.iter().zip(&net.spans) {
            let (sells, buys) = (supply.charge_worth, supply.charge_worth * stored);
            let is_short_under = |&price: &f64| {
                let load: f64 = tiers().filter(|&(_, worth)| worth >= price).map(|(load, _)| load).sum();
                let bid = span.load_factor * load + if buys >= price { battery } else { 0.0 };
                let generation = if dispatch.fuel_worth < price { all.generator } else { 0.0 };
                bid > span.sun * all.solar + generation + if sells < price { battery } else { 0.0 }
            };
            let candidates = tiers().map(|(_, worth)| worth).chain([dispatch.fuel_worth, sells, buys]);
            let price = candidates.filter(is_short_under).fold(0.0, f64::max);
            intercept +=
                span.hours * span.load_factor * tiers().map(|(load, worth)| load * worth.min(price)).sum::<f64>();
            prices.push(Price { given: span.hours * price, taken: span.hours * price, reactive: 0.0 });
        }
        let fuel = vec![dispatch.fuel_worth; prices.len()];
        let charge: Vec<f64> = match all.energy > 0.0 {
            true => dispatch.periods.iter().map(|supply| supply.charge_worth).collect(),
            false => prices.iter().zip(&net.spans).map(|(price, span)| price.given / span.hours).collect(),
        };
        let [fuel, charge] =
            [(all.generator, &fuel), (all.battery, &charge)].map(|(size, worths)| (size > 0.0).then_some(&worths[..]));
        let slope = slopes(net, self.clock, &prices, fuel, charge);
        Tangent { loss: dispatch.loss, bound: intercept - slope.dot(all), slope }
    }
}

impl Pooled {
    /// Takes the dispatch that is this share of the way from `one` to `other`, and keeps its own worths.
    fn mix_of(mut self, one: &Self, other: &Self, share: f64) -> Self {
        let mix = |one: f64, other: f64| one + share * (other - one);
        for (own, (one, other)) in self.periods.iter_mut().zip(one.periods.iter().zip(&other.periods)) {
            own.generation = mix(one.generation, other.generation);
            own.solar = mix(one.solar, other.solar);
            own.battery = mix(one.battery, other.battery);
        }
        Self { loss: one.loss.times(1.0 - share) + other.loss.times(share), fuel: mix(one.fuel, other.fuel), ..self }
    }
}

fn overlap(a: &Range<f64>, b: &Range<f64>) -> f64 {
    let length = lesser(a.end, b.end) + lesser(-a.start, -b.start);
    if length > 0.0 { length } else { 0.0 }
}
