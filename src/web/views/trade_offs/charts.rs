//! A sweep as charts.

use std::sync::Arc;

use leptos::prelude::*;

use crate::draw::{Axis, ChartSpec, Mark, Series, Tone, Unit};
use crate::report::{PlanReport, SweepAxis};
use crate::scenario::Currency;
use crate::solve::Status;
use crate::web::canvas::Chart;
use crate::web::state::Swept;

/// A line of a sweep's chart: its name, its colour and its figure.
type Curve = (&'static str, Tone, fn(&PlanReport) -> Option<f64>);

pub(super) fn costs(swept: Memo<Option<Arc<Swept>>>, open: Callback<usize>) -> AnyView {
    const CURVES: [Curve; 3] = [
        ("Total", Tone::Accent, |report| report.total_cost),
        ("Investment", Tone::Blue, |report| report.annual_investment),
        ("Building nothing", Tone::Muted, |report| report.do_nothing_cost),
    ];
    sweep("Cost a year", |currency| Axis::new("Cost", Unit::Money(currency)), &CURVES, swept, open)
}

pub(super) fn losses(swept: Memo<Option<Arc<Swept>>>, open: Callback<usize>) -> AnyView {
    const CURVES: [Curve; 2] = [
        ("Critical energy lost", Tone::Red, |report| Some(report.worst_critical_loss.as_ref()?.kwh)),
        ("Bound, where unproven", Tone::Muted, |report| {
            let unproven = report.worst_critical_loss.as_ref().filter(|loss| loss.status != Status::Optimal);
            unproven.map(|loss| loss.upper_bound_kwh)
        }),
    ];
    sweep("The most critical energy that any attack loses", |_| Axis::new("Energy", Unit::Kwh), &CURVES, swept, open)
}

fn sweep(
    title: &'static str,
    y: fn(Currency) -> Axis,
    curves: &'static [Curve],
    swept: Memo<Option<Arc<Swept>>>,
    open: Callback<usize>,
) -> AnyView {
    let spec = Signal::derive(move || {
        let Some(swept) = swept.get() else { return ChartSpec::default() };
        let axis = swept.report.axis;
        let x_unit = match axis {
            SweepAxis::Outages => Unit::Count,
            SweepAxis::Budget => Unit::Money(swept.report.currency),
            SweepAxis::EventsPerYear => Unit::Plain,
        };
        // A missing figure leaves a gap, so that a point's index is the same in every curve.
        let series = |&(name, tone, figure): &Curve| {
            let points =
                swept.report.points.iter().map(|point| (point.value, figure(&point.report).unwrap_or(f64::NAN)));
            Series::new(name, Mark::Line, tone, points.collect())
        };
        let has_points = |curve: &&Curve| swept.report.points.iter().any(|point| curve.2(&point.report).is_some());
        ChartSpec {
            title: title.into(),
            x: Axis::new(super::title(axis), x_unit),
            y: y(swept.report.currency).from_zero(),
            series: curves.iter().filter(has_points).map(series).collect(),
            ..ChartSpec::default()
        }
    });
    view! { <Chart spec on_pick=Callback::new(move |(_, point): (usize, usize)| open.run(point)) /> }.into_any()
}
