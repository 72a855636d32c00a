//! The Copy link button.

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use super::files::save_file;
use crate::web::keep::Links;
use crate::web::state::use_app;
use crate::web::ui::{Button, Dialog, Icon};

#[component]
pub(super) fn CopyLink() -> impl IntoView {
    let (app, links) = (use_app(), expect_context::<Links>());
    let open = RwSignal::new(false);
    // What the dialog shows: a link that could not be copied, or why there is none.
    let outcome = RwSignal::new(Ok(String::new()));
    let copy = move || {
        let link = links.make();
        spawn_local(async move {
            if let Ok(address) = &link
                && write_to_clipboard(address).await
            {
                return app.notices.info("Link copied. It holds the whole study.");
            }
            outcome.set(link);
            open.set(true);
        });
    };
    let select_all = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    let body = move || match outcome.get() {
        Ok(address) => view! {
            <label class="field">
                "The browser did not allow copying. Copy the link from here:"
                <input readonly value=address on:focus=select_all />
            </label>
        }
        .into_any(),
        Err(cause) => view! {
            <p>{cause}</p>
            <div class="row end">
                <Button kind="primary" icon=Icon::DOWNLOAD on_press=move || save_file(app)>"Save scenario file"</Button>
            </div>
        }
        .into_any(),
    };
    view! {
        <Button kind="quiet" icon=Icon::LINK on_press=copy>"Copy link"</Button>
        <Dialog title="Share this study" open>{body}</Dialog>
    }
}

async fn write_to_clipboard(text: &str) -> bool {
    // Pages on plain HTTP have no clipboard.
    window().is_secure_context() && JsFuture::from(window().navigator().clipboard().write_text(text)).await.is_ok()
}
