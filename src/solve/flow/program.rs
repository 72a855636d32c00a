//! A zone's LP as it is being solved.
//!
//! Flows and voltages in a tree are sums of what its buses draw, so the only columns are load served and generation,
//! and a voltage or line limit becomes a row only once a sweep finds it broken. Dividing by the load factor makes the
//! periods differ only in the scale of the limits and ratings, so each starts from the basis of the one before.

use super::columns::{Column, Role};
use super::simplex::{Bounds, Simplex};
use super::{Loss, Strain, Weights, Zone};
use crate::grid::{Network, PerBus};
use crate::solve::{BusDispatch, Fault};

/// A limit counts as broken past this.
const BROKEN: f64 = 1e-9;

/// A limit that can become a row. Kind 0 is active power and kind 1 reactive.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Voltage { high: usize, low: usize },
    Flow { node: usize, kind: usize },
    ProbeVoltage { high: usize, probe: usize, step: usize },
    ProbeFlow { probe: usize, step: usize, kind: usize },
}

/// A coefficient on active and on reactive draw, for each node or each member.
type Sensitivity = Vec<[f64; 2]>;

pub(super) struct Program<'a> {
    zone: &'a Zone,
    net: &'a Network,
    capacity: &'a PerBus<f64>,
    columns: Vec<Column>,
    /// The weighted loss per hour if nothing is served.
    blackout: f64,
    /// The simplex's nudge; a smaller price is noise.
    nudge: f64,
    simplex: Simplex,
    /// Each row's sensitivity to the nodes, which prices generation.
    rows: Vec<Sensitivity>,
    limits: Vec<Limit>,
    values: Vec<f64>,
    flow: Vec<[f64; 2]>,
    drop: Vec<f64>,
    served: Vec<[f64; 2]>,
    scratch: Vec<[f64; 2]>,
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn add(sum: &mut [f64; 2], factor: f64, pair: [f64; 2]) {
    *sum = [sum[0] + factor * pair[0], sum[1] + factor * pair[1]];
}

fn unit(kind: usize) -> [f64; 2] {
    [[1.0, 0.0], [0.0, 1.0]][kind]
}

impl<'a> Program<'a> {
    pub fn new(zone: &'a Zone, net: &'a Network, capacity: &'a PerBus<f64>, weights: Weights) -> Self {
        let columns = Column::of_zone(zone, net, capacity);
        let cost: Vec<f64> = columns.iter().map(|column| -weights.of(column.worth)).collect();
        let top_price = net.tiers.iter().fold(1e-6, |top: f64, tier| top.max(weights.of(Loss::of_tier(tier, 1.0))));
        let nudge = 1e-10 * top_price;
        let mut program = Self {
            nudge,
            zone,
            net,
            capacity,
            blackout: cost.iter().zip(&columns).map(|(cost, column)| -cost * column.bounds.high).sum(),
            simplex: Simplex::new(cost, columns.iter().map(|column| column.bounds).collect(), nudge),
            values: vec![0.0; columns.len()],
            columns,
            rows: Vec::new(),
            limits: Vec::new(),
            flow: vec![[0.0; 2]; zone.nodes.len()],
            drop: vec![0.0; zone.nodes.len()],
            served: Vec::new(),
            scratch: Vec::new(),
        };
        program.add_balances();
        program
    }

    /// Adds a row on what the nodes draw and on the load at the members. With no lower bound it is one-sided.
    fn add_row(&mut self, on_node: Sensitivity, on_member: &[[f64; 2]], low: Option<f64>, high: f64) {
        let coefficient = |column: &Column| {
            let handed = if let Role::Inlet { plate } = column.role { dot(on_node[plate], column.draw) } else { 0.0 };
            let as_load =
                column.member.and_then(|member| on_member.get(member)).map_or(0.0, |&on| dot(on, column.taken()));
            dot(on_node[column.node], column.draw) - handed + as_load
        };
        let coefficients = self.columns.iter().map(coefficient);
        match low {
            Some(scaled_low) => {
                self.simplex.add_row(coefficients, Bounds { scaled_low, scaled_high: high, ..Bounds::default() })
            }
            None => self.simplex.add_ceiling(coefficients, high),
        }
        self.rows.push(on_node);
    }

    /// Supply equals demand in an island and in each plate, and a plate takes in no more than it serves or hands on.
    fn add_balances(&mut self) {
        let zone = self.zone;
        for kind in 0..2 {
            for node in zone.plates.iter().copied().chain((!zone.fed).then_some(0)) {
                self.add_row(self.flow_into(node, kind), &[], Some(0.0), 0.0);
            }
            for &plate in &zone.plates {
                let intake = |column: &Column| match column {
                    _ if column.role == Role::Inlet { plate } => column.taken()[kind],
                    _ if column.node == plate => -column.taken()[kind],
                    _ => 0.0,
                };
                self.simplex.add_ceiling(self.columns.iter().map(intake), 0.0);
                self.rows.push(Vec::new());
            }
        }
    }

