//! Puts one question to the crate and to the oracle, and asserts that they agree.

use fastrand::Rng;
use holdfast::{Battery, Options, Plan, PlanReport, Restoration, Scenario, Solar, Status};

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
    rivals.extend([-5.0, 5.0].into_iter().flat_map(|change| neighbours(scenario, &report.plan, change)));
    rivals.retain(|rival| *rival == report.plan || oracle.affords(rival));
    let (found, rival) = match &report.shortfall {
        None => (report.total_cost.unwrap(), oracle.best_of(&rivals, Aim::Cost)),
        Some(shortfall) => (shortfall.best_critical_loss_kwh, oracle.best_of(&rivals, Aim::CriticalLoss)),
    };
    assert!(found <= rival || close(found, rival), "found {found}, but another plan gives {rival}");
    report
}

/// The plans within the offer in which one size differs by `change`.
fn neighbours(scenario: &Scenario, plan: &Plan, change: f64) -> Vec<Plan> {
    let (offer, terms, mut all) = (&scenario.generators, &scenario.batteries, Vec::new());
    let mut add = |vary: &dyn Fn(&mut Plan)| {
        all.push(plan.clone());
        vary(all.last_mut().unwrap());
    };
    for (at, unit) in plan.generators.iter().enumerate() {
        add(&|plan| plan.generators[at].kw = (unit.kw + change).clamp(offer.min_kw, offer.max_kw));
    }
    for (at, unit) in plan.batteries.iter().enumerate() {
        for [more_kw, more_kwh] in [[change, 0.0], [0.0, change]] {
            let kw = (unit.kw + more_kw).clamp(terms.min_kw.unwrap(), terms.max_kw.unwrap());
            let kwh = (unit.kwh + more_kwh).clamp(terms.min_hours.unwrap() * kw, terms.max_hours.unwrap() * kw);
            add(&|plan| plan.batteries[at] = Battery::new(&unit.bus, kw, kwh));
        }
    }
    for bus in scenario.feeder.buses.iter().filter(|bus| bus.max_new_solar_kw > 0.0 && !bus.substation) {
        let kw = plan.solar.iter().find(|unit| unit.bus == bus.id).map_or(0.0, |unit| unit.kw);
        add(&|plan| {
            plan.solar.retain(|unit| unit.bus != bus.id);
            plan.solar.push(Solar::new(&bus.id, (kw + change).clamp(0.0, bus.max_new_solar_kw)));
        });
    }
    all
}

/// The plan's units are on offer.
pub fn check_offer(scenario: &Scenario, plan: &Plan) {
    let (offer, terms) = (&scenario.generators, &scenario.batteries);
    let bus = |id: &str| scenario.feeder.buses.iter().find(|bus| bus.id == id && !bus.substation).unwrap();
    let within = |value: f64, least: f64, most: f64| (least - 1e-6..=most + 1e-6).contains(&value);
    assert!(plan.generators.len() <= offer.max_count && plan.batteries.len() <= terms.max_count);
    for unit in &plan.generators {
        assert!(bus(&unit.bus).candidate && within(unit.kw, offer.min_kw, offer.max_kw), "{unit:?}");
    }
    for unit in &plan.batteries {
        let [least, most] = [terms.min_hours, terms.max_hours].map(|hours| hours.unwrap() * unit.kw);
        assert!(bus(&unit.bus).candidate && within(unit.kw, terms.min_kw.unwrap(), terms.max_kw.unwrap()), "{unit:?}");
        assert!(within(unit.kwh, least, most), "{unit:?}");
    }
    assert!(plan.solar.iter().all(|unit| within(unit.kw, 0.0, bus(&unit.bus).max_new_solar_kw)), "{plan:?}");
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
    let plan = &report.plan;
    check_offer(scenario, plan);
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
