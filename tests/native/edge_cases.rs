//! The corners of the model, each on a variant of [`chain`](crate::chain) whose answer can be worked out by hand.

use holdfast::{Method, Options, Plan, Status};
use serde_json::{Value, json};

use crate::{assert_close, chain_with, generators, scenario, solve};

fn tie(id: &str, from: &str, to: &str) -> (&'static str, Value) {
    ("/feeder/lines/-", json!({"id": id, "from": from, "to": to, "r_ohm": 1, "x_ohm": 1, "normally_open": true}))
}

#[track_caller]
fn assert_total(changes: &[(&str, Value)], methods: &[Method], expected: f64) {
    for &method in methods {
        let mut options = Options::default();
        options.method = method;
        let report = solve(&scenario(&chain_with(changes)), &options);
        assert_eq!(report.status, Status::Optimal, "{method:?}");
        assert_close(report.total_cost.unwrap(), expected, &format!("{method:?}"));
    }
}

const BOTH: &[Method] = &[Method::Fast, Method::Nccg];
const FAST: &[Method] = &[Method::Fast];
/// 50 kW at B for $1,550 a year, and A dark.
const GENERATOR_AT_B: f64 = 2550.0;

#[test]
fn a_generator_carries_a_one_bus_island() {
    assert_total(&[], BOTH, GENERATOR_AT_B);
    let plan = generators(&[("B", 50.0)]);
    let found = holdfast::restore(&scenario(&chain_with(&[])), &plan, &["A-B".into()], &Options::default()).unwrap();
    assert_close(found.event_cost, 0.0, "B on its own");
}

#[test]
fn zero_outages_cost_nothing() {
    assert_total(&[("/event/max_outages", json!(0))], BOTH, 0.0);
}

#[test]
fn zero_generators_leave_the_blackout() {
    assert_total(&[("/generators/max_count", json!(0))], BOTH, 6000.0);
    assert_total(&[("/generators/min_kw", json!(0)), ("/generators/max_kw", json!(0))], BOTH, 6000.0);
    assert_total(
        &[("/feeder/buses/1/candidate", json!(false)), ("/feeder/buses/2/candidate", json!(false))],
        BOTH,
        6000.0,
    );
}

#[test]
fn counts_may_exceed_the_feeder() {
    let changes = [("/event/max_outages", json!(4_000_000_000u32)), ("/generators/max_count", json!(99))];
    assert_total(&changes, BOTH, GENERATOR_AT_B);
}

#[test]
fn lines_may_have_no_impedance() {
    let zero = ["/feeder/lines/0/r_ohm", "/feeder/lines/0/x_ohm", "/feeder/lines/1/r_ohm", "/feeder/lines/1/x_ohm"];
    assert_total(&zero.map(|pointer| (pointer, json!(0))), BOTH, GENERATOR_AT_B);
}

#[test]
fn parallel_ties_each_take_an_outage() {
    let ties = [tie("T1", "S", "B"), tie("T2", "B", "S")];
    assert_total(&[&ties[..], &[("/event/max_outages", json!(2))]].concat(), BOTH, 1000.0);
    assert_total(&[&ties[..], &[("/event/max_outages", json!(3))]].concat(), BOTH, GENERATOR_AT_B);
}

#[test]
fn a_tie_is_useless_without_reconfiguration() {
    assert_total(&[tie("T", "S", "B")], BOTH, 0.0);
    assert_total(&[tie("T", "S", "B"), ("/reconfiguration", json!(false))], BOTH, GENERATOR_AT_B);
}

#[test]
fn a_second_substation_takes_over() {
    assert_total(&[("/feeder/buses/-", json!({"id": "S2", "substation": true})), tie("T", "S2", "B")], BOTH, 0.0);
}

