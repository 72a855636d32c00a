//! Says why a plan is as it is, by asking further questions: of the plan less one purchase, of the plan with an
//! asset moved, and of the scenario with a limit eased. `docs/why.md` is the manual.

mod limits;
mod nothing;
mod purchases;

use super::rivals::Rivals;
use super::{Error, begin, planning};
use crate::report::{Explanation, Headline};
use crate::scenario::{Plan, Scenario};
use crate::solve::{Clock, Experience, Method, Options};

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
    let mut inquiry = Inquiry { scenario, report, options, clock: &clock, found, on_progress };
    if report.plan == Plan::default() {
        inquiry.explain_buying_nothing(&names.net).await?;
    } else {
        inquiry.compare_with_nothing()?;
        inquiry.leave_each_out()?;
        if let Some(rivals) = Rivals::new(&names, report, options) {
            inquiry.move_each_asset(rivals)?;
        }
    }
    inquiry.ease_each_limit().await?;
    Ok(Explanation { complete: inquiry.found.is_proven(), ..inquiry.found })
}

/// An explanation under way.
struct Inquiry<'a> {
    scenario: &'a Scenario,
    report: &'a Headline,
    options: &'a Options,
    clock: &'a Clock,
    found: Explanation,
    on_progress: &'a mut dyn FnMut(&Explanation),
}

impl Inquiry<'_> {
    fn tell(&mut self) {
        (self.on_progress)(&self.found);
    }

    /// The options for a question that may take one of so many `shares` of the time left; `None` once that is up.
    fn next_options(&self, shares: usize) -> Option<Options> {
        let time_limit_s = self.clock.remaining_s().map(|left| left / shares as f64);
        (time_limit_s != Some(0.0)).then(|| Options { time_limit_s, method: Method::Fast, ..self.options.clone() })
    }
}

/// The best plan under other terms.
async fn replan(scenario: &Scenario, options: &Options) -> Result<Headline, Error> {
    planning::plan(scenario, options, &mut Experience::default(), &mut |_| {}).await.map(|report| report.headline())
}
