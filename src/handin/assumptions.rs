//! The record of what was assumed: every term of the scenario, named as in the editor.

use crate::draw::{Zoning, boost_range};
use crate::edit::{Field, fields, first_of};
use crate::report::format::{count, kw, list, number};
use crate::scenario::{Bus, Line, Scenario};

/// A list of buses or lines is cut after this many.
const MOST_LISTED: usize = 20;

pub(crate) enum Assumption {
    Term(&'static Field),
    /// A list of the scenario: its label, what an item is called, an item's two fields, and how many items count.
    Steps {
        label: &'static str,
        item: &'static str,
        fields: &'static [Field],
        count: usize,
    },
    /// A label, and something that is read off the feeder.
    Fact(&'static str, String),
}

/// Groups under their titles.
pub(crate) fn assumptions(scenario: &Scenario) -> Vec<(&'static str, Vec<Assumption>)> {
    let terms = |fields: &'static [Field], steps: Option<Assumption>| -> Vec<Assumption> {
        fields.iter().map(Assumption::Term).chain(steps).collect()
    };
    let steps = |label, item, fields, count| Some(Assumption::Steps { label, item, fields, count });
    let facts = |facts: Vec<(&'static str, String)>| -> Vec<Assumption> {
        facts.into_iter().map(|(label, text)| Assumption::Fact(label, text)).collect()
    };
    let response = &scenario.demand_response;
    let blocks = if response.enabled { response.blocks.len() } else { 0 };
    let mut groups = vec![
        (
            "Event",
            terms(&fields::EVENT, steps("Load profile", "Period", &fields::PERIOD[..2], scenario.event.periods.len())),
        ),
        ("Generators on offer", terms(&fields::GENERATORS, None)),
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
                let step =
                    |row| fields.iter().map(|field| field.reading(scenario, row)).collect::<Vec<_>>().join(" at ");
                (label, listed((0..*count).map(step).collect()))
            }
            Self::Fact(label, text) => (label, text.clone()),
        }
    }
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
