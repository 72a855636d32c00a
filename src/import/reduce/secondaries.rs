//! Lumps the low-voltage network behind each service transformer, where nothing on it bears on a plan.

use rustc_hash::FxHashSet;

use super::{LOW_KV, names};
use crate::import::NoteKind;
use crate::import::draft::{ALL_PHASES, Draft, Equipment};
use crate::import::log::Log;
use crate::import::radial::Walk;
use crate::scenario::wording::number;

/// A feeder that would keep more buses than this loses its single-phase service transformers too, by default.
const MANY_BUSES: usize = 1000;
/// A three-phase secondary with this many buses and most of the load is itself the network to be studied.
const NETWORK_BUSES: usize = 10;

const PROMPT: &str = "Where does the load of each low-voltage network go? \"transformer\" puts it at its service \
                      transformer. \"primary\" also removes one- and two-phase transformers. \"keep\" moves nothing.";

/// What lies behind one service transformer.
struct Secondary {
    primary: usize,
    /// The transformer's low-voltage bus, and then the others.
    buses: Vec<usize>,
    three_phase: bool,
    /// Whether it has a generator, a battery on three phases, a critical load, a tie or a higher voltage again.
    matters: bool,
    /// Whether the transformer must stay: a tie ends at its low-voltage bus, or a battery feeds back through it.
    stays: bool,
}

/// Drops the lines that close a loop within a secondary that will be lumped, since they would go with it anyway.
pub fn drop_loops(draft: &mut Draft, base_kv: f64, log: &mut Log) -> Result<(), String> {
    let walk = draft.walk()?;
    if walk.extra.is_empty() || log.given("secondaries").is_some_and(|answer| answer.eq_ignore_ascii_case("keep")) {
        return Ok(());
    }
    let (found, mut of_bus) = (beside_primary(draft, &walk, base_kv), vec![None; draft.buses.len()]);
    for (at, secondary) in found.iter().enumerate().filter(|(_, secondary)| !secondary.matters) {
        secondary.buses.iter().for_each(|&bus| of_bus[bus] = Some(at));
    }
    let loops = || walk.extra.iter().map(|&(line, ends)| (line, ends.map(|bus| of_bus[bus])));
    // A secondary that is meshed with anything else may yet get a tie, and stay.
    let meshed: FxHashSet<usize> =
        loops().filter(|(_, [from, to])| from != to).flat_map(|(_, ends)| ends).flatten().collect();
    let inner = loops().filter(|(_, [from, _])| from.is_some_and(|at| !meshed.contains(&at)));
    let inner: FxHashSet<usize> = inner.map(|(line, _)| line).collect();
    let mut positions = 0..;
    let dropped = draft.branches.extract_if(.., |_| positions.next().is_some_and(|at| inner.contains(&at)));
    let ids: Vec<String> = dropped.map(|branch| branch.line.id).collect();
    log.list(NoteKind::Merged, "Lines that close a loop within a secondary are lumped with it", &ids);
    Ok(())
}

/// The secondaries, less one that is itself the network to be studied.
fn beside_primary(draft: &Draft, walk: &Walk, base_kv: f64) -> Vec<Secondary> {
    let mut found = secondaries(draft, walk);
    let has_primary = (draft.branches.iter())
        .any(|branch| branch.equipment == Equipment::Line && branch.kv >= LOW_KV && !branch.is_jumper(base_kv));
    let total_kw: f64 = draft.buses.iter().map(|bus| bus.p_kw).sum();
    found.retain(|secondary| {
        let kw: f64 = secondary.buses.iter().map(|&bus| draft.buses[bus].p_kw).sum();
        let is_the_network = secondary.three_phase && secondary.buses.len() >= NETWORK_BUSES && kw > 0.9 * total_kw;
        has_primary && !is_the_network
    });
    found
}

