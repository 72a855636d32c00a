//! The theme and presentation mode.

use leptos::prelude::*;

use crate::web::browser::listen;
use crate::web::keep::storage;
use crate::web::state::{App, use_app};
use crate::web::ui::{Icon, IconButton};

/// Follows the system's theme until the user picks one, and keeps the document in step with the state.
pub(super) fn follow(app: App) {
    if let Ok(Some(system)) = window().match_media("(prefers-color-scheme: dark)") {
        let query = system.clone();
        let choose = move || app.dark.set(storage::setting("theme").map_or(query.matches(), |theme| theme == "dark"));
        choose();
        listen(&system, "change", choose);
    }
    app.presenting.set(storage::tab_setting("presenting").is_some_and(|on| on == "true"));
    let dress = move || {
        let root = document().document_element().expect("a page has a root");
        let presenting = app.presenting.get().to_string();
        drop(root.set_attribute("data-theme", theme(app.dark.get())));
        drop(root.set_attribute("data-presenting", &presenting));
        storage::remember_in_tab("presenting", &presenting);
    };
    untrack(dress);
    Effect::new(dress);
    Effect::new(move || document().set_title(&format!("{} · Holdfast", app.scenario.get().name)));
}

#[component]
pub(super) fn Toggles() -> impl IntoView {
    let app = use_app();
    let switch_theme = move || {
        app.dark.set(!app.dark.get_untracked());
        storage::remember("theme", theme(app.dark.get_untracked()));
    };
    let present = move || app.presenting.set(!app.presenting.get_untracked());
    view! {
        <IconButton icon=Icon::MOON label="Dark theme" pressed=app.dark on_press=switch_theme />
        <IconButton icon=Icon::SCREEN label="Presentation mode" pressed=app.presenting on_press=present />
    }
}

fn theme(dark: bool) -> &'static str {
    if dark { "dark" } else { "light" }
}
