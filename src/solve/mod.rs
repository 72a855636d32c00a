//! The three questions, answered on the per-unit network: restore, attack and plan.
//!
//! Each rests on the one before, and all on the dispatch model. `docs/method.md` gives the argument for every bound.

pub(crate) mod ac;
mod attack;
mod clock;
mod dispatch;
mod frontier;
mod lp;
pub(crate) mod nccg;
mod options;
mod plan;
mod restore;
mod state;
#[cfg(test)]
mod testing;
mod tolerance;
mod tuning;

pub(crate) use attack::{Coverage, Screen, WorstCase, attack, attack_under_ac, critical_loss};
pub(crate) use clock::Clock;
pub(crate) use dispatch::Schedule;
pub use options::{Method, Options, Solver, Status};
pub(crate) use plan::{Brief, Experience, Help, help, plan, plan_with};
pub(crate) use restore::{Operation, operate, restore, restore_under_ac};
pub(crate) use state::{Certified, Fault, Inner, Observer, PlanState, Response, Round};
