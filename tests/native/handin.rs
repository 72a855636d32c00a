//! The files that the command writes: `--xlsx`, `--geojson` and `--svg`.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use calamine::{Data, Reader, Xlsx, open_workbook};
use serde_json::{Value, json};

use crate::{assert_close, chain, chain_with, read_json, sunny_chain};

/// A folder of its own, with the scenario in `study.json`.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str, scenario: &Value) -> Self {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("handin").join(name);
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("study.json"), scenario.to_string()).unwrap();
        Self(folder)
    }

    /// The exit code, standard output and standard error. The scenario is on standard input too.
    fn run(&self, arguments: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_holdfast"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        let output = command.stdin(fs::File::open(self.0.join("study.json")).unwrap()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    /// The JSON answer, and the workbook that is written beside it.
    #[track_caller]
    fn answer(&self, arguments: &str) -> (Value, Book) {
        let (code, out, errors) = self.run(&format!("{arguments} study.json --json --xlsx out.xlsx"));
        assert_eq!((code, errors.as_str()), (0, ""), "{arguments}");
        let mut workbook: Xlsx<_> = open_workbook(self.0.join("out.xlsx")).unwrap();
        let mut sheets = Vec::new();
        for name in workbook.sheet_names() {
            assert!(workbook.worksheet_formula(&name).unwrap().used_cells().next().is_none());
            let rows = workbook.worksheet_range(&name).unwrap().rows().map(<[Data]>::to_vec).collect();
            sheets.push((name, rows));
        }
        (serde_json::from_str(&out).unwrap(), Book(sheets))
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }
}

struct Book(Vec<(String, Vec<Vec<Data>>)>);

impl Book {
    fn rows(&self, sheet: &str) -> &[Vec<Data>] {
        &self.0.iter().find(|(name, _)| name == sheet).unwrap().1
    }

    fn summary(&self, label: &str) -> Option<&Data> {
        self.rows("Summary").iter().find(|row| row[0] == label).map(|row| &row[1])
    }

    /// The numbers under a heading.
    fn column(&self, sheet: &str, heading: &str) -> Vec<f64> {
        let at = self.rows(sheet)[0].iter().position(|cell| cell == heading).expect(heading);
        self.rows(sheet)
            .iter()
            .filter_map(|row| if let Data::Float(value) = row[at] { Some(value) } else { None })
            .collect()
    }
}

#[test]
fn a_workbook_adds_up_to_the_report() {
    for case in ["small-3", "small-9", "voltage-2", "zones-3", "zones-7"] {
        let scenario = read_json(&format!("reference/{case}/scenario.json"));
        let (report, book) = Folder::new(case, &scenario).answer("plan --explain");
        let figure = |pointer: &str| report.pointer(pointer).unwrap().as_f64().unwrap();
        let names: Vec<&str> = book.0.iter().map(|(name, _)| name.as_str()).collect();
        assert_eq!(names, ["Summary", "Purchases", "Worst attacks", "Switching", "Buses", "Lines", "Assumptions"]);
        assert_eq!(book.summary("Status").unwrap(), "Proven optimal");
        for (label, key) in [("Total a year", "/total_cost"), ("Gap", "/gap"), ("Worst event", "/event_cost")] {
            assert_eq!(book.summary(label), Some(&Data::Float(figure(key))), "{case}");
        }
        for (heading, key) in
            [("Capital cost ($)", "/capital_cost"), ("Annual investment ($/year)", "/annual_investment")]
        {
            let mut costs = book.column("Purchases", heading);
            assert_close(costs.pop().unwrap(), figure(key), case);
            assert_close(costs.iter().sum(), figure(key), case);
        }
        let costs = book.column("Worst attacks", "Event cost ($)");
        assert_close(costs[0], figure("/event_cost"), case);
        assert!(costs.len() > 1 && costs.is_sorted_by(|one, next| one + 0.01 >= *next));
        let shed: f64 = book.column("Buses", "Critical shed (kWh)").iter().sum();
        assert_close(shed, figure("/restoration/unserved_kwh/critical"), case);
        let operated = book.rows("Switching").iter().filter(|row| row[5] == "Restoration").count();
        assert_eq!(operated, report["restoration"]["switch_operations"].as_array().unwrap().len());
        assert_eq!(book.rows("Lines").len(), 1 + scenario["feeder"]["lines"].as_array().unwrap().len());
    }
}

#[test]
fn a_workbook_claims_only_what_is_proven() {
    let hard = Folder::new("stopped", &read_json("reference/ieee33-case3-k4/scenario.json"));
    assert_eq!(hard.answer("plan --time-limit 0").1.summary("Status").unwrap(), "Stopped, not proven");
    let capped = chain_with(&[("/generators/max_count", json!(0)), ("/event/max_critical_loss_kwh", json!(100))]);
    let (_, book) = Folder::new("capped", &capped).answer("plan");
    assert_eq!(book.summary("Status").unwrap(), "Infeasible");
    assert_eq!([book.summary("Total a year"), book.summary("Gap")], [None, None]);
    assert_eq!(Folder::new("ac", &chain()).answer("plan --ac").1.summary("Status").unwrap(), "Holds under AC");
}

#[test]
fn every_question_has_a_workbook() {
    let folder = Folder::new("questions", &chain());
    assert_eq!(folder.answer("attack --top 2").1.column("Worst attacks", "Event cost ($)"), [6000.0, 5000.0]);
    assert_eq!(folder.answer("restore --outage A-B").1.column("Outages", "Event cost ($)"), [5000.0]);
    let totals = folder.answer("sweep --over budget --values 0,13300").1.column("Plans", "Total a year ($/year)");
    assert_eq!(totals.iter().map(|total| total.round()).collect::<Vec<_>>(), [6000.0, 4330.0]);
}

