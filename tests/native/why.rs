//! `plan --explain` and a sweep's recurring purchases, against brute force and on feeders worked by hand.

use holdfast::{Plan, Scenario};
use serde_json::{Value, json};

use crate::command::{answer, object};
use crate::oracle::{Aim, Oracle};
use crate::random::Kind;
use crate::seeded::{awkward, for_each, weak};
use crate::weak_feeders::Draw;
use crate::{assert_close, chain, chain_with, close, read_json};

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn ids(list: &Value) -> Vec<String> {
    serde_json::from_value(list.clone()).unwrap()
}

fn cost(figure: &Value) -> f64 {
    figure.as_f64().unwrap_or(f64::INFINITY)
}

#[track_caller]
fn assert_cost(found: &Value, expected: f64, what: &str) {
    assert_eq!(found.is_null(), expected.is_infinite(), "{what}: found {found}, expected {expected}");
    assert!(found.is_null() || close(cost(found), expected), "{what}: found {found}, expected {expected}");
}

/// The least total of any plan whose generators have one of these sizes.
fn optimum(scenario: &Scenario, sizes: &[f64]) -> f64 {
    let mut oracle = Oracle::new(scenario);
    let plans = oracle.purchases(sizes);
    oracle.best_of(&plans, Aim::Cost)
}

/// Returns whether a generator has another site, and whether one is ruled out.
fn check_purchases(scenario: &Scenario, report: &Value) -> [bool; 2] {
    let plan: Plan = serde_json::from_value(report.clone()).unwrap();
    let (oracle, total, mut seen) = (&mut Oracle::new(scenario), cost(&report["total_cost"]), [false; 2]);
    let reasons = items(&report["explanation"]["purchases"]);
    assert_eq!(reasons.len(), plan.generators.len() + plan.hardened_lines.len() + plan.built_lines.len());
    for (index, reason) in reasons.iter().enumerate() {
        let (mut rest, id, without) = (plan.clone(), &reason["id"], &reason["without"]);
        rest.generators.retain(|unit| reason["kind"] != "generator" || *id != unit.bus);
        rest.hardened_lines.retain(|line| reason["kind"] == "generator" || id != line);
        rest.built_lines.retain(|line| reason["kind"] != "tie" || id != line);
        assert_cost(&without["total_cost"], oracle.total(&rest), "the year without it");
        let outages = oracle.set(&ids(&without["outages"]));
        assert_cost(&without["event_cost"], oracle.restore(&rest, outages, Aim::Cost), "the attack without it");
        let failing = outages & !oracle.set(&plan.hardened_lines);
        assert_cost(&without["event_cost_with"], oracle.restore(&plan, failing, Aim::Cost), "the attack with it");

        let free = |id: &String| reason["kind"] == "generator" && plan.generators.iter().all(|unit| unit.bus != *id);
        for bus in scenario.feeder.buses.iter().filter(|bus| bus.candidate && !bus.substation && free(&bus.id)) {
            let mut moved = plan.clone();
            moved.generators[index].bus = bus.id.clone();
            let (there, listed) = (oracle.total(&moved), ids(&reason["other_sites"]["buses"]).contains(&bus.id));
            assert!(if listed { there <= 1.0002 * total + 0.01 } else { there > total }, "{moved:?} costs {there}");
            seen[usize::from(!listed)] = true;
        }
    }
    if plan != Plan::default() {
        let avoided = oracle.total(&Plan::default()) - scenario.event.per_year * cost(&report["event_cost"]);
        assert_cost(&report["explanation"]["returns"]["annual_benefit"], avoided, "the benefit");
    }
    seen
}

