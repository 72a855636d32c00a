//! The columns of a circuit's LP for one period: load served, what each resource gives or takes, capacitors, power
//! handed to a plate, and boosts.

use super::circuit::Circuit;
use super::stores::Store;
use crate::grid::{BusIx, Loss, Network, PerBus, Power, Resources, Span, add_power};

/// One unit of a column draws `draw` at `node`.
pub(super) struct Column {
    pub node: usize,
    pub draw: Power,
    pub role: Role,
    /// The member at which the draw counts as load.
    pub member: Option<usize>,
    /// What an hour without one unit loses; nothing unless it is load.
    pub worth: Loss,
    /// It runs from 0 to `per_load × load factor + fixed`; solar, to its rating times the sun.
    per_load: f64,
    fixed: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Load {
        tier: usize,
    },
    /// All the generators at the node, of this rating together.
    Generation {
        rating: f64,
    },
    /// Likewise its solar, and its capacitors.
    Solar {
        rating: f64,
    },
    Capacitor {
        rating: f64,
    },
    /// What a member's battery gives, active or reactive. Batteries are never pooled, since their hours may differ.
    Battery {
        member: usize,
    },
    /// What the battery of the column's member takes.
    Charge,
    /// It draws nothing, and changes the voltage of the node and all behind it by `sign`.
    Boost {
        sign: f64,
    },
    /// What is drawn is handed to a plate.
    Inlet {
        plate: usize,
    },
}

pub(super) struct Columns {
    pub list: Vec<Column>,
    /// The columns from here on can be set in each period by itself, and cost nothing.
    pub first_control: usize,
    pub stores: Vec<Store>,
    /// The nominal load at each node, in size.
    pub load: Vec<f64>,
}

/// What the resources at one member do in one period.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Output {
    pub generation: Power,
    pub solar: f64,
    /// What its battery gives, and what it takes.
    pub battery: Power,
    pub charge: f64,
}

impl Column {
    fn new(node: usize, draw: Power, role: Role, fixed: f64) -> Self {
        Self { node, draw, role, member: None, worth: Loss::default(), per_load: 0.0, fixed }
    }

    pub fn high(&self, span: Span) -> f64 {
        match self.role {
            Role::Solar { rating } => rating * span.sun,
            _ => self.per_load * span.load_factor + self.fixed,
        }
    }

    /// Whether both are tiers of one bus's load.
    pub fn is_same_load(&self, other: &Self) -> bool {
        matches!((self.role, other.role), (Role::Load { .. }, Role::Load { .. })) && self.member == other.member
    }

    /// The upper end of a control, which is the same in every period.
    pub fn reach(&self) -> f64 {
        self.fixed
    }

    /// The part of the draw that is positive.
    pub fn taken(&self) -> Power {
        self.draw.map(|power| if power > 0.0 { power } else { 0.0 })
    }
}

impl Output {
    /// All that is given. What a battery takes counts as load.
    pub fn given(&self) -> Power {
        [self.generation[0] + self.solar + self.battery[0], self.generation[1] + self.battery[1]]
    }
}

const GIVES_ACTIVE: Power = [-1.0, 0.0];
const GIVES_REACTIVE: Power = [0.0, -1.0];

impl Columns {
    pub fn new(circuit: &Circuit, net: &Network, resources: &PerBus<Resources>) -> Self {
        let list = Vec::with_capacity(circuit.members.len() * net.tiers.len() + 4 * circuit.inlets.len() + 8);
        let mut columns = Self { list, first_control: 0, stores: Vec::new(), load: vec![0.0; circuit.nodes.len()] };
        columns.add_loads(circuit, net);
        let ratings = circuit.by_node(|bus| resources[bus].generator);
        if net.sequential {
            columns.add_sequential(circuit, net, resources, &ratings);
        }
        columns.first_control = columns.list.len();
        for (node, rating) in positive(&ratings) {
            let ([p, q], role) = (net.generator_limits(rating), Role::Generation { rating });
            columns.list.extend(net.storage.fuel_hours.is_none().then(|| Column::new(node, GIVES_ACTIVE, role, p)));
            columns.list.push(Column::new(node, GIVES_REACTIVE, role, q));
        }
        for (member, node, Resources { battery, .. }) in batteries(circuit, net, resources) {
            let [_, q] = net.generator_limits(battery);
            columns.list.push(Column::new(node, GIVES_REACTIVE, Role::Battery { member }, q));
        }
        let capacitors = if net.regulated { circuit.by_node(|bus| net.buses[bus].capacitor) } else { Vec::new() };
        for (node, rating) in positive(&capacitors) {
            columns.list.push(Column::new(node, GIVES_REACTIVE, Role::Capacitor { rating }, rating));
        }
        if !circuit.inlets.is_empty() {
            columns.add_inlets(circuit, net, circuit.resources(resources), capacitors.iter().sum());
        }
        for &(node, reach) in &circuit.boosts {
            for (sign, most) in [-1.0, 1.0].into_iter().zip(reach).filter(|&(_, most)| most > 0.0) {
                columns.list.push(Column::new(node, [0.0; 2], Role::Boost { sign }, most));
            }
        }
        columns
    }

