//! A sweep as charts.

use std::sync::Arc;

use leptos::prelude::*;

use crate::draw::{Axis, ChartSpec, Mark, Series, Tone, Unit};
use crate::report::{PlanReport, SweepAxis, SweepPoint, SweepReport};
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

pub(super) fn served(swept: Memo<Option<Arc<Swept>>>, open: Callback<usize>) -> AnyView {
    chart(swept, open, |report| {
        let curve = |(which, name, tone): (usize, Option<String>, Tone)| {
            let is_bound = report.points.iter().any(|point| point.served()[which].is_some_and(|it| !it.is_proven));
            let name = name? + if is_bound { ", at least" } else { "" };
            Some(line(report, &name, tone, &|point| Some(point.served()[which]?.least)))
        };
        let fixed = report.fixed_plan.as_ref().map(|fixed| format!("The plan made for {}", report.label(fixed.value)));
        let curves = [(0, Some("The cheapest plan found for each".into()), Tone::Accent), (1, fixed, Tone::Blue)];
        let y = Axis::new("Share of critical energy", Unit::Percent);
        ("Critical load served under the worst attack", y, curves.into_iter().filter_map(curve).collect())
    })
}

fn sweep(
    title: &'static str,
    y: fn(Currency) -> Axis,
    curves: &'static [Curve],
    swept: Memo<Option<Arc<Swept>>>,
    open: Callback<usize>,
) -> AnyView {
    chart(swept, open, move |report| {
        let has_points = |curve: &&Curve| report.points.iter().any(|point| curve.2(&point.report).is_some());
        let series = |&(name, tone, figure): &Curve| line(report, name, tone, &|point| figure(&point.report));
        (title, y(report.currency), curves.iter().filter(has_points).map(series).collect())
    })
}

/// A missing figure leaves a gap, so that a point's index is the same in every curve.
fn line(report: &SweepReport, name: &str, tone: Tone, figure: &dyn Fn(&SweepPoint) -> Option<f64>) -> Series {
    let points = report.points.iter().map(|point| (point.value, figure(point).unwrap_or(f64::NAN)));
    Series::new(name, Mark::Line, tone, points.collect())
}

/// `contents` gives the title, the upright axis and the curves.
fn chart(
    swept: Memo<Option<Arc<Swept>>>,
    open: Callback<usize>,
    contents: impl Fn(&SweepReport) -> (&'static str, Axis, Vec<Series>) + Send + Sync + 'static,
) -> AnyView {
    let spec = Signal::derive(move || {
        let Some(swept) = swept.get() else { return ChartSpec::default() };
        let (axis, (title, y, series)) = (swept.report.axis, contents(&swept.report));
        let x_unit = match axis {
            SweepAxis::Outages => Unit::Count,
            SweepAxis::Budget => Unit::Money(swept.report.currency),
            SweepAxis::EventsPerYear => Unit::Plain,
            SweepAxis::Hours | SweepAxis::StartHour => Unit::Hours,
        };
        let x = Axis::new(super::title(axis), x_unit);
        ChartSpec { title: title.into(), x, y: y.from_zero(), series, ..ChartSpec::default() }
    });
    view! { <Chart spec on_pick=Callback::new(move |(_, point): (usize, usize)| open.run(point)) /> }.into_any()
}
