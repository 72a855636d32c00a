//! Between the user's ids and units and the network's.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{BusIx, LineIx, Network, Purchase, Resources, Unit, UnitKind};
use crate::scenario::{Battery, Generator, Plan, Scenario, Solar};

/// A valid scenario beside its network.
pub(crate) struct Names<'a> {
    pub scenario: &'a Scenario,
    pub net: Network,
}

impl<'a> Names<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, net: Network::new(scenario) }
    }

    /// For examining a plan that may hold what the scenario does not offer.
    pub fn for_plan(scenario: &'a Scenario, plan: &Plan) -> Self {
        Self { scenario, net: Network::for_plan(scenario, plan) }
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
        let buses = self.scenario.feeder.buses.iter().map(|bus| bus.id.as_str());
        let buses: FxHashMap<&str, BusIx> = buses.zip(self.net.buses.indices()).collect();
        let unit = |kind: UnitKind, id: &str, amount: Resources| {
            let [generator, battery, energy, solar] = amount.fields().map(|kw| kw / self.net.base_kw);
            Some(Unit { kind, bus: *buses.get(id)?, amount: Resources { generator, battery, energy, solar } })
        };
        let generators =
            plan.generators.iter().map(|own| unit(UnitKind::Generator, &own.bus, Resources::generator(own.kw)));
        let batteries =
            plan.batteries.iter().map(|own| unit(UnitKind::Battery, &own.bus, Resources::battery(own.kw, own.kwh)));
        let solar = plan.solar.iter().map(|own| unit(UnitKind::Solar, &own.bus, Resources::solar(own.kw)));
        let mut purchase = Purchase {
            units: generators.chain(batteries).chain(solar).flatten().collect(),
            hardened: self.lines(&plan.hardened_lines),
            built: self.lines(&plan.built_lines),
        };
        purchase.sort();
        purchase
    }

    pub fn plan(&self, purchase: &Purchase) -> Plan {
        // Twelve significant digits shed the noise of scaling, so a size at its limit reads as that limit. But at a
        // "must serve" price, a rating that falls short in the last of them has a cost.
        let kw = |size: f64| {
            let kw = size * self.net.base_kw;
            let scale = 10f64.powi(11 - kw.max(1e-6).log10().floor() as i32);
            Some((kw * scale).round() / scale).filter(|&rounded| rounded >= kw * (1.0 - 1e-13)).unwrap_or(kw)
        };
        let (hardened_lines, built_lines) = (self.line_ids(&purchase.hardened), self.line_ids(&purchase.built));
        let mut plan = Plan { hardened_lines, built_lines, ..Plan::default() };
        for &Unit { kind, bus, amount } in &purchase.units {
            let bus = self.bus_id(bus);
            match kind {
                UnitKind::Generator => plan.generators.push(Generator::new(bus, kw(amount.generator))),
                UnitKind::Battery => plan.batteries.push(Battery::new(bus, kw(amount.battery), kw(amount.energy))),
                UnitKind::Solar => plan.solar.push(Solar::new(bus, kw(amount.solar))),
            }
        }
        plan
    }

    pub fn existing_generators(&self) -> Vec<Generator> {
        let buses = self.scenario.feeder.buses.iter().filter(|bus| bus.existing_kw > 0.0);
        buses.map(|bus| Generator::new(bus.id.clone(), bus.existing_kw)).collect()
    }
}
