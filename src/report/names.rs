//! Between the user's ids and units and the network's.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{BusIx, LineIx, Network, Purchase};
use crate::scenario::{Generator, Plan, Scenario};

/// A valid scenario beside its network.
pub(crate) struct Names<'a> {
    pub scenario: &'a Scenario,
    pub net: Network,
}

impl<'a> Names<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, net: Network::new(scenario) }
    }

    /// The same, under AC power flow or not.
    pub fn with_ac(self, ac: bool) -> Self {
        Self { net: Network { ac, ..self.net }, ..self }
    }

    pub fn dollars(&self, money: f64) -> f64 {
        // Adding zero turns the −0 of an empty sum into 0.
        money * self.net.base_dollars + 0.0
    }

    pub fn bus_id(&self, bus: BusIx) -> String {
        self.scenario.feeder.buses[bus.index()].id.clone()
    }

    pub fn line_ids(&self, lines: &[LineIx]) -> Vec<String> {
        lines.iter().map(|line| self.scenario.feeder.lines[line.index()].id.clone()).collect()
    }

    /// The lines with these ids, in the scenario's order.
    pub fn lines(&self, ids: &[String]) -> Vec<LineIx> {
        let ids: FxHashSet<&String> = ids.iter().collect();
        self.net.lines.indices().filter(|line| ids.contains(&self.scenario.feeder.lines[line.index()].id)).collect()
    }

    /// Converts a plan that has passed validation.
    pub fn purchase(&self, plan: &Plan) -> Purchase {
        let sizes: FxHashMap<&str, f64> = plan.generators.iter().map(|unit| (unit.bus.as_str(), unit.kw)).collect();
        let size = |bus: BusIx| {
            sizes.get(self.scenario.feeder.buses[bus.index()].id.as_str()).map(|kw| (bus, kw / self.net.base_kw))
        };
        Purchase {
            generators: self.net.buses.indices().filter_map(size).collect(),
            hardened: self.lines(&plan.hardened_lines),
            built: self.lines(&plan.built_lines),
        }
    }

    pub fn plan(&self, purchase: &Purchase) -> Plan {
        // Twelve significant digits shed the noise of scaling, so a size at its limit reads as that limit. But at a
        // "must serve" price, a rating that falls short in the last of them has a cost.
        let kw = |size: f64| {
            let kw = size * self.net.base_kw;
            let scale = 10f64.powi(11 - kw.max(1e-6).log10().floor() as i32);
            Some((kw * scale).round() / scale).filter(|&rounded| rounded >= kw * (1.0 - 1e-13)).unwrap_or(kw)
        };
        Plan {
            generators: purchase
                .generators
                .iter()
                .map(|&(bus, size)| Generator::new(self.bus_id(bus), kw(size)))
                .collect(),
            batteries: Vec::new(),
            solar: Vec::new(),
            hardened_lines: self.line_ids(&purchase.hardened),
            built_lines: self.line_ids(&purchase.built),
        }
    }

    pub fn existing_generators(&self) -> Vec<Generator> {
        let buses = self.scenario.feeder.buses.iter().filter(|bus| bus.existing_kw > 0.0);
        buses.map(|bus| Generator::new(bus.id.clone(), bus.existing_kw)).collect()
    }
}
