//! What the master does at a point of its LP: cut it off, branch, or put its plan to the test.

use super::Planner;
use super::certify::Finding;
use super::columns::{COUNTED, Point, fraction};
use super::master::Master;
use super::pool::Contingency;
use super::probing::roundings;
use super::restarts::Order;
use super::rows::Row;
use super::tracked::{Decision, Fork, Switching};
use super::tree::Tree;
use crate::grid::{Network, Purchase, UnitKind};
use crate::solve::restore::Restorer;
use crate::solve::tolerance::{ROUNDING, WHOLE};
use crate::solve::tuning::{
    FRACTIONAL_COUNT, LEAD_FIRST, LEAST_POTENTIAL, MINOR_CUT, MINOR_LACK, ROUND_DOWN, SWITCH_FIRST, UNDECIDED_LINES,
    WIDE_ALPHA,
};
use crate::solve::{Clock, Fault};

/// One side of a branch.
#[derive(Default)]
pub(super) struct Side {
    pub rule: Option<Row>,
    pub decision: Option<Decision>,
}

impl From<Row> for Side {
    fn from(rule: Row) -> Self {
        Self { rule: Some(rule), decision: None }
    }
}

pub(super) enum Step {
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
    /// A `leading` node holds the lower bound.
    pub(super) fn step(
        &mut self,
        planner: &mut Planner,
        master: &Master,
        decisions: &[Decision],
        point: &Point,
        leading: bool,
    ) -> Result<Step, Fault> {
        let (net, columns) = (planner.net, planner.columns);
        if let Some(site) = point.sites.iter().find(|site| site.count > 1.0 + 0.5 * WHOLE) {
            return Ok(Step::Cut(Row::at_most(&columns.of(site), 1.0)));
        }
        let purchase = columns.purchase(net, point);
        let margin = if purchase.is_some() { 0.0 } else { MINOR_CUT * point.alpha };
        let cut = planner.island_cut(point, margin);
        if let Some(row) = cut.or_else(|| purchase.is_none().then(|| planner.ceiling_cut(point, margin)).flatten()) {
            return Ok(Step::Cut(row));
        }

        let is_tracking = !planner.tracking.tracked.is_empty();
        let allowed = is_tracking.then(|| master.allowed());
        let powered = allowed.map_or(Vec::new(), |allowed| columns.may_form_grid(net, |column| allowed[column]));
        if let Some(frozen) = self.frozen.as_mut().filter(|_| is_tracking) {
            let restorer = restorer_at(&mut planner.restorer, net, planner.clock, point);
            for index in frozen.len()..planner.tracking.tracked.len() {
                frozen.insert(index, planner.tracking.best_known(restorer, index, 0.0).closed);
            }
        }
        let lead = if let Order::LedBy(lead) = &self.order { Some(lead) } else { None };
        let switching = Switching { decisions, frozen: self.frozen.as_ref(), lead, powered: &powered };
        // Near the cutoff, a cut that is minor for α may be all that the node lacks.
        let lack = (planner.cutoff() - point.total).max(0.0) / net.per_year;
        let fine = if self.frozen.is_some() { margin } else { margin.min(MINOR_LACK * lack) };
        let dispatch_cut = |planner: &mut Planner, of_decided: bool| {
            let restorer = restorer_at(&mut planner.restorer, planner.net, planner.clock, point);
            planner.tracking.cut(restorer, columns, switching, point, fine, of_decided)
        };
        let cut = (!decisions.is_empty()).then(|| dispatch_cut(planner, true)).flatten();
        let cut = cut.or_else(|| planner.catalogue_cut(point, margin));
        if let Some(row) =
            cut.or_else(|| planner.disjunctions.known_cut(columns, point).filter(|_| self.frozen.is_none()))
        {
            return Ok(Step::Cut(row));
        }

        if let Some(step) = halve_alpha(planner, point).filter(|_| purchase.is_none()) {
            return Ok(step);
        }
        let count = planner.brancher.total_count(point);
        if let Some(step) = purchase.is_none().then(|| knock_out(planner, master, point, margin)).flatten() {
            return Ok(step);
        }
        if is_tracking {
            if let Some(row) = dispatch_cut(planner, false) {
                return Ok(Step::Cut(row));
            }
            let hope = planner.hope();
            let restorer = restorer_at(&mut planner.restorer, net, planner.clock, point);
            if self.frozen.is_none()
                && let Some(row) =
                    planner.disjunctions.raise(&mut planner.tracking, restorer, columns, point, hope / net.per_year)
            {
                return Ok(Step::Cut(row));
            }
            let is_early = self.frozen.is_none()
                && self.order != Order::AfterSites
                && count.is_none()
                && planner.brancher.line(point).is_none();
            if (purchase.is_some() || is_early)
                && let Some(step) = self.take_up_switches(planner, master, switching, point, purchase.as_ref())?
            {
                return Ok(step);
            }
        }

        if let Some(count) = count {
            return Ok(split(point, &count));
        }

        let Some(purchase) = purchase else {
            let candidates = planner.brancher.candidates(point, &planner.pool);
            let chosen = self.prober.choose(planner, master, point, candidates);
            return Ok(chosen.map_or(Step::Close, |columns| split(point, &columns)));
        };
        if planner.clock.expired() {
            return Ok(Step::Defer);
        }
        Ok(match planner.certify(&purchase, point, leading && self.frozen.is_none())? {
            Finding::NewContingencies => Step::Again,
            Finding::NothingNew if self.frozen.is_some() => Step::Close,
            Finding::NothingNew => Step::Exhausted,
            Finding::Unfinished if self.frozen.is_some() => Step::Close,
            Finding::Unfinished => {
                self.is_stuck = leading;
                Step::Defer
            }
        })
    }

