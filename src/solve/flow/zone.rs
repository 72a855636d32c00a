//! One tree, whose outer parts may still be undecided, as its dispatch LP sees it.
//!
//! Buses whose switches are undecided form *plates*: nodes with no impedance or limit inside, joined to the tree by
//! *links*. Two facts that hold in every forest keep a plate from being a free ride. What enters it is at most the load
//! served behind its inlets. And along a `Probe`, part of a link's flow is bound to use certain lines.

use std::ops::Range;

use super::program::Program;
use super::{Loss, Probe, Strain, Weights};
use crate::grid::{BusIx, Forest, LineIx, Network, PerBus};
use crate::solve::{BusDispatch, Clock, Fault};

/// A tree of nodes, parents first, and the buses placed on it.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    /// Whether node 0 is a substation. Otherwise the voltage level floats, and generation must match load.
    pub fed: bool,
    pub(super) nodes: Vec<Node>,
    /// Each bus with its node.
    pub members: Vec<(BusIx, usize)>,
    pub(super) plates: Vec<usize>,
    pub inlets: Vec<Inlet>,
    pub probes: Vec<Probe>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// `None` at the root and at a plate.
    pub parent: Option<usize>,
    pub r: f64,
    pub x: f64,
    pub limit: f64,
}

/// A way into a plate: from the far end of a link, or from a member of another plate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inlet {
    pub plate: usize,
    pub node: usize,
    pub member: Option<usize>,
}

/// A solved zone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Priced {
    pub loss: Loss,
    /// The weighted loss is at least `bound − Σ slope × (added rating)`, whatever is added or taken at each node.
    pub bound: f64,
    pub slope: Vec<f64>,
    /// For each probe, at the peak.
    pub strains: Vec<Strain>,
}

impl Node {
    const LOOSE: Self = Self { parent: None, r: 0.0, x: 0.0, limit: f64::INFINITY };
}

impl Zone {
    /// A zone with only its root, node 0.
    pub fn new(fed: bool) -> Self {
        Self {
            fed,
            nodes: vec![Node::LOOSE],
            members: Vec::new(),
            plates: Vec::new(),
            inlets: Vec::new(),
            probes: Vec::new(),
        }
    }

    /// One of a forest's parts.
    pub fn of_part(net: &Network, forest: &Forest, part: Range<usize>) -> Self {
        let mut zone = Self::new(forest.is_fed(net, part.start));
        for slot in &forest.slots[part.clone()] {
            let parent = slot.parent.checked_sub(part.start).map_or(0, |parent| parent + usize::from(zone.fed));
            let node = slot.line.map_or(0, |line| zone.extend(net, parent, line));
            zone.members.push((slot.bus, node));
        }
        zone
    }

    /// Adds the node at the far end of `line` from `parent`.
    pub fn extend(&mut self, net: &Network, parent: usize, line: LineIx) -> usize {
        let line = &net.lines[line];
        self.nodes.push(Node { parent: Some(parent), r: line.r, x: line.x, limit: line.limit });
        self.nodes.len() - 1
    }

    /// Adds a plate's node.
    pub fn add_plate(&mut self) -> usize {
        self.nodes.push(Node::LOOSE);
        self.plates.push(self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    /// Solves every period for the given ratings.
    pub fn price(
        &self,
        net: &Network,
        capacity: &PerBus<f64>,
        weights: Weights,
        clock: &Clock,
    ) -> Result<Priced, Fault> {
        let mut program = Program::new(self, net, capacity, weights);
        let mut priced = Priced { slope: vec![0.0; self.nodes.len()], ..Priced::default() };
        for (index, span) in net.spans.iter().enumerate() {
            program.solve(span.load_factor)?;
            if index == 0 {
                priced.strains = program.strains(span.load_factor);
            }
            let lost = program.lost();
            priced.loss += lost.times(span.hours * span.load_factor);
            if weights.of(lost) <= 0.0 {
                // Scaled down, this dispatch serves every lighter period as well.
                let rest: f64 = net.spans[index + 1..].iter().map(|span| span.hours * span.load_factor).sum();
                priced.loss += lost.times(rest);
                break;
            }
            priced.bound += program.lower_bound() * span.hours * span.load_factor;
            program.add_slopes(span.hours, &mut priced.slope);
        }
        clock.spend(program.work());
        Ok(priced)
    }

    /// Writes the cheapest dispatch of each span. The zone must be a plain tree.
    pub fn dispatch(
        &self,
        net: &Network,
        capacity: &PerBus<f64>,
        spans: &mut [PerBus<BusDispatch>],
    ) -> Result<(), Fault> {
        let mut program = Program::new(self, net, capacity, Weights::COST);
        for (span, buses) in net.spans.iter().zip(spans) {
            program.solve(span.load_factor)?;
            program.write(span.load_factor, buses);
        }
        Ok(())
    }
}
