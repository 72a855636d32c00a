//! Ties and generators with fewer than three phases, which a balanced model would let serve all three.

use rustc_hash::FxHashMap;

use crate::import::NoteKind;
use crate::import::draft::Draft;
use crate::import::log::Log;
use crate::import::radial::Walk;
use crate::scenario::wording::number;

/// The rating of a tie that can pick up nothing, since a rating must be positive.
const LEAST_KVA: f64 = 1.0;

pub fn limit(draft: &mut Draft, log: &mut Log) -> Result<(), String> {
    let walk = draft.walk()?;
    // How many phases reach each bus.
    let mut phases = vec![3; draft.buses.len()];
    for (bus, parent, line) in walk.outward() {
        phases[bus] = draft.branches[line].phases.count_ones().min(phases[parent]);
    }
    if walk.outward().any(|(bus, ..)| phases[bus] == 3) {
        rate_ties(draft, &walk, &phases, log);
        let partial = draft.buses.iter().zip(&phases).filter(|(bus, phases)| bus.existing_kw > 0.0 && **phases < 3);
        let what = "Generators on fewer than three phases are taken to serve all three, which they cannot. Lower \
                    existing_kw to the load of their own lateral, at";
        log.list(NoteKind::Check, what, &partial.map(|(bus, _)| &bus.id).collect::<Vec<_>>());
        let partial = draft.buses.iter().zip(&phases).filter(|(bus, phases)| bus.battery_kw > 0.0 && **phases < 3);
        let what = "Batteries on fewer than three phases are taken to serve all three, which they cannot. Lower \
                    battery_kw to the load of their own lateral, at";
        log.list(NoteKind::Check, what, &partial.map(|(bus, _)| &bus.id).collect::<Vec<_>>());
    }
    Ok(())
}

/// Rates each tie that fewer than three phases pass through at the load of the laterals that it ends on.
fn rate_ties(draft: &mut Draft, walk: &Walk, phases: &[u32], log: &mut Log) {
    let mut behind_kva: Vec<f64> = draft.buses.iter().map(|bus| bus.p_kw.hypot(bus.q_kvar)).collect();
    let mut laterals = vec![Vec::new(); draft.buses.len()];
    for (bus, parent, line) in walk.outward().rev() {
        behind_kva[parent] += behind_kva[bus];
        laterals[parent].push((bus, draft.branches[line].phases));
    }
    let pair = |at: usize| (walk.ends[at][0].min(walk.ends[at][1]), walk.ends[at][0].max(walk.ends[at][1]));
    let ties: Vec<usize> = (0..walk.ends.len()).filter(|&at| draft.branches[at].line.normally_open).collect();
    // The poles of one switch may be listed apart.
    let mut poles = FxHashMap::<_, u8>::default();
    ties.iter().for_each(|&at| *poles.entry(pair(at)).or_default() |= draft.branches[at].phases);
    let mut items = Vec::new();
    for at in ties {
        let (ends, poles) = (walk.ends[at], poles[&pair(at)]);
        let count = poles.count_ones().min(phases[ends[0]]).min(phases[ends[1]]);
        if count == 3 {
            continue;
        }
        let head = |bus: usize| {
            let path = std::iter::successors(Some(bus), |&bus| walk.feed[bus].map(|(parent, _)| parent));
            path.take_while(|&bus| phases[bus] <= count).last()
        };
        let heads = ends.map(head);
        let feeds = |end: usize| walk.feed[ends[1 - end]].is_some_and(|(parent, _)| parent == ends[end]);
        if heads[0].is_some() && heads[0] == heads[1] || (0..2).any(|end| feeds(end) && heads[1 - end].is_some()) {
            continue;
        }
        let reach = |end: usize| match heads[end] {
            Some(head) => behind_kva[head],
            None => (laterals[ends[end]].iter())
                .filter(|&&(bus, own)| phases[bus] <= count && own & !poles == 0)
                .map(|&(bus, _)| behind_kva[bus])
                .sum(),
        };
        let (kva, line) = (reach(0).max(reach(1)).ceil().max(LEAST_KVA), &mut draft.branches[at].line);
        let kva = line.limit_kva.map_or(kva, |own| own.min(kva));
        line.limit_kva = Some(kva);
        items.push(format!("{} at {} kVA", line.id, number(kva, 0)));
    }
    let what = "Ties with fewer than three phases cannot restore three-phase load, so each is rated at no more than \
                the load of the lateral that it ends on";
    log.list(NoteKind::Check, what, &items);
}
