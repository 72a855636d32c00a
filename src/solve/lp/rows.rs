//! An LP's rows as they were given, and the Lagrangian over them.

use std::ops::{Range, RangeInclusive};

use arrayvec::ArrayVec;

use super::Layout;
use super::arithmetic::{Real, add_multiple, dot};
use super::columns::{Columns, Piece};
use crate::grid::greater;
use crate::solve::tuning::{MANY_ROWS, SEGMENT_GAP, USUAL_ROWS};

/// A row, multiplied by `scale` so that its largest coefficient is about 1.
pub(super) struct Row {
    /// Its place in the list of segments. In a dense LP that is the row's own.
    segments: Range<usize>,
    pub scale: f64,
    pub low: f64,
    pub high: f64,
    pub tolerance: f64,
}

/// A stretch of a row, from a coefficient that is not zero to another. For a line's flow it is short.
struct Segment {
    columns: Range<usize>,
    start: usize,
}

pub(super) struct Rows {
    pub list: Vec<Row>,
    segments: Vec<Segment>,
    /// In a dense LP every row has all `width` of them.
    coefficients: Vec<f64>,
    width: usize,
    is_dense: bool,
    /// Room for a row as it is given.
    given: Vec<f64>,
    /// In a dense LP of many rows, copies of the columns that have moved, as far down as there were rows then.
    copies: Vec<Vec<f64>>,
    /// In an LP of blocks, the place of each column's last entry.
    by_column: Vec<u32>,
    entries: Vec<Entry>,
}

/// A coefficient, and the place of the one before it in its column; past the end if there is none.
struct Entry {
    row: u32,
    before: u32,
    coefficient: f64,
}

impl Rows {
    pub fn new(width: usize, layout: Layout) -> Self {
        Self {
            list: Vec::with_capacity(USUAL_ROWS),
            segments: Vec::with_capacity(USUAL_ROWS),
            coefficients: Vec::with_capacity(USUAL_ROWS * width),
            width,
            is_dense: layout == Layout::Dense,
            given: Vec::new(),
            copies: Vec::new(),
            by_column: if layout == Layout::Blocks { vec![u32::MAX; width] } else { Vec::new() },
            entries: Vec::new(),
        }
    }

    pub fn is_dense(&self) -> bool {
        self.is_dense
    }

