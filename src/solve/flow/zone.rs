//! The dispatch LP of one tree, whose outer parts may still be undecided.
//!
//! Flows and voltages in a tree are sums of what its buses draw, so the only columns are load served and generation,
//! and a voltage or line limit becomes a row only once a sweep finds it broken. Dividing by the load factor makes the
//! periods differ only in the scale of the limits and ratings, so each starts from the basis of the one before.
//!
//! Buses whose switches are undecided form *plates*: nodes with no impedance or limit inside, joined to the tree by
//! *links*. In any forest, what enters a plate by its links is at most the load served in it.

use super::simplex::{Bounds, Simplex};
use super::{Loss, Weights};
use crate::grid::{BusIx, LineIx, Network, PerBus};
use crate::solve::{Clock, Fault};

/// A limit counts as broken past this.
const BROKEN: f64 = 1e-9;

/// A tree of nodes, parents first, and the buses placed on it.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    /// Whether node 0 is a substation. Otherwise the voltage level floats, and generation must match load.
    fed: bool,
    nodes: Vec<Node>,
    pub members: Vec<(BusIx, usize)>,
    /// Each plate's node, and the far ends of its links.
    plates: Vec<(usize, Vec<usize>)>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// `None` at the root and at a plate.
    parent: Option<usize>,
    r: f64,
    x: f64,
    limit: f64,
}

/// A solved zone.
#[derive(Clone, Debug)]
pub(crate) struct Priced {
    pub loss: Loss,
    /// The weighted loss is at least `bound − Σ slope × (added rating)`, whatever is added or taken at each node.
    pub bound: f64,
    pub slope: Vec<f64>,
    /// At the peak, `|P| + |Q|` into each node and its voltage drop from the root.
    pub flow: Vec<f64>,
    pub drop: Vec<f64>,
}

/// One unit of a column draws `draw` at `node`, and hands it to `plate` if it is a link.
struct Column {
    node: usize,
    draw: [f64; 2],
    plate: Option<usize>,
    /// What an hour without one unit loses; nothing unless it is load.
    worth: Loss,
    load: bool,
    bounds: Bounds,
}

/// A limit that can become a row.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    /// The voltage of the first node less that of the second.
    Voltage(usize, usize),
    /// Active (0) or reactive (1) flow into a node.
    Flow(usize, usize),
}

/// A row's coefficient on active and reactive draw at each node.
type Sensitivity = Vec<[f64; 2]>;

impl Zone {
    /// A zone with only its root, node 0.
    pub fn new(fed: bool) -> Self {
        Self { fed, nodes: vec![Node::LOOSE], members: Vec::new(), plates: Vec::new() }
    }

    /// Adds the node at the far end of `line` from `parent`.
    pub fn extend(&mut self, net: &Network, parent: usize, line: LineIx) -> usize {
        let line = &net.lines[line];
        self.nodes.push(Node { parent: Some(parent), r: line.r, x: line.x, limit: line.limit });
        self.nodes.len() - 1
    }

    /// Adds a plate behind the far ends of some links, and returns its node.
    pub fn plate(&mut self, ends: Vec<usize>) -> usize {
        if let [only] = ends[..] {
            return only;
        }
        self.nodes.push(Node::LOOSE);
        self.plates.push((self.nodes.len() - 1, ends));
        self.nodes.len() - 1
    }

    pub fn is_fed(&self) -> bool {
        self.fed
    }

    /// Solves every period for the given ratings.
    pub fn price(
        &self,
        net: &Network,
        capacity: &PerBus<f64>,
        weights: Weights,
        clock: &Clock,
    ) -> Result<Priced, Fault> {
        let columns = self.columns(net, capacity);
        let cost: Vec<f64> = columns.iter().map(|column| -weights.of(column.worth)).collect();
        let top_price = cost.iter().fold(1e-6, |top: f64, cost| top.max(-cost));
        let blackout: f64 = cost.iter().zip(&columns).map(|(cost, column)| -cost * column.bounds.high).sum();
        let mut lp = Program {
            zone: self,
            net,
            simplex: Simplex::new(cost, columns.iter().map(|column| column.bounds).collect(), 1e-10 * top_price),
            values: vec![0.0; columns.len()],
            columns,
            rows: Vec::new(),
            limits: Vec::new(),
            flow: vec![[0.0; 2]; self.nodes.len()],
            drop: vec![0.0; self.nodes.len()],
        };
        lp.add_balances();

        let slope = vec![0.0; self.nodes.len()];
        let mut priced = Priced { loss: Loss::default(), bound: 0.0, flow: slope.clone(), drop: slope.clone(), slope };
        for (index, span) in net.spans.iter().enumerate() {
            lp.solve(1.0 / span.load_factor)?;
            if index == 0 {
                priced.flow = lp.flow.iter().map(|[p, q]| p.abs() + q.abs()).collect();
                priced.drop.clone_from(&lp.drop);
            }
            let lost = lp.lost();
            priced.loss += lost.times(span.hours * span.load_factor);
            if weights.of(lost) <= 0.0 {
                // Scaled down, this dispatch serves every lighter period as well.
                let rest: f64 = net.spans[index + 1..].iter().map(|span| span.hours * span.load_factor).sum();
                priced.loss += lost.times(rest);
                break;
            }
            priced.bound += (blackout + lp.simplex.lower_bound()) * span.hours * span.load_factor;
            lp.add_slopes(span.hours, &mut priced.slope);
        }
        clock.spend(100 + lp.simplex.work / 12 + 2 * lp.columns.len());
        Ok(priced)
    }

