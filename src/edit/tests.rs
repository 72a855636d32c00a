mod entry;
mod paste;

use serde_json::Value as Json;

use super::*;
use crate::scenario::{Scenario, examples};

fn ieee33() -> Scenario {
    examples::find("ieee33").unwrap().scenario()
}

fn all_fields() -> impl Iterator<Item = &'static Field> {
    fields::ALL.iter().copied().flatten()
}

fn field(path: &str) -> &'static Field {
    all_fields().find(|field| field.path.ends_with(path)).unwrap()
}

fn leaves(json: &Json, path: String) -> Vec<String> {
    match json {
        Json::Object(map) => map.iter().flat_map(|(key, value)| leaves(value, format!("{path}.{key}"))).collect(),
        Json::Array(items) => items.iter().flat_map(|item| leaves(item, format!("{path}[#]"))).collect(),
        _ => vec![path[1..].into()],
    }
}

#[test]
fn the_form_has_exactly_the_fields_of_the_file() {
    let mut scenario = ieee33();
    // With every field off its default, the file leaves none out.
    for field in all_fields() {
        let typed = match field.value(&scenario, 1) {
            Value::Flag(flag) => {
                if flag {
                    "false"
                } else {
                    "true"
                }
            }
            _ => "77",
        };
        let typed = field.choices.last().map_or(typed, |choice| choice.0);
        field.enter(&mut scenario, 1, typed).unwrap();
        assert_eq!(field.text(&scenario, 1), typed, "{}", field.path);
        assert!(!field.help.is_empty());
    }
    let mut in_file = leaves(&serde_json::to_value(&scenario).unwrap(), String::new());
    let mut in_form: Vec<&str> = all_fields().map(|field| field.path).chain(["format"]).collect();
    in_file.sort();
    in_file.dedup();
    in_form.sort();
    assert_eq!(in_file, in_form);
}

#[test]
fn numbers_are_read_as_people_type_them() {
    let mut scenario = ieee33();
    for (path, typed) in
        [("p_kw", " 12,5 kW"), ("discount_rate", "7 %"), ("capital_budget", "$1,250,000"), ("limit_kva", "")]
    {
        field(path).enter(&mut scenario, 3, typed).unwrap();
    }
    assert_eq!((scenario.feeder.buses[3].p_kw, scenario.generators.discount_rate), (12.5, 0.07));
    assert_eq!(field("discount_rate").text(&scenario, 0), "7");
    assert_eq!(field("capital_budget").reading(&scenario, 0), "$1,250,000");
    assert_eq!(field("limit_kva").reading(&scenario, 3), "no limit");
    field("boost_min_pu").enter(&mut scenario, 3, "−0,1 p.u.").unwrap();
    assert_eq!(field("boost_min_pu").reading(&scenario, 3), "−0.1 p.u.");
    assert_eq!(field("isolation").reading(&scenario, 0), "Only the failed line");
}

#[test]
fn text_that_is_no_value_changes_nothing() {
    let mut scenario = ieee33();
    let refused = [
        ("p_kw", "lots"),
        ("p_kw", ""),
        ("p_kw", "1,234"),
        ("p_kw", "1e999"),
        ("max_count", "2.5"),
        ("max_count", "-1"),
        ("isolation", "feeder"),
    ];
    for (path, typed) in refused.into_iter().chain([("buses[#].id", "7"), ("buses[#].id", " "), ("lines[#].id", "1-2")])
    {
        assert!(field(path).enter(&mut scenario, 3, typed).is_err(), "{path} took {typed:?}");
    }
    assert!(field("p_kw").enter(&mut scenario, 99, "1").is_err());
    assert_eq!(scenario, ieee33());
}

