//! A trade-off: the best plan at each value of one term.

use serde::{Deserialize, Serialize};

use super::{PlanReport, RankedAttack};
use crate::grid::{sort_falling, sort_rising};
use crate::scenario::Scenario;
use crate::solve::Status;

/// The term that a sweep varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SweepAxis {
    Outages,
    Budget,
    EventsPerYear,
}

/// The solved points of a sweep, by rising value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepReport {
    pub axis: SweepAxis,
    pub points: Vec<SweepPoint>,
    /// Everything bought at any point, the most frequent first.
    pub investments: Vec<Investment>,
}

/// The best plan at one value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepPoint {
    pub value: f64,
    pub report: PlanReport,
    /// The worst attack found on this plan with one outage more than it was made for, and whether it is proven.
    pub one_more_outage: Option<RankedAttack>,
    pub one_more_outage_status: Option<Status>,
}

/// One purchase and where in the sweep it occurs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Investment {
    pub kind: InvestmentKind,
    /// The bus of a generator, or the line.
    pub id: String,
    /// The values of the points whose plans hold it.
    pub values: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum InvestmentKind {
    Generator,
    Hardening,
    Tie,
}

impl SweepReport {
    /// Appends a point and counts its purchases. The closest plan of an infeasible point is not counted.
    pub(crate) fn add(&mut self, point: SweepPoint) {
        let plan = &point.report.plan;
        let bought = (plan.generators.iter().map(|generator| (InvestmentKind::Generator, &generator.bus)))
            .chain(plan.hardened_lines.iter().map(|line| (InvestmentKind::Hardening, line)))
            .chain(plan.built_lines.iter().map(|line| (InvestmentKind::Tie, line)));
        for (kind, id) in bought.filter(|_| point.report.status != Status::Infeasible) {
            match self.investments.iter_mut().find(|known| known.kind == kind && known.id == *id) {
                Some(known) => known.values.push(point.value),
                None => self.investments.push(Investment { kind, id: id.clone(), values: vec![point.value] }),
            }
        }
        sort_rising(&mut self.investments, |investment| f64::from(investment.kind as u8));
        sort_falling(&mut self.investments, |investment| investment.values.len() as f64);
        self.points.push(point);
    }
}

impl SweepAxis {
    /// The scenario at one point of the sweep.
    pub(crate) fn apply(self, scenario: &Scenario, value: f64) -> Scenario {
        let mut point = scenario.clone();
        match self {
            Self::Outages => point.event.max_outages = value as usize,
            Self::Budget => point.capital_budget = Some(value),
            Self::EventsPerYear => point.event.per_year = value,
        }
        point
    }
}
