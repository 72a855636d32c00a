//! The tables of a restoration: purchases, costs, isolation and switch operations.

use leptos::prelude::*;

use super::{areas, equipment, part};
use crate::draw::Zoning;
use crate::edit::first_of;
use crate::report::{Area, AreaKind, Asset, AssetKind, Restoration, SwitchAction};
use crate::scenario::{Line, Scenario};
use crate::web::ui::format::{all_named, count, kwh, list, named};
use crate::web::ui::table;
use crate::web::views::parts::dark_response;

/// A list of the switches round a zone is cut after this many.
const MOST_SWITCHES: usize = 8;
/// More batteries or solar arrays than this, new or existing, share one row.
const MOST_ASSETS: usize = 12;

/// `bound` is the most that any event costs, where this attack is not proven to be the worst.
pub(crate) fn summary(scenario: &Scenario, restoration: &Restoration, bound: Option<f64>) -> AnyView {
    let what = if bound.is_some() { "Cost of one attack" } else { "Event cost" };
    let attack = match restoration.outages.as_slice() {
        [] => format!("{what}, with no line out"),
        lines => format!("{what}, with {} out", all_named("line", lines)),
    };
    let caveat = bound.map(|bound| {
        let text = format!(
            "This is the worst attack found. The total a year allows for a bound of {}.",
            restoration.currency.amount(bound)
        );
        view! { <p class="help">{text}</p> }
    });
    let dark = dark_response("This event", restoration);
    let peak = restoration.peak_period();
    view! {
        <div class="columns">
            {part("Generators and other purchases", purchases(scenario, restoration))}
            {part(attack, (costs(scenario, restoration), caveat, dark).into_any())}
        </div>
        {part("Supply and demand at peak load", areas::table(scenario, restoration, peak))}
        {equipment::settings(scenario, restoration, peak, " at peak load")}
    }
    .into_any()
}

pub(in crate::web::views) fn microgrids(restoration: &Restoration) -> impl Iterator<Item = &Area> {
    restoration.areas.iter().filter(|area| area.kind == AreaKind::Microgrid)
}

fn purchases(scenario: &Scenario, restoration: &Restoration) -> AnyView {
    let plan = &restoration.plan;
    let mut rows = asset_rows(scenario, restoration, &Asset::bought(plan).collect::<Vec<_>>());
    let mut add_lines = |what: &str, ids: &[String], price: fn(&Line) -> Option<f64>| {
        for line in scenario.feeder.lines.iter().filter(|line| ids.contains(&line.id)) {
            rows.push(vec![named(what, &line.id), "–".into(), restoration.currency.amount(price(line).unwrap_or(0.0))]);
        }
    };
    add_lines("Hardening of line", &plan.hardened_lines, |line| line.hardening_cost);
    add_lines("New tie", &plan.built_lines, |line| line.build_cost);
    let existing = scenario.feeder.buses.iter().flat_map(|bus| Asset::existing(bus).map(|asset| (&bus.id, asset)));
    rows.extend(asset_rows(scenario, restoration, &existing.collect::<Vec<_>>()));
    if rows.is_empty() {
        return view! { <p class="muted">"Nothing is bought."</p> }.into_any();
    }
    table("Purchases", &["Item", "#Rating", "#Capital"], rows)
}

fn asset_rows(scenario: &Scenario, restoration: &Restoration, assets: &[(&String, Asset)]) -> Vec<Vec<String>> {
    let row = |title: String, asset: Asset, capital: f64| {
        vec![title, asset.size(), restoration.currency.amount_if_any(asset.new.then_some(capital))]
    };
    let mut rows = Vec::new();
    for kind in AssetKind::ALL {
        let of_kind = || assets.iter().copied().filter(|(_, asset)| asset.kind == kind);
        let buses = of_kind().count();
        match Asset::total(of_kind().map(|(_, asset)| asset)) {
            Some(all) if buses > MOST_ASSETS && kind != AssetKind::Generator => {
                let capital = of_kind().map(|(_, asset)| asset.capital_cost(scenario)).sum();
                rows.push(row(format!("{} at {}", kind.name(all.new), count(buses, "bus")), all, capital));
            }
            _ => rows.extend(of_kind().map(|(bus, asset)| row(asset.title(bus), asset, asset.capital_cost(scenario)))),
        }
    }
    rows
}

fn costs(scenario: &Scenario, restoration: &Restoration) -> AnyView {
    let mut kinds = restoration.unserved().to_vec();
    if !scenario.demand_response.enabled {
        kinds.truncate(2);
    }
    let total = ("Total", kinds.iter().map(|(_, energy, _)| energy).sum(), restoration.event_cost);
    let rows = kinds
        .into_iter()
        .chain([total])
        .map(|(kind, energy, cost)| vec![kind.into(), kwh(energy), restoration.currency.amount(cost)]);
    view! { <div class="totalled">{table("Event cost", &["Kind", "#Energy", "#Cost"], rows.collect())}</div> }
        .into_any()
}

pub(crate) fn switching(scenario: &Scenario, restoration: &Restoration) -> AnyView {
    match isolation(scenario, restoration) {
        Some(zones) => vec![part("Isolation", zones), part("Restoration", operations(restoration))].into_any(),
        None => operations(restoration),
    }
}

/// Each failed zone, with the lines that failed in it and the switches round it.
fn isolation(scenario: &Scenario, restoration: &Restoration) -> Option<AnyView> {
    let (zoning, lines) = (Zoning::new(scenario, &restoration.outages), &scenario.feeder.lines);
    let mut rows = Vec::new();
    for zone in zoning.failed() {
        let (mut failed, mut opened) = (Vec::new(), Vec::new());
        for (index, line) in lines.iter().enumerate().filter(|(_, line)| !line.normally_open) {
            match zoning.at_ends(index).any(|other| other.failure == zone.failure) {
                true if line.switchable => opened.push(line.id.clone()),
                true if restoration.outages.contains(&line.id) => failed.push(line.id.clone()),
                _ => {}
            }
        }
        let opened =
            if opened.is_empty() { "the substation's breaker".into() } else { first_of(&opened, MOST_SWITCHES) };
        rows.push(vec![zone.name()?, list(&failed), zone.contents(), opened]);
    }
    let headings = ["Zone", "Fault on", "Holds", "Isolated by opening"];
    (!rows.is_empty()).then(|| view! { <div class="roomy">{table("Failed zones", &headings, rows)}</div> }.into_any())
}

fn operations(restoration: &Restoration) -> AnyView {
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
