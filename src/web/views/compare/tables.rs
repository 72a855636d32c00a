//! The plans' inputs, figures and microgrids, a column or a group of rows to each.

use leptos::prelude::*;

use super::{Columns, outcome};
use crate::edit::differences;
use crate::report::{Asset, AssetKind, CriticalLoss, Restoration};
use crate::scenario::{Generator, Scenario};
use crate::web::state::Assessed;
use crate::web::ui::format::{count, kw, kwh, list};
use crate::web::ui::table;
use crate::web::views::details;
use crate::web::views::parts::{dark_response, purchases};

const MOST_DIFFERENCES: usize = 100;
const NONE: &str = "none";

/// A table with a column for each plan.
pub(super) fn side_by_side<C: IntoView + 'static>(
    caption: &str,
    corner: &str,
    columns: &Columns,
    rows: Vec<Vec<C>>,
) -> AnyView {
    // A name may start with the mark of a column of figures.
    let names: Vec<String> = columns.iter().map(|(name, _)| format!(" {name}")).collect();
    let headings: Vec<&str> = [corner].into_iter().chain(names.iter().map(String::as_str)).collect();
    view! { <div class="side-by-side" style=format!("--plans: {}", columns.len())>{table(caption, &headings, rows)}</div> }.into_any()
}

pub(super) fn inputs(columns: &Columns) -> AnyView {
    let facts: Vec<_> = columns.iter().map(|(_, plan)| plan.facts()).collect();
    let scenarios: Vec<&Scenario> = facts.iter().map(|facts| &**facts.scenario).collect();
    let (listed, more) = differences(&scenarios, MOST_DIFFERENCES);
    let mut rows: Vec<Vec<String>> = listed.into_iter().map(|row| [vec![row.input], row.readings].concat()).collect();
    if facts.iter().any(|other| other.ac != facts[0].ac) {
        let switches = facts.iter().map(|facts| if facts.ac { "yes" } else { "no" });
        rows.insert(0, ["AC power flow"].into_iter().chain(switches).map(String::from).collect());
    }
    if rows.is_empty() {
        return view! { <p class="muted">"Nothing: these plans were made for the same inputs."</p> }.into_any();
    }
    let more = (more > 0).then(|| view! { <p class="help">{format!("And {}.", count(more, "more difference"))}</p> });
    view! { {side_by_side("Differences", "Input", columns, rows)} {more} }.into_any()
}

/// The size of all the batteries, or all the solar, that a plan buys or that its feeder has.
fn total(plan: &Assessed, kind: AssetKind, new: bool) -> String {
    let facts = plan.facts();
    let existing = facts.scenario.feeder.buses.iter().filter(|bus| !bus.substation).flat_map(Asset::existing);
    let all = Asset::bought(facts.plan).map(|(_, asset)| asset).chain(existing);
    Asset::total(all.filter(|asset| asset.kind == kind && asset.new == new)).map_or(NONE.into(), Asset::size)
}

