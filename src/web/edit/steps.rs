//! The load profile and the demand-response steps: each a short table beside its chart.

use leptos::prelude::*;

use super::input::{cells, title};
use super::paste::Sheet;
use crate::draw::{Axis, ChartSpec, Limit, Mark, Series, Tone, Unit};
use crate::edit::Table;
use crate::edit::steps::{BLOCKS, PERIODS, Steps};
use crate::scenario::Scenario;
use crate::web::canvas::Chart;
use crate::web::state::use_app;
use crate::web::ui::{Button, Icon, IconButton};

pub(super) fn periods() -> AnyView {
    editor(
        &PERIODS,
        load_profile,
        "To replace them all, paste an hourly profile from a spreadsheet into the first load.",
    )
}

pub(super) fn blocks() -> AnyView {
    editor(&BLOCKS, price_curve, "A block pasted from a spreadsheet adds the steps that it needs.")
}

fn editor(steps: &'static Steps, chart: fn(&Scenario) -> ChartSpec, on_pasting: &'static str) -> AnyView {
    let app = use_app();
    let sheet = Sheet::new(Table::Steps(steps), Signal::stored((0..steps.sizes.1).collect()));
    let len = Memo::new(move |_| (steps.len)(&app.scenario.read()));
    let row = move |row: usize| {
        let (cells, owner) = cells(sheet, row);
        let needed = Signal::derive(move || len.get() <= steps.sizes.0);
        let remove = move || app.edit(|scenario| (steps.remove)(scenario, row));
        view! {
            <tr>
                <th scope="row">{(row + 1).to_string()}</th>
                {cells}
                <td><IconButton icon=Icon::TRASH label=format!("Remove {}", owner.get()) disabled=needed on_press=remove /></td>
            </tr>
        }
    };
    let headings = steps.fields.iter().map(|field| view! { <th scope="col">{title(field)}</th> }).collect_view();
    let help: Vec<String> =
        steps.fields.iter().map(|field| format!("{}: {}", field.label, field.help.to_lowercase())).collect();
    let full = Signal::derive(move || len.get() >= steps.sizes.1);
    view! {
        <div class="columns">
            <div class="stack">
                <div class="table-scroll">
                    <table class="table grid steps">
                        <thead><tr><td></td>{headings}<td></td></tr></thead>
                        <tbody>{move || (0..len.get()).map(|index| untrack(|| row(index))).collect_view()}</tbody>
                    </table>
                </div>
                <p class="help">{help.join(" ")}" "{on_pasting}</p>
                <div class="row">
                    <Button icon=Icon::PLUS disabled=full on_press=move || app.edit(steps.push)>{format!("Add {}", steps.noun)}</Button>
                </div>
            </div>
            <Chart spec=Signal::derive(move || chart(&app.scenario.read())) />
        </div>
    }
    .into_any()
}

/// Steps of these widths and heights, side by side from zero.
fn staircase(name: &str, steps: Vec<(f64, f64)>) -> Vec<Series> {
    let (mut start, mut points) = (0.0, Vec::new());
    for &(width, height) in &steps {
        points.push((start, height));
        start += width.max(0.0);
    }
    points.extend(steps.last().map(|&(_, height)| (start, height)));
    vec![Series::new(name, Mark::Area, Tone::Accent, points)]
}

fn load_profile(scenario: &Scenario) -> ChartSpec {
    let peak: f64 = scenario.feeder.buses.iter().map(|bus| bus.p_kw).sum();
    ChartSpec {
        title: "The feeder's load through the event".into(),
        x: Axis::new("Time since the outages", Unit::Hours),
        y: Axis::new("Load", Unit::Kw),
        series: staircase(
            "Load",
            scenario.event.periods.iter().map(|period| (period.hours, peak * period.load_factor)).collect(),
        ),
        ..ChartSpec::default()
    }
}

/// The steps in the order that they are called on, cheapest first.
fn price_curve(scenario: &Scenario) -> ChartSpec {
    let mut steps: Vec<(f64, f64)> = Vec::new();
    for block in &scenario.demand_response.blocks {
        steps.insert(steps.partition_point(|step| step.1 <= block.price_per_kwh), (block.share, block.price_per_kwh));
    }
    ChartSpec {
        title: "The price of demand response".into(),
        x: Axis::new("Share of interruptible load dropped", Unit::Percent),
        y: Axis::new("Price per kWh", Unit::Money(scenario.currency)),
        series: staircase("Price", steps),
        limits: vec![Limit { label: "Price of shedding".into(), y: scenario.shedding.interruptible_per_kwh }],
        ..ChartSpec::default()
    }
}
