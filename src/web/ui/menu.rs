//! A button that drops down a panel.

use leptos::prelude::*;
use leptos::{ev, html};
use wasm_bindgen::JsCast;

use super::Icon;

/// The panel closes on Escape, when the focus or a click lands outside it, and when a `.button` in it is pressed.
#[component]
pub(crate) fn Menu(label: &'static str, icon: Icon, children: Children) -> impl IntoView {
    let open = RwSignal::new(false);
    let (root, trigger) = (NodeRef::<html::Div>::new(), NodeRef::<html::Button>::new());
    let close = move || {
        open.set(false);
        trigger.get_untracked().map(|trigger| trigger.focus());
    };
    let leave = move |event: web_sys::Event| {
        let target = event.target().and_then(|target| target.dyn_into::<web_sys::Node>().ok());
        if open.get_untracked() && root.get_untracked().is_some_and(|root| !root.contains(target.as_ref())) {
            open.set(false);
        }
    };
    let listeners = ["pointerdown", "focusin"].map(|event| window_event_listener_untyped(event, leave));
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
    let on_key = move |event: ev::KeyboardEvent| {
        if event.key() == "Escape" {
            close();
        }
    };
    let on_click = move |event: ev::MouseEvent| {
        if event_target::<web_sys::Element>(&event).closest(".button").is_ok_and(|button| button.is_some()) {
            close();
        }
    };
    view! {
        <div class="menu" node_ref=root on:keydown=on_key>
            <button
                type="button"
                class="button quiet"
                node_ref=trigger
                aria-expanded=move || open.get().to_string()
                on:click=move |_| open.set(!open.get_untracked())
            >
                {super::icon(icon)}
                <span>{label}</span>
            </button>
            <div class="menu-panel" hidden=move || !open.get() on:click=on_click>{children()}</div>
        </div>
    }
}
