//! The inner loop: the worst attack on a given plan.
//!
//! A master picks the attack that does most harm if the operator may answer only with the topologies found so far. The
//! restoration MILP then finds the true answer to it, which raises the lower bound or yields a new topology.
//!
//! The master maximises the excess of that harm over the lower bound. Its dual multipliers must be bounded, and no
//! bound holds for every feeder. But [`dual`] makes the excess positive exactly when the true one is, whatever the
//! bounds. The loop ends only when it is zero, so the bounds affect the choice of the next attack and never the answer.

use good_lp::{Expression, Solution, Variable, variable};

use super::dual::{self, Dual};
use super::milp::{Halt, Milp, Watcher};
use super::restore::{self, Supply};
use crate::formulation::{Model, Switch};
use crate::grid::{Control, LineIx, Network, PerLine, Purchase, Span, Unions};
use crate::solve::tolerance::NESTED_EXCESS;
use crate::solve::{Fault, Inner, Response};

/// A switched row may be worth this many times the value of all the power in its period.
pub(super) const DUAL_BOUND: f64 = 4.0;

/// Returns the worst attack, and a cost that no attack exceeds.
pub(super) fn worst(
    net: &Network,
    milp: Milp,
    purchase: &Purchase,
    report: &mut dyn FnMut(Inner) -> Result<(), Fault>,
) -> Result<(Response, f64), Halt> {
    let supply = Supply::of(purchase);
    let mut bounds = Inner { outer_round: 0, inner_round: 1, lower_bound: 0.0, upper_bound: None };
    report(bounds)?;
    let mut worst = restore::cheapest(net, milp, &supply, Vec::new())?;
    let mut master = Master::new(net, &supply, DUAL_BOUND);
    master.learn(&worst);
    loop {
        let level = worst.cost;
        bounds.lower_bound = level;
        let mut lower_ceiling = |excess: f64| {
            let ceiling = bounds.upper_bound.unwrap_or(net.blackout.cost).min(level + excess);
            bounds.upper_bound = Some(ceiling.max(level));
            report(bounds)
        };
        let (outages, excess) = master.solve(milp, level, &mut lower_ceiling)?;
        lower_ceiling(excess)?;
        if excess <= NESTED_EXCESS * net.blackout.cost.max(1.0) {
            return Ok((worst, level + excess));
        }
        bounds.inner_round += 1;
        if master.tried.contains(&outages) {
            // Round-off made it look worse than it is known to be.
            master.barred.push(outages);
            continue;
        }
        let response = restore::cheapest(net, milp, &supply, outages)?;
        master.learn(&response);
        if response.cost > worst.cost {
            worst = response;
        }
    }
}

/// A forest that the operator can fall back on. Equation 44: an attack opens its own lines and leaves the rest.
#[derive(PartialEq)]
pub(super) struct Topology {
    pub closed: PerLine<bool>,
    /// Lines without a switch that would close a loop. The topology exists only under attacks that take them all out.
    pub needs: Vec<LineIx>,
}

impl Topology {
    /// The response's forest with its failed lines put back where they fit, since other attacks may spare them.
    pub fn of(net: &Network, response: &Response) -> Self {
        let mut topology = Self { closed: response.closed.clone(), needs: Vec::new() };
        let mut unions = Unions::new(net);
        for (line, _) in net.lines.iter().zip(&response.closed).filter(|(_, closed)| **closed) {
            unions.join(line.from, line.to);
        }
        for control in [Control::AlwaysClosed, Control::Switchable] {
            for &line in response.outages.iter().filter(|&&line| net.lines[line].control == control) {
                topology.closed[line] = unions.join(net.lines[line].from, net.lines[line].to);
                if !topology.closed[line] && control == Control::AlwaysClosed {
                    topology.needs.push(line);
                }
            }
        }
        topology
    }
}

