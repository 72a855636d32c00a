//! The panel beside the diagram: the question, the solve in progress, then the answer.

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::{AssetKind, PlanReport, Shortfall};
use crate::scenario::wording::amount;
use crate::scenario::{Isolation, Scenario};
use crate::solve::Status;
use crate::web::solving::{Planner, use_solves};
use crate::web::state::{Assessed, Solved, Tone, use_app};
use crate::web::ui::format::{self, count, kw, kwh, number};
use crate::web::ui::{Button, Callout, stat};
use crate::web::views::charts;
use crate::web::views::parts::{fault, working};
use crate::web::views::pin::PinButton;
use crate::web::views::proof::{critical_loss, linear_anchor, proof, worst_event};

const TESTED_ONLY: &str = "Only plans that have been tested under AC power flow are shown, so the first may take a \
    while. The lower bound is the linear model's.";

#[component]
pub(super) fn Answer() -> impl IntoView {
    let (app, planner) = (use_app(), use_solves().planner);
    let busy = Memo::new(move |_| planner.busy());
    let body = move || match app.result.get() {
        _ if busy.get() => progress(planner),
        Some(solved) => result(solved),
        None => question().into_any(),
    };
    let spoken = move || match app.result.get() {
        _ if busy.get() => "Solving.".to_owned(),
        Some(solved) => {
            format!("Solved. Total a year: {}.", solved.report.currency.amount_if_any(solved.report.total_cost))
        }
        None => String::new(),
    };
    view! {
        <section class="card stack answer" aria-label="Answer">
            <p class="visually-hidden" role="status">{spoken}</p>
            {move || planner.fault.get().map(fault)}
            {move || planner.stopped_early.get().map(stopped_early)}
            <div class="stack" class:stale=app.stale>{body}</div>
        </section>
    }
}

/// The bounds of the latest solve as they close.
#[component]
pub(super) fn Convergence() -> impl IntoView {
    let (app, planner) = (use_app(), use_solves().planner);
    let traced = Memo::new(move |_| planner.busy() || planner.trace.read().len() > 1);
    let nested = Memo::new(move |_| planner.trace.read().iter().any(|bounds| bounds.inner.is_some()));
    let card = move || {
        view! {
            <section class="card stack bounds" class:stale=app.stale aria-label="Bounds">
                {charts::outer_bounds(planner.trace)}
                {move || nested.get().then(|| charts::inner_bounds(planner.trace))}
            </section>
        }
    };
    move || traced.get().then(card)
}

fn question() -> impl IntoView {
    let app = use_app();
    move || {
        let scenario = app.scenario.get();
        let (buses, lines) = (&scenario.feeder.buses, &scenario.feeder.lines);
        let ties = lines.iter().filter(|line| line.normally_open).count();
        let outages = count(scenario.event.max_outages, "line");
        let zones =
            (scenario.event.isolation == Isolation::Zone).then_some(" A fault takes its whole switch zone with it.");
        let headline = match [AssetKind::Battery, AssetKind::Solar].map(|kind| kind.is_offered(&scenario)) {
            [false, false] => "Where should the backup generators go?",
            _ if !AssetKind::Generator.is_offered(&scenario) => "What should back up this feeder, and where?",
            [true, false] => "Generators or batteries, and where?",
            [false, true] => "Generators or solar, and where?",
            [true, true] => "Generators, batteries or solar, and where?",
        };
        let fuel = scenario
            .generators
            .fuel_hours
            .map(|hours| format!(" Generators have fuel for {} h at full output.", amount(hours)));
        view! {
            <h2 class="headline">{headline}</h2>
            <p>
                "A storm or an attacker takes out up to " <strong>{outages}</strong>
                ", wherever it hurts most." {zones} {fuel}
                " Holdfast finds what to buy so that investment and lost load together cost least, and proves it."
            </p>
            <dl class="stats ruled">
                {stat("Buses", number(buses.len() as f64, 0))}
                {stat("Lines and ties", format!("{} + {ties}", number((lines.len() - ties) as f64, 0)))}
                {stat("Load", kw(buses.iter().map(|bus| bus.p_kw).sum()))}
                {stat("Critical load", kw(buses.iter().map(|bus| bus.p_kw * bus.critical_share).sum()))}
            </dl>
            <p class="muted">"Press Plan to solve it here in your browser. New to this? " <a href="#lesson/1">"Take the short lesson"</a> "."</p>
        }
    }
}

fn progress(planner: Planner) -> AnyView {
    let currency = use_app().currency;
    let figures = move || {
        let last = planner.trace.read().last().cloned();
        let (lower, upper) = (last.as_ref().map(|last| last.lower), last.and_then(|last| last.upper));
        let gap = lower.zip(upper).filter(|(_, upper)| *upper > 0.0).map(|(lower, upper)| 1.0 - lower / upper);
        vec![
            stat("Best so far, a year", currency.get().amount_if_any(upper)),
            stat("Lower bound", currency.get().amount_if_any(lower)),
            stat("Gap", gap.map_or("–".into(), format::gap)),
        ]
    };
    view! {
        {working(move || format!("Solving… {} s", number(planner.elapsed_s.get(), 1)))}
        <dl class="stats" data-testid="live-bounds">{figures}</dl>
        {planner.under_ac().then(|| view! { <p class="help">{TESTED_ONLY}</p> })}
    }
    .into_any()
}

