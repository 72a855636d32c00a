//! The Copy link button.

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use super::files::{save_file, save_file_with_plan};
use crate::web::keep::{Link, Links};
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
            if let Ok(link) = &link
                && write_to_clipboard(&link.address).await
            {
                return app.notices.info(copied(link));
            }
            outcome.set(link.map(|link| link.address));
            open.set(true);
        });
    };
    let select_all = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    let body = move || {
        match outcome.get() {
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
                {move || app.fresh_result().map(|_| view! { <Button on_press=move || save_file_with_plan(app)>"Save with its plan"</Button> })}
            </div>
        }
        .into_any(),
    }
    };
    view! {
        <Button kind="quiet" icon=Icon::LINK on_press=copy>"Copy link"</Button>
        <Dialog title="Share this study" open>{body}</Dialog>
    }
}

fn copied(link: &Link) -> String {
    let holds = if link.has_plan { "the whole study and its plan" } else { "the whole study" };
    let reach = match link.address.starts_with("file:") {
        true => " It names a file on this computer, so to share the study, save it under File instead.",
        false => "",
    };
    format!("Link copied. It holds {holds}.{reach}")
}

async fn write_to_clipboard(text: &str) -> bool {
    // Pages on plain HTTP have no clipboard.
    window().is_secure_context() && JsFuture::from(window().navigator().clipboard().write_text(text)).await.is_ok()
}
