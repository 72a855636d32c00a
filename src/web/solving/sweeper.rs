//! A sweep in progress.

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::{SweepAxis, SweepReport};
use crate::scenario::Scenario;
use crate::solve::Options;
use crate::study::default_sweep_values;
use crate::web::state::{App, Finding, Slot, Stamp, Swept};
use crate::web::worker::{Answer, Client, News, Question, Solver};

#[derive(Clone, Copy)]
pub(crate) struct Sweeper {
    app: App,
    client: Client<Solver>,
    /// The sweep that was started last, with its study.
    started: RwSignal<Option<(u32, Arc<Swept>)>>,
    /// The time allowed for each point.
    pub time_limit_s: RwSignal<Option<f64>>,
}

impl Sweeper {
    pub(super) fn new(app: App) -> Self {
        let sweeper =
            Self { app, client: Client::new(), started: RwSignal::new(None), time_limit_s: RwSignal::new(Some(10.0)) };
        Effect::new(move || {
            let study = app.study.get();
            if sweeper.started.get_untracked().is_some_and(|(other, _)| other != study) {
                sweeper.stop();
            }
        });
        sweeper
    }

    pub(crate) fn along(self, axis: SweepAxis) -> Option<Arc<Swept>> {
        self.running(axis).or_else(|| self.app.shown(Slot::Sweep(axis))?.sweep())
    }

    pub(crate) fn busy_along(self, axis: SweepAxis) -> bool {
        self.running(axis).is_some()
    }

    fn running(self, axis: SweepAxis) -> Option<Arc<Swept>> {
        self.started.get().map(|(_, swept)| swept).filter(|swept| self.client.busy() && swept.report.axis == axis)
    }

    /// Values worth sweeping on the open scenario.
    pub(crate) fn usual_values(self, axis: SweepAxis) -> Vec<f64> {
        untrack(|| if self.app.valid() { default_sweep_values(&self.app.scenario.get(), axis) } else { Vec::new() })
    }

    /// Sweeps the usual values, unless the study has a sweep along this axis that is up to date.
    pub(crate) fn ensure(self, axis: SweepAxis) {
        let fresh = |swept: Arc<Swept>| swept.answers(&self.app.scenario.get(), self.app.ac.get());
        if !untrack(|| self.app.shown(Slot::Sweep(axis)).and_then(Finding::sweep).is_some_and(fresh)) {
            self.start(axis, self.usual_values(axis));
        }
    }

    pub(crate) fn start(self, axis: SweepAxis, values: Vec<f64>) {
        let scenario = self.app.scenario.get_untracked();
        let options = Options {
            time_limit_s: self.time_limit_s.get_untracked(),
            ac: self.app.ac.get_untracked(),
            ..Options::default()
        };
        let request = (Scenario::clone(&scenario), options.clone(), Question::Sweep { axis, values: values.clone() });
        let report = SweepReport::new(&scenario, axis);
        let swept = Swept { stamp: Stamp::new(), scenario, options, values, report, fault: None };
        self.keep(self.app.study.get_untracked(), swept.into());
        self.client.run(
            &request,
            move |update| {
                if let News::Sweep(report) = update {
                    self.advance(Ok(report));
                }
            },
            move |outcome| match outcome.flatten() {
                Ok(Answer::Sweep(report)) => self.advance(Ok(report)),
                Ok(_) => unreachable!("the solver answers the question that it is asked"),
                Err(message) => self.advance(Err(message)),
            },
        );
    }

    pub(crate) fn stop(self) {
        self.client.stop();
    }

    fn advance(self, news: Result<SweepReport, String>) {
        let Some((study, mut swept)) = self.started.get_untracked() else { return };
        match news {
            Ok(report) => Arc::make_mut(&mut swept).report = report,
            Err(message) => Arc::make_mut(&mut swept).fault = Some(message),
        }
        self.keep(study, swept);
    }

    fn keep(self, study: u32, swept: Arc<Swept>) {
        self.app.results.keep(study, Slot::Sweep(swept.report.axis), Finding::Sweep(swept.clone()));
        self.started.set(Some((study, swept)));
    }
}
