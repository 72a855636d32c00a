//! A partly decided switch state.
//!
//! Trees grow outward from the substations, and in an island from one seed bus; the buses that they hold are *reached*.
//! Each decision is about a [`Run`] of lines leaving a tree: either all of it is closed, or it is *severed* somewhere.
//! Leaving the exact place for later keeps the many near-equal open points of a loop in one node of the search.
//!
//! A *completion* is a forest that has the closed lines, none of the open ones, and not the whole of any severed run.
//! The relaxation lets nothing pass through a severed run's last line, which is sound only while the run's own buses
//! have no way to a tree but along the whole of it. [`PartialSwitchState::release`] keeps that so.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::paths::Bases;
use crate::grid::{BusIx, Control, Forest, LineIx, Network, PerBus, PerLine, Slot, Unions, sort_rising};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Position {
    Open,
    Closed,
    Undecided,
    /// The last line of a severed run. It can feed the run from its far end, but nothing passes through.
    Severed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PartialSwitchState {
    pub(super) positions: PerLine<Position>,
    pub(super) severed: Vec<Run>,
    /// Where the LPs of its last relaxation ended, or its parent's.
    #[serde(skip)]
    pub(super) bases: Vec<Bases>,
}

/// A path from a reached bus, beside which nothing leads on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Run {
    /// Its lines that were undecided, in order.
    pub lines: Rc<[LineIx]>,
    /// The bus at which it starts, and the ends of its last line.
    pub(super) origin: BusIx,
    pub(super) near: BusIx,
    pub(super) far: BusIx,
}

impl Run {
    pub fn last_line(&self) -> LineIx {
        self.lines[self.lines.len() - 1]
    }
}

/// The trees of a settled state.
pub(crate) struct Reach {
    /// The root of each island's tree.
    pub seeds: Vec<BusIx>,
    /// The forest of closed lines; the reached buses are its first `count`.
    pub closed: Forest,
    pub count: usize,
}

impl Reach {
    pub fn holds(&self, bus: BusIx) -> bool {
        self.closed.position[bus] < self.count
    }
}

/// A forest that connects all it can: the lines that cannot be opened, then the `preferred` ones, then the shortest.
pub(crate) fn complete(net: &Network, usable: &PerLine<bool>, preferred: impl Fn(LineIx) -> bool) -> PerLine<bool> {
    PartialSwitchState::new(net, usable).complete(net, preferred)
}

/// The lines that lie on no loop, each with its position in a spanning forest of the `present` lines.
fn bridges(net: &Network, forest: &Forest, present: impl Fn(LineIx) -> bool) -> Vec<(usize, LineIx)> {
    let marks = forest.loop_marks(net, present);
    let bridge = |(at, slot): (usize, &Slot)| slot.line.filter(|&line| marks[line] == 0).map(|line| (at, line));
    forest.slots.iter().enumerate().filter_map(bridge).collect()
}

impl PartialSwitchState {
    /// Leaves every usable switch undecided.
    pub fn new(net: &Network, usable: &PerLine<bool>) -> Self {
        let position = |line: LineIx| match net.lines[line].control {
            Control::Switchable if usable[line] => Position::Undecided,
            Control::AlwaysClosed if usable[line] => Position::Closed,
            _ => Position::Open,
        };
        Self { positions: net.lines.indices().map(position).collect(), severed: Vec::new(), bases: Vec::new() }
    }

    /// Decides every switch.
    pub fn of_forest(closed: &PerLine<bool>) -> Self {
        let positions = closed.iter().map(|&closed| if closed { Position::Closed } else { Position::Open }).collect();
        Self { positions, severed: Vec::new(), bases: Vec::new() }
    }

    /// The two sides of a decision: the run closed, and the run severed.
    pub fn fork(&self, run: &Run) -> [Self; 2] {
        let [mut closed, mut severed] = [self.clone(), self.clone()];
        run.lines.iter().for_each(|&line| closed.positions[line] = Position::Closed);
        severed.positions[run.last_line()] = Position::Severed;
        severed.severed.push(run.clone());
        [closed, severed]
    }

    /// A forest that keeps the open and closed lines and connects all it can, by the `preferred` lines and then the
    /// shortest. A severed run's last line comes after all others.
    pub fn complete(&self, net: &Network, preferred: impl Fn(LineIx) -> bool) -> PerLine<bool> {
        let (mut unions, mut closed) = (Unions::new(net), net.per_line(false));
        let (first, mut rest): (Vec<LineIx>, Vec<LineIx>) =
            self.lines_in(Position::Undecided).partition(|&line| preferred(line));
        sort_rising(&mut rest, |&line| net.lines[line].length());
        for line in self.lines_in(Position::Closed).chain(first).chain(rest).chain(self.lines_in(Position::Severed)) {
            closed[line] = unions.join(net.lines[line].from, net.lines[line].to);
        }
        closed
    }

