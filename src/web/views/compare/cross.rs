//! Each plan in the event of each other, worked out one pair at a time while the view is open.

use leptos::prelude::*;

use super::tables::side_by_side;
use super::{Columns, outcome};
use crate::report::{AttackReport, CriticalLoss, Restoration};
use crate::scenario::Scenario;
use crate::solve::{Options, Status};
use crate::web::solving::{Trial, use_solves};
use crate::web::state::{Assessed, Tone};
use crate::web::ui::format::kwh;
use crate::web::ui::{Button, Callout, Card};
use crate::web::views::parts::working;
use crate::web::views::proof::over_cap;
use crate::web::worker::{Answer, Client, Question, Solver};

/// The time allowed at first for each pair.
const TIME_LIMIT_S: f64 = 15.0;
const OTHER_FEEDERS: &str = "These plans are for feeders with different buses. A purchase is matched by the name of its \
    bus or line, which may be another place there.";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Test {
    /// The attack that is worst for the other plan.
    SameAttack,
    /// Whatever attack is worst for this plan, under the other's inputs.
    WorstAttack,
}

type Request = (Scenario, Options, Question);

#[component]
pub(super) fn CrossTests(columns: Memo<Columns>) -> impl IntoView {
    let (solves, client) = (use_solves(), Client::<Solver>::new());
    let (trials, time_limit_s) = (solves.trials, StoredValue::new(TIME_LIMIT_S));
    let find = move |key: &str| trials.read().iter().find(|trial| trial.key == key).cloned();
    let pairs = move || {
        let plans: Vec<Assessed> = columns.get().into_iter().map(|(_, plan)| plan).collect();
        let with = |test: Test| plans.iter().map(move |plan| (test, plan));
        let all = [Test::SameAttack, Test::WorstAttack].into_iter().flat_map(with);
        all.flat_map(|(test, plan)| plans.iter().map(move |other| (test, plan.clone(), other.clone())))
            .collect::<Vec<_>>()
    };
    // The cases have the cores to themselves until they are solved.
    let next = Memo::new(move |_| {
        let free = !solves.cases.iter().any(|planner| planner.busy());
        pairs().into_iter().find(|(test, plan, other)| free && find(&key(*test, plan, other)).is_none())
    });
    Effect::new(move || {
        let Some((test, plan, other)) = next.get() else { return client.stop() };
        let (key, request) = (key(test, &plan, &other), prepare(test, &plan, &other, time_limit_s.get_value()));
        let record = move |trial: Trial| trials.write().push(Trial { key, ..trial });
        match request {
            Err(known) => record(known),
            Ok(request) => client.run(&request, drop, move |outcome| {
                record(match outcome.flatten() {
                    Ok(Answer::Attack(report)) => of_attack(&report, other.facts().scenario),
                    Ok(Answer::Restore(restoration)) => of_restoration(&restoration),
                    Ok(_) => unreachable!("the solver answers the question that it is asked"),
                    Err(cause) => Trial { unproven: true, ..trial("No answer".into(), cause) },
                });
            }),
        }
    });
    let grid = move |test: Test, caption: &'static str| {
        let columns = columns.get();
        let row = |(name, plan): &(String, Assessed)| {
            let cells = columns.iter().map(|(_, other)| cell(find(&key(test, plan, other)), plan == other));
            [name.clone().into_any()].into_iter().chain(cells).collect()
        };
        side_by_side(caption, "Plan", &columns, columns.iter().map(row).collect())
    };
    let unproven = Memo::new(move |_| {
        pairs().iter().any(|(test, plan, other)| find(&key(*test, plan, other)).is_some_and(|trial| trial.unproven))
    });
    let try_longer = move || {
        time_limit_s.update_value(|seconds| *seconds *= 5.0);
        trials.write().retain(|trial| !trial.unproven);
    };
    let busy = Memo::new(move |_| next.read().is_some());
    let status = move || match (busy.get(), unproven.get()) {
        (true, _) => Some(working("Testing each plan against the others' events…")),
        (_, true) => Some(
            view! { <div class="row"><Button kind="small" on_press=try_longer>"Search longer"</Button></div> }
                .into_any(),
        ),
        _ => None,
    };
    view! {
        <Card title="Each plan against the others' events">
            {move || on_other_feeders(&columns.read()).then(|| view! { <Callout tone=Tone::Warning>{OTHER_FEEDERS}</Callout> })}
            <h3>"Under the inputs of each, against its own worst attack"</h3>
            <p class="help">"What the row's purchases cost a year with the column's event, loads and prices."</p>
            {move || grid(Test::WorstAttack, "Each plan under each one's inputs")}
            <h3>"Against the attack shown for each"</h3>
            <p class="help">"What that one event costs with the row's purchases, under the column's inputs. A hardened line holds."</p>
            {move || grid(Test::SameAttack, "Each plan against each one's attack")}
            {status}
        </Card>
    }
}

