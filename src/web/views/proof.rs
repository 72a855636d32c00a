//! How far a plan is proven, in badges and figures.
//!
//! Under AC power flow only the linear model gives a lower bound, so a search that has run its course still has the
//! status `stopped`. What is proven is then read from `ac_proof`.

use leptos::prelude::*;

use crate::report::{AttackReport, CriticalLoss, PlanReport, Restoration};
use crate::solve::Status;
use crate::web::state::Tone;
use crate::web::ui::badge;
use crate::web::ui::format;

/// The plan's badge, with the AC verdict beside it.
pub(super) fn proof(report: &PlanReport) -> AnyView {
    let gap = report.gap.map(format::gap);
    let check = || report.restoration.as_ref().filter(|shown| !shown.under_ac).map(ac_verdict);
    let (first, second) = match (&report.ac_proof, report.status, gap) {
        (_, Status::Infeasible, _) => (badge(Tone::Error, "Infeasible"), None),
        (Some(_), _, None) => (badge(Tone::Warning, "No plan found under AC"), None),
        (Some(ac), _, _) if !ac.holds => (badge(Tone::Warning, format!("AC covers {}", ac.covered())), None),
        (Some(ac), _, Some(gap)) => (
            badge(Tone::Good, "Holds under AC"),
            (ac.linear_status != Status::Optimal).then(|| badge(Tone::Warning, format!("Gap {gap}"))),
        ),
        (None, Status::Optimal, _) => (badge(Tone::Good, "Proven optimal"), check()),
        (None, _, Some(gap)) => (badge(Tone::Warning, format!("Stopped, gap {gap}")), check()),
        (None, _, None) => (badge(Tone::Warning, "Stopped, unproven"), None),
    };
    view! { <span class="badges">{first}{second}</span> }.into_any()
}

/// Whether one restoration keeps every limit under AC power flow.
pub(super) fn ac_verdict(restoration: &Restoration) -> AnyView {
    if restoration.ac.passed { badge(Tone::Good, "AC check passed") } else { badge(Tone::Warning, "AC check failed") }
}

/// How the total of a plan that holds under AC power flow compares with the linear model's.
pub(crate) fn premium(report: &PlanReport) -> Option<String> {
    let proof = report.ac_proof.as_ref().filter(|proof| proof.holds)?;
    Some(proof.premium(report.total_cost?, report.linear_total_cost?, &report.currency))
}

/// What a total under AC power flow is measured against, with its label.
pub(crate) fn linear_anchor(report: &PlanReport) -> Option<(&'static str, String)> {
    Some(match (report.ac_proof.as_ref()?.linear_status, report.linear_total_cost) {
        (Status::Optimal, Some(total)) => ("Linear optimum", report.currency.amount(total)),
        _ => ("Linear lower bound", report.currency.amount(report.lower_bound)),
    })
}

/// The most that an event can cost, if no attack is proven to cost that much.
pub(crate) fn event_bound(report: &PlanReport) -> Option<f64> {
    report.event_cost.filter(|_| report.event_cost_is_bound())
}

/// The cost of the worst event, with its label.
pub(crate) fn worst_event(report: &PlanReport) -> (&'static str, String) {
    match event_bound(report) {
        Some(bound) => ("Worst event (a bound)", format!("at most {}", report.currency.amount(bound))),
        None => ("Worst event", report.currency.amount_if_any(report.event_cost)),
    }
}

/// The most critical energy that any attack loses.
pub(crate) fn critical_loss(report: &PlanReport) -> String {
    report.worst_critical_loss.as_ref().map_or("–".into(), CriticalLoss::figure)
}

/// Costs this close count as equal.
pub(super) const TIE: f64 = 2e-4;

/// How a total a year compares with a solve's: `$50 (0.1%) a year more than the optimum`.
pub(super) fn distance(own: f64, report: &PlanReport) -> Option<String> {
    let total = report.feasible_total()?;
    let best = if report.status == Status::Optimal { "the optimum" } else { "the best plan found" };
    let by = |difference: f64| match total > 0.0 {
        true => format!("{} ({})", report.currency.amount(difference), format::percent(difference / total, 1)),
        false => report.currency.amount(difference),
    };
    Some(match own - total {
        excess if excess > TIE * total => format!("{} a year more than {best}", by(excess)),
        excess if excess < -TIE * total => format!("{} a year less than {best}", by(-excess)),
        _ => format!("the same as {best}"),
    })
}

/// The badge of given purchases, which says whether the worst attack on them is proven.
pub(super) fn attack_proof(report: &AttackReport) -> AnyView {
    match (report.status, report.is_the_worst()) {
        (Status::Infeasible, _) => badge(Tone::Error, "Breaks the cap"),
        (_, true) => badge(Tone::Info, "Worst attack proven"),
        (_, false) => badge(Tone::Warning, "Worst attack not proven"),
    }
}

/// What is known of purchases that break the cap. The search ends at the first attack that does so.
pub(super) fn over_cap(report: &AttackReport) -> String {
    let lost = format::kwh(report.restoration.unserved_kwh.critical);
    format!("One attack loses {lost} of critical energy, and another may lose more.")
}