    fn lines_in(&self, position: Position) -> impl Iterator<Item = LineIx> + '_ {
        self.positions.indices().filter(move |&line| self.positions[line] == position)
    }

    /// Whether power can pass through a line.
    pub(super) fn passes(&self, line: LineIx) -> bool {
        matches!(self.positions[line], Position::Closed | Position::Undecided)
    }

    /// The buses whose only way to the tree is this run; empty if they have another.
    pub fn cut_off_by(&self, net: &Network, run: &Run) -> Vec<BusIx> {
        let standing = |line: LineIx| self.positions[line] != Position::Open;
        let forest = Forest::new(net, &[run.origin], standing);
        let bridge = bridges(net, &forest, standing).into_iter().find(|&(_, line)| line == run.lines[0]);
        bridge
            .map_or(Vec::new(), |(at, _)| forest.slots[at..forest.slots[at].end].iter().map(|slot| slot.bus).collect())
    }

    /// Makes the decisions that follow from the others. Only the `powered` buses may have a generator.
    pub fn settle(&mut self, net: &Network, powered: &[BusIx]) -> Reach {
        loop {
            self.open_loops(net);
            let standing = Forest::new(net, powered, |line| self.positions[line] != Position::Open);
            let islands = standing.trees().filter(|tree| !standing.is_fed(net, tree.start));
            let seeds: Vec<BusIx> = islands.map(|tree| standing.slots[tree.start].bus).collect();
            let closed = Forest::new(net, &seeds, |line| self.positions[line] == Position::Closed);
            let count = closed.trees().take(net.substations.len() + seeds.len()).last().map_or(0, |tree| tree.end);
            let reach = Reach { seeds, closed, count };
            self.release(&reach);
            if !(net.shortcuts.dead_ends && self.close_dead_ends(net, powered, &reach)) {
                return reach;
            }
        }
    }

    /// Opens each line that would close a loop, and the last line of a severed run whose others are all closed.
    fn open_loops(&mut self, net: &Network) {
        let mut unions = Unions::new(net);
        for line in self.lines_in(Position::Closed) {
            unions.join(net.lines[line].from, net.lines[line].to);
        }
        for run in self.severed.iter().filter(|run| unions.find(run.origin) == unions.find(run.near)) {
            self.positions[run.last_line()] = Position::Open;
        }
        for (position, line) in self.positions.iter_mut().zip(&net.lines) {
            if *position != Position::Closed && unions.find(line.from) == unions.find(line.to) {
                *position = Position::Open;
            }
        }
        self.severed.retain(|run| self.positions[run.last_line()] == Position::Severed);
    }

    /// Forgets that a run is severed, which only relaxes the state, wherever that says nothing more or is unsafe:
    ///
    /// - One of its lines is open. The rest may then all be closed, and an island may be seeded among them, whose
    ///   power does pass through the last line.
    /// - It has a tree at both ends, so nothing passes through anyway, and its last line is an ordinary link.
    /// - An island's seed has moved, so that runs no longer lead away from the tree. Then all are forgotten.
    fn release(&mut self, reach: &Reach) {
        let upset = self.severed.iter().any(|run| !reach.holds(run.origin));
        let positions = &mut self.positions;
        self.severed.retain(|run| {
            let kept =
                !upset && !reach.holds(run.far) && run.lines.iter().all(|&line| positions[line] != Position::Open);
            if !kept {
                positions[run.last_line()] = Position::Undecided;
            }
            kept
        });
    }

    /// Closes each line that is the only way to buses with no other source: they could always be left unserved behind
    /// it. Returns whether there was one.
    fn close_dead_ends(&mut self, net: &Network, powered: &[BusIx], reach: &Reach) -> bool {
        let mut sources = reach.seeds.clone();
        sources.extend(powered);
        if !self.severed.is_empty() {
            // A severed run may be fed from its far end, and may feed that end from generators on it or hanging off it.
            let mut plates = self.plates(net, reach);
            let mut generates: PerBus<bool> = net.per_bus(false);
            powered.iter().for_each(|&bus| generates[plates.find(bus)] = true);
            let mut waiting = self.severed.clone();
            while let Some(at) = waiting.iter().position(|run| generates[plates.find(run.near)]) {
                let far = waiting.swap_remove(at).far;
                generates[plates.find(far)] = true;
                sources.push(far);
            }
            sources.extend(self.severed.iter().map(|run| run.near));
        }
        let forest = Forest::new(net, &sources, |line| self.passes(line));
        let mut has_source = vec![false; forest.slots.len()];
        sources.iter().for_each(|&bus| has_source[forest.position[bus]] = true);
        for (at, slot) in forest.slots.iter().enumerate().rev() {
            has_source[slot.parent] |= has_source[at];
        }
        let mut dead_ends = bridges(net, &forest, |line| self.passes(line));
        dead_ends.retain(|&(at, line)| !has_source[at] && self.positions[line] == Position::Undecided);
        dead_ends.iter().for_each(|&(_, line)| self.positions[line] = Position::Closed);
        !dead_ends.is_empty()
    }

    /// Whether a line joins two buses of one plate.
    pub(super) fn is_inside_plate(&self, net: &Network, reach: &Reach, line: LineIx) -> bool {
        self.passes(line) && !reach.holds(net.lines[line].from) && !reach.holds(net.lines[line].to)
    }

    /// The unreached buses, joined by the lines that power can pass through.
    pub(super) fn plates(&self, net: &Network, reach: &Reach) -> Unions {
        let mut plates = Unions::new(net);
        for line in net.lines.indices().filter(|&line| self.is_inside_plate(net, reach, line)) {
            plates.join(net.lines[line].from, net.lines[line].to);
        }
        plates
    }
}