    fn columns(&self, net: &Network, capacity: &PerBus<f64>) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::with_capacity(self.members.len() * net.tiers.len() + 8);
        let mut rating = vec![0.0; self.nodes.len()];
        let mut most_load = 0.0;
        for &(bus, node) in &self.members {
            let bus_data = &net.buses[bus];
            rating[node] += capacity[bus];
            let size = bus_data.p.max(bus_data.q.abs());
            most_load += size;
            for tier in &net.tiers {
                let high = size * tier.share_of(bus_data.critical_share);
                if high > 0.0 {
                    let draw = [bus_data.p / size, bus_data.q / size];
                    let bounds = Bounds { high, ..Bounds::default() };
                    columns.push(Column {
                        node,
                        draw,
                        plate: None,
                        worth: Loss::of_tier(tier, draw[0]),
                        load: true,
                        bounds,
                    });
                }
            }
        }
        let mut add = |node: usize, draw: [f64; 2], plate: Option<usize>, high: f64, scaled_high: f64| {
            let bounds = Bounds { high, scaled_high, ..Bounds::default() };
            columns.push(Column { node, draw, plate, worth: Loss::default(), load: false, bounds });
        };
        let ratio = net.offer.reactive_ratio;
        for (node, &rating) in rating.iter().enumerate().filter(|&(_, &rating)| rating > 0.0) {
            add(node, [-1.0, 0.0], None, 0.0, rating);
            add(node, [0.0, -1.0], None, 0.0, rating * ratio);
        }
        for (plate, ends) in &self.plates {
            // The slopes must hold for other plans too, so a link's box cannot depend on this one's ratings.
            let most_rating = net.max_generation().max(rating[*plate]);
            for &end in ends {
                add(end, [1.0, 0.0], Some(*plate), most_load, 0.0);
                add(end, [0.0, 1.0], Some(*plate), most_load, 0.0);
                add(end, [-1.0, 0.0], Some(*plate), 0.0, most_rating);
                add(end, [0.0, -1.0], Some(*plate), most_load, most_rating * ratio);
            }
        }
        columns
    }
}

impl Node {
    const LOOSE: Self = Self { parent: None, r: 0.0, x: 0.0, limit: f64::INFINITY };
}

/// A zone's LP as it is being solved.
struct Program<'a> {
    zone: &'a Zone,
    net: &'a Network,
    columns: Vec<Column>,
    simplex: Simplex,
    /// In the simplex's order; empty for a row in which generation has no part.
    rows: Vec<Sensitivity>,
    limits: Vec<Limit>,
    values: Vec<f64>,
    flow: Vec<[f64; 2]>,
    drop: Vec<f64>,
}

