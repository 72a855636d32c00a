//! Solves in progress. The long ones live as long as the page, so they go on while another view is shown.

mod explainer;
mod planner;
mod query;
mod sweeper;

use std::sync::Arc;

use leptos::prelude::*;

use super::state::{App, CASES, Slot};
use super::worker::Question;
use crate::solve::{Method, Options};
pub(crate) use explainer::Explainer;
pub(crate) use planner::Planner;
pub(crate) use query::{Answered, Query};
pub(crate) use sweeper::Sweeper;

/// The time allowed at first to verify a plan that came with a link or a file.
const VERIFY_S: f64 = 60.0;

/// How one plan fared in the event of another, in words.
#[derive(Clone)]
pub(crate) struct Trial {
    /// Names the two plans and the test.
    pub key: String,
    pub figure: String,
    pub remark: String,
    /// Whether more time could change it.
    pub unproven: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Solves {
    app: App,
    /// The Solver menu's choices. The AC switch belongs to the study.
    pub options: RwSignal<Options>,
    pub planner: Planner,
    pub explainer: Explainer,
    /// One for each of [`CASES`], each with a worker of its own.
    pub cases: [Planner; 3],
    pub sweeper: Sweeper,
    /// The worst attack on the plan that came with a link or a file.
    pub received: Query,
    /// How plans have fared in each other's events, so that Compare need not ask twice.
    pub trials: RwSignal<Vec<Trial>>,
    /// The restoration on show in the attacker's game.
    pub game: RwSignal<Option<Arc<Answered>>>,
}

pub(crate) fn use_solves() -> Solves {
    expect_context()
}

impl Solves {
    pub(crate) fn new(app: App) -> Self {
        let planner = Planner::new(app, Slot::Plan, app.planning);
        planner.warm_up();
        let received = Memo::new(move |_| app.received().filter(|_| app.valid()));
        let verify = move || {
            let sent = received.get()?;
            Some((sent.scenario.clone(), Question::Attack { plan: sent.plan.purchases.clone(), count: 1 }))
        };
        let solves = Self {
            app,
            options: RwSignal::new(Options::default()),
            planner,
            explainer: Explainer::new(app),
            cases: std::array::from_fn(|index| Planner::new(app, Slot::Case(index), RwSignal::new(false))),
            sweeper: Sweeper::new(app),
            received: Query::new(VERIFY_S, app.ac, verify),
            trials: RwSignal::new(Vec::new()),
            game: RwSignal::new(None),
        };
        // Only a solve of the study itself can show that a plan which came with it is the best.
        Effect::new(move || {
            if received.read().is_some() {
                solves.ensure_plan();
            }
        });
        solves
    }

    /// Plans, unless that is under way or this solver has answered already.
    pub(crate) fn ensure_plan(self) {
        let answered = || self.app.fresh_result().is_some_and(|solved| solved.stamp.remark().is_none());
        if !untrack(|| self.planner.busy_with_study() || answered()) {
            self.plan_fast();
        }
    }

    pub(crate) fn plan(self) {
        self.planner.start(self.app.scenario.get_untracked(), self.chosen_options());
    }

    /// Plans from a view that does not show the choice of method, and so could not explain a refusal.
    pub(crate) fn plan_fast(self) {
        self.planner.start(self.app.scenario.get_untracked(), self.fast_options());
    }

    pub(crate) fn compare(self) {
        for (planner, case) in self.cases.into_iter().zip(&CASES) {
            planner.start(case.of(&self.app.scenario.get_untracked()).into(), self.fast_options());
        }
    }

    fn chosen_options(self) -> Options {
        Options { ac: self.app.ac.get_untracked(), ..self.options.get_untracked() }
    }

    fn fast_options(self) -> Options {
        Options { method: Method::Fast, ..self.chosen_options() }
    }
}
