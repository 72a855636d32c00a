//! Every folder under `tests/data/reference`: optimal costs that were computed apart from Holdfast, with HiGHS.

use holdfast::{Options, Plan, Scenario, Status};
use serde_json::Value;

use crate::{assert_close, data, read_json, scenario, solve};

/// Each folder's name, scenario and expected values.
pub fn cases() -> Vec<(String, Scenario, Value)> {
    let folders = std::fs::read_dir(data("reference")).unwrap();
    let mut names: Vec<String> = folders.map(|folder| folder.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    assert!(names.len() >= 60);
    let read = |name: &str, file: &str| read_json(&format!("reference/{name}/{file}.json"));
    names.iter().map(|name| (name.clone(), scenario(&read(name, "scenario")), read(name, "expected"))).collect()
}

#[test]
fn plans_cost_what_the_references_say() {
    for (name, scenario, expected) in cases() {
        let expected = expected["total_cost"].as_f64().unwrap();
        let report = solve(&scenario, &Options::default());
        assert_eq!(report.status, Status::Optimal, "{name}");
        assert_close(report.total_cost.unwrap(), expected, &name);
        assert!(report.lower_bound <= expected * (1.0 + 1e-5), "{name}: the lower bound is above the optimum");

        let attack = holdfast::attack(&scenario, &report.plan, 1, &Options::default()).unwrap();
        assert_close(attack.total_cost, expected, &format!("{name}, attacked afresh"));
    }
}

#[test]
fn attacks_and_restorations_cost_what_the_references_say() {
    let mut compared = 0;
    for (name, scenario, expected) in cases() {
        if let Some(worst) = expected["worst_event_cost_without_generators"].as_f64() {
            let attack = holdfast::attack(&scenario, &Plan::default(), 1, &Options::default()).unwrap();
            assert_close(attack.event_cost, worst, &name);
            compared += 1;
        }
        for case in expected["restorations"].as_array().into_iter().flatten() {
            let plan: Plan = serde_json::from_value(case.clone()).unwrap();
            let outages: Vec<String> = serde_json::from_value(case["outages"].clone()).unwrap();
            let restoration = holdfast::restore(&scenario, &plan, &outages, &Options::default()).unwrap();
            assert_close(restoration.event_cost, case["event_cost"].as_f64().unwrap(), &format!("{name}: {case}"));
            compared += 1;
        }
    }
    assert!(compared >= 140, "only {compared} values were compared");
}

#[test]
fn progress_brackets_the_optimum_and_the_answer_repeats() {
    let scenario = scenario(&read_json("reference/ieee33-case3-k3/scenario.json"));
    let optimum = read_json("reference/ieee33-case3-k3/expected.json")["total_cost"].as_f64().unwrap();
    let mut events = Vec::new();
    let report = holdfast::plan(&scenario, &Options::default(), &mut |now| events.push(now)).unwrap();
    assert!(events.iter().any(|now| now.best.is_some()));
    for now in &events {
        assert!(now.lower_bound <= optimum * (1.0 + 1e-5));
        assert!(now.upper_bound.is_none_or(|upper| upper >= optimum * (1.0 - 1e-5)));
    }
    assert_eq!(solve(&scenario, &Options::default()), report);
}
