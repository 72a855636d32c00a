//! The table of areas. A failed zone is one row, though each of its buses is an area.

use leptos::prelude::*;
use rustc_hash::FxHashMap;

use crate::draw::Zoning;
use crate::edit::first_of;
use crate::report::{Area, AreaKind, AreaPeriod, Restoration};
use crate::scenario::Scenario;
use crate::web::ui;
use crate::web::ui::format::{count, kw};

/// More dark areas than this, as behind the fuses of a failed zone, share one row.
const MOST_DARK: usize = 6;
/// A list of buses is cut after this many, or sooner if their names are long.
const MOST_BUSES: usize = 12;
const MOST_CHARACTERS: usize = 28;

/// A heading, and the figure that is summed under it.
type Column = (&'static str, fn(&AreaPeriod) -> f64);
const RESPONSE: &str = "#Demand response";
const SOLAR: &str = "#Solar output";
const BATTERIES: &str = "#Battery output";
const COLUMNS: [Column; 8] = [
    ("#Generated", |now| now.generation_kw),
    (SOLAR, |now| now.solar_kw),
    (BATTERIES, |now| now.discharge_kw - now.charge_kw),
    ("#Demand", |now| now.demand_kw),
    ("#Served", |now| now.served_kw),
    (RESPONSE, |now| now.demand_response_kw),
    ("#Other shed", |now| now.shed_interruptible_kw),
    ("#Critical shed", |now| now.shed_critical_kw),
];

/// Each area's supply and demand in one period, the microgrids first.
pub(super) fn table(scenario: &Scenario, restoration: &Restoration, period: usize) -> AnyView {
    let applies = |column: &&Column| match column.0 {
        RESPONSE => scenario.demand_response.enabled,
        SOLAR => restoration.areas.iter().any(|area| area.solar_kw > 0.0),
        BATTERIES => restoration.areas.iter().any(|area| area.battery_kw > 0.0),
        _ => true,
    };
    let columns: Vec<&Column> = COLUMNS.iter().filter(applies).collect();
    let row = |(name, areas): (String, Vec<&Area>)| {
        let buses: Vec<String> = areas.iter().flat_map(|area| &area.buses).cloned().collect();
        let rating = kw(areas.iter().map(|area| area.generator_kw).sum());
        let total = |column: &&Column| kw(areas.iter().filter_map(|area| area.periods.get(period)).map(column.1).sum());
        [name, some_buses(&buses), rating].into_iter().chain(columns.iter().map(total)).collect()
    };
    let mut headings: Vec<&str> =
        ["Area", "Buses", "#Installed"].into_iter().chain(columns.iter().map(|column| column.0)).collect();
    if columns.iter().any(|column| matches!(column.0, SOLAR | BATTERIES)) {
        headings[2..4].copy_from_slice(&["#Generator rating", "#Generator output"]);
    }
    let rows = groups(scenario, restoration).into_iter().map(row).collect();
    view! { <div class="roomy">{ui::table("Areas", &headings, rows)}</div> }.into_any()
}

/// Each row's name and areas. A generator or a battery in a failed zone keeps its bus a microgrid.
fn groups<'a>(scenario: &Scenario, restoration: &'a Restoration) -> Vec<(String, Vec<&'a Area>)> {
    let zoning = Zoning::new(scenario, &restoration.outages);
    let mut failure = FxHashMap::<&str, usize>::default();
    for (number, zone) in (1..).zip(zoning.failed()) {
        failure.extend(zone.buses.iter().map(|&bus| (scenario.feeder.buses[bus].id.as_str(), number)));
    }
    let areas = |kind: AreaKind, zone: Option<usize>| -> Vec<&Area> {
        let in_zone = |area: &Area| area.buses.first().and_then(|bus| failure.get(bus.as_str())).copied() == zone;
        restoration.areas.iter().filter(|area| area.kind == kind && (kind != AreaKind::Dark || in_zone(area))).collect()
    };
    let each = |name: &str, kind: AreaKind| -> Vec<(String, Vec<&Area>)> {
        match areas(kind, None) {
            only if only.len() == 1 && kind != AreaKind::Microgrid => vec![(name.into(), only)],
            many if many.len() > MOST_DARK && kind == AreaKind::Dark => vec![(count(many.len(), "dark area"), many)],
            few => (1..).zip(few).map(|(number, area): (usize, _)| (format!("{name} {number}"), vec![area])).collect(),
        }
    };
    let zones = zoning.failed().filter_map(|zone| Some((zone.name()?, areas(AreaKind::Dark, zone.failure))));
    let zones = zones.filter(|(_, areas)| !areas.is_empty()).collect();
    [
        each("Microgrid", AreaKind::Microgrid),
        each("Substation-fed", AreaKind::Substation),
        zones,
        each("Dark", AreaKind::Dark),
    ]
    .concat()
}

pub(super) fn some_buses(buses: &[String]) -> String {
    let fits = |shown: &usize| buses.iter().take(*shown).map(String::len).sum::<usize>() <= MOST_CHARACTERS;
    let shown = (1..=MOST_BUSES).rev().find(fits).unwrap_or(1);
    first_of(buses, if buses.len() == shown + 1 { shown + 1 } else { shown })
}
