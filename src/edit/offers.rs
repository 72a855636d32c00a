//! Published prices, and putting batteries or solar on offer in one step.

use crate::scenario::Scenario;
use crate::scenario::prices::{BATTERY_FIXED, BATTERY_PER_KW, BATTERY_PER_KWH, DIESEL_PER_KW, SOLAR_PER_KW};

/// The assumed range of a battery's kWh ÷ kW.
const BATTERY_HOURS: [f64; 2] = [1.0, 8.0];

/// A price in US dollars from [`crate::scenario::prices::SOURCE`].
pub(crate) struct Price {
    pub of: &'static str,
    /// Each field that it sets, by path.
    pub figures: &'static [(&'static str, f64)],
    /// What it leaves out.
    pub caveat: &'static str,
}

pub(crate) static DIESEL: Price = Price {
    of: "Backup diesel",
    figures: &[("generators.cost_per_kw", DIESEL_PER_KW)],
    caveat: "Your fixed cost stays on top of it.",
};

pub(crate) static BATTERY: Price = Price {
    of: "A battery",
    figures: &[
        ("batteries.cost_per_kw", BATTERY_PER_KW),
        ("batteries.cost_per_kwh", BATTERY_PER_KWH),
        ("batteries.fixed_cost", BATTERY_FIXED),
    ],
    caveat: "Nothing is taken off for incentives or everyday use.",
};

pub(crate) static ROOFTOP_SOLAR: Price = Price {
    of: "Rooftop solar",
    figures: &[("solar.cost_per_kw", SOLAR_PER_KW)],
    caveat: "Nothing is taken off for what its everyday energy is worth.",
};

/// Allows `count` new batteries. If none were allowed, blanks take the generators' sizes and the published prices.
pub(crate) fn offer_batteries(scenario: &mut Scenario, count: usize) {
    let (offer, generators) = (&mut scenario.batteries, &scenario.generators);
    if std::mem::replace(&mut offer.max_count, count) > 0 || count == 0 {
        return;
    }
    for (least, most, [low, high]) in [
        (&mut offer.min_kw, &mut offer.max_kw, [generators.min_kw, generators.max_kw]),
        (&mut offer.min_hours, &mut offer.max_hours, BATTERY_HOURS),
    ] {
        let low = *least.get_or_insert(most.map_or(low, |most| most.min(low)));
        most.get_or_insert(high.max(low));
    }
    offer.fixed_cost.get_or_insert(BATTERY_FIXED);
    offer.cost_per_kw.get_or_insert(BATTERY_PER_KW);
    offer.cost_per_kwh.get_or_insert(BATTERY_PER_KWH);
}

/// Gives each load room for solar of its own peak, at the published price unless there is one.
pub(crate) fn offer_solar(scenario: &mut Scenario) {
    for bus in scenario.feeder.buses.iter_mut().filter(|bus| !bus.substation) {
        bus.max_new_solar_kw = bus.p_kw.max(0.0);
    }
    scenario.solar.cost_per_kw.get_or_insert(SOLAR_PER_KW);
}
