//! The few controls of the first screen.

use leptos::prelude::*;

use super::method;
use crate::scenario::{Scenario, examples};
use crate::solve::Method;
use crate::web::solving::use_solves;
use crate::web::state::use_app;
use crate::web::ui::format::percent;
use crate::web::ui::{Icon, Menu, Select};
use crate::web::views::parts::{AcSwitch, BatteryCount, GeneratorCount, Measures, OutageCount, RunButtons, TimeLimit};

const METHODS: [(Method, &str); 2] = [(Method::Fast, "Fast (default)"), (Method::Nccg, "The paper's nested C&CG")];
const GAPS: [f64; 4] = [1e-4, 1e-3, 1e-2, 5e-2];

#[component]
pub(super) fn Controls() -> impl IntoView {
    let (app, solves) = (use_app(), use_solves());
    let known: Vec<Scenario> = examples::ALL.iter().map(|example| example.scenario()).collect();
    let example = Signal::derive(move || known.iter().position(|example| example.feeder == app.scenario.get().feeder));
    let refusal = method::refusal();
    view! {
        <section class="card toolbar" aria-label="Question">
            <Select
                label="Example"
                prompt="Your own feeder"
                options={examples::ALL.iter().map(|example| example.title.to_owned()).collect::<Vec<_>>()}
                chosen=example
                on_change=move |index: usize| app.open(examples::ALL[index].scenario())
            />
            <OutageCount />
            <GeneratorCount />
            <BatteryCount />
            <Measures />
            <div class="toolbar-end">
                <AcSwitch />
                <SolverMenu />
                <RunButtons
                    label="Plan"
                    declined=Signal::derive(move || refusal.read().is_some())
                    busy=Signal::derive(move || solves.planner.busy())
                    on_run=move || solves.plan()
                    on_stop=move || solves.planner.stop()
                />
            </div>
        </section>
        {method::advice(refusal)}
    }
}

#[component]
fn SolverMenu() -> impl IntoView {
    let options = use_solves().options;
    view! {
        <Menu label="Solver" icon=Icon::SLIDERS>
            <div class="stack">
                <Select
                    label="Method"
                    options=METHODS.map(|(_, text)| text.to_owned()).to_vec()
                    chosen=Signal::derive(move || METHODS.iter().position(|(method, _)| *method == options.read().method))
                    on_change=move |index: usize| options.write().method = METHODS[index].0
                />
                <Select
                    label="Gap that counts as proof"
                    options=GAPS.map(|gap| percent(gap, 2)).to_vec()
                    chosen=Signal::derive(move || GAPS.iter().position(|gap| *gap == options.read().gap))
                    on_change=move |index: usize| options.write().gap = GAPS[index]
                />
                <TimeLimit
                    label="Time limit"
                    seconds=Signal::derive(move || options.read().time_limit_s)
                    on_change=move |seconds| options.write().time_limit_s = seconds
                />
            </div>
        </Menu>
    }
}
