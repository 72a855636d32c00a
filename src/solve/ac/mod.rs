//! Plans that hold under AC power flow, found from the linear model's.
//!
//! Under [`Network::ac`] the contingency search accepts only restorations that hold, so a finished pass proves a plan's
//! cost for every attack. Nothing here proves that a plan is the cheapest: the linear optimum is the only lower bound.

mod margins;
mod siting;
mod sizing;
mod strategy;
#[cfg(test)]
mod tests;

pub(crate) use strategy::{plan, preview};

use super::attack::{Attacker, Coverage, Islands, Library, WorstCase};
use super::restore::{Goal, Restorer};
use super::tuning::{AC_FITTING_WORK, AC_PASSES, AC_SETTLED, AC_SUSPECTS, AC_TUNED_ATTACKS, AC_TUNINGS};
use super::{Certified, Clock, Fault, Response};
use crate::grid::{LineIx, Network, Purchase, Resources, Weights, sort_falling};

/// A plan and what is known of it under AC power flow. Its event cost is infinite if it may break the cap.
#[derive(Clone, Debug)]
pub(crate) struct Tested {
    pub plan: Certified,
    /// How many attacks cost no more than the worst one found.
    pub coverage: Coverage,
}

/// Adapts plans to AC power flow, and keeps the best.
struct Adapter<'a> {
    net: &'a Network,
    library: Library,
    /// The attacks that have been the worst on some plan, or nearly.
    hard: Vec<Vec<LineIx>>,
    pub best: Option<Tested>,
}

/// A plan with a restoration for each hard attack that it is exposed to, the costliest first.
#[derive(Clone)]
struct Trial {
    purchase: Purchase,
    /// What each unit started from.
    least: Vec<Resources>,
    responses: Vec<Response>,
}

impl Trial {
    fn new(purchase: &Purchase) -> Self {
        let least = purchase.units.iter().map(|unit| unit.amount).collect();
        Self { purchase: purchase.clone(), least, responses: Vec::new() }
    }

    fn event_cost(&self) -> f64 {
        self.responses[0].cost
    }

    /// At least this is what the plan would be proven to cost.
    fn total(&self, net: &Network) -> f64 {
        self.purchase.total(net, self.event_cost())
    }

    fn sort(&mut self) {
        sort_falling(&mut self.responses, |response| response.cost);
    }
}

impl<'a> Adapter<'a> {
    pub fn new(net: &'a Network, library: Library) -> Self {
        Self { net, library, hard: vec![Vec::new()], best: None }
    }

