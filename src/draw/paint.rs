//! Paints a picture through plotters, on a canvas or as SVG.

use plotters::prelude::{Color, DrawingBackend, FontDesc, FontFamily, FontStyle, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::geometry::Point;
use super::picture::{Picture, Shape};
use super::text::Align;

/// Plotters takes whole numbers only, so we paint in tenths of a pixel and let the surface scale them back.
pub(crate) const UNITS_PER_PIXEL: f64 = 10.0;
const FONT: &str = "Inter, system-ui, sans-serif";
/// Plotters' SVG back end divides every font size by this.
const SVG_FONT_DIVISOR: f64 = 1.24;

/// Paints on a surface with [`UNITS_PER_PIXEL`] units to a pixel, and round caps and joins.
pub(crate) fn paint_shapes(shapes: &[Shape], backend: &mut impl DrawingBackend, font_factor: f64) {
    let place = |at: &Point| ((at.x * UNITS_PER_PIXEL).round() as i32, (at.y * UNITS_PER_PIXEL).round() as i32);
    let units = |length: &f64| (length * UNITS_PER_PIXEL).round() as u32;
    for shape in shapes {
        // A back end fails only on a lost canvas, where there is nothing to mend.
        drop(match shape {
            Shape::Stroke { path, width, colour } => {
                backend.draw_path(path.iter().map(place), &colour.stroke_width(units(width)))
            }
            Shape::Polygon { corners, colour } => backend.fill_polygon(corners.iter().map(place), &colour.filled()),
            Shape::Disc { centre, radius, colour } => {
                backend.draw_circle(place(centre), units(radius), &colour.filled(), true)
            }
            Shape::Ring { centre, radius, width, colour } => {
                backend.draw_circle(place(centre), units(radius), &colour.stroke_width(units(width)), false)
            }
            Shape::Text { text, at, align } => {
                let weight = if text.bold { FontStyle::Bold } else { FontStyle::Normal };
                let font = FontDesc::new(FontFamily::Name(FONT), f64::from(units(&text.size)) * font_factor, weight);
                let across = match align {
                    Align::Left => HPos::Left,
                    Align::Centre => HPos::Center,
                    Align::Right => HPos::Right,
                };
                let style = font.color(&text.colour).pos(Pos::new(across, VPos::Center));
                backend.draw_text(&text.content, &style, place(at))
            }
        });
    }
}

impl Picture {
    /// The picture as an SVG document.
    pub(crate) fn to_svg(&self) -> String {
        let (width, height) = (self.size.x.ceil(), self.size.y.ceil());
        let (across, down) = ((width * UNITS_PER_PIXEL) as u32, (height * UNITS_PER_PIXEL) as u32);
        let mut svg = String::new();
        paint_shapes(&self.shapes, &mut SVGBackend::with_string(&mut svg, (across, down)), SVG_FONT_DIVISOR);
        // Plotters' own root element would show the picture at the size of its units.
        let body = svg.split_once('>').map_or("", |(_, body)| body);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {across} {down}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">{body}"
        )
    }
}
