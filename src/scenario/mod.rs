//! What the user states: the feeder, the event, the costs, and the purchases to examine.

mod error;
mod feeder;
mod file;
mod plan;
mod terms;
mod validate;

pub use error::{Problem, ScenarioError};
pub use feeder::{Bus, Feeder, Line};
pub use plan::{Generator, Plan};
pub use terms::{Block, DemandResponse, Event, Generators, Period, Scenario, Shedding, Voltage};
