//! The built-in scenarios. The 33-bus and 69-bus networks are Baran and Wu's (1989); their load classes are assumed.

use super::{Line, Period, Profile, Scenario, prices};

/// A built-in scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Example {
    /// Its name on the command line.
    pub slug: &'static str,
    pub title: &'static str,
    pub about: &'static str,
    build: fn() -> Scenario,
}

pub(crate) static ALL: [Example; 6] = [
    Example {
        slug: "ieee33",
        title: "IEEE 33-bus",
        about: "The paper's case 3: four outages, with reconfiguration and demand response.",
        build: ieee33,
    },
    Example {
        slug: "ieee69",
        title: "IEEE 69-bus",
        about: "A longer feeder with no ties, at three outages.",
        build: || read(include_str!("examples/ieee69.json")),
    },
    Example {
        slug: "village",
        title: "Village (teaching)",
        about: "An invented feeder of nine buses, small enough to reason about by eye.",
        build: village,
    },
    Example {
        slug: "ieee33-hardening",
        title: "IEEE 33-bus with hardening and ties",
        about: "Three outages, every line hardenable and five candidate ties. Their costs are assumed.",
        build: ieee33_hardening,
    },
    Example {
        slug: "valley",
        title: "Valley with switch zones",
        about: "An invented feeder with switch zones, a regulator and a capacitor, at two outages.",
        build: || read(include_str!("examples/valley.json")),
    },
    Example {
        slug: "village-storage",
        title: "Village with batteries and solar",
        about: "Two days on limited fuel, at REopt's prices. The event, the sun, the fuel and the sizes are assumed.",
        build: village_storage,
    },
];

pub(crate) fn find(slug: &str) -> Option<&'static Example> {
    ALL.iter().find(|example| example.slug == slug)
}

impl Example {
    pub fn scenario(&self) -> Scenario {
        (self.build)()
    }
}

fn read(json: &str) -> Scenario {
    Scenario::parse(json).expect("a test reads every example")
}

fn ieee33() -> Scenario {
    read(include_str!("examples/ieee33.json"))
}

fn village() -> Scenario {
    read(include_str!("examples/village.json"))
}

/// Its prices are the published ones. Everything else is assumed.
fn village_storage() -> Scenario {
    let mut scenario = village();
    scenario.name = "Village, two days with assumed sun and fuel".into();
    // The load and the sun of each three hours from midnight.
    let day = [(0.5, 0.0), (0.5, 0.0), (0.8, 0.3), (0.9, 0.7), (0.9, 0.7), (1.0, 0.3), (0.8, 0.0), (0.6, 0.0)];
    let periods = day.map(|(load_factor, solar_factor)| Period { hours: 3.0, load_factor, solar_factor }).into();
    scenario.event.cut_from(Profile { start_hour: 18.0, step_hours: Some(3.0), periods }, 48.0);
    scenario.shedding.critical_per_kwh = prices::CRITICAL_PER_KWH;
    scenario.shedding.interruptible_per_kwh = prices::OTHER_PER_KWH;
    (scenario.event.per_year, scenario.demand_response.enabled) = (4.0, false);

    let generators = &mut scenario.generators;
    (generators.max_count, generators.max_kw, generators.fuel_hours) = (2, 150.0, Some(12.0));
    (generators.fixed_cost, generators.cost_per_kw, generators.lifetime_years) = (0.0, prices::DIESEL_PER_KW, 20.0);
    let batteries = &mut scenario.batteries;
    batteries.max_count = 1;
    [batteries.min_kw, batteries.max_kw, batteries.min_hours, batteries.max_hours] = [50.0, 400.0, 1.0, 8.0].map(Some);
    [batteries.fixed_cost, batteries.cost_per_kw, batteries.cost_per_kwh] =
        [prices::BATTERY_FIXED, prices::BATTERY_PER_KW, prices::BATTERY_PER_KWH].map(Some);
    scenario.solar.cost_per_kw = Some(prices::SOLAR_PER_KW);
    for bus in &mut scenario.feeder.buses {
        match bus.id.as_str() {
            "Hospital" => bus.max_new_solar_kw = 400.0,
            "Care home" => bus.max_new_solar_kw = 150.0,
            "School" => bus.solar_kw = 40.0,
            _ => {}
        }
    }
    scenario.feeder.lines.iter_mut().filter(|line| line.id == "Homes-Farm").for_each(|line| line.attackable = false);
    scenario
}

