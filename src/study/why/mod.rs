//! Says why a plan is as it is, by asking further questions: of the plan less one purchase, of the plan with an
//! asset moved, and of the scenario with a limit eased. `docs/why.md` is the manual.

pub(super) mod limits;
mod nothing;
pub(super) mod purchases;

use super::errands::{self, Agenda, Assignment, Errand, Finding};
use super::{Error, begin, planning};
use crate::report::{Asset, Explanation, Headline, Proof};
use crate::scenario::{Plan, Scenario};
use crate::solve::{Clock, Experience, Method, Options};

/// An explanation that takes less than this many seconds is not worth starting helpers for.
const ALONE_S: f64 = if cfg!(test) { 0.0 } else { 0.05 };

/// Explains a plan that was made for this scenario with these options. The time limit starts afresh. `on_progress` gets
/// the explanation so far after each finding, the quickest first; any of those can stand as the answer.
pub(crate) async fn explain(
    scenario: &Scenario,
    report: &Headline,
    options: &Options,
    on_progress: &mut dyn FnMut(&Explanation),
) -> Result<Explanation, Error> {
    let (names, clock) = begin(scenario, options)?;
    if report.total_cost.is_none() {
        return Ok(Explanation::default());
    }
    report.plan.validate(scenario)?;
    let found = Explanation {
        purchases: purchases::list(scenario, &report.plan),
        limits: limits::list(scenario, report),
        ..Explanation::default()
    };
    let mut inquiry = Inquiry { scenario, report, options, clock: &clock, found, questions: Vec::new(), on_progress };
    if report.plan == Plan::default() {
        inquiry.explain_buying_nothing(&names.net).await?;
    } else if let Some(total) = report.do_nothing_cost {
        inquiry.compare_with_nothing(if options.ac { Proof::Holds } else { Proof::Optimal }, Some(total));
        inquiry.tell();
    }
    inquiry.list_questions();
    errands::run(scenario, options.threads, ALONE_S, &mut inquiry).await?;
    Ok(Explanation { complete: inquiry.found.is_proven(), ..inquiry.found })
}

/// An explanation under way.
struct Inquiry<'a> {
    scenario: &'a Scenario,
    report: &'a Headline,
    options: &'a Options,
    clock: &'a Clock,
    found: Explanation,
    /// In the order in which they are asked, each with whether it has been.
    questions: Vec<(Question, bool)>,
    on_progress: &'a mut dyn FnMut(&Explanation),
}

/// About a purchase or a limit, by its place in the explanation.
#[derive(Clone, Copy)]
enum Question {
    BuyNothing,
    LeaveOut(usize),
    Move(usize),
    Ease(usize),
}

impl Inquiry<'_> {
    fn list_questions(&mut self) {
        let Explanation { purchases, limits, returns, .. } = &self.found;
        let assets = if self.report.event_cost_is_bound { 0 } else { Asset::bought(&self.report.plan).count() };
        let nothing = (!purchases.is_empty() && returns.is_none()).then_some(Question::BuyNothing);
        let all = (nothing.into_iter().chain((0..purchases.len()).map(Question::LeaveOut)))
            .chain((0..assets).map(Question::Move))
            .chain((0..limits.len()).map(Question::Ease));
        self.questions = all.map(|question| (question, false)).collect();
    }

    /// How many of one kind are still to be asked.
    fn left(&self, is_of_kind: fn(&Question) -> bool) -> usize {
        self.questions.iter().filter(|(question, is_asked)| !is_asked && is_of_kind(question)).count()
    }

    /// The errand of a question, unless it must wait, with the number of shares of the time left of which it gets one.
    fn errand(&self, question: Question, members: usize) -> Option<(Errand, f64)> {
        let (report, Explanation { purchases, limits, .. }) = (self.report, &self.found);
        Some(match question {
            Question::BuyNothing => (Errand::BuyNothing, 4.0),
            Question::LeaveOut(at) => (Errand::LeaveOut(report.clone(), purchases[at].left_out_of(&report.plan)), 3.0),
            Question::Move(at) => {
                let suspect = purchases[at].without.as_ref()?.outages.clone();
                let turns = self.left(|question| matches!(question, Question::Move(_))).div_ceil(members);
                (Errand::Move(report.clone(), at, suspect), (turns + usize::from(!limits.is_empty())) as f64)
            }
            Question::Ease(at) => {
                let (limit, turns) = (&limits[at], self.plans_left().div_ceil(members));
                (Errand::Ease(limit.limit, limit.eased_to.unwrap_or(limit.value)), turns as f64)
            }
        })
    }

    fn tell(&mut self) {
        (self.on_progress)(&self.found);
    }

    /// The options for a question that may take one of so many `shares` of the time left; `None` once that is up.
    fn next_options(&self, shares: f64) -> Option<Options> {
        let time_limit_s = self.clock.remaining_s().map(|left| left / shares);
        (time_limit_s != Some(0.0)).then(|| Options { time_limit_s, method: Method::Fast, ..self.options.clone() })
    }
}

impl Agenda for Inquiry<'_> {
    fn next(&mut self, members: usize) -> Option<Assignment> {
        let mut open = self.questions.iter().enumerate().filter(|(_, (_, is_asked))| !is_asked);
        let (subject, (errand, shares)) =
            open.find_map(|(at, &(question, _))| Some((at, self.errand(question, members)?)))?;
        self.questions[subject].1 = true;
        Some(Assignment { subject, errand, options: self.next_options(shares)? })
    }

    fn plans_left(&self) -> usize {
        self.left(|question| matches!(question, Question::Ease(_)))
    }

    fn take(&mut self, subject: usize, finding: Finding) {
        match (self.questions[subject].0, finding) {
            (Question::BuyNothing, Finding::Without(bare)) => self.compare_with_nothing(bare.status, bare.total_cost),
            (Question::LeaveOut(at), Finding::Without(without)) => self.found.purchases[at].without = Some(without),
            (Question::Move(at), Finding::Sites(sites)) => self.found.purchases[at].other_sites = Some(sites),
            (Question::Ease(at), Finding::Eased(other)) => self.judge_limit(at, &other),
            _ => unreachable!("each question has one kind of finding"),
        }
        self.tell();
    }
}

/// The best plan under other terms.
pub(super) async fn replan(scenario: &Scenario, options: &Options) -> Result<Headline, Error> {
    planning::plan(scenario, options, &mut Experience::default(), &mut |_| {}).await.map(|report| report.headline())
}
