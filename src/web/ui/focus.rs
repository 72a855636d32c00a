//! The keyboard's place in the page.

use std::iter::successors;

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{
    Element, FocusOptions, HtmlElement, MutationObserver, MutationObserverInit, ScrollIntoViewOptions,
    ScrollLogicalPosition,
};

/// Once the page is drawn, puts the keyboard in the first element that matches a CSS selector, clear of any bar that
/// sticks to the screen's edge.
pub(crate) fn focus_soon(selector: impl Into<String>) {
    let selector = selector.into();
    request_animation_frame(move || {
        if let Ok(Some(element)) = document().query_selector(&selector) {
            let options = ScrollIntoViewOptions::new();
            options.set_block(ScrollLogicalPosition::Center);
            element.scroll_into_view_with_scroll_into_view_options(&options);
            focus(&element);
        }
    });
}

/// When the element in focus is taken off the page, hands the focus to the one drawn in its place, or else to the
/// nearest part of the page that held it, so that Tab goes on from there.
pub(crate) fn keep_focus() {
    // The element that last had the focus, and then its ancestors.
    let trail = StoredValue::new_local(Vec::<Element>::new());
    window_event_listener(ev::focusin, move |_| {
        trail.set_value(successors(document().active_element(), |element| element.parent_element()).collect());
    });
    let on_change = Closure::<dyn Fn()>::new(move || {
        let is_lost = document().active_element().is_none_or(|active| active.tag_name() == "BODY");
        if is_lost && let [last, ancestors @ ..] = &trail.try_update_value(std::mem::take).unwrap_or_default()[..] {
            // If it is still there, the user has clicked elsewhere.
            if !last.is_connected() {
                hand_on(last, ancestors);
            }
        }
    });
    let options = MutationObserverInit::new();
    options.set_child_list(true);
    options.set_subtree(true);
    MutationObserver::new(on_change.into_js_value().unchecked_ref())
        .and_then(|observer| observer.observe_with_options(&document(), &options))
        .expect("a function can observe the document");
}

fn hand_on(gone: &Element, ancestors: &[Element]) {
    let name = |element: &Element| (element.get_attribute("aria-label"), element.id(), element.text_content());
    let left = ancestors.iter().filter(|part| part.is_connected() && !part.matches("body, html").unwrap_or(true));
    let main = document().query_selector("main").ok().flatten();
    for part in left.filter(|part| part.has_child_nodes() && part.client_height() > 0).chain(&main) {
        let Ok(alike) = part.query_selector_all(&gone.tag_name()) else { continue };
        let alike = (0..alike.length()).filter_map(|index| alike.get(index)).map(JsCast::unchecked_into::<Element>);
        let twins: Vec<Element> = alike.filter(|other| name(other) == name(gone)).take(2).collect();
        // In another view, the same words mean something else.
        if matches!(&twins[..], [twin] if part.tag_name() != "MAIN" && focus(twin)) {
            return;
        }
        if !part.has_attribute("tabindex") {
            drop(part.set_attribute("tabindex", "-1"));
        }
        if focus(part) {
            return;
        }
    }
}

/// Returns whether the element took the focus.
fn focus(element: &Element) -> bool {
    let options = FocusOptions::new();
    options.set_prevent_scroll(true);
    drop(element.unchecked_ref::<HtmlElement>().focus_with_options(&options));
    document().active_element().as_ref() == Some(element)
}
