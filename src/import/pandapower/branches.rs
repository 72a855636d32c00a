//! pandapower's lines, transformers, impedances and switches.

use rustc_hash::FxHashSet;

use super::frame::{Frame, Row};
use super::{Net, Node};
use crate::import::NoteKind;
use crate::import::draft::{Branch, star};
use crate::import::log::Log;
use crate::import::radial::Groups;
use crate::scenario::Bus;

/// No conductor carries this many kA: a rating above it stands for no limit.
const UNLIMITED_KA: f64 = 100.0;

/// The open switches: element type, element index, and bus index for the windings of a three-winding transformer.
type Opened = FxHashSet<(String, String, Option<String>)>;

pub fn read(net: &mut Net, log: &mut Log) -> Result<(), String> {
    let switches = net.take("switch")?;
    let mut opened = Opened::default();
    for row in switches.rows() {
        let kind = row.text("et");
        if !["b", "l", "t", "t3"].contains(&kind.as_str()) {
            return Err(format!("{row} has et = {kind}, which must be b, l, t or t3"));
        }
        if !row.flag("closed", true)? {
            let bus = (kind == "t3").then(|| row.text("bus"));
            opened.insert((kind, row.text("element"), bus));
        }
    }
    let lines = net.take("line")?;
    add_each(net, &lines, ["from_bus", "to_bus"], ("l", &opened), line)?;
    let transformers = net.take("trafo")?;
    add_each(net, &transformers, ["hv_bus", "lv_bus"], ("t", &opened), transformer)?;
    let impedances = net.take("impedance")?;
    add_each(net, &impedances, ["from_bus", "to_bus"], ("", &opened), impedance)?;
    let three_winding = net.take("trafo3w")?;
    three_winding.rows().try_for_each(|row| add_three_winding(net, row, &opened))?;
    add_bus_switches(net, &switches, log)?;

    if lines.rows().any(|row| row.optional("c_nf_per_km").is_ok_and(|c| c.is_some_and(|c| c != 0.0))) {
        log.note(NoteKind::Ignored, "Line capacitance.");
    }
    let doubled = |row: &Row| row.factor("parallel").is_ok_and(|count| count > 1.0);
    let doubled: Vec<String> =
        lines.rows().chain(transformers.rows()).filter(doubled).map(|row| row.to_string()).collect();
    log.list(NoteKind::Merged, "Parallel circuits, which now fail and switch as one", &doubled);
    if transformers.count() + three_winding.count() > 0 {
        log.note(NoteKind::Assumed, "Transformers are lines with their short-circuit impedance and rating.");
        log.note(NoteKind::Ignored, "Transformer taps, off-nominal ratios, phase shifts and no-load losses.");
    }
    Ok(())
}

/// An element's resistance and reactance in ohms at the given level, and its rating in kVA.
type Electrical = fn(Row, f64) -> Result<((f64, f64), Option<f64>), String>;

fn add_each(
    net: &mut Net,
    frame: &Frame,
    [from, to]: [&str; 2],
    (kind, opened): (&str, &Opened),
    electrical: Electrical,
) -> Result<(), String> {
    let names = frame.unique_names().unwrap_or_else(|| vec![String::new(); frame.count()]);
    for (row, name) in frame.rows().zip(names) {
        let (Some(from), Some(to)) = (net.node(row, from)?, net.node(row, to)?) else { continue };
        // pandapower itself takes a line's base from its first bus, and a transformer's from its low side.
        let kv = if kind == "t" { to.kv } else { from.kv };
        let (impedance, kva) = electrical(row, kv)?;
        let open = !row.in_service()? || opened.contains(&(kind.to_owned(), row.index.to_owned(), None));
        let branch = Branch::new(&name, id(net, from), id(net, to), impedance, kv);
        net.draft.branches.push(branch.open(open).rated(kva));
    }
    Ok(())
}

fn id(net: &Net, node: Node) -> &str {
    &net.draft.buses[node.position].id
}

fn current_rating_kva(row: Row, column: &str, kv: f64) -> Result<Option<f64>, String> {
    Ok(row.optional(column)?.filter(|ka| *ka < UNLIMITED_KA).map(|ka| 3_f64.sqrt() * kv * ka * 1e3))
}

fn line(row: Row, kv: f64) -> Result<((f64, f64), Option<f64>), String> {
    let parallel = row.factor("parallel")?;
    let km = row.number("length_km")? / parallel;
    let derating = row.factor("df")? * parallel;
    let kva = current_rating_kva(row, "max_i_ka", kv)?.map(|kva| kva * derating);
    Ok(((row.number("r_ohm_per_km")? * km, row.number("x_ohm_per_km")? * km), kva))
}

