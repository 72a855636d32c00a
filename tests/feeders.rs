//! Imports and plans a folder of public feeder files, which are not ours to include.
//!
//! `HOLDFAST_FEEDERS` names the folder. Its `facts.json` has the counts and load totals of each file, by path.
//! `HOLDFAST_UTILITY` names a folder of utility feeders for OpenDSS, whose `facts.json` has what OpenDSS makes of them.
//! With both set, run `cargo test --test feeders -- --ignored`.

#![cfg(feature = "cli")]

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use holdfast::{Isolation, Options, Plan, Scenario, Status};
use serde_json::{Map, Value};

/// The one file that must be refused: a meshed transmission case with no base voltage.
const REFUSED: &str = "matpower/case14.m";
/// The answers that keep each bus and line of a file, and add none.
const AS_WRITTEN: [&str; 2] = ["isolation=line", "secondaries=keep"];

fn folder() -> PathBuf {
    std::env::var_os("HOLDFAST_FEEDERS").expect("HOLDFAST_FEEDERS must name the folder of feeder files").into()
}

fn utility_folder() -> PathBuf {
    std::env::var_os("HOLDFAST_UTILITY").expect("HOLDFAST_UTILITY must name the folder of utility feeders").into()
}

fn facts(folder: &Path) -> Map<String, Value> {
    serde_json::from_slice(&std::fs::read(folder.join("facts.json")).unwrap()).unwrap()
}

fn run_import(path: &Path, answers: &[&str]) -> Output {
    let answers = answers.iter().flat_map(|answer| ["--answer", answer]);
    Command::new(env!("CARGO_BIN_EXE_holdfast")).arg("import").arg(path).args(answers).output().unwrap()
}

fn import(path: &Path, answers: &[&str]) -> Scenario {
    let output = run_import(path, answers);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Scenario::from_json(&output.stdout).unwrap()
}

fn optimum(scenario: &Scenario) -> f64 {
    let report = holdfast::plan(scenario, &Options::default(), &mut |_| {}).unwrap();
    assert_eq!(report.status, Status::Optimal, "{}", scenario.name);
    report.total_cost.unwrap()
}

#[test]
#[ignore = "needs HOLDFAST_FEEDERS"]
fn every_file_imports_with_its_counts_and_totals() {
    for (path, facts) in facts(&folder()).iter().filter(|(path, _)| *path != REFUSED) {
        let feeder = import(&folder().join(path), &AS_WRITTEN).feeder;
        let fact = |key: &str| facts[key].as_f64();
        let found = [
            ("buses", feeder.buses.len() as f64),
            ("normally_open", feeder.lines.iter().filter(|line| line.normally_open).count() as f64),
            ("substations", feeder.buses.iter().filter(|bus| bus.substation).count() as f64),
            ("p_kw", feeder.buses.iter().map(|bus| bus.p_kw).sum()),
            ("q_kvar", feeder.buses.iter().map(|bus| bus.q_kvar).sum()),
        ];
        for (key, value) in found {
            assert!(fact(key).is_none_or(|fact| (value - fact).abs() < 0.011), "{path}: {key} is {value}");
        }
        // The units of a regulator bank are counted apart in the facts, and are one line here.
        let (lines, transformers) = (fact("lines").unwrap(), fact("transformers").unwrap_or(0.0));
        let least = if path.starts_with("opendss") { lines + 1.0 } else { lines + transformers };
        assert!((least..=lines + transformers).contains(&(feeder.lines.len() as f64)), "{path}");
    }
}

#[test]
#[ignore = "needs HOLDFAST_FEEDERS"]
fn the_transmission_case_is_refused_with_both_causes() {
    let output = run_import(&folder().join(REFUSED), &[]);
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stdout.is_empty() && message.contains("base kV is 0") && message.contains("meshed"), "{message}");
}

#[test]
#[ignore = "needs HOLDFAST_FEEDERS"]
fn every_file_plans_at_one_outage() {
    for path in facts(&folder()).keys().filter(|path| *path != REFUSED) {
        let scenario = import(&folder().join(path), &[]);
        let mut options = Options::default();
        options.time_limit_s = Some(20.0);
        let report = holdfast::plan(&scenario, &options, &mut |_| {}).unwrap();
        assert_eq!(scenario.event.max_outages, 1);
        assert!(report.total_cost.is_some_and(|total| total >= report.lower_bound - 1e-6), "{path}");
        println!("{path}: {:?}, total {:?}, gap {:?}", report.status, report.total_cost, report.gap);
    }
}

