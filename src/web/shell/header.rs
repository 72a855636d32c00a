//! The bar at the top: the study, what can be done with it, and the views.

use leptos::ev;
use leptos::prelude::*;

use super::appearance::Toggles;
use super::exports::ExportMenu;
use super::files::FileMenu;
use super::share::CopyLink;
use super::studies::Studies;
use crate::web::keep::Pins;
use crate::web::state::{App, View, use_app};
use crate::web::ui::{Icon, IconButton, icon};

#[component]
pub(super) fn Header() -> impl IntoView {
    let (app, pins) = (use_app(), expect_context::<Pins>());
    let logo = document().query_selector("link[rel=icon]").ok().flatten().and_then(|link| link.get_attribute("href"));
    let studies_open = RwSignal::new(false);
    let tab = move |(tab, title): (View, &'static str)| {
        // A tab returns to the step or the axis that was left.
        let last =
            Memo::new(move |last| Some(app.view.get()).filter(|view| view.tab() == tab).or(last.copied().flatten()));
        let current = move || (last.get() == Some(app.view.get())).then_some("page");
        let first = move || if tab == View::Compare && pins.any_chosen() { View::Pinned } else { tab };
        let show = move |_| app.view.set(untrack(|| last.get().unwrap_or_else(first)));
        view! { <button type="button" aria-current=current on:click=show>{title}</button> }
    };
    view! {
        <header class="top">
            <div class="top-bar">
                <h1><img src=logo alt="" /><span>"Holdfast"</span></h1>
                <button type="button" class="button quiet study-name" title="Rename or switch study" on:click=move |_| studies_open.set(true)>
                    <span class="visually-hidden">"Study: "</span>
                    <span>{move || app.scenario.get().name.clone()}</span>
                    {icon(Icon::CHEVRON_DOWN)}
                </button>
                <div class="top-actions">
                    <IconButton icon=Icon::UNDO label="Undo" disabled=Signal::derive(move || !app.can_undo()) on_press=move || app.undo() />
                    <IconButton icon=Icon::REDO label="Redo" disabled=Signal::derive(move || !app.can_redo()) on_press=move || app.redo() />
                    <span class="divider"></span>
                    <FileMenu studies_open />
                    <ExportMenu />
                    <CopyLink />
                    <span class="divider"></span>
                    <Toggles />
                </div>
            </div>
            <nav class="tabs" aria-label="Views">{View::TABS.map(tab)}</nav>
            <Studies open=studies_open />
        </header>
    }
}

/// Ctrl+Z undoes, and Ctrl+Shift+Z or Ctrl+Y redoes, except where the user is typing.
pub(super) fn listen_for_shortcuts(app: App) {
    window_event_listener(ev::keydown, move |event| {
        let typing = "dialog *, textarea, input:not([type=checkbox], [type=radio], [type=range], [data-settled])";
        let in_text = document().active_element().is_some_and(|element| element.matches(typing).unwrap_or(false));
        if in_text || event.alt_key() || !(event.ctrl_key() || event.meta_key()) {
            return;
        }
        match (event.key().to_ascii_lowercase().as_str(), event.shift_key()) {
            ("z", false) => app.undo(),
            ("z", true) | ("y", false) => app.redo(),
            _ => return,
        }
        event.prevent_default();
    });
}
