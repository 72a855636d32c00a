//! Answers under AC power flow, and the restorations that are reported without it.

use holdfast::{Options, Plan, Restoration, Scenario, Status};
use serde_json::json;

use crate::agreement::check_offer;
use crate::random::Kind;
use crate::seeded::{awkward, for_each, stored, weak};
use crate::weak_feeders::Draw;
use crate::{chain_with, generators, read_json, scenario, solve};

fn under_ac() -> Options {
    let mut options = Options::default();
    options.ac = true;
    options
}

fn reference(name: &str) -> Scenario {
    scenario(&read_json(&format!("reference/{name}/scenario.json")))
}

fn restore(scenario: &Scenario, plan: &Plan, outages: &[&str], options: &Options) -> Restoration {
    let outages: Vec<String> = outages.iter().map(|&line| line.into()).collect();
    holdfast::restore(scenario, plan, &outages, options).unwrap()
}

#[test]
fn plans_for_the_33_bus_feeder_hold_within_three_percent_of_the_linear_optimum() {
    for name in ["ieee33-case1-k2", "ieee33-case3-k1", "ieee33-case3-k2"] {
        let (scenario, linear) = (reference(name), solve(&reference(name), &Options::default()));
        let report = solve(&scenario, &under_ac());
        let (total, proof) = (report.total_cost.unwrap(), report.ac_proof.as_ref().unwrap());
        assert_eq!((report.linear_total_cost, proof.linear_status), (linear.total_cost, Status::Optimal));
        assert!(total > linear.lower_bound && total < 1.03 * linear.lower_bound, "{name}: {total}");
        assert!(proof.holds && proof.attacks_covered == proof.attacks && report.restoration.unwrap().ac.passed);
        let attack = holdfast::attack(&scenario, &report.plan, 3, &under_ac()).unwrap();
        assert!(attack.total_cost <= total * 1.001 && attack.ac_proof.unwrap().holds, "{name}: {}", attack.total_cost);
    }
}

/// Whatever is drawn, each answer passes the check, costs no less than the linear one, and claims no more than it has.
fn answers_hold(scenario: &Scenario, random: &mut fastrand::Rng) -> [bool; 2] {
    let report = solve(scenario, &under_ac());
    let shown = report.restoration.as_ref().unwrap();
    assert!(shown.ac.passed && shown.under_ac);
    let Some((total, event_cost)) = report.total_cost.zip(report.event_cost) else { return [false; 2] };
    assert!(report.ac_proof.as_ref().unwrap().holds && total >= report.lower_bound);
    assert!(report.status != Status::Optimal || report.gap.unwrap() <= 1.01e-4 || total - report.lower_bound < 1.0);
    check_offer(scenario, &report.plan);
    assert!(scenario.capital_budget.is_none_or(|budget| report.capital_cost.unwrap() <= budget * (1.0 + 1e-9)));

    let mut lines: Vec<&str> = (scenario.feeder.lines.iter())
        .filter(|line| line.attackable && line.build_cost.is_none() && !report.plan.hardened_lines.contains(&line.id))
        .map(|line| line.id.as_str())
        .collect();
    random.shuffle(&mut lines);
    lines.truncate(scenario.event.max_outages);
    let restored = restore(scenario, &report.plan, &lines, &under_ac());
    assert!(restored.ac.passed && restored.linear_event_cost.is_none_or(|linear| linear <= restored.event_cost));
    assert!(restored.event_cost <= event_cost * 1.005 + 0.01, "{} against {event_cost}", restored.event_cost);
    [total > report.lower_bound * 1.001, !report.plan.generators.is_empty()]
}

#[test]
fn answers_on_weak_feeders_hold() {
    let draw = weak(Draw { max_buses: 8, free_sizes: true, decades: false });
    for_each("under-ac-weak", 60, draw, [0.2, 0.2], answers_hold);
}

#[test]
fn answers_hold_with_figures_over_many_decades() {
    let draw = weak(Draw { max_buses: 7, free_sizes: true, decades: true });
    for_each("under-ac-decades", 40, draw, [0.05, 0.1], answers_hold);
}

#[test]
fn answers_on_awkward_feeders_hold() {
    let draw = awkward(Kind { max_buses: 8, free_sizes: true, extended: true });
    for_each("under-ac-awkward", 60, draw, [0.05, 0.1], answers_hold);
}

#[test]
fn answers_hold_with_batteries_solar_and_fuel() {
    let draw = stored(weak(Draw { max_buses: 7, free_sizes: true, decades: false }));
    for_each("under-ac-storage", 40, draw, [0.2, 0.1], answers_hold);
}

#[test]
fn the_losses_come_out_of_the_slacks_fuel_or_charge() {
    let file = chain_with(&[("/generators/fuel_hours", json!(2)), ("/shedding/interruptible_per_kwh", json!(0.01))]);
    let mut battery = Plan::default();
    battery.batteries.push(holdfast::Battery::new("A", 200.0, 400.0));
    for (plan, store) in [(generators(&[("A", 200.0)]), "fuel"), (battery, "charge")] {
        let linear = restore(&scenario(&file), &plan, &["S-A"], &Options::default());
        assert!(linear.ac.findings[0].message.contains(&format!("kWh short of {store}")), "{:?}", linear.ac.findings);
        let held = restore(&scenario(&file), &plan, &["S-A"], &under_ac());
        let shed_kwh = held.unserved_kwh.critical - linear.unserved_kwh.critical;
        assert!(held.ac.passed && held.ac.loss_kwh > 0.1 && (shed_kwh - held.ac.loss_kwh).abs() < 0.02, "{shed_kwh}");
    }
}

