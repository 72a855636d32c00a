//! The default method: the whole master in one search tree, with cuts added as they are broken.
//!
//! The tree branches on purchases. Its LP bounds the worst event cost α from below by island cuts (`pool`, `pocket`)
//! and, for attacks where voltage or a line limit binds, by cuts from the full physics (`physics`). A whole plan counts
//! only once it has met every attack (`certify`). `docs/method.md` has the argument in full.

mod branching;
mod certify;
mod columns;
mod contest;
mod dense;
mod master;
mod physics;
mod pocket;
mod polish;
mod pool;
mod splits;
mod tree;
mod worst;

use branching::Brancher;
use certify::TRIAL_WORK;
use columns::{Columns, Point, Row};
use contest::Contest;
use physics::Physics;
use polish::Polisher;
use pool::{Pool, Threat};
use tree::Tree;

use super::attack::{Attacker, Playbook};
use super::flow::Weights;
use super::{Clock, Fault, Observer, PlanState, Status};
use crate::grid::{Network, Purchase};

/// The smallest gap that is worked to; the LPs are not more accurate.
const LEAST_GAP: f64 = 1e-7;
/// The work of proving the cost of buying nothing, which is only for comparison.
const BASELINE_WORK: u64 = 10_000_000;
/// Splits moved from the catalogue to the pool at a time.
const CATALOGUE_BATCH: usize = 30;

/// What one solve hands to the next on the same feeder, whose outage count, budget or events a year may differ.
#[derive(Clone, Debug, Default)]
pub(crate) struct Experience {
    threats: Vec<Threat>,
    playbook: Playbook,
    purchase: Option<Purchase>,
}

struct Planner<'a, 'o> {
    net: &'a Network,
    clock: &'a Clock,
    columns: &'a Columns,
    gap: f64,
    brancher: Brancher<'a>,
    pool: Pool<'a>,
    /// The same threats under the cap on critical loss, if there is one.
    cap_pool: Option<Pool<'a>>,
    /// Every split, where `splits` lists them. It is searched less often than the pool.
    catalogue: Pool<'a>,
    physics: Physics,
    /// The work allowed for testing a leading plan.
    patience: u64,
    /// The work spent on testing plans.
    certify_work: u64,
    /// The lowest total of a plan whose test ran out of work with nothing found against it.
    hoped: f64,
    state: PlanState,
    observer: Observer<'o>,
}

/// The cheapest plan, to within `gap` unless time runs out.
pub(crate) fn plan(
    net: &Network,
    gap: f64,
    clock: &Clock,
    experience: &mut Experience,
    observer: Observer,
) -> Result<PlanState, Fault> {
    let columns = &Columns::new(net);
    let mut planner = Planner {
        net,
        clock,
        columns,
        gap: gap.max(LEAST_GAP),
        brancher: Brancher::new(net, columns),
        pool: Pool::new(net, clock, columns, Weights::COST),
        cap_pool: net.critical_cap.map(|_| Pool::new(net, clock, columns, Weights::CRITICAL)),
        catalogue: Pool::new(net, clock, columns, Weights::COST),
        physics: Physics::default(),
        patience: 8 * TRIAL_WORK,
        certify_work: 0,
        hoped: f64::INFINITY,
        state: PlanState::default(),
        observer,
    };
    planner.start(experience)?;
    planner.search()?;
    planner.confirm_worst_attack()?;
    *experience = Experience {
        threats: planner.pool.threats().cloned().collect(),
        playbook: planner.physics.playbook,
        purchase: planner.state.best.as_ref().map(|best| best.purchase.clone()),
    };
    Ok(planner.state)
}

