//! The ground that buses and lines already take up, in square cells.

use rustc_hash::FxHashSet;

use crate::draw::geometry::{Point, point};

/// A line is marked at no more points than this, however long it is.
const MOST_SAMPLES: usize = 48;

type Cell = (i64, i64);

pub(super) struct Ground {
    buses: FxHashSet<Cell>,
    lines: FxHashSet<Cell>,
    cell: f64,
    /// How far out the last search ended; a crowd resumes there instead of searching from the middle each time.
    last_ring: u32,
}

impl Ground {
    pub(super) fn new(cell: f64) -> Self {
        Self { buses: FxHashSet::default(), lines: FxHashSet::default(), cell, last_ring: 1 }
    }

    fn cell_of(&self, at: Point) -> Cell {
        ((at.x / self.cell).round() as i64, (at.y / self.cell).round() as i64)
    }

    pub(super) fn lay_line(&mut self, from: Point, to: Point) {
        let samples = ((from.distance(to) / self.cell) as usize).min(MOST_SAMPLES) + 1;
        for sample in 0..=samples {
            self.lines.insert(self.cell_of(from.toward(to, sample as f64 / samples as f64)));
        }
    }

    /// How much is in the way at a place: nothing, a line, or a bus, which counts as several lines.
    pub(super) fn clutter(&self, at: Point) -> f64 {
        let cell = self.cell_of(at);
        if self.buses.contains(&cell) { 4.0 } else { f64::from(self.lines.contains(&cell)) }
    }

    /// Takes `wanted` if it is free, or else a free place a whole number of steps away.
    pub(super) fn claim(&mut self, wanted: Point, step: f64) -> Point {
        let resumed = self.last_ring.max(3);
        let mut take = |at: &Point| self.buses.insert(self.cell_of(*at));
        if take(&wanted) {
            return wanted;
        }
        for ring in [1, 2].into_iter().chain(resumed..resumed + 100) {
            let reach = f64::from(ring);
            for aside in (0..=2 * ring).map(|rank| f64::from(rank.div_ceil(2)) * if rank % 2 == 0 { 1.0 } else { -1.0 })
            {
                let around = [point(reach, aside), point(aside, reach), point(aside, -reach), point(-reach, aside)];
                if let Some(free) = around.map(|offset| wanted + offset * step).into_iter().find(&mut take) {
                    self.last_ring = ring;
                    return free;
                }
            }
        }
        wanted
    }
}