/// Returns whether a limit binds. Eased ratings leave the sizes free, so there the oracle tries only their ends.
fn check_limits(scenario: &Scenario, report: &Value) -> bool {
    let (total, size) = (cost(&report["total_cost"]), scenario.generators.max_kw);
    let limits = items(&report["explanation"]["limits"]);
    for limit in limits {
        let (mut eased, mut sizes) = (scenario.clone(), vec![size]);
        match limit["limit"].as_str().unwrap() {
            "max_count" => eased.generators.max_count += 1,
            "capital_budget" => eased.capital_budget = None,
            "max_critical_loss_kwh" => eased.event.max_critical_loss_kwh = None,
            _ => sizes.push(cost(&limit["eased_to"])),
        }
        let (best, found) = (optimum(&eased, &sizes), limit["eased_total_cost"].as_f64().unwrap_or(total));
        assert_eq!(limit["binds"], found < total, "{limit}");
        assert!(found <= 1.0004 * best + 0.01 && (sizes.len() > 1 || found >= 0.9998 * best - 0.01), "{limit}: {best}");
    }
    limits.iter().any(|limit| limit["binds"] == true)
}

/// Returns whether something would pay at more events a year.
fn check_nothing_bought(scenario: &Scenario, nothing: &Value) -> bool {
    let first = &nothing["break_even"];
    let mut often = scenario.clone();
    often.event.per_year = first["events_per_year"].as_f64().unwrap_or(365.0);
    let idle = Oracle::new(&often).total(&Plan::default());
    assert!(optimum(&often, &[scenario.generators.max_kw]) >= 0.9996 * idle - 0.01, "something pays sooner: {nothing}");
    assert_eq!(nothing["cause"] == "too_rare", !first.is_null());
    if !first.is_null() {
        let plan: Plan = serde_json::from_value(first.clone()).unwrap();
        assert_close(Oracle::new(&often).total(&plan), idle, "the first purchase at its own rate");
    }
    !first.is_null()
}

fn check(scenario: &Scenario) -> [bool; 4] {
    let report = object("plan - --explain", &serde_json::to_value(scenario).unwrap());
    if report["total_cost"].is_null() {
        return [false; 4];
    }
    let nothing = &report["explanation"]["nothing_bought"];
    assert_eq!(report["explanation"]["complete"], true, "{}", report["explanation"]);
    let [moves, stays] = check_purchases(scenario, &report);
    [moves, stays, check_limits(scenario, &report), !nothing.is_null() && check_nothing_bought(scenario, nothing)]
}

#[test]
fn explanations_match_brute_force() {
    let kind = Kind { max_buses: 6, free_sizes: false, extended: true };
    for_each("why", 150, awkward(kind), [0.03, 0.15, 0.25, 0.05], |scenario, _| check(scenario));
}

#[test]
fn explanations_match_brute_force_on_weak_feeders() {
    let draw = Draw { max_buses: 8, free_sizes: false, decades: false };
    for_each("why-weak", 60, weak(draw), [0.0, 0.05, 0.3, 0.05], |scenario, _| check(scenario));
}

#[track_caller]
fn assert_says(arguments: &str, file: &Value, phrases: &[&str]) {
    let text = answer(arguments, file).replace('\n', " ");
    phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "{phrase:?} is not in: {text}"));
}

#[test]
fn the_report_says_what_a_generator_is_for() {
    let said = [
        "avoids $5,000 a year for $1,550 a year: a benefit-cost ratio of 3.23. Its capital is paid back in 3.1 years.",
        "with line S-A out costs $6,000 instead of $1,000, and the year $6,000 instead of $2,550.",
        "No other bus does as well.",
        "The limit of 1 generator is reached, but the best plan is no cheaper with up to 2 generators.",
    ];
    assert_says("plan - --explain", &chain(), &said);
    assert_says("plan - --explain --csv", &chain(), &["why_generator,B,,total_cost_without,6000\r"]);
    let small = chain_with(&[("/generators/max_kw", json!(30))]);
    assert_says("plan - --explain", &small, &["30 kW, binds: with ratings up to 60 kW, a plan costs $2,550 a year"]);
    let capped = chain_with(&[("/event/max_critical_loss_kwh", json!(0))]);
    assert_says(
        "plan - --explain",
        &capped,
        &["Buying nothing breaks the cap", "500 kWh of critical energy, which is over"],
    );
    assert!(object("plan -", &chain()).get("explanation").is_none());
}

