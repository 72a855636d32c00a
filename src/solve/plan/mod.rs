//! The default method: the whole master in one search tree, with cuts added as they are broken.
//!
//! The tree branches on purchases. Its LP bounds the worst event cost α from below by island cuts (`pool`, `island`)
//! and, for attacks where voltage or a line limit binds, by cuts from the dispatch model (`tracked`). A whole plan
//! counts only once it has met every attack (`certify`, `contender`). A `crew` shares out the tree and the long passes.
//! `docs/method.md` has the argument in full.

mod branching;
mod certify;
mod columns;
mod contender;
mod crew;
mod curve;
mod dense;
mod disjunction;
mod island;
mod knockout;
mod lead;
mod local_search;
mod master;
mod pool;
mod probing;
mod relocation;
mod restarts;
mod rows;
mod splits;
mod step;
#[cfg(test)]
mod tests;
mod tracked;
mod tree;
mod turns;
mod worst;

use branching::Brancher;
use columns::{Columns, Point};
use contender::Contender;
use crew::Crew;
pub(crate) use crew::{Brief, Help};
use disjunction::Disjunctions;
use knockout::Knockouts;
use lead::Leads;
use pool::{Contingency, Pool};
use restarts::Order;
use rows::Row;
use tracked::TrackedAttacks;
use tree::Tree;

use super::attack::{Attacker, Library, Stems};
use super::restore::Restorer;
use super::tolerance::search_gap;
use super::tuning::{BASELINE_WORK, CATALOGUE_BATCH};
use super::{Clock, Fault, Observer, PlanState, Status};
use crate::grid::{LineIx, Network, Purchase, Weights};
use crate::post::{self, LEAD, Post};

/// What one solve hands to the next on the same feeder, whose outage count, budget or events a year may differ.
#[derive(Clone, Debug, Default)]
pub(crate) struct Experience {
    contingencies: Vec<Contingency>,
    library: Library,
    purchase: Option<Purchase>,
}

impl Experience {
    pub(super) fn library(&self) -> Library {
        self.library.clone()
    }

    /// The attacks that the master had to answer.
    pub(super) fn attacks(&self) -> impl Iterator<Item = &Vec<LineIx>> {
        self.contingencies.iter().map(|contingency| &contingency.outages)
    }

    /// What serves under other terms of purchase too.
    pub(super) fn without_plan(&self) -> Self {
        Self { purchase: None, ..self.clone() }
    }
}

struct Planner<'a, 'o> {
    net: &'a Network,
    clock: &'a Clock,
    columns: &'a Columns,
    gap: f64,
    /// Its number in the crew, and the crew's size.
    member: usize,
    members: usize,
    brancher: Brancher<'a>,
    pool: Pool<'a>,
    /// The same contingencies under the cap on critical loss, if there is one.
    cap_pool: Option<Pool<'a>>,
    /// Every split, where `splits` lists them. It is searched less often than the pool.
    catalogue: Pool<'a>,
    knockouts: Knockouts<'a>,
    tracking: TrackedAttacks,
    disjunctions: Disjunctions,
    leads: Leads,
    /// That of the last point.
    restorer: Option<Restorer<'a>>,
    /// The work spent on testing plans.
    certify_work: u64,
    /// The most that one pass has taken.
    longest_pass: u64,
    stems: Stems,
    contender: Option<Contender>,
    /// As the crew should hear of it.
    contender_news: Option<Contender>,
    /// The work spent on contenders.
    contender_work: u64,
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
    post::finish(plan_with(None, net, gap, clock, experience, observer))
}

/// The same with helpers, which are started once the solve turns out to be long.
pub(crate) async fn plan_with(
    help: Option<Help<'_>>,
    net: &Network,
    gap: f64,
    clock: &Clock,
    experience: &mut Experience,
    observer: Observer<'_>,
) -> Result<PlanState, Fault> {
    let columns = &Columns::new(net);
    let mut planner = Planner::new(net, clock, columns, gap, observer);
    planner.start(experience)?;
    let mut tree = Tree::new(&planner, Order::default());
    planner.take_turns(&mut tree, &mut Crew::of_lead(help)).await?;
    planner.conclude(tree.lower_bound())?;
    planner.confirm_worst_attack()?;
    *experience = Experience {
        contingencies: planner.pool.contingencies().cloned().collect(),
        library: planner.tracking.library,
        purchase: planner.state.best.as_ref().map(|best| best.purchase.clone()),
    };
    Ok(planner.state)
}

/// Works for the lead until the clock expires.
pub(crate) async fn help(post: Box<dyn Post>, brief: &Brief, net: &Network, clock: &Clock) {
    let (columns, mut crew, observer) = (&Columns::new(net), Crew::of_helper(post), &mut |_: &PlanState| Ok(()));
    if brief.mark != Brief::mark(net) {
        return crew.report(Fault("a helper has built another network than the lead's".into()));
    }
    let mut planner = Planner {
        member: brief.member,
        members: brief.members,
        ..Planner::new(net, clock, columns, brief.gap, observer)
    };
    planner.list_splits();
    let mut tree = Tree::bare(&planner);
    if let Err(fault) = planner.take_turns(&mut tree, &mut crew).await {
        crew.report(fault);
    }
}

