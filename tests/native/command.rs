//! The `holdfast` command, run as a user runs it, from an empty folder.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::{assert_close, chain, chain_with, data, sunny_chain};

fn start(arguments: &str, input: &Value) -> Child {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("empty");
    std::fs::create_dir_all(&folder).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_holdfast"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The command may end without reading its input.
    let _ = child.stdin.as_mut().unwrap().write_all(input.to_string().as_bytes());
    child
}

/// The exit code, standard output and standard error, with `input` on standard input.
pub fn run(arguments: &str, input: &Value) -> (i32, String, String) {
    let output = start(arguments, input).wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[track_caller]
pub fn answer(arguments: &str, input: &Value) -> String {
    let (code, out, errors) = run(arguments, input);
    assert_eq!((code, errors.as_str()), (0, ""), "{arguments}");
    out
}

#[track_caller]
pub fn object(arguments: &str, input: &Value) -> Value {
    serde_json::from_str(&answer(&format!("{arguments} --json"), input)).unwrap()
}

#[track_caller]
fn assert_keys(report: &Value, keys: &str) {
    for key in keys.split(' ') {
        assert!(report.get(key).is_some(), "there is no {key}");
    }
}

#[test]
fn plan_answers_in_json_text_and_csv() {
    for method in ["fast", "nccg"] {
        let report = object(&format!("plan - --method {method} --gap 1e-6 --time-limit 600"), &chain());
        assert_keys(&report, "lower_bound annual_investment event_cost closed_lines hardened_lines built_lines");
        assert_eq!(
            json!([report["status"], report["outages"], report["generators"][0]["bus"]]),
            json!(["optimal", ["S-A"], "B"])
        );
        assert_close(report["generators"][0]["kw"].as_f64().unwrap(), 50.0, method);
        assert_close(report["total_cost"].as_f64().unwrap(), 2550.0, method);
    }
    let text = answer("plan -", &chain()).replace('\n', " ");
    assert!(text.contains("is to install a generator of 50 kW at bus B, for a total of $2,550 a year."), "{text}");
    assert!(answer("plan - --csv", &chain()).contains("\r\nsummary,,,total_cost,2550\r\n"));
}

#[test]
fn a_file_is_read_by_its_path() {
    let path = data("reference/small-3/scenario.json");
    let output = Command::new(env!("CARGO_BIN_EXE_holdfast")).arg("plan").arg(path).output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("$43,038"));
}

#[test]
fn attack_and_restore_take_purchases() {
    let tie =
        json!({"id": "T", "from": "S", "to": "B", "r_ohm": 1, "x_ohm": 1, "normally_open": true, "build_cost": 9});
    let file = chain_with(&[("/feeder/lines/0/hardening_cost", json!(9)), ("/feeder/lines/-", tie)]);
    for (arguments, cost) in [
        ("attack -", 6000.0),
        ("attack - --harden S-A", 5000.0),
        ("attack - --build T --top 3", 0.0),
        ("attack - --generator B=12,5", 4750.0),
        ("restore - --outage A-B --generator B=20", 3000.0),
        ("restore - --outage A-B --outage S-A --build T", 1000.0),
    ] {
        let report = object(arguments, &file);
        assert_keys(&report, "outages closed_lines");
        assert_close(report["event_cost"].as_f64().unwrap(), cost, arguments);
        assert!(answer(arguments, &file).starts_with("Chain\n\nThe "));
        assert!(answer(&format!("{arguments} --csv"), &file).lines().all(|row| row.split(',').count() == 5));
    }
}

#[test]
fn attack_and_restore_take_batteries_and_solar() {
    let file = sunny_chain();
    for (arguments, cost) in [
        ("restore - --outage A-B --battery B=50:100", 4000.0),
        ("restore - --outage A-B --solar B=50", 5000.0),
        ("restore - --outage A-B --battery B=50:100 --solar B=50", 1500.0),
        ("attack - --battery B=50:100 --solar B=50", 2500.0),
    ] {
        assert_close(object(arguments, &file)["event_cost"].as_f64().unwrap(), cost, arguments);
    }
    let arguments = "restore - --outage A-B --battery B=50:100 --solar B=50";
    let text = answer(arguments, &file).split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    for part in
        ["B 50.0 kW 100.0 kWh new", "Microgrid 1 0 kW 50 kW, 100 kWh 50 kW", "Microgrid 1 500.0 350.0 250.0", "5-10 h"]
    {
        assert!(text.contains(part), "no {part} in {text}");
    }
    let csv = answer(&format!("{arguments} --csv"), &file);
    for row in ["battery,B,,kwh,100", "solar,B,,kw,50", "bus,B,1,solar_kw,50", "period,,1,solar_factor,1"] {
        assert!(csv.lines().any(|own| own == row), "no {row} in {csv}");
    }
    assert!(
        !answer("plan -", &chain()).contains("Batter") && !answer("plan - --csv", &chain()).contains("area_supply")
    );
}

#[test]
fn solar_with_no_sun_or_no_price_is_pointed_out() {
    let (code, _, notes) = run("attack - --solar B=50", &chain());
    assert!(code == 0 && notes.contains("solar_factor: is 0") && notes.contains("solar.cost_per_kw"), "{notes}");
}

