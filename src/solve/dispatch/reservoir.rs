//! The best use of one battery over the event, by dynamic programming.
//!
//! In each period the battery is offered all the energy that it could take in, and there are *bids* for energy: first
//! to keep what was offered, then for what it can give. The worth of the energy that it holds at the start of a period
//! is concave, and is kept as an amount for each level of bid. Going backward, a period's bids are merged in, the best
//! of them are met by its own inflow, and those past the battery's size can never be met. Going forward, what is at
//! hand goes to the best bids, of this period or of later ones. Energy may be spilt, so its worth is never negative.

use crate::solve::tolerance::TIED_ENERGY;

/// Bids at a few levels, for each period.
#[derive(Clone, Debug, Default)]
pub(super) struct Reservoir {
    /// Falling, and none negative.
    levels: Vec<f64>,
    /// By period and then level: the period's own bids, and the later ones that could be met from its end.
    bids: Vec<f64>,
    later: Vec<f64>,
    inflows: Vec<f64>,
}

/// What the battery does in one period.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    /// The change in what it holds.
    pub gain: f64,
    /// What one more unit of stored energy would be worth.
    pub worth: f64,
}

impl Reservoir {
    /// Starts afresh, with no bids yet at these levels.
    pub fn reset(&mut self, periods: usize, levels: impl Iterator<Item = f64>) {
        self.levels.clear();
        for level in levels {
            let place = self.place(level);
            if self.levels.get(place) != Some(&level) {
                self.levels.insert(place, level);
            }
        }
        for (list, width) in [(&mut self.bids, self.levels.len()), (&mut self.inflows, 1)] {
            list.clear();
            list.resize(periods * width, 0.0);
        }
    }

    /// The place of a level that it was reset with.
    pub fn place(&self, level: f64) -> usize {
        self.levels.iter().filter(|&&other| other > level).count()
    }

    /// Bids for energy that the battery can give.
    pub fn bid(&mut self, period: usize, place: usize, energy: f64) {
        self.bids[period * self.levels.len() + place] += energy;
    }

    /// Offers it energy, which is worth a level if it is not taken.
    pub fn offer(&mut self, period: usize, place: usize, energy: f64) {
        self.bid(period, place, energy);
        self.inflows[period] += energy;
    }

    /// Calls `each` for every period in order, for a battery of this `size` that begins with `held`.
    pub fn run(&mut self, size: f64, mut held: f64, mut each: impl FnMut(usize, Turn)) {
        let (width, periods) = (self.levels.len(), self.inflows.len());
        self.later.clear();
        self.later.resize(periods * width, 0.0);
        for period in (1..periods).rev() {
            let (before, after) = self.later[(period - 1) * width..].split_at_mut(width);
            let (mut inflow, mut room) = (self.inflows[period], size);
            for ((kept, later), own) in before.iter_mut().zip(after).zip(&self.bids[period * width..]) {
                let met = lesser(*later + own, inflow);
                *kept = lesser(*later + own - met, room);
                (inflow, room) = (inflow - met, room - *kept);
            }
        }
        let mut worth = 0.0;
        for (period, &inflow) in self.inflows.iter().enumerate() {
            let tie = TIED_ENERGY * (held + inflow);
            let (mut left, mut used, mut least, mut most) = (held + inflow, 0.0, 0.0, f64::INFINITY);
            let bids = self.bids[period * width..].iter().zip(&self.later[period * width..]);
            for (&level, (&own, &later)) in self.levels.iter().zip(bids) {
                if left > tie {
                    most = level;
                }
                used += lesser(own, if left > 0.0 { left } else { 0.0 });
                left -= own + later;
                if left < -tie {
                    least = level;
                    break;
                }
            }
            // The worth changes only where it must, which is where the battery is full or empty.
            worth = if left > tie { 0.0 } else { lesser(if worth < least { least } else { worth }, most) };
            let next = lesser(held + inflow - used, size).max(0.0);
            each(period, Turn { gain: next - held, worth });
            held = next;
        }
    }
}

/// `f64::min` without its care for NaN.
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
