//! The inverse of the basis: a square matrix that grows and shrinks.

use super::arithmetic::Real;

#[derive(Default)]
pub(super) struct Inverse<T> {
    entries: Vec<T>,
    stride: usize,
    size: usize,
}

impl<T: Real> Inverse<T> {
    pub fn row(&self, row: usize) -> &[T] {
        &self.entries[row * self.stride..][..self.size]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.entries[row * self.stride..][..self.size]
    }

    /// Adds `factor ×` a column to `target`.
    pub fn add_column(&self, target: &mut [T], factor: T, column: usize) {
        if !factor.is_zero() {
            let entries = self.entries[column..].iter().step_by(self.stride);
            target.iter_mut().zip(entries).for_each(|(target, &entry)| *target += factor * entry);
        }
    }

    /// Adds a last row and column, whose entries the caller must set.
    pub fn grow(&mut self) {
        if self.size == self.stride {
            let stride = self.stride + 8 + self.stride / 4;
            let mut entries = vec![T::default(); stride * stride];
            (0..self.size).for_each(|row| entries[row * stride..][..self.size].copy_from_slice(self.row(row)));
            (self.entries, self.stride) = (entries, stride);
        }
        self.size += 1;
    }

    /// Puts the last row and column in the places of these.
    pub fn swap_remove(&mut self, row: usize, column: usize) {
        let last = self.size - 1;
        self.entries.copy_within(last * self.stride..last * self.stride + self.size, row * self.stride);
        for row in 0..last {
            self.entries[row * self.stride + column] = self.entries[row * self.stride + last];
        }
        self.size = last;
    }
}
