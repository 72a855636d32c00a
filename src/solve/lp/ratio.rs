//! The long-step ratio test: candidates go to their other end, cheapest first, until one can absorb what is left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arithmetic::Real;
use super::columns::{DOWN, UP};
use super::simplex::{Leaving, Simplex};
use crate::grid::greater;

/// The bits of a ratio, which order as it does since it is never negative, and a piece or, numbered on from there, a
/// binding row. That number settles ties.
pub(super) type Candidate = Reverse<(u64, usize)>;

fn candidate(cost: f64, rate: f64, number: usize) -> Candidate {
    Reverse(((greater(cost, 0.0) / rate).to_bits(), number))
}

impl<T: Real> Simplex<T> {
    /// Lists in `passed` the candidates up to the one that enters. False if all together fall short.
    pub(super) fn ratio_test(&mut self, leaving: Leaving, excess: f64, tolerance: f64) -> bool {
        let mut candidates = std::mem::take(&mut self.candidates);
        self.list_candidates(leaving, excess, &mut candidates);
        self.passed.clear();
        // Most tests end with the first, and need no heap.
        let first = candidates.iter().max().map(|&Reverse((_, number))| number);
        if let Some(first) = first.filter(|&first| excess.abs() - self.reach(first) <= 0.5 * tolerance) {
            self.passed.push(first);
            self.candidates = candidates;
            return true;
        }
        let (mut heap, mut left, mut suffices) = (BinaryHeap::from(candidates), excess.abs(), false);
        while let Some(Reverse((_, number))) = heap.pop() {
            self.passed.push(number);
            left -= self.reach(number);
            suffices = left <= 0.5 * tolerance;
            if suffices {
                break;
            }
            heap.extend((number < self.columns.pieces.len()).then(|| self.after(number, excess)).flatten());
        }
        self.work += 40 * self.passed.len();
        self.candidates = heap.into_vec();
        suffices
    }

    /// Whether the rate of what would enter may be no more than rounding.
    pub(super) fn is_doubtful(&self) -> bool {
        let rate = |&number: &usize| match self.columns.pieces.get(number) {
            Some(piece) => self.on_columns[piece.column],
            None => self.on_limits[number - self.columns.pieces.len()],
        };
        self.passed.last().is_some_and(|last| rate(last).rounded().abs() < T::PIVOTING.doubt * self.size_of_rates())
    }

    fn size_of_rates(&self) -> f64 {
        self.on_limits.iter().fold(1.0, |sum, rate| sum + rate.rounded().abs())
    }

    /// The way that a column must move to mend an excess.
    pub(super) fn way(&self, column: usize, excess: f64) -> usize {
        if excess.signum() * self.on_columns[column].rounded() < 0.0 { UP } else { DOWN }
    }

    /// The piece that takes over from one that has gone to its other end.
    fn after(&self, piece: usize, excess: f64) -> Option<Candidate> {
        let column = self.columns.pieces[piece].column;
        let way = self.way(column, excess);
        let next = self.columns.next(piece, way)?;
        let cost = (self.columns.pieces[next].cost + self.columns.prices[column]).rounded();
        Some(candidate(if way == UP { cost } else { -cost }, self.on_columns[column].rounded().abs(), next))
    }

    fn list_candidates(&self, leaving: Leaving, excess: f64, candidates: &mut Vec<Candidate>) {
        let noise = T::PIVOTING.pivot * self.size_of_rates();
        let (toward, columns, mut count) = (-excess.signum(), &self.columns, 0);
        candidates.resize(self.support.len(), Reverse((0, 0)));
        for range in &self.support.ranges {
            let terms = columns.fronts[range.clone()].iter().zip(&columns.prices[range.clone()]);
            // This runs for every column at every pivot, so it has no branch that could be mispredicted.
            for (rate, (front, &price)) in self.on_columns[range.clone()].iter().zip(terms) {
                let rate = toward * rate.rounded();
                let way = usize::from(rate > 0.0);
                let cost = (front.costs[way] + price).rounded() * 1f64.copysign(rate);
                candidates[count] = candidate(cost, rate.abs(), (front.piece + way).wrapping_sub(1));
                count += usize::from(front.can_move[way] & (rate.abs() > noise));
            }
        }
        candidates.truncate(count);
        if let Leaving::Piece(piece) = leaving {
            candidates.extend(self.after(piece, excess));
        }
        for (at, (binding, &rate)) in self.binding.iter().zip(&self.on_limits).enumerate() {
            let (row, rate) = (&self.rows.list[binding.row], toward * rate.rounded() * binding.direction);
            if row.low < row.high && rate > noise {
                candidates.push(candidate(binding.dual.rounded() * binding.direction, rate, columns.pieces.len() + at));
            }
        }
    }

    /// How much of the excess a candidate absorbs by going to its other end.
    fn reach(&self, number: usize) -> f64 {
        match self.columns.pieces.get(number) {
            Some(piece) => self.on_columns[piece.column].rounded().abs() * piece.variable.high,
            None => {
                let at = number - self.columns.pieces.len();
                let row = &self.rows.list[self.binding[at].row];
                self.on_limits[at].rounded().abs() * (row.high - row.low)
            }
        }
    }
}
