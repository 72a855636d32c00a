//! Sets up and solves the AC power flow of each live area in each period.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::findings::{Findings, Site};
use super::{AcArea, AcBus, AcCheck, AcGenerator, AcLine, AcPeriod};
use crate::grid::ac::{Flow, Node, Regulator, Slack};
use crate::grid::{Resources, sort_rising};
use crate::report::{Area, AreaKind, PeriodState, Restoration};
use crate::scenario::Scenario;

/// Any base gives the same answer.
const BASE_KVA: f64 = 1000.0;

/// The restored feeder, by the scenario's bus and line positions.
struct Restored<'a> {
    scenario: &'a Scenario,
    position: FxHashMap<&'a str, usize>,
    /// Each bus's closed lines, with the bus at the other end.
    closed: Vec<Vec<(usize, usize)>>,
    /// In kW and kWh.
    resources: Vec<Resources>,
}

/// A bus of an area, the place of its parent in the area, and the line between them.
struct Place {
    bus: usize,
    parent: usize,
    line: Option<usize>,
}

impl AcCheck {
    /// Checks a restoration of this scenario.
    pub(crate) fn of(scenario: &Scenario, restoration: &Restoration) -> Self {
        let restored = Restored::new(scenario, restoration);
        let live = restoration.areas.iter().enumerate().filter(|(_, area)| area.kind != AreaKind::Dark);
        let trees: Vec<(usize, Vec<Place>)> = live.map(|(index, area)| (index, restored.tree(area))).collect();
        let (mut check, mut findings) = (Self::default(), Findings::new(scenario));
        // The losses that each area's slack has covered so far, in kWh.
        let mut covered = vec![0.0; restoration.areas.len()];
        for (period, state) in restoration.periods.iter().enumerate() {
            let mut whole = AcPeriod::default();
            for (area, tree) in &trees {
                let part = restored.solve(*area, tree, state);
                let slack = &scenario.feeder.buses[tree[0].bus];
                let site = Site { period, area: *area, slack };
                findings.inspect(site, &part);
                covered[*area] += state.hours * part.loss_kw;
                let (own, is_battery) = (restored.resources[tree[0].bus], restored.slack(tree[0].bus).is_battery);
                findings.energy(site, &state.buses[tree[0].bus], own, is_battery, covered[*area]);
                whole.loss_kw += part.loss_kw;
                whole.areas.extend(part.areas);
                whole.buses.extend(part.buses);
                whole.generators.extend(part.generators);
                whole.lines.extend(part.lines);
            }
            sort_rising(&mut whole.buses, |bus| restored.position[bus.id.as_str()] as f64);
            check.loss_kwh += state.hours * whole.loss_kw;
            check.periods.push(whole);
        }
        check.findings = findings.worst();
        check.passed = check.findings.is_empty();
        check
    }
}

impl<'a> Restored<'a> {
    fn new(scenario: &'a Scenario, restoration: &Restoration) -> Self {
        let feeder = &scenario.feeder;
        let position: FxHashMap<&str, usize> = feeder.buses.iter().map(|bus| bus.id.as_str()).zip(0..).collect();
        let lines: FxHashMap<&str, usize> = feeder.lines.iter().map(|line| line.id.as_str()).zip(0..).collect();
        let mut closed = vec![Vec::new(); feeder.buses.len()];
        for line in restoration.closed_lines.iter().map(|id| lines[id.as_str()]) {
            let [from, to] = [&feeder.lines[line].from, &feeder.lines[line].to].map(|id| position[id.as_str()]);
            closed[from].push((line, to));
            closed[to].push((line, from));
        }
        let mut resources: Vec<Resources> =
            feeder.buses.iter().map(|bus| Resources::battery(bus.battery_kw, bus.battery_kwh)).collect();
        for generator in restoration.plan.generators.iter().chain(&restoration.existing_generators) {
            resources[position[generator.bus.as_str()]].generator += generator.kw;
        }
        for battery in &restoration.plan.batteries {
            resources[position[battery.bus.as_str()]] += Resources::battery(battery.kw, battery.kwh);
        }
        Self { scenario, position, closed, resources }
    }

    fn slack(&self, bus: usize) -> Slack {
        let hours = self.scenario.event.periods.iter().map(|period| period.hours).sum();
        Slack::of(self.resources[bus], hours, self.scenario.scarce_fuel())
    }

