//! Results in the user's ids and units.

mod ac;
mod answer;
mod asset;
mod check;
mod critical;
pub(crate) mod csv;
mod describe;
pub(crate) mod format;
mod headline;
mod json;
mod names;
mod progress;
mod proof;
mod restoration;
pub(crate) mod sentence;
pub(crate) mod supply;
mod sweep;
#[cfg(feature = "cli")]
mod text;
mod why;

pub(crate) use ac::TextTable;
pub use ac::{AcCheck, AcPeriod, AcProof};
pub use answer::{AttackReport, PlanReport, RankedAttack, Shortfall, Step};
pub(crate) use asset::{Asset, AssetKind};
pub(crate) use check::check;
pub use critical::CriticalLoss;
pub(crate) use headline::Headline;
pub(crate) use json::to_json;
pub(crate) use names::Names;
pub use progress::{InnerBounds, Progress};
pub(crate) use proof::model;
pub use restoration::{
    Area, AreaKind, AreaPeriod, BusState, ByKind, LineState, PeriodState, Restoration, SwitchAction, SwitchOperation,
};
pub(crate) use sweep::{FixedPlan, Served};
pub use sweep::{Investment, InvestmentKind, SweepAxis, SweepPoint, SweepReport};
pub(crate) use why::{
    BreakEven, Cause, Explanation, Limit, LimitKind, NothingBought, OtherSites, Proof, Reason, Returns, Without,
};
