//! From a layout's places to pixels: fitting, panning and zooming.

use crate::draw::geometry::{Point, Rect, point};
use crate::draw::layout::{Basis, Layout, Layouts};

/// Room for the labels of the outermost buses, in pixels at a type scale of 1.
const MARGIN: Point = point(34.0, 50.0);
/// A fitted view puts neighbours no farther apart than this.
const WIDEST_PITCH: f64 = 128.0;
/// Under this distance between columns, their labels no longer fit.
pub(super) const NARROWEST_PITCH: f64 = 19.0;
/// Under this distance between neighbours, only the buses that matter most are named.
pub(super) const NAMING_PITCH: f64 = 12.0;
/// How much farther apart rows may be than columns, or columns than rows, unless the feeder needs more to fit.
const STRETCH: f64 = 2.3;
const CLOSEST_ZOOM_PITCH: f64 = 600.0;
const FARTHEST_ZOOM: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    /// The size of the view in pixels.
    pub size: Point,
    /// Pixels to a unit of the layout, across and down, when the view fits it.
    fitted: Point,
    zoom: f64,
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
            _ => {
                point(across.min(6.0 * down), down.min((STRETCH * across).clamp(54.0 * type_scale, 116.0 * type_scale)))
            }
        };
        let height = (span.y * scale.y + margins.y).max(heights.0).round();
        Self { size: point(width, height), fitted: scale, zoom: 1.0, centre: layout.bounds.centre() }
    }

    /// Whether a map is too crowded to read in such a view, while the feeder's automatic layout is not.
    pub(crate) fn prefers_schematic(layouts: &Layouts, width: f64, heights: (f64, f64), type_scale: f64) -> bool {
        let pitch = |layout: &Layout| Self::fit(layout, width, heights, type_scale).pitch(layout);
        let (map, best_pitch) = (&layouts.stated, |layout: &Layout| pitch(layout).max(pitch(&layout.turned())));
        map.basis == Basis::Map
            && pitch(map) < NAMING_PITCH * type_scale
            && best_pitch(layouts.automatic_outline()) > 1.5 * pitch(map)
    }

    /// Whether the layout is too cramped in such a view, and would be much less so if it ran down the page.
    pub(crate) fn prefers_turned(layout: &Layout, width: f64, heights: (f64, f64), type_scale: f64) -> bool {
        let pitch = |layout: &Layout| Self::fit(layout, width, heights, type_scale).pitch(layout);
        layout.basis == Basis::Automatic
            && pitch(layout) < NARROWEST_PITCH * type_scale
            && pitch(&layout.outline().turned()) > 1.25 * pitch(layout)
    }

    /// Zooming in eases a strong stretch: the tighter direction catches up first.
    fn scale(&self) -> Point {
        let eased = STRETCH * self.zoom * self.fitted.x.min(self.fitted.y);
        let along = |fitted: f64| (fitted * self.zoom).min(fitted.max(eased));
        point(along(self.fitted.x), along(self.fitted.y))
    }

    /// The typical distance between neighbours, in pixels.
    pub(crate) fn pitch(&self, layout: &Layout) -> f64 {
        self.zoom * self.fitted.x.min(self.fitted.y) * layout.spacing
    }

    pub(crate) fn pixel(&self, place: Point) -> Point {
        let (offset, scale) = (place - self.centre, self.scale());
        self.size * 0.5 + point(offset.x * scale.x, offset.y * scale.y)
    }

    pub(crate) fn place(&self, pixel: Point) -> Point {
        let (offset, scale) = (pixel - self.size * 0.5, self.scale());
        self.centre + point(offset.x / scale.x, offset.y / scale.y)
    }

    /// Moves the picture by so many pixels, but never so far that the feeder is lost.
    pub(crate) fn panned(self, by: Point, layout: &Layout) -> Self {
        let Rect { min, max } = Rect::around(&[layout.bounds.min, layout.bounds.max, self.centre]);
        let wanted = self.place(self.size * 0.5 - by);
        Self { centre: point(wanted.x.clamp(min.x, max.x), wanted.y.clamp(min.y, max.y)), ..self }
    }

    /// Magnifies about a pixel, which stays where it is.
    pub(crate) fn zoomed(self, factor: f64, about: Point, layout: &Layout) -> Self {
        let closest = self.zoom * (CLOSEST_ZOOM_PITCH / self.pitch(layout)).max(1.0);
        let zoomed = Self { zoom: (self.zoom * factor).min(closest).max(FARTHEST_ZOOM), ..self };
        Self { centre: self.centre + (self.place(about) - zoomed.place(about)), ..zoomed }
    }

    /// Brings a place into view; if `closely`, near enough to read the names there.
    pub(crate) fn showing(self, place: Point, closely: bool, layout: &Layout) -> Self {
        if closely && self.pitch(layout) < NARROWEST_PITCH {
            Self { zoom: self.zoom * 2.0 * NARROWEST_PITCH / self.pitch(layout), centre: place, ..self }
        } else if Rect::of_size(self.size).grown(-12.0).contains(self.pixel(place)) {
            self
        } else {
            Self { centre: place, ..self }
        }
    }
}
