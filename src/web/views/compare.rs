//! The paper's three cases side by side, as in its Tables 3 and 4 and Fig. 8.

use std::sync::Arc;

use leptos::prelude::*;

use super::details::{microgrids, peak_period};
use super::parts::{
    AcSwitch, GeneratorCount, OutageCount, RunButtons, dark_response, fault, out_of_date, purchases, working,
};
use super::proof::{critical_loss, premium, proof, worst_event};
use super::warnings::Warnings;
use crate::draw::Overlay;
use crate::report::{PlanReport, Restoration};
use crate::web::canvas::Diagram;
use crate::web::solving::{CASES, Case, Planner, use_solves};
use crate::web::state::{Solved, use_app};
use crate::web::ui::format::{kw, list};
use crate::web::ui::{Button, Card, table};

#[component]
pub(crate) fn Compare() -> impl IntoView {
    let (app, solves) = (use_app(), use_solves());
    let results = Memo::new(move |_| solves.cases.map(|planner| planner.result.get()));
    let stale = Memo::new(move |_| {
        let differs = |(case, planner): (&Case, Planner)| {
            planner
                .best
                .get()
                .or(planner.result.get())
                .is_some_and(|solved| !solved.answers(&case.of(&app.scenario.get()), app.ac.get()))
        };
        CASES.iter().zip(solves.cases).any(differs)
    });
    let tables = move || {
        let results = results.get();
        results.iter().any(Option::is_some).then(|| {
            let (plans, microgrids) = (plans(&results), interruptible_load(&results));
            view! {
                <div class="stack sections" class:stale=stale>
                    <Card title="Plans and costs">{plans}</Card>
                    <Card title="Microgrids at peak load">{microgrids}</Card>
                </div>
            }
        })
    };
    view! {
        <section class="card toolbar" aria-label="Question">
            <div class="intro">
                <h2>"What are switching and demand response worth?"</h2>
                <p class="muted">"Solves the three cases of Ji, Tu and Ma (2024) on this feeder."</p>
            </div>
            <div class="toolbar-end">
                <OutageCount />
                <GeneratorCount />
                <AcSwitch />
                <RunButtons
                    label="Compare cases"
                    busy=Signal::derive(move || solves.cases.iter().any(|planner| planner.busy()))
                    on_run=move || solves.compare()
                    on_stop=move || solves.cases.into_iter().for_each(Planner::stop)
                />
            </div>
        </section>
        <Warnings />
        {move || stale.get().then(|| out_of_date("Compare cases"))}
        <div class="columns" class:stale=stale>{[0, 1, 2].map(|index| column(&CASES[index], solves.cases[index], stale))}</div>
        {tables}
    }
}

fn column(case: &'static Case, planner: Planner, stale: Memo<bool>) -> impl IntoView {
    let app = use_app();
    let solved = Memo::new(move |_| planner.best.get().or(planner.result.get()));
    let scenario = Signal::derive(move || match solved.get() {
        Some(solved) if stale.get() => solved.scenario.clone(),
        _ => app.scenario.get(),
    });
    let overlay =
        Signal::derive(move || solved.get().map(|solved| Overlay::of_report(&solved.report)).unwrap_or_default());
    let outcome = move || {
        match planner.result.get() {
        _ if planner.busy() => working(move || {
            let last = planner.trace.read().last().cloned();
            last.map_or("Solving…".into(), |last| format!("Between {} and {}", app.currency.get().amount(last.lower), app.currency.get().amount_if_any(last.upper)))
        }),
        Some(solved) => view! {
            <p class="total"><strong data-testid="case-total">{app.currency.get().amount_if_any(solved.report.total_cost)}</strong>" a year"</p>
            {proof(&solved.report)}
            {premium(&solved.report).map(|text| view! { <p class="help">"That is "{text}"."</p> })}
            <Button kind="small" disabled=stale on_press=move || app.adopt(solved.clone(), |now| *now = case.of(now))>"Open"</Button>
        }
        .into_any(),
        None if planner.stopped_early.get() => view! { <p class="muted">"Stopped before any plan was found."</p> }.into_any(),
        None => view! { <p class="muted">"Not solved yet."</p> }.into_any(),
    }
    };
    view! {
        <Card title=format!("{}: {}", case.name, case.measures)>
            <div class="outcome">{outcome}</div>
            {move || planner.fault.get().map(fault)}
            <Diagram scenario overlay compact=true label=case.name />
        </Card>
    }
}

