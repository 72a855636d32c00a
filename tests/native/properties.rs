//! The three questions against brute force, on seeded random feeders.
//!
//! `HOLDFAST_CASES` sets how many feeders each test draws, and `HOLDFAST_SEED` the first seed. A feeder that fails is
//! saved under the target folder.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use holdfast::{Generator, Options, Plan, PlanReport, Restoration, Scenario, Status};

use crate::oracle::{Aim, Oracle, subsets};
use crate::random::{self, Kind};
use crate::{assert_close, close, solve};

/// Runs `check` on each feeder, and returns the share of them on which each flag that it returns was set.
pub fn for_each<const N: usize>(
    name: &str,
    cases: u64,
    kind: Kind,
    check: impl Fn(&Scenario, u64) -> [bool; N],
) -> [f64; N] {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, cases) = (setting("HOLDFAST_SEED", 0), setting("HOLDFAST_CASES", cases));
    let (mut counts, mut failures) = ([0u32; N], Vec::new());
    for seed in first..first + cases {
        let scenario = random::scenario(seed, kind);
        if let Ok(flags) = catch_unwind(AssertUnwindSafe(|| check(&scenario, seed))) {
            counts.iter_mut().zip(flags).for_each(|(count, flag)| *count += u32::from(flag));
        } else {
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{seed}.json"));
            std::fs::write(&path, scenario.to_json()).unwrap();
            println!("saved as {}", path.display());
            failures.push(seed);
        }
    }
    assert!(failures.is_empty(), "{} of {cases} feeders failed, with seeds {failures:?}", failures.len());
    let shares = counts.map(|count| f64::from(count) / cases as f64);
    println!("{name}: shares {shares:.2?}");
    shares
}

