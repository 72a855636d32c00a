//! A restoration period by period.

use std::sync::Arc;

use leptos::prelude::*;

use super::{areas, equipment, part, supply};
use crate::report::Restoration;
use crate::scenario::{DAY_HOURS, Scenario};
use crate::web::ac_view::AcView;
use crate::web::ui::Select;
use crate::web::ui::format::{percent, time_of_day};
use crate::web::views::charts;
use crate::web::views::parts::dark_response;

pub(super) fn by_period(scenario: &Arc<Scenario>, restoration: &Arc<Restoration>, period: RwSignal<usize>) -> AnyView {
    let (solved, shown) = (scenario.clone(), restoration.clone());
    let tables = move || {
        let dark = dark_response("The whole event", &shown);
        let load = part("Load by area", (areas::table(&solved, &shown, period.get()), dark).into_any());
        (load, equipment::settings(&solved, &shown, period.get(), ""))
    };
    view! {
        {supply(scenario, restoration)}
        {picker(scenario, restoration, period)}
        <div class="columns">
            {charts::voltages(scenario.clone(), restoration.clone(), period)}
            {charts::loading(scenario.clone(), restoration.clone(), period)}
        </div>
        {tables}
    }
    .into_any()
}

pub(super) fn ac_check(scenario: &Arc<Scenario>, restoration: &Arc<Restoration>, period: RwSignal<usize>) -> AnyView {
    view! {
        {picker(scenario, restoration, period)}
        <AcView scenario=scenario.clone() restoration=Restoration::clone(restoration) period=period />
    }
    .into_any()
}

fn picker(scenario: &Scenario, restoration: &Restoration, period: RwSignal<usize>) -> AnyView {
    let (sunny, mut end) = (restoration.periods.iter().any(|state| state.solar_factor > 0.0), 0.0);
    let (mut options, clock_start) = (Vec::new(), scenario.event.clock_start());
    for state in &restoration.periods {
        let start: f64 = end;
        end = ((start + state.hours) * 1e3).round() / 1e3;
        let sun = if sunny { format!(", sun at {}", percent(state.solar_factor, 0)) } else { String::new() };
        let clock = clock_start.map_or(String::new(), |first| {
            let [from, to] = [start, end].map(|hours| time_of_day((first + hours) % DAY_HOURS));
            format!(" ({from} to {to})")
        });
        options.push(format!("Hours {start} to {end}{clock}, load at {}{sun}", percent(state.load_factor, 0)));
    }
    let chosen = Signal::derive(move || Some(period.get()));
    view! { <div class="row"><Select label="Period" options chosen on_change=move |index| period.set(index) /></div> }
        .into_any()
}