fn on_other_feeders(columns: &Columns) -> bool {
    let buses =
        |plan: &Assessed| plan.facts().scenario.feeder.buses.iter().map(|bus| bus.id.clone()).collect::<Vec<_>>();
    columns.windows(2).any(|pair| buses(&pair[0].1) != buses(&pair[1].1))
}

fn key(test: Test, plan: &Assessed, other: &Assessed) -> String {
    format!("{test:?} {} {}", plan.identity(), other.identity())
}

fn trial(figure: String, remark: String) -> Trial {
    Trial { key: String::new(), figure, remark, unproven: false }
}

/// What to ask the solver, or else the outcome, if it is known without.
fn prepare(test: Test, plan: &Assessed, other: &Assessed, time_limit_s: f64) -> Result<Request, Trial> {
    let (own, theirs) = (plan.facts(), other.facts());
    match (test, own.restoration) {
        (Test::SameAttack, Some(restoration)) if plan == other => return Err(of_restoration(restoration)),
        (Test::WorstAttack, _) if plan == other && own.critical_loss.is_some() => {
            return Err(trial(outcome::total(plan), worst(outcome::event(plan), own.critical_loss)));
        }
        _ => {}
    }
    let (plan, scenario) = (own.plan.moved(own.scenario, theirs.scenario))
        .map_err(|cause| trial("Does not fit".into(), format!("There, {cause}.")))?;
    let question = match test {
        Test::SameAttack => Question::Restore { outages: plan.exposed(&scenario, theirs.outages), plan },
        Test::WorstAttack => Question::Attack { plan, count: 1 },
    };
    Ok((scenario, Options { time_limit_s: Some(time_limit_s), ac: theirs.ac, ..Options::default() }, question))
}

fn worst(event: String, critical_loss: Option<&CriticalLoss>) -> String {
    let lost = critical_loss.map_or(String::new(), |loss| format!("\nCritical energy lost: {}.", loss.figure()));
    format!("Worst event: {event}.{lost}")
}

fn of_attack(report: &AttackReport, scenario: &Scenario) -> Trial {
    if report.status == Status::Infeasible {
        return trial("Breaks the cap".into(), over_cap(report));
    }
    let (total, event) = (report.currency.amount(report.total_cost), report.currency.amount(report.event_cost));
    let outside = report.plan.outside_offer(scenario, report.capital_cost);
    let mut outside = outside.map_or(String::new(), |reason| format!("\nThere, it buys {reason}."));
    if !report.plan.solar.is_empty() && !scenario.has_sun() {
        outside += "\nThat event has no sun.";
    }
    match report.is_the_worst() {
        true => trial(total, worst(event, report.worst_critical_loss.as_ref()) + &outside),
        false => {
            let remark = format!("Worst event found: {event}. A worse one may exist.{outside}");
            Trial { unproven: true, ..trial(format!("{total}, not proven"), remark) }
        }
    }
}

fn of_restoration(restoration: &Restoration) -> Trial {
    let cost = restoration.currency.amount(restoration.event_cost);
    let lost = format!("Critical energy lost: {}.", kwh(restoration.unserved_kwh.critical));
    match restoration.status {
        Status::Optimal => trial(cost, lost),
        Status::Infeasible => trial("Breaks the cap".into(), lost),
        // Under AC power flow no restoration is proven the best, however long the search.
        Status::Stopped => Trial { unproven: !restoration.under_ac, ..trial(format!("at most {cost}"), lost) },
    }
}

fn cell(trial: Option<Trial>, own: bool) -> AnyView {
    let Some(Trial { figure, remark, .. }) = trial else { return "…".into_any() };
    view! { <div class="trial" class:own=own><strong>{figure}</strong><span class="help">{remark}</span></div> }
        .into_any()
}
