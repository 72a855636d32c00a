//! The open nodes of a branch-and-bound search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Hands out the node with the lowest bound, the newest among equals. Past `room` nodes it works depth-first on the
/// newcomers, so memory stays bounded however long the search runs.
pub(super) struct Frontier<T> {
    /// The bits of each bound, which order as non-negative numbers do, with its node's number and its place in `nodes`.
    by_bound: BinaryHeap<(Reverse<u64>, u64, usize)>,
    nodes: Vec<Option<T>>,
    vacant: Vec<usize>,
    overflow: Vec<(f64, T)>,
    room: usize,
    pushed: u64,
}

impl<T> Frontier<T> {
    pub fn new(room: usize) -> Self {
        let (by_bound, nodes, vacant, overflow) = Default::default();
        Self { by_bound, nodes, vacant, overflow, room, pushed: 0 }
    }

    pub fn push(&mut self, bound: f64, node: T) {
        let bound = bound.max(0.0).abs();
        self.pushed += 1;
        if self.by_bound.len() < self.room {
            let place = self.vacant.pop().unwrap_or_else(|| {
                self.nodes.push(None);
                self.nodes.len() - 1
            });
            self.nodes[place] = Some(node);
            self.by_bound.push((Reverse(bound.to_bits()), self.pushed, place));
        } else {
            self.overflow.push((bound, node));
        }
    }

    pub fn pop(&mut self) -> Option<(f64, T)> {
        self.overflow.pop().or_else(|| {
            let (Reverse(bits), _, place) = self.by_bound.pop()?;
            self.vacant.push(place);
            Some((f64::from_bits(bits), self.nodes[place].take()?))
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.nodes.iter().flatten().chain(self.overflow.iter().map(|(_, node)| node))
    }

    /// Whether it has turned depth-first.
    pub fn is_crowded(&self) -> bool {
        !self.overflow.is_empty() || self.by_bound.len() >= self.room
    }

    /// The lowest bound of any open node; infinite if there is none.
    pub fn lowest(&self) -> f64 {
        let first = self.by_bound.peek().map_or(f64::INFINITY, |&(Reverse(bits), ..)| f64::from_bits(bits));
        self.overflow.iter().fold(first, |lowest, &(bound, _)| lowest.min(bound))
    }
}
