//! The checker's rules for batteries, solar and fuel.

use super::{Checker, require};
use crate::report::BusState;
use crate::scenario::wording::named;

/// What is at a bus besides its generators, new and existing together.
#[derive(Clone, Copy, Default)]
struct Units {
    battery_kw: f64,
    battery_kwh: f64,
    solar_kw: f64,
}

impl Checker<'_> {
    fn units(&self) -> Vec<Units> {
        let (buses, plan) = (&self.scenario.feeder.buses, &self.restoration.plan);
        let mut units = vec![Units::default(); buses.len()];
        for (own, bus) in units.iter_mut().zip(buses).filter(|(_, bus)| !bus.substation) {
            *own = Units { battery_kw: bus.battery_kw, battery_kwh: bus.battery_kwh, solar_kw: bus.solar_kw };
        }
        for battery in &plan.batteries {
            let own = &mut units[self.position[battery.bus.as_str()]];
            (own.battery_kw, own.battery_kwh) = (own.battery_kw + battery.kw, own.battery_kwh + battery.kwh);
        }
        plan.solar.iter().for_each(|solar| units[self.position[solar.bus.as_str()]].solar_kw += solar.kw);
        units
    }

    /// `trees` names the tree of each bus.
    pub(super) fn storage(&self, trees: &[usize]) -> Result<(), String> {
        let (buses, units) = (&self.scenario.feeder.buses, self.units());
        let mut has_grid = vec![false; buses.len() + 1];
        for (at, bus) in buses.iter().enumerate() {
            has_grid[trees[at]] |= bus.substation || self.rating_kw[at] > 0.0 || units[at].battery_kw > 0.0;
        }
        for (at, bus) in buses.iter().enumerate() {
            let solar_kw = if has_grid[trees[at]] { units[at].solar_kw } else { 0.0 };
            (self.over_the_event(at, Units { solar_kw, ..units[at] }))
                .map_err(|(period, what)| format!("in period {}, {} {what}", period + 1, named("bus", &bus.id)))?;
        }
        Ok(())
    }

    /// The first period in which one bus breaks a rule, and how.
    fn over_the_event(&self, at: usize, units: Units) -> Result<(), (usize, String)> {
        let (scenario, terms) = (self.scenario, &self.scenario.batteries);
        let most_kvar = units.battery_kw * scenario.generators.power_factor.acos().tan();
        let mut stored = terms.initial_charge * units.battery_kwh;
        let mut fuel = scenario.generators.fuel_hours.map(|hours| hours * self.rating_kw[at]);
        let mut slack_kwh = 0.0;
        for (index, (period, state)) in scenario.event.periods.iter().zip(&self.restoration.periods).enumerate() {
            let BusState { charge_kw, discharge_kw, battery_kvar, solar_kw, generation_kw, .. } = state.buses[at];
            let BusState { stored_kwh, fuel_left_kwh, .. } = state.buses[at];
            stored += period.hours * (terms.round_trip * charge_kw - discharge_kw);
            fuel = fuel.map(|left| left - period.hours * generation_kw);
            slack_kwh += period.hours * self.slack_kw;
            let is_about = |one: f64, other: f64| (one - other).abs() <= slack_kwh + 1e-12 * other;
            let rated = [charge_kw, discharge_kw].iter().all(|&power| self.within(power, units.battery_kw));
            for (holds, what) in [
                (
                    self.within(solar_kw, period.solar_factor * units.solar_kw),
                    "has solar output with no sun or no grid for it",
                ),
                (rated && self.within(battery_kvar, most_kvar), "runs its battery outside its rating"),
                (stored >= -slack_kwh, "draws on an empty battery"),
                (stored <= units.battery_kwh + slack_kwh, "charges a full battery"),
                (is_about(stored_kwh, stored), "misreports its charge"),
                (fuel.is_none_or(|left| left >= -slack_kwh), "burns fuel that it does not have"),
                (fuel_left_kwh.is_none_or(|told| fuel.is_some_and(|left| is_about(told, left))), "misreports its fuel"),
            ] {
                require(holds, || what.into()).map_err(|what| (index, what))?;
            }
        }
        Ok(())
    }
}
