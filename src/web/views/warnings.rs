//! What the user should know about the scenario before solving it.

use leptos::prelude::*;

use crate::scenario::Scenario;
use crate::study::Breaches;
use crate::web::edit::{cautions, describe, show_field};
use crate::web::state::{Tone, View, use_app};
use crate::web::ui::format::{count, named, number, percent};
use crate::web::ui::{Button, Callout};

/// The scenario's errors, or else the limits that it breaks with no outage at all; then what is doubtful in it.
#[component]
pub(super) fn Warnings() -> impl IntoView {
    let app = use_app();
    let warning = move || {
        let scenario = app.scenario.get();
        match app.problems.read().as_slice() {
            [] => {
                let found = Breaches::of(&scenario);
                Some((Tone::Warning, breaches(&found)?, broken_limit(&found, &scenario)?))
            }
            all @ [first, ..] => {
                let (errors, cause) = (count(all.len(), "error"), describe(first, &scenario));
                Some((
                    Tone::Error,
                    format!("The study has {errors} and cannot be solved.\n{cause}"),
                    first.field.clone(),
                ))
            }
        }
    };
    let warning = Memo::new(move |_| warning());
    let doubts = Signal::derive(move || {
        let scenario = app.scenario.get();
        let given = match app.view.get() {
            View::Attack => app.choice.get().within(&scenario).plan,
            _ => app.received().map(|sent| sent.plan.purchases.clone()).unwrap_or_default(),
        };
        [scenario.warnings(&given), given.missing_prices(&scenario)].concat()
    });
    let first = move || {
        warning.get().map(|(tone, text, path)| {
            view! {
                <Callout tone>
                    <div class="remedy"><p>{text}</p><Button kind="small" on_press=move || show_field(app, &path)>"Go to the editor"</Button></div>
                </Callout>
            }
        })
    };
    (first, cautions(doubts, "Go to the editor"))
}

/// The path of the field that holds the first limit named in the warning.
fn broken_limit(Breaches { voltages, loadings }: &Breaches, scenario: &Scenario) -> Option<String> {
    match voltages.first() {
        Some(&(_, pu)) => Some(if pu > scenario.voltage.max_pu { "voltage.max_pu" } else { "voltage.min_pu" }.into()),
        None => {
            let (id, _) = loadings.first()?;
            let row = scenario.feeder.lines.iter().position(|line| line.id == *id)?;
            Some(format!("feeder.lines[{row}].limit_kva"))
        }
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
