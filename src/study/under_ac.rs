//! The three questions under AC power flow. Each is answered in the linear model first, which gives its lower bound.

use super::{Error, answer, attack_report, begin, planning};
use crate::report::{AcProof, AttackReport, Names, PlanReport, Progress, Restoration};
use crate::scenario::{Plan, Scenario};
use crate::solve::ac::{self, Tested};
use crate::solve::{self, Certified, Clock, Experience, Fault, Options, Response, Status};

/// The share of a time limit that goes to the linear model, and the share of the rest that goes to searching.
const LINEAR_SHARE: f64 = 0.5;
const SEARCH_SHARE: f64 = 0.92;
/// While the linear model is being planned, its best plan is first adapted after this many seconds. That is allowed
/// this much work for each second so far, and is not done again until the time has grown this many times over.
const FIRST_PREVIEW_S: f64 = 2.0;
const PREVIEW_WORK_PER_S: f64 = 3e7;
const PREVIEW_SPACING: f64 = 2.0;

fn linear_options(options: &Options) -> Options {
    Options { ac: false, time_limit_s: options.time_limit_s.map(|limit| LINEAR_SHARE * limit), ..options.clone() }
}

pub(super) fn restore(
    names: &Names,
    plan: &Plan,
    outages: &[String],
    options: &Options,
    clock: &Clock,
) -> Result<Restoration, Error> {
    let linear = Names::for_plan(names.scenario, plan);
    let (purchase, outages, gap) = (names.purchase(plan), names.lines(outages), options.gap);
    let best = solve::restore(&linear.net, &purchase, &outages, gap, &clock.part(LINEAR_SHARE, u64::MAX))?;
    let response = solve::restore_under_ac(&names.net, &purchase, &best, gap, &clock.part(SEARCH_SHARE, u64::MAX))?;
    let restoration = answer(names, &purchase, &response, options, clock)?;
    let mut linear_cost = linear.dollars(best.cost);
    if response.cost.is_finite() {
        // A restoration that holds is one of the linear model too.
        let scale = linear.net.per_event().in_dollars(&linear.net);
        scale.reconcile(linear.dollars(best.lower_bound), restoration.event_cost)?;
        linear_cost = linear_cost.min(restoration.event_cost);
    }
    Ok(Restoration { linear_event_cost: best.cost.is_finite().then_some(linear_cost), ..restoration })
}

pub(super) fn attack(
    names: &Names,
    plan: &Plan,
    count: usize,
    options: &Options,
    clock: &Clock,
) -> Result<AttackReport, Error> {
    let linear = Names::for_plan(names.scenario, plan);
    let (purchase, gap) = (names.purchase(plan), options.gap);
    let (first, _) = solve::attack(&linear.net, &purchase, 1, gap, &clock.part(LINEAR_SHARE, u64::MAX))?;
    let search = clock.part(SEARCH_SHARE, u64::MAX);
    let (case, ranked, coverage) = solve::attack_under_ac(&names.net, &purchase, &first.worst, count, gap, &search)?;
    let report = attack_report(names, &purchase, &case, ranked, options, clock)?;
    let linear_status = match first.is_proven(&linear.net, gap) {
        true if first.worst.cost.is_infinite() => Status::Infeasible,
        true => Status::Optimal,
        false => Status::Stopped,
    };
    let linear_total = report.annual_investment + linear.net.per_year * linear.dollars(first.worst.cost);
    Ok(AttackReport {
        linear_total_cost: Some(linear_total).filter(|total| total.is_finite()),
        ac_proof: Some(AcProof::new(coverage, linear_status)),
        ..report
    })
}

pub(super) async fn plan(
    scenario: &Scenario,
    options: &Options,
    experience: &mut Experience,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<PlanReport, Error> {
    let (names, clock) = begin(scenario, options)?;
    let linear_names = Names::new(scenario);
    let mut teller = Teller { names: &names, options, clock: &clock, on_progress, told: None, due_s: FIRST_PREVIEW_S };
    let (mut waiting, mut fault) = (None, Ok(()));
    let linear = planning::plan(scenario, &linear_options(options), experience, &mut |mut now| {
        waiting = now.best.take().or(waiting.take());
        if fault.is_ok() {
            fault = teller.preview(&linear_names, &mut waiting, now);
        }
    })
    .await?;
    fault?;
    if linear.status == Status::Infeasible {
        return closest(&names, linear, options, &clock);
    }
    let (start, search) = (certified(&linear_names, &linear), clock.part(SEARCH_SHARE, u64::MAX));
    let found = ac::plan(&names.net, start.as_ref(), experience, &search, &mut |tested| teller.tell(&linear, tested))?;
    // A plan that was shown on the way can be the better one, if time ran out.
    let total = |tested: &Tested| tested.plan.total(&names.net);
    let told = teller.told.filter(|(told, _)| options.time_limit_s.is_some() && total(told) < total(&found.best));
    let best = told.map_or(found.best, |(told, _)| told);
    let do_nothing_cost = found.do_nothing.map(|cost| names.dollars(names.net.per_year * cost));
    Ok(PlanReport { do_nothing_cost, ..report(&names, &linear, &best, options, &clock)? })
}

/// Passes on the linear model's lower bound, and only such plans as have been tested under AC power flow.
struct Teller<'a> {
    names: &'a Names<'a>,
    options: &'a Options,
    clock: &'a Clock,
    on_progress: &'a mut dyn FnMut(Progress),
    /// The last plan sent, with its total in dollars.
    told: Option<(Tested, Option<f64>)>,
    due_s: f64,
}

