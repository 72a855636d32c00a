//! Plans side by side: the user's own, or the paper's three cases.

mod cases;
mod cross;
mod outcome;
mod pinned;
mod tables;

use leptos::prelude::*;

use crate::web::state::{Assessed, View, use_app};
use crate::web::ui::format::count;
use crate::web::ui::{Card, Segmented};

/// The plans on show, each under its name.
type Columns = Vec<(String, Assessed)>;

#[component]
pub(crate) fn Compare() -> impl IntoView {
    const VIEWS: [View; 2] = [View::Pinned, View::Compare];
    let app = use_app();
    let shown =
        Memo::new(move |last| VIEWS.iter().position(|view| *view == app.view.get()).or(last.copied()).unwrap_or(1));
    let chosen = RwSignal::new(shown.get_untracked());
    Effect::new(move || chosen.set(shown.get()));
    Effect::watch(move || chosen.get(), move |index, _, _| app.view.set(VIEWS[*index]), false);
    let title = move || match (VIEWS[shown.get()], app.scenario.get()) {
        (View::Pinned, _) => "Plans compared".into(),
        (_, study) => format!("The paper's cases on {}, at {}", study.name, count(study.event.max_outages, "outage")),
    };
    view! {
        <h2 class="headline on-paper">{title}</h2>
        <Segmented label="What to compare" options=vec!["Your plans", "The paper's cases"] chosen />
        {move || match VIEWS[shown.get()] {
            View::Pinned => view! { <pinned::PinnedPlans /> }.into_any(),
            _ => view! { <cases::Cases /> }.into_any(),
        }}
    }
}

/// All that stands under the diagrams. The captions are those of the tables of figures and of microgrids.
fn comparison(columns: Memo<Columns>, captions: [&'static str; 2]) -> impl IntoView {
    let (any, several) = (Memo::new(move |_| !columns.read().is_empty()), Memo::new(move |_| columns.read().len() > 1));
    let own = move |title: &'static str, caption: &'static str, table: fn(&str, &Columns) -> AnyView| {
        move || any.get().then(|| view! { <Card title>{move || table(caption, &columns.read())}</Card> })
    };
    view! {
        {move || several.get().then(|| view! { <Card title="What differs in the inputs">{move || tables::inputs(&columns.read())}</Card> })}
        {own("Plans and costs", captions[0], tables::figures)}
        {move || several.get().then(|| view! { <cross::CrossTests columns /> })}
        {own("Microgrids at peak load", captions[1], tables::microgrids)}
    }
}
