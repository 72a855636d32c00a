//! Published prices to take with a click, and the buttons that put batteries and solar on offer.

use leptos::prelude::*;

use super::show_field;
use crate::edit::offers::{Price, offer_batteries, offer_solar};
use crate::edit::{Value, fields};
use crate::report::format::{count, kw, number};
use crate::scenario::prices::SOURCE;
use crate::web::state::use_app;
use crate::web::ui::{Button, Icon};

/// How many batteries the button allows.
const USUAL_BATTERIES: usize = 3;

pub(super) fn price(price: &'static Price) -> AnyView {
    let app = use_app();
    let figures = || price.figures.iter().map(|&(path, figure)| (fields::at(path), figure));
    let sum: Vec<String> =
        figures().map(|(field, figure)| field.unit.replace('$', &format!("${}", number(figure, 0)))).collect();
    let text = format!(
        "{} costs {} in {SOURCE}'s defaults. These are US dollars, and are not converted. {}",
        price.of,
        sum.join(" + "),
        price.caveat
    );
    let in_use = move || figures().all(|(field, figure)| field.value(&app.scenario.read(), 0) == Value::Number(figure));
    let take = move || {
        app.edit(|scenario| figures().for_each(|(field, figure)| drop(field.enter(scenario, 0, &figure.to_string()))));
    };
    view! {
        <div class="sourced remedy" role="group" aria-label=format!("{}: published price", price.of)>
            <p class="help">{text}</p>
            <Button kind="small" disabled=Signal::derive(in_use) on_press=take>{move || if in_use() { "In use" } else { "Use this price" }}</Button>
        </div>
    }
    .into_any()
}

pub(super) fn batteries() -> AnyView {
    let app = use_app();
    let none = Memo::new(move |_| app.scenario.read().batteries.max_count == 0);
    let offer = move || {
        app.edit(|scenario| offer_batteries(scenario, USUAL_BATTERIES));
        app.notices.info(format!("Batteries are on offer. Blanks took assumed sizes and the prices of {SOURCE}."));
    };
    let invitation = move || {
        view! { <div class="row"><Button icon=Icon::PLUS on_press=offer>"Offer batteries"</Button><p class="muted">"The plan can buy none now."</p></div> }
    };
    (move || none.get().then(invitation)).into_any()
}

pub(super) fn solar() -> AnyView {
    let app = use_app();
    let room = Memo::new(move |_| {
        let scenario = app.scenario.read();
        let roomy = scenario.feeder.buses.iter().filter(|bus| !bus.substation && bus.max_new_solar_kw > 0.0);
        (roomy.clone().count(), roomy.map(|bus| bus.max_new_solar_kw).sum::<f64>())
    });
    let offer = move || {
        app.edit(offer_solar);
        app.notices.info("Each load now has room for solar of its own peak, which is assumed. Change it under Buses.");
    };
    let state = move || {
        match room.get() {
        (0, _) => view! {
            <Button icon=Icon::PLUS on_press=offer>"Offer solar at every load"</Button>
            <p class="muted">"No bus has room for solar now."</p>
        }
        .into_any(),
        (buses, total) => view! {
            <p>{format!("There is room for {} at {}.", kw(total), count(buses, "bus"))}</p>
            <Button kind="small" on_press=move || show_field(app, "feeder.buses[].max_new_solar_kw")>"Edit the buses"</Button>
        }
        .into_any(),
    }
    };
    view! { <div class="row">{state}</div> }.into_any()
}
