//! A revised dual simplex for LPs with few binding rows and only bounded variables.
//!
//! With every variable at rest the start is dual feasible, and it stays so when a row is added or a box moves. The
//! basis is the binding rows by as many basic variables, and only its inverse is kept: a pivot row is formed afresh
//! from the rows as given, and each solve ends by mending the point against them, so that errors do not pile up.

use std::ops::RangeInclusive;

use super::arithmetic::{Real, add_multiple};
use super::columns::{Columns, DOWN, Piece, UP};
use super::inverse::Inverse;
use super::ratio::Candidate;
use super::rows::Rows;
use super::support::Support;
use super::{Basis, Certificate, Layout, Lp, Outcome, Variable};
use crate::grid::greater;
use crate::solve::Clock;
use crate::solve::tolerance::{FORGIVEN, SETTLED};
use crate::solve::tuning::{FREE_PIVOTS, MOST_PIVOTS, MOST_PIVOTS_PER_ROW, USUAL_ROWS};

pub(super) struct Simplex<T> {
    pub(super) columns: Columns<T>,
    pub(super) rows: Rows,
    activities: Vec<T>,
    /// Each row's place among the binding ones.
    places: Vec<Option<usize>>,
    pub(super) binding: Vec<Binding<T>>,
    /// Pieces, each of another column.
    basic: Vec<usize>,
    /// Their rates of change in the binding rows' limits.
    inverse: Inverse<T>,
    /// Violations that nothing can mend and that are within rounding.
    forgiven: Vec<(Leaving, f64)>,
    /// The rates of change of what leaves: in the columns, and in the binding rows' limits.
    pub(super) on_columns: Vec<T>,
    pub(super) on_limits: Vec<T>,
    pub(super) support: Support,
    /// What the ratio test has passed over, and then what enters.
    pub(super) passed: Vec<usize>,
    /// Room for it, for a change in the basic pieces, and for the columns' values.
    pub(super) candidates: Vec<Candidate>,
    shift: Vec<T>,
    totals: Vec<T>,
    /// Whether `totals` holds those values.
    is_totalled: bool,
    pub(super) work: usize,
}

/// A row that is held at one end of its range.
#[derive(Clone, Copy)]
pub(super) struct Binding<T> {
    pub row: usize,
    /// 1 at the lower end and −1 at the upper.
    pub direction: f64,
    pub dual: T,
}

/// A basic piece, or a row that is not binding.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leaving {
    Piece(usize),
    Row(usize),
}

impl<T: Real> Simplex<T> {
    pub fn new(variables: &[Variable], layout: Layout) -> Self {
        let columns = Columns::new(variables);
        Self {
            rows: Rows::new(columns.len(), layout),
            activities: Vec::with_capacity(USUAL_ROWS),
            places: Vec::with_capacity(USUAL_ROWS),
            binding: Vec::with_capacity(USUAL_ROWS),
            basic: Vec::with_capacity(USUAL_ROWS),
            inverse: Inverse::default(),
            forgiven: Vec::new(),
            on_columns: vec![T::default(); columns.len()],
            on_limits: Vec::with_capacity(USUAL_ROWS),
            support: Support::new(columns.len()),
            passed: Vec::with_capacity(USUAL_ROWS),
            candidates: Vec::with_capacity(columns.len() + USUAL_ROWS),
            shift: Vec::with_capacity(USUAL_ROWS),
            totals: Vec::new(),
            is_totalled: false,
            work: 12 * variables.len(),
            columns,
        }
    }

    /// Changes a piece, and the rows' activities with it.
    fn step(&mut self, piece: usize, step: T) {
        if !step.is_zero() {
            let Piece { column, value, .. } = &mut self.columns.pieces[piece];
            *value += step;
            self.work += 2 * self.rows.add_column(&mut self.activities, step, *column);
            self.is_totalled = false;
        }
    }

    /// Puts a piece at the end of its box that lies this way, with its column nonbasic.
    pub(super) fn rest(&mut self, piece: usize, way: usize) {
        let Piece { column, value, variable, .. } = self.columns.pieces[piece];
        let end = T::from(if way == UP { variable.high } else { 0.0 });
        self.step(piece, end - value);
        self.columns.pieces[piece].value = end;
        self.columns.set_front(column, piece + way);
    }

