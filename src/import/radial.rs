//! The shape of an imported network: what feeds what, and where it is meshed.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::log::some_of;
use crate::scenario::wording::named;
use crate::scenario::{Bus, Feeder, Line};

/// The closed lines, searched breadth first from the substations. Buses and lines go by their positions.
pub struct Walk {
    /// The two buses of every line.
    pub ends: Vec<[usize; 2]>,
    /// The supplied buses, each after the bus that feeds it.
    pub order: Vec<usize>,
    /// For each bus, the bus and the line that feed it.
    pub feed: Vec<Option<(usize, usize)>>,
    /// Each line that closes a loop or joins two substations, and its ends.
    pub extra: Vec<(usize, [usize; 2])>,
}

impl Walk {
    pub fn new(buses: &[Bus], lines: &[&Line]) -> Result<Self, String> {
        Self::through_ties(buses, lines, |_| false)
    }

    /// Goes on through the ties that `may_close`, wherever nothing else reaches the buses behind them.
    pub fn through_ties(buses: &[Bus], lines: &[&Line], may_close: impl Fn(&Line) -> bool) -> Result<Self, String> {
        let ends = ends(buses, lines)?;
        let mut neighbours = vec![Vec::new(); buses.len()];
        for (line, &[from, to]) in ends.iter().enumerate() {
            neighbours[from].push((to, line));
            neighbours[to].push((from, line));
        }
        let mut reached: Vec<bool> = buses.iter().map(|bus| bus.substation).collect();
        let order = (0..reached.len()).filter(|&bus| reached[bus]).collect();
        let mut walk = Self { ends, order, feed: vec![None; reached.len()], extra: Vec::new() };
        let (mut crossed, mut ties, mut next) = (vec![false; lines.len()], VecDeque::new(), 0);
        loop {
            while let Some(&bus) = walk.order.get(next) {
                next += 1;
                for &(other, line) in &neighbours[bus] {
                    if std::mem::replace(&mut crossed[line], true) {
                        continue;
                    }
                    if lines[line].normally_open {
                        ties.extend(may_close(lines[line]).then_some((bus, line, other)));
                    } else if std::mem::replace(&mut reached[other], true) {
                        walk.extra.push((line, [bus, other]));
                    } else {
                        walk.feed[other] = Some((bus, line));
                        walk.order.push(other);
                    }
                }
            }
            let Some((bus, line, other)) = ties.pop_front() else { return Ok(walk) };
            if !std::mem::replace(&mut reached[other], true) {
                walk.feed[other] = Some((bus, line));
                walk.order.push(other);
            }
        }
    }

    /// Each supplied bus with the bus and the line that feed it, from the substations outward.
    pub fn outward(&self) -> impl DoubleEndedIterator<Item = (usize, usize, usize)> + '_ {
        self.order.iter().filter_map(|&bus| self.feed[bus].map(|(parent, line)| (bus, parent, line)))
    }

    /// Marks every bus that has a marked one behind it.
    pub fn spread_inward(&self, mut marked: Vec<bool>) -> Vec<bool> {
        self.outward().rev().for_each(|(bus, parent, _)| marked[parent] |= marked[bus]);
        marked
    }

    /// The buses from `bus` up to its substation.
    fn path(&self, bus: usize) -> Vec<usize> {
        std::iter::successors(Some(bus), |&bus| self.feed[bus].map(|(parent, _)| parent)).collect()
    }

    /// Says that the network is meshed, and where.
    pub fn mesh(&self, buses: &[Bus]) -> Option<String> {
        let &(_, [first, second]) = self.extra.first()?;
        let (mut up, mut down) = (self.path(first), self.path(second));
        let mut meeting = None;
        while !up.is_empty() && up.last() == down.last() {
            meeting = up.pop();
            down.pop();
        }
        let route = meeting.into_iter().chain(up.into_iter().rev()).chain(down);
        let ids: Vec<&str> = route.map(|bus| buses[bus].id.as_str()).collect();
        let fault = match meeting {
            Some(_) => format!("a loop runs through buses {}", some_of(&ids)),
            None => {
                format!("substations {} and {} are joined through buses {}", ids[0], ids[ids.len() - 1], some_of(&ids))
            }
        };
        Some(format!(
            "the network is meshed: {fault}. Holdfast plans radial feeders, so mark {} of the lines as normally open",
            self.extra.len()
        ))
    }
}

/// The positions of the two buses of each line.
pub fn ends(buses: &[Bus], lines: &[&Line]) -> Result<Vec<[usize; 2]>, String> {
    let mut index = FxHashMap::default();
    for (position, bus) in buses.iter().enumerate() {
        if index.insert(bus.id.as_str(), position).is_some() {
            return Err(format!("{} is listed twice", named("bus", &bus.id)));
        }
    }
    let find = |line: &Line, id: &str| {
        index
            .get(id)
            .copied()
            .ok_or_else(|| format!("{} ends at {}, which is not listed", named("line", &line.id), named("bus", id)))
    };
    lines.iter().map(|line| Ok([find(line, &line.from)?, find(line, &line.to)?])).collect()
}

/// Says where the closed lines form a loop, if they do.
pub fn mesh(feeder: &Feeder) -> Option<String> {
    Walk::new(&feeder.buses, &feeder.lines.iter().collect::<Vec<_>>()).ok()?.mesh(&feeder.buses)
}

/// Which buses are connected so far, as a union-find.
pub struct Groups(Vec<usize>);

impl Groups {
    pub fn new(buses: usize) -> Self {
        Self((0..buses).collect())
    }

    pub fn find(&mut self, mut bus: usize) -> usize {
        while self.0[bus] != bus {
            self.0[bus] = self.0[self.0[bus]];
            bus = self.0[bus];
        }
        bus
    }

    /// Connects two buses, and says whether they were apart.
    pub fn join(&mut self, first: usize, second: usize) -> bool {
        let (first, second) = (self.find(first), self.find(second));
        self.0[first] = second;
        first != second
    }
}
