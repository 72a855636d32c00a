//! Phases that part and meet again, each through buses of its own, as around single-phase regulators and switches.

use rustc_hash::FxHashMap;

use super::part::{Part, sorted};
use crate::import::NoteKind;
use crate::import::draft::{ALL_PHASES, is_bare};
use crate::import::log::Log;
use crate::scenario::Bus;

/// Parts one after another, with nothing on the buses between them.
struct Chain {
    parts: Vec<usize>,
    /// One more than the parts.
    buses: Vec<usize>,
}

/// Makes one part of each chain that runs beside another on different phases, and marks its inner buses as gone.
pub fn join(parts: Vec<Part>, buses: &[Bus], gone: &mut [bool], log: &mut Log) -> Vec<Part> {
    let chains = chains(&parts, buses);
    let ends = |chain: &Chain| sorted([chain.buses[0], chain.buses[chain.parts.len()]]);
    // A unit between two phases tells more of its chain than the single wires to it do.
    let telling = |chain: &Chain| {
        &parts[chain.parts.iter().copied().find(|&part| parts[part].between_phases).unwrap_or(chain.parts[0])]
    };
    let mut between: FxHashMap<[usize; 2], Vec<&Part>> = FxHashMap::default();
    for chain in &chains {
        let (others, part) = (between.entry(ends(chain)).or_default(), telling(chain));
        if others.iter().all(|other| other.branch.phases != part.branch.phases) {
            others.push(part);
        }
    }
    let is_beside = |chain: &&Chain| between[&ends(chain)].iter().any(|other| other.complements(telling(chain)));
    let joined: Vec<&Chain> = chains.iter().filter(|chain| chain.parts.len() > 1).filter(is_beside).collect();

    let mut parts: Vec<Option<Part>> = parts.into_iter().map(Some).collect();
    let mut inner_buses = Vec::new();
    for chain in joined {
        let steps = chain.parts.iter().zip(&chain.buses);
        let steps = steps.filter_map(|(&part, &bus)| Some(parts[part].take()?.starting_at(bus)));
        parts[chain.parts[0]] = steps.reduce(Part::then);
        for &bus in &chain.buses[1..chain.parts.len()] {
            gone[bus] = true;
            inner_buses.push(&buses[bus].id);
        }
    }
    log.list(NoteKind::Merged, "Buses on a single phase inside a bank, which are now part of it", &inner_buses);
    parts.into_iter().flatten().collect()
}

/// Every closed part with fewer than three phases, each in one chain.
fn chains(parts: &[Part], buses: &[Bus]) -> Vec<Chain> {
    let is_partial = |part: usize| parts[part].branch.phases != ALL_PHASES && !parts[part].branch.line.normally_open;
    let mut attached = vec![Vec::new(); buses.len()];
    for (index, part) in parts.iter().enumerate() {
        part.ends.iter().for_each(|&end| attached[end].push(index));
    }
    let is_inner = |bus: usize| {
        let continues = |&[one, other]: &[usize; 2]| {
            is_partial(one) && is_partial(other) && sorted(parts[one].ends) != sorted(parts[other].ends)
        };
        is_bare(&buses[bus]) && attached[bus][..].try_into().is_ok_and(continues)
    };
    let (mut chains, mut taken) = (Vec::new(), vec![false; parts.len()]);
    for first in (0..parts.len()).filter(|&part| is_partial(part)) {
        let Some(mut bus) = parts[first].ends.into_iter().find(|&end| !is_inner(end) && !taken[first]) else {
            continue;
        };
        let (mut chain, mut next) = (Chain { parts: Vec::new(), buses: vec![bus] }, Some(first));
        while let Some(part) = next {
            taken[part] = true;
            bus = parts[part].ends[usize::from(parts[part].ends[0] == bus)];
            chain.parts.push(part);
            chain.buses.push(bus);
            next = if is_inner(bus) { attached[bus].iter().copied().find(|&other| !taken[other]) } else { None };
        }
        chains.push(chain);
    }
    chains
}
