//! Finds out in which order it is best to branch.
//!
//! Deciding the switches of an attack that some plan rides out well never lifts the lower bound, and deciding sites first
//! may repeat the same switches under each. Which order is best cannot be told beforehand. So a slow tree is challenged
//! now and then by a new one in another order, which goes on while it does better than the old one did for the same work.
//! Every tree covers all plans, so either may carry on.

use serde::{Deserialize, Serialize};

use super::Planner;
use super::pool::Contingency;
use super::tree::Tree;
use crate::grid::sort_falling;
use crate::solve::Fault;
use crate::solve::restore::Restorer;
use crate::solve::tuning::{COSTLY_ATTACK, RIVAL_LEAD, RIVAL_PAUSE, RIVAL_SHARE, SLOW_TREE_WORK, STALLED};

/// When a tree decides switches.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Order {
    /// After ties and hardening and before sites, for the contingency with the highest potential, if that is high.
    #[default]
    Usual,
    /// The same for this one, if it is costly.
    LedBy(Contingency),
    /// Only once the plan is whole.
    AfterSites,
}

/// A tree's bound, at rising amounts of work on it.
#[derive(Default)]
struct Course {
    work: u64,
    bounds: Vec<(u64, f64)>,
}

#[derive(Default)]
pub(super) struct Restarts {
    course: Course,
    /// The work count at which the last challenge ended.
    last: u64,
    tried: Vec<Order>,
    /// The challenger, with the work that it gets however it does.
    rival: Option<(Tree, Course, u64)>,
}

impl Course {
    fn note(&mut self, work: u64, bound: f64) {
        self.work += work;
        if self.bounds.last().is_none_or(|&(then, last)| bound > last && self.work > then + then / 16) {
            self.bounds.push((self.work, bound));
        }
    }

    fn bound_at(&self, work: u64) -> f64 {
        self.bounds.iter().take_while(|&&(then, _)| then <= work).last().map_or(0.0, |&(_, bound)| bound)
    }
}

impl Restarts {
    /// Notes a dive that took this much `work`, and starts a rival if it is time to.
    pub fn consider(&mut self, planner: &Planner, tree: &Tree, work: u64) {
        self.course.note(work * planner.members as u64, tree.lower_bound());
        let work = planner.clock.work();
        let (bound, earlier) = (tree.lower_bound(), self.course.bound_at(self.course.work / 2));
        let has_stalled = bound - earlier < STALLED * (planner.hope().min(2.0 * bound) - earlier);
        if tree.turns_on_switches() && has_stalled && work >= SLOW_TREE_WORK.max(self.last + self.last / RIVAL_PAUSE) {
            if let Some(order) = self.next_order(planner, &tree.order) {
                self.tried.push(order.clone());
                self.rival = Some((Tree::new(planner, order), Course::default(), work / RIVAL_SHARE));
            }
            self.last = work;
        }
    }

    pub fn is_challenging(&self) -> bool {
        self.rival.is_some()
    }

    /// One dive of the rival's. Once its bound is the higher, it takes the place of `tree`; true if it has.
    pub fn challenge(&mut self, planner: &mut Planner, tree: &mut Tree) -> Result<bool, Fault> {
        let (Some((mut rival, mut course, least)), started) = (self.rival.take(), planner.clock.work()) else {
            return Ok(false);
        };
        let goes_on = rival.dive(planner)? && !rival.is_stuck;
        self.last = planner.clock.work();
        course.note(self.last - started, rival.lower_bound());
        let is_on_trial = goes_on && course.work < least;
        // It starts with every cut that the old tree's nodes have yet to meet, so a narrow lead says little.
        let (theirs, cutoff) = (tree.lower_bound(), planner.cutoff_for(planner.hope()));
        let lead = if goes_on { RIVAL_LEAD * (cutoff.min(2.0 * theirs) - theirs).max(0.0) } else { 0.0 };
        if !is_on_trial && rival.lower_bound() > theirs + lead {
            (*tree, self.course) = (rival, course);
            return Ok(true);
        }
        let is_ahead =
            goes_on && course.work < self.course.work && rival.lower_bound() > self.course.bound_at(course.work);
        self.rival = (is_on_trial || is_ahead).then_some((rival, course, least));
        Ok(false)
    }

    /// The one that has been tried least, of those that differ from the `present` one.
    fn next_order(&self, planner: &Planner, present: &Order) -> Option<Order> {
        let leads = costly_attacks(planner).into_iter().map(Order::LedBy);
        let mut orders: Vec<Order> = leads.filter(|order| !self.tried.contains(order)).collect();
        orders.insert(orders.len().min(1), Order::AfterSites);
        orders.extend((!matches!(present, Order::LedBy(_))).then_some(Order::Usual));
        let tries = |order: &Order| self.tried.iter().filter(|&tried| tried == order).count();
        orders.into_iter().filter(|order| order != present && tries(order) < 2).min_by_key(tries)
    }
}

/// The tracked contingencies that cost the best plan most, if there is a choice.
fn costly_attacks(planner: &Planner) -> Vec<Contingency> {
    let tracked = &planner.tracking.tracked;
    let Some(best) = planner.state.best.as_ref().filter(|_| tracked.len() > 1) else { return Vec::new() };
    let mut restorer = Restorer::new(planner.net, planner.clock, best.purchase.resources(planner.net));
    let responses = planner.tracking.all_best_known(&mut restorer);
    let mut costs: Vec<(usize, f64)> = responses.iter().map(|response| response.cost).enumerate().collect();
    sort_falling(&mut costs, |&(_, cost)| cost);
    let costly = costs.iter().take_while(|&&(_, cost)| cost >= COSTLY_ATTACK * costs[0].1);
    costly.map(|&(index, _)| tracked[index].contingency.clone()).collect()
}
