//! The questions as the command line and the page ask them: a scenario in, a checked report out.

use crate::report::{AttackReport, PlanReport, Progress, Restoration, SweepAxis, SweepReport};
use crate::scenario::{Plan, Scenario, ScenarioError};
use crate::solve::Options;

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario, the plan, the outages or the options are at fault.
    #[error(transparent)]
    Input(#[from] ScenarioError),
    /// The solver failed, or its answer failed the check.
    #[error("solver fault: {0}")]
    Solver(String),
}

/// Finds the cheapest plan.
pub fn plan(
    _scenario: &Scenario,
    _options: &Options,
    _on_progress: &mut dyn FnMut(Progress),
) -> Result<PlanReport, Error> {
    Err(Error::Solver("not written yet".into()))
}

/// Finds the worst attack on `plan`, and ranks the `count` worst distinct ones.
pub fn attack(_scenario: &Scenario, _plan: &Plan, _count: usize, _options: &Options) -> Result<AttackReport, Error> {
    Err(Error::Solver("not written yet".into()))
}

/// Finds the cheapest restoration of `outages` under `plan`.
pub fn restore(
    _scenario: &Scenario,
    _plan: &Plan,
    _outages: &[String],
    _options: &Options,
) -> Result<Restoration, Error> {
    Err(Error::Solver("not written yet".into()))
}

/// Plans at each of `values`, and calls `on_point` with the report so far after each. The time limit is per point.
pub(crate) fn sweep(
    _scenario: &Scenario,
    _axis: SweepAxis,
    _values: &[f64],
    _options: &Options,
    _on_point: &mut dyn FnMut(&SweepReport),
) -> Result<SweepReport, Error> {
    Err(Error::Solver("not written yet".into()))
}

/// Values worth sweeping on this scenario.
pub(crate) fn default_sweep_values(_scenario: &Scenario, _axis: SweepAxis) -> Vec<f64> {
    Vec::new()
}
