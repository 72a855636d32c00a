//! A sweep as tables.

use std::sync::Arc;

use leptos::prelude::*;

use super::{open_point, title};
use crate::report::{Investment, SweepPoint, SweepReport};
use crate::solve::Status;
use crate::web::solving::use_solves;
use crate::web::state::Swept;
use crate::web::ui::format::{count, kwh, list};
use crate::web::ui::{Button, table};
use crate::web::views::parts::purchases;
use crate::web::views::proof::{critical_loss, premium, proof, worst_event};

pub(super) fn points(swept: &Arc<Swept>, stale: Memo<bool>) -> AnyView {
    let (planner, axis) = (use_solves().planner, swept.report.axis);
    let row = |(index, SweepPoint { value, report, .. }): (usize, &SweepPoint)| {
        let swept = swept.clone();
        vec![
            swept.report.label(*value).into_any(),
            purchases(&report.plan).into_any(),
            report.currency.amount_if_any(report.capital_cost).into_any(),
            report.currency.amount_if_any(report.total_cost).into_any(),
            critical_loss(report).into_any(),
            view! { {proof(report)}{premium(report).map(|text| view! { <p class="help">{text}</p> })} }.into_any(),
            view! { <Button kind="small" disabled=stale on_press=move || open_point(planner, &swept, index)>"Open"</Button> }.into_any(),
        ]
    };
    let headings =
        [title(axis), "Purchases", "#Capital", "#Total a year", "#Critical energy lost", "Proof", "#Details"];
    let rows = swept.report.points.iter().enumerate().map(row).collect();
    view! { <div class="roomy">{table("Points of the sweep", &headings, rows)}</div> }.into_any()
}

pub(super) fn served(report: &SweepReport) -> AnyView {
    let served = report.served_table();
    let fixed = report.fixed_plan_sentence().zip(report.fixed_plan.as_ref());
    let fixed = fixed.map(|(which, fixed)| format!(" {which} It buys {}.", purchases(&fixed.purchases)));
    view! {
        {table("Critical energy served", served.headings, served.rows)}
        <p class="help">"Each share holds under every attack. The cheapest plan need not serve the most."{fixed}</p>
    }
    .into_any()
}

pub(super) fn recurring(report: &SweepReport) -> AnyView {
    if report.investments.is_empty() {
        return view! { <p class="muted">"Nothing is bought at any point."</p> }.into_any();
    }
    let purchases = report.investment_table();
    let always = |investment: &&Investment| investment.unreplaced_at().len() == report.points.len();
    let finding = match report.investments.iter().filter(always).count() {
        0 => "Every purchase is left out or replaceable at some point.".into(),
        many => format!("Every plan has {} for which no equal was found.", count(many, "purchase")),
    };
    let lead = format!("Each cell lists values of “{}”. ", title(report.axis));
    view! {
        <p>{finding}</p>
        <div class="roomy">{table("Recurring purchases", purchases.headings, purchases.rows)}</div>
        <p class="help">{lead}{SweepReport::INVESTMENT_NOTE}</p>
    }
    .into_any()
}

pub(super) fn one_more(swept: &Swept) -> AnyView {
    let report = &swept.report;
    let row = |point: &SweepPoint| {
        let mut cells = vec![report.label(point.value), worst_event(&point.report).1];
        let caveat = match point.one_more_outage_status {
            Some(Status::Stopped) if point.one_more_outage_holds != Some(true) => " (unproven)",
            Some(Status::Infeasible) => " (over the cap)",
            _ => "",
        };
        cells.extend(match &point.one_more_outage {
            Some(attack) => [
                report.currency.amount(attack.event_cost) + caveat,
                kwh(attack.critical_loss_kwh),
                list(&attack.outages),
            ],
            None => ["–", "–", "–"].map(String::from),
        });
        cells
    };
    let headings =
        [title(report.axis), "#Worst event as planned", "#With one more", "#Critical loss in that attack", "Lines out"];
    let table = table("Each plan under one more outage", &headings, report.points.iter().map(row).collect());
    view! { <div class="roomy">{table}</div> }.into_any()
}
