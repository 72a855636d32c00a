//! A case's `gen` table, which also holds its sources, its solar, its storage and its dispatchable loads, and
//! the `storage` table that PowerModels adds.

use rustc_hash::FxHashMap;

use super::Case;
use super::expression::Value;
use crate::import::draft::Draft;
use crate::import::firm::{Drive, FIRM_UNITS};
use crate::import::log::{Log, figure};
use crate::import::storage::{BY_LABEL, Unsized};
use crate::import::{ImportError, NoteKind};

// Columns, from zero.
const PG: usize = 1;
const QMAX: usize = 3;
const QMIN: usize = 4;
const VG: usize = 5;
const GEN_STATUS: usize = 7;
const PMAX: usize = 8;
const PMIN: usize = 9;

/// No unit on a feeder is this large: a `Pmax` from here up stands for no limit.
const PLACEHOLDER_MW: f64 = 999.0;

/// The codes of MATPOWER's `gentypes` and `genfuels` for batteries; and for other storage, wind, waves and tides,
/// compensators, motors, DC links and loads.
const CODES: [(Drive, &str); 2] = [
    (Drive::Battery, "ba es"),
    (Drive::Other, "ce cp fw ps wt ws w1 w2 w3 w4 ha hb hk sc sv mp dc dl hydrops syncgen"),
];

pub fn read(case: &Case, draft: &mut Draft, log: &mut Log) -> Result<(), ImportError> {
    let rows = if case.field("gen").is_some() { case.table("gen", PMAX + 1)? } else { Vec::new() };
    let label = |name: &str, index: usize| match case.field(name) {
        Some(Value::Texts(texts)) => texts.get(index).map_or("", |text| text.trim()),
        _ => "",
    };
    let position: FxHashMap<String, usize> = draft.buses.iter().map(|bus| bus.id.clone()).zip(0..).collect();
    let (mut ignored, mut loads, mut uncovered) = (Vec::new(), Vec::new(), Vec::new());
    let (mut named, mut unlimited) = (Vec::new(), Vec::new());
    let (mut labelled, mut batteries) = (Vec::new(), Unsized::default());
    let stored_at = read_storage(case, &position, draft, log);
    for (index, row) in rows.iter().enumerate() {
        let id = row[0].to_string();
        let [kind, fuel, name] = ["gentype", "genfuel", "gen_name"].map(|name| label(name, index));
        let draws_mw = -row.get(PMIN).copied().unwrap_or(0.0);
        let has_fuel = !["", "unknown", "other"].contains(&fuel);
        let drive = match coded(kind).or(coded(fuel)).unwrap_or(Drive::of_first(&[kind, fuel, name])) {
            // A unit of no stated fuel that can both draw and give power may be storage, or a link to another grid.
            Drive::Firm if draws_mw > 0.0 && !has_fuel => Drive::Other,
            // Its fuel says otherwise.
            Drive::Solar | Drive::Battery if has_fuel && coded(fuel).unwrap_or(Drive::of(fuel)) == Drive::Firm => {
                Drive::Other
            }
            // The `storage` table describes the same unit better.
            Drive::Battery if stored_at.contains(&id) => Drive::Other,
            drive => drive,
        };
        match position.get(&id).map(|&at| &mut draft.buses[at]).filter(|_| row[GEN_STATUS] > 0.0) {
            Some(bus) if draws_mw > 0.0 && draws_mw.is_finite() && row[PMAX] <= 0.0 => {
                if bus.p_kw < 0.0 {
                    (bus.p_kw, bus.q_kvar) = (0.0, 0.0);
                    uncovered.push(id.clone());
                }
                // One reactive limit is zero, and the other goes with the full load.
                let mvar = if row[QMIN] == 0.0 { row[QMAX] } else { row[QMIN] };
                (bus.p_kw, bus.q_kvar) = (bus.p_kw + draws_mw * 1e3, bus.q_kvar - mvar * 1e3);
                loads.push(id);
            }
            Some(bus) if bus.substation => {
                draft.source_pu.push(row[VG]);
                draft.source_buses.push(id);
            }
            Some(bus) if drive != Drive::Other && row[PMAX] > 0.0 && row[PMAX].is_finite() => {
                let is_placeholder = row[PMAX] >= PLACEHOLDER_MW;
                let kw = 1e3 * if is_placeholder { row[PG].max(0.0) } else { row[PMAX] };
                match drive {
                    _ if kw == 0.0 => {}
                    Drive::Solar => bus.solar_kw += kw,
                    Drive::Battery => batteries.add(bus, kw, None),
                    _ => bus.existing_kw += kw,
                }
                if drive == Drive::Firm {
                    named.extend((!name.is_empty() && kw > 0.0).then(|| format!("{name} ({} kW)", figure(kw))));
                } else {
                    labelled.push(id.clone());
                }
                unlimited.extend(is_placeholder.then_some(id));
            }
            _ => ignored.push(id),
        }
    }
    batteries.assume_energy(&mut draft.buses, log);
    log.list(NoteKind::Assumed, &format!("{BY_LABEL}, at buses"), &labelled);
    log.list(NoteKind::Ignored, "Generators that are out of service, not firm or without a Pmax, at buses", &ignored);
    log.list(NoteKind::Assumed, FIRM_UNITS, &named);
    log.list(NoteKind::Check, "Generators whose Pmax is a placeholder are as large as their Pg, at buses", &unlimited);
    log.list(NoteKind::Assumed, "Dispatchable loads are loads of their full size, at buses", &loads);
    log.list(NoteKind::Ignored, "Negative load beside a dispatchable load, at buses", &uncovered);
    Ok(())
}