fn stopped_early(lower_bound: f64) -> impl IntoView {
    let bound = Some(lower_bound).filter(|lower| *lower > 0.0);
    let bound = bound.map(|lower| format!(" None costs less than {} a year.", use_app().currency.get().amount(lower)));
    view! { <Callout tone=Tone::Warning>"Stopped before any plan was checked against every attack." {bound}</Callout> }
}

fn result(solved: Arc<Solved>) -> AnyView {
    let report = &solved.report;
    let proven = report.status == Status::Optimal && report.ac_proof.is_none();
    let gap = report.gap.filter(|_| proven).map(|gap| format!("gap {}", format::gap(gap)));
    let seconds = solved.trace.last().map(|last| last.elapsed_s);
    let remarks: Vec<String> =
        gap.into_iter().chain(seconds.map(|seconds| format!("{} s", number(seconds, 1)))).collect();
    let total = report.feasible_total().map(|total| {
        view! { <p class="total"><strong data-testid="total-cost">{report.currency.amount(total)}</strong>" a year"</p> }
    });
    view! {
        {proof(report)}
        <div class="row spread baseline">{total}<span class="help">{remarks.join(" · ")}</span></div>
        <p data-testid="answer">{report.sentence(&solved.scenario)}</p>
        {ac_remedy(report)}
        {report.gave_way().map(|text| view! { <Callout tone=Tone::Info>{text}</Callout> })}
        {report.shortfall.as_ref().map(|shortfall| way_out(&solved.scenario, report, shortfall))}
        <dl class="stats ruled">{figures(report)}</dl>
        {report.worst_critical_loss.as_ref().map(|loss| view! { <p class="help">{loss.sentence()}</p> })}
        {report.restoration.is_some().then(|| view! { <div class="row"><PinButton plan=Assessed::Solved(solved.clone()) /></div> })}
    }
    .into_any()
}

/// What the AC check of a linear plan means, with the way to a plan that passes it for every attack.
fn ac_remedy(report: &PlanReport) -> Option<AnyView> {
    let (app, solves) = (use_app(), use_solves());
    let shown = report.restoration.as_ref().filter(|shown| !shown.under_ac && report.status != Status::Infeasible)?;
    if shown.ac.passed {
        let text = "The AC check is of one worst attack. Turn on AC power flow to cover every attack.";
        return Some(view! { <p class="help">{text}</p> }.into_any());
    }
    let text = "With line losses, the restoration of the worst attack breaks a limit. The AC check tab says where.";
    let replan = move || {
        app.set_ac(true);
        solves.plan_fast();
    };
    let remedy = view! {
        <Callout tone=Tone::Warning>
            <div class="remedy">
                <p>{text}</p>
                <Button kind="small" disabled=app.stale on_press=replan>"Find a plan that holds"</Button>
            </div>
        </Callout>
    };
    Some(remedy.into_any())
}

fn way_out(scenario: &Scenario, report: &PlanReport, shortfall: &Shortfall) -> impl IntoView + use<> {
    let batteries = if scenario.batteries.max_count > 0 { ", more batteries" } else { "" };
    let fuel = if scenario.generators.fuel_hours.is_some() { ", more fuel" } else { "" };
    let text = format!(
        "The diagram shows the purchases that come closest, and the attack on {} that defeats them. \
         Raise the cap to {}, or allow more generators{batteries}{fuel} or a larger budget.",
        count(report.outages.len(), "line"),
        kwh(shortfall.best_critical_loss_kwh.ceil()),
    );
    view! { <Callout tone=Tone::Info>{text}</Callout> }
}

fn figures(report: &PlanReport) -> Vec<AnyView> {
    let (event_label, event) = worst_event(report);
    let (bound_label, bound) =
        linear_anchor(report).unwrap_or(("Lower bound", report.currency.amount(report.lower_bound)));
    let saving = report.do_nothing_cost.zip(report.total_cost).map(|(nothing, total)| nothing - total);
    [
        ("Capital", report.capital_cost.map(|cost| report.currency.amount(cost))),
        ("Investment a year", report.annual_investment.map(|cost| report.currency.amount(cost))),
        (event_label, report.event_cost.map(|_| event)),
        ("Critical energy lost", report.worst_critical_loss.is_some().then(|| critical_loss(report))),
        ("Saved against building nothing", saving.map(|saving| report.currency.amount(saving) + " a year")),
        (bound_label, (report.status != Status::Infeasible).then_some(bound)),
    ]
    .into_iter()
    .filter_map(|(label, value)| Some(stat(label, value?)))
    .collect()
}
