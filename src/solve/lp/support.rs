//! The columns in which a pivot row may not be zero. In an LP of blocks they are mostly few, and the rest is skipped.

use std::ops::Range;

use super::rows::Rows;

/// Columns are marked in chunks of this many.
const CHUNK: usize = 8;

pub(super) struct Support {
    pub ranges: Vec<Range<usize>>,
    width: usize,
    marks: Vec<bool>,
}

impl Support {
    /// All the columns.
    pub fn new(width: usize) -> Self {
        Self { ranges: Vec::from_iter(std::iter::once(0..width)), width, marks: Vec::new() }
    }

    /// Those of these rows.
    pub fn of_rows(&mut self, all: &Rows, rows: impl Iterator<Item = usize>) {
        self.marks.clear();
        self.marks.resize(self.width.div_ceil(CHUNK), false);
        for (columns, _) in rows.flat_map(|row| all.segments(row)) {
            self.marks[columns.start / CHUNK..columns.end.div_ceil(CHUNK)].fill(true);
        }
        self.ranges.clear();
        for chunk in (0..self.marks.len()).filter(|&chunk| self.marks[chunk]) {
            let (start, end) = (chunk * CHUNK, self.width.min((chunk + 1) * CHUNK));
            match self.ranges.last_mut().filter(|last| last.end == start) {
                Some(last) => last.end = end,
                None => self.ranges.push(start..end),
            }
        }
    }

    pub fn len(&self) -> usize {
        self.ranges.iter().map(Range::len).sum()
    }
}