impl Planner<'_, '_> {
    /// Tries buying nothing, and then what the last solve bought.
    fn start(&mut self, experience: &mut Experience) -> Result<(), Fault> {
        let net = self.net;
        self.physics.playbook = std::mem::take(&mut experience.playbook);
        for threat in experience.threats.iter().filter(|threat| threat.outages.len() <= net.max_outages) {
            self.learn(threat)?;
        }
        let nothing = Purchase::default();
        let mut assault = self.try_plan(&nothing)?;
        let mut attacker = Attacker::new(net, self.clock, &mut self.physics.playbook, &nothing);
        attacker.prove(&mut assault, self.gap, self.clock.after(BASELINE_WORK))?;
        self.state.do_nothing =
            Some(assault.worst.cost).filter(|cost| cost.is_finite() && assault.is_proven(net, self.gap));
        let affordable =
            |purchase: &Purchase| net.offer.budget.is_none_or(|budget| purchase.capital_cost(net) <= budget);
        if let Some(purchase) =
            experience.purchase.take().filter(|purchase| *purchase != nothing && affordable(purchase))
        {
            self.try_plan(&purchase)?;
        }
        if self.columns.alpha > 0 {
            for outages in splits::list(net, self.clock).into_iter().take_while(|_| !self.clock.expired()) {
                self.catalogue.add(&Threat { outages, absent: Vec::new() })?;
            }
        }
        Ok(())
    }

    fn search(&mut self) -> Result<(), Fault> {
        let (mut tree, mut polisher, mut contest) = (Tree::new(self, None), Polisher::default(), Contest::default());
        while !self.clock.expired() && tree.dive(self)? {
            if !self.physics.tracked.is_empty() && tree.lower_bound() < self.cutoff() {
                polisher.take_turn(self, tree.leading_point.as_ref())?;
                contest.take_turn(self, &mut tree)?;
            }
        }
        let (lower, upper) = (tree.lower_bound(), self.upper_bound());
        self.state.status = match () {
            _ if lower.is_infinite() && upper.is_infinite() => Status::Infeasible,
            _ if lower >= self.cutoff() => Status::Optimal,
            _ => Status::Stopped,
        };
        self.raise_lower_bound(if self.state.status == Status::Infeasible { 0.0 } else { lower })
    }

    fn learn(&mut self, threat: &Threat) -> Result<usize, Fault> {
        if let Some(pool) = &mut self.cap_pool {
            pool.add(threat)?;
        }
        self.pool.add(threat)
    }

    fn island_cut(&mut self, point: &Point, tolerance: f64) -> Result<Option<Row>, Fault> {
        let cap_tolerance = 1e-8 * self.net.blackout_critical * tolerance / self.net.cost_tolerance();
        match self.cap_pool.as_mut().map(|pool| pool.cut(point, cap_tolerance)).transpose()?.flatten() {
            None => self.pool.cut(point, tolerance),
            broken => Ok(broken),
        }
    }

    /// Moves the catalogue's worst splits into the pool, if the point breaks any, and returns the best cut.
    fn catalogue_cut(&mut self, point: &Point, tolerance: f64) -> Result<Option<Row>, Fault> {
        let broken = self.catalogue.worst(point, point.alpha + tolerance, CATALOGUE_BATCH)?;
        for &(_, split) in &broken {
            self.learn(&self.catalogue.threat(split).clone())?;
        }
        if broken.is_empty() { Ok(None) } else { self.pool.cut(point, tolerance) }
    }

    fn upper_bound(&self) -> f64 {
        self.state.best.as_ref().map_or(f64::INFINITY, |best| best.total(self.net))
    }

    /// The best total that is proven, or likely to be.
    fn hope(&self) -> f64 {
        self.upper_bound().min(self.hoped)
    }

    /// A node whose bound reaches this cannot improve on the best plan by more than the gap.
    fn cutoff(&self) -> f64 {
        self.upper_bound() * (1.0 - self.gap) - 4.0 * self.net.per_year * self.net.cost_tolerance()
    }

    fn raise_lower_bound(&mut self, bound: f64) -> Result<(), Fault> {
        self.state.lower_bound = self.state.lower_bound.max(bound).min(self.upper_bound());
        (self.observer)(&self.state)
    }
}
