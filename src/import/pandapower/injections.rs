//! pandapower's sources, loads, generators, solar, batteries and capacitors.

use super::Net;
use super::frame::Row;
use super::taps::Controlled;
use crate::import::NoteKind;
use crate::import::firm::{Drive, is_weather_driven, names_an_engine};
use crate::import::log::{Log, figure, tidy};
use crate::import::storage::{BY_LABEL, Unsized};
use crate::scenario::Bus;

/// Words in a static generator's type that say it burns fuel or stores water.
const DISPATCHABLE: [&str; 7] = ["diesel", "chp", "gas", "fuel", "biomass", "hydro", "engine"];

/// A limit of 1e9 MW is pandapower's way to say that there is none.
const UNLIMITED_KW: f64 = 1e8;

pub fn read(net: &mut Net, controlled: &Controlled, log: &mut Log) -> Result<(), String> {
    let mut sources = Vec::new();
    each(net, "ext_grid", log, |row, bus| {
        bus.substation = true;
        sources.extend(row.optional("vm_pu")?.map(|pu| (bus.id.clone(), pu)));
        Ok(())
    })?;
    read_loads(net, log)?;
    read_capacitors(net, controlled, log)?;
    let (mut ignored, mut ignored_kw, mut drawing) = (Vec::new(), 0.0, Vec::new());
    let (mut labelled, mut batteries) = (Vec::new(), Unsized::default());
    for table in ["gen", "sgen"] {
        each(net, table, log, |row, bus| {
            if table == "gen" && row.flag("slack", false)? {
                bus.substation = true;
                sources.extend(row.optional("vm_pu")?.map(|pu| (bus.id.clone(), pu)));
            } else if let Some((p_kw, q_kvar)) = drawn(row)? {
                (bus.p_kw, bus.q_kvar) = (bus.p_kw + p_kw, bus.q_kvar + q_kvar);
                drawing.push(row.to_string());
            } else if let Some(kw) = dispatchable_kw(row, table == "gen")?.filter(|_| !bus.substation) {
                bus.existing_kw += kw;
            } else if let (drive @ (Drive::Solar | Drive::Battery), Some(kw)) = (drive_of(row), inverter_kw(row)?) {
                match drive {
                    Drive::Solar => bus.solar_kw += kw,
                    _ => batteries.add(bus, kw, None),
                }
                labelled.push(row.to_string());
            } else {
                ignored_kw += row.optional_kilo("p_mw")?.unwrap_or(0.0).abs();
                ignored.push(row.to_string());
            }
            Ok(())
        })?;
    }
    read_storage(net, &mut batteries, log)?;
    batteries.assume_energy(&mut net.draft.buses, log);
    log.list(NoteKind::Assumed, &format!("{BY_LABEL}, at their rating before scaling"), &labelled);
    let what = format!("Generation that is neither firm nor marked as solar ({ignored_kw:.1} kW before scaling)");
    log.list(NoteKind::Ignored, &what, &ignored);
    log.list(NoteKind::Assumed, "Generators that only draw power are loads", &drawing);
    (net.draft.source_buses, net.draft.source_pu) = sources.into_iter().unzip();
    Ok(())
}

/// Calls `add` with each element of `table` that is in service, and its bus.
fn each(
    net: &mut Net,
    table: &str,
    log: &mut Log,
    mut add: impl FnMut(Row, &mut Bus) -> Result<(), String>,
) -> Result<usize, String> {
    let frame = net.take(table)?;
    let mut out_of_service = Vec::new();
    for row in frame.rows() {
        match net.node(row, "bus")? {
            Some(node) if row.in_service()? => add(row, &mut net.draft.buses[node.position])?,
            _ => out_of_service.push(row.to_string()),
        }
    }
    log.list(NoteKind::Ignored, "Out of service", &out_of_service);
    Ok(frame.count() - out_of_service.len())
}

