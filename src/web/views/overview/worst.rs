//! The ten worst distinct attacks on the plan.

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::{AttackReport, RankedAttack};
use crate::web::solving::Query;
use crate::web::state::{Choice, Solved, View, use_app};
use crate::web::ui::format::{kwh, list};
use crate::web::ui::{Button, table};
use crate::web::views::parts::{fault, unproven, working};
use crate::web::worker::Question;

pub(super) fn worst_attacks(solved: Arc<Solved>) -> AnyView {
    let query = Query::new(20.0, solved.options.ac, move || {
        Some((solved.scenario.clone(), Question::Attack { plan: solved.report.plan.clone(), count: 10 }))
    });
    let body = move || match (query.settled(), query.fault()) {
        (Some(answered), _) => answered.attack().map(|report| ranking(report, query)).into_any(),
        (_, Some(message)) => fault(message),
        _ => working("Ranking the attacks…"),
    };
    body.into_any()
}

fn ranking(report: &AttackReport, query: Query) -> AnyView {
    let app = use_app();
    let row = |(rank, attack): (usize, &RankedAttack)| {
        let choice = Choice { plan: report.plan.clone(), outages: attack.outages.clone() };
        let replay = move || {
            app.choose(choice.clone());
            app.view.set(View::Attack);
        };
        vec![
            (rank + 1).to_string().into_any(),
            list(&attack.outages).into_any(),
            report.currency.amount(attack.event_cost).into_any(),
            kwh(attack.critical_loss_kwh).into_any(),
            view! { <Button kind="small" disabled=app.stale on_press=replay>"Replay"</Button> }.into_any(),
        ]
    };
    let headings = ["Rank", "Lines out", "#Event cost", "#Critical energy lost", "#In the game"];
    view! {
        <p class="muted">"An optimal plan leaves no single weak point, so its worst attacks often cost nearly the same."</p>
        {report.caveat().map(|text| unproven(query, text))}
        {table("Worst attacks", &headings, report.worst_attacks.iter().enumerate().map(row).collect())}
    }
    .into_any()
}
