//! A network as a reader found it: perhaps at several voltages, with parallel lines and dead ends.

use super::ImportError;
use super::NoteKind;
use super::log::{Log, tidy};
use crate::scenario::limits::{MAX_BUSES, MAX_LINES};
use crate::scenario::{Bus, Line};

/// What every reader gives to the reduction.
#[derive(Default)]
pub struct Draft {
    pub name: String,
    /// The file to name in messages.
    pub place: String,
    pub buses: Vec<Bus>,
    pub branches: Vec<Branch>,
    /// The line-to-line voltage to use if there is no branch to take it from.
    pub source_kv: f64,
    /// The voltage that each source holds, where the file says.
    pub source_pu: Vec<f64>,
    /// The bus of each of those sources, in the same order.
    pub source_buses: Vec<String>,
    /// Whether a bus without supply is a mistake, as in a typed table, and not equipment out of use.
    pub all_supplied: bool,
    /// Whether the buses and lines come with `switchable` and `candidate` as the user set them, as in a typed table.
    pub states_operation: bool,
}

/// A line whose impedance is in ohms at `kv`. An empty id is filled in from its ends.
pub struct Branch {
    pub line: Line,
    pub kv: f64,
    pub equipment: Equipment,
    /// The switch or fuse that the file puts at the `from` end, and at the `to` end.
    pub devices: [Option<Device>; 2],
    /// One bit for each of the three phases that it carries.
    pub phases: u8,
}

pub const ALL_PHASES: u8 = 0b111;

/// What a branch is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Equipment {
    Line,
    /// A branch that the file marks as being a switch itself.
    Switch,
    /// A transformer or a regulator, with the line-to-line voltage at its `from` end and at its `to` end.
    Transformer {
        kv: [f64; 2],
    },
}

/// Something that can open one end of a branch.
#[derive(Clone, Debug, PartialEq)]
pub struct Device {
    /// Empty if the file gives none.
    pub name: String,
    /// A fuse, and not a switch, a recloser or a breaker.
    pub fuse: bool,
    pub open: bool,
}

impl Branch {
    pub fn new(id: &str, from: &str, to: &str, (r_ohm, x_ohm): (f64, f64), kv: f64) -> Self {
        Self::of(Line { r_ohm, x_ohm, ..Line::new(id, from, to) }, kv)
    }

    /// A plain three-phase line.
    pub fn of(line: Line, kv: f64) -> Self {
        Self { line, kv, equipment: Equipment::Line, devices: [None, None], phases: ALL_PHASES }
    }

    pub fn open(mut self, open: bool) -> Self {
        self.line.normally_open = open;
        self
    }

    /// Sets the rating, unless it is absent, zero or infinite.
    pub fn rated(mut self, kva: Option<f64>) -> Self {
        self.line.limit_kva = kva.filter(|kva| *kva > 0.0 && kva.is_finite());
        self
    }
}

/// Refuses a network that no lumping would fit into a scenario, before any work is spent on it.
pub fn check_size(place: &str, buses: usize, lines: usize) -> Result<(), ImportError> {
    // Lumping secondaries can shrink a network several times over, and merging phases its lines again.
    match buses > 8 * MAX_BUSES || lines > 12 * MAX_LINES {
        true => Err(ImportError::at(place, too_large(buses, lines))),
        false => Ok(()),
    }
}

pub fn too_large(buses: usize, lines: usize) -> String {
    format!(
        "the network is too large: a scenario holds at most {MAX_BUSES} buses and {MAX_LINES} lines, and this has \
         {buses} and {lines}. Import one feeder at a time"
    )
}

/// Whether a bus neither draws nor gives power.
pub fn is_bare(bus: &Bus) -> bool {
    !bus.substation
        && [bus.p_kw, bus.q_kvar, bus.existing_kw, bus.solar_kw, bus.battery_kw, bus.capacitor_kvar] == [0.0; 6]
}

/// Notes the buses that were given `existing_kw`.
pub fn note_generators(buses: &[Bus], log: &mut Log) {
    let with_generator = buses.iter().filter(|bus| bus.existing_kw > 0.0);
    let items: Vec<String> = with_generator.map(|bus| format!("{} kW at {}", tidy(bus.existing_kw), bus.id)).collect();
    log.list(NoteKind::Assumed, "Existing generators that can be dispatched and can form a microgrid", &items);
    let load_kw: f64 = buses.iter().map(|bus| bus.p_kw).sum();
    let outsized = buses.iter().filter(|bus| load_kw > 0.0 && bus.existing_kw > 10.0 * load_kw);
    let what = "Generators of over ten times the whole load may have a placeholder for a size, at";
    log.list(NoteKind::Check, what, &outsized.map(|bus| &bus.id).collect::<Vec<_>>());
}

/// The arms of the star that is equivalent to three windings, from the impedances 1-2, 2-3 and 3-1.
pub fn star([first, second, third]: [f64; 3]) -> [f64; 3] {
    [first + third - second, first + second - third, second + third - first].map(|twice| twice / 2.0)
}
