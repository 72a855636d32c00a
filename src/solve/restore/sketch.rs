//! A partly decided switch state, and its split into pieces whose dispatch LPs bound every completion from below.
//!
//! Trees grow outward from the substations, and in an island from one seed bus. What they have reached obeys the full
//! physics; each connected remainder is a plate (see `flow::Zone`). Deciding the links one by one ends in a forest.

use super::fingerprint;
use crate::grid::{BusIx, Control, Forest, LineIx, Network, PerBus, PerLine, Unions};
use crate::solve::flow::Zone;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Open,
    Closed,
    Undecided,
}

#[derive(Clone, Debug)]
pub(crate) struct Sketch(PerLine<State>);

/// A part of the network that is dispatched on its own.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub zone: Zone,
    /// The undecided lines that leave the tree, each with the node at its far end.
    pub links: Vec<(LineIx, usize)>,
    pub(super) key: u128,
}

/// A forest that connects all it can: the lines that cannot be opened, then the `preferred` ones, then the shortest.
pub(crate) fn complete(net: &Network, usable: &PerLine<bool>, preferred: impl Fn(LineIx) -> bool) -> PerLine<bool> {
    Sketch::new(net, usable).complete(net, preferred)
}

impl Sketch {
    /// Leaves every usable switch undecided.
    pub fn new(net: &Network, usable: &PerLine<bool>) -> Self {
        let state = |line: LineIx| match net.lines[line].control {
            Control::Switchable if usable[line] => State::Undecided,
            Control::AlwaysClosed if usable[line] => State::Closed,
            _ => State::Open,
        };
        Self(net.lines.indices().map(state).collect())
    }

    /// Decides every switch.
    pub fn of_forest(closed: &PerLine<bool>) -> Self {
        Self(closed.iter().map(|&closed| if closed { State::Closed } else { State::Open }).collect())
    }

    pub fn decide(&mut self, line: LineIx, closed: bool) {
        self.0[line] = if closed { State::Closed } else { State::Open };
    }

    /// A forest that keeps these decisions and connects all it can, by the `preferred` lines and then the shortest.
    pub fn complete(&self, net: &Network, preferred: impl Fn(LineIx) -> bool) -> PerLine<bool> {
        let (mut unions, mut closed) = (Unions::new(net), net.per_line(false));
        let (mut first, mut rest): (Vec<LineIx>, Vec<LineIx>) =
            self.lines_in(State::Undecided).partition(|&line| preferred(line));
        let length = |line: LineIx| net.lines[line].r + net.lines[line].x.abs();
        rest.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
        first.append(&mut rest);
        for line in self.lines_in(State::Closed).chain(first) {
            closed[line] = unions.join(net.lines[line].from, net.lines[line].to);
        }
        closed
    }

