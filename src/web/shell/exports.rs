//! The Export menu. It exports the result that the current view shows.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use crate::draw::Overlay;
use crate::handin::{Degrees, Dossier, Subject};
use crate::report::Explanation;
use crate::scenario::Scenario;
use crate::web::browser::file_stem;
use crate::web::export::{self, Writer};
use crate::web::solving::{Answered, Solves, use_solves};
use crate::web::state::{App, Solved, Swept, View, use_app};
use crate::web::ui::{Button, Icon, Menu};
use crate::web::worker::importer::FileKind;

/// A result that matches the study as it stands.
#[derive(Clone)]
enum Shown {
    /// With as much of its explanation as has been found.
    Plan(Arc<Solved>, Option<Arc<Explanation>>),
    Game(Arc<Answered>),
    Sweep(Arc<Swept>),
}

#[component]
pub(super) fn ExportMenu() -> impl IntoView {
    let (app, solves) = (use_app(), use_solves());
    let shown = move || Shown::now(app, solves);
    let writer = Writer::new(app);
    let hand_in = move |kind: FileKind| {
        if let Some(shown) = untrack(shown)
            && let Some(subject) = shown.subject()
        {
            let scenario = Scenario::clone(&app.scenario.get_untracked());
            let name = format!("{}-{}.{}", file_stem(&scenario.name), shown.noun(), kind.extension());
            writer.write(kind, Dossier { scenario, subject, remark: shown.remark().map(String::from) }, name);
            // These have no place for it.
            if let (FileKind::Json | FileKind::Csv, Some(remark)) = (kind, shown.remark()) {
                app.notices.hint(remark);
            }
        }
    };
    let map = move || match Degrees::of(&app.scenario.get_untracked().feeder) {
        Ok(degrees) => {
            degrees.omissions().into_iter().for_each(|omissions| app.notices.hint(omissions));
            hand_in(FileKind::GeoJson);
        }
        Err(why) => app.notices.error(format!("{why}.")),
    };
    let draw = move |export: fn(App, &Scenario, &Overlay)| {
        let overlay = untrack(shown).and_then(|shown| Some(shown.subject()?.overlay()));
        export(app, &app.scenario.get_untracked(), &overlay.unwrap_or_default());
    };
    let print = move || {
        if let Some(solved) = untrack(|| app.fresh_result()) {
            export::print_report(app, solved, solves.explainer.found.get_untracked());
        }
    };
    let no_result = Signal::derive(move || shown().is_none());
    let no_plan = Signal::derive(move || app.fresh_result().is_none());
    let no_file = Signal::derive(move || no_result.get() || writer.busy());
    let no_map = Signal::derive(move || no_file.get() || matches!(shown(), Some(Shown::Sweep(_))));
    view! {
        <Menu label="Export" icon=Icon::DOWNLOAD>
            {move || (app.view.get().tab() == View::Compare).then(|| view! {
                <Button on_press=move || print_in_light(app)>"Print comparison…"</Button>
                <p class="help">"The rest is of the plan in the Overview."</p>
            })}
            <Button disabled=no_plan on_press=print>"Print report…"</Button>
            <Button disabled=no_file on_press=move || hand_in(FileKind::Workbook)>"Excel workbook"</Button>
            <Button disabled=no_file on_press=move || hand_in(FileKind::Json)>"Results as JSON"</Button>
            <Button disabled=no_file on_press=move || hand_in(FileKind::Csv)>"Results as CSV"</Button>
            <Button disabled=no_map on_press=map>"Map as GeoJSON"</Button>
            <Button on_press=move || draw(export::diagram_png)>"Diagram as PNG"</Button>
            <Button on_press=move || draw(export::diagram_svg)>"Diagram as SVG"</Button>
            <p class="help" hidden=move || !no_result.get()>"Results can be exported once they are solved and up to date."</p>
            <p class="help" hidden=move || !writer.busy()>"A file is being prepared."</p>
        </Menu>
    }
}

/// Prints the view as it stands. Paper is white, so the diagrams are first given time to be drawn in the light theme.
fn print_in_light(app: App) {
    let dark = app.dark.get_untracked();
    app.dark.set(false);
    let print = move || {
        drop(window().print());
        app.dark.set(dark);
    };
    set_timeout(print, Duration::from_millis(400));
}

impl Shown {
    fn now(app: App, solves: Solves) -> Option<Self> {
        match app.view.get() {
            View::Attack => solves.game.get().map(Self::Game),
            View::TradeOffs(axis) => solves
                .sweeper
                .along(axis)
                .filter(|swept| swept.answers(&app.scenario.get(), app.ac.get()))
                .map(Self::Sweep),
            _ => app.fresh_result().map(|solved| Self::Plan(solved, solves.explainer.found.get())),
        }
    }

    fn noun(&self) -> &'static str {
        match self {
            Self::Plan(..) => "plan",
            Self::Game(_) => "restoration",
            Self::Sweep(_) => "sweep",
        }
    }

    fn remark(&self) -> Option<&'static str> {
        match self {
            Self::Plan(solved, _) => solved.stamp.remark(),
            Self::Game(_) => None,
            Self::Sweep(swept) => swept.stamp.remark(),
        }
    }

    fn subject(&self) -> Option<Subject> {
        Some(match self {
            Self::Plan(solved, why) => Subject::plan(solved.report.clone(), why.as_deref().cloned()),
            Self::Game(answered) => Subject::Restoration(answered.restoration()?.clone().into()),
            Self::Sweep(swept) => Subject::Sweep(swept.report.clone()),
        })
    }
}
