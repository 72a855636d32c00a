//! Results in the user's ids and units.

mod answer;
mod progress;
mod restoration;
mod sweep;

pub use answer::{AttackReport, PlanReport, RankedAttack, Shortfall, Step};
pub use progress::{InnerBounds, Progress};
pub use restoration::{
    Area, AreaKind, AreaPeriod, BusState, ByKind, LineState, PeriodState, Restoration, SwitchAction, SwitchOperation,
};
pub use sweep::{Investment, InvestmentKind, SweepAxis, SweepPoint, SweepReport};