    fn flow_into(&self, top: usize, kind: usize) -> Sensitivity {
        let mut row = vec![[0.0; 2]; self.zone.nodes.len()];
        row[top] = unit(kind);
        for (node, data) in self.zone.nodes.iter().enumerate().skip(top + 1) {
            row[node] = data.parent.map_or([0.0; 2], |parent| row[parent]);
        }
        row
    }

    /// The voltage at `high` less that at `low`.
    fn voltage_between(&self, high: usize, low: usize) -> Sensitivity {
        let nodes = &self.zone.nodes;
        let mut row = vec![[0.0; 2]; nodes.len()];
        for (end, sign) in [(low, 1.0), (high, -1.0)] {
            for node in std::iter::successors(Some(end), |&node| nodes[node].parent) {
                add(&mut row[node], sign, [nodes[node].r, nodes[node].x]);
            }
        }
        for (node, data) in nodes.iter().enumerate() {
            let above = data.parent.map_or([0.0; 2], |parent| row[parent]);
            add(&mut row[node], 1.0, above);
        }
        row
    }

    /// The most that a voltage may lie below and above the reference: the substation, or any other bus of an island.
    fn band(&self) -> (f64, f64) {
        let (drop, rise) = (self.net.max_drop, self.net.max_rise);
        if self.zone.fed { (drop, rise) } else { (drop + rise, drop + rise) }
    }

    fn add_limit(&mut self, limit: Limit) {
        let (zone, net, (drop, rise)) = (self.zone, self.net, self.band());
        self.limits.push(limit);
        let (probe, mut on_node, weighted, most) = match limit {
            Limit::Voltage { high, low } => {
                return self.add_row(self.voltage_between(high, low), &[], Some(-rise), drop);
            }
            Limit::Flow { node, kind } => {
                let most = zone.nodes[node].limit;
                return self.add_row(self.flow_into(node, kind), &[], Some(-most), most);
            }
            Limit::ProbeVoltage { high, probe, step } => {
                let probe = &zone.probes[probe];
                let impedance =
                    |at: usize| (at, [net.lines[probe.steps[at].line].r, net.lines[probe.steps[at].line].x]);
                (probe, self.voltage_between(high, probe.end), probe.path_up(step).map(impedance).collect(), drop)
            }
            Limit::ProbeFlow { probe, step, kind } => {
                let probe = &zone.probes[probe];
                (
                    probe,
                    vec![[0.0; 2]; zone.nodes.len()],
                    vec![(step, unit(kind))],
                    net.lines[probe.steps[step].line].limit,
                )
            }
        };
        let (on_link, on_member) = probe.coefficients(&weighted, zone.members.len());
        add(&mut on_node[probe.end], 1.0, on_link);
        self.add_row(on_node, &on_member, None, most);
    }

    pub fn solve(&mut self, load_factor: f64) -> Result<(), Fault> {
        self.simplex.rescale(1.0 / load_factor);
        loop {
            self.simplex.solve()?;
            self.simplex.values(&mut self.values);
            self.sweep();
            let Some((limit, excess)) = self.most_broken(1.0 / load_factor) else { return Ok(()) };
            if self.limits.contains(&limit) {
                return if excess < 1e-6 { Ok(()) } else { Err(Fault("a dispatch LP lost its accuracy".into())) };
            }
            self.add_limit(limit);
        }
    }

    fn sweep(&mut self) {
        self.flow.fill([0.0; 2]);
        for (column, &value) in self.columns.iter().zip(&self.values) {
            add(&mut self.flow[column.node], value, column.draw);
        }
        let nodes = &self.zone.nodes;
        for (node, data) in nodes.iter().enumerate().rev() {
            let flow = self.flow[node];
            data.parent.into_iter().for_each(|parent| add(&mut self.flow[parent], 1.0, flow));
        }
        for (node, data) in nodes.iter().enumerate() {
            self.drop[node] =
                data.parent.map_or(0.0, |parent| self.drop[parent] + dot([data.r, data.x], self.flow[node]));
        }
        self.simplex.work += 4 * self.columns.len() + 16 * nodes.len();
    }

    /// The nodes with the highest and the lowest voltage.
    fn extremes(&self) -> (usize, usize) {
        (0..self.drop.len()).fold((0, 0), |(highest, lowest), node| match self.drop[node] {
            drop if drop < self.drop[highest] => (node, lowest),
            drop if drop > self.drop[lowest] => (highest, node),
            _ => (highest, lowest),
        })
    }