fn read_loads(net: &mut Net, log: &mut Log) -> Result<(), String> {
    let tables: [(&str, &[&str], &[&str]); 4] = [
        ("load", &["p_mw"], &["q_mvar"]),
        ("asymmetric_load", &["p_a_mw", "p_b_mw", "p_c_mw"], &["q_a_mvar", "q_b_mvar", "q_c_mvar"]),
        ("ward", &["ps_mw", "pz_mw"], &["qs_mvar", "qz_mvar"]),
        ("xward", &["ps_mw", "pz_mw"], &["qs_mvar", "qz_mvar"]),
    ];
    let (mut scaled, mut others) = (false, Vec::new());
    let (mut solar, mut negative, mut negative_kw) = (Vec::new(), Vec::new(), 0.0);
    for (table, active, reactive) in tables {
        let count = each(net, table, log, |row, bus| {
            let scaling = row.factor("scaling")?;
            scaled |= scaling != 1.0;
            for (active, reactive) in active.iter().zip(reactive) {
                let (p_kw, q_kvar) = (row.kilo(active)? * scaling, row.kilo(reactive)? * scaling);
                if row.kilo(active)? < 0.0 && scaling >= 0.0 && drive_of(row) == Drive::Solar {
                    bus.solar_kw -= row.kilo(active)?;
                    solar.push(row.to_string());
                } else if p_kw < 0.0 {
                    negative.push(row.to_string());
                    negative_kw -= p_kw;
                } else {
                    (bus.p_kw, bus.q_kvar) = (bus.p_kw + p_kw, bus.q_kvar + q_kvar);
                }
            }
            Ok(())
        })?;
        others.extend((count > 0 && table != "load").then(|| format!("{table} ({count})")));
    }
    solar.dedup();
    log.list(NoteKind::Assumed, BY_LABEL, &solar);
    negative.dedup();
    let what = format!("Negative loads ({} kW), which cannot be relied on in an outage", figure(negative_kw));
    log.list(NoteKind::Ignored, &what, &negative);
    let motors = each(net, "motor", log, |row, bus| {
        let shaft_kw = row.kilo("pn_mech_mw")? * row.number("loading_percent")? / 100.0;
        let p_kw = shaft_kw * 100.0 / row.number("efficiency_percent")? * row.factor("scaling")?;
        bus.p_kw += p_kw;
        bus.q_kvar += p_kw * row.number("cos_phi")?.acos().tan();
        Ok(())
    })?;
    others.extend((motors > 0).then(|| format!("motor ({motors})")));
    log.list(NoteKind::Merged, "Added to their buses as balanced loads of constant power", &others);
    if scaled {
        log.note(NoteKind::Assumed, "Each load is multiplied by its scaling.");
    }
    Ok(())
}

/// Storage counts its power as a load does, so the most that it can give is its minimum.
fn read_storage(net: &mut Net, batteries: &mut Unsized, log: &mut Log) -> Result<(), String> {
    let mut ignored = Vec::new();
    each(net, "storage", log, |row, bus| {
        let size = |column: &str, sign: f64| -> Result<Option<f64>, String> {
            Ok(row.optional_kilo(column)?.map(|size| sign * size).filter(|size| *size > 0.0 && *size < UNLIMITED_KW))
        };
        let ratings = [("min_p_mw", -1.0), ("sn_mva", 1.0), ("max_p_mw", 1.0), ("p_mw", -1.0), ("p_mw", 1.0)];
        let kw = ratings.into_iter().find_map(|(column, sign)| size(column, sign).transpose()).transpose()?;
        let floor_kwh = size("min_e_mwh", 1.0)?.unwrap_or(0.0);
        let kwh = row.optional_kilo("max_e_mwh")?.filter(|kwh| *kwh < UNLIMITED_KW).map(|kwh| kwh - floor_kwh);
        match kw.filter(|_| drive_of(row) != Drive::Other && kwh.is_none_or(|kwh| kwh > 0.0)) {
            Some(kw) => batteries.add(bus, kw, kwh),
            None => ignored.push(row.to_string()),
        }
        Ok(())
    })?;
    log.list(NoteKind::Ignored, "Storage that has no power or no energy, or is a vehicle or a flywheel", &ignored);
    Ok(())
}

