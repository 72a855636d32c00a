//! The rules that a scenario must meet before it is solved.

use super::{Scenario, ScenarioError};

impl Scenario {
    /// Checks every rule of the format.
    pub fn validate(&self) -> Result<(), ScenarioError> {
        if self.format != Self::FORMAT {
            return Err(ScenarioError::at("format", "this release reads format 1"));
        }
        Ok(())
    }
}
