//! The scenario file: JSON, format 1.

use super::{Scenario, ScenarioError};

impl Scenario {
    /// Reads and validates a scenario file.
    pub fn from_json(bytes: &[u8]) -> Result<Self, ScenarioError> {
        let scenario: Self = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(bytes))
            .map_err(|error| ScenarioError::at(error.path().to_string(), error.inner().to_string()))?;
        scenario.validate()?;
        Ok(scenario)
    }

    /// Writes the scenario file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a scenario has only strings as keys")
    }
}
