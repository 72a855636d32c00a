//! A guided lesson on the village feeder. It leaves the user's own study alone.

mod script;

use leptos::ev;
use leptos::prelude::*;

use super::details::supply;
use super::parts::{dark_response, fault, purchases};
use crate::draw::Overlay;
use crate::scenario::Currency;
use crate::web::canvas::Diagram;
use crate::web::solving::{Answered, Query};
use crate::web::state::{Choice, Contents, View, use_app};
use crate::web::ui::format::kwh;
use crate::web::ui::{Button, stat};
use script::{STEPS, Setup, Step};

#[component]
pub(crate) fn Lesson() -> impl IntoView {
    let app = use_app();
    let number = Memo::new(move |last| match app.view.get() {
        View::Lesson(number) => number.clamp(1, STEPS.len()),
        _ => last.copied().unwrap_or(1),
    });
    let step = move || &STEPS[number.get() - 1];
    let request = |setup: Setup| (setup.scenario().into(), setup.question());
    let now = Query::new(30.0, false, move || Some(request(step().setup)));
    let before = Query::new(30.0, false, move || step().before.map(|(_, setup)| request(setup)));
    let restoration = move || now.settled().and_then(|answered| answered.restoration().cloned());
    let overlay = Signal::derive(move || restoration().as_ref().map(Overlay::of).unwrap_or_default());
    let link = move |(index, step): (usize, &'static Step)| {
        let current = move || (number.get() == index + 1).then_some("step");
        view! { <li><a href=format!("#{}", View::Lesson(index + 1).name()) aria-current=current>{step.short_title}</a></li> }
    };
    let go = move |by: isize| app.view.set(View::Lesson(number.get_untracked().saturating_add_signed(by)));
    let keys = window_event_listener(ev::keydown, move |event| {
        let Some(by) = turn(&event) else { return };
        event.prevent_default();
        if (1..=STEPS.len()).contains(&number.get_untracked().saturating_add_signed(by)) {
            go(by);
        }
    });
    on_cleanup(move || keys.remove());
    let try_it = move || {
        let choice = untrack(restoration).map(|shown| Choice { plan: shown.plan, outages: shown.outages });
        app.open_with(Contents { choice: choice.unwrap_or_default(), ..Contents::of(untrack(step).setup.scenario()) });
        app.view.set(View::Attack);
    };
    let charts = move || {
        let answered = now.settled()?;
        let charts = supply(&answered.scenario, &answered.restoration()?.clone().into())?;
        Some(view! { <section class="card" aria-label="The worst event">{charts}</section> })
    };
    view! {
        <nav class="card lesson-nav" aria-label="Lesson"><ol class="lesson-steps">{STEPS.iter().enumerate().map(link).collect_view()}</ol></nav>
        <div class="split">
            <section class="card stage" aria-label="Feeder">
                <Diagram scenario=Signal::derive(move || step().setup.scenario().into()) overlay />
            </section>
            <section class="card stack lesson-text" aria-label="Step">
                <h2 class="headline" aria-live="polite">{move || step().title}</h2>
                {move || step().paragraphs.map(|text| view! { <p>{text}</p> })}
                {move || now.fault().map(fault)}
                {move || figures(step(), now, before)}
                <div class="row spread">
                    <Button on_press=try_it>"Try it yourself"</Button>
                    <div class="row">
                        <Button disabled=Signal::derive(move || number.get() == 1) on_press=move || go(-1)>"Back"</Button>
                        <Button kind="primary" disabled=Signal::derive(move || number.get() == STEPS.len()) on_press=move || go(1)>
                            "Next"
                        </Button>
                    </div>
                </div>
            </section>
        </div>
        {charts}
    }
}

/// The steps forward that a key asks for, as a presenter's clicker sends them, unless what is in focus uses the key.
fn turn(event: &ev::KeyboardEvent) -> Option<isize> {
    let uses_keys = "dialog *, input:not([type=checkbox]), select, textarea, .table-scroll";
    let is_taken = document().active_element().is_some_and(|element| element.matches(uses_keys).unwrap_or(false));
    let is_modified = event.alt_key() || event.ctrl_key() || event.meta_key() || event.shift_key();
    match event.key().as_str() {
        _ if is_taken || is_modified || event.default_prevented() => None,
        "ArrowRight" | "PageDown" => Some(1),
        "ArrowLeft" | "PageUp" => Some(-1),
        _ => None,
    }
}

fn figures(step: &Step, now: Query, before: Query) -> impl IntoView + use<> {
    let yearly = step.setup.is_yearly();
    let figure = |answered: &Answered| match yearly {
        true => answered.plan().map_or(answered.attack().map(|attack| attack.total_cost), |plan| plan.total_cost),
        false => answered.restoration().map(|restoration| restoration.event_cost),
    };
    let answered = now.settled();
    let restoration = answered.as_ref().and_then(|answered| answered.restoration());
    // A plan that mixes kinds is too long for a figure, and the diagram has it.
    let last = match restoration {
        Some(restoration) if yearly && restoration.plan.batteries.is_empty() => {
            stat("It buys", purchases(&restoration.plan))
        }
        Some(event) if event.unserved_kwh.demand_response > 0.0 => {
            stat("Given up by agreement", kwh(event.unserved_kwh.demand_response))
        }
        _ => stat("Critical energy lost", restoration.map_or("–".into(), |event| kwh(event.unserved_kwh.critical))),
    };
    view! {
        <div class="total ruled">
            <strong data-testid="lesson-cost">{Currency::default().amount_if_any(answered.as_deref().and_then(figure))}</strong>
            {if yearly { " a year" } else { " for the event" }}
        </div>
        <dl class="stats">
            {step.before.map(|(name, _)| stat(name, Currency::default().amount_if_any(before.settled().as_deref().and_then(figure))))}
            {last}
        </dl>
        {restoration.and_then(|event| dark_response("Its worst event", event))}
    }
}
