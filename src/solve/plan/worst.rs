//! Settles which attack is shown with the best plan.

use super::Planner;
use crate::solve::attack::{Attacker, WorstCase};
use crate::solve::tuning::MOST_TIES;
use crate::solve::{Fault, Response};

impl Planner<'_, '_> {
    /// A plan's proven cost rests on quick restorations. This makes the attack that is shown a true worst one, with
    /// its best restoration, unless time runs out.
    pub(super) fn confirm_worst_attack(&mut self) -> Result<(), Fault> {
        let (net, clock) = (self.net, self.clock);
        let Some(best) = self.state.best.as_mut().filter(|_| !clock.expired()) else { return Ok(()) };
        let mut attacker = Attacker::new(net, clock, &mut self.tracking.library, &best.purchase);
        let mut case = WorstCase { worst: best.worst.clone(), upper_bound: best.event_cost };
        attacker.prove(&mut case, self.gap, u64::MAX)?;
        if !net.is_rounding_above(case.worst.cost, best.event_cost) {
            // Time ran out before this attack's restoration was as good as one that certified the plan.
            return Ok(());
        }
        let floor = case.worst.cost - net.cost_tolerance(case.worst.cost);
        let exposed = best.purchase.exposed(net);
        let mut attacks: Vec<Response> = vec![case.worst];
        for (_, split) in self.pool.worst(&self.columns.point_of(net, &best.purchase), floor, MOST_TIES) {
            let outages = &self.pool.contingency(split).outages;
            if outages.iter().all(|&line| exposed[line]) && !clock.expired() {
                attacks.push(attacker.respond(outages.clone())?);
            }
        }
        best.worst = attacks.swap_remove(attacker.most_interesting(&attacks));
        attacker.trim(&mut best.worst)?;
        best.event_cost = case.upper_bound;
        self.raise_lower_bound(0.0)
    }
}
