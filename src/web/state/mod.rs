//! The state that every view shares.

mod choice;
mod contents;
mod history;
mod notices;
mod view;

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::PlanReport;
use crate::scenario::{Currency, Problem, Scenario};
use crate::solve::Options;
pub(crate) use choice::Choice;
pub(crate) use contents::Contents;
use history::History;
pub(crate) use notices::{Notices, Tone};
pub(crate) use view::View;

/// A bus or a line, by id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    Bus(String),
    Line(String),
}

/// A plan, with the question that it answers.
#[derive(Debug, PartialEq)]
pub(crate) struct Solved {
    pub scenario: Arc<Scenario>,
    pub options: Options,
    pub report: PlanReport,
}

impl Solved {
    /// Whether this is still the answer for `scenario`, with the AC switch at `ac`.
    pub(crate) fn answers(&self, scenario: &Scenario, ac: bool) -> bool {
        self.options.ac == ac && same_question(&self.scenario, scenario)
    }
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
    /// The latest plan for this study.
    pub result: RwSignal<Option<Arc<Solved>>>,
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
        let result = RwSignal::new(None::<Arc<Solved>>);
        Self {
            history,
            studies_opened: StoredValue::new(0),
            scenario,
            problems: Memo::new(move |_| scenario.get().validate().err().map(|e| e.problems).unwrap_or_default()),
            currency: Memo::new(move |_| scenario.read().currency),
            study: Memo::new(move |_| history.read().present().study),
            choice: Memo::new(move |_| history.read().present().contents.choice.clone()),
            ac,
            selection: RwSignal::new(None),
            view: RwSignal::new(View::Plan),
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
    pub(crate) fn open_with(self, contents: Contents) {
        let study = self.studies_opened.get_value() + 1;
        self.studies_opened.set_value(study);
        self.change(None, |now| *now = Snapshot { study, contents });
    }

    /// Shows a plan that was solved for a variant of the scenario, and takes on that variant.
    pub(crate) fn adopt(self, solved: Arc<Solved>, vary: impl FnOnce(&mut Scenario)) {
        self.edit(vary);
        self.result.set(Some(solved));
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
            self.result.set(None);
        }
    }
}

/// Whether two scenarios differ in nothing but their name and where buses are drawn.
pub(crate) fn same_question(one: &Scenario, other: &Scenario) -> bool {
    let essence = |scenario: &Scenario| {
        let mut scenario = scenario.clone();
        scenario.name.clear();
        scenario.feeder.buses.iter_mut().for_each(|bus| (bus.x, bus.y) = (None, None));
        scenario
    };
    essence(one) == essence(other)
}
