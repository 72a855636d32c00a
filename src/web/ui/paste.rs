//! Several cells pasted or dropped into one input, which a browser would run together: 120 and 150 as 120 150.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{DataTransfer, Event, HtmlInputElement};

use super::format::count;
use crate::edit::{Cells, doubt_of_spaces};
use crate::web::state::Notices;

/// Refuses such cells in every input that has not dealt with them itself. An input for a list takes them, with its
/// `data-separator` between them.
pub(crate) fn guard_pastes(notices: Notices) {
    let guard = move |event: &Event, data: Option<DataTransfer>| {
        let input = event.target().and_then(|target| target.dyn_into::<HtmlInputElement>().ok());
        let Some(input) = input.filter(|_| !event.default_prevented()) else { return };
        let cells = Cells::read(&text_of(data));
        let cells = cells.filled();
        let takes_number = input.matches("[inputmode], [type=number], .figure").unwrap_or(false);
        if let Some(doubt) =
            cells.first().filter(|_| takes_number && cells.len() == 1).and_then(|cell| doubt_of_spaces(cell))
        {
            event.prevent_default();
            return notices.hint(format!("Nothing was pasted. {doubt}"));
        }
        if cells.len() < 2 {
            return;
        }
        event.prevent_default();
        match input.get_attribute("data-separator") {
            Some(separator) => insert(&input, &cells.join(&separator)),
            None => notices.hint(format!(
                "Nothing was pasted: this field takes one value, not {}. Blocks go into the tables under Edit.",
                count(cells.len(), "cell")
            )),
        }
    };
    window_event_listener(ev::paste, move |event| guard(&event, event.clipboard_data()));
    window_event_listener(ev::drop, move |event| guard(&event, event.data_transfer()));
}

/// The plain text that is being pasted or dropped.
pub(crate) fn text_of(data: Option<DataTransfer>) -> String {
    data.and_then(|data| data.get_data("text/plain").ok()).unwrap_or_default()
}

fn insert(input: &HtmlInputElement, text: &str) {
    drop(input.set_range_text(text));
    drop(input.set_selection_range(u32::MAX, u32::MAX));
    drop(Event::new("input").and_then(|event| input.dispatch_event(&event)));
}