/// The costs are assumed. Impedance stands in for length, which the feeder's data lacks.
fn ieee33_hardening() -> Scenario {
    let dollars = |line: &Line, fixed: f64, per_ohm: f64| {
        Some(((fixed + per_ohm * line.r_ohm.hypot(line.x_ohm)) / 1000.0).round() * 1000.0)
    };
    let mut scenario = ieee33();
    scenario.name = "IEEE 33-bus, hardening and ties at assumed costs".into();
    scenario.event.max_outages = 3;
    for (from, to, ohm) in [("5", "20", 1.0), ("4", "24", 1.0), ("11", "28", 1.5), ("14", "31", 1.0), ("22", "16", 2.0)]
    {
        let tie = Line { r_ohm: ohm, x_ohm: ohm, normally_open: true, ..Line::new(format!("{from}-{to}"), from, to) };
        scenario.feeder.lines.push(Line { build_cost: dollars(&tie, 10_000.0, 10_000.0), ..tie });
    }
    for line in &mut scenario.feeder.lines {
        line.hardening_cost = dollars(line, 30_000.0, 60_000.0);
    }
    scenario
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_is_valid_and_survives_its_file() {
        for example in &ALL {
            let scenario = example.scenario();
            assert_eq!(Scenario::from_json(scenario.to_json().as_bytes()), Ok(scenario), "{}", example.slug);
        }
    }

    #[test]
    fn the_valley_needs_its_regulator_and_buys_something() {
        let (mut valley, options) = (find("valley").unwrap().scenario(), crate::Options::default());
        let intact_cost =
            |valley: &Scenario| crate::restore(valley, &Default::default(), &[], &options).unwrap().event_cost;
        assert!(intact_cost(&valley) < 1e-6);
        let report = crate::plan(&valley, &options, &mut |_| {}).unwrap();
        assert!(report.status == crate::Status::Optimal && !report.plan.generators.is_empty());
        valley.reconfiguration = false;
        assert!(intact_cost(&valley) < 1e-6);
        valley.feeder.lines.iter_mut().for_each(|line| (line.boost_min_pu, line.boost_max_pu) = (0.0, 0.0));
        assert!(intact_cost(&valley) > 1000.0);
    }

    #[test]
    fn the_optimum_of_the_storage_example_mixes_generators_batteries_and_solar() {
        let mut village = find("village-storage").unwrap().scenario();
        let solve = |village: &Scenario| crate::plan(village, &crate::Options::default(), &mut |_| {}).unwrap();
        let mixed = solve(&village);
        assert_eq!(mixed.status, crate::Status::Optimal);
        assert!(![mixed.plan.generators.len(), mixed.plan.batteries.len(), mixed.plan.solar.len()].contains(&0));
        village.batteries.max_count = 0;
        assert!(solve(&village).lower_bound > 1.01 * mixed.total_cost.unwrap());
    }

    #[test]
    fn the_first_example_is_the_reference_case() {
        let reference = include_bytes!("../../tests/data/reference/ieee33-case3-k4/scenario.json");
        let renamed = Scenario { name: "IEEE 33-bus".into(), ..Scenario::from_json(reference).unwrap() };
        assert_eq!(renamed, ALL[0].scenario());
        assert_eq!(ALL[0].scenario().to_json(), include_str!("examples/ieee33.json"));
    }
}
