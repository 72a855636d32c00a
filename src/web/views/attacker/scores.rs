//! The player's attack against the worst one, and the player's purchases against the best.

use leptos::prelude::*;

use super::Game;
use crate::report::{AttackReport, Restoration};
use crate::scenario::{Plan, Scenario};
use crate::solve::Status;
use crate::web::solving::{Planner, use_solves};
use crate::web::state::{Assessed, Tone};
use crate::web::ui::format::{kwh, percent};
use crate::web::ui::{Button, Callout, badge, stat};
use crate::web::views::parts::{fault, purchases, unproven, working};
use crate::web::views::pin::PinButton;
use crate::web::views::proof::{TIE, ac_verdict, distance, proof};

const OVER_CAP: &str = "more critical energy than the study's cap allows.";

/// The score in one line, which stays in sight where the full one is below the diagram. Screen readers have that one.
pub(super) fn scoreline(game: Game, defending: bool) -> AnyView {
    let query = if defending { game.worst } else { game.restoration };
    let score = move || {
        let answered = query.answered()?;
        if defending {
            let worst = answered.attack()?;
            let event = if worst.is_the_worst() { "worst event" } else { "worst found" };
            let aside = format!("{event} {}", worst.currency.amount(worst.event_cost));
            return Some((worst.currency.amount(worst.total_cost), " a year", aside));
        }
        let (restoration, worst) = (answered.restoration()?, game.worst.settled());
        let aside = worst.as_ref().and_then(|answered| answered.attack()).map(|worst| {
            let (share, proven) = standing(restoration, worst);
            format!("{} of the worst{}", percent(share, 0), if proven { "" } else { " found" })
        });
        Some((restoration.currency.amount(restoration.event_cost), " of damage", aside.unwrap_or_default()))
    };
    let line = move || match score() {
        Some((amount, unit, aside)) => {
            view! { <span><strong>{amount}</strong>{unit}</span><span>{aside}</span> }.into_any()
        }
        None => if query.busy() { "Scoring…" } else { "No score" }.into_any(),
    };
    view! { <p class="card scoreline" class:stale=move || query.busy() aria-hidden="true" data-testid="scoreline">{line}</p> }
        .into_any()
}

pub(super) fn attack_score(game: Game) -> AnyView {
    let damage = move || {
        let answered = game.restoration.answered()?;
        let restoration = answered.restoration()?;
        let worst = game.worst.settled();
        Some(view! {
            <p class="total"><strong data-testid="attack-cost">{restoration.currency.amount(restoration.event_cost)}</strong>" of damage"</p>
            {match worst.as_ref().and_then(|answered| answered.attack()) {
                Some(worst) => meter(restoration, worst),
                None => working("Looking for the worst attack…"),
            }}
            <div class="row spread">
                <dl class="stats">{stat("Critical energy lost", kwh(restoration.unserved_kwh.critical))}</dl>
                {ac_verdict(restoration)}
            </div>
            {restoration_caveat(game, &answered.scenario, restoration)}
        })
    };
    view! {
        <h2>"Your attack"</h2>
        {move || game.restoration.fault().or(game.worst.fault()).map(fault)}
        <div class="stack" aria-live="polite" class:stale=move || game.restoration.busy()>{damage}</div>
        {move || worst_caveat(game)}
        {opponent(game)}
    }
    .into_any()
}

/// Says what the player is up against, and offers the optimum when that is nothing.
fn opponent(game: Game) -> AnyView {
    let solves = use_solves();
    let wanted = RwSignal::new(false);
    Effect::new(move || {
        if wanted.get() && !solves.planner.busy() {
            wanted.set(false);
            if let Some(solved) = untrack(|| game.app.fresh_result()) {
                game.change(|choice| choice.plan = solved.report.plan.clone());
            }
        }
    });
    let challenge = move || {
        if untrack(|| game.app.fresh_result().is_none() && !solves.planner.busy()) {
            solves.plan_fast();
        }
        wanted.set(true);
    };
    let body = move || match game.choice.get().plan {
        _ if wanted.get() => planning(solves.planner),
        plan if plan == Plan::default() => view! {
            {move || solves.planner.fault.get().map(fault)}
            <div class="row spread">
                <p class="help">"Nothing defends this feeder."</p>
                <Button kind="small" disabled=!game.app.valid() on_press=challenge>"Face the optimum"</Button>
            </div>
        }
        .into_any(),
        plan => view! { <p class="help">{format!("The defender has bought {}.", purchases(&plan))}</p> }.into_any(),
    };
    body.into_any()
}

fn planning(planner: Planner) -> AnyView {
    let stop = view! { <Button kind="small" on_press=move || planner.stop()>"Stop"</Button> };
    view! { <div class="row spread">{working("Finding the optimum…")}{stop}</div> }.into_any()
}

/// An attack's share of the worst one's cost, and whether that one is proven to be the worst.
fn standing(restoration: &Restoration, worst: &AttackReport) -> (f64, bool) {
    let share = if worst.event_cost > 0.0 { restoration.event_cost / worst.event_cost } else { 1.0 };
    (share, worst.is_settled())
}

fn meter(restoration: &Restoration, worst: &AttackReport) -> AnyView {
    let (share, proven) = standing(restoration, worst);
    let target = if proven { "the worst attack" } else { "the worst attack found" };
    let text =
        format!("{} of {target}, which costs {}.", percent(share, 0), restoration.currency.amount(worst.event_cost));
    let settled = restoration.status == Status::Optimal || linear_optimum(restoration).is_some();
    let found = proven && settled && share >= 1.0 - TIE && worst.event_cost > 0.0;
    view! {
        <div class="meter" aria-hidden="true"><div style=format!("width: {:.1}%", 100.0 * share.min(1.0))></div></div>
        <p data-testid="attack-score">{text} " " {found.then(|| badge(Tone::Good, "None is worse"))}</p>
    }
    .into_any()
}