    fn most_broken(&mut self, scale: f64) -> Option<(Limit, f64)> {
        let mut worst: (Option<Limit>, f64) = (None, BROKEN);
        let mut consider = |limit: Limit, excess: f64| {
            if excess > worst.1 {
                worst = (Some(limit), excess);
            }
        };
        let (zone, net, (drop, rise), (highest, low)) = (self.zone, self.net, self.band(), self.extremes());
        let high = if zone.fed { 0 } else { highest };
        consider(Limit::Voltage { high, low }, self.drop[low] - self.drop[high] - scale * drop);
        consider(Limit::Voltage { high, low: highest }, self.drop[high] - self.drop[highest] - scale * rise);
        for (node, data) in zone.nodes.iter().enumerate().filter(|(_, data)| data.limit.is_finite()) {
            (0..2).for_each(|kind| {
                consider(Limit::Flow { node, kind }, self.flow[node][kind].abs() - scale * data.limit)
            });
        }
        if !zone.probes.is_empty() {
            self.sum_served();
        }
        for (probe, data) in zone.probes.iter().enumerate() {
            let room = scale * drop - self.drop[data.end] + self.drop[high];
            data.sweep(net, self.flow[data.end], &self.served, &mut self.scratch, |step, flow, drop| {
                consider(Limit::ProbeVoltage { high, probe, step }, drop - room);
                let most = scale * net.lines[data.steps[step].line].limit;
                (0..2).for_each(|kind| consider(Limit::ProbeFlow { probe, step, kind }, flow[kind] - most));
            });
            self.simplex.work += 16 * data.steps.len();
        }
        worst.0.map(|limit| (limit, worst.1))
    }

    fn sum_served(&mut self) {
        self.served.clear();
        self.served.resize(self.zone.members.len(), [0.0; 2]);
        for (column, &value) in self.columns.iter().zip(&self.values) {
            column.member.into_iter().for_each(|member| add(&mut self.served[member], value, column.taken()));
        }
    }

    /// Each member's generation: its node's, shared by rating.
    fn generation(&self) -> Vec<[f64; 2]> {
        let mut per_rating = vec![[0.0; 2]; self.zone.nodes.len()];
        for (column, &value) in self.columns.iter().zip(&self.values) {
            if let Role::Generation { rating } = column.role {
                add(&mut per_rating[column.node], -value.max(0.0) / rating, column.draw);
            }
        }
        self.zone
            .members
            .iter()
            .map(|&(bus, node)| per_rating[node].map(|output| output * self.capacity[bus]))
            .collect()
    }

    pub fn strains(&self, load_factor: f64) -> Vec<Strain> {
        if self.zone.probes.is_empty() {
            return Vec::new();
        }
        let mut drawn = self.served.clone();
        drawn.iter_mut().zip(self.generation()).for_each(|(drawn, output)| add(drawn, -1.0, output));
        let (scale, (drop, rise)) = (1.0 / load_factor, self.band());
        let (high, low) = if self.zone.fed { (0, 0) } else { self.extremes() };
        (self.zone.probes.iter())
            .map(|probe| {
                let window = [self.drop[low] - scale * rise, self.drop[high] + scale * drop]
                    .map(|limit| limit - self.drop[probe.end]);
                probe.strain(self.net, self.flow[probe.end], &drawn, scale, window)
            })
            .collect()
    }

    /// The loss per hour at load factor 1.
    pub fn lost(&self) -> Loss {
        let lost = |(column, value): (&Column, &f64)| column.worth.times((column.bounds.high - value).max(0.0));
        self.columns.iter().zip(&self.values).map(lost).fold(Loss::default(), |sum, loss| sum + loss)
    }

    /// No dispatch has a lower weighted loss per hour at load factor 1.
    pub fn lower_bound(&self) -> f64 {
        self.blackout + self.simplex.lower_bound()
    }

    /// A unit of rating is worth the node's price of active power plus its ratio of the price of reactive power.
    pub fn add_slopes(&self, hours: f64, slope: &mut [f64]) {
        let mut prices = vec![[0.0; 2]; slope.len()];
        for (row, dual) in self.simplex.duals() {
            prices.iter_mut().zip(&self.rows[row]).for_each(|(price, &sensitivity)| add(price, -dual, sensitivity));
        }
        for (slope, prices) in slope.iter_mut().zip(prices) {
            let [p, q] = prices.map(|price| if price > self.nudge { price } else { 0.0 });
            *slope += hours * (p + self.net.offer.reactive_ratio * q);
        }
    }

    pub fn write(&self, load_factor: f64, buses: &mut PerBus<BusDispatch>) {
        for (column, value) in self.columns.iter().zip(&self.values) {
            if let (Role::Load { tier }, Some(member)) = (column.role, column.member) {
                buses[self.zone.members[member].0].dropped[tier] = (1.0 - value / column.bounds.high).clamp(0.0, 1.0);
            }
        }
        for (&(bus, _), output) in self.zone.members.iter().zip(self.generation()) {
            buses[bus].generation = output.map(|power| power * load_factor);
        }
    }

    pub fn work(&self) -> usize {
        100 + self.simplex.work / 12 + 2 * self.columns.len()
    }
}
