//! The player's moves, made on the diagram or from lists.

use leptos::prelude::*;

use super::picker::picker;
use super::{Game, assets};
use crate::draw::{Zone, Zoning};
use crate::scenario::{Line, Plan};
use crate::web::state::{Choice, Selection};
use crate::web::ui::format::{count, named};
use crate::web::ui::{Button, Icon, IconButton};

impl Game {
    /// Fails a line, or repairs it.
    pub(super) fn attack(self, picked: Selection) {
        let (scenario, choice) = (self.app.scenario.get_untracked(), self.choice.get_untracked());
        let Selection::Line(id) = picked else { return };
        let Some(line) = scenario.feeder.lines.iter().find(|line| line.id == id) else { return };
        let limit = scenario.event.max_outages;
        if let Some(reason) = Choice::protection(&choice.plan, line) {
            self.app.notices.hint(format!("{} {reason}.", named("Line", &id)));
        } else if choice.outages.len() >= limit && !choice.outages.contains(&id) {
            let lines = count(limit, "line");
            self.app.notices.hint(format!("You may fail {lines}. Repair one first, or allow more outages."));
        } else {
            self.change(|choice| toggle(&mut choice.outages, id));
        }
    }

    /// Buys whatever is on offer on a line, or takes it back.
    pub(super) fn defend_line(self, id: &str) {
        let (scenario, mut plan) = (self.app.scenario.get_untracked(), self.choice.get_untracked().plan);
        match scenario.feeder.lines.iter().find(|line| line.id == id).map_or(Ok(()), |line| upgrade(&mut plan, line)) {
            Ok(()) => self.change(|choice| choice.plan = plan),
            Err(reason) => self.app.notices.hint(reason),
        }
    }
}

/// Takes a line one step round: built, hardened, then as it was.
fn upgrade(plan: &mut Plan, line: &Line) -> Result<(), String> {
    let id = &line.id;
    if line.build_cost.is_some() && !plan.built_lines.contains(id) {
        plan.built_lines.push(id.clone());
    } else if line.hardening_cost.is_some() && !plan.hardened_lines.contains(id) {
        plan.hardened_lines.push(id.clone());
    } else if line.build_cost.or(line.hardening_cost).is_some() {
        plan.built_lines.retain(|other| other != id);
        plan.hardened_lines.retain(|other| other != id);
    } else {
        return Err(format!("{} cannot be hardened. Give it a hardening cost under Edit.", named("Line", id)));
    }
    Ok(())
}

fn toggle(ids: &mut Vec<String>, id: String) {
    if ids.contains(&id) { ids.retain(|other| *other != id) } else { ids.push(id) }
}

pub(super) fn outages(game: Game) -> AnyView {
    let heading = move || {
        format!("Lines out: {} of {}", game.choice.read().outages.len(), game.app.scenario.get().event.max_outages)
    };
    let rows = move || {
        let (scenario, outages) = (game.app.scenario.get(), game.choice.get().outages);
        let zoning = Zoning::new(&scenario, &outages);
        let row = |id: String| {
            let zone =
                scenario.feeder.lines.iter().position(|line| line.id == id).and_then(|line| zoning.taken_by(line));
            let toll = zone.and_then(Zone::summary).map(|text| view! { <small class="help">{text}</small> });
            entry(named("Line", &id), toll.into_any(), move || game.attack(Selection::Line(id.clone())))
        };
        outages.into_iter().map(row).collect_view()
    };
    let targets = lines_where(game, |choice, line| {
        Choice::protection(&choice.plan, line).is_none() && !choice.outages.contains(&line.id)
    });
    let worst = move || game.worst.settled().and_then(|answered| Some(answered.attack()?.outages.clone()));
    view! {
        <h3 class="ruled">{heading}</h3>
        <ul class="entries">{rows}</ul>
        {picker("Line to fail", "Fail", targets, move |id| game.attack(Selection::Line(id)))}
        <div class="row">
            <Button
                disabled=Signal::derive(move || worst().is_none())
                on_press=move || game.change(|choice| choice.outages = untrack(worst).unwrap_or_default())
            >
                "Show the worst attack"
            </Button>
            <Button kind="quiet" on_press=move || game.change(|choice| choice.outages.clear())>"Repair all"</Button>
        </div>
    }
    .into_any()
}

pub(super) fn defences(game: Game) -> AnyView {
    let lines = move || {
        let row = |what: &str, id: String, of: fn(&mut Plan) -> &mut Vec<String>| {
            entry(named(what, &id), ().into_any(), move || {
                game.change(|choice| toggle(of(&mut choice.plan), id.clone()))
            })
        };
        let plan = game.choice.get().plan;
        let built = plan.built_lines.into_iter().map(|id| row("New tie", id, |plan| &mut plan.built_lines));
        built
            .chain(plan.hardened_lines.into_iter().map(|id| row("Hardened line", id, |plan| &mut plan.hardened_lines)))
            .collect_view()
    };
    let unbuilt =
        lines_where(game, |choice, line| line.build_cost.is_some() && !choice.plan.built_lines.contains(&line.id));
    let soft = lines_where(game, |choice, line| {
        line.hardening_cost.is_some() && Choice::protection(&choice.plan, line).is_none()
    });
    view! {
        <h3 class="ruled">"Your purchases"</h3>
        <ul class="entries">{assets::entries(game)}{lines}</ul>
        {assets::pickers(game)}
        {picker("Line to harden", "Harden", soft, move |id| game.defend_line(&id))}
        {picker("Tie to build", "Build", unbuilt, move |id| game.defend_line(&id))}
        <div class="row">
            <Button kind="quiet" on_press=move || game.change(|choice| choice.plan = Plan::default())>"Remove all"</Button>
        </div>
    }
    .into_any()
}

pub(super) fn entry(name: String, field: AnyView, remove: impl Fn() + 'static) -> AnyView {
    let button =
        view! { <IconButton icon=Icon::CLOSE label=format!("Take back: {name}") on_press=remove /> }.into_any();
    view! { <li><span>{name}</span>{field}{button}</li> }.into_any()
}

fn lines_where(game: Game, wanted: fn(&Choice, &Line) -> bool) -> Memo<Vec<String>> {
    Memo::new(move |_| {
        let (scenario, choice) = (game.app.scenario.get(), game.choice.get());
        scenario.feeder.lines.iter().filter(|line| wanted(&choice, line)).map(|line| line.id.clone()).collect()
    })
}