    /// A branch on the switches of a tracked contingency. At a whole plan any will do that costs more than α. Elsewhere it
    /// must explain much of the node's gap.
    fn take_up_switches(
        &self,
        planner: &mut Planner,
        master: &Master,
        switching: Switching,
        point: &Point,
        purchase: Option<&Purchase>,
    ) -> Result<Option<Step>, Fault> {
        let net = planner.net;
        let room = (planner.hope() - point.total).min(point.total) / net.per_year;
        // In a sequential event a potential takes too long to work out.
        let by_potential = self.order == Order::Usual && self.frozen.is_none() && !net.sequential;
        let share = if by_potential { LEAD_FIRST } else { SWITCH_FIRST };
        let mut lead = switching.lead.cloned();
        if by_potential && switching.decisions.is_empty() {
            let least = if purchase.is_some() { LEAST_POTENTIAL } else { share };
            lead = planner.lead(master, point, point.total + least * room * net.per_year);
            if lead.is_none() && purchase.is_none() {
                return Ok(None);
            }
        }
        let absent = purchase.map(|purchase| Contingency::new(net, purchase, Vec::new()).absent);
        let slack = point.tolerance + if purchase.is_some() { 0.0 } else { share * room };
        let (switching, stakes) =
            (Switching { lead: lead.as_ref(), ..switching }, point.alpha + slack..point.alpha + room);
        let restorer = restorer_at(&mut planner.restorer, net, planner.clock, point);
        let fork = planner.tracking.fork(restorer, switching, point, stakes, absent.as_deref())?;
        Ok(fork.map(|fork| premise(planner, master, point, &fork).unwrap_or_else(|| switch(planner, fork))))
    }
}

/// A restorer for a point. Neighbouring nodes often have the same one, and then share what it has priced.
fn restorer_at<'r, 'a>(
    last: &'r mut Option<Restorer<'a>>,
    net: &'a Network,
    clock: &'a Clock,
    point: &Point,
) -> &'r mut Restorer<'a> {
    let resources = point.resources(net);
    last.take_if(|restorer| *restorer.model.resources() != resources);
    last.get_or_insert_with(|| Restorer::new(net, clock, resources))
}

