//! The time limit, and a count of work that is the same on every machine.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use web_time::Instant;

use super::tuning::{GRACE_S, GRACE_SHARE, LOOK_EVERY, WRITING_S};

/// Searches share out their effort by `work`, never by time, so that the same input gives the same answer. Time only
/// ends a solve: searches stop when it has [`expired`](Self::expired), and LPs when it is [`overdue`](Self::overdue).
#[derive(Debug)]
pub(crate) struct Clock {
    start: Instant,
    limit_s: f64,
    grace_s: f64,
    /// It expires at this count too.
    most_work: u64,
    /// A helper's time is up once this is set.
    dismissed: Option<Arc<AtomicBool>>,
    /// All work counts this many times, so that a small feeder meets what only a long search would.
    #[cfg(test)]
    haste: u64,
    reserved_s: Cell<f64>,
    work: Cell<u64>,
    next_look: Cell<u64>,
    /// The time left at the last look.
    left_s: Cell<f64>,
}

impl Clock {
    pub fn start(limit_s: Option<f64>) -> Self {
        let grace_s = GRACE_S.max(GRACE_SHARE * limit_s.filter(|limit| limit.is_finite()).unwrap_or(0.0));
        Self::since(Instant::now(), limit_s.unwrap_or(f64::INFINITY), grace_s)
    }

    pub fn until_dismissed(self, flag: Arc<AtomicBool>) -> Self {
        Self { dismissed: Some(flag), ..self }
    }

    /// Brings the limit forward, to leave time for writing an answer with this many rows.
    pub fn leaving_time_for(self, rows: usize) -> Self {
        let writing_s = (WRITING_S * rows as f64 - self.grace_s).clamp(0.0, 0.5 * self.limit_s);
        Self { limit_s: self.limit_s - writing_s, ..self }
    }

    fn since(start: Instant, limit_s: f64, grace_s: f64) -> Self {
        let (reserved_s, work, next_look, left_s) = Default::default();
        Self {
            start,
            limit_s,
            grace_s,
            most_work: u64::MAX,
            dismissed: None,
            #[cfg(test)]
            haste: 1,
            reserved_s,
            work,
            next_look,
            left_s,
        }
    }

    /// A clock for writing up an answer, with a count of its own. It runs out a little after this one.
    pub fn for_report(&self) -> Self {
        Self::since(self.start, self.limit_s + self.grace_s, 2.0 * self.grace_s)
    }

    /// A clock with a count of its own, which expires after this share of the time that is left, or this much work.
    pub fn part(&self, share: f64, most_work: u64) -> Self {
        Self { most_work, ..Self::since(self.start, self.elapsed_s() + share * self.look(), self.grace_s) }
    }

    pub fn elapsed_s(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// `None` without a limit.
    pub fn remaining_s(&self) -> Option<f64> {
        Some(self.look().max(0.0)).filter(|left| left.is_finite())
    }

    /// The time left. A search that has been waiting must look, since it has spent no work.
    pub(super) fn look(&self) -> f64 {
        self.next_look.set(self.work.get() + LOOK_EVERY);
        let is_dismissed = self.dismissed.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed));
        self.left_s.set(if is_dismissed { f64::MIN } else { self.limit_s - self.reserved_s.get() - self.elapsed_s() });
        self.left_s.get()
    }

    /// Cheap: it looks at the time only once enough work has been spent since the last look.
    fn left_s(&self) -> f64 {
        if self.work.get() >= self.next_look.get() { self.look() } else { self.left_s.get() }
    }

    /// Brings the limit forward, to leave at least this much time for what follows the search.
    pub fn reserve(&self, seconds: f64) {
        self.reserved_s.set(self.reserved_s.get().max(seconds));
        self.look();
    }

    pub fn spend(&self, work: usize) {
        #[cfg(test)]
        let work = work as u64 * self.haste;
        #[cfg(not(test))]
        let work = work as u64;
        self.work.set(self.work.get() + work);
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Whether time is up.
    pub fn expired(&self) -> bool {
        self.left_s() <= 0.0 || self.work.get() >= self.most_work
    }

    /// Whether the grace that follows is up too.
    pub fn overdue(&self) -> bool {
        self.left_s() <= -self.grace_s
    }

    /// The work count after `work` more.
    pub fn after(&self, work: u64) -> u64 {
        self.work.get().saturating_add(work)
    }

    /// Whether time is up or the work count has reached `mark`.
    pub fn past(&self, mark: u64) -> bool {
        self.work.get() >= mark || self.expired()
    }
}

#[cfg(test)]
impl Clock {
    pub fn hurried(haste: u64) -> Self {
        Self { haste, ..Self::start(None) }
    }
}
