//! What the user states: the feeder, the event, the costs, and the purchases to examine.

mod carried;
mod currency;
mod error;
pub(crate) mod examples;
mod feeder;
mod file;
pub(crate) mod limits;
pub(crate) mod link;
pub(crate) mod number;
mod plan;
pub(crate) mod prices;
mod profile;
mod question;
mod storage;
mod terms;
pub(crate) mod text;
mod topology;
mod validate;
mod warnings;
pub(crate) mod wording;
mod zones;

pub(crate) use carried::Carried;
pub(crate) use currency::Currency;
pub use error::{Problem, ScenarioError};
pub(crate) use feeder::is_zero;
pub use feeder::{Bus, Feeder, Line};
pub use plan::{Battery, Generator, Plan, Solar};
pub(crate) use profile::{DAY_HOURS, Profile};
pub use storage::{BatteryOffer, SolarOffer};
pub use terms::{Block, Generators, Isolation, Period, Scenario};
pub(crate) use zones::Zones;