impl Teller<'_> {
    /// Sends `now`, and if it is time to, adapts the linear model's best plan.
    fn preview(&mut self, names: &Names, waiting: &mut Option<Box<PlanReport>>, now: Progress) -> Result<(), Fault> {
        let (elapsed_s, lower_bound) = (self.clock.elapsed_s(), now.lower_bound);
        (self.on_progress)(Progress { upper_bound: self.told.as_ref().and_then(|(_, total)| *total), ..now });
        let Some(mut linear) = waiting.take_if(|_| elapsed_s >= self.due_s) else { return Ok(()) };
        let Some(start) = certified(names, &linear) else { return Ok(()) };
        linear.raise_lower_bound(lower_bound);
        let clock = self.clock.part(0.05, (PREVIEW_WORK_PER_S * elapsed_s) as u64);
        ac::preview(&self.names.net, &start, &clock)?.iter().try_for_each(|tested| self.tell(&linear, tested))?;
        self.due_s = PREVIEW_SPACING * self.clock.elapsed_s();
        Ok(())
    }

    /// Sends a plan if it is better than the last.
    fn tell(&mut self, linear: &PlanReport, tested: &Tested) -> Result<(), Fault> {
        let net = &self.names.net;
        if self.told.as_ref().is_some_and(|(told, _)| told.plan.total(net) <= tested.plan.total(net)) {
            return Ok(());
        }
        let best = report(self.names, linear, tested, self.options, self.clock)?;
        self.told = Some((tested.clone(), best.total_cost));
        let (elapsed_s, lower_bound, upper_bound) = (self.clock.elapsed_s(), best.lower_bound, best.total_cost);
        (self.on_progress)(Progress { elapsed_s, lower_bound, upper_bound, inner: None, best: Some(Box::new(best)) });
        Ok(())
    }
}

/// The plan of a report on the linear model.
fn certified(names: &Names, report: &PlanReport) -> Option<Certified> {
    let (net, shown) = (&names.net, report.restoration.as_ref()?);
    let mut closed = net.per_line(false);
    names.lines(&shown.closed_lines).into_iter().for_each(|line| closed[line] = true);
    let (outages, cost) = (names.lines(&shown.outages), shown.event_cost / net.base_dollars);
    let worst = Response { outages, closed, cost, lower_bound: 0.0 };
    Some(Certified { purchase: names.purchase(&report.plan), event_cost: report.event_cost? / net.base_dollars, worst })
}

/// A tested plan, measured against the `linear` model's answer. It has no total if it may break the cap.
fn report(
    names: &Names,
    linear: &PlanReport,
    Tested { plan, coverage }: &Tested,
    options: &Options,
    clock: &Clock,
) -> Result<PlanReport, Fault> {
    let mut report = PlanReport {
        linear_total_cost: linear.total_cost,
        ac_proof: Some(AcProof::new(*coverage, linear.status)),
        do_nothing_cost: None,
        ..linear.clone()
    };
    let restoration = answer(names, &plan.purchase, &plan.worst, options, clock)?;
    planning::price(names, plan, restoration, &mut report);
    let (scale, total) = (names.net.yearly().in_dollars(&names.net), report.total_cost.unwrap_or(f64::INFINITY));
    report.lower_bound = 0.0;
    report.raise_lower_bound(scale.reported_bound(linear.lower_bound, total)?);
    let is_proven = total.is_finite() && scale.is_proven(report.lower_bound, total, options.gap);
    report.status = if is_proven { Status::Optimal } else { Status::Stopped };
    Ok(report)
}

/// No plan meets the cap even in the linear model. This shows its closest plan's attack under AC power flow.
fn closest(names: &Names, mut report: PlanReport, options: &Options, clock: &Clock) -> Result<PlanReport, Error> {
    let restoration = restore(names, &report.plan, &report.outages, options, clock)?;
    report.show(Restoration { status: Status::Infeasible, ..restoration });
    Ok(report)
}
