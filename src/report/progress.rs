//! What a running solve tells its caller.

use serde::{Deserialize, Serialize};

use super::PlanReport;

/// The state of a solve. One is sent for each better plan, and otherwise at most about 20 a second.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    pub elapsed_s: f64,
    /// Bounds on the total a year.
    pub lower_bound: f64,
    pub upper_bound: Option<f64>,
    /// Under the paper's method, the state of the search for the worst attack.
    pub inner: Option<InnerBounds>,
    /// A better plan than any before, as the report that a stop would give.
    pub best: Option<Box<PlanReport>>,
}

/// Bounds on the worst event cost of the plan under test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InnerBounds {
    pub outer_round: usize,
    pub inner_round: usize,
    pub lower_bound: f64,
    pub upper_bound: Option<f64>,
}
