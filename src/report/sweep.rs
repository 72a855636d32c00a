//! A trade-off: the best plan at each value of one term.

use serde::{Deserialize, Serialize};

use super::format::{kwh, list, named, percent, time_of_day};
use super::{Asset, CriticalLoss, PlanReport, RankedAttack, TextTable};
use crate::grid::{sort_falling, sort_rising};
use crate::scenario::{Currency, Plan, Profile, Scenario};
use crate::solve::Status;

/// The term that a sweep varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SweepAxis {
    Outages,
    Budget,
    EventsPerYear,
    /// The event's length.
    Hours,
    /// How far into its profile the event begins.
    StartHour,
}

/// The solved points of a sweep, by rising value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepReport {
    pub axis: SweepAxis,
    /// The scenario's label for money, unless that is `$`.
    #[serde(default, skip_serializing_if = "Currency::is_default")]
    pub(crate) currency: Currency,
    /// Whether the events were cut from periods that are no day from midnight.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) repeats_periods: bool,
    /// Where the event varies, the plan for the scenario's own, which is then put to every other.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) fixed_plan: Option<Box<FixedPlan>>,
    pub points: Vec<SweepPoint>,
    /// Everything bought at any point, first those that are most often bought and not replaceable.
    pub investments: Vec<Investment>,
}

/// A plan, and the value that it was made for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FixedPlan {
    pub value: f64,
    pub purchases: Plan,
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
    /// Where the event varies, the critical energy that it asks for, and the most of it that the fixed plan loses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) critical_kwh: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) fixed_plan_critical_loss: Option<CriticalLoss>,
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
        (Asset::bought(plan).map(|(bus, asset)| (asset.kind.investment(), bus)))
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
        of nearby points and moves of one purchase to another bus were tried, so others may be replaceable too.";

    /// A sweep with no point yet.
    pub(crate) fn new(scenario: &Scenario, axis: SweepAxis) -> Self {
        let repeats_periods = axis.recuts_event() && !scenario.event.profile().is_daily();
        let (points, investments) = (Vec::new(), Vec::new());
        Self { axis, currency: scenario.currency, repeats_periods, fixed_plan: None, points, investments }
    }

    pub(crate) fn sentence(&self) -> String {
        let lead = format!("The cheapest plan found at each value of: {}.", self.axis.title().to_lowercase());
        let all = [Some(lead), self.basis().map(String::from), self.fixed_plan_sentence()];
        all.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// How the event of each point is made, if it varies.
    pub(crate) fn basis(&self) -> Option<&'static str> {
        self.axis.recuts_event().then_some(match (self.repeats_periods, self.axis) {
            (false, _) => "Each event is cut from the study's daily shape of load and sun.",
            (true, SweepAxis::Hours) => "The study's periods are cut short, or repeated in order, to fill each length.",
            (true, _) => "Each event begins that many hours into the study's periods, which repeat in order.",
        })
    }

    /// Says which plan the last column of [`Self::served_table`] is about.
    pub(crate) fn fixed_plan_sentence(&self) -> Option<String> {
        Some(format!("The study's plan is the one made for {}.", self.label(self.fixed_plan.as_ref()?.value)))
    }

    /// The share of critical energy that is served under every attack, at each point where the event varies.
    pub(crate) fn served_table(&self) -> TextTable {
        let row = |point: &SweepPoint| {
            let [own, fixed] = point.served().map(|served| match served {
                Some(served) => {
                    let share = percent(served.rounded_down(), 1);
                    if served.is_proven { share } else { format!("at least {share}") }
                }
                None => "–".into(),
            });
            Some(vec![self.label(point.value), kwh(point.critical_kwh.filter(|&all| all > 0.0)?), own, fixed])
        };
        TextTable {
            headings: &[
                "Event",
                "#Critical energy",
                "#Served by its cheapest plan found",
                "#Served by the study's plan",
            ],
            rows: self.points.iter().filter_map(row).collect(),
        }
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
        match self.axis {
            SweepAxis::Budget => self.currency.amount(value),
            SweepAxis::Hours => format!("{value} h"),
            SweepAxis::StartHour if self.repeats_periods => format!("hour {value}"),
            SweepAxis::StartHour => time_of_day(value),
            SweepAxis::Outages | SweepAxis::EventsPerYear => value.to_string(),
        }
    }
}

/// The share of the critical energy that no attack can take, and whether some attack is proven to leave no more.
#[derive(Clone, Copy)]
pub(crate) struct Served {
    pub least: f64,
    pub is_proven: bool,
}

impl Served {
    /// To a tenth of a percent, so that a loss never reads as none.
    pub(crate) fn rounded_down(self) -> f64 {
        (1e3 * self.least + 1e-4).floor() / 1e3
    }
}

impl SweepPoint {
    /// Under its own plan, and under the fixed one.
    pub(crate) fn served(&self) -> [Option<Served>; 2] {
        [&self.report.worst_critical_loss, &self.fixed_plan_critical_loss].map(|loss| {
            let (loss, all) = (loss.as_ref()?, self.critical_kwh.filter(|&all| all > 0.0)?);
            let is_proven = loss.status == Status::Optimal;
            let lost = if is_proven { loss.kwh } else { loss.upper_bound_kwh };
            Some(Served { least: (1.0 - lost / all).clamp(0.0, 1.0), is_proven })
        })
    }
}

impl SweepAxis {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Outages => "Outages",
            Self::Budget => "Budget",
            Self::EventsPerYear => "Events a year",
            Self::Hours => "Event length",
            Self::StartHour => "Starting hour",
        }
    }

    /// Whether each point has periods of its own.
    pub(crate) fn recuts_event(self) -> bool {
        matches!(self, Self::Hours | Self::StartHour)
    }

    /// The scenario at one point of the sweep.
    pub(crate) fn apply(self, scenario: &Scenario, value: f64) -> Scenario {
        let mut point = scenario.clone();
        match self {
            Self::Outages => point.event.max_outages = value as usize,
            Self::Budget => point.capital_budget = Some(value),
            Self::EventsPerYear => point.event.per_year = value,
            Self::Hours => point.event.cut_from(scenario.event.profile(), value),
            Self::StartHour => {
                point.event.cut_from(Profile { start_hour: value, ..scenario.event.profile() }, scenario.event.hours())
            }
        }
        point
    }
}
