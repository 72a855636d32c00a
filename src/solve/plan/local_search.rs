//! A search for better plans, where the tree's own bounds are slow to close. It proves nothing.
//!
//! It alternates: tune each tracked attack's forest to some ratings, freeze the forests, and find the best purchases
//! under them. Ratings favour the forests that were tuned to them, so each round starts from sites not yet tried.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Planner;
use super::columns::Point;
use super::tree::Tree;
use crate::grid::{BusIx, PerBus, PerLine, Purchase, Resources, UnitKind, sort_rising};
use crate::solve::Fault;
use crate::solve::restore::{Goal, Restorer};
use crate::solve::tuning::{FIRST_SEARCH_WORK, TUNING_GAP, TUNINGS};

#[derive(Default)]
pub(super) struct LocalSearch {
    /// The work count at which the next search is due.
    due: u64,
    searches: usize,
    /// The sets of sites that forests have been tuned to since the best plan was found.
    tried: FxHashSet<Vec<(UnitKind, BusIx)>>,
}

impl LocalSearch {
    /// Searches if it is time to, from the best plan and the tree's `leading` point by turns.
    pub fn take_turn(&mut self, planner: &mut Planner, leading: Option<&Point>) -> Result<(), Fault> {
        let (net, clock) = (planner.net, planner.clock);
        let (before, started) = (planner.upper_bound(), clock.work());
        if started < self.due {
            return Ok(());
        }
        let mut resources = match (&planner.state.best, leading) {
            (Some(best), _) if self.searches % 2 == 1 => best.purchase.resources(net),
            (_, Some(point)) => point.resources(net),
            _ => Purchase::default().resources(net),
        };
        self.searches += 1;
        let work = FIRST_SEARCH_WORK + started / 12;
        let (until, mut effort) = (clock.after(2 * work), work / 4);
        while !clock.past(until) {
            let upper_bound = planner.upper_bound();
            let forests = tune_forests(planner, resources, effort)?;
            let mut tree = Tree::frozen(planner, forests, Vec::new());
            tree.grow(planner, until)?;
            let next = match &planner.state.best {
                Some(best) if planner.upper_bound() < upper_bound * (1.0 - planner.gap) => {
                    self.tried.clear();
                    Some(best.purchase.clone())
                }
                _ => self.untried(planner, tree.runners_up),
            };
            let Some(next) = next else { break };
            (resources, effort) = (next.resources(net), work / 16);
        }
        let spent = clock.work() - started;
        let gained = planner.upper_bound() < before * (1.0 - planner.gap);
        self.due = clock.after(if gained { spent / 4 } else { 6 * spent });
        Ok(())
    }

    /// The units that the cheapest point rounds to, of those whose sites are new.
    fn untried(&mut self, planner: &Planner, mut points: Vec<Point>) -> Option<Purchase> {
        sort_rising(&mut points, |point| point.total);
        points.iter().find_map(|point| {
            let units = planner.columns.rounded_units(planner.net, point);
            let new = self.tried.insert(units.iter().map(|unit| (unit.kind, unit.bus)).collect());
            new.then(|| Purchase { units, ..Purchase::default() })
        })
    }
}

/// A good forest for each tracked attack under these ratings.
fn tune_forests(
    planner: &mut Planner,
    resources: PerBus<Resources>,
    work: u64,
) -> Result<FxHashMap<usize, PerLine<bool>>, Fault> {
    let mut restorer = Restorer::new(planner.net, planner.clock, resources);
    let (tracking, until) = (&mut planner.tracking, planner.clock.after(work));
    let mut responses = tracking.all_best_known(&mut restorer);
    for turn in 1..=TUNINGS {
        let worst = responses.iter_mut().zip(&tracking.tracked).max_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
        let Some((response, tracked)) = worst else { break };
        let turn_ends = until - work / TUNINGS * (TUNINGS - turn);
        if turn % 2 == 1 {
            restorer.optimise(response, &tracked.usable, Goal { until: turn_ends, ..Goal::optimum(TUNING_GAP) })?;
        } else {
            restorer.exchange(response, &tracked.usable, 0.0, until);
            restorer.shake(response, &tracked.usable, 0.0, turn_ends);
        }
        tracking.library.record(response);
    }
    Ok(responses.into_iter().map(|response| response.closed).enumerate().collect())
}
