//! Finds out which tracked attack is best branched on first.
//!
//! Deciding the switches of an attack that some plan rides out well never lifts the lower bound, and that cannot be
//! told beforehand. So a slow tree is challenged now and then by a new one, led by an attack that is costly for the
//! best plan. Every tree covers all plans, so either may carry on.

use super::Planner;
use super::tree::Tree;
use crate::grid::sort_falling;
use crate::solve::Fault;
use crate::solve::restore::Restorer;
use crate::solve::tuning::{COSTLY_ATTACK, SLOW_TREE_WORK};

#[derive(Default)]
pub(super) struct Restarts {
    /// The work count at which the last challenge ended.
    last: u64,
    /// The attacks that have led a tree.
    leads: Vec<usize>,
}

impl Restarts {
    /// If it is time, grows a rival with a third of the work done so far, and keeps the tree with the higher bound.
    pub fn take_turn(&mut self, planner: &mut Planner, tree: &mut Tree) -> Result<(), Fault> {
        let clock = planner.clock;
        if clock.work() < SLOW_TREE_WORK.max(self.last + self.last / 3) || planner.tracking.tracked.len() < 2 {
            return Ok(());
        }
        if let Some(lead) = self.next_lead(planner) {
            self.leads.push(lead);
            let (mut rival, until) = (Tree::new(planner, Some(lead)), clock.after(clock.work() / 3));
            rival.grow(planner, until)?;
            if rival.lower_bound() > tree.lower_bound() {
                *tree = rival;
            }
        }
        self.last = clock.work();
        Ok(())
    }

    fn next_lead(&self, planner: &Planner) -> Option<usize> {
        let best = planner.state.best.as_ref()?;
        let mut restorer = Restorer::new(planner.net, planner.clock, best.purchase.resources(planner.net));
        let responses = planner.tracking.all_best_known(&mut restorer);
        let mut costs: Vec<(usize, f64)> = responses.iter().map(|response| response.cost).enumerate().collect();
        sort_falling(&mut costs, |&(_, cost)| cost);
        let costly = costs.iter().take_while(|&&(_, cost)| cost >= COSTLY_ATTACK * costs[0].1);
        costly.map(|&(index, _)| index).find(|index| !self.leads.contains(index))
    }
}
