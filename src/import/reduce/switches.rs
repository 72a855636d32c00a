//! Which lines can be switched, and so what a failure takes out.
//!
//! A switchable line opens at both ends. So a line with a device at each end is simply switchable, while a device at
//! one end becomes a switch of its own, with a new bus between it and the line.

use super::LOW_KV;
use super::names::{Names, clean};
use crate::import::NoteKind;
use crate::import::draft::{ALL_PHASES, Branch, Device, Draft, Equipment};
use crate::import::log::{Log, tidy};
use crate::import::radial::Walk;
use crate::scenario::wording::number;
use crate::scenario::{Bus, Isolation, Line};

const PROMPT: &str = "Does a fault take out its whole switch zone, or only its own line?";

/// What the files say of switches, before the reduction adds any.
#[derive(Clone, Copy)]
pub struct Protection {
    marks_switches: bool,
    lists_fuses: bool,
}

/// How the feeder is operated.
pub struct Operation {
    pub isolation: Isolation,
    /// The lines that are switchable only for a fuse that the files do not list.
    pub assumed_fuses: Vec<String>,
}

impl Protection {
    /// Also opens each branch that has an open device.
    pub fn of(draft: &mut Draft) -> Self {
        for branch in &mut draft.branches {
            branch.line.normally_open |= branch.devices.iter().flatten().any(|device| device.open);
        }
        let closed = || draft.branches.iter().filter(|branch| !branch.line.normally_open);
        let marks_switches = match draft.states_operation {
            true => [true, false].iter().all(|&state| closed().any(|branch| branch.line.switchable == state)),
            false => closed().any(Branch::has_device),
        };
        let lists_fuses = closed().flat_map(|branch| &branch.devices).flatten().any(|device| device.fuse);
        Self { marks_switches, lists_fuses }
    }
}

pub fn place(draft: &mut Draft, protection: Protection, base_kv: f64, log: &mut Log) -> Result<Operation, String> {
    let default = usize::from(!protection.marks_switches);
    if log.choose_if(protection.marks_switches, "isolation", PROMPT, &["zone", "line"], default) == 1 {
        return Ok(Operation { isolation: Isolation::Line, assumed_fuses: Vec::new() });
    }
    let mut operation = Operation { isolation: Isolation::Zone, assumed_fuses: Vec::new() };
    if draft.states_operation {
        return Ok(operation);
    }
    let walk = draft.walk()?;
    assume_breakers(draft, &walk, base_kv, log);
    let assumed = assume_fuses(draft, &walk, protection.lists_fuses, log);
    let ends_to_split = ends_to_split(draft, &walk, &assumed);
    let mut bus_names = Names::of(draft.buses.iter().flat_map(|bus| std::iter::once(&bus.id).chain(&bus.lumped)));
    let mut line_names = Names::of(draft.branches.iter().map(|branch| &branch.line.id));
    let mut added = Vec::new();
    for (at, branch) in draft.branches.iter_mut().enumerate() {
        branch.line.switchable = branch.has_device() || branch.line.normally_open;
        let mut switch_id = branch.line.id.clone();
        if let Some(end) = ends_to_split[at] {
            let [near, far] = [end, 1 - end].map(|end| &draft.buses[walk.ends[at][end]]);
            let bus = bus_beside(near, far, bus_names.take(&format!("{} end", clean(&branch.line.id))));
            let switch = split_off(branch, end, &bus.id, &mut line_names);
            switch_id.clone_from(&switch.id);
            added.push(Branch::of(switch, branch.kv));
            draft.buses.push(bus);
        }
        operation.assumed_fuses.extend(assumed[at].then_some(switch_id));
    }
    let ids: Vec<&str> = added.iter().map(|branch| branch.line.id.as_str()).collect();
    let what = "A switch or fuse at one end of a line is a line of its own that cannot fail, with a new bus";
    log.list(NoteKind::Assumed, what, &ids);
    draft.branches.append(&mut added);
    Ok(operation)
}

/// Makes switches of the links of no length that fan out from a substation's busbar. Without them a fault at the head
/// of one feeder would take out all the others.
fn assume_breakers(draft: &mut Draft, walk: &Walk, base_kv: f64, log: &mut Log) {
    let mut behind_kw: Vec<f64> = draft.buses.iter().map(|bus| bus.p_kw).collect();
    let total_kw: f64 = behind_kw.iter().sum();
    let mut links_from = vec![Vec::new(); draft.buses.len()];
    let mut breakers = Vec::new();
    for (bus, parent, line) in walk.outward().rev() {
        behind_kw[parent] += behind_kw[bus];
        let (branch, far) = (&draft.branches[line], usize::from(walk.ends[line][1] == bus));
        match branch.equipment {
            Equipment::Line if branch.phases == ALL_PHASES && branch.is_jumper(base_kv) => {
                links_from[parent].push(line)
            }
            Equipment::Transformer { kv } if (LOW_KV..kv[1 - far]).contains(&kv[far]) => {
                let is_busbar = behind_kw[bus] > total_kw / 2.0 && links_from[bus].len() > 1;
                breakers.extend(links_from[bus].iter().rev().filter(|_| is_busbar));
            }
            _ => {}
        }
    }
    breakers.retain(|&line: &usize| !draft.branches[line].is_fixed());
    breakers.iter().for_each(|&line: &usize| draft.branches[line].equipment = Equipment::Switch);
    let ids: Vec<&String> = breakers.iter().map(|&line| &draft.branches[line].line.id).collect();
    log.list(NoteKind::Assumed, "Links of no length that leave the substation's busbar are feeder breakers", &ids);
}

