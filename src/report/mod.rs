//! Results in the user's ids and units.

mod answer;
pub(crate) mod csv;
pub(crate) mod format;
mod progress;
mod restoration;
pub(crate) mod sentence;
mod sweep;
#[cfg(feature = "cli")]
mod text;

pub use answer::{AttackReport, PlanReport, RankedAttack, Shortfall, Step};
pub use progress::{InnerBounds, Progress};
pub use restoration::{
    Area, AreaKind, AreaPeriod, BusState, ByKind, LineState, PeriodState, Restoration, SwitchAction, SwitchOperation,
};
pub use sweep::{Investment, InvestmentKind, SweepAxis, SweepPoint, SweepReport};
