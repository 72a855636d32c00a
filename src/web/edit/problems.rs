//! What stops the scenario from being solved, and what is doubtful in it, each with a way to the field at fault.

use leptos::prelude::*;

use super::inspector::{id_at, selection_of};
use super::{Tab, show};
use crate::edit::steps::{BLOCKS, PERIODS};
use crate::edit::{List, Table, fields};
use crate::report::format::count;
use crate::scenario::{Problem, Scenario};
use crate::web::state::{App, Tone, use_app};
use crate::web::ui::{Button, Callout, focus_soon};

const MOST_LISTED: usize = 5;

pub(super) fn list() -> AnyView {
    let app = use_app();
    let listing = move || {
        let problems = app.problems.read();
        let items = problems.iter().take(MOST_LISTED).map(|problem| item(app, problem)).collect_view();
        let first = if problems.len() > MOST_LISTED { format!("; the first {MOST_LISTED} are") } else { String::new() };
        let title = format!("{} to mend before planning{first}:", count(problems.len(), "problem"));
        (!problems.is_empty())
            .then(|| view! { <Callout tone=Tone::Warning><strong>{title}</strong><ul>{items}</ul></Callout> })
    };
    view! { <div class="problems" role="status">{listing}</div> }.into_any()
}

/// Warnings, each with a button of this name that leads to its field.
pub(crate) fn cautions(warnings: Signal<Vec<Problem>>, button: &'static str) -> AnyView {
    let app = use_app();
    let worded = Memo::new(move |_| {
        let word = |warning: Problem| (describe(&warning, &app.scenario.read()), warning.field);
        warnings.get().into_iter().map(word).collect::<Vec<_>>()
    });
    let row = move |(text, path): (String, String)| {
        view! { <div class="remedy"><p>{text}</p><Button kind="small" on_press=move || show_field(app, &path)>{button}</Button></div> }
    };
    let callout = move || {
        let rows = Some(worded.get()).filter(|worded| !worded.is_empty())?.into_iter().map(row).collect_view();
        Some(view! { <Callout tone=Tone::Warning><div class="cautions">{rows}</div></Callout> })
    };
    callout.into_any()
}

fn item(app: App, problem: &Problem) -> AnyView {
    let (text, path) = (describe(problem, &app.scenario.read()), problem.field.clone());
    view! { <li>{text}" "<Button kind="small" on_press=move || show_field(app, &path)>"Show"</Button></li> }.into_any()
}

/// A problem in the form's terms, with the field that it is about.
pub(crate) fn describe(problem: &Problem, scenario: &Scenario) -> String {
    let field = fields::ALL.iter().copied().flatten().find(|field| field.row_of(problem).is_some());
    let Some(field) = field else {
        return match problem.field == "feeder.buses" && problem.message.contains("no substation") {
            true => "There is no substation. Tick “Substation” on the bus that supplies the feeder.".into(),
            false => problem.to_string(),
        };
    };
    let explanation = field.explain(problem, scenario);
    let said = explanation.strip_prefix("Is ").map_or(format!(": {explanation}"), |rest| format!(" is {rest}"));
    match row_at(&problem.field) {
        // A loop or a lack of supply is reported on some bus or line, and its message names them all.
        Some((Table::Feeder(_), _)) if !problem.message.ends_with(')') => explanation,
        Some((table, row)) => format!("{} of {}{said}", field.label, table.row_name(scenario, row)),
        None => format!("{}{said}", field.label),
    }
}

/// Opens the editor with the keyboard in the field at this path of the file, or in the first field under it.
pub(crate) fn show_field(app: App, path: &str) {
    if let Some((Table::Feeder(list), row)) = row_at(path) {
        app.selection.set(Some(selection_of(list, untrack(|| id_at(app, list, row)))));
        show(app, Tab::Diagram);
    } else {
        show(app, tab_of(path));
    }
    let path = if path == "feeder.buses" { "feeder.buses[0].substation" } else { path };
    let path = path.replace("[]", "[0]");
    focus_soon(format!(".editor :is([name='{path}'], [name^='{path}['])"));
}

/// The table and the row in a path such as `feeder.buses[3].p_kw`.
fn row_at(path: &str) -> Option<(Table, usize)> {
    let (list, rest) = path.split_once('[')?;
    let tables =
        [Table::Feeder(List::Buses), Table::Feeder(List::Lines), Table::Steps(&PERIODS), Table::Steps(&BLOCKS)];
    let table = tables.into_iter().find(|table| table.fields()[0].path.starts_with(list))?;
    Some((table, rest.split_once(']')?.0.parse().ok()?))
}

fn tab_of(path: &str) -> Tab {
    match path.split('.').next().unwrap_or_default() {
        "event" | "reconfiguration" => Tab::Event,
        "generators" | "capital_budget" => Tab::Generators,
        "batteries" | "solar" => Tab::Storage,
        "shedding" | "demand_response" => Tab::Prices,
        _ if path.starts_with("feeder.buses") => Tab::Buses,
        _ if path == "feeder.lines" => Tab::Lines,
        _ => Tab::General,
    }
}
