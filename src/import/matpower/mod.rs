//! MATPOWER case files. A case is a MATLAB function, so it is run, and its tables are read afterwards.

mod builtins;
mod expression;
mod generators;
mod lexer;
mod literals;
mod matrix;
mod script;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use self::expression::{Fault, Value};
pub use self::literals::{Literal, is_case, literals};
use super::draft::{Branch, Draft, Equipment, check_size};
use super::log::{Log, figure, some_of, tidy};
use super::ratio::keep_ratios;
use super::{ImportError, NoteKind, SourceFile, radial};
use crate::scenario::{Bus, Feeder};

// Columns of the bus and branch tables, from zero.
const BUS_TYPE: usize = 1;
const PD: usize = 2;
const QD: usize = 3;
const GS: usize = 4;
const BS: usize = 5;
const VM: usize = 7;
const BASE_KV: usize = 9;
const BR_R: usize = 2;
const BR_X: usize = 3;
const BR_B: usize = 4;
const RATE_A: usize = 5;
const TAP: usize = 8;
const SHIFT: usize = 9;
const BR_STATUS: usize = 10;

const SLACK: f64 = 3.0;
const ISOLATED: f64 = 4.0;

/// The variables that a case file leaves.
struct Case<'a> {
    place: &'a str,
    variables: BTreeMap<String, Value>,
    /// `mpc.`, or nothing in format version 1.
    prefix: String,
}

pub fn read(file: &SourceFile, text: &str, log: &mut Log) -> Result<Draft, ImportError> {
    let case = Case::run(&file.path, text)?;
    let (bus_rows, branch_rows) = (case.table("bus", BASE_KV + 1)?, case.table("branch", BR_STATUS + 1)?);
    check_size(case.place, bus_rows.len(), branch_rows.len())?;
    let base_mva = match case.table("baseMVA", 1)?[..] {
        [&[mva]] if mva > 0.0 && mva.is_finite() => mva,
        _ => return Err(ImportError::at(case.place, "baseMVA must be one positive number")),
    };
    let mut draft = Draft { name: file.stem().to_owned(), place: file.path.clone(), ..Draft::default() };
    draft.buses = read_buses(&bus_rows, log).map_err(|cause| ImportError::at(case.place, cause))?;
    draft.source_kv = bus_rows.first().map_or(0.0, |row| row[BASE_KV]);
    let by_id = bus_rows.iter().map(|&row| (row[0].to_string(), row)).collect();
    draft.branches =
        read_branches(&branch_rows, &by_id, base_mva, log).map_err(|cause| ImportError::at(case.place, cause))?;
    check_base_kv(&bus_rows, &draft, log)?;
    generators::read(&case, &mut draft, log)?;
    if draft.source_pu.is_empty() {
        let slack = bus_rows.iter().filter(|row| row[BUS_TYPE] == SLACK && row[VM] > 0.0);
        (draft.source_buses, draft.source_pu) = slack.map(|row| (row[0].to_string(), row[VM])).unzip();
    }
    let unread = case.variables.keys().filter_map(|name| name.strip_prefix(&case.prefix));
    let read = ["version", "baseMVA", "bus", "branch", "gen", "genfuel", "gentype", "gen_name", "storage"];
    let unread: Vec<&str> = unread.filter(|name| !case.prefix.is_empty() && !read.contains(name)).collect();
    log.list(NoteKind::Ignored, "Other tables", &unread);
    Ok(draft)
}

impl<'a> Case<'a> {
    fn run(place: &'a str, text: &str) -> Result<Self, ImportError> {
        let (variables, result) = script::run(text).map_err(|fault| cannot_evaluate(place, &fault))?;
        let result = result.unwrap_or_else(|| "mpc".into());
        let prefix = if result == "baseMVA" { String::new() } else { format!("{result}.") };
        if let Some(Value::Unknown(fault)) =
            variables.get(&result).filter(|_| !variables.contains_key(&format!("{prefix}bus")))
        {
            return Err(cannot_evaluate(place, fault));
        }
        Ok(Self { place, variables, prefix })
    }

    fn field(&self, name: &str) -> Option<&Value> {
        self.variables.get(&format!("{}{name}", self.prefix))
    }

    /// The rows of a table that has at least `columns` columns.
    fn table(&self, name: &str, columns: usize) -> Result<Vec<&[f64]>, ImportError> {
        let refuse = |cause: &str| ImportError::at(self.place, format!("{}{name} {cause}", self.prefix));
        match self.field(name) {
            Some(Value::Numbers(matrix)) if matrix.cells.is_empty() => Ok(Vec::new()),
            Some(Value::Numbers(matrix)) if matrix.columns >= columns => {
                Ok(matrix.cells.chunks(matrix.columns).collect())
            }
            Some(Value::Unknown(fault)) => Err(cannot_evaluate(self.place, fault)),
            Some(_) => Err(refuse(&format!("must be a table of numbers with at least {columns} columns"))),
            None => Err(refuse("is missing, so this is not a whole MATPOWER case")),
        }
    }
}

