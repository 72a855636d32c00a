//! Bad scenarios and bad questions are refused with the place and the cause.

use holdfast::{Error, Options, Plan, Scenario};
use serde_json::{Value, json};

use crate::{chain, chain_with, data, generators, scenario};

fn refusal(text: &str) -> String {
    Scenario::from_json(text.as_bytes()).unwrap_err().to_string()
}

#[track_caller]
fn assert_refused(changes: &[(&str, Value)], start: &str) {
    let message = refusal(&chain_with(changes).to_string());
    assert!(message.starts_with(start), "{message}");
}

fn line(from: &str, to: &str) -> (&'static str, Value) {
    ("/feeder/lines/-", json!({"id": "X", "from": from, "to": to, "r_ohm": 1, "x_ohm": 1}))
}

#[test]
fn a_value_out_of_range_is_named() {
    for (pointer, value, field) in [
        ("/voltage/min_pu", json!(1.2), "voltage.min_pu"),
        ("/voltage/max_pu", json!(105), "voltage.max_pu"),
        ("/voltage/substation_pu", json!(1.06), "voltage.substation_pu"),
        ("/event/max_outages", json!(-1), "event.max_outages"),
        ("/event/max_outages", json!(1.5), "event.max_outages"),
        ("/event/per_year", json!(-1), "event.per_year"),
        ("/event/periods", json!([]), "event.periods"),
        ("/event/periods/0/hours", json!(0), "event.periods[0].hours"),
        ("/event/max_critical_loss_kwh", json!(-1), "event.max_critical_loss_kwh"),
        ("/generators/min_kw", json!(201), "generators.min_kw"),
        ("/generators/power_factor", json!(0), "generators.power_factor"),
        ("/generators/discount_rate", json!(8), "generators.discount_rate"),
        ("/generators/lifetime_years", json!(0), "generators.lifetime_years"),
        ("/shedding/critical_per_kwh", json!(-1), "shedding.critical_per_kwh"),
        ("/demand_response/blocks/-", json!({"share": 25, "price_per_kwh": 1}), "demand_response.blocks[0].share"),
        ("/capital_budget", json!(-1), "capital_budget"),
        ("/feeder/base_kv", json!(0), "feeder.base_kv"),
        ("/feeder/buses/1/p_kw", json!(-1), "feeder.buses[1].p_kw"),
        ("/feeder/buses/1/q_kvar", json!(1e300), "feeder.buses[1].q_kvar"),
        ("/feeder/buses/1/critical_share", json!(1.1), "feeder.buses[1].critical_share"),
        ("/feeder/buses/1/x", json!(1), "feeder.buses[1].y"),
        ("/feeder/lines/1/r_ohm", json!(-1), "feeder.lines[1].r_ohm"),
        ("/feeder/lines/1/limit_kva", json!(0), "feeder.lines[1].limit_kva"),
        ("/feeder/lines/1/build_cost", json!(1), "feeder.lines[1].build_cost"),
    ] {
        assert_refused(&[(pointer, value)], &format!("{field}: "));
    }
}

#[test]
fn every_fault_is_reported_at_once() {
    let mut scenario = scenario(&chain());
    (scenario.event.per_year, scenario.feeder.buses[2].p_kw) = (f64::INFINITY, f64::NAN);
    assert_eq!(
        scenario.validate().unwrap_err().to_string(),
        "event.per_year: must be a finite number, not inf\n\
         feeder.buses[2].p_kw: must be a finite number, not NaN (bus \"B\")"
    );
}

#[test]
fn ids_must_be_known_distinct_and_printable() {
    assert_refused(&[("/feeder/lines/1/to", json!("Z"))], "feeder.lines[1].to: there is no bus \"Z\"");
    assert_refused(&[("/feeder/lines/1/to", json!("A"))], "feeder.lines[1].to: both ends are at bus \"A\"");
    assert_refused(&[("/feeder/buses/-", json!({"id": "A"}))], "feeder.buses[3].id: repeats the id of feeder.buses[1]");
    assert_refused(&[("/feeder/lines/1/id", json!("S-A"))], "feeder.lines[1].id: repeats");
    assert_refused(&[("/feeder/lines/1/id", json!(""))], "feeder.lines[1].id: must not be empty");
    assert_refused(&[("/feeder/lines/1/id", json!("a\u{1b}[2J"))], "feeder.lines[1].id: must not hold");
}

#[test]
fn the_normal_state_must_be_radial_and_supplied() {
    assert_refused(
        &[line("S", "B")],
        r#"feeder.lines[1].normally_open: line "A-B" closes a loop through buses "S", "A", "B";"#,
    );
    assert_refused(
        &[line("B", "A")],
        r#"feeder.lines[2].normally_open: line "X" closes a loop through buses "A", "B";"#,
    );
    assert_refused(
        &[("/feeder/buses/2/substation", json!(true))],
        r#"feeder.lines[1].normally_open: line "A-B" joins the substations "S" and "B" through buses "S", "A", "B";"#,
    );
    assert_refused(
        &[("/feeder/lines/0/normally_open", json!(true))],
        r#"feeder.buses[1].id: buses "A", "B" have no supply"#,
    );
    assert_refused(&[("/feeder/buses/0/substation", json!(false))], "feeder.buses: there is no substation");
}

