//! The time limit, and a count of work that is the same on every machine.

use std::cell::Cell;

use web_time::Instant;

/// Searches share out their effort by `work`, never by time, so that the same input gives the same answer. Time only
/// ends a solve.
#[derive(Debug)]
pub(crate) struct Clock {
    start: Instant,
    limit_s: Cell<f64>,
    work: Cell<u64>,
    next_look: Cell<u64>,
    expired: Cell<bool>,
}

/// Work between two looks at the time. A unit of work is roughly 10 ns.
const LOOK_EVERY: u64 = 100_000;

impl Clock {
    pub fn start(limit_s: Option<f64>) -> Self {
        Self {
            start: Instant::now(),
            limit_s: Cell::new(limit_s.unwrap_or(f64::INFINITY)),
            work: Cell::new(0),
            next_look: Cell::new(0),
            expired: Cell::new(false),
        }
    }

    pub fn elapsed_s(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// `None` without a limit.
    pub fn remaining_s(&self) -> Option<f64> {
        Some((self.limit_s.get() - self.elapsed_s()).max(0.0)).filter(|left| left.is_finite())
    }

    /// Brings the limit forward, to leave time for what follows the search.
    pub fn reserve(&self, seconds: f64) {
        self.limit_s.set(self.limit_s.get() - seconds);
    }

    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Whether time is up. Cheap: it looks at the time only once enough work has been spent since the last look.
    pub fn expired(&self) -> bool {
        if self.work.get() >= self.next_look.get() {
            self.next_look.set(self.work.get() + LOOK_EVERY);
            self.expired.set(self.elapsed_s() >= self.limit_s.get());
        }
        self.expired.get()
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
