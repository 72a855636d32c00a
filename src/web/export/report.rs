//! The report. It joins the page unseen, and `style/report.css` prints it in the page's place.

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use crate::draw::{Overlay, sheet};
use crate::handin::{Assumption, assumptions};
use crate::report::format::gap;
use crate::report::{Explanation, model};
use crate::scenario::{Plan, Scenario};
use crate::web::ac_view::ac_summary;
use crate::web::state::{App, Solved};
use crate::web::ui::stat;
use crate::web::views::{
    critical_loss, event_bound, findings, linear_anchor, printed_supply, summary, switching, worst_event,
};

/// The narrowest and the widest diagram, before it is scaled to the paper.
const WIDTHS: (f64, f64) = (800.0, 1100.0);
/// More buses than this cannot all be named on paper, so their diagram stays narrow, which keeps its words large.
const MOST_NAMED: usize = 200;
const UNEXPLAINED: &str = "The reasons for this plan had not been worked out when this was printed.";

thread_local! {
    /// Keeps the report in the page until it has been printed.
    static MOUNTED: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

/// Opens the browser's print dialog on the report of a plan, with as much of its explanation as has been found.
pub(crate) fn print_report(app: App, solved: Arc<Solved>, why: Option<Arc<Explanation>>) {
    let scenario = app.scenario.get_untracked();
    MOUNTED.take();
    let Some(body) = document().body() else { return };
    let mounted = leptos::mount::mount_to(body, move || {
        provide_context(app);
        // Phones announce the end of printing before they have read the page, so the report waits for the user's
        // return.
        for event in ["pointerdown", "keydown"] {
            let back = window_event_listener_untyped(event, |_| set_timeout(|| drop(MOUNTED.take()), Duration::ZERO));
            on_cleanup(move || back.remove());
        }
        document_of(&scenario, &solved, why.as_deref())
    });
    MOUNTED.set(Some(Box::new(mounted)));
    request_animation_frame(move || {
        if window().print().is_err() {
            app.notices.error("The browser would not open its print dialog.");
        }
    });
}

fn document_of(scenario: &Scenario, Solved { report, stamp, .. }: &Solved, why: Option<&Explanation>) -> AnyView {
    let date: String = js_sys::Date::new_0().to_date_string().into();
    let widths = if scenario.feeder.buses.len() > MOST_NAMED { (WIDTHS.0, WIDTHS.0) } else { WIDTHS };
    // Plotters escapes the ids that it writes into the SVG.
    let diagram = sheet(None, scenario, &Overlay::of_report(report), widths).to_svg();
    let money = |amount: Option<f64>| report.currency.amount_if_any(amount);
    let (event_label, event) = worst_event(report);
    let (gap_label, gap) = linear_anchor(report).unwrap_or(("Gap", report.gap.map_or("–".into(), gap)));
    let figures = vec![
        stat("Total a year", money(report.total_cost)),
        stat("Capital cost", money(report.capital_cost)),
        stat("Annual investment", money(report.annual_investment)),
        stat(event_label, event),
        stat("Critical energy lost", critical_loss(report)),
        stat(gap_label, gap),
    ];
    let proof = stamp.remark().map_or_else(|| report.proof(), |remark| format!("{remark} {}", report.proof()));
    let mut sections = vec![section("Proof", paragraph(proof))];
    if report.total_cost.is_some() {
        let findings = why.map(|found| findings(scenario, report, found, &|_| ().into_any()));
        sections.push(section("Why this plan", findings.unwrap_or_else(|| paragraph(UNEXPLAINED.into()))));
    }
    if let Some(restoration) = &report.restoration {
        let tables = vec![paragraph(restoration.sentence()), summary(scenario, restoration, event_bound(report))];
        sections.push(section("The plan under the worst attack found", tables.into_any()));
        sections.extend(printed_supply(scenario, restoration).map(|(title, charts)| section(title, charts)));
        sections.push(section("Switching", switching(scenario, restoration)));
        sections.push(section("AC check", ac_summary(restoration)));
    }
    let under_ac = report.restoration.as_ref().is_some_and(|shown| shown.under_ac);
    sections.push(section("Assumptions", vec![paragraph(model(under_ac)), terms(scenario, &report.plan)].into_any()));
    view! {
        <article class="report">
            <p class="muted">{format!("Resilience plan · Holdfast {} · {date}", env!("CARGO_PKG_VERSION"))}</p>
            <h1>{scenario.name.clone()}</h1>
            <p class="summary">{report.sentence(scenario)}</p>
            <dl class="stats">{figures}</dl>
            <div class="sheet" role="img" aria-label="The feeder under the worst attack" inner_html=diagram></div>
            {sections}
        </article>
    }
    .into_any()
}

fn terms(scenario: &Scenario, plan: &Plan) -> AnyView {
    let row = |assumption: &Assumption| {
        let (label, value) = assumption.reading(scenario);
        view! { <div><dt>{label}</dt><dd>{value}</dd></div> }
    };
    let group = |(title, group): (&'static str, Vec<Assumption>)| {
        let rows: Vec<_> = group.iter().map(row).collect();
        view! { <section><h3>{title}</h3><dl>{rows}</dl></section> }
    };
    view! { <div class="terms">{assumptions(scenario, plan).into_iter().map(group).collect_view()}</div> }.into_any()
}

fn section(title: &'static str, body: AnyView) -> AnyView {
    view! { <section><h2>{title}</h2>{body}</section> }.into_any()
}

fn paragraph(text: String) -> AnyView {
    view! { <p>{text}</p> }.into_any()
}
