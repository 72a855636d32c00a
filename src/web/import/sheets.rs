//! Buttons that download a feeder's tables.

use leptos::prelude::*;

use crate::import::SheetFormat;
use crate::web::browser::{download, file_stem};
use crate::web::state::use_app;
use crate::web::ui::{Button, Icon};
use crate::web::worker::Client;
use crate::web::worker::importer::{Importer, Reply, Request};

/// Downloads the open study's feeder, or the template, as a spreadsheet that can be imported again.
#[component]
pub(crate) fn SheetButton(
    label: &'static str,
    format: SheetFormat,
    #[prop(optional)] template: bool,
    #[prop(optional)] small: bool,
) -> impl IntoView {
    let (app, writer) = (use_app(), Client::<Importer>::new());
    let media_type = match format {
        SheetFormat::Csv => "text/csv",
        SheetFormat::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    };
    let save = move || {
        let scenario = app.scenario.get_untracked();
        let stem = if template { "holdfast-template".into() } else { file_stem(&scenario.name) };
        let (feeder, isolation) = (!template).then(|| (scenario.feeder.clone(), scenario.event.isolation)).unzip();
        let request = Request::Write { feeder, isolation, stem, format };
        writer.run(&request, drop, move |reply| match reply {
            Ok(Reply::Written(file)) => download(&file.path, media_type, &file.bytes),
            Ok(Reply::Read(_)) => {}
            Err(fault) => app.notices.error(fault),
        });
    };
    match small {
        true => view! { <Button kind="small" icon=Icon::DOWNLOAD on_press=save>{label}</Button> }.into_any(),
        false => view! { <Button on_press=save>{label}</Button> }.into_any(),
    }
}
