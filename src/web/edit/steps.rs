//! The load profile and the demand-response steps: each a short table beside its chart.

use leptos::prelude::*;

use super::input::cell;
use crate::draw::{Axis, ChartSpec, Limit, Mark, Series, Tone, Unit};
use crate::edit::{Field, fields};
use crate::scenario::limits::{MAX_BLOCKS, MAX_PERIODS};
use crate::scenario::{Block, Period, Scenario};
use crate::web::canvas::Chart;
use crate::web::state::use_app;
use crate::web::ui::{Button, Icon, IconButton};

/// A list of steps in the scenario.
pub(super) struct Steps {
    noun: &'static str,
    fields: &'static [Field],
    /// The fewest and the most that there may be.
    sizes: (usize, usize),
    len: fn(&Scenario) -> usize,
    push: fn(&mut Scenario),
    remove: fn(&mut Scenario, usize),
    chart: fn(&Scenario) -> ChartSpec,
}

pub(super) static PERIODS: Steps = Steps {
    noun: "period",
    fields: &fields::PERIOD,
    sizes: (1, MAX_PERIODS),
    len: |scenario| scenario.event.periods.len(),
    push: |scenario| {
        let periods = &mut scenario.event.periods;
        periods.push(periods.last().cloned().unwrap_or(Period { hours: 1.0, load_factor: 1.0 }));
    },
    remove: |scenario, row| _ = scenario.event.periods.remove(row),
    chart: load_profile,
};

pub(super) static BLOCKS: Steps = Steps {
    noun: "step",
    fields: &fields::BLOCK,
    sizes: (0, MAX_BLOCKS),
    len: |scenario| scenario.demand_response.blocks.len(),
    push: |scenario| {
        let blocks = &mut scenario.demand_response.blocks;
        let left = 1.0 - blocks.iter().map(|block| block.share).sum::<f64>();
        let price_per_kwh = blocks.last().map_or(0.5, |block| block.price_per_kwh);
        blocks.push(Block { share: (left.clamp(0.0, 0.25) * 1e4).round() / 1e4, price_per_kwh });
    },
    remove: |scenario, row| _ = scenario.demand_response.blocks.remove(row),
    chart: price_curve,
};

pub(super) fn editor(steps: &'static Steps) -> AnyView {
    let app = use_app();
    let len = Memo::new(move |_| (steps.len)(&app.scenario.read()));
    let row = move |row: usize| {
        let owner = format!("{} {}", steps.noun, row + 1);
        let cells = steps.fields.iter().map(|field| cell(field, row, Signal::stored(owner.clone()))).collect_view();
        let needed = Signal::derive(move || len.get() <= steps.sizes.0);
        let remove = move || app.edit(|scenario| (steps.remove)(scenario, row));
        view! {
            <tr>
                <th scope="row">{(row + 1).to_string()}</th>
                {cells}
                <td><IconButton icon=Icon::TRASH label=format!("Remove {owner}") disabled=needed on_press=remove /></td>
            </tr>
        }
    };
    let headings = steps.fields.iter().map(|field| view! { <th scope="col">{field.title()}</th> }).collect_view();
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
                <p class="help">{help.join(" ")}</p>
                <div class="row">
                    <Button icon=Icon::PLUS disabled=full on_press=move || app.edit(steps.push)>{format!("Add {}", steps.noun)}</Button>
                </div>
            </div>
            <Chart spec=Signal::derive(move || (steps.chart)(&app.scenario.read())) />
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
