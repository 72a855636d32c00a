//! How a solve is asked for and how it ended.

use serde::{Deserialize, Serialize};

/// When to stop, and which method to use.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// The relative gap between the bounds that counts as a proof.
    pub gap: f64,
    pub time_limit_s: Option<f64>,
    pub method: Method,
    /// The MILP solver under [`Method::Nccg`].
    pub solver: Solver,
    /// Whether every restoration must pass the AC check, at whatever that costs.
    #[serde(default)]
    pub ac: bool,
    /// The most threads that a long search for a plan uses. With one, the same input gives the same answer.
    #[serde(skip, default = "one")]
    pub threads: usize,
}

fn one() -> usize {
    1
}

impl Default for Options {
    fn default() -> Self {
        Self { gap: 1e-4, time_limit_s: None, method: Method::Fast, solver: Solver::Microlp, ac: false, threads: 1 }
    }
}

/// The algorithm that plans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// One search tree with lazy cuts, certified against every attack.
    #[default]
    Fast,
    /// The paper's nested column-and-constraint generation.
    Nccg,
}

/// The MILP solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Solver {
    #[default]
    Microlp,
    /// Needs the cargo feature `highs`.
    Highs,
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The bounds meet to within the gap.
    Optimal,
    /// Stopped before the proof; the bounds still hold.
    Stopped,
    /// Proven: nothing keeps the loss of critical energy under its cap.
    Infeasible,
}
