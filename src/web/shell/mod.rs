//! The frame around the views.

use leptos::prelude::*;

use super::state::{App, View};
use crate::scenario::Scenario;

/// Runs the page.
pub fn run_app() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(Shell);
}

#[component]
fn Shell() -> impl IntoView {
    let example = include_bytes!("../../../tests/data/reference/ieee33-case3-k4/scenario.json");
    let app = App::new(Scenario::from_json(example).expect("the example is valid"));
    provide_context(app);
    app.dark.set(window().match_media("(prefers-color-scheme: dark)").ok().flatten().is_some_and(|q| q.matches()));
    Effect::new(move || {
        let root = document().document_element().expect("a page has a root");
        drop(root.set_attribute("data-theme", if app.dark.get() { "dark" } else { "light" }));
    });
    let tab = move |(view, _, title): (View, &'static str, &'static str)| {
        let current = move || (app.view.get() == view).then_some("page");
        view! { <button type="button" aria-current=current on:click=move |_| app.view.set(view)>{title}</button> }
    };
    view! {
        <header class="top"><h1>"Holdfast"</h1><nav class="tabs" aria-label="Views">{View::ALL.map(tab)}</nav></header>
        <main>
            {move || match app.view.get() {
                View::Edit => ().into_any(),
                _ => ().into_any(),
            }}
        </main>
    }
}
