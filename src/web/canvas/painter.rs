//! Puts pictures on a canvas.

use std::f64::consts::TAU;

use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::draw::{Colour, Picture, Point, Shape, UNITS_PER_PIXEL, paint_shapes};

/// A picture with more shapes than this takes longer than a frame to paint through plotters.
pub(super) const MANY_SHAPES: usize = 2000;

pub(super) fn context(canvas: &HtmlCanvasElement) -> Option<CanvasRenderingContext2d> {
    Some(canvas.get_context("2d").ok()??.unchecked_into())
}

/// Paints a picture with `ratio` device pixels to each of its own.
pub(crate) fn paint(canvas: &HtmlCanvasElement, picture: &Picture, ratio: f64) -> Option<()> {
    let (width, height) = ((picture.size.x * ratio).round(), (picture.size.y * ratio).round());
    if (canvas.width(), canvas.height()) != (width as u32, height as u32) {
        canvas.set_width(width as u32);
        canvas.set_height(height as u32);
    }
    canvas.set_attribute("style", &format!("width:{}px;height:{}px", width / ratio, height / ratio)).ok()?;
    let (context, scale) = (context(canvas)?, ratio / UNITS_PER_PIXEL);
    context.set_transform(scale, 0.0, 0.0, scale, 0.0, 0.0).ok()?;
    context.clear_rect(0.0, 0.0, width / scale, height / scale);
    context.set_line_cap("round");
    context.set_line_join("round");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    if picture.shapes.len() <= MANY_SHAPES {
        paint_shapes(&picture.shapes, &mut backend, 1.0);
        return Some(());
    }
    let mut brush = Brush { context, stroke: None, fill: None };
    for shape in &picture.shapes {
        if brush.draw(shape).is_none() {
            paint_shapes(std::slice::from_ref(shape), &mut backend, 1.0);
            (brush.stroke, brush.fill) = (None, None);
        }
    }
    Some(())
}

/// Sets a style only when it changes. Plotters writes out and sets the colour of every shape, which is most of its time.
struct Brush {
    context: CanvasRenderingContext2d,
    stroke: Option<(Colour, f64)>,
    fill: Option<Colour>,
}

impl Brush {
    /// Draws any shape but text.
    fn draw(&mut self, shape: &Shape) -> Option<()> {
        self.context.begin_path();
        match shape {
            Shape::Stroke { path, .. } | Shape::Polygon { corners: path, .. } => {
                path.iter().for_each(|at| self.context.line_to(at.x * UNITS_PER_PIXEL, at.y * UNITS_PER_PIXEL));
            }
            Shape::Disc { centre, radius, .. } | Shape::Ring { centre, radius, .. } => {
                let Point { x, y } = *centre * UNITS_PER_PIXEL;
                self.context.arc(x, y, radius * UNITS_PER_PIXEL, 0.0, TAU).ok()?;
            }
            Shape::Text { .. } => return None,
        }
        match *shape {
            Shape::Stroke { width, colour, .. } | Shape::Ring { width, colour, .. } => {
                if self.stroke.replace((colour, width)) != Some((colour, width)) {
                    self.context.set_stroke_style_str(&css(colour));
                    self.context.set_line_width(width * UNITS_PER_PIXEL);
                }
                self.context.stroke();
            }
            Shape::Polygon { colour, .. } | Shape::Disc { colour, .. } => {
                if self.fill.replace(colour) != Some(colour) {
                    self.context.set_fill_style_str(&css(colour));
                }
                self.context.fill();
            }
            Shape::Text { .. } => {}
        }
        Some(())
    }
}

fn css(colour: Colour) -> String {
    format!("#{:06x}", u32::from_be_bytes([0, colour.0, colour.1, colour.2]))
}
