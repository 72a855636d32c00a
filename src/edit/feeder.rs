//! Adding, renaming and removing buses and lines.

use rustc_hash::FxHashSet;

use super::{Field, fields};
use crate::scenario::limits::{MAX_BUSES, MAX_LINES};
use crate::scenario::{Bus, Feeder, Line};

/// What a new candidate tie costs when the feeder has no other to go by.
const ASSUMED_BUILD_COST: f64 = 50_000.0;
/// The resistance and reactance of the first line of a feeder.
const ASSUMED_OHM: f64 = 0.5;

/// One of the feeder's two lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum List {
    Buses,
    Lines,
}

/// What a newly drawn line is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connection {
    Line,
    Tie,
    CandidateTie,
}

impl List {
    pub(crate) fn noun(self) -> &'static str {
        if self == Self::Buses { "bus" } else { "line" }
    }

    pub(crate) fn fields(self) -> &'static [Field] {
        if self == Self::Buses { &fields::BUS } else { &fields::LINE }
    }

    pub(crate) fn ids(self, feeder: &Feeder) -> Vec<&str> {
        match self {
            Self::Buses => feeder.buses.iter().map(|bus| &*bus.id).collect(),
            Self::Lines => feeder.lines.iter().map(|line| &*line.id).collect(),
        }
    }

    /// Removes the items with these ids. A bus takes its lines with it.
    pub(crate) fn remove(self, feeder: &mut Feeder, ids: &[String]) {
        let ids: FxHashSet<&str> = ids.iter().map(String::as_str).collect();
        match self {
            Self::Buses => {
                feeder.buses.retain(|bus| !ids.contains(&*bus.id));
                feeder.lines.retain(|line| !ids.contains(&*line.from) && !ids.contains(&*line.to));
            }
            Self::Lines => feeder.lines.retain(|line| !ids.contains(&*line.id)),
        }
    }

    fn check_name(self, feeder: &Feeder, row: usize, name: &str) -> Result<(), &'static str> {
        let ids = self.ids(feeder);
        match ids.get(row) {
            None => Err("This row is gone."),
            Some(_) if name.is_empty() => Err("A name is needed."),
            Some(&own) if own != name && ids.contains(&name) => Err("That name is taken."),
            Some(_) => Ok(()),
        }
    }
}

impl Feeder {
    pub(super) fn rename_bus(&mut self, row: usize, name: String) -> Result<(), &'static str> {
        List::Buses.check_name(self, row, &name)?;
        let old = std::mem::replace(&mut self.buses[row].id, name.clone());
        // Where two buses had one name, the lines stay with the other.
        if self.buses.iter().all(|bus| bus.id != old) {
            let ends = self.lines.iter_mut().flat_map(|line| [&mut line.from, &mut line.to]);
            ends.filter(|end| **end == old).for_each(|end| end.clone_from(&name));
        }
        Ok(())
    }

    pub(super) fn rename_line(&mut self, row: usize, name: String) -> Result<(), &'static str> {
        List::Lines.check_name(self, row, &name).map(|()| self.lines[row].id = name)
    }

    /// Adds a bus with no load, on a new line from `parent` if there is one, and returns its id.
    pub(crate) fn add_bus(&mut self, parent: Option<&str>) -> Result<String, &'static str> {
        if self.buses.len() >= MAX_BUSES || self.lines.len() >= MAX_LINES {
            return Err("The feeder is as large as Holdfast allows.");
        }
        let highest = self.buses.iter().filter_map(|bus| bus.id.parse::<u32>().ok()).max();
        let id = unused(
            &List::Buses.ids(self),
            highest.map_or("New bus".into(), |number| (u64::from(number) + 1).to_string()),
        );
        self.buses.push(Bus { substation: self.buses.is_empty(), ..Bus::new(&id) });
        parent.map(|parent| self.connect(parent, &id, Connection::Line)).transpose()?;
        Ok(id)
    }

    /// Adds a line with the feeder's median impedance, and returns its id.
    pub(crate) fn connect(&mut self, from: &str, to: &str, connection: Connection) -> Result<String, &'static str> {
        if from == to {
            return Err("A line needs two different buses.");
        } else if self.lines.len() >= MAX_LINES {
            return Err("The feeder is as large as Holdfast allows.");
        }
        let median = |of: fn(&Line) -> Option<f64>| {
            let mut values: Vec<f64> = self.lines.iter().filter_map(of).collect();
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).copied()
        };
        let id = unused(&List::Lines.ids(self), format!("{from:.90}-{to:.90}"));
        self.lines.push(Line {
            r_ohm: median(|line| Some(line.r_ohm)).unwrap_or(ASSUMED_OHM),
            x_ohm: median(|line| Some(line.x_ohm)).unwrap_or(ASSUMED_OHM),
            normally_open: connection != Connection::Line,
            build_cost: (connection == Connection::CandidateTie)
                .then(|| median(|line| line.build_cost).unwrap_or(ASSUMED_BUILD_COST)),
            ..Line::new(&id, from, to)
        });
        Ok(id)
    }
}

/// `wanted`, with a number after it if it is taken.
pub(crate) fn unused(taken: &[&str], wanted: String) -> String {
    let numbered = (2..=taken.len() + 2).map(|number| format!("{wanted} ({number})"));
    [wanted.clone()].into_iter().chain(numbered).find(|name| !taken.contains(&name.as_str())).unwrap_or_default()
}