impl<'a, 'o> Planner<'a, 'o> {
    fn new(net: &'a Network, clock: &'a Clock, columns: &'a Columns, gap: f64, observer: Observer<'o>) -> Self {
        Self {
            net,
            clock,
            columns,
            gap,
            member: LEAD,
            members: 1,
            brancher: Brancher::new(net, columns),
            pool: Pool::new(net, clock, columns, Weights::COST),
            cap_pool: net.critical_cap.map(|_| Pool::new(net, clock, columns, Weights::CRITICAL)),
            catalogue: Pool::new(net, clock, columns, Weights::COST),
            knockouts: Knockouts::new(net, clock, columns),
            tracking: TrackedAttacks::default(),
            disjunctions: Disjunctions::default(),
            leads: Leads::default(),
            restorer: None,
            certify_work: 0,
            longest_pass: 0,
            stems: Stems::default(),
            contender: None,
            contender_news: None,
            contender_work: 0,
            state: PlanState::default(),
            observer,
        }
    }

    /// Tries buying nothing, and then what the last solve bought.
    fn start(&mut self, experience: &mut Experience) -> Result<(), Fault> {
        let net = self.net;
        self.tracking.library = std::mem::take(&mut experience.library);
        for contingency in
            experience.contingencies.iter().filter(|contingency| contingency.outages.len() <= net.max_outages)
        {
            self.learn(contingency);
        }
        let nothing = Purchase::default();
        let mut case = self.try_plan(&nothing)?;
        let mut attacker = Attacker::new(net, self.clock, &mut self.tracking.library, &nothing);
        attacker.prove(&mut case, self.gap, self.clock.after(BASELINE_WORK))?;
        self.state.do_nothing = Some(case.worst.cost).filter(|cost| cost.is_finite() && case.is_proven(net, self.gap));
        let affordable =
            |purchase: &Purchase| net.offer.budget.is_none_or(|budget| purchase.capital_cost(net) <= budget);
        if let Some(purchase) = experience
            .purchase
            .take()
            .filter(|purchase| *purchase != nothing && !self.clock.expired() && affordable(purchase))
        {
            self.try_plan(&purchase)?;
        }
        self.list_splits();
        Ok(())
    }

    fn list_splits(&mut self) {
        if self.columns.alpha > 0 && self.net.shortcuts.island_cuts && !self.clock.expired() {
            for outages in splits::list(self.net, self.clock).into_iter().take_while(|_| !self.clock.expired()) {
                self.catalogue.add(&Contingency { outages, absent: Vec::new() });
            }
        }
    }

    /// Sets the status, given the tree's last bound.
    fn conclude(&mut self, lower: f64) -> Result<(), Fault> {
        if lower.is_infinite() && self.state.best.is_none() {
            self.state.status = Status::Infeasible;
            return Ok(());
        }
        self.raise_lower_bound(lower)?;
        if self.net.yearly().is_proven(self.state.lower_bound, self.upper_bound(), self.gap) {
            self.state.status = Status::Optimal;
        }
        Ok(())
    }

    fn learn(&mut self, contingency: &Contingency) -> usize {
        if let Some(pool) = &mut self.cap_pool {
            pool.add(contingency);
        }
        self.knockouts.learn(contingency);
        self.pool.add(contingency)
    }

    fn island_cut(&mut self, point: &Point, margin: f64) -> Option<Row> {
        self.cap_pool.as_mut().and_then(|pool| pool.cut(point, 0.0)).or_else(|| self.pool.cut(point, margin))
    }

    /// An island cut that holds under the node's ceiling on α.
    fn ceiling_cut(&mut self, point: &Point, margin: f64) -> Option<Row> {
        let raised = point.at_ceiling(self.columns)?;
        let cut = self.pool.cut(&raised, margin)?;
        cut.under(self.columns, point.ceiling)
    }

    /// Moves the catalogue's worst splits into the pool, if the point breaks any, and returns the best cut.
    fn catalogue_cut(&mut self, point: &Point, margin: f64) -> Option<Row> {
        let broken = self.catalogue.worst(point, point.alpha + margin + 0.5 * point.tolerance, CATALOGUE_BATCH);
        for &(_, split) in &broken {
            self.learn(&self.catalogue.contingency(split).clone());
        }
        if broken.is_empty() { None } else { self.pool.cut(point, margin) }
    }

    fn upper_bound(&self) -> f64 {
        self.state.best.as_ref().map_or(f64::INFINITY, |best| best.total(self.net))
    }

    /// The best total that is proven, or likely to be.
    fn hope(&self) -> f64 {
        self.upper_bound().min(self.hoped())
    }

    /// A node whose bound reaches this cannot improve on the best plan by more than the gap.
    fn cutoff(&self) -> f64 {
        self.cutoff_for(self.upper_bound())
    }

    /// The same for a plan with this total.
    fn cutoff_for(&self, upper: f64) -> f64 {
        let rounding = 8.0 * self.net.per_year * self.net.cost_tolerance(0.0);
        (upper * (1.0 - search_gap(self.gap))).min(upper - rounding)
    }

    fn raise_lower_bound(&mut self, bound: f64) -> Result<(), Fault> {
        self.state.lower_bound = self.net.yearly().reconcile(self.state.lower_bound.max(bound), self.upper_bound())?;
        (self.observer)(&self.state)
    }
}
