//! The charts of one solve: its bounds, voltages and loading.

use std::sync::Arc;

use leptos::prelude::*;
use rustc_hash::FxHashSet;

use crate::draw::{Axis, Band, ChartSpec, Limit, Mark, Series, Tone, Unit};
use crate::report::{InnerBounds, Restoration};
use crate::scenario::{Currency, Scenario};
use crate::web::canvas::Chart;
use crate::web::state::Bounds;
use crate::web::state::use_app;

fn chart(spec: impl Fn() -> ChartSpec + Send + Sync + 'static) -> AnyView {
    view! { <Chart spec=Signal::derive(spec) /> }.into_any()
}

/// The bounds on the total a year as they close: the paper's Fig. 9.
pub(super) fn outer_bounds(trace: RwSignal<Vec<Bounds>>) -> AnyView {
    let currency = use_app().currency;
    chart(move || {
        bounds("Bounds on the total a year", currency.get(), &trace.read(), |now| (Some(now.lower), now.upper))
    })
}

/// Under the paper's method, the bounds on the worst event of each plan under test.
pub(super) fn inner_bounds(trace: RwSignal<Vec<Bounds>>) -> AnyView {
    let currency = use_app().currency;
    chart(move || {
        let trace = trace.read();
        let title = match trace.iter().rev().find_map(|now| now.inner.as_ref()) {
            Some(InnerBounds { outer_round, inner_round, .. }) => {
                format!("Inner bounds on the worst event (outer round {outer_round}, inner round {inner_round})")
            }
            None => "Inner bounds on the worst event".into(),
        };
        bounds(&title, currency.get(), &trace, |now| {
            now.inner.as_ref().map_or((None, None), |inner| (Some(inner.lower_bound), inner.upper_bound))
        })
    })
}

fn bounds(
    title: &str,
    currency: Currency,
    trace: &[Bounds],
    pair: fn(&Bounds) -> (Option<f64>, Option<f64>),
) -> ChartSpec {
    let lower =
        trace.iter().filter_map(|now| Some((now.elapsed_s, pair(now).0.filter(|bound| *bound > 0.0)?))).collect();
    let upper = trace.iter().filter_map(|now| Some((now.elapsed_s, pair(now).1?))).collect();
    ChartSpec {
        title: title.into(),
        x: Axis::new("Time", Unit::Seconds).from_zero(),
        y: Axis::new("Cost", Unit::Money(currency)),
        series: vec![
            Series::new("Upper bound", Mark::Step, Tone::Amber, upper),
            Series::new("Lower bound", Mark::Step, Tone::Accent, lower),
        ],
        ..ChartSpec::default()
    }
}

pub(super) fn voltages(scenario: Arc<Scenario>, restoration: Arc<Restoration>, period: RwSignal<usize>) -> AnyView {
    chart(move || {
        let buses = &restoration.periods[period.get()].buses;
        let points = buses.iter().enumerate().filter_map(|(index, bus)| Some((index as f64, bus.voltage_pu?)));
        ChartSpec {
            title: "Voltage profile".into(),
            x: Axis::categories("Bus", buses.iter().map(|bus| bus.id.clone()).collect()),
            y: Axis::new("Voltage", Unit::PerUnit),
            series: vec![Series::new("Live buses", Mark::Points, Tone::Accent, points.collect())],
            band: Some(Band {
                label: "Allowed band".into(),
                low: scenario.voltage.min_pu,
                high: scenario.voltage.max_pu,
            }),
            ..ChartSpec::default()
        }
    })
}

/// The flow on each closed line, and its share of the limit where lines have one.
pub(super) fn loading(scenario: Arc<Scenario>, restoration: Arc<Restoration>, period: RwSignal<usize>) -> AnyView {
    let any_limit = scenario.feeder.lines.iter().any(|line| line.limit_kva.is_some());
    let spec = move |against_limit: bool| {
        let (mut ids, mut points) = (Vec::new(), Vec::new());
        let closed: FxHashSet<&String> = restoration.closed_lines.iter().collect();
        for (line, flow) in scenario.feeder.lines.iter().zip(&restoration.periods[period.get()].lines) {
            // The model limits active and reactive flow each by itself.
            let share = line.limit_kva.map(|limit| flow.p_kw.abs().max(flow.q_kvar.abs()) / limit);
            let height = if against_limit { share } else { Some(flow.p_kw.abs()) };
            if let Some(height) = height.filter(|_| closed.contains(&line.id)) {
                points.push((ids.len() as f64, height));
                ids.push(line.id.clone());
            }
        }
        let (title, y, limit) = match against_limit {
            true => ("Loading of lines with a limit", Axis::new("Loading", Unit::Percent), Some(1.0)),
            false => ("Line loading", Axis::new("Flow", Unit::Kw), None),
        };
        ChartSpec {
            title: title.into(),
            x: Axis::categories("Line", ids),
            y: y.from_zero(),
            series: vec![Series::new("Closed lines", Mark::Bars, Tone::Blue, points)],
            limits: limit.map(|y| Limit { label: "Limit".into(), y }).into_iter().collect(),
            ..ChartSpec::default()
        }
    };
    let against_limit = spec.clone();
    view! { {chart(move || spec(false))} {any_limit.then(|| chart(move || against_limit(true)))} }.into_any()
}
