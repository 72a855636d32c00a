//! Brute force, written from the model's statement and sharing no code with the crate.
//!
//! It lists every radial switch state, prices each with one plain LP, and takes minima and maxima over bit sets of
//! lines. It reads a scenario's fields and nothing else.

use std::collections::HashMap;

use holdfast::{Plan, Scenario};
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

/// A set of lines, one bit each.
pub type Lines = u32;

/// What a restoration minimises.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aim {
    /// Dollars, within the cap on critical loss; infinite if that cannot be met.
    Cost,
    /// Critical kWh.
    CriticalLoss,
}

pub struct Oracle<'a> {
    scenario: &'a Scenario,
    ends: Vec<[usize; 2]>,
    forests: Vec<Lines>,
    priced: HashMap<(Vec<u64>, Lines, Aim), f64>,
}

pub fn subsets(of: Lines) -> impl Iterator<Item = Lines> {
    (0..=of).filter(move |set| set & !of == 0)
}

impl<'a> Oracle<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let feeder = &scenario.feeder;
        let position = |id: &String| feeder.buses.iter().position(|bus| bus.id == *id).unwrap();
        let ends = feeder.lines.iter().map(|line| [position(&line.from), position(&line.to)]).collect();
        let mut oracle = Self { scenario, ends, forests: Vec::new(), priced: HashMap::new() };
        oracle.forests = subsets(oracle.lines(|_| true)).filter(|&closed| oracle.is_radial(closed)).collect();
        oracle
    }

    /// The lines at whose position `test` holds.
    pub fn lines(&self, test: impl Fn(usize) -> bool) -> Lines {
        (0..self.ends.len()).filter(|&line| test(line)).map(|line| 1 << line).sum()
    }

    pub fn set(&self, ids: &[String]) -> Lines {
        self.lines(|line| ids.contains(&self.scenario.feeder.lines[line].id))
    }

    pub fn ids(&self, set: Lines) -> Vec<String> {
        let lines = self.scenario.feeder.lines.iter().enumerate();
        lines.filter(|(at, _)| set >> at & 1 == 1).map(|(_, line)| line.id.clone()).collect()
    }

    /// No loop, and no path between two substations.
    fn is_radial(&self, closed: Lines) -> bool {
        let buses = self.scenario.feeder.buses.iter().enumerate();
        let mut colour: Vec<usize> = buses.map(|(at, bus)| if bus.substation { usize::MAX } else { at }).collect();
        self.ends.iter().enumerate().filter(|(line, _)| closed >> line & 1 == 1).all(|(_, ends)| {
            let [a, b] = ends.map(|bus| colour[bus]);
            colour.iter_mut().filter(|old| **old == a).for_each(|old| *old = b);
            a != b
        })
    }

    fn existing(&self, plan: &Plan) -> Lines {
        self.lines(|line| self.scenario.feeder.lines[line].build_cost.is_none()) | self.set(&plan.built_lines)
    }

    pub fn attacks(&self, plan: &Plan) -> Vec<Lines> {
        let attackable = self.lines(|line| self.scenario.feeder.lines[line].attackable);
        let exposed = attackable & self.existing(plan) & !self.set(&plan.hardened_lines);
        subsets(exposed).filter(|attack| attack.count_ones() as usize <= self.scenario.event.max_outages).collect()
    }

    pub fn switch_states(&self, plan: &Plan, outages: Lines) -> Vec<Lines> {
        let (lines, surviving) = (&self.scenario.feeder.lines, self.existing(plan) & !outages);
        let free = surviving & self.lines(|line| self.scenario.reconfiguration && lines[line].switchable);
        let fixed = surviving & !free & self.lines(|line| !lines[line].normally_open);
        self.forests.iter().copied().filter(|closed| closed & !free == fixed).collect()
    }

    pub fn restore(&mut self, plan: &Plan, outages: Lines, aim: Aim) -> f64 {
        let states = self.switch_states(plan, outages);
        states.into_iter().map(|closed| self.dispatch(plan, closed, aim)).fold(f64::INFINITY, f64::min)
    }

    pub fn worst(&mut self, plan: &Plan, aim: Aim) -> f64 {
        self.attacks(plan).into_iter().map(|outages| self.restore(plan, outages, aim)).fold(0.0, f64::max)
    }

    pub fn capital(&self, plan: &Plan) -> f64 {
        let (offer, lines) = (&self.scenario.generators, self.scenario.feeder.lines.iter());
        let generators = plan.generators.iter().map(|unit| offer.fixed_cost + offer.cost_per_kw * unit.kw);
        let hardened = lines.clone().filter(|line| plan.hardened_lines.contains(&line.id));
        let built = lines.filter(|line| plan.built_lines.contains(&line.id));
        generators
            .chain(hardened.map(|line| line.hardening_cost.unwrap()))
            .chain(built.map(|line| line.build_cost.unwrap()))
            .sum()
    }

    /// Dollars a year against the worst attack; infinite if the cap on critical loss is broken.
    pub fn total(&mut self, plan: &Plan) -> f64 {
        let (offer, per_year) = (&self.scenario.generators, self.scenario.event.per_year);
        let (rate, years) = (offer.discount_rate, offer.lifetime_years);
        let recovery = if rate == 0.0 { 1.0 / years } else { rate / (1.0 - (1.0 + rate).powf(-years)) };
        let maintenance = offer.maintenance_cost * plan.generators.len() as f64;
        recovery * self.capital(plan) + per_year * (maintenance + self.worst(plan, Aim::Cost))
    }

    pub fn dispatch(&mut self, plan: &Plan, closed: Lines, aim: Aim) -> f64 {
        let new_kw = |id: &String| plan.generators.iter().find(|unit| unit.bus == *id).map_or(0.0, |unit| unit.kw);
        let kw: Vec<f64> = self.scenario.feeder.buses.iter().map(|bus| bus.existing_kw + new_kw(&bus.id)).collect();
        let key = (kw.iter().map(|kw| kw.to_bits()).collect(), closed, aim);
        *self.priced.entry(key).or_insert_with(|| solve_dispatch(self.scenario, &self.ends, &kw, closed, aim))
    }
}

