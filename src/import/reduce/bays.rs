//! Parallel transformers that each come with leads or a regulator. Each such bay becomes one unit.

use rustc_hash::FxHashMap;

use super::names::clean;
use crate::import::NoteKind;
use crate::import::draft::{Branch, Draft, Equipment, is_bare};
use crate::import::log::Log;
use crate::import::radial::{Groups, ends};
use crate::scenario::limits::MAX_BOOST_PU;

/// A transformer and the branches in series with it, with nothing on the buses between them.
struct Bay {
    /// In order, each with the bus that it starts from.
    parts: Vec<(usize, usize)>,
    ends: [usize; 2],
}

pub fn join(draft: &mut Draft, base_kv: f64, log: &mut Log) -> Result<(), String> {
    let ends = ends(&draft.buses, &draft.lines())?;
    let (mut gone_buses, mut gone) = (vec![false; draft.buses.len()], vec![false; ends.len()]);
    let mut joined = Vec::new();
    for bay in parallel_bays(draft, &ends, base_kv).into_iter().filter(|bay| bay.parts.len() > 1) {
        let ids: Vec<&str> = bay.parts.iter().map(|&(at, _)| draft.branches[at].line.id.as_str()).collect();
        joined.push(ids.join(" + "));
        let (kept, unit) = as_one(&bay, draft, &ends);
        bay.parts.iter().for_each(|&(at, _)| gone[at] = at != kept);
        draft.branches[kept] = unit;
        for &(_, bus) in &bay.parts[1..] {
            gone_buses[bus] = true;
            let name = clean(&draft.buses[bus].id);
            draft.buses[bay.ends[1]].lumped.push(name);
        }
    }
    let (mut gone_buses, mut gone) = (gone_buses.into_iter(), gone.into_iter());
    draft.buses.retain(|_| gone_buses.next() == Some(false));
    draft.branches.retain(|_| gone.next() == Some(false));
    log.list(NoteKind::Merged, "A parallel transformer is one line with its leads and its regulator", &joined);
    Ok(())
}

/// The bays that join the same two busbars as another.
fn parallel_bays(draft: &Draft, ends: &[[usize; 2]], base_kv: f64) -> Vec<Bay> {
    let Draft { buses, branches, .. } = draft;
    let is_closed = |at: usize| !branches[at].line.normally_open;
    let far = |at: usize, bus: usize| ends[at][usize::from(ends[at][0] == bus)];
    let (mut branches_at, mut busbars) = (vec![Vec::new(); buses.len()], Groups::new(buses.len()));
    for (at, &[from, to]) in ends.iter().enumerate() {
        branches_at[from].push(at);
        branches_at[to].push(at);
        if is_closed(at) && branches[at].is_jumper(base_kv) {
            busbars.join(from, to);
        }
    }
    let sources: Vec<usize> = (0..buses.len()).filter(|&bus| buses[bus].substation).collect();
    for pair in sources.windows(2) {
        busbars.join(pair[0], pair[1]);
    }
    let (mut taken, mut bays) = (vec![false; ends.len()], Vec::new());
    for seed in (0..ends.len()).filter(|&at| is_closed(at) && branches[at].is_transformer()) {
        if std::mem::replace(&mut taken[seed], true) {
            continue;
        }
        // From each end outward, every branch with the bus beyond it. Jumpers at the outer end are the busbar's.
        let [before, after] = ends[seed].map(|mut bus| {
            let mut run = Vec::new();
            while branches_at[bus].len() == 2 && is_bare(&buses[bus]) {
                let goes_on = |&&at: &&usize| !taken[at] && is_closed(at);
                let Some(&next) = branches_at[bus].iter().find(goes_on) else { break };
                (taken[next], bus) = (true, far(next, bus));
                run.push((next, bus));
            }
            while run.pop_if(|(at, _)| branches[*at].is_jumper(base_kv)).is_some() {}
            run
        });
        let last = after.last().map_or(ends[seed][1], |&(_, bus)| bus);
        let onward = after.into_iter().map(|(at, bus)| (at, far(at, bus)));
        let parts: Vec<_> = before.into_iter().rev().chain([(seed, ends[seed][0])]).chain(onward).collect();
        let mut between = [parts[0].1, last].map(|bus| busbars.find(bus));
        between.sort_unstable();
        bays.push((between, Bay { ends: [parts[0].1, last], parts }));
    }
    let mut counts = FxHashMap::<[usize; 2], usize>::default();
    bays.iter().for_each(|(between, _)| *counts.entry(*between).or_default() += 1);
    let is_parallel = |between: &[usize; 2]| between[0] != between[1] && counts[between] > 1;
    bays.into_iter().filter(|(between, _)| is_parallel(between)).map(|(_, bay)| bay).collect()
}

/// The bay as one branch, and the position of the transformer that it is named after. Its ohms are at the base voltage.
fn as_one(bay: &Bay, draft: &Draft, ends: &[[usize; 2]]) -> (usize, Branch) {
    let ohms = |at: usize| draft.branches[at].line.r_ohm.hypot(draft.branches[at].line.x_ohm);
    let transformers = bay.parts.iter().map(|&(at, _)| at).filter(|&at| draft.branches[at].is_transformer());
    let main = transformers.max_by(|&a, &b| ohms(a).total_cmp(&ohms(b))).unwrap_or(bay.parts[0].0);
    let mut unit = Branch::of(draft.branches[main].line.clone(), draft.branches[main].kv);
    let (line, mut levels) = (&mut unit.line, Vec::new());
    [line.from, line.to] = bay.ends.map(|bus| draft.buses[bus].id.clone());
    (line.r_ohm, line.x_ohm, line.boost_min_pu, line.boost_max_pu) = (0.0, 0.0, 0.0, 0.0);
    for &(at, start) in &bay.parts {
        let (part, near) = (&draft.branches[at], usize::from(ends[at][0] != start));
        let boosts = [part.line.boost_min_pu, part.line.boost_max_pu];
        let [least, most] = if near == 0 { boosts } else { [-boosts[1], -boosts[0]] };
        (line.r_ohm, line.x_ohm) = (line.r_ohm + part.line.r_ohm, line.x_ohm + part.line.x_ohm);
        line.boost_min_pu = (line.boost_min_pu + least).max(-MAX_BOOST_PU);
        line.boost_max_pu = (line.boost_max_pu + most).min(MAX_BOOST_PU);
        line.limit_kva = line.limit_kva.into_iter().chain(part.line.limit_kva).reduce(f64::min);
        line.attackable |= part.line.attackable;
        if part.phases.count_ones() < unit.phases.count_ones() {
            unit.phases = part.phases;
        }
        if let Equipment::Transformer { kv } = part.equipment {
            levels.extend([kv[near], kv[1 - near]]);
        }
    }
    if let [first, .., last] = levels[..] {
        unit.equipment = Equipment::Transformer { kv: [first, last] };
    }
    (main, unit)
}
