//! One search for the best plan, with its bounds as they close.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use crate::report::Progress;
use crate::scenario::Scenario;
use crate::solve::Options;
use crate::web::browser::listen;
use crate::web::state::{App, Bounds, Finding, Slot, Solved, Stamp};
use crate::web::worker::{Answer, Client, News, Question, Solver};

/// A long solve's history is thinned to stay under this many points.
const MAX_POINTS: usize = 600;

#[derive(Clone, Copy)]
pub(crate) struct Planner {
    app: App,
    slot: Slot,
    client: Client<Solver>,
    /// The best plan of the running solve; it becomes `result` when the solve ends.
    pub best: RwSignal<Option<Arc<Solved>>>,
    /// `None` while a solve runs.
    pub result: Memo<Option<Arc<Solved>>>,
    /// The bounds of the running solve, or else those that led to `result`.
    pub trace: RwSignal<Vec<Bounds>>,
    /// Seconds since the running solve began.
    pub elapsed_s: RwSignal<f64>,
    /// Why the last solve ended without its answer.
    pub fault: RwSignal<Option<String>>,
    /// The lower bound of the last solve, if it was stopped before it had any plan.
    pub stopped_early: RwSignal<Option<f64>>,
    started_ms: StoredValue<f64>,
    under_ac: RwSignal<bool>,
    study: StoredValue<u32>,
}

impl Planner {
    /// `busy` is set for as long as a solve runs.
    pub(super) fn new(app: App, slot: Slot, busy: RwSignal<bool>) -> Self {
        let planner = Self {
            app,
            slot,
            client: Client::reporting_to(busy),
            best: RwSignal::new(None),
            result: Memo::new(move |_| app.shown(slot).filter(|_| !busy.get())?.plan()),
            trace: RwSignal::new(Vec::new()),
            elapsed_s: RwSignal::new(0.0),
            fault: RwSignal::new(None),
            stopped_early: RwSignal::new(None),
            started_ms: StoredValue::new(0.0),
            under_ac: RwSignal::new(false),
            study: StoredValue::new(0),
        };
        Effect::new(move || {
            if app.study.get() != planner.study.get_value() {
                planner.reset();
            }
        });
        Effect::new(move || {
            if !planner.busy() {
                planner.trace.set(planner.result.get().map(|solved| solved.trace.clone()).unwrap_or_default());
            }
        });
        Effect::new(move |ticker: Option<Option<IntervalHandle>>| {
            ticker.flatten().inspect(|ticker| ticker.clear());
            planner.busy().then(|| set_interval_with_handle(move || planner.tick(), Duration::from_millis(100)).ok())?
        });
        // What a solve has found so far is saved if the page closes.
        listen(&window(), "pagehide", move || planner.stop());
        planner
    }

    pub(super) fn warm_up(self) {
        self.client.warm_up();
    }

    pub(crate) fn busy(self) -> bool {
        self.client.busy()
    }

    /// Just after another study is opened, a solve of the last one may still be running.
    pub(super) fn busy_with_study(self) -> bool {
        self.busy() && self.study.get_value() == self.app.study.get()
    }

    /// Whether the last solve to start did so under AC power flow.
    pub(crate) fn under_ac(self) -> bool {
        self.under_ac.get()
    }

    /// Whether the study has changed since the plan on show was asked for. Reactive.
    pub(crate) fn stale(self) -> bool {
        let shown = self.best.get().or(self.result.get()).map(Finding::Plan);
        shown.is_some_and(|shown| !shown.answers(self.slot, &self.app.scenario.get(), self.app.ac.get()))
    }

    pub(super) fn start(self, scenario: Arc<Scenario>, options: Options) {
        self.reset();
        self.trace.set(Vec::new());
        self.elapsed_s.set(0.0);
        self.started_ms.set_value(js_sys::Date::now());
        self.under_ac.set(options.ac);
        let asked = (scenario.clone(), options.clone());
        self.client.run(
            &(Scenario::clone(&scenario), options.clone(), Question::Plan),
            move |update| {
                if let News::Progress(progress) = update {
                    self.advance(&asked.0, &asked.1, progress);
                }
            },
            move |outcome| match outcome.flatten() {
                Ok(Answer::Plan(report)) => self.finish(Solved::new(scenario, options, *report)),
                Ok(_) => unreachable!("the solver answers the question that it is asked"),
                Err(message) => {
                    self.keep_best();
                    self.fault.set(Some(message));
                }
            },
        );
    }

    /// Ends the solve and keeps the best plan so far, with the last proven bound.
    pub(crate) fn stop(self) {
        if untrack(|| self.busy()) {
            self.client.stop();
            self.stopped_early.set(self.best.read_untracked().is_none().then(|| self.last_lower_bound()));
            self.keep_best();
        }
    }

    /// Shows a plan that was solved elsewhere for a variant of the scenario, and takes on that variant.
    pub(crate) fn adopt(self, solved: Arc<Solved>, vary: impl FnOnce(&mut Scenario)) {
        self.reset();
        self.app.adopt(solved, vary);
    }

    /// A study that is left keeps what its solve has found.
    fn reset(self) {
        self.client.stop();
        if self.study.get_value() != self.app.study.get_untracked() {
            self.keep_best();
        }
        self.study.set_value(self.app.study.get_untracked());
        self.best.set(None);
        self.fault.set(None);
        self.stopped_early.set(None);
    }

    fn tick(self) {
        self.elapsed_s.set((js_sys::Date::now() - self.started_ms.get_value()) / 1e3);
    }

    fn last_lower_bound(self) -> f64 {
        self.trace.read_untracked().last().map_or(0.0, |last| last.lower)
    }

    fn advance(self, scenario: &Arc<Scenario>, options: &Options, progress: Progress) {
        let Progress { elapsed_s, lower_bound, upper_bound, inner, best } = progress;
        self.trace.update(|trace| {
            if trace.len() >= MAX_POINTS {
                *trace = trace.iter().step_by(2).cloned().collect();
            }
            trace.push(Bounds { elapsed_s, lower: lower_bound, upper: upper_bound, inner });
        });
        if let Some(report) = best {
            self.best.set(Some(Solved::new(scenario.clone(), options.clone(), *report).into()));
        }
    }

    fn finish(self, mut solved: Solved) {
        self.tick();
        solved.trace = self.trace.get_untracked();
        let elapsed_s = self.elapsed_s.get_untracked().max(solved.trace.last().map_or(0.0, |last| last.elapsed_s));
        let (lower, upper) = (solved.report.lower_bound, solved.report.total_cost);
        solved.trace.push(Bounds { elapsed_s, lower, upper, inner: None });
        self.best.set(None);
        self.app.results.keep(self.study.get_value(), self.slot, Finding::Plan(solved.into()));
    }

    /// A solve that was cut short does not displace a better answer to the same question.
    fn keep_best(self) {
        let Some(best) = self.best.get_untracked() else { return };
        let mut solved = Solved::clone(&best);
        solved.report.raise_lower_bound(self.last_lower_bound());
        if self.result.get_untracked().is_some_and(|earlier| earlier.outdoes(&solved)) {
            self.best.set(None);
            return self.app.notices.hint("The solve did not get as far as the one before, whose plan is kept.");
        }
        self.finish(Solved { stamp: Stamp::new(), ..solved });
    }
}
