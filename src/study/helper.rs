//! What a helper does: its part of a search for a plan, or errands.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::errands;
use crate::grid::Network;
use crate::post::{self, Post};
use crate::scenario::Scenario;
use crate::solve::{self, Brief, Clock};

#[derive(Clone, Copy)]
pub(super) enum Duty {
    Search,
    Errands,
}

/// A helper's end of the post, and the flag that is set once it is no longer wanted.
pub(super) struct Desk {
    pub post: Box<dyn Post>,
    pub dismissed: Arc<AtomicBool>,
}

impl Desk {
    /// Waits for one; `None` once the helper is dismissed.
    pub async fn next_letter(&mut self) -> Option<Vec<u8>> {
        loop {
            match self.post.receive() {
                Some((_, letter)) => return Some(letter),
                None if self.dismissed.load(Ordering::Relaxed) => return None,
                None => post::pause(self.post.as_mut(), true).await,
            }
        }
    }
}

/// The first letter to a helper: the scenario, and then a byte for the duty.
pub(super) fn problem(duty: Duty, scenario: &Scenario) -> Vec<u8> {
    let mut letter = serde_json::to_string(scenario).expect("a scenario has only strings as keys").into_bytes();
    letter.push(duty as u8);
    letter
}

/// Works until it is `dismissed` or time is up. One that cannot read its first letters never writes, and so is given
/// nothing to do.
pub(crate) async fn help(post: Box<dyn Post>, dismissed: Arc<AtomicBool>) -> Option<()> {
    let mut desk = Desk { post, dismissed };
    let mut letter = desk.next_letter().await?;
    let duty = letter.pop()?;
    let scenario: Scenario = serde_json::from_str(&String::from_utf8_lossy(&letter)).ok()?;
    drop(letter);
    if duty == Duty::Errands as u8 {
        errands::serve(&mut desk, &scenario).await;
    } else {
        let brief = Brief::read(&desk.next_letter().await?).ok()?;
        let clock = Clock::start(brief.limit_s).until_dismissed(desk.dismissed);
        solve::help(desk.post, &brief, &Network::new(&scenario), &clock).await;
    }
    Some(())
}

/// The same in a thread.
pub(super) fn job(post: Box<dyn Post>, dismissed: Arc<AtomicBool>) {
    post::finish(help(post, dismissed));
}
