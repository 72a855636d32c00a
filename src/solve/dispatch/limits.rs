//! The limits on a circuit in one period: each as a row of its LP, and the sweep that finds the one most broken.
//!
//! Flows and voltages in a tree are sums of what its buses draw, so they need no columns. No limit here depends on the
//! resources, which is what makes the LP's slopes valid for every plan. Each holds where nothing is served.

use std::ops::RangeInclusive;

use super::circuit::Circuit;
use super::columns::{Column, Columns, Role};
use super::lookahead::Strain;
use crate::grid::{Band, Network, Power, add_power, dot};
use crate::solve::tolerance::{BAND_SHARE, LIMIT, LIMIT_CEILING, LIMIT_TERMS};

/// Kind 0 is active power and kind 1 reactive.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Limit {
    /// Supply equals demand, in an island or a plate.
    Balance {
        node: usize,
        kind: usize,
    },
    /// A plate takes in no more than it serves or hands on.
    Intake {
        plate: usize,
        kind: usize,
    },
    /// The voltage at `high` less that at `low` is within the band.
    Voltage {
        high: usize,
        low: usize,
    },
    Flow {
        node: usize,
        kind: usize,
    },
    /// The same two for the least flows behind a link.
    VoltageAhead {
        high: usize,
        link: usize,
        step: usize,
    },
    FlowAhead {
        link: usize,
        step: usize,
        kind: usize,
    },
}

/// A circuit's limits, and its flows and voltages at the last sweep.
pub(super) struct Limits<'a> {
    circuit: &'a Circuit,
    net: &'a Network,
    columns: &'a [Column],
    band: Band,
    /// The size of the terms that make up any flow, and each node's drop, at the peak.
    flow_terms: f64,
    drop_terms: Vec<f64>,
    flow: Vec<Power>,
    drop: Vec<f64>,
    /// The load served at each member; only where there are links.
    served: Vec<Power>,
    scratch: Vec<Power>,
}

fn unit(kind: usize) -> Power {
    [[1.0, 0.0], [0.0, 1.0]][kind]
}

impl<'a> Limits<'a> {
    pub fn new(circuit: &'a Circuit, net: &'a Network, columns: &'a Columns) -> Self {
        let flow_terms = net.peak * columns.load.iter().sum::<f64>();
        // The load behind each node, and then in its place the drop.
        let mut drop_terms = columns.load.clone();
        for (node, &(parent, _)) in circuit.branches().rev() {
            drop_terms[parent] += drop_terms[node];
        }
        drop_terms[0] = 0.0;
        circuit.plates.iter().for_each(|&plate| drop_terms[plate] = 0.0);
        for (node, &(parent, line)) in circuit.branches() {
            let line = &net.lines[line];
            drop_terms[node] =
                drop_terms[parent] + line.length() * net.peak * drop_terms[node] + line.boost[0] + line.boost[1];
        }
        let (flow, drop) = (vec![[0.0; 2]; circuit.nodes.len()], vec![0.0; circuit.nodes.len()]);
        let (columns, band, served, scratch) = (&columns.list[..], net.band(circuit.fed), Vec::new(), Vec::new());
        Self { circuit, net, columns, band, flow_terms, drop_terms, flow, drop, served, scratch }
    }

    /// Those that are rows from the start. Any other becomes one when a sweep finds it broken.
    pub fn standing(&self) -> Vec<Limit> {
        let (circuit, mut limits) = (self.circuit, Vec::new());
        for kind in 0..2 {
            let balanced = circuit.plates.iter().copied().chain((!circuit.fed).then_some(0));
            limits.extend(balanced.map(|node| Limit::Balance { node, kind }));
            limits.extend(circuit.plates.iter().map(|&plate| Limit::Intake { plate, kind }));
        }
        limits
    }

    pub fn range(&self, limit: Limit) -> RangeInclusive<f64> {
        match limit {
            Limit::Balance { .. } => 0.0..=0.0,
            Limit::Intake { .. } => f64::NEG_INFINITY..=0.0,
            Limit::Voltage { .. } => -self.band.rise..=self.band.drop,
            Limit::Flow { node, .. } => {
                let most = self.circuit.nodes[node].map_or(f64::INFINITY, |(_, line)| self.net.lines[line].limit);
                -most..=most
            }
            Limit::VoltageAhead { link, step, .. } => {
                f64::NEG_INFINITY..=self.band.drop + self.circuit.lookaheads[link].steps[step].raise
            }
            Limit::FlowAhead { link, step, .. } => {
                f64::NEG_INFINITY..=self.net.lines[self.circuit.lookaheads[link].steps[step].line].limit
            }
        }
    }