fn coded(label: &str) -> Option<Drive> {
    let is_among = |codes: &str| codes.split(' ').any(|code| code.eq_ignore_ascii_case(label));
    CODES.into_iter().find(|(_, codes)| is_among(codes)).map(|(drive, _)| drive)
}

/// Adds the batteries of PowerModels' table, in MW and MWh, and returns their buses. Other tools have a table of that
/// name too, so one of any other width is not read.
fn read_storage(case: &Case, position: &FxHashMap<String, usize>, draft: &mut Draft, log: &mut Log) -> Vec<String> {
    const COLUMNS: usize = 17;
    const ENERGY_RATING: usize = 4;
    const DISCHARGE_RATING: usize = 6;
    const THERMAL_RATING: usize = 9;
    const STATUS: usize = 16;
    let (mut kept, mut ignored) = (Vec::new(), Vec::new());
    match case.table("storage", COLUMNS).ok().filter(|rows| rows.iter().all(|row| row.len() == COLUMNS)) {
        Some(rows) => {
            for row in rows {
                let thermal_mva = Some(row[THERMAL_RATING]).filter(|mva| *mva > 0.0).unwrap_or(f64::INFINITY);
                let (id, mw, mwh) = (row[0].to_string(), row[DISCHARGE_RATING].min(thermal_mva), row[ENERGY_RATING]);
                let is_usable = row[STATUS] > 0.0 && [mw, mwh].iter().all(|size| *size > 0.0 && size.is_finite());
                match position.get(&id).filter(|_| is_usable).map(|&at| &mut draft.buses[at]) {
                    Some(bus) => {
                        (bus.battery_kw, bus.battery_kwh) = (bus.battery_kw + 1e3 * mw, bus.battery_kwh + 1e3 * mwh);
                        kept.push(id);
                    }
                    None => ignored.push(id),
                }
            }
        }
        None if case.field("storage").is_some() => {
            let text = format!("The storage table is not read, since it does not have PowerModels' {COLUMNS} columns.");
            log.note(NoteKind::Check, text);
        }
        None => {}
    }
    log.list(NoteKind::Ignored, "Storage that is out of service or has no size, at buses", &ignored);
    kept
}
