//! Finds out which tracked attack is best branched on first.
//!
//! Deciding the switches of an attack that some plan rides out well never lifts the lower bound, and that cannot be
//! told beforehand. So a slow tree is challenged now and then by a new one, led by an attack that is costly for the best
//! plan. Every tree covers all plans, so either may carry on.

use super::Planner;
use super::tree::Tree;
use crate::grid::sort_falling;
use crate::solve::Fault;
use crate::solve::restore::Restorer;

/// The work before the first challenge.
const FIRST_WORK: u64 = 50_000_000;
/// An attack may lead if it costs the best plan this share of the worst.
const COSTLY: f64 = 0.95;

#[derive(Default)]
pub(super) struct Contest {
    /// The work count at which the last challenge ended.
    last: u64,
    /// The attacks that have led a tree.
    leads: Vec<usize>,
}

impl Contest {
    /// If it is time, grows a rival with a third of the work done so far, and keeps the tree with the higher bound.
    pub fn take_turn(&mut self, planner: &mut Planner, tree: &mut Tree) -> Result<(), Fault> {
        let clock = planner.clock;
        if clock.work() < FIRST_WORK.max(self.last + self.last / 3) || planner.physics.tracked.len() < 2 {
            return Ok(());
        }
        if let Some(lead) = self.next_lead(planner)? {
            self.leads.push(lead);
            let (mut rival, until) = (Tree::new(planner, Some(lead)), clock.after(clock.work() / 3));
            while !clock.past(until) && rival.dive(planner)? {}
            if rival.lower_bound() > tree.lower_bound() {
                *tree = rival;
            }
        }
        self.last = clock.work();
        Ok(())
    }

    fn next_lead(&self, planner: &Planner) -> Result<Option<usize>, Fault> {
        let Some(best) = &planner.state.best else { return Ok(None) };
        let mut restorer = Restorer::new(planner.net, planner.clock, best.purchase.capacity(planner.net));
        let mut costs: Vec<(usize, f64)> = (0..planner.physics.tracked.len())
            .map(|index| Ok((index, planner.physics.best_known(&mut restorer, index, 0.0)?.cost)))
            .collect::<Result<_, Fault>>()?;
        sort_falling(&mut costs, |&(_, cost)| cost);
        let costly = costs.iter().take_while(|&&(_, cost)| cost >= COSTLY * costs[0].1);
        Ok(costly.map(|&(index, _)| index).find(|index| !self.leads.contains(index)))
    }
}