    /// The area's buses outward from its slack: the substation, or else the first bus that ranks highest.
    fn tree(&self, area: &Area) -> Vec<Place> {
        let strength = |bus: usize| {
            if self.scenario.feeder.buses[bus].substation { f64::INFINITY } else { self.slack(bus).rank }
        };
        let buses = area.buses.iter().rev().map(|id| self.position[id.as_str()]);
        let slack = buses.max_by(|&a, &b| strength(a).total_cmp(&strength(b))).expect("an area has a bus");
        let mut tree = vec![Place { bus: slack, parent: 0, line: None }];
        for parent in 0..area.buses.len() {
            let Place { bus, line: feeding, .. } = tree[parent];
            let onward = self.closed[bus].iter().filter(|(line, _)| Some(*line) != feeding);
            tree.extend(onward.map(|&(line, bus)| Place { bus, parent, line: Some(line) }));
        }
        tree
    }

    /// One area in one period. The slack holds its linear voltage, every other unit and each
    /// capacitor its linear output, and each regulator its linear voltage as far as it can.
    fn solve(&self, area: usize, tree: &[Place], state: &PeriodState) -> AcPeriod {
        let feeder = &self.scenario.feeder;
        let base_ohm = feeder.base_kv.powi(2) * 1e3 / BASE_KVA;
        let node = |place: &Place| {
            let (bus, line) = (&state.buses[place.bus], place.line.map(|line| &feeder.lines[line]));
            let impedance = line.map_or(0.0.into(), |line| Complex64::new(line.r_ohm, line.x_ohm) / base_ohm);
            let regulator = line.and_then(|line| {
                Regulator::of_line([line.boost_min_pu, line.boost_max_pu], line.to == bus.id, bus.voltage_pu?)
            });
            let [kw, kvar] = bus.drawn();
            Node { parent: place.parent, impedance, regulator, demand: Complex64::new(kw, kvar) / BASE_KVA }
        };
        let slack = &state.buses[tree[0].bus];
        let slack_pu = slack.voltage_pu.unwrap_or(self.scenario.voltage.substation_pu);
        let nodes: Vec<Node> = tree.iter().map(node).collect();
        let flow = Flow::of(&nodes, slack_pu);
        let total = |flow: &Flow| (0..nodes.len()).map(|at| flow.loss(&nodes, at)).sum::<Complex64>() * BASE_KVA;
        let loss = flow.as_ref().map(total);
        let (loss_kw, loss_kvar) = loss.map(|loss| (loss.re, loss.im)).unzip();
        let summary = AcArea { area, slack_bus: slack.id.clone(), converged: flow.is_some(), loss_kw, loss_kvar };
        let mut part = AcPeriod { loss_kw: loss_kw.unwrap_or(0.0), areas: vec![summary], ..AcPeriod::default() };
        if let Some(flow) = flow {
            self.record(tree, state, &nodes, &flow, &mut part);
        }
        part
    }

    fn record(&self, tree: &[Place], state: &PeriodState, nodes: &[Node], flow: &Flow, part: &mut AcPeriod) {
        let feeder = &self.scenario.feeder;
        for (at, place) in tree.iter().enumerate() {
            let (bus, voltage_pu) = (&state.buses[place.bus], flow.magnitude(at));
            part.buses.push(AcBus {
                id: bus.id.clone(),
                voltage_pu,
                linear_voltage_pu: bus.voltage_pu.unwrap_or(voltage_pu),
            });
            let (sent, loss) = (flow.sent(nodes, at) * BASE_KVA, flow.loss(nodes, at) * BASE_KVA);
            let (own, is_slack) = (self.resources[place.bus], at == 0 && !feeder.buses[place.bus].substation);
            let battery = is_slack && self.slack(place.bus).is_battery;
            let [rating_kw, linear_p_kw, linear_q_kvar] = match battery {
                true => [own.battery, bus.discharge_kw, bus.battery_kvar],
                false => [own.generator, bus.generation_kw, bus.generation_kvar],
            };
            if rating_kw > 0.0 {
                // A microgrid's slack adds to its linear output whatever the rest leave unbalanced.
                let extra = if is_slack { sent } else { 0.0.into() };
                part.generators.push(AcGenerator {
                    bus: bus.id.clone(),
                    rating_kw,
                    rating_kvar: rating_kw * self.scenario.generators.kvar_per_kw(),
                    p_kw: linear_p_kw + extra.re,
                    q_kvar: linear_q_kvar + extra.im,
                    linear_p_kw,
                    linear_q_kvar,
                    battery,
                });
            }
            part.lines.extend(place.line.map(|line| AcLine {
                id: feeder.lines[line].id.clone(),
                kva: flow.apparent(nodes, at) * BASE_KVA,
                linear_kva: state.lines[line].p_kw.hypot(state.lines[line].q_kvar),
                limit_kva: feeder.lines[line].limit_kva,
                loss_kw: loss.re,
                ratio: nodes[at].regulator.map(|_| flow.ratio[at]),
            }));
        }
    }
}