#[test]
fn a_value_out_of_range_is_explained_in_the_form_s_terms() {
    for (path, typed, expected) in [
        ("critical_share", "150", "Must be from 0 to 100%, not 150%."),
        ("round_trip", "110", "Must be above 0 and at most 100%, not 110%."),
        ("battery_kwh", "50", "Must be above 0 where its energy is, or the battery could give nothing."),
        ("min_kw", "900", "Must not exceed the largest size, but 900 is above 700."),
        ("boost_min_pu", "0.1", "Must be from -0.5 to 0, not 0.1."),
        ("boost_max_pu", "10", "Must be from 0 to 0.5, not 10."),
        ("lines[#].to", "nowhere", "There is no bus \"nowhere\"."),
    ] {
        let mut scenario = ieee33();
        field(path).enter(&mut scenario, 12, typed).unwrap();
        let field = field(if path == "battery_kwh" { "battery_kw" } else { path });
        let problem = &scenario.validate().unwrap_err().problems[0];
        assert_eq!(field.row_of(problem), Some(if field.path.contains('#') { 12 } else { 0 }));
        assert_eq!(field.explain(problem, &scenario), expected);
    }
}

#[test]
fn offering_batteries_or_solar_leaves_nothing_to_mend() {
    let mut scenario = ieee33();
    for (path, typed) in [("batteries.max_kw", "40"), ("batteries.fixed_cost", "0"), ("batteries.max_count", "2")] {
        field(path).enter(&mut scenario, 0, typed).unwrap();
    }
    offers::offer_solar(&mut scenario);
    scenario.validate().unwrap();
    assert_eq!((scenario.batteries.min_kw, scenario.batteries.capital_cost(1.0, 2.0)), (Some(40.0), Some(1474.0)));
    assert_eq!((scenario.feeder.buses[1].max_new_solar_kw, scenario.solar.cost_per_kw), (100.0, Some(1920.0)));
}

#[test]
fn adding_renaming_and_removing_keep_the_feeder_valid() {
    let mut scenario = ieee33();
    assert_eq!(scenario.feeder.add_bus(Some("18")).unwrap(), "34");
    assert_eq!(scenario.feeder.connect("18", "34", Connection::Tie).unwrap(), "18-34 (2)");
    scenario.feeder.connect("34", "25", Connection::CandidateTie).unwrap();
    assert!(scenario.feeder.connect("25", "25", Connection::Tie).is_err());
    field("buses[#].id").enter(&mut scenario, 33, "Clinic").unwrap();
    scenario.validate().unwrap();
    assert!(scenario.feeder.lines.last().is_some_and(|tie| tie.from == "Clinic" && tie.build_cost.is_some()));
    List::Buses.remove(&mut scenario.feeder, &["Clinic".into()]);
    assert_eq!(scenario, ieee33());
}

#[test]
fn a_filter_takes_names_ranges_and_kinds() {
    let scenario = ieee33();
    let ids = |list: List, text: &str, kind: usize, order: Option<(usize, bool)>| {
        let rows = Query { text: text.into(), kind, order }.listing(list, &scenario).rows;
        rows.iter().map(|&row| list.ids(&scenario.feeder)[row]).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(ids(List::Buses, "8, 20-22;", 0, None), "8 20 21 22");
    assert_eq!(ids(List::Buses, "1-9", 2, None), "4 7 8");
    assert_eq!(ids(List::Buses, "9-11", 0, Some((0, true))), "11 10 9");
    assert_eq!(ids(List::Buses, "22-24", 0, Some((1, true))), "24 22 23");
    assert_eq!(ids(List::Lines, "21", 2, None), "21-8");
    assert_eq!(ids(List::Lines, "8", 0, None), "7-8 8-9 21-8");
}

#[test]
fn a_filter_finds_a_bus_by_a_lumped_name_and_says_so() {
    let mut scenario = ieee33();
    scenario.feeder.buses[4].lumped = vec!["SX10".into(), "8".into()];
    scenario.feeder.buses[5].lumped = vec!["sx100".into()];
    let found = |text: &str| {
        let listing = Query { text: text.into(), ..Query::default() }.listing(List::Buses, &scenario);
        (listing.rows, listing.lumped.into_iter().map(|lumped| lumped.name).collect::<Vec<_>>().join(" "))
    };
    assert_eq!(found("sx10"), (vec![4], "SX10".into()));
    assert_eq!(found("sx1"), (vec![4, 5], "SX10 sx100".into()));
    assert_eq!(found("8"), (vec![7], String::new()));
}
