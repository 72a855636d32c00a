//! A long pass over all attacks, in branches that can be searched at any time, in any order and by any thread.
//!
//! The outages that matter are put in order, and a branch has the attacks whose first such outage is its own. The restoration
//! of no outage answers those that have none. So once every branch is done, no attack costs more than the worst found.

use serde::{Deserialize, Serialize};

use super::{Attacker, Branch, ContingencySearch, Outage, Verdict, just_over, targets};
use crate::grid::PerLine;
use crate::solve::restore::Restorer;
use crate::solve::{Fault, Response};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::solve) struct Pass {
    /// The restoration of no outage.
    intact: PerLine<bool>,
    pub(super) outages: Vec<Outage>,
    /// For each of their branches.
    done: Vec<bool>,
    pub worst: Response,
}

impl Pass {
    /// `None` if the intact feeder cannot meet the cap.
    pub fn new(attacker: &mut Attacker, mut worst: Response) -> Result<Option<Self>, Fault> {
        let net = attacker.restorer.net;
        let (exposed, threshold) = (targets::dominant(net, attacker.purchase), just_over(net, worst.cost));
        let on_excess = &mut |_: &mut Restorer, response: &mut Response, _: &PerLine<bool>| {
            worst.clone_from(response);
            Ok(Verdict { threshold: just_over(net, response.cost), until: u64::MAX })
        };
        let first = ContingencySearch::first_outages(attacker, exposed, threshold, on_excess)?;
        Ok(first.map(|(intact, outages)| Self { intact, done: vec![false; outages.len()], outages, worst }))
    }

    pub fn is_done(&self) -> bool {
        self.done.iter().all(|&done| done)
    }

    /// The first that is left of one member's share, or else the last of anyone's.
    pub fn next_branch(&self, member: usize, members: usize) -> Option<usize> {
        let mut own = (member..self.done.len()).step_by(members);
        own.find(|&branch| !self.done[branch]).or_else(|| self.done.iter().rposition(|&done| !done))
    }

    /// Takes in what another copy of this pass has done.
    pub fn merge(&mut self, other: Self) {
        self.done.iter_mut().zip(other.done).for_each(|(done, theirs)| *done |= theirs);
        if other.worst.cost > self.worst.cost {
            self.worst = other.worst;
        }
    }

    /// Searches one branch, unless time runs out or `raised` ends it, as in [`Attacker::scan`].
    pub fn search(
        &mut self,
        attacker: &mut Attacker,
        branch: usize,
        raised: &mut dyn FnMut(&Response) -> u64,
    ) -> Result<(), Fault> {
        let mut exposed = targets::dominant(attacker.restorer.net, attacker.purchase);
        self.outages[..branch].iter().flatten().for_each(|&line| exposed[line] = false);
        let own = Branch { stem: &self.outages[branch..=branch], exposed, start: Some(&self.intact) };
        self.done[branch] = attacker.scan_branch(own, &mut self.worst, 0.0, u64::MAX, raised)?;
        Ok(())
    }
}
