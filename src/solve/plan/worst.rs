//! Settles which attack is shown with the best plan.

use super::Planner;
use super::certify::TRIAL_WORK;
use crate::grid::LineIx;
use crate::solve::attack::{Assault, Attacker};
use crate::solve::{Fault, Response};

/// The most tied attacks that are compared.
const MOST_TIES: usize = 24;

impl Planner<'_, '_> {
    /// A plan's proven cost rests on quick restorations. This makes the attack that is shown a true worst one, with
    /// its best restoration, within a share of the work already done.
    pub(super) fn confirm_worst_attack(&mut self) -> Result<(), Fault> {
        let Some(best) = &mut self.state.best else { return Ok(()) };
        let mut attacker = Attacker::new(self.net, self.clock, &mut self.physics.playbook, &best.purchase);
        let mut assault = Assault { worst: best.worst.clone(), upper_bound: best.event_cost };
        attacker.prove(&mut assault, self.gap, self.clock.after(TRIAL_WORK + self.clock.work() / 4))?;
        if assault.worst.cost.is_infinite() {
            return Ok(());
        }
        let floor = assault.worst.tie_floor(self.net);
        let exposed = best.purchase.exposed(self.net);
        let ties = self.pool.worst(&self.columns.point_of(&best.purchase), floor, MOST_TIES)?;
        let ties = ties.into_iter().map(|(_, split)| self.pool.threat(split).outages.clone());
        let possible = ties.filter(|outages| outages.iter().all(|&line| exposed[line]));
        choose_among_ties(&mut attacker, &mut assault.worst, possible)?;
        attacker.trim(&mut assault.worst)?;
        best.event_cost = assault.upper_bound.min(best.event_cost).max(assault.worst.cost);
        best.worst = assault.worst;
        Ok(())
    }
}

/// An optimal plan tends to leave several attacks equally costly. Choosing among them keeps what is shown from
/// depending on the order of the search.
fn choose_among_ties(
    attacker: &mut Attacker,
    worst: &mut Response,
    ties: impl Iterator<Item = Vec<LineIx>>,
) -> Result<(), Fault> {
    let (net, clock, found) = (attacker.restorer.net, attacker.restorer.clock, worst.clone());
    let critical = attacker.restorer.loss(&found.closed)?.critical;
    let mut greatest = attacker.interest(&found, critical);
    for outages in ties.take_while(|_| !clock.expired()) {
        let rival = attacker.opening(outages)?.worst;
        let critical = attacker.restorer.loss(&rival.closed)?.critical;
        let interest = attacker.interest(&rival, critical);
        if rival.ties_with(net, &found) && interest > greatest {
            (*worst, greatest) = (rival, interest);
        }
    }
    Ok(())
}