#[test]
#[ignore = "needs HOLDFAST_FEEDERS"]
fn the_33_bus_optimum_is_the_same_from_three_formats() {
    let paper = Scenario::from_json(include_bytes!("data/reference/ieee33-case3-k1/scenario.json")).unwrap();
    let mut table = String::from("IEEE 33-bus feeder, 12.66 kV\nFrom;To;R (Ω);X (Ω);P (kW);Q (kvar)\n");
    for line in &paper.feeder.lines {
        let end = paper.feeder.buses.iter().find(|bus| bus.id == line.to && !line.normally_open);
        let load = end.map_or(";".into(), |bus| format!("{};{}", bus.p_kw, bus.q_kvar));
        table += &format!("{};{};{};{};{load}\n", line.from, line.to, line.r_ohm, line.x_ohm).replace('.', ",");
    }
    let sheet = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ieee33.csv");
    std::fs::write(&sheet, table).unwrap();

    let mut as_imported = Vec::new();
    for path in [folder().join("matpower/case33bw.m"), folder().join("pandapower/case33bw.json"), sheet] {
        let mut scenario = import(&path, &["terms=paper", "source_pu=0.99"]);
        as_imported.push(optimum(&scenario));
        for (bus, own) in scenario.feeder.buses.iter_mut().zip(&paper.feeder.buses) {
            bus.critical_share = own.critical_share;
        }
        assert!((optimum(&scenario) / optimum(&paper) - 1.0).abs() < 2e-4, "{}", path.display());
    }
    assert!(as_imported.iter().all(|cost| (cost / as_imported[0] - 1.0).abs() < 2e-4), "{as_imported:?}");
}

#[test]
#[ignore = "needs HOLDFAST_UTILITY"]
fn the_unedited_utility_feeder_ieee_8500_plans_at_one_outage() {
    let scenario = import(&utility_folder().join("ieee8500/Master.dss"), &[]);
    assert_eq!(scenario.event.max_outages, 1);
    let unaided = holdfast::attack(&scenario, &Default::default(), 1, &Options::default()).unwrap();
    assert!(unaided.total_cost > 0.0 && optimum(&scenario) <= unaided.total_cost * (1.0 + 1e-6));
}

#[test]
#[ignore = "needs HOLDFAST_UTILITY"]
fn every_utility_feeder_keeps_its_load_and_equipment_and_sheds_nothing_intact() {
    for (path, facts) in &facts(&utility_folder()) {
        let scenario = import(&utility_folder().join(path), &[]);
        let (buses, lines) = (&scenario.feeder.buses, &scenario.feeder.lines);
        let fact = |key: &str| facts[key].as_f64().unwrap();
        let p_kw: f64 = buses.iter().map(|bus| bus.p_kw).sum();
        assert!((p_kw - fact("p_kw")).abs() < 0.06, "{path}: {p_kw} kW");
        for ac in [false, true] {
            let mut options = Options::default();
            options.ac = ac;
            let intact = holdfast::restore(&scenario, &Plan::default(), &[], &options).unwrap();
            assert!(intact.event_cost < 1e-6 && intact.ac.passed, "{path} sheds load worth {}", intact.event_cost);
        }
        assert!(scenario.voltage.min_pu >= (fact("lowest_load_pu") - 0.03).min(0.9), "{path}");

        let kvar: f64 = buses.iter().map(|bus| bus.capacitor_kvar).sum();
        assert!((kvar - fact("capacitor_kvar")).abs() < 0.06, "{path}: {kvar} kvar");
        let solar_kw: f64 = buses.iter().map(|bus| bus.solar_kw).sum();
        assert!((solar_kw - fact("solar_kw")).abs() <= 0.5, "{path}: {solar_kw} kW of solar");
        assert_eq!(buses.iter().filter(|bus| bus.battery_kwh > 0.0).count() as f64, fact("batteries"), "{path}");
        // The three controls of a bank make one regulator.
        let regulators = lines.iter().filter(|line| line.boost_min_pu < 0.0 && line.boost_max_pu > 0.0).count() as f64;
        assert!((regulators..=3.0 * regulators).contains(&fact("regulator_controls")), "{path}: {regulators}");
        let has_switches = fact("enabled_switches") + fact("fuses") > 0.0;
        assert_eq!(scenario.event.isolation == Isolation::Zone, has_switches, "{path}");
    }
}

#[test]
#[ignore = "needs HOLDFAST_UTILITY"]
fn a_utility_feeder_keeps_the_same_ids_when_it_is_not_reduced() {
    for path in facts(&utility_folder()).keys() {
        let [reduced, whole] = [&[][..], &AS_WRITTEN].map(|answers| import(&utility_folder().join(path), answers));
        assert!(whole.event.isolation == Isolation::Line && whole.feeder.lines.iter().all(|line| line.switchable));
        let names = reduced.feeder.buses.iter().flat_map(|bus| std::iter::once(&bus.id).chain(&bus.lumped));
        let names: HashSet<&String> = names.collect();
        assert!(whole.feeder.buses.iter().all(|bus| names.contains(&bus.id)), "{path}");
    }
}
