//! The dialog's last step: the two things that feeder files do not say, critical loads and generator sizes.

use leptos::prelude::*;

use super::session::Session;
use crate::grid::sort_falling;
use crate::import::Totals;
use crate::report::format::{count, kw, percent};
use crate::scenario::{Bus, Generators};
use crate::web::edit;
use crate::web::state::{App, Tone};
use crate::web::ui::{Button, Callout};

/// How many of the largest loads can be marked without leaving the dialog.
const LISTED: usize = 12;
/// The peak load of the paper's feeder, for which the default sizes were chosen.
const PAPER_KW: f64 = 3715.0;

pub(super) fn next_steps(session: Session) -> AnyView {
    let app = session.app;
    let edit_in = move |tab: edit::Tab| {
        session.open.set(false);
        edit::show(app, tab);
    };
    let scenario = app.scenario.get_untracked();
    let mut loads: Vec<(usize, &Bus)> = scenario.feeder.buses.iter().enumerate().collect();
    loads.retain(|(_, bus)| bus.p_kw > 0.0 && !bus.substation);
    sort_falling(&mut loads, |(_, bus)| bus.p_kw);
    let boxes = loads.iter().take(LISTED).map(|&(index, bus)| critical_box(app, index, bus)).collect_view();
    let critical = move || {
        let critical_kw: f64 = app.scenario.read().feeder.buses.iter().map(|bus| bus.p_kw * bus.critical_share).sum();
        if critical_kw > 0.0 { format!("{} is critical.", kw(critical_kw)) } else { "No load is critical yet.".into() }
    };
    let total_kw = Totals::of(&scenario).p_kw;
    let offer = move || {
        let Generators { max_count, min_kw, max_kw, .. } = app.scenario.read().generators;
        let share = if total_kw > 0.0 { max_count as f64 * max_kw / total_kw } else { 0.0 };
        let (most, load) = (count(max_count, "generator"), kw(total_kw));
        format!(
            "A plan may buy {most} of {} to {}: at most {} of this feeder's {load}.",
            kw(min_kw),
            kw(max_kw),
            percent(share, 0)
        )
    };
    view! {
        <div tabindex="-1" node_ref=super::focused()>
            <Callout tone=Tone::Good>"The feeder is open as a new study. Check two things before you plan."</Callout>
        </div>
        <h3>"1. Mark the critical loads"</h3>
        <p class="muted">"Generators pay for themselves by keeping these on. The largest loads are listed here."</p>
        <div class="load-picks">{boxes}</div>
        <div class="row spread">
            <p role="status">{critical}</p>
            <Button kind="small" on_press=move || edit_in(edit::Tab::Buses)>"Edit all buses"</Button>
        </div>
        <h3>"2. Check the generator sizes"</h3>
        <p class="muted" role="status">{offer}</p>
        <div class="row end">
            {rescale(app, &scenario.generators, total_kw)}
            <Button kind="small" on_press=move || edit_in(edit::Tab::Generators)>"Edit sizes and costs"</Button>
        </div>
        <div class="row end dialog-actions">
            <Button kind="primary" on_press=move || session.open.set(false)>"Done"</Button>
        </div>
    }
    .into_any()
}

fn critical_box(app: App, index: usize, bus: &Bus) -> AnyView {
    let is_critical = move || app.scenario.read().feeder.buses.get(index).is_some_and(|bus| bus.critical_share > 0.0);
    let on_change = move |event| {
        let share = f64::from(event_target_checked(&event));
        app.edit(|scenario| {
            scenario.feeder.buses.get_mut(index).into_iter().for_each(|bus| bus.critical_share = share)
        });
    };
    view! {
        <label>
            <input type="checkbox" prop:checked=is_critical on:change=on_change />
            <span>{bus.id.clone()}</span>
            <span class="muted">{kw(bus.p_kw)}</span>
        </label>
    }
    .into_any()
}

/// Offers sizes in proportion to the load, if the feeder is much larger or smaller than the defaults suit.
fn rescale(app: App, offer: &Generators, total_kw: f64) -> Option<AnyView> {
    let ratio = Some(total_kw / PAPER_KW).filter(|ratio| *ratio > 0.0 && !(0.5..=2.0).contains(ratio))?;
    let [min_kw, max_kw] = [offer.min_kw, offer.max_kw].map(|kw| format!("{:.1e}", kw * ratio).parse().unwrap_or(kw));
    let apply =
        move || app.edit(|scenario| (scenario.generators.min_kw, scenario.generators.max_kw) = (min_kw, max_kw));
    Some(
        view! { <Button kind="small" on_press=apply>{format!("Use {} to {}", kw(min_kw), kw(max_kw))}</Button> }
            .into_any(),
    )
}
