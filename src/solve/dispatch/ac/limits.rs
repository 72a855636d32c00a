//! A circuit's limits under AC power flow: how near one dispatch comes to each, and their tangents there.

use num_complex::Complex64;

use crate::grid::ac::{Accuracy, Flow, Node, Quantity};
use crate::grid::{Network, Power, Resources, add_power, dot};
use crate::solve::Clock;
use crate::solve::dispatch::circuit::{Circuit, Task};
use crate::solve::dispatch::columns::{Column, Columns, Role};
use crate::solve::tolerance::AC_LIMIT;

/// The kinds of [`AcLimit`], with the slack's two counted apart, and the first of those.
pub(super) const KINDS: usize = 5;
pub(super) const SLACK: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum AcLimit {
    /// The band at a node, for both its AC and its linear voltage.
    Low(usize),
    High(usize),
    /// The rating of the line into a node, in apparent power.
    Line(usize),
    /// The active or the reactive rating of an island's slack.
    Slack(usize),
}

/// A limit, which is kept while `value ≤ most`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Usage {
    pub limit: AcLimit,
    pub value: f64,
    pub most: f64,
    /// The width of the band, or the rating.
    pub scale: f64,
}

/// Near the dispatch at which it was taken, a limit's value is `offset + row · columns`.
pub(crate) struct Tangent {
    pub row: Vec<f64>,
    pub offset: f64,
    /// Its rates in what each node draws.
    pub on_draw: Vec<Power>,
}

/// A circuit with every switch decided, and its flow at the last sweep.
pub(super) struct AcLimits<'a> {
    circuit: &'a Circuit,
    net: &'a Network,
    clock: &'a Clock,
    columns: &'a [Column],
    nodes: Vec<Node>,
    flow: Flow,
    values: Vec<f64>,
    linear_pu: Vec<f64>,
    /// The ratings of an island's slack, and its output before losses.
    slack_is_battery: bool,
    slack_limits: Power,
    slack_output: Power,
}

impl Usage {
    pub fn is_broken(&self) -> bool {
        self.value > self.most + AC_LIMIT * self.scale
    }
}

impl<'a> AcLimits<'a> {
    pub fn new(circuit: &'a Circuit, Task { net, clock, resources, .. }: Task<'a>, columns: &'a Columns) -> Self {
        let mut nodes = vec![Node::default(); circuit.nodes.len()];
        let mut root = Resources::default();
        for &(bus, node) in &circuit.members {
            match circuit.nodes[node] {
                Some((parent, line)) => nodes[node] = Node::behind(net, parent, &net.lines[line], bus),
                None => root = resources[bus],
            }
        }
        let slack_is_battery = net.slack(root).is_battery;
        let slack_limits = net.generator_limits(if slack_is_battery { root.battery } else { root.generator });
        let (columns, (flow, values, linear_pu, slack_output)) = (&columns.list, Default::default());
        Self {
            circuit,
            net,
            clock,
            columns,
            nodes,
            flow,
            values,
            linear_pu,
            slack_is_battery,
            slack_limits,
            slack_output,
        }
    }

    /// The store of the unit that covers an island's losses, if that has one.
    pub fn slack_store(&self, columns: &Columns) -> Option<usize> {
        columns.stores.iter().position(|store| self.is_slack(&columns.list[store.column]))
    }

    /// Whether a column is an output of that unit.
    fn is_slack(&self, column: &Column) -> bool {
        column.node == 0
            && match column.role {
                Role::Generation { .. } => !self.slack_is_battery,
                Role::Battery { .. } => self.slack_is_battery,
                _ => false,
            }
    }

    /// Solves the flow of this share of a dispatch, whose linear `drops` are given. Returns the limit of each kind that
    /// is nearest to being broken, or `None` if the flow does not converge.
    pub fn sweep(&mut self, values: &[f64], drops: &[f64], share: f64) -> Option<[Option<Usage>; KINDS]> {
        self.values.clear();
        self.values.extend(values.iter().map(|value| share * value));
        self.linear_pu.clear();
        self.linear_pu.extend(drops.iter().map(|drop| self.net.substation_pu - share * drop));
        for (node, &linear_pu) in self.nodes.iter_mut().zip(&self.linear_pu) {
            node.demand = Complex64::default();
            node.regulator.iter_mut().for_each(|regulator| regulator.set_pu = linear_pu);
        }
        self.slack_output = [0.0; 2];
        for (column, &value) in self.columns.iter().zip(&self.values) {
            self.nodes[column.node].demand += Complex64::new(column.draw[0], column.draw[1]) * value;
            if self.is_slack(column) {
                add_power(&mut self.slack_output, -value, column.draw);
            }
        }
        let converged = self.flow.solve(&self.nodes, self.linear_pu[0], Accuracy::SEARCH);
        self.clock.spend(self.nodes.len() * (2 + self.flow.sweeps) + values.len() / 2);
        converged.then(|| self.nearest())
    }

