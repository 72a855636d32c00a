//! The feeder's diagram, with its controls, legend and tables.

use std::sync::Arc;

use leptos::prelude::*;
use web_sys::{KeyboardEvent, PointerEvent};

use super::gestures::{self, Gesture, ZOOM_STEP};
use super::repaint::keep_painted;
use super::surface::tip;
use super::viewer::Viewer;
use super::{legend_entry, paged_table, table_equivalent};
use crate::draw::{Basis, Element, Overlay, Rect};
use crate::scenario::Scenario;
use crate::web::state::{Selection, use_app};
use crate::web::ui::format::number;
use crate::web::ui::{Button, Icon, IconButton};

const FIT: Icon = Icon("M3.5 7.5v-4h4M12.5 3.5h4v4M16.5 12.5v4h-4M7.5 16.5h-4v-4");
const KEYS: &str = "Arrow keys move between buses and lines, Enter picks, Shift and arrows pan, + and − zoom, 0 fits.";

#[component]
pub(crate) fn Diagram(
    #[prop(into)] scenario: Signal<Arc<Scenario>>,
    #[prop(optional, into)] overlay: Signal<Overlay>,
    #[prop(optional, into)] on_pick: Option<Callback<Selection>>,
    #[prop(optional, into)] selection: Signal<Option<Selection>>,
    /// Lower, without controls and with its legend folded, to stand beside others.
    #[prop(optional)]
    compact: bool,
    /// Dragging a bus moves it; `scenario` must then be the page's own.
    #[prop(optional)]
    movable: bool,
    #[prop(optional, into)] label: Option<String>,
) -> impl IntoView {
    let viewer = Viewer { on_pick, ..Viewer::new(scenario, overlay, compact, movable) };
    let selected = Memo::new(move |_| viewer.element_of(&selection.get()?));
    keep_painted(viewer, selected);
    Effect::new(move || {
        selection.track();
        if let Some(element) = untrack(|| selected.get().filter(|_| viewer.surface.width() > 0.0)) {
            viewer.reveal(element, false);
        }
    });
    let legend = move || {
        let (keys, theme) = (viewer.looks.read().legend(), viewer.surface.theme.get());
        keys.into_iter().map(|key| legend_entry(&key.swatch(&theme), key.name().into())).collect_view()
    };
    let legend = view! { <ul class="legend" aria-label="Legend">{legend}</ul> }.into_any();
    let footer = match compact {
        true => view! { <details class="as-table"><summary>"Legend"</summary>{legend}</details> }.into_any(),
        false => {
            view! { <div class="diagram-foot">{controls(viewer)}{legend}</div>{move || guesswork(viewer)} }.into_any()
        }
    };
    view! {
        <div class="diagram">
            {canvas(viewer, label.unwrap_or_else(|| "Feeder diagram".into()))}
            {footer}
            {table_equivalent(Box::new(move || tables(viewer)))}
        </div>
    }
    .into_any()
}

fn canvas(viewer: Viewer, label: String) -> AnyView {
    let (app, gesture) = (use_app(), StoredValue::new(Gesture::default()));
    let release = move |event: PointerEvent| {
        if gesture.try_update_value(|gesture| gesture.release(viewer, &event)) == Some(true) {
            viewer.pick();
        }
    };
    // A finger leaves as soon as it lifts, and its note should stay.
    let leave = move |event: PointerEvent| {
        if event.pointer_type() == "mouse" {
            viewer.cursor.set(None);
        }
    };
    let note = move || {
        let (element, camera) = (viewer.cursor.get()?, viewer.camera.get());
        let (title, mut facts) = viewer.looks.read().describe(element)?;
        viewer.found_as.get().into_iter().for_each(|name| facts.insert(0, format!("{name} is lumped into this bus")));
        let at = camera.pixel(element.place(&viewer.layout.read())?);
        Rect::of_size(camera.size).contains(at).then(|| tip(at, camera.size, title, facts))
    };
    let keys = format!("{KEYS}{}", if viewer.movable { " Alt and arrows move a bus." } else { "" });
    let classes = move || {
        let held = viewer.movable || viewer.moved.get().is_some();
        let pointing = viewer.on_pick.is_some() && viewer.cursor.get().is_some();
        format!("frame{}{}", if held { " held" } else { "" }, if pointing { " pointing" } else { "" })
    };
    view! {
        <div class=classes style=move || format!("height:{}px", viewer.camera.get().size.y)>
            <div node_ref=viewer.surface.ruler></div>
            <canvas
                node_ref=viewer.surface.canvas
                data-testid="diagram"
                tabindex="0"
                role="application"
                aria-label=label
                aria-description=keys.clone()
                on:pointerdown=move |event| gesture.update_value(|gesture| gesture.press(viewer, &event))
                on:pointermove=move |event| gesture.update_value(|gesture| gesture.slide(app, viewer, &event))
                on:pointerup=release
                on:pointercancel=release
                on:pointerleave=leave
                on:wheel=move |event| gestures::wheel(viewer, &event)
                on:keydown=move |event| gestures::key(app, viewer, &event)
                on:blur=move |_| viewer.cursor.set(None)
            ></canvas>
            <p class="keys" aria-hidden="true">{keys}</p>
            <div aria-live="polite">{note}</div>
        </div>
    }
    .into_any()
}