/// The dispatch LP for all periods, in MW, per-unit voltage, and thousands of dollars or MWh.
fn solve_dispatch(scenario: &Scenario, ends: &[[usize; 2]], kw: &[f64], closed: Lines, aim: Aim) -> f64 {
    let (feeder, band) = (&scenario.feeder, &scenario.voltage);
    let reactive_ratio = scenario.generators.power_factor.acos().tan();
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let mut critical_mwh: Vec<(Variable, f64)> = Vec::new();
    for period in &scenario.event.periods {
        let mut supply: Vec<[Vec<(Variable, f64)>; 2]> = vec![Default::default(); feeder.buses.len()];
        let voltage: Vec<Variable> = (feeder.buses.iter())
            .map(
                |bus| {
                    if bus.substation { (band.substation_pu, band.substation_pu) } else { (band.min_pu, band.max_pu) }
                },
            )
            .map(|range| lp.add_var(0.0, range))
            .collect();
        for (index, line) in feeder.lines.iter().enumerate().filter(|(index, _)| closed >> index & 1 == 1) {
            let ([from, to], limit) = (ends[index], line.limit_kva.map_or(100.0, |kva| kva / 1e3));
            let mut drop = vec![(voltage[from], 1.0), (voltage[to], -1.0)];
            for (kind, ohm) in [line.r_ohm, line.x_ohm].into_iter().enumerate() {
                let flow = lp.add_var(0.0, (-limit, limit));
                supply[from][kind].push((flow, -1.0));
                supply[to][kind].push((flow, 1.0));
                drop.push((flow, -ohm / feeder.base_kv.powi(2) / band.substation_pu));
            }
            lp.add_constraint(drop, ComparisonOp::Eq, 0.0);
        }
        for (index, bus) in feeder.buses.iter().enumerate().filter(|(_, bus)| !bus.substation) {
            let load = [bus.p_kw, bus.q_kvar].map(|amount| amount * period.load_factor / 1e3);
            let (mwh, interruptible) = (period.hours * load[0], 1.0 - bus.critical_share);
            // Each column is a fraction of the bus's whole load.
            let mut column = |most: f64, price: f64, critical: f64| {
                lp.add_var(mwh * if aim == Aim::Cost { price } else { critical }, (0.0, most))
            };
            let critical = column(bus.critical_share, scenario.shedding.critical_per_kwh, 1.0);
            let mut dropped = vec![column(interruptible, scenario.shedding.interruptible_per_kwh, 0.0)];
            for block in scenario.demand_response.blocks.iter().filter(|_| scenario.demand_response.enabled) {
                dropped.push(column(interruptible * block.share, block.price_per_kwh, 0.0));
            }
            lp.add_constraint(dropped.iter().map(|&part| (part, 1.0)), ComparisonOp::Le, interruptible);
            dropped.push(critical);
            critical_mwh.push((critical, mwh));
            for (kind, ratio) in [1.0, reactive_ratio].into_iter().enumerate() {
                let mut balance = supply[index][kind].clone();
                balance.push((lp.add_var(0.0, (0.0, ratio * kw[index] / 1e3)), 1.0));
                balance.extend(dropped.iter().map(|&part| (part, load[kind])));
                lp.add_constraint(balance, ComparisonOp::Eq, load[kind]);
            }
        }
    }
    let cap = scenario.event.max_critical_loss_kwh.filter(|_| aim == Aim::Cost);
    if let Some(kwh) = cap {
        lp.add_constraint(critical_mwh, ComparisonOp::Le, kwh / 1e3 + 1e-9);
    }
    match lp.solve() {
        Ok(outcome) => 1e3 * outcome.solution().unwrap().objective(),
        Err(microlp::Error::Infeasible) if cap.is_some() => f64::INFINITY,
        Err(error) => panic!("the oracle's LP failed: {error}"),
    }
}
