//! The questions as the command line and the page ask them: a scenario in, a checked report out.

mod critical;
mod errands;
mod helper;
mod intact;
mod nested;
mod planning;
mod rivals;
mod shortfall;
mod sweep;
mod under_ac;
mod why;

pub(crate) use helper::help;
pub(crate) use intact::Breaches;
pub(crate) use sweep::{default_sweep_values, sweep};
pub(crate) use why::explain;

use crate::grid::Purchase;
use crate::post;
use crate::report::{AcCheck, AttackReport, Names, PlanReport, Progress, RankedAttack, Restoration, check};
use crate::scenario::{Plan, Scenario, ScenarioError};
use crate::solve::{self, Clock, Experience, Fault, Options, Response, Status, WorstCase};

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario, the plan, the outages or the options are at fault.
    #[error(transparent)]
    Input(#[from] ScenarioError),
    /// The solver failed, or its answer failed the check.
    #[error("solver fault: {0}")]
    Solver(String),
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Solver(fault.0)
    }
}

/// Finds the cheapest plan.
pub fn plan(
    scenario: &Scenario,
    options: &Options,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<PlanReport, Error> {
    post::finish(plan_with_pauses(scenario, options, on_progress))
}

/// The same for a web worker, which must pause to hear from its helpers.
pub(crate) async fn plan_with_pauses(
    scenario: &Scenario,
    options: &Options,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<PlanReport, Error> {
    critical::plan(scenario, options, &mut Experience::default(), on_progress).await
}

/// Finds the worst attack on `plan`, and ranks the `count` worst distinct ones.
pub fn attack(scenario: &Scenario, plan: &Plan, count: usize, options: &Options) -> Result<AttackReport, Error> {
    critical::attack(scenario, plan, count, options)
}

/// The same without the search for the most critical energy lost.
fn worst_attack(scenario: &Scenario, plan: &Plan, count: usize, options: &Options) -> Result<AttackReport, Error> {
    let (names, clock) = begin_with(scenario, plan, options)?;
    if options.ac {
        return under_ac::attack(&names, plan, count, options, &clock);
    }
    let purchase = names.purchase(plan);
    let (case, ranked) = solve::attack(&names.net, &purchase, count, options.gap, &clock)?;
    Ok(attack_report(&names, &purchase, &case, ranked, options, &clock)?)
}

fn attack_report(
    names: &Names,
    purchase: &Purchase,
    case: &WorstCase,
    ranked: Vec<(Response, f64)>,
    options: &Options,
    clock: &Clock,
) -> Result<AttackReport, Fault> {
    let net = &names.net;
    let restoration = answer(names, purchase, &case.worst, options, clock)?;
    let rank = |(index, (response, critical)): (usize, (Response, f64))| match index {
        0 => RankedAttack::of(&restoration),
        _ => RankedAttack {
            outages: names.line_ids(&response.outages),
            event_cost: names.dollars(response.cost),
            critical_loss_kwh: critical * net.base_kw,
        },
    };
    let annual_investment = names.dollars(purchase.annual_cost(net));
    net.per_event().reconcile(case.worst.lower_bound, case.upper_bound)?;
    // After a stop, the restoration shown may cost more than one that an earlier pass found for the same attack.
    let upper_bound = names.dollars(case.upper_bound).max(restoration.event_cost);
    let scale = net.per_event().in_dollars(net);
    let proven =
        restoration.status == Status::Infeasible || scale.is_proven(restoration.lower_bound, upper_bound, options.gap);
    Ok(AttackReport {
        status: if proven { restoration.status } else { Status::Stopped },
        currency: restoration.currency,
        event_cost: restoration.event_cost,
        upper_bound: Some(upper_bound).filter(|bound| bound.is_finite()),
        capital_cost: names.dollars(purchase.capital_cost(net)),
        annual_investment,
        total_cost: annual_investment + net.per_year * restoration.event_cost,
        linear_total_cost: None,
        ac_proof: None,
        plan: restoration.plan.clone(),
        existing_generators: names.existing_generators(),
        outages: restoration.outages.clone(),
        closed_lines: restoration.closed_lines.clone(),
        worst_critical_loss: None,
        worst_attacks: ranked
            .into_iter()
            .enumerate()
            .map(rank)
            .filter(|attack| attack.event_cost.is_finite())
            .collect(),
        restoration,
    })
}

/// Finds the cheapest restoration of `outages` under `plan`.
pub fn restore(scenario: &Scenario, plan: &Plan, outages: &[String], options: &Options) -> Result<Restoration, Error> {
    let (names, clock) = begin_with(scenario, plan, options)?;
    plan.validate_outages(scenario, outages)?;
    if options.ac {
        return under_ac::restore(&names, plan, outages, options, &clock);
    }
    let purchase = names.purchase(plan);
    let response = solve::restore(&names.net, &purchase, &names.lines(outages), options.gap, &clock)?;
    Ok(answer(&names, &purchase, &response, options, &clock)?)
}

/// Validates a question and starts its clock.
fn begin<'a>(scenario: &'a Scenario, options: &Options) -> Result<(Names<'a>, Clock), ScenarioError> {
    begin_with(scenario, &Plan::default(), options)
}

/// The same for a question about a given plan.
fn begin_with<'a>(scenario: &'a Scenario, plan: &Plan, options: &Options) -> Result<(Names<'a>, Clock), ScenarioError> {
    if !(0.0..1.0).contains(&options.gap) {
        return Err(ScenarioError::at("gap", "must be at least 0 and under 1, such as 0.01 for 1 %"));
    }
    if options.time_limit_s.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
        return Err(ScenarioError::at("time_limit_s", "must be a number of seconds, not below 0"));
    }
    let clock = Clock::start(options.time_limit_s);
    scenario.validate()?;
    plan.validate(scenario)?;
    let names = Names::for_plan(scenario, plan).with_ac(options.ac);
    Ok((names, clock.leaving_time_for(scenario.feeder.buses.len() * scenario.event.periods.len())))
}

