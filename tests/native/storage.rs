//! Batteries, solar and fuel: against brute force, and in cases that can be worked by hand.

use holdfast::{Battery, Method, Options, Plan, PlanReport, Restoration, Scenario, Solar, Status};
use serde_json::{Value, json};

use crate::agreement::{check_attack, check_fixed_sizes, check_free_sizes, check_restorations};
use crate::oracle::Oracle;
use crate::random::{self, Kind};
use crate::seeded::{awkward, for_each, stored, weak};
use crate::weak_feeders::Draw;
use crate::{assert_close, chain_with, generators, scenario, solve};

/// Awkward feeders and weak ones in turn.
fn feeders(max_buses: usize, free_sizes: bool) -> impl Fn(u64) -> Scenario {
    stored(move |seed| match seed % 2 {
        0 => awkward(Kind { max_buses, free_sizes, extended: true })(seed),
        _ => weak(Draw { max_buses: max_buses + 2, free_sizes, decades: false })(seed),
    })
}

/// Whether generators, batteries and solar are bought.
fn bought(report: PlanReport) -> [bool; 3] {
    [report.plan.generators.len(), report.plan.batteries.len(), report.plan.solar.len()].map(|count| count > 0)
}

#[test]
fn restorations_and_attacks_with_storage_match_brute_force() {
    for_each("storage-attack", 300, feeders(7, false), [], |scenario, random| {
        let (oracle, plan) = (&mut Oracle::new(scenario), random::plan(random, scenario));
        check_restorations(oracle, scenario, &plan, random);
        check_attack(oracle, scenario, &plan);
        []
    });
}

#[test]
fn plans_with_batteries_of_one_size_match_brute_force() {
    for_each("storage-plan", 150, feeders(6, false), [0.2, 0.15, 0.0], |scenario, _| {
        bought(check_fixed_sizes(&mut Oracle::new(scenario), scenario))
    });
}

#[test]
fn plans_with_free_sizes_and_solar_have_no_better_rival() {
    for_each("storage-sizes", 80, feeders(4, true), [0.2, 0.15, 0.1], |scenario, _| {
        bought(check_free_sizes(&mut Oracle::new(scenario), scenario))
    });
}

/// The chain, with only bus B's 50 kW worth serving, cut off for these periods of five hours, each with its sun.
fn restore(suns: &[f64], changes: &[(&str, Value)], plan: &Plan) -> Restoration {
    let periods = suns.iter().map(|sun| json!({"hours": 5, "load_factor": 1, "solar_factor": sun})).collect();
    let file = chain_with(&[&[("/event/periods", periods), ("/feeder/buses/1/p_kw", json!(0))], changes].concat());
    holdfast::restore(&scenario(&file), plan, &["S-A".into()], &Options::default()).unwrap()
}

fn solar_with(batteries: &[Battery]) -> Plan {
    let mut plan = Plan::default();
    (plan.solar, plan.batteries) = (vec![Solar::new("A", 200.0)], batteries.to_vec());
    plan
}

#[test]
fn a_battery_carries_the_sun_forward_but_not_back() {
    let (plan, empty) = (solar_with(&[Battery::new("B", 50.0, 1e3)]), [("/batteries", json!({"initial_charge": 0}))]);
    let (forward, back) = (restore(&[1.0, 0.0], &empty, &plan), restore(&[0.0, 1.0], &empty, &plan));
    assert_close(forward.periods[0].buses[2].stored_kwh, 0.9 * 250.0, "the charge at dusk");
    assert_close(forward.unserved_kwh.critical, 25.0, "what the round trip loses");
    assert_close(back.unserved_kwh.critical, 250.0, "the night before the sun");
}

#[test]
fn solar_needs_a_grid() {
    assert_close(restore(&[1.0], &[], &solar_with(&[])).unserved_kwh.critical, 250.0, "solar alone");
    let lit = restore(&[1.0], &[], &solar_with(&[Battery::new("B", 1.0, 0.0)]));
    assert_eq!((lit.event_cost, lit.periods[0].buses[1].solar_kw), (0.0, 50.0));
}

