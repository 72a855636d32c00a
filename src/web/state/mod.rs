//! The state that every view shares.

mod history;
mod notices;
mod view;

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::PlanReport;
use crate::scenario::{Plan, Problem, Scenario};
use history::History;
pub(crate) use notices::{Notices, Tone};
pub(crate) use view::View;

/// A bus or a line, by id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    Bus(String),
    Line(String),
}

/// The purchases and outages that the user chose in the attacker's game.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Choice {
    pub plan: Plan,
    pub outages: Vec<String>,
}

/// A plan, with the scenario that it answers.
#[derive(Debug, PartialEq)]
pub(crate) struct Solved {
    pub scenario: Arc<Scenario>,
    pub report: PlanReport,
}

/// What undo and redo restore.
#[derive(Clone, PartialEq)]
struct Snapshot {
    /// Changes when another study is opened.
    study: u32,
    scenario: Arc<Scenario>,
    choice: Choice,
}

/// Handles to the page's state; get them with [`use_app`].
#[derive(Clone, Copy)]
pub(crate) struct App {
    history: RwSignal<History<Snapshot>>,
    /// The scenario as edited. It may break the format's rules: see `problems`.
    pub scenario: Memo<Arc<Scenario>>,
    pub problems: Memo<Vec<Problem>>,
    /// Changes when another study is opened, but not on an edit.
    pub study: Memo<u32>,
    pub choice: Memo<Choice>,
    pub selection: RwSignal<Option<Selection>>,
    pub view: RwSignal<View>,
    /// The latest plan for this study.
    pub result: RwSignal<Option<Arc<Solved>>>,
    /// Whether the scenario has changed since `result` in a way that could change it.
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
    pub(crate) fn new(scenario: Scenario) -> Self {
        let first = Snapshot { study: 0, scenario: Arc::new(scenario), choice: Choice::default() };
        let history = RwSignal::new(History::new(first));
        let scenario = Memo::new(move |_| history.read().present().scenario.clone());
        let result = RwSignal::new(None::<Arc<Solved>>);
        Self {
            history,
            scenario,
            problems: Memo::new(move |_| scenario.get().validate().err().map(|e| e.problems).unwrap_or_default()),
            study: Memo::new(move |_| history.read().present().study),
            choice: Memo::new(move |_| history.read().present().choice.clone()),
            selection: RwSignal::new(None),
            view: RwSignal::new(View::Plan),
            result,
            stale: Memo::new(move |_| result.get().is_some_and(|r| !same_question(&r.scenario, &scenario.get()))),
            dark: RwSignal::new(false),
            presenting: RwSignal::new(false),
            notices: Notices::new(),
        }
    }

    /// Changes the scenario, as one step of undo.
    pub(crate) fn edit(self, change: impl FnOnce(&mut Scenario)) {
        self.change(None, |now| change(Arc::make_mut(&mut now.scenario)));
    }

    /// Like [`Self::edit`], but edits in quick succession under one `gesture`, such as a drag, undo together.
    pub(crate) fn edit_merging(self, gesture: &str, change: impl FnOnce(&mut Scenario)) {
        self.change(Some(gesture), |now| change(Arc::make_mut(&mut now.scenario)));
    }

    /// Opens `scenario` as a new study. The one that was open stays saved, and undo returns to it.
    pub(crate) fn open(self, scenario: Scenario) {
        self.change(None, |now| {
            *now = Snapshot { study: now.study + 1, scenario: Arc::new(scenario), choice: Choice::default() };
        });
        self.selection.set(None);
        self.result.set(None);
    }

    fn change(self, gesture: Option<&str>, change: impl FnOnce(&mut Snapshot)) {
        let mut next = self.history.read_untracked().present().clone();
        change(&mut next);
        self.history.maybe_update(|history| history.record(next, gesture, js_sys::Date::now()));
    }

    pub(crate) fn undo(self) {
        self.history.update(History::undo);
    }

    pub(crate) fn redo(self) {
        self.history.update(History::redo);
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