/// Under AC power flow, the cost of the best restoration in the linear model, if that was proven.
fn linear_optimum(restoration: &Restoration) -> Option<f64> {
    restoration.linear_event_cost.filter(|cost| cost - restoration.lower_bound <= TIE * cost + 0.005)
}

fn restoration_caveat(game: Game, scenario: &Scenario, restoration: &Restoration) -> Option<AnyView> {
    let cap = scenario.event.max_critical_loss_kwh;
    let over_cap = cap.is_some_and(|cap| restoration.unserved_kwh.critical > (1.0 + TIE) * cap + 0.005);
    match restoration.status {
        Status::Optimal => None,
        Status::Infeasible => {
            Some(view! { <Callout tone=Tone::Warning>"Any restoration loses " {OVER_CAP}</Callout> }.into_any())
        }
        Status::Stopped if restoration.under_ac && over_cap => Some(
            view! { <Callout tone=Tone::Warning>"The best restoration found under AC power flow loses " {OVER_CAP}</Callout> }
                .into_any(),
        ),
        Status::Stopped if linear_optimum(restoration).is_some() => {
            let text = format!("Without line losses, the best restoration costs {}.", restoration.currency.amount_if_any(restoration.linear_event_cost));
            Some(view! { <p class="help">{text}</p> }.into_any())
        }
        Status::Stopped => {
            let text = format!(
                "Time ran out. A better restoration may cost as little as {}.",
                restoration.currency.amount(restoration.lower_bound)
            );
            Some(unproven(game.restoration, text))
        }
    }
}

fn worst_caveat(game: Game) -> Option<AnyView> {
    let answered = game.worst.settled()?;
    let worst = answered.attack()?;
    match worst.status {
        Status::Optimal => None,
        Status::Infeasible => {
            Some(view! { <Callout tone=Tone::Warning>"The worst attack costs " {OVER_CAP}</Callout> }.into_any())
        }
        Status::Stopped if worst.is_the_worst() => None,
        Status::Stopped if worst.ac_proof.is_some() => Some(unproven(game.worst, worst.sentence())),
        Status::Stopped => {
            let ceiling = worst
                .upper_bound
                .map_or(String::new(), |bound| format!(" None costs more than {}.", worst.currency.amount(bound)));
            Some(unproven(game.worst, format!("Time ran out before the worst attack was proven.{ceiling}")))
        }
    }
}

pub(super) fn plan_score(game: Game) -> AnyView {
    let total = move || {
        let answered = game.worst.answered()?;
        let worst = answered.attack()?;
        let budget = answered.scenario.capital_budget.filter(|budget| worst.capital_cost > budget + 0.5);
        let (outages, currency) = (worst.outages.clone(), worst.currency);
        Some(view! {
            <p class="total"><strong data-testid="own-total">{worst.currency.amount(worst.total_cost)}</strong>" a year"</p>
            <dl class="stats">
                {stat("Investment a year", worst.currency.amount(worst.annual_investment))}
                {stat(if worst.is_the_worst() { "Worst event" } else { "Worst event found" }, worst.currency.amount(worst.event_cost))}
            </dl>
            {budget.map(|budget| view! { <Callout tone=Tone::Warning>"These exceed the budget of " {currency.amount(budget)} "."</Callout> })}
            <div class="row">
                <Button disabled=game.worst.busy() on_press=move || game.change(|choice| choice.outages = outages.clone())>
                    "Show the worst attack"
                </Button>
                <PinButton plan=Assessed::by_hand(answered.scenario.clone(), worst.clone()) label="by hand" disabled=game.worst.busy() />
            </div>
        })
    };
    view! {
        <h2>"Your defence"</h2>
        {move || game.worst.fault().map(fault)}
        <div class="stack" class:stale=move || game.worst.busy()>{total}</div>
        {move || (game.worst.busy() && game.worst.answered().is_none()).then(|| working("Looking for the worst attack…"))}
        {move || worst_caveat(game)}
        <div class="stack ruled" aria-live="polite">{move || optimum(game)}</div>
    }
    .into_any()
}

fn optimum(game: Game) -> AnyView {
    let solves = use_solves();
    let planner = solves.planner;
    if planner.busy() {
        return planning(planner);
    }
    let Some(solved) = game.app.fresh_result() else {
        return view! {
            {planner.fault.get().map(fault)}
            <Button disabled=!game.app.valid() on_press=move || solves.plan_fast()>"Compare with the optimum"</Button>
        }
        .into_any();
    };
    let (report, plan) = (&solved.report, solved.report.plan.clone());
    let own = game.worst.settled().and_then(|answered| Some(answered.attack()?.total_cost));
    let distance = own.and_then(|own| distance(own, report)).map(|text| format!("Yours costs {text}."));
    view! {
        <div class="row spread"><strong>{report.currency.amount_if_any(report.total_cost)}" a year"</strong>{proof(report)}</div>
        {solved.stamp.remark().map(|text| view! { <p class="help">{text}</p> })}
        <p data-testid="distance">{distance}</p>
        <Button on_press=move || game.change(|choice| choice.plan = plan.clone())>"Take its purchases"</Button>
    }
    .into_any()
}
