use serde_json::{Value, json};

use super::{SourceFile, assert_close, assert_refused, file, fixture, imported, plain, text};

/// The harbour network with a row added to each of these tables, at index 99.
fn with(rows: &[(&str, Value)]) -> [SourceFile; 1] {
    let mut net: Value = serde_json::from_str(&text("harbour.json")).unwrap();
    for (name, row) in rows {
        let slot = &mut net["_object"][*name];
        let empty = json!({"columns": [], "index": [], "data": []});
        let mut table: Value = slot["_object"].as_str().map_or(empty, |text| serde_json::from_str(text).unwrap());
        for column in row.as_object().unwrap().keys() {
            if !table["columns"].as_array().unwrap().contains(&json!(column)) {
                table["columns"].as_array_mut().unwrap().push(json!(column));
                table["data"]
                    .as_array_mut()
                    .unwrap()
                    .iter_mut()
                    .for_each(|row| row.as_array_mut().unwrap().push(Value::Null));
            }
        }
        let cells =
            table["columns"].as_array().unwrap().iter().map(|column| row[column.as_str().unwrap()].clone()).collect();
        table["data"].as_array_mut().unwrap().push(Value::Array(cells));
        let index = table["index"].as_array_mut().unwrap();
        index.push(json!(if index.contains(&json!(99)) { 100 } else { 99 }));
        *slot = json!({"_class": "DataFrame", "_object": table.to_string(), "orient": "split"});
    }
    [file("net.json", &net.to_string())]
}

fn bus(name: &str, kv: f64) -> (&'static str, Value) {
    ("bus", json!({"name": name, "vn_kv": kv}))
}

#[test]
fn coordinates_are_kept_and_what_is_dropped_is_noted() {
    let read = imported(&[fixture("harbour.json")]);
    assert_eq!((read.bus("5").x, read.bus("5").y), (Some(2.0), Some(-1.0)));
    for part in ["Out of service: load 4", "before scaling: sgen 0", "150 kW at 5", "scaling"] {
        read.assert_notes(part);
    }
    imported(&with(&[("from_the_future", json!({"bus": 11}))])).assert_notes("from_the_future (1)");
}

#[test]
fn a_transformer_is_a_line_referred_to_the_feeder_s_voltage() {
    let transformer = json!({
        "hv_bus": 13, "lv_bus": 99, "sn_mva": 0.5, "vn_hv_kv": 11, "vn_lv_kv": 0.4, "vk_percent": 5, "vkr_percent": 3,
    });
    let read = imported(&with(&[bus("low", 0.4), ("trafo", transformer)]));
    let line = read.line("4", "low");
    assert_close([line.r_ohm, line.x_ohm, line.limit_kva.unwrap()], [0.03 * 242.0, 0.04 * 242.0, 500.0]);
}

#[test]
fn three_windings_become_a_star() {
    let transformer = json!({
        "hv_bus": 13, "mv_bus": 99, "lv_bus": 100, "sn_hv_mva": 2, "sn_mv_mva": 1, "sn_lv_mva": 1,
        "vk_hv_percent": 6, "vk_mv_percent": 8, "vk_lv_percent": 10,
        "vkr_hv_percent": 0, "vkr_mv_percent": 0, "vkr_lv_percent": 0,
    });
    let read = imported(&with(&[bus("mid", 3.3), bus("low", 0.4), ("trafo3w", transformer)]));
    assert_close(
        ["4", "mid", "low"].map(|end| read.line("trafo3w 99", end).x_ohm),
        [0.04 * 121.0, 0.02 * 121.0, 0.06 * 121.0],
    );
}

#[test]
fn switches_between_buses_are_lines_and_open_ones_ties() {
    let switch = |bus: u32, closed: bool| ("switch", json!({"bus": bus, "element": 99, "et": "b", "closed": closed}));
    let read = imported(&with(&[bus("bar", 11.0), switch(11, true), switch(14, false)]));
    assert!(!read.line("2", "bar").normally_open && read.line("5", "bar").normally_open);
    assert_eq!(read.line("2", "bar").r_ohm, 0.0);
    assert_eq!(super::open_questions(&with(&[bus("bar", 11.0), switch(10, true), switch(14, true)]), &[]), ["ties"]);
}

