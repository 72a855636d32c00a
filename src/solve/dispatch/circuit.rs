//! One tree, whose outer parts may still be undecided, as its dispatch LP sees it.
//!
//! Buses whose switches are undecided form *plates*: nodes with no impedance or limit inside, joined to the tree by
//! *links*. Two facts that hold in every forest keep a plate from being a free ride. What enters it is at most the load
//! served behind its inlets. And by a [`Lookahead`], part of a link's flow is bound to use certain lines.

use std::ops::Range;

use super::columns::Columns;
use super::lookahead::{Lookahead, Strain};
use super::paths::Bases;
use super::program::Program;
use crate::grid::{BusIx, Forest, LineIx, Loss, Network, PerBus, Resources, Weights};
use crate::solve::lp::Precision;
use crate::solve::tuning::{AC_TRACE, LARGE_LP};
use crate::solve::{Clock, tolerance};

/// A tree of nodes, parents first, and the buses placed on it.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    /// Whether node 0 is a substation. Otherwise the voltage level floats, and generation must match load.
    pub fed: bool,
    /// Each node's parent and the line from it; `None` at the root and at a plate.
    pub(super) nodes: Vec<Option<(usize, LineIx)>>,
    /// The nodes whose line has a regulator or a tap, each with how far that can lower and raise its voltage.
    pub(super) boosts: Vec<(usize, [f64; 2])>,
    /// Each bus with its node.
    pub members: Vec<(BusIx, usize)>,
    pub(super) plates: Vec<usize>,
    pub(super) inlets: Vec<Inlet>,
    pub(super) lookaheads: Vec<Lookahead>,
}

/// A way into a plate: from the far end of a link, or from a member of another plate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inlet {
    pub plate: usize,
    pub node: usize,
    pub member: Option<usize>,
}

/// A solved circuit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Priced {
    /// That of a feasible dispatch.
    pub loss: Loss,
    /// The weighted loss is at least `bound − Σ slope × added`, whatever resources are added or taken at each member.
    /// In a circuit with no grid, all solar counts as added.
    pub bound: f64,
    pub slopes: Vec<Resources>,
    /// For each link, at the peak.
    pub strains: Vec<Strain>,
    /// The share of the plates' load that is then served in an island, and so strains no link.
    pub islanded: f64,
    /// If they were asked for, the columns' values in each span.
    pub(super) values: Vec<f64>,
    /// The part of the bound that is of the peak, where periods are merged.
    pub(super) peak_bound: f64,
    /// Where its LP ended, if it was priced by its paths.
    pub(super) bases: Option<Bases>,
}

/// What a circuit is solved for.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub net: &'a Network,
    pub clock: &'a Clock,
    pub resources: &'a PerBus<Resources>,
    pub weights: Weights,
    pub keep_values: bool,
    /// Whether the dispatch goes in a report, so that it matters which of the equally cheap it is.
    pub is_shown: bool,
    /// In a sequential event the slopes take long, and are left at nothing unless they are asked for.
    pub with_slopes: bool,
    /// Whether the dispatch must hold under AC power flow. The circuit then has no plates, and its bound is none.
    pub ac: bool,
}

impl Circuit {
    /// A circuit with only its root, node 0.
    pub(super) fn new(fed: bool) -> Self {
        let (boosts, members, plates, inlets, lookaheads) = Default::default();
        Self { fed, nodes: vec![None], boosts, members, plates, inlets, lookaheads }
    }

    /// An island with all these buses on one node.
    pub(super) fn flat(buses: impl Iterator<Item = BusIx>) -> Self {
        Self { members: buses.map(|bus| (bus, 0)).collect(), ..Self::new(false) }
    }

    /// One of a forest's parts.
    pub(super) fn of_part(net: &Network, forest: &Forest, part: Range<usize>) -> Self {
        let mut circuit = Self::new(forest.is_fed(net, part.start));
        for slot in &forest.slots[part.clone()] {
            let parent = slot.parent.checked_sub(part.start).map_or(0, |parent| parent + usize::from(circuit.fed));
            let node = slot.line.map_or(0, |line| circuit.extend(net, parent, line, slot.bus));
            circuit.members.push((slot.bus, node));
        }
        circuit
    }

    /// Lets an island's root leave the substation's voltage. That changes no linear limit.
    pub(super) fn with_level(mut self, net: &Network) -> Self {
        if !self.fed {
            self.boosts.push((0, [net.max_drop, net.max_rise]));
        }
        self
    }

