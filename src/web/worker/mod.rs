//! Typed messages between the page and its web workers.
//!
//! A worker takes one request at a time, sends any number of updates, then one reply. A busy worker reads no
//! messages, so the only way to stop one is to terminate it.

#[cfg(feature = "app")]
mod client;
pub(crate) mod importer;
mod pieces;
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

    /// Whether an update is only a piece of the next message, sent ahead so that the page reads it in a task of its own.
    fn is_piece(_: &Self::Update) -> bool {
        false
    }

    /// Puts the pieces back in the message that they were taken from.
    fn rejoin(_: &mut Message<Self::Update, Self::Reply>, _pieces: Vec<Self::Update>) {}
}

/// A message from a worker.
#[derive(Serialize, Deserialize)]
pub(crate) enum Message<U, R> {
    /// The module has loaded; a request sent before this would be lost.
    Ready,
    Update(U),
    Reply(R),
    Fault(String),
}
