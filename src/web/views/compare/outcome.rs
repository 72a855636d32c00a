//! What a plan costs, and how far that is proven.

use leptos::prelude::*;

use crate::draw::Overlay;
use crate::web::state::{Assessed, Tone};
use crate::web::ui::badge;
use crate::web::views::proof::{attack_proof, premium, proof, worst_event};

/// The head of a plan's column.
pub(super) fn headline(plan: &Assessed) -> AnyView {
    let (badges, remark) = match plan {
        Assessed::Solved(solved) => {
            (proof(&solved.report), premium(&solved.report).map(|text| format!("That is {text}.")))
        }
        Assessed::ByHand(made) => {
            let outside = made.report.plan.outside_offer(plan.facts().scenario, made.report.capital_cost);
            let badges = view! { <span class="badges">{badge(Tone::Info, "Given purchases")}{attack_proof(&made.report)}</span> };
            (badges.into_any(), outside.map(|reason| format!("Its study does not allow it: it buys {reason}.")))
        }
    };
    let version = plan.facts().stamp.remark().map(|text| {
        view! { <span class="badges" title=text>{badge(Tone::Warning, "From another solver version")}</span> }
    });
    view! {
        <p class="total"><strong data-testid="case-total">{total(plan)}</strong>" a year"</p>
        {badges}
        {version}
        {remark.map(|text| view! { <p class="help">{text}</p> })}
    }
    .into_any()
}

/// A year.
pub(super) fn total(plan: &Assessed) -> String {
    match plan {
        Assessed::Solved(solved) => solved.report.currency.amount_if_any(solved.report.total_cost),
        Assessed::ByHand(made) => made.report.currency.amount(made.report.total_cost),
    }
}

pub(super) fn event(plan: &Assessed) -> String {
    match plan {
        Assessed::Solved(solved) => worst_event(&solved.report).1,
        Assessed::ByHand(made) if made.report.is_the_worst() => made.report.currency.amount(made.report.event_cost),
        Assessed::ByHand(made) => format!("{} found", made.report.currency.amount(made.report.event_cost)),
    }
}

pub(super) fn overlay(plan: &Assessed) -> Overlay {
    let facts = plan.facts();
    Overlay { restoration: facts.restoration.cloned(), ..Overlay::new(facts.plan.clone(), facts.outages.to_vec()) }
}
