//! Pasting a block of cells into a table, as one step of undo.

use leptos::prelude::*;

use crate::edit::{Pasted, Table};
use crate::web::state::{App, use_app};

/// What a table's cells need to know of it.
#[derive(Clone, Copy)]
pub(super) struct Sheet {
    pub table: Table,
    /// Every row, on all pages and in the order shown.
    rows: Signal<Vec<usize>>,
    /// The last refusal, which the next paste takes off the screen.
    refusal: StoredValue<String>,
    app: App,
}

impl Sheet {
    pub(super) fn new(table: Table, rows: Signal<Vec<usize>>) -> Self {
        Self { table, rows, refusal: StoredValue::default(), app: use_app() }
    }

    /// Returns whether the text was a block, and so has been dealt with.
    pub(super) fn paste(self, text: &str, row: usize, column: usize) -> bool {
        let Self { app, table, .. } = self;
        let rows: Vec<usize> = self.rows.get_untracked().into_iter().skip_while(|&other| other != row).collect();
        let Some(outcome) = table.paste(&app.scenario.get_untracked(), text, &rows, column) else { return false };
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
