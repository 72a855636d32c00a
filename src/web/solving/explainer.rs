//! The reasons for the plan on show, worked out behind it.

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::{Explanation, PlanReport};
use crate::scenario::Scenario;
use crate::solve::{Options, Status};
use crate::web::state::{App, Explained, Finding, Slot};
use crate::web::worker::{Answer, Client, News, Question, Solver};

/// The time allowed at first where the plan had no limit, since nobody has asked for this work.
const TIME_LIMIT_S: f64 = 60.0;
/// The questions share the time, so one may run out once this much of it has passed.
const LEAST_SHARE: f64 = 0.1;

#[derive(Clone, Copy)]
pub(crate) struct Explainer {
    app: App,
    client: Client<Solver>,
    /// What is known of the latest plan so far.
    pub found: RwSignal<Option<Arc<Explanation>>>,
    pub fault: RwSignal<Option<String>>,
    /// Whether more time could add to `found`.
    pub cut_short: RwSignal<bool>,
    time_limit_s: StoredValue<f64>,
}

impl Explainer {
    pub(super) fn new(app: App) -> Self {
        let explainer = Self {
            app,
            client: Client::new(),
            found: RwSignal::new(None),
            fault: RwSignal::new(None),
            cut_short: RwSignal::new(false),
            time_limit_s: StoredValue::new(TIME_LIMIT_S),
        };
        let shown = Memo::new(move |_| app.result.get().map(|solved| (app.study.get(), solved.stamp.id.clone())));
        Effect::new(move || {
            explainer.clear();
            let Some(solved) = shown.get().and(app.result.get_untracked()) else { return };
            explainer.time_limit_s.set_value(solved.options.time_limit_s.unwrap_or(TIME_LIMIT_S));
            if let Some(saved) = untrack(|| app.results.explanation(&solved.stamp.id)) {
                explainer.found.set(Some(saved.explanation.clone()));
                explainer.cut_short.set(saved.cut_short);
                app.keep(Slot::Why, Finding::Why(saved));
            } else if solved.stamp.of_this_visit && ran_its_course(&solved.report) {
                // Whoever has stopped a search, or only opened a saved one, does not want another to start unasked.
                explainer.start();
            }
        });
        explainer
    }

    pub(crate) fn busy(self) -> bool {
        self.client.busy()
    }

    pub(crate) fn start(self) {
        let Some(solved) = self.app.result.get_untracked() else { return };
        self.clear();
        let (limit_s, started_ms) = (self.time_limit_s.get_value(), js_sys::Date::now());
        let options = Options { time_limit_s: Some(limit_s), ..solved.options.clone() };
        self.client.run(
            &(Scenario::clone(&solved.scenario), options, Question::Explain(solved.report.headline().into())),
            move |update| {
                if let News::Explanation(so_far) = update {
                    self.found.set(Some(so_far.into()));
                }
            },
            move |outcome| match outcome.flatten() {
                Ok(Answer::Explanation(found)) => {
                    let elapsed_s = (js_sys::Date::now() - started_ms) / 1e3;
                    self.cut_short.set(!found.complete && elapsed_s >= LEAST_SHARE * limit_s);
                    self.found.set(Some(found.into()));
                    self.keep();
                }
                Ok(_) => unreachable!("the solver answers the question that it is asked"),
                Err(message) => self.fault.set(Some(message)),
            },
        );
    }

    /// Starts again with more time.
    pub(crate) fn try_longer(self) {
        self.time_limit_s.update_value(|seconds| *seconds *= 5.0);
        self.start();
    }

    /// Ends the work and keeps what it has found.
    pub(crate) fn stop(self) {
        self.client.stop();
        self.cut_short.set(true);
        self.keep();
    }

    fn keep(self) {
        if let Some((solved, explanation)) = self.app.result.get_untracked().zip(self.found.get_untracked()) {
            let (plan, cut_short) = (solved.stamp.id.clone(), self.cut_short.get_untracked());
            self.app.keep(Slot::Why, Finding::Why(Explained { plan, explanation, cut_short }.into()));
        }
    }

    fn clear(self) {
        self.client.stop();
        self.found.set(None);
        self.fault.set(None);
        self.cut_short.set(false);
    }
}

fn ran_its_course(report: &PlanReport) -> bool {
    report.ac_proof.as_ref().map_or(report.status, |proof| proof.linear_status) != Status::Stopped
}
