//! What is valid, but probably not what was meant.

use super::error::quoted;
use super::{Bus, Plan, Problem, Scenario};

impl Scenario {
    /// Batteries and solar that can give little or nothing, in the scenario or in a plan that is `given`.
    pub(crate) fn warnings(&self, given: &Plan) -> Vec<Problem> {
        const IGNORED: &str = "is ignored on a substation, whose load is never shed";
        const NO_ENERGY: &str = "is 0, so the battery gives only reactive power";
        type Rule = (&'static str, &'static str, fn(&Bus) -> bool);
        const RULES: [Rule; 4] = [
            ("battery_kwh", NO_ENERGY, |bus| !bus.substation && bus.battery_kw > 0.0 && bus.battery_kwh == 0.0),
            ("battery_kw", IGNORED, |bus| bus.substation && bus.battery_kw > 0.0),
            ("solar_kw", IGNORED, |bus| bus.substation && bus.solar_kw > 0.0),
            ("max_new_solar_kw", IGNORED, |bus| bus.substation && bus.max_new_solar_kw > 0.0),
        ];
        let of_buses = RULES.into_iter().filter_map(|(field, fault, applies)| {
            let mut found = self.feeder.buses.iter().enumerate().filter(|(_, bus)| applies(bus));
            let (row, bus) = found.next()?;
            let others = match found.count() {
                0 => String::new(),
                1 => "; the same goes for 1 more bus".into(),
                more => format!("; the same goes for {more} more buses"),
            };
            let message = format!("{fault}{others} (bus {})", quoted(&bus.id));
            Some(Problem { field: format!("feeder.buses[{row}].{field}"), message })
        });
        let no_sun = (!self.has_sun() && (self.has_solar() || !given.solar.is_empty())).then(|| Problem {
            field: "event.periods[].solar_factor".into(),
            message: "is 0 in every period, so solar gives nothing".into(),
        });
        // A share that is typed into a field of percentages comes out a hundred times too small.
        let offer = &self.batteries;
        let (max_count, round_trip, initial_charge) = (offer.max_count, offer.round_trip, offer.initial_charge);
        let has_batteries =
            max_count > 0 || !given.batteries.is_empty() || self.feeder.buses.iter().any(|bus| bus.battery_kw > 0.0);
        let shares = [
            ("round_trip", round_trip, round_trip < 0.3, "lose most of what they take in"),
            ("initial_charge", initial_charge, initial_charge > 0.0 && initial_charge <= 0.01, "start almost empty"),
        ];
        let slips =
            shares.into_iter().filter(|share| has_batteries && share.2).map(|(field, share, _, effect)| Problem {
                field: format!("batteries.{field}"),
                message: format!("is only {}%, so batteries {effect}", (1e6 * share).round() / 1e4),
            });
        let empty = given.batteries.iter().find(|unit| unit.kw > 0.0 && unit.kwh == 0.0).map(|unit| Problem {
            field: "batteries[].kwh".into(),
            message: format!("{NO_ENERGY} (bus {})", quoted(&unit.bus)),
        });
        no_sun.into_iter().chain(of_buses).chain(slips).chain(empty).collect()
    }

    /// Whether solar stands or may be bought anywhere that it counts.
    pub(crate) fn has_solar(&self) -> bool {
        self.feeder.buses.iter().any(|bus| !bus.substation && (bus.solar_kw > 0.0 || bus.max_new_solar_kw > 0.0))
    }
}

impl Plan {
    /// A warning for each price that this plan needs and `scenario` lacks.
    pub(crate) fn missing_prices(&self, scenario: &Scenario) -> Vec<Problem> {
        let (offer, batteries, solar) = (&scenario.batteries, !self.batteries.is_empty(), !self.solar.is_empty());
        let prices = [
            ("batteries.fixed_cost", offer.fixed_cost, batteries),
            ("batteries.cost_per_kw", offer.cost_per_kw, batteries),
            ("batteries.cost_per_kwh", offer.cost_per_kwh, batteries),
            ("solar.cost_per_kw", scenario.solar.cost_per_kw, solar),
        ];
        let missing = prices.into_iter().filter(|(_, price, bought)| *bought && price.is_none()).map(|(field, ..)| {
            Problem { field: field.into(), message: "is not set, so it counts as 0 in the cost of this plan".into() }
        });
        missing.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Battery, Solar, examples};

    fn fields(warnings: Vec<Problem>) -> Vec<String> {
        warnings.into_iter().map(|warning| warning.field).collect()
    }

    #[test]
    fn what_can_give_nothing_is_named() {
        let mut scenario = examples::find("ieee33").unwrap().scenario();
        let buses = &mut scenario.feeder.buses;
        (buses[0].solar_kw, buses[3].battery_kw, buses[4].battery_kw) = (10.0, 10.0, 10.0);
        assert_eq!(
            fields(scenario.warnings(&Plan::default())),
            ["feeder.buses[3].battery_kwh", "feeder.buses[0].solar_kw"]
        );
        assert!(scenario.warnings(&Plan::default())[0].message.ends_with("1 more bus (bus \"4\")"));
        scenario.feeder.buses[5].max_new_solar_kw = 10.0;
        assert_eq!(fields(scenario.warnings(&Plan::default()))[0], "event.periods[].solar_factor");
    }

    #[test]
    fn a_share_typed_as_a_percentage_is_named() {
        let mut scenario = examples::find("ieee33").unwrap().scenario();
        (scenario.batteries.round_trip, scenario.batteries.initial_charge) = (0.009, 0.01);
        assert_eq!(scenario.warnings(&Plan::default()), []);
        scenario.batteries.max_count = 1;
        assert_eq!(fields(scenario.warnings(&Plan::default())), ["batteries.round_trip", "batteries.initial_charge"]);
    }

    #[test]
    fn a_given_plan_needs_prices_and_sun() {
        let mut scenario = examples::find("ieee33").unwrap().scenario();
        let (batteries, solar) = (vec![Battery::new("8", 1.0, 1.0)], vec![Solar::new("8", 1.0)]);
        let plan = Plan { batteries, solar, ..Plan::default() };
        assert_eq!((plan.missing_prices(&scenario).len(), scenario.warnings(&plan).len()), (4, 1));
        crate::edit::offers::offer_batteries(&mut scenario, 1);
        scenario.event.periods[1].solar_factor = 0.5;
        assert_eq!(fields(plan.missing_prices(&scenario)), ["solar.cost_per_kw"]);
        assert_eq!([scenario.warnings(&plan), scenario.warnings(&Plan::default())], [[], []]);
        let empty = Plan { batteries: vec![Battery::new("8", 1.0, 0.0)], ..plan };
        assert_eq!(fields(scenario.warnings(&empty)), ["batteries[].kwh"]);
    }
}
