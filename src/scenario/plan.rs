//! What is bought: generators, hardening and ties.

use serde::{Deserialize, Serialize};

/// A set of purchases, by bus and line id. The default buys nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plan {
    pub generators: Vec<Generator>,
    pub hardened_lines: Vec<String>,
    pub built_lines: Vec<String>,
}

/// A generator and its rating.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Generator {
    pub bus: String,
    pub kw: f64,
}

impl Generator {
    /// A generator of `kw` at the bus with this id.
    pub fn new(bus: impl Into<String>, kw: f64) -> Self {
        Self { bus: bus.into(), kw }
    }
}