/// Puts a fuse before each service transformer and, unless the files list theirs, each lateral with fewer phases than
/// the line that feeds it. Returns which branches got one.
fn assume_fuses(draft: &mut Draft, walk: &Walk, lists_fuses: bool, log: &mut Log) -> Vec<bool> {
    let (mut assumed, mut transformers, mut laterals) = (vec![false; draft.branches.len()], 0, 0);
    for (bus, parent, line) in walk.outward() {
        let phases_before = walk.feed[parent].map_or(3, |(_, before)| draft.branches[before].phases.count_ones());
        let (branch, far) = (&mut draft.branches[line], usize::from(walk.ends[line][1] == bus));
        let is_lateral = !lists_fuses && branch.phases.count_ones() < phases_before;
        let is_bare = branch.equipment != Equipment::Switch && branch.devices[1 - far].is_none() && !branch.is_fixed();
        if is_bare && (branch.is_service_to(far) || is_lateral) {
            *(if branch.is_service_to(far) { &mut transformers } else { &mut laterals }) += 1;
            branch.devices[1 - far] = Some(Device { name: String::new(), fuse: true, open: false });
            assumed[line] = true;
        }
    }
    let counts = [("Service transformers", transformers), ("Laterals with fewer phases than their supply", laterals)];
    for (what, count) in counts.into_iter().filter(|(_, count)| *count > 0) {
        log.note(NoteKind::Assumed, format!("{what} count as fused ({}).", number(count.into(), 0)));
    }
    assumed
}

/// For each branch, the end whose device needs a line of its own. None does where a switchable line acts the same.
fn ends_to_split(draft: &Draft, walk: &Walk, assumed: &[bool]) -> Vec<Option<usize>> {
    let mut lines_at = vec![0; draft.buses.len()];
    let mut has_supply: Vec<bool> =
        draft.buses.iter().map(|bus| bus.takes_generator() || bus.existing_kw + bus.battery_kw > 0.0).collect();
    for (branch, ends) in draft.branches.iter().zip(&walk.ends) {
        for &bus in ends {
            lines_at[bus] += 1;
            has_supply[bus] |= branch.line.normally_open;
        }
    }
    let has_supply = walk.spread_inward(has_supply);
    let end_to_split = |(at, branch): (usize, &Branch)| {
        let (end, device) = match &branch.devices {
            [Some(device), None] => (0, device),
            [None, Some(device)] => (1, device),
            _ => return None,
        };
        // The bus that a failure of the line takes out with it.
        let exposed = walk.ends[at][1 - end];
        let acts_the_same = branch.equipment == Equipment::Switch
            || branch.line.normally_open && (!device.open || branch.equipment != Equipment::Line)
            || draft.buses[exposed].substation
            || lines_at[exposed] == 1
            || assumed[at] && !has_supply[exposed];
        (!acts_the_same).then_some(end)
    };
    draft.branches.iter().enumerate().map(end_to_split).collect()
}

/// A bus that is no site, a little way from `near` toward `far`.
fn bus_beside(near: &Bus, far: &Bus, id: String) -> Bus {
    let between = |near: Option<f64>, far: Option<f64>| Some(tidy(0.8 * near? + 0.2 * far?));
    Bus { candidate: false, x: between(near.x, far.x), y: between(near.y, far.y), ..Bus::new(id) }
}

/// Moves one end of the branch to a new bus, and returns the switch between that bus and the old one.
fn split_off(branch: &mut Branch, end: usize, bus: &str, names: &mut Names) -> Line {
    let Branch { line, devices, .. } = branch;
    let (name, fuse) = devices[end].as_ref().map(|device| (clean(&device.name), device.fuse)).unwrap_or_default();
    let id = match !name.is_empty() && names.is_free(&name) {
        true => names.take(&name),
        false => names.take(&format!("{} {}", clean(&line.id), if fuse { "fuse" } else { "switch" })),
    };
    let switch = match end {
        0 => Line::new(id, std::mem::replace(&mut line.from, bus.to_owned()), bus),
        _ => Line::new(id, bus, std::mem::replace(&mut line.to, bus.to_owned())),
    };
    line.switchable = false;
    Line { normally_open: std::mem::take(&mut line.normally_open), attackable: false, ..switch }
}
