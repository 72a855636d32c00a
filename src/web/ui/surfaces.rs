//! Cards, callouts, badges and headline figures.

use leptos::prelude::*;

use super::{Icon, icon};
use crate::web::state::Tone;

/// A titled panel.
#[component]
pub(crate) fn Card(#[prop(into)] title: String, children: Children) -> impl IntoView {
    view! { <section class="card stack"><h2>{title}</h2>{children()}</section> }
}

/// A remark set apart from the text. Screen readers announce errors at once.
#[component]
pub(crate) fn Callout(tone: Tone, children: Children) -> impl IntoView {
    let look = match tone {
        Tone::Info => Icon::INFO,
        Tone::Good => Icon::CHECK,
        Tone::Warning | Tone::Error => Icon::ALERT,
    };
    view! {
        <div class=format!("callout {}", tone.class()) role=(tone == Tone::Error).then_some("alert")>
            {icon(look)}
            <div>{children()}</div>
        </div>
    }
}

/// Stands in a view that has nothing to show yet, and says what it is for.
pub(crate) fn invitation(question: &'static str, text: &'static str) -> AnyView {
    view! { <section class="card empty"><h2 class="headline">{question}</h2><p class="muted">{text}</p></section> }
        .into_any()
}

pub(crate) fn badge(tone: Tone, text: impl Into<String>) -> AnyView {
    view! { <span class=format!("badge {}", tone.class())>{text.into()}</span> }.into_any()
}

/// A labelled figure, for use inside `<dl class="stats">`.
pub(crate) fn stat(label: &'static str, value: String) -> AnyView {
    view! { <div><dt>{label}</dt><dd>{value}</dd></div> }.into_any()
}