/// Equations 29–46.
pub(super) struct Master<'a> {
    net: &'a Network,
    supply: &'a Supply,
    dual_bound: f64,
    topologies: Vec<Topology>,
    /// The attacks whose cost is known, and those of them that may not be chosen again.
    tried: Vec<Vec<LineIx>>,
    barred: Vec<Vec<LineIx>>,
}

impl<'a> Master<'a> {
    pub fn new(net: &'a Network, supply: &'a Supply, dual_bound: f64) -> Self {
        Self { net, supply, dual_bound, topologies: Vec::new(), tried: Vec::new(), barred: Vec::new() }
    }

    pub fn learn(&mut self, response: &Response) {
        self.tried.push(response.outages.clone());
        let topology = Topology::of(self.net, response);
        if !self.topologies.contains(&topology) {
            self.topologies.push(topology);
        }
    }

    /// The attack whose cost under every known topology is furthest above `level`, and a bound on that excess.
    pub fn solve(&self, milp: Milp, level: f64, on_bound: Watcher) -> Result<(Vec<LineIx>, f64), Halt> {
        let net = self.net;
        let room = (net.blackout.cost - level).max(0.0);
        let mut model = Model::default();
        let excess = model.columns.add(variable().clamp(0, room));
        let failed: PerLine<Option<Variable>> =
            net.lines.iter().map(|line| line.attackable.then(|| model.columns.add(variable().binary()))).collect();
        let spared =
            |lines: &[LineIx]| lines.iter().filter_map(|&line| failed[line]).map(|out| 1 - out).sum::<Expression>();
        let all_failed: Expression = failed.iter().flatten().sum();

        // Equation 32. Fewer outages are allowed too: where lines have no switch, one more can lower the cost.
        model.rows.push(all_failed.clone().leq(net.max_outages as f64));
        // Equation 33.
        for topology in &self.topologies {
            let harm = self.excess_under(&mut model, topology, &failed, level);
            model.rows.push((harm + spared(&topology.needs) * room).geq(excess));
        }
        for outages in &self.barred {
            let differences = spared(outages) * 2 + all_failed.clone() - outages.len() as f64;
            model.rows.push((differences * room).geq(excess));
        }

        let solved = milp.minimise(model, -excess, 0.0, &mut |bound| on_bound(-bound))?;
        let is_out = |line: &LineIx| failed[*line].is_some_and(|out| solved.values.value(out) > 0.5);
        Ok((net.lines.indices().filter(is_out).collect(), (-solved.bound).max(0.0)))
    }

    /// Equations 34–46: the dual of the dispatch on one topology, less `level`.
    fn excess_under(
        &self,
        model: &mut Model,
        topology: &Topology,
        failed: &PerLine<Option<Variable>>,
        level: f64,
    ) -> Expression {
        let dual = Dual::new(model);
        let mut excess = dual.weight * -level;
        for &span in &self.net.spans {
            let mut primal = Model::default();
            let mut switches = dual::Switches::default();
            let mut switch = |line: LineIx| {
                failed[line].map_or(Switch::Closed, |out| {
                    let closed = primal.columns.add(variable().binary());
                    switches.insert(closed, 1 - out);
                    Switch::Decided(closed)
                })
            };
            let lines: Vec<(LineIx, Switch)> = self
                .net
                .lines
                .indices()
                .filter(|&line| topology.closed[line])
                .map(|line| (line, switch(line)))
                .collect();
            let cost = self.supply.dispatch(&mut primal, self.net, &lines, span);
            excess += dual.add(model, &primal, &cost, &switches, self.dual_bound * self.stake(span));
        }
        excess
    }

    /// All the power that can flow in a period, at the dearest price.
    fn stake(&self, span: Span) -> f64 {
        let load = span.load_factor * self.net.buses.iter().map(|bus| bus.p.max(bus.q.abs())).sum::<f64>();
        let price = self.net.tiers.iter().map(|tier| tier.price).fold(0.0, f64::max);
        span.hours * price * load.max(self.supply.most)
    }
}
