//! The answers to "what should we buy?" and "what is the worst attack?". Costs are in the scenario's currency.

use serde::{Deserialize, Serialize};

use super::{AcProof, CriticalLoss, Restoration};
use crate::scenario::{Carried, Currency, Generator, Plan};
use crate::solve::{Method, Status};

/// The best plan found, with its proof. The optional costs are `None` while there is no plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlanReport {
    pub status: Status,
    pub method: Method,
    /// The scenario's label for money, unless that is `$`.
    #[serde(default, skip_serializing_if = "Currency::is_default")]
    pub(crate) currency: Currency,
    /// Why the paper's method gave way to the default, if it was asked for and did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nccg_failure: Option<String>,
    /// A year; holds against every attack.
    pub total_cost: Option<f64>,
    /// Under [`crate::Options::ac`]: the same total in the linear model, and what is proven under AC power flow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linear_total_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ac_proof: Option<AcProof>,
    /// No plan costs less than this a year.
    pub lower_bound: f64,
    /// `(total_cost − lower_bound) / total_cost`.
    pub gap: Option<f64>,
    pub capital_cost: Option<f64>,
    pub annual_investment: Option<f64>,
    /// No attack on this plan costs more. After a stop it may exceed the cost of `restoration`.
    pub event_cost: Option<f64>,
    #[serde(flatten)]
    pub plan: Plan,
    pub existing_generators: Vec<Generator>,
    /// The worst attack found on this plan.
    pub outages: Vec<String>,
    pub closed_lines: Vec<String>,
    /// The response to `outages`.
    pub restoration: Option<Restoration>,
    /// Over every attack, not only `outages`; `None` while there is no total.
    pub worst_critical_loss: Option<CriticalLoss>,
    /// The total a year with nothing bought, where that was proven.
    pub do_nothing_cost: Option<f64>,
    /// Present when the status is `infeasible`.
    pub shortfall: Option<Shortfall>,
    /// Plans tried on the way, in order, each with the attack that broke it.
    pub steps: Vec<Step>,
}

/// Why the cap on critical energy cannot be met. The report's plan comes closest, and its attack shows the loss.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shortfall {
    pub max_critical_loss_kwh: f64,
    /// The lowest cap that a plan was found to meet.
    pub best_critical_loss_kwh: f64,
    /// No plan meets a cap under this. It equals the figure above unless the search was stopped.
    pub lower_bound_kwh: f64,
}

/// One round of the game: a plan, and the attack that answered it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    #[serde(flatten)]
    pub plan: Plan,
    pub annual_investment: f64,
    pub outages: Vec<String>,
    /// The attack costs at least this.
    pub event_cost: f64,
    /// The bounds on the total a year at that moment.
    pub lower_bound: f64,
    pub upper_bound: Option<f64>,
}

/// The worst attack on a given plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AttackReport {
    /// `infeasible` means that `outages` forces more critical loss than the scenario's cap.
    pub status: Status,
    /// The scenario's label for money, unless that is `$`.
    #[serde(default, skip_serializing_if = "Currency::is_default")]
    pub(crate) currency: Currency,
    /// The cost of the best restoration found for `outages`.
    pub event_cost: f64,
    /// No attack costs more; `None` if stopped before any bound was proven.
    pub upper_bound: Option<f64>,
    pub capital_cost: f64,
    pub annual_investment: f64,
    /// `annual_investment + per_year × event_cost`.
    pub total_cost: f64,
    /// Under [`crate::Options::ac`]: the same total in the linear model, and what is proven under AC power flow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linear_total_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ac_proof: Option<AcProof>,
    #[serde(flatten)]
    pub plan: Plan,
    pub existing_generators: Vec<Generator>,
    pub outages: Vec<String>,
    pub closed_lines: Vec<String>,
    pub restoration: Restoration,
    /// Over every attack, not only `outages`; `None` if the status is `infeasible`.
    pub worst_critical_loss: Option<CriticalLoss>,
    /// As many distinct attacks as were asked for, worst first.
    pub worst_attacks: Vec<RankedAttack>,
}

/// An attack and its damage after the best restoration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RankedAttack {
    pub outages: Vec<String>,
    pub event_cost: f64,
    pub critical_loss_kwh: f64,
}

impl RankedAttack {
    pub(crate) fn of(restoration: &Restoration) -> Self {
        let (event_cost, critical_loss_kwh) = (restoration.event_cost, restoration.unserved_kwh.critical);
        Self { outages: restoration.outages.clone(), event_cost, critical_loss_kwh }
    }
}

impl AttackReport {
    /// Whether the purchases keep to the cap and their worst attack is proven, so that the total is what they cost.
    pub(crate) fn is_settled(&self) -> bool {
        self.is_the_worst() && self.status != Status::Infeasible
    }

    /// Whether no attack costs more than the one shown.
    pub(crate) fn is_the_worst(&self) -> bool {
        self.ac_proof.as_ref().map_or(self.status == Status::Optimal, |proof| proof.holds)
    }
}

impl PlanReport {
    /// Takes its plan and attack from a restoration.
    pub(crate) fn show(&mut self, restoration: Restoration) {
        self.plan = restoration.plan.clone();
        self.outages = restoration.outages.clone();
        self.closed_lines = restoration.closed_lines.clone();
        self.restoration = Some(restoration);
    }

    /// The total a year, unless the plan only comes closest to a cap that none can meet.
    pub(crate) fn feasible_total(&self) -> Option<f64> {
        self.total_cost.filter(|_| self.status != Status::Infeasible)
    }

    /// Changes the label on its amounts.
    pub(crate) fn relabel(&mut self, currency: Currency) {
        self.currency = currency;
        self.restoration.iter_mut().for_each(|restoration| restoration.currency = currency);
    }

    /// What a link or a file carries of it. `None` if it has no plan that meets the study's terms.
    pub(crate) fn carried(&self) -> Option<Box<Carried>> {
        let total_cost = self.feasible_total()?;
        let (purchases, outages) = (self.plan.clone(), self.outages.clone());
        Some(Box::new(Carried { purchases, outages, total_cost, ac: self.ac_proof.is_some() }))
    }

    /// Whether `event_cost` only bounds the worst event: no attack is proven to cost that much.
    pub(crate) fn event_cost_is_bound(&self) -> bool {
        if let Some(proof) = &self.ac_proof {
            return !proof.holds;
        }
        let shown = self.restoration.as_ref().zip(self.event_cost);
        shown.is_some_and(|(shown, most)| shown.status != Status::Optimal || shown.event_cost < 0.9999 * most - 0.005)
    }

    /// Takes in a lower bound that the solver has held against this report's total.
    pub(crate) fn raise_lower_bound(&mut self, lower_bound: f64) {
        self.lower_bound = self.lower_bound.max(lower_bound);
        self.gap = self.total_cost.map(|total| if total > 0.0 { 1.0 - self.lower_bound / total } else { 0.0 });
    }
}
