//! Keeps whole the busbars of parallel units. Each ranked unit stands for those after it too, so a restoration that
//! split a busbar and closed a unit onto each part would count some of them twice.

use crate::import::NoteKind;
use crate::import::draft::{Branch, Device, Equipment, is_bare};
use crate::import::log::Log;
use crate::scenario::Bus;

/// One side of a group of parallel units: each unit's position, and its end there, 0 being `from`.
pub type Side = Vec<(usize, usize)>;

/// The branches at each bus, and the closed jumpers as a forest in which all sources are one root.
pub struct Busbars<'a> {
    buses: &'a [Bus],
    ends: &'a [[usize; 2]],
    is_link: Vec<bool>,
    branches_at: Vec<Vec<usize>>,
    /// For each bus, the bus and the jumper above it.
    above: Vec<Option<(usize, usize)>>,
    depth: Vec<usize>,
}

impl<'a> Busbars<'a> {
    /// `is_link` marks the closed jumpers, and `gone` the branches that no longer count.
    pub fn new(buses: &'a [Bus], ends: &'a [[usize; 2]], is_link: Vec<bool>, gone: &[bool]) -> Self {
        let mut branches_at = vec![Vec::new(); buses.len()];
        for at in (0..ends.len()).filter(|&at| !gone[at]) {
            ends[at].iter().for_each(|&bus| branches_at[bus].push(at));
        }
        let (mut above, mut depth) = (vec![None; buses.len()], vec![0; buses.len()]);
        let mut seen: Vec<bool> = buses.iter().map(|bus| bus.substation).collect();
        let mut open: Vec<usize> = (0..buses.len()).filter(|&bus| seen[bus]).collect();
        for root in 0..=buses.len() {
            while let Some(bus) = open.pop() {
                for &at in branches_at[bus].iter().filter(|&&at| is_link[at]) {
                    let other = ends[at][usize::from(ends[at][0] == bus)];
                    if !std::mem::replace(&mut seen[other], true) {
                        (above[other], depth[other]) = (Some((bus, at)), depth[bus] + 1);
                        open.push(other);
                    }
                }
            }
            open.extend(seen.get_mut(root).is_some_and(|seen| !std::mem::replace(seen, true)).then_some(root));
        }
        Self { buses, ends, is_link, branches_at, above, depth }
    }

    /// Makes the jumpers between the units of each side unable to open or fail.
    pub fn keep_whole(&self, sides: &[Side], branches: &mut [Branch], gets_breakers: bool, log: &mut Log) {
        let (mut fixed, mut sections) = (Vec::new(), Vec::new());
        for side in sides {
            let taps: Vec<usize> = side.iter().map(|&(unit, end)| self.tap(unit, end)).collect();
            let links: Vec<usize> = taps.windows(2).flat_map(|pair| self.between(pair[0], pair[1])).collect();
            let (unit, end) = side[0];
            let is_fed = matches!(branches[unit].equipment, Equipment::Transformer { kv } if kv[end] < kv[1 - end]);
            if gets_breakers && is_fed && links.iter().any(|&at| branches[at].has_device()) {
                sections.extend(links.iter().flat_map(|&at| self.ends[at]));
            }
            fixed.extend(links);
        }
        fixed.sort_unstable();
        fixed.dedup();
        for &at in &fixed {
            let Branch { line, equipment, devices, .. } = &mut branches[at];
            (line.switchable, line.attackable, line.hardening_cost) = (false, false, None);
            (*equipment, *devices) = (Equipment::Line, [None, None]);
        }
        let ids: Vec<&String> = fixed.iter().map(|&at| &branches[at].line.id).collect();
        let what = "Couplers and jumpers between parallel units can neither open nor fail, since the units' shared \
                    rating holds only on a whole busbar";
        log.list(NoteKind::Check, what, &ids);

        // A coupler kept the fault of one section's feeder from the other sections.
        let mut guarded = Vec::new();
        for (bus, &at) in sections.iter().flat_map(|&bus| self.branches_at[bus].iter().map(move |at| (bus, at))) {
            let (branch, end) = (&mut branches[at], usize::from(self.ends[at][1] == bus));
            if !branch.is_fixed() && branch.equipment != Equipment::Switch && branch.devices[end].is_none() {
                branch.devices[end] = Some(Device { name: String::new(), fuse: false, open: false });
                guarded.push(branch.line.id.clone());
            }
        }
        log.list(NoteKind::Check, "Lines that leave such a busbar count as having a breaker there", &guarded);
    }

    /// Where a unit meets the busbar, past the breakers and jumpers that serve it alone.
    fn tap(&self, unit: usize, end: usize) -> usize {
        let (mut came_by, mut bus) = (unit, self.ends[unit][end]);
        while let (&[first, second], true) = (&self.branches_at[bus][..], is_bare(&self.buses[bus])) {
            let next = if first == came_by { second } else { first };
            if !self.is_link[next] {
                break;
            }
            (came_by, bus) = (next, self.ends[next][usize::from(self.ends[next][0] == bus)]);
        }
        bus
    }

    fn between(&self, first: usize, second: usize) -> Vec<usize> {
        let (mut buses, mut links) = ([first, second], Vec::new());
        while buses[0] != buses[1] {
            let deeper = usize::from(self.depth[buses[1]] > self.depth[buses[0]]);
            let Some((bus, link)) = self.above[buses[deeper]] else { break };
            buses[deeper] = bus;
            links.push(link);
        }
        links
    }
}
