//! Diagrams and charts. Each is laid out as a [`Picture`], which plotters paints on a canvas or writes as SVG.

mod chart;
mod diagram;
mod geometry;
mod layout;
mod paint;
mod picture;
mod supply;
#[cfg(test)]
mod tests;
mod text;
mod theme;

pub(crate) use chart::{Axis, Band, ChartSpec, Limit, Mark, Plot, Series, Tone, Unit};
pub(crate) use diagram::{Camera, Element, Looks, Overlay, Scene, Zone, Zoning, boost, boost_range, sheet};
pub(crate) use geometry::{Point, Rect, point};
pub(crate) use layout::{Basis, Layout, Layouts};
pub(crate) use paint::{UNITS_PER_PIXEL, paint_shapes};
pub(crate) use picture::{Picture, Shape};
pub(crate) use supply::Microgrid;
pub(crate) use theme::{Colour, Theme};