fn cannot_evaluate(place: &str, fault: &Fault) -> ImportError {
    let advice = "Mend the line, or load the case in MATPOWER and write it out with savecase";
    ImportError::at(format!("{place}, line {}", fault.line), format!("cannot evaluate this: {}. {advice}", fault.cause))
}

fn read_buses(rows: &[&[f64]], log: &mut Log) -> Result<Vec<Bus>, String> {
    if let Some(row) = rows.iter().find(|row| ![1.0, 2.0, SLACK, ISOLATED].contains(&row[BUS_TYPE])) {
        return Err(format!("bus {} has type {}, which must be 1, 2, 3 or 4", row[0], row[BUS_TYPE]));
    }
    let ids = |test: fn(&[f64]) -> bool| {
        rows.iter().filter(|row| test(row)).map(|row| row[0].to_string()).collect::<Vec<_>>()
    };
    log.list(
        NoteKind::Ignored,
        "Shunt conductances and reactors at buses",
        &ids(|row| row[GS] != 0.0 || row[BS] < 0.0),
    );
    log.list(
        NoteKind::Ignored,
        "Isolated buses (type 4), with their loads and lines",
        &ids(|row| row[BUS_TYPE] == ISOLATED),
    );
    let bus = |row: &&[f64]| Bus {
        substation: row[BUS_TYPE] == SLACK,
        p_kw: row[PD] * 1e3,
        q_kvar: row[QD] * 1e3,
        capacitor_kvar: tidy(row[BS].max(0.0) * 1e3),
        ..Bus::new(row[0].to_string())
    };
    Ok(rows.iter().filter(|row| row[BUS_TYPE] != ISOLATED).map(bus).collect())
}

fn read_branches(
    rows: &[&[f64]],
    buses: &FxHashMap<String, &[f64]>,
    base_mva: f64,
    log: &mut Log,
) -> Result<Vec<Branch>, String> {
    let (mut branches, mut shifted, mut charged) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        let (from, to) = (row[0].to_string(), row[1].to_string());
        let id = format!("{from}-{to}");
        let find =
            |bus: &str| buses.get(bus).ok_or_else(|| format!("branch {id} ends at bus {bus}, which is not listed"));
        let ends = [find(&from)?, find(&to)?];
        if ![0.0, 1.0].contains(&row[BR_STATUS]) {
            return Err(format!("branch {id} has status {}, which must be 0 or 1", row[BR_STATUS]));
        }
        if row[RATE_A].is_nan() || row[RATE_A] < 0.0 {
            return Err(format!("branch {id} has rating {}, which must be 0 or more", row[RATE_A]));
        }
        if ends.iter().any(|bus| bus[BUS_TYPE] == ISOLATED) {
            continue;
        }
        let kv = ends[0][BASE_KV].min(ends[1][BASE_KV]);
        let base_ohm = kv * kv / base_mva;
        let branch = Branch::new(&id, &from, &to, (row[BR_R] * base_ohm, row[BR_X] * base_ohm), kv);
        let mut branch = branch.open(row[BR_STATUS] == 0.0).rated(Some(row[RATE_A] * 1e3));
        let (levels, tapped) = (ends.map(|bus| bus[BASE_KV]), ![0.0, 1.0].contains(&row[TAP]));
        if tapped || levels[0] != levels[1] {
            branch.equipment = Equipment::Transformer { kv: levels };
        }
        if tapped {
            // The tap is at the from end, and divides the voltage there.
            keep_ratios(&mut branch.line, &[1.0 / row[TAP]], log);
        }
        branches.push(branch);
        shifted.extend((row[SHIFT] != 0.0).then(|| id.clone()));
        charged.extend((row[BR_B] != 0.0).then_some(id));
    }
    log.list(NoteKind::Ignored, "Phase shifts", &shifted);
    log.list(NoteKind::Ignored, "Line charging", &charged);
    Ok(branches)
}

fn check_base_kv(rows: &[&[f64]], draft: &Draft, log: &mut Log) -> Result<(), ImportError> {
    let unusable = |row: &&&[f64]| row[BUS_TYPE] != ISOLATED && !(row[BASE_KV] > 0.0 && row[BASE_KV].is_finite());
    let without: Vec<String> = rows.iter().filter(unusable).map(|row| row[0].to_string()).collect();
    if let Some(first) = rows.iter().find(unusable) {
        let mut cause = format!(
            "the base kV is {} at buses {}, so per-unit impedances cannot be turned into ohms. Fill in the \
             baseKV column",
            first[BASE_KV],
            some_of(&without)
        );
        let lines = draft.branches.iter().map(|branch| branch.line.clone()).collect();
        if let Some(mesh) = radial::mesh(&Feeder { base_kv: 0.0, buses: draft.buses.clone(), lines }) {
            cause = format!("{cause}. Also, {mesh}");
        }
        return Err(ImportError::at(&draft.place, cause));
    }
    let is_round = |kv: f64| (figure(kv) - kv).abs() < 1e-9;
    if !is_round(draft.source_kv) && is_round(draft.source_kv * 3_f64.sqrt()) {
        let text = "The base voltages are line-to-neutral, so the loads are probably per phase. They are taken as \
                    written: generator sizes and costs are then per phase too.";
        log.note(NoteKind::Check, text);
    }
    Ok(())
}
