//! The scenarios under `tests/data/faults`, each of which is hard on one part of the proof. `expected.json` gives the
//! command's arguments for each, and what is known of the answer.

use holdfast::{Generator, Method, Options, Plan, PlanReport, Status};
use serde_json::{Value, json};

use crate::proof::Judge;
use crate::{assert_close, read_json, scenario, solve};

/// The command, and what its flags ask for.
fn question(arguments: &Value) -> (String, Plan, Options) {
    let arguments: Vec<String> = serde_json::from_value(arguments.clone()).unwrap();
    let (mut plan, mut options) = (Plan::default(), Options::default());
    for flag in &arguments[1..] {
        match flag.split('=').collect::<Vec<_>>()[..] {
            ["--generator", bus, kw] => plan.generators.push(Generator::new(bus, kw.parse().unwrap())),
            ["--method", "nccg"] => options.method = Method::Nccg,
            ["--time-limit", seconds] => options.time_limit_s = Some(seconds.parse().unwrap()),
            _ => panic!("unknown flag {flag}"),
        }
    }
    (arguments[0].clone(), plan, options)
}

fn check_stopped(report: &PlanReport) {
    assert!(report.lower_bound >= 0.0 && report.lower_bound.is_finite());
    assert_eq!(report.total_cost.is_some(), report.gap.is_some());
    if let Some((total, gap)) = report.total_cost.zip(report.gap) {
        assert!(report.lower_bound <= total, "the lower bound {} is above {total}", report.lower_bound);
        assert_close(total * (1.0 - gap), report.lower_bound, "the lower bound by the gap");
    }
}

fn check(name: &str) {
    let expected = &read_json("faults/expected.json")[format!("{name}.json")];
    let scenario = scenario(&read_json(&format!("faults/{name}.json")));
    let (command, plan, options) = question(&expected["args"]);
    let judge = Judge::new(&scenario, options.gap);
    let found = if command == "restore" {
        let restoration = holdfast::restore(&scenario, &plan, &[], &options).unwrap();
        judge.restoration(&restoration);
        json!(restoration)
    } else {
        let report = solve(&scenario, &options);
        assert_eq!(report.method, options.method);
        if report.status == Status::Stopped && options.time_limit_s.is_some() {
            check_stopped(&report);
        } else {
            judge.plan(&report);
        }
        json!(report)
    };
    if let Some(status) = expected.get("status") {
        assert_eq!(found["status"], *status);
    }
    for key in ["total_cost", "event_cost"] {
        if let Some(cost) = expected[key].as_f64() {
            assert_close(found[key].as_f64().unwrap(), cost, key);
        }
    }
    if let Some(most) = expected["total_at_most"].as_f64() {
        let total = found["total_cost"].as_f64().unwrap();
        assert!(total * (1.0 - options.gap) <= most, "found {total}, but a plan of {most} is known");
    }
}

macro_rules! tests {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            check(&stringify!($name).replace('_', "-"));
        }
    )*};
}

tests!(
    cap_ignores_time_limit,
    false_infeasible,
    false_optimum_chain,
    false_optimum_ieee33,
    false_restoration,
    lp_accuracy,
    nccg_fault,
    optimal_outside_gap,
    price_and_dispatch_differ,
    stopped_without_limit,
);