    /// The best plan's proven total.
    pub fn total(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.plan.total(self.net))
    }

    /// Takes note of an attack and of a forest that answers it.
    pub fn learn(&mut self, response: &Response) {
        self.library.record(response);
        self.note(response.outages.clone());
    }

    /// Takes note of those among some attacks whose islands cost a plan most.
    pub fn suspect<'s>(&mut self, attacks: impl Iterator<Item = &'s Vec<LineIx>>, purchase: &Purchase, clock: &Clock) {
        let (net, exposed, resources) = (self.net, purchase.exposed(self.net), purchase.resources(self.net));
        let mut islands = Islands::new(Weights::COST);
        let possible = attacks.filter(|outages| outages.iter().all(|&line| exposed[line]));
        let floor =
            |outages: &'s Vec<LineIx>| (islands.floor(net, clock, &resources, &purchase.usable(net, outages)), outages);
        let mut floors: Vec<(f64, &Vec<LineIx>)> = possible.take_while(|_| !clock.expired()).map(floor).collect();
        sort_falling(&mut floors, |&(floor, _)| floor);
        floors.retain(|&(floor, _)| floor > 0.0);
        floors.into_iter().take(AC_SUSPECTS).rev().for_each(|(_, outages)| self.note(outages.clone()));
    }

    fn note(&mut self, outages: Vec<LineIx>) {
        if !self.hard.contains(&outages) {
            self.hard.push(outages);
        }
    }

    /// Keeps a plan's sites, hardening and ties. By turns it enlarges the units for the hard attacks and passes over
    /// all attacks, until a pass finds none that is worse. It gives up on a plan that falls behind the best.
    pub fn adapt(&mut self, purchase: &Purchase, clock: &Clock) -> Result<(), Fault> {
        let mut trial = Trial::new(purchase);
        for _ in 0..AC_PASSES {
            self.respond(&mut trial, &clock.part(0.15, AC_FITTING_WORK))?;
            self.fit(&mut trial, &clock.part(0.25, AC_FITTING_WORK))?;
            if self.best.is_some() && trial.total(self.net) >= self.total() * (1.0 - AC_SETTLED) {
                break;
            }
            let tested = self.test(&trial, clock)?;
            if tested.plan.worst.cost <= trial.event_cost() * (1.0 + AC_SETTLED) || clock.expired() {
                break;
            }
        }
        Ok(())
    }

    /// Answers the hard attacks that the trial has not met yet.
    fn respond(&mut self, trial: &mut Trial, clock: &Clock) -> Result<(), Fault> {
        let exposed = trial.purchase.exposed(self.net);
        let mut attacker = Attacker::new(self.net, clock, &mut self.library, &trial.purchase);
        for outages in self.hard.iter().rev().filter(|outages| outages.iter().all(|&line| exposed[line])) {
            let is_new = trial.responses.iter().all(|known| known.outages != *outages);
            if is_new && (trial.responses.is_empty() || !clock.expired()) {
                let worst = trial.responses.iter().map(|response| response.cost).fold(0.0, f64::max);
                trial.responses.push(attacker.respond_within(outages.clone(), 0.9 * worst.min(f64::MAX))?);
            }
        }
        trial.sort();
        Ok(())
    }

    /// By turns, sizes the units to the forests and tunes the costliest forests to the sizes.
    fn fit(&mut self, trial: &mut Trial, clock: &Clock) -> Result<(), Fault> {
        for _ in 0..AC_TUNINGS {
            sizing::resize(self.net, trial, clock);
            let (before, mut gained) = (trial.event_cost(), false);
            let mut restorer = Restorer::new(self.net, clock, trial.purchase.resources(self.net));
            let (until, mut worst) = (Goal::ac_limit(clock), 0.0);
            for (rank, response) in trial.responses.iter_mut().enumerate() {
                let (cost, usable) = (response.cost, trial.purchase.usable(self.net, &response.outages));
                if cost <= worst * (1.0 - AC_SETTLED) || clock.expired() {
                    break;
                }
                match rank < AC_TUNED_ATTACKS {
                    true => restorer.optimise(response, &usable, Goal { until, ..Goal::optimum(AC_SETTLED) })?,
                    false => restorer.exchange(response, &usable, 0.0, Goal::ac_limit(clock)),
                }
                self.library.record(response);
                gained |= response.cost < cost.min(before) * (1.0 - AC_SETTLED);
                worst = response.cost.max(worst);
            }
            trial.sort();
            if !gained || trial.purchase.units.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Passes over all attacks, learns the worst, and keeps the plan if it is the best so far.
    fn test(&mut self, trial: &Trial, clock: &Clock) -> Result<Tested, Fault> {
        let (net, purchase, mut found) = (self.net, &trial.purchase, Vec::new());
        trial.responses.iter().for_each(|response| self.library.record(response));
        drop(self.library.take_near_misses());
        let mut attacker = Attacker::new(net, clock, &mut self.library, purchase);
        let mut case = WorstCase { worst: trial.responses[0].clone(), upper_bound: attacker.restorer.ceiling() };
        attacker.search(&mut case, self.best.is_none(), &mut |response| found.push(response.clone()))?;
        let coverage = attacker.coverage(&case);
        if coverage.is_whole() {
            attacker.trim(&mut case.worst)?;
        }
        for outages in self.library.take_near_misses().collect::<Vec<_>>() {
            self.note(outages);
        }
        found.iter().for_each(|response| self.learn(response));
        let event_cost = case.upper_bound.max(case.worst.cost);
        let tested = Tested { plan: Certified { purchase: purchase.clone(), event_cost, worst: case.worst }, coverage };
        self.consider(Some(tested.clone()));
        Ok(tested)
    }

    fn consider(&mut self, tested: Option<Tested>) {
        if self.best.is_none() || tested.as_ref().is_some_and(|tested| tested.plan.total(self.net) < self.total()) {
            self.best = tested;
        }
    }
}
