//! Sweeps of the event's length and start, and the warnings on batteries and solar, as the command gives them.

use serde_json::{Value, json};

use crate::command::{answer, object, run};
use crate::{assert_close, chain, chain_with};

fn assert_figures(report: &Value, pointer: &str, expected: &[f64]) {
    let points = report["points"].as_array().unwrap();
    assert_eq!(points.len(), expected.len());
    for (point, &expected) in points.iter().zip(expected) {
        assert_close(point.pointer(pointer).unwrap().as_f64().unwrap(), expected, pointer);
    }
}

#[test]
fn typed_periods_are_cut_short_or_repeated() {
    // Nothing pays in 1 hour, which loses $600. In 25, it pays to serve A too: $1,000 and 150 kW at $11.
    let report = object("sweep - --over hours --values 1,10,25", &chain());
    assert_figures(&report, "/report/total_cost", &[600.0, 2550.0, 2650.0]);
    assert_figures(&report, "/critical_kwh", &[50.0, 500.0, 1250.0]);
    assert_figures(&report, "/report/worst_critical_loss/kwh", &[50.0, 0.0, 0.0]);
    assert_figures(&report, "/fixed_plan_critical_loss/kwh", &[0.0; 3]);
    assert_eq!((&report["repeats_periods"], &report["fixed_plan"]["value"]), (&json!(true), &json!(10.0)));
    assert!(answer("sweep - --over hours", &chain()).contains("periods are cut short"));
}

#[test]
fn the_start_moves_through_the_stored_day() {
    let day = json!([{"hours": 12, "load_factor": 1}, {"hours": 12, "load_factor": 0.5}]);
    let profile = json!({"start_hour": 0, "step_hours": 10, "periods": day});
    let file = chain_with(&[("/event/profile", profile), ("/generators/max_count", json!(0))]);
    let report = object("sweep - --over start-hour --values 0,7,12,19", &file);
    assert_figures(&report, "/report/total_cost", &[6000.0, 4500.0, 3000.0, 4500.0]);
    assert!(answer("sweep - --over start-hour", &file).contains("20:00"));
}

#[test]
fn a_fixed_plan_runs_out_of_fuel() {
    let report = object("sweep - --over hours --values 10,30", &chain_with(&[("/generators/fuel_hours", json!(10))]));
    assert_figures(&report, "/fixed_plan_critical_loss/kwh", &[0.0, 1000.0]);
    let csv = answer("sweep - --over hours --values 10 --csv", &chain());
    assert!(csv.contains(",critical_kwh,served_share_at_least,") && csv.trim_end().ends_with(",500,1,true,1,true"));
}

#[test]
fn an_event_that_cannot_be_made_is_refused() {
    for (arguments, cause) in [
        ("hours --values 0", "at least"),
        ("hours --values 1e9", "168 periods"),
        ("start-hour --values 18", "last 10 h"),
    ] {
        let (code, _, errors) = run(&format!("sweep - --over {arguments}"), &chain());
        assert!(code == 2 && errors.contains(cause), "{arguments}: {errors}");
    }
}

#[test]
fn a_warning_names_its_field_and_stops_nothing() {
    let file = chain_with(&[("/feeder/buses/0/solar_kw", json!(5)), ("/feeder/buses/1/battery_kw", json!(5))]);
    let (code, _, errors) = run("attack - --solar B=5", &file);
    assert_eq!((code, errors.lines().count()), (0, 4), "{errors}");
    for field in ["periods[].solar_factor", "buses[1].battery_kwh", "buses[0].solar_kw", "solar.cost_per_kw"] {
        assert!(errors.contains(field), "{field}: {errors}");
    }
}
