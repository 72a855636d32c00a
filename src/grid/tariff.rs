//! The price of dropping load, as a ladder of tiers.

use super::sort_rising;
use crate::scenario::Scenario;

/// A slice of every bus's load that is dropped at one price.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tier {
    /// Whether this is the critical part of the load. Otherwise it is a slice of the interruptible part.
    pub critical: bool,
    /// Its share of that part.
    pub share: f64,
    /// How much of `share` is dropped by demand response; the rest is shed.
    pub response_share: f64,
    /// Money per unit of energy.
    pub price: f64,
}

/// The tiers of a scenario, with prices in dollars per kWh: interruptible ones by rising price, then the critical one.
///
/// Demand response and shedding together drop at most the interruptible load, so a block dearer than shedding is
/// never used, and the cheapest blocks fill that room first.
pub(super) fn tiers(scenario: &Scenario) -> Vec<Tier> {
    let shedding = scenario.shedding.interruptible_per_kwh;
    let mut offers: Vec<(f64, f64, bool)> = (scenario.demand_response.blocks.iter())
        .filter(|block| scenario.demand_response.enabled && block.price_per_kwh <= shedding)
        .map(|block| (block.price_per_kwh, block.share, true))
        .collect();
    sort_rising(&mut offers, |offer| offer.0);
    offers.push((shedding, 1.0, false));

    let mut tiers: Vec<Tier> = Vec::new();
    let mut room: f64 = 1.0;
    for (price, share, response) in offers {
        let share = share.min(room);
        if share < 1e-12 {
            continue;
        }
        room -= share;
        let response_share = if response { share } else { 0.0 };
        match tiers.last_mut() {
            Some(last) if last.price == price => {
                last.share += share;
                last.response_share += response_share;
            }
            _ => tiers.push(Tier { critical: false, share, response_share, price }),
        }
    }
    tiers.push(Tier { critical: true, share: 1.0, response_share: 0.0, price: scenario.shedding.critical_per_kwh });
    tiers
}

impl Tier {
    /// This tier's share of the whole load at a bus.
    pub fn share_of(&self, critical_share: f64) -> f64 {
        self.share * if self.critical { critical_share } else { 1.0 - critical_share }
    }
}
