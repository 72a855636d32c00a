//! A circuit's tree, drawn on behind each link as far as the way is sure, and the limits on it.

use crate::grid::{Band, LineIx, Network, Power, add_power, dot, greater, lesser};
use crate::solve::dispatch::circuit::Circuit;
use crate::solve::tolerance::ASSIGNED;

/// A bus by one path from the root. A root, and an island inside a plate, is its own parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub parent: usize,
    impedance: Power,
    /// Nothing flows into the root of an island.
    limit: f64,
    /// The length of its path, and a name for that path that is the same in every switch state.
    pub length: f64,
    pub name: u64,
}

/// A weighted sum of flows that has an upper end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limit<N = usize> {
    /// The kind of flow into `node`; `None` for the voltage at `from` less that at `node`.
    pub kind: Option<usize>,
    pub node: N,
    pub from: N,
    pub sign: f64,
}

#[derive(Default)]
pub(super) struct PathTree {
    /// Parents first.
    pub nodes: Vec<Node>,
    /// Those from here on are islands.
    pub first_island: usize,
    fed: bool,
    band: Band,
    /// At the last sweep.
    pub flow: Vec<Power>,
    pub drop: Vec<f64>,
}

impl Limit {
    pub fn of_flow(node: usize, kind: usize, sign: f64) -> Self {
        Self { kind: Some(kind), node, from: node, sign }
    }
}

impl PathTree {
    /// Starts with the circuit's own nodes. Those of its plates stay empty.
    pub fn reset(&mut self, net: &Network, circuit: &Circuit) {
        (self.fed, self.band) = (circuit.fed, net.band(circuit.fed));
        self.nodes.clear();
        for branch in &circuit.nodes {
            match *branch {
                Some((parent, line)) => self.extend(net, parent, line),
                None => self.add_root(0),
            };
        }
    }

    pub fn add_root(&mut self, name: u64) -> usize {
        self.nodes.push(Node { parent: self.nodes.len(), impedance: [0.0; 2], limit: 0.0, length: 0.0, name });
        self.nodes.len() - 1
    }

    pub fn extend(&mut self, net: &Network, parent: usize, line: LineIx) -> usize {
        let (Node { length, name, .. }, data) = (self.nodes[parent], &net.lines[line]);
        let name = (name.rotate_left(29) ^ u64::from(line.raw() + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.nodes.push(Node {
            parent,
            impedance: data.impedance(),
            limit: data.limit,
            length: length + data.length(),
            name,
        });
        self.nodes.len() - 1
    }

    /// A limit's upper end. Voltages count in widths of the band.
    pub fn most(&self, limit: Limit) -> f64 {
        match limit.kind {
            Some(_) => self.nodes[limit.node].limit,
            None => (if limit.sign > 0.0 { self.band.drop } else { self.band.rise }) / self.width(),
        }
    }

    fn width(&self) -> f64 {
        self.band.drop + self.band.rise
    }

    /// Whether a limit holds in this tree, wherever it was found.
    pub fn has(&self, limit: Limit) -> bool {
        match limit.kind {
            Some(_) => self.most(limit).is_finite() && !(self.fed && limit.node == 0),
            None => limit.node.max(limit.from) < self.first_island && !(self.fed && limit.from != 0),
        }
    }

    /// Writes what a unit of power drawn at each node adds to this weighted sum of limits.
    pub fn prices(&self, limits: impl Iterator<Item = (Limit, f64)>, prices: &mut Vec<Power>) {
        prices.clear();
        prices.resize(self.nodes.len(), [0.0; 2]);
        for (Limit { kind, node, from, sign }, weight) in limits {
            match kind {
                Some(kind) => prices[node][kind] += sign * weight,
                None => {
                    for (mut at, factor) in [(node, sign * weight), (from, -sign * weight)] {
                        while self.nodes[at].parent != at {
                            add_power(&mut prices[at], factor / self.width(), self.nodes[at].impedance);
                            at = self.nodes[at].parent;
                        }
                    }
                }
            }
        }
        for (at, node) in self.nodes.iter().enumerate().filter(|&(at, node)| node.parent != at) {
            let above = prices[node.parent];
            add_power(&mut prices[at], 1.0, above);
        }
    }

    /// Turns what each node draws, in `flow`, into flows and drops. Returns the limit that they break by most, with all
    /// upper ends times `scale`.
    pub fn sweep(&mut self, scale: f64) -> Option<Limit> {
        let mut worst: (f64, Option<Limit>) = (8.0 * ASSIGNED, None);
        let mut consider = |excess: f64, limit: Limit| {
            if excess > worst.0 {
                worst = (excess, Some(limit));
            }
        };
        for (at, node) in self.nodes.iter().enumerate().rev() {
            let flow = self.flow[at];
            if node.parent != at {
                add_power(&mut self.flow[node.parent], 1.0, flow);
            }
            if node.limit.is_finite() && !(self.fed && at == 0) {
                for (kind, flow) in flow.into_iter().enumerate() {
                    consider(flow.abs() - scale * node.limit, Limit::of_flow(at, kind, flow.signum()));
                }
            }
        }
        self.drop.clear();
        let (mut highest, mut lowest) = ((0, 0.0), (0, 0.0));
        for (at, (node, &flow)) in self.nodes.iter().zip(&self.flow).enumerate() {
            let drop = if node.parent == at { 0.0 } else { self.drop[node.parent] + dot(node.impedance, flow) };
            self.drop.push(drop);
            highest = if drop < highest.1 { (at, drop) } else { highest };
            lowest = if drop > lowest.1 { (at, drop) } else { lowest };
        }
        let (from, level) = if self.fed { (0, 0.0) } else { highest };
        for (sign, (node, drop)) in [(1.0, lowest), (-1.0, highest)] {
            let limit = Limit { kind: None, node, from, sign };
            consider(sign * (drop - level) / self.width() - scale * self.most(limit), limit);
        }
        worst.1
    }

    /// The drops that a node may reach, given the others' at the last sweep times `factor`.
    pub fn window(&self, factor: f64) -> [f64; 2] {
        let others = || self.drop.iter().filter(|_| !self.fed).map(|drop| factor * drop);
        [others().fold(0.0, greater) - self.band.rise, others().fold(0.0, lesser) + self.band.drop]
    }
}