    fn total_columns(&mut self) {
        if !std::mem::replace(&mut self.is_totalled, true) {
            self.columns.totals(&mut self.totals);
        }
    }

    /// Moves the basic pieces so that the binding rows sit at their limits. Returns whether any was off by more than
    /// its tolerance.
    fn meet_limits(&mut self) -> bool {
        self.shift.clear();
        self.shift.resize(self.basic.len(), T::default());
        let mut was_off = false;
        for (at, binding) in self.binding.iter().enumerate() {
            let row = &self.rows.list[binding.row];
            let short =
                T::from(if binding.direction > 0.0 { row.low } else { row.high }) - self.activities[binding.row];
            was_off |= short.rounded().abs() > row.tolerance;
            if short.rounded().abs() > SETTLED * row.tolerance {
                self.inverse.add_column(&mut self.shift, short, at);
                self.work += 2 * self.basic.len();
            }
        }
        for at in 0..self.basic.len() {
            self.step(self.basic[at], self.shift[at]);
        }
        was_off
    }

    /// Works the activities out afresh, and mends the point: a step of iterative refinement.
    pub(super) fn refine(&mut self) -> bool {
        self.total_columns();
        for (row, activity) in self.activities.iter_mut().enumerate() {
            *activity = self.rows.activity(row, &self.totals);
        }
        self.work += self.rows.size();
        self.meet_limits()
    }

    /// What lies furthest outside its range, with its signed excess and its tolerance.
    fn most_violated(&self) -> Option<(Leaving, f64, f64)> {
        let mut worst: Option<(Leaving, f64, f64)> = None;
        let mut consider = |leaving: Leaving, value: T, low: f64, high: f64, tolerance: f64| {
            let excess = match value.rounded() {
                rounded if rounded >= high => (value - T::from(high)).rounded().max(0.0),
                rounded if rounded <= low => (value - T::from(low)).rounded().min(0.0),
                _ => return,
            };
            if excess.abs() > tolerance
                && worst.is_none_or(|(_, most, _)| excess.abs() > most.abs())
                && !self.forgiven.iter().any(|&(other, most)| other == leaving && excess.abs() <= most)
            {
                worst = Some((leaving, excess, tolerance));
            }
        };
        for &piece in &self.basic {
            let Piece { value, variable: Variable { high, .. }, .. } = self.columns.pieces[piece];
            consider(Leaving::Piece(piece), value, 0.0, high, T::PIVOTING.column * high.min(1.0));
        }
        for (index, row) in self.rows.list.iter().enumerate().filter(|&(index, _)| self.places[index].is_none()) {
            consider(Leaving::Row(index), self.activities[index], row.low, row.high, row.tolerance);
        }
        worst
    }

    fn place_of(&self, piece: usize) -> usize {
        self.basic.iter().position(|&other| other == piece).expect("a leaving piece is basic")
    }

    pub(super) fn form_pivot_row(&mut self, leaving: Leaving) {
        self.support.ranges.iter().for_each(|range| self.on_columns[range.clone()].fill(T::default()));
        self.on_limits.clear();
        match leaving {
            Leaving::Piece(piece) => self.on_limits.extend(self.inverse.row(self.place_of(piece))),
            Leaving::Row(row) => {
                self.on_limits.resize(self.basic.len(), T::default());
                self.rows.add_to(&mut self.on_columns, T::from(1.0), row);
                for (at, &piece) in self.basic.iter().enumerate() {
                    let rate = self.on_columns[self.columns.pieces[piece].column];
                    add_multiple::<T, T>(&mut self.on_limits, rate, self.inverse.row(at));
                }
            }
        }
        let used = self.binding.iter().zip(&self.on_limits).filter(|(_, rate)| !rate.is_zero());
        self.work +=
            2 * self.rows.add_all(&mut self.on_columns, used.clone().map(|(binding, &rate)| (binding.row, -rate)));
        if !self.rows.is_dense() {
            let own = if let Leaving::Row(row) = leaving { Some(row) } else { None };
            self.support.of_rows(&self.rows, used.map(|(binding, _)| binding.row).chain(own));
            self.work += self.columns.len() / 2 + 16 * self.activities.len();
        }
        self.work += 16 * self.support.len() + 200;
    }

