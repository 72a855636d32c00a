//! One made-up feeder, "harbour", is written in every format. Most tests vary one of its files.

mod matpower;
mod mutation;
mod opendss;
mod pandapower;
mod reduction;
mod sheet;

use std::io::{Cursor, Write};

use super::{Answers, ImportError, Imported, MAX_BYTES, SourceFile, read};
use crate::scenario::{Bus, Line};

fn fixture(path: &str) -> SourceFile {
    let bytes = std::fs::read(format!("{}/tests/data/import/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    SourceFile { path: path.into(), bytes }
}

fn text(path: &str) -> String {
    String::from_utf8(fixture(path).bytes).unwrap().replace("\r\n", "\n")
}

fn file(path: &str, text: &str) -> SourceFile {
    SourceFile { path: path.into(), bytes: text.into() }
}

/// A fixture with one passage replaced.
fn edited(path: &str, old: &str, new: &str) -> SourceFile {
    assert!(text(path).contains(old), "{path} has no {old}");
    file(path, &text(path).replacen(old, new, 1))
}

fn zipped(files: &[SourceFile]) -> SourceFile {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for file in files {
        archive.start_file(&file.path, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&file.bytes).unwrap();
    }
    SourceFile { path: "feeder.zip".into(), bytes: archive.finish().unwrap().into_inner() }
}

fn answered(files: &[SourceFile], answers: &[(&str, &str)]) -> Result<Imported, ImportError> {
    let answers: Answers = answers.iter().map(|&(key, answer)| (key.into(), answer.into())).collect();
    read(files.to_vec(), &answers, &|_| None)
}

#[track_caller]
fn imported(files: &[SourceFile]) -> Imported {
    answered(files, &[]).unwrap()
}

/// With no line added for a switch or a parallel circuit, which only some formats can state.
#[track_caller]
fn plain(files: &[SourceFile]) -> Imported {
    answered(files, &[("isolation", "line"), ("parallel", "merge")]).unwrap()
}

#[track_caller]
fn assert_refused(files: &[SourceFile], parts: &[&str]) {
    match answered(files, &[]) {
        Err(ImportError::Refused(message)) => assert!(parts.iter().all(|part| message.contains(part)), "{message}"),
        other => panic!("not refused with {parts:?}: {other:?}"),
    }
}

/// The keys of the questions that stop the import.
#[track_caller]
fn open_questions(files: &[SourceFile], answers: &[(&str, &str)]) -> Vec<String> {
    match answered(files, answers) {
        Err(ImportError::Unanswered(all)) => {
            all.into_iter().filter(|one| one.answer.is_none()).map(|one| one.key).collect()
        }
        other => panic!("nothing is asked: {other:?}"),
    }
}

#[track_caller]
fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N]) {
    let close =
        found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= 1e-6 * expected.abs().max(1e-3));
    assert!(close, "{found:?} is not {expected:?}");
}

impl Imported {
    #[track_caller]
    fn bus(&self, id: &str) -> &Bus {
        self.scenario.feeder.buses.iter().find(|bus| bus.id == id).unwrap()
    }

    #[track_caller]
    fn line(&self, from: &str, to: &str) -> &Line {
        self.scenario.feeder.lines.iter().find(|line| line.from == from && line.to == to).unwrap()
    }

    #[track_caller]
    fn assert_notes(&self, part: &str) {
        assert!(self.notes.iter().any(|note| note.text.contains(part)), "no {part} in {:#?}", self.notes);
    }

    /// The kW of its generators, its solar and its battery, and the battery's kWh.
    #[track_caller]
    fn supply(&self, id: &str) -> [f64; 4] {
        let bus = self.bus(id);
        [bus.existing_kw, bus.solar_kw, bus.battery_kw, bus.battery_kwh]
    }

    /// The harbour feeder's buses, loads and lines.
    #[track_caller]
    fn assert_network(&self) {
        let feeder = &self.scenario.feeder;
        assert_eq!((feeder.base_kv, feeder.buses.len(), feeder.lines.len()), (11.0, 5, 5));
        for (id, p, q) in
            [("1", 0.0, 0.0), ("2", 200.0, 100.0), ("3", 1250.0, 400.0), ("4", 80.5, 20.0), ("5", 300.0, -50.0)]
        {
            assert_close([self.bus(id).p_kw, self.bus(id).q_kvar], [p, q]);
            assert_eq!(self.bus(id).substation, id == "1");
        }
        for (from, to, r, x) in [
            ("1", "2", 0.35, 0.2),
            ("2", "3", 1.21, 0.605),
            ("2", "4", 0.5, 0.4),
            ("4", "5", 0.8, 0.3),
            ("3", "5", 1.5, 1.0),
        ] {
            assert_close([self.line(from, to).r_ohm, self.line(from, to).x_ohm], [r, x]);
            assert_eq!(self.line(from, to).normally_open, from == "3");
        }
    }

