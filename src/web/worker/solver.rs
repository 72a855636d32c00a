//! The solver worker: the questions of [`crate::study`], off the page's thread.

use serde::{Deserialize, Serialize};

use super::{Message, Protocol, pieces, serve};
use crate::report::{
    AcPeriod, AttackReport, Explanation, Headline, PeriodState, PlanReport, Progress, Restoration, SweepAxis,
    SweepReport,
};
use crate::scenario::{Plan, Scenario};
use crate::solve::Options;
use crate::study;

/// The solver worker's protocol.
pub(crate) struct Solver;

impl Protocol for Solver {
    const BINARY: &'static str = "worker";
    type Request = (Scenario, Options, Question);
    type Update = News;
    type Reply = Result<Answer, String>;

    fn is_piece(news: &News) -> bool {
        matches!(news, News::Period(_) | News::AcPeriod(_))
    }

    fn rejoin(message: &mut Message<News, Self::Reply>, periods: Vec<News>) {
        match message {
            Message::Update(news) => pieces::put_back(pieces::of_news(news), periods),
            Message::Reply(Ok(answer)) => pieces::put_back(pieces::of_answer(answer), periods),
            _ => {}
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Question {
    Plan,
    Attack { plan: Plan, count: usize },
    Restore { plan: Plan, outages: Vec<String> },
    Sweep { axis: SweepAxis, values: Vec<f64> },
    Explain(Box<Headline>),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum News {
    Progress(Progress),
    Period(PeriodState),
    AcPeriod(AcPeriod),
    Sweep(SweepReport),
    Explanation(Box<Explanation>),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Answer {
    Plan(Box<PlanReport>),
    Attack(Box<AttackReport>),
    Restore(Box<Restoration>),
    Sweep(SweepReport),
    Explanation(Box<Explanation>),
}

/// Runs the solver worker.
pub fn run_worker() {
    serve::<Solver>(|(scenario, options, question), send| {
        let mut tell = |mut news| {
            pieces::send_ahead(pieces::of_news(&mut news), send);
            send(news);
        };
        let mut answer = answer(&scenario, &options, question, &mut tell).map_err(|error| error.to_string())?;
        pieces::send_ahead(pieces::of_answer(&mut answer), send);
        Ok(answer)
    });
}

fn answer(
    scenario: &Scenario,
    options: &Options,
    question: Question,
    send: &mut dyn FnMut(News),
) -> Result<Answer, study::Error> {
    Ok(match question {
        Question::Plan => Answer::Plan(study::plan(scenario, options, &mut |now| send(News::Progress(now)))?.into()),
        Question::Attack { plan, count } => Answer::Attack(study::attack(scenario, &plan, count, options)?.into()),
        Question::Restore { plan, outages } => {
            Answer::Restore(study::restore(scenario, &plan, &outages, options)?.into())
        }
        Question::Sweep { axis, values } => {
            let mut on_point = |report: &SweepReport| send(News::Sweep(report.clone()));
            Answer::Sweep(study::sweep(scenario, axis, &values, options, &mut on_point)?)
        }
        Question::Explain(report) => {
            let mut on_finding = |so_far: &Explanation| send(News::Explanation(so_far.clone().into()));
            Answer::Explanation(study::explain(scenario, &report, options, &mut on_finding)?.into())
        }
    })
}
