//! The fields of the selected bus or line.

use leptos::prelude::*;

use super::input::form;
use crate::draw::Zoning;
use crate::edit::{List, first_of};
use crate::report::format::{count, kw, named, plural};
use crate::scenario::Scenario;
use crate::web::state::{App, Selection, use_app};
use crate::web::ui::{Button, Icon, IconButton, stat};

/// A list of lumped names is cut after this many.
const MOST_LUMPED: usize = 20;

pub(super) fn selection_of(list: List, id: String) -> Selection {
    if list == List::Buses { Selection::Bus(id) } else { Selection::Line(id) }
}

pub(super) fn id_at(app: App, list: List, row: usize) -> String {
    list.fields()[0].text(&app.scenario.read(), row)
}

/// Removes buses or lines, and says what went.
pub(super) fn remove(app: App, list: List, ids: &[String]) {
    let before = app.scenario.get_untracked();
    app.edit(|scenario| list.remove(&mut scenario.feeder, ids));
    let lines = before.feeder.lines.len() - app.scenario.get_untracked().feeder.lines.len();
    let what = if let [only] = ids { named(list.noun(), only) } else { count(ids.len(), list.noun()) };
    let with = if list == List::Buses && lines > 0 { format!(" and {}", count(lines, "line")) } else { String::new() };
    app.notices.info(format!(
        "Removed {what}{with}. Undo brings {} back.",
        if ids.len() > 1 || !with.is_empty() { "them" } else { "it" }
    ));
}

#[component]
pub(crate) fn Inspector() -> impl IntoView {
    let app = use_app();
    // By row, not by id, so that the form stays in place through a change of name.
    let selected = Memo::new(move |_| {
        let (list, id) = match app.selection.get()? {
            Selection::Bus(id) => (List::Buses, id),
            Selection::Line(id) => (List::Lines, id),
        };
        Some((list, list.ids(&app.scenario.read().feeder).iter().position(|&other| other == id)?))
    });
    let body = move || match selected.get() {
        Some((list, row)) => untrack(|| item(app, list, row)),
        None => summary(&app.scenario.read()),
    };
    view! { <section class="card stack inspector" aria-label="Inspector">{body}</section> }.into_any()
}

fn item(app: App, list: List, row: usize) -> AnyView {
    let title = move || named(if list == List::Buses { "Bus" } else { "Line" }, &id_at(app, list, row));
    let discard = move || remove(app, list, &[untrack(|| id_at(app, list, row))]);
    view! {
        <div class="row spread">
            <h2>{title}</h2>
            <IconButton icon=Icon::CLOSE label="Deselect" on_press=move || app.selection.set(None) />
        </div>
        {form(list.fields(), row)}
        {move || remark(&app.scenario.read(), list, row).map(|text| view! { <p class="help">{text}</p> })}
        <div class="row"><Button kind="danger small" icon=Icon::TRASH on_press=discard>{format!("Remove {}", list.noun())}</Button></div>
    }
    .into_any()
}

/// What the fields do not show: the names lumped into a bus, or the zone that a line takes out.
fn remark(scenario: &Scenario, list: List, row: usize) -> Option<String> {
    if list == List::Buses {
        let lumped = &scenario.feeder.buses.get(row)?.lumped;
        (!lumped.is_empty()).then(|| format!("Lumped into this bus: {}.", first_of(lumped, MOST_LUMPED)))
    } else {
        Some(format!("Its switch zone holds {}.", Zoning::new(scenario, &[]).taken_by(row)?.contents()))
    }
}

fn summary(scenario: &Scenario) -> AnyView {
    let (feeder, zoning) = (&scenario.feeder, Zoning::new(scenario, &[]));
    let ties = feeder.lines.iter().filter(|line| line.normally_open).count();
    let mut figures = vec![
        stat("Buses", feeder.buses.len().to_string()),
        stat("Lines", format!("{} + {ties} {}", feeder.lines.len() - ties, plural(ties, "tie"))),
        stat("Peak load", kw(feeder.buses.iter().map(|bus| bus.p_kw).sum())),
        stat("Critical load", kw(feeder.buses.iter().map(|bus| bus.p_kw * bus.critical_share).sum())),
    ];
    if zoning.isolates {
        figures.push(stat("Switch zones", zoning.zones.len().to_string()));
        figures.push(stat("Most load in a zone", kw(zoning.largest_kw())));
    }
    view! {
        <h2>"Feeder"</h2>
        <dl class="stats">{figures}</dl>
        <p class="muted">"Pick a bus or a line on the diagram to see and change its data."</p>
    }
    .into_any()
}
