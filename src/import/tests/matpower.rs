use super::{
    ImportError, SourceFile, answered, assert_close, assert_refused, edited, file, imported, open_questions, text,
};

/// The harbour case with more statements, which start on line 28.
fn then(statements: &str) -> [SourceFile; 1] {
    [file("harbour.m", &(text("harbour.m") + statements))]
}

#[test]
fn statements_after_the_tables_are_evaluated() {
    let doubling = [
        "mpc.bus(:, PD) = 2 * mpc.bus(:, PD);",
        "mpc.bus(2:end, 3) = mpc.bus(2:end, 3) .* [2 2 2 2]';",
        "for i = 1:size(mpc.bus, 1)\n mpc.bus(i, PD) = mpc.bus(i, PD) / 2^-1;\nend",
        "k = find(mpc.bus(:, PD) > 1); mpc.bus(k, PD) = mpc.bus(k, PD) / cos(acos(0.5));",
        "mpc.bus(mpc.bus(:, 1) == 3, PD) = -1.25 * -2^2 / -2 * -1;",
        "peak = true;\nif ~peak\n mpc.bus(3, PD) = 0;\nelseif peak\n mpc.bus(3, PD) = 2.5;\nelse\n unknown;\nend",
        "[~, ~, ~, ~, ~, ~, P] = idx_bus; mpc.bus(3, [P QD]) = [3 - 0.5 -1];",
        "%{\nmpc.bus(3, PD) = 7;\n%}\nmpc.bus(3, PD) = 25d-1; % it's 'doubled'\nreturn\nmpc.bus(3, PD) = 9;",
    ];
    for statements in doubling {
        assert_eq!(imported(&then(statements)).bus("3").p_kw, 2500.0, "{statements}");
    }
}

#[test]
fn a_change_to_the_data_that_cannot_be_evaluated_names_its_line() {
    let changes = [
        "mpc.bus(:, PD) = rescale(mpc.bus(:, PD));",
        "mpc = scale_load(2, mpc);",
        "[mpc, info] = adjust(mpc);",
        "mpc.branch(:, BR_R) *= 2;",
        "mpc.('bus')(2, 3) = 1;",
        "mpc.bus(:, PD) = mpc.bus(:, PD) * mpc.bus(:, QD);",
        "mpc.bus(9, PD) = 1;",
        "mpc.baseMVA = base;",
        "convert_units",
        "eval('mpc.bus(2, 3) = 1');",
        "while true\nend",
        "factor = lookup(3);\nmpc.bus(:, PD) = mpc.bus(:, PD) * factor;",
        "for i = 1:1e6\nfor j = 1:1e6\nend\nend",
    ];
    for statements in changes {
        assert_refused(&then(statements), &["harbour.m, line 2", "cannot evaluate"]);
    }
    assert_refused(&then(changes[0]), &["line 28", "`rescale`"]);
}

#[test]
fn what_the_feeder_does_not_depend_on_may_be_anything() {
    let read = imported(&then(
        "mpc.bus_name = {'a%'; 'b;]'};\nmpc.extra = struct('a', {1, 2});\nnote = sprintf('%d', 3);\nend",
    ));
    read.assert_harbour();
    read.assert_notes("bus_name, extra");
}

#[test]
fn damaged_tables_are_refused() {
    assert_refused(&[edited("harbour.m", "80.5", "80,5")], &["line 9", "comma"]);
    assert_refused(&[edited("harbour.m", "\t80.5", "")], &["line 9", "12 values"]);
    assert_refused(&[edited("harbour.m", "80.5", "NaN")], &["p_kw"]);
    assert_refused(&[edited("harbour.m", "4\t5\t0.8", "4\t6\t0.8")], &["bus 6", "not listed"]);
    assert_refused(&[file("cut.m", &text("harbour.m")[..250])], &["line 5", "cut short"]);
}

#[test]
fn a_mesh_and_a_missing_base_voltage_are_named() {
    let closed = "mpc.branch(5, BR_STATUS) = 1;";
    let refusal = answered(&then(closed), &[("ties", "no")]);
    assert!(matches!(refusal, Err(ImportError::Refused(cause)) if cause.contains("buses 2, 4, 5, 3")));
    assert_refused(&then("mpc.bus(:, BASE_KV) = 0;"), &["base kV is 0"]);
    assert_refused(&then(&format!("{closed} mpc.bus(:, BASE_KV) = 0;")), &["base kV is 0", "meshed"]);
    let refusal = answered(&then("mpc.bus(5, BUS_TYPE) = REF;"), &[("ties", "no")]);
    assert!(matches!(refusal, Err(ImportError::Refused(cause)) if cause.contains("substations 1 and 5 are joined")));
}

#[test]
fn several_slack_buses_are_substations() {
    let read = imported(&then("mpc.bus(5, BUS_TYPE) = REF; mpc.branch(3, BR_STATUS) = 0;"));
    assert!(read.bus("1").substation && read.bus("5").substation);
    assert_eq!(read.bus("5").existing_kw, 0.0);
}

#[test]
fn per_unit_impedances_survive_a_change_of_level() {
    let read = imported(&then("mpc.bus(4:5, BASE_KV) = 0.4; mpc.branch(3, TAP) = 0.975;"));
    read.assert_harbour();
    read.assert_notes("referred to 11 kV");
    assert_close([read.line("2", "4").boost_min_pu, read.line("2", "4").boost_max_pu], [0.0, 1.0 / 0.975 - 1.0]);
}

