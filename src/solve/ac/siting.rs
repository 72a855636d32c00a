//! Moves generators and batteries to buses nearby. The linear model sees no losses, so its sites are often one choice
//! among equals.

use super::{Adapter, Trial, sizing};
use crate::grid::{BusIx, Network, Purchase, Unit, UnitKind, sort_falling};
use crate::solve::restore::Restorer;
use crate::solve::tuning::{AC_NEARBY_SITES, AC_WORTH_A_MOVE};
use crate::solve::{Clock, Fault};

/// The free sites that are the fewest lines from a unit, none of them behind another; then those whose own load is
/// worth most, since serving that loses nothing.
fn other_sites(net: &Network, purchase: &Purchase, Unit { kind, bus, .. }: Unit) -> Vec<BusIx> {
    let is_taken = |site: BusIx| purchase.units.iter().any(|other| (other.kind, other.bus) == (kind, site));
    let is_free = |site: BusIx| kind != UnitKind::Solar && net.buses[site].candidate && !is_taken(site);
    let (mut seen, mut queue, mut sites) = (net.per_bus(false), std::collections::VecDeque::from([bus]), Vec::new());
    seen[bus] = true;
    while let Some(at) = queue.pop_front().filter(|_| sites.len() < AC_NEARBY_SITES) {
        for &(_, next) in net.adjacent[at].iter().filter(|&&(_, next)| !net.buses[next].substation) {
            if !std::mem::replace(&mut seen[next], true) {
                if is_free(next) { sites.push(next) } else { queue.push_back(next) }
            }
        }
    }
    sites.truncate(AC_NEARBY_SITES);
    let mut valued: Vec<BusIx> = net.buses.indices().filter(|&site| is_free(site) && !sites.contains(&site)).collect();
    sort_falling(&mut valued, |&site| net.buses[site].worth.cost);
    sites.extend(valued.into_iter().take(AC_NEARBY_SITES));
    sites
}

impl Trial {
    /// How many attacks break the cap, and then the total less this share of it.
    fn merit(&self, net: &Network, share: f64) -> (usize, f64) {
        (self.responses.iter().filter(|response| response.cost.is_infinite()).count(), self.total(net) * (1.0 - share))
    }
}

impl Adapter<'_> {
    /// Makes the moves that pay against the hard attacks, and adapts the result, until that gains no more. It starts
    /// from the best plan, or from `linear` if that has no unit. The moves are searched on `search`, which should
    /// run out well before `clock`.
    pub fn relocate(&mut self, linear: &Purchase, search: &Clock, clock: &Clock) -> Result<(), Fault> {
        let net = self.net;
        while let Some(best) = self.best.as_ref().filter(|_| !search.expired()) {
            let start = if best.plan.purchase.units.is_empty() { linear } else { &best.plan.purchase };
            let (start, known) = (start.clone(), (self.total(), self.hard.len()));
            let mut trial = Trial::new(&start);
            self.respond(&mut trial, search)?;
            let (count, mut unmoved) = (start.units.len(), 0);
            for unit in (0..count).cycle() {
                let sites = other_sites(net, &trial.purchase, trial.purchase.units[unit]);
                let mut moved = sites.into_iter().filter_map(|site| self.moved(&trial, unit, site, search).transpose());
                let pays = |moved: &Trial| moved.merit(net, 0.0) < trial.merit(net, AC_WORTH_A_MOVE);
                match moved.find(|moved| moved.as_ref().map_or(true, pays)).transpose()? {
                    Some(better) => (trial, unmoved) = (better, 0),
                    None => unmoved += 1,
                }
                if unmoved == count {
                    break;
                }
            }
            if trial.purchase == start {
                break;
            }
            trial.purchase.sort();
            trial.responses.iter().for_each(|response| self.library.record(response));
            self.adapt(&trial.purchase, clock)?;
            if known == (self.total(), self.hard.len()) {
                break;
            }
        }
        Ok(())
    }

    /// The trial with one unit moved and all resized; `None` if an attack then plainly costs more.
    fn moved(&self, trial: &Trial, unit: usize, site: BusIx, clock: &Clock) -> Result<Option<Trial>, Fault> {
        let (net, mut moved) = (self.net, trial.clone());
        moved.purchase.units[unit].bus = site;
        let mut restorer = Restorer::new(net, clock, moved.purchase.resources(net));
        let enough = trial.event_cost().min(net.blackout.cost);
        for response in &mut moved.responses {
            let usable = moved.purchase.usable(net, &response.outages);
            (response.cost, response.lower_bound) = (restorer.model.loss(&response.closed).cost, 0.0);
            restorer.bound(response, &usable)?;
            if response.lower_bound > trial.event_cost() || clock.expired() {
                return Ok(None);
            }
            restorer.exchange(response, &usable, enough, u64::MAX);
        }
        moved.sort();
        sizing::resize(net, &mut moved, clock);
        Ok(Some(moved))
    }
}