/// Every purchase within the offer and the budget whose generators have one of these sizes.
fn purchases(oracle: &Oracle, scenario: &Scenario, sizes: &[f64]) -> Vec<Plan> {
    let mut plans = vec![Plan::default()];
    for bus in scenario.feeder.buses.iter().filter(|bus| bus.candidate && !bus.substation) {
        for plan in plans.clone().iter().filter(|plan| plan.generators.len() < scenario.generators.max_count) {
            for &kw in sizes {
                plans.push(plan.clone());
                plans.last_mut().unwrap().generators.push(Generator::new(&bus.id, kw));
            }
        }
    }
    let lines = &scenario.feeder.lines;
    let candidates = oracle.lines(|line| lines[line].build_cost.is_some());
    let hardenable = oracle.lines(|line| lines[line].hardening_cost.is_some());
    let mut all = Vec::new();
    for built in subsets(candidates) {
        for hardened in subsets(hardenable & (built | !candidates)) {
            all.extend(plans.iter().cloned().map(|mut plan| {
                (plan.built_lines, plan.hardened_lines) = (oracle.ids(built), oracle.ids(hardened));
                plan
            }));
        }
    }
    all.retain(|plan| oracle.capital(plan) <= scenario.capital_budget.unwrap_or(f64::INFINITY));
    all
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

/// Whether the voltage band, and whether the line limits, change what `measure` gives.
fn limits_bind(scenario: &Scenario, measure: impl Fn(&mut Oracle) -> f64) -> [bool; 2] {
    let (mut wide, mut unlimited) = (scenario.clone(), scenario.clone());
    (wide.voltage.min_pu, wide.voltage.max_pu) = (0.01, 2.0);
    unlimited.feeder.lines.iter_mut().for_each(|line| line.limit_kva = None);
    let value = measure(&mut Oracle::new(scenario));
    [wide, unlimited].map(|relaxed| measure(&mut Oracle::new(&relaxed)) < 0.999 * value - 0.01)
}

/// The restoration is allowed, the best there is, and costs what it says.
fn check_restoration(oracle: &mut Oracle, plan: &Plan, found: &Restoration) {
    let (outages, closed) = (oracle.set(&found.outages), oracle.set(&found.closed_lines));
    assert!(oracle.switch_states(plan, outages).contains(&closed), "the switch state is not allowed");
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

#[test]
fn restorations_and_attacks_match_brute_force() {
    let kind = Kind { max_buses: 7, free_sizes: false, extended: true };
    let [voltage, lines] = for_each("attack", 300, kind, |scenario, seed| {
        let (oracle, random) = (&mut Oracle::new(scenario), &mut fastrand::Rng::with_seed(seed));
        let plan = random::plan(random, scenario);
        let mut attacks = oracle.attacks(&plan);
        random.shuffle(&mut attacks);
        for outages in attacks.into_iter().take(4) {
            let found = holdfast::restore(scenario, &plan, &oracle.ids(outages), &Options::default()).unwrap();
            check_restoration(oracle, &plan, &found);
        }

        let attack = holdfast::attack(scenario, &plan, 3, &Options::default()).unwrap();
        let expected = oracle.worst(&plan, Aim::Cost);
        assert!(oracle.attacks(&plan).contains(&oracle.set(&attack.outages)), "the attack is not allowed");
        assert_eq!(attack.status, if expected.is_finite() { Status::Optimal } else { Status::Infeasible }, "{plan:?}");
        check_restoration(oracle, &plan, &attack.restoration);
        if expected.is_finite() {
            assert_close(attack.event_cost, expected, &format!("the worst attack on {plan:?}"));
            for ranked in &attack.worst_attacks {
                assert_close(ranked.event_cost, oracle.restore(&plan, oracle.set(&ranked.outages), Aim::Cost), "rank");
            }
        }
        limits_bind(scenario, |oracle| oracle.worst(&plan, Aim::Cost))
    });
    assert!(voltage > 0.15 && lines > 0.1, "voltage binds in {voltage} of the feeders, and line limits in {lines}");
}

/// Returns whether voltage and line limits bind, whether the cap is out of reach, and which kinds are bought.
fn check_fixed_sizes(scenario: &Scenario) -> [bool; 6] {
    let oracle = &mut Oracle::new(scenario);
    let plans = purchases(oracle, scenario, &[scenario.generators.max_kw]);
    let expected = least(plans.iter().map(|plan| oracle.total(plan)));
    let report = solve(scenario, &Options::default());
    if expected.is_finite() {
        assert_close(report.total_cost.unwrap_or(f64::INFINITY), expected, "the optimum");
    } else {
        let reach = least(plans.iter().map(|plan| oracle.worst(plan, Aim::CriticalLoss)));
        assert_close(report.shortfall.as_ref().expect("no plan meets the cap").best_critical_loss_kwh, reach, "reach");
    }
    check_report(oracle, scenario, &report);
    let plan = &report.plan;
    let [voltage, lines] = limits_bind(scenario, |oracle| oracle.total(plan));
    let bought = [plan.generators.len(), plan.hardened_lines.len(), plan.built_lines.len()].map(|count| count > 0);
    [voltage, lines, expected.is_infinite(), bought[0], bought[1], bought[2]]
}

#[test]
fn plans_of_generators_match_brute_force() {
    let kind = Kind { max_buses: 7, free_sizes: false, extended: false };
    let [voltage, lines, _, generators, ..] = for_each("plan", 200, kind, |scenario, _| check_fixed_sizes(scenario));
    assert!(voltage > 0.15 && lines > 0.1 && generators > 0.25, "{voltage}, {lines}, {generators}");
}

#[test]
fn plans_with_hardening_ties_budget_and_cap_match_brute_force() {
    let kind = Kind { max_buses: 7, free_sizes: false, extended: true };
    let shares = for_each("extended", 200, kind, |scenario, _| check_fixed_sizes(scenario));
    let floors = [0.15, 0.1, 0.08, 0.2, 0.15, 0.08];
    assert!(shares.iter().zip(floors).all(|(share, floor)| *share > floor), "{shares:?}");
}

#[test]
fn no_plan_on_a_grid_of_sizes_or_next_to_the_optimum_is_better() {
    let kind = Kind { max_buses: 5, free_sizes: true, extended: true };
    let [interior] = for_each("sizes", 150, kind, |scenario, _| {
        let (oracle, offer) = (&mut Oracle::new(scenario), &scenario.generators);
        let report = solve(scenario, &Options::default());
        check_report(oracle, scenario, &report);

        let grid = [0.0, 0.25, 0.5, 0.75, 1.0].map(|step| offer.min_kw + step * (offer.max_kw - offer.min_kw));
        let mut rivals = purchases(oracle, scenario, &grid);
        for (unit, change) in (0..report.plan.generators.len()).flat_map(|unit| [(unit, -5.0), (unit, 5.0)]) {
            let mut rival = report.plan.clone();
            rival.generators[unit].kw = (rival.generators[unit].kw + change).clamp(offer.min_kw, offer.max_kw);
            if oracle.capital(&rival) <= scenario.capital_budget.unwrap_or(f64::INFINITY) {
                rivals.push(rival);
            }
        }
        let (found, rival) = match &report.shortfall {
            None => (report.total_cost.unwrap(), least(rivals.iter().map(|plan| oracle.total(plan)))),
            Some(shortfall) => (
                shortfall.best_critical_loss_kwh,
                least(rivals.iter().map(|plan| oracle.worst(plan, Aim::CriticalLoss))),
            ),
        };
        assert!(found <= rival || close(found, rival), "found {found}, but another plan gives {rival}");
        [report.plan.generators.iter().any(|unit| offer.min_kw + 1.0 < unit.kw && unit.kw < offer.max_kw - 1.0)]
    });
    assert!(interior > 0.1, "only {interior} of the optima have a size strictly within its range");
}