    /// Whether the pivot row is a Farkas certificate, with room for the rows' tolerances and for its own rounding.
    fn proves_infeasible(&self, leaving: Leaving, excess: f64) -> bool {
        let rates = self.binding.iter().zip(&self.on_limits);
        let mut duals: Vec<(usize, T)> = rates.map(|(binding, &rate)| (binding.row, rate * excess.signum())).collect();
        if let Leaving::Row(row) = leaving {
            duals.push((row, T::from(-excess.signum())));
        }
        let proof = self.rows.lagrangian(&self.columns, 0.0, &mut duals);
        let rounding = T::PIVOTING.rounding * self.columns.pieces.len() as f64;
        let doubt = |&(row, dual): &(usize, T)| dual.rounded().abs() * (self.rows.list[row].tolerance + rounding);
        proof > duals.iter().map(doubt).sum::<f64>()
    }

    /// Flips the candidates that were passed over, and exchanges the last one for `leaving`. The point is left to be mended.
    pub(super) fn exchange(&mut self, leaving: Leaving, excess: f64) {
        let width = self.columns.pieces.len();
        let Some(entering) = self.passed.pop() else { return };
        if let Leaving::Piece(piece) = leaving {
            self.rest(piece, if excess > 0.0 { UP } else { DOWN });
        }
        for at in 0..self.passed.len() {
            let candidate = self.passed[at];
            match candidate.checked_sub(width) {
                None => self.rest(candidate, self.way(self.columns.pieces[candidate].column, excess)),
                Some(at) => self.binding[at].direction *= -1.0,
            }
        }
        let freed = entering.checked_sub(width);
        let (rate, cost) = match freed {
            None => {
                let Piece { column, cost, .. } = self.columns.pieces[entering];
                (self.on_columns[column], cost + self.columns.prices[column])
            }
            Some(at) => (self.on_limits[at], self.binding[at].dual),
        };
        let reciprocal = rate.reciprocal();
        let dual = cost * reciprocal;
        for range in &self.support.ranges {
            add_multiple::<T, T>(&mut self.columns.prices[range.clone()], -dual, &self.on_columns[range.clone()]);
        }
        self.binding.iter_mut().zip(&self.on_limits).for_each(|(binding, &rate)| binding.dual += -dual * rate);

        // The basic pieces' rates of change in what enters, which is now written in terms of what leaves.
        self.shift.clear();
        self.shift.resize(self.basic.len(), T::default());
        match freed {
            None => {
                self.rows.down_column(self.columns.pieces[entering].column, |row, entry| {
                    self.places[row]
                        .into_iter()
                        .for_each(|at| self.inverse.add_column(&mut self.shift, T::from(-entry), at))
                });
            }
            Some(at) => self.inverse.add_column(&mut self.shift, T::from(1.0), at),
        }
        self.on_limits.iter_mut().for_each(|rate| *rate = -*rate * reciprocal);
        for (at, &shift) in self.shift.iter().enumerate().filter(|(_, shift)| !shift.is_zero()) {
            add_multiple::<T, T>(self.inverse.row_mut(at), shift, &self.on_limits);
            self.work += 4 * self.basic.len();
        }
        match freed {
            None => self.columns.make_basic(entering),
            Some(at) => self.places[self.binding[at].row] = None,
        }
        match leaving {
            Leaving::Piece(piece) => {
                let place = self.place_of(piece);
                if let Some(at) = freed {
                    self.inverse.swap_remove(place, at);
                    self.basic.swap_remove(place);
                    self.binding.swap_remove(at);
                    self.binding.get(at).into_iter().for_each(|moved| self.places[moved.row] = Some(at));
                } else {
                    self.inverse.row_mut(place).copy_from_slice(&self.on_limits);
                    self.basic[place] = entering;
                }
            }
            Leaving::Row(row) => {
                let (binding, at) =
                    (Binding { row, direction: -excess.signum(), dual }, freed.unwrap_or(self.basic.len()));
                if freed.is_some() {
                    self.binding[at] = binding;
                } else {
                    self.inverse.grow();
                    self.on_limits.push(reciprocal);
                    self.inverse.row_mut(at).copy_from_slice(&self.on_limits);
                    self.basic.push(entering);
                    self.binding.push(binding);
                }
                for (place, &shift) in self.shift.iter().enumerate() {
                    self.inverse.row_mut(place)[at] = shift * reciprocal;
                }
                self.places[row] = Some(at);
            }
        }
    }
}