    /// The nodes that have a parent, each with that and the line from it.
    pub(super) fn branches(&self) -> impl DoubleEndedIterator<Item = (usize, &(usize, LineIx))> {
        self.nodes.iter().enumerate().filter_map(|(node, branch)| Some((node, branch.as_ref()?)))
    }

    /// Adds the node at the `far` end of `line` from `parent`.
    pub(super) fn extend(&mut self, net: &Network, parent: usize, line: LineIx, far: BusIx) -> usize {
        if net.lines[line].boosts() {
            self.boosts.push((self.nodes.len(), net.lines[line].boost_toward(far)));
        }
        self.nodes.push(Some((parent, line)));
        self.nodes.len() - 1
    }

    /// Adds a plate's node.
    pub(super) fn add_plate(&mut self) -> usize {
        self.nodes.push(None);
        self.plates.push(self.nodes.len() - 1);
        self.nodes.len() - 1
    }

    /// Totals a figure of each bus by node.
    pub(super) fn by_node(&self, amount: impl Fn(BusIx) -> f64) -> Vec<f64> {
        let mut totals = vec![0.0; self.nodes.len()];
        self.members.iter().for_each(|&(bus, node)| totals[node] += amount(bus));
        totals
    }

    /// All that its members have.
    pub fn resources(&self, resources: &PerBus<Resources>) -> Resources {
        self.members.iter().map(|&(bus, _)| resources[bus]).sum()
    }

    /// Whether solar can run anywhere in it. A completion that splits it may leave some dark, which only costs more.
    pub fn has_grid(&self, resources: &PerBus<Resources>) -> bool {
        self.fed || self.members.iter().any(|&(bus, _)| resources[bus].forms_grid())
    }

    /// The loss over the event if nothing is served.
    pub fn blackout(&self, net: &Network) -> Loss {
        self.members.iter().map(|&(bus, _)| net.buses[bus].worth).sum::<Loss>().times(net.load_hours)
    }

    /// Solves the whole event. The dispatch is feasible and the bound holds whatever befalls the LP; if the two are
    /// apart, it is solved again with more digits.
    pub(super) fn price(&self, task: Task) -> Priced {
        let columns = Columns::new(self, task.net, task.resources);
        let blackout = task.weights.of(self.blackout(task.net));
        let gap = |priced: &Priced| task.weights.of(priced.loss) - priced.bound;
        let first = self.solve(task, &columns, Precision::Double);
        let is_tight = gap(&first) <= 0.25 * tolerance::of_loss(task.weights.of(first.loss), blackout);
        // A trace of critical loss may be no more than the margins of the cuts, which are then finer too.
        let is_trace = |critical: f64| 0.0 < critical && critical < AC_TRACE * self.blackout(task.net).critical;
        if is_tight && !(task.ac && is_trace(first.loss.critical)) || task.clock.overdue() {
            return first;
        }
        let second = self.solve(task, &columns, Precision::DoubleDouble);
        let flaw = |priced: &Priced| if task.ac { task.weights.of(priced.loss) } else { gap(priced) };
        if flaw(&second) < flaw(&first) { second } else { first }
    }

    fn solve(&self, task: Task, columns: &Columns, precision: Precision) -> Priced {
        let mut priced = Priced { slopes: vec![Resources::default(); self.members.len()], ..Priced::default() };
        let spans = &task.net.spans[..];
        if !task.net.shortcuts.merged_periods || spans.is_empty() {
            Program::new(self, task, columns, spans, precision).solve(&mut priced);
        } else {
            let mut program = Program::new(self, task, columns, &spans[..1], precision);
            for (index, &span) in spans.iter().enumerate() {
                if index > 0 {
                    program.move_to(span);
                }
                let lost = program.solve(&mut priced);
                if index == 0 {
                    priced.peak_bound = priced.bound;
                }
                let late = columns.list.len() > LARGE_LP && task.clock.overdue();
                if !task.ac && (task.weights.of(lost) <= 0.0 && !task.keep_values || late) {
                    // Scaled down, this dispatch is feasible in every lighter period, and loses the same share.
                    let own = priced.values[priced.values.len().saturating_sub(columns.list.len())..].to_vec();
                    for lighter in &spans[index + 1..] {
                        let share = lighter.load_factor / span.load_factor;
                        priced.loss += lost.times(share * lighter.hours / span.hours);
                        priced.values.extend(own.iter().map(|value| share * value));
                    }
                    break;
                }
            }
        }
        priced.strains.resize(self.lookaheads.len(), Strain::default());
        priced
    }
}
