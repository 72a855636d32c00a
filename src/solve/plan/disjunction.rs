//! Cuts that hold for an attack however it is restored, so that hardening can be weighed before any switch is decided.
//!
//! A search over the attack's switches, with nothing bought, shares out its restorations among some partial states. Each
//! has a tangent `w·α + c·x ≥ a` with no negative coefficient. A plan that does not undo the attack meets the tangent of
//! the state in which its restoration lies. So it meets the row whose every coefficient is the greatest of theirs, once
//! each is scaled to `a = 1`. The search is kept, and goes on whenever a higher cut is wanted.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::columns::{Columns, Point};
use super::rows::Row;
use super::tracked::{Tracked, TrackedAttacks, tangent};
use crate::grid::Purchase;
use crate::solve::Response;
use crate::solve::dispatch::PartialSwitchState;
use crate::solve::frontier::Frontier;
use crate::solve::restore::{Gains, Restorer, Subproblem};
use crate::solve::tuning::{
    DISJUNCTION_AIM, DISJUNCTION_EXCESS, DISJUNCTION_ROOM, DISJUNCTION_SHARE, DISJUNCTION_WORK, MINOR_CUT,
    NEARLY_UNDONE,
};

/// Those of the tracked contingencies that hardening or a tie can undo.
#[derive(Default)]
pub(super) struct Disjunctions {
    by_contingency: FxHashMap<usize, Disjunction>,
    work: u64,
}

pub(super) struct Disjunction {
    /// By their bound with nothing bought, each with a tangent that holds for it, unless that bound is nothing.
    states: Frontier<(PartialSwitchState, Option<Rc<Row>>)>,
    /// How many more it may have; none once the lowest is wholly decided.
    room: usize,
    gains: Gains,
    /// The cost of the best restoration known with nothing bought.
    known: f64,
    work: u64,
    pub cut: Option<Row>,
}

impl Disjunctions {
    /// The cut that the point breaks most, if that is worth an LP.
    pub fn known_cut(&self, columns: &Columns, point: &Point) -> Option<Row> {
        let cuts = self.by_contingency.values().flat_map(|disjunction| &disjunction.cut);
        let broken = cuts.filter_map(|cut| cut.against(columns, point, MINOR_CUT * point.alpha));
        broken.map(|cut| (cut.shortfall(point), cut)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cut)| cut)
    }

    /// Raises cuts until the point breaks one, or they have had their share of the work. `restorer` is that of the point,
    /// and no cut need be higher than `hope`.
    pub fn raise(
        &mut self,
        tracking: &mut TrackedAttacks,
        restorer: &mut Restorer,
        columns: &Columns,
        point: &Point,
        hope: f64,
    ) -> Option<Row> {
        let (net, clock) = (restorer.net, restorer.clock);
        while (self.work as f64) < DISJUNCTION_SHARE * clock.work() as f64 && !clock.expired() {
            let started = clock.work();
            let index = self.most_promising(tracking, restorer, point, hope);
            if let Some(index) = index {
                let mut bare = Restorer::new(net, clock, Purchase::default().resources(net));
                let (mut response, tracked) = (tracking.best_known(&mut bare, index, 0.0), &tracking.tracked[index]);
                bare.exchange(&mut response, &tracked.usable, 0.0, clock.after(DISJUNCTION_WORK / 3));
                tracking.library.record(&response);
                let own = self.by_contingency.entry(index).or_insert_with(|| Disjunction::new(&bare, tracked));
                own.grow(&mut bare, columns, tracked, &response, hope, clock.after(DISJUNCTION_WORK + own.work / 2));
            }
            self.work += clock.work() - started;
            if let Some(row) = index.map(|_| self.known_cut(columns, point))? {
                return Some(row);
            }
        }
        None
    }

    /// The contingency that seems to exceed α by most, for the work that it has had.
    fn most_promising(
        &self,
        tracking: &TrackedAttacks,
        restorer: &mut Restorer,
        point: &Point,
        hope: f64,
    ) -> Option<usize> {
        let promise = |(index, tracked): (usize, &Tracked)| {
            let (own, standing) = (self.by_contingency.get(&index), tracked.standing(point));
            if tracked.escapes.is_empty() || standing < NEARLY_UNDONE || own.is_some_and(|own| own.is_done(hope)) {
                return None;
            }
            let excess =
                standing * tracking.best_known(restorer, index, point.alpha / standing).cost.min(hope) - point.alpha;
            let work = DISJUNCTION_WORK + own.map_or(0, |own| own.work);
            (excess > DISJUNCTION_EXCESS * point.alpha).then_some((excess / work as f64, index))
        };
        tracking
            .tracked
            .iter()
            .enumerate()
            .filter_map(promise)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, index)| index)
    }
}

impl Disjunction {
    pub fn new(bare: &Restorer, tracked: &Tracked) -> Self {
        let (mut states, room) = (Frontier::new(usize::MAX), DISJUNCTION_ROOM / (bare.net.buses.len() + 20));
        states.push(0.0, (PartialSwitchState::new(bare.net, &tracked.usable), None));
        Self { states, room, gains: Gains::default(), known: f64::INFINITY, work: 0, cut: None }
    }

    fn aim(&self, hope: f64) -> f64 {
        hope.min(DISJUNCTION_AIM * self.known)
    }

    fn is_done(&self, hope: f64) -> bool {
        self.room == 0 || self.states.lowest() >= self.aim(hope)
    }

    /// Splits the lowest states until it is done or the work count reaches `until`. The restorer has nothing bought, and
    /// `best` is the best restoration known under it.
    pub fn grow(
        &mut self,
        bare: &mut Restorer,
        columns: &Columns,
        tracked: &Tracked,
        best: &Response,
        hope: f64,
        until: u64,
    ) {
        let (net, clock, started) = (bare.net, bare.clock, bare.clock.work());
        let (origin, powered) = (columns.point_of(net, &Purchase::default()), columns.may_form_grid(net, |_| true));
        self.known = best.cost;
        while !self.is_done(hope) && !clock.past(until) {
            let Some((bound, (mut state, row))) = self.states.pop() else { break };
            let relaxation = bare.model.relax(&mut state, Some(&powered));
            let node =
                Subproblem { state: &state, powered: Some(&powered), relaxation: &relaxation, cutoff: self.aim(hope) };
            let run = bare.next_run(node, &mut self.gains, &best.closed);
            self.room = if run.is_some() { self.room - 1 } else { 0 };
            for mut side in run.map_or_else(|| vec![state.clone()], |run| state.fork(&run).into_iter().rev().collect())
            {
                let own = bare.model.relax(&mut side, Some(&powered));
                match tangent(net, columns, &origin, &[], &own).filter(|_| own.bound > bound) {
                    Some(row) => self.states.push(own.bound, (side, Some(Rc::new(row)))),
                    None => self.states.push(bound, (side, row.clone())),
                }
            }
        }
        let rows: Option<Vec<&Row>> = self.states.iter().map(|(_, row)| row.as_deref()).collect();
        clock.spend(columns.alpha * (1 + rows.as_ref().map_or(0, Vec::len) / 4));
        self.cut = rows.and_then(|rows| Row::either(net, columns, &rows, &tracked.escapes, &origin));
        self.work += clock.work() - started;
    }
}
