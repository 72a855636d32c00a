//! Puts a whole plan to every attack. It comes back with a proven cost, or with attacks that the master had missed.

use std::cell::Cell;
use std::collections::VecDeque;

use super::Planner;
use super::columns::Point;
use super::pool::Contingency;
use crate::grid::{LineIx, Purchase};
use crate::solve::attack::{Attacker, WorstCase};
use crate::solve::restore::Restorer;
use crate::solve::tolerance::search_gap;
use crate::solve::tuning::{
    GATHER_WORK, GLANCE_WORK, GOOD_STEP, KEPT_ROUNDS, LEARNT_ATTACKS, SLOW_TREE_WORK, STEM_SHARE, TRIAL_WORK,
    TRIAL_WORK_PER_BUS, WIDE_GAP,
};
use crate::solve::{Certified, Fault, Response, Round};

pub(super) enum Finding {
    NewContingencies,
    /// The master already knew the plan's cost.
    NothingNew,
    /// The pass ran out of work or time.
    Unfinished,
}

impl Planner<'_, '_> {
    /// Tests the plan at a whole point. A `leading` plan holds the lower bound. If the pass is too long, the plan may
    /// become the contender; meanwhile looser passes give the user a proven plan.
    pub(super) fn certify(&mut self, purchase: &Purchase, point: &Point, leading: bool) -> Result<Finding, Fault> {
        let net = self.net;
        // A plan that is probably not the best gets a full pass only while passes take under a third of the work.
        let in_credit = self.certify_work < self.clock.work() / 3;
        let trial_work = TRIAL_WORK.max(TRIAL_WORK_PER_BUS * net.buses.len() as u64);
        let allowance = match self.longest_pass < trial_work {
            true if leading || in_credit => trial_work,
            true => GLANCE_WORK,
            false => trial_work / 10,
        };
        let started = self.clock.work();
        let opening = self.likely_worst(purchase, point);
        let rival = if in_credit || !self.tracking.tracked.is_empty() { self.hope() } else { point.total };
        // A total that is only hoped for must not cut short the pass of a plan that is as good.
        let room = 1.0 + search_gap(self.gap);
        let contends = leading || in_credit && point.total <= self.hope() * room;
        let rival = if contends { rival.max(point.total * room) } else { rival };
        let (mut case, found, finished) = self.search_attacks(purchase, opening, allowance, rival)?;

        let finished = finished || case.worst.cost.is_infinite();
        let mut news = self.learn_from(purchase, point, found.iter());
        news |= self.island_cut(point, 0.0).is_some();
        // In a slow search, a plan that is dearer than the master thought may still be far the best so far.
        let step = (GOOD_STEP * (self.hope() - self.state.lower_bound)).max(WIDE_GAP * self.hope());
        let is_progress = self.contender.is_none()
            && self.clock.work() > SLOW_TREE_WORK
            && purchase.total(net, case.worst.cost) + step < self.hope();
        if !finished && (!news || is_progress) && !self.clock.expired() {
            let is_first = self.contender.is_none()
                && self.state.best.as_ref().is_none_or(|best| best.purchase == Purchase::default());
            self.nominate(purchase, case.worst.clone())?;
            if is_first && self.longest_pass >= trial_work {
                let mut attacker = Attacker::new(net, self.clock, &mut self.tracking.library, purchase);
                attacker.bound_loosely(&mut case, TRIAL_WORK)?;
            }
        }
        self.certify_work += self.clock.work() - started;
        self.record(purchase, case)?;
        // With no contender to wait for, the plan is already known to be no better than the best.
        Ok(match (news, finished || self.contender.is_none() && !self.clock.expired()) {
            (true, _) => Finding::NewContingencies,
            (false, true) => Finding::NothingNew,
            (false, false) => Finding::Unfinished,
        })
    }

