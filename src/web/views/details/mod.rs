//! A restoration in detail, one tab at a time.

mod areas;
mod equipment;
mod periods;
mod supply;
mod tables;

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::Restoration;
use crate::scenario::Scenario;
pub(crate) use supply::printed_supply;
pub(super) use supply::supply;
pub(super) use tables::microgrids;
pub(crate) use tables::{summary, switching};

/// A title, and what to build when it is chosen.
pub(super) struct Tab(&'static str, Box<dyn Fn() -> AnyView + Send + Sync>);

impl Tab {
    pub(super) fn new(title: &'static str, body: impl Fn() -> AnyView + Send + Sync + 'static) -> Self {
        Self(title, Box::new(body))
    }
}

#[component]
pub(super) fn Details(
    scenario: Arc<Scenario>,
    restoration: Arc<Restoration>,
    /// The most that any event costs, where this restoration's attack is not proven to be the worst.
    #[prop(optional_no_strip)]
    bound: Option<f64>,
    /// A tab to show next to the summary.
    #[prop(optional)]
    second: Option<Tab>,
    /// Tabs to show after the restoration's own.
    #[prop(optional)]
    more: Vec<Tab>,
    /// The chosen tab. The caller holds it so that it outlasts one restoration.
    tab: RwSignal<usize>,
    #[prop(into)] stale: Signal<bool>,
) -> impl IntoView {
    let period = RwSignal::new(restoration.peak_period());
    type Body = fn(&Arc<Scenario>, &Arc<Restoration>, RwSignal<usize>) -> AnyView;
    let own: [(&str, Body); 3] = [
        ("Switching", |scenario, restoration, _| switching(scenario, restoration)),
        ("By period", periods::by_period),
        ("AC check", periods::ac_check),
    ];
    let own = own.map(|(title, body)| {
        let (scenario, restoration) = (scenario.clone(), restoration.clone());
        Tab::new(title, move || body(&scenario, &restoration, period))
    });
    let first = Tab::new("Summary", move || summary(&scenario, &restoration, bound));
    let tabs: Vec<Tab> = [first].into_iter().chain(second).chain(own).chain(more).collect();
    let button = |(index, Tab(title, _)): (usize, &Tab)| {
        let current = move || (tab.get() == index).then_some("true");
        view! { <button type="button" aria-current=current on:click=move |_| tab.set(index)>{*title}</button> }
    };
    let buttons = tabs.iter().enumerate().map(button).collect_view();
    view! {
        <section class="card stack details" class:stale=stale aria-label="Details">
            <h2 class="visually-hidden">"Details"</h2>
            <div class="tabs">{buttons}</div>
            {move || tabs.get(tab.get()).map(|Tab(_, body)| untrack(body))}
        </section>
    }
}

/// A heading over its content.
pub(super) fn part(title: impl Into<String>, content: AnyView) -> AnyView {
    view! { <div class="part"><h3>{title.into()}</h3>{content}</div> }.into_any()
}
