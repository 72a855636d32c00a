//! The master's search tree: best bound first, diving while the dive stays close to that bound.
//!
//! Every node that is put back or closed carries a certified bound, so the least of them holds for every plan.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Planner;
use super::columns::Point;
use super::crew::SentNode;
use super::master::{Master, Outline};
use super::probing::Prober;
use super::restarts::Order;
use super::rows::Row;
use super::step::{Side, Step, last_resort};
use super::tracked::Decision;
use crate::grid::PerLine;
use crate::solve::Fault;
use crate::solve::frontier::Frontier;
use crate::solve::tolerance::MASTER_NUDGE;
use crate::solve::tuning::{DIVE_DEPTH, DIVE_WORK, HANDED_NODES, NODE_ROOM, SWITCHING_TREE};

struct OpenNode {
    outline: Outline,
    decisions: Vec<Decision>,
}

impl OpenNode {
    fn on(mut self, side: Side) -> Self {
        self.outline = self.outline.with(side.rule);
        decide(&mut self.decisions, side.decision);
        self
    }
}

pub(super) struct Tree {
    frontier: Frontier<OpenNode>,
    /// Where a long dive was paused, with its bound.
    paused: Option<(f64, OpenNode)>,
    /// The lowest bound of any node that was closed.
    closed_bound: f64,
    /// The same for the open and closed nodes that other members of the crew have.
    pub elsewhere: f64,
    /// With forests frozen the tree only looks for plans, and its bounds prove nothing.
    pub frozen: Option<FxHashMap<usize, PerLine<bool>>>,
    pub order: Order,
    /// The last point that was branched on while it held the lower bound.
    pub leading_point: Option<Point>,
    pub prober: Prober,
    /// Whether the node that holds the lower bound waits for the contender.
    pub is_stuck: bool,
    /// Whether a dive has yet come to an end.
    pub has_landed: bool,
    /// The branches so far, and how many of them were on switches.
    branches: usize,
    switch_branches: usize,
    /// With forests frozen, the points at which nodes were closed.
    pub runners_up: Vec<Point>,
}

impl Tree {
    pub fn new(planner: &Planner, order: Order) -> Self {
        Self { order, ..Self::within(planner, Vec::new()) }
    }

    /// A tree over the plans that keep to further rules.
    fn within(planner: &Planner, rules: Vec<Row>) -> Self {
        let rules = Row::standing(planner.net, planner.columns).into_iter().chain(rules).map(Rc::new).collect();
        let mut tree = Self { elsewhere: f64::INFINITY, ..Self::bare(planner) };
        tree.frontier.push(0.0, OpenNode { outline: Outline::new(rules, Vec::new()), decisions: Vec::new() });
        tree
    }

    /// A helper's, which has no node until it is handed some.
    pub fn bare(planner: &Planner) -> Self {
        Self {
            frontier: Frontier::new(NODE_ROOM / (planner.net.buses.len() + 20)),
            paused: None,
            closed_bound: f64::INFINITY,
            frozen: None,
            order: Order::default(),
            elsewhere: 0.0,
            leading_point: None,
            runners_up: Vec::new(),
            branches: 0,
            prober: Prober::default(),
            is_stuck: false,
            has_landed: false,
            switch_branches: 0,
        }
    }

    /// A tree in which each tracked contingency is answered by a given forest, or else by the best one known.
    pub fn frozen(planner: &Planner, forests: FxHashMap<usize, PerLine<bool>>, rules: Vec<Row>) -> Self {
        Self { frozen: Some(forests), ..Self::within(planner, rules) }
    }

    /// No plan in the tree costs less.
    pub fn lower_bound(&self) -> f64 {
        self.closed_bound.min(self.open_bound()).min(self.elsewhere)
    }

    /// The lowest bound of this member's open nodes.
    pub fn open_bound(&self) -> f64 {
        self.frontier.lowest().min(self.paused.as_ref().map_or(f64::INFINITY, |&(bound, _)| bound))
    }

    pub fn closed_bound(&self) -> f64 {
        self.closed_bound
    }

