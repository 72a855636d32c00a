//! A revised dual simplex for LPs with few binding rows and only bounded variables.
//!
//! With every variable at rest the start is dual feasible, and it stays so when a row is added or a box moves. The
//! basis is the binding rows by as many basic variables, and only its inverse is kept: a pivot row is formed afresh
//! from the rows as given, and each solve ends by mending the point against them, so that errors do not pile up.

use std::ops::RangeInclusive;

use super::arithmetic::{Real, add_multiple};
use super::inverse::Inverse;
use super::rows::Rows;
use super::support::Support;
use super::{Certificate, Layout, Lp, Outcome, Variable, scatter};
use crate::grid::greater;
use crate::solve::Clock;
use crate::solve::tolerance::SETTLED;
use crate::solve::tuning::{FREE_PIVOTS, MOST_PIVOTS, MOST_PIVOTS_PER_ROW, USUAL_ROWS};

/// Among variables that cost nothing, one that rests high is this much keener to stay: free load is served although a
/// generator must run for it.
const KEENNESS: f64 = 8.0;

pub(super) struct Simplex<T> {
    variables: Vec<Variable>,
    rows: Rows,
    values: Vec<T>,
    /// The way each variable can move: 1 from 0, −1 from its upper end, and 0 if it is basic or has no room.
    direction: Vec<f64>,
    /// Under the nudged costs, which the pivots follow.
    reduced_costs: Vec<T>,
    activities: Vec<T>,
    /// Each row's place among the binding ones.
    places: Vec<Option<usize>>,
    binding: Vec<Binding<T>>,
    basic: Vec<usize>,
    /// The basic variables' rates of change in the binding rows' limits.
    inverse: Inverse<T>,
    /// Violations that nothing can mend and that are within rounding.
    forgiven: Vec<(Leaving, f64)>,
    /// The leaving variable's rates of change in the variables, and in the binding rows' limits.
    on_variables: Vec<T>,
    on_limits: Vec<T>,
    support: Support,
    /// A change in the basic variables.
    shift: Vec<T>,
    candidates: Vec<(f64, usize)>,
    work: usize,
}

/// A row that is held at one end of its range.
#[derive(Clone, Copy)]
struct Binding<T> {
    row: usize,
    /// 1 at the lower end and −1 at the upper.
    direction: f64,
    dual: T,
}

/// A basic variable, or a row that is not binding.
#[derive(Clone, Copy, PartialEq)]
enum Leaving {
    Variable(usize),
    Row(usize),
}

impl<T: Real> Simplex<T> {
    pub fn new(variables: Vec<Variable>, layout: Layout) -> Self {
        let priced = variables.iter().map(|variable| variable.cost).filter(|&cost| cost > 0.0);
        let cheapest = priced.reduce(f64::min).unwrap_or(1.0);
        let nudged = |(index, variable): (usize, &Variable)| {
            let spread = if variable.reluctance > 0.0 { f64::from(variable.reluctance) } else { scatter(index) };
            let nudge = T::PIVOTING.nudge * spread * if variable.cost > 0.0 { variable.cost } else { cheapest };
            match variable.rests_high {
                true => -(T::from(variable.cost) + T::from(if variable.cost > 0.0 { nudge } else { KEENNESS * nudge })),
                false => T::from(variable.cost) + T::from(nudge),
            }
        };
        let direction = |variable: &Variable| match variable.rests_high {
            _ if variable.high == 0.0 => 0.0,
            true => -1.0,
            false => 1.0,
        };
        let rest = |variable: &Variable| T::from(if variable.rests_high { variable.high } else { 0.0 });
        Self {
            rows: Rows::new(variables.len(), layout),
            values: variables.iter().map(rest).collect(),
            direction: variables.iter().map(direction).collect(),
            reduced_costs: variables.iter().enumerate().map(nudged).collect(),
            activities: Vec::with_capacity(USUAL_ROWS),
            places: Vec::with_capacity(USUAL_ROWS),
            binding: Vec::with_capacity(USUAL_ROWS),
            basic: Vec::with_capacity(USUAL_ROWS),
            inverse: Inverse::default(),
            forgiven: Vec::new(),
            on_variables: vec![T::default(); variables.len()],
            support: Support::new(variables.len()),
            on_limits: Vec::with_capacity(USUAL_ROWS),
            shift: Vec::with_capacity(USUAL_ROWS),
            candidates: Vec::with_capacity(variables.len() + USUAL_ROWS),
            work: 8 * variables.len(),
            variables,
        }
    }

