//! The normal state as a forest in which every bus has supply.

use rustc_hash::FxHashSet;

use crate::import::draft::Draft;
use crate::import::log::{Log, figure, some_of};
use crate::import::radial::Walk;
use crate::import::{ImportError, NoteKind};
use crate::scenario::{Bus, Line};

/// Closes the ties that alone lead to a generator, or to a battery with no load, and one tie of each reserve feeder,
/// since a bus without supply would be left out. They stay switchable, so a restoration has the same choices as if they
/// were open.
pub fn reach_reserves(draft: &mut Draft, log: &mut Log) -> Result<(), String> {
    // In a typed table a bus without supply is more likely a slip, which is refused.
    let may_close = |tie: &Line| !draft.all_supplied && tie.switchable && tie.build_cost.is_none();
    let walk = Walk::through_ties(&draft.buses, &draft.lines(), may_close)?;
    let mut wanted: Vec<bool> = draft.buses.iter().map(|bus| bus.existing_kw > 0.0).collect();
    reserves(draft, &walk, may_close).into_iter().for_each(|bus| wanted[bus] = true);
    let wanted = walk.spread_inward(wanted);
    let (mut closed, mut gained, mut gained_kw) = (Vec::new(), vec![false; draft.buses.len()], 0.0);
    for (bus, parent, line) in walk.outward() {
        let branch = &mut draft.branches[line];
        gained[bus] = if branch.line.normally_open { wanted[bus] } else { gained[parent] };
        if gained[bus] {
            gained_kw += draft.buses[bus].p_kw.max(0.0);
        }
        if gained[bus] && std::mem::take(&mut branch.line.normally_open) {
            branch.devices.iter_mut().flatten().for_each(|device| device.open = false);
            if branch.devices.iter().all(Option::is_none) {
                branch.isolate_alone();
            }
            closed.push(branch.line.id.clone());
        }
    }
    let what = "Open switches that alone lead to a generator or a battery, or to a line that is open at both ends, are \
                closed, since every bus needs supply in the normal state. A restoration may open them";
    match gained_kw > 0.0 {
        true => log.list(NoteKind::Check, &format!("{what}. They bring in {} kW of load", figure(gained_kw)), &closed),
        false => log.list(NoteKind::Assumed, what, &closed),
    }
    Ok(())
}

/// In the parts without supply or load: the batteries, and the ends of the ties that lead on, other than back to the
/// bus that the walk came from.
fn reserves(draft: &Draft, walk: &Walk, may_close: impl Fn(&Line) -> bool) -> Vec<usize> {
    // For each bus without supply, the last tie on the way to it, and the bus before that tie.
    let mut entry = vec![None; draft.buses.len()];
    for (bus, parent, line) in walk.outward() {
        entry[bus] = if draft.branches[line].line.normally_open { Some((line, parent)) } else { entry[parent] };
    }
    // A part with load is out of use and no reserve, and so is what lies beyond it.
    let loaded: FxHashSet<_> =
        (0..entry.len()).filter(|&bus| draft.buses[bus].p_kw != 0.0).filter_map(|bus| entry[bus]).collect();
    let mut is_reached: Vec<bool> = draft.buses.iter().map(|bus| bus.substation).collect();
    for (bus, parent, _) in walk.outward() {
        is_reached[bus] = is_reached[parent] && entry[bus].is_none_or(|entry| !loaded.contains(&entry));
    }
    let leads_back = |from: usize, to: usize| entry[from].is_some_and(|(_, before)| before == to);
    let ties = draft.branches.iter().zip(&walk.ends).filter(|(tie, _)| tie.line.normally_open && may_close(&tie.line));
    ties.map(|(_, &ends)| ends)
        .filter(|&[from, to]| is_reached[from] && is_reached[to] && entry[from] != entry[to])
        .filter(|&[from, to]| !leads_back(from, to) && !leads_back(to, from))
        .flatten()
        .chain((0..entry.len()).filter(|&bus| is_reached[bus] && draft.buses[bus].battery_kw > 0.0))
        .collect()
}

