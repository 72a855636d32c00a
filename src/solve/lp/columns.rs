//! An LP's variables, by column.
//!
//! The tiers of one load have the same coefficient in every row, so they share a column, as its *pieces*. The pieces are
//! in order of cost, and at any prices those that are full come first. So the pivoting looks at one piece to a column.

use std::ops::Range;

use super::arithmetic::Real;
use super::{Variable, scatter};

/// Among variables that cost nothing, one that rests high is this much keener to stay: free load is served although a
/// generator must run for it.
const KEENNESS: f64 = 8.0;

/// The ways in which a column can move, as indices.
pub(super) const DOWN: usize = 0;
pub(super) const UP: usize = 1;

/// A variable that has room.
#[derive(Clone, Copy)]
pub(super) struct Piece<T> {
    pub column: usize,
    /// Its place among the variables as they were given.
    pub place: usize,
    pub variable: Variable,
    /// What one more of it costs, nudged. The pivots follow this.
    pub cost: T,
    pub value: T,
}

/// The pieces that would move first, down and up.
#[derive(Clone, Copy)]
pub(super) struct Front<T> {
    /// The first piece that is not full.
    pub piece: usize,
    pub costs: [T; 2],
    /// Neither, if the column is basic.
    pub can_move: [bool; 2],
}

pub(super) struct Columns<T> {
    pub pieces: Vec<Piece<T>>,
    pub fronts: Vec<Front<T>>,
    /// What the rows add to the cost of one more of each column.
    pub prices: Vec<T>,
    /// The place of one of each column's variables.
    places: Vec<usize>,
}

impl<T: Real> Columns<T> {
    /// Every variable is at rest.
    pub fn new(variables: &[Variable]) -> Self {
        let priced = variables.iter().map(|variable| variable.cost).filter(|&cost| cost > 0.0);
        let cheapest = priced.reduce(f64::min).unwrap_or(1.0);
        let mut pieces: Vec<Piece<T>> = Vec::with_capacity(variables.len());
        let (mut places, mut is_new) = (Vec::with_capacity(variables.len()), true);
        for (place, &variable) in variables.iter().enumerate() {
            is_new |= !variable.shares_column;
            if variable.high == 0.0 {
                continue;
            }
            places.extend(std::mem::take(&mut is_new).then_some(place));
            let value = T::from(if variable.rests_high { variable.high } else { 0.0 });
            let piece =
                Piece { column: places.len() - 1, place, variable, cost: nudged(&variable, place, cheapest), value };
            let is_dearer =
                |other: &&Piece<T>| other.column == piece.column && (other.cost - piece.cost).rounded() > 0.0;
            pieces.insert(pieces.len() - pieces.iter().rev().take_while(is_dearer).count(), piece);
        }
        let front = Front { piece: 0, costs: [T::default(); 2], can_move: [false; 2] };
        let (fronts, prices) = (vec![front; places.len()], vec![T::default(); places.len()]);
        let (mut columns, mut start) = (Self { pieces, fronts, prices, places }, 0);
        for column in 0..columns.len() {
            let own = columns.pieces[start..].iter().take_while(|piece| piece.column == column);
            let (count, full) =
                own.fold((0, 0), |(all, full), piece| (all + 1, full + usize::from(piece.variable.rests_high)));
            columns.set_front(column, start + full);
            start += count;
        }
        columns
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// The columns of these variables, each by the place of one of them, and the first such column.
    pub fn within(&self, variables: Range<usize>) -> (&[usize], usize) {
        let [start, end] =
            [variables.start, variables.end].map(|end| self.places.partition_point(|&place| place < end));
        (&self.places[start..end], start)
    }

    /// The piece of the same column that comes after this one, going this way.
    pub fn next(&self, piece: usize, way: usize) -> Option<usize> {
        let next = if way == UP { piece + 1 } else { piece.wrapping_sub(1) };
        self.pieces.get(next).filter(|other| other.column == self.pieces[piece].column).map(|_| next)
    }

    /// Makes a column nonbasic, with its pieces before this one full.
    pub fn set_front(&mut self, column: usize, piece: usize) {
        let own = |at: usize| self.pieces.get(at).filter(|piece| piece.column == column).map(|piece| piece.cost);
        let sides = [own(piece.wrapping_sub(1)), own(piece)];
        let (costs, can_move) = (sides.map(Option::unwrap_or_default), sides.map(|side| side.is_some()));
        self.fronts[column] = Front { piece, costs, can_move };
    }

    pub fn make_basic(&mut self, piece: usize) {
        let Piece { column, cost, .. } = self.pieces[piece];
        (self.fronts[column].piece, self.fronts[column].can_move, self.prices[column]) = (piece, [false; 2], -cost);
    }

    /// Writes the sum of each column's pieces.
    pub fn totals(&self, totals: &mut Vec<T>) {
        totals.clear();
        totals.resize(self.len(), T::default());
        self.pieces.iter().for_each(|piece| totals[piece.column] += piece.value);
    }

    /// Moves the upper ends of the variables' boxes, and the full pieces with them.
    pub fn resize(&mut self, highs: &[f64]) {
        for (at, piece) in self.pieces.iter_mut().enumerate() {
            piece.variable.high = highs[piece.place];
            if at < self.fronts[piece.column].piece {
                piece.value = T::from(piece.variable.high);
            }
        }
    }
}

fn nudged<T: Real>(variable: &Variable, place: usize, cheapest: f64) -> T {
    let spread = if variable.reluctance > 0.0 { f64::from(variable.reluctance) } else { scatter(place) };
    let nudge = T::PIVOTING.nudge * spread * if variable.cost > 0.0 { variable.cost } else { cheapest };
    match variable.rests_high {
        true => -(T::from(variable.cost) + T::from(if variable.cost > 0.0 { nudge } else { KEENNESS * nudge })),
        false => T::from(variable.cost) + T::from(nudge),
    }
}