    /// Changes a variable, and the rows' activities with it.
    fn step(&mut self, variable: usize, step: T) {
        if !step.is_zero() {
            self.values[variable] += step;
            self.work += 4 * self.rows.down_column(variable, |row, entry| self.activities[row] += step * entry);
        }
    }

    /// Puts a variable at the end of its box that its direction names.
    fn rest(&mut self, variable: usize) {
        let end = T::from(if self.direction[variable] < 0.0 { self.variables[variable].high } else { 0.0 });
        self.step(variable, end - self.values[variable]);
        self.values[variable] = end;
    }

    /// Moves the basic variables so that the binding rows sit at their limits. Returns whether any was off by more than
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
    fn refine(&mut self) -> bool {
        for (row, activity) in self.activities.iter_mut().enumerate() {
            *activity = self.rows.activity(row, &self.values);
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
        for &variable in &self.basic {
            let high = self.variables[variable].high;
            let tolerance = T::PIVOTING.column * high.min(1.0);
            consider(Leaving::Variable(variable), self.values[variable], 0.0, high, tolerance);
        }
        for (index, row) in self.rows.list.iter().enumerate().filter(|&(index, _)| self.places[index].is_none()) {
            consider(Leaving::Row(index), self.activities[index], row.low, row.high, row.tolerance);
        }
        worst
    }

    fn place_of(&self, variable: usize) -> usize {
        self.basic.iter().position(|&other| other == variable).expect("a leaving variable is basic")
    }

    fn form_pivot_row(&mut self, leaving: Leaving) {
        self.support.ranges.iter().for_each(|range| self.on_variables[range.clone()].fill(T::default()));
        self.on_limits.clear();
        match leaving {
            Leaving::Variable(variable) => self.on_limits.extend(self.inverse.row(self.place_of(variable))),
            Leaving::Row(row) => {
                self.on_limits.resize(self.basic.len(), T::default());
                self.rows.add_to(&mut self.on_variables, T::from(1.0), row);
                for (at, &variable) in self.basic.iter().enumerate() {
                    add_multiple::<T, T>(&mut self.on_limits, self.on_variables[variable], self.inverse.row(at));
                }
            }
        }
        for (binding, &rate) in self.binding.iter().zip(&self.on_limits) {
            self.work += 2 * self.rows.add_to(&mut self.on_variables, -rate, binding.row);
        }
        if !self.rows.is_dense() {
            let used = self.binding.iter().zip(&self.on_limits).filter(|(_, rate)| !rate.is_zero());
            let own = if let Leaving::Row(row) = leaving { Some(row) } else { None };
            self.support.of_rows(&self.rows, used.map(|(binding, _)| binding.row).chain(own));
            self.work += self.variables.len() / 2 + 16 * self.activities.len();
        }
        self.work += 16 * self.support.len();
    }

    /// A candidate to enter is a variable, or, numbered on from there, a binding row. This is how much of the excess
    /// it absorbs by going to its other end.
    fn reach(&self, candidate: usize) -> f64 {
        match candidate.checked_sub(self.variables.len()) {
            None => self.on_variables[candidate].rounded().abs() * self.variables[candidate].high,
            Some(at) => {
                let row = &self.rows.list[self.binding[at].row];
                self.on_limits[at].rounded().abs() * (row.high - row.low)
            }
        }
    }

    /// The long-step ratio test: candidates go to their other end, cheapest first, until one can absorb what is left.
    /// Returns how many are passed over like that, or `None` if all together fall short.
    fn ratio_test(&mut self, excess: f64, tolerance: f64) -> Option<usize> {
        let noise = T::PIVOTING.pivot * self.on_limits.iter().fold(1.0, |sum, rate| sum + rate.rounded().abs());
        let toward = -excess.signum();
        self.candidates.clear();
        let mut consider = |candidate: usize, rate: T, direction: f64, cost: T| {
            let rate = toward * rate.rounded() * direction;
            if rate > noise {
                self.candidates.push((greater(cost.rounded() * direction, 0.0) / rate, candidate));
            }
        };
        for range in &self.support.ranges {
            let rates = range.clone().zip(&self.on_variables[range.clone()]);
            let terms = self.direction[range.clone()].iter().zip(&self.reduced_costs[range.clone()]);
            for ((variable, &rate), (&direction, &cost)) in rates.zip(terms) {
                consider(variable, rate, direction, cost);
            }
        }
        for (at, (binding, &rate)) in self.binding.iter().zip(&self.on_limits).enumerate() {
            let row = &self.rows.list[binding.row];
            if row.low < row.high {
                consider(self.variables.len() + at, rate, binding.direction, binding.dual);
            }
        }
        let (mut left, mut sorted) = (excess.abs(), 0);
        for passed in 0..self.candidates.len() {
            if passed == sorted {
                sorted += sort_front(&mut self.candidates[passed..], 4 + 3 * passed);
            }
            left -= self.reach(self.candidates[passed].1);
            if left <= 0.5 * tolerance {
                return Some(passed);
            }
        }
        None
    }

    /// Whether the pivot row is a Farkas certificate, with room for the rows' tolerances and for its own rounding.
    fn proves_infeasible(&self, leaving: Leaving, excess: f64) -> bool {
        let rates = self.binding.iter().zip(&self.on_limits);
        let mut duals: Vec<(usize, T)> = rates.map(|(binding, &rate)| (binding.row, rate * excess.signum())).collect();
        if let Leaving::Row(row) = leaving {
            duals.push((row, T::from(-excess.signum())));
        }
        let proof = self.rows.lagrangian(&self.variables, 0.0, &mut duals);
        let rounding = T::PIVOTING.rounding * self.variables.len() as f64;
        let doubt = |&(row, dual): &(usize, T)| dual.rounded().abs() * (self.rows.list[row].tolerance + rounding);
        proof > duals.iter().map(doubt).sum::<f64>()
    }

    /// Flips the first `passed` candidates, and exchanges the next one for `leaving`.
    fn pivot(&mut self, leaving: Leaving, excess: f64, passed: usize) {
        let width = self.variables.len();
        for at in 0..passed {
            let candidate = self.candidates[at].1;
            match candidate.checked_sub(width) {
                None => {
                    self.direction[candidate] *= -1.0;
                    self.rest(candidate);
                }
                Some(at) => self.binding[at].direction *= -1.0,
            }
        }
        let entering = self.candidates[passed].1;
        let freed = entering.checked_sub(width);
        let (rate, cost) = match freed {
            None => (self.on_variables[entering], self.reduced_costs[entering]),
            Some(at) => (self.on_limits[at], self.binding[at].dual),
        };
        let reciprocal = rate.reciprocal();
        let dual = cost * reciprocal;
        for range in &self.support.ranges {
            add_multiple::<T, T>(&mut self.reduced_costs[range.clone()], -dual, &self.on_variables[range.clone()]);
        }
        self.binding.iter_mut().zip(&self.on_limits).for_each(|(binding, &rate)| binding.dual += -dual * rate);

        // The basic variables' rates of change in the entering one, which is now written in terms of the leaving one.
        self.shift.clear();
        self.shift.resize(self.basic.len(), T::default());
        match freed {
            None => {
                self.rows.down_column(entering, |row, entry| {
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
            None => self.direction[entering] = 0.0,
            Some(at) => self.places[self.binding[at].row] = None,
        }
        match leaving {
            Leaving::Variable(variable) => {
                let place = self.place_of(variable);
                if let Some(at) = freed {
                    self.inverse.swap_remove(place, at);
                    self.basic.swap_remove(place);
                    self.binding.swap_remove(at);
                    self.binding.get(at).into_iter().for_each(|moved| self.places[moved.row] = Some(at));
                } else {
                    self.inverse.row_mut(place).copy_from_slice(&self.on_limits);
                    self.basic[place] = entering;
                }
                (self.direction[variable], self.reduced_costs[variable]) = (-excess.signum(), dual);
                self.rest(variable);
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
        self.meet_limits();
    }
}

impl<T: Real> Lp for Simplex<T> {
    fn add_row_at(&mut self, offset: usize, coefficients: &[f64], range: RangeInclusive<f64>, tolerance: f64) {
        self.rows.push(offset, coefficients, range, tolerance);
        self.activities.push(self.rows.activity(self.activities.len(), &self.values));
        self.places.push(None);
        self.work += 8 * coefficients.len();
    }

    fn resize(&mut self, highs: &[f64]) {
        for (variable, &high) in highs.iter().enumerate() {
            self.variables[variable].high = high;
            if self.direction[variable] < 0.0 {
                self.values[variable] = T::from(high);
            }
        }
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
            match self.ratio_test(excess, tolerance) {
                Some(passed) => self.pivot(leaving, excess, passed),
                None if self.proves_infeasible(leaving, excess) => return Outcome::Infeasible,
                None if self.candidates.is_empty() => self.forgiven.push((leaving, 2.0 * excess.abs())),
                None => self.pivot(leaving, excess, self.candidates.len() - 1),
            }
            refinements = 3;
        }
        Outcome::Unfinished
    }

    fn values(&self, values: &mut [f64]) {
        for ((value, exact), variable) in values.iter_mut().zip(&self.values).zip(&self.variables) {
            // This also turns NaN into 0.
            let positive = greater(exact.rounded(), 0.0);
            *value = if positive < variable.high { positive } else { variable.high };
        }
    }

    fn certificate(&self) -> Certificate {
        // The duals at which the basic variables' true costs are met, with one step of refinement.
        let mut duals = vec![T::default(); self.basic.len()];
        for round in 0..2 {
            let known = if round == 0 { Vec::new() } else { duals.clone() };
            for (at, &variable) in self.basic.iter().enumerate() {
                let Variable { cost, rests_high, .. } = self.variables[variable];
                let mut unmet = T::from(if rests_high { -cost } else { cost });
                if round > 0 {
                    self.rows.down_column(variable, |row, entry| {
                        self.places[row].into_iter().for_each(|at| unmet += -known[at] * entry)
                    });
                }
                add_multiple::<T, T>(&mut duals, unmet, self.inverse.row(at));
            }
        }
        let mut duals: Vec<(usize, T)> = self.binding.iter().map(|binding| binding.row).zip(duals).collect();
        let bound = self.rows.lagrangian(&self.variables, 1.0, &mut duals);
        if !bound.is_finite() {
            return Certificate { bound: 0.0, duals: Vec::new() };
        }
        let unscaled = duals.iter().map(|&(row, dual)| (row, dual.rounded() * self.rows.list[row].scale));
        Certificate { bound, duals: unscaled.collect() }
    }
}

/// Brings the `count` lowest ratios to the front, in order, and returns how many that was.
fn sort_front(candidates: &mut [(f64, usize)], count: usize) -> usize {
    // Ratios are never negative, so their bits order as they do. The candidate's number settles ties.
    let key = |&(ratio, candidate): &(f64, usize)| (ratio.to_bits(), candidate);
    let count = count.min(candidates.len());
    if count < candidates.len() {
        candidates.select_nth_unstable_by_key(count, key);
    }
    candidates[..count].sort_unstable_by_key(key);
    count
}
