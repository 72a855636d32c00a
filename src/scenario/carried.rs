//! The plan that a link or a file carries beside its scenario.

use serde::{Deserialize, Serialize};

use super::Plan;

/// What the sender found. It is only a claim: no bound and no status travels, so nothing of it can pass for a proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Carried {
    #[serde(serialize_with = "Plan::serialize_briefly")]
    pub purchases: Plan,
    /// The worst attack on them.
    #[serde(default)]
    pub outages: Vec<String>,
    /// A year.
    pub total_cost: f64,
    /// Whether it was solved under AC power flow.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ac: bool,
}
