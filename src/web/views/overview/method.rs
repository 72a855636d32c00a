//! What to know about the paper's method: before it is run, and after it has given way.

use leptos::prelude::*;

use crate::solve::{Method, nccg};
use crate::web::solving::use_solves;
use crate::web::state::{Tone, use_app};
use crate::web::ui::{Button, Callout};

const SLOW: &str = "The paper's method will be slow here: it can take minutes past ten buses or one outage, and is \
    unlikely to finish on 33 buses. You can watch its bounds and stop it. The fast method proves the same optimum.";

/// Why the chosen method declines the open scenario, as a sentence.
pub(super) fn refusal() -> Memo<Option<String>> {
    let (app, options) = (use_app(), use_solves().options);
    Memo::new(move |_| {
        let options = Some(options.get()).filter(|options| options.method == Method::Nccg)?;
        let message = nccg::accepts(&app.scenario.get(), &options).err()?.problems.pop()?.message;
        let mut letters = message.chars();
        Some(format!("{}{}.", letters.next()?.to_ascii_uppercase(), letters.as_str()))
    })
}

/// Says that the paper's method declines the open scenario or will be slow on it, and offers the other.
pub(super) fn advice(refusal: Memo<Option<String>>) -> impl IntoView {
    let (app, options) = (use_app(), use_solves().options);
    let slow = Memo::new(move |_| {
        let scenario = app.scenario.get();
        options.read().method == Method::Nccg && (scenario.feeder.buses.len() > 10 || scenario.event.max_outages > 1)
    });
    move || {
        let (tone, text) = match refusal.get() {
            Some(refusal) => (Tone::Error, refusal),
            None => (Tone::Warning, slow.get().then_some(SLOW)?.into()),
        };
        Some(view! {
            <Callout tone>
                <div class="remedy">
                    <p>{text}</p>
                    <Button kind="small" on_press=move || options.write().method = Method::Fast>"Use the fast method"</Button>
                </div>
            </Callout>
        })
    }
}
