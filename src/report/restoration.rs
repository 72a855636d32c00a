//! A restoration: the switch state, the areas it forms and the dispatch in each period.

use serde::{Deserialize, Serialize};

use super::AcCheck;
use crate::scenario::{Currency, Generator, Plan, is_zero};
use crate::solve::Status;

/// The response to one attack, verified by the checker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Restoration {
    /// `infeasible` means that the cap on critical loss cannot be met; this then loses the least critical energy.
    pub status: Status,
    /// The scenario's label for money, unless that is `$`.
    #[serde(default, skip_serializing_if = "Currency::is_default")]
    pub(crate) currency: Currency,
    pub event_cost: f64,
    /// Whether it was made to pass the AC check, with `event_cost` as what that takes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub under_ac: bool,
    /// Where [`crate::restore`] is asked for that: the cost of the best restoration found in the linear model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linear_event_cost: Option<f64>,
    /// No restoration of these outages costs less.
    pub lower_bound: f64,
    #[serde(flatten)]
    pub plan: Plan,
    pub existing_generators: Vec<Generator>,
    pub outages: Vec<String>,
    /// Under zone isolation, the buses of the zones that failed. Every line that touches one of them is open.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub isolated_buses: Vec<String>,
    pub closed_lines: Vec<String>,
    /// Changes from the normal state, less the outages; openings come first.
    pub switch_operations: Vec<SwitchOperation>,
    /// The parts add up to `event_cost`.
    pub cost: ByKind,
    pub unserved_kwh: ByKind,
    pub areas: Vec<Area>,
    pub periods: Vec<PeriodState>,
    /// The same dispatch under AC power flow.
    pub ac: AcCheck,
}

/// Unserved load by the way it is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ByKind {
    pub critical: f64,
    pub interruptible: f64,
    /// Demand response in a live area.
    pub demand_response: f64,
    /// Load in a dark area that is settled at demand-response prices.
    pub dark_demand_response: f64,
}

/// One switch to operate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SwitchOperation {
    pub line: String,
    pub action: SwitchAction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SwitchAction {
    Open,
    Close,
}

/// One tree of closed lines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Area {
    pub kind: AreaKind,
    pub buses: Vec<String>,
    /// The total rating of its generators, new and existing.
    pub generator_kw: f64,
    /// The same for its batteries and its solar.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub battery_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub battery_kwh: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub solar_kw: f64,
    pub periods: Vec<AreaPeriod>,
}

/// What feeds an area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AreaKind {
    Substation,
    Microgrid,
    Dark,
}

/// An area's supply and demand in one period.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AreaPeriod {
    pub demand_kw: f64,
    pub served_kw: f64,
    pub generation_kw: f64,
    pub demand_response_kw: f64,
    pub shed_interruptible_kw: f64,
    pub shed_critical_kw: f64,
    /// The sums over its buses of the fields of [`BusState`] with these names.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub solar_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub charge_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub discharge_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub stored_kwh: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fuel_left_kwh: Option<f64>,
}

/// The dispatch in one of the scenario's periods. Buses and lines are in the scenario's order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PeriodState {
    pub hours: f64,
    pub load_factor: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub solar_factor: f64,
    pub buses: Vec<BusState>,
    pub lines: Vec<LineState>,
}

/// A bus in one period.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BusState {
    pub id: String,
    /// `None` in a dark area.
    pub voltage_pu: Option<f64>,
    pub served_kw: f64,
    pub served_kvar: f64,
    pub demand_response_kw: f64,
    pub shed_interruptible_kw: f64,
    pub shed_critical_kw: f64,
    /// From generators; a substation's supply is not counted.
    pub generation_kw: f64,
    pub generation_kvar: f64,
    /// What its capacitor gives.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub capacitor_kvar: f64,
    /// What its solar gives.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub solar_kw: f64,
    /// What its battery takes and gives.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub charge_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub discharge_kw: f64,
    #[serde(default, skip_serializing_if = "is_zero")]
    pub battery_kvar: f64,
    /// What its battery holds at the end of the period.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub stored_kwh: f64,
    /// What its generators could still give then; `None` if it has none, or fuel has no limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fuel_left_kwh: Option<f64>,
}

impl Restoration {
    /// The index of the first period with the highest load.
    pub(crate) fn peak_period(&self) -> usize {
        let peak = self.periods.iter().map(|period| period.load_factor).fold(0.0, f64::max);
        self.periods.iter().position(|period| period.load_factor == peak).unwrap_or(0)
    }

    pub(crate) fn peak(&self) -> Option<&PeriodState> {
        self.periods.get(self.peak_period())
    }

    /// Each way in which load is dropped, with its kWh and its cost. The last two are demand response.
    pub(crate) fn unserved(&self) -> [(&'static str, f64, f64); 4] {
        let (cost, energy) = (self.cost, self.unserved_kwh);
        [
            ("Critical load shed", energy.critical, cost.critical),
            ("Interruptible load shed", energy.interruptible, cost.interruptible),
            ("Demand response", energy.demand_response, cost.demand_response),
            ("Dark load paid as demand response", energy.dark_demand_response, cost.dark_demand_response),
        ]
    }
}

impl BusState {
    /// The kW and kvar that it takes from its lines.
    pub(crate) fn drawn(&self) -> [f64; 2] {
        [
            self.served_kw + self.charge_kw - self.generation_kw - self.discharge_kw - self.solar_kw,
            self.served_kvar - self.generation_kvar - self.battery_kvar - self.capacitor_kvar,
        ]
    }
}

/// A line's flow in one period, positive from its `from` bus to its `to` bus.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LineState {
    pub id: String,
    pub p_kw: f64,
    pub q_kvar: f64,
    /// What its regulator or tap adds to the voltage, from its `from` bus to its `to` bus.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub boost_pu: f64,
}
