//! The linear physics, stated once: linearised DistFlow, line limits, the voltage band and what a resource can give.
//!
//! The dispatch model in `solve/dispatch` is built from these functions, those of `resources` and the prices in
//! `tariff`. Only `formulation` and the checker state the same rules again, each for a method or a check that must
//! stand apart.

use super::{Branch, BusIx, Forest, Network};

/// Active and reactive power, or a figure for each of the two.
pub(crate) type Power = [f64; 2];

pub(crate) fn dot(a: Power, b: Power) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Adds `factor × power` to `sum`.
pub(crate) fn add_power(sum: &mut Power, factor: f64, power: Power) {
    *sum = [sum[0] + factor * power[0], sum[1] + factor * power[1]];
}

/// `f64::max` without its care for NaN, which is slow in a sweep.
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The same for `f64::min`.
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// How far a voltage may lie below and above its reference.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Band {
    pub drop: f64,
    pub rise: f64,
}

impl Branch {
    /// The voltage drop for each unit of flow.
    pub fn impedance(&self) -> Power {
        [self.r, self.x]
    }

    /// Equation 6: the voltage drop in the direction of the flow, before any boost.
    pub fn drop(&self, flow: Power) -> f64 {
        dot(self.impedance(), flow)
    }

    /// Whether it has a regulator or a tap.
    pub fn boosts(&self) -> bool {
        self.boost != [0.0; 2]
    }

    /// How far it can lower the voltage, and how far raise it, on the way to this end.
    pub fn boost_toward(&self, bus: BusIx) -> [f64; 2] {
        if bus == self.to { self.boost } else { [self.boost[1], self.boost[0]] }
    }

    /// The greatest drop under any flow from `−back` to `forth`.
    pub fn greatest_drop(&self, back: Power, forth: Power) -> f64 {
        self.drop([forth[0], if self.x < 0.0 { -back[1] } else { forth[1] }])
    }

    /// Whether more flow never lessens the drop, which a series capacitor would.
    pub fn drop_grows_with_flow(&self) -> bool {
        self.x >= 0.0
    }

    /// At least the drop for one unit of flow of either kind. It serves as a length.
    pub fn length(&self) -> f64 {
        self.greatest_drop([1.0; 2], [1.0; 2])
    }

    /// Equation 7: a flow as a share of the limit, which holds for each kind of power by itself.
    pub fn loading(&self, flow: Power) -> f64 {
        greater(flow[0].abs(), flow[1].abs()) / self.limit
    }
}

impl Network {
    /// Equation 9: generators or batteries of this rating give from nothing up to this much.
    pub fn generator_limits(&self, rating: f64) -> Power {
        [rating, rating * self.offer.reactive_ratio]
    }

    /// Equation 10. In a `fed` tree the reference is the substation. An island's level floats, so there it is any
    /// other bus.
    pub fn band(&self, fed: bool) -> Band {
        let width = self.max_drop + self.max_rise;
        if fed { Band { drop: self.max_drop, rise: self.max_rise } } else { Band { drop: width, rise: width } }
    }

    /// The lowest and the highest voltage.
    pub fn band_pu(&self) -> [f64; 2] {
        [self.substation_pu - self.max_drop, self.substation_pu + self.max_rise]
    }
}

/// Flows and voltages in a forest, by position.
pub(crate) struct LinearFlow {
    /// On the line from the parent.
    pub flow: Vec<Power>,
    /// From the root.
    pub drop: Vec<f64>,
}

impl LinearFlow {
    /// With all load on at the peak, and no generation.
    pub fn at_peak(net: &Network, forest: &Forest) -> Self {
        Self::new(net, forest, |bus| [net.buses[bus].p, net.buses[bus].q].map(|load| load * net.peak))
    }

    /// Equation 5: with no losses, a line carries what the buses behind it have `drawn`.
    pub fn new(net: &Network, forest: &Forest, drawn: impl Fn(BusIx) -> Power) -> Self {
        let mut flow: Vec<Power> = forest.slots.iter().map(|slot| drawn(slot.bus)).collect();
        for (at, slot) in forest.slots.iter().enumerate().rev().filter(|(_, slot)| slot.line.is_some()) {
            let below = flow[at];
            add_power(&mut flow[slot.parent], 1.0, below);
        }
        let mut drop = vec![0.0; flow.len()];
        for (at, slot) in forest.slots.iter().enumerate() {
            drop[at] = slot.line.map_or(0.0, |line| drop[slot.parent] + net.lines[line].drop(flow[at]));
        }
        Self { flow, drop }
    }
}
