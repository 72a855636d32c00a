//! The state of one diagram: what it shows, through which camera, and what is pointed at.

use std::cell::RefCell;
use std::sync::Arc;

use leptos::prelude::*;

use super::surface::Surface;
use crate::draw::{Basis, Camera, Element, Layout, Layouts, Looks, Overlay, Point, Scene};
use crate::scenario::Scenario;
use crate::web::state::{Selection, use_app};

#[derive(Clone, Copy)]
pub(super) struct Viewer {
    pub surface: Surface,
    pub looks: Memo<Looks>,
    pub layout: Memo<Arc<Layout>>,
    /// Whether the scenario's coordinates are set aside for the automatic layout; `None` if they make no map.
    pub schematic: Memo<Option<bool>>,
    /// The user's wish on that, once there is one.
    pub wants_schematic: RwSignal<Option<bool>>,
    /// `None` while the view fits the feeder.
    pub moved: RwSignal<Option<Camera>>,
    pub camera: Signal<Camera>,
    /// What the pointer is over, or the keyboard has reached.
    pub cursor: RwSignal<Option<Element>>,
    /// The lumped name by which Find reached the bus at the cursor.
    pub found_as: RwSignal<Option<String>>,
    pub on_pick: Option<Callback<Selection>>,
    /// Whether dragging a bus moves it in the page's scenario.
    pub movable: bool,
}

/// The layouts of a scenario's feeder. The last ones are kept, since every view shows the same feeder and few edits move it.
fn layouts_of(scenario: Arc<Scenario>) -> Arc<Layouts> {
    thread_local!(static LAST: RefCell<Option<Arc<Layouts>>> = const { RefCell::new(None) });
    LAST.with_borrow_mut(|last| {
        last.take_if(|last| !last.suit(&scenario.feeder));
        last.get_or_insert_with(|| Arc::new(Layouts::new(scenario))).clone()
    })
}

fn replaced<T>(before: Option<&Arc<T>>, after: Option<&Arc<T>>) -> bool {
    before.map(Arc::as_ptr) != after.map(Arc::as_ptr)
}

impl Viewer {
    pub(super) fn new(scenario: Signal<Arc<Scenario>>, overlay: Signal<Overlay>, compact: bool, movable: bool) -> Self {
        let (app, surface, wants_schematic) = (use_app(), Surface::new(), RwSignal::new(None));
        let frame = move || {
            let (width, scale) = (surface.width(), surface.theme.get().scale);
            let screen = window().inner_height().ok().and_then(|height| height.as_f64()).unwrap_or(800.0);
            let tallest = (screen * if width < 500.0 { 0.8 } else { 0.66 }).clamp(380.0, 900.0);
            (
                width,
                if compact {
                    (150.0, 0.8 * tallest)
                } else {
                    (if movable { tallest.min(460.0) } else { 300.0 }, tallest)
                },
                scale,
            )
        };
        let layouts = Memo::new_with_compare(move |_| layouts_of(scenario.get()), replaced);
        let schematic = Memo::new(move |_| {
            let ((width, heights, scale), layouts) = (frame(), layouts.get());
            let crowded = || !movable && width > 0.0 && Camera::prefers_schematic(&layouts, width, heights, scale);
            (layouts.stated.basis == Basis::Map).then(|| wants_schematic.get().unwrap_or_else(crowded))
        });
        let layout = move |_: Option<&_>| {
            let ((width, heights, scale), layouts) = (frame(), layouts.get());
            let across = if schematic.get() == Some(true) { layouts.automatic(false) } else { layouts.stated.clone() };
            if width > 0.0 && Camera::prefers_turned(&across, width, heights, scale) {
                layouts.automatic(true)
            } else {
                across
            }
        };
        let layout = Memo::new_with_compare(layout, replaced);
        let moved = RwSignal::new(None);
        let camera = Signal::derive(move || {
            let (width, heights, scale) = frame();
            moved.get().unwrap_or_else(|| Camera::fit(&layout.read(), width, heights, scale))
        });
        let cursor = RwSignal::new(None);
        // An edit keeps the view, but another feeder, frame or kind of layout starts afresh.
        Effect::new(move |before: Option<_>| {
            let (width, _, scale) = frame();
            let now = (app.study.get(), scenario.get().name.clone(), width, scale, schematic.get());
            if before.is_some() && before.as_ref() != Some(&now) {
                moved.set(None);
                cursor.set(None);
            }
            now
        });
        let looks = Memo::new(move |_| Looks::new(&scenario.get(), &overlay.read()));
        let found_as = RwSignal::new(None);
        Self {
            surface,
            looks,
            layout,
            schematic,
            wants_schematic,
            moved,
            camera,
            cursor,
            found_as,
            on_pick: None,
            movable,
        }
    }

    pub(super) fn with_scene<T>(self, read: impl FnOnce(Scene) -> T) -> T {
        let (camera, theme) = (self.camera.get(), &self.surface.theme.get());
        read(Scene { layout: &self.layout.read(), looks: &self.looks.read(), camera, theme })
    }

    /// Places in a map's schematic are not the buses' own, so nothing moves there.
    pub(super) fn can_move_buses(self) -> bool {
        self.movable && self.schematic.get_untracked() != Some(true)
    }

    fn move_camera(self, change: &dyn Fn(Camera, &Layout) -> Camera) {
        let before = self.camera.get_untracked();
        let after = change(before, &self.layout.read_untracked());
        if after != before {
            self.moved.set(Some(after));
        }
    }

    pub(super) fn pan(self, by: Point) {
        self.move_camera(&|camera, layout| camera.panned(by, layout));
    }

    /// Zooms about a pixel, or else about the cursor or the middle.
    pub(super) fn zoom(self, factor: f64, about: Option<Point>) {
        let cursor = self.cursor.get_untracked();
        self.move_camera(&|camera, layout| {
            let about = about.or_else(|| Some(camera.pixel(cursor?.place(layout)?))).unwrap_or(camera.size * 0.5);
            camera.zoomed(factor, about, layout)
        });
    }

    /// Brings an element into view; if `closely`, near enough to read its name.
    pub(super) fn reveal(self, element: Element, closely: bool) {
        self.move_camera(&|camera, layout| {
            element.place(layout).map_or(camera, |at| camera.showing(at, closely, layout))
        });
    }

    pub(super) fn point_at(self, element: Option<Element>) {
        if self.cursor.get_untracked() != element {
            self.cursor.set(element);
            self.found_as.set(None);
        }
    }

    pub(super) fn element_of(self, selection: &Selection) -> Option<Element> {
        let looks = self.looks.read();
        match selection {
            Selection::Bus(id) => looks.buses.iter().position(|bus| bus.id == *id).map(Element::Bus),
            Selection::Line(id) => looks.lines.iter().position(|line| line.id == *id).map(Element::Line),
        }
    }

    /// Reports the element at the cursor as picked.
    pub(super) fn pick(self) {
        let (Some(element), Some(on_pick)) = (self.cursor.get_untracked(), self.on_pick) else { return };
        let Some(id) = self.looks.read_untracked().id(element).map(String::from) else { return };
        on_pick.run(if matches!(element, Element::Bus(_)) { Selection::Bus(id) } else { Selection::Line(id) });
    }
}
