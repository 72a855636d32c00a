//! The input for any field, with its error beside it.

use std::sync::atomic::{AtomicUsize, Ordering};

use leptos::prelude::*;
use web_sys::{ClipboardEvent, Event, HtmlInputElement, KeyboardEvent};

use super::paste::Sheet;
use crate::edit::{Field, Value};
use crate::web::state::{App, Selection, use_app};
use crate::web::ui::text_of;

/// Where an input stands in a table.
#[derive(Clone, Copy)]
struct Place {
    sheet: Sheet,
    column: usize,
    /// The name of its row, such as "bus 7".
    owner: Memo<String>,
}

/// A labelled input with its unit and its line of help.
pub(super) fn labelled(field: &'static Field, row: usize) -> AnyView {
    let id = new_id();
    let (control, error) = match field.choices {
        [] => parts(field, row, &id, None),
        _ => (choice(field, row, &id), ().into_any()),
    };
    let label = view! { <label class="label" for=id.clone()>{title(field)}</label> };
    let class = if is_flag(use_app(), field, row) { "field flag" } else { "field" };
    view! { <div class=class>{label}{control}<p class="help" id=format!("{id}-help")>{field.help}</p>{error}</div> }
        .into_any()
}

/// Labelled inputs in as many columns as fit.
pub(super) fn form(fields: impl IntoIterator<Item = &'static Field>, row: usize) -> AnyView {
    view! { <div class="form">{fields.into_iter().map(|field| labelled(field, row)).collect_view()}</div> }.into_any()
}

/// The cells of a table's row, and the row's name.
pub(super) fn cells(sheet: Sheet, row: usize) -> (Vec<AnyView>, Memo<String>) {
    let app = use_app();
    let owner = Memo::new(move |_| sheet.table.row_name(&app.scenario.read(), row));
    let cell = |(column, field)| {
        let (control, error) = parts(field, row, &new_id(), Some(Place { sheet, column, owner }));
        view! { <td>{control}{error}</td> }.into_any()
    };
    (sheet.columns().map(cell).collect(), owner)
}

/// A field's label with its unit, which follows the currency.
pub(super) fn title(field: &'static Field) -> impl Fn() -> String + Copy {
    let currency = use_app().currency;
    move || field.title(currency.get())
}

pub(super) fn is_flag(app: App, field: &Field, row: usize) -> bool {
    matches!(field.value(&app.scenario.get_untracked(), row), Value::Flag(_))
}

fn new_id() -> String {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    format!("field-{}", COUNT.fetch_add(1, Ordering::Relaxed))
}

fn choice(field: &'static Field, row: usize, id: &str) -> AnyView {
    let app = use_app();
    let option = move |&(value, text): &(&'static str, &'static str)| {
        view! { <option value=value prop:selected=move || field.text(&app.scenario.read(), row) == value>{text}</option> }
    };
    let commit = move |event: Event| drop(enter(app, field, row, &event_target_value(&event)));
    view! {
        <select id=id.to_owned() name=field.path aria-describedby=format!("{id}-help") on:change=commit>
            {field.choices.iter().map(option).collect_view()}
        </select>
    }
    .into_any()
}

/// The input and the place for its error. An edit takes effect on Enter or on leaving the input; Escape drops it.
fn parts(field: &'static Field, row: usize, id: &str, place: Option<Place>) -> (AnyView, AnyView) {
    let app = use_app();
    let text = Memo::new(move |_| field.text(&app.scenario.read(), row));
    // Why the text in the input was not taken, and the value that stayed; a new value ends the complaint.
    let refusal = RwSignal::new(None::<(String, String)>);
    let name = field.path.replace('#', &row.to_string());
    let path = name.clone();
    let error = Memo::new(move |_| {
        let refused = refusal.get().filter(|(_, stayed)| *stayed == text.get()).map(|(reason, _)| reason);
        let problem = || app.problems.read().iter().find(|problem| problem.field == path).cloned();
        refused.or_else(|| Some(field.explain(&problem()?, &app.scenario.read()))).unwrap_or_default()
    });
    let flag = is_flag(app, field, row);
    let settle = move |event: &Event| {
        event_target::<HtmlInputElement>(event).set_value(&text.get_untracked());
        refusal.set(None);
        mark_settled(event, true);
    };
    let commit = move |event: Event| {
        let input: HtmlInputElement = event_target(&event);
        // Browsers also send this event as a focused input is taken off the page.
        let Some(before) = text.try_get_untracked() else { return };
        let outcome = enter(app, field, row, &if flag { input.checked().to_string() } else { input.value() });
        match outcome {
            Ok(()) => settle(&event),
            Err(reason) => refusal.set(Some((reason, before))),
        }
    };
    let revert = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            settle(&event);
        }
    };
    let paste = move |event: ClipboardEvent| {
        if place.is_some_and(|Place { sheet, column, .. }| sheet.paste(&text_of(event.clipboard_data()), row, column)) {
            event.prevent_default();
            settle(&event);
        }
    };
    let is_text = matches!(field.value(&app.scenario.get_untracked(), row), Value::Text(_));
    // A phone's decimal keypad has no minus sign.
    let keypad = !flag && !is_text && !matches!(field.key(), "q_kvar" | "x_ohm" | "boost_min_pu" | "x" | "y");
    let control = view! {
        <input
            id=id.to_owned()
            type=if flag { "checkbox" } else { "text" }
            class=if is_text { "words" } else { "figure" }
            name=name
            inputmode=keypad.then_some("decimal")
            autocomplete="off"
            placeholder=(!field.blank.is_empty()).then_some(field.blank)
            aria-label=move || place.map(|place| format!("{} of {}", field.title(app.currency.get()), place.owner.get()))
            aria-describedby=if place.is_some() { format!("{id}-error") } else { format!("{id}-help {id}-error") }
            aria-invalid=move || (!error.get().is_empty()).to_string()
            data-settled
            on:input=|event| mark_settled(&event, false)
            on:paste=paste
            on:change=commit
            on:keydown=revert
        />
    };
    let control = match flag {
        true => control.into_inner().prop("checked", move || *text.read() == "true").into_any(),
        false => control.into_inner().prop("value", move || text.get()).into_any(),
    };
    let error = view! { <p class="field-error" id=format!("{id}-error") aria-live="polite">{move || error.get()}</p> };
    (control, error.into_any())
}

/// In an input that is settled there is no typing to undo, so Ctrl+Z is the page's.
fn mark_settled(event: &Event, is_settled: bool) {
    drop(event_target::<HtmlInputElement>(event).toggle_attribute_with_force("data-settled", is_settled));
}

/// Stores what was typed. A selected bus or line stays selected under a new name.
fn enter(app: App, field: &Field, row: usize, typed: &str) -> Result<(), String> {
    let (mut outcome, before) = (Ok(()), field.text(&app.scenario.get_untracked(), row));
    app.edit(|scenario| outcome = field.enter(scenario, row, typed));
    let named = match field.path {
        "feeder.buses[#].id" => Selection::Bus,
        "feeder.lines[#].id" => Selection::Line,
        _ => return outcome,
    };
    if app.selection.get_untracked() == Some(named(before)) {
        app.selection.set(Some(named(field.text(&app.scenario.get_untracked(), row))));
    }
    outcome
}
