//! Verifies a restoration against its scenario, from the reported figures alone.
//!
//! It works in kW, ohms and dollars and uses nothing from `grid`, `formulation` or `solve`, so a mistake there is not
//! repeated here.

mod storage;

use std::collections::{HashMap, HashSet};

use super::{BusState, PeriodState, Restoration};
use crate::scenario::wording::named;
use crate::scenario::{Bus, Isolation, Line, Scenario};

/// Relative to the feeder's load, the cost of a blackout, or 1 p.u. of voltage.
const TOLERANCE: f64 = 1e-6;

struct Checker<'a> {
    scenario: &'a Scenario,
    restoration: &'a Restoration,
    position: HashMap<&'a str, usize>,
    closed: HashSet<&'a str>,
    rating_kw: Vec<f64>,
    slack_kw: f64,
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// The first rule of the model that the restoration breaks, in words.
pub(crate) fn check(scenario: &Scenario, restoration: &Restoration) -> Result<(), String> {
    let buses = &scenario.feeder.buses;
    let position: HashMap<&str, usize> = buses.iter().enumerate().map(|(at, bus)| (bus.id.as_str(), at)).collect();
    let mut rating_kw: Vec<f64> = buses.iter().map(|bus| bus.existing_kw).collect();
    for generator in &restoration.plan.generators {
        rating_kw[position[generator.bus.as_str()]] += generator.kw;
    }
    let closed = restoration.closed_lines.iter().map(String::as_str).collect();
    let slack_kw = TOLERANCE * buses.iter().map(|bus| bus.p_kw + bus.q_kvar.abs()).sum::<f64>().max(1e-3);
    let checker = Checker { scenario, restoration, position, closed, rating_kw, slack_kw };
    checker.switches()?;
    let trees = checker.forest()?;
    require(restoration.periods.len() == scenario.event.periods.len(), || "a period is missing".into())?;
    for (index, (state, period)) in restoration.periods.iter().zip(&scenario.event.periods).enumerate() {
        checker.period(state, period.load_factor).map_err(|fault| format!("in period {}, {fault}", index + 1))?;
    }
    checker.storage(&trees)?;
    checker.totals()
}

