//! The three questions, answered on the per-unit network: restore, attack and plan.

mod options;

pub use options::{Method, Options, Solver, Status};
