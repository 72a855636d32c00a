//! Closed lines as rooted trees, laid out so that a sweep is one pass over an array.

use std::ops::Range;

use super::{BusIx, Control, LineIx, Network, PerBus, PerLine};

/// A spanning forest in depth-first order: a bus comes before its subtree, which is a run of positions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Forest {
    pub slots: Vec<Slot>,
    pub position: PerBus<usize>,
    stack: Vec<(BusIx, Option<LineIx>, usize)>,
}

/// A bus's place in the forest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub bus: BusIx,
    /// The line to the parent; `None` at a root.
    pub line: Option<LineIx>,
    /// Positions of the parent (a root's own), of the root, and one past the subtree.
    pub parent: usize,
    pub root: usize,
    pub end: usize,
}

const UNSEEN: usize = usize::MAX;
const QUEUED: usize = usize::MAX - 1;

impl Forest {
    /// See [`Self::rebuild`].
    pub fn new(net: &Network, roots: &[BusIx], closed: impl Fn(LineIx) -> bool) -> Self {
        let mut forest = Self::default();
        forest.rebuild(net, roots, closed);
        forest
    }

    /// Spans the closed lines, leaving out any that would form a loop or join two substations. A tree's root is its
    /// substation, or else the first of `roots` in it, or else its first bus.
    pub fn rebuild(&mut self, net: &Network, roots: &[BusIx], closed: impl Fn(LineIx) -> bool) {
        self.slots.clear();
        self.slots.reserve(net.buses.len());
        self.stack.reserve(32);
        self.position.clear();
        self.position.resize(net.buses.len(), UNSEEN);
        for &bus in &net.substations {
            self.position[bus] = QUEUED;
        }
        for &bus in &net.substations {
            self.grow(net, bus, &closed);
        }
        for bus in roots.iter().copied().chain(net.buses.indices()) {
            if self.slots.len() == net.buses.len() {
                break;
            }
            if self.position[bus] == UNSEEN {
                self.grow(net, bus, &closed);
            }
        }
        for at in (0..self.slots.len()).rev() {
            let Slot { parent, end, .. } = self.slots[at];
            self.slots[parent].end = self.slots[parent].end.max(end);
        }
    }

    fn grow(&mut self, net: &Network, root_bus: BusIx, closed: &impl Fn(LineIx) -> bool) {
        let root = self.slots.len();
        self.stack.push((root_bus, None, root));
        while let Some((bus, line, parent)) = self.stack.pop() {
            let at = self.slots.len();
            self.position[bus] = at;
            self.slots.push(Slot { bus, line, parent, root, end: at + 1 });
            for &(line, other) in &net.adjacent[bus] {
                if self.position[other] == UNSEEN && closed(line) {
                    self.position[other] = QUEUED;
                    self.stack.push((other, Some(line), at));
                }
            }
        }
    }

    /// The positions of each tree.
    pub fn trees(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let tree = |start: usize| self.slots.get(start).map(|slot| start..slot.end);
        std::iter::successors(tree(0), move |last| tree(last.end))
    }

    /// The positions of each part that is dispatched on its own: an island, or the subtree on one line from a
    /// substation, whose fixed voltage and unlimited power leave its subtrees independent.
    pub fn parts<'a>(&'a self, net: &'a Network) -> impl Iterator<Item = Range<usize>> + 'a {
        let part = move |from: usize| {
            (from..self.slots.len())
                .find(|&at| !net.buses[self.slots[at].bus].substation)
                .map(|at| at..self.slots[at].end)
        };
        std::iter::successors(part(0), move |last| part(last.end))
    }

    /// Gives each loop among the `present` lines, which this forest spans, a random mark, and each line the XOR of the
    /// loops it lies on. A set of lines is then a cut exactly when its marks cancel, and a bridge's mark is 0.
    pub fn loop_marks(&self, net: &Network, present: impl Fn(LineIx) -> bool) -> PerLine<u128> {
        let mut rng = fastrand::Rng::with_seed(0);
        let (mut marks, mut leaving) = (net.per_line(0), vec![0u128; self.slots.len()]);
        for (line, data) in net.lines.iter_enumerated().filter(|&(line, _)| present(line)) {
            let ends = [self.position[data.from], self.position[data.to]];
            if ends.iter().all(|&at| self.slots[at].line != Some(line)) {
                marks[line] = rng.u128(..);
                ends.iter().for_each(|&at| leaving[at] ^= marks[line]);
            }
        }
        for (at, slot) in self.slots.iter().enumerate().rev() {
            if let Some(line) = slot.line {
                marks[line] = leaving[at];
                leaving[slot.parent] ^= leaving[at];
            }
        }
        marks
    }

    /// Whether a substation feeds the bus at this position.
    pub fn is_fed(&self, net: &Network, at: usize) -> bool {
        net.buses[self.slots[self.slots[at].root].bus].substation
    }

    /// The line from this position to its parent, if the operator can open it.
    pub fn switch_at(&self, net: &Network, at: usize) -> Option<LineIx> {
        self.slots[at].line.filter(|&line| net.lines[line].control == Control::Switchable)
    }

    /// Whether the bus at `at` lies in the subtree at `top`.
    pub fn is_under(&self, at: usize, top: usize) -> bool {
        (top..self.slots[top].end).contains(&at)
    }

    /// The positions from `at` up to, but without, its root.
    pub fn path_up(&self, at: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(at), |&at| Some(self.slots[at].parent))
            .take_while(|&at| self.slots[at].line.is_some())
    }
}

/// Disjoint sets of buses, in which all substations start as one: joining two of them counts as a loop.
pub(crate) struct Unions(PerBus<BusIx>);

impl Unions {
    pub fn new(net: &Network) -> Self {
        let mut leader: PerBus<BusIx> = net.buses.indices().collect();
        for &bus in &net.substations {
            leader[bus] = net.substations[0];
        }
        Self(leader)
    }

    /// The bus that stands for the set holding `bus`.
    pub fn find(&mut self, mut bus: BusIx) -> BusIx {
        while self.0[bus] != bus {
            self.0[bus] = self.0[self.0[bus]];
            bus = self.0[bus];
        }
        bus
    }

    /// Merges two sets under the lower of their leaders; false if they were one already.
    pub fn join(&mut self, a: BusIx, b: BusIx) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }
}