/// A cut that knocks out generators. They are the stronger the fewer a node allows, so where the point has fewer than
/// that, and such a cut for its own number would break it, this branches on having more.
fn knock_out(planner: &mut Planner, master: &Master, point: &Point, margin: f64) -> Option<Step> {
    let (columns, most) = (planner.columns, master.most_generators());
    if let Some(row) = planner.knockouts.cut(point, most.max(1), margin) {
        return Some(Step::Cut(row));
    }
    let own = (point.count(UnitKind::Generator) + FRACTIONAL_COUNT).floor();
    planner.knockouts.cut(point, Some(own as usize).filter(|own| (1..most).contains(own))?, margin)?;
    let all = columns.all(UnitKind::Generator);
    Some(Step::Branch(Row::at_least(&all, own + 1.0).into(), Row::at_most(&all, own).into()))
}

/// Branches on α itself, where hardening is fractional and α lies well over its floor. The middle of the two is one side's
/// ceiling and the other's floor, and either makes every cut tighter.
fn halve_alpha(planner: &Planner, point: &Point) -> Option<Step> {
    let (columns, room) = (planner.columns, point.alpha - point.floor);
    let undecided: f64 = point.values[columns.line_columns()].iter().map(|&value| fraction(value)).sum();
    let pays = undecided >= UNDECIDED_LINES && planner.net.per_year * room > WIDE_ALPHA * point.total;
    let (alpha, middle) = (&[columns.alpha], point.floor + 0.5 * room);
    pays.then(|| Step::Branch(Row::at_least(alpha, middle).into(), Row::at_most(alpha, middle).into()))
}

/// Rounds the sum of some columns down on one side and up on the other.
fn split(point: &Point, columns: &[usize]) -> Step {
    let [down, up] = roundings(point, columns).map(Side::from);
    if point.sum(columns).fract() < ROUND_DOWN { Step::Branch(down, up) } else { Step::Branch(up, down) }
}

/// A node whose plan costs more than its bound, though no cut and no switch says why. A steep cut can make that much of
/// a purchase that passes for whole, or of the LP's rounding. If neither is the cause, the bound stays as weak as it
/// is.
pub(super) fn last_resort(planner: &Planner, master: &mut Master, point: &Point) -> Step {
    let branch = |least: f64| planner.brancher.remainder(point, least).map(|columns| split(point, &columns));
    (branch(0.2 * WHOLE).or_else(|| master.sharpen().then_some(Step::Again)).or_else(|| branch(8.0 * ROUNDING)))
        .unwrap_or(Step::Close)
}

/// Decides a purchase on which the fork's contingency depends: a tie, or hardening that would undo it. Switches that
/// were decided first would go to waste as soon as the LP changed that purchase, and the next contingency's would be
/// decided anew under each of their nodes.
fn premise(planner: &Planner, master: &Master, point: &Point, fork: &Fork) -> Option<Step> {
    let escapes = &planner.tracking.tracked[fork.sides[0].contingency].escapes;
    let mut premises = planner.columns.build.iter().flatten().chain(escapes);
    let column = *premises.find(|&&column| !master.fixes(column))?;
    let [without, with] = [Row::at_most(&[column], 0.0), Row::at_least(&[column], 1.0)].map(Side::from);
    Some(if point.values[column] > 0.5 { Step::Branch(with, without) } else { Step::Branch(without, with) })
}

/// Closes a run on one side and severs it on the other. Severing it to leave buses with no grid gains nothing
/// over closing it, so that side asks for a generator or a battery.
fn switch(planner: &Planner, fork: Fork) -> Step {
    let [closed, severed] = fork.sides.map(Some);
    let needs_grid =
        !fork.cut_off.is_empty() && fork.cut_off.iter().all(|&bus| !planner.net.buses[bus].existing.forms_grid());
    let rule =
        needs_grid.then(|| Row::at_least(&planner.columns.counting(&COUNTED, fork.cut_off.iter().copied()), 1.0));
    Step::Branch(Side { rule: None, decision: closed }, Side { rule, decision: severed })
}