/// Offers to open the few loops of a network that is otherwise radial, each where it is farthest from its supply.
pub fn offer_ties(draft: &mut Draft, log: &mut Log) -> Result<(), ImportError> {
    const BUSES_PER_LOOP: usize = 10;
    /// So many are offered however small the network is.
    const FEW_LOOPS: usize = 4;
    let Ok(walk) = draft.walk() else { return Ok(()) };
    let Some(mesh) =
        walk.mesh(&draft.buses).filter(|_| walk.extra.len() <= FEW_LOOPS.max(walk.order.len() / BUSES_PER_LOOP))
    else {
        log.choose_if(false, "ties", "Are lines that close a loop made ties?", &["yes", "no"], 0);
        return Ok(());
    };
    let ids: Vec<String> = walk.extra.iter().map(|&(line, _)| draft.branches[line].line.id.clone()).collect();
    let prompt = format!("As it stands, {mesh}. Make ties of {}?", some_of(&ids));
    if log.choose("ties", prompt, &["yes", "no"]).ok_or_else(|| log.unanswered())? == 0 {
        walk.extra.iter().for_each(|&(line, _)| draft.branches[line].line.normally_open = true);
        log.list(NoteKind::Assumed, "Lines that close a loop are ties", &ids);
    }
    Ok(())
}

/// Refuses a mesh, and drops the buses that no substation feeds unless the draft forbids them.
pub fn keep_supplied(draft: &mut Draft, log: &mut Log) -> Result<(), String> {
    let walk = draft.walk()?;
    if walk.order.is_empty() {
        return Err("there is no substation (slack bus, external grid or source) in service".into());
    }
    if let Some(mesh) = walk.mesh(&draft.buses) {
        return Err(mesh);
    }
    let unfed = draft.buses.iter().zip(&walk.feed).filter(|(bus, feed)| !bus.substation && feed.is_none());
    let dead: Vec<&Bus> = unfed.map(|(bus, _)| bus).collect();
    let ids: Vec<String> = dead.iter().map(|bus| bus.id.clone()).collect();
    let dead_kw: f64 = dead.iter().map(|bus| bus.p_kw.abs()).sum();
    let total_kw: f64 = draft.buses.iter().map(|bus| bus.p_kw.abs()).sum();
    if !ids.is_empty() && (draft.all_supplied || dead_kw > total_kw / 2.0) {
        return Err(format!(
            "no closed lines lead from a substation to these buses: {}. Check their ids and which lines are open",
            some_of(&ids)
        ));
    }
    let kind = if dead_kw > 0.0 { NoteKind::Check } else { NoteKind::Ignored };
    let what =
        format!("Buses with no supply in the normal state are left out, with their lines and {} kW", figure(dead_kw));
    log.list(kind, &what, &ids);
    let stranded: Vec<&str> = dead.iter().filter(|bus| bus.existing_kw > 0.0).map(|bus| bus.id.as_str()).collect();
    log.list(NoteKind::Check, "Generators that no line or tie connects to the feeder are left out, at", &stranded);
    let stranded = dead.iter().filter(|bus| bus.solar_kw + bus.battery_kw > 0.0).map(|bus| &bus.id);
    let what = "Solar and batteries on buses with no supply in the normal state are left out, at";
    log.list(NoteKind::Check, what, &stranded.collect::<Vec<_>>());
    let dead: FxHashSet<String> = ids.into_iter().collect();
    draft.buses.retain(|bus| !dead.contains(&bus.id));
    draft.branches.retain(|branch| !dead.contains(&branch.line.from) && !dead.contains(&branch.line.to));
    Ok(())
}

/// Generation that is written as a negative load cannot be counted on in an outage.
pub fn drop_net_generation(buses: &mut [Bus], log: &mut Log) {
    let (mut ids, mut total_kw) = (Vec::new(), 0.0);
    for bus in buses.iter_mut().filter(|bus| bus.p_kw < 0.0) {
        ids.push(bus.id.clone());
        total_kw -= bus.p_kw;
        (bus.p_kw, bus.q_kvar) = (0.0, 0.0);
    }
    let what =
        format!("Negative net load ({} kW in all) is set to zero at {} of the buses", figure(total_kw), ids.len());
    log.list(NoteKind::Ignored, &what, &ids);
}
