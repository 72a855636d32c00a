//! The record of what was assumed: every term of the scenario, named as in the editor.

use crate::draw::{Zoning, boost_range};
use crate::edit::builder::Recipe;
use crate::edit::{Field, fields, first_of};
use crate::report::format::{all_named, count, kw, kwh, list, number, time_of_day};
use crate::scenario::{Bus, Line, Plan, Scenario};

/// A list of buses or lines is cut after this many.
const MOST_LISTED: usize = 20;

pub(crate) enum Assumption {
    Term(&'static Field),
    /// A list of the scenario: its label, what an item is called, an item's fields, and how many items count.
    Steps {
        label: &'static str,
        item: &'static str,
        fields: &'static [Field],
        count: usize,
    },
    /// A label, and something that is read off the scenario.
    Fact(&'static str, String),
}

/// Groups under their titles. Batteries, solar and fuel appear only where they bear on the scenario or on `plan`.
pub(crate) fn assumptions(scenario: &Scenario, plan: &Plan) -> Vec<(&'static str, Vec<Assumption>)> {
    let terms = |fields: &'static [Field], steps: Option<Assumption>| -> Vec<Assumption> {
        fields.iter().map(Assumption::Term).chain(steps).collect()
    };
    let steps = |label, item, fields, count| Some(Assumption::Steps { label, item, fields, count });
    let facts = |facts: Vec<(&'static str, String)>| -> Vec<Assumption> {
        facts.into_iter().map(|(label, text)| Assumption::Fact(label, text)).collect()
    };
    let response = &scenario.demand_response;
    let blocks = if response.enabled { response.blocks.len() } else { 0 };
    let terms_if = |applies: bool, fields: &'static [Field]| terms(if applies { fields } else { &[] }, None);
    let any = |size: fn(&Bus) -> f64| scenario.feeder.buses.iter().any(|bus| size(bus) > 0.0);
    let buys_batteries = scenario.batteries.max_count > 0 || !plan.batteries.is_empty();
    let buys_solar = any(|bus| bus.max_new_solar_kw) || !plan.solar.is_empty();
    let (profile, period) = match buys_solar || any(|bus| bus.solar_kw) {
        true => ("Load and sun", &fields::PERIOD[..]),
        false => ("Load profile", &fields::PERIOD[..2]),
    };
    let mut generators = terms(&fields::GENERATORS, None);
    generators.extend(terms_if(scenario.generators.fuel_hours.is_some(), &fields::FUEL));
    let mut batteries = terms_if(buys_batteries, &fields::BATTERIES);
    batteries.extend(terms_if(buys_batteries || any(|bus| bus.battery_kw), &fields::CHARGING));
    let mut event = terms(&fields::EVENT, None);
    event.extend(facts(origin(scenario)));
    event.extend(steps(profile, "Period", period, scenario.event.periods.len()));
    let mut groups = vec![
        ("Event", event),
        ("Generators on offer", generators),
        ("Batteries", batteries),
        ("Solar on offer", terms_if(buys_solar, &fields::SOLAR)),
        ("Financing", terms(&fields::FINANCING, None)),
        ("Voltage", terms(&fields::VOLTAGE, None)),
        (
            "Unserved load",
            terms(&fields::SHEDDING, steps("Demand response", "Demand response step", &fields::BLOCK, blocks)),
        ),
        ("Feeder", facts(feeder(scenario))),
        ("Switches and voltage control", facts(equipment(scenario))),
    ];
    groups.retain(|(_, group)| !group.is_empty());
    groups
}

impl Assumption {
    /// Its label, and its value in words.
    pub(crate) fn reading(&self, scenario: &Scenario) -> (&'static str, String) {
        match self {
            Self::Term(field) => (field.label, field.reading(scenario, 0)),
            Self::Steps { label, fields, count, .. } => {
                let step = |row| match &fields.iter().map(|field| field.reading(scenario, row)).collect::<Vec<_>>()[..]
                {
                    [length, load, sun] => format!("{length} at {load} (sun {sun})"),
                    readings => readings.join(" at "),
                };
                (label, listed((0..*count).map(step).collect()))
            }
            Self::Fact(label, text) => (label, text.clone()),
        }
    }
}

/// What the event builder made the periods from, if it made them.
fn origin(scenario: &Scenario) -> Vec<(&'static str, String)> {
    let Some(built) = scenario.event.profile.as_ref().filter(|built| built.is_daily()) else { return Vec::new() };
    let start = time_of_day(built.start_hour);
    if scenario.event.clock_start().is_none() {
        return vec![("Starting hour", format!("{start} when built from daily shapes; the periods were edited since"))];
    }
    let [load, sun] = Recipe::of(scenario).origins();
    let mut rows = vec![("Starting hour", start), ("Daily load", load)];
    rows.extend(scenario.has_sun().then_some(("Daily sun", sun)));
    rows
}

fn feeder(scenario: &Scenario) -> Vec<(&'static str, String)> {
    let (buses, lines) = (&scenario.feeder.buses, &scenario.feeder.lines);
    let buses_where =
        |test: fn(&Bus) -> bool| listed(buses.iter().filter(|bus| test(bus)).map(|bus| bus.id.clone()).collect());
    let lines_where =
        |test: fn(&Line) -> bool| listed(lines.iter().filter(|line| test(line)).map(|line| line.id.clone()).collect());
    let total = |of: fn(&Bus) -> f64| kw(buses.iter().map(of).sum());
    let offers = |cost: fn(&Line) -> Option<f64>| {
        let costs: Vec<f64> = lines.iter().filter_map(cost).collect();
        let [least, most] = [f64::min, f64::max]
            .map(|pick| costs.iter().copied().reduce(pick).map(|cost| scenario.currency.amount(cost)));
        let range =
            least.zip(most).map(|(least, most)| if least == most { least } else { format!("{least} to {most}") });
        range.map_or("none".into(), |range| format!("{} at {range}", number(costs.len() as f64, 0)))
    };
    let spread = |of: fn(&Bus) -> f64, more: &str| {
        let ids: Vec<String> = buses.iter().filter(|bus| of(bus) > 0.0).map(|bus| bus.id.clone()).collect();
        match ids.len() {
            0 => "none".into(),
            1..=MOST_LISTED => format!("{}{more} at {}", total(of), all_named("bus", &ids)),
            many => format!("{}{more} at {}", total(of), count(many, "bus")),
        }
    };
    let stored = format!(" and {}", kwh(buses.iter().map(|bus| bus.battery_kwh).sum()));
    let closed = buses.iter().filter(|bus| !bus.candidate && !bus.substation);
    let safe = lines.iter().filter(|line| !line.attackable);
    let mut rows = vec![
        ("Size", format!("{} and {}", count(buses.len(), "bus"), count(lines.len(), "line"))),
        (
            "Peak load",
            format!("{}, of which {} critical", total(|bus| bus.p_kw), total(|bus| bus.p_kw * bus.critical_share)),
        ),
        ("Substations", buses_where(|bus| bus.substation)),
        ("Critical buses", buses_where(|bus| bus.critical_share >= 1.0)),
        ("Partly critical buses", buses_where(|bus| bus.critical_share > 0.0 && bus.critical_share < 1.0)),
        ("Existing batteries", spread(|bus| bus.battery_kw, &stored)),
        ("Existing solar", spread(|bus| bus.solar_kw, "")),
        ("Room for solar", spread(|bus| bus.max_new_solar_kw, "")),
        ("Closed to generators", listed_or_counted(closed.map(|bus| bus.id.clone()).collect(), "bus")),
        ("Ties", lines_where(|line| line.normally_open && line.build_cost.is_none())),
        ("Lines that cannot fail", listed_or_counted(safe.map(|line| line.id.clone()).collect(), "line")),
        ("Hardenable lines", offers(|line| line.hardening_cost)),
        ("Candidate ties", offers(|line| line.build_cost)),
    ];
    rows.retain(|(_, value)| value != "none");
    rows
}

fn equipment(scenario: &Scenario) -> Vec<(&'static str, String)> {
    let (feeder, zoning) = (&scenario.feeder, Zoning::new(scenario, &[]));
    let lines_with = |switch: bool| -> Vec<String> {
        feeder.lines.iter().filter(|line| line.switchable == switch).map(|line| line.id.clone()).collect()
    };
    let regulator = |line: &Line| format!("{} ({})", line.id, boost_range([line.boost_min_pu, line.boost_max_pu]));
    let capacitor = |bus: &Bus| format!("{} ({} kvar)", bus.id, number(bus.capacitor_kvar, 0));
    let zones = format!("{}, with at most {} in one", number(zoning.zones.len() as f64, 0), kw(zoning.largest_kw()));
    let mut rows = vec![
        match [true, false].map(lines_with) {
            [with, without] if with.len() < without.len() => ("Switches and fuses", listed_or_counted(with, "line")),
            [_, without] => ("Lines without a switch", listed_or_counted(without, "line")),
        },
        ("Regulators and taps", listed(feeder.lines.iter().filter(|line| line.boosts()).map(regulator).collect())),
        ("Capacitors", listed(feeder.buses.iter().filter(|bus| bus.capacitor_kvar > 0.0).map(capacitor).collect())),
    ];
    if zoning.isolates {
        rows.insert(0, ("Switch zones", zones));
    }
    rows.retain(|(_, value)| value != "none");
    rows
}

fn listed_or_counted(ids: Vec<String>, noun: &str) -> String {
    if ids.len() > MOST_LISTED { count(ids.len(), noun) } else { list(&ids) }
}

fn listed(items: Vec<String>) -> String {
    if items.len() > MOST_LISTED { first_of(&items, MOST_LISTED) } else { list(&items) }
}