#[test]
fn fuel_runs_out_and_the_sun_saves_it() {
    let (fuel, mut plan) = ([("/generators/fuel_hours", json!(3))], generators(&[("B", 100.0)]));
    let alone = restore(&[1.0, 0.0], &fuel, &plan);
    assert_close(alone.unserved_kwh.critical, 200.0, "the load beyond the tank");
    assert_close(alone.periods[1].buses[2].fuel_left_kwh.unwrap(), 0.0, "the fuel left");
    plan.solar.push(Solar::new("A", 200.0));
    let helped = restore(&[1.0, 0.0], &fuel, &plan);
    assert_eq!(helped.event_cost, 0.0);
    assert_close(helped.periods[1].buses[2].fuel_left_kwh.unwrap(), 50.0, "the fuel left");
}

/// As one battery of 60 kW and 510 kWh they would serve everything.
#[test]
fn batteries_of_different_hours_are_not_pooled() {
    let mut plan = Plan::default();
    plan.batteries = vec![Battery::new("A", 50.0, 10.0), Battery::new("B", 10.0, 500.0)];
    assert_close(restore(&[0.0], &[], &plan).unserved_kwh.critical, 250.0 - 10.0 - 50.0, "the loss");
}

#[test]
fn a_unit_of_no_least_size_is_bought_to_form_a_grid_for_solar() {
    let file = chain_with(&[
        ("/event/periods/0/solar_factor", json!(1)),
        ("/feeder/buses/2/solar_kw", json!(50)),
        ("/generators/min_kw", json!(0)),
    ]);
    let report = solve(&scenario(&file), &Options::default());
    assert!(report.status == Status::Optimal && (1e-12..1e-6).contains(&report.plan.generators[0].kw), "{report:?}");
    assert_close(report.total_cost.unwrap(), 1000.0 + 1000.0, "its fixed cost, and the loss of A");
}

#[test]
fn the_papers_method_declines_storage_and_names_the_field() {
    let (file, mut options) = (chain_with(&[("/generators/fuel_hours", json!(3))]), Options::default());
    options.method = Method::Nccg;
    let refusal = holdfast::plan(&scenario(&file), &options, &mut |_| {}).unwrap_err().to_string();
    assert!(refusal.contains("generators.fuel_hours"), "{refusal}");
}

#[test]
fn the_papers_method_takes_solar_that_has_no_sun() {
    let (file, mut options) = (chain_with(&[("/feeder/buses/2/solar_kw", json!(50))]), Options::default());
    options.method = Method::Nccg;
    assert_eq!(solve(&scenario(&file), &options).method, Method::Nccg);
}

#[test]
fn room_for_solar_changes_nothing_where_nothing_can_form_a_grid() {
    let file = chain_with(&[
        ("/generators/max_count", json!(0)),
        ("/event/periods/0/solar_factor", json!(1)),
        ("/feeder/buses/2/max_new_solar_kw", json!(500)),
        ("/feeder/lines/0/hardening_cost", json!(5_000)),
        ("/solar", json!({"cost_per_kw": 1})),
    ]);
    let report = solve(&scenario(&file), &Options::default());
    assert!(report.status == Status::Optimal && report.plan.solar.is_empty());
    assert_close(report.total_cost.unwrap(), 500.0 + 5000.0, "hardening, and the loss of B");
}

#[test]
fn load_is_shed_late_rather_than_early() {
    let changes = [("/generators/fuel_hours", json!(3)), ("/feeder/buses/2/q_kvar", json!(30))];
    let mut plan = generators(&[("B", 100.0)]);
    plan.batteries.push(Battery::new("B", 40.0, 300.0));
    let restored = restore(&[0.0; 4], &changes, &plan);
    for (period, kw) in restored.periods.iter().zip([50.0, 50.0, 20.0, 0.0]) {
        assert_close(period.buses[2].served_kw, kw, "the load served");
    }
}

/// The master's points here have batteries of 1e-16 beside stranded solar.
#[test]
fn rounding_noise_forms_no_grid() {
    let report = solve(&scenario(&crate::read_json("stranded-solar.json")), &Options::default());
    assert_eq!(report.status, Status::Optimal);
    assert_close(report.total_cost.unwrap(), 41_867.5, "the total that HiGHS gives");
}
