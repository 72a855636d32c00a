//! Buttons that download a feeder's tables.

use leptos::prelude::*;

use crate::import::SheetFormat;
use crate::web::browser::file_stem;
use crate::web::export::write_file;
use crate::web::state::use_app;
use crate::web::ui::{Button, Icon};
use crate::web::worker::Client;
use crate::web::worker::importer::{Importer, Request};

/// Downloads the open study's feeder, or the template, as a spreadsheet that can be imported again.
#[component]
pub(crate) fn SheetButton(
    label: &'static str,
    format: SheetFormat,
    #[prop(optional)] template: bool,
    #[prop(optional)] small: bool,
) -> impl IntoView {
    let (app, writer) = (use_app(), Client::<Importer>::new());
    let save = move || {
        let scenario = app.scenario.get_untracked();
        let stem = if template { "holdfast-template".into() } else { file_stem(&scenario.name) };
        let (feeder, isolation) = (!template).then(|| (scenario.feeder.clone(), scenario.event.isolation)).unzip();
        write_file(app, writer, &Request::Write { feeder, isolation, stem, format });
    };
    match small {
        true => view! { <Button kind="small" icon=Icon::DOWNLOAD on_press=save>{label}</Button> }.into_any(),
        false => view! { <Button on_press=save>{label}</Button> }.into_any(),
    }
}
