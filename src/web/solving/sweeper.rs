//! A sweep in progress, and the last one along each axis.

use std::sync::Arc;

use leptos::prelude::*;

use crate::report::{SweepAxis, SweepReport};
use crate::scenario::Scenario;
use crate::solve::Options;
use crate::study::default_sweep_values;
use crate::web::state::{App, same_question};
use crate::web::worker::{Answer, Client, News, Question, Solver};

/// The points solved so far, with what was asked.
#[derive(Clone, PartialEq)]
pub(crate) struct Swept {
    pub scenario: Arc<Scenario>,
    pub options: Options,
    pub values: Vec<f64>,
    pub report: SweepReport,
    pub fault: Option<String>,
}

impl Swept {
    /// Whether this is still the answer for `scenario`, with the AC switch at `ac`. The swept term itself may differ, as
    /// it does once a point is opened.
    pub(crate) fn answers(&self, scenario: &Scenario, ac: bool) -> bool {
        let without_term = |scenario| self.report.axis.apply(scenario, 0.0);
        self.options.ac == ac && same_question(&without_term(&self.scenario), &without_term(scenario))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sweeper {
    app: App,
    client: Client<Solver>,
    /// With the study of each; the running one is last.
    sweeps: RwSignal<Vec<(u32, Arc<Swept>)>>,
    /// The time allowed for each point.
    pub time_limit_s: RwSignal<Option<f64>>,
}

impl Sweeper {
    pub(super) fn new(app: App) -> Self {
        let (client, sweeps) = (Client::new(), RwSignal::new(Vec::new()));
        let sweeper = Self { app, client, sweeps, time_limit_s: RwSignal::new(Some(10.0)) };
        Effect::new(move || {
            let study = app.study.get();
            sweeps.update(|sweeps| sweeps.retain(|(other, _)| *other == study));
            if sweeps.read_untracked().is_empty() {
                sweeper.stop();
            }
        });
        sweeper
    }

    pub(crate) fn along(self, axis: SweepAxis) -> Option<Arc<Swept>> {
        self.sweeps.read().iter().map(|(_, swept)| swept).find(|swept| swept.report.axis == axis).cloned()
    }

    pub(crate) fn busy_along(self, axis: SweepAxis) -> bool {
        self.client.busy() && self.sweeps.read().last().is_some_and(|(_, swept)| swept.report.axis == axis)
    }

    /// Values worth sweeping on the open scenario.
    pub(crate) fn usual_values(self, axis: SweepAxis) -> Vec<f64> {
        untrack(|| if self.app.valid() { default_sweep_values(&self.app.scenario.get(), axis) } else { Vec::new() })
    }

    pub(crate) fn start(self, axis: SweepAxis, values: Vec<f64>) {
        let scenario = self.app.scenario.get_untracked();
        let options = Options {
            time_limit_s: self.time_limit_s.get_untracked(),
            ac: self.app.ac.get_untracked(),
            ..Options::default()
        };
        let request = (Scenario::clone(&scenario), options.clone(), Question::Sweep { axis, values: values.clone() });
        let report = SweepReport { axis, currency: scenario.currency, points: Vec::new(), investments: Vec::new() };
        self.sweeps.update(|sweeps| {
            sweeps.retain(|(_, swept)| swept.report.axis != axis);
            sweeps.push((
                self.app.study.get_untracked(),
                Arc::new(Swept { scenario, options, values, report, fault: None }),
            ));
        });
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
        self.sweeps.update(|sweeps| {
            let Some(swept) = sweeps.last_mut().map(|(_, swept)| Arc::make_mut(swept)) else { return };
            match news {
                Ok(report) => swept.report = report,
                Err(message) => swept.fault = Some(message),
            }
        });
    }
}
