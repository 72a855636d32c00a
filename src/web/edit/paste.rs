//! Pasting a block of cells into a table, as one step of undo.

use leptos::prelude::*;

use crate::edit::{Field, Pasted, Table};
use crate::web::state::{App, use_app};

/// What a table's cells need to know of it.
#[derive(Clone, Copy)]
pub(super) struct Sheet {
    pub table: Table,
    /// Every row, on all pages and in the order shown.
    rows: Signal<Vec<usize>>,
    /// Whether the columns for batteries and solar are shown.
    with_storage: Signal<bool>,
    /// The last refusal, which the next paste takes off the screen.
    refusal: StoredValue<String>,
    app: App,
}

impl Sheet {
    pub(super) fn new(table: Table, rows: Signal<Vec<usize>>, with_storage: Signal<bool>) -> Self {
        Self { table, rows, with_storage, refusal: StoredValue::default(), app: use_app() }
    }

    /// The fields that are shown, each after its place among all the table's. Reactive.
    pub(super) fn columns(self) -> impl Iterator<Item = (usize, &'static Field)> {
        let with_storage = self.with_storage.get();
        self.table.fields().iter().enumerate().filter(move |(_, field)| with_storage || !field.is_of_storage())
    }

    /// Returns whether the text was a block, and so has been dealt with.
    pub(super) fn paste(self, text: &str, row: usize, column: usize) -> bool {
        let Self { app, table, .. } = self;
        let rows: Vec<usize> = self.rows.get_untracked().into_iter().skip_while(|&other| other != row).collect();
        let onward = untrack(|| self.columns()).filter(|&(other, _)| other >= column);
        let columns: Vec<&Field> = onward.map(|(_, field)| field).collect();
        let Some(outcome) = table.paste(&app.scenario.get_untracked(), text, &rows, &columns) else { return false };
        app.notices.dismiss(&self.refusal.get_value());
        match outcome {
            Ok(Pasted { scenario, summary }) => {
                app.edit(|now| *now = scenario);
                app.notices.info(summary);
            }
            Err(cause) => {
                self.refusal.set_value(format!("Nothing was pasted. {cause}"));
                app.notices.error(self.refusal.get_value());
            }
        }
        true
    }
}