#[test]
fn a_slip_in_the_file_is_explained() {
    assert_refused(
        &[("/feeder/buses/1/p_kW", json!(1))],
        r#"feeder.buses[1].p_kW: unknown field "p_kW"; did you mean "p_kw"?"#,
    );
    assert_refused(
        &[("/voltage/colour", json!(1))],
        r#"voltage.colour: unknown field "colour"; the fields here are min_pu,"#,
    );
    assert_refused(&[("/feeder/buses/1/id", json!(2))], "feeder.buses[1].id: must be text in double quotes");
    assert_refused(&[("/feeder/buses/1/p_kw", json!("1,5"))], "feeder.buses[1].p_kw: must be a number without quotes");
    assert_refused(
        &[("/shedding", json!({"critical_per_kwh": 1}))],
        "shedding.interruptible_per_kwh: this field is required",
    );
    let text = chain().to_string();
    assert!(refusal(&text[..200]).starts_with("the file ends too soon"));
    assert!(refusal(&format!("{text}x")).starts_with("not valid JSON"));
    for value in ["1e999", "NaN", "-Infinity"] {
        let message = refusal(&text.replace("\"p_kw\":100", &format!("\"p_kw\":{value}")));
        assert!(message.starts_with("feeder.buses[1].p_kw: "), "{message}");
    }
    assert!(refusal(&text.replace("\"p_kw\":100", "\"p_kw\":1,\"p_kw\":2")).contains("duplicate field `p_kw`"));
    assert_eq!(refusal(" \n"), "the file is empty");
    assert!(refusal("function mpc = case9").starts_with("this is not a Holdfast scenario"));
}

#[test]
fn a_newer_format_is_not_blamed_for_its_fields() {
    assert_refused(&[("/batteries", json!([])), ("/format", json!(2))], "format: format 2 is newer than this release");
}

#[test]
fn size_is_limited() {
    let buses = |count: usize| (0..count).map(|at| json!({"id": at.to_string(), "substation": true})).collect();
    let feeder = |count: usize| [("/feeder/buses", buses(count)), ("/feeder/lines", json!([]))];
    assert_eq!(scenario(&chain_with(&feeder(10_000))).feeder.buses.len(), 10_000);
    assert_refused(&feeder(10_001), "feeder.buses: has 10001 buses; the limit is 10000");
    assert_eq!(refusal(&" ".repeat(16_000_001)), "the file is over the limit of 16 MB");
    assert!(refusal(&format!("{{\"format\":1,\"name\":{}", "[".repeat(100_000))).contains("line 1"));
}

#[test]
fn a_frozen_file_reads_in_any_encoding_and_survives_saving() {
    let text = std::fs::read_to_string(data("frozen/scenario-1.json")).unwrap();
    let scenario = Scenario::from_json(text.as_bytes()).unwrap();
    assert_eq!((scenario.feeder.buses[2].id.as_str(), scenario.feeder.lines[3].build_cost), ("Mühle", Some(35_000.0)));
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n").replace("\"max_count\": 2", "\"max_count\": 2.0"));
    let forms: [Vec<u8>; 3] = [
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
        scenario.to_json().into(),
    ];
    for bytes in forms {
        assert_eq!(Scenario::from_json(&bytes).as_ref(), Ok(&scenario));
    }
}

#[test]
fn a_damaged_file_never_panics() {
    let (original, mut random) = (std::fs::read(data("frozen/scenario-1.json")).unwrap(), fastrand::Rng::with_seed(3));
    let mut read = 0;
    for _ in 0..3000 {
        let mut bytes = original.clone();
        let at = random.usize(..bytes.len());
        bytes[at] = if random.bool() { random.u8(..) } else { random.choice(*b"0123456789-e").unwrap() };
        if let Ok(scenario) = Scenario::from_json(&bytes) {
            holdfast::attack(&scenario, &Plan::default(), 1, &Options::default()).unwrap();
            read += 1;
        }
    }
    assert!((20..1500).contains(&read), "{read} damaged files were read");
}

#[test]
fn a_question_about_what_does_not_exist_is_refused() {
    let scenario = Scenario::from_json(&std::fs::read(data("frozen/scenario-1.json")).unwrap()).unwrap();
    let lines = |plan: Value| serde_json::from_value::<Plan>(plan).unwrap();
    for (plan, outages, cause) in [
        (generators(&[("Z", 1.0)]), vec![], "bus \"Z\" is not in the feeder"),
        (generators(&[("S", 1.0)]), vec![], "is a substation"),
        (generators(&[("A", 1.0), ("A", 2.0)]), vec![], "is given twice"),
        (generators(&[("A", f64::NAN)]), vec![], "needs a rating"),
        (generators(&[("A", -1.0)]), vec![], "needs a rating"),
        (lines(json!({"hardened_lines": ["spur"]})), vec![], "has no hardening_cost"),
        (lines(json!({"built_lines": ["spur"]})), vec![], "has no build_cost"),
        (lines(json!({"hardened_lines": ["S-A"]})), vec!["S-A"], "is hardened"),
        (Plan::default(), vec!["new tie"], "is not built"),
        (Plan::default(), vec!["spur", "spur"], "is given twice"),
        (Plan::default(), vec!["Z"], "line \"Z\" is not in the feeder"),
    ] {
        let outages: Vec<String> = outages.into_iter().map(String::from).collect();
        let answer = holdfast::restore(&scenario, &plan, &outages, &Options::default());
        assert!(
            matches!(&answer, Err(Error::Input(error)) if error.to_string().contains(cause)),
            "{cause}: {answer:?}"
        );
    }
}
