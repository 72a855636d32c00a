//! The editor: the feeder by diagram and by table, and the scenario's terms.

mod builder;
mod bulk;
mod feeder;
mod grid;
mod input;
mod inspector;
mod offers;
mod paste;
mod problems;
mod steps;
mod terms;

use leptos::prelude::*;

use super::state::{App, View, use_app};
use super::ui::Segmented;
use crate::edit::List;
use crate::scenario::Plan;
pub(crate) use inspector::Inspector;
pub(crate) use problems::{cautions, describe, show_field};

/// The editor's parts, in the order of [`TITLES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tab {
    Diagram,
    Buses,
    Lines,
    Event,
    Generators,
    Storage,
    Prices,
    General,
}

const TITLES: [&str; 8] =
    ["Diagram", "Buses", "Lines", "Event", "Generators", "Batteries and solar", "Load prices", "General"];

thread_local! {
    /// Outlives the editor, so that it opens where it was left.
    static TAB: ArcRwSignal<usize> = ArcRwSignal::new(Tab::Diagram as usize);
}

/// Opens the editor at one of its parts.
pub(crate) fn show(app: App, tab: Tab) {
    TAB.with(|shown| shown.set(tab as usize));
    if app.view.get_untracked() != View::Edit {
        app.view.set(View::Edit);
    }
}

#[component]
pub(crate) fn EditView() -> impl IntoView {
    const PARTS: [fn() -> AnyView; 8] = [
        feeder::workspace,
        || grid::grid(List::Buses),
        || grid::grid(List::Lines),
        terms::event,
        terms::generators,
        terms::storage,
        terms::prices,
        terms::general,
    ];
    let app = use_app();
    let chosen = RwSignal::from(TAB.with(Clone::clone));
    let tab = Memo::new(move |_| chosen.get());
    view! {
        <div class="editor stack">
            <Segmented label="Parts of the scenario" options=TITLES.to_vec() chosen />
            {move || untrack(PARTS[tab.get()])}
            {problems::cautions(Signal::derive(move || app.scenario.read().warnings(&Plan::default())), "Show")}
            {problems::list()}
        </div>
    }
    .into_any()
}