    /// Gives up every other one of its best open nodes, if its bound `is_wanted`.
    pub fn hand_over(&mut self, planner: &Planner, is_wanted: impl Fn(f64) -> bool) -> Vec<SentNode> {
        let best: Vec<(f64, OpenNode)> = std::iter::from_fn(|| self.frontier.pop()).take(2 * HANDED_NODES).collect();
        let mut handed: Vec<SentNode> = Vec::new();
        for (rank, (bound, node)) in best.into_iter().enumerate().rev() {
            if (rank % 2 == 0) != self.is_paused() || !is_wanted(bound) {
                self.frontier.push(bound, node);
                continue;
            }
            let named =
                |Decision { contingency, state }| (planner.tracking.tracked[contingency].contingency.clone(), state);
            let OpenNode { outline: Outline { rules, cuts, .. }, decisions } = node;
            handed.push(SentNode { bound, rules, cuts, decisions: decisions.into_iter().map(named).collect() });
        }
        handed
    }

    pub fn take_over(&mut self, planner: &mut Planner, SentNode { bound, rules, cuts, decisions }: SentNode) {
        let numbered = |(contingency, state)| Decision {
            contingency: planner.tracking.index_of(planner.net, planner.columns, contingency),
            state,
        };
        let decisions = decisions.into_iter().map(numbered).collect();
        self.frontier.push(bound, OpenNode { outline: Outline::new(rules, cuts), decisions });
        self.is_stuck = false;
    }

    pub fn is_paused(&self) -> bool {
        self.paused.is_some()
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
        let Some((mut bound, node)) = self.paused.take().or_else(|| self.frontier.pop()) else { return Ok(false) };
        let pause = planner.clock.after(DIVE_WORK);
        if bound >= planner.cutoff() {
            self.closed_bound = self.closed_bound.min(bound);
            return Ok(true);
        }
        let OpenNode { outline, mut decisions } = node;
        let mut master = Master::new(planner.columns, planner.clock, outline);
        while let Some(point) = master.point().cloned() {
            bound = bound.max(master.bound());
            let others = self.frontier.lowest();
            let lowest = others.min(bound);
            // Once depth-first, a node that is put back would be the next one out.
            let excess = if self.frontier.is_crowded() { 0.0 } else { bound - lowest };
            let leading = excess <= (planner.gap + 2.0 * MASTER_NUDGE) * bound;
            let goes_on = leading || self.frozen.is_some() && !self.has_landed;
            let strayed = !goes_on && excess > DIVE_DEPTH * (planner.hope() - lowest).max(0.0);
            let mut step = match () {
                _ if bound >= planner.cutoff() => Step::Close,
                _ if planner.clock.expired() || strayed => Step::Defer,
                _ => self.step(planner, &master, &decisions, &point, leading)?,
            };
            if !matches!(step, Step::Cut(_)) {
                if self.frozen.is_none() {
                    let lower = bound.min(others).min(self.closed_bound).min(self.elsewhere);
                    planner.raise_lower_bound(if lower.is_finite() { lower } else { 0.0 })?;
                }
                if bound >= planner.cutoff() {
                    step = Step::Close;
                }
            }
            if matches!(step, Step::Exhausted) {
                step = last_resort(planner, &mut master, &point);
            }
            let here = |master: &Master| OpenNode { outline: master.outline(&point), decisions: decisions.clone() };
            match step {
                Step::Cut(row) => master.add_cut(row),
                Step::Again => {}
                Step::Close | Step::Exhausted => {
                    self.has_landed = true;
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
                    self.frontier.push(bound, here(&master).on(far));
                    if leading {
                        self.leading_point = Some(point.clone());
                    }
                    if planner.clock.work() >= pause {
                        self.paused = Some((bound, here(&master).on(near)));
                        return Ok(true);
                    }
                    master.prune(&point);
                    decide(&mut decisions, near.decision);
                    if let Some(rule) = near.rule {
                        master.add_rule(Rc::new(rule));
                    }
                }
            }
        }
        self.closed_bound = self.closed_bound.min(bound.max(master.bound()));
        Ok(true)
    }
}

/// Replaces what was decided about a contingency.
fn decide(decisions: &mut Vec<Decision>, decision: Option<Decision>) {
    if let Some(decision) = decision {
        decisions.retain(|old| old.contingency != decision.contingency);
        decisions.push(decision);
    }
}
