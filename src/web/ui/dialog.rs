//! A modal dialog.

use leptos::html;
use leptos::prelude::*;

use super::{Icon, IconButton};

/// Shows its children while `open` is true. The browser traps the focus and closes it on Escape.
#[component]
pub(crate) fn Dialog(
    title: &'static str,
    open: RwSignal<bool>,
    #[prop(optional)] wide: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let node = NodeRef::<html::Dialog>::new();
    Effect::new(move || match node.get() {
        Some(dialog) if open.get() => drop(dialog.show_modal()),
        Some(dialog) => dialog.close(),
        None => {}
    });
    let shown = Memo::new(move |_| open.get());
    view! {
        <dialog class="dialog" class:wide=wide aria-label=title node_ref=node on:close=move |_| open.set(false)>
            <div class="dialog-head">
                <h2>{title}</h2>
                <IconButton icon=Icon::CLOSE label="Close" on_press=move || open.set(false) />
            </div>
            <div class="dialog-body stack">{move || shown.get().then(|| untrack(|| children()))}</div>
        </dialog>
    }
}
