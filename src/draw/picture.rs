//! A drawing as a list of shapes in CSS pixels, ready for any plotters back end.

use super::geometry::{Point, Rect};
use super::text::{Align, Text};
use super::theme::Colour;

/// The lengths of a dash and of the gap after it.
pub(crate) type Dash = (f64, f64);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    Stroke { path: Vec<Point>, width: f64, colour: Colour },
    Polygon { corners: Vec<Point>, colour: Colour },
    Disc { centre: Point, radius: f64, colour: Colour },
    Ring { centre: Point, radius: f64, width: f64, colour: Colour },
    Text { text: Text, at: Point, align: Align },
}

/// Shapes from back to front.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Picture {
    pub size: Point,
    pub shapes: Vec<Shape>,
}

impl Picture {
    pub(crate) fn new(size: Point) -> Self {
        Self { size, shapes: Vec::new() }
    }

    pub(crate) fn frame(&self) -> Rect {
        Rect::of_size(self.size)
    }

    pub(crate) fn stroke(&mut self, path: &[Point], width: f64, colour: Colour) {
        self.shapes.push(Shape::Stroke { path: path.to_vec(), width, colour });
    }

    /// Plotters' back ends have no dashes, so each is a stroke of its own. Only those in view are made.
    pub(crate) fn dashed(&mut self, path: &[Point], width: f64, colour: Colour, dash: Option<Dash>) {
        let Some((on, off)) = dash else { return self.stroke(path, width, colour) };
        let mut travelled = 0.0;
        for ends in path.windows(2) {
            let (length, direction) = (ends[0].distance(ends[1]), (ends[1] - ends[0]).unit());
            if let Some((enter, leave)) = self.frame().clip(ends[0], ends[1]) {
                let mut start = enter * length - (travelled + enter * length) % (on + off);
                while start < leave * length {
                    if start + on > 0.0 {
                        let dash = [start.max(0.0), (start + on).min(length)].map(|along| ends[0] + direction * along);
                        self.stroke(&dash, width, colour);
                    }
                    start += on + off;
                }
            }
            travelled += length;
        }
    }

    pub(crate) fn polygon(&mut self, corners: &[Point], colour: Colour) {
        self.shapes.push(Shape::Polygon { corners: corners.to_vec(), colour });
    }

    pub(crate) fn outlined(&mut self, corners: &[Point], fill: Colour, width: f64, edge: Colour) {
        self.polygon(corners, fill);
        self.stroke(&[corners, &corners[..1]].concat(), width, edge);
    }

    pub(crate) fn disc(&mut self, centre: Point, radius: f64, colour: Colour) {
        self.shapes.push(Shape::Disc { centre, radius, colour });
    }

    pub(crate) fn ring(&mut self, centre: Point, radius: f64, width: f64, colour: Colour) {
        self.shapes.push(Shape::Ring { centre, radius, width, colour });
    }

    pub(crate) fn text(&mut self, text: Text, at: Point, align: Align) {
        self.shapes.push(Shape::Text { text, at, align });
    }

    /// How many strokes and outlines pass through a box.
    pub(crate) fn shapes_crossing(&self, bounds: Rect) -> usize {
        let crosses = |shape: &&Shape| match shape {
            Shape::Stroke { path, .. } | Shape::Polygon { corners: path, .. } => bounds.is_crossed_by(path),
            _ => false,
        };
        self.shapes.iter().filter(crosses).count()
    }

    /// Draws `other` with its top left corner at `offset`.
    pub(crate) fn paste(&mut self, other: Self, offset: Point) {
        for mut shape in other.shapes {
            let points = match &mut shape {
                Shape::Stroke { path: points, .. } | Shape::Polygon { corners: points, .. } => points.as_mut_slice(),
                Shape::Disc { centre: at, .. } | Shape::Ring { centre: at, .. } | Shape::Text { at, .. } => {
                    std::slice::from_mut(at)
                }
            };
            points.iter_mut().for_each(|at| *at = *at + offset);
            self.shapes.push(shape);
        }
    }
}
