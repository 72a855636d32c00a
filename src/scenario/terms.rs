//! The scenario and its terms: voltage band, event, generator offer and prices.

use serde::{Deserialize, Serialize};

use super::file::whole;
use super::{BatteryOffer, Carried, Currency, Feeder, Profile, SolarOffer, is_zero};

/// One planning question, as stored in a scenario file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    #[serde(deserialize_with = "whole")]
    pub format: u32,
    pub name: String,
    #[serde(default, skip_serializing_if = "Currency::is_default")]
    pub(crate) currency: Currency,
    pub voltage: Voltage,
    pub event: Event,
    pub generators: Generators,
    #[serde(default, skip_serializing_if = "BatteryOffer::is_default")]
    pub batteries: BatteryOffer,
    #[serde(default, skip_serializing_if = "SolarOffer::is_default")]
    pub solar: SolarOffer,
    pub shedding: Shedding,
    pub demand_response: DemandResponse,
    /// Whether switches may be operated after the outages.
    pub reconfiguration: bool,
    /// A cap on the capital cost of everything bought, in dollars.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capital_budget: Option<f64>,
    /// A plan that travels with the file, for the page to show and verify. No solve reads it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) plan: Option<Box<Carried>>,
    pub feeder: Feeder,
}

/// The band that every bus but a substation must stay in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Voltage {
    pub min_pu: f64,
    pub max_pu: f64,
    pub substation_pu: f64,
}

/// The event to ride out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Event {
    #[serde(deserialize_with = "whole")]
    pub max_outages: usize,
    pub per_year: f64,
    pub periods: Vec<Period>,
    /// No attack may cost more critical energy than this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_critical_loss_kwh: Option<f64>,
    #[serde(default, skip_serializing_if = "Isolation::is_line")]
    pub isolation: Isolation,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) profile: Option<Profile>,
}

/// What a failed line takes out of service.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Isolation {
    /// Only itself.
    #[default]
    Line,
    /// If it has no switch, every line that touches its switch zone.
    Zone,
}

impl Isolation {
    fn is_line(&self) -> bool {
        *self == Self::Line
    }
}

/// A stretch of the event with constant load and sun. Periods run in the order listed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Period {
    pub hours: f64,
    pub load_factor: f64,
    /// The share of its rating that solar can give.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub solar_factor: f64,
}

/// The generators on offer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Generators {
    #[serde(deserialize_with = "whole")]
    pub max_count: usize,
    pub min_kw: f64,
    pub max_kw: f64,
    pub power_factor: f64,
    pub cost_per_kw: f64,
    pub fixed_cost: f64,
    /// Dollars per generator and event.
    pub maintenance_cost: f64,
    pub lifetime_years: f64,
    pub discount_rate: f64,
    /// Over the event the generators at a bus, new and existing, give at most this times their rating.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fuel_hours: Option<f64>,
}

/// The price of unserved energy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shedding {
    pub critical_per_kwh: f64,
    pub interruptible_per_kwh: f64,
}

/// Contracts to drop interruptible load, in steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DemandResponse {
    pub enabled: bool,
    pub blocks: Vec<Block>,
}

/// One demand-response step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Block {
    /// The share of a bus's interruptible load that this step can drop.
    pub share: f64,
    pub price_per_kwh: f64,
}

impl Period {
    /// A period with no sun.
    pub(crate) fn new(hours: f64, load_factor: f64) -> Self {
        Self { hours, load_factor, solar_factor: 0.0 }
    }
}

impl Generators {
    /// The capital recovery factor: the share of a capital cost that is paid each year.
    pub(crate) fn recovery_factor(&self) -> f64 {
        if self.discount_rate == 0.0 {
            return 1.0 / self.lifetime_years;
        }
        // 1 − (1 + i)^−n, in a form that stays accurate for tiny i.
        self.discount_rate / -(-self.lifetime_years * self.discount_rate.ln_1p()).exp_m1()
    }

    /// A generator's reactive rating per unit of active rating.
    pub(crate) fn kvar_per_kw(&self) -> f64 {
        (1.0 - self.power_factor.powi(2)).sqrt() / self.power_factor
    }
}

impl Scenario {
    /// The format that this release reads and writes.
    pub(crate) const FORMAT: u32 = 1;

    /// A feeder under the default terms: the paper's prices and one outage in a 12-hour event.
    pub(crate) fn with_default_terms(name: String, feeder: Feeder) -> Self {
        let period = |load_factor: f64| Period::new(4.0, load_factor);
        let block = |price_per_kwh: f64| Block { share: 0.25, price_per_kwh };
        Self {
            format: Self::FORMAT,
            name,
            currency: Currency::default(),
            voltage: Voltage { min_pu: 0.9, max_pu: 1.1, substation_pu: 0.99 },
            event: Event {
                max_outages: 1,
                per_year: 1.0,
                periods: [1.0, 0.85, 0.7].map(period).into(),
                max_critical_loss_kwh: None,
                isolation: Isolation::Line,
                profile: None,
            },
            generators: Generators {
                max_count: 5,
                min_kw: 100.0,
                max_kw: 700.0,
                power_factor: 0.8,
                cost_per_kw: 120.0,
                fixed_cost: 31_800.0,
                maintenance_cost: 400.0,
                lifetime_years: 10.0,
                discount_rate: 0.08,
                fuel_hours: None,
            },
            batteries: BatteryOffer::default(),
            solar: SolarOffer::default(),
            shedding: Shedding { critical_per_kwh: 7.5, interruptible_per_kwh: 1.5 },
            demand_response: DemandResponse { enabled: true, blocks: [0.5, 1.0, 1.5, 3.0].map(block).into() },
            reconfiguration: true,
            capital_budget: None,
            plan: None,
            feeder,
        }
    }
}
