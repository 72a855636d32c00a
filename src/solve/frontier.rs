//! The open nodes of a branch-and-bound search.

use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Hands out the node with the lowest bound, the newest among equals. Past `room` nodes it works depth-first on the
/// newcomers, so memory stays bounded however long the search runs.
pub(super) struct Frontier<T> {
    /// Keyed by the bound's bits, which order as non-negative numbers do.
    by_bound: BTreeMap<(u64, Reverse<u64>), T>,
    overflow: Vec<(f64, T)>,
    room: usize,
    pushed: u64,
}

impl<T> Frontier<T> {
    pub fn new(room: usize) -> Self {
        Self { by_bound: BTreeMap::new(), overflow: Vec::new(), room, pushed: 0 }
    }

    pub fn push(&mut self, bound: f64, node: T) {
        let bound = bound.max(0.0).abs();
        self.pushed += 1;
        if self.by_bound.len() < self.room {
            self.by_bound.insert((bound.to_bits(), Reverse(self.pushed)), node);
        } else {
            self.overflow.push((bound, node));
        }
    }

    pub fn pop(&mut self) -> Option<(f64, T)> {
        self.overflow.pop().or_else(|| self.by_bound.pop_first().map(|((bits, _), node)| (f64::from_bits(bits), node)))
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.by_bound.values().chain(self.overflow.iter().map(|(_, node)| node))
    }

    /// Whether it has turned depth-first.
    pub fn is_crowded(&self) -> bool {
        !self.overflow.is_empty() || self.by_bound.len() >= self.room
    }

    /// The lowest bound of any open node; infinite if there is none.
    pub fn lowest(&self) -> f64 {
        let first = self.by_bound.first_key_value().map_or(f64::INFINITY, |(&(bits, _), _)| f64::from_bits(bits));
        self.overflow.iter().fold(first, |lowest, &(bound, _)| lowest.min(bound))
    }
}
