//! A feeder as tables that read back as the same feeder.

use super::grid::{is_ditto, needs_guard};
use crate::import::{SheetFormat, SourceFile};
use crate::scenario::wording::named;
use crate::scenario::{Bus, Feeder, Isolation, Line};
use crate::spreadsheet::{Cell, Row, Sheet, fits_a_cell, workbook};

const BUS_HEADINGS: [&str; 16] = [
    "id",
    "substation",
    "p_kw",
    "q_kvar",
    "critical_share",
    "candidate",
    "existing_kw",
    "x",
    "y",
    "base_kv",
    "capacitor_kvar",
    "lumped",
    "solar_kw",
    "max_new_solar_kw",
    "battery_kw",
    "battery_kwh",
];
pub const LINE_HEADINGS: [&str; 14] = [
    "id",
    "from",
    "to",
    "r_ohm",
    "x_ohm",
    "normally_open",
    "switchable",
    "attackable",
    "limit_kva",
    "hardening_cost",
    "build_cost",
    "boost_min_pu",
    "boost_max_pu",
    "isolation",
];
/// How many of those headings an export had before there were zones.
pub const COLUMNS_BEFORE_ZONES: usize = 11;
pub const ISOLATIONS: [&str; 2] = ["line", "zone"];

/// As [`write_with`], with the isolation left blank.
#[cfg(test)]
pub fn write(feeder: &Feeder, stem: &str, format: SheetFormat) -> SourceFile {
    write_with(feeder, None, stem, format).unwrap()
}

/// The feeder as a workbook, or as one CSV file with the line table under the bus table.
pub fn write_with(
    feeder: &Feeder,
    isolation: Option<Isolation>,
    stem: &str,
    format: SheetFormat,
) -> Result<SourceFile, String> {
    let isolation = isolation.map_or("", |isolation| ISOLATIONS[usize::from(isolation == Isolation::Zone)]);
    let unless_zero = |value: f64| if value == 0.0 { Cell::Blank } else { Cell::plain(value) };
    let lumped: Vec<String> = feeder.buses.iter().map(|bus| listed(&bus.lumped)).collect();
    let flag = |value: bool| Cell::text(if value { "yes" } else { "no" });
    let optional = |value: Option<f64>| value.map_or(Cell::Blank, Cell::plain);
    let mut buses = vec![Vec::from(BUS_HEADINGS.map(Cell::text))];
    buses.extend(feeder.buses.iter().zip(&lumped).map(|(bus, lumped)| {
        let [p, q, share, existing, kv] =
            [bus.p_kw, bus.q_kvar, bus.critical_share, bus.existing_kw, feeder.base_kv].map(Cell::plain);
        vec![
            Cell::text(&bus.id),
            flag(bus.substation),
            p,
            q,
            share,
            flag(bus.candidate),
            existing,
            optional(bus.x),
            optional(bus.y),
            kv,
            unless_zero(bus.capacitor_kvar),
            Cell::text(lumped),
            unless_zero(bus.solar_kw),
            unless_zero(bus.max_new_solar_kw),
            unless_zero(bus.battery_kw),
            // A blank would read back as an energy that is not known.
            optional((bus.battery_kw > 0.0).then_some(bus.battery_kwh)),
        ]
    }));
    let mut lines = vec![Vec::from(LINE_HEADINGS.map(Cell::text))];
    lines.extend(feeder.lines.iter().map(|line| {
        let names = [&line.id, &line.from, &line.to].map(Cell::text).into_iter();
        let states = [line.normally_open, line.switchable, line.attackable].map(flag);
        let amounts = [line.limit_kva, line.hardening_cost, line.build_cost].map(optional);
        let operation = [unless_zero(line.boost_min_pu), unless_zero(line.boost_max_pu), Cell::text(isolation)];
        names.chain([line.r_ohm, line.x_ohm].map(Cell::plain)).chain(states).chain(amounts).chain(operation).collect()
    }));
    match format {
        SheetFormat::Xlsx => {
            if let Some((bus, _)) = feeder.buses.iter().zip(&lumped).find(|(_, names)| !fits_a_cell(names)) {
                let bus = named("bus", &bus.id);
                return Err(format!("{bus} has more lumped names than a cell of a workbook holds; export CSV instead"));
            }
            let bytes = workbook(&[sheet("Buses", buses), sheet("Lines", lines)])?;
            Ok(SourceFile { path: format!("{stem}.xlsx"), bytes })
        }
        // The byte-order mark makes Excel read the file as UTF-8.
        SheetFormat::Csv => Ok(SourceFile {
            path: format!("{stem}.csv"),
            bytes: format!("\u{feff}{}\r\n{}", csv(&buses), csv(&lines)).into(),
        }),
    }
}

/// Names in one cell, as a row of CSV has them.
fn listed(names: &[String]) -> String {
    let quoted = |name: &String| {
        if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.clone() }
    };
    names.iter().map(quoted).collect::<Vec<_>>().join(",")
}

/// A small feeder that shows how the columns are used.
pub fn template() -> Feeder {
    let bus =
        |id: &str, p_kw: f64, critical_share: f64| Bus { p_kw, q_kvar: p_kw / 2.0, critical_share, ..Bus::new(id) };
    let line =
        |from: &str, to: &str| Line { r_ohm: 0.4, x_ohm: 0.25, ..Line::new(format!("{from} to {to}"), from, to) };
    Feeder {
        base_kv: 11.0,
        buses: vec![
            Bus { substation: true, ..Bus::new("Substation") },
            Bus { capacitor_kvar: 150.0, ..bus("Shops", 200.0, 0.0) },
            Bus { existing_kw: 100.0, ..bus("Hospital", 300.0, 1.0) },
            bus("School", 120.0, 0.5),
            Bus { candidate: false, ..bus("Homes", 250.0, 0.0) },
        ],
        lines: vec![
            Line { limit_kva: Some(2000.0), hardening_cost: Some(40_000.0), ..line("Substation", "Shops") },
            line("Shops", "Hospital"),
            Line { boost_min_pu: -0.1, boost_max_pu: 0.1, ..line("Shops", "School") },
            line("School", "Homes"),
            Line { normally_open: true, ..line("Hospital", "Homes") },
            Line { normally_open: true, build_cost: Some(60_000.0), ..line("Substation", "Homes") },
        ],
    }
}

/// Text that a spreadsheet shows and does not run.
fn guarded(text: &str) -> String {
    if needs_guard(text) { format!("'{text}") } else { text.to_owned() }
}

fn csv(rows: &[Vec<Cell>]) -> String {
    let text = |cell: &Cell| match cell {
        Cell::Text(text) if text.contains([',', ';', '"', '\t', '\n']) => {
            format!("\"{}\"", guarded(text).replace('"', "\"\""))
        }
        Cell::Text(text) => guarded(text),
        Cell::Number(value, _) => value.to_string(),
        Cell::Blank => String::new(),
    };
    rows.iter().map(|row| row.iter().map(text).collect::<Vec<_>>().join(",") + "\r\n").collect()
}

/// The first row is the heading.
fn sheet(name: &'static str, mut rows: Vec<Vec<Cell>>) -> Sheet {
    for cell in rows.iter_mut().flatten() {
        // A string cell is never run, but our reader takes a leading `'` for a guard.
        if let Cell::Text(text) = cell
            && (text.starts_with('\'') || is_ditto(text))
        {
            *text = guarded(text);
        }
    }
    let mut rows = rows.into_iter();
    Sheet { name, rows: rows.next().map(Row::Heading).into_iter().chain(rows.map(Row::Cells)).collect() }
}
