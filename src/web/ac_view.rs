//! The AC check: true voltages, losses and loading beside the linear ones.

use std::sync::Arc;

use leptos::prelude::*;

use super::canvas::Chart;
use super::state::Tone;
use super::ui::{Callout, table};
use crate::draw::{self, Axis, Band, ChartSpec, Mark, Series, Unit};
use crate::grid::sort_falling;
use crate::report::format::{number, percent};
use crate::report::{AcCheck, AcPeriod, Restoration};
use crate::scenario::Scenario;

/// How many of the most heavily loaded lines are listed.
const LINES_SHOWN: usize = 10;

#[component]
pub(crate) fn AcView(
    scenario: Arc<Scenario>,
    restoration: Restoration,
    #[prop(into)] period: Signal<usize>,
) -> impl IntoView {
    let (verdict, tables) = (verdict(&restoration.ac), tables(&restoration.ac));
    let check = restoration.ac;
    let flow = Memo::new(move |_| check.periods.get(period.get()).cloned().unwrap_or_default());
    let spec = Signal::derive(move || voltages(&scenario, &flow.read()));
    view! {
        {verdict}
        <div class="columns">
            <Chart spec />
            <div class="stack">{tables}</div>
        </div>
        <div class="columns">{move || flow.with(|flow| [areas(flow), lines(flow)])}</div>
    }
}

/// The verdict and the figures for the whole event, without controls, for the printed report.
pub(crate) fn ac_summary(restoration: &Restoration) -> AnyView {
    view! { {verdict(&restoration.ac)} {tables(&restoration.ac)} }.into_any()
}

fn verdict(check: &AcCheck) -> AnyView {
    let (sentence, tone) = (check.sentence(), if check.passed { Tone::Good } else { Tone::Warning });
    let findings: Vec<_> = check.findings.iter().map(|finding| view! { <li>{finding.message.clone()}</li> }).collect();
    view! {
        <Callout tone>
            <p data-testid="ac-verdict"><strong>{sentence}</strong></p>
            {(!findings.is_empty()).then(|| view! { <ul>{findings}</ul> })}
        </Callout>
    }
    .into_any()
}

fn titled(title: &'static str, headings: &[&str], rows: Vec<Vec<String>>) -> AnyView {
    (!rows.is_empty())
        .then(|| view! { <div class="part"><h3>{title}</h3>{table(title, headings, rows)}</div> })
        .into_any()
}

fn tables(check: &AcCheck) -> AnyView {
    let tables = [("Losses and lowest voltage", check.period_table()), ("Generator loading", check.generator_table())];
    tables.map(|(title, table)| titled(title, table.headings, table.rows)).into_any()
}

fn voltages(scenario: &Scenario, flow: &AcPeriod) -> ChartSpec {
    let points = |linear: bool| {
        let voltages = flow.buses.iter().map(|bus| if linear { bus.linear_voltage_pu } else { bus.voltage_pu });
        (0..).map(f64::from).zip(voltages).collect()
    };
    ChartSpec {
        title: "Voltages in this period".into(),
        x: Axis::categories("Live bus", flow.buses.iter().map(|bus| bus.id.clone()).collect()),
        y: Axis::new("Voltage", Unit::PerUnit),
        series: vec![
            Series::new("Linear", Mark::Line, draw::Tone::Amber, points(true)),
            Series::new("AC", Mark::Points, draw::Tone::Accent, points(false)),
        ],
        band: Some(Band { label: "Allowed band".into(), low: scenario.voltage.min_pu, high: scenario.voltage.max_pu }),
        ..ChartSpec::default()
    }
}

fn areas(flow: &AcPeriod) -> AnyView {
    let loss = |loss: Option<f64>| loss.map_or("does not converge".into(), |loss| number(loss, 2));
    let rows = flow.areas.iter().map(|area| vec![area.slack_bus.clone(), loss(area.loss_kw), loss(area.loss_kvar)]);
    titled("Losses by area in this period", &["Fed from bus", "#Losses (kW)", "#Losses (kvar)"], rows.collect())
}

/// The lines nearest their ratings, or else those that carry most.
fn lines(flow: &AcPeriod) -> AnyView {
    let mut lines: Vec<_> =
        flow.lines.iter().map(|line| (line.limit_kva.map(|limit| line.kva / limit), line)).collect();
    sort_falling(&mut lines, |(_, line)| line.kva);
    sort_falling(&mut lines, |(loading, _)| loading.unwrap_or(0.0));
    let rows = lines.iter().take(LINES_SHOWN).map(|(loading, line)| {
        let loading = loading.map_or("no limit".into(), |share| percent(share, 1));
        vec![line.id.clone(), number(line.kva, 1), number(line.linear_kva, 1), loading]
    });
    titled("Most loaded lines in this period", &["Line", "#AC (kVA)", "#Linear (kVA)", "#AC loading"], rows.collect())
}