#[test]
fn a_generator_is_enlarged_by_the_losses() {
    let file = chain_with(&[("/feeder/buses/2/candidate", json!(false)), ("/feeder/lines/1/attackable", json!(false))]);
    let report = solve(&scenario(&file), &under_ac());
    let loss_kw = report.restoration.as_ref().unwrap().ac.periods[0].loss_kw;
    assert!(loss_kw > 0.02 && (report.plan.generators[0].kw - 50.0 - loss_kw).abs() < 0.02, "{:?}", report.plan);
    assert!(report.total_cost > report.linear_total_cost);
}

#[test]
fn a_generator_gives_its_whole_rating_to_its_own_bus() {
    let file = chain_with(&[("/event/max_critical_loss_kwh", json!(0)), ("/shedding/interruptible_per_kwh", json!(0))]);
    for kw in [50.0, 50.001, 52.0] {
        let restored = restore(&scenario(&file), &generators(&[("B", kw)]), &["S-A"], &under_ac());
        assert!(restored.status == Status::Optimal && restored.unserved_kwh.critical < 1e-7, "{kw}");
    }
}

#[test]
fn a_generator_with_no_reactive_rating_is_moved_to_the_load() {
    let file = chain_with(&[("/generators/power_factor", json!(1)), ("/feeder/lines/1/attackable", json!(false))]);
    let report = solve(&scenario(&file), &under_ac());
    assert_eq!(report.plan.generators[0].bus, "B");
    crate::assert_close(report.total_cost.unwrap(), report.linear_total_cost.unwrap(), "the total");
}

#[test]
fn an_idle_generator_holds_up_the_voltage_at_no_cost() {
    let file = chain_with(&[("/feeder/lines/0/r_ohm", json!(32))]);
    let restore = |plan: &Plan| restore(&scenario(&file), plan, &[], &Options::default());
    let (alone, helped) = (restore(&Plan::default()), restore(&generators(&[("B", 100.0)])));
    assert!(!alone.ac.passed && helped.ac.passed);
    assert_eq!((alone.event_cost, helped.event_cost), (0.0, 0.0));
    assert!(helped.ac.periods[0].buses.iter().all(|bus| bus.voltage_pu > 0.97));
}

#[test]
fn a_microgrids_load_is_shared_so_that_its_slack_has_room() {
    let file = chain_with(&[("/feeder/buses/1/existing_kw", json!(50))]);
    let restored = restore(&scenario(&file), &generators(&[("B", 120.0)]), &["S-A"], &Options::default());
    let slack = &restored.ac.periods[0].generators[0];
    assert!(restored.event_cost == 0.0 && slack.bus == "B" && slack.p_kw < 0.91 * 120.0, "{slack:?}");
}

#[test]
fn what_a_microgrid_does_not_serve_is_left_dark() {
    let restored = restore(&scenario(&chain_with(&[])), &generators(&[("B", 50.0)]), &["S-A"], &Options::default());
    assert!(restored.closed_lines.is_empty() && restored.periods[0].buses[1].voltage_pu.is_none());
    assert_eq!((restored.event_cost, restored.unserved_kwh.critical), (1000.0, 0.0));
}

/// Baran and Wu's feeder in its configuration of least loss.
#[test]
fn the_reconfigured_33_bus_feeder_loses_139_55_kw() {
    let mut scenario = reference("ieee33-case1-k2");
    scenario.voltage.substation_pu = 1.0;
    let open = [["7", "8"], ["9", "10"], ["14", "15"], ["32", "33"], ["25", "29"]];
    for line in &mut scenario.feeder.lines {
        line.normally_open = open.iter().any(|ends| ends.contains(&&*line.from) && ends.contains(&&*line.to));
    }
    let restored = restore(&scenario, &Plan::default(), &[], &under_ac());
    let peak = &restored.ac.periods[0];
    let lowest = peak.buses.iter().min_by(|a, b| a.voltage_pu.total_cmp(&b.voltage_pu)).unwrap();
    assert!((peak.loss_kw - 139.55).abs() < 0.005, "{}", peak.loss_kw);
    assert!(lowest.id == "32" && (lowest.voltage_pu - 0.9378).abs() < 5e-5, "{lowest:?}");
}

#[test]
fn a_small_generator_does_not_take_the_losses_from_a_large_battery() {
    let mut plan = generators(&[("A", 5.0)]);
    plan.batteries.push(holdfast::Battery::new("A", 200.0, 1600.0));
    let restored =
        restore(&scenario(&chain_with(&[("/generators/fuel_hours", json!(0))])), &plan, &["S-A"], &under_ac());
    assert!(restored.event_cost == 0.0 && restored.ac.periods[0].generators[0].battery);
}
