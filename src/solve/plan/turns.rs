//! Shares out one member's work: among the tree, the contender's pass, and the searches that prove nothing.

use super::Planner;
use super::crew::Crew;
use super::local_search::LocalSearch;
use super::relocation::Relocation;
use super::restarts::Restarts;
use super::tree::Tree;
use crate::post::LEAD;
use crate::solve::Fault;
use crate::solve::tuning::{CONTENDER_SHARE, SLOW_TREE_WORK};

impl Planner<'_, '_> {
    /// Takes turns until time is up or, at the lead, no open node of the crew's could hold a better plan.
    pub(super) async fn take_turns(&mut self, tree: &mut Tree, crew: &mut Crew<'_>) -> Result<(), Fault> {
        let (mut local_search, mut relocation, mut restarts) =
            (LocalSearch::default(), Relocation::default(), Restarts::default());
        while !self.clock.expired() {
            let is_open = tree.lower_bound() < self.cutoff();
            let is_waiting = tree.is_stuck || tree.open_bound() >= self.cutoff_for(self.hoped());
            let is_due = (self.contender_work as f64) < CONTENDER_SHARE * self.clock.work() as f64;
            let (mut is_idle, started) = (false, self.clock.work());
            if self.contender.is_some() && is_open && (is_waiting || is_due) {
                let hoped = self.hoped();
                self.test_contender()?;
                tree.is_stuck &= self.hoped() == hoped;
            } else if restarts.is_challenging() && is_open {
                if restarts.challenge(self, tree)? {
                    crew.start_season();
                }
            } else if tree.dive(self)? {
                if tree.lower_bound() < self.cutoff() {
                    if self.member == LEAD {
                        restarts.consider(self, tree, self.clock.work() - started);
                    }
                    self.look_for_plans(tree, &mut local_search, &mut relocation)?;
                }
            } else if self.member == LEAD && crew.open() >= self.cutoff() {
                break;
            } else {
                is_idle = true;
            }
            crew.meet(self, tree, is_idle).await?;
        }
        Ok(())
    }

    fn look_for_plans(
        &mut self,
        tree: &Tree,
        local_search: &mut LocalSearch,
        relocation: &mut Relocation,
    ) -> Result<(), Fault> {
        if let Some(point) = tree.leading_point.as_ref().filter(|_| self.net.sequential) {
            relocation.take_turn(self, point)?;
        }
        if !self.tracking.tracked.is_empty() && (tree.turns_on_switches() || self.clock.work() > SLOW_TREE_WORK) {
            local_search.take_turn(self, tree)?;
        }
        Ok(())
    }
}
