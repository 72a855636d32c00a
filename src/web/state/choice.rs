//! The user's own moves in the attacker's game.

use crate::report::AssetKind;
use crate::scenario::{Line, Plan, Scenario};

/// Purchases and outages, by id.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choice {
    pub plan: Plan,
    pub outages: Vec<String>,
}

impl Choice {
    /// The part of this choice that `scenario` allows, since the feeder may have been edited after it was made.
    pub(crate) fn within(mut self, scenario: &Scenario) -> Self {
        let feeder = &scenario.feeder;
        let line = |id: &String| feeder.lines.iter().find(|line| line.id == *id);
        let plan = &mut self.plan;
        let suits = |kind: AssetKind, id: &String| feeder.buses.iter().any(|bus| bus.id == *id && kind.suits(bus));
        plan.generators.retain(|unit| suits(AssetKind::Generator, &unit.bus));
        // A battery with no price would be free.
        let priced = scenario.batteries.capital_cost(0.0, 0.0).is_some();
        plan.batteries.retain(|unit| priced && suits(AssetKind::Battery, &unit.bus));
        plan.solar.retain(|unit| suits(AssetKind::Solar, &unit.bus));
        plan.built_lines.retain(|id| line(id).is_some_and(|line| line.build_cost.is_some()));
        let built = &plan.built_lines;
        let exists = |line: &Line| line.build_cost.is_none() || built.contains(&line.id);
        plan.hardened_lines.retain(|id| line(id).is_some_and(|line| line.hardening_cost.is_some() && exists(line)));
        self.outages.retain(|id| line(id).is_some_and(|line| Self::protection(&self.plan, line).is_none()));
        self.outages.truncate(scenario.event.max_outages);
        self
    }

    /// Why `line` cannot fail under `plan`, if it cannot.
    pub(crate) fn protection(plan: &Plan, line: &Line) -> Option<&'static str> {
        if line.build_cost.is_some() && !plan.built_lines.contains(&line.id) {
            Some("has not been built")
        } else if plan.hardened_lines.contains(&line.id) {
            Some("is hardened")
        } else {
            (!line.attackable).then_some("is marked as unable to fail")
        }
    }
}