fn transformer(row: Row, _: f64) -> Result<((f64, f64), Option<f64>), String> {
    let kva = row.kilo("sn_mva")? * row.factor("parallel")?;
    let base_ohm = row.number("vn_lv_kv")?.powi(2) * 1e3 / kva;
    let (r, x) = short_circuit_pu(row, "")?;
    Ok(((r * base_ohm, x * base_ohm), Some(kva * row.factor("df")?)))
}

fn impedance(row: Row, kv: f64) -> Result<((f64, f64), Option<f64>), String> {
    let base_ohm = kv * kv * 1e3 / row.kilo("sn_mva")?;
    Ok(((row.number("rft_pu")? * base_ohm, row.number("xft_pu")? * base_ohm), None))
}

/// Resistance and reactance from the short-circuit voltages, which version 1 calls `vsc`.
fn short_circuit_pu(row: Row, side: &str) -> Result<(f64, f64), String> {
    let stem = if row.get(&format!("vsc{side}_percent")).is_some() { "vsc" } else { "vk" };
    let (z, r) = (row.number(&format!("{stem}{side}_percent"))?, row.number(&format!("{stem}r{side}_percent"))?);
    if r.abs() > z.abs() {
        return Err(format!("{row} has {stem}r{side}_percent above {stem}{side}_percent"));
    }
    Ok((r / 100.0, (z * z - r * r).sqrt().copysign(z) / 100.0))
}

/// Adds the star equivalent: a new bus, and a line from it to each winding.
fn add_three_winding(net: &mut Net, row: Row, opened: &Opened) -> Result<(), String> {
    const SIDES: [&str; 3] = ["hv", "mv", "lv"];
    let rating = |side: usize| row.kilo(&format!("sn_{}_mva", SIDES[side % 3]));
    // hv to mv, mv to lv and lv to hv, each stated on the smaller of its two ratings; here on 1 MVA.
    let mut pairs = [(0.0, 0.0); 3];
    for (side, pair) in pairs.iter_mut().enumerate() {
        let (r, x) = short_circuit_pu(row, &format!("_{}", SIDES[side]))?;
        let mva = rating(side)?.min(rating(side + 1)?) / 1e3;
        *pair = (r / mva, x / mva);
    }
    let centre = row.to_string();
    let (r, x) = (star(pairs.map(|pair| pair.0)), star(pairs.map(|pair| pair.1)));
    for (side, name) in SIDES.iter().enumerate() {
        let column = format!("{name}_bus");
        let Some(node) = net.node(row, &column)? else { continue };
        let open = !row.in_service()? || opened.contains(&("t3".into(), row.index.to_owned(), Some(row.text(&column))));
        let impedance = (r[side].max(0.0) * node.kv.powi(2), x[side] * node.kv.powi(2));
        let branch = Branch::new(&format!("{centre} {name}"), &centre, id(net, node), impedance, node.kv);
        net.draft.branches.push(branch.open(open).rated(Some(rating(side)?)));
    }
    net.draft.buses.push(Bus::new(centre));
    Ok(())
}

/// Adds switches between buses as lines. A ring of closed switches is one busbar, so its last switch becomes a tie.
fn add_bus_switches(net: &mut Net, switches: &Frame, log: &mut Log) -> Result<(), String> {
    let mut busbars = Groups::new(net.draft.buses.len());
    let (mut added, mut redundant) = (Vec::new(), Vec::new());
    for row in switches.rows().filter(|row| row.text("et") == "b") {
        let (Some(from), Some(to)) = (net.node(row, "bus")?, net.node(row, "element")?) else { continue };
        let (name, closed) = (row.to_string(), row.flag("closed", true)?);
        let in_ring = closed && !busbars.join(from.position, to.position);
        // pandapower splits z_ohm with a resistance twice the reactance.
        let x_ohm = row.optional("z_ohm")?.unwrap_or(0.0) / 5_f64.sqrt();
        let branch = Branch::new(&name, id(net, from), id(net, to), (2.0 * x_ohm, x_ohm), from.kv);
        net.draft.branches.push(branch.open(!closed || in_ring).rated(current_rating_kva(row, "in_ka", from.kv)?));
        redundant.extend(in_ring.then(|| name.clone()));
        added.push(name);
    }
    log.list(NoteKind::Assumed, "Switches between buses are lines", &added);
    log.list(NoteKind::Assumed, "Closed switches that complete a ring of switches are ties", &redundant);
    Ok(())
}
