//! The button that pins a plan under a name.

use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::web::keep::Pins;
use crate::web::state::{Assessed, use_app};
use crate::web::ui::format::count;
use crate::web::ui::{Button, Dialog, Icon};

const PIN: Icon = Icon("M7 3h6l-.7 5.5 2.7 3H5l2.7-3zM10 11.5V17");
/// Longer names do not fit over a column.
pub(super) const MAX_NAME_CHARS: usize = 80;

/// `label` tells this plan from others of the same study; by default it is the number of outages.
#[component]
pub(super) fn PinButton(
    plan: Assessed,
    #[prop(optional)] label: Option<&'static str>,
    #[prop(optional)] disabled: bool,
) -> impl IntoView {
    let (app, pins) = (use_app(), expect_context::<Pins>());
    let (open, name) = (RwSignal::new(false), RwSignal::new(String::new()));
    let label = label.map_or_else(|| count(plan.facts().scenario.event.max_outages, "outage"), String::from);
    let plan = StoredValue::new(plan);
    let ask = move || {
        name.set(format!("{}, {label}", app.scenario.get_untracked().name));
        open.set(true);
    };
    let pin = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        let (name, plan) = (name.get_untracked(), plan.get_value());
        open.set(false);
        spawn_local(async move {
            let name = pins.add(name.trim(), plan).await;
            app.notices.info(format!("Pinned “{name}”. It is under Compare, in Your plans."));
        });
    };
    let select_all = |event: web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(&event).select();
    view! {
        <Button kind="small" icon=PIN disabled on_press=ask>"Pin to compare"</Button>
        <Dialog title="Pin this plan" open>
            <form class="study-naming" on:submit=pin>
                <label class="field">
                    <span class="label">"Name of the plan"</span>
                    <input
                        autofocus
                        maxlength=MAX_NAME_CHARS.to_string()
                        prop:value=name
                        on:input=move |event| name.set(event_target_value(&event))
                        on:focus=select_all
                    />
                </label>
                <button type="submit" class="button primary" disabled=move || name.read().trim().is_empty()>"Pin"</button>
            </form>
            <p class="help">"It is kept in this browser with its inputs as they were, whatever becomes of the study."</p>
        </Dialog>
    }
}
