//! Opening and saving scenario files.

use std::time::Duration;

use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::scenario::Scenario;
use crate::scenario::limits::MAX_FILE_BYTES;
use crate::scenario::text::decode_western;
use crate::web::browser::{download, file_stem, read_file};
use crate::web::import::ImportDialog;
use crate::web::state::{App, use_app};
use crate::web::ui::{Button, Icon, Menu};

#[component]
pub(super) fn FileMenu(studies_open: RwSignal<bool>) -> impl IntoView {
    let app = use_app();
    let picker = NodeRef::<html::Input>::new();
    let importing = RwSignal::new(false);
    let on_pick = move |_| {
        let Some(picker) = picker.get_untracked() else { return };
        if let Some(file) = picker.files().and_then(|files| files.get(0)) {
            spawn_local(open_file(app, file));
        }
        // Picking the same file again must count as a change.
        picker.set_value("");
    };
    view! {
        <Menu label="File" icon=Icon::FOLDER>
            <Button on_press=move || importing.set(true)>"Import a feeder…"</Button>
            <Button on_press=move || drop(picker.get_untracked().inspect(|picker| picker.click()))>"Open scenario file…"</Button>
            <Button on_press=move || save_file(app)>"Save scenario file"</Button>
            <Button disabled=Signal::derive(move || app.fresh_result().is_none()) on_press=move || save_file_with_plan(app)>
                "Save with its plan"
            </Button>
            <Button on_press=move || studies_open.set(true)>"Studies…"</Button>
        </Menu>
        <input type="file" accept=".json,application/json" hidden data-testid="open-scenario" node_ref=picker on:change=on_pick />
        <ImportDialog open=importing />
    }
}

pub(super) fn save_file(app: App) {
    save(&app.scenario.get_untracked());
    if !untrack(|| app.valid()) {
        app.notices.error("The file was saved with the study's errors in it. It will open only once they are mended.");
    }
}

pub(super) fn save_file_with_plan(app: App) {
    match untrack(|| app.with_plan()) {
        Some(scenario) => save(&scenario),
        None => app.notices.hint("This result has no plan that meets the study's terms, so there is none to save."),
    }
}

fn save(scenario: &Scenario) {
    download(&format!("{}.json", file_stem(&scenario.name)), "application/json", scenario.to_json().as_bytes());
}

async fn open_file(app: App, file: web_sys::File) {
    let scenario = if file.size() > MAX_FILE_BYTES as f64 {
        Err(format!("A scenario file may hold at most {} MB.", MAX_FILE_BYTES >> 20))
    } else {
        let read = |bytes: Vec<u8>| Scenario::from_json_with(&bytes, decode_western).map_err(|error| error.to_string());
        read_file(&file).await.and_then(read)
    };
    match scenario {
        Ok((scenario, _)) => {
            let open = move || {
                app.open(scenario);
                app.notices.info(format!("Opened {}.", file.name()));
            };
            // Reading a large feeder and laying it out are too long for one task.
            set_timeout(open, Duration::ZERO);
        }
        Err(cause) => app.notices.error(format!(
            "{} was not opened, and your study is unchanged.\n{cause}\nFor another tool's file, use Import a feeder.",
            file.name()
        )),
    }
}
