//! A dense dual simplex for LPs with few rows and only bounded columns.
//!
//! The LP must be feasible. Every column and every row's activity lies in a box, so the all-slack basis is dual
//! feasible once each column sits at the bound its cost prefers. Rows may be added and all boxes rescaled between
//! solves; both keep the basis dual feasible.

use crate::solve::Fault;

const FEASIBLE: f64 = 1e-10;
const PIVOT: f64 = 1e-10;
/// A violation this small that no column can mend is rounding.
const NEGLIGIBLE: f64 = 1e-7;

/// The box `[low, high] + scale × [scaled_low, scaled_high]`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounds {
    pub low: f64,
    pub high: f64,
    pub scaled_low: f64,
    pub scaled_high: f64,
}

/// Minimises `cost · x`. Variables are the columns, then one activity for each row.
pub(crate) struct Simplex {
    width: usize,
    cost: Vec<f64>,
    bounds: Vec<Bounds>,
    scale: f64,
    /// The rows as given, each divided by its entry in `row_norms`.
    rows: Vec<f64>,
    row_norms: Vec<f64>,
    /// `basic = tableau × nonbasic`.
    tableau: Vec<f64>,
    basic: Vec<usize>,
    basic_values: Vec<f64>,
    nonbasic: Vec<usize>,
    nonbasic_values: Vec<f64>,
    /// The way each nonbasic variable can move: 1 from its lower bound, −1 from its upper.
    direction: Vec<f64>,
    /// Under the nudged costs, which the pivots follow, and under the true ones.
    reduced_cost: Vec<f64>,
    true_reduced_cost: Vec<f64>,
    candidates: Vec<(f64, usize)>,
    /// Tableau entries touched so far.
    pub work: usize,
}

impl Bounds {
    fn at(self, scale: f64) -> (f64, f64) {
        (self.low + scale * self.scaled_low, self.high + scale * self.scaled_high)
    }

    fn least_product(self, scale: f64, factor: f64) -> f64 {
        let (low, high) = self.at(scale);
        factor * if factor < 0.0 { high } else { low }
    }
}

impl Simplex {
    /// Ties among the costs would let the method cycle, so it follows costs that are each raised by a different
    /// amount of about `nudge`. The duals and the bound are for the true ones.
    pub fn new(cost: Vec<f64>, bounds: Vec<Bounds>, nudge: f64) -> Self {
        let width = cost.len();
        let spread =
            |column: usize| 0.5 + f64::from((column as u32).wrapping_mul(0x9E37_79B9) >> 8) / f64::from(1 << 24);
        let reduced_cost: Vec<f64> =
            cost.iter().enumerate().map(|(column, cost)| cost + nudge * spread(column)).collect();
        Self {
            width,
            true_reduced_cost: cost.clone(),
            cost,
            bounds,
            scale: 1.0,
            rows: Vec::new(),
            row_norms: Vec::new(),
            tableau: Vec::new(),
            basic: Vec::new(),
            basic_values: Vec::new(),
            nonbasic: (0..width).collect(),
            nonbasic_values: vec![0.0; width],
            direction: reduced_cost.iter().map(|&cost| if cost < 0.0 { -1.0 } else { 1.0 }).collect(),
            reduced_cost,
            candidates: Vec::new(),
            work: 0,
        }
    }

    /// Sets the factor on the scaled part of every box. Call it before the first solve.
    pub fn rescale(&mut self, scale: f64) {
        self.scale = scale;
        for column in 0..self.width {
            self.nonbasic_values[column] = self.resting_value(column);
        }
        for (row, value) in self.basic_values.iter_mut().enumerate() {
            *value = dot(&self.tableau[row * self.width..][..self.width], &self.nonbasic_values);
        }
        self.work += self.tableau.len() + 8 * self.width;
    }

    fn resting_value(&self, column: usize) -> f64 {
        let (low, high) = self.bounds[self.nonbasic[column]].at(self.scale);
        if self.direction[column] > 0.0 { low } else { high }
    }

    /// Moves a nonbasic variable to the bound that its direction names, and the basic ones with it.
    fn rest(&mut self, column: usize) {
        let value = self.resting_value(column);
        let step = value - std::mem::replace(&mut self.nonbasic_values[column], value);
        let entries = self.tableau[column..].iter().step_by(self.width);
        self.basic_values.iter_mut().zip(entries).for_each(|(value, entry)| *value += step * entry);
    }

    /// Adds the row `coefficients · x ∈ bounds`.
    pub fn add_row(&mut self, coefficients: impl Iterator<Item = f64>, bounds: Bounds) {
        let (width, start) = (self.width, self.rows.len());
        self.rows.extend(coefficients);
        let row = &mut self.rows[start..];
        let norm = row.iter().fold(1e-12, |norm: f64, value| norm.max(value.abs()));
        row.iter_mut().for_each(|value| *value /= norm);
        self.tableau.extend(self.nonbasic.iter().map(|&variable| row.get(variable).copied().unwrap_or(0.0)));
        let (old, new) = self.tableau.split_at_mut(start);
        for (at, &variable) in self.basic.iter().enumerate().filter(|&(_, &variable)| variable < width) {
            add_multiple(new, row[variable], &old[at * width..][..width]);
        }
        self.basic.push(self.bounds.len());
        self.basic_values.push(dot(new, &self.nonbasic_values));
        self.row_norms.push(norm);
        self.bounds.push(Bounds {
            low: bounds.low / norm,
            high: bounds.high / norm,
            scaled_low: bounds.scaled_low / norm,
            scaled_high: bounds.scaled_high / norm,
        });
        self.work += self.tableau.len();
    }

