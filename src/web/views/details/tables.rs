//! The tables of a restoration: purchases, costs, areas and switch operations.

use leptos::prelude::*;

use super::part;
use crate::report::{Area, AreaKind, Restoration, SwitchAction};
use crate::scenario::{Line, Scenario};
use crate::web::ui::format::{all_named, count, dollars, kw, kwh, named};
use crate::web::ui::table;

pub(crate) fn summary(scenario: &Scenario, restoration: &Restoration) -> AnyView {
    let attack = match restoration.outages.as_slice() {
        [] => "Event cost, with no line out".to_owned(),
        lines => format!("Event cost, with {} out", all_named("line", lines)),
    };
    view! {
        <div class="columns">
            {part("Generators and other purchases", purchases(scenario, restoration))}
            {part(attack, costs(restoration))}
        </div>
        {part("Supply and demand at peak load", areas(restoration, peak_period(restoration)))}
    }
    .into_any()
}

pub(in crate::web::views) fn peak_period(restoration: &Restoration) -> usize {
    let peak = restoration.periods.iter().map(|period| period.load_factor).fold(0.0, f64::max);
    restoration.periods.iter().position(|period| period.load_factor == peak).unwrap_or(0)
}

pub(in crate::web::views) fn microgrids(restoration: &Restoration) -> impl Iterator<Item = &Area> {
    restoration.areas.iter().filter(|area| area.kind == AreaKind::Microgrid)
}

fn purchases(scenario: &Scenario, restoration: &Restoration) -> AnyView {
    let (plan, offer) = (&restoration.plan, &scenario.generators);
    let mut rows = Vec::new();
    for unit in &plan.generators {
        let capital = offer.fixed_cost + offer.cost_per_kw * unit.kw;
        rows.push(vec![named("Generator at bus", &unit.bus), kw(unit.kw), dollars(capital)]);
    }
    let mut add_lines = |what: &str, ids: &[String], price: fn(&Line) -> Option<f64>| {
        for line in scenario.feeder.lines.iter().filter(|line| ids.contains(&line.id)) {
            rows.push(vec![named(what, &line.id), "–".into(), dollars(price(line).unwrap_or(0.0))]);
        }
    };
    add_lines("Hardening of line", &plan.hardened_lines, |line| line.hardening_cost);
    add_lines("New tie", &plan.built_lines, |line| line.build_cost);
    for unit in &restoration.existing_generators {
        rows.push(vec![named("Existing generator at bus", &unit.bus), kw(unit.kw), "–".into()]);
    }
    if rows.is_empty() {
        return view! { <p class="muted">"Nothing is bought."</p> }.into_any();
    }
    table("Purchases", &["Item", "#Rating", "#Capital"], rows)
}

fn costs(restoration: &Restoration) -> AnyView {
    let (cost, energy) = (restoration.cost, restoration.unserved_kwh);
    let kinds = [
        ("Critical load shed", energy.critical, cost.critical),
        ("Interruptible load shed", energy.interruptible, cost.interruptible),
        ("Demand response", energy.demand_response, cost.demand_response),
        ("Dark load paid as demand response", energy.dark_demand_response, cost.dark_demand_response),
    ];
    let total = ("Total", kinds.iter().map(|(_, energy, _)| energy).sum(), restoration.event_cost);
    let rows =
        kinds.into_iter().chain([total]).map(|(kind, energy, cost)| vec![kind.into(), kwh(energy), dollars(cost)]);
    view! { <div class="totalled">{table("Event cost", &["Kind", "#Energy", "#Cost"], rows.collect())}</div> }
        .into_any()
}

/// Each area's supply and demand in one period, the microgrids first.
pub(super) fn areas(restoration: &Restoration, period: usize) -> AnyView {
    let kinds =
        [(AreaKind::Microgrid, "Microgrid"), (AreaKind::Substation, "Substation-fed"), (AreaKind::Dark, "Dark")];
    let mut rows = Vec::new();
    for (kind, name) in kinds {
        let of_kind: Vec<&Area> = restoration.areas.iter().filter(|area| area.kind == kind).collect();
        for (index, area) in of_kind.iter().enumerate() {
            let numbered = of_kind.len() > 1 || kind == AreaKind::Microgrid;
            let name = if numbered { format!("{name} {}", index + 1) } else { name.to_owned() };
            let now = area.periods.get(period).cloned().unwrap_or_default();
            let figures = [
                area.generator_kw,
                now.generation_kw,
                now.demand_kw,
                now.served_kw,
                now.demand_response_kw,
                now.shed_interruptible_kw,
                now.shed_critical_kw,
            ];
            rows.push([name, some_buses(&area.buses)].into_iter().chain(figures.map(kw)).collect());
        }
    }
    let headings = [
        "Area",
        "Buses",
        "#Installed",
        "#Generated",
        "#Demand",
        "#Served",
        "#Demand response",
        "#Other shed",
        "#Critical shed",
    ];
    view! { <div class="roomy">{table("Areas", &headings, rows)}</div> }.into_any()
}

fn some_buses(buses: &[String]) -> String {
    const SHOWN: usize = 12;
    if buses.len() <= SHOWN + 1 {
        buses.join(", ")
    } else {
        format!("{} and {} more", buses[..SHOWN].join(", "), buses.len() - SHOWN)
    }
}

pub(crate) fn switching(restoration: &Restoration) -> AnyView {
    let operations = &restoration.switch_operations;
    if operations.is_empty() {
        return view! { <p class="muted">"No switch is operated: every surviving line keeps its normal state."</p> }
            .into_any();
    }
    let rows = operations.iter().enumerate().map(|(index, operation)| {
        let action = if operation.action == SwitchAction::Open { "Open" } else { "Close" };
        vec![(index + 1).to_string(), action.to_owned(), operation.line.clone()]
    });
    let text = format!(
        "{} once the failed lines are isolated. Openings come first, so that no loop ever forms.",
        count(operations.len(), "operation")
    );
    view! {
        <p class="muted">{text}</p>
        <div class="narrow">{table("Switch operations", &["Step", "Action", "Line"], rows.collect())}</div>
    }
    .into_any()
}
