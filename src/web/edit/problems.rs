//! What stops the scenario from being solved, each with a way to the field at fault.

use leptos::prelude::*;

use super::grid::focus;
use super::inspector::{id_at, selection_of};
use super::{Tab, show};
use crate::edit::{List, fields};
use crate::report::format::{count, named};
use crate::scenario::Problem;
use crate::web::state::{App, Tone, use_app};
use crate::web::ui::{Button, Callout};

const MOST_LISTED: usize = 5;

pub(super) fn list() -> AnyView {
    let app = use_app();
    let listing = move || {
        let problems = app.problems.get();
        let items = problems.iter().take(MOST_LISTED).map(|problem| item(app, problem)).collect_view();
        let first = if problems.len() > MOST_LISTED { format!("; the first {MOST_LISTED} are") } else { String::new() };
        let title = format!("{} to mend before planning{first}:", count(problems.len(), "problem"));
        (!problems.is_empty())
            .then(|| view! { <Callout tone=Tone::Warning><strong>{title}</strong><ul>{items}</ul></Callout> })
    };
    view! { <div class="problems" role="status">{listing}</div> }.into_any()
}

fn item(app: App, problem: &Problem) -> AnyView {
    let path = problem.field.clone();
    let place = fields::ALL.iter().copied().flatten().find_map(|field| Some((field, field.row_of(problem)?)));
    let list = [("feeder.buses[", List::Buses), ("feeder.lines[", List::Lines)]
        .into_iter()
        .find(|(start, _)| path.starts_with(start));
    let owner = list.zip(place).map(|((_, list), (_, row))| (list, id_at(app, list, row)));
    let text = match (place, &owner) {
        // A loop or a lack of supply is reported on some bus or line, and its message names them all.
        (Some((field, _)), Some(_)) if !problem.message.ends_with(')') => field.explain(problem, &app.scenario.read()),
        (Some((field, _)), Some((list, id))) => {
            format!("{} of {}: {}", field.label, named(list.noun(), id), field.explain(problem, &app.scenario.read()))
        }
        (Some((field, _)), None) => format!("{}: {}", field.label, field.explain(problem, &app.scenario.read())),
        (None, _) if path == "feeder.buses" && problem.message.contains("no substation") => {
            "There is no substation. Tick “Substation” on the bus that supplies the feeder.".into()
        }
        (None, _) => problem.to_string(),
    };
    let go = move || {
        if let Some((list, id)) = owner.clone() {
            app.selection.set(Some(selection_of(list, id)));
        }
        show(app, if owner.is_some() { Tab::Diagram } else { tab_of(&path) });
        let selector = format!("[name='{path}']");
        request_animation_frame(move || focus(&selector));
    };
    view! { <li>{text}" "<Button kind="small" on_press=go>"Show"</Button></li> }.into_any()
}

fn tab_of(path: &str) -> Tab {
    match path.split('.').next().unwrap_or_default() {
        "event" | "reconfiguration" => Tab::Event,
        "generators" | "capital_budget" => Tab::Generators,
        "shedding" | "demand_response" => Tab::Prices,
        _ if path == "feeder.buses" => Tab::Buses,
        _ if path == "feeder.lines" => Tab::Lines,
        _ => Tab::General,
    }
}
