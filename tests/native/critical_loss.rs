//! The most critical energy that any attack loses, against brute force.

use holdfast::{Options, Plan, Scenario, Status};
use serde_json::json;

use crate::oracle::{Aim, Lines, Oracle};
use crate::random::{self, Kind};
use crate::seeded::{awkward, for_each, stored, weak};
use crate::weak_feeders::Draw;
use crate::{assert_close, chain_with, read_json, scenario, solve};

/// For each attack, a range that holds what its cheapest restoration loses. The least cost is concave in the price of
/// critical energy, with that loss as its slope, so the range is that of two differences.
fn losses(scenario: &Scenario, plan: &Plan) -> Vec<(Lines, [f64; 2])> {
    let step = 1e-4 * scenario.shedding.critical_per_kwh.max(scenario.shedding.interruptible_per_kwh).max(0.1);
    let attacks = Oracle::new(scenario).attacks(plan);
    let costs = [0.0, 1.0, 2.0].map(|steps| {
        let mut dearer = scenario.clone();
        dearer.shedding.critical_per_kwh += steps * step;
        let mut oracle = Oracle::new(&dearer);
        attacks.iter().map(|&outages| oracle.restore(plan, outages, Aim::Cost)).collect::<Vec<f64>>()
    });
    let slopes = |at: usize| [1, 0].map(|from| (costs[from + 1][at] - costs[from][at]) / step);
    attacks.iter().enumerate().map(|(at, &outages)| (outages, slopes(at))).collect()
}

/// Returns whether critical energy is lost, and whether more of it than under the costliest attack.
fn check(scenario: &Scenario, plan: &Plan) -> [bool; 2] {
    let report = holdfast::attack(scenario, plan, 1, &Options::default()).unwrap();
    assert_eq!(report.worst_critical_loss.is_none(), report.status == Status::Infeasible);
    let Some(found) = report.worst_critical_loss else { return [false; 2] };
    assert!(found.status == Status::Optimal && found.kwh == found.upper_bound_kwh, "{found:?}");
    let (losses, slack) = (losses(scenario, plan), 0.05 + 1e-3 * found.kwh);
    let most = losses.iter().map(|(_, [least, _])| *least).fold(0.0, f64::max);
    assert!(most <= found.kwh + slack, "{found:?}, but an attack on {plan:?} loses {most}");
    let named = Oracle::new(scenario).set(&found.outages);
    let (_, [_, own]) = losses.iter().find(|(outages, _)| *outages == named).expect("the attack is allowed");
    assert!(found.kwh <= own + slack, "{found:?}, but that attack on {plan:?} loses {own}");
    [found.kwh > 1.0, found.kwh > report.restoration.unserved_kwh.critical + slack]
}

#[test]
fn the_most_critical_loss_matches_brute_force() {
    let kind = Kind { max_buses: 7, free_sizes: false, extended: true };
    for_each("critical", 300, awkward(kind), [0.3, 0.01], |scenario, random| {
        check(scenario, &random::plan(random, scenario))
    });
}

#[test]
fn the_most_critical_loss_matches_brute_force_on_weak_feeders() {
    let draw = Draw { max_buses: 10, free_sizes: false, decades: false };
    for_each("critical-weak", 150, weak(draw), [0.3, 0.01], |scenario, random| {
        check(scenario, &random::weak_plan(random, scenario))
    });
}

#[test]
fn the_most_critical_loss_matches_brute_force_with_storage() {
    let kind = Kind { max_buses: 6, free_sizes: false, extended: true };
    for_each("critical-storage", 150, stored(awkward(kind)), [0.2, 0.0], |scenario, random| {
        check(scenario, &random::plan(random, scenario))
    });
}

#[test]
fn a_cheaper_attack_may_lose_more_and_a_stop_gives_a_bound() {
    let fork = scenario(&chain_with(&[("/feeder/lines/1/from", json!("S")), ("/feeder/buses/1/p_kw", json!(600))]));
    let report = holdfast::attack(&fork, &Plan::default(), 1, &Options::default()).unwrap();
    let loss = report.worst_critical_loss.unwrap();
    assert_eq!((&report.outages[0][..], &loss.outages[0][..], loss.status), ("S-A", "A-B", Status::Optimal));
    assert_close(loss.kwh, 500.0, "the loss at B");

    let mut options = Options::default();
    options.time_limit_s = Some(0.0);
    let loss = holdfast::attack(&fork, &Plan::default(), 1, &options).unwrap().worst_critical_loss.unwrap();
    assert!(loss.status == Status::Stopped && loss.kwh < 500.0 && loss.upper_bound_kwh >= 500.0, "{loss:?}");
}

#[test]
fn of_equally_cheap_restorations_the_one_that_loses_least_counts() {
    let changes = [("/shedding/critical_per_kwh", json!(1)), ("/feeder/lines/1/attackable", json!(false))];
    let (same_price, plan) = (scenario(&chain_with(&changes)), crate::generators(&[("A", 30.0)]));
    let loss = holdfast::attack(&same_price, &plan, 1, &Options::default()).unwrap().worst_critical_loss.unwrap();
    assert_close(loss.kwh, 200.0, "what 30 kW leave of B");
}

#[test]
fn the_loss_is_proven_on_the_papers_three_cases() {
    for case in 1..=3 {
        let scenario = scenario(&read_json(&format!("reference/ieee33-case{case}-k4/scenario.json")));
        let report = solve(&scenario, &Options::default());
        let loss = report.worst_critical_loss.unwrap();
        assert_eq!(loss.status, Status::Optimal, "case {case}");
        let restored = holdfast::restore(&scenario, &report.plan, &loss.outages, &Options::default()).unwrap();
        assert_close(restored.unserved_kwh.critical, loss.kwh, "the attack that is named");
        assert!(loss.kwh >= report.restoration.unwrap().unserved_kwh.critical - 0.01);
    }
}
