//! Keeps a diagram's canvas up to date.
//!
//! A large picture takes several frames to paint. While only the camera or the cursor moves, its last painting is
//! shifted and scaled instead, and it is painted afresh once they rest. Any other change is painted straight away, but
//! in a task of its own.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlCanvasElement;

use super::painter::{MANY_SHAPES, context, paint};
use super::viewer::Viewer;
use crate::draw::{Camera, Element, Point};

const REST: Duration = Duration::from_millis(120);

/// The last painting of a large picture.
struct Painting {
    /// The counts of changes and of rests when it was made.
    edition: u32,
    rests: u32,
    camera: Camera,
    /// Made when the camera first leaves.
    copy: Option<HtmlCanvasElement>,
    repaint: Option<TimeoutHandle>,
}

pub(super) fn keep_painted(viewer: Viewer, selected: Memo<Option<Element>>) {
    let rests = RwSignal::new(0);
    // Counts the changes to what is shown, other than of the camera and the cursor.
    let edition = Memo::new(move |before: Option<&u32>| {
        let _ = (selected.get(), viewer.surface.ready(), viewer.surface.theme.get(), viewer.layout.get());
        let _ = viewer.looks.read();
        before.map_or(0, |edition| edition + 1)
    });
    Effect::new(move |last: Option<Option<Painting>>| {
        let last = last.flatten();
        last.iter().filter_map(|last| last.repaint).for_each(|repaint| repaint.clear());
        let (canvas, ratio) = viewer.surface.ready()?;
        let (edition, rested, camera, cursor) = (edition.get(), rests.get(), viewer.camera.get(), viewer.cursor.get());
        if let Some(mut last) = last.filter(|last| last.rests == rested && last.camera.size == camera.size) {
            let mut wait = Duration::ZERO;
            if last.edition == edition {
                last.reframe(&canvas, camera, ratio);
                wait = REST;
            }
            last.repaint = set_timeout_with_handle(move || _ = rests.try_set(rested + 1), wait).ok();
            return Some(last);
        }
        let picture = viewer.with_scene(|scene| scene.picture(selected.get(), cursor));
        paint(&canvas, &picture, ratio);
        let painting = Painting { edition, rests: rested, camera, copy: None, repaint: None };
        (picture.shapes.len() > MANY_SHAPES).then_some(painting)
    });
}

impl Painting {
    /// Shows the painting as `camera` would see it.
    fn reframe(&mut self, canvas: &HtmlCanvasElement, camera: Camera, ratio: f64) -> Option<()> {
        if self.copy.is_none() && camera != self.camera {
            let copy: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
            copy.set_width(canvas.width());
            copy.set_height(canvas.height());
            context(&copy)?.draw_image_with_html_canvas_element(canvas, 0.0, 0.0).ok()?;
            self.copy = Some(copy);
        }
        let (copy, context) = (self.copy.as_ref()?, context(canvas)?);
        let [from, to] = [Point::default(), camera.size].map(|corner| camera.pixel(self.camera.place(corner)) * ratio);
        // Whole pixels keep a panned picture sharp.
        let [x, y, width, height] = [from.x, from.y, to.x - from.x, to.y - from.y].map(f64::round);
        context.reset_transform().ok()?;
        context.clear_rect(0.0, 0.0, canvas.width().into(), canvas.height().into());
        context.draw_image_with_html_canvas_element_and_dw_and_dh(copy, x, y, width, height).ok()
    }
}