#[test]
fn there_may_be_nothing_to_lose() {
    let lone = [("/feeder/buses", json!([{"id": "S", "substation": true, "p_kw": 10}])), ("/feeder/lines", json!([]))];
    assert_total(&lone, BOTH, 0.0);
    assert_total(&[("/event/periods/0/load_factor", json!(0))], BOTH, 0.0);
    assert_total(&[("/event/per_year", json!(0))], BOTH, 0.0);
    assert_total(&[("/shedding", json!({"critical_per_kwh": 0, "interruptible_per_kwh": 0}))], BOTH, 0.0);
}

#[test]
fn a_band_of_no_width_lets_nothing_flow() {
    assert_total(&[("/voltage", json!({"min_pu": 1, "max_pu": 1, "substation_pu": 1}))], BOTH, GENERATOR_AT_B);
}

#[test]
fn demand_response_drops_at_most_the_interruptible_load() {
    let blocks = json!([{"share": 0.8, "price_per_kwh": 0.5}, {"share": 0.8, "price_per_kwh": 0.25}]);
    // 800 kWh at $0.25 and 200 kWh at $0.50.
    assert_total(&[("/demand_response", json!({"enabled": true, "blocks": blocks}))], BOTH, 1550.0 + 300.0);
}

#[test]
fn the_answer_scales_with_the_units() {
    for scale in [1e-3, 1e3] {
        let file = chain_with(&[]);
        let amounts = [
            "/feeder/buses/1/p_kw",
            "/feeder/buses/2/p_kw",
            "/generators/min_kw",
            "/generators/max_kw",
            "/generators/fixed_cost",
        ];
        let mut changes = amounts.map(|at| (at, json!(file.pointer(at).unwrap().as_f64().unwrap() * scale))).to_vec();
        changes.push(("/feeder/base_kv", json!(10.0 * f64::sqrt(scale))));
        assert_total(&changes, BOTH, GENERATOR_AT_B * scale);
    }
}

#[test]
fn an_existing_generator_is_free_and_uncounted() {
    assert_total(&[("/feeder/buses/2/existing_kw", json!(50)), ("/generators/max_count", json!(0))], FAST, 1000.0);
    assert_total(&[("/feeder/buses/2/existing_kw", json!(20))], FAST, 1330.0 + 1000.0);
}

#[test]
fn hardening_and_ties_compete_with_generators() {
    let harden = ["/feeder/lines/0/hardening_cost", "/feeder/lines/1/hardening_cost"];
    assert_total(&harden.map(|pointer| (pointer, json!(8000))), FAST, 1600.0);
    assert_total(&[tie("T", "S", "B"), ("/feeder/lines/2/build_cost", json!(7000))], FAST, 700.0);
    assert_total(&[tie("T", "S", "B"), ("/feeder/lines/2/build_cost", json!(70_000))], FAST, GENERATOR_AT_B);
}

#[test]
fn a_budget_shrinks_the_generator_and_can_put_the_cap_out_of_reach() {
    // $13,300 buys 30 kW, which leaves 200 kWh of B unserved.
    let budget = ("/capital_budget", json!(13_300));
    assert_total(std::slice::from_ref(&budget), FAST, 1330.0 + 1000.0 + 2000.0);
    let report =
        solve(&scenario(&chain_with(&[budget, ("/event/max_critical_loss_kwh", json!(100))])), &Options::default());
    assert_eq!((report.status, report.total_cost), (Status::Infeasible, None));
    assert_close(report.shortfall.unwrap().best_critical_loss_kwh, 200.0, "the best within reach");
}

#[test]
fn a_what_if_need_not_keep_to_the_offer() {
    let changes = [("/feeder/lines/0/attackable", json!(false)), ("/feeder/buses/2/candidate", json!(false))];
    let (scenario, outages) = (scenario(&chain_with(&changes)), ["S-A".into(), "A-B".into()]);
    let cost = |plan: &Plan| holdfast::restore(&scenario, plan, &outages, &Options::default()).unwrap().event_cost;
    assert_close(cost(&generators(&[("A", 900.0), ("B", 5.0)])), 4500.0, "two odd generators");
}
