//! The diagram's mouse, touch and keyboard controls.

use leptos::prelude::*;
use web_sys::{KeyboardEvent, PointerEvent, WheelEvent};

use super::viewer::Viewer;
use crate::draw::{Element, Point, point};
use crate::web::state::App;

pub(super) const ZOOM_STEP: f64 = 1.5;
const PAN_STEP: f64 = 60.0;

/// The pointers that are down, and what they have done so far.
#[derive(Default)]
pub(super) struct Gesture {
    pointers: Vec<(i32, Point)>,
    pressed: Option<Element>,
    /// Once the pointer has strayed or a second has joined, letting go is no click.
    dragging: bool,
}

/// How far from its target a press may land, and how far it may stray and still be a click.
fn tolerances(event: &PointerEvent) -> (f64, f64) {
    if event.pointer_type() == "mouse" { (10.0, 4.0) } else { (20.0, 10.0) }
}

fn element_under(viewer: Viewer, event: &PointerEvent) -> Option<Element> {
    untrack(|| viewer.with_scene(|scene| scene.element_at(viewer.surface.pixel(event), tolerances(event).0)))
}

fn move_bus(app: App, viewer: Viewer, bus: usize, to: Point) {
    // Holding the camera still keeps the picture from refitting under the pointer.
    viewer.moved.set(Some(viewer.camera.get_untracked()));
    let layout = viewer.layout.get_untracked();
    app.edit_merging(&format!("move {bus}"), |scenario| layout.move_bus(&mut scenario.feeder, bus, to));
}

impl Gesture {
    pub(super) fn press(&mut self, viewer: Viewer, event: &PointerEvent) {
        if event.button() != 0 {
            return;
        }
        if event.is_primary() {
            self.pointers.clear();
        }
        drop(event_target::<web_sys::Element>(event).set_pointer_capture(event.pointer_id()));
        self.pointers.push((event.pointer_id(), viewer.surface.pixel(event)));
        self.dragging = self.pointers.len() > 1;
        self.pressed = element_under(viewer, event).filter(|_| !self.dragging);
    }

    pub(super) fn slide(&mut self, app: App, viewer: Viewer, event: &PointerEvent) {
        let Some(moved) = self.pointers.iter().position(|pointer| pointer.0 == event.pointer_id()) else {
            return viewer.point_at(element_under(viewer, event));
        };
        let (before, now) = (self.pointers[moved].1, viewer.surface.pixel(event));
        self.dragging |= before.distance(now) > tolerances(event).1;
        if !self.dragging {
            return;
        }
        self.pointers[moved].1 = now;
        viewer.point_at(None);
        match (self.pointers.iter().find(|pointer| pointer.0 != event.pointer_id()), self.pressed) {
            (Some(&(_, other)), _) => {
                viewer.zoom(
                    other.distance(now).max(1.0) / other.distance(before).max(1.0),
                    Some(other.toward(before, 0.5)),
                );
                viewer.pan((now - before) * 0.5);
            }
            (None, Some(Element::Bus(bus))) if viewer.can_move_buses() => {
                let camera = viewer.camera.get_untracked();
                let to = camera.place(point(now.x.clamp(0.0, camera.size.x), now.y.clamp(0.0, camera.size.y)));
                move_bus(app, viewer, bus, to);
            }
            _ => viewer.pan(now - before),
        }
    }

    /// Ends a pointer's part in the gesture, and says whether it was a click.
    pub(super) fn release(&mut self, viewer: Viewer, event: &PointerEvent) -> bool {
        let Some(lifted) = self.pointers.iter().position(|pointer| pointer.0 == event.pointer_id()) else {
            return false;
        };
        self.pointers.remove(lifted);
        let clicked = !self.dragging && event.type_() == "pointerup";
        if clicked {
            viewer.point_at(self.pressed);
        }
        clicked
    }
}

/// The wheel scrolls the page past a diagram until that is clicked; with Ctrl, as a trackpad's pinch, it always zooms.
pub(super) fn wheel(viewer: Viewer, event: &WheelEvent) {
    let focused = document().active_element().is_some_and(|active| active == event_target::<web_sys::Element>(event));
    if focused || event.ctrl_key() || event.meta_key() {
        event.prevent_default();
        let pixels = event.delta_y() * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
        viewer.zoom((-pixels.clamp(-40.0, 40.0) / 150.0).exp(), Some(viewer.surface.pixel(event)));
    }
}

pub(super) fn arrow(key: &str) -> Option<Point> {
    let arrows = [("ArrowLeft", -1.0, 0.0), ("ArrowRight", 1.0, 0.0), ("ArrowUp", 0.0, -1.0), ("ArrowDown", 0.0, 1.0)];
    arrows.iter().find(|arrow| arrow.0 == key).map(|&(_, x, y)| point(x, y))
}

pub(super) fn key(app: App, viewer: Viewer, event: &KeyboardEvent) {
    let (key, cursor) = (event.key(), viewer.cursor.get_untracked());
    if let (Some(Element::Bus(bus)), Some(direction), true) =
        (cursor, arrow(&key), event.alt_key() && viewer.can_move_buses())
    {
        event.prevent_default();
        let from = viewer.layout.with_untracked(|layout| Some((*layout.buses.get(bus)?, layout.spacing)));
        from.into_iter().for_each(|(at, spacing)| move_bus(app, viewer, bus, at + direction * (spacing / 2.0)));
        return viewer.reveal(Element::Bus(bus), false);
    } else if event.ctrl_key() || event.meta_key() || event.alt_key() {
        return;
    }
    let go = |next: Option<Element>| {
        let next = next.or(cursor).unwrap_or(Element::Bus(0));
        viewer.point_at(Some(next));
        viewer.reveal(next, false);
    };
    match (key.as_str(), arrow(&key)) {
        (_, Some(direction)) if event.shift_key() => viewer.pan(direction * -PAN_STEP),
        (_, Some(direction)) => go(untrack(|| viewer.with_scene(|scene| scene.neighbour(cursor?, direction)))),
        ("PageDown" | "PageUp", _) => {
            let all: Vec<Element> = viewer.looks.read_untracked().elements().collect();
            let step = if key == "PageDown" { 1 } else { all.len().saturating_sub(1) };
            go(all.iter().position(|&element| Some(element) == cursor).map(|at| all[(at + step) % all.len()]));
        }
        ("Enter" | " ", _) => viewer.pick(),
        ("+" | "=", _) => viewer.zoom(ZOOM_STEP, None),
        ("-" | "_", _) => viewer.zoom(ZOOM_STEP.recip(), None),
        ("0" | "Home", _) => viewer.moved.set(None),
        ("Escape", _) => return viewer.point_at(None),
        _ => return,
    }
    event.prevent_default();
}
