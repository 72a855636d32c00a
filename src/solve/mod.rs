//! The three questions, answered on the per-unit network: restore, attack and plan.

mod clock;
mod options;
mod state;

pub(crate) use clock::Clock;
pub use options::{Method, Options, Solver, Status};
pub(crate) use state::{Certified, Fault, Inner, Observer, PlanState, Response, Round};