#[test]
fn the_report_says_why_nothing_is_bought() {
    for (pointer, value, phrase) in [
        (
            "/event/per_year",
            json!(0.1),
            "The first to pay, from 0.31 events a year, is to install a generator of 50 kW",
        ),
        ("/event/max_outages", json!(0), "no attack costs anything"),
        ("/generators/max_count", json!(0), "no generator, hardening or tie is on offer"),
        ("/capital_budget", json!(500), "the cheapest purchase is over the budget"),
        ("/feeder/buses/2/critical_share", json!(0), "No load is marked critical"),
        ("/generators/maintenance_cost", json!(9000), "even with an event every day"),
    ] {
        assert_says("plan - --explain", &chain_with(&[(pointer, value)]), &[phrase]);
    }
}

#[test]
fn the_report_says_when_fuel_holds_the_plan_back() {
    // 60 kW for 5 hours leave B 200 kWh short.
    let short = chain_with(&[("/generators/fuel_hours", json!(5)), ("/generators/max_kw", json!(60))]);
    let said = [
        "The fuel, for 5 hours at full output, binds: with no limit on fuel, a plan costs $2,550 a year, $2,110 less.",
        "In the attack shown, fuel runs out at bus B by hour 10.",
    ];
    assert_says("plan - --explain", &short, &said);
    assert_says("plan - --explain", &chain_with(&[("/generators/fuel_hours", json!(20))]), &["no limit on fuel."]);
}

#[test]
fn the_report_says_what_a_battery_is_for() {
    // A year, it costs $100, and $1 a kW, and $2 a kWh. The largest leaves B 100 kWh short.
    let offer = json!({
        "max_count": 1, "min_kw": 10, "max_kw": 100, "min_hours": 1, "max_hours": 4,
        "fixed_cost": 1000, "cost_per_kw": 10, "cost_per_kwh": 20
    });
    let with = |change| chain_with(&[("/generators/max_count", json!(0)), ("/batteries", offer.clone()), change]);
    let said = [
        "Battery at bus B (100 kW, 400 kWh)",
        "costs $6,000 instead of $2,000, and the year $6,000 instead of $3,000. No other bus does as well.",
        "The largest battery rating on offer, 100 kW, binds: with battery ratings up to 200 kW, a plan costs $2,225",
        "The longest battery duration on offer, 4 hours, binds",
        "The limit of 1 battery binds: with up to 2 batteries, a plan costs $2,325",
        "the battery runs empty at bus B by hour 10.",
    ];
    assert_says("plan - --explain", &with(("/event/per_year", json!(1))), &said);
    for (change, phrase) in [
        (("/feeder/lines/1/attackable", json!(false)), "It would do as well at bus"),
        (("/batteries/initial_charge", json!(0.5)), "initial charge of 50% binds"),
        (("/capital_budget", json!(1200)), "the cheapest purchase is over the budget"),
        (("/event/per_year", json!(0.1)), "The first to pay, from 0.25 events a year"),
    ] {
        assert_says("plan - --explain", &with(change), &[phrase]);
    }
}

#[test]
fn the_report_says_what_solar_is_for() {
    // Beside a small battery, each kW costs $1 a year and saves B $50 an event.
    let sunny = [
        ("/generators/max_count", json!(0)),
        ("/event/periods/0/solar_factor", json!(0.5)),
        ("/solar", json!({"cost_per_kw": 10})),
        ("/feeder/buses/2/max_new_solar_kw", json!(40)),
        ("/feeder/buses/2/battery_kw", json!(10)),
        ("/feeder/buses/2/battery_kwh", json!(10)),
    ];
    for (change, phrase) in [
        (("/event/per_year", json!(1)), "costs $5,900 instead of $3,900, and the year $5,900 instead of $3,940."),
        (
            ("/event/per_year", json!(1)),
            "40 kW in all, binds: with twice the room for solar at each bus, a plan costs $1,980",
        ),
        (("/event/per_year", json!(0.001)), "The first to pay, from 0.02 events a year"),
        (("/capital_budget", json!(0)), "the cheapest purchase is over the budget"),
        (("/event/periods/0/solar_factor", json!(1e-5)), "even with an event every day"),
    ] {
        assert_says("plan - --explain", &chain_with(&[&sunny[..], &[change]].concat()), &[phrase]);
    }
}