pub(super) fn figures(caption: &str, columns: &Columns) -> AnyView {
    fn of_event(plan: &Assessed, figure: fn(&Restoration) -> f64) -> String {
        plan.facts().restoration.map_or("–".into(), |event| event.currency.amount(figure(event)))
    }
    fn rating(units: &[Generator]) -> String {
        kw(units.iter().map(|unit| unit.kw).sum())
    }
    const BATTERIES: &str = "New batteries";
    const SOLAR: &str = "New solar";
    const EXISTING: &str = "Existing generators";
    const EXISTING_BATTERIES: &str = "Existing batteries";
    const EXISTING_SOLAR: &str = "Existing solar";
    const DARK: &str = "Dark load paid as demand response";
    type Figure = fn(&Assessed) -> String;
    let rows: [(&str, Figure); 19] = [
        ("Purchases", |plan| purchases(plan.facts().plan)),
        ("New generators", |plan| plan.facts().plan.generators.len().to_string()),
        ("Their rating", |plan| rating(&plan.facts().plan.generators)),
        (BATTERIES, |plan| total(plan, AssetKind::Battery, true)),
        (SOLAR, |plan| total(plan, AssetKind::Solar, true)),
        (EXISTING, |plan| rating(plan.facts().existing_generators)),
        (EXISTING_BATTERIES, |plan| total(plan, AssetKind::Battery, false)),
        (EXISTING_SOLAR, |plan| total(plan, AssetKind::Solar, false)),
        ("Capital", |plan| plan.facts().scenario.currency.amount_if_any(plan.facts().capital_cost)),
        ("Investment a year", |plan| plan.facts().scenario.currency.amount_if_any(plan.facts().annual_investment)),
        ("Critical energy lost", |plan| plan.facts().critical_loss.map_or("–".into(), CriticalLoss::figure)),
        ("Attack shown", |plan| list(plan.facts().outages)),
        ("Cost of critical load shed", |plan| of_event(plan, |event| event.cost.critical)),
        ("Cost of other load shed", |plan| of_event(plan, |event| event.cost.interruptible)),
        ("Cost of demand response", |plan| of_event(plan, |event| event.cost.demand_response)),
        (DARK, |plan| of_event(plan, |event| event.cost.dark_demand_response)),
        ("Worst event", outcome::event),
        ("Lower bound in its study", outcome::lower_bound),
        ("Total a year", outcome::total),
    ];
    let any_existing = columns.iter().any(|(_, plan)| !plan.facts().existing_generators.is_empty());
    let dark = columns.iter().find_map(|(name, plan)| dark_response(name, plan.facts().restoration?));
    let rows = rows.into_iter().filter(|(name, figure)| match *name {
        EXISTING => any_existing,
        DARK => dark.is_some(),
        BATTERIES | SOLAR | EXISTING_BATTERIES | EXISTING_SOLAR => columns.iter().any(|(_, plan)| figure(plan) != NONE),
        _ => true,
    });
    let rows = rows.map(|(name, figure)| {
        [name.to_owned()].into_iter().chain(columns.iter().map(|(_, plan)| figure(plan))).collect()
    });
    let table = side_by_side(caption, "Figure", columns, rows.collect());
    view! {
        <div class="totalled">{table}</div>
        <p class="help">
            "Critical energy lost is the most that any attack loses. The AC check and the costs by kind are those of "
            "the attack shown; another that costs as much may differ."
        </p>
        {dark}
    }
    .into_any()
}

pub(super) fn microgrids(caption: &str, columns: &Columns) -> AnyView {
    let areas = || columns.iter().filter_map(|(_, plan)| plan.facts().restoration).flat_map(details::microgrids);
    let (batteries, panels) = (areas().any(|area| area.battery_kw > 0.0), areas().any(|area| area.solar_kw > 0.0));
    let mut rows = Vec::new();
    for (name, plan) in columns {
        let Some(restoration) = plan.facts().restoration else { continue };
        for (index, area) in details::microgrids(restoration).enumerate() {
            let peak = area.periods.get(restoration.peak_period()).cloned().unwrap_or_default();
            let figures = [peak.demand_kw, peak.demand_response_kw, peak.shed_interruptible_kw, peak.shed_critical_kw];
            let mut row = vec![format!("{name}, microgrid {}", index + 1), kw(area.generator_kw)];
            row.extend(batteries.then(|| format!("{}, {}", kw(area.battery_kw), kwh(area.battery_kwh))));
            row.extend(panels.then(|| kw(area.solar_kw)));
            row.extend(figures.map(kw));
            rows.push(row);
        }
    }
    if rows.is_empty() {
        return view! { <p class="muted">"No microgrid forms under these attacks."</p> }.into_any();
    }
    let mut headings = vec!["Microgrid", if batteries || panels { "#Generator rating" } else { "#Installed" }];
    headings.extend(batteries.then_some("#Battery rating").into_iter().chain(panels.then_some("#Solar rating")));
    headings.extend(["#Demand", "#Demand response", "#Other shed", "#Critical shed"]);
    view! { <div class="roomy">{table(caption, &headings, rows)}</div> }.into_any()
}
