//! The paper's method: nested column-and-constraint generation (section 3 of Ji, Tu and Ma, 2024).
//!
//! The outer loop alternates between a master that plans against the attacks found so far, which gives a lower bound,
//! and the worst attack on that plan, which gives an upper bound. Finding that attack is a loop of the same shape, in
//! [`attack`]. `docs/nccg.md` has the derivation.

mod attack;
mod dual;
mod milp;
mod restore;
#[cfg(test)]
mod tests;

use good_lp::{Expression, Solution, variable};
use milp::{Halt, Milp, Watcher};
use restore::{Block, Supply};

use super::tuning::MILP_PAUSE_S;
use super::{Certified, Clock, Fault, Inner, Observer, Options, PlanState, Round, Solver, Status};
use crate::formulation::{Investment, Model};
use crate::grid::{LineIx, Network, Purchase, Unit};
use crate::scenario::{Isolation, Scenario, ScenarioError};

/// Refuses what the paper's model does not have, and a solver that this build does not have.
pub(crate) fn accepts(scenario: &Scenario, options: &Options) -> Result<(), ScenarioError> {
    if options.solver == Solver::Highs && !cfg!(feature = "highs") {
        return Err(ScenarioError::at("solver", "this build has no HiGHS; install Holdfast with `--features highs`"));
    }
    let (buses, lines) = (&scenario.feeder.buses, &scenario.feeder.lines);
    let storage = format!("batteries, solar and fuel ({})", scenario.sequential_field().unwrap_or_default());
    let extensions = [
        (lines.iter().any(|line| line.hardening_cost.is_some()), "hardening (hardening_cost)"),
        (lines.iter().any(|line| line.build_cost.is_some()), "candidate ties (build_cost)"),
        (buses.iter().any(|bus| bus.existing_kw > 0.0), "existing generators (existing_kw)"),
        (scenario.event.isolation == Isolation::Zone, "switch zones (isolation)"),
        (scenario.capital_budget.is_some(), "a budget (capital_budget)"),
        (scenario.event.max_critical_loss_kwh.is_some(), "a cap on critical loss (max_critical_loss_kwh)"),
        (scenario.sequential_field().is_some(), &storage),
    ];
    let used: Vec<&str> = extensions.iter().filter(|(used, _)| *used).map(|(_, name)| *name).collect();
    if used.is_empty() {
        return Ok(());
    }
    let used = used.join(" or ");
    Err(ScenarioError::at("method", format!("the paper's method does not cover {used}; use the fast method")))
}

/// Finds the cheapest plan for a scenario that [`accepts`] has passed.
pub(crate) fn plan(net: &Network, options: &Options, clock: &Clock, observer: Observer) -> Result<PlanState, Fault> {
    clock.reserve(MILP_PAUSE_S * (net.buses.len() * net.spans.len()) as f64);
    if clock.expired() {
        return Ok(PlanState::default());
    }
    let milp = Milp { solver: options.solver, clock };
    let mut search = Search { net, milp, gap: options.gap, state: PlanState::default(), observer };
    match search.run() {
        Ok(()) => search.state.status = Status::Optimal,
        Err(Halt::OutOfTime) => {}
        Err(Halt::Fault(fault)) => return Err(fault),
    }
    Ok(search.state)
}

struct Search<'a> {
    net: &'a Network,
    milp: Milp<'a>,
    gap: f64,
    state: PlanState,
    observer: Observer<'a>,
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Halt> {
        let mut attacks: Vec<Vec<LineIx>> = Vec::new();
        // With no attack to guard against, the master buys nothing.
        let mut purchase = Purchase::default();
        loop {
            let outages = self.certify(purchase)?;
            if self.is_within(self.gap) {
                return Ok(());
            }
            if attacks.contains(&outages) {
                // The master has already paid for this attack, so only round-off can keep the bounds apart.
                return Err(
                    Fault("the nested method repeated an attack while its bounds were still apart".into()).into()
                );
            }
            attacks.push(outages);
            let (net, milp) = (self.net, self.milp);
            purchase = master(net, milp, &attacks, self.gap / 2.0, &mut |bound| self.raise_lower_bound(bound))?;
            if self.is_within(self.gap) {
                return Ok(());
            }
        }
    }

    /// Finds the worst attack on a plan, which is kept if it is the best so far.
    fn certify(&mut self, purchase: Purchase) -> Result<Vec<LineIx>, Halt> {
        let (net, state, observer) = (self.net, &mut self.state, &mut self.observer);
        let outer_round = state.rounds.len() + 1;
        let (worst, event_cost) = attack::worst(net, self.milp, &purchase, &mut |bounds| {
            let now = Some(Inner { outer_round, ..bounds });
            if std::mem::replace(&mut state.inner, now) == now { Ok(()) } else { observer(state) }
        })?;
        if purchase.units.is_empty() {
            state.do_nothing = Some(event_cost);
        }
        let (outages, attack_cost) = (worst.outages.clone(), worst.cost);
        let certified = Certified { purchase: purchase.clone(), event_cost, worst };
        if state.best.as_ref().is_none_or(|best| certified.total(net) < best.total(net)) {
            state.best = Some(certified);
        }
        let upper_bound = state.best.as_ref().map(|best| best.total(net));
        let lower_bound = net.yearly().reconcile(state.lower_bound, upper_bound.unwrap_or(f64::INFINITY))?;
        state.lower_bound = lower_bound;
        state.rounds.push(Round {
            purchase,
            outages: outages.clone(),
            event_cost: attack_cost,
            lower_bound,
            upper_bound,
        });
        observer(state)?;
        Ok(outages)
    }

    fn upper_bound(&self) -> f64 {
        self.state.best.as_ref().map_or(f64::INFINITY, |best| best.total(self.net))
    }

    fn raise_lower_bound(&mut self, bound: f64) -> Result<(), Fault> {
        if bound <= self.state.lower_bound {
            return Ok(());
        }
        self.state.lower_bound = self.net.yearly().reconcile(bound, self.upper_bound())?;
        (self.observer)(&self.state)
    }

    fn is_within(&self, gap: f64) -> bool {
        self.net.yearly().is_proven(self.state.lower_bound, self.upper_bound(), gap)
    }
}

/// Equations 25–28: the cheapest plan against these attacks, with a whole restoration, switches and all, for each.
fn master(net: &Network, milp: Milp, attacks: &[Vec<LineIx>], gap: f64, on_bound: Watcher) -> Result<Purchase, Halt> {
    let mut model = Model::default();
    let investment = Investment::add(&mut model, net);
    let supply = Supply {
        present: investment.sites.iter().map(|site| (site.bus, site.built.into())).collect(),
        ratings: investment.sites.iter().map(|site| (site.bus, site.size.into())).collect(),
        most: net.most_resources.generator,
    };
    let worst_cost = model.columns.add(variable().min(0));
    for outages in attacks {
        let block = Block::add(&mut model, net, &supply, outages);
        model.rows.push(block.cost.leq(worst_cost));
    }
    let objective: Expression = investment.annual_cost + net.per_year * worst_cost;
    let solved = milp.minimise(model, objective, gap, on_bound)?;
    on_bound(solved.bound)?;
    let units = (investment.sites.iter())
        .filter(|site| solved.values.value(site.built) > 0.5)
        .map(|site| Unit::generator(site.bus, solved.values.value(site.size)).within_offer(net, 0.0))
        .collect();
    Ok(Purchase { units, ..Purchase::default() })
}