#[test]
fn sweep_plans_at_each_value() {
    for (term, totals) in [
        ("outages --values 0,1", [0.0, 2550.0]),
        ("budget --values 0,13300", [6000.0, 4330.0]),
        ("events-per-year --values 0.1,1", [600.0, 2550.0]),
    ] {
        let report = object(&format!("sweep - --over {term}"), &chain());
        for (at, total) in totals.into_iter().enumerate() {
            assert_close(report["points"][at]["report"]["total_cost"].as_f64().unwrap(), total, term);
        }
        assert_eq!(answer(&format!("sweep - --over {term} --csv"), &chain()).lines().count(), 3);
    }
    assert!(answer("sweep -", &chain()).contains("Generator at bus B"));
}

#[test]
fn a_stop_and_an_unreachable_cap_are_answers() {
    assert_eq!(object("plan ieee33 --time-limit 0", &Value::Null)["status"], "stopped");
    let file = chain_with(&[("/generators/max_count", json!(0)), ("/event/max_critical_loss_kwh", json!(100))]);
    assert_eq!(object("plan -", &file)["status"], "infeasible");
    assert!(answer("plan -", &file).contains("within 100 kWh: the best within reach is 500 kWh"));
}

#[test]
fn every_example_prints_as_a_file_that_reads_back() {
    let list = answer("examples", &Value::Null);
    assert_eq!(list.lines().count(), 6);
    for name in list.lines().map(|row| row.split(' ').next().unwrap()) {
        let file: Value = serde_json::from_str(&answer(&format!("examples {name}"), &Value::Null)).unwrap();
        assert_eq!(object("restore -", &file), object(&format!("restore {name}"), &Value::Null));
    }
}

#[test]
fn every_measure_matters_in_the_village() {
    let mut village: Value = serde_json::from_str(&answer("examples village", &Value::Null)).unwrap();
    let total = |file: &Value| object("plan -", file)["total_cost"].as_f64().unwrap();
    let (best, undefended) = (object("plan -", &village), object("attack -", &village));
    assert!(total(&village) < 0.7 * undefended["total_cost"].as_f64().unwrap());
    assert_ne!(object("attack - --generator Hospital=240", &village)["outages"], undefended["outages"]);
    assert!(best["generators"].as_array().unwrap().iter().any(|unit| unit["bus"] == "Hospital"));
    for measure in ["/demand_response/enabled", "/reconfiguration"] {
        let with = total(&village);
        *village.pointer_mut(measure).unwrap() = json!(false);
        assert!(total(&village) > 1.04 * with, "{measure}");
    }
}

#[test]
fn bad_input_exits_with_2_and_says_why() {
    for (arguments, cause) in [
        ("", "Usage"),
        ("plan missing.json", "no file or example \"missing.json\""),
        ("plan .", "cannot read"),
        ("plan - --gap -1", "must not be negative"),
        ("plan - --gap 5", "under 1"),
        ("plan - --time-limit NaN", "is not a number"),
        ("plan - --solver highs", "add --method nccg"),
        ("plan ieee33-hardening --method nccg", "does not cover hardening"),
        ("attack - --generator B", "BUS=KW"),
        ("attack - --generator B=1,500", "could mean 1500"),
        ("attack - --generator Z=5", "bus \"Z\" is not in the feeder"),
        ("attack - --battery B=50", "BUS=KW:KWH"),
        ("attack - --battery B=50:lots", "its kWh"),
        ("attack - --battery B=0:100", "needs a rating above 0 kW"),
        ("restore - --battery S=5:5", "is a substation, which takes no battery"),
        ("restore - --solar B=5:5", "BUS=KW"),
        ("restore - --solar B=5 --solar B=6", "is given twice"),
        ("restore - --outage Z", "line \"Z\" is not in the feeder"),
        ("sweep - --over budget --values 50,000", "without thousands separators"),
        ("sweep - --values 1.5", "whole"),
        ("examples nowhere", "the examples are ieee33"),
    ] {
        let (code, out, errors) = run(arguments, &chain());
        assert!(code == 2 && out.is_empty() && errors.contains(cause), "{arguments}: {code}, {errors}");
    }
    let (code, _, errors) = run("plan -", &chain_with(&[("/feeder/base_kv", json!(0))]));
    assert_eq!((code, errors.trim()), (2, "error: standard input: feeder.base_kv: must be from 0.01 to 2000, not 0"));
}

#[test]
fn names_stay_text() {
    let file =
        serde_json::from_str(&chain_with(&[("/name", json!("\u{1b}[2J"))]).to_string().replace("\"B\"", "\"=1+1\""));
    let file: Value = file.unwrap();
    assert!(!answer("plan -", &file).contains('\u{1b}'));
    assert!(answer("attack - --generator =1+1=50 --csv", &file).contains("\r\ngenerator,'=1+1,,kw,50\r\n"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut child = start("plan - --json", &chain());
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

/// This search is long enough for helpers to be started.
#[test]
fn the_proven_cost_is_the_same_on_any_number_of_threads_and_one_is_repeatable() {
    let scenario: Value = serde_json::from_slice(&std::fs::read(data("hard/ieee33-tight-k1.json")).unwrap()).unwrap();
    let [alone, again, crew] = [1, 1, 3].map(|threads| object(&format!("plan - --threads {threads}"), &scenario));
    assert_eq!(alone, again);
    assert_eq!([&alone["status"], &crew["status"]], ["optimal"; 2]);
    let [one, three] = [alone, crew].map(|plan| plan["total_cost"].as_f64().unwrap());
    assert!((one / three - 1.0).abs() <= 1e-4, "{one} and {three}");
    for threads in ["0", "-1", "two", "1.5"] {
        let (code, _, errors) = run(&format!("plan - --threads {threads}"), &scenario);
        assert!(code == 2 && errors.contains("--threads"), "{errors}");
    }
}