#[test]
fn a_bus_out_of_service_goes_with_its_load() {
    let dead = ("bus", json!({"name": "dead", "vn_kv": 11, "in_service": false}));
    let read = plain(&with(&[dead, ("load", json!({"bus": 99, "p_mw": 1, "q_mvar": 0}))]));
    read.assert_harbour();
    read.assert_notes("connected to them: dead");
}

#[test]
fn other_kinds_of_load_and_generator_count() {
    let motor = json!({"bus": 10, "pn_mech_mw": 0.09, "loading_percent": 50, "efficiency_percent": 90, "cos_phi": 0.8});
    let diesel = json!({"bus": 11, "p_mw": 0.07, "type": "CHP diesel"});
    let read =
        imported(&with(&[("motor", motor), ("sgen", diesel), ("gen", json!({"bus": 12, "p_mw": 1, "type": "WP"}))]));
    assert_close(
        [read.bus("1").p_kw, read.bus("1").q_kvar, read.bus("2").existing_kw, read.bus("3").existing_kw],
        [50.0, 37.5, 70.0, 0.0],
    );
}

#[test]
fn version_1_has_kilowatts_and_tables_by_column() {
    let net = r#"{"f_hz": NaN, "bus": {"vn_kv": {"0": 20, "1": 20}, "name": {"0": "NaN \" x", "1": "NaN \" x"}},
        "bus_geodata": {"x": {"1": 3}, "y": {"1": 4}}, "ext_grid": {"bus": {"0": 0}, "vm_pu": {"0": 1.02}},
        "load": {"bus": {"0": 1.0}, "p_kw": {"0": 70}, "q_kvar": {"0": 7}},
        "gen": {"bus": {"0": 1}, "p_kw": {"0": -30}},
        "line": {"from_bus": {"0": 0}, "to_bus": {"0": 1}, "length_km": {"0": 2},
        "r_ohm_per_km": {"0": 1}, "x_ohm_per_km": {"0": 1}}}"#;
    let read = imported(&[file("old.json", net)]);
    assert_close([read.bus("1").p_kw, read.bus("1").existing_kw, read.bus("1").y.unwrap()], [70.0, 30.0, 4.0]);
    assert_eq!(read.scenario.voltage.substation_pu, 1.02);
}

#[test]
fn damaged_rows_are_named() {
    assert_refused(&with(&[("load", json!({"bus": 77, "p_mw": 1, "q_mvar": 0}))]), &["load 99", "77"]);
    assert_refused(&with(&[("load", json!({"bus": 11, "q_mvar": 0}))]), &["load 99 has no p_mw"]);
    assert_refused(&with(&[("load", json!({"bus": 11, "p_mw": "1,5", "q_mvar": 0}))]), &["load 99", "not a number"]);
    assert_refused(&[file("cut.json", &text("harbour.json")[..900])], &["cut.json", "not valid JSON"]);
}

/// The harbour network with a transformer from bus 4 down to a new bus, which has these further columns.
fn with_transformer(more: Value) -> [SourceFile; 1] {
    let mut transformer = json!({
        "hv_bus": 13, "lv_bus": 99, "sn_mva": 0.5, "vn_hv_kv": 11, "vn_lv_kv": 3, "vk_percent": 5, "vkr_percent": 3,
        "tap_side": "lv", "tap_neutral": 0, "tap_min": -2, "tap_max": 2, "tap_pos": 1, "tap_step_percent": 2.5,
    });
    transformer.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    with(&[bus("low", 3.0), ("trafo", transformer)])
}

#[test]
fn a_tap_stays_where_it_is_unless_it_moves_under_load() {
    let cases = [
        (json!({}), [0.0, 0.025]),
        (json!({"tap_side": "hv"}), [1.0 / 1.025 - 1.0, 0.0]),
        (json!({"tap_pos": 0, "vn_lv_kv": 3.15}), [0.0, 0.05]),
        (json!({"oltc": true}), [-0.05, 0.05]),
        (json!({"tap_min": -4, "tap_max": 4}), [-0.1, 0.1]),
        (json!({"tap_changer_type": null}), [0.0, 0.0]),
        (json!({"tap_changer_type": null, "autoTap": 1}), [-0.05, 0.05]),
        (json!({"tap_changer_type": "Ideal", "oltc": true}), [0.0, 0.0]),
    ];
    for (columns, boost) in cases {
        let read = imported(&with_transformer(columns));
        assert_close([read.line("4", "low").boost_min_pu, read.line("4", "low").boost_max_pu], boost);
    }
}

