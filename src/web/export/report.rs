//! The report. It joins the page unseen, and `style/report.css` prints it in the page's place.

use std::any::Any;
use std::cell::RefCell;

use leptos::prelude::*;

use super::assumptions::{assumptions, listed};
use crate::draw::{Overlay, sheet};
use crate::report::format::{dollars, gap, kw, kwh};
use crate::report::{AreaKind, PlanReport, Restoration, SwitchAction};
use crate::scenario::{Line, Scenario};
use crate::solve::{Method, Status};
use crate::web::ac_view::ac_summary;
use crate::web::state::App;
use crate::web::ui::{stat, table};

/// The narrowest and the widest diagram, before it is scaled to the paper.
const WIDTHS: (f64, f64) = (800.0, 1100.0);
const MODEL: &str = "The plan minimises annual investment plus the yearly cost of the worst attack after the best \
    restoration (Ji, Tu and Ma, 2024). Power flow in the optimisation is balanced, linear and lossless.";

thread_local! {
    /// Keeps the report in the page until it has been printed.
    static MOUNTED: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

/// Opens the browser's print dialog on the report of a plan.
pub(crate) fn print_report(app: App, scenario: &Scenario, report: &PlanReport) {
    let (scenario, report) = (scenario.clone(), report.clone());
    MOUNTED.take();
    let Some(body) = document().body() else { return };
    let mounted = leptos::mount::mount_to(body, move || {
        provide_context(app);
        let printed =
            window_event_listener_untyped("afterprint", |_| set_timeout(|| drop(MOUNTED.take()), Default::default()));
        on_cleanup(move || printed.remove());
        document_of(&scenario, &report)
    });
    MOUNTED.set(Some(Box::new(mounted)));
    request_animation_frame(move || {
        if window().print().is_err() {
            app.notices.error("The browser would not open its print dialog.");
        }
    });
}

fn document_of(scenario: &Scenario, report: &PlanReport) -> AnyView {
    let date: String = js_sys::Date::new_0().to_date_string().into();
    // Plotters escapes the ids that it writes into the SVG.
    let diagram = sheet(None, &scenario.feeder, &Overlay::of_report(report), WIDTHS).to_svg();
    let money = |amount: Option<f64>| amount.map_or("–".into(), dollars);
    let figures = vec![
        stat("Total a year", money(report.total_cost)),
        stat("Capital cost", money(report.capital_cost)),
        stat("Annual investment", money(report.annual_investment)),
        stat("Worst event", money(report.event_cost)),
        stat("Gap", report.gap.map_or("–".into(), gap)),
    ];
    let mut sections = vec![section("Plan", purchases(scenario, report)), section("Proof", paragraph(proof(report)))];
    if let Some(restoration) = &report.restoration {
        sections.push(section("The worst attack found, and the response", response(restoration)));
        sections.push(section("AC check", ac_summary(restoration)));
    }
    sections.push(section("Assumptions", vec![paragraph(MODEL.into()), assumptions(scenario)].into_any()));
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

fn purchases(scenario: &Scenario, report: &PlanReport) -> AnyView {
    let offer = &scenario.generators;
    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut add =
        |what: &str, place: String, size: String, cost: f64| rows.push(vec![what.into(), place, size, dollars(cost)]);
    for new in &report.plan.generators {
        add("New generator", format!("Bus {}", new.bus), kw(new.kw), offer.fixed_cost + offer.cost_per_kw * new.kw);
    }
    for Line { id, hardening_cost, build_cost, .. } in &scenario.feeder.lines {
        for (what, bought, cost) in [
            ("New tie", &report.plan.built_lines, build_cost),
            ("Hardening", &report.plan.hardened_lines, hardening_cost),
        ] {
            if bought.contains(id) {
                add(what, format!("Line {id}"), String::new(), cost.unwrap_or(0.0));
            }
        }
    }
    for existing in &report.existing_generators {
        add("Existing generator", format!("Bus {}", existing.bus), kw(existing.kw), 0.0);
    }
    if rows.is_empty() {
        return paragraph("Nothing is bought.".into());
    }
    table("Plan", &["Item", "Place", "#Rating", "#Capital cost"], rows)
}

fn proof(report: &PlanReport) -> String {
    let (floor, gap) = (dollars(report.lower_bound), report.gap.map(gap));
    let verdict = match (report.status, gap) {
        (Status::Infeasible, _) => {
            "No plan meets the cap on critical energy lost. The plan above comes closest.".into()
        }
        (Status::Optimal, Some(gap)) => {
            format!(
                "Proven optimal: the total holds against every attack, and no plan costs less than {floor} a year (gap: {gap})."
            )
        }
        (_, Some(gap)) => format!(
            "Not proven optimal: the search was stopped. The total holds against every attack, but a plan may exist \
             that costs as little as {floor} a year (gap: {gap})."
        ),
        (_, None) => format!(
            "Not proven: the search was stopped before any plan was checked. None costs less than {floor} a year."
        ),
    };
    let saving = report.do_nothing_cost.zip(report.total_cost).filter(|(nothing, total)| nothing > total).map(
        |(nothing, total)| {
            format!(
                " Buying nothing would cost {} a year, so the plan saves {}.",
                dollars(nothing),
                dollars(nothing - total)
            )
        },
    );
    let method = if report.method == Method::Nccg { " Solved by the paper's nested C&CG." } else { "" };
    format!("{verdict}{}{method}", saving.unwrap_or_default())
}

fn response(restoration: &Restoration) -> AnyView {
    let switched = |action: SwitchAction| {
        listed(
            restoration
                .switch_operations
                .iter()
                .filter(|step| step.action == action)
                .map(|step| step.line.clone())
                .collect(),
        )
    };
    let switching =
        format!("Lines to open: {}. Lines to close: {}.", switched(SwitchAction::Open), switched(SwitchAction::Close));
    let (energy, cost) = (restoration.unserved_kwh, restoration.cost);
    let kinds = [
        ("Critical load shed", energy.critical, cost.critical),
        ("Interruptible load shed", energy.interruptible, cost.interruptible),
        ("Demand response", energy.demand_response, cost.demand_response),
        ("Demand response in dark areas", energy.dark_demand_response, cost.dark_demand_response),
    ];
    let kinds = kinds.map(|(kind, energy, cost)| vec![kind.to_owned(), kwh(energy), dollars(cost)]);
    let mut microgrids = 0;
    let areas = restoration.areas.iter().map(|area| {
        microgrids += usize::from(area.kind == AreaKind::Microgrid);
        let name = match area.kind {
            AreaKind::Substation => "Substation-fed".into(),
            AreaKind::Microgrid => format!("Microgrid\u{a0}{microgrids}"),
            AreaKind::Dark => "Dark".into(),
        };
        let peak = area
            .periods
            .iter()
            .max_by(|one, other| one.demand_kw.total_cmp(&other.demand_kw))
            .cloned()
            .unwrap_or_default();
        vec![name, listed(area.buses.clone()), kw(area.generator_kw), kw(peak.demand_kw), kw(peak.served_kw)]
    });
    vec![
        paragraph(format!("{} {switching}", restoration.sentence())),
        table("Areas", &["Area", "Buses", "#Generators", "#Peak demand", "#Served at peak"], areas.collect()),
        table("Event cost", &["Unserved load", "#Energy", "#Cost"], kinds.into()),
    ]
    .into_any()
}
