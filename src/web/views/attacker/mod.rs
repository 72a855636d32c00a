//! Play the attacker: fail lines, buy defences, and see both scored against the best.

mod assets;
mod moves;
mod picker;
mod scores;

use std::sync::Arc;

use leptos::prelude::*;

use super::details::Details;
use super::parts::{AcSwitch, Measures, OutageCount};
use super::warnings::Warnings;
use crate::draw::Overlay;
use crate::report::AssetKind;
use crate::scenario::Isolation;
use crate::web::canvas::Diagram;
use crate::web::solving::{Query, use_solves};
use crate::web::state::{App, Choice, Selection, use_app};
use crate::web::ui::Segmented;
use crate::web::worker::Question;

/// The state of the game.
#[derive(Clone, Copy)]
struct Game {
    app: App,
    /// The user's choice, less whatever the scenario no longer allows.
    choice: Memo<Choice>,
    /// What can be placed at a bus: generators, and whatever else is on offer.
    kinds: Memo<Vec<AssetKind>>,
    /// The best restoration of the chosen outages.
    restoration: Query,
    /// The worst attack on the chosen purchases.
    worst: Query,
}

impl Game {
    fn new(app: App) -> Self {
        let choice = Memo::new(move |_| app.choice.get().within(&app.scenario.get()));
        let ask = move |question| app.valid().then(|| (app.scenario.get(), question));
        let restoration = Query::new(5.0, app.ac, move || {
            let Choice { plan, outages } = choice.get();
            ask(Question::Restore { plan, outages })
        });
        let worst = Query::new(15.0, app.ac, move || ask(Question::Attack { plan: choice.get().plan, count: 1 }));
        let kinds = Memo::new(move |_| {
            let scenario = app.scenario.get();
            AssetKind::ALL
                .into_iter()
                .filter(|kind| *kind == AssetKind::Generator || kind.is_offered(&scenario))
                .collect()
        });
        Self { app, choice, kinds, restoration, worst }
    }

    fn change(self, change: impl FnOnce(&mut Choice)) {
        let mut choice = self.choice.get_untracked();
        change(&mut choice);
        self.app.choose(choice.within(&self.app.scenario.get_untracked()));
    }
}

#[component]
pub(crate) fn Attacker() -> impl IntoView {
    let app = use_app();
    let game = Game::new(app);
    let role = RwSignal::new(0);
    let defending = move || role.get() == 1;
    let overlay = Signal::derive(move || {
        let scenario = app.scenario.get();
        let answered = game.restoration.answered().filter(|answered| answered.scenario.feeder == scenario.feeder);
        let Choice { plan, outages } = game.choice.get();
        Overlay {
            restoration: answered.and_then(|answered| answered.restoration().cloned()),
            ..Overlay::new(plan, outages)
        }
    });
    let busy = Signal::derive(move || game.restoration.busy());
    let tool = RwSignal::new(0);
    let placing = move || game.kinds.read().get(tool.get()).copied().unwrap_or(AssetKind::Generator);
    let tools = move || {
        let options: Vec<_> =
            game.kinds.read().iter().map(|&kind| ["Generator", "Battery", "Solar"][kind as usize]).collect();
        (defending() && options.len() > 1).then(|| view! { <Segmented label="What to place" options chosen=tool /> })
    };
    let hint = move || match defending() {
        false if app.scenario.read().event.isolation == Isolation::Zone => {
            "Point at a line to see the zone that it takes with it. Click to fail it, and again to repair it.".into()
        }
        false => "Click a line to fail it, and again to repair it. The best restoration forms at once.".into(),
        true => {
            let what = ["a generator", "a battery", "solar"][placing() as usize];
            format!("Click a bus to place {what}, a line to harden it, or a candidate tie to build it.")
        }
    };
    let on_pick = Callback::new(move |picked| match picked {
        _ if !untrack(defending) => game.attack(picked),
        Selection::Bus(id) => game.toggle_asset(untrack(placing), &id),
        Selection::Line(id) => game.defend_line(&id),
    });
    let exported = use_solves().game;
    Effect::new(move || exported.set(game.restoration.settled()));
    let tab = RwSignal::new(0);
    let details = move || {
        let answered = game.restoration.answered()?;
        let restoration = Arc::new(answered.restoration()?.clone());
        Some(view! { <Details scenario=answered.scenario.clone() restoration tab stale=busy /> })
    };
    view! {
        <section class="card toolbar" aria-label="Rules">
            <div class="field">
                <span class="label" aria-hidden="true">"Your side"</span>
                <Segmented label="Your side" options=vec!["Attack", "Defend"] chosen=role />
            </div>
            <OutageCount />
            <Measures />
            <div class="toolbar-end"><AcSwitch /></div>
        </section>
        <Warnings />
        {move || scores::scoreline(game, defending())}
        <div class="split">
            <section class="card stage" class:stale=busy aria-label="Feeder">
                <div class="row">{tools}<p class="muted">{hint}</p></div>
                <Diagram scenario=app.scenario overlay on_pick />
            </section>
            <section class="card stack" aria-label="Score">
                {move || match defending() {
                    false => vec![scores::attack_score(game), moves::outages(game)],
                    true => vec![scores::plan_score(game), moves::defences(game)],
                }}
            </section>
        </div>
        {details}
    }
}
