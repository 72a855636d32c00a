//! A search for better plans, where the tree's own bounds are slow to close. It proves nothing.
//!
//! It alternates: tune each tracked attack's forest to some ratings, freeze the forests, and find the best purchases
//! under them. Ratings favour the forests that were tuned to them, so each round starts from sites not yet tried.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Planner;
use super::columns::Point;
use super::relocation::Sites;
use super::rows::Row;
use super::tracked::Tracked;
use super::tree::Tree;
use crate::grid::{LineIx, PerLine, Purchase, sort_rising};
use crate::solve::restore::{Goal, Restorer};
use crate::solve::tuning::{FIRST_SEARCH_WORK, NEAR_FLOORS, PATIENCE, SEARCH_PAUSE, TUNING_GAP, TUNINGS, WIDE_GAP};
use crate::solve::{Fault, Response};

#[derive(Default)]
pub(super) struct LocalSearch {
    /// The work count at which the next search is due.
    due: u64,
    searches: usize,
    /// Those in a row that have found nothing better.
    failures: u64,
    /// The sites and hardened lines that forests have been tuned to since the best plan was found.
    tried: FxHashSet<(Sites, Vec<LineIx>)>,
}

impl LocalSearch {
    /// Searches if it is time to, from the best plan and the `main` tree's leading point by turns.
    pub fn take_turn(&mut self, planner: &mut Planner, main: &Tree) -> Result<(), Fault> {
        let clock = planner.clock;
        let (before, started) = (planner.upper_bound(), clock.work());
        if started < self.due {
            return Ok(());
        }
        let mut start = match (&planner.state.best, &main.leading_point) {
            (Some(best), _) if self.searches % 2 == 1 => best.purchase.clone(),
            (_, Some(point)) => planner.columns.roughly(point),
            _ => Purchase::default(),
        };
        let floor = self.floor(planner);
        self.searches += 1;
        let work = FIRST_SEARCH_WORK + started / 12;
        let (until, mut effort) = (clock.after(2 * work), work / 4);
        while !clock.past(until) {
            let upper_bound = planner.upper_bound();
            let forests = tune_forests(planner, &start, effort)?;
            let mut tree = Tree::frozen(planner, forests, Vec::from_iter(floor.clone()));
            tree.grow(planner, until)?;
            while tree.is_paused() && !tree.has_landed && !clock.past(until + 4 * work + started / 4) {
                tree.dive(planner)?;
            }
            let next = match &planner.state.best {
                Some(best) if planner.upper_bound() < upper_bound * (1.0 - planner.gap) => {
                    self.tried.clear();
                    Some(best.purchase.clone())
                }
                _ => self.untried(planner, tree.runners_up),
            };
            let Some(next) = next else { break };
            (start, effort) = (next, work / 16);
        }
        let spent = clock.work() - started;
        let gained = planner.upper_bound() < before * (1.0 - planner.gap);
        self.failures = if gained { 0 } else { self.failures + 1 };
        let is_wide = planner.state.lower_bound < (1.0 - WIDE_GAP) * planner.hope();
        let pause = SEARCH_PAUSE * (1 + if is_wide { self.failures / PATIENCE } else { self.failures });
        self.due = clock.after(if gained { spent / 4 } else { pause * spent });
        Ok(())
    }

    /// A search from the best plan keeps α near that plan's. Few attacks then matter, and the cuts on hardening are tight.
    fn floor(&self, planner: &Planner) -> Option<Row> {
        let is_due = self.searches % 2 == 1 && !planner.columns.line_columns().is_empty();
        let (best, share) = (planner.state.best.as_ref()?, NEAR_FLOORS[self.searches / 2 % NEAR_FLOORS.len()]);
        is_due.then(|| Row::at_least(&[planner.columns.alpha], share * best.worst.cost))
    }

    /// The plan that the cheapest point rounds to, of those that are new.
    fn untried(&mut self, planner: &Planner, mut points: Vec<Point>) -> Option<Purchase> {
        sort_rising(&mut points, |point| point.total);
        points.iter().find_map(|point| {
            let plan =
                Purchase { units: planner.columns.rounded_units(planner.net, point), ..planner.columns.roughly(point) };
            let sites = plan.units.iter().map(|unit| (unit.kind, unit.bus)).collect();
            self.tried.insert((sites, plan.hardened.clone())).then_some(plan)
        })
    }
}

/// A good forest for each tracked attack under this plan. The work goes to those that it leaves standing.
fn tune_forests(planner: &mut Planner, plan: &Purchase, work: u64) -> Result<FxHashMap<usize, PerLine<bool>>, Fault> {
    let mut restorer = Restorer::new(planner.net, planner.clock, plan.resources(planner.net));
    let (tracking, until) = (&mut planner.tracking, planner.clock.after(work));
    let mut responses = tracking.all_best_known(&mut restorer);
    for turn in 1..=TUNINGS {
        let stands = |(response, _): &(&mut Response, &Tracked)| {
            !response.outages.iter().any(|line| plan.hardened.contains(line))
        };
        let worst =
            responses.iter_mut().zip(&tracking.tracked).filter(stands).max_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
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
