//! The three questions against brute force, on small awkward feeders and on long weak ones.

use holdfast::{PlanReport, Scenario};

use crate::agreement::{check_attack, check_fixed_sizes, check_free_sizes, check_restorations};
use crate::oracle::{Aim, Oracle};
use crate::random::{self, Kind};
use crate::seeded::{awkward, for_each, weak};
use crate::weak_feeders::Draw;

const WEAK: Draw = Draw { max_buses: 20, free_sizes: false, decades: false };

/// Every eighth feeder has up to `max_buses`. The others are short, and far quicker to enumerate.
fn mostly_short(draw: Draw) -> impl Fn(u64) -> Scenario {
    move |seed| weak(if seed % 8 == 0 { draw } else { Draw { max_buses: 10, ..draw } })(seed)
}

fn clearly_less(value: f64, than: f64) -> bool {
    value < 0.999 * than - 0.01
}

/// Whether the voltage band, and whether the line limits, change what `measure` gives.
fn limits_bind(scenario: &Scenario, measure: impl Fn(&mut Oracle) -> f64) -> [bool; 2] {
    let (mut wide, mut unlimited) = (scenario.clone(), scenario.clone());
    (wide.voltage.min_pu, wide.voltage.max_pu) = (0.01, 2.0);
    unlimited.feeder.lines.iter_mut().for_each(|line| line.limit_kva = None);
    let value = measure(&mut Oracle::new(scenario));
    [wide, unlimited].map(|relaxed| clearly_less(measure(&mut Oracle::new(&relaxed)), value))
}

/// Whether the cap is out of reach, and whether generators, hardening and ties are bought.
fn outcome(report: &PlanReport) -> [bool; 4] {
    let plan = &report.plan;
    [
        report.shortfall.is_some(),
        !plan.generators.is_empty(),
        !plan.hardened_lines.is_empty(),
        !plan.built_lines.is_empty(),
    ]
}

/// Returns whether voltage and line limits bind, and the [`outcome`].
fn check_small_plan(scenario: &Scenario) -> [bool; 6] {
    let report = check_fixed_sizes(&mut Oracle::new(scenario), scenario);
    let [voltage, lines] = limits_bind(scenario, |oracle| oracle.total(&report.plan));
    let [short, generators, hardened, built] = outcome(&report);
    [voltage, lines, short, generators, hardened, built]
}

/// Returns whether a size lies strictly within its range.
fn check_sizes(scenario: &Scenario) -> [bool; 1] {
    let (offer, report) = (&scenario.generators, check_free_sizes(&mut Oracle::new(scenario), scenario));
    [report.plan.generators.iter().any(|unit| offer.min_kw + 1.0 < unit.kw && unit.kw < offer.max_kw - 1.0)]
}

#[test]
fn restorations_and_attacks_match_brute_force() {
    let kind = Kind { max_buses: 7, free_sizes: false, extended: true };
    for_each("attack", 300, awkward(kind), [0.15, 0.1], |scenario, random| {
        let (oracle, plan) = (&mut Oracle::new(scenario), random::plan(random, scenario));
        check_restorations(oracle, scenario, &plan, random);
        check_attack(oracle, scenario, &plan);
        limits_bind(scenario, |oracle| oracle.worst(&plan, Aim::Cost))
    });
}

#[test]
fn plans_of_generators_match_brute_force() {
    let kind = Kind { max_buses: 7, free_sizes: false, extended: false };
    for_each("plan", 200, awkward(kind), [0.15, 0.1, 0.0, 0.25, 0.0, 0.0], |scenario, _| check_small_plan(scenario));
}

#[test]
fn plans_with_hardening_ties_budget_and_cap_match_brute_force() {
    let kind = Kind { max_buses: 7, free_sizes: false, extended: true };
    for_each("extended", 200, awkward(kind), [0.15, 0.1, 0.08, 0.2, 0.15, 0.08], |scenario, _| {
        check_small_plan(scenario)
    });
}

#[test]
fn no_plan_on_a_grid_of_sizes_or_next_to_the_optimum_is_better() {
    let kind = Kind { max_buses: 5, free_sizes: true, extended: true };
    for_each("sizes", 150, awkward(kind), [0.1], |scenario, _| check_sizes(scenario));
}

/// Of the feeders themselves, intact and without their ties and cap; the solver takes no part.
#[test]
fn voltage_binds_on_weak_feeders_and_islanding_relieves_it() {
    for_each("weak", 100, weak(WEAK), [0.6, 0.2], |scenario, random| {
        let mut radial = scenario.clone();
        radial.feeder.lines.retain(|line| !line.normally_open);
        radial.event.max_critical_loss_kwh = None;
        let (oracle, plan) = (&mut Oracle::new(&radial), random::sited_plan(random, &radial));
        let all = oracle.lines(|_| true);
        let [voltage, _] = limits_bind(&radial, |oracle| oracle.dispatch(&plan, all, Aim::Cost));
        [voltage, clearly_less(oracle.restore(&plan, 0, Aim::Cost), oracle.dispatch(&plan, all, Aim::Cost))]
    });
}

#[test]
fn weak_restorations_match_brute_force() {
    for_each("weak-restore", 500, mostly_short(WEAK), [], |scenario, random| {
        let plan = random::weak_plan(random, scenario);
        check_restorations(&mut Oracle::new(scenario), scenario, &plan, random);
        []
    });
}

#[test]
fn weak_attacks_match_brute_force() {
    for_each("weak-attack", 500, mostly_short(WEAK), [], |scenario, random| {
        check_attack(&mut Oracle::new(scenario), scenario, &random::weak_plan(random, scenario));
        []
    });
}

#[test]
fn weak_plans_of_fixed_sizes_match_brute_force() {
    for_each("weak-plan", 600, mostly_short(WEAK), [0.03, 0.4, 0.05, 0.03], |scenario, _| {
        outcome(&check_fixed_sizes(&mut Oracle::new(scenario), scenario))
    });
}

#[test]
fn weak_plans_of_free_sizes_have_no_better_rival() {
    let draw = Draw { free_sizes: true, ..WEAK };
    for_each("weak-sizes", 200, mostly_short(draw), [0.3], |scenario, _| check_sizes(scenario));
}
