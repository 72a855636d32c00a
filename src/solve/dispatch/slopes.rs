//! What one more unit of each resource saves, at given prices of power.
//!
//! Put a *worth* on stored energy in each period, as a multiplier on the limits of a tank or a battery. In the
//! Lagrangian each resource then runs flat out where that gains and is off elsewhere, so its term is linear in its
//! size. That holds at any worths. A store that is there takes them from the solution at hand, so that the bound and
//! the slopes are of one Lagrangian. For one that is not, they are chosen to make its slopes small.

use super::reservoir::Reservoir;
use crate::grid::{Network, Resources, sort_falling};
use crate::solve::Clock;

/// What a unit of power is worth at one bus for the whole of one span.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Price {
    /// Active power that is given, and that is taken. They differ only inside a plate.
    pub given: f64,
    pub taken: f64,
    pub reactive: f64,
}

/// The slopes at a bus with these prices, one for each span. `fuel` and `charge` are the worths of its stores.
pub(super) fn slopes(
    net: &Network,
    clock: &Clock,
    prices: &[Price],
    fuel: Option<&[f64]>,
    charge: Option<&[f64]>,
) -> Resources {
    clock.spend(20 + prices.len() * (6 + prices.len() / 2));
    let reactive: f64 = prices.iter().map(|price| net.offer.reactive_ratio * price.reactive.max(0.0)).sum();
    let solar = prices.iter().zip(&net.spans).map(|(price, span)| span.sun * price.given.max(0.0)).sum();
    let generator = match (net.storage.fuel_hours, fuel) {
        (None, _) => prices.iter().map(|price| price.given.max(0.0)).sum(),
        (Some(hours), Some(worths)) => generator(net, prices, hours, |at| worths[at]),
        (Some(hours), None) => {
            let worth = fuel_worth(net, prices, hours);
            generator(net, prices, hours, |_| worth)
        }
    };
    let [battery, energy] = match charge {
        Some(worths) => battery(net, prices, worths),
        None if net.offer.batteries.max_count > 0 => battery(net, prices, &charge_worths(net, prices)),
        None => battery(net, prices, &vec![0.0; prices.len()]),
    };
    Resources { generator: generator + reactive, battery: battery + reactive, energy, solar }
}

/// Fuel's worth never rises with time, and is never negative.
fn generator(net: &Network, prices: &[Price], fuel_hours: f64, worth: impl Fn(usize) -> f64) -> f64 {
    let gain = |at: usize| (prices[at].given - net.spans[at].hours * worth(at)).max(0.0);
    fuel_hours * worth(0) + (0..prices.len()).map(gain).sum::<f64>()
}

/// The slopes in its rating and its energy. It sells its first charge, and fills up whenever the worth is to rise.
fn battery(net: &Network, prices: &[Price], worths: &[f64]) -> [f64; 2] {
    let (mut rating, mut energy) = (0.0, net.storage.initial_charge * worths[0]);
    for (at, (price, span)) in prices.iter().zip(&net.spans).enumerate() {
        let worth = span.hours * worths[at];
        rating += (price.given - worth).max(0.0) + (-net.storage.drawn(0.0, worth) - price.taken).max(0.0);
        energy += (worths.get(at + 1).unwrap_or(&0.0) - worths[at]).max(0.0);
    }
    [rating, energy]
}

/// The price an hour at which a generator that runs in the dearest hours is out of fuel.
fn fuel_worth(net: &Network, prices: &[Price], mut fuel_hours: f64) -> f64 {
    let mut spans: Vec<(f64, f64)> =
        prices.iter().zip(&net.spans).map(|(price, span)| (price.given / span.hours, span.hours)).collect();
    sort_falling(&mut spans, |&(hourly, _)| hourly);
    let last = spans.into_iter().find(|&(_, hours)| {
        fuel_hours -= hours;
        fuel_hours < 0.0
    });
    last.map_or(0.0, |(hourly, _)| hourly.max(0.0))
}

/// The worths in a battery of middling hours that trades at these prices.
fn charge_worths(net: &Network, prices: &[Price]) -> Vec<f64> {
    let stored = -net.storage.drawn(0.0, 1.0);
    let levels =
        |at: usize| [prices[at].given, prices[at].taken / stored].map(|price| price.max(0.0) / net.spans[at].hours);
    let (mut reservoir, mut worths) = (Reservoir::default(), vec![0.0; prices.len()]);
    reservoir.reset(prices.len(), (0..prices.len()).flat_map(levels));
    for (at, span) in net.spans.iter().enumerate() {
        let [sells, buys] = levels(at).map(|level| reservoir.place(level));
        reservoir.bid(at, sells, span.hours);
        reservoir.offer(at, buys, span.hours * stored);
    }
    let size = net.offer.batteries.hours.iter().sum::<f64>() / 2.0;
    reservoir.run(size, net.storage.initial_charge * size, |at, turn| worths[at] = turn.worth);
    worths
}