    /// Learns attacks on the plan at a point, and tracks those that cost more than α and their islands. Returns whether
    /// any of those is new.
    pub(super) fn learn_from<'r>(
        &mut self,
        purchase: &Purchase,
        point: &Point,
        found: impl Iterator<Item = &'r Response>,
    ) -> bool {
        let (net, mut news) = (self.net, false);
        for response in found.take_while(|_| !self.clock.expired()) {
            let contingency = Contingency::new(net, purchase, response.outages.clone());
            let split = self.learn(&contingency);
            self.stems.learn(&response.outages);
            if response.cost > point.alpha + point.tolerance
                && response.cost > self.pool.value(split, point) + point.tolerance
            {
                self.tracking.library.record(response);
                news |= self.tracking.track(net, self.columns, contingency);
            }
        }
        news
    }

    /// Tests a plan from outside the tree, and learns its worst attacks.
    pub(super) fn try_plan(&mut self, purchase: &Purchase) -> Result<WorstCase, Fault> {
        let (mut case, found, finished) = self.search_attacks(purchase, Vec::new(), TRIAL_WORK, self.hope())?;
        if !finished && case.worst.cost.is_finite() && self.state.best.is_none() {
            Attacker::new(self.net, self.clock, &mut self.tracking.library, purchase)
                .bound_loosely(&mut case, TRIAL_WORK)?;
        }
        for response in found.into_iter().take_while(|_| !self.clock.expired()) {
            self.learn(&Contingency::new(self.net, purchase, response.outages));
        }
        self.record(purchase, case.clone())?;
        Ok(case)
    }

    /// The known attack that is likely the worst on this plan: starting from it spares the pass all milder ones.
    fn likely_worst(&mut self, purchase: &Purchase, point: &Point) -> Vec<LineIx> {
        let exposed = purchase.exposed(self.net);
        let mut worst: (f64, Vec<LineIx>) = (0.0, Vec::new());
        if let Some((value, split)) = self.pool.worst(point, 0.0, 1).pop() {
            worst = (value, self.pool.contingency(split).outages.clone());
        }
        let mut restorer = Restorer::new(self.net, self.clock, purchase.resources(self.net));
        for (index, tracked) in self.tracking.tracked.iter().enumerate() {
            if tracked.contingency.outages.iter().all(|&line| exposed[line]) {
                let response = self.tracking.best_known(&mut restorer, index, worst.0);
                if response.cost > worst.0 {
                    worst = (response.cost, response.outages);
                }
            }
        }
        worst.1.into_iter().filter(|&line| exposed[line]).collect()
    }

    /// One pass over all attacks, cut short soon after the plan costs more than its `rival`. Returns the attacks that
    /// were in turn the worst, and whether the pass finished.
    fn search_attacks(
        &mut self,
        purchase: &Purchase,
        opening: Vec<LineIx>,
        allowance: u64,
        rival: f64,
    ) -> Result<(WorstCase, VecDeque<Response>, bool), Fault> {
        let (net, clock) = (self.net, self.clock);
        let room = rival - purchase.annual_cost(net);
        // Those left over are from another plan.
        drop(self.tracking.library.take_near_misses());
        let mut attacker = Attacker::new(net, clock, &mut self.tracking.library, purchase);
        let mut case = attacker.opening(opening)?;
        let mut found = VecDeque::from([case.worst.clone()]);
        let (started, until) = (clock.work(), Cell::new(clock.after(allowance)));
        let mut raised = |response: &Response| {
            if found.len() == LEARNT_ATTACKS {
                found.pop_front();
            }
            found.push_back(response.clone());
            if net.per_year * response.cost > room {
                until.set(until.get().min(clock.after(GATHER_WORK)));
            }
            until.get()
        };
        let glance = (self.longest_pass / STEM_SHARE).min(allowance);
        self.stems.search(&mut attacker, &mut case.worst, clock.after(glance), &mut raised)?;
        let finished = attacker.scan(&mut case, 0.0, until.get(), &mut raised)?;
        self.longest_pass = self.longest_pass.max(clock.work() - started);
        self.learn_near_misses(purchase);
        Ok((case, found, finished))
    }

    /// Learns the attacks that came close in the last pass over this plan.
    pub(super) fn learn_near_misses(&mut self, purchase: &Purchase) {
        for outages in self.tracking.library.take_near_misses().take_while(|_| !self.clock.expired()) {
            self.learn(&Contingency::new(self.net, purchase, outages));
        }
    }

    /// Keeps the plan if it is the best so far, and notes the round.
    pub(super) fn record(&mut self, purchase: &Purchase, case: WorstCase) -> Result<(), Fault> {
        let net = self.net;
        net.per_event().reconcile(case.worst.lower_bound, case.upper_bound)?;
        let (outages, event_cost) = (case.worst.outages.clone(), case.worst.lower_bound);
        let certified = Certified { purchase: purchase.clone(), event_cost: case.upper_bound, worst: case.worst };
        let better = certified.event_cost.is_finite()
            && certified.worst.cost.is_finite()
            && certified.total(net) < self.upper_bound();
        if better {
            self.state.lower_bound = net.yearly().reconcile(self.state.lower_bound, certified.total(net))?;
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
