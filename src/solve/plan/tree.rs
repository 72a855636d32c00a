//! The master's search tree: best bound first, diving while the dive stays close to that bound.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Planner;
use super::certify::Finding;
use super::columns::{Point, Row, WHOLE};
use super::master::Master;
use super::physics::{Decision, Fork, Switching};
use super::pool::Threat;
use crate::grid::{BusIx, PerLine};
use crate::solve::Fault;
use crate::solve::frontier::Frontier;
use crate::solve::restore::Restorer;

/// Open nodes, times the feeder's buses, after which the search turns depth-first.
const NODE_ROOM: usize = 3_000_000;
/// At a fractional point, a cut broken by less than this share of α is not worth an LP.
const MINOR_CUT: f64 = 5e-3;
/// A dive goes on while its bound is in this first share of the gap.
const DIVE_DEPTH: f64 = 0.2;
/// A switch is branched on ahead of a purchase if its threat's excess is this share of the node's gap.
const SWITCH_FIRST: f64 = 0.3;

#[derive(Clone, Default)]
struct Node {
    rules: Vec<Rc<Row>>,
    cuts: Vec<Rc<Row>>,
    decisions: Vec<Decision>,
}

pub(super) struct Tree {
    frontier: Frontier<Node>,
    /// The lowest bound of any node that was closed.
    closed_bound: f64,
    /// With forests frozen the tree only looks for plans, and its bounds prove nothing.
    frozen: Option<FxHashMap<usize, PerLine<bool>>>,
    /// The tracked threat whose switches are decided first, if not the costliest.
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
    /// New threats have come in.
    Again,
    Close,
    Defer,
}

impl Tree {
    pub fn new(planner: &Planner, lead: Option<usize>) -> Self {
        let mut frontier = Frontier::new(NODE_ROOM / (planner.net.buses.len() + 20));
        let rules = planner.columns.standing_rows(planner.net).into_iter().map(Rc::new).collect();
        frontier.push(0.0, Node { rules, ..Node::default() });
        Self { frontier, closed_bound: f64::INFINITY, frozen: None, lead, leading_point: None, runners_up: Vec::new() }
    }

    /// A tree in which each tracked threat is answered by a given forest.
    pub fn frozen(planner: &Planner, forests: FxHashMap<usize, PerLine<bool>>) -> Self {
        Self { frozen: Some(forests), ..Self::new(planner, None) }
    }

    /// No plan in the tree costs less.
    pub fn lower_bound(&self) -> f64 {
        self.closed_bound.min(self.frontier.lowest())
    }