    /// How far an LP may leave a limit broken. Where the band is far narrower than the drops that cancel within it,
    /// this is less than their rounding may be, since even that much more room would be worth something.
    pub fn tolerance(&self, limit: Limit) -> f64 {
        match limit {
            Limit::Voltage { .. } | Limit::VoltageAhead { .. } => self.rounding(limit).min(BAND_SHARE * self.band.drop),
            _ => self.rounding(limit),
        }
    }

    /// How far a sweep may find a limit broken that the LP has met.
    fn rounding(&self, limit: Limit) -> f64 {
        let (size, terms) = match limit {
            Limit::Voltage { high, low } => {
                (self.band.drop.min(self.band.rise), self.drop_terms[high] + self.drop_terms[low])
            }
            Limit::VoltageAhead { link, step, .. } => {
                let ahead = &self.circuit.lookaheads[link];
                (self.band.drop, self.drop_terms[ahead.end] + ahead.steps[step].length * self.flow_terms)
            }
            _ => (*self.range(limit).end(), self.flow_terms),
        };
        LIMIT * size + (LIMIT_TERMS * terms).min(LIMIT_CEILING)
    }

    /// A limit is a weighted sum of the flows into nodes, and of the least flows at some steps behind a link. This adds
    /// `factor ×` the first weights to `on_flow`, and returns the second.
    fn weigh(&self, limit: Limit, factor: f64, on_flow: &mut [Power]) -> Option<(usize, Vec<(usize, Power)>)> {
        let (circuit, lines) = (self.circuit, &self.net.lines);
        let mut add_drop = |mut node: usize, factor: f64| {
            while let Some((parent, line)) = circuit.nodes[node] {
                add_power(&mut on_flow[node], factor, lines[line].impedance());
                node = parent;
            }
        };
        let (link, weighted): (usize, Vec<(usize, Power)>) = match limit {
            Limit::Intake { .. } => return None,
            Limit::Balance { node, kind } | Limit::Flow { node, kind } => {
                on_flow[node][kind] += factor;
                return None;
            }
            Limit::Voltage { high, low } => {
                add_drop(low, factor);
                add_drop(high, -factor);
                return None;
            }
            Limit::VoltageAhead { high, link, step } => {
                let ahead = &circuit.lookaheads[link];
                add_drop(ahead.end, factor);
                add_drop(high, -factor);
                (link, ahead.path_up(step).map(|at| (at, lines[ahead.steps[at].line].impedance())).collect())
            }
            Limit::FlowAhead { link, step, kind } => (link, vec![(step, unit(kind))]),
        };
        // Every least flow rises with the link's own.
        weighted.iter().for_each(|&(_, weight)| add_power(&mut on_flow[circuit.lookaheads[link].end], factor, weight));
        Some((link, weighted))
    }

    /// Turns weights on the flows into nodes into weights on what the nodes draw.
    fn spread(&self, weights: &mut [Power]) {
        for (node, &(parent, _)) in self.circuit.branches() {
            let above = weights[parent];
            add_power(&mut weights[node], 1.0, above);
        }
    }

