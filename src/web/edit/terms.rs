//! The forms for everything but the buses and lines.

use leptos::prelude::*;

use super::input::form;
use super::{builder, offers, steps};
use crate::edit::fields;
use crate::edit::offers::{BATTERY, DIESEL, ROOFTOP_SOLAR};
use crate::web::ui::Card;

fn card(title: &'static str, parts: Vec<AnyView>) -> AnyView {
    view! { <Card title>{parts}</Card> }.into_any()
}

pub(super) fn event() -> AnyView {
    vec![
        card("The event", vec![form(&fields::EVENT, 0)]),
        card("Event builder", vec![builder::builder()]),
        card("Periods", vec![steps::periods()]),
    ]
    .into_any()
}

pub(super) fn generators() -> AnyView {
    vec![
        card(
            "Generators on offer",
            vec![form(fields::GENERATORS.iter().chain(&fields::FUEL), 0), offers::price(&DIESEL)],
        ),
        card("Financing", vec![form(&fields::FINANCING, 0)]),
    ]
    .into_any()
}

pub(super) fn storage() -> AnyView {
    vec![
        card("Batteries on offer", vec![offers::batteries(), form(&fields::BATTERIES, 0), offers::price(&BATTERY)]),
        card("All batteries, new and existing", vec![form(&fields::CHARGING, 0)]),
        card("Solar on offer", vec![offers::solar(), form(&fields::SOLAR, 0), offers::price(&ROOFTOP_SOLAR)]),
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
