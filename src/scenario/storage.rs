//! The batteries and the solar on offer.

use serde::{Deserialize, Serialize};

use super::file::whole;
use super::{Bus, Scenario};

/// The batteries on offer, and how every battery behaves. The optional fields are needed once `max_count` is above 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BatteryOffer {
    #[serde(deserialize_with = "whole")]
    pub max_count: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_kw: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_kw: Option<f64>,
    /// The range of a new battery's kWh ÷ kW.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_hours: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_hours: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_per_kw: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_per_kwh: Option<f64>,
    /// The share of the energy taken in that can be given back.
    pub round_trip: f64,
    /// The share of its kWh that a battery holds when the event begins.
    pub initial_charge: f64,
}

/// The solar on offer. Each bus says how much room it has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SolarOffer {
    /// Capital cost, net of what its everyday energy is worth. Needed if any bus has room.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_per_kw: Option<f64>,
}

impl Default for BatteryOffer {
    fn default() -> Self {
        let [min_kw, max_kw, min_hours, max_hours, fixed_cost, cost_per_kw, cost_per_kwh] = [None; 7];
        let (max_count, round_trip, initial_charge) = (0, 0.9, 1.0);
        Self {
            max_count,
            min_kw,
            max_kw,
            min_hours,
            max_hours,
            fixed_cost,
            cost_per_kw,
            cost_per_kwh,
            round_trip,
            initial_charge,
        }
    }
}

impl BatteryOffer {
    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The capital cost of a battery; `None` if a price is missing.
    pub(crate) fn capital_cost(&self, kw: f64, kwh: f64) -> Option<f64> {
        Some(self.fixed_cost? + self.cost_per_kw? * kw + self.cost_per_kwh? * kwh)
    }
}

impl SolarOffer {
    pub(super) fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

impl Scenario {
    /// Whether it states any battery, any solar or a limit on fuel.
    pub(crate) fn has_storage(&self) -> bool {
        self.storage_field(self.generators.fuel_hours, true).is_some()
    }

    /// The first field by which the order of the periods, or their sun, can matter.
    pub(crate) fn sequential_field(&self) -> Option<&'static str> {
        self.storage_field(self.scarce_fuel(), self.has_sun())
    }

    fn storage_field(&self, fuel_hours: Option<f64>, sunny: bool) -> Option<&'static str> {
        let any = |amount: fn(&Bus) -> f64| self.feeder.buses.iter().any(|bus| !bus.substation && amount(bus) > 0.0);
        [
            (fuel_hours.is_some(), "generators.fuel_hours"),
            (self.batteries.max_count > 0, "batteries.max_count"),
            (any(|bus| bus.battery_kw), "battery_kw"),
            (sunny && any(|bus| bus.solar_kw), "solar_kw"),
            (sunny && any(|bus| bus.max_new_solar_kw), "max_new_solar_kw"),
        ]
        .into_iter()
        .find_map(|(applies, field)| applies.then_some(field))
    }

    pub(crate) fn has_sun(&self) -> bool {
        self.event.periods.iter().any(|period| period.solar_factor > 0.0)
    }

    /// The hours of fuel, if they are fewer than the event's.
    pub(crate) fn scarce_fuel(&self) -> Option<f64> {
        let hours: f64 = self.event.periods.iter().map(|period| period.hours).sum();
        self.generators.fuel_hours.filter(|&fuel| fuel < hours)
    }
}