#[test]
fn the_files_follow_batteries_solar_and_fuel() {
    let mut file = sunny_chain();
    file["generators"]["fuel_hours"] = json!(2);
    for (at, x) in [8.0, 8.01, 8.02].into_iter().enumerate() {
        (file["feeder"]["buses"][at]["x"], file["feeder"]["buses"][at]["y"]) = (json!(x), json!(50));
    }
    let folder = Folder::new("storage", &file);
    let (_, book) =
        folder.answer("restore --outage A-B --generator B=10 --battery B=50:100 --solar B=50 --geojson map");
    assert_eq!(book.column("Purchases", "Rating (kW)"), [10.0, 50.0, 50.0]);
    assert_eq!(book.column("Purchases", "Energy (kWh)"), [100.0, 100.0]);
    for (found, cost) in book.column("Purchases", "Capital cost ($)").into_iter().zip([11_100, 1700, 1000, 13_800]) {
        assert_close(found, cost.into(), "capital");
    }
    for sheet in ["Areas by period", "Sources by period"] {
        for (heading, kw) in [("Solar (kW)", 50.0), ("Discharge (kW)", 20.0), ("Generators (kW)", 4.0)] {
            assert_close(book.column(sheet, heading).iter().sum(), kw, heading);
        }
        assert_close(book.column(sheet, "Fuel left (kWh)")[1], 0.0, sheet);
    }
    for label in ["Fuel", "Period 1: sun", "Round-trip efficiency", "Solar cost"] {
        assert!(book.rows("Assumptions").iter().any(|row| row[1] == label), "{label}");
    }
    let map: Value = serde_json::from_str(&folder.text("map")).unwrap();
    for (key, figure) in [("new_battery_kwh", 100.0), ("new_solar_kw", 50.0), ("solar_kwh", 250.0), ("stored_kwh", 0.0)]
    {
        assert_close(map["features"][4]["properties"][key].as_f64().unwrap(), figure, key);
        assert_eq!(map["features"][3]["properties"].get(key), Some(&Value::Null));
    }
}

#[test]
fn names_and_the_currency_stay_text() {
    let file = chain_with(&[("/name", json!("=A1\u{1b}")), ("/currency", json!("=\"€\";0%"))]).to_string();
    let file = serde_json::from_str(&file.replace("\"B\"", "\"=1+1\"").replace("\"A\"", "\"007\"")).unwrap();
    let (_, book) = Folder::new("names", &file).answer("plan");
    assert_eq!(book.rows("Summary")[0][0], "=A1\\u{1b}");
    assert_eq!([&book.rows("Buses")[2][0], &book.rows("Buses")[3][0]], ["007", "=1+1"]);
    assert_close(book.column("Purchases", "Capital cost (=\"€\";0%)")[0], 15_500.0, "capital");
    assert!(book.0.iter().flat_map(|(_, rows)| rows.concat()).all(|cell| !cell.to_string().contains('$')));
}

#[test]
fn the_map_and_the_diagram_show_the_plan() {
    let places = [("0/x", 8.0), ("0/y", 50.0), ("1/x", 8.01), ("1/y", 50.002)];
    let places = places.map(|(key, value)| (format!("/feeder/buses/{key}"), json!(value)));
    let folder = Folder::new("map", &chain_with(&places.each_ref().map(|(key, value)| (key.as_str(), value.clone()))));
    let (code, out, errors) = folder.run("plan - --geojson out.geojson --svg out.svg");
    assert!(code == 0 && out.contains("$2,550") && errors.contains("1 of 3 buses and 1 of 2 lines"), "{errors}");
    assert!(["<svg", "Chain", "G 50 kW", "Attacked line"].iter().all(|part| folder.text("out.svg").contains(part)));
    let map: Value = serde_json::from_str(&folder.text("out.geojson")).unwrap();
    let [attacked, _, _, _, unplaced] = &map["features"].as_array().unwrap()[..] else { panic!("{map}") };
    assert_eq!(
        json!([map["type"], attacked["type"], attacked["properties"]["attacked"]]),
        json!(["FeatureCollection", "Feature", true])
    );
    assert_eq!(attacked["geometry"], json!({"type": "LineString", "coordinates": [[8.0, 50.0], [8.01, 50.002]]}));
    assert_eq!(unplaced.get("geometry"), Some(&Value::Null));
    assert_close(unplaced["properties"]["generator_kw"].as_f64().unwrap(), 50.0, "rating");
}

#[test]
fn a_file_that_cannot_be_written_is_refused_first_and_nothing_changes() {
    let folder = Folder::new("refusals", &chain());
    fs::write(folder.0.join("old.svg"), "old").unwrap();
    for (arguments, cause) in [
        (
            "plan study.json --svg old.svg --xlsx missing/plan.xlsx",
            "--xlsx missing/plan.xlsx: its folder does not exist",
        ),
        ("plan study.json --svg .", "is a folder"),
        ("plan study.json --svg -", "name a file"),
        ("plan study.json --xlsx ../refusals/study.json", "the scenario is read from that file"),
        ("restore - --svg study.json", "the scenario is read from that file"),
        ("attack study.json --svg same --xlsx ./same", "--svg already writes that file"),
        ("attack study.json --generator Z=5 --svg new.svg", "is not in the feeder"),
        ("plan study.json --geojson map.geojson", "no bus has coordinates"),
        ("plan village --geojson map.geojson", "look like a drawing's"),
    ] {
        let (code, out, errors) = folder.run(arguments);
        assert!(code == 2 && out.is_empty() && errors.contains(cause), "{arguments}: {code}, {errors}");
    }
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2);
    assert_eq!([folder.text("old.svg"), folder.text("study.json")], ["old".into(), chain().to_string()]);
}
