//! Tests of the library and the command through their public faces. `docs/validation.md` says what each proves.

mod agreement;
#[cfg(feature = "cli")]
mod command;
mod critical_loss;
mod edge_cases;
mod event_sweeps;
mod faults;
#[cfg(feature = "cli")]
mod handin;
#[cfg(feature = "cli")]
mod imports;
mod invariance;
mod nccg;
mod oracle;
mod proof;
mod properties;
mod random;
mod reference;
mod refusals;
mod rewrite;
mod seeded;
mod storage;
mod storage_draw;
mod under_ac;
mod weak_feeders;
#[cfg(feature = "cli")]
mod why;

use std::path::PathBuf;

use holdfast::{Generator, Options, Plan, PlanReport, Scenario};
use serde_json::{Value, json};

fn data(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(path)
}

fn read_json(path: &str) -> Value {
    serde_json::from_slice(&std::fs::read(data(path)).unwrap()).unwrap()
}

fn scenario(file: &Value) -> Scenario {
    Scenario::from_json(file.to_string().as_bytes()).unwrap()
}

fn solve(scenario: &Scenario, options: &Options) -> PlanReport {
    holdfast::plan(scenario, options, &mut |_| {}).unwrap_or_else(|error| panic!("{}: {error}", scenario.name))
}

fn generators(units: &[(&str, f64)]) -> Plan {
    let mut plan = Plan::default();
    plan.generators = units.iter().map(|&(bus, kw)| Generator::new(bus, kw)).collect();
    plan
}

/// Within twice the default gap, or a cent.
fn close(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 2e-4 * expected.abs() + 0.01
}

#[track_caller]
fn assert_close(found: f64, expected: f64, what: &str) {
    assert!(close(found, expected), "{what}: found {found}, expected {expected}");
}

/// The fixture that many tests vary: substation S, then A with 100 kW of interruptible load, then B with 50 kW of
/// critical load. The event lasts 10 hours, so losing A costs $1,000 and losing B $5,000. A generator costs $1,000 a
/// year and $11 a kW, which pays at B and not at A.
fn chain() -> Value {
    json!({
        "format": 1,
        "name": "Chain",
        "voltage": {"min_pu": 0.95, "max_pu": 1.05, "substation_pu": 1},
        "event": {"max_outages": 1, "per_year": 1, "periods": [{"hours": 10, "load_factor": 1}]},
        "generators": {
            "max_count": 1, "min_kw": 10, "max_kw": 200, "power_factor": 0.8, "cost_per_kw": 110,
            "fixed_cost": 10000, "maintenance_cost": 0, "lifetime_years": 10, "discount_rate": 0
        },
        "shedding": {"critical_per_kwh": 10, "interruptible_per_kwh": 1},
        "demand_response": {"enabled": false, "blocks": []},
        "reconfiguration": true,
        "feeder": {
            "base_kv": 10,
            "buses": [
                {"id": "S", "substation": true},
                {"id": "A", "p_kw": 100},
                {"id": "B", "p_kw": 50, "critical_share": 1}
            ],
            "lines": [
                {"id": "S-A", "from": "S", "to": "A", "r_ohm": 1, "x_ohm": 1},
                {"id": "A-B", "from": "A", "to": "B", "r_ohm": 1, "x_ohm": 1}
            ]
        }
    })
}

/// [`chain`] with five hours of full sun and then five of none, and with prices for batteries and solar.
#[cfg(feature = "cli")]
fn sunny_chain() -> Value {
    let periods = json!([{"hours": 5, "load_factor": 1, "solar_factor": 1}, {"hours": 5, "load_factor": 1}]);
    let batteries = json!({"fixed_cost": 1000, "cost_per_kw": 10, "cost_per_kwh": 2});
    chain_with(&[("/event/periods", periods), ("/batteries", batteries), ("/solar", json!({"cost_per_kw": 20}))])
}

/// [`chain`] with values set at JSON pointers. A pointer that ends in `-` appends to a list.
fn chain_with(changes: &[(&str, Value)]) -> Value {
    let mut file = chain();
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match file.pointer_mut(parent).unwrap() {
            Value::Array(items) => items.push(value.clone()),
            object => object[key] = value.clone(),
        }
    }
    file
}