impl Checker<'_> {
    fn ends(&self, line: &Line) -> (usize, usize) {
        (self.position[line.from.as_str()], self.position[line.to.as_str()])
    }

    /// Whether each bus lies in a failed zone: the ends of the failed lines without a switch, and all that such lines
    /// lead on to, short of the substations.
    fn isolated(&self) -> Vec<bool> {
        let feeder = &self.scenario.feeder;
        let (mut onward, mut waiting) = (vec![Vec::new(); feeder.buses.len()], Vec::new());
        let by_zone = self.scenario.event.isolation == Isolation::Zone;
        for line in feeder.lines.iter().filter(|line| by_zone && !line.switchable && !line.normally_open) {
            let (from, to) = self.ends(line);
            onward[from].push(to);
            onward[to].push(from);
            waiting.extend(self.restoration.outages.contains(&line.id).then_some([from, to]).into_iter().flatten());
        }
        let mut isolated = vec![false; feeder.buses.len()];
        while let Some(bus) = waiting.pop() {
            if !feeder.buses[bus].substation && !std::mem::replace(&mut isolated[bus], true) {
                waiting.extend(&onward[bus]);
            }
        }
        isolated
    }

    fn switches(&self) -> Result<(), String> {
        let isolated = self.isolated();
        let ids = self.scenario.feeder.buses.iter().zip(&isolated).filter(|(_, out)| **out).map(|(bus, _)| &bus.id);
        require(ids.eq(&self.restoration.isolated_buses), || "the failed zones are misreported".into())?;
        for line in &self.scenario.feeder.lines {
            let closed = self.closed.contains(line.id.as_str());
            let unbuilt = line.build_cost.is_some() && !self.restoration.plan.built_lines.contains(&line.id);
            let (from, to) = self.ends(line);
            if unbuilt || isolated[from] || isolated[to] || self.restoration.outages.contains(&line.id) {
                require(!closed, || format!("{} is out of service but closed", named("line", &line.id)))?;
            } else if !(self.scenario.reconfiguration && line.switchable) {
                require(closed != line.normally_open, || {
                    format!("{} cannot be switched but was", named("line", &line.id))
                })?;
            }
        }
        Ok(())
    }

    /// Joins the ends of each closed line, all substations being one from the start. Ends already joined are a loop.
    /// Returns a number for each bus's tree.
    fn forest(&self) -> Result<Vec<usize>, String> {
        let buses = &self.scenario.feeder.buses;
        let mut towards: Vec<usize> = (0..=buses.len()).collect();
        (0..buses.len()).filter(|&at| buses[at].substation).for_each(|at| towards[at] = buses.len());
        let top = |towards: &mut [usize], mut at: usize| {
            while towards[at] != at {
                towards[at] = towards[towards[at]];
                at = towards[at];
            }
            at
        };
        for line in self.scenario.feeder.lines.iter().filter(|line| self.closed.contains(line.id.as_str())) {
            let [from, to] = <[usize; 2]>::from(self.ends(line)).map(|at| top(&mut towards, at));
            require(from != to, || format!("{} closes a loop or joins two substations", named("line", &line.id)))?;
            towards[from] = to;
        }
        Ok((0..buses.len()).map(|at| top(&mut towards, at)).collect())
    }

    fn period(&self, state: &PeriodState, load_factor: f64) -> Result<(), String> {
        let (feeder, band) = (&self.scenario.feeder, &self.scenario.voltage);
        let surplus = |bus: &BusState| {
            [
                bus.generation_kw + bus.solar_kw + bus.discharge_kw - bus.charge_kw - bus.served_kw,
                bus.generation_kvar + bus.battery_kvar + bus.capacitor_kvar - bus.served_kvar,
            ]
        };
        let mut surplus: Vec<[f64; 2]> = state.buses.iter().map(surplus).collect();
        for (line, flow) in feeder.lines.iter().zip(&state.lines) {
            let (from, to) = self.ends(line);
            let closed = self.closed.contains(line.id.as_str());
            let limit = if closed { line.limit_kva.unwrap_or(f64::INFINITY) } else { 0.0 };
            for (kind, power) in [flow.p_kw, flow.q_kvar].into_iter().enumerate() {
                require(power.abs() <= limit + self.slack_kw, || {
                    format!("{} carries more than it can", named("line", &line.id))
                })?;
                surplus[from][kind] -= power;
                surplus[to][kind] += power;
            }
            let drop = (line.r_ohm * flow.p_kw + line.x_ohm * flow.q_kvar)
                / (1e3 * feeder.base_kv.powi(2) * band.substation_pu);
            let boosts = if closed { line.boost_min_pu..=line.boost_max_pu } else { 0.0..=0.0 };
            require(boosts.contains(&flow.boost_pu), || {
                format!("{} boosts more than it can", named("line", &line.id))
            })?;
            let obeys = match (state.buses[from].voltage_pu, state.buses[to].voltage_pu) {
                (Some(from), Some(to)) => (from - to - drop + flow.boost_pu).abs() <= TOLERANCE,
                (None, None) => drop.abs() <= TOLERANCE,
                _ => false,
            };
            require(obeys || !closed, || {
                format!("the voltage drop along {} does not match its flow", named("line", &line.id))
            })?;
        }
        for (at, (bus, state)) in feeder.buses.iter().zip(&state.buses).enumerate() {
            let fault = |what: &str| format!("{} {what}", named("bus", &bus.id));
            let balanced = bus.substation || surplus[at].iter().all(|power| power.abs() <= self.slack_kw);
            require(balanced, || fault("is out of balance"))?;
            let (low, high) =
                if bus.substation { (band.substation_pu, band.substation_pu) } else { (band.min_pu, band.max_pu) };
            let idle = !bus.substation && state.served_kw.abs() + state.served_kvar.abs() <= self.slack_kw;
            let in_band =
                state.voltage_pu.map_or(idle, |voltage| (low - TOLERANCE..=high + TOLERANCE).contains(&voltage));
            require(in_band, || fault("is outside its voltage band"))?;
            let most_kvar = self.rating_kw[at] * self.scenario.generators.power_factor.acos().tan();
            let rated =
                self.within(state.generation_kw, self.rating_kw[at]) && self.within(state.generation_kvar, most_kvar);
            require(rated, || fault("generates outside its rating"))?;
            let supported = self.within(state.capacitor_kvar, bus.capacitor_kvar);
            require(supported, || fault("runs its capacitor outside its rating"))?;
            require(self.load_adds_up(bus, state, load_factor), || {
                fault("serves or drops load that it does not have")
            })?;
        }
        Ok(())
    }

    fn within(&self, power: f64, most: f64) -> bool {
        (-self.slack_kw..=most + self.slack_kw).contains(&power)
    }

    fn load_adds_up(&self, bus: &Bus, state: &BusState, load_factor: f64) -> bool {
        let (load, kvar) = (load_factor * bus.p_kw, load_factor * bus.q_kvar);
        let droppable = if bus.substation { 0.0 } else { load };
        let interruptible = droppable * (1.0 - bus.critical_share);
        let response = &self.scenario.demand_response;
        let contracted: f64 =
            response.blocks.iter().filter(|_| response.enabled).map(|block| block.share * interruptible).sum();
        let dropped = state.shed_critical_kw + state.shed_interruptible_kw + state.demand_response_kw;
        let follows = match load > 0.0 {
            true => (state.served_kvar - kvar * state.served_kw / load).abs() <= self.slack_kw,
            false => self.within(state.served_kvar * kvar.signum(), kvar.abs()),
        };
        follows
            && (state.served_kw + dropped - load).abs() <= self.slack_kw
            && self.within(state.shed_critical_kw, droppable * bus.critical_share)
            && self.within(state.demand_response_kw, contracted)
            && self.within(state.shed_interruptible_kw, interruptible - state.demand_response_kw)
    }

    /// The cost, with each bus's demand response taken from its cheapest blocks, and the cap on critical loss.
    fn totals(&self) -> Result<(), String> {
        let (scenario, prices) = (self.scenario, &self.scenario.shedding);
        let mut blocks: Vec<_> = scenario.demand_response.blocks.iter().collect();
        blocks.sort_by(|a, b| a.price_per_kwh.total_cmp(&b.price_per_kwh));
        let (mut cost, mut critical_kwh, mut hours) = (0.0, 0.0, 0.0);
        for (state, period) in self.restoration.periods.iter().zip(&scenario.event.periods) {
            hours += period.hours;
            for (bus, state) in scenario.feeder.buses.iter().zip(&state.buses) {
                let mut hourly = state.shed_critical_kw * prices.critical_per_kwh
                    + state.shed_interruptible_kw * prices.interruptible_per_kwh;
                let mut left_kw = state.demand_response_kw;
                for block in &blocks {
                    let block_kw =
                        left_kw.min(block.share * period.load_factor * bus.p_kw * (1.0 - bus.critical_share));
                    hourly += block_kw * block.price_per_kwh;
                    left_kw -= block_kw;
                }
                cost += period.hours * hourly;
                critical_kwh += period.hours * state.shed_critical_kw;
            }
        }
        let reported = self.restoration.event_cost;
        require((cost - reported).abs() <= TOLERANCE * cost.max(1.0), || {
            format!("the dispatch costs {cost}, not {reported}")
        })?;
        let cap = scenario.event.max_critical_loss_kwh.unwrap_or(f64::INFINITY);
        require(critical_kwh <= cap + hours * self.slack_kw, || {
            format!("{critical_kwh} kWh of critical load is lost, past the cap")
        })
    }
}

#[cfg(test)]
mod tests;
