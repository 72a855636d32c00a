//! Trade-offs: the best plan at each value of one term.

mod charts;
mod tables;

use std::sync::Arc;

use leptos::prelude::*;

use super::parts::{AcSwitch, RunButtons, TimeLimit, fault, other_solver, out_of_date, working};
use super::warnings::Warnings;
use crate::edit::{fields, hour_of};
use crate::report::{SweepAxis, SweepReport};
use crate::scenario::{Currency, Problem, Scenario};
use crate::web::edit::{Tab, describe, show};
use crate::web::solving::{Planner, use_solves};
use crate::web::state::{Solved, Swept, Tone, View, use_app};
use crate::web::ui::{Button, Callout, Card, Select, invitation};

const AXES: [SweepAxis; 5] =
    [SweepAxis::Outages, SweepAxis::Budget, SweepAxis::EventsPerYear, SweepAxis::Hours, SweepAxis::StartHour];

#[component]
pub(crate) fn TradeOffs() -> impl IntoView {
    let (app, sweeper) = (use_app(), use_solves().sweeper);
    let axis = Memo::new(move |last| match app.view.get() {
        View::TradeOffs(axis) => axis,
        _ => last.copied().unwrap_or(SweepAxis::Outages),
    });
    let swept = Memo::new(move |_| sweeper.along(axis.get()));
    let busy = Signal::derive(move || sweeper.busy_along(axis.get()));
    let stale = Memo::new(move |_| swept.get().is_some_and(|swept| !swept.answers(&app.scenario.get(), app.ac.get())));
    let typed = RwSignal::new(String::new());
    Effect::new(move || {
        let (axis, _) = (axis.get(), app.study.get());
        let values = swept.get_untracked().map_or_else(|| sweeper.usual_values(axis), |swept| swept.values.clone());
        typed.set(values.iter().map(f64::to_string).collect::<Vec<_>>().join("; "));
    });
    let run = move || match values(&typed.get_untracked(), axis.get_untracked(), app.currency.get_untracked()) {
        Ok(values) => sweeper.start(axis.get_untracked(), values),
        Err(message) => app.notices.error(message),
    };
    let has_points = Memo::new(move |_| swept.get().is_some_and(|swept| !swept.report.points.is_empty()));
    view! {
        <section class="card toolbar" aria-label="Question">
            <Select
                label="Vary"
                options=AXES.map(|axis| title(axis).to_owned()).to_vec()
                chosen=Signal::derive(move || AXES.iter().position(|known| *known == axis.get()))
                on_change=move |index: usize| app.view.set(View::TradeOffs(AXES[index]))
            />
            <label class="field grow">
                <span class="label">"Values, separated by semicolons"</span>
                <input data-separator="; " prop:value=typed on:input=move |event| typed.set(event_target_value(&event)) />
            </label>
            <TimeLimit label="Time for each" seconds=sweeper.time_limit_s on_change=move |seconds| sweeper.time_limit_s.set(seconds) />
            <div class="toolbar-end"><AcSwitch /><RunButtons label="Sweep" busy on_run=run on_stop=move || sweeper.stop() /></div>
        </section>
        {move || basis(&SweepReport::new(&app.scenario.read(), axis.get()))}
        <Warnings />
        {move || stale.get().then(|| out_of_date("Sweep"))}
        {move || other_solver(&swept.get()?.stamp, "Sweep")}
        {move || swept.get().map_or_else(introduction, |swept| status(&swept, busy.get()))}
        {move || has_points.get().then(|| results(swept, stale))}
    }
}

/// How the events of a sweep will be made, with the way to change that.
fn basis(sweep: &SweepReport) -> Option<AnyView> {
    let (app, basis) = (use_app(), sweep.basis()?);
    let advice = if sweep.repeats_periods { " To follow the time of day, build them from a daily shape." } else { "" };
    let builder = view! { <Button kind="small" on_press=move || show(app, Tab::Event)>"Event builder"</Button> };
    Some(
        view! { <div class="remedy"><p class="muted">"Values are in hours. "{basis}{advice}</p>{builder}</div> }
            .into_any(),
    )
}

fn introduction() -> AnyView {
    invitation(
        "What does more resilience cost?",
        "A sweep finds the cheapest plan at each value, so you can see how cost and lost critical energy move, which \
         purchases recur, and how each plan fares with one outage more.",
    )
}

fn status(swept: &Swept, busy: bool) -> AnyView {
    let done = format!("{} of {} points", swept.report.points.len(), swept.values.len());
    match &swept.fault {
        Some(message) => {
            fault(message.lines().map(|line| worded(line, &swept.scenario)).collect::<Vec<_>>().join("\n"))
        }
        None if busy => working(format!("Solving… {done} done")),
        None if swept.report.points.len() == swept.values.len() => ().into_any(),
        None => view! { <Callout tone=Tone::Warning>"Stopped after " {done} "."</Callout> }.into_any(),
    }
}

