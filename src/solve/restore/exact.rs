//! Branch and bound on switches.

use super::{Gains, Node, Restorer, Sketch};
use crate::grid::PerLine;
use crate::solve::frontier::Frontier;
use crate::solve::{Fault, Response};

/// Bytes of open nodes, after which the search turns depth-first.
const NODE_MEMORY: usize = 60_000_000;
/// Nodes between two tries at completing a sketch.
const COMPLETE_EVERY: u64 = 8;
/// Nodes before the first shake of the best forest; the wait then doubles.
const FIRST_SHAKE: u64 = 128;

/// When a search for a restoration may stop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// The relative gap that counts as a proof.
    pub gap: f64,
    /// Any restoration this cheap will do.
    pub enough: f64,
    /// Only a restoration cheaper than this is of interest.
    pub cutoff: f64,
    /// The work count at which to give up.
    pub until: u64,
}

impl Goal {
    pub fn optimum(gap: f64) -> Self {
        Self { gap, enough: 0.0, cutoff: f64::INFINITY, until: u64::MAX }
    }
}

impl Restorer<'_> {
    /// Gives `response` the bound with every switch undecided.
    pub fn bound(&mut self, response: &mut Response, usable: &PerLine<bool>) -> Result<(), Fault> {
        let pieces = Sketch::new(self.net, usable).pieces(self.net, &self.powered);
        response.lower_bound = self.relax(&pieces)?.bound.max(response.lower_bound).min(response.cost);
        Ok(())
    }

    /// Lowers the response's cost and raises its bound until the goal is met.
    pub fn optimise(&mut self, response: &mut Response, usable: &PerLine<bool>, goal: Goal) -> Result<(), Fault> {
        let net = self.net;
        self.bound(response, usable)?;
        self.exchange(response, usable, goal.enough, goal.until)?;

        let cutoff = |response: &Response| (response.cost * (1.0 - goal.gap) - net.cost_tolerance()).min(goal.cutoff);
        let mut frontier: Frontier<Sketch> = Frontier::new(NODE_MEMORY / (net.lines.len() + 250));
        frontier.push(response.lower_bound, Sketch::new(net, usable));
        let (mut closed_bound, mut gains, powered) = (f64::INFINITY, Gains::default(), self.powered.clone());
        let (mut nodes, mut next_shake, started) = (0, FIRST_SHAKE, self.clock.work());
        while response.cost > goal.enough && !self.clock.past(goal.until) {
            let Some((mut bound, mut sketch)) = frontier.pop() else { break };
            if bound >= cutoff(response) {
                closed_bound = closed_bound.min(bound);
                continue;
            }
            let pieces = sketch.pieces(net, &self.powered);
            let relaxation = self.relax(&pieces)?;
            bound = bound.max(relaxation.bound);
            if bound >= cutoff(response) {
                closed_bound = closed_bound.min(bound);
                continue;
            }
            let node = Node {
                sketch: &sketch,
                powered: &powered,
                pieces: &pieces,
                relaxation: &relaxation,
                cutoff: cutoff(response),
            };
            let run = self.next_run(node, &mut gains, || sketch.complete(net, |line| response.closed[line]))?;
            if run.is_none() || nodes % COMPLETE_EVERY == 0 {
                let closed = sketch.complete(net, |line| response.closed[line]);
                if self.try_forest(response, closed)? {
                    self.exchange(response, usable, goal.enough, goal.until)?;
                }
            }
            nodes += 1;
            if nodes == next_shake {
                next_shake *= 2;
                let until = self.clock.after((self.clock.work() - started) / 8).min(goal.until);
                self.shake(response, usable, goal.enough, until)?;
            }
            let Some(run) = run else {
                closed_bound = closed_bound.min(bound);
                continue;
            };
            sketch.fork(&run).into_iter().rev().for_each(|child| frontier.push(bound, child));
        }
        response.lower_bound = closed_bound.min(frontier.lowest()).min(response.cost);
        Ok(())
    }

    /// Adopts `closed` if it is cheaper, and says whether it was.
    pub fn try_forest(&mut self, response: &mut Response, closed: PerLine<bool>) -> Result<bool, Fault> {
        let cost = self.loss(&closed)?.cost;
        let cheaper = cost < response.cost;
        if cheaper {
            (response.cost, response.closed) = (cost, closed);
        }
        Ok(cheaper)
    }
}
