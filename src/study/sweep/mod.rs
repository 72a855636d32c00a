//! Plans at several values of one term. Each point takes three errands: its plan, the tests of that plan, and the search
//! for others that are as good.

pub(super) mod point;
mod values;

use point::{NEARBY_POINTS, Tests};
use values::checked_values;
pub(crate) use values::default_sweep_values;

use super::errands::{self, Agenda, Assignment, Errand, Finding};
use super::{Error, plan_with_pauses};
use crate::report::{FixedPlan, Headline, PlanReport, SweepAxis, SweepPoint, SweepReport};
use crate::scenario::{Plan, Scenario};
use crate::solve::Options;

/// Plans at each of `values`, and calls `on_point` with the report so far after each. The time limit is per solve.
pub(crate) async fn sweep(
    scenario: &Scenario,
    axis: SweepAxis,
    values: &[f64],
    options: &Options,
    on_point: &mut dyn FnMut(&SweepReport),
) -> Result<SweepReport, Error> {
    let values = checked_values(scenario, axis, values)?;
    let points = values.into_iter().map(|value| Point { value, ..Point::default() }).collect();
    let mut sweep = Sweep { scenario, options, points, report: SweepReport::new(scenario, axis), settled: 0, on_point };
    if axis.recuts_event() {
        sweep.fix_plan(plan_with_pauses(scenario, options, &mut |_| {}).await?);
    }
    errands::run(scenario, options.threads, 0.0, &mut sweep).await?;
    Ok(sweep.report)
}

/// A sweep under way.
struct Sweep<'a> {
    scenario: &'a Scenario,
    options: &'a Options,
    points: Vec<Point>,
    /// It takes the points in order, each with its equals before the next, however they come in.
    report: SweepReport,
    /// The points whose equals it has.
    settled: usize,
    on_point: &'a mut dyn FnMut(&SweepReport),
}

/// What has been found at one value, and is not in the report yet.
#[derive(Default)]
struct Point {
    value: f64,
    /// How many of its three errands have been handed out.
    asked: usize,
    headline: Option<Headline>,
    planned: Option<PlanReport>,
    tests: Option<Tests>,
    equals: Option<Vec<(f64, Plan)>>,
}

impl Point {
    fn take_plan(&mut self, planned: PlanReport) {
        (self.asked, self.headline, self.planned) = (1, Some(planned.headline()), Some(planned));
    }
}

impl FixedPlan {
    fn is(&self, planned: &PlanReport) -> bool {
        self.purchases == planned.plan && planned.total_cost.is_some()
    }
}

impl Sweep<'_> {
    /// Takes the plan for the scenario's own event, which is put to every other.
    fn fix_plan(&mut self, own: PlanReport) {
        let (axis, scenario, event) = (self.report.axis, self.scenario, &self.scenario.event);
        for point in self.points.iter_mut().filter(|point| axis.apply(scenario, point.value).same_question(scenario)) {
            point.take_plan(own.clone());
        }
        let value = if axis == SweepAxis::Hours { event.hours() } else { event.profile().start_hour };
        self.report.fixed_plan = own.total_cost.map(|_| Box::new(FixedPlan { value, purchases: own.plan }));
    }

    /// The next errand of a point, if all that it needs has come in.
    fn errand(&self, index: usize) -> Option<Errand> {
        let (axis, point) = (self.report.axis, &self.points[index]);
        let planned = |point: &Point| Some((point.value, point.headline.clone()?));
        match point.asked {
            0 => Some(Errand::Plan(axis, point.value)),
            1 => {
                let planned = point.planned.as_ref()?;
                let fixed = self.report.fixed_plan.as_ref().filter(|fixed| !fixed.is(planned));
                let own = planned.total_cost.map(|_| planned.plan.clone());
                Some(Errand::Test(axis, point.value, own, fixed.map(|fixed| fixed.purchases.clone())))
            }
            2 => {
                let nearby = self.points[..=index].iter().rev().take(1 + NEARBY_POINTS);
                Some(Errand::Equals(axis, nearby.map(planned).collect::<Option<_>>()?))
            }
            _ => None,
        }
    }

    /// Moves into the report whatever is next in its order.
    fn settle(&mut self) {
        while let Some(point) = self.points.get_mut(self.settled) {
            if let Some(Tests { harder, status, holds, fixed_loss }) = point.tests.take()
                && let Some(planned) = point.planned.take()
            {
                let (axis, value) = (self.report.axis, point.value);
                let is_fixed = self.report.fixed_plan.as_ref().is_some_and(|fixed| fixed.is(&planned));
                self.report.add(SweepPoint {
                    value,
                    one_more_outage: harder,
                    one_more_outage_status: status,
                    one_more_outage_holds: holds,
                    critical_kwh: axis.recuts_event().then(|| axis.apply(self.scenario, value).critical_kwh()),
                    fixed_plan_critical_loss: if is_fixed { planned.worst_critical_loss.clone() } else { fixed_loss },
                    report: planned,
                });
                (self.on_point)(&self.report);
            }
            let Some(equals) = point.equals.take_if(|_| point.planned.is_none()) else { break };
            equals.iter().for_each(|(value, plan)| self.report.add_equal(*value, plan));
            self.settled += 1;
        }
    }
}

impl Agenda for Sweep<'_> {
    fn next(&mut self, _: usize) -> Option<Assignment> {
        let (subject, errand) = (0..self.points.len()).find_map(|index| Some((index, self.errand(index)?)))?;
        self.points[subject].asked += 1;
        Some(Assignment { subject, errand, options: self.options.clone() })
    }

    fn plans_left(&self) -> usize {
        self.points.iter().filter(|point| point.asked == 0).count()
    }

    fn take(&mut self, subject: usize, finding: Finding) {
        let point = &mut self.points[subject];
        match finding {
            Finding::Plan(planned) => point.take_plan(*planned),
            Finding::Tests(tests) => point.tests = Some(tests),
            Finding::Equals(equals) => point.equals = Some(equals),
            _ => unreachable!("a sweep has no such errand"),
        }
        self.settle();
    }
}
