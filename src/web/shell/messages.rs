//! Messages that concern the whole page.

use leptos::prelude::*;

use super::files::save_file;
use crate::web::keep::storage::Failure;
use crate::web::keep::{Autosave, Offline};
use crate::web::state::{Tone, use_app};
use crate::web::ui::{Button, Callout, Icon, IconButton};

/// States that last until the user acts.
#[component]
pub(super) fn Banners(offline: Offline) -> impl IntoView {
    let (app, autosave) = (use_app(), expect_context::<Autosave>());
    let failure = Memo::new(move |_| autosave.failure());
    let update_ready = Memo::new(move |_| offline.update_ready.get());
    let unsaved = move |failure: Failure| {
        let cause = match failure {
            Failure::Full => {
                "The browser's storage is full, so changes are not being saved. Delete a study or a pinned plan to make room."
            }
            Failure::Blocked => "The browser's storage is blocked, so changes last only while this tab is open.",
        };
        view! {
            <Callout tone=Tone::Error>
                <div class="row spread">{cause}<Button kind="small" on_press=move || save_file(app)>"Save as a file"</Button></div>
            </Callout>
        }
    };
    let update = move || {
        view! {
            <Callout tone=Tone::Info>
                <div class="row spread" role="status">
                    "A new version of Holdfast is ready."
                    <Button kind="small" on_press=move || offline.update()>"Update"</Button>
                </div>
            </Callout>
        }
    };
    view! {
        {move || failure.get().map(unsaved)}
        {move || update_ready.get().then(update)}
    }
}

#[component]
pub(super) fn Toasts() -> impl IntoView {
    let notices = use_app().notices;
    let toast = move |(tone, text): (Tone, String)| {
        let shown = text.clone();
        view! {
            <div class="toast">
                <Callout tone>{shown}</Callout>
                <IconButton icon=Icon::CLOSE label="Dismiss" on_press=move || notices.dismiss(&text) />
            </div>
        }
    };
    view! { <div class="toasts" aria-live="polite">{move || notices.shown().into_iter().map(toast).collect_view()}</div> }
}
