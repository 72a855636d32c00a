//! Runs a planning method, and turns its state into progress events and a report.

use super::helper::{self, Duty};
use super::{Error, begin, checked, nested, shortfall, under_ac};
use crate::post::{self, MOST_MEMBERS};
use crate::report::{InnerBounds, Names, PlanReport, Progress, Restoration, Step};
use crate::scenario::{Plan, Scenario};
use crate::solve::{
    self, Certified, Clock, Experience, Fault, Help, Inner, Method, Options, PlanState, Round, Status, nccg,
};

/// Seconds between progress events that bring no better plan.
const PROGRESS_EVERY_S: f64 = 0.05;
/// Reports on better plans are spaced so that they take at most this share of the time.
const REPORTING_SHARE: f64 = 0.1;

pub(super) async fn plan(
    scenario: &Scenario,
    options: &Options,
    experience: &mut Experience,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<PlanReport, Error> {
    if options.ac {
        return Box::pin(under_ac::plan(scenario, options, experience, on_progress)).await;
    }
    let (names, clock) = begin(scenario, options)?;
    let mut nccg_failure = None;
    if options.method == Method::Nccg {
        nccg::accepts(scenario, options)?;
        let mut reporter = Reporter::new(&names, options, &clock, on_progress);
        let state = nested::plan(&names, options, &clock, &mut |state| reporter.observe(state));
        nccg_failure = Some(match state.and_then(|state| report(&names, &state, options, &clock)) {
            Ok(answer) if answer.status == Status::Optimal || clock.remaining_s() == Some(0.0) => return Ok(answer),
            Ok(_) => "its plan costs more than its lower bound allows".into(),
            Err(Fault(cause)) => cause,
        });
    }
    let options = &Options { method: Method::Fast, ..options.clone() };
    let mut reporter = Reporter::new(&names, options, &clock, on_progress);
    let (count, problem) = (options.threads.clamp(1, MOST_MEMBERS) - 1, &|| helper::problem(Duty::Search, scenario));
    let help = (count > 0).then(|| Help { post: post::open(helper::job), count, problem });
    let state =
        solve::plan_with(help, &names.net, options.gap, &clock, experience, &mut |state| reporter.observe(state))
            .await?;
    let mut report = PlanReport { nccg_failure, ..report(&names, &state, options, &clock)? };
    if state.status == Status::Infeasible {
        shortfall::explain(scenario, &mut report, options.gap, &clock)?;
    }
    Ok(report)
}

struct Reporter<'a> {
    names: &'a Names<'a>,
    options: &'a Options,
    clock: &'a Clock,
    on_progress: &'a mut dyn FnMut(Progress),
    last_event_s: f64,
    next_report_s: f64,
    /// The total of the last plan sent.
    reported: Option<f64>,
    /// The same in dollars, as its report has it.
    shown_dollars: Option<f64>,
}

impl<'a> Reporter<'a> {
    fn new(names: &'a Names, options: &'a Options, clock: &'a Clock, on_progress: &'a mut dyn FnMut(Progress)) -> Self {
        let (last_event_s, next_report_s) = (f64::NEG_INFINITY, 0.0);
        Self { names, options, clock, on_progress, last_event_s, next_report_s, reported: None, shown_dollars: None }
    }

    fn observe(&mut self, state: &PlanState) -> Result<(), Fault> {
        let (names, now) = (self.names, self.clock.elapsed_s());
        let total = state.best.as_ref().map(|best| best.total(&names.net));
        let mut best: Option<Box<PlanReport>> = None;
        if total != self.reported && now >= self.next_report_s && !self.clock.expired() {
            best = Some(Box::new(report(names, state, self.options, self.clock)?));
            let took = self.clock.elapsed_s() - now;
            // The last report will take as long.
            self.clock.reserve(took);
            (self.reported, self.shown_dollars) = (total, best.as_ref().and_then(|report| report.total_cost));
            self.next_report_s = now + (took / REPORTING_SHARE).min(took + 2.0);
        } else if now < self.last_event_s + PROGRESS_EVERY_S && state.inner.is_none() {
            return Ok(());
        }
        self.last_event_s = now;
        let inner = |inner: Inner| InnerBounds {
            outer_round: inner.outer_round,
            inner_round: inner.inner_round,
            lower_bound: names.dollars(inner.lower_bound),
            upper_bound: inner.upper_bound.map(|bound| names.dollars(bound)),
        };
        (self.on_progress)(Progress {
            elapsed_s: now,
            lower_bound: lower_bound(names, state, self.shown_dollars)?,
            upper_bound: self.shown_dollars,
            inner: state.inner.map(inner),
            best,
        });
        Ok(())
    }
}