    /// Writes a limit's coefficient on each column.
    pub fn write_row(&mut self, limit: Limit, row: &mut [f64]) {
        if let Limit::Intake { plate, kind } = limit {
            for (coefficient, column) in row.iter_mut().zip(self.columns) {
                let sign = f64::from(column.role == Role::Inlet { plate }) - f64::from(column.node == plate);
                *coefficient = sign * column.taken()[kind];
            }
            return;
        }
        let mut on_node = std::mem::take(&mut self.scratch);
        on_node.clear();
        on_node.resize(self.circuit.nodes.len(), [0.0; 2]);
        let on_member = self.weigh(limit, 1.0, &mut on_node).map_or(Vec::new(), |(link, weighted)| {
            self.circuit.lookaheads[link].on_members(&weighted, self.circuit.members.len())
        });
        self.spread(&mut on_node);
        for (coefficient, column) in row.iter_mut().zip(self.columns) {
            let handed = if let Role::Inlet { plate } = column.role { dot(on_node[plate], column.draw) } else { 0.0 };
            let as_load =
                column.member.and_then(|member| on_member.get(member)).map_or(0.0, |&on| dot(on, column.taken()));
            *coefficient = dot(on_node[column.node], column.draw) - handed + as_load;
        }
        self.scratch = on_node;
        let (high, low) = match limit {
            Limit::Voltage { high, low } => (high, low),
            Limit::VoltageAhead { high, link, .. } => (high, self.circuit.lookaheads[link].end),
            _ => return,
        };
        for (at, node, sign) in self.boosts() {
            row[at] = sign * (f64::from(self.lies_behind(high, node)) - f64::from(self.lies_behind(low, node)));
        }
    }