pub fn lump(draft: &mut Draft, base_kv: f64, log: &mut Log) -> Result<(), String> {
    let walk = draft.walk()?;
    let mut found = beside_primary(draft, &walk, base_kv);
    let kept: Vec<&str> = (found.extract_if(.., |secondary| secondary.matters))
        .filter(|secondary| secondary.buses.len() > 1)
        .map(|secondary| draft.buses[secondary.buses[0]].id.as_str())
        .collect();

    let behind: usize = found.iter().map(|secondary| secondary.buses.len() - 1).sum();
    let is_large = draft.buses.len() - behind > MANY_BUSES;
    let matters = behind > 0 || is_large && !found.is_empty();
    let choice = log.choose_if(matters, "secondaries", PROMPT, &["transformer", "primary", "keep"], is_large.into());
    if choice == 2 {
        return Ok(());
    }
    log.list(
        NoteKind::Assumed,
        "Secondaries with a generator, a battery or a tie are kept whole, from these buses",
        &kept,
    );
    let (mut target, mut on_primary): (Vec<usize>, usize) = ((0..draft.buses.len()).collect(), 0);
    for Secondary { primary, buses, three_phase, stays, .. } in &found {
        // Load on a substation's own bus could never be lost.
        let folds = choice == 1 && !three_phase && !stays && !draft.buses[*primary].substation;
        on_primary += usize::from(folds);
        buses.iter().for_each(|&bus| target[bus] = if folds { *primary } else { buses[0] });
    }
    move_buses(draft, &walk, &target);
    if behind + on_primary > 0 {
        let mut text = format!(
            "Secondaries are lumped at their service transformers ({} buses fewer, which Find still knows by name). \
             Their lines no longer fail, limit the flow or drop the voltage.",
            number((behind + on_primary) as f64, 0)
        );
        if on_primary > 0 {
            let count = number(on_primary as f64, 0);
            text +=
                &format!(" Nor do the transformers that are not three-phase ({count}), whose load is on the primary.");
        }
        log.note(NoteKind::Merged, text);
    }
    Ok(())
}

fn secondaries(draft: &Draft, walk: &Walk) -> Vec<Secondary> {
    let (mut found, mut of_bus) = (Vec::<Secondary>::new(), vec![None; draft.buses.len()]);
    for (bus, parent, line) in walk.outward() {
        let (branch, end) = (&draft.branches[line], usize::from(walk.ends[line][1] == bus));
        of_bus[bus] = of_bus[parent];
        if of_bus[bus].is_none() && branch.is_service_to(end) {
            of_bus[bus] = Some(found.len());
            let three_phase = branch.phases == ALL_PHASES;
            found.push(Secondary { primary: parent, buses: Vec::new(), three_phase, matters: false, stays: false });
        }
        if let Some(secondary) = of_bus[bus].map(|at| &mut found[at]) {
            secondary.buses.push(bus);
            let own = &draft.buses[bus];
            secondary.matters |= own.existing_kw > 0.0 || own.critical_share > 0.0 || branch.is_service_to(1 - end);
            // Homes with batteries can be thousands.
            *(if secondary.three_phase { &mut secondary.matters } else { &mut secondary.stays }) |=
                own.battery_kw > 0.0;
        }
    }
    let feeds = |parent: usize, bus: usize| walk.feed[bus].is_some_and(|(feeding, _)| feeding == parent);
    for (_, &[from, to]) in draft.branches.iter().zip(&walk.ends).filter(|(branch, _)| branch.line.normally_open) {
        // A second cable beside the first goes with it.
        if of_bus[from] == of_bus[to] && (feeds(from, to) || feeds(to, from)) {
            continue;
        }
        for bus in [from, to] {
            if let Some(secondary) = of_bus[bus].map(|at| &mut found[at]) {
                secondary.stays = true;
                secondary.matters |= secondary.buses[0] != bus;
            }
        }
    }
    found
}

/// Moves the load, the equipment and the name of each bus to its target, and drops the lines that it had.
fn move_buses(draft: &mut Draft, walk: &Walk, target: &[usize]) {
    for (bus, &to) in target.iter().enumerate().filter(|&(bus, &to)| bus != to) {
        let Ok([moved, to]) = draft.buses.get_disjoint_mut([bus, to]) else { continue };
        to.p_kw += moved.p_kw;
        to.q_kvar += moved.q_kvar;
        to.capacitor_kvar += moved.capacitor_kvar;
        to.solar_kw += moved.solar_kw;
        to.max_new_solar_kw += moved.max_new_solar_kw;
        to.battery_kw += moved.battery_kw;
        to.battery_kwh += moved.battery_kwh;
        to.lumped.push(names::clean(&moved.id));
        to.lumped.append(&mut moved.lumped);
    }
    let mut stays = walk.ends.iter().map(|ends| ends.iter().all(|&bus| target[bus] == bus));
    draft.branches.retain(|_| stays.next() == Some(true));
    let mut stays = target.iter().enumerate().map(|(bus, &to)| bus == to);
    draft.buses.retain(|_| stays.next() == Some(true));
}
