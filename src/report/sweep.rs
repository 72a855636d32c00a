//! A trade-off: the best plan at each value of one term.

use serde::{Deserialize, Serialize};

use super::format::{list, named};
use super::{PlanReport, RankedAttack, TextTable};
use crate::grid::{sort_falling, sort_rising};
use crate::scenario::{Currency, Plan, Scenario};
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
    /// The scenario's label for money, unless that is `$`.
    #[serde(default, skip_serializing_if = "Currency::is_default")]
    pub(crate) currency: Currency,
    pub points: Vec<SweepPoint>,
    /// Everything bought at any point, first those that are most often bought and not replaceable.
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
    /// Under AC power flow, whether every such attack has a restoration that holds for no more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub one_more_outage_holds: Option<bool>,
}

/// One purchase and where in the sweep it occurs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Investment {
    pub kind: InvestmentKind,
    /// The bus of a generator, a battery or solar, or the line.
    pub id: String,
    /// The values of the points whose plans hold it.
    pub values: Vec<f64>,
    /// Those of them at which a plan without it is proven to do as well, within the gap.
    pub replaceable_at: Vec<f64>,
    /// The other values at which a plan with it is proven to do as well.
    pub as_good_at: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum InvestmentKind {
    Generator,
    Hardening,
    Tie,
    Battery,
    Solar,
}

impl InvestmentKind {
    /// Each purchase of a plan, by its bus or line: the generators, batteries and solar, and then the lines.
    pub(crate) fn all_in(plan: &Plan) -> impl Iterator<Item = (Self, &String)> {
        (plan.generators.iter().map(|generator| (Self::Generator, &generator.bus)))
            .chain(plan.batteries.iter().map(|battery| (Self::Battery, &battery.bus)))
            .chain(plan.solar.iter().map(|solar| (Self::Solar, &solar.bus)))
            .chain(plan.hardened_lines.iter().map(|line| (Self::Hardening, line)))
            .chain(plan.built_lines.iter().map(|line| (Self::Tie, line)))
    }

    /// `Generator at bus 24`.
    pub(crate) fn title(self, id: &str) -> String {
        let what = match self {
            Self::Generator => "Generator at bus",
            Self::Battery => "Battery at bus",
            Self::Solar => "Solar at bus",
            Self::Hardening => "Hardening of line",
            Self::Tie => "New tie",
        };
        named(what, id)
    }
}

impl Investment {
    /// The values at which it is bought and nothing was found to replace it.
    pub(crate) fn unreplaced_at(&self) -> Vec<f64> {
        self.values.iter().copied().filter(|value| !self.replaceable_at.contains(value)).collect()
    }
}

impl SweepReport {
    /// How to read [`Self::investment_table`].
    pub(crate) const INVESTMENT_NOTE: &str = "Equally good plans often differ in their sites. A purchase is \
        replaceable where a plan without it is proven to do as well, and as good where a plan with it is. Only the plans \
        of nearby points and the moves of one generator were tried, so others may be replaceable too.";

    pub(crate) fn sentence(&self) -> String {
        format!("The best plan at each value of: {}.", self.axis.title().to_lowercase())
    }

    /// Appends a point and counts its purchases. The closest plan of an infeasible point is not counted.
    pub(crate) fn add(&mut self, point: SweepPoint) {
        let bought = InvestmentKind::all_in(&point.report.plan);
        for (kind, id) in bought.filter(|_| point.report.status != Status::Infeasible) {
            match self.investments.iter_mut().find(|known| known.kind == kind && known.id == *id) {
                Some(known) => known.values.push(point.value),
                None => {
                    let (id, values, replaceable_at, as_good_at) = (id.clone(), vec![point.value], vec![], vec![]);
                    self.investments.push(Investment { kind, id, values, replaceable_at, as_good_at })
                }
            }
        }
        self.points.push(point);
        self.rank_investments();
    }

    /// Takes in a plan that is proven to do as well as the one at `value`.
    pub(crate) fn add_equal(&mut self, value: f64, equal: &Plan) {
        for investment in &mut self.investments {
            let held = InvestmentKind::all_in(equal).any(|(kind, id)| kind == investment.kind && *id == investment.id);
            let values = match (investment.values.contains(&value), held) {
                (true, false) => &mut investment.replaceable_at,
                (false, true) => &mut investment.as_good_at,
                _ => continue,
            };
            values.push(value);
            sort_rising(values, |&value| value);
            values.dedup();
        }
        self.rank_investments();
    }

    fn rank_investments(&mut self) {
        sort_rising(&mut self.investments, |investment| f64::from(investment.kind as u8));
        sort_falling(&mut self.investments, |investment| {
            (investment.values.len() + investment.as_good_at.len()) as f64
        });
        sort_falling(&mut self.investments, |investment| investment.unreplaced_at().len() as f64);
    }

    /// A row for each of `investments`, with the values at which it is in the plan or could be.
    pub(crate) fn investment_table(&self) -> TextTable {
        let labels = |values: &[f64]| match values {
            [] => "–".into(),
            _ => list(&values.iter().map(|&value| self.label(value)).collect::<Vec<_>>()),
        };
        let row = |investment: &Investment| {
            let Investment { kind, id, replaceable_at, as_good_at, .. } = investment;
            vec![kind.title(id), labels(&investment.unreplaced_at()), labels(replaceable_at), labels(as_good_at)]
        };
        TextTable {
            headings: &["Purchase", "Bought, no equal found", "Bought, replaceable", "Not bought, as good"],
            rows: self.investments.iter().map(row).collect(),
        }
    }

    /// A value of the swept term, in its unit.
    pub(crate) fn label(&self, value: f64) -> String {
        if self.axis == SweepAxis::Budget { self.currency.amount(value) } else { value.to_string() }
    }
}

impl SweepAxis {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Outages => "Outages",
            Self::Budget => "Budget",
            Self::EventsPerYear => "Events a year",
        }
    }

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