/// A line of the solver's refusal, with the form's name for the field that it begins with.
fn worded(line: &str, scenario: &Scenario) -> String {
    match line.split_once(": ") {
        Some(("values", message)) => format!("These values cannot be swept: {message}."),
        Some((field, message)) => describe(&Problem { field: field.into(), message: message.into() }, scenario),
        None => line.into(),
    }
}

fn results(swept: Memo<Option<Arc<Swept>>>, stale: Memo<bool>) -> impl IntoView {
    let planner = use_solves().planner;
    let open = Callback::new(move |index| {
        if let Some(swept) = swept.get_untracked().filter(|_| !stale.get_untracked()) {
            open_point(planner, &swept, index);
        }
    });
    let has_served = Memo::new(move |_| swept.get().is_some_and(|swept| !swept.report.served_table().rows.is_empty()));
    let served = move || {
        view! {
            <div class="columns">
                <div class="card">{charts::served(swept, open)}</div>
                <Card title="Critical energy served">{move || swept.get().map(|swept| tables::served(&swept.report))}</Card>
            </div>
        }
    };
    view! {
        <div class="stack sections" class:stale=stale>
            {move || has_served.get().then(served)}
            <div class="columns">
                <div class="card">{charts::costs(swept, open)}</div>
                <div class="card">{charts::losses(swept, open)}</div>
            </div>
            <Card title="The plan at each point">{move || swept.get().map(|swept| tables::points(&swept, stale))}</Card>
            <Card title="Purchases that recur">{move || swept.get().map(|swept| tables::recurring(&swept.report))}</Card>
            <Card title="With one outage more">{move || swept.get().map(|swept| tables::one_more(&swept))}</Card>
        </div>
    }
}

/// Shows one point's plan on the first screen, with the study set to that point.
fn open_point(planner: Planner, swept: &Swept, index: usize) {
    let Some(point) = swept.report.points.get(index) else { return };
    let at_point = |scenario: &_| swept.report.axis.apply(scenario, point.value);
    let solved = Solved::new(at_point(&swept.scenario).into(), swept.options.clone(), point.report.clone());
    planner.adopt(Solved { stamp: swept.stamp.of_part(), ..solved }.into(), |now| *now = at_point(now));
}

/// The distinct values in a list, rising. A comma separates only before a space, since it may be a decimal mark, and
/// spaces only where nothing else does, since they may group digits.
fn values(typed: &str, axis: SweepAxis, currency: Currency) -> Result<Vec<f64>, String> {
    let field = fields::at(match axis {
        SweepAxis::Outages => "event.max_outages",
        SweepAxis::Budget => "capital_budget",
        SweepAxis::EventsPerYear => "event.per_year",
        SweepAxis::Hours | SweepAxis::StartHour => "event.periods[#].hours",
    });
    let (mut typed, is_start) = (typed.replace(", ", ";"), axis == SweepAxis::StartHour);
    if is_start {
        let spellings = [(".m.", "m"), (" am", "am"), (" pm", "pm")];
        typed = spellings.into_iter().fold(typed.to_lowercase(), |text, (old, new)| text.replace(old, new));
    }
    let separator = if typed.contains(';') { ';' } else { ' ' };
    let mut values = Vec::new();
    for word in typed.split(separator).map(|word| word.trim().trim_end_matches(',')).filter(|word| !word.is_empty()) {
        let value = match clock_time(word).filter(|_| is_start) {
            Some(hour) => hour,
            None => {
                field.number(word, currency).map_err(|cause| format!("{cause} Separate values with semicolons."))?
            }
        };
        if !values.contains(&value) {
            values.insert(values.partition_point(|other| *other < value), value);
        }
    }
    if values.is_empty() { Err("Enter at least one value to sweep.".into()) } else { Ok(values) }
}

/// The hour in `18:30`, `7pm` or `7:15am`, and in nothing longer.
fn clock_time(word: &str) -> Option<f64> {
    let half = word.strip_suffix("am").or(word.strip_suffix("pm"));
    let (hour, minute) = half.unwrap_or(word).split_once(':').or(half.map(|hour| (hour, "0")))?;
    let is_time = hour.parse::<u8>().ok()? <= if half.is_some() { 12 } else { 24 } && minute.parse::<u8>().ok()? < 60;
    hour_of(word).filter(|_| is_time)
}

pub(super) fn title(axis: SweepAxis) -> &'static str {
    match axis {
        SweepAxis::Outages => "Line outages",
        SweepAxis::Budget => "Capital budget",
        SweepAxis::EventsPerYear => "Events a year",
        SweepAxis::Hours | SweepAxis::StartHour => axis.title(),
    }
}
