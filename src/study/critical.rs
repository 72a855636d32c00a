//! Adds to an answer the most critical energy that any attack loses.

use super::{Error, planning, worst_attack};
use crate::grid::Loss;
use crate::report::{AttackReport, CriticalLoss, Names, PlanReport, Progress, Restoration};
use crate::scenario::{Plan, Scenario};
use crate::solve::{self, Clock, Experience, Fault, Options, Status};

/// Ties between restorations go to the one that loses less critical energy: its price is raised by this share of the
/// dearest price.
const TIE_BREAK: f64 = 1e-4;

/// Plans, and then searches. The plans that are sent on the way have the bound that needs no search.
pub(super) async fn plan(
    scenario: &Scenario,
    options: &Options,
    experience: &mut Experience,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<PlanReport, Error> {
    let clock = Clock::start(options.time_limit_s);
    let mut report = planning::plan(scenario, options, experience, &mut |mut now| {
        if let Some(best) = &mut now.best {
            let shown = best.restoration.as_ref().zip(best.event_cost);
            best.worst_critical_loss = shown.map(|(shown, most)| bounded(scenario, shown, Some(most)));
        }
        on_progress(now)
    })
    .await?;
    if let Some((shown, most)) = report.restoration.as_ref().zip(report.event_cost) {
        report.worst_critical_loss = Some(searched(scenario, shown, Some(most), options, &clock)?);
    }
    Ok(report)
}

pub(super) fn attack(scenario: &Scenario, plan: &Plan, count: usize, options: &Options) -> Result<AttackReport, Error> {
    let clock = Clock::start(options.time_limit_s);
    let mut report = worst_attack(scenario, plan, count, options)?;
    if report.status != Status::Infeasible {
        report.worst_critical_loss =
            Some(searched(scenario, &report.restoration, report.upper_bound, options, &clock)?);
    }
    Ok(report)
}

/// What follows from the attack that is shown, and from `event_bound`, within which every attack can be restored.
fn bounded(scenario: &Scenario, shown: &Restoration, event_bound: Option<f64>) -> CriticalLoss {
    let all = scenario.critical_kwh();
    let price = scenario.shedding.critical_per_kwh;
    let by_cost = event_bound.filter(|_| price > 0.0).map(|cost| cost / price);
    let by_cap = event_bound.and(scenario.event.max_critical_loss_kwh);
    CriticalLoss::bounded(shown, [by_cost, by_cap].into_iter().flatten().fold(all, f64::min) + 0.0)
}

fn searched(
    scenario: &Scenario,
    shown: &Restoration,
    event_bound: Option<f64>,
    options: &Options,
    clock: &Clock,
) -> Result<CriticalLoss, Fault> {
    let known = bounded(scenario, shown, event_bound);
    let Some(event_bound) = event_bound.filter(|_| known.status != Status::Optimal && !clock.expired()) else {
        return Ok(known);
    };
    let mut tilted = scenario.clone();
    let dearest = scenario.shedding.critical_per_kwh.max(scenario.shedding.interruptible_per_kwh);
    let premium = if dearest > 0.0 { TIE_BREAK * dearest } else { 1.0 };
    tilted.shedding.critical_per_kwh += premium;

    let names = Names::for_plan(&tilted, &shown.plan);
    let net = &names.net;
    let most = Loss {
        cost: (event_bound + premium * known.upper_bound_kwh) / net.base_dollars,
        critical: known.upper_bound_kwh / net.base_kw,
    };
    let purchase = names.purchase(&shown.plan);
    let mut case = solve::critical_loss(net, &purchase, names.lines(&shown.outages), most, clock)?;
    if options.ac {
        // The linear model's worst attack is a start that spares the slower pass most others.
        let opening = case.worst.map_or_else(Vec::new, |(outages, _)| outages);
        case = solve::critical_loss(&net.under_ac(), &purchase, opening, most, clock)?;
    }
    let upper_bound_kwh = case.upper_bound * net.base_kw + 0.0;
    Ok(match case.worst {
        Some((outages, loss)) => CriticalLoss {
            status: if case.proven { Status::Optimal } else { Status::Stopped },
            kwh: loss * net.base_kw + 0.0,
            upper_bound_kwh,
            outages: names.line_ids(&outages),
        },
        None => CriticalLoss::bounded(shown, upper_bound_kwh),
    })
}