fn plans(results: &[Option<Arc<Solved>>; 3]) -> AnyView {
    fn of_event(report: &PlanReport, figure: fn(&Restoration) -> String) -> String {
        report.restoration.as_ref().map_or("–".into(), figure)
    }
    const EXISTING: &str = "Existing generators";
    const DARK: &str = "Dark load paid as demand response";
    type Figure = fn(&PlanReport) -> String;
    let rows: [(&str, Figure); 14] = [
        ("Purchases", |report| purchases(&report.plan)),
        ("New generators", |report| report.plan.generators.len().to_string()),
        ("Their rating", |report| kw(report.plan.generators.iter().map(|unit| unit.kw).sum())),
        (EXISTING, |report| kw(report.existing_generators.iter().map(|unit| unit.kw).sum())),
        ("Capital", |report| report.currency.amount_if_any(report.capital_cost)),
        ("Investment a year", |report| report.currency.amount_if_any(report.annual_investment)),
        ("Critical energy lost", critical_loss),
        ("Attack shown", |report| list(&report.outages)),
        ("Cost of critical load shed", |report| of_event(report, |event| event.currency.amount(event.cost.critical))),
        ("Cost of other load shed", |report| of_event(report, |event| event.currency.amount(event.cost.interruptible))),
        ("Cost of demand response", |report| {
            of_event(report, |event| event.currency.amount(event.cost.demand_response))
        }),
        (DARK, |report| of_event(report, |event| event.currency.amount(event.cost.dark_demand_response))),
        ("Worst event", |report| worst_event(report).1),
        ("Total a year", |report| report.currency.amount_if_any(report.total_cost)),
    ];
    let any_existing = results.iter().flatten().any(|solved| !solved.report.existing_generators.is_empty());
    let shown = results[2].as_ref().and_then(|solved| solved.report.restoration.as_ref());
    let dark = shown.and_then(|shown| dark_response(CASES[2].name, shown));
    let applies = |name: &str| (any_existing || name != EXISTING) && (dark.is_some() || name != DARK);
    let rows = rows.into_iter().filter(|(name, _)| applies(name)).map(|(name, figure)| {
        let cells = results.iter().map(|solved| solved.as_ref().map_or("–".into(), |solved| figure(&solved.report)));
        [name.to_owned()].into_iter().chain(cells).collect()
    });
    let headings = ["Figure", CASES[0].name, CASES[1].name, CASES[2].name];
    let table = table("The three cases", &headings, rows.collect());
    view! {
        <div class="totalled roomy even">{table}</div>
        <p class="help">
            "Critical energy lost is the most that any attack loses. The AC check and the costs by kind are those of "
            "the attack shown; another that costs as much may differ."
        </p>
        {dark}
    }
    .into_any()
}

fn interruptible_load(results: &[Option<Arc<Solved>>; 3]) -> AnyView {
    let mut rows = Vec::new();
    for (case, solved) in CASES.iter().zip(results) {
        let Some(restoration) = solved.as_ref().and_then(|solved| solved.report.restoration.as_ref()) else { continue };
        for (index, area) in microgrids(restoration).enumerate() {
            let peak = area.periods.get(peak_period(restoration)).cloned().unwrap_or_default();
            let figures = [
                area.generator_kw,
                peak.demand_kw,
                peak.demand_response_kw,
                peak.shed_interruptible_kw,
                peak.shed_critical_kw,
            ];
            rows.push([format!("{}, microgrid {}", case.name, index + 1)].into_iter().chain(figures.map(kw)).collect());
        }
    }
    if rows.is_empty() {
        return view! { <p class="muted">"No microgrid forms under these attacks."</p> }.into_any();
    }
    let headings = ["Microgrid", "#Installed", "#Demand", "#Demand response", "#Other shed", "#Critical shed"];
    view! { <div class="roomy">{table("Microgrids by case", &headings, rows)}</div> }.into_any()
}
