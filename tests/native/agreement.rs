//! Puts one question to the crate and to the oracle, and asserts that they agree.

use fastrand::Rng;
use holdfast::{Options, Plan, PlanReport, Restoration, Scenario, Status};

use crate::oracle::{Aim, Oracle};
use crate::{assert_close, close, solve};

/// Restores a few of the attacks on `plan`.
pub fn check_restorations(oracle: &mut Oracle, scenario: &Scenario, plan: &Plan, random: &mut Rng) {
    let mut attacks = oracle.attacks(plan);
    random.shuffle(&mut attacks);
    for outages in attacks.into_iter().take(4) {
        let found = holdfast::restore(scenario, plan, &oracle.ids(outages), &Options::default()).unwrap();
        check_restoration(oracle, plan, &found);
    }
}

pub fn check_attack(oracle: &mut Oracle, scenario: &Scenario, plan: &Plan) {
    let attack = holdfast::attack(scenario, plan, 3, &Options::default()).unwrap();
    let expected = oracle.worst(plan, Aim::Cost);
    assert!(oracle.attacks(plan).contains(&oracle.set(&attack.outages)), "the attack is not allowed");
    assert_eq!(attack.status, if expected.is_finite() { Status::Optimal } else { Status::Infeasible }, "{plan:?}");
    check_restoration(oracle, plan, &attack.restoration);
    if expected.is_finite() {
        assert_close(attack.event_cost, expected, &format!("the worst attack on {plan:?}"));
        for ranked in &attack.worst_attacks {
            assert_close(ranked.event_cost, oracle.restore(plan, oracle.set(&ranked.outages), Aim::Cost), "rank");
        }
    }
}

/// Where generators have one size, the plan is the best of all purchases.
pub fn check_fixed_sizes(oracle: &mut Oracle, scenario: &Scenario) -> PlanReport {
    let plans = oracle.purchases(&[scenario.generators.max_kw]);
    let expected = oracle.best_of(&plans, Aim::Cost);
    let report = solve(scenario, &Options::default());
    if expected.is_finite() {
        assert_close(report.total_cost.unwrap_or(f64::INFINITY), expected, "the optimum");
    } else {
        let reach = oracle.best_of(&plans, Aim::CriticalLoss);
        assert_close(report.shortfall.as_ref().expect("no plan meets the cap").best_critical_loss_kwh, reach, "reach");
    }
    check_report(oracle, scenario, &report);
    report
}

/// Where sizes are free, no purchase on a grid of sizes is better, nor one next to the plan.
pub fn check_free_sizes(oracle: &mut Oracle, scenario: &Scenario) -> PlanReport {
    let (offer, report) = (&scenario.generators, solve(scenario, &Options::default()));
    check_report(oracle, scenario, &report);

    let grid = [0.0, 0.25, 0.5, 0.75, 1.0].map(|step| offer.min_kw + step * (offer.max_kw - offer.min_kw));
    let mut rivals = vec![report.plan.clone()];
    rivals.extend(oracle.purchases(&grid));
    for (unit, change) in (0..report.plan.generators.len()).flat_map(|unit| [(unit, -5.0), (unit, 5.0)]) {
        let mut rival = report.plan.clone();
        rival.generators[unit].kw = (rival.generators[unit].kw + change).clamp(offer.min_kw, offer.max_kw);
        if oracle.affords(&rival) {
            rivals.push(rival);
        }
    }
    let (found, rival) = match &report.shortfall {
        None => (report.total_cost.unwrap(), oracle.best_of(&rivals, Aim::Cost)),
        Some(shortfall) => (shortfall.best_critical_loss_kwh, oracle.best_of(&rivals, Aim::CriticalLoss)),
    };
    assert!(found <= rival || close(found, rival), "found {found}, but another plan gives {rival}");
    report
}

/// The restoration is allowed, the best there is, and costs what it says.
fn check_restoration(oracle: &mut Oracle, plan: &Plan, found: &Restoration) {
    let (outages, closed) = (oracle.set(&found.outages), oracle.set(&found.closed_lines));
    assert!(oracle.allows(plan, outages, closed), "the switch state is not allowed");
    let what = format!("restoration of {:?} under {plan:?}", found.outages);
    let expected = oracle.restore(plan, outages, Aim::Cost);
    assert_eq!(found.status, if expected.is_finite() { Status::Optimal } else { Status::Infeasible }, "{what}");
    if expected.is_finite() {
        assert_close(found.event_cost, expected, &what);
        assert_close(found.event_cost, oracle.dispatch(plan, closed, Aim::Cost), &what);
    } else {
        assert_close(found.unserved_kwh.critical, oracle.restore(plan, outages, Aim::CriticalLoss), &what);
    }
}

/// The plan keeps to the offer, and what the report says of it is true.
pub fn check_report(oracle: &mut Oracle, scenario: &Scenario, report: &PlanReport) {
    let (plan, offer) = (&report.plan, &scenario.generators);
    assert!(plan.generators.len() <= offer.max_count);
    for unit in &plan.generators {
        assert!(scenario.feeder.buses.iter().any(|bus| bus.id == unit.bus && bus.candidate && !bus.substation));
        assert!((offer.min_kw - 1e-6..=offer.max_kw + 1e-6).contains(&unit.kw), "{unit:?}");
    }
    assert!(oracle.capital(plan) <= scenario.capital_budget.unwrap_or(f64::INFINITY) + 0.01, "over the budget");
    assert!(oracle.attacks(plan).contains(&oracle.set(&report.outages)), "the attack is not allowed");
    if let Some(shortfall) = &report.shortfall {
        let shown = oracle.restore(plan, oracle.set(&report.outages), Aim::CriticalLoss);
        assert_close(
            shortfall.best_critical_loss_kwh,
            oracle.worst(plan, Aim::CriticalLoss),
            "the closest plan's loss",
        );
        assert_close(shown, shortfall.best_critical_loss_kwh, "the loss under the attack shown");
        assert!(report.status == Status::Infeasible && shown > shortfall.max_critical_loss_kwh);
        return;
    }
    assert_eq!(report.status, Status::Optimal);
    // A free size may meet the cap exactly, which two LPs need not agree on to the last digit.
    let mut lenient = scenario.clone();
    lenient.event.max_critical_loss_kwh = scenario.event.max_critical_loss_kwh.map(|cap| cap + 1e-3);
    let oracle = if lenient == *scenario { oracle } else { return check_costs(&mut Oracle::new(&lenient), report) };
    check_costs(oracle, report);
}

fn check_costs(oracle: &mut Oracle, report: &PlanReport) {
    let total = report.total_cost.unwrap();
    assert_close(total, oracle.total(&report.plan), &format!("the total of {:?}", report.plan));
    assert_close(report.lower_bound, total, "the lower bound");
    assert_close(report.capital_cost.unwrap(), oracle.capital(&report.plan), "the capital cost");
    check_restoration(oracle, &report.plan, report.restoration.as_ref().unwrap());
    if let Some(cost) = report.do_nothing_cost {
        assert_close(cost, oracle.total(&Plan::default()), "the cost of buying nothing");
    }
}
