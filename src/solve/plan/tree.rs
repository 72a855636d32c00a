//! The master's search tree: best bound first, diving while the dive stays close to that bound.
//!
//! Every node that is put back or closed carries a certified bound, so the least of them holds for every plan.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Planner;
use super::certify::Finding;
use super::columns::Point;
use super::master::Master;
use super::pool::Contingency;
use super::rows::Row;
use super::tracked::{Decision, Fork, Switching};
use crate::grid::{BusIx, PerLine};
use crate::solve::Fault;
use crate::solve::frontier::Frontier;
use crate::solve::restore::Restorer;
use crate::solve::tolerance::{MASTER_NUDGE, ROUNDING, WHOLE};
use crate::solve::tuning::{DIVE_DEPTH, MINOR_CUT, NODE_ROOM, ROUND_DOWN, SWITCH_FIRST};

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
    frozen: Option<FxHashMap<usize, PerLine<bool>>>,
    /// The tracked contingency whose switches are decided first, if not the costliest.
    lead: Option<usize>,
    /// The last point that was branched on while it held the lower bound.
    pub leading_point: Option<Point>,
    /// With forests frozen, the points at which nodes were closed.
    pub runners_up: Vec<Point>,
}

/// One side of a branch.
#[derive(Default)]
struct Side {
    rule: Option<Row>,
    decision: Option<Decision>,
}

enum Step {
    Cut(Row),
    /// The side to dive into, and the other.
    Branch(Side, Side),
    /// New contingencies have come in, or the point has changed.
    Again,
    /// The master already knew what the point's plan costs.
    Exhausted,
    Close,
    Defer,
}

impl Tree {
    pub fn new(planner: &Planner, lead: Option<usize>) -> Self {
        let mut frontier = Frontier::new(NODE_ROOM / (planner.net.buses.len() + 20));
        let rules = Row::standing(planner.net, planner.columns).into_iter().map(Rc::new).collect();
        frontier.push(0.0, OpenNode { rules, ..OpenNode::default() });
        Self { frontier, closed_bound: f64::INFINITY, frozen: None, lead, leading_point: None, runners_up: Vec::new() }
    }

    /// A tree in which each tracked contingency is answered by a given forest.
    pub fn frozen(planner: &Planner, forests: FxHashMap<usize, PerLine<bool>>) -> Self {
        Self { frozen: Some(forests), ..Self::new(planner, None) }
    }

