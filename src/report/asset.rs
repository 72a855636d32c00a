//! Generators, batteries and solar under one type, for whatever lists or draws them alike.

use super::InvestmentKind;
use super::format::{kw, kwh, named};
use crate::scenario::{Bus, Plan, Scenario};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AssetKind {
    Generator,
    Battery,
    Solar,
}

/// A generator, a battery or a solar array at some bus.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Asset {
    pub kind: AssetKind,
    /// Whether a plan buys it.
    pub new: bool,
    pub kw: f64,
    /// For a battery.
    pub kwh: Option<f64>,
}

impl AssetKind {
    pub(crate) const ALL: [Self; 3] = [Self::Generator, Self::Battery, Self::Solar];

    /// `New generator`, `Existing solar`.
    pub(crate) fn name(self, new: bool) -> &'static str {
        let names = [
            ["Existing generator", "New generator"],
            ["Existing battery", "New battery"],
            ["Existing solar", "New solar"],
        ];
        names[self as usize][usize::from(new)]
    }

    pub(crate) fn investment(self) -> InvestmentKind {
        [InvestmentKind::Generator, InvestmentKind::Battery, InvestmentKind::Solar][self as usize]
    }

    /// Whether a plan may put one at this bus.
    pub(crate) fn suits(self, bus: &Bus) -> bool {
        if self == Self::Solar { bus.max_new_solar_kw > 0.0 && !bus.substation } else { bus.takes_generator() }
    }

    /// Whether any can be bought.
    pub(crate) fn is_offered(self, scenario: &Scenario) -> bool {
        let allowed = [scenario.generators.max_count > 0, scenario.batteries.max_count > 0, true][self as usize];
        allowed && scenario.feeder.buses.iter().any(|bus| self.suits(bus))
    }
}

impl Asset {
    /// What a plan buys, each with its bus: the generators, the batteries, and then the solar.
    pub(crate) fn bought(plan: &Plan) -> impl Iterator<Item = (&String, Self)> {
        let new = |kind, kw, kwh| Self { kind, new: true, kw, kwh };
        (plan.generators.iter().map(move |unit| (&unit.bus, new(AssetKind::Generator, unit.kw, None))))
            .chain(plan.batteries.iter().map(move |unit| (&unit.bus, new(AssetKind::Battery, unit.kw, Some(unit.kwh)))))
            .chain(plan.solar.iter().map(move |unit| (&unit.bus, new(AssetKind::Solar, unit.kw, None))))
    }

    /// What is at a bus already.
    pub(crate) fn existing(bus: &Bus) -> impl Iterator<Item = Self> + use<> {
        let sizes = [(bus.existing_kw, None), (bus.battery_kw, Some(bus.battery_kwh)), (bus.solar_kw, None)];
        let assets = AssetKind::ALL.into_iter().zip(sizes).map(|(kind, (kw, kwh))| Self { kind, new: false, kw, kwh });
        assets.filter(|asset| asset.kw > 0.0)
    }

    /// What a plan buys, and then what the feeder has, each with its bus.
    pub(crate) fn all<'a>(scenario: &'a Scenario, plan: &'a Plan) -> impl Iterator<Item = (&'a String, Self)> {
        let existing = |bus: &'a Bus| Self::existing(bus).map(move |asset| (&bus.id, asset));
        Self::bought(plan).chain(scenario.feeder.buses.iter().flat_map(existing))
    }

    /// Assets of one kind as one; `None` if there are none.
    pub(crate) fn total(assets: impl Iterator<Item = Self>) -> Option<Self> {
        assets.reduce(|sum, next| Self { kw: sum.kw + next.kw, kwh: sum.kwh.zip(next.kwh).map(|(a, b)| a + b), ..sum })
    }

    /// `400 kW`, or `200 kW, 800 kWh`.
    pub(crate) fn size(self) -> String {
        self.kwh.map_or_else(|| kw(self.kw), |energy| format!("{}, {}", kw(self.kw), kwh(energy)))
    }

    /// `Battery at bus 7`, or `Existing battery at bus 7`.
    pub(crate) fn title(self, bus: &str) -> String {
        match self.new {
            true => self.kind.investment().title(bus),
            false => named(&format!("{} at bus", self.kind.name(false)), bus),
        }
    }

    /// What it costs to buy. A missing price counts as 0.
    pub(crate) fn capital_cost(self, scenario: &Scenario) -> f64 {
        let Scenario { generators, batteries, solar, .. } = scenario;
        let [fixed, per_kw, per_kwh] = match self.kind {
            AssetKind::Generator => [Some(generators.fixed_cost), Some(generators.cost_per_kw), None],
            AssetKind::Battery => [batteries.fixed_cost, batteries.cost_per_kw, batteries.cost_per_kwh],
            AssetKind::Solar => [None, solar.cost_per_kw, None],
        }
        .map(|price| price.unwrap_or(0.0));
        fixed + per_kw * self.kw + per_kwh * self.kwh.unwrap_or(0.0)
    }
}
