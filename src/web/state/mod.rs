//! The state that every view shares.

mod assessed;
mod cases;
mod choice;
mod contents;
mod history;
mod notices;
mod results;
mod solved;
mod view;

use std::sync::Arc;

use leptos::prelude::*;

use crate::scenario::{Carried, Currency, Problem, Scenario};
pub(crate) use assessed::Assessed;
pub(crate) use cases::{CASES, Case};
pub(crate) use choice::Choice;
pub(crate) use contents::Contents;
use history::History;
pub(crate) use notices::{Notices, Tone};
pub(crate) use results::{Finding, Results, Slot};
pub(crate) use solved::{Bounds, Explained, Received, Solved, Stamp, Swept, shared};
pub(crate) use view::View;

/// A bus or a line, by id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    Bus(String),
    Line(String),
}

/// What undo and redo restore.
#[derive(Clone, PartialEq)]
struct Snapshot {
    /// Changes when another study is opened.
    study: u32,
    contents: Contents,
}

/// Handles to the page's state; get them with [`use_app`].
#[derive(Clone, Copy)]
pub(crate) struct App {
    history: RwSignal<History<Snapshot>>,
    studies_opened: StoredValue<u32>,
    /// The scenario as edited. It may break the format's rules: see `problems`.
    pub scenario: Memo<Arc<Scenario>>,
    pub problems: Memo<Vec<Problem>>,
    pub currency: Memo<Currency>,
    /// Changes when another study is opened, but not on an edit.
    pub study: Memo<u32>,
    pub choice: Memo<Choice>,
    /// The study's AC switch.
    pub ac: Memo<bool>,
    pub selection: RwSignal<Option<Selection>>,
    pub view: RwSignal<View>,
    pub results: Results,
    /// Whether the study's plan is being solved.
    pub planning: RwSignal<bool>,
    /// The study's plan, unless it is being solved.
    pub result: Memo<Option<Arc<Solved>>>,
    /// Whether the study has changed since `result` in a way that could change it.
    pub stale: Memo<bool>,
    pub dark: RwSignal<bool>,
    /// Presentation mode, with large type.
    pub presenting: RwSignal<bool>,
    pub notices: Notices,
}

pub(crate) fn use_app() -> App {
    expect_context()
}

impl App {
    pub(crate) fn new(contents: Contents) -> Self {
        let history = RwSignal::new(History::new(Snapshot { study: 0, contents }));
        let scenario = Memo::new(move |_| history.read().present().contents.scenario.clone());
        let ac = Memo::new(move |_| history.read().present().contents.ac);
        let study = Memo::new(move |_| history.read().present().study);
        let (results, planning) = (Results::new(), RwSignal::new(false));
        Effect::new(move || results.settle(study.get(), &scenario.get(), ac.get()));
        let result = Memo::new(move |_| {
            (!planning.get()).then(|| results.shown(study.get(), Slot::Plan, &scenario.get(), ac.get()))??.plan()
        });
        Self {
            history,
            studies_opened: StoredValue::new(0),
            scenario,
            problems: Memo::new(move |_| scenario.get().validate().err().map(|e| e.problems).unwrap_or_default()),
            currency: Memo::new(move |_| scenario.read().currency),
            study,
            choice: Memo::new(move |_| history.read().present().contents.choice.clone()),
            ac,
            selection: RwSignal::new(None),
            view: RwSignal::new(View::Plan),
            results,
            planning,
            result,
            stale: Memo::new(move |_| result.get().is_some_and(|r| !r.answers(&scenario.get(), ac.get()))),
            dark: RwSignal::new(false),
            presenting: RwSignal::new(false),
            notices: Notices::new(),
        }
    }

    /// All that the open study holds. Reactive.
    pub(crate) fn contents(self) -> Contents {
        Contents { scenario: self.scenario.get(), choice: self.choice.get(), ac: self.ac.get() }
    }

    /// Changes the scenario, as one step of undo.
    pub(crate) fn edit(self, change: impl FnOnce(&mut Scenario)) {
        self.change(None, |now| change(Arc::make_mut(&mut now.contents.scenario)));
    }

    /// Like [`Self::edit`], but edits in quick succession under one `gesture`, such as a drag, undo together.
    pub(crate) fn edit_merging(self, gesture: &str, change: impl FnOnce(&mut Scenario)) {
        self.change(Some(gesture), |now| change(Arc::make_mut(&mut now.contents.scenario)));
    }

    /// Changes the user's purchases or outages, as one step of undo.
    pub(crate) fn choose(self, choice: Choice) {
        self.change(None, |now| now.contents.choice = choice);
    }

    /// Turns the AC switch, as one step of undo.
    pub(crate) fn set_ac(self, on: bool) {
        self.change(None, |now| now.contents.ac = on);
    }

    /// Opens `scenario` as a new study. The one that was open stays saved, and undo returns to it.
    pub(crate) fn open(self, scenario: Scenario) {
        self.open_with(Contents::of(scenario));
    }