    /// The network, with its one rating and its one generator.
    #[track_caller]
    fn assert_harbour(&self) {
        self.assert_network();
        let feeder = &self.scenario.feeder;
        assert_close([self.line("1", "2").limit_kva.unwrap(), self.bus("5").existing_kw], [4000.0, 150.0]);
        assert_eq!(feeder.lines.iter().filter(|line| line.limit_kva.is_some()).count(), 1);
        assert_eq!(feeder.buses.iter().filter(|bus| bus.existing_kw > 0.0).count(), 1);
    }
}

fn samples() -> Vec<Vec<SourceFile>> {
    let opendss = vec!["opendss/Master.dss", "opendss/Codes/LineCodes.dss", "opendss/places.csv"];
    let samples =
        [vec!["harbour.m"], vec!["harbour.json"], vec!["buses.csv", "lines.csv"], vec!["harbour.xlsx"], opendss];
    samples.into_iter().map(|paths| paths.into_iter().map(fixture).collect()).collect()
}

#[test]
fn every_format_gives_the_same_feeder_loose_or_zipped() {
    for files in samples() {
        plain(&files).assert_harbour();
        plain(&[zipped(&files)]).assert_harbour();
    }
}

#[test]
fn every_text_format_reads_in_other_encodings_and_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for files in samples().iter().filter(|files| files[0].extension() != "xlsx") {
        for encode in encodings {
            let saved = files
                .iter()
                .map(|file| SourceFile { path: file.path.to_uppercase(), bytes: encode(&text(&file.path)) });
            plain(&saved.collect::<Vec<_>>()).assert_harbour();
        }
    }
}

#[test]
fn a_paste_is_known_by_its_content() {
    for pasted in [text("harbour.m"), text("harbour.json"), text("buses.csv") + &text("lines.csv")] {
        plain(&[file("Pasted feeder", &pasted)]).assert_harbour();
    }
}

#[test]
fn a_scenario_file_passes_through() {
    let scenario = crate::scenario::examples::ALL[0].scenario();
    assert_eq!(imported(&[file("study.json", &scenario.to_json())]).scenario, scenario);
}

#[test]
fn a_guessed_code_page_is_noted() {
    let notes_it = |bytes: &[u8]| {
        let table = SourceFile { path: "lines.csv".into(), bytes: bytes.into() };
        let imported = answered(&[table], &[("base_kv", "11")]).unwrap();
        assert!(imported.scenario.feeder.buses.iter().any(|bus| bus.id == "Mühle"));
        imported.notes.iter().any(|note| note.text.contains("windows-1252"))
    };
    assert!(notes_it(b"from,to,r_ohm,x_ohm,p_kw\nA,M\xfchle,1,1,50\n"));
    assert!(!notes_it("from,to,r_ohm,x_ohm,p_kw\nA,Mühle,1,1,50\n".as_bytes()));
}

#[test]
fn two_whole_networks_raise_a_question() {
    let files = [fixture("harbour.m"), fixture("harbour.json")];
    assert_eq!(open_questions(&files, &[]), ["file"]);
    assert_eq!(answered(&files, &[("file", "harbour.json")]).unwrap().format, "pandapower");
}

#[test]
fn other_files_are_refused_with_a_way_forward() {
    assert_refused(&[file("old.xls", "")], &["old.xls", ".xlsx"]);
    assert_refused(&[file("package.json", "{}")], &["package.json", "neither"]);
    assert_refused(&[file("notes.txt", "Dear all")], &["notes.txt", "no line table"]);
    assert_refused(&[], &["no files"]);
}

#[test]
fn input_past_the_limits_is_refused() {
    let huge = SourceFile { path: "zeros.csv".into(), bytes: vec![b'0'; MAX_BYTES + 1] };
    assert_refused(&[zipped(std::slice::from_ref(&huge))], &["unpacks to more than 64 MB"]);
    assert_refused(&[huge], &["64 MB"]);
    assert_refused(&[file("ones.m", &"1 ".repeat(5 << 20))], &["ones.m", "8 MB"]);
    assert_refused(&[file("words.csv", &"a b c d e\n".repeat(30_000))], &["words.csv", "no number"]);
    let rows: String = (1..=10_001).map(|bus| format!("{bus},{},1,1\n", bus + 1)).collect();
    assert_refused(&[file("long.csv", &format!("from,to,r_ohm,x_ohm\n{rows}"))], &["too large", "10000 buses"]);
}