fn controls(viewer: Viewer) -> AnyView {
    let missing = RwSignal::new(false);
    let find = move |event| {
        let query = event_target_value(&event);
        let found = viewer.looks.read_untracked().find(&query).map(|(element, name)| (element, name.map(String::from)));
        let (found, lumped) = found.unzip();
        missing.set(found.is_none() && !query.trim().is_empty());
        viewer.point_at(found);
        viewer.found_as.set(lumped.flatten());
        found.into_iter().for_each(|element| viewer.reveal(element, true));
    };
    let enter = move |event: KeyboardEvent| {
        if event.key() == "Enter" {
            find(event.into());
            viewer.pick();
        }
    };
    let leave = move |event: web_sys::FocusEvent| {
        event_target::<web_sys::HtmlInputElement>(&event).set_value("");
        missing.set(false);
        viewer.point_at(None);
    };
    let has_map = Memo::new(move |_| viewer.schematic.get().is_some());
    let toggle = move || {
        let schematic = move || viewer.schematic.get() == Some(true);
        let flip = move || viewer.wants_schematic.set(Some(!untrack(schematic)));
        view! { <Button kind="small" on_press=flip>{move || if schematic() { "Show map" } else { "Show schematic" }}</Button> }
    };
    view! {
        <div class="diagram-controls">
            {move || has_map.get().then(toggle)}
            <input
                type="search"
                placeholder="Find…"
                aria-label="Find a bus or line"
                aria-invalid=move || missing.get().to_string()
                on:input=find
                on:keydown=enter
                on:blur=leave
            />
            <IconButton icon=Icon::MINUS label="Zoom out" on_press=move || viewer.zoom(ZOOM_STEP.recip(), None) />
            <IconButton icon=Icon::PLUS label="Zoom in" on_press=move || viewer.zoom(ZOOM_STEP, None) />
            <IconButton icon=FIT label="Fit the feeder" on_press=move || viewer.moved.set(None) />
        </div>
    }
    .into_any()
}

fn tables(viewer: Viewer) -> AnyView {
    let table = |caption: &str, kind: &str, count: usize, element: fn(usize) -> Element| {
        let row = move |index: usize| {
            let (title, facts) = viewer.looks.read().describe(element(index)).unwrap_or_default();
            vec![title, facts.join(" · ")]
        };
        paged_table(caption.into(), vec![kind.into(), "State".into()], count, Box::new(row))
    };
    let (buses, lines) = viewer.looks.with(|looks| (looks.buses.len(), looks.lines.len()));
    view! {
        <div class="columns">
            {table("Buses in the diagram", "Bus", buses, Element::Bus)}
            {table("Lines in the diagram", "Line", lines, Element::Line)}
        </div>
    }
    .into_any()
}

/// Says how much of a map is guessed.
fn guesswork(viewer: Viewer) -> Option<AnyView> {
    let layout = viewer.layout.get();
    let (guessed, all) = (layout.unlocated(), layout.buses.len());
    (layout.basis == Basis::Map && guessed > 0).then(|| {
        let [located, all] = [all - guessed, all].map(|buses| number(buses as f64, 0));
        let text =
            format!("{located} of {all} buses have usable coordinates. The rest are placed by their connections.");
        view! { <p class="help">{text}</p> }.into_any()
    })
}
