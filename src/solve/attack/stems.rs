//! A quick look for attacks near those that have beaten other plans. It proves nothing.
//!
//! Plans that the master takes for equal tend to fall to the same outages with one exchanged: the one that cuts off a
//! generator, wherever that now stands. A full pass may come to them late.

use super::{Attacker, Branch, Outage, targets};
use crate::grid::LineIx;
use crate::solve::tuning::KEPT_STEMS;
use crate::solve::{Fault, Response};

/// Attacks with one outage to spare, the one that last led to a worse attack first.
#[derive(Default)]
pub(in crate::solve) struct Stems(Vec<Vec<LineIx>>);

impl Stems {
    /// Takes in each way of leaving one outage out of an attack.
    pub fn learn(&mut self, outages: &[LineIx]) {
        for left_out in (0..outages.len()).filter(|_| outages.len() > 1) {
            let stem = [&outages[..left_out], &outages[left_out + 1..]].concat();
            self.0.retain(|known| *known != stem);
            self.0.insert(0, stem);
        }
        self.0.truncate(KEPT_STEMS);
    }

    /// Tries the attacks that extend each stem, until the work count reaches `until`. The rest is as in
    /// [`Attacker::scan`].
    pub fn search(
        &mut self,
        attacker: &mut Attacker,
        worst: &mut Response,
        mut until: u64,
        raised: &mut dyn FnMut(&Response) -> u64,
    ) -> Result<(), Fault> {
        let (net, clock) = (attacker.restorer.net, attacker.restorer.clock);
        let (exposed, targets) = (attacker.purchase.exposed(net), targets::dominant(net, attacker.purchase));
        let mut tried: Vec<Vec<LineIx>> = Vec::new();
        while !clock.past(until) {
            let is_next = |stem: &&Vec<LineIx>| {
                stem.len() + 1 == net.max_outages && stem.iter().all(|&line| exposed[line]) && !tried.contains(stem)
            };
            let Some(stem) = self.0.iter().find(is_next).cloned() else { break };
            let before = worst.cost;
            let outages: Vec<Outage> = stem.iter().map(|&line| vec![line]).collect();
            let branch = Branch { stem: &outages, exposed: targets.clone(), start: None };
            attacker.scan_branch(branch, worst, 0.0, until, &mut |response| {
                until = until.min(raised(response));
                until
            })?;
            if worst.cost > before {
                self.learn(&worst.outages);
            }
            tried.push(stem);
        }
        Ok(())
    }
}
