//! The report's record of what was assumed: every term of the scenario, named as in the editor.

use leptos::prelude::*;

use crate::edit::{Field, fields};
use crate::report::format::{count, dollars, kw, list, number};
use crate::scenario::{Bus, Line, Scenario};

/// A list of buses or lines is cut after this many.
const MOST_LISTED: usize = 60;

pub(super) fn assumptions(scenario: &Scenario) -> AnyView {
    let stated = |fields: &[Field]| -> Vec<(&'static str, String)> {
        fields.iter().map(|field| (field.label, field.reading(scenario, 0))).collect()
    };
    let steps = |fields: &[Field; 2], count: usize| {
        listed((0..count).map(|row| fields.each_ref().map(|field| field.reading(scenario, row)).join(" at ")).collect())
    };
    let response = &scenario.demand_response;
    let periods = steps(&fields::PERIOD, scenario.event.periods.len());
    let blocks = steps(&fields::BLOCK, if response.enabled { response.blocks.len() } else { 0 });
    let groups = [
        ("Event", [stated(&fields::EVENT), vec![("Load profile", periods)]].concat()),
        ("Generators on offer", stated(&fields::GENERATORS)),
        ("Financing", stated(&fields::FINANCING)),
        ("Voltage", stated(&fields::VOLTAGE)),
        ("Unserved load", [stated(&fields::SHEDDING), vec![("Demand response", blocks)]].concat()),
        ("Feeder", feeder(scenario)),
    ];
    let row = |(label, value): (&'static str, String)| view! { <div><dt>{label}</dt><dd>{value}</dd></div> };
    let group = |(title, rows): (&'static str, Vec<_>)| {
        let rows = rows.into_iter().map(row).collect_view();
        view! { <section><h3>{title}</h3><dl>{rows}</dl></section> }
    };
    view! { <div class="terms">{groups.into_iter().map(group).collect_view()}</div> }.into_any()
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
        let [least, most] = [f64::min, f64::max].map(|pick| costs.iter().copied().reduce(pick).map(dollars));
        let range =
            least.zip(most).map(|(least, most)| if least == most { least } else { format!("{least} to {most}") });
        range.map_or("none".into(), |range| format!("{} at {range}", number(costs.len() as f64, 0)))
    };
    let mut rows = vec![
        ("Size", format!("{} and {}", count(buses.len(), "bus"), count(lines.len(), "line"))),
        (
            "Peak load",
            format!("{}, of which {} critical", total(|bus| bus.p_kw), total(|bus| bus.p_kw * bus.critical_share)),
        ),
        ("Substations", buses_where(|bus| bus.substation)),
        ("Critical buses", buses_where(|bus| bus.critical_share >= 1.0)),
        ("Partly critical buses", buses_where(|bus| bus.critical_share > 0.0 && bus.critical_share < 1.0)),
        ("Closed to generators", buses_where(|bus| !bus.candidate && !bus.substation)),
        ("Ties", lines_where(|line| line.normally_open && line.build_cost.is_none())),
        ("Lines that cannot fail", lines_where(|line| !line.attackable)),
        ("Lines without a switch", lines_where(|line| !line.switchable)),
        ("Hardenable lines", offers(|line| line.hardening_cost)),
        ("Candidate ties", offers(|line| line.build_cost)),
    ];
    rows.retain(|(_, value)| value != "none");
    rows
}

fn listed(mut items: Vec<String>) -> String {
    if items.len() > MOST_LISTED {
        let rest = items.split_off(MOST_LISTED).len();
        items.push(format!("{} more", number(rest as f64, 0)));
    }
    list(&items)
}
