//! The terms on which things are bought.

use super::Resources;
use crate::scenario::Scenario;

#[derive(Clone, Debug)]
pub(crate) struct Offer {
    /// These three are the generators'.
    pub max_count: usize,
    pub min_size: f64,
    pub max_size: f64,
    /// The reactive rating of a generator or a battery per unit of active rating.
    pub reactive_ratio: f64,
    /// Capital per generator.
    pub fixed_cost: f64,
    /// Capital per unit of each resource.
    pub unit_costs: Resources,
    pub batteries: Batteries,
    /// The share of capital that is paid each year.
    pub recovery_factor: f64,
    /// Per generator and year.
    pub upkeep: f64,
    pub budget: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Batteries {
    pub max_count: usize,
    /// The least and the most of a rating, and of energy over rating.
    pub sizes: [f64; 2],
    pub hours: [f64; 2],
    pub fixed_cost: f64,
}

impl Offer {
    /// There are `sites` candidate buses.
    pub(super) fn new(scenario: &Scenario, sites: usize, base_kw: f64, base_dollars: f64) -> Self {
        let (generators, batteries) = (&scenario.generators, &scenario.batteries);
        let per_unit = |price: Option<f64>| price.unwrap_or(0.0) * base_kw / base_dollars;
        Self {
            max_count: generators.max_count.min(sites),
            min_size: generators.min_kw / base_kw,
            max_size: generators.max_kw / base_kw,
            reactive_ratio: generators.kvar_per_kw(),
            fixed_cost: generators.fixed_cost / base_dollars,
            unit_costs: Resources {
                generator: per_unit(Some(generators.cost_per_kw)),
                battery: per_unit(batteries.cost_per_kw),
                energy: per_unit(batteries.cost_per_kwh),
                solar: per_unit(scenario.solar.cost_per_kw),
            },
            batteries: Batteries {
                max_count: batteries.max_count.min(sites),
                sizes: [batteries.min_kw, batteries.max_kw].map(|kw| kw.unwrap_or(0.0) / base_kw),
                hours: [batteries.min_hours, batteries.max_hours].map(|hours| hours.unwrap_or(0.0)),
                fixed_cost: batteries.fixed_cost.unwrap_or(0.0) / base_dollars,
            },
            recovery_factor: generators.recovery_factor(),
            upkeep: scenario.event.per_year * generators.maintenance_cost / base_dollars,
            budget: scenario.capital_budget.map(|dollars| dollars / base_dollars),
        }
    }

    /// The largest generator, or if none is on offer the largest battery.
    pub fn largest_unit(&self) -> Resources {
        let Batteries { sizes: [_, size], hours: [_, hours], .. } = self.batteries;
        if self.max_count > 0 { Resources::generator(self.max_size) } else { Resources::battery(size, hours * size) }
    }

    /// The most generators and batteries that a plan can buy, together.
    pub fn most(&self) -> Resources {
        let Batteries { max_count, sizes: [_, size], hours: [_, hours], .. } = self.batteries;
        Resources::generator(self.max_size).times(self.max_count as f64)
            + Resources::battery(size, hours * size).times(max_count as f64)
    }
}
