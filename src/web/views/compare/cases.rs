//! The paper's three cases on the open study, as in its Tables 3 and 4 and Fig. 8.

use leptos::prelude::*;

use super::{comparison, outcome};
use crate::web::canvas::Diagram;
use crate::web::solving::{Planner, use_solves};
use crate::web::state::{Assessed, CASES, Case, use_app};
use crate::web::ui::{Button, Card};
use crate::web::views::parts::{AcSwitch, GeneratorCount, OutageCount, RunButtons, fault, out_of_date, working};
use crate::web::views::pin::PinButton;
use crate::web::views::warnings::Warnings;

#[component]
pub(super) fn Cases() -> impl IntoView {
    let solves = use_solves();
    let columns = Memo::new(move |_| {
        let column =
            |(case, planner): (&Case, Planner)| Some((case.name.into(), Assessed::Solved(planner.result.get()?)));
        CASES.iter().zip(solves.cases).filter_map(column).collect()
    });
    let stale = Memo::new(move |_| solves.cases.into_iter().any(Planner::stale));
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
        <div class="columns plans" class:stale=stale>{[0, 1, 2].map(|index| column(&CASES[index], solves.cases[index], stale))}</div>
        <div class="stack sections comparison" class:stale=stale>{comparison(columns, ["The three cases", "Microgrids by case"])}</div>
    }
}

fn column(case: &'static Case, planner: Planner, stale: Memo<bool>) -> impl IntoView {
    let (app, main) = (use_app(), use_solves().planner);
    let solved = Memo::new(move |_| planner.best.get().or(planner.result.get()));
    let scenario = Signal::derive(move || match solved.get() {
        Some(solved) if stale.get() => solved.scenario.clone(),
        _ => app.scenario.get(),
    });
    let overlay = Signal::derive(move || {
        solved.get().map(|solved| outcome::overlay(&Assessed::Solved(solved))).unwrap_or_default()
    });
    let bounds = move || {
        let (last, currency) = (planner.trace.read().last().cloned(), app.currency.get());
        last.map_or("Solving…".into(), |last| {
            format!("Between {} and {}", currency.amount(last.lower), currency.amount_if_any(last.upper))
        })
    };
    let head = move || match planner.result.get() {
        _ if planner.busy() => working(bounds),
        Some(solved) => {
            let plan = Assessed::Solved(solved.clone());
            let open = move || main.adopt(solved.clone(), |now| *now = case.of(now));
            view! {
                {outcome::headline(&plan)}
                <div class="row"><Button kind="small" disabled=stale on_press=open>"Open"</Button><PinButton plan label=case.name /></div>
            }
            .into_any()
        }
        None if planner.stopped_early.read().is_some() => {
            view! { <p class="muted">"Stopped before any plan was found."</p> }.into_any()
        }
        None => view! { <p class="muted">"Not solved yet."</p> }.into_any(),
    };
    view! {
        <Card title=format!("{}: {}", case.name, case.measures)>
            <div class="outcome">{head}{move || planner.fault.get().map(fault)}</div>
            <Diagram scenario overlay compact=true label=case.name />
        </Card>
    }
}
