//! The three questions, answered on the per-unit network: restore, attack and plan.

mod attack;
mod clock;
mod flow;
mod frontier;
pub(crate) mod nccg;
mod options;
mod plan;
mod restore;
mod state;

pub(crate) use attack::attack;
pub(crate) use clock::Clock;
pub use options::{Method, Options, Solver, Status};
pub(crate) use plan::{Experience, plan};
pub(crate) use restore::{BusDispatch, Operation, operate, restore};
pub(crate) use state::{Certified, Fault, Inner, Observer, PlanState, Response, Round};