    /// Dives from the best open node; false if there is none.
    pub fn dive(&mut self, planner: &mut Planner) -> Result<bool, Fault> {
        let Some((mut bound, node)) = self.frontier.pop() else { return Ok(false) };
        if bound >= planner.cutoff() {
            self.closed_bound = self.closed_bound.min(bound);
            return Ok(true);
        }
        let Node { rules, cuts, mut decisions } = node;
        let mut master = Master::new(planner.columns, planner.clock, rules, cuts)?;
        while let Some(point) = master.point() {
            bound = bound.max(point.total);
            let lowest = self.frontier.lowest().min(bound);
            if self.frozen.is_none() {
                planner.raise_lower_bound(lowest.min(self.closed_bound))?;
            }
            // Once depth-first, a node that is put back would be the next one out.
            let excess = if self.frontier.is_crowded() { 0.0 } else { bound - lowest };
            let leading = excess <= planner.gap * bound;
            let strayed = excess > DIVE_DEPTH * (planner.hope() - lowest).max(0.0);
            let step = match () {
                _ if bound >= planner.cutoff() => Step::Close,
                _ if planner.clock.expired() || strayed => Step::Defer,
                _ => self.step(planner, &master, &decisions, &point, leading)?,
            };
            let here = |master: &Master| Node {
                rules: master.rules().to_vec(),
                cuts: master.binding_cuts(&point),
                decisions: decisions.clone(),
            };
            match step {
                Step::Cut(row) => master.add_cut(row)?,
                Step::Again => {}
                Step::Close => {
                    self.closed_bound = self.closed_bound.min(bound);
                    self.runners_up.extend(self.frozen.is_some().then_some(point));
                    break;
                }
                Step::Defer => {
                    self.frontier.push(bound, here(&master));
                    break;
                }
                Step::Branch(near, far) => {
                    let mut other = here(&master);
                    other.rules.extend(far.rule.map(Rc::new));
                    decide(&mut other.decisions, far.decision);
                    self.frontier.push(bound, other);
                    master.prune(&point)?;
                    decide(&mut decisions, near.decision);
                    if let Some(rule) = near.rule {
                        master.add_rule(Rc::new(rule))?;
                    }
                    if leading {
                        self.leading_point = Some(point);
                    }
                }
            }
        }
        Ok(true)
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
        if let Some(site) = point.sites.iter().find(|site| site.count > 1.0 + 0.1 * WHOLE) {
            return Ok(Step::Cut(Row::at_most(&columns.counting([site.bus]), 1.0)));
        }
        let purchase = columns.purchase(point);
        let tolerance = 0.5 * net.cost_tolerance() + if purchase.is_some() { 0.0 } else { MINOR_CUT * point.alpha };
        if let Some(row) = planner.island_cut(point, tolerance)? {
            return Ok(Step::Cut(row));
        }

        if let Some(row) = planner.catalogue_cut(point, tolerance)? {
            return Ok(Step::Cut(row));
        }

        let count = planner.brancher.total_count(point);
        if !planner.physics.tracked.is_empty() {
            let mut restorer = Restorer::new(net, planner.clock, point.capacity(net));
            if let Some(frozen) = &mut self.frozen {
                for index in frozen.len()..planner.physics.tracked.len() {
                    frozen.insert(index, planner.physics.best_known(&mut restorer, index, 0.0)?.closed);
                }
            }
            let allowed = master.allowed();
            let may_generate =
                |&bus: &BusIx| net.buses[bus].existing > 0.0 || columns.site[bus].is_some_and(|column| allowed[column]);
            let powered: Vec<BusIx> = net.buses.indices().filter(may_generate).collect();
            let switching = Switching { decisions, frozen: self.frozen.as_ref(), lead: self.lead, powered: &powered };
            if let Some(row) = planner.physics.cut(&mut restorer, columns, switching, point, tolerance)? {
                return Ok(Step::Cut(row));
            }
            let early = self.frozen.is_none() && count.is_none() && planner.brancher.line(point).is_none();
            if purchase.is_some() || early {
                let absent = purchase.as_ref().map(|purchase| Threat::new(net, purchase, Vec::new()).absent);
                let room = (planner.hope() - point.total).min(point.total) / net.per_year;
                let slack = net.cost_tolerance() + if purchase.is_some() { 0.0 } else { SWITCH_FIRST * room };
                let stakes = point.alpha + slack..point.alpha + room;
                if let Some(fork) = planner.physics.fork(&mut restorer, switching, point, stakes, absent.as_deref())? {
                    return Ok(switch(planner, fork));
                }
            }
        }

        if let Some(count) = count {
            return Ok(split(point, &count));
        }

        let Some(purchase) = purchase else { return Ok(split(point, &planner.brancher.choose(point, &planner.pool))) };
        Ok(match planner.certify(&purchase, point, leading && self.frozen.is_none())? {
            Finding::NewThreats => Step::Again,
            Finding::NothingNew => Step::Close,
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
    if sum.fract() < 0.3 { Step::Branch(down, up) } else { Step::Branch(up, down) }
}

/// Replaces what was decided about a threat.
fn decide(decisions: &mut Vec<Decision>, decision: Option<Decision>) {
    if let Some(decision) = decision {
        decisions.retain(|old| old.threat != decision.threat);
        decisions.push(decision);
    }
}

/// Closes a run on one side and severs it on the other. Severing it to leave buses with no generator gains nothing
/// over closing it, so that side asks for one.
fn switch(planner: &Planner, fork: Fork) -> Step {
    let [closed, severed] = fork.sides.map(Some);
    let needs_generator =
        !fork.cut_off.is_empty() && fork.cut_off.iter().all(|&bus| planner.net.buses[bus].existing == 0.0);
    let rule = needs_generator.then(|| Row::at_least(&planner.columns.counting(fork.cut_off.iter().copied()), 1.0));
    Step::Branch(Side { rule: None, decision: closed }, Side { rule, decision: severed })
}
