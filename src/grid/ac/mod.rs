//! AC power flow on one tree, by backward/forward sweep.
//!
//! With the voltages fixed, a bus that draws `S` draws the current `conj(S / V)`, and a line carries the sum of the
//! currents beyond it (backward). With the currents fixed, `V = V_parent − Z I` (forward). The two steps repeat until
//! the voltages stand still. A regulator is an ideal transformer at the line's far end, which multiplies the voltage
//! and divides the current. Lines have no shunt admittance and loads have constant power. All is in per unit.

mod sensitivity;
#[cfg(test)]
mod tests;

use num_complex::Complex64;
pub(crate) use sensitivity::Quantity;

use super::{Branch, BusIx, Network, Resources};

/// The sweeps have run away once a voltage is this low.
const COLLAPSED_PU: f64 = 0.1;

/// A bus and the line that feeds it. Node 0 is the slack, and every other comes after its parent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub parent: usize,
    pub impedance: Complex64,
    pub regulator: Option<Regulator>,
    /// Load less generation.
    pub demand: Complex64,
}

/// A regulator or a tap. It holds its node at `set_pu`, as far as its ratios reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Regulator {
    pub set_pu: f64,
    pub ratios: [f64; 2],
}

/// When the sweeps end.
#[derive(Clone, Copy)]
pub(crate) struct Accuracy {
    tolerance_pu: f64,
    /// Convergence is linear, and slows without bound as the load nears voltage collapse.
    max_sweeps: usize,
}

/// A solved tree, by node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flow {
    pub voltage: Vec<Complex64>,
    /// In the line that feeds the node; at node 0, all that the slack supplies.
    current: Vec<Complex64>,
    /// 1 where there is no regulator.
    pub ratio: Vec<f64>,
    /// The sweeps that it took.
    pub sweeps: usize,
}

/// The generators or the battery at a bus, whichever would better cover an island's losses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slack {
    /// The kW that it could keep up for the whole event, but for rounding. The first that ranks highest is the slack.
    pub rank: f64,
    pub is_battery: bool,
}

impl Slack {
    /// `own` is in kW, and the event lasts `hours`. Among units with no energy, the rating decides.
    pub fn of(own: Resources, hours: f64, fuel_hours: Option<f64>) -> Self {
        let rank = |rating: f64, lasting: f64| f64::from(lasting.clamp(1e-6 * rating, rating) as f32);
        let generator = rank(own.generator, own.generator * fuel_hours.map_or(1.0, |fuel| fuel / hours));
        let battery = rank(own.battery, own.energy / hours.max(f64::MIN_POSITIVE));
        Self { rank: generator.max(battery), is_battery: battery > generator }
    }
}

impl Network {
    pub fn slack(&self, own: Resources) -> Slack {
        Slack::of(own.times(self.base_kw), self.hours(), self.storage.fuel_hours)
    }
}

impl Accuracy {
    pub const REPORT: Self = Self { tolerance_pu: 1e-11, max_sweeps: 1000 };
    /// It gives up far sooner, so that what a search accepts converges in the report too.
    pub const SEARCH: Self = Self { tolerance_pu: 1e-9, max_sweeps: 100 };
}

impl Regulator {
    /// That of a line with these boosts from its `from` end to its `to` end, if it has any. A boost of `b` is a ratio
    /// of `1 + b`, and is met backward where the node is the line's `from` end.
    pub fn of_line([least, most]: [f64; 2], forward: bool, set_pu: f64) -> Option<Self> {
        let ratios = if forward { [1.0 + least, 1.0 + most] } else { [1.0 / (1.0 + most), 1.0 / (1.0 + least)] };
        (least < most).then_some(Self { set_pu, ratios })
    }

    pub fn ratio(self, input_pu: f64) -> f64 {
        (self.set_pu / input_pu).min(self.ratios[1]).max(self.ratios[0])
    }
}

impl Branch {
    pub fn ac_impedance(&self, net: &Network) -> Complex64 {
        Complex64::new(self.r, self.x) * net.substation_pu
    }
}

impl Node {
    /// The `far` end of a line, drawing nothing yet.
    pub fn behind(net: &Network, parent: usize, line: &Branch, far: BusIx) -> Self {
        let regulator = Regulator::of_line([-line.boost[0], line.boost[1]], far == line.to, net.substation_pu);
        Self { parent, impedance: line.ac_impedance(net), regulator, ..Self::default() }
    }
}

impl Flow {
    /// The flow with the slack at `slack_pu`, or `None` if the sweeps do not converge.
    pub fn of(nodes: &[Node], slack_pu: f64) -> Option<Self> {
        let mut flow = Self::default();
        flow.solve(nodes, slack_pu, Accuracy::REPORT).then_some(flow)
    }

    /// Sweeps on from the last flow of the same tree, if there is one. Returns whether they converge.
    pub fn solve(&mut self, nodes: &[Node], slack_pu: f64, accuracy: Accuracy) -> bool {
        let Self { voltage, current, ratio, sweeps } = self;
        voltage.resize(nodes.len(), slack_pu.into());
        ratio.resize(nodes.len(), 1.0);
        voltage[0] = slack_pu.into();
        for sweep in 1..=accuracy.max_sweeps {
            *sweeps = sweep;
            current.clear();
            current.extend(nodes.iter().zip(&*voltage).map(|(node, v)| (node.demand / v).conj()));
            for (at, node) in nodes.iter().enumerate().skip(1).rev() {
                current[at] *= ratio[at];
                current[node.parent] = current[node.parent] + current[at];
            }
            let (mut settled, mut standing) = (true, true);
            for (at, node) in nodes.iter().enumerate().skip(1) {
                let mut next = voltage[node.parent] - node.impedance * current[at];
                if let Some(regulator) = node.regulator {
                    let before = std::mem::replace(&mut ratio[at], regulator.ratio(next.norm_sqr().sqrt()));
                    settled &= (ratio[at] - before).abs() < accuracy.tolerance_pu;
                    next *= ratio[at];
                }
                settled &= (next - voltage[at]).norm_sqr() < accuracy.tolerance_pu.powi(2);
                standing &= next.norm_sqr() > COLLAPSED_PU.powi(2);
                voltage[at] = next;
            }
            if !standing {
                break;
            }
            if settled {
                return true;
            }
        }
        voltage.clear();
        ratio.clear();
        false
    }

    pub fn magnitude(&self, at: usize) -> f64 {
        self.voltage[at].norm_sqr().sqrt()
    }

    /// The power that leaves the parent for this node; at node 0, all that the slack supplies.
    pub fn sent(&self, nodes: &[Node], at: usize) -> Complex64 {
        self.voltage[nodes[at].parent] * self.current[at].conj()
    }

    /// The power lost in the line that feeds this node.
    pub fn loss(&self, nodes: &[Node], at: usize) -> Complex64 {
        nodes[at].impedance * self.current[at].norm_sqr()
    }

    /// That line's apparent power, at whichever end has more.
    pub fn apparent(&self, nodes: &[Node], at: usize) -> f64 {
        let sent = self.sent(nodes, at);
        sent.norm_sqr().max((sent - self.loss(nodes, at)).norm_sqr()).sqrt()
    }
}
