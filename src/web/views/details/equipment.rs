//! Where a restoration sets the batteries, the solar, the regulators and the capacitors, and the fuel that it leaves.

use leptos::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::part;
use crate::draw::{boost, boost_range};
use crate::grid::sort_falling;
use crate::report::{Asset, AssetKind, BusState, Restoration};
use crate::scenario::Scenario;
use crate::web::ui::format::{count, kw, kwh, number};
use crate::web::ui::table;

/// A feeder may have a tap on every transformer, so only this many of the largest are listed.
const MOST_LISTED: usize = 12;
const IDLE: &str = "out of service";

/// A table for each kind that the feeder has. `when` ends their titles.
pub(super) fn settings(scenario: &Scenario, restoration: &Restoration, period: usize, when: &str) -> Option<AnyView> {
    let (feeder, state) = (&scenario.feeder, restoration.periods.get(period)?);
    let live: FxHashSet<&str> = state.buses.iter().filter(|bus| bus.voltage_pu.is_some()).map(|bus| &*bus.id).collect();
    let closed: FxHashSet<&str> = restoration.closed_lines.iter().map(String::as_str).collect();
    let mut regulators = Vec::new();
    for (line, now) in feeder.lines.iter().zip(&state.lines).filter(|(line, _)| line.boosts()) {
        let in_service = live.contains(&*line.from) && closed.contains(&*line.id);
        let setting = if in_service { format!("{} p.u.", boost(now.boost_pu)) } else { IDLE.into() };
        let range = [line.boost_min_pu, line.boost_max_pu];
        regulators.push((range[1] - range[0], vec![line.id.clone(), boost_range(range), setting]));
    }
    let kvar = |kvar: f64| format!("{} kvar", number(kvar, 0));
    let mut capacitors = Vec::new();
    for (bus, now) in feeder.buses.iter().zip(&state.buses).filter(|(bus, _)| bus.capacitor_kvar > 0.0) {
        let output = if live.contains(&*bus.id) { kvar(now.capacitor_kvar) } else { IDLE.into() };
        capacitors.push((bus.capacitor_kvar, vec![bus.id.clone(), kvar(bus.capacitor_kvar), output]));
    }
    let assets = |kind, cells| assets(scenario, restoration, &state.buses, kind, cells);
    let batteries =
        assets(AssetKind::Battery, |now| Some(vec![kw(now.discharge_kw - now.charge_kw), kwh(now.stored_kwh)]));
    let solar =
        assets(AssetKind::Solar, |now| Some(vec![now.voltage_pu.map_or("stranded".into(), |_| kw(now.solar_kw))]));
    let generators = assets(AssetKind::Generator, |now| Some(vec![kw(now.generation_kw), kwh(now.fuel_left_kwh?)]));
    let parts: Vec<AnyView> = [
        largest("Generators", when, &["Bus", "#Rating", "#Output", "#Fuel left after"], generators),
        largest("Batteries", when, &["Bus", "#Rating", "#Output", "#Stored after"], batteries),
        largest("Solar", when, &["Bus", "#Rating", "#Output"], solar),
        largest("Regulators and taps", when, &["Line", "#Range", "#Boost"], regulators),
        largest("Capacitors", when, &["Bus", "#Rating", "#Output"], capacitors),
    ]
    .into_iter()
    .flatten()
    .collect();
    (!parts.is_empty()).then(|| view! { <div class="columns">{parts}</div> }.into_any())
}

/// A row for each bus with assets of one kind, new and existing together, for which there are `cells`.
fn assets(
    scenario: &Scenario,
    restoration: &Restoration,
    states: &[BusState],
    kind: AssetKind,
    cells: fn(&BusState) -> Option<Vec<String>>,
) -> Vec<(f64, Vec<String>)> {
    let bought = Asset::bought(&restoration.plan).filter(|(_, asset)| asset.kind == kind);
    let bought: FxHashMap<&String, Asset> = bought.collect();
    let rows = scenario.feeder.buses.iter().zip(states).filter_map(|(bus, now)| {
        let existing = Asset::existing(bus).filter(|asset| asset.kind == kind);
        let asset = Asset::total(existing.chain(bought.get(&bus.id).copied()))?;
        Some((asset.kw, [vec![bus.id.clone(), asset.size()], cells(now)?].concat()))
    });
    rows.collect()
}

fn largest(title: &str, when: &str, headings: &[&str], rows: Vec<(f64, Vec<String>)>) -> Option<AnyView> {
    let mut order: Vec<usize> = (0..rows.len()).collect();
    sort_falling(&mut order, |&row| rows[row].0);
    let shown = order.iter().take(MOST_LISTED).map(|&row| rows[row].1.clone()).collect();
    let rest = (rows.len() > MOST_LISTED).then(|| {
        let text = format!("And {}, in the exported results.", count(rows.len() - MOST_LISTED, "other"));
        view! { <p class="help">{text}</p> }
    });
    (!rows.is_empty())
        .then(|| part(format!("{title}{when}"), view! { {table(title, headings, shown)}{rest} }.into_any()))
}