fn read_capacitors(net: &mut Net, controlled: &Controlled, log: &mut Log) -> Result<(), String> {
    let (shunts, mut others) = (net.take("shunt")?, Vec::new());
    for row in shunts.rows() {
        let steps = row.factor(if controlled.has(row) { "max_step" } else { "step" })?;
        let kvar = -row.optional_kilo("q_mvar")?.unwrap_or(0.0) * steps;
        match net.node(row, "bus")? {
            Some(node) if row.in_service()? && kvar > 0.0 => {
                let rated_kv = row.optional("vn_kv")?.filter(|kv| *kv > 0.0).unwrap_or(node.kv);
                net.draft.buses[node.position].capacitor_kvar += tidy(kvar * (node.kv / rated_kv).powi(2));
            }
            _ => others.push(row.to_string()),
        }
    }
    log.list(NoteKind::Ignored, "Shunts that are switched off or are not capacitors", &others);
    Ok(())
}

/// A generator's present output, its least and its most, in kW.
fn output_kw(row: Row) -> Result<[Option<f64>; 3], String> {
    // Version 1 counts generation as negative load, so its largest output is its minimum.
    let (columns, sign) = match row.has_column("p_kw") {
        true => (["p_mw", "max_p_mw", "min_p_mw"], -1.0),
        false => (["p_mw", "min_p_mw", "max_p_mw"], 1.0),
    };
    let [now, least, most] = columns.map(|column| {
        Ok::<_, String>(row.optional_kilo(column)?.map(|kw| kw * sign).filter(|kw| kw.abs() < UNLIMITED_KW))
    });
    Ok([now?, least?, most?])
}

/// The load of a generator that never gives power, which is how motors and dispatchable loads are often entered.
fn drawn(row: Row) -> Result<Option<(f64, f64)>, String> {
    let [now, least, most] = output_kw(row)?;
    let label = format!("{} {}", row.text("type"), row.text("name")).to_lowercase();
    // A battery that is charging, or a wind turbine at rest, is no demand to be served.
    if most.is_some_and(|kw| kw > 0.0) || is_weather_driven(&label) && !label.contains("motor") {
        return Ok(None);
    }
    let Some(kw) = now.filter(|kw| *kw < 0.0).or(least.filter(|kw| *kw < 0.0 && most.is_some())) else {
        return Ok(None);
    };
    let kvar = row.optional_kilo("q_mvar")?.unwrap_or(0.0) * if row.has_column("p_kw") { 1.0 } else { -1.0 };
    let scaling = row.factor("scaling")?;
    Ok(Some((-kw * scaling, kvar * scaling)))
}

/// What a unit is by its type, or else by its name. One whose type names a fuel is no solar, wherever it stands.
fn drive_of(row: Row) -> Drive {
    let kind = row.text("type");
    if names_fuel(&kind) { Drive::of(&kind) } else { Drive::of_first(&[&kind, &row.text("name")]) }
}

fn names_fuel(kind: &str) -> bool {
    DISPATCHABLE.iter().any(|word| kind.to_lowercase().contains(word))
}

/// The rating of solar or a battery that is entered as a generator. `max_p_mw` may be only what the sun now allows.
fn inverter_kw(row: Row) -> Result<Option<f64>, String> {
    let [now, _, most] = output_kw(row)?;
    let nameplate = row.optional_kilo("sn_mva")?.filter(|kva| *kva > 0.0 && *kva < UNLIMITED_KW);
    Ok(nameplate.or(most).into_iter().chain(now).reduce(f64::max).filter(|kw| *kw > 0.0))
}

/// The rating of a generator that can be run at will.
fn dispatchable_kw(row: Row, holds_voltage: bool) -> Result<Option<f64>, String> {
    let (kind, name) = (row.text("type"), row.text("name"));
    let burns_fuel = names_fuel(&kind) || names_an_engine(&name);
    let [now, least, most] = output_kw(row)?;
    let charges = now.is_some_and(|kw| kw < 0.0) || least.is_some_and(|kw| kw < 0.0);
    let not_firm = is_weather_driven(&kind) || !burns_fuel && (charges || is_weather_driven(&name));
    if not_firm || !(holds_voltage || burns_fuel || row.flag("controllable", false)?) {
        return Ok(None);
    }
    let power_factor = row.optional("cos_phi")?.filter(|factor| *factor > 0.0 && *factor <= 1.0).unwrap_or(1.0);
    let nameplate = row.optional_kilo("sn_mva")?.filter(|kva| *kva < UNLIMITED_KW).map(|kva| kva * power_factor);
    Ok(most.or(nameplate.into_iter().chain(now).reduce(f64::max)).filter(|kw| *kw > 0.0))
}
