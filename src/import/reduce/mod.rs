//! The reduction that every format shares: from a draft to a valid scenario, a file to each step.

mod bays;
mod busbars;
mod levels;
mod limits;
mod names;
mod parallel;
mod phases;
mod secondaries;
mod sites;
mod source;
mod supply;
mod switches;
mod terms;
mod zones;

use super::draft::{Branch, Device, Draft, Equipment, check_size, note_generators, too_large};
use super::log::{Log, tidy};
use super::radial::Walk;
use super::{ImportError, NoteKind, storage};
use crate::scenario::limits::{MAX_BUSES, MAX_FILE_BYTES, MAX_LINES};
use crate::scenario::{Feeder, Line, Scenario};

/// A voltage below this many kV is low.
const LOW_KV: f64 = 1.0;

/// Makes a radial feeder at one voltage, operated as the files say, that carries its own load.
pub fn reduce(mut draft: Draft, log: &mut Log) -> Result<Scenario, ImportError> {
    let place = std::mem::take(&mut draft.place);
    let refuse = |cause: String| ImportError::at(&place, cause);
    check_size(&place, draft.buses.len(), draft.branches.len())?;
    names::name_lines(&mut draft.branches);
    let protection = switches::Protection::of(&mut draft);
    let base_kv = levels::refer_to_one(&mut draft, log);
    supply::reach_reserves(&mut draft, log).map_err(refuse)?;
    bays::join(&mut draft, base_kv, log).map_err(refuse)?;
    parallel::resolve(&mut draft, base_kv, log).map_err(refuse)?;
    secondaries::drop_loops(&mut draft, base_kv, log).map_err(refuse)?;
    supply::offer_ties(&mut draft, log)?;
    supply::keep_supplied(&mut draft, log).map_err(refuse)?;
    supply::drop_net_generation(&mut draft.buses, log);
    secondaries::lump(&mut draft, base_kv, log).map_err(refuse)?;
    phases::limit(&mut draft, log).map_err(refuse)?;
    sites::keep_three_phase(&mut draft, log).map_err(refuse)?;
    let source = source::hold_voltage(&mut draft, log);
    let operation = switches::place(&mut draft, protection, base_kv, log).map_err(refuse)?;

    let lines = draft.branches.into_iter().map(|branch| branch.line).collect();
    let feeder = tidied(Feeder { base_kv, buses: draft.buses, lines });
    let mut scenario = Scenario::with_default_terms(draft.name, feeder);
    scenario.event.isolation = operation.isolation;
    source.apply(&mut scenario);
    terms::fit(&mut scenario, log);
    storage::price_room(&mut scenario, log);
    log.settled()?;
    check(&scenario).map_err(refuse)?;
    limits::admit_intact(&mut scenario, log);
    zones::describe(&scenario, &operation.assumed_fuses, log);
    note_generators(&scenario.feeder.buses, log);
    storage::describe(&scenario, log);
    if scenario.feeder.buses.iter().all(|bus| bus.p_kw == 0.0) {
        log.note(NoteKind::Check, "The feeder has no load.");
    }
    log.settled().map(|()| scenario)
}

fn tidied(mut feeder: Feeder) -> Feeder {
    let buses = feeder.buses.iter_mut().flat_map(|bus| {
        let storage = [&mut bus.solar_kw, &mut bus.max_new_solar_kw, &mut bus.battery_kw, &mut bus.battery_kwh];
        [&mut bus.p_kw, &mut bus.q_kvar, &mut bus.existing_kw, &mut bus.capacitor_kvar].into_iter().chain(storage)
    });
    let lines = feeder.lines.iter_mut().flat_map(|line| {
        let figures = [&mut line.r_ohm, &mut line.x_ohm, &mut line.boost_min_pu, &mut line.boost_max_pu];
        figures.into_iter().chain(&mut line.limit_kva)
    });
    buses.chain(lines).chain([&mut feeder.base_kv]).for_each(|figure| *figure = tidy(*figure));
    feeder
}

/// Refuses what would not open again as a scenario file.
fn check(scenario: &Scenario) -> Result<(), String> {
    let (buses, lines) = (scenario.feeder.buses.len(), scenario.feeder.lines.len());
    if buses > MAX_BUSES || lines > MAX_LINES {
        return Err(too_large(buses, lines));
    }
    scenario.validate().map_err(|error| {
        let problems: Vec<String> = error.problems.iter().take(5).map(ToString::to_string).collect();
        format!("the feeder is not valid.\n{}", problems.join("\n"))
    })?;
    if scenario.to_json().len() > MAX_FILE_BYTES {
        let megabytes = MAX_FILE_BYTES / 1_000_000;
        return Err(format!("the scenario would be over {megabytes} MB. Import one feeder at a time"));
    }
    Ok(())
}

impl Draft {
    fn lines(&self) -> Vec<&Line> {
        self.branches.iter().map(|branch| &branch.line).collect()
    }

    fn walk(&self) -> Result<Walk, String> {
        Walk::new(&self.buses, &self.lines())
    }
}

impl Branch {
    /// Whether it is a switch or a link of next to no length. Its impedance has been referred to `base_kv`.
    fn is_jumper(&self, base_kv: f64) -> bool {
        let own_ohm = self.line.r_ohm.hypot(self.line.x_ohm) * (self.kv / base_kv).powi(2);
        let most_ohm = match self.equipment {
            Equipment::Transformer { .. } => return false,
            Equipment::Switch => 0.05,
            // A few metres of a primary, or under a metre of a secondary.
            Equipment::Line => 0.0015 * self.kv.min(LOW_KV).powi(2),
        };
        own_ohm <= most_ohm && !self.line.boosts()
    }

    /// Whether it is a transformer that steps down from a primary to low voltage at this end, 0 being `from`.
    fn is_service_to(&self, end: usize) -> bool {
        matches!(self.equipment, Equipment::Transformer { kv } if kv[end] < LOW_KV && kv[1 - end] >= LOW_KV)
    }

    fn is_transformer(&self) -> bool {
        matches!(self.equipment, Equipment::Transformer { .. })
    }

    /// Whether it is a switch, or has a switch or a fuse.
    fn has_device(&self) -> bool {
        self.equipment == Equipment::Switch || self.devices.iter().any(Option::is_some)
    }

    /// Whether it can neither open nor fail, as a part of a busbar cannot.
    fn is_fixed(&self) -> bool {
        !self.line.switchable && !self.line.attackable
    }

    /// Gives it a switch at each end, so that its failure takes out nothing else.
    fn isolate_alone(&mut self) {
        self.devices = [(); 2].map(|()| Some(Device { name: String::new(), fuse: false, open: false }));
    }
}
