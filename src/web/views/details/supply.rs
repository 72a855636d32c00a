//! Each microgrid's supply, charge and fuel over the event, on the page and on paper.

use std::sync::Arc;

use leptos::prelude::*;

use super::areas::some_buses;
use super::part;
use crate::draw::{ChartSpec, Microgrid};
use crate::report::Restoration;
use crate::scenario::Scenario;
use crate::web::canvas::{Chart, printed_chart};
use crate::web::ui::Select;
use crate::web::ui::format::count;

/// With more microgrids than this, the page shows one at a time.
const MOST_SHOWN: usize = 3;
const MOST_PRINTED: usize = 12;
/// With more periods than this, each chart on the page has the whole width.
const MOST_SIDE_BY_SIDE: usize = 48;
const TITLE: &str = "Microgrids over the event";
const READING: &str = "Supply and unserved load, less the charging under the axis, add up to the demand. \
    The operator knows the whole event, and saves fuel and charge for the dearest load.";

/// The charts of every microgrid, or of one to be chosen.
pub(in crate::web::views) fn supply(scenario: &Arc<Scenario>, restoration: &Arc<Restoration>) -> Option<AnyView> {
    let name = |grid: &Microgrid| format!("Microgrid {}: {}", grid.number, some_buses(&grid.area.buses));
    let options: Vec<String> = Microgrid::charted(scenario, restoration).iter().map(name).collect();
    let (any, many, index) = (!options.is_empty(), options.len() > MOST_SHOWN, RwSignal::new(0));
    let picker = many.then(|| {
        let chosen = Signal::derive(move || Some(index.get()));
        view! { <div class="row"><Select label="Microgrid" options chosen on_change=move |next| index.set(next) /></div> }
    });
    let (scenario, restoration) = (scenario.clone(), restoration.clone());
    let charts = move || {
        let shown = Microgrid::charted(&scenario, &restoration).into_iter().skip(index.get());
        let chart = |spec: ChartSpec| view! { <Chart spec=Signal::stored(spec) /> }.into_any();
        shown.take(if many { 1 } else { MOST_SHOWN }).map(|grid| pair(&scenario, grid, chart)).collect_view()
    };
    any.then(|| {
        part(TITLE, view! { <p class="help">{READING}</p><div class="stack">{picker}{charts}</div> }.into_any())
    })
}

/// The same for the report, with its title.
pub(crate) fn printed_supply(scenario: &Scenario, restoration: &Restoration) -> Option<(&'static str, AnyView)> {
    let grids = Microgrid::charted(scenario, restoration);
    let charts = grids.iter().take(MOST_PRINTED).map(|&grid| pair(scenario, grid, |spec| printed_chart(&spec)));
    let rest = (grids.len() > MOST_PRINTED)
        .then(|| format!(" The exported results have {}.", count(grids.len() - MOST_PRINTED, "more microgrid")));
    (!grids.is_empty()).then(|| (TITLE, view! { <p>{READING}{rest}</p>{charts.collect_view()} }.into_any()))
}

fn pair(scenario: &Scenario, grid: Microgrid, chart: fn(ChartSpec) -> AnyView) -> AnyView {
    let class = if grid.area.periods.len() > MOST_SIDE_BY_SIDE { "columns supply long" } else { "columns supply" };
    view! { <div class=class>{grid.charts(scenario).into_iter().map(chart).collect_view()}</div> }.into_any()
}