    /// The place, node and sign of each column of boost. They come last.
    fn boosts(&self) -> impl Iterator<Item = (usize, usize, f64)> + use<'a> {
        self.columns.iter().enumerate().rev().map_while(|(at, column)| match column.role {
            Role::Boost { sign } => Some((at, column.node, sign)),
            _ => None,
        })
    }

    /// Whether the way from the root to `node` passes the line into `top`.
    fn lies_behind(&self, mut node: usize, top: usize) -> bool {
        while let Some((parent, _)) = self.circuit.nodes[node].filter(|_| node > top) {
            node = parent;
        }
        node == top
    }

    /// What it costs each member to take active power as load, beyond its node's price. Only plates make it cost.
    pub fn surcharges(&self, duals: impl Iterator<Item = (Limit, f64)>) -> Vec<f64> {
        let members = &self.circuit.members;
        let (mut surcharges, mut unused) = (vec![0.0; members.len()], vec![[0.0; 2]; self.circuit.nodes.len()]);
        for (limit, dual) in duals {
            if let Limit::Intake { plate, kind: 0 } = limit {
                let inside = surcharges.iter_mut().zip(members).filter(|(_, member)| member.1 == plate);
                inside.for_each(|(surcharge, _)| *surcharge += dual);
            } else if let Some((link, weighted)) = self.weigh(limit, 0.0, &mut unused) {
                let on_members = self.circuit.lookaheads[link].on_members(&weighted, members.len());
                surcharges.iter_mut().zip(on_members).for_each(|(surcharge, on)| *surcharge -= dual * on[0]);
            }
        }
        surcharges
    }

    /// The price of power at each node, from the limits' duals.
    pub fn prices(&mut self, duals: impl Iterator<Item = (Limit, f64)>) -> &mut [Power] {
        let mut prices = std::mem::take(&mut self.scratch);
        prices.clear();
        prices.resize(self.circuit.nodes.len(), [0.0; 2]);
        for (limit, dual) in duals {
            self.weigh(limit, -dual, &mut prices);
        }
        self.spread(&mut prices);
        self.scratch = prices;
        &mut self.scratch
    }

    /// Works out the flows and voltages of a dispatch, and returns the work.
    pub fn sweep(&mut self, values: &[f64]) -> usize {
        let circuit = self.circuit;
        self.flow.fill([0.0; 2]);
        for (column, &value) in self.columns.iter().zip(values) {
            add_power(&mut self.flow[column.node], value, column.draw);
        }
        for (node, &(parent, _)) in circuit.branches().rev() {
            let flow = self.flow[node];
            add_power(&mut self.flow[parent], 1.0, flow);
        }
        self.drop.fill(0.0);
        for (at, node, sign) in self.boosts() {
            self.drop[node] -= sign * values[at];
        }
        for (node, &(parent, line)) in circuit.branches() {
            self.drop[node] += self.drop[parent] + self.net.lines[line].drop(self.flow[node]);
        }
        if !circuit.lookaheads.is_empty() {
            self.served.clear();
            self.served.resize(circuit.members.len(), [0.0; 2]);
            for (column, &value) in self.columns.iter().zip(values) {
                column.member.into_iter().for_each(|at| add_power(&mut self.served[at], value, column.taken()));
            }
        }
        let steps: usize = circuit.lookaheads.iter().map(|ahead| ahead.steps.len()).sum();
        (self.columns.len() + 4 * (circuit.nodes.len() + steps)) / 3
    }

    /// Each node's drop from the substation's voltage, at the last sweep.
    pub fn drops(&self) -> &[f64] {
        &self.drop
    }

    /// The nodes with the highest and the lowest voltage.
    fn extremes(&self) -> (usize, usize) {
        (0..self.drop.len()).fold((0, 0), |(highest, lowest), node| match self.drop[node] {
            drop if drop < self.drop[highest] => (node, lowest),
            drop if drop > self.drop[lowest] => (highest, node),
            _ => (highest, lowest),
        })
    }

    /// Calls `each` with every limit that the last sweep exceeds, its value, and the most that it allows.
    fn exceeded(&mut self, mut each: impl FnMut(&Self, Limit, f64, f64)) {
        let mut scratch = std::mem::take(&mut self.scratch);
        let mut consider = |limit: Limit, value: f64, most: f64| {
            if value > most {
                each(self, limit, value, most);
            }
        };
        let (circuit, lines, (highest, lowest)) = (self.circuit, &self.net.lines, self.extremes());
        let high = if circuit.fed { 0 } else { highest };
        consider(Limit::Voltage { high, low: lowest }, self.drop[lowest] - self.drop[high], self.band.drop);
        consider(Limit::Voltage { high, low: highest }, self.drop[high] - self.drop[highest], self.band.rise);
        for kind in 0..2 {
            if !circuit.fed {
                consider(Limit::Balance { node: 0, kind }, self.flow[0][kind].abs(), 0.0);
            }
        }
        for (node, &(_, line)) in circuit.branches().filter(|(_, branch)| lines[branch.1].limit.is_finite()) {
            (0..2)
                .for_each(|kind| consider(Limit::Flow { node, kind }, self.flow[node][kind].abs(), lines[line].limit));
        }
        for (link, ahead) in circuit.lookaheads.iter().enumerate() {
            let at_end = self.drop[ahead.end] - self.drop[high];
            ahead.sweep(self.net, self.flow[ahead.end], &self.served, &mut scratch, |step, flow, drop| {
                consider(
                    Limit::VoltageAhead { high, link, step },
                    at_end + drop,
                    self.band.drop + ahead.steps[step].raise,
                );
                let most = lines[ahead.steps[step].line].limit;
                (0..2).for_each(|kind| consider(Limit::FlowAhead { link, step, kind }, flow[kind], most));
            });
        }
        self.scratch = scratch;
    }

    /// The limit that the last sweep breaks by most, beyond its tolerance, or its rounding if it `is_row`.
    pub fn most_broken(&mut self, is_row: impl Fn(Limit) -> bool) -> Option<Limit> {
        let mut worst: Option<(Limit, f64)> = None;
        self.exceeded(|limits, limit, value, most| {
            let excess = value - most;
            if worst.is_none_or(|(_, greatest)| excess > greatest)
                && excess > limits.tolerance(limit)
                && (excess > limits.rounding(limit) || !is_row(limit))
            {
                worst = Some((limit, excess));
            }
        });
        worst.map(|(limit, _)| limit)
    }

    /// The largest share of the last sweep's dispatch that breaks no limit.
    pub fn feasible_share(&mut self) -> f64 {
        let mut share: f64 = 1.0;
        self.exceeded(|limits, limit, value, most| {
            if most > 0.0 || value > limits.tolerance(limit) {
                share = share.min(most / value);
            }
        });
        share
    }

    /// How hard the last sweep's dispatch, with this given at each member, leans on each link.
    pub fn strains(&self, given: impl Iterator<Item = Power>) -> Vec<Strain> {
        let mut drawn = self.served.clone();
        drawn.iter_mut().zip(given).for_each(|(drawn, output)| add_power(drawn, -1.0, output));
        let (high, low) = if self.circuit.fed { (0, 0) } else { self.extremes() };
        let window = [self.drop[low] - self.band.rise, self.drop[high] + self.band.drop];
        (self.circuit.lookaheads.iter())
            .map(|ahead| {
                ahead.strain(self.net, self.flow[ahead.end], &drawn, window.map(|end| end - self.drop[ahead.end]))
            })
            .collect()
    }
}
