//! pandapower's sources, loads and generators.

use super::Net;
use super::frame::Row;
use crate::import::NoteKind;
use crate::import::draft::{is_weather_driven, note_generators};
use crate::import::log::Log;
use crate::scenario::Bus;

/// Words in a static generator's type that say it burns fuel or stores water.
const DISPATCHABLE: [&str; 7] = ["diesel", "chp", "gas", "fuel", "biomass", "hydro", "engine"];

pub fn read(net: &mut Net, log: &mut Log) -> Result<(), String> {
    let mut source_pu = Vec::new();
    each(net, "ext_grid", log, |row, bus| {
        bus.substation = true;
        source_pu.extend(row.optional("vm_pu")?);
        Ok(())
    })?;
    read_loads(net, log)?;
    let (mut ignored, mut ignored_kw) = (Vec::new(), 0.0);
    for table in ["gen", "sgen"] {
        each(net, table, log, |row, bus| {
            if table == "gen" && row.flag("slack", false)? {
                bus.substation = true;
                source_pu.extend(row.optional("vm_pu")?);
            } else if let Some(kw) = dispatchable_kw(row, table == "gen")?.filter(|_| !bus.substation) {
                bus.existing_kw += kw;
            } else {
                ignored_kw += row.optional_kilo("p_mw")?.unwrap_or(0.0).abs();
                ignored.push(row.to_string());
            }
            Ok(())
        })?;
    }
    let what = format!("Generation that cannot be relied on in an outage ({ignored_kw:.1} kW before scaling)");
    log.list(NoteKind::Ignored, &what, &ignored);
    note_generators(&net.draft.buses, log);
    net.draft.source_pu = source_pu;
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
    for (table, active, reactive) in tables {
        let count = each(net, table, log, |row, bus| {
            let total = |columns: &[&str]| columns.iter().map(|column| row.kilo(column)).sum::<Result<f64, _>>();
            let scaling = row.factor("scaling")?;
            scaled |= scaling != 1.0;
            bus.p_kw += total(active)? * scaling;
            bus.q_kvar += total(reactive)? * scaling;
            Ok(())
        })?;
        others.extend((count > 0 && table != "load").then(|| format!("{table} ({count})")));
    }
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

/// The rating of a generator that can be run at will.
fn dispatchable_kw(row: Row, holds_voltage: bool) -> Result<Option<f64>, String> {
    let kind = row.text("type").to_lowercase();
    let burns_fuel = DISPATCHABLE.iter().any(|word| kind.contains(word));
    let on_weather = is_weather_driven(&kind) || !burns_fuel && is_weather_driven(&row.text("name"));
    if on_weather || !(holds_voltage || burns_fuel || row.flag("controllable", false)?) {
        return Ok(None);
    }
    // Version 1 counts generation as negative load, so its largest output is its minimum.
    let version_1 = row.get("p_kw").is_some();
    let limit = if version_1 { row.optional("min_p_kw")?.map(|kw| -kw) } else { row.optional_kilo("max_p_mw")? };
    let output = row.optional_kilo("p_mw")?.map(|kw| if version_1 { -kw } else { kw });
    // A limit of 1e9 MW is pandapower's way to say that there is none.
    Ok([limit, output, row.optional_kilo("sn_mva")?].into_iter().flatten().find(|kw| *kw > 0.0 && *kw < 1e8))
}
