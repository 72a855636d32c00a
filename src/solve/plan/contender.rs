//! The best plan that no attack has been found to beat, while its pass is too long to finish in one go.
//!
//! The pass takes turns with the tree, which meanwhile puts aside whatever could not improve on it. The members of a
//! crew share out its branches.

use serde::{Deserialize, Serialize};

use super::Planner;
use crate::grid::{Network, Purchase};
use crate::solve::attack::{Attacker, Pass, WorstCase};
use crate::solve::tuning::{CONTENDER_LEEWAY, GATHER_WORK, TURN_WORK};
use crate::solve::{Fault, Response};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Contender {
    pub purchase: Purchase,
    pub pass: Pass,
    /// Its total when the pass began.
    pub hoped: f64,
    /// The member of the crew that named it, and that one's work count at the time.
    name: (usize, u64),
}

impl Contender {
    fn total(&self, net: &Network) -> f64 {
        self.purchase.total(net, self.pass.worst.cost)
    }
}

impl Planner<'_, '_> {
    /// The contender's total, for all that its pass has found so far.
    pub(super) fn hoped(&self) -> f64 {
        self.contender.as_ref().map_or(f64::INFINITY, |contender| contender.total(self.net))
    }

    /// Makes a plan the contender, if it promises to be the best. `worst` is the worst attack known on it.
    pub(super) fn nominate(&mut self, purchase: &Purchase, worst: Response) -> Result<(), Fault> {
        let net = self.net;
        let hoped = purchase.total(net, worst.cost);
        if hoped < self.cutoff_for(self.hoped()) && hoped < 0.5 * (self.cutoff() + self.upper_bound()) {
            let mut attacker = Attacker::new(net, self.clock, &mut self.tracking.library, purchase);
            let pass = Pass::new(&mut attacker, worst)?;
            let name = (self.member, self.clock.work());
            self.contender = pass.map(|pass| Contender { purchase: purchase.clone(), pass, hoped, name });
            self.contender_news.clone_from(&self.contender);
        }
        Ok(())
    }

    /// Takes in another member's work on the contender, or its better one. Of two that are as good, all keep the same.
    pub(super) fn hear_of_contender(&mut self, other: Contender) {
        let (own, theirs) = (self.hoped(), other.total(self.net));
        let is_wanted = theirs < self.upper_bound();
        let is_better = theirs < self.cutoff_for(own);
        let is_as_good = own >= self.cutoff_for(theirs);
        match &mut self.contender {
            Some(same) if same.name == other.name => same.pass.merge(other.pass),
            Some(rival) if is_better || is_as_good && other.name < rival.name => *rival = other,
            None if is_wanted => self.contender = Some(other),
            _ => {}
        }
    }

    /// Searches some more of its branches. It is given up once it has lost too much of its lead.
    pub(super) fn test_contender(&mut self) -> Result<(), Fault> {
        let (net, clock, upper_bound) = (self.net, self.clock, self.upper_bound());
        let Some(Contender { purchase, mut pass, hoped, name }) = self.contender.take() else { return Ok(()) };
        let (started, mut found) = (clock.work(), Vec::new());
        let most = upper_bound.min(hoped + CONTENDER_LEEWAY * (upper_bound - hoped));
        let is_beaten = |worst: &Response| purchase.total(net, worst.cost) >= most;
        let mut attacker = Attacker::new(net, clock, &mut self.tracking.library, &purchase);
        while !is_beaten(&pass.worst) && !clock.past(started + TURN_WORK) {
            let Some(branch) = pass.next_branch(self.member, self.members) else { break };
            pass.search(&mut attacker, branch, &mut |response| {
                found.push(response.clone());
                if is_beaten(response) { clock.after(GATHER_WORK) } else { u64::MAX }
            })?;
        }
        self.contender_work += clock.work() - started;
        let point = self.columns.point_of(net, &purchase);
        self.learn_from(&purchase, &point, found.iter());
        self.learn_near_misses(&purchase);
        if self.members > 1 && clock.work() > started {
            self.contender_news = Some(Contender { purchase: purchase.clone(), pass: pass.clone(), hoped, name });
        }
        if pass.is_done() {
            self.record(&purchase, WorstCase { upper_bound: pass.worst.cost, worst: pass.worst })?;
        } else if !is_beaten(&pass.worst) {
            self.contender = Some(Contender { purchase, pass, hoped, name });
        }
        Ok(())
    }
}
