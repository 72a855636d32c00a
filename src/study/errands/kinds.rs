//! Each kind of errand, what it finds, and who runs it.

use serde::{Deserialize, Serialize};

use crate::report::{Headline, LimitKind, OtherSites, PlanReport, SweepAxis, Without};
use crate::scenario::{Plan, Scenario};
use crate::solve::{Experience, Options, Screen};
use crate::study::Error;
use crate::study::sweep::point::{self, Tests};
use crate::study::why::{self, limits, purchases};

/// A question about the scenario, with the arguments of the function that answers it.
#[derive(Serialize, Deserialize)]
pub(in crate::study) enum Errand {
    Plan(SweepAxis, f64),
    Test(SweepAxis, f64, Option<Plan>, Option<Plan>),
    Equals(SweepAxis, Vec<(f64, Headline)>),
    BuyNothing,
    LeaveOut(Headline, Plan),
    Move(Headline, usize, Vec<String>),
    Ease(LimitKind, f64),
}

/// The answer to one. `Sites` may come several times, each in place of the last.
#[derive(Serialize, Deserialize)]
pub(in crate::study) enum Finding {
    Plan(Box<PlanReport>),
    Tests(Tests),
    Equals(Vec<(f64, Plan)>),
    Without(Without),
    Sites(OtherSites),
    Eased(Headline),
}

/// What one member keeps from errand to errand.
#[derive(Default)]
pub(super) struct Runner {
    experience: Experience,
    screen: Screen,
}

impl Runner {
    pub async fn run(
        &mut self,
        scenario: &Scenario,
        errand: Errand,
        options: &Options,
        on_finding: &mut dyn FnMut(Finding),
    ) -> Result<(), Error> {
        let finding = match errand {
            Errand::Plan(axis, value) => Finding::Plan(
                point::plan(&axis.apply(scenario, value), axis, options, &mut self.experience).await?.into(),
            ),
            Errand::Test(axis, value, own, fixed) => {
                Finding::Tests(point::test(axis.apply(scenario, value), own.as_ref(), fixed.as_ref(), options)?)
            }
            Errand::Equals(axis, points) => Finding::Equals(point::equals(scenario, axis, &points, options)?),
            Errand::BuyNothing => Finding::Without(purchases::attack(scenario, &Plan::default(), options)?),
            Errand::LeaveOut(report, rest) => {
                Finding::Without(purchases::leave_out(scenario, &report, &rest, options)?)
            }
            Errand::Move(report, asset, suspect) => {
                let (screen, so_far) = (&mut self.screen, &mut |sites: OtherSites| on_finding(Finding::Sites(sites)));
                return purchases::move_asset(scenario, &report, asset, &suspect, options, screen, so_far);
            }
            Errand::Ease(limit, value) => {
                Finding::Eased(why::replan(&limits::eased(scenario, limit, value), options).await?)
            }
        };
        on_finding(finding);
        Ok(())
    }
}