#[test]
fn under_ac_the_figures_include_the_losses() {
    let only_at_a = [("/feeder/buses/2/candidate", json!(false)), ("/feeder/lines/1/attackable", json!(false))];
    let small = chain_with(&[&only_at_a[..], &[("/generators/max_kw", json!(40))]].concat());
    let [linear, ac] = ["", "--ac"].map(|flag| object(&format!("plan - --explain {flag}"), &small));
    assert_close(cost(&linear["worst_critical_loss"]["kwh"]), 100.0, "what 40 kW leave of B");
    let loss = &ac["worst_critical_loss"];
    assert!(100.1 < cost(&loss["kwh"]) && cost(&loss["kwh"]) <= cost(&loss["upper_bound_kwh"]), "{loss}");
    assert!(cost(&loss["upper_bound_kwh"]) < 101.0, "{loss}");
    let with = |report: &Value| cost(&report["explanation"]["purchases"][0]["without"]["event_cost_with"]);
    assert!(with(&linear) + 1.0 < with(&ac) && close(with(&ac), cost(&ac["event_cost"])));
    assert_eq!(ac["explanation"]["complete"], true, "{}", ac["explanation"]);
}

#[test]
fn every_site_that_is_named_on_the_33_bus_feeder_holds() {
    let file = read_json("reference/ieee33-case3-k2/scenario.json");
    let (scenario, report) = (crate::scenario(&file), object("plan - --explain", &file));
    let (plan, mut named): (Plan, usize) = (serde_json::from_value(report.clone()).unwrap(), 0);
    for (index, reason) in items(&report["explanation"]["purchases"]).iter().enumerate() {
        let buses = scenario.feeder.buses.iter().filter(|bus| !bus.substation);
        for bus in buses.filter(|bus| plan.generators.iter().all(|unit| unit.bus != bus.id)) {
            let mut moved = plan.clone();
            moved.generators[index].bus = bus.id.clone();
            let there = holdfast::attack(&scenario, &moved, 1, &Default::default()).unwrap().total_cost;
            let listed = ids(&reason["other_sites"]["buses"]).contains(&bus.id);
            assert_eq!(listed, there <= 1.0001 * cost(&report["total_cost"]), "{moved:?} costs {there}");
            named += usize::from(listed);
        }
    }
    assert!(named > 0);
}

#[test]
fn a_stop_marks_what_is_missing_and_what_is_a_bound() {
    let report = object("plan - --explain --time-limit 0", &chain());
    assert_eq!(report["explanation"]["complete"], false);
    assert!(items(&report["explanation"]["limits"]).iter().all(|limit| limit["binds"].is_null()));
    let said = ["Bound on any one event", "One attack, not proven to be the worst", "This explanation is incomplete"];
    assert_says("plan - --explain --time-limit 0", &chain(), &said);
}

#[test]
fn a_sweep_does_not_take_a_choice_among_equals_for_a_finding() {
    let sweep = object("sweep - --values 1,2", &read_json("reference/ieee33-case3-k2/scenario.json"));
    let bought_at_one = |bought: &&Value| items(&bought["values"]).contains(&json!(1.0));
    for bought in items(&sweep["investments"]) {
        let equal = if bought_at_one(&bought) { "replaceable_at" } else { "as_good_at" };
        assert!(items(&bought["values"]).len() == 2 || items(&bought[equal]).contains(&json!(1.0)), "{bought}");
    }
    let needed = &object("sweep - --values 1,2", &chain())["investments"][0];
    assert_eq!(json!([needed["id"], needed["values"], needed["replaceable_at"]]), json!(["B", [1.0, 2.0], []]));
}
