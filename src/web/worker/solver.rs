//! The solver worker: the questions of [`crate::study`], off the page's thread.

use std::cell::Cell;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wasm_bindgen_futures::spawn_local;

use super::{Message, Protocol, pieces, serve};
use crate::post::LEAD;
use crate::post::workers::{self, Workers};
use crate::report::{
    AcPeriod, AttackReport, Explanation, Headline, PeriodState, PlanReport, Progress, Restoration, SweepAxis,
    SweepReport,
};
use crate::scenario::{Plan, Scenario};
use crate::solve::Options;
use crate::study;

/// The most workers for one solve. Each has its own memory, and Compare runs three solves at once.
const MOST_WORKERS: usize = 8;

thread_local! {
    static IS_HELPER: Cell<bool> = const { Cell::new(false) };
}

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
    workers::listen();
    serve::<Solver>(respond, |letter| {
        // Only a helper hears from the lead, and only the first time does it not know yet.
        if workers::deliver(letter) == LEAD && !IS_HELPER.replace(true) {
            spawn_local(async {
                study::help(Box::new(Workers::default()), Arc::default()).await;
            });
        }
    });
}

async fn respond(
    (scenario, options, question): <Solver as Protocol>::Request,
    send: &mut dyn FnMut(News),
) -> Result<Answer, String> {
    let threads = (workers::scope().navigator().hardware_concurrency() as usize).min(MOST_WORKERS);
    let mut tell = |mut news| {
        pieces::send_ahead(pieces::of_news(&mut news), send);
        send(news);
    };
    let answer = answer(&scenario, &Options { threads, ..options }, question, &mut tell).await;
    let mut answer = answer.map_err(|error| error.to_string())?;
    pieces::send_ahead(pieces::of_answer(&mut answer), send);
    Ok(answer)
}

async fn answer(
    scenario: &Scenario,
    options: &Options,
    question: Question,
    send: &mut dyn FnMut(News),
) -> Result<Answer, study::Error> {
    Ok(match question {
        Question::Plan => {
            Answer::Plan(study::plan_with_pauses(scenario, options, &mut |now| send(News::Progress(now))).await?.into())
        }
        Question::Attack { plan, count } => Answer::Attack(study::attack(scenario, &plan, count, options)?.into()),
        Question::Restore { plan, outages } => {
            Answer::Restore(study::restore(scenario, &plan, &outages, options)?.into())
        }
        Question::Sweep { axis, values } => {
            let mut on_point = |report: &SweepReport| send(News::Sweep(report.clone()));
            Answer::Sweep(study::sweep(scenario, axis, &values, options, &mut on_point).await?)
        }
        Question::Explain(report) => {
            let mut on_finding = |so_far: &Explanation| send(News::Explanation(so_far.clone().into()));
            Answer::Explanation(study::explain(scenario, &report, options, &mut on_finding).await?.into())
        }
    })
}
