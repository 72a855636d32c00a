//! The solve as a game: a plan, the attack that breaks it, the next plan.

use std::sync::Arc;

use leptos::prelude::*;

use crate::draw::Overlay;
use crate::report::Step;
use crate::web::canvas::Diagram;
use crate::web::solving::Query;
use crate::web::state::Solved;
use crate::web::ui::format::list;
use crate::web::ui::{Button, stat};
use crate::web::views::parts::purchases;
use crate::web::worker::Question;

pub(super) fn step_through(solved: Arc<Solved>) -> AnyView {
    let rounds = solved.report.steps.len();
    if rounds == 0 {
        return view! { <p class="muted">"This solve ended before it had any rounds to show."</p> }.into_any();
    }
    let (currency, solved) = (solved.report.currency, StoredValue::new(solved));
    // Each round has two moves: the planner's, then the attacker's.
    let (position, last) = (RwSignal::new(0_usize), 2 * rounds - 1);
    let step = move || solved.read_value().report.steps[position.get() / 2].clone();
    let attacked = move || position.get() % 2 == 1;
    let scenario = move || solved.read_value().scenario.clone();
    let query = Query::new(5.0, false, move || {
        let Step { plan, outages, .. } = step();
        attacked().then(|| (scenario(), Question::Restore { plan, outages }))
    });
    let overlay = Signal::derive(move || {
        let Step { plan, outages, .. } = step();
        let restoration = query.settled().and_then(|answered| answered.restoration().cloned());
        Overlay { restoration, ..Overlay::new(plan, if attacked() { outages } else { Vec::new() }) }
    });
    let story = move || {
        let (step, round) = (step(), position.get() / 2 + 1);
        let (mover, text) = match attacked() {
            false => ("planner", format!("The planner buys {}.", purchases(&step.plan))),
            true if step.outages.is_empty() => ("attacker", "The attacker finds no line worth taking out.".into()),
            true => ("attacker", format!("The attacker takes out {}.", list(&step.outages))),
        };
        view! {
            <h3>{format!("Round {round} of {rounds}: the {mover}")}</h3>
            <p>{text}</p>
            <dl class="stats">
                {stat("Investment a year", currency.amount(step.annual_investment))}
                {stat("This attack costs at least", currency.amount_if_any(attacked().then_some(step.event_cost)))}
                {stat("Lower bound", currency.amount(step.lower_bound))}
                {stat("Best total so far", currency.amount_if_any(step.upper_bound))}
            </dl>
        }
    };
    let linear = solved.read_value().options.ac.then(|| {
        view! { <p class="muted">"These rounds are those of the linear model. Its best plan was then adapted to AC power flow."</p> }
    });
    let slide = move |event| position.set(event_target_value(&event).parse().unwrap_or(0).min(last));
    view! {
        <div class="stack">
            {linear}
            <div class="moves">
                <Button disabled=Signal::derive(move || position.get() == 0) on_press=move || *position.write() -= 1>"Back"</Button>
                <input type="range" aria-label="Move" min="0" max=last.to_string() prop:value=move || position.get().to_string() on:input=slide />
                <Button disabled=Signal::derive(move || position.get() == last) on_press=move || *position.write() += 1>"Next"</Button>
            </div>
            <div class="stack" aria-live="polite">{story}</div>
            <Diagram scenario=Signal::derive(scenario) overlay label="The feeder at this move" />
        </div>
    }
    .into_any()
}
