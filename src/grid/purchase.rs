//! A plan in per unit, and what it does to the network.

use serde::{Deserialize, Serialize};

use super::{BusIx, Control, LineIx, Network, PerBus, PerLine, Resources, sort_rising};

/// New units, hardened lines and built ties.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Purchase {
    /// By kind, and then by bus.
    pub units: Vec<Unit>,
    pub hardened: Vec<LineIx>,
    pub built: Vec<LineIx>,
}

/// A new generator, battery or solar array.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Unit {
    pub kind: UnitKind,
    pub bus: BusIx,
    pub amount: Resources,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum UnitKind {
    Generator,
    Battery,
    Solar,
}

impl UnitKind {
    /// Orders units by kind, and then by bus.
    pub fn rank(self, bus: BusIx) -> f64 {
        f64::from(self as u32) * f64::from(u32::MAX) + f64::from(bus.raw())
    }
}

impl Unit {
    pub fn generator(bus: BusIx, rating: f64) -> Self {
        Self { kind: UnitKind::Generator, bus, amount: Resources::generator(rating) }
    }

    /// The nearest size that is on offer, with a rating of at least `trace`.
    pub fn within_offer(self, net: &Network, trace: f64) -> Self {
        let (offer, Resources { generator, battery, energy, solar }) = (&net.offer, self.amount);
        let amount = match self.kind {
            UnitKind::Generator => Resources::generator(generator.clamp(offer.min_size, offer.max_size).max(trace)),
            UnitKind::Battery => {
                let ([least, most], [shortest, longest]) = (offer.batteries.sizes, offer.batteries.hours);
                let rating = battery.clamp(least, most).max(trace);
                Resources::battery(rating, energy.clamp(shortest * rating, longest * rating))
            }
            UnitKind::Solar => Resources::solar(solar.min(net.buses[self.bus].solar_room)),
        };
        Self { amount, ..self }
    }

    pub fn capital_cost(&self, net: &Network) -> f64 {
        let fixed_cost = match self.kind {
            UnitKind::Generator => net.offer.fixed_cost,
            UnitKind::Battery => net.offer.batteries.fixed_cost,
            UnitKind::Solar => 0.0,
        };
        fixed_cost + net.offer.unit_costs.dot(self.amount)
    }

    /// Equation 2. Only generators need maintenance.
    pub fn annual_cost(&self, net: &Network) -> f64 {
        let upkeep = if self.kind == UnitKind::Generator { net.offer.upkeep } else { 0.0 };
        net.offer.recovery_factor * self.capital_cost(net) + upkeep
    }
}

impl Purchase {
    /// Puts the units in their order.
    pub fn sort(&mut self) {
        sort_rising(&mut self.units, |unit| unit.kind.rank(unit.bus));
    }

    /// Each generator's bus and rating.
    pub fn generators(&self) -> impl Iterator<Item = (BusIx, f64)> + '_ {
        self.units.iter().filter(|unit| unit.kind == UnitKind::Generator).map(|unit| (unit.bus, unit.amount.generator))
    }

    /// What is at each bus, new and existing together.
    pub fn resources(&self, net: &Network) -> PerBus<Resources> {
        let mut resources: PerBus<Resources> = net.buses.iter().map(|bus| bus.existing).collect();
        self.units.iter().for_each(|unit| resources[unit.bus] += unit.amount);
        resources
    }

    /// The lines that exist, survive `outages` and can be closed.
    pub fn usable(&self, net: &Network, outages: &[LineIx]) -> PerLine<bool> {
        let mut usable: PerLine<bool> =
            net.lines.iter().map(|line| line.control != Control::AlwaysOpen && line.build_cost.is_none()).collect();
        for &line in &self.built {
            usable[line] = net.lines[line].control != Control::AlwaysOpen;
        }
        for &line in outages.iter().flat_map(|line| net.opened_by(line)) {
            usable[line] = false;
        }
        usable
    }

    /// The lines that an attack can choose from.
    pub fn exposed(&self, net: &Network) -> PerLine<bool> {
        let mut exposed = self.usable(net, &[]);
        self.hardened.iter().for_each(|&line| exposed[line] = false);
        for (flag, line) in exposed.iter_mut().zip(&net.lines) {
            *flag &= line.attackable;
        }
        exposed
    }

    /// Hardening and ties are annualised as the units are.
    pub fn annual_cost(&self, net: &Network) -> f64 {
        let units = self.units.iter().map(|unit| unit.annual_cost(net));
        units.sum::<f64>() + net.offer.recovery_factor * self.line_cost(net)
    }

    /// Equation 1: the total a year, where the worst event costs this much.
    pub fn total(&self, net: &Network, event_cost: f64) -> f64 {
        self.annual_cost(net) + net.per_year * event_cost
    }

    /// What is paid at the outset.
    pub fn capital_cost(&self, net: &Network) -> f64 {
        self.units.iter().map(|unit| unit.capital_cost(net)).sum::<f64>() + self.line_cost(net)
    }

    fn line_cost(&self, net: &Network) -> f64 {
        let hardening = self.hardened.iter().filter_map(|&line| net.lines[line].hardening_cost);
        let ties = self.built.iter().filter_map(|&line| net.lines[line].build_cost);
        hardening.chain(ties).sum()
    }
}
