//! The diagram as an image file, the report for print, and the files that a worker writes.

mod report;
mod writer;

use wasm_bindgen::prelude::*;
use web_sys::{Blob, HtmlCanvasElement};

use super::browser::{download, download_blob, file_stem};
use super::canvas::paint;
use super::state::App;
use crate::draw::Overlay;
use crate::handin::diagram;
use crate::scenario::Scenario;
pub(crate) use report::print_report;
pub(crate) use writer::{Writer, write_file};

/// Some browsers refuse a canvas with more pixels.
const MAX_PIXELS: f64 = 16e6;

pub(crate) fn diagram_svg(_: App, scenario: &Scenario, overlay: &Overlay) {
    let svg = diagram(scenario, overlay).to_svg();
    download(&format!("{}.svg", file_stem(&scenario.name)), "image/svg+xml", svg.as_bytes());
}

pub(crate) fn diagram_png(app: App, scenario: &Scenario, overlay: &Overlay) {
    let (picture, name) = (diagram(scenario, overlay), format!("{}.png", file_stem(&scenario.name)));
    let refused = move || app.notices.error("The browser could not make the PNG. Export the diagram as SVG instead.");
    let save =
        Closure::once_into_js(move |blob: Option<Blob>| blob.map_or_else(refused, |blob| download_blob(&name, &blob)));
    let started = leptos::prelude::document().create_element("canvas").ok().and_then(|canvas| {
        let canvas: HtmlCanvasElement = canvas.unchecked_into();
        paint(&canvas, &picture, (MAX_PIXELS / (picture.size.x * picture.size.y)).sqrt().min(2.0))?;
        canvas.to_blob(save.unchecked_ref()).ok()
    });
    started.unwrap_or_else(refused);
}
