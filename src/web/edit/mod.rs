//! The editor: the feeder by diagram and by table, and the scenario's terms.

mod bulk;
mod feeder;
mod grid;
mod input;
mod inspector;
mod paste;
mod problems;
mod steps;
mod terms;

use leptos::prelude::*;

use super::state::{App, View};
use super::ui::Segmented;
use crate::edit::List;
pub(crate) use inspector::Inspector;
pub(crate) use problems::{describe, show_field};

/// The editor's parts, in the order of [`TITLES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tab {
    Diagram,
    Buses,
    Lines,
    Event,
    Generators,
    Prices,
    General,
}

const TITLES: [&str; 7] = ["Diagram", "Buses", "Lines", "Event", "Generators", "Load prices", "General"];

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
    const PARTS: [fn() -> AnyView; 7] = [
        feeder::workspace,
        || grid::grid(List::Buses),
        || grid::grid(List::Lines),
        terms::event,
        terms::generators,
        terms::prices,
        terms::general,
    ];
    let chosen = RwSignal::from(TAB.with(Clone::clone));
    let tab = Memo::new(move |_| chosen.get());
    view! {
        <div class="editor stack">
            <Segmented label="Parts of the scenario" options=TITLES.to_vec() chosen />
            {move || untrack(PARTS[tab.get()])}
            {problems::list()}
        </div>
    }
    .into_any()
}
