//! The event builder's form.

use leptos::prelude::*;

use crate::edit::builder::{Recipe, STEPS, Shape};
use crate::report::format::{count, time_of_day};
use crate::web::state::use_app;
use crate::web::ui::{Button, Select, Stepper};

pub(super) fn builder() -> AnyView {
    let app = use_app();
    let found = Memo::new(move |_| Recipe::of(&app.scenario.read()));
    let recipe = RwSignal::new(found.get_untracked());
    Effect::new(move || recipe.set(found.get()));
    let hour = move |label, values: Vec<f64>, name: fn(f64) -> String, of: fn(&mut Recipe) -> &mut f64| {
        let (options, values) = (values.iter().copied().map(name).collect::<Vec<_>>(), StoredValue::new(values));
        let chosen =
            Signal::derive(move || values.read_value().iter().position(|value| value == of(&mut recipe.get())));
        let choose = move |index: usize| *of(&mut recipe.write()) = values.read_value()[index];
        view! { <Select label options chosen prompt="As it is" on_change=choose /> }
    };
    type Shapes = fn(&Recipe) -> Vec<(&'static str, Shape)>;
    let shape = move |label, shapes: Shapes, of: fn(&mut Recipe) -> &mut Shape| {
        let all = move || shapes(&found.read());
        let options = Signal::derive(move || all().into_iter().map(|(name, _)| name.to_owned()).collect::<Vec<_>>());
        let chosen = Signal::derive(move || all().iter().position(|(_, shape)| shape == of(&mut recipe.get())));
        let choose = move |index: usize| *of(&mut recipe.write()) = untrack(all)[index].1;
        view! { <Select label options chosen on_change=choose /> }
    };
    let outcome = Memo::new(move |_| recipe.read().periods());
    let build = move || {
        let recipe = recipe.get_untracked();
        app.edit(|scenario| recipe.build(scenario));
        let (hours, start) = (recipe.hours, time_of_day(recipe.start_hour));
        app.notices.info(format!("The event now lasts {hours} h from {start}. Undo brings the old periods back."));
    };
    let forecast = move || match outcome.get() {
        Ok(periods) => format!("Replaces the periods below with {}. Fewer solve faster.", count(periods, "period")),
        Err(cause) => cause,
    };
    view! {
        <div class="builder">
            <Stepper
                label="Length (h)"
                value=Signal::derive(move || recipe.read().hours.ceil() as usize)
                on_change=move |hours: usize| recipe.write().hours = hours as f64
            />
            {hour("Starting at", (0..24).map(f64::from).collect(), time_of_day, |recipe| &mut recipe.start_hour)}
            {hour("In steps of", STEPS.into(), |hours| format!("{hours} h"), |recipe| &mut recipe.step_hours)}
            {shape("Daily load", Recipe::loads, |recipe| &mut recipe.load)}
            {shape("Daily sun", Recipe::suns, |recipe| &mut recipe.sun)}
        </div>
        <div class="row">
            <Button disabled=Signal::derive(move || outcome.read().is_err()) on_press=build>"Build the periods"</Button>
            <p class=move || if outcome.read().is_ok() { "muted" } else { "field-error" } aria-live="polite">{forecast}</p>
        </div>
        <p class="help">
            "These daily shapes are assumed, not measured. To use your own, paste 24 hours from midnight into the table \
             below: they are then offered here."
        </p>
    }
    .into_any()
}
