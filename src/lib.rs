//! Sites and sizes backup generators so that a feeder rides out its worst line outages at least cost.
//!
//! ```text
//! minimise over plans   annual investment + events a year × max over attacks ( min over restorations  event cost )
//! ```
//!
//! A plan buys generators, batteries, solar, hardening and ties. An attack fails up to k lines. A restoration sets the
//! switches so that the closed lines form a forest, and dispatches each period within linearised DistFlow's voltage and
//! line limits. [`restore`], [`attack`] and [`plan`] solve the problem from the inside out; `docs/model.md` states it
//! in full.
//!
//! ```
//! use holdfast::{Options, Scenario, Status};
//!
//! let scenario = Scenario::from_json(&std::fs::read("src/scenario/examples/village.json")?)?;
//! let report = holdfast::plan(&scenario, &Options::default(), &mut |_progress| {})?;
//! assert_eq!(report.status, Status::Optimal);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each binary uses only part of the crate; the build with all of them finds the dead code.
#![cfg_attr(not(all(feature = "cli", feature = "app")), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod draw;
mod edit;
mod formulation;
mod grid;
mod handin;
mod import;
mod post;
mod report;
mod scenario;
mod solve;
#[cfg(feature = "import")]
mod spreadsheet;
mod study;
#[cfg(feature = "worker")]
mod web;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command;
pub use report::{AttackReport, PlanReport, Progress, Restoration};
pub use scenario::{Battery, Generator, Isolation, Plan, Scenario, ScenarioError, Solar};
pub use solve::{Method, Options, Solver, Status};
pub use study::{Error, attack, plan, restore};
#[cfg(feature = "app")]
#[doc(hidden)]
pub use web::run_app;
#[cfg(all(feature = "worker", feature = "import"))]
#[doc(hidden)]
pub use web::run_importer;
#[cfg(feature = "worker")]
#[doc(hidden)]
pub use web::run_worker;
