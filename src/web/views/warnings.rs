//! What the user should know about the scenario before solving it.

use leptos::prelude::*;

use crate::study::Breaches;
use crate::web::state::{Tone, View, use_app};
use crate::web::ui::format::{count, named, number, percent};
use crate::web::ui::{Button, Callout};

/// The scenario's errors, or else the limits that it breaks with no outage at all.
#[component]
pub(super) fn Warnings() -> impl IntoView {
    let app = use_app();
    let warning = move || {
        let (tone, text) = match app.problems.get().as_slice() {
            [] => (Tone::Warning, breaches(&Breaches::of(&app.scenario.get()))?),
            all @ [first, ..] => {
                let errors = count(all.len(), "error");
                (Tone::Error, format!("The study has {errors} and cannot be solved.\n{first}"))
            }
        };
        Some((tone, text))
    };
    let warning = Memo::new(move |_| warning());
    move || {
        warning.get().map(|(tone, text)| {
            view! {
                <Callout tone>
                    <div class="remedy"><p>{text}</p><Button kind="small" on_press=move || app.view.set(View::Edit)>"Go to the editor"</Button></div>
                </Callout>
            }
        })
    }
}

fn breaches(Breaches { voltages, loadings }: &Breaches) -> Option<String> {
    let voltage = voltages.first().map(|(bus, pu)| {
        let buses = count(voltages.len(), "bus");
        format!("{buses} outside the voltage band ({} at {} p.u.)", named("bus", bus), number(*pu, 3))
    });
    let loading = loadings.first().map(|(line, share)| {
        let lines = count(loadings.len(), "line");
        format!("{lines} over the limit ({} at {})", named("line", line), percent(*share, 0))
    });
    let found: Vec<String> = voltage.into_iter().chain(loading).collect();
    (!found.is_empty()).then(|| {
        format!(
            "The feeder breaks its limits before any outage: at peak load, with no generator running, it has {}. \
             Event costs will include the cost of curing that, and the proof may take much longer.",
            found.join(" and ")
        )
    })
}