/// The checked restoration of a response, or, if it cannot meet the cap on critical loss, the one that comes closest.
fn answer(
    names: &Names,
    purchase: &Purchase,
    response: &Response,
    options: &Options,
    clock: &Clock,
) -> Result<Restoration, Fault> {
    if response.cost.is_finite() {
        return checked(names, purchase, response, options.gap, clock);
    }
    let mut closest = shortfall::closest_restoration(names, purchase, &response.outages, options.gap, clock)?;
    closest.status = if response.lower_bound.is_infinite() { Status::Infeasible } else { Status::Stopped };
    Ok(closest)
}

/// Dispatches a response, puts the result to the checker, and holds it against the response's bound.
fn checked(
    names: &Names,
    purchase: &Purchase,
    response: &Response,
    gap: f64,
    clock: &Clock,
) -> Result<Restoration, Fault> {
    let (net, scale) = (&names.net, names.net.per_event().in_dollars(&names.net));
    let operation = solve::operate(net, purchase, response, &clock.for_report())?;
    let mut restoration = Restoration::describe(names, purchase, &operation);
    check(names.scenario, &restoration).map_err(|fault| Fault(format!("a restoration failed its check: {fault}")))?;
    restoration.lower_bound =
        scale.reported_bound(names.dollars(operation.response.lower_bound), restoration.event_cost)?;
    if scale.is_proven(restoration.lower_bound, restoration.event_cost, gap) {
        restoration.status = Status::Optimal;
    }
    let ac = AcCheck::of(names.scenario, &restoration);
    match ac.findings.first().filter(|_| net.ac) {
        Some(finding) => Err(Fault(format!("a restoration failed its AC check: {}", finding.message))),
        None => Ok(Restoration { ac, ..restoration }),
    }
}
