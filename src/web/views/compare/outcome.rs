//! What a plan costs, and how far that is proven.

use leptos::prelude::*;

use crate::draw::Overlay;
use crate::solve::Status;
use crate::web::edit::describe;
use crate::web::state::{Assessed, Tone};
use crate::web::ui::{badge, format};
use crate::web::views::proof::{attack_proof, over_cap, premium, proof, worst_event};

/// The head of a plan's column.
pub(super) fn headline(plan: &Assessed) -> AnyView {
    let (badges, remark) = match plan {
        Assessed::Solved(solved) => {
            let premium = premium(&solved.report).map(|text| format!("That is {text}."));
            let gap = solved.report.gap.filter(|_| solved.report.status == Status::Optimal);
            (proof(&solved.report), premium.or(gap.map(|share| format!("Gap {}.", format::gap(share)))))
        }
        Assessed::ByHand(made) => {
            let outside = made.report.plan.outside_offer(plan.facts().scenario, made.report.capital_cost);
            let outside = outside.map(|reason| format!("Its study does not allow it: it buys {reason}."));
            let badges = view! { <span class="badges">{badge(Tone::Info, "Given purchases")}{attack_proof(&made.report)}</span> };
            (badges.into_any(), if breaks_cap(plan) { Some(over_cap(&made.report)) } else { outside })
        }
    };
    let version = plan.facts().stamp.remark().map(|text| {
        view! { <span class="badges" title=text>{badge(Tone::Warning, "From another solver version")}</span> }
    });
    let (figure, unit) = yearly(plan);
    let facts = plan.facts();
    let doubt = |warning| view! { <p class="help">{describe(&warning, facts.scenario)}</p> };
    let doubts = [facts.scenario.warnings(facts.plan), facts.plan.missing_prices(facts.scenario)]
        .concat()
        .into_iter()
        .map(doubt)
        .collect_view();
    view! {
        <p class="total"><strong data-testid="case-total">{figure}</strong>{unit}</p>
        {badges}
        {version}
        {remark.map(|text| view! { <p class="help">{text}</p> })}
        {doubts}
    }
    .into_any()
}

/// The total with the words that follow it.
pub(super) fn yearly(plan: &Assessed) -> (String, &'static str) {
    total_cost(plan).map_or(("No total".into(), ""), |_| (total(plan), " a year"))
}

/// A year.
pub(super) fn total(plan: &Assessed) -> String {
    plan.facts().scenario.currency.amount_if_any(total_cost(plan))
}

pub(super) fn event(plan: &Assessed) -> String {
    match plan {
        _ if breaks_cap(plan) => "breaks the cap".into(),
        Assessed::Solved(solved) => worst_event(&solved.report).1,
        Assessed::ByHand(made) if made.report.is_the_worst() => made.report.currency.amount(made.report.event_cost),
        Assessed::ByHand(made) => format!("{} found", made.report.currency.amount(made.report.event_cost)),
    }
}

/// What no plan for its study costs less than, if a solve has found that.
pub(super) fn lower_bound(plan: &Assessed) -> String {
    match plan {
        Assessed::Solved(solved) if !breaks_cap(plan) => solved.report.currency.amount(solved.report.lower_bound),
        _ => "–".into(),
    }
}

fn total_cost(plan: &Assessed) -> Option<f64> {
    match plan {
        _ if breaks_cap(plan) => None,
        Assessed::Solved(solved) => solved.report.total_cost,
        Assessed::ByHand(made) => Some(made.report.total_cost),
    }
}

fn breaks_cap(plan: &Assessed) -> bool {
    match plan {
        Assessed::Solved(solved) => solved.report.status == Status::Infeasible,
        Assessed::ByHand(made) => made.report.status == Status::Infeasible,
    }
}

pub(super) fn overlay(plan: &Assessed) -> Overlay {
    let facts = plan.facts();
    Overlay { restoration: facts.restoration.cloned(), ..Overlay::new(facts.plan.clone(), facts.outages.to_vec()) }
}