    /// No plan in the tree costs less.
    pub fn lower_bound(&self) -> f64 {
        self.closed_bound.min(self.frontier.lowest())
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
            let (others, likely) = (self.frontier.lowest(), bound.max(point.total));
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
                if bound >= planner.cutoff() {
                    step = Step::Close;
                } else if master.point().is_none_or(|certified| certified.values != point.values) {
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

    /// What to do at a point: cut it off, branch, or put its plan to the test. A `leading` node holds the lower bound.
    fn step(
        &mut self,
        planner: &mut Planner,
        master: &Master,
        decisions: &[Decision],
        point: &Point,
        leading: bool,
    ) -> Result<Step, Fault> {
        let (net, columns) = (planner.net, planner.columns);
        if let Some(site) = point.sites.iter().find(|site| site.count > 1.0 + 0.5 * WHOLE) {
            return Ok(Step::Cut(Row::at_most(&columns.counting([site.bus]), 1.0)));
        }
        let purchase = columns.purchase(point);
        let margin = if purchase.is_some() { 0.0 } else { MINOR_CUT * point.alpha };
        if let Some(row) = planner.island_cut(point, margin) {
            return Ok(Step::Cut(row));
        }

        if let Some(row) = planner.catalogue_cut(point, margin) {
            return Ok(Step::Cut(row));
        }

        let count = planner.brancher.total_count(point);
        if !planner.tracking.tracked.is_empty() {
            let mut restorer = Restorer::new(net, planner.clock, point.resources(net));
            if let Some(frozen) = &mut self.frozen {
                for index in frozen.len()..planner.tracking.tracked.len() {
                    frozen.insert(index, planner.tracking.best_known(&mut restorer, index, 0.0).closed);
                }
            }
            let allowed = master.allowed();
            let may_generate = |&bus: &BusIx| {
                net.buses[bus].existing.forms_grid() || columns.site[bus].is_some_and(|column| allowed[column])
            };
            let powered: Vec<BusIx> = net.buses.indices().filter(may_generate).collect();
            let switching = Switching { decisions, frozen: self.frozen.as_ref(), lead: self.lead, powered: &powered };
            if let Some(row) = planner.tracking.cut(&mut restorer, columns, switching, point, margin) {
                return Ok(Step::Cut(row));
            }
            let early = self.frozen.is_none() && count.is_none() && planner.brancher.line(point).is_none();
            if purchase.is_some() || early {
                let absent = purchase.as_ref().map(|purchase| Contingency::new(net, purchase, Vec::new()).absent);
                let room = (planner.hope() - point.total).min(point.total) / net.per_year;
                let slack = point.tolerance + if purchase.is_some() { 0.0 } else { SWITCH_FIRST * room };
                let stakes = point.alpha + slack..point.alpha + room;
                if let Some(fork) = planner.tracking.fork(&mut restorer, switching, point, stakes, absent.as_deref())? {
                    return Ok(premise(planner, master, point, &fork).unwrap_or_else(|| switch(planner, fork)));
                }
            }
        }

        if let Some(count) = count {
            return Ok(split(point, &count));
        }

        let Some(purchase) = purchase else {
            return Ok(planner
                .brancher
                .choose(point, &planner.pool)
                .map_or(Step::Close, |columns| split(point, &columns)));
        };
        if planner.clock.expired() {
            return Ok(Step::Defer);
        }
        Ok(match planner.certify(&purchase, point, leading && self.frozen.is_none())? {
            Finding::NewContingencies => Step::Again,
            Finding::NothingNew if self.frozen.is_some() => Step::Close,
            Finding::NothingNew => Step::Exhausted,
            Finding::Unfinished if self.frozen.is_some() => Step::Close,
            Finding::Unfinished => Step::Defer,
        })
    }
}

/// Rounds the sum of some columns down on one side and up on the other.
fn split(point: &Point, columns: &[usize]) -> Step {
    let sum = point.sum(columns);
    let side = |rule: Row| Side { rule: Some(rule), decision: None };
    let (down, up) = (side(Row::at_most(columns, sum.floor())), side(Row::at_least(columns, sum.ceil())));
    if sum.fract() < ROUND_DOWN { Step::Branch(down, up) } else { Step::Branch(up, down) }
}

/// A node whose plan costs more than its bound, though no cut and no switch says why. A steep cut can make that much of
/// a purchase that passes for whole, or of the LP's rounding. If neither is the cause, the bound stays as weak as it is.
fn last_resort(planner: &Planner, master: &mut Master, point: &Point) -> Step {
    let branch = |least: f64| planner.brancher.remainder(point, least).map(|columns| split(point, &columns));
    (branch(0.2 * WHOLE).or_else(|| master.sharpen().then_some(Step::Again)).or_else(|| branch(8.0 * ROUNDING)))
        .unwrap_or(Step::Close)
}

/// Replaces what was decided about a contingency.
fn decide(decisions: &mut Vec<Decision>, decision: Option<Decision>) {
    if let Some(decision) = decision {
        decisions.retain(|old| old.contingency != decision.contingency);
        decisions.push(decision);
    }
}

/// Decides a purchase on which the fork's contingency depends: a tie, or hardening that would undo it. Switches that were
/// decided first would go to waste as soon as the LP changed that purchase, and the next contingency's would be decided
/// anew under each of their nodes.
fn premise(planner: &Planner, master: &Master, point: &Point, fork: &Fork) -> Option<Step> {
    let escapes = &planner.tracking.tracked[fork.sides[0].contingency].escapes;
    let mut premises = planner.columns.build.iter().flatten().chain(escapes);
    let column = *premises.find(|&&column| !master.fixes(column))?;
    let side = |rule: Row| Side { rule: Some(rule), decision: None };
    let (without, with) = (side(Row::at_most(&[column], 0.0)), side(Row::at_least(&[column], 1.0)));
    Some(if point.values[column] > 0.5 { Step::Branch(with, without) } else { Step::Branch(without, with) })
}

/// Closes a run on one side and severs it on the other. Severing it to leave buses with no generator gains nothing
/// over closing it, so that side asks for one.
fn switch(planner: &Planner, fork: Fork) -> Step {
    let [closed, severed] = fork.sides.map(Some);
    let needs_generator =
        !fork.cut_off.is_empty() && fork.cut_off.iter().all(|&bus| !planner.net.buses[bus].existing.forms_grid());
    let rule = needs_generator.then(|| Row::at_least(&planner.columns.counting(fork.cut_off.iter().copied()), 1.0));
    Step::Branch(Side { rule: None, decision: closed }, Side { rule, decision: severed })
}
