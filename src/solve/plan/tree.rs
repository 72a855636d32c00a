//! The master's search tree: best bound first, diving while the dive stays close to that bound.
//!
//! Every node that is put back or closed carries a certified bound, so the least of them holds for every plan.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Planner;
use super::columns::Point;
use super::master::Master;
use super::probing::Prober;
use super::rows::Row;
use super::step::{Step, last_resort};
use super::tracked::Decision;
use crate::grid::PerLine;
use crate::solve::Fault;
use crate::solve::frontier::Frontier;
use crate::solve::tolerance::MASTER_NUDGE;
use crate::solve::tuning::{DIVE_DEPTH, NODE_ROOM, SWITCHING_TREE};

#[derive(Clone, Default)]
struct OpenNode {
    rules: Vec<Rc<Row>>,
    cuts: Vec<Rc<Row>>,
    decisions: Vec<Decision>,
}

pub(super) struct Tree {
    frontier: Frontier<OpenNode>,
    /// The lowest bound of any node that was closed.
    closed_bound: f64,
    /// With forests frozen the tree only looks for plans, and its bounds prove nothing.
    pub frozen: Option<FxHashMap<usize, PerLine<bool>>>,
    /// The tracked contingency whose switches are decided first, if not the costliest.
    pub lead: Option<usize>,
    /// The last point that was branched on while it held the lower bound.
    pub leading_point: Option<Point>,
    pub prober: Prober,
    /// The branches so far, and how many of them were on switches.
    branches: usize,
    switch_branches: usize,
    /// With forests frozen, the points at which nodes were closed.
    pub runners_up: Vec<Point>,
}

impl Tree {
    pub fn new(planner: &Planner, lead: Option<usize>) -> Self {
        Self { lead, ..Self::within(planner, Vec::new()) }
    }

    /// A tree over the plans that keep to further rules.
    fn within(planner: &Planner, rules: Vec<Row>) -> Self {
        let mut frontier = Frontier::new(NODE_ROOM / (planner.net.buses.len() + 20));
        let rules = Row::standing(planner.net, planner.columns).into_iter().chain(rules).map(Rc::new).collect();
        frontier.push(0.0, OpenNode { rules, ..OpenNode::default() });
        Self {
            frontier,
            closed_bound: f64::INFINITY,
            frozen: None,
            lead: None,
            leading_point: None,
            runners_up: Vec::new(),
            branches: 0,
            prober: Prober::default(),
            switch_branches: 0,
        }
    }

    /// A tree in which each tracked contingency is answered by a given forest, or else by the best one known.
    pub fn frozen(planner: &Planner, forests: FxHashMap<usize, PerLine<bool>>, rules: Vec<Row>) -> Self {
        Self { frozen: Some(forests), ..Self::within(planner, rules) }
    }

    /// No plan in the tree costs less.
    pub fn lower_bound(&self) -> f64 {
        self.closed_bound.min(self.frontier.lowest())
    }

    /// Whether switches are much of what it branches on. If not, it would be much the same under another lead, or with
    /// forests frozen.
    pub fn turns_on_switches(&self) -> bool {
        self.switch_branches as f64 > SWITCHING_TREE * self.branches as f64
    }

    /// Dives until the work count reaches `until`.
    pub fn grow(&mut self, planner: &mut Planner, until: u64) -> Result<(), Fault> {
        while !planner.clock.past(until) && self.dive(planner)? {}
        Ok(())
    }

    /// Dives from the best open node; false if there is none.
    pub fn dive(&mut self, planner: &mut Planner) -> Result<bool, Fault> {
        let Some((mut bound, node)) = self.frontier.pop() else { return Ok(false) };
        if bound >= planner.cutoff() {
            self.closed_bound = self.closed_bound.min(bound);
            return Ok(true);
        }
        let OpenNode { rules, cuts, mut decisions } = node;
        let mut master = Master::new(planner.columns, planner.clock, rules, cuts, planner.hope());
        while let Some(point) = master.point().cloned() {
            let (others, likely) = (self.frontier.lowest(), bound.max(master.known_bound().unwrap_or(point.total)));
            let lowest = others.min(likely);
            // Once depth-first, a node that is put back would be the next one out.
            let excess = if self.frontier.is_crowded() { 0.0 } else { likely - lowest };
            let leading = excess <= (planner.gap + 2.0 * MASTER_NUDGE) * likely;
            let strayed = !leading && excess > DIVE_DEPTH * (planner.hope() - lowest).max(0.0);
            let mut step = match () {
                _ if likely >= planner.cutoff() && self.bound_of(&mut master, bound) >= planner.cutoff() => Step::Close,
                _ if planner.clock.expired() || strayed && likely < planner.cutoff() => Step::Defer,
                _ => self.step(planner, &master, &decisions, &point, leading)?,
            };
            if !matches!(step, Step::Cut(_)) {
                bound = self.bound_of(&mut master, bound);
                if self.frozen.is_none() {
                    let lower = bound.min(others).min(self.closed_bound);
                    planner.raise_lower_bound(if lower.is_finite() { lower } else { 0.0 })?;
                }
                // A node that turns out to hold the lower bound would come straight back if it were put aside.
                let misjudged = !leading && bound <= others && matches!(step, Step::Defer);
                if bound >= planner.cutoff() {
                    step = Step::Close;
                } else if misjudged || master.point().is_none_or(|certified| certified.values != point.values) {
                    step = Step::Again;
                }
            }
            if matches!(step, Step::Exhausted) {
                step = last_resort(planner, &mut master, &point);
            }
            let here = |master: &Master| OpenNode {
                rules: master.rules().to_vec(),
                cuts: master.binding_cuts(&point),
                decisions: decisions.clone(),
            };
            match step {
                Step::Cut(row) => master.add_cut(row),
                Step::Again => {}
                Step::Close | Step::Exhausted => {
                    self.runners_up.extend(self.frozen.is_some().then_some(point));
                    break;
                }
                Step::Defer => {
                    self.frontier.push(bound, here(&master));
                    return Ok(true);
                }
                Step::Branch(near, far) => {
                    self.branches += 1;
                    self.switch_branches += usize::from(near.decision.is_some());
                    let mut other = here(&master);
                    other.rules.extend(far.rule.map(Rc::new));
                    decide(&mut other.decisions, far.decision);
                    self.frontier.push(bound, other);
                    master.prune(&point);
                    decide(&mut decisions, near.decision);
                    if let Some(rule) = near.rule {
                        master.add_rule(Rc::new(rule));
                    }
                    if leading {
                        self.leading_point = Some(point);
                    }
                }
            }
        }
        self.closed_bound = self.closed_bound.min(self.bound_of(&mut master, bound));
        Ok(true)
    }

    /// A node's bound, from the one it `inherited` and its LP. With forests frozen it needs no certificate.
    fn bound_of(&self, master: &mut Master, inherited: f64) -> f64 {
        let unchecked = master.point().filter(|_| self.frozen.is_some()).map(|point| point.total);
        inherited.max(unchecked.unwrap_or_else(|| master.certified_bound()))
    }
}

/// Replaces what was decided about a contingency.
fn decide(decisions: &mut Vec<Decision>, decision: Option<Decision>) {
    if let Some(decision) = decision {
        decisions.retain(|old| old.contingency != decision.contingency);
        decisions.push(decision);
    }
}
