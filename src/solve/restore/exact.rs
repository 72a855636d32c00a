//! Branch and bound on switches.
//!
//! The two sides of a decision share out a node's completions, so the least bound among the open and closed nodes holds
//! for every restoration.

use super::{Gains, Restorer, Subproblem};
use crate::grid::PerLine;
use crate::solve::dispatch::PartialSwitchState;
use crate::solve::frontier::Frontier;
use crate::solve::tuning::{AC_RESTORE_WORK, COMPLETE_EVERY, FIRST_SHAKE, NODE_MEMORY};
use crate::solve::{Clock, Fault, Response};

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

    /// Under AC power flow the bounds need never meet, so a search that starts now ends at this work count.
    pub fn ac_limit(clock: &Clock) -> u64 {
        clock.after(AC_RESTORE_WORK)
    }
}

impl Restorer<'_> {
    /// Gives `response` the bound with every switch undecided.
    pub fn bound(&mut self, response: &mut Response, usable: &PerLine<bool>) -> Result<(), Fault> {
        let bound = self.model.relax(&mut PartialSwitchState::new(self.net, usable), None).bound;
        response.raise_lower_bound(self.net, bound)
    }

    /// Lowers the response's cost and raises its bound until the goal is met.
    pub fn optimise(&mut self, response: &mut Response, usable: &PerLine<bool>, goal: Goal) -> Result<(), Fault> {
        let net = self.net;
        let goal = if net.ac { Goal { until: goal.until.min(Goal::ac_limit(self.clock)), ..goal } } else { goal };
        self.bound(response, usable)?;
        self.exchange(response, usable, goal.enough, goal.until);

        let cutoff =
            |&Response { cost, .. }: &Response| (cost * (1.0 - goal.gap) - net.cost_tolerance(cost)).min(goal.cutoff);
        let mut frontier: Frontier<PartialSwitchState> = Frontier::new(NODE_MEMORY / (net.lines.len() + 800));
        frontier.push(response.lower_bound, PartialSwitchState::new(net, usable));
        let (mut closed_bound, mut gains) = (f64::INFINITY, Gains::default());
        let (mut nodes, mut next_shake, started) = (0, FIRST_SHAKE, self.clock.work());
        while response.cost > goal.enough && !self.clock.past(goal.until) {
            let Some((mut bound, mut state)) = frontier.pop() else { break };
            if bound >= cutoff(response) {
                closed_bound = closed_bound.min(bound);
                continue;
            }
            let relaxation = self.model.relax(&mut state, None);
            bound = bound.max(relaxation.bound);
            if bound >= cutoff(response) {
                closed_bound = closed_bound.min(bound);
                continue;
            }
            let node = Subproblem { state: &state, powered: None, relaxation: &relaxation, cutoff: cutoff(response) };
            let run = self.next_run(node, &mut gains, &response.closed);
            if run.is_none() || nodes % COMPLETE_EVERY == 0 {
                let closed = state.complete(net, |line| response.closed[line]);
                if self.try_forest(response, closed) {
                    self.exchange(response, usable, goal.enough, goal.until);
                }
            }
            nodes += 1;
            if nodes == next_shake {
                next_shake *= 2;
                let until = self.clock.after((self.clock.work() - started) / 8).min(goal.until);
                self.shake(response, usable, goal.enough, until);
            }
            let Some(run) = run else {
                closed_bound = closed_bound.min(bound);
                continue;
            };
            state.fork(&run).into_iter().rev().for_each(|child| frontier.push(bound, child));
        }
        response.raise_lower_bound(net, closed_bound.min(frontier.lowest()))
    }

    /// Adopts `closed` if it is cheaper, and says whether it was.
    pub fn try_forest(&mut self, response: &mut Response, closed: PerLine<bool>) -> bool {
        if !self.may_beat(&closed, response.cost) {
            return false;
        }
        let cost = self.model.loss(&closed).cost;
        let cheaper = cost < response.cost;
        if cheaper {
            (response.cost, response.closed) = (cost, closed);
        }
        cheaper
    }
}
