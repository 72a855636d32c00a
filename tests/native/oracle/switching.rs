//! The best switch state, as the best partition of the buses into trees.
//!
//! Trees share nothing but the cap on critical loss, so each is priced alone. A tree with no source serves no load, and
//! can as well hang unserved from a neighbour, at that neighbour's voltage. So only those partitions are listed in
//! which each tree has a source, and the buses that no source can reach are priced apart.

use rustc_hash::FxHashMap;

use super::{Aim, Buses, CAP_SLACK_KWH, Lines, Oracle, Part, Units, members};

/// The switch states that one plan and one attack leave.
pub struct Switching<'a, 'b> {
    oracle: &'b mut Oracle<'a>,
    kw: Vec<Units>,
    free: Lines,
    /// For each bus, the tree that lines without a working switch join it to.
    blocks: Vec<Part>,
    substations: Buses,
    sources: Buses,
    /// What [`Self::least`] has found.
    known: FxHashMap<(Buses, Aim), f64>,
}

impl<'a, 'b> Switching<'a, 'b> {
    /// The lines of `fixed` are closed, and those of `free` may be.
    pub fn new(oracle: &'b mut Oracle<'a>, kw: Vec<Units>, fixed: Lines, free: Lines) -> Self {
        let blocks = oracle.trees(fixed).expect("the normal state is radial");
        let substations = oracle.substations();
        let sources = oracle.sources(&kw);
        Self { oracle, kw, free, blocks, substations, sources, known: FxHashMap::default() }
    }

    /// The least of `aim` over all switch states.
    pub fn best(&mut self, aim: Aim) -> f64 {
        let all = self.oracle.buses(|_| true);
        let live = self.reached(all);
        let dark = Part {
            buses: all & !live,
            closed: members(all & !live).fold(0, |closed, bus| closed | self.blocks[bus].closed),
        };
        let mut price = |aim| self.oracle.price(&self.kw, dark, aim, None);
        let (value, loss) = (price(aim), price(Aim::CriticalLoss));
        match self.oracle.cap(aim) {
            None => value + self.least(live, aim),
            Some(cap) => self.least_capped(live, dark.closed, [value, cap + CAP_SLACK_KWH - loss], f64::INFINITY),
        }
    }

    /// The buses of `left` that a source there can reach without leaving it.
    fn reached(&self, left: Buses) -> Buses {
        let mut reached = members(left & self.sources).fold(0, |buses, source| buses | self.blocks[source].buses);
        loop {
            let before = reached;
            for line in members(self.free) {
                let [a, b] = self.oracle.ends[line].map(|bus| self.blocks[bus].buses);
                if (a | b) & reached != 0 {
                    reached |= (a | b) & left;
                }
            }
            if reached == before {
                return reached;
            }
        }
    }

    /// Every tree within `left` around its first source that leaves no bus out of reach of the others.
    fn first_trees(&self, left: Buses) -> Vec<Part> {
        let mut trees = Vec::new();
        self.grow(self.blocks[(left & self.sources).trailing_zeros() as usize], self.free, left, &mut trees);
        trees.retain(|tree| self.reached(left & !tree.buses) == left & !tree.buses);
        trees
    }

    /// Lists `tree` and all that it can become by closing lines of `undecided`.
    fn grow(&self, tree: Part, mut undecided: Lines, left: Buses, trees: &mut Vec<Part>) {
        for line in members(undecided) {
            let ends = self.oracle.ends[line].map(|bus| self.blocks[bus]);
            let beyond = match ends.map(|end| end.buses & tree.buses != 0) {
                [true, false] => ends[1],
                [false, true] => ends[0],
                _ => continue,
            };
            undecided &= !(1 << line);
            let grown = tree.join(line, beyond);
            if grown.buses & !left == 0 && (grown.buses & self.substations).count_ones() <= 1 {
                self.grow(grown, undecided, left, trees);
            }
        }
        trees.push(tree);
    }

    /// The least of `aim` over the partitions of `left`, without the cap.
    fn least(&mut self, left: Buses, aim: Aim) -> f64 {
        if left == 0 {
            return 0.0;
        }
        if let Some(&known) = self.known.get(&(left, aim)) {
            return known;
        }
        let mut best = f64::INFINITY;
        for tree in self.first_trees(left) {
            let rest = self.least(left & !tree.buses, aim);
            if rest < best {
                best = best.min(rest + self.oracle.price(&self.kw, tree, aim, None));
            }
        }
        self.known.insert((left, aim), best);
        best
    }

    /// The least of `best` and the capped cost of each way to complete `closed`, whose trees cost at least `cost` and
    /// leave at most `room` under the cap. Each whole state that might do better is priced by one LP with the cap.
    fn least_capped(&mut self, left: Buses, closed: Lines, [cost, room]: [f64; 2], mut best: f64) -> f64 {
        if self.least(left, Aim::CriticalLoss) > room || cost + self.least(left, Aim::Cost) >= best * (1.0 - 1e-9) {
            return best;
        }
        if left == 0 {
            return best.min(self.oracle.price_state(&self.kw, closed, Aim::Cost));
        }
        for tree in self.first_trees(left) {
            let rest = left & !tree.buses;
            if self.least(rest, Aim::CriticalLoss) <= room && cost + self.least(rest, Aim::Cost) < best {
                let [price, loss] =
                    [Aim::Cost, Aim::CriticalLoss].map(|aim| self.oracle.price(&self.kw, tree, aim, None));
                best = self.least_capped(rest, closed | tree.closed, [cost + price, room - loss], best);
            }
        }
        best
    }
}