    fn nearest(&self) -> [Option<Usage>; KINDS] {
        let (net, [min_pu, max_pu]) = (self.net, self.net.band_pu());
        let mut nearest: [Option<Usage>; KINDS] = [None; KINDS];
        let mut consider = |kind: usize, limit: AcLimit, value: f64, most: f64, scale: f64| {
            if nearest[kind].is_none_or(|other| (value - most) * other.scale > (other.value - other.most) * scale) {
                nearest[kind] = Some(Usage { limit, value, most, scale });
            }
        };
        for node in usize::from(self.circuit.fed)..self.nodes.len() {
            let (ac_pu, linear_pu) = (self.flow.magnitude(node), self.linear_pu[node]);
            consider(0, AcLimit::Low(node), -ac_pu.min(linear_pu), -min_pu, max_pu - min_pu);
            consider(1, AcLimit::High(node), ac_pu.max(linear_pu), max_pu, max_pu - min_pu);
            let rating = self.circuit.nodes[node].map_or(f64::INFINITY, |(_, line)| net.lines[line].limit);
            if rating.is_finite() {
                consider(2, AcLimit::Line(node), self.flow.apparent(&self.nodes, node), rating, rating);
            }
        }
        if !self.circuit.fed {
            let losses = self.flow.sent(&self.nodes, 0);
            for (kind, loss) in [losses.re, losses.im].into_iter().enumerate() {
                let (output, limits) = (self.slack_output[kind] + loss, self.slack_limits);
                consider(SLACK + kind, AcLimit::Slack(kind), output, limits[kind], limits[0]);
            }
        }
        nearest
    }

    /// A limit's tangent at the last sweep.
    pub fn tangent(&self, usage: Usage) -> Tangent {
        let is_linear = |node: usize, sign: f64| sign * self.linear_pu[node] >= sign * self.flow.magnitude(node);
        let (quantity, sign) = match usage.limit {
            AcLimit::Low(node) => (Quantity::Voltage(node), -1.0),
            AcLimit::High(node) => (Quantity::Voltage(node), 1.0),
            AcLimit::Line(node) => (Quantity::Apparent(node), 1.0),
            AcLimit::Slack(kind) => (Quantity::Supply(kind), 1.0),
        };
        // The rates in each node's linear voltage, and then in the boost on the way into it.
        let (mut on_draw, mut on_boost) = (vec![[0.0; 2]; self.nodes.len()], vec![0.0; self.nodes.len()]);
        match quantity {
            Quantity::Voltage(node) if is_linear(node, sign) => on_boost[node] = sign,
            _ => {
                let rates = self.flow.rates(&self.nodes, quantity);
                on_draw = rates.on_demand.iter().map(|rate| [sign * rate.re, sign * rate.im]).collect();
                on_boost = rates.on_held.iter().map(|rate| sign * rate).collect();
            }
        }
        for (node, &(parent, _)) in self.circuit.branches().rev() {
            on_boost[parent] += on_boost[node];
        }
        let mut by_drop = vec![[0.0; 2]; self.nodes.len()];
        for (node, &(parent, line)) in self.circuit.branches() {
            by_drop[node] = by_drop[parent];
            add_power(&mut by_drop[node], -on_boost[node], self.net.lines[line].impedance());
            add_power(&mut on_draw[node], 1.0, by_drop[node]);
        }
        let coefficient = |column: &Column| match column.role {
            Role::Boost { sign } => sign * on_boost[column.node],
            _ if self.is_slack(column) => 0.0,
            _ => dot(on_draw[column.node], column.draw),
        };
        let row: Vec<f64> = self.columns.iter().map(coefficient).collect();
        self.clock.spend(6 * self.nodes.len() + row.len() / 2);
        let offset = usage.value - row.iter().zip(&self.values).map(|(rate, value)| rate * value).sum::<f64>();
        Tangent { row, offset, on_draw }
    }
}
