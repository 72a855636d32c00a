//! A canvas that follows the page's width, theme and pixel ratio.

use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlCanvasElement, MouseEvent, ResizeObserver};

use super::painter::paint;
use crate::draw::{Picture, Point, Theme, point};
use crate::web::state::use_app;

#[derive(Clone, Copy)]
pub(super) struct Surface {
    pub canvas: NodeRef<html::Canvas>,
    /// An empty element as wide as the canvas may be. Having no height, it is not resized by what we draw.
    pub ruler: NodeRef<html::Div>,
    /// The width and the device pixels to a CSS pixel; the width is 0 until it has been measured.
    measure: RwSignal<(f64, f64)>,
    pub theme: Signal<Theme>,
}

/// Calls back when the ruler is resized or the pixel ratio changes, until it is dropped.
struct Watch {
    observer: ResizeObserver,
    query: Option<web_sys::MediaQueryList>,
    _callback: Closure<dyn Fn()>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.observer.disconnect();
        self.query.iter().for_each(|query| query.set_onchange(None));
    }
}

impl Surface {
    pub(super) fn new() -> Self {
        let app = use_app();
        let theme = Signal::derive(move || Theme {
            scale: if app.presenting.get() { 1.375 } else { 1.0 },
            ..if app.dark.get() { Theme::DARK } else { Theme::LIGHT }
        });
        let measure = RwSignal::new((0.0, window().device_pixel_ratio()));
        let surface = Self { canvas: NodeRef::new(), ruler: NodeRef::new(), measure, theme };
        Effect::new(move |_: Option<Option<Watch>>| surface.watch());
        surface
    }

    fn watch(self) -> Option<Watch> {
        let (ruler, ratio) = (self.ruler.get()?, self.measure.get().1);
        let measured = ruler.clone();
        let callback = Closure::<dyn Fn()>::new(move || {
            let now = (measured.get_bounding_client_rect().width().floor(), window().device_pixel_ratio());
            if self.measure.try_get_untracked().is_some_and(|before| before != now) {
                self.measure.set(now);
            }
        });
        let observer = ResizeObserver::new(callback.as_ref().unchecked_ref()).ok()?;
        observer.observe(&ruler);
        let query = window().match_media(&format!("(resolution: {ratio}dppx)")).ok().flatten();
        query.iter().for_each(|query| query.set_onchange(Some(callback.as_ref().unchecked_ref())));
        Some(Watch { observer, query, _callback: callback })
    }

    pub(super) fn width(self) -> f64 {
        self.measure.get().0
    }

    /// The canvas and its pixel ratio, once it has been measured.
    pub(super) fn ready(self) -> Option<(HtmlCanvasElement, f64)> {
        let (width, ratio) = self.measure.get();
        Some((self.canvas.get().filter(|_| width > 0.0)?, ratio))
    }

    /// Keeps the canvas showing what `picture` returns.
    pub(super) fn show(self, picture: Box<dyn Fn() -> Picture>) {
        Effect::new(move || {
            if let Some((canvas, ratio)) = self.ready() {
                paint(&canvas, &picture(), ratio);
            }
        });
    }

    /// Where on the canvas an event happened.
    pub(super) fn pixel(self, event: &MouseEvent) -> Point {
        let Some(canvas) = self.canvas.get_untracked() else { return Point::default() };
        let bounds = canvas.get_bounding_client_rect();
        // The event's own getters round to whole pixels.
        let exact =
            |name: &str| js_sys::Reflect::get(event, &name.into()).ok().and_then(|value| value.as_f64()).unwrap_or(0.0);
        point(exact("clientX") - bounds.left(), exact("clientY") - bounds.top())
    }
}

/// A note that points at a pixel, and opens toward the middle of a canvas of this size.
pub(super) fn tip(at: Point, size: Point, title: String, facts: Vec<String>) -> AnyView {
    let place = format!("left:{:.1}px;top:{:.1}px", at.x, at.y);
    let shift = format!(
        "translate:{:.0}% {}",
        -100.0 * at.x / size.x,
        if at.y > 0.5 * size.y { "calc(-100% - 1.1rem)" } else { "1.1rem" }
    );
    view! {
        <div class="pin" style=place>
            <p class="tip" style=shift><strong>{title}</strong>" "{facts.join("\u{a0}· ")}</p>
        </div>
    }
    .into_any()
}