impl Program<'_> {
    fn add_row(&mut self, row: Sensitivity, bounds: Bounds) {
        let at = |node: usize, column: &Column| row[node][0] * column.draw[0] + row[node][1] * column.draw[1];
        let coefficient =
            |column: &Column| at(column.node, column) - column.plate.map_or(0.0, |plate| at(plate, column));
        self.simplex.add_row(self.columns.iter().map(coefficient), bounds);
        self.rows.push(row);
    }

    /// Supply equals demand in an island and in each plate, and a plate takes in no more than it serves.
    fn add_balances(&mut self) {
        let zone = self.zone;
        for kind in 0..2 {
            for node in zone.plates.iter().map(|&(plate, _)| plate).chain((!zone.fed).then_some(0)) {
                self.add_row(self.flow_into(node, kind), Bounds::default());
            }
            for &(plate, _) in &zone.plates {
                let intake = |column: &Column| match column {
                    _ if column.plate == Some(plate) => column.draw[kind].max(0.0),
                    _ if column.load && column.node == plate => -column.draw[kind].max(0.0),
                    _ => 0.0,
                };
                let low: f64 = self.columns.iter().map(|column| intake(column).min(0.0) * column.bounds.high).sum();
                self.simplex.add_row(self.columns.iter().map(intake), Bounds { low, ..Bounds::default() });
                self.rows.push(Vec::new());
            }
        }
    }

    fn flow_into(&self, top: usize, kind: usize) -> Sensitivity {
        let mut row = vec![[0.0; 2]; self.zone.nodes.len()];
        row[top][kind] = 1.0;
        for (node, data) in self.zone.nodes.iter().enumerate().skip(top + 1) {
            row[node] = data.parent.map_or([0.0; 2], |parent| row[parent]);
        }
        row
    }

    fn voltage_between(&self, high: usize, low: usize) -> Sensitivity {
        let nodes = &self.zone.nodes;
        let mut row = vec![[0.0; 2]; nodes.len()];
        for (end, sign) in [(low, 1.0), (high, -1.0)] {
            for node in std::iter::successors(Some(end), |&node| nodes[node].parent) {
                row[node][0] += sign * nodes[node].r;
                row[node][1] += sign * nodes[node].x;
            }
        }
        for (node, data) in nodes.iter().enumerate() {
            if let Some(parent) = data.parent {
                row[node] = [row[node][0] + row[parent][0], row[node][1] + row[parent][1]];
            }
        }
        row
    }

    fn bounds(&self, limit: Limit) -> Bounds {
        let (drop, rise) = (self.net.max_drop, self.net.max_rise);
        let (scaled_low, scaled_high) = match limit {
            Limit::Voltage(..) if self.zone.fed => (-rise, drop),
            Limit::Voltage(..) => (-drop - rise, drop + rise),
            Limit::Flow(node, _) => (-self.zone.nodes[node].limit, self.zone.nodes[node].limit),
        };
        Bounds { scaled_low, scaled_high, ..Bounds::default() }
    }

    fn solve(&mut self, scale: f64) -> Result<(), Fault> {
        self.simplex.rescale(scale);
        loop {
            self.simplex.solve()?;
            self.simplex.values(&mut self.values);
            self.sweep();
            let Some((limit, excess)) = self.most_broken(scale) else { return Ok(()) };
            if self.limits.contains(&limit) {
                return if excess < 1e-6 { Ok(()) } else { Err(Fault("a dispatch LP lost its accuracy".into())) };
            }
            self.limits.push(limit);
            let row = match limit {
                Limit::Voltage(high, low) => self.voltage_between(high, low),
                Limit::Flow(node, kind) => self.flow_into(node, kind),
            };
            self.add_row(row, self.bounds(limit));
        }
    }

    fn sweep(&mut self) {
        self.flow.fill([0.0; 2]);
        for (column, value) in self.columns.iter().zip(&self.values) {
            self.flow[column.node][0] += column.draw[0] * value;
            self.flow[column.node][1] += column.draw[1] * value;
        }
        let nodes = &self.zone.nodes;
        for (node, data) in nodes.iter().enumerate().rev() {
            if let Some(parent) = data.parent {
                self.flow[parent] =
                    [self.flow[parent][0] + self.flow[node][0], self.flow[parent][1] + self.flow[node][1]];
            }
        }
        for (node, data) in nodes.iter().enumerate() {
            let [p, q] = self.flow[node];
            self.drop[node] = data.parent.map_or(0.0, |parent| self.drop[parent] + data.r * p + data.x * q);
        }
        self.simplex.work += 4 * self.columns.len() + 16 * nodes.len();
    }

    fn most_broken(&self, scale: f64) -> Option<(Limit, f64)> {
        let mut worst: Option<(Limit, f64)> = None;
        let mut consider = |limit: Limit, excess: f64| {
            if excess > worst.map_or(BROKEN, |(_, most)| most) {
                worst = Some((limit, excess));
            }
        };
        let (mut highest, mut lowest) = (0, 0);
        for (node, data) in self.zone.nodes.iter().enumerate() {
            if self.drop[node] < self.drop[highest] {
                highest = node;
            } else if self.drop[node] > self.drop[lowest] {
                lowest = node;
            }
            for kind in 0..2 {
                consider(Limit::Flow(node, kind), self.flow[node][kind].abs() - scale * data.limit);
            }
        }
        let (drop, rise) = (scale * self.net.max_drop, scale * self.net.max_rise);
        if self.zone.fed {
            consider(Limit::Voltage(0, lowest), self.drop[lowest] - drop);
            consider(Limit::Voltage(0, highest), -self.drop[highest] - rise);
        } else {
            consider(Limit::Voltage(highest, lowest), self.drop[lowest] - self.drop[highest] - drop - rise);
        }
        worst
    }

    /// The loss per hour at load factor 1.
    fn lost(&self) -> Loss {
        let lost = |(column, value): (&Column, &f64)| column.worth.times((column.bounds.high - value).max(0.0));
        self.columns.iter().zip(&self.values).map(lost).fold(Loss::default(), |sum, loss| sum + loss)
    }

    /// A unit of rating is worth the node's price of active power plus its ratio of the price of reactive power.
    fn add_slopes(&self, hours: f64, slope: &mut [f64]) {
        let mut prices = vec![[0.0; 2]; slope.len()];
        for (row, dual) in self.simplex.duals() {
            for (price, sensitivity) in prices.iter_mut().zip(&self.rows[row]) {
                *price = [price[0] - dual * sensitivity[0], price[1] - dual * sensitivity[1]];
            }
        }
        for (slope, [p, q]) in slope.iter_mut().zip(prices) {
            *slope += hours * (p.max(0.0) + self.net.offer.reactive_ratio * q.max(0.0));
        }
    }
}
