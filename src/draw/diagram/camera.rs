//! From a layout's places to pixels: fitting, panning and zooming.

use crate::draw::geometry::{Point, Rect, point};
use crate::draw::layout::{Basis, Layout};

/// Room for the labels of the outermost buses, in pixels at a type scale of 1.
const MARGIN: Point = point(30.0, 46.0);
/// A fitted view puts neighbours no farther apart than this.
const WIDEST_PITCH: f64 = 104.0;
/// Under this distance between columns, their labels no longer fit.
const NARROWEST_PITCH: f64 = 19.0;
const CLOSEST_ZOOM_PITCH: f64 = 600.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    /// The size of the view in pixels.
    pub size: Point,
    /// Pixels to a unit of the layout, across and down.
    scale: Point,
    /// The place in the middle of the view.
    centre: Point,
}

impl Camera {
    /// Shows the whole layout in a view of this width, as high as suits it within `heights`.
    pub(crate) fn fit(layout: &Layout, width: f64, heights: (f64, f64), type_scale: f64) -> Self {
        let (span, margins) = (layout.bounds.size(), MARGIN * (2.0 * type_scale));
        let room = point((width - margins.x).max(1.0), (heights.1 - margins.y).max(1.0));
        let widest = WIDEST_PITCH * type_scale / layout.spacing;
        let (across, down) = ((room.x / span.x).min(widest), (room.y / span.y).min(widest));
        let scale = match layout.basis {
            Basis::Map => point(across.min(down), across.min(down)),
            _ => point(across.min(6.0 * down), down.min((1.5 * across).clamp(40.0 * type_scale, 84.0 * type_scale))),
        };
        let height = (span.y * scale.y + margins.y).max(heights.0).round();
        Self { size: point(width, height), scale, centre: layout.bounds.centre() }
    }

    /// Whether the layout is too cramped in such a view, and would be much less so if it ran down the page.
    pub(crate) fn prefers_turned(layout: &Layout, width: f64, heights: (f64, f64), type_scale: f64) -> bool {
        let pitch = |layout: &Layout| Self::fit(layout, width, heights, type_scale).pitch(layout);
        layout.basis == Basis::Automatic
            && pitch(layout) < NARROWEST_PITCH * type_scale
            && pitch(&layout.turned()) > 1.25 * pitch(layout)
    }

    /// The typical distance between neighbours, in pixels.
    pub(crate) fn pitch(&self, layout: &Layout) -> f64 {
        self.scale.x.min(self.scale.y) * layout.spacing
    }

    pub(crate) fn pixel(&self, place: Point) -> Point {
        let offset = place - self.centre;
        self.size * 0.5 + point(offset.x * self.scale.x, offset.y * self.scale.y)
    }

    pub(crate) fn place(&self, pixel: Point) -> Point {
        let offset = pixel - self.size * 0.5;
        self.centre + point(offset.x / self.scale.x, offset.y / self.scale.y)
    }

    /// Moves the picture by so many pixels, but never so far that the feeder is lost.
    pub(crate) fn panned(self, by: Point, layout: &Layout) -> Self {
        let Rect { min, max } = Rect::around(&[layout.bounds.min, layout.bounds.max, self.centre]);
        let wanted = self.place(self.size * 0.5 - by);
        Self { centre: point(wanted.x.clamp(min.x, max.x), wanted.y.clamp(min.y, max.y)), ..self }
    }

    /// Magnifies about a pixel, which stays where it is.
    pub(crate) fn zoomed(self, factor: f64, about: Point, layout: &Layout) -> Self {
        let shown = self.pixel(layout.bounds.max) - self.pixel(layout.bounds.min);
        let least = (0.4 / (shown.x / self.size.x).max(shown.y / self.size.y)).min(1.0);
        let factor = factor.clamp(least, (CLOSEST_ZOOM_PITCH / self.pitch(layout)).max(1.0));
        Self { scale: self.scale * factor, centre: self.place(about).toward(self.centre, factor.recip()), ..self }
    }

    /// Brings a place into view, at a distance between neighbours of at least `pitch`.
    pub(crate) fn showing(self, place: Point, pitch: f64, layout: &Layout) -> Self {
        let factor = (pitch / self.pitch(layout)).max(1.0);
        if factor == 1.0 && Rect::of_size(self.size).grown(-12.0).contains(self.pixel(place)) {
            return self;
        }
        Self { scale: self.scale * factor, centre: place, ..self }
    }
}