    fn add_loads(&mut self, circuit: &Circuit, net: &Network) {
        for (member, &(bus, node)) in circuit.members.iter().enumerate() {
            let data = &net.buses[bus];
            let size = data.p.max(data.q.abs());
            self.load[node] += size;
            let draw = [data.p / size, data.q / size];
            for (tier, terms) in net.tiers.iter().enumerate() {
                let (role, per_load) = (Role::Load { tier }, size * terms.share_of(data.critical_share));
                if per_load > 0.0 {
                    let worth = terms.loss(draw[0]);
                    self.list.push(Column { node, draw, role, member: Some(member), worth, per_load, fixed: 0.0 });
                }
            }
        }
    }

    /// Active power that depends on the sun or on other periods. Generators all have the same hours of fuel, so those
    /// at one node lose nothing by sharing a tank.
    fn add_sequential(&mut self, circuit: &Circuit, net: &Network, resources: &PerBus<Resources>, ratings: &[f64]) {
        if circuit.has_grid(resources) {
            for (node, rating) in positive(&circuit.by_node(|bus| resources[bus].solar)) {
                self.list.push(Column::new(node, GIVES_ACTIVE, Role::Solar { rating }, 0.0));
            }
        }
        if let Some(hours) = net.storage.fuel_hours {
            for (node, rating) in positive(ratings) {
                self.stores.push(Store::tank(self.list.len(), hours * rating));
                self.list.push(Column::new(node, GIVES_ACTIVE, Role::Generation { rating }, rating));
            }
        }
        for (member, node, Resources { battery, energy, .. }) in batteries(circuit, net, resources) {
            self.stores.push(Store::battery(net, self.list.len(), energy));
            self.list.push(Column::new(node, GIVES_ACTIVE, Role::Battery { member }, battery));
            self.list.push(Column { member: Some(member), ..Column::new(node, [1.0, 0.0], Role::Charge, battery) });
        }
    }

    /// The slopes must hold for other plans too, so an inlet's box covers any resources on offer.
    fn add_inlets(&mut self, circuit: &Circuit, net: &Network, own: Resources, capacitors: f64) {
        let most = |amount: &dyn Fn(Resources) -> f64| amount(own).max(amount(net.most_resources));
        let (charge, output) = (most(&|all| all.battery), most(&|all| all.most_output(net.peak_sun)));
        let [_, reactive] = net.generator_limits(most(&Resources::rating));
        let load = self.load.iter().sum();
        for inlet in &circuit.inlets {
            let column = |draw: Power, member: Option<usize>, per_load: f64, fixed: f64| Column {
                member,
                per_load,
                ..Column::new(inlet.node, draw, Role::Inlet { plate: inlet.plate }, fixed)
            };
            self.list.extend([
                column([1.0, 0.0], inlet.member, load, charge),
                column([0.0, 1.0], inlet.member, load, 0.0),
                column(GIVES_ACTIVE, None, 0.0, output),
                column(GIVES_REACTIVE, None, load, reactive + capacitors),
            ]);
        }
    }

    /// What each member's resources do in one period. A node's generation and its solar are shared by rating.
    pub fn outputs(&self, circuit: &Circuit, resources: &PerBus<Resources>, values: &[f64]) -> Vec<Output> {
        let mut outputs = vec![Output::default(); circuit.members.len()];
        let mut per_rating = vec![([0.0; 2], 0.0); circuit.nodes.len()];
        for (column, &value) in self.list.iter().zip(values) {
            match (column.role, column.member) {
                (Role::Generation { rating }, _) => {
                    add_power(&mut per_rating[column.node].0, -value / rating, column.draw)
                }
                (Role::Solar { rating }, _) => per_rating[column.node].1 = value / rating,
                (Role::Battery { member }, _) => add_power(&mut outputs[member].battery, -value, column.draw),
                (Role::Charge, Some(member)) => outputs[member].charge = value,
                _ => {}
            }
        }
        for (output, &(bus, node)) in outputs.iter_mut().zip(&circuit.members) {
            let (generation, solar) = per_rating[node];
            output.generation = generation.map(|share| share * resources[bus].generator);
            output.solar = solar * resources[bus].solar;
        }
        outputs
    }

    /// The same for each member's capacitor.
    pub fn capacitors(&self, circuit: &Circuit, net: &Network, values: &[f64]) -> Vec<f64> {
        let mut per_rating = vec![0.0; circuit.nodes.len()];
        for (column, &value) in self.list.iter().zip(values) {
            if let Role::Capacitor { rating } = column.role {
                per_rating[column.node] = value / rating;
            }
        }
        circuit.members.iter().map(|&(bus, node)| per_rating[node] * net.buses[bus].capacitor).collect()
    }

    /// The boost on the way into each node.
    pub fn boosts(&self, values: &[f64]) -> Vec<f64> {
        let mut boosts = vec![0.0; self.load.len()];
        for (column, &value) in self.list.iter().zip(values) {
            if let Role::Boost { sign } = column.role {
                boosts[column.node] += sign * value;
            }
        }
        boosts
    }
}

/// The nodes that have some of a thing, each with how much.
fn positive(amounts: &[f64]) -> impl Iterator<Item = (usize, f64)> + '_ {
    amounts.iter().copied().enumerate().filter(|&(_, amount)| amount > 0.0)
}

/// The members with a battery, each with its node and its resources.
fn batteries<'a>(
    circuit: &'a Circuit,
    net: &Network,
    resources: &'a PerBus<Resources>,
) -> impl Iterator<Item = (usize, usize, Resources)> + 'a {
    let members: &[(BusIx, usize)] = if net.sequential { &circuit.members } else { &[] };
    let all = members.iter().enumerate().map(|(member, &(bus, node))| (member, node, resources[bus]));
    all.filter(|(.., own)| own.battery > 0.0)
}