fn report(names: &Names, state: &PlanState, options: &Options, clock: &Clock) -> Result<PlanReport, Fault> {
    let net = &names.net;
    let mut report = PlanReport {
        status: state.status,
        method: options.method,
        currency: names.scenario.currency,
        nccg_failure: None,
        total_cost: None,
        linear_total_cost: None,
        ac_proof: None,
        lower_bound: 0.0,
        gap: None,
        capital_cost: None,
        annual_investment: None,
        event_cost: None,
        plan: Plan::default(),
        existing_generators: names.existing_generators(),
        outages: Vec::new(),
        closed_lines: Vec::new(),
        restoration: None,
        worst_critical_loss: None,
        do_nothing_cost: state.do_nothing.map(|cost| names.dollars(net.per_year * cost)),
        shortfall: None,
        steps: steps(names, state),
    };
    if let Some(best) = &state.best {
        price(names, best, checked(names, &best.purchase, &best.worst, options.gap, clock)?, &mut report);
    }
    report.raise_lower_bound(lower_bound(names, state, report.total_cost)?);
    let total = report.total_cost.unwrap_or(f64::INFINITY);
    if report.status == Status::Optimal
        && !net.yearly().in_dollars(net).is_proven(report.lower_bound, total, options.gap)
    {
        report.status = Status::Stopped;
    }
    Ok(report)
}

/// Puts a plan in a report, with its costs and the restoration of its worst attack.
pub(super) fn price(names: &Names, best: &Certified, restoration: Restoration, report: &mut PlanReport) {
    let net = &names.net;
    let investment = names.dollars(best.purchase.annual_cost(net));
    // The bound and the dispatch come from different LPs. Where they differ only by rounding, give one figure.
    // Tidying may have found a cheaper restoration than the search did, which says nothing of the other attacks.
    let shown = best.worst.cost.min(restoration.event_cost / net.base_dollars);
    let same = best.event_cost.is_finite() && net.is_rounding_above(best.event_cost, shown);
    let event_cost = restoration.event_cost.max(if same { 0.0 } else { names.dollars(best.event_cost) });
    report.event_cost = Some(event_cost).filter(|cost| cost.is_finite());
    report.total_cost = report.event_cost.map(|cost| investment + net.per_year * cost);
    report.capital_cost = Some(names.dollars(best.purchase.capital_cost(net)));
    report.annual_investment = Some(investment);
    report.show(restoration);
}

/// The lower bound in dollars, as it may stand beside a reported total.
fn lower_bound(names: &Names, state: &PlanState, total: Option<f64>) -> Result<f64, Fault> {
    let scale = names.net.yearly().in_dollars(&names.net);
    scale.reported_bound(names.dollars(state.lower_bound), total.unwrap_or(f64::INFINITY))
}

/// The rounds up to the best plan, each plan once, and then the best plan with its worst attack.
fn steps(names: &Names, state: &PlanState) -> Vec<Step> {
    let net = &names.net;
    let is_best = |round: &&Round| state.best.as_ref().is_some_and(|best| best.purchase == round.purchase);
    let mut rounds: Vec<Round> = state.rounds.iter().take_while(|round| !is_best(round)).cloned().collect();
    rounds.dedup_by(|next, kept| next.purchase == kept.purchase && next.outages == kept.outages);
    rounds.extend(state.best.iter().map(|best| Round {
        purchase: best.purchase.clone(),
        outages: best.worst.outages.clone(),
        event_cost: best.worst.lower_bound,
        lower_bound: state.lower_bound,
        upper_bound: Some(best.total(net)),
    }));
    let step = |round: Round| Step {
        plan: names.plan(&round.purchase),
        annual_investment: names.dollars(round.purchase.annual_cost(net)),
        outages: names.line_ids(&round.outages),
        event_cost: names.dollars(round.event_cost),
        lower_bound: names.dollars(round.lower_bound),
        upper_bound: round.upper_bound.map(|bound| names.dollars(bound)),
    };
    rounds.into_iter().map(step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::examples;

    /// A search that was stopped may know only a poor restoration of its worst attack.
    #[test]
    fn a_total_is_not_lowered_by_a_better_restoration_of_the_attack_that_is_shown() {
        let (scenario, options) = (examples::find("village").unwrap().scenario(), Options::default());
        let (names, clock) = begin(&scenario, &options).unwrap();
        let mut state =
            solve::plan(&names.net, options.gap, &clock, &mut Experience::default(), &mut |_| Ok(())).unwrap();
        let best = state.best.as_mut().unwrap();
        best.event_cost *= 1.5;
        (best.worst.cost, state.status) = (best.event_cost, Status::Stopped);
        let certified = names.dollars(best.total(&names.net));
        let total = report(&names, &state, &options, &clock).unwrap().total_cost.unwrap();
        assert!((total / certified - 1.0).abs() < 1e-9, "{total} is shown, and {certified} was certified");
    }
}
