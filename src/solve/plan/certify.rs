//! Puts a whole plan to every attack. It comes back with a proven cost, or with attacks that the master had missed.

use super::Planner;
use super::columns::Point;
use super::pool::Threat;
use crate::grid::{LineIx, Purchase};
use crate::solve::attack::{Assault, Attacker};
use crate::solve::restore::Restorer;
use crate::solve::{Certified, Fault, Response, Round};

/// The work of a pass over a plan that is not the best hope, and the first allowance for one that is.
pub(super) const TRIAL_WORK: u64 = 30_000_000;
/// The work of a short look for attacks that the master has missed.
const GLANCE_WORK: u64 = 300_000;
/// The work spent gathering worse attacks on a plan that is already beaten.
const GATHER_WORK: u64 = 100_000;
/// Rounds kept for the story of the solve.
const KEPT_ROUNDS: usize = 40;

pub(super) enum Finding {
    NewThreats,
    /// The master already knew the plan's cost.
    NothingNew,
    /// The pass ran out of work or time.
    Unfinished,
}

impl Planner<'_, '_> {
    /// Tests the plan at a whole point. A `leading` plan holds the lower bound, so its allowance grows until it is
    /// enough; meanwhile looser passes give the user a proven plan.
    pub(super) fn certify(&mut self, purchase: &Purchase, point: &Point, leading: bool) -> Result<Finding, Fault> {
        let net = self.net;
        // A plan that is probably not the best gets a full pass only while passes take under a third of the work.
        let in_credit = self.certify_work < self.clock.work() / 3;
        let allowance = match () {
            _ if leading => self.patience,
            _ if in_credit => TRIAL_WORK,
            _ => GLANCE_WORK,
        };
        let started = self.clock.work();
        let opening = self.likely_worst(purchase, point)?;
        let rival = if in_credit || !self.physics.tracked.is_empty() { self.hope() } else { point.total };
        let (mut assault, found, finished) = self.assail(purchase, opening, allowance, rival)?;

        self.certify_work += self.clock.work() - started;
        let finished = finished || assault.worst.cost.is_infinite();
        let mut news = false;
        for response in &found {
            let threat = Threat::new(net, purchase, response.outages.clone());
            let split = self.learn(&threat)?;
            if response.cost > point.alpha + net.cost_tolerance() {
                let island_bound = self.pool.value(split, point)?;
                if response.cost > island_bound + net.cost_tolerance() {
                    self.physics.playbook.record(response);
                    news |= self.physics.track(net, self.columns, threat);
                }
            }
        }
        news |= self.island_cut(point, 0.5 * net.cost_tolerance())?.is_some();
        if !finished && !news {
            self.hoped = self.hoped.min(point.total);
            if leading
                || allowance == TRIAL_WORK
                    && self.state.best.as_ref().is_none_or(|best| best.purchase == Purchase::default())
            {
                let mut attacker = Attacker::new(net, self.clock, &mut self.physics.playbook, purchase);
                attacker.bound_loosely(&mut assault, allowance)?;
            }
            if leading {
                self.patience = self.patience.saturating_mul(8);
            }
        } else if news && leading {
            self.hoped = f64::INFINITY;
        }
        self.record(purchase, assault)?;
        Ok(match (news, finished) {
            (true, _) => Finding::NewThreats,
            (false, true) => Finding::NothingNew,
            (false, false) => Finding::Unfinished,
        })
    }

    /// Tests a plan from outside the tree, and learns its worst attacks.
    pub(super) fn try_plan(&mut self, purchase: &Purchase) -> Result<Assault, Fault> {
        let (mut assault, found, finished) = self.assail(purchase, Vec::new(), TRIAL_WORK, self.hope())?;
        if !finished && assault.worst.cost.is_finite() && self.state.best.is_none() {
            Attacker::new(self.net, self.clock, &mut self.physics.playbook, purchase)
                .bound_loosely(&mut assault, TRIAL_WORK)?;
        }
        for response in found {
            self.learn(&Threat::new(self.net, purchase, response.outages))?;
        }
        self.record(purchase, assault.clone())?;
        Ok(assault)
    }

    /// The known attack that is likely the worst on this plan: starting from it spares the pass all milder ones.
    fn likely_worst(&mut self, purchase: &Purchase, point: &Point) -> Result<Vec<LineIx>, Fault> {
        let exposed = purchase.exposed(self.net);
        let mut worst: (f64, Vec<LineIx>) = (0.0, Vec::new());
        if let Some((value, split)) = self.pool.worst(point, 0.0, 1)?.pop() {
            worst = (value, self.pool.threat(split).outages.clone());
        }
        let mut restorer = Restorer::new(self.net, self.clock, purchase.capacity(self.net));
        for (index, tracked) in self.physics.tracked.iter().enumerate() {
            if tracked.threat.outages.iter().all(|&line| exposed[line]) {
                let response = self.physics.best_known(&mut restorer, index, worst.0)?;
                if response.cost > worst.0 {
                    worst = (response.cost, response.outages);
                }
            }
        }
        Ok(worst.1.into_iter().filter(|&line| exposed[line]).collect())
    }

    /// One pass over all attacks, cut short soon after the plan costs more than its `rival`. Returns the attacks that were
    /// in turn the worst, and whether the pass finished.
    fn assail(
        &mut self,
        purchase: &Purchase,
        opening: Vec<LineIx>,
        allowance: u64,
        rival: f64,
    ) -> Result<(Assault, Vec<Response>, bool), Fault> {
        let (net, clock) = (self.net, self.clock);
        let room = rival - purchase.annual_cost(net);
        // Those left over are from another plan.
        drop(self.physics.playbook.take_near_misses());
        let mut attacker = Attacker::new(net, clock, &mut self.physics.playbook, purchase);
        let mut assault = attacker.opening(opening)?;
        let mut found = vec![assault.worst.clone()];
        let mut beaten = false;
        let finished = attacker.scan(&mut assault, 0.0, clock.after(allowance), &mut |response| {
            found.push(response.clone());
            let newly_beaten = !beaten && net.per_year * response.cost > room;
            beaten |= newly_beaten;
            if newly_beaten { clock.after(GATHER_WORK) } else { u64::MAX }
        })?;
        for outages in self.physics.playbook.take_near_misses() {
            self.learn(&Threat::new(net, purchase, outages))?;
        }
        Ok((assault, found, finished))
    }

    /// Keeps the plan if it is the best so far, and notes the round.
    fn record(&mut self, purchase: &Purchase, assault: Assault) -> Result<(), Fault> {
        let net = self.net;
        let (outages, event_cost) = (assault.worst.outages.clone(), assault.worst.lower_bound);
        let certified = Certified { purchase: purchase.clone(), event_cost: assault.upper_bound, worst: assault.worst };
        let better = certified.event_cost.is_finite()
            && certified.worst.cost.is_finite()
            && certified.total(net) < self.upper_bound();
        if better {
            self.state.best = Some(certified);
        }
        let upper_bound = Some(self.upper_bound()).filter(|total| total.is_finite());
        let rounds = &mut self.state.rounds;
        if event_cost.is_finite() && (better || rounds.len() < KEPT_ROUNDS / 4) {
            rounds.truncate(KEPT_ROUNDS - 1);
            rounds.push(Round {
                purchase: purchase.clone(),
                outages,
                event_cost,
                lower_bound: self.state.lower_bound,
                upper_bound,
            });
        }
        (self.observer)(&self.state)
    }
}
