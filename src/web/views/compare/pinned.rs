//! The plans that the user has pinned, and those of them that stand side by side.

use leptos::prelude::*;

use super::{comparison, outcome};
use crate::web::canvas::Diagram;
use crate::web::keep::{MOST_CHOSEN, Pin, Pins};
use crate::web::state::{Assessed, Choice, Contents, Finding, Slot, View, use_app};
use crate::web::ui::format::count;
use crate::web::ui::{Button, Card, DeleteButton, invitation};
use crate::web::views::parts::working;
use crate::web::views::pin::MAX_NAME_CHARS;

#[component]
pub(super) fn PinnedPlans() -> impl IntoView {
    let pins = expect_context::<Pins>();
    pins.refresh();
    let chosen = Memo::new(move |_| pins.chosen());
    let columns = Memo::new(move |_| chosen.get().into_iter().map(|pin| (pin.name, pin.plan)).collect());
    let ids = Memo::new(move |_| Some(pins.all.read().as_ref()?.iter().map(|pin| pin.id.clone()).collect::<Vec<_>>()));
    let list = move || match ids.get() {
        None => working("Reading the pinned plans…"),
        Some(ids) if ids.is_empty() => introduction(),
        Some(ids) => view! {
            <section class="card stack pinned">
                <h2>"Pinned plans"</h2>
                <p class="muted">{advice(ids.len())}</p>
                <ul class="pins">{ids.into_iter().map(|id| untrack(|| entry(pins, id))).collect_view()}</ul>
            </section>
        }
        .into_any(),
    };
    view! {
        {list}
        <div class="columns plans" data-count=move || chosen.read().len()>{move || chosen.get().into_iter().map(column).collect_view()}</div>
        <div class="stack sections comparison">{comparison(columns, ["The plans", "Microgrids by plan"])}</div>
    }
}

fn introduction() -> AnyView {
    invitation(
        "Which of your plans is better?",
        "Press Pin to compare under a result in the Overview, or under your own defence in the game. Pinned plans stand \
         here side by side, with what differs in their inputs and how each fares in the others' events.",
    )
}

fn advice(pins: usize) -> String {
    match pins {
        1 => "Pin another plan to set it beside this one.".into(),
        _ => format!("Tick up to {MOST_CHOSEN} to set them side by side."),
    }
}

fn entry(pins: Pins, id: String) -> Option<AnyView> {
    let first = pins.all.read().iter().flatten().find(|pin| pin.id == id)?.clone();
    let scenario = first.plan.facts().scenario.clone();
    let (total, unit) = outcome::yearly(&first.plan);
    let facts = format!(
        "{total}{unit} · {} · {}",
        count(scenario.feeder.buses.len(), "bus"),
        count(scenario.event.max_outages, "outage")
    );
    let pin = Memo::new(move |_| pins.all.read().iter().flatten().find(|pin| pin.id == id).unwrap_or(&first).clone());
    let name = move || pin.read().name.clone();
    let shown = move || pins.is_chosen(&pin.read().id);
    let rename = move |event: web_sys::Event| {
        let typed = event_target_value(&event);
        if !typed.trim().is_empty() {
            pins.rename(&pin.get_untracked(), typed.trim());
        }
        event_target::<web_sys::HtmlInputElement>(&event).set_value(&untrack(name));
    };
    let entry = view! {
        <li>
            <input
                type="checkbox"
                aria-label=move || format!("Show {}", name())
                prop:checked=shown
                on:change=move |event| pins.choose(&pin.get_untracked().id, event_target_checked(&event))
            />
            <input aria-label=move || format!("Name of {}", name()) maxlength=MAX_NAME_CHARS.to_string() prop:value=name on:change=rename />
            <span class="help">{facts}</span>
            {move || view! { <DeleteButton name=name() on_delete=move || pins.remove(&pin.get_untracked().id) /> }}
        </li>
    };
    Some(entry.into_any())
}

fn column(Pin { name, plan, .. }: Pin) -> AnyView {
    let app = use_app();
    let (scenario, overlay, head) = (plan.facts().scenario.clone(), outcome::overlay(&plan), outcome::headline(&plan));
    let open = move || {
        let facts = plan.facts();
        let contents = Contents { scenario: facts.scenario.clone(), choice: Choice::default(), ac: facts.ac };
        if let Assessed::Solved(solved) = &plan {
            app.open_with(contents);
            app.keep(Slot::Plan, Finding::Plan(solved.clone()));
            app.view.set(View::Plan);
        } else {
            app.open_with(Contents {
                choice: Choice { plan: facts.plan.clone(), outages: facts.outages.to_vec() },
                ..contents
            });
            app.view.set(View::Attack);
        }
    };
    view! {
        <Card title=name.clone()>
            <div class="outcome">{head}<div class="row"><Button kind="small" on_press=open>"Open"</Button></div></div>
            <Diagram scenario overlay compact=true label=name />
        </Card>
    }
    .into_any()
}