impl<T: Real> Lp for Simplex<T> {
    fn add_row_at(&mut self, offset: usize, coefficients: &[f64], range: RangeInclusive<f64>, tolerance: f64) {
        let (places, first) = self.columns.within(offset..offset + coefficients.len());
        self.rows.push(first, places.iter().map(|place| coefficients[place - offset]), range, tolerance);
        self.total_columns();
        self.activities.push(self.rows.activity(self.activities.len(), &self.totals));
        self.places.push(None);
        self.work += 6 * coefficients.len();
    }

    fn resize(&mut self, highs: &[f64]) {
        self.columns.resize(highs);
        self.is_totalled = false;
        self.work += 8 * highs.len();
        self.refine();
    }

    fn solve(&mut self, clock: &Clock) -> Outcome {
        // Refinements that the point may still need; a pivot renews them.
        let mut refinements = 0;
        for round in 0..MOST_PIVOTS + MOST_PIVOTS_PER_ROW * self.activities.len() {
            clock.spend(std::mem::take(&mut self.work) * T::EFFORT / 12);
            let Some((leaving, excess, tolerance)) = self.most_violated() else {
                if refinements == 0 {
                    return Outcome::Solved;
                }
                refinements = if self.refine() { refinements - 1 } else { 0 };
                continue;
            };
            if round >= FREE_PIVOTS && clock.overdue() {
                break;
            }
            self.form_pivot_row(leaving);
            // Rules that count the same units often add up to one another, and then every rate is rounding.
            let is_sound = self.ratio_test(leaving, excess, tolerance) && !self.is_doubtful();
            let is_rounding = || self.is_doubtful() && excess.abs() <= FORGIVEN * tolerance;
            match is_sound {
                false if self.proves_infeasible(leaving, excess) => return Outcome::Infeasible,
                false if self.passed.is_empty() || is_rounding() => self.forgiven.push((leaving, 2.0 * excess.abs())),
                _ => {
                    self.exchange(leaving, excess);
                    self.meet_limits();
                }
            }
            refinements = 3;
        }
        Outcome::Unfinished
    }

    fn basis(&self) -> Basis {
        Basis {
            rows: self.binding.iter().map(|binding| binding.row).collect(),
            variables: self.basic.iter().map(|&piece| self.columns.pieces[piece].place).collect(),
        }
    }

    fn restart(&mut self, basis: &Basis) {
        self.take_up(basis);
    }

    fn values(&self, values: &mut [f64]) {
        values.fill(0.0);
        for &Piece { place, variable, value, .. } in &self.columns.pieces {
            // This also turns NaN into 0.
            let positive = greater(value.rounded(), 0.0);
            values[place] = if positive < variable.high { positive } else { variable.high };
        }
    }

    fn certificate(&self) -> Certificate {
        // The duals at which the basic pieces' true costs are met, with one step of refinement.
        let mut duals = vec![T::default(); self.basic.len()];
        for round in 0..2 {
            let known = if round == 0 { Vec::new() } else { duals.clone() };
            for (at, &piece) in self.basic.iter().enumerate() {
                let Piece { column, variable: Variable { cost, rests_high, .. }, .. } = self.columns.pieces[piece];
                let mut unmet = T::from(if rests_high { -cost } else { cost });
                if round > 0 {
                    self.rows.down_column(column, |row, entry| {
                        self.places[row].into_iter().for_each(|at| unmet += -known[at] * entry)
                    });
                }
                add_multiple::<T, T>(&mut duals, unmet, self.inverse.row(at));
            }
        }
        let mut duals: Vec<(usize, T)> = self.binding.iter().map(|binding| binding.row).zip(duals).collect();
        let bound = self.rows.lagrangian(&self.columns, 1.0, &mut duals);
        if !bound.is_finite() {
            return Certificate { bound: 0.0, duals: Vec::new() };
        }
        let unscaled = duals.iter().map(|&(row, dual)| (row, dual.rounded() * self.rows.list[row].scale));
        Certificate { bound, duals: unscaled.collect() }
    }
}
