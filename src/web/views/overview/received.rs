//! The plan that came with a link or a file: shown at once as the sender's claim, then as what it proves to be here.

use std::sync::Arc;

use leptos::prelude::*;

use crate::draw::Overlay;
use crate::report::{Asset, AttackReport};
use crate::solve::Status;
use crate::web::solving::{Query, use_solves};
use crate::web::state::{App, Assessed, Choice, Received, Solved, Tone, View, use_app};
use crate::web::ui::{Button, Callout, Icon, IconButton, badge};
use crate::web::views::parts::{fault, purchases, unproven, working};
use crate::web::views::pin::PinButton;
use crate::web::views::proof::{TIE, attack_proof, distance, over_cap};

/// The received plan, for as long as the study has no result of its own to draw.
pub(super) fn overlay(app: App, check: Query) -> Option<Overlay> {
    let sent = app.received().filter(|_| app.fresh_result().is_none())?;
    let checked = check.settled().and_then(|answered| answered.restoration().map(Overlay::of));
    Some(checked.unwrap_or_else(|| Overlay::new(sent.plan.purchases.clone(), sent.plan.outages.clone())))
}

#[component]
pub(super) fn ReceivedPlan() -> impl IntoView {
    let (app, check) = (use_app(), use_solves().received);
    let received = Memo::new(move |_| app.received());
    move || {
        let sent = received.get()?;
        let answered = check.settled().filter(|answered| answered.scenario.same_question(&sent.scenario));
        let report = answered.as_ref().and_then(|answered| answered.attack());
        let body = match (report, app.fresh_result()) {
            (Some(report), Some(own)) if confirms(&own, &sent, report) => {
                let text = "The plan that came with this study is verified: it is the one below, as solved here.";
                return Some(
                    view! { <div data-testid="received"><Callout tone=Tone::Good>{text}</Callout></div> }.into_any(),
                );
            }
            (Some(report), own) => verdict(&sent, report, own, check),
            (None, _) => claim(&sent, check),
        };
        let card = view! {
            <section class="card stack" data-testid="received" aria-label="Received plan">
                <div class="row spread unwrapped">
                    <h2>"The plan that came with this study"</h2>
                    <IconButton icon=Icon::CLOSE label="Dismiss the received plan" on_press=move || app.dismiss(&sent) />
                </div>
                {body}
            </section>
            {app.fresh_result().map(|_| view! { <p class="help">"The diagram and the answer below are the plan solved here."</p> })}
        };
        Some(card.into_any())
    }
}

/// Whether the solve here has chosen the same purchases, and they cost what the sender said.
fn confirms(own: &Solved, sent: &Received, report: &AttackReport) -> bool {
    let assets = |plan| Asset::bought(plan).map(|(bus, asset)| (bus, asset.size()));
    own.stamp.remark().is_none()
        && assets(&own.report.plan).eq(assets(&sent.plan.purchases))
        && report.is_settled()
        && purchases(&own.report.plan) == purchases(&sent.plan.purchases)
        && own.report.total_cost.is_some_and(|total| costs(report, total))
        && costs(report, sent.plan.total_cost)
}

/// Whether the purchases that were checked cost `total` a year.
fn costs(checked: &AttackReport, total: f64) -> bool {
    (total - checked.total_cost).abs() <= TIE * checked.total_cost + 0.005
}

fn claim(sent: &Received, check: Query) -> AnyView {
    let progress = match check.fault() {
        Some(cause) => fault(format!("It could not be verified. {cause}")),
        None => working("Checking it against every attack…"),
    };
    view! {
        <span class="badges">{badge(Tone::Warning, "Not verified")}</span>
        <p class="total"><strong>{sent.scenario.currency.amount(sent.plan.total_cost)}</strong>" a year, says the sender"</p>
        <p>{format!("It buys {}.", purchases(&sent.plan.purchases))}</p>
        {progress}
    }
    .into_any()
}

fn verdict(sent: &Received, report: &AttackReport, own: Option<Arc<Solved>>, check: Query) -> AnyView {
    let (app, currency, total) = (use_app(), sent.scenario.currency, report.total_cost);
    let settled = report.is_settled();
    let outside = report.plan.outside_offer(&sent.scenario, report.capital_cost);
    let own = own.filter(|own| settled && own.stamp.remark().is_none());
    let warn = |tone: Tone, text: String| view! { <Callout tone>{text}</Callout> };
    let misstated = (settled && !costs(report, sent.plan.total_cost)).then(|| {
        let tone = if total > sent.plan.total_cost { Tone::Warning } else { Tone::Info };
        warn(tone, format!("The sender's figure was {} a year.", currency.amount(sent.plan.total_cost)))
    });
    let contradiction =
        own.as_ref().filter(|own| outside.is_none() && total < (1.0 - TIE) * own.report.lower_bound - 0.005);
    let contradiction = contradiction.map(|_| {
        warn(
            Tone::Error,
            "That is under the lower bound found here, which is a fault of Holdfast. Trust neither figure.".into(),
        )
    });
    let open = (!report.is_the_worst() && report.status != Status::Infeasible)
        .then(|| unproven(check, "A worse attack on it may exist.".into()));
    let choice = Choice { plan: report.plan.clone(), outages: report.outages.clone() };
    let play = move || {
        app.choose(choice.clone());
        app.view.set(View::Attack);
    };
    view! {
        <span class="badges">{attack_proof(report)}</span>
        {match report.status {
            Status::Infeasible => view! { <p>{over_cap(report)}</p> }.into_any(),
            _ => view! { <p class="total"><strong>{currency.amount(total)}</strong>" a year, as checked here"</p> }.into_any(),
        }}
        <p>
            {format!("It buys {}.", purchases(&report.plan))}
            {own.and_then(|own| distance(total, &own.report)).map(|text| format!(" It costs {text}."))}
        </p>
        {misstated}
        {outside.map(|reason| warn(Tone::Warning, format!("This study does not allow it: it buys {reason}.")))}
        {contradiction}
        {open}
        <div class="row">
            <Button kind="small" on_press=play>"Show in the game"</Button>
            <PinButton plan=Assessed::by_hand(sent.scenario.clone(), report.clone()) label="as received" />
        </div>
    }
    .into_any()
}