    /// Like [`Self::open`], with its moves and its AC switch.
    pub(crate) fn open_with(self, mut contents: Contents) {
        let carried =
            contents.scenario.plan.is_some().then(|| Arc::make_mut(&mut contents.scenario).plan.take()).flatten();
        contents.ac |= carried.as_ref().is_some_and(|plan| plan.ac);
        let study = self.studies_opened.get_value() + 1;
        self.studies_opened.set_value(study);
        self.change(None, |now| *now = Snapshot { study, contents });
        if let Some(plan) = carried {
            self.view.set(View::Plan);
            self.receive(*plan);
        }
    }

    /// Opens a copy of the study, with its results.
    pub(crate) fn open_copy(self, name: String) {
        let (mut contents, findings) = untrack(|| (self.contents(), self.results.of(self.study.get())));
        Arc::make_mut(&mut contents.scenario).name = name;
        self.open_with(contents);
        self.results.restore(self.study.get_untracked(), &findings);
    }

    /// Takes in a plan that someone else claims for the open study.
    pub(crate) fn receive(self, plan: Carried) {
        let (scenario, plan) = (self.scenario.get_untracked(), Carried { ac: self.ac.get_untracked(), ..plan });
        // A reload brings a link's plan again, though it may have been dismissed.
        let last = untrack(|| self.results.latest(self.study.get(), Slot::Received));
        if matches!(last, Some(Finding::Received(last)) if last.plan == plan && last.scenario.same_question(&scenario))
        {
            return;
        }
        self.keep(
            Slot::Received,
            Finding::Received(Received { scenario, plan, dismissed: false, of_this_visit: true }.into()),
        );
    }

    pub(crate) fn dismiss(self, received: &Received) {
        self.keep(Slot::Received, Finding::Received(Received { dismissed: true, ..received.clone() }.into()));
    }

    /// The plan that came with the study, while the study is as it came. Once a solve here has found the same plan, a
    /// later visit has no more to say of it. Reactive.
    pub(crate) fn received(self) -> Option<Arc<Received>> {
        let Finding::Received(sent) = self.results.latest(self.study.get(), Slot::Received)? else { return None };
        let is_own = || self.fresh_result().is_some_and(|own| own.report.plan == sent.plan.purchases);
        let applies = sent.plan.ac == self.ac.get() && sent.scenario.same_question(&self.scenario.get());
        (applies && !sent.dismissed && (sent.of_this_visit || !is_own())).then_some(sent)
    }

    /// The scenario with its plan, as a link or a file carries them: its own result if that is up to date, or else the
    /// plan that came with it. Reactive.
    pub(crate) fn with_plan(self) -> Option<Scenario> {
        let own = self.fresh_result().and_then(|solved| solved.report.carried());
        let plan = Some(own.or_else(|| Some(self.received()?.plan.clone().into()))?);
        Some(Scenario { plan, ..Scenario::clone(&self.scenario.get()) })
    }

    /// The result of this kind that the study shows. Reactive.
    pub(crate) fn shown(self, slot: Slot) -> Option<Finding> {
        self.results.shown(self.study.get(), slot, &self.scenario.get(), self.ac.get())
    }

    /// Makes `finding` the open study's latest.
    pub(crate) fn keep(self, slot: Slot, finding: Finding) {
        self.results.keep(self.study.get_untracked(), slot, finding);
    }

    /// Shows a plan that was solved for a variant of the scenario, and takes on that variant.
    pub(crate) fn adopt(self, solved: Arc<Solved>, vary: impl FnOnce(&mut Scenario)) {
        self.edit(vary);
        self.keep(Slot::Plan, Finding::Plan(solved));
        self.view.set(View::Plan);
    }

    /// The latest plan, unless it is stale.
    pub(crate) fn fresh_result(self) -> Option<Arc<Solved>> {
        self.result.get().filter(|_| !self.stale.get())
    }

    /// Whether the scenario can be solved.
    pub(crate) fn valid(self) -> bool {
        self.problems.read().is_empty()
    }

    pub(crate) fn can_undo(self) -> bool {
        self.history.read().can_undo()
    }

    pub(crate) fn can_redo(self) -> bool {
        self.history.read().can_redo()
    }

    pub(crate) fn undo(self) {
        self.travel(History::undo);
    }

    pub(crate) fn redo(self) {
        self.travel(History::redo);
    }

    fn change(self, gesture: Option<&str>, change: impl FnOnce(&mut Snapshot)) {
        let mut next = self.history.read_untracked().present().clone();
        change(&mut next);
        self.travel(|history| history.record(next, gesture, js_sys::Date::now()));
    }

    fn travel(self, step: impl FnOnce(&mut History<Snapshot>)) {
        let study = self.study.get_untracked();
        self.history.update(step);
        if self.study.get_untracked() != study {
            self.selection.set(None);
        }
    }
}