    /// The coefficients are those of the columns from `offset` on.
    pub fn push(
        &mut self,
        offset: usize,
        given: impl Iterator<Item = f64>,
        range: RangeInclusive<f64>,
        tolerance: f64,
    ) {
        self.given.clear();
        self.given.extend(given);
        let coefficients = &self.given;
        let mut first = coefficients.iter().position(|&value| value != 0.0).unwrap_or(0);
        let end = coefficients.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1);
        let largest = coefficients[first..end].iter().fold(0.0, |largest, value| greater(largest, value.abs()));
        // A power of two, so that scaling rounds nothing.
        let scale = if largest.is_normal() { 1.0 / f64::from_bits(largest.to_bits() >> 52 << 52) } else { 1.0 };
        let [low, high, tolerance] = [*range.start(), *range.end(), tolerance].map(|value| value * scale);
        let (row, first_segment, mut last) = (self.list.len(), self.segments.len(), first);
        if self.is_dense {
            self.coefficients.resize(row * self.width + offset + first, 0.0);
        }
        let mut add = |columns: Range<usize>| {
            let start = self.coefficients.len();
            self.coefficients.extend(coefficients[columns.clone()].iter().map(|value| value * scale));
            self.segments.push(Segment { columns: offset + columns.start..offset + columns.end, start });
        };
        if !self.is_dense {
            for at in (first..end).filter(|&at| coefficients[at] != 0.0) {
                let before = std::mem::replace(&mut self.by_column[offset + at], self.entries.len() as u32);
                self.entries.push(Entry { row: row as u32, before, coefficient: coefficients[at] * scale });
                if at > last + SEGMENT_GAP {
                    add(std::mem::replace(&mut first, at)..last + 1);
                }
                last = at;
            }
        }
        add(first..end);
        if self.is_dense {
            self.coefficients.resize((row + 1) * self.width, 0.0);
        }
        self.list.push(Row { segments: first_segment..self.segments.len(), scale, low, high, tolerance });
    }

    /// The coefficients held, which is the work of a product with all the rows.
    pub fn size(&self) -> usize {
        self.coefficients.len()
    }

    /// Calls `each` with every row that may have a coefficient in a column, and with that. Returns the work.
    #[inline]
    pub fn down_column(&self, column: usize, mut each: impl FnMut(usize, f64)) -> usize {
        if self.is_dense {
            self.coefficients.chunks_exact(self.width).enumerate().for_each(|(row, own)| each(row, own[column]));
            return self.list.len();
        }
        let entry = |place: u32| self.entries.get(place as usize);
        let entries = std::iter::successors(entry(self.by_column[column]), |after| entry(after.before));
        2 * entries.inspect(|entry| each(entry.row as usize, entry.coefficient)).count()
    }

    /// Adds `factor ×` a column to `target`, and returns the work.
    #[inline]
    pub fn add_column<T: Real>(&mut self, target: &mut [T], factor: T, column: usize) -> usize {
        if !self.is_dense {
            return self.down_column(column, |row, entry| target[row] += factor * entry);
        }
        let rows = self.coefficients.chunks_exact(self.width);
        if target.len() < MANY_ROWS {
            target.iter_mut().zip(rows).for_each(|(own, row)| *own += factor * row[column]);
            return target.len();
        }
        self.copies.resize_with(self.width, Vec::new);
        let copy = &mut self.copies[column];
        copy.extend(rows.skip(copy.len()).map(|row| row[column]));
        add_multiple(target, factor, copy);
        target.len() / 2
    }

    /// The stretches of a row, each with its coefficients.
    pub fn segments(&self, row: usize) -> impl Iterator<Item = (Range<usize>, &[f64])> {
        let segments = self.segments[self.list[row].segments.clone()].iter();
        segments.map(|Segment { columns, start }| (columns.clone(), &self.coefficients[*start..][..columns.len()]))
    }

    #[inline]
    pub fn activity<T: Real>(&self, row: usize, values: &[T]) -> T {
        self.segments(row).fold(T::default(), |sum, (columns, coefficients)| sum + dot(&values[columns], coefficients))
    }

    /// Adds `factor ×` a row to `target`, and returns the work.
    pub fn add_to<T: Real>(&self, target: &mut [T], factor: T, row: usize) -> usize {
        if factor.is_zero() {
            return 1;
        }
        let add = |(columns, coefficients): (Range<usize>, &[f64])| {
            add_multiple(&mut target[columns], factor, coefficients);
            coefficients.len()
        };
        self.segments(row).map(add).sum()
    }

    /// The same for several rows, each with its factor. Dense ones go four at a time, which spares loads and stores.
    pub fn add_all<T: Real>(&self, target: &mut [T], rows: impl Iterator<Item = (usize, T)>) -> usize {
        let (mut waiting, mut work): (ArrayVec<(usize, T), 4>, usize) = (ArrayVec::new(), 0);
        for (row, factor) in rows {
            if !self.is_dense || 3 * self.segments[row].columns.len() < self.width {
                work += self.add_to(target, factor, row);
                continue;
            }
            waiting.push((row, factor));
            if let [a, b, c, d] = waiting[..] {
                let whole = |(row, _): (usize, T)| &self.coefficients[row * self.width..][..self.width];
                let entries = whole(a).iter().zip(whole(b)).zip(whole(c).iter().zip(whole(d)));
                for (own, ((&w, &x), (&y, &z))) in target.iter_mut().zip(entries) {
                    *own += (a.1 * w + b.1 * x) + (c.1 * y + d.1 * z);
                }
                work += 2 * self.width;
                waiting.clear();
            }
        }
        waiting.into_iter().fold(work, |work, (row, factor)| work + self.add_to(target, factor, row))
    }

    /// The least of `cost_weight × cost + Σ multiplier × (limit − activity)` over the boxes of the variables and of the
    /// limits. The sum vanishes at a feasible point, so no such point has a lower weighted cost. Multipliers that lean
    /// on an infinite limit are taken out first.
    pub fn lagrangian<T: Real>(&self, columns: &Columns<T>, cost_weight: f64, duals: &mut Vec<(usize, T)>) -> f64 {
        let limit = |row: usize, dual: T| if dual.rounded() > 0.0 { self.list[row].low } else { self.list[row].high };
        duals.retain(|&(row, dual)| limit(row, dual).is_finite() && dual.rounded().is_finite());
        let (mut prices, mut bound) = (vec![T::default(); self.width], T::default());
        for &(row, dual) in duals.iter() {
            self.add_to(&mut prices, -dual, row);
            bound += dual * limit(row, dual);
        }
        for &Piece { column, variable, .. } in &columns.pieces {
            let (cost, price) = (T::from(cost_weight * variable.cost), prices[column]);
            let (at_zero, at_high) = if variable.rests_high { (cost, price) } else { (T::default(), cost + price) };
            bound += if (at_zero - at_high).rounded() < 0.0 { at_zero } else { at_high } * variable.high;
        }
        bound.rounded()
    }
}
