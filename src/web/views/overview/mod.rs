//! The first screen: the feeder, a few controls and the answer.

mod answer;
mod controls;
mod guarded;
mod method;
mod received;
mod steps;
mod worst;

use std::sync::Arc;

use leptos::html;
use leptos::prelude::*;

use super::details::{Details, Tab};
use super::parts::{other_solver, out_of_date};
use super::proof::event_bound;
use super::warnings::Warnings;
use super::why::why;
use crate::draw::Overlay;
use crate::report::Reason;
use crate::scenario::{Isolation, Scenario, Zones};
use crate::web::canvas::Diagram;
use crate::web::edit::Inspector;
use crate::web::solving::{Solves, use_solves};
use crate::web::state::{Solved, use_app};

#[component]
pub(crate) fn Overview() -> impl IntoView {
    let (app, Solves { planner, received: check, .. }) = (use_app(), use_solves());
    // A stale plan stays on the diagram, faded, for as long as it still fits the feeder.
    let drawn = Memo::new(move |_| {
        planner.best.get().or(app.result.get()).filter(|solved| same_wiring(&solved.scenario, &app.scenario.get()))
    });
    let (guarded, stage) = (guarded::Guarded::new(app), NodeRef::<html::Section>::new());
    let overlay = Signal::derive(move || {
        let other = guarded.overlay().or_else(|| received::overlay(app, check));
        other.or_else(|| drawn.get().map(|solved| Overlay::of_report(&solved.report))).unwrap_or_default()
    });
    let show_guarded = Callback::new(move |reason| {
        guarded.chosen.set(Some(reason));
        // The banner must be in place first, or it would be left above the window's edge.
        request_animation_frame(move || {
            drop(stage.try_get_untracked().flatten().inspect(|stage| stage.scroll_into_view()))
        });
    });
    let faded = move || app.stale.get() && drawn.read().is_some();
    // The inspector takes the answer's place, so it must give way on arrival and to each solve.
    app.selection.set(None);
    Effect::new(move || {
        if planner.busy() {
            app.selection.set(None);
        }
    });
    let inspecting = Memo::new(move |_| app.selection.read().is_some());
    let tab = RwSignal::new(0);
    view! {
        <controls::Controls />
        <Warnings />
        <div class="split overview">
            <section class="card stage" class:stale=faded aria-label="Feeder" node_ref=stage>
                {move || guarded.banner()}
                <Diagram scenario=app.scenario overlay selection=app.selection on_pick=Callback::new(move |picked| app.selection.set(Some(picked))) />
            </section>
            <div class="stack side">
                {move || app.stale.get().then(|| out_of_date("Plan"))}
                {move || other_solver(&app.fresh_result()?.stamp, "Plan")}
                <received::ReceivedPlan />
                {move || if inspecting.get() { view! { <Inspector /> }.into_any() } else { view! { <answer::Answer /> }.into_any() }}
                <answer::Convergence />
            </div>
            {move || app.result.get().and_then(|solved| details(solved, tab, show_guarded))}
        </div>
    }
}

fn details(solved: Arc<Solved>, tab: RwSignal<usize>, show_guarded: Callback<Reason>) -> Option<AnyView> {
    let (scenario, restoration) = (solved.scenario.clone(), Arc::new(solved.report.restoration.clone()?));
    let (bound, explained, again) = (event_bound(&solved.report), solved.clone(), solved.clone());
    let second = Tab::new("Why", move || why(explained.clone(), show_guarded));
    let more = vec![
        Tab::new("Worst attacks", move || worst::worst_attacks(again.clone())),
        Tab::new("Step through", move || steps::step_through(solved.clone())),
    ];
    Some(view! { <Details scenario restoration bound second more tab stale=use_app().stale /> }.into_any())
}

/// Whether two scenarios have the same buses and lines, in the same order, and a fault takes out the same in each.
fn same_wiring(one: &Scenario, other: &Scenario) -> bool {
    let zones =
        |scenario: &Scenario| (scenario.event.isolation == Isolation::Zone).then(|| Zones::of(&scenario.feeder));
    let same_zones = zones(one) == zones(other);
    let (one, other) = (&one.feeder, &other.feeder);
    same_zones
        && one.buses.iter().map(|bus| &bus.id).eq(other.buses.iter().map(|bus| &bus.id))
        && one.lines.iter().map(|l| (&l.id, &l.from, &l.to)).eq(other.lines.iter().map(|l| (&l.id, &l.from, &l.to)))
}
