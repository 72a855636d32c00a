//! Small pieces that several views share.

use leptos::prelude::*;

use crate::report::{Asset, AssetKind, Restoration};
use crate::scenario::Plan;
use crate::web::solving::Query;
use crate::web::state::{Stamp, Tone, use_app};
use crate::web::ui::format::{count, kw, kwh, list, named};
use crate::web::ui::{Button, Callout, Icon, Select, Stepper, Switch};

/// Solar at more buses than this is given as a total.
const MOST_ARRAYS: usize = 4;

/// Everything that a plan buys, in words.
pub(super) fn purchases(plan: &Plan) -> String {
    let (only_generators, scattered) =
        (plan.batteries.is_empty() && plan.solar.is_empty(), plan.solar.len() > MOST_ARRAYS);
    let asset = |(bus, asset): (&String, Asset)| {
        let what = match asset.kind {
            AssetKind::Generator if only_generators => kw(asset.kw),
            AssetKind::Generator => format!("a generator of {}", kw(asset.kw)),
            AssetKind::Battery => format!("a battery of {} ({})", kw(asset.kw), kwh(asset.kwh?)),
            AssetKind::Solar if scattered => return None,
            AssetKind::Solar => format!("{} of solar", kw(asset.kw)),
        };
        Some(format!("{what} at {}", named("bus", bus)))
    };
    let solar = scattered.then(|| {
        format!("{} of solar at {}", kw(plan.solar.iter().map(|array| array.kw).sum()), count(plan.solar.len(), "bus"))
    });
    let hardened = plan.hardened_lines.iter().map(|line| format!("hardening of {line}"));
    let built = plan.built_lines.iter().map(|line| named("new tie", line));
    let all: Vec<String> = Asset::bought(plan).filter_map(asset).chain(solar).chain(hardened).chain(built).collect();
    let noun = match plan.generators.len() {
        1 if only_generators => "a generator of ",
        2.. if only_generators => "generators of ",
        _ => "",
    };
    if all.is_empty() { "nothing".into() } else { format!("{noun}{}", list(&all)) }
}

pub(super) fn working(text: impl IntoView + 'static) -> AnyView {
    view! { <p class="working"><span class="spinner"></span>{text.into_any()}</p> }.into_any()
}

pub(super) fn fault(message: String) -> AnyView {
    view! { <Callout tone=Tone::Error>{message}</Callout> }.into_any()
}

/// Explains what is paid for demand response in dark areas, if anything is.
pub(super) fn dark_response(lead: &str, event: &Restoration) -> Option<AnyView> {
    let amount = event.cost.dark_demand_response;
    (amount >= 0.5).then(|| {
        let text = format!(
            "{lead} pays {} as demand response to customers in dark areas. They lose power either way; as in the paper, \
             their contracted load is settled at its own prices instead of the price of shedding. That lowers the cost \
             but keeps nothing on.",
            event.currency.amount(amount)
        );
        view! { <p class="help" data-testid="dark-response">{text}</p> }.into_any()
    })
}

/// Says that a query ran out of time before its proof, and offers it more.
pub(super) fn unproven(query: Query, text: String) -> AnyView {
    view! {
        <Callout tone=Tone::Warning>
            <div class="row spread">{text}<Button kind="small" on_press=move || query.try_longer()>"Search longer"</Button></div>
        </Callout>
    }
    .into_any()
}

/// Says that results no longer match the inputs.
pub(super) fn out_of_date(button: &'static str) -> AnyView {
    let advice = format!(" The inputs have changed since. Press {button} to bring it up to date.");
    view! { <Callout tone=Tone::Warning><strong>"This result is stale."</strong>{advice}</Callout> }.into_any()
}

/// Says that a saved result comes from another version of the solver, if it does.
pub(super) fn other_solver(stamp: &Stamp, button: &'static str) -> Option<AnyView> {
    let text = format!("{} Press {button} to solve it again.", stamp.remark()?);
    Some(view! { <Callout tone=Tone::Warning>{text}</Callout> }.into_any())
}

/// The button that starts a solve, with the one that stops it.
#[component]
pub(super) fn RunButtons(
    label: &'static str,
    busy: Signal<bool>,
    /// Whether the solver would refuse the scenario, valid though it is.
    #[prop(optional)]
    declined: Signal<bool>,
    #[prop(into)] on_run: UnsyncCallback<()>,
    #[prop(into)] on_stop: UnsyncCallback<()>,
) -> impl IntoView {
    let app = use_app();
    view! {
        <Button icon=Icon::STOP disabled=Signal::derive(move || !busy.get()) on_press=on_stop>"Stop"</Button>
        <Button kind="primary run" icon=Icon::PLAY disabled=Signal::derive(move || !app.valid() || declined.get()) on_press=on_run>{label}</Button>
    }
}

#[component]
pub(super) fn OutageCount() -> impl IntoView {
    let app = use_app();
    let value = Signal::derive(move || app.scenario.get().event.max_outages);
    view! { <Stepper label="Line outages" value on_change=move |count| app.edit(|now| now.event.max_outages = count) /> }
}

#[component]
pub(super) fn GeneratorCount() -> impl IntoView {
    let app = use_app();
    let value = Signal::derive(move || app.scenario.get().generators.max_count);
    view! { <Stepper label="Generators, at most" value on_change=move |count| app.edit(|now| now.generators.max_count = count) /> }
}

/// Shown once the study says what a battery would be.
#[component]
pub(super) fn BatteryCount() -> impl IntoView {
    let app = use_app();
    let value = Signal::derive(move || app.scenario.get().batteries.max_count);
    let offered = Memo::new(move |_| app.scenario.get().batteries.max_kw.is_some());
    move || {
        offered.get().then(|| view! {
            <Stepper label="Batteries, at most" value on_change=move |count| app.edit(|now| now.batteries.max_count = count) />
        })
    }
}

/// The switches for the operator's two measures.
#[component]
pub(super) fn Measures() -> impl IntoView {
    let app = use_app();
    view! {
        <div class="measures">
            <Switch
                label="Reconfiguration"
                checked=Signal::derive(move || app.scenario.get().reconfiguration)
                on_change=move |on| app.edit(|now| now.reconfiguration = on)
            />
            <Switch
                label="Demand response"
                checked=Signal::derive(move || app.scenario.get().demand_response.enabled)
                on_change=move |on| app.edit(|now| now.demand_response.enabled = on)
            />
        </div>
    }
}

/// The study's switch between the linear model and AC power flow.
#[component]
pub(super) fn AcSwitch() -> impl IntoView {
    let app = use_app();
    view! { <Switch label="AC power flow" checked=app.ac on_change=move |on| app.set_ac(on) /> }
}

#[component]
pub(super) fn TimeLimit(
    label: &'static str,
    #[prop(into)] seconds: Signal<Option<f64>>,
    #[prop(into)] on_change: UnsyncCallback<(Option<f64>,)>,
) -> impl IntoView {
    const LIMITS: [(Option<f64>, &str); 4] =
        [(Some(10.0), "10 seconds"), (Some(60.0), "1 minute"), (Some(600.0), "10 minutes"), (None, "None")];
    view! {
        <Select
            label
            options=LIMITS.map(|(_, text)| text.to_owned()).to_vec()
            chosen=Signal::derive(move || LIMITS.iter().position(|(limit, _)| *limit == seconds.get()))
            on_change=move |index: usize| on_change.run((LIMITS[index].0,))
        />
    }
}