#[test]
fn parallel_lines_merge_and_fill_at_the_first_one_s_rating() {
    let read =
        imported(&then("mpc.branch(end + 1, :) = mpc.branch(1, :); mpc.branch(6, 3:4) = 3 * mpc.branch(6, 3:4);"));
    let line = read.line("1", "2");
    assert_close([line.r_ohm, line.x_ohm, line.limit_kva.unwrap()], [0.35 * 0.75, 0.2 * 0.75, 4000.0 / 0.75]);
    read.assert_notes("1-2 + 1-2 (2)");
}

#[test]
fn what_is_dropped_is_noted() {
    let read = imported(&then(
        "mpc.bus(2, PD) = -0.1; mpc.bus(3, BS) = -1; mpc.genfuel = {'ng'; 'wind'}; mpc.branch(3, :) = [];",
    ));
    assert_eq!((read.bus("2").p_kw, read.bus("2").q_kvar, read.scenario.feeder.buses.len()), (0.0, 0.0, 3));
    for part in [
        "Negative net load (100 kW",
        "reactors at buses: 3",
        "not firm or without a Pmax, at buses: 5",
        "380.5 kW: 4, 5",
    ] {
        read.assert_notes(part);
    }
}

#[test]
fn a_forgotten_conversion_is_flagged() {
    imported(&[edited("harbour.m", "/ 1e3", "/ 1")]).assert_notes("check the units");
}

#[test]
fn a_long_feeder_with_one_loop_may_be_opened_on_request() {
    let files = then(
        "for b = 6:12
           mpc.bus(b, :) = [b mpc.bus(4, 2:end)]; mpc.branch(b, :) = [b - 1, b, mpc.branch(4, 3:end)];
         end
         mpc.branch(5, BR_STATUS) = 1;",
    );
    assert_eq!(open_questions(&files, &[]), ["ties"]);
    let read = answered(&files, &[("ties", "yes")]).unwrap();
    assert_eq!(read.scenario.feeder.lines.iter().filter(|line| line.normally_open).count(), 1);
    assert!(
        matches!(answered(&files, &[("ties", "no")]), Err(ImportError::Refused(cause)) if cause.contains("meshed"))
    );
}

#[test]
fn taps_capacitors_and_the_source_voltage_are_kept() {
    let read = imported(&then("mpc.branch(2, 9) = 1 / 1.05; mpc.bus(3, 6) = 0.3; mpc.gen(1, 6) = 1.03;"));
    let (tapped, source_pu) = (read.line("2", "3"), read.scenario.voltage.substation_pu);
    assert_close(
        [tapped.boost_min_pu, tapped.boost_max_pu, read.bus("3").capacitor_kvar, source_pu],
        [0.0, 0.05, 300.0, 1.03],
    );
}

#[test]
fn a_generator_s_name_and_a_placeholder_size_are_heeded() {
    let with = |more: &str| {
        imported(&then(&format!(
            "mpc.gen = [1 0 0 0 0 1 10 1 10 0; 5 0.1 0 0 0 1 10 1 0.4 0]; mpc.genfuel = {{'ng'; 'ng'}}; {more}"
        )))
    };
    assert_eq!(with("mpc.gen_name = {'grid'; 'Solar farm'};").bus("5").existing_kw, 0.0);
    with("mpc.gen_name = {'grid'; 'Clinic'};").assert_notes("Clinic (400 kW)");
    let unlimited = with("mpc.gen(2, 9) = 9999;");
    assert_eq!(unlimited.bus("5").existing_kw, 100.0);
    unlimited.assert_notes("placeholder");
}

#[test]
fn solar_and_batteries_are_known_by_their_labels_or_their_table() {
    let table = "mpc.storage = [5 0 0 0.1 0.8 0.1 0.3 0.9 0.9 0.25 0 0 0 0 0 0 1; 5 0 0 1 1 1 1 1 1 1 0 0 0 0 0 0 0];";
    for (statements, supply) in [
        ("mpc.genfuel = {'ng'; 'solar'};", [0.0, 150.0, 0.0, 0.0]),
        ("mpc.gentype = {'GT'; 'PV'};", [0.0, 150.0, 0.0, 0.0]),
        ("mpc.gentype = {'GT'; 'BA'}; mpc.gen(2, 10) = -0.1;", [0.0, 0.0, 150.0, 300.0]),
        ("mpc.gentype = {'GT'; 'FW'}; mpc.genfuel = {'ng'; 'ess'};", [0.0; 4]),
        ("mpc.gen_name = {'grid'; 'Sun Valley'}; mpc.genfuel = {'ng'; 'ng'};", [0.0; 4]),
        ("mpc.gen(2, 10) = -0.1;", [0.0; 4]),
        (table, [150.0, 0.0, 250.0, 800.0]),
        (&format!("{table} mpc.genfuel = {{'ng'; 'ess'}};"), [0.0, 0.0, 250.0, 800.0]),
    ] {
        assert_eq!(imported(&then(statements)).supply("5"), supply, "{statements}");
    }
    let read = answered(&then("mpc.genfuel = {'ng'; 'ess'};"), &[("battery_hours", "4")]).unwrap();
    assert_eq!(read.bus("5").battery_kwh, 600.0);
    imported(&then("mpc.storage = [5 1 2];")).assert_notes("storage table is not read");
}
