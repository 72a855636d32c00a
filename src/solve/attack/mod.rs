//! The worst attack on a given plan.

mod patrol;
mod playbook;
mod ranking;

use patrol::{Patrol, Verdict};
pub(super) use playbook::Playbook;

use super::restore::{Goal, Restorer, complete};
use super::{Clock, Fault, Response};
use crate::grid::{LineIx, Network, PerLine, Purchase};

/// The work after which a first pass over all attacks settles for a looser bound before it goes on.
const FIRST_PASS_WORK: u64 = 100_000_000;

/// The worst attack found on a plan.
#[derive(Clone, Debug)]
pub(crate) struct Assault {
    pub worst: Response,
    /// No attack costs more; infinite while some attack may break the cap.
    pub upper_bound: f64,
}

/// Attacks one plan.
pub(super) struct Attacker<'a> {
    pub restorer: Restorer<'a>,
    pub playbook: &'a mut Playbook,
    pub purchase: &'a Purchase,
}

impl Assault {
    /// Whether `worst` is proven to be the worst attack, with its best restoration.
    pub fn is_proven(&self, net: &Network, gap: f64) -> bool {
        self.worst.lower_bound >= self.upper_bound * (1.0 - gap) - 8.0 * net.cost_tolerance()
    }
}

impl<'a> Attacker<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, playbook: &'a mut Playbook, purchase: &'a Purchase) -> Self {
        Self { restorer: Restorer::new(net, clock, purchase.capacity(net)), playbook, purchase }
    }

    /// What is known before any search: the response to `outages`, and the cost when no line carries power.
    pub fn opening(&mut self, outages: Vec<LineIx>) -> Result<Assault, Fault> {
        let net = self.restorer.net;
        let usable = self.purchase.usable(net, &outages);
        let mut worst = self.restorer.first_response(outages, &usable)?;
        self.playbook.respond(&mut self.restorer, &mut worst, &usable, -1.0, u64::MAX)?;
        Ok(Assault { worst, upper_bound: self.restorer.loss(&net.per_line(false))?.cost })
    }

    /// One pass with quick restorations, from `floor` or the worst cost so far. Each attack that raises the threshold
    /// goes to `raised`, which may name an earlier end of work. Returns whether it finished, and so set the upper bound.
    pub fn scan(
        &mut self,
        assault: &mut Assault,
        floor: f64,
        until: u64,
        raised: &mut dyn FnMut(&Response) -> u64,
    ) -> Result<bool, Fault> {
        let margin = 2.0 * self.restorer.net.cost_tolerance();
        let (threshold, worst) = (floor.max(assault.worst.cost) + margin, &mut assault.worst);
        let mut judge = |_: &mut Restorer, response: &mut Response, _: &PerLine<bool>| {
            worst.clone_from(response);
            Ok(Verdict { threshold: response.cost + margin, until: raised(response) })
        };
        let finished =
            Patrol::run(&mut self.restorer, self.playbook, self.purchase, threshold, until, &mut judge)?.is_some();
        if finished {
            assault.upper_bound = assault.upper_bound.min(floor.max(assault.worst.cost));
        }
        Ok(finished)
    }

    /// Lowers the upper bound by bisection when a full pass is too long: a higher threshold prunes far more.
    pub fn bound_loosely(&mut self, assault: &mut Assault, work: u64) -> Result<(), Fault> {
        let mut too_low = assault.worst.cost;
        for _ in 0..4 {
            let floor = 0.5 * (too_low + assault.upper_bound.min(self.restorer.net.blackout_cost));
            if !self.scan(assault, floor, self.restorer.clock.after(work / 4), &mut |_| u64::MAX)? {
                too_low = floor;
            }
        }
        Ok(())
    }

    /// Closes the gap: solves the worst attack's restoration exactly, and if that falls short of the upper bound,
    /// passes over all attacks again with exact restorations.
    pub fn prove(&mut self, assault: &mut Assault, gap: f64, until: u64) -> Result<(), Fault> {
        let net = self.restorer.net;
        let goal = Goal { until, ..Goal::optimum(0.5 * gap) };
        let usable = self.purchase.usable(net, &assault.worst.outages);
        self.restorer.optimise(&mut assault.worst, &usable, goal)?;
        if assault.is_proven(net, gap) || self.restorer.clock.past(until) {
            return Ok(());
        }
        let threshold = |worst: &Response| worst.cost * (1.0 + 0.5 * gap) + 2.0 * net.cost_tolerance();
        let (start, worst) = (threshold(&assault.worst), &mut assault.worst);
        let mut judge = |restorer: &mut Restorer, response: &mut Response, usable: &PerLine<bool>| {
            restorer.optimise(response, usable, Goal { enough: threshold(worst), ..goal })?;
            if response.cost > threshold(worst) {
                worst.clone_from(response);
            }
            Ok(Verdict { threshold: threshold(worst), until })
        };
        let proven = Patrol::run(&mut self.restorer, self.playbook, self.purchase, start, until, &mut judge)?;
        assault.upper_bound = assault.upper_bound.min(proven.unwrap_or(f64::INFINITY));
        Ok(())
    }

    /// Leaves out of the worst attack the lines that add nothing to it.
    pub fn trim(&mut self, worst: &mut Response) -> Result<(), Fault> {
        let net = self.restorer.net;
        for line in worst.outages.clone() {
            let mut fewer = worst.clone();
            fewer.outages.retain(|&other| other != line);
            let usable = self.purchase.usable(net, &fewer.outages);
            fewer.closed = complete(net, &usable, |line| worst.closed[line]);
            (fewer.cost, fewer.lower_bound) = (self.restorer.loss(&fewer.closed)?.cost, 0.0);
            self.restorer.bound(&mut fewer, &usable)?;
            let tolerance = net.cost_tolerance();
            if fewer.lower_bound >= worst.cost - tolerance && fewer.cost <= worst.cost + tolerance {
                *worst = fewer;
            }
        }
        Ok(())
    }
}

/// The worst attack, to within `gap` unless time runs out, and the `count` worst distinct ones with their critical loss.
pub(crate) fn attack(
    net: &Network,
    purchase: &Purchase,
    count: usize,
    gap: f64,
    clock: &Clock,
) -> Result<(Assault, Vec<(Response, f64)>), Fault> {
    let mut playbook = Playbook::default();
    let mut attacker = Attacker::new(net, clock, &mut playbook, purchase);
    let mut assault = attacker.opening(Vec::new())?;
    if !attacker.scan(&mut assault, 0.0, clock.after(FIRST_PASS_WORK), &mut |_| u64::MAX)?
        && assault.worst.cost.is_finite()
    {
        attacker.bound_loosely(&mut assault, FIRST_PASS_WORK)?;
        attacker.scan(&mut assault, 0.0, u64::MAX, &mut |_| u64::MAX)?;
    }
    attacker.prove(&mut assault, gap, u64::MAX)?;
    attacker.trim(&mut assault.worst)?;
    let ranked = attacker.rank(&assault.worst, count, gap)?;
    if let Some((first, _)) = ranked.first() {
        assault.worst.clone_from(first);
    }
    Ok((assault, ranked))
}
