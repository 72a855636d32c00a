//! Why a plan buys what it does. Costs are dollars, and each figure takes every event to be the worst attack.

mod reserves;
mod wording;

use serde::{Deserialize, Serialize};

use super::InvestmentKind;
use crate::scenario::Plan;

/// The reasons for a plan, as far as they have been worked out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Explanation {
    /// Whether nothing is missing or unproven.
    pub complete: bool,
    /// Present if the plan buys something.
    pub returns: Option<Returns>,
    pub purchases: Vec<Reason>,
    /// The limits that the plan reaches, or that may hold it back all the same.
    pub limits: Vec<Limit>,
    /// Present if the plan buys nothing.
    pub nothing_bought: Option<NothingBought>,
}

/// How sure a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Proof {
    Optimal,
    /// Under AC power flow: every attack is covered, by restorations that are the best found.
    Holds,
    Stopped,
    Infeasible,
}

/// The plan against buying nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Returns {
    /// After a stop the benefit is at least this. `infeasible` means that buying nothing breaks the cap on critical
    /// loss, and there are no figures.
    pub status: Proof,
    /// The cost of events that the plan avoids a year.
    pub annual_benefit: Option<f64>,
    /// That benefit over the annual investment, if there is any.
    pub benefit_cost_ratio: Option<f64>,
    /// The capital cost over the benefit less maintenance, undiscounted; `None` if it never pays back.
    pub payback_years: Option<f64>,
}

/// What one purchase is for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reason {
    pub kind: InvestmentKind,
    /// The bus, or the line.
    pub id: String,
    pub kw: Option<f64>,
    /// For a battery.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kwh: Option<f64>,
    /// `None` until it has been worked out.
    pub without: Option<Without>,
    /// For a generator, a battery or solar.
    pub other_sites: Option<OtherSites>,
}

/// The worst attack on the plan without one purchase, the rest unchanged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Without {
    /// After a stop the costs are at least these. `infeasible` means that `outages` breaks the cap on critical loss,
    /// and there are no costs.
    pub status: Proof,
    pub outages: Vec<String>,
    pub event_cost: Option<f64>,
    pub critical_loss_kwh: f64,
    /// A year, with the purchase's own cost saved.
    pub total_cost: Option<f64>,
    /// What the same attack costs the whole plan, in which a hardened line stands; `None` if that was not proven.
    pub event_cost_with: Option<f64>,
}

/// Where else an asset of the same size would do as well, the rest of the plan unchanged.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct OtherSites {
    /// Each is proven against every attack. The nearest is first.
    pub buses: Vec<String>,
    /// The buses that could take it and were neither proven nor ruled out.
    pub undecided: usize,
}

/// One limit, and what easing it does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Limit {
    pub limit: LimitKind,
    pub value: f64,
    /// Whether the plan stands right at it. Fuel is reached if it runs out in the attack shown.
    pub reached: bool,
    /// The value that is tried in its place; `None` for no limit at all.
    pub eased_to: Option<f64>,
    /// Whether a plan under the eased limit beats every plan under this one; `None` if neither is proven.
    pub binds: Option<bool>,
    /// Where it binds, that plan's total a year.
    pub eased_total_cost: Option<f64>,
}

/// A limit, by its field in the scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LimitKind {
    MaxCount,
    MaxKw,
    MinKw,
    CapitalBudget,
    MaxCriticalLossKwh,
    FuelHours,
    #[serde(rename = "batteries.max_count")]
    BatteryCount,
    #[serde(rename = "batteries.max_kw")]
    BatteryMaxKw,
    #[serde(rename = "batteries.min_kw")]
    BatteryMinKw,
    #[serde(rename = "batteries.max_hours")]
    BatteryMaxHours,
    #[serde(rename = "batteries.min_hours")]
    BatteryMinHours,
    #[serde(rename = "batteries.initial_charge")]
    InitialCharge,
    /// The room at all buses together.
    MaxNewSolarKw,
}

/// Why the plan is to buy nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct NothingBought {
    pub cause: Cause,
    /// Whether no load is marked critical, so that all of it is lost at the interruptible price or less.
    pub no_critical_load: bool,
    /// Under `too_rare`, the first purchase to pay, if one was found.
    pub break_even: Option<BreakEven>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cause {
    NothingLost,
    NothingOnOffer,
    /// The cheapest purchase is over the budget.
    OverBudget,
    /// No purchase pays at this many events a year.
    TooRare,
    /// Nor would any with an event every day.
    NeverPays,
    /// The search was stopped before it found a purchase that pays.
    Stopped,
}

/// The number of events a year from which something is worth buying.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BreakEven {
    /// `optimal` if no other plan pays sooner, within the gap.
    pub status: Proof,
    pub events_per_year: f64,
    #[serde(flatten)]
    pub plan: Plan,
}

impl Reason {
    /// The plan without this purchase. A tie takes its hardening with it.
    pub fn left_out_of(&self, plan: &Plan) -> Plan {
        let mut rest = plan.clone();
        match self.kind {
            InvestmentKind::Generator => rest.generators.retain(|unit| unit.bus != self.id),
            InvestmentKind::Battery => rest.batteries.retain(|unit| unit.bus != self.id),
            InvestmentKind::Solar => rest.solar.retain(|unit| unit.bus != self.id),
            InvestmentKind::Hardening => rest.hardened_lines.retain(|line| *line != self.id),
            InvestmentKind::Tie => {
                rest.built_lines.retain(|line| *line != self.id);
                rest.hardened_lines.retain(|line| *line != self.id);
            }
        }
        rest
    }
}

impl NothingBought {
    /// Whether there is no more to find out.
    pub fn is_settled(&self) -> bool {
        match self.cause {
            Cause::Stopped => false,
            Cause::TooRare => self.break_even.as_ref().is_some_and(|first| first.status != Proof::Stopped),
            _ => true,
        }
    }
}

impl Explanation {
    /// Whether every finding is there, and proven.
    pub fn is_proven(&self) -> bool {
        let purchase = |reason: &Reason| {
            reason.without.as_ref().is_some_and(|without| without.status != Proof::Stopped)
                && reason.other_sites.as_ref().is_none_or(|sites| sites.undecided == 0)
        };
        (self.returns.as_ref().is_some_and(|returns| returns.status != Proof::Stopped)
            || self.nothing_bought.as_ref().is_some_and(NothingBought::is_settled))
            && self.purchases.iter().all(purchase)
            && self.limits.iter().all(|limit| limit.binds.is_some())
    }
}