    fn lines_in(&self, state: State) -> impl Iterator<Item = LineIx> + '_ {
        self.0.indices().filter(move |&line| self.0[line] == state)
    }

    /// The buses that would lose every path to the rest if `link` were opened; empty if there is another way in.
    pub fn cut_off_by(&self, net: &Network, link: LineIx, powered: &[BusIx]) -> Vec<BusIx> {
        let forest = Forest::new(net, powered, |line| self.0[line] != State::Open);
        let bridge = self.bridges(net, &forest).into_iter().find(|&at| forest.slots[at].line == Some(link));
        bridge.map_or(Vec::new(), |at| forest.slots[at..forest.slots[at].end].iter().map(|slot| slot.bus).collect())
    }

    /// The positions whose line to the parent lies on no loop. Each line outside the forest marks both its ends, so
    /// the marks in a subtree cancel exactly when none of those lines leaves it.
    fn bridges(&self, net: &Network, forest: &Forest) -> Vec<usize> {
        let mut marks = vec![0u128; forest.slots.len()];
        for (line, data) in net.lines.iter_enumerated().filter(|&(line, _)| self.0[line] != State::Open) {
            let ends = [forest.position[data.from], forest.position[data.to]];
            if ends.iter().all(|&at| forest.slots[at].line != Some(line)) {
                ends.iter().for_each(|&at| marks[at] ^= fingerprint::of_undecided(line));
            }
        }
        let mut bridges = Vec::new();
        for (at, slot) in forest.slots.iter().enumerate().rev().filter(|(_, slot)| slot.line.is_some()) {
            marks[slot.parent] ^= marks[at];
            if marks[at] == 0 {
                bridges.push(at);
            }
        }
        bridges
    }

    /// Makes the decisions that cost nothing, and returns each island's seed. A line that would close a loop is open.
    /// The only line to buses without a generator is closed: they could always be left unserved behind it.
    fn settle(&mut self, net: &Network, powered: &[BusIx]) -> Vec<BusIx> {
        let mut unions = Unions::new(net);
        for line in self.lines_in(State::Closed) {
            unions.join(net.lines[line].from, net.lines[line].to);
        }
        for (state, line) in self.0.iter_mut().zip(&net.lines) {
            if *state == State::Undecided && unions.find(line.from) == unions.find(line.to) {
                *state = State::Open;
            }
        }
        let forest = Forest::new(net, powered, |line| self.0[line] != State::Open);
        let mut has_generator = vec![false; forest.slots.len()];
        powered.iter().for_each(|&bus| has_generator[forest.position[bus]] = true);
        for (at, slot) in forest.slots.iter().enumerate().rev() {
            has_generator[slot.parent] |= has_generator[at];
        }
        for at in self.bridges(net, &forest).into_iter().filter(|&at| !has_generator[at]) {
            if let Some(line) = forest.slots[at].line {
                self.0[line] = State::Closed;
            }
        }
        forest.trees().filter(|tree| !forest.is_fed(net, tree.start)).map(|tree| forest.slots[tree.start].bus).collect()
    }

    /// Splits the network into pieces. Only the `powered` buses may have a generator.
    pub fn pieces(&mut self, net: &Network, powered: &[BusIx]) -> Vec<Piece> {
        let seeds = self.settle(net, powered);
        let closed = Forest::new(net, &seeds, |line| self.0[line] == State::Closed);
        let reached_count = closed.trees().take(net.substations.len() + seeds.len()).last().map_or(0, |tree| tree.end);
        let reached = |bus: BusIx| closed.position[bus] < reached_count;

        let (mut same_piece, mut same_plate) = (Unions::new(net), Unions::new(net));
        let standing = || net.lines.iter_enumerated().filter(|&(line, _)| self.0[line] != State::Open);
        for (_, line) in
            standing().filter(|(_, line)| !net.buses[line.from].substation && !net.buses[line.to].substation)
        {
            same_piece.join(line.from, line.to);
            if !reached(line.from) && !reached(line.to) {
                same_plate.join(line.from, line.to);
            }
        }

        let mut pieces: Vec<Piece> = Vec::new();
        let mut piece_of: PerBus<usize> = net.per_bus(0);
        for bus in net.buses.indices().filter(|&bus| !net.buses[bus].substation) {
            let leader = same_piece.find(bus);
            piece_of[bus] = if leader == bus { pieces.len() } else { piece_of[leader] };
            if leader == bus {
                pieces.push(Piece { zone: Zone::new(true), links: Vec::new(), key: 0 });
            }
        }
        for &seed in &seeds {
            pieces[piece_of[seed]].zone = Zone::new(false);
        }

        let mut node_of: PerBus<usize> = net.per_bus(0);
        for slot in &closed.slots[..reached_count] {
            if let Some(line) = slot.line {
                node_of[slot.bus] =
                    pieces[piece_of[slot.bus]].zone.extend(net, node_of[closed.slots[slot.parent].bus], line);
            }
        }
        let mut ends: PerBus<Vec<usize>> = net.per_bus(Vec::new());
        for (index, line) in standing() {
            let (near, far) = if reached(line.from) { (line.from, line.to) } else { (line.to, line.from) };
            let piece = &mut pieces[piece_of[if net.buses[far].substation { near } else { far }]];
            piece.key ^= if self.0[index] == State::Closed {
                fingerprint::of_closed(index)
            } else {
                fingerprint::of_undecided(index)
            };
            if reached(near) && !reached(far) {
                let end = piece.zone.extend(net, node_of[near], index);
                piece.links.push((index, end));
                ends[same_plate.find(far)].push(end);
            }
        }
        for bus in net.buses.indices().filter(|&bus| !net.buses[bus].substation) {
            let (piece, leader) = (&mut pieces[piece_of[bus]], same_plate.find(bus));
            if !reached(bus) {
                node_of[bus] =
                    if leader == bus { piece.zone.plate(std::mem::take(&mut ends[bus])) } else { node_of[leader] };
            }
            piece.zone.members.push((bus, node_of[bus]));
            piece.key ^= fingerprint::of_bus(bus).rotate_left(u32::from(reached(bus)));
        }
        pieces
    }
}
