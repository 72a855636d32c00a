//! The dialog's second step: questions, and the summary to read before anything is replaced.

use leptos::prelude::*;

use super::questions::Questions;
use super::session::Session;
use super::start::picker;
use crate::draw::Zoning;
use crate::import::{ImportError, Imported, NoteKind, Totals};
use crate::report::format::{count, kw, number};
use crate::scenario::Scenario;
use crate::web::state::Tone;
use crate::web::ui::{Button, Callout, Switch, stat};

pub(super) fn review(session: Session) -> AnyView {
    let questions = Questions::new(session);
    let names = move || {
        let files = session.files.read();
        match &files[..] {
            [] => String::new(),
            [first, second] => format!("{} and {}", first.name(), second.name()),
            [only] => only.name().into(),
            all => count(all.len(), "file"),
        }
    };
    let status = move || match &*session.outcome.read() {
        _ if session.busy() => format!("Reading {}…", names()),
        Some(Ok(imported)) => {
            let kv = number(imported.scenario.feeder.base_kv, 2);
            format!("Read {} as {}, at {kv} kV. Nothing has been replaced yet.", names(), imported.format)
        }
        Some(Err(ImportError::Unanswered(_))) => format!("{} can be read in more than one way.", names()),
        _ => names(),
    };
    let result = move || match &*session.outcome.read() {
        Some(Ok(imported)) => summary(imported),
        Some(Err(ImportError::Refused(cause))) => {
            let cause = cause.clone();
            let lead = "Not imported; your study is unchanged.\n";
            view! { <Callout tone=Tone::Error><strong>{lead}</strong>{cause}</Callout> }.into_any()
        }
        _ => ().into_any(),
    };
    let offers_terms = move || match &*session.outcome.read() {
        Some(Ok(read)) => !read.has_own_terms(),
        _ => session.keeps_terms.get(),
    };
    let not_ready = Signal::derive(move || session.busy() || !matches!(*session.outcome.read(), Some(Ok(_))));
    view! {
        <p class="muted" role="status" tabindex="-1" node_ref=super::focused()>{status}</p>
        {questions.open()}
        {result}
        {questions.assumed()}
        <div hidden=move || !offers_terms()>
            <Switch label="Keep the open study's costs, event and limits in place of the defaults"
                checked=session.keeps_terms on_change=move |keep| session.keep_terms(keep) />
            <p class="help" hidden=move || !session.keeps_terms.get()>
                "The isolation, the source voltage and any widening of the voltage band still come from these files."
            </p>
        </div>
        {move || session.outcome.read().iter().flatten().map(notes).collect_view()}
        <div class="row spread dialog-actions">
            <div class="row">
                <Button on_press=move || session.reset()>"Back"</Button>
                {picker(session, "Add files…", "", false)}
            </div>
            <Button kind="primary" disabled=not_ready on_press=move || session.accept()>"Open this feeder"</Button>
        </div>
    }
    .into_any()
}

fn summary(imported: &Imported) -> AnyView {
    let totals = Totals::of(&imported.scenario);
    let whole = |count: usize| number(count as f64, 0);
    let mut figures = vec![
        stat("Buses", whole(totals.buses)),
        stat("Lines, with ties", whole(totals.lines)),
        stat("Ties", whole(totals.ties)),
        stat("Substations", whole(totals.substations)),
        stat("Total load", kw(totals.p_kw)),
        stat("Reactive load", format!("{} kvar", number(totals.q_kvar, 0))),
    ];
    figures.extend(equipment(&imported.scenario));
    let buses = &imported.scenario.feeder.buses;
    let ratings = [
        ("Solar", buses.iter().map(|bus| bus.solar_kw).sum()),
        ("Batteries", buses.iter().map(|bus| bus.battery_kw).sum()),
    ];
    figures.extend(ratings.into_iter().filter(|(_, total)| *total > 0.0).map(|(label, total)| stat(label, kw(total))));
    let warnings = texts(imported, NoteKind::Check).map(|text| view! { <Callout tone=Tone::Warning>{text}</Callout> });
    view! { <dl class="stats import-totals">{figures}</dl> {warnings.collect_view()} }.into_any()
}

/// The zones, regulators and capacitors, where there are any.
fn equipment(scenario: &Scenario) -> impl Iterator<Item = AnyView> {
    let (feeder, zoning) = (&scenario.feeder, Zoning::new(scenario, &[]));
    let counts = [
        ("Switch zones", if zoning.isolates { zoning.zones.len() } else { 0 }),
        ("Regulators and taps", feeder.lines.iter().filter(|line| line.boosts()).count()),
        ("Capacitors", feeder.buses.iter().filter(|bus| bus.capacitor_kvar > 0.0).count()),
    ];
    counts.into_iter().filter(|(_, count)| *count > 0).map(|(label, count)| stat(label, number(count as f64, 0)))
}

fn notes(imported: &Imported) -> AnyView {
    let list = |kind: NoteKind| {
        let items: Vec<_> = texts(imported, kind).map(|text| view! { <li>{text}</li> }).collect();
        (!items.is_empty()).then(|| view! { <div class="import-notes"><h3>{kind.label()}</h3><ul>{items}</ul></div> })
    };
    [NoteKind::Assumed, NoteKind::Merged, NoteKind::Ignored].into_iter().map(list).collect_view().into_any()
}

fn texts(imported: &Imported, kind: NoteKind) -> impl Iterator<Item = String> {
    imported.notes.iter().filter(move |note| note.kind == kind).map(|note| note.text.clone())
}
