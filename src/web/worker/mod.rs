//! Typed messages between the page and its web workers.
//!
//! A worker takes one request at a time, sends any number of updates, then one reply. A busy worker reads no
//! messages, so the only way to stop one is to terminate it.

#[cfg(feature = "app")]
mod client;
pub(crate) mod importer;
mod serve;
mod solver;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[cfg(feature = "app")]
pub(crate) use client::Client;
pub(crate) use serve::serve;
pub use solver::run_worker;
pub(crate) use solver::{Answer, News, Question, Solver};

/// What one kind of worker is asked and what it sends back. Messages travel as JSON, so numbers must be finite.
pub(crate) trait Protocol: 'static {
    /// The binary that serves it, as `index.html` names it.
    const BINARY: &'static str;
    type Request: Serialize + DeserializeOwned;
    type Update: Serialize + DeserializeOwned;
    type Reply: Serialize + DeserializeOwned;
}

/// A message from a worker.
#[derive(Serialize, Deserialize)]
enum Message<U, R> {
    /// The module has loaded; a request sent before this would be lost.
    Ready,
    Update(U),
    Reply(R),
    Fault(String),
}
