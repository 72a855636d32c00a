//! The periods and the demand-response steps: each a short table beside its chart.

use leptos::prelude::*;

use super::input::{cells, title};
use super::paste::Sheet;
use crate::draw::{Axis, ChartSpec, Limit, Mark, Series, Tone, Unit};
use crate::edit::Table;
use crate::edit::steps::{BLOCKS, PERIODS, Steps};
use crate::scenario::Scenario;
use crate::web::canvas::Chart;
use crate::web::state::use_app;
use crate::web::ui::{Button, Icon, IconButton, focus_soon};

const UP: Icon = Icon("m6 12 4-4 4 4");

pub(super) fn periods() -> AnyView {
    let app = use_app();
    let has_sun = Memo::new(move |_| app.scenario.read().has_sun());
    let charts = view! { {chart(load_profile)}{move || has_sun.get().then(|| chart(sun_profile))} };
    let advice = "Periods run in this order. To replace them all, paste an hourly profile from a spreadsheet into the \
        first load or the first sun.";
    editor(&PERIODS, charts.into_any(), advice)
}

pub(super) fn blocks() -> AnyView {
    editor(&BLOCKS, chart(price_curve), "A block pasted from a spreadsheet adds the steps that it needs.")
}

fn chart(spec: fn(&Scenario) -> ChartSpec) -> AnyView {
    let app = use_app();
    view! { <Chart spec=Signal::derive(move || spec(&app.scenario.read())) /> }.into_any()
}

fn editor(steps: &'static Steps, charts: AnyView, on_pasting: &'static str) -> AnyView {
    let app = use_app();
    let sheet = Sheet::new(Table::Steps(steps), Signal::stored((0..steps.sizes.1).collect()), false.into());
    let len = Memo::new(move |_| (steps.len)(&app.scenario.read()));
    let row = move |row: usize| {
        let (cells, owner) = cells(sheet, row);
        let needed = Signal::derive(move || len.get() <= steps.sizes.0);
        let remove = move || app.edit(|scenario| (steps.remove)(scenario, row));
        let mover = |(icon, way, to): (Icon, &'static str, usize)| {
            let swap = steps.swap?;
            let label = move |row: usize| format!("Move {} {} {way}", steps.noun, row + 1);
            let go = move || {
                app.edit(|scenario| swap(scenario, row, to));
                focus_soon(format!("[aria-label='{}']", label(to)));
            };
            Some(
                view! { <IconButton icon label=label(row) disabled=Signal::derive(move || to >= len.get()) on_press=go /> },
            )
        };
        let movers = [(UP, "earlier", row.wrapping_sub(1)), (Icon::CHEVRON_DOWN, "later", row + 1)].map(mover);
        view! {
            <tr>
                <th scope="row">{(row + 1).to_string()}</th>
                {cells}
                <td class="actions">{movers}<IconButton icon=Icon::TRASH label=format!("Remove {}", owner.get()) disabled=needed on_press=remove /></td>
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
            <div class="stack">{charts}</div>
        </div>
    }
    .into_any()
}

/// Steps of these widths and heights, side by side from zero.
fn staircase(name: &str, tone: Tone, steps: Vec<(f64, f64)>) -> Vec<Series> {
    let (mut start, mut points) = (0.0, Vec::new());
    for &(width, height) in &steps {
        points.push((start, height));
        start += width.max(0.0);
    }
    points.extend(steps.last().map(|&(_, height)| (start, height)));
    vec![Series::new(name, Mark::Area, tone, points)]
}

fn load_profile(scenario: &Scenario) -> ChartSpec {
    let peak: f64 = scenario.feeder.buses.iter().map(|bus| bus.p_kw).sum();
    ChartSpec {
        title: "The feeder's load through the event".into(),
        x: Axis::new("Time since the outages", Unit::Hours),
        y: Axis::new("Load", Unit::Kw),
        series: staircase(
            "Load",
            Tone::Accent,
            scenario.event.periods.iter().map(|period| (period.hours, peak * period.load_factor)).collect(),
        ),
        ..ChartSpec::default()
    }
}

fn sun_profile(scenario: &Scenario) -> ChartSpec {
    let steps = scenario.event.periods.iter().map(|period| (period.hours, period.solar_factor)).collect();
    ChartSpec {
        title: "The sun through the event".into(),
        y: Axis::new("Share of solar's rating", Unit::Percent),
        series: staircase("Sun", Tone::Amber, steps),
        ..load_profile(scenario)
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
        series: staircase("Price", Tone::Accent, steps),
        limits: vec![Limit { label: "Price of shedding".into(), y: scenario.shedding.interruptible_per_kwh }],
        ..ChartSpec::default()
    }
}
