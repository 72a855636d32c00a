//! The diagram as a drawing board, with the inspector beside it.

use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::inspector::{Inspector, remove};
use crate::edit::{Connection, List};
use crate::report::format::named;
use crate::scenario::Feeder;
use crate::web::canvas::Diagram;
use crate::web::state::{App, Selection, use_app};
use crate::web::ui::{Button, Segmented};

#[derive(Clone, Copy)]
enum Tool {
    Select,
    AddBus,
    Connect(Connection),
}

const TOOLS: [(Tool, &str, &str); 5] = [
    (Tool::Select, "Select", "Pick a bus or a line to change it. Drag a bus to move it, or the background to pan."),
    (Tool::AddBus, "Add bus", "Pick the bus that will supply the new one."),
    (Tool::Connect(Connection::Line), "Add line", "Pick two buses to join with a normally closed line."),
    (Tool::Connect(Connection::Tie), "Add tie", "Pick two buses to join with a normally open tie."),
    (Tool::Connect(Connection::CandidateTie), "Add candidate tie", "Pick two buses that the plan may pay to join."),
];

pub(super) fn workspace() -> AnyView {
    let app = use_app();
    let (tool, first_end) = (RwSignal::new(0), RwSignal::new(None::<String>));
    Effect::new(move || {
        tool.track();
        first_end.set(None);
    });
    let on_pick = Callback::new(move |picked: Selection| {
        match (TOOLS[tool.get_untracked()].0, &picked, first_end.get_untracked()) {
            (Tool::AddBus, Selection::Bus(parent), _) => {
                add(app, &|feeder| feeder.add_bus(Some(parent)).map(Selection::Bus))
            }
            (Tool::Connect(connection), Selection::Bus(to), Some(from)) => {
                first_end.set(None);
                if from != *to {
                    add(app, &|feeder| feeder.connect(&from, to, connection).map(Selection::Line));
                }
            }
            (Tool::Connect(_), Selection::Bus(from), None) => {
                first_end.set(Some(from.clone()));
                app.selection.set(Some(picked));
            }
            // A near miss of the second bus does not lose the first.
            (_, _, Some(_)) => {}
            _ => app.selection.set(Some(picked)),
        }
    });
    let on_key = move |event: KeyboardEvent| {
        let on_canvas = event_target::<web_sys::Element>(&event).tag_name() == "CANVAS";
        let (list, id) = match (event.key().as_str(), app.selection.get_untracked()) {
            ("Escape", _) => return tool.set(0),
            ("Delete" | "Backspace", Some(Selection::Bus(id))) if on_canvas => (List::Buses, id),
            ("Delete" | "Backspace", Some(Selection::Line(id))) if on_canvas => (List::Lines, id),
            _ => return,
        };
        app.selection.set(None);
        if list.ids(&app.scenario.get_untracked().feeder).contains(&id.as_str()) {
            remove(app, list, &[id]);
        }
    };
    let hint = move || match first_end.get() {
        Some(from) => format!("From {}: now pick the other end. Escape cancels.", named("bus", &from)),
        None => TOOLS[tool.get()].2.into(),
    };
    let unplaced = Signal::derive(move || app.scenario.read().feeder.buses.iter().all(|bus| bus.x.or(bus.y).is_none()));
    let tidy = move || {
        app.edit(|scenario| scenario.feeder.buses.iter_mut().for_each(|bus| (bus.x, bus.y) = (None, None)));
        app.notices.info("The buses' coordinates were cleared. Undo brings them back.");
    };
    view! {
        <div class="split">
            <section class="card stack" aria-label="Drawing board" on:keydown=on_key>
                <div class="row spread">
                    <Segmented label="Tool" options=TOOLS.map(|tool| tool.1).to_vec() chosen=tool />
                    <Button kind="quiet" disabled=unplaced on_press=tidy>"Lay out automatically"</Button>
                </div>
                <p class="muted" aria-live="polite">{hint}</p>
                <Diagram scenario=app.scenario selection=app.selection on_pick movable=true />
            </section>
            <Inspector />
        </div>
    }
    .into_any()
}

/// Adds something to the feeder and selects it.
pub(super) fn add(app: App, addition: &dyn Fn(&mut Feeder) -> Result<Selection, &'static str>) {
    let mut outcome = Err("");
    app.edit(|scenario| outcome = addition(&mut scenario.feeder));
    match outcome {
        Ok(added) => app.selection.set(Some(added)),
        Err(reason) => app.notices.error(reason),
    }
}
