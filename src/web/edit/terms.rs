//! The forms for everything but the buses and lines.

use leptos::prelude::*;

use super::input::form;
use super::steps;
use crate::edit::fields;
use crate::web::ui::Card;

fn card(title: &'static str, parts: Vec<AnyView>) -> AnyView {
    view! { <Card title>{parts}</Card> }.into_any()
}

pub(super) fn event() -> AnyView {
    vec![card("The event", vec![form(&fields::EVENT, 0)]), card("Load profile", vec![steps::periods()])].into_any()
}

pub(super) fn generators() -> AnyView {
    vec![
        card("Generators on offer", vec![form(&fields::GENERATORS, 0)]),
        card("Financing", vec![form(&fields::FINANCING, 0)]),
    ]
    .into_any()
}

pub(super) fn prices() -> AnyView {
    let response = vec![form(&fields::DEMAND_RESPONSE, 0), steps::blocks()];
    vec![card("Load shedding", vec![form(&fields::SHEDDING, 0)]), card("Demand-response steps", response)].into_any()
}

pub(super) fn general() -> AnyView {
    vec![card("Study", vec![form(&fields::STUDY, 0)]), card("Voltage", vec![form(&fields::VOLTAGE, 0)])].into_any()
}
