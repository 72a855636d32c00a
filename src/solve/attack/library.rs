//! Forests that have answered hard attacks well, kept to be tried again under other plans.

use rustc_hash::FxHashMap;

use crate::grid::{LineIx, PerLine};
use crate::solve::dispatch::complete;
use crate::solve::restore::Restorer;
use crate::solve::tuning::{BORROWED_FORESTS, KEPT_FORESTS, NEAR_MISS, NEAR_MISSES};
use crate::solve::{Fault, Response};

#[derive(Clone, Debug, Default)]
pub(in crate::solve) struct Library {
    /// By sorted outages, the latest first.
    forests: FxHashMap<Vec<LineIx>, Vec<PerLine<bool>>>,
    /// The attacks, in the order they came.
    attacks: Vec<Vec<LineIx>>,
    /// Attacks whose islands cost nearly the threshold of a pass, each with that cost, the cheapest first.
    near_misses: Vec<(f32, Vec<LineIx>)>,
}

impl Library {
    /// Notes an attack if it came close. Attacks that cost the same in single precision count as one.
    pub(super) fn notice<'l>(&mut self, island_cost: f64, threshold: f64, outages: impl Iterator<Item = &'l LineIx>) {
        if island_cost > NEAR_MISS * threshold
            && let Err(at) = self.near_misses.binary_search_by(|(cost, _)| cost.total_cmp(&(island_cost as f32)))
            && (at > 0 || self.near_misses.len() < NEAR_MISSES)
        {
            self.near_misses.insert(at, (island_cost as f32, outages.copied().collect()));
            self.near_misses.drain(..self.near_misses.len().saturating_sub(NEAR_MISSES));
        }
    }

    /// The attacks noticed since the last call. They are likely to be the worst on plans nearby.
    pub fn take_near_misses(&mut self) -> impl Iterator<Item = Vec<LineIx>> + use<> {
        std::mem::take(&mut self.near_misses).into_iter().map(|(_, mut outages)| {
            outages.sort_unstable();
            outages
        })
    }

    pub fn record(&mut self, response: &Response) {
        self.keep(&response.outages, &response.closed);
    }

    pub fn keep(&mut self, outages: &[LineIx], closed: &PerLine<bool>) {
        let forests = self.forests.entry(outages.to_vec()).or_insert_with(|| {
            self.attacks.push(outages.to_vec());
            Vec::new()
        });
        forests.retain(|forest| forest != closed);
        forests.insert(0, closed.clone());
        forests.truncate(KEPT_FORESTS);
    }

    pub fn latest(&self, outages: &[LineIx]) -> Option<&PerLine<bool>> {
        self.forests.get(outages)?.first()
    }

    /// Improves a response by every means short of a proof, the cheapest first, until it costs no more than `enough`.
    pub fn respond(
        &mut self,
        restorer: &mut Restorer,
        response: &mut Response,
        usable: &PerLine<bool>,
        enough: f64,
        until: u64,
    ) -> Result<(), Fault> {
        self.replay(restorer, response, usable, enough);
        if response.cost <= enough || restorer.clock.overdue() {
            return Ok(());
        }
        restorer.bound(response, usable)?;
        let settled = enough.max(response.lower_bound + restorer.net.cost_tolerance(response.lower_bound));
        if response.cost > settled {
            self.borrow(restorer, response, usable, settled);
            restorer.exchange(response, usable, enough, until);
            if response.cost > settled {
                self.record(response);
            }
        }
        Ok(())
    }

    /// Tries the forests kept for these outages until one costs no more than `enough`.
    pub fn replay(&self, restorer: &mut Restorer, response: &mut Response, usable: &PerLine<bool>, enough: f64) {
        for forest in self.forests.get(&response.outages).into_iter().flatten() {
            if response.cost <= enough {
                break;
            }
            restorer
                .try_forest(response, forest.iter().zip(usable).map(|(&closed, &usable)| closed && usable).collect());
        }
    }

    /// Likewise with the forests of attacks that share a line with this one, adapted to it.
    fn borrow(&self, restorer: &mut Restorer, response: &mut Response, usable: &PerLine<bool>, enough: f64) {
        let outages = response.outages.clone();
        let related = self
            .attacks
            .iter()
            .rev()
            .filter(|other| **other != outages && other.iter().any(|line| outages.binary_search(line).is_ok()));
        for other in related.take(BORROWED_FORESTS) {
            if response.cost <= enough {
                break;
            }
            let forest = &self.forests[other][0];
            restorer.try_forest(response, complete(restorer.net, usable, |line| forest[line]));
        }
    }
}
