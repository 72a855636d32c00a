//! A helper's side of a search for a plan.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::grid::Network;
use crate::post::{self, Post};
use crate::scenario::Scenario;
use crate::solve::{self, Brief, Clock};

/// What a helper builds its network from.
pub(super) fn problem(scenario: &Scenario) -> String {
    serde_json::to_string(scenario).expect("a scenario has only strings as keys")
}

/// Waits for its brief, and then works until it is `dismissed` or time is up. One that cannot read its brief never
/// writes, and so is given nothing to do.
pub(crate) async fn help(mut post: Box<dyn Post>, dismissed: Arc<AtomicBool>) {
    let letter = loop {
        match post.receive() {
            Some((_, letter)) => break letter,
            None if dismissed.load(Ordering::Relaxed) => return,
            None => post::pause(post.as_mut(), true).await,
        }
    };
    let Ok(brief) = Brief::read(&letter) else { return };
    let clock = Clock::start(brief.limit_s).until_dismissed(dismissed);
    if let Ok(scenario) = serde_json::from_str::<Scenario>(&brief.problem) {
        solve::help(post, &brief, &Network::new(&scenario), &clock).await;
    }
}

/// The same in a thread.
pub(super) fn job(post: Box<dyn Post>, dismissed: Arc<AtomicBool>) {
    post::finish(help(post, dismissed));
}
