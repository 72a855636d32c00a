//! The plans' inputs, figures and microgrids, a column or a group of rows to each.

use leptos::prelude::*;

use super::{Columns, outcome};
use crate::edit::differences;
use crate::report::{CriticalLoss, Restoration};
use crate::scenario::{Generator, Scenario};
use crate::web::state::Assessed;
use crate::web::ui::format::{count, kw, list};
use crate::web::ui::table;
use crate::web::views::details;
use crate::web::views::parts::{dark_response, purchases};

const MOST_DIFFERENCES: usize = 100;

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

pub(super) fn figures(caption: &str, columns: &Columns) -> AnyView {
    fn of_event(plan: &Assessed, figure: fn(&Restoration) -> f64) -> String {
        plan.facts().restoration.map_or("–".into(), |event| event.currency.amount(figure(event)))
    }
    fn rating(units: &[Generator]) -> String {
        kw(units.iter().map(|unit| unit.kw).sum())
    }
    const EXISTING: &str = "Existing generators";
    const DARK: &str = "Dark load paid as demand response";
    type Figure = fn(&Assessed) -> String;
    let rows: [(&str, Figure); 15] = [
        ("Purchases", |plan| purchases(plan.facts().plan)),
        ("New generators", |plan| plan.facts().plan.generators.len().to_string()),
        ("Their rating", |plan| rating(&plan.facts().plan.generators)),
        (EXISTING, |plan| rating(plan.facts().existing_generators)),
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
    let applies = |name: &str| (any_existing || name != EXISTING) && (dark.is_some() || name != DARK);
    let rows = rows.into_iter().filter(|(name, _)| applies(name));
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
    let mut rows = Vec::new();
    for (name, plan) in columns {
        let Some(restoration) = plan.facts().restoration else { continue };
        for (index, area) in details::microgrids(restoration).enumerate() {
            let peak = area.periods.get(restoration.peak_period()).cloned().unwrap_or_default();
            let figures = [
                area.generator_kw,
                peak.demand_kw,
                peak.demand_response_kw,
                peak.shed_interruptible_kw,
                peak.shed_critical_kw,
            ];
            rows.push([format!("{name}, microgrid {}", index + 1)].into_iter().chain(figures.map(kw)).collect());
        }
    }
    if rows.is_empty() {
        return view! { <p class="muted">"No microgrid forms under these attacks."</p> }.into_any();
    }
    let headings = ["Microgrid", "#Installed", "#Demand", "#Demand response", "#Other shed", "#Critical shed"];
    view! { <div class="roomy">{table(caption, &headings, rows)}</div> }.into_any()
}
