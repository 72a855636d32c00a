//! A partly decided switch state.
//!
//! Trees grow outward from the substations, and in an island from one seed bus; the buses that they hold are *reached*.
//! Each decision is about a `Run` of lines leaving a tree: either all of it is closed, or it is *severed* somewhere.
//! Leaving the exact place for later keeps the many near-equal open points of a loop in one node of the search.

use crate::grid::{BusIx, Control, Forest, LineIx, Network, PerBus, PerLine, Slot, Unions, sort_rising};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Open,
    Closed,
    Undecided,
    /// The last line of a severed run. It can feed the run from its far end, but nothing passes through.
    Severed,
}

#[derive(Clone, Debug)]
pub(crate) struct Sketch {
    pub(super) states: PerLine<State>,
    pub(super) severed: Vec<Severance>,
}

/// A path from a reached bus, beside which nothing leads on.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// Its undecided lines, in order.
    pub(super) lines: Vec<LineIx>,
    pub(super) end: Severance,
}

/// The last undecided line of a run, with its ends, and the bus at which the run starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Severance {
    pub origin: BusIx,
    pub line: LineIx,
    pub near: BusIx,
    pub far: BusIx,
}

/// The trees of a settled sketch.
pub(super) struct Reach {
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
    Sketch::new(net, usable).complete(net, preferred)
}

/// The lines that lie on no loop, each with its position in a spanning forest of the `present` lines.
fn bridges(net: &Network, forest: &Forest, present: impl Fn(LineIx) -> bool) -> Vec<(usize, LineIx)> {
    let marks = forest.loop_marks(net, present);
    let bridge = |(at, slot): (usize, &Slot)| slot.line.filter(|&line| marks[line] == 0).map(|line| (at, line));
    forest.slots.iter().enumerate().filter_map(bridge).collect()
}

impl Sketch {
    /// Leaves every usable switch undecided.
    pub fn new(net: &Network, usable: &PerLine<bool>) -> Self {
        let state = |line: LineIx| match net.lines[line].control {
            Control::Switchable if usable[line] => State::Undecided,
            Control::AlwaysClosed if usable[line] => State::Closed,
            _ => State::Open,
        };
        Self { states: net.lines.indices().map(state).collect(), severed: Vec::new() }
    }

    /// Decides every switch.
    pub fn of_forest(closed: &PerLine<bool>) -> Self {
        let states = closed.iter().map(|&closed| if closed { State::Closed } else { State::Open }).collect();
        Self { states, severed: Vec::new() }
    }

    /// The two sides of a decision: the run closed, and the run severed.
    pub fn fork(&self, run: &Run) -> [Self; 2] {
        let [mut closed, mut severed] = [self.clone(), self.clone()];
        run.lines.iter().for_each(|&line| closed.states[line] = State::Closed);
        severed.states[run.end.line] = State::Severed;
        severed.severed.push(run.end);
        [closed, severed]
    }

    /// A forest that keeps the open and closed lines and connects all it can, by the `preferred` lines and then the
    /// shortest. A severed run's last line comes after all others.
    pub fn complete(&self, net: &Network, preferred: impl Fn(LineIx) -> bool) -> PerLine<bool> {
        let (mut unions, mut closed) = (Unions::new(net), net.per_line(false));
        let (first, mut rest): (Vec<LineIx>, Vec<LineIx>) =
            self.lines_in(State::Undecided).partition(|&line| preferred(line));
        sort_rising(&mut rest, |&line| net.lines[line].r + net.lines[line].x.abs());
        for line in self.lines_in(State::Closed).chain(first).chain(rest).chain(self.lines_in(State::Severed)) {
            closed[line] = unions.join(net.lines[line].from, net.lines[line].to);
        }
        closed
    }

    fn lines_in(&self, state: State) -> impl Iterator<Item = LineIx> + '_ {
        self.states.indices().filter(move |&line| self.states[line] == state)
    }

    /// Whether power can pass through a line.
    pub(super) fn passes(&self, line: LineIx) -> bool {
        matches!(self.states[line], State::Closed | State::Undecided)
    }

    /// The buses whose only way to the tree is this run; empty if they have another.
    pub fn cut_off_by(&self, net: &Network, run: &Run) -> Vec<BusIx> {
        let standing = |line: LineIx| self.states[line] != State::Open;
        let forest = Forest::new(net, &[run.end.origin], standing);
        let bridge = bridges(net, &forest, standing).into_iter().find(|&(_, line)| line == run.lines[0]);
        bridge
            .map_or(Vec::new(), |(at, _)| forest.slots[at..forest.slots[at].end].iter().map(|slot| slot.bus).collect())
    }

    /// Makes the decisions that follow from the others. Only the `powered` buses may have a generator.
    pub(super) fn settle(&mut self, net: &Network, powered: &[BusIx]) -> Reach {
        loop {
            self.open_loops(net);
            let standing = Forest::new(net, powered, |line| self.states[line] != State::Open);
            let islands = standing.trees().filter(|tree| !standing.is_fed(net, tree.start));
            let seeds: Vec<BusIx> = islands.map(|tree| standing.slots[tree.start].bus).collect();
            let closed = Forest::new(net, &seeds, |line| self.states[line] == State::Closed);
            let count = closed.trees().take(net.substations.len() + seeds.len()).last().map_or(0, |tree| tree.end);
            let reach = Reach { seeds, closed, count };
            self.release(&reach);
            if !self.close_dead_ends(net, powered, &reach) {
                return reach;
            }
        }
    }

    /// Opens each line that would close a loop, and the last line of a severed run whose others are all closed.
    fn open_loops(&mut self, net: &Network) {
        let mut unions = Unions::new(net);
        for line in self.lines_in(State::Closed) {
            unions.join(net.lines[line].from, net.lines[line].to);
        }
        for run in self.severed.iter().filter(|run| unions.find(run.origin) == unions.find(run.near)) {
            self.states[run.line] = State::Open;
        }
        for (state, line) in self.states.iter_mut().zip(&net.lines) {
            if *state != State::Closed && unions.find(line.from) == unions.find(line.to) {
                *state = State::Open;
            }
        }
        self.severed.retain(|run| self.states[run.line] == State::Severed);
    }

    /// A run with a tree at both ends lets nothing through anyway, so its last line is an ordinary link. If an island's
    /// seed has moved, runs no longer lead away from the tree, and all are forgotten, which only relaxes the sketch.
    fn release(&mut self, reach: &Reach) {
        let upset = self.severed.iter().any(|run| !reach.holds(run.origin) || reach.holds(run.near));
        for run in self.severed.extract_if(.., |run| upset || reach.holds(run.far)) {
            self.states[run.line] = State::Undecided;
        }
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
        dead_ends.retain(|&(at, line)| !has_source[at] && self.states[line] == State::Undecided);
        dead_ends.iter().for_each(|&(_, line)| self.states[line] = State::Closed);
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