#[test]
fn parallel_transformers_fail_one_at_a_time() {
    let read = imported(&with_transformer(json!({"parallel": 2})));
    let units = read.scenario.feeder.lines.iter().filter(|line| line.to == "low");
    let units: Vec<_> = units.map(|line| (line.normally_open, line.limit_kva)).collect();
    assert_eq!(units, [(false, Some(1000.0)), (true, Some(500.0))]);
}

#[test]
fn only_a_unit_that_runs_at_will_is_a_generator() {
    let existing_kw = |table: &str, mut row: Value| {
        row["bus"] = json!(11);
        imported(&with(&[(table, row)])).bus("2").existing_kw
    };
    assert_eq!(existing_kw("sgen", json!({"p_mw": 0, "sn_mva": 0.3, "type": "CHP diesel"})), 300.0);
    assert_eq!(existing_kw("gen", json!({"p_mw": 0.1, "max_p_mw": 0.4})), 400.0);
    assert_eq!(existing_kw("sgen", json!({"p_mw": 0.3, "controllable": true, "type": "Wind_MV"})), 0.0);
    assert_eq!(existing_kw("gen", json!({"p_mw": 0.3, "name": "Roof PV"})), 0.0);
    assert_eq!(existing_kw("gen", json!({"p_mw": 0, "min_p_mw": -0.3, "max_p_mw": 0.3})), 0.0);
    assert_eq!(existing_kw("gen", json!({"p_mw": 0, "sn_mva": 1, "max_p_mw": 0})), 0.0);
    assert_eq!(existing_kw("storage", json!({"p_mw": -0.3, "max_p_mw": 0.3})), 0.0);
}

#[test]
fn a_switch_stays_at_its_own_end_of_a_line() {
    let read = imported(&[fixture("harbour.json")]);
    assert!(read.line("2", "2-3 end").switchable && !read.line("2-3 end", "3").switchable);
    assert!(read.line("3-5 end", "5").normally_open && !read.line("3", "3-5 end").normally_open);
}

#[test]
fn solar_and_storage_are_kept_at_their_ratings() {
    let before = imported(&with(&[])).supply("2");
    for (table, mut row, [solar_kw, battery_kw, battery_kwh]) in [
        ("sgen", json!({"p_mw": 0.1, "sn_mva": 0.3, "scaling": 0, "type": "PV"}), [300.0, 0.0, 0.0]),
        ("gen", json!({"p_mw": 0.1, "max_p_mw": 0.2, "name": "Roof PV"}), [200.0, 0.0, 0.0]),
        ("sgen", json!({"p_mw": 0.1, "type": "PV", "in_service": false}), [0.0; 3]),
        ("sgen", json!({"p_mw": 0.1, "type": "WP", "name": "Sun Hill"}), [0.0; 3]),
        ("sgen", json!({"p_mw": 0.1, "type": "wye"}), [0.0; 3]),
        ("load", json!({"p_mw": -0.05, "q_mvar": 0, "name": "PV 3"}), [50.0, 0.0, 0.0]),
        ("storage", json!({"p_mw": 0.1, "min_p_mw": -0.3, "max_p_mw": 0.2, "max_e_mwh": 1}), [0.0, 300.0, 1000.0]),
        ("storage", json!({"p_mw": -0.1, "max_e_mwh": 1, "min_e_mwh": 0.25}), [0.0, 100.0, 750.0]),
        ("storage", json!({"p_mw": 0, "sn_mva": 0.2, "max_e_mwh": null}), [0.0, 200.0, 400.0]),
        ("storage", json!({"p_mw": 0.01, "max_e_mwh": 0.05, "type": "EV"}), [0.0; 3]),
        ("storage", json!({"p_mw": 0, "max_e_mwh": 1}), [0.0; 3]),
    ] {
        row["bus"] = json!(11);
        let read = imported(&with(&[(table, row.clone())]));
        let expected = ([0.0, before[1] + solar_kw, battery_kw, battery_kwh], 200.0);
        assert_eq!((read.supply("2"), read.bus("2").p_kw), expected, "{row}");
    }
}
