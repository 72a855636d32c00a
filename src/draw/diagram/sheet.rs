//! The diagram as a sheet that stands alone, with its title and legend, for export and print.

use std::sync::Arc;

use super::{Camera, Looks, Overlay, Scene};
use crate::draw::geometry::point;
use crate::draw::layout::{Basis, Layouts};
use crate::draw::picture::Picture;
use crate::draw::text::{Align, Text};
use crate::draw::theme::Theme;
use crate::scenario::Scenario;

const PADDING: f64 = 24.0;
const LOWEST: f64 = 160.0;
const KEY_HEIGHT: f64 = 26.0;
/// A sheet grows until neighbours are this many pixels apart, which leaves room to name them.
const WANTED_PITCH: f64 = 30.0;

/// The whole feeder on white, in the narrowest sheet within `widths` that has room for its labels.
pub(crate) fn sheet(title: Option<&str>, scenario: &Scenario, overlay: &Overlay, widths: (f64, f64)) -> Picture {
    let (theme, looks) = (&Theme::LIGHT, &Looks::new(scenario, overlay));
    let layouts = Layouts::new(Arc::new(scenario.clone()));
    let schematic = Camera::prefers_schematic(&layouts, widths.1, (LOWEST, widths.1), theme.scale);
    let layout = if schematic { layouts.automatic(false) } else { layouts.stated.clone() };
    // Only a sheet that would be a tall strip is turned; it then has the same room, and suits a screen.
    let span = layout.bounds.size();
    let layout = &if layout.basis == Basis::Automatic && span.y > 3.0 * span.x + 20.0 {
        layouts.automatic(true)
    } else {
        layout
    };
    let fit = |width: f64| Camera::fit(layout, width, (LOWEST, width), theme.scale);
    let width = (widths.0 * WANTED_PITCH / fit(widths.0).pitch(layout)).clamp(widths.0, widths.1).round();
    let camera = fit(width);

    let mut content = Picture::new(camera.size);
    let mut top = 0.0;
    if let Some(title) = title {
        let text = Text::new(title, 17.0, theme.text).bold().at_most((width / 13.0) as usize);
        content.text(text, point(PADDING, PADDING + 6.0), Align::Left);
        top = 1.7 * PADDING;
    }
    content.paste(Scene { layout, looks, camera, theme }.picture(None, None), point(0.0, top));

    let mut corner = point(PADDING, top + camera.size.y);
    for key in looks.legend() {
        let (swatch, text) = (key.swatch(theme), Text::new(key.name(), 12.0, theme.muted));
        let (indent, middle) = (swatch.size.x + 5.0, swatch.size.y / 2.0);
        let length = indent + text.extent().x;
        if corner.x + length > width - PADDING {
            corner = point(PADDING, corner.y + KEY_HEIGHT);
        }
        content.paste(swatch, corner);
        content.text(text, corner + point(indent, middle), Align::Left);
        corner.x += length + 12.0;
    }

    let mut sheet = Picture::new(point(width, (corner.y + KEY_HEIGHT + PADDING / 2.0).ceil()));
    sheet.polygon(&sheet.frame().corners(), theme.surface);
    sheet.paste(content, point(0.0, 0.0));
    sheet
}