    /// Adds the row `coefficients · x ≤ scale × most`. Its box reaches down to the least that the columns' boxes allow.
    pub fn add_ceiling(&mut self, coefficients: impl Iterator<Item = f64>, most: f64) {
        self.add_row(coefficients, Bounds { scaled_high: most, ..Bounds::default() });
        let row = &self.rows[self.rows.len() - self.width..];
        let (columns, rows) = self.bounds.split_at_mut(self.width);
        let floor = &mut rows[self.basic.len() - 1];
        for (&coefficient, column) in row.iter().zip(&*columns).filter(|&(&coefficient, _)| coefficient < 0.0) {
            floor.low += coefficient * column.high;
            floor.scaled_low += coefficient * column.scaled_high;
        }
    }

    /// Pivots to an optimal basis.
    pub fn solve(&mut self) -> Result<(), Fault> {
        for _ in 0..1000 + 20 * self.bounds.len() {
            let Some((row, excess)) = self.most_violated() else { return Ok(()) };
            match self.entering(row, excess) {
                Some(column) => self.pivot(row, column, excess),
                None if excess.abs() < NEGLIGIBLE => return Ok(()),
                None => break,
            }
        }
        Err(Fault("a dispatch LP did not converge".into()))
    }

    /// The row furthest outside its box, with its signed excess.
    fn most_violated(&self) -> Option<(usize, f64)> {
        let mut worst: Option<(usize, f64)> = None;
        for (row, (&variable, &value)) in self.basic.iter().zip(&self.basic_values).enumerate() {
            let (low, high) = self.bounds[variable].at(self.scale);
            let excess = (value - high).max(0.0) + (value - low).min(0.0);
            if excess.abs() > worst.map_or(FEASIBLE, |(_, most)| most.abs()) {
                worst = Some((row, excess));
            }
        }
        worst
    }

    /// The long-step ratio test: columns go to their other bound, cheapest first, until one can absorb what is left.
    fn entering(&mut self, row: usize, excess: f64) -> Option<usize> {
        let entries = &self.tableau[row * self.width..][..self.width];
        let toward = -excess.signum();
        self.candidates.clear();
        for (column, (&entry, &direction)) in entries.iter().zip(&self.direction).enumerate() {
            let rate = toward * entry * direction;
            if rate > PIVOT {
                self.candidates.push(((self.reduced_cost[column] * direction).max(0.0).abs() / rate, column));
            }
        }
        let mut left = excess.abs();
        let mut sorted = 0;
        for step in 0..self.candidates.len() {
            if step == sorted {
                sorted += sort_front(&mut self.candidates[step..], 4 + 3 * step);
            }
            let column = self.candidates[step].1;
            let (low, high) = self.bounds[self.nonbasic[column]].at(self.scale);
            left -= self.tableau[row * self.width + column].abs() * (high - low);
            if left <= 0.5 * FEASIBLE {
                for flipped in 0..step {
                    let flipped = self.candidates[flipped].1;
                    self.direction[flipped] *= -1.0;
                    self.rest(flipped);
                }
                return Some(column);
            }
        }
        None
    }

    fn pivot(&mut self, row: usize, column: usize, excess: f64) {
        let width = self.width;
        let (above, rest) = self.tableau.split_at_mut(row * width);
        let (pivot_row, below) = rest.split_at_mut(width);
        let inverse = 1.0 / pivot_row[column];
        pivot_row.iter_mut().for_each(|entry| *entry *= -inverse);
        pivot_row[column] = inverse;
        let others = above.chunks_exact_mut(width).chain(below.chunks_exact_mut(width));
        for other in others.chain([&mut self.reduced_cost[..], &mut self.true_reduced_cost[..]]) {
            let factor = std::mem::take(&mut other[column]);
            add_multiple(other, factor, pivot_row);
        }
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        std::mem::swap(&mut self.basic_values[row], &mut self.nonbasic_values[column]);
        self.direction[column] = -excess.signum();
        self.rest(column);
        self.work += 2 * self.tableau.len() + 16 * width;
    }

    /// Writes the columns' values.
    pub fn values(&self, values: &mut [f64]) {
        let basic = self.basic.iter().zip(&self.basic_values);
        for (&variable, &value) in self.nonbasic.iter().zip(&self.nonbasic_values).chain(basic) {
            if let Some(slot) = values.get_mut(variable) {
                *slot = value;
            }
        }
    }

    /// The binding rows, each with the objective's rate of change in its activity.
    pub fn duals(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.nonbasic.iter().zip(&self.true_reduced_cost)).filter_map(|(&variable, &dual)| {
            variable.checked_sub(self.width).map(|row| (row, dual / self.row_norms[row]))
        })
    }

    /// The Lagrangian bound at [`Self::duals`], from the rows as given: no feasible point costs less.
    pub fn lower_bound(&self) -> f64 {
        let mut cost = self.cost.clone();
        let mut bound = 0.0;
        for (row, dual) in self.duals() {
            let dual = dual * self.row_norms[row];
            add_multiple(&mut cost, -dual, &self.rows[row * self.width..][..self.width]);
            bound += self.bounds[self.width + row].least_product(self.scale, dual);
        }
        bound + cost.iter().zip(&self.bounds).map(|(&cost, bounds)| bounds.least_product(self.scale, cost)).sum::<f64>()
    }
}

/// Brings the `count` lowest ratios to the front, in order, and returns how many that was.
fn sort_front(candidates: &mut [(f64, usize)], count: usize) -> usize {
    // Ratios are never negative, so their bits order as they do. The column settles ties.
    let key = |&(ratio, column): &(f64, usize)| (ratio.to_bits(), column);
    let count = count.min(candidates.len());
    if count < candidates.len() {
        candidates.select_nth_unstable_by_key(count, key);
    }
    candidates[..count].sort_unstable_by_key(key);
    count
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
    }
}

/// Four running sums let the compiler use vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests;
