//! Finds room for labels, on a coarse map of what the picture already holds.

use crate::draw::geometry::{Point, Rect, point};

const CELL: f64 = 2.0;

/// What a cell holds. A label may cover a wire if it must, but never anything solid.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Use {
    Free,
    Wire,
    Solid,
}

/// Sides of an anchor, in order of preference.
type Sides = [(f64, f64); 8];
pub(super) const BELOW_FIRST: Sides =
    [(0., 1.), (0., -1.), (1., 0.), (-1., 0.), (1., 1.), (-1., 1.), (1., -1.), (-1., -1.)];
pub(super) const ABOVE_FIRST: Sides =
    [(0., -1.), (0., 1.), (1., 0.), (-1., 0.), (1., -1.), (-1., -1.), (1., 1.), (-1., 1.)];

pub(super) struct Space {
    frame: Rect,
    columns: usize,
    cells: Vec<Use>,
}

impl Space {
    pub(super) fn new(size: Point) -> Self {
        let (columns, rows) = ((size.x / CELL) as usize + 1, (size.y / CELL) as usize + 1);
        Self { frame: Rect::of_size(size), columns, cells: vec![Use::Free; columns * rows] }
    }

    /// The stretches of cells that a box touches, a row at a time.
    fn rows(&self, bounds: Rect) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let (columns, rows) = (self.columns, self.cells.len() / self.columns);
        let cells = |low: f64, high: f64, count: usize| {
            ((low / CELL) as usize).min(count)..((high / CELL).ceil() as usize).min(count)
        };
        let across = cells(bounds.min.x, bounds.max.x, columns);
        cells(bounds.min.y, bounds.max.y, rows).map(move |row| row * columns + across.start..row * columns + across.end)
    }

    pub(super) fn fill(&mut self, bounds: Rect) {
        self.rows(bounds).for_each(|row| self.cells[row].fill(Use::Solid));
    }

    /// Takes a box for something that a pressing label may cover, as it may a wire.
    pub(super) fn shade(&mut self, bounds: Rect) {
        for row in self.rows(bounds) {
            self.cells[row].iter_mut().filter(|cell| **cell == Use::Free).for_each(|cell| *cell = Use::Wire);
        }
    }

    pub(super) fn trace(&mut self, path: &[Point]) {
        for ends in path.windows(2) {
            let Some((enter, leave)) = self.frame.clip(ends[0], ends[1]) else { continue };
            let (from, to) = (ends[0].toward(ends[1], enter), ends[0].toward(ends[1], leave));
            let steps = (from.distance(to) / CELL) as usize + 1;
            for at in (0..=steps).map(|step| from.toward(to, step as f64 / steps as f64)) {
                let cell = self.cells.get_mut((at.y / CELL) as usize * self.columns + (at.x / CELL) as usize);
                cell.into_iter().filter(|cell| **cell == Use::Free).for_each(|cell| *cell = Use::Wire);
            }
        }
    }

    /// Takes a box of `size` at one of `distances` from `anchor`. Only a `pressing` label may end up across a wire.
    pub(super) fn claim(
        &mut self,
        anchor: Point,
        size: Point,
        distances: &[f64],
        sides: &[(f64, f64)],
        pressing: bool,
    ) -> Option<Rect> {
        self.claim_if(anchor, size, distances, sides, pressing, &|_| true)
    }

    /// Like [`Self::claim`], for a box that `suits`.
    pub(super) fn claim_if(
        &mut self,
        anchor: Point,
        size: Point,
        distances: &[f64],
        sides: &[(f64, f64)],
        pressing: bool,
        suits: &dyn Fn(Rect) -> bool,
    ) -> Option<Rect> {
        if !self.frame.contains(anchor) {
            return None;
        }
        for tolerated in [Use::Free, Use::Wire].into_iter().take(1 + usize::from(pressing)) {
            for (distance, &(x, y)) in
                distances.iter().flat_map(|distance| sides.iter().map(move |side| (distance, side)))
            {
                let away = if x != 0.0 && y != 0.0 { 0.75 * distance } else { *distance };
                let bounds = Rect::centred(anchor + point(x * (away + size.x / 2.0), y * (away + size.y / 2.0)), size);
                let inside = self.frame.contains(bounds.min) && self.frame.contains(bounds.max);
                if inside
                    && self.rows(bounds).all(|row| self.cells[row].iter().all(|&cell| cell <= tolerated))
                    && suits(bounds)
                {
                    self.fill(bounds.grown(1.0));
                    return Some(bounds);
                }
            }
        }
        None
    }
}
