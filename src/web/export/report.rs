//! The report. It joins the page unseen, and `style/report.css` prints it in the page's place.

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use super::assumptions::assumptions;
use crate::draw::{Overlay, sheet};
use crate::report::format::gap;
use crate::report::{AcProof, Explanation, PlanReport};
use crate::scenario::Scenario;
use crate::solve::{Method, Status};
use crate::web::ac_view::ac_summary;
use crate::web::state::App;
use crate::web::ui::stat;
use crate::web::views::{
    critical_loss, event_bound, findings, gave_way, linear_anchor, premium, summary, switching, worst_event,
};

/// The narrowest and the widest diagram, before it is scaled to the paper.
const WIDTHS: (f64, f64) = (800.0, 1100.0);
/// More buses than this cannot all be named on paper, so their diagram stays narrow, which keeps its words large.
const MOST_NAMED: usize = 200;
const MODEL: &str = "The plan minimises annual investment plus the yearly cost of the worst attack after the best \
    restoration (Ji, Tu and Ma, 2024).";
const LINEAR: &str = "Power flow in the optimisation is balanced, linear and lossless.";
const UNDER_AC: &str = "Costs are those of restorations that keep every limit under balanced AC power flow, losses \
    included. Lower bounds come from the linear, lossless model.";
const UNEXPLAINED: &str = "The reasons for this plan had not been worked out when this was printed.";

thread_local! {
    /// Keeps the report in the page until it has been printed.
    static MOUNTED: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

/// Opens the browser's print dialog on the report of a plan, with as much of its explanation as has been found.
pub(crate) fn print_report(app: App, scenario: &Scenario, report: &PlanReport, why: Option<Arc<Explanation>>) {
    let (scenario, report) = (scenario.clone(), report.clone());
    MOUNTED.take();
    let Some(body) = document().body() else { return };
    let mounted = leptos::mount::mount_to(body, move || {
        provide_context(app);
        // Phones announce the end of printing before they have read the page, so the report waits for the user's return.
        for event in ["pointerdown", "keydown"] {
            let back = window_event_listener_untyped(event, |_| set_timeout(|| drop(MOUNTED.take()), Duration::ZERO));
            on_cleanup(move || back.remove());
        }
        document_of(&scenario, &report, why.as_deref())
    });
    MOUNTED.set(Some(Box::new(mounted)));
    request_animation_frame(move || {
        if window().print().is_err() {
            app.notices.error("The browser would not open its print dialog.");
        }
    });
}

fn document_of(scenario: &Scenario, report: &PlanReport, why: Option<&Explanation>) -> AnyView {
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
    let mut sections = vec![section("Proof", paragraph(proof(report)))];
    if report.total_cost.is_some() {
        let findings = why.map(|found| findings(scenario, report, found, &|_| ().into_any()));
        sections.push(section("Why this plan", findings.unwrap_or_else(|| paragraph(UNEXPLAINED.into()))));
    }
    if let Some(restoration) = &report.restoration {
        let tables = vec![paragraph(restoration.sentence()), summary(scenario, restoration, event_bound(report))];
        sections.push(section("The plan under the worst attack found", tables.into_any()));
        sections.push(section("Switching", switching(scenario, restoration)));
        sections.push(section("AC check", ac_summary(restoration)));
    }
    let under_ac = report.restoration.as_ref().is_some_and(|shown| shown.under_ac);
    let model = format!("{MODEL} {}", if under_ac { UNDER_AC } else { LINEAR });
    sections.push(section("Assumptions", vec![paragraph(model), assumptions(scenario)].into_any()));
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

fn section(title: &'static str, body: AnyView) -> AnyView {
    view! { <section><h2>{title}</h2>{body}</section> }.into_any()
}

fn paragraph(text: String) -> AnyView {
    view! { <p>{text}</p> }.into_any()
}

fn proof(report: &PlanReport) -> String {
    let (floor, gap) = (report.currency.amount(report.lower_bound), report.gap.map(gap));
    let verdict = match (report.status, &report.ac_proof, gap) {
        (Status::Infeasible, ..) => {
            "No plan meets the cap on critical energy lost. The plan shown comes closest.".into()
        }
        (_, Some(ac), _) => proof_under_ac(report, ac),
        (Status::Optimal, _, Some(gap)) => {
            format!(
                "Proven optimal: the total holds against every attack, and no plan costs less than {floor} a year (gap: {gap})."
            )
        }
        (_, _, Some(gap)) => format!(
            "Not proven optimal: the search was stopped. The total holds against every attack, but a plan may exist \
             that costs as little as {floor} a year (gap: {gap})."
        ),
        (_, _, None) => format!(
            "Not proven: the search was stopped before any plan was checked. None costs less than {floor} a year."
        ),
    };
    let saving = report.do_nothing_cost.zip(report.total_cost).filter(|(nothing, total)| nothing > total).map(
        |(nothing, total)| {
            format!(
                " Buying nothing would cost {} a year, so the plan saves {}.",
                report.currency.amount(nothing),
                report.currency.amount(nothing - total)
            )
        },
    );
    let method = match report.method {
        Method::Nccg => " Solved by the paper's nested C&CG.".into(),
        Method::Fast => gave_way(report).map(|text| format!(" {text}")).unwrap_or_default(),
    };
    let check = report.restoration.as_ref().filter(|shown| !shown.under_ac).map_or("", |shown| match shown.ac.passed {
        true => " This is in the linear model. The restoration shown passes the AC check; no other was put to it.",
        false => " This is in the linear model, and the restoration shown fails the AC check.",
    });
    let loss = report.worst_critical_loss.as_ref().map(|loss| format!(" {}", loss.sentence()));
    format!("{verdict}{check}{}{}{method}", saving.unwrap_or_default(), loss.unwrap_or_default())
}

fn proof_under_ac(report: &PlanReport, proof: &AcProof) -> String {
    let verdict = match report.total_cost {
        None => "No plan was found that is sure to meet the cap on critical energy lost under AC power flow.".into(),
        Some(_) if proof.holds => format!(
            "Holds under AC: every attack has a restoration that passes the AC check and costs no more than the worst \
             event.{}",
            premium(report).map(|premium| format!(" The total is {premium}.")).unwrap_or_default()
        ),
        Some(_) => format!(
            "Under AC power flow, {} are known to cost no more than the one shown, so the total is only a bound.",
            proof.covered()
        ),
    };
    format!(
        "{verdict} Even without losses, no plan costs less than {} a year.",
        report.currency.amount(report.lower_bound)
    )
}
