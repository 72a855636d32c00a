//! The AC check: a restoration's dispatch, run through the exact power flow equations.

mod findings;
mod flow;
mod proof;
mod summary;
#[cfg(test)]
mod tests;

pub use proof::AcProof;
use serde::{Deserialize, Serialize};
pub(crate) use summary::TextTable;

/// What AC power flow makes of a restoration that was optimised without losses.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcCheck {
    /// Whether every flow converges and keeps every limit.
    pub passed: bool,
    /// Over the event, in the areas whose flow converges.
    pub loss_kwh: f64,
    pub findings: Vec<AcFinding>,
    pub periods: Vec<AcPeriod>,
}

/// A limit that is exceeded, at its worst over the periods.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcFinding {
    pub kind: AcFindingKind,
    /// A line for `line_rating`, and otherwise a bus.
    pub id: String,
    /// An index into `periods`.
    pub period: usize,
    /// What is wrong and what to change.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AcFindingKind {
    NoConvergence,
    LowVoltage,
    HighVoltage,
    LineRating,
    GeneratorRating,
    /// A microgrid's slack has too little fuel or charge for the losses.
    Energy,
}

/// One period. Dark areas are left out, and so are the buses, generators and lines of an area that does not converge.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcPeriod {
    pub loss_kw: f64,
    pub areas: Vec<AcArea>,
    pub buses: Vec<AcBus>,
    pub generators: Vec<AcGenerator>,
    pub lines: Vec<AcLine>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcArea {
    /// An index into the restoration's `areas`.
    pub area: usize,
    /// The substation, or the bus of a microgrid's generator or battery that can keep up the most power.
    pub slack_bus: String,
    pub converged: bool,
    pub loss_kw: Option<f64>,
    pub loss_kvar: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcBus {
    pub id: String,
    pub voltage_pu: f64,
    pub linear_voltage_pu: f64,
}

/// The generators at one bus, new and existing together; or the battery that is a microgrid's slack.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcGenerator {
    pub bus: String,
    pub rating_kw: f64,
    pub rating_kvar: f64,
    pub p_kw: f64,
    pub q_kvar: f64,
    pub linear_p_kw: f64,
    pub linear_q_kvar: f64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub battery: bool,
}

/// A closed line's apparent power, at whichever end has more.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcLine {
    pub id: String,
    pub kva: f64,
    pub linear_kva: f64,
    pub limit_kva: Option<f64>,
    pub loss_kw: f64,
    /// What its regulator or tap multiplies the voltage by, at the end that is further from the slack.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ratio: Option<f64>,
}
