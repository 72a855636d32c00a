//! A plan's report without its restoration and its steps: all that further questions about the plan need.

use serde::{Deserialize, Serialize};

use super::{PlanReport, Proof};
use crate::scenario::Plan;
use crate::solve::Status;

/// The fields are those of [`PlanReport`]. The solver's module reads this instead, which spares it the code to read
/// that.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Headline {
    /// How sure it is that the plan is the best.
    pub proof: Proof,
    pub plan: Plan,
    pub outages: Vec<String>,
    pub total_cost: Option<f64>,
    pub linear_total_cost: Option<f64>,
    pub lower_bound: f64,
    pub capital_cost: Option<f64>,
    pub annual_investment: Option<f64>,
    pub event_cost: Option<f64>,
    pub event_cost_is_bound: bool,
    pub do_nothing_cost: Option<f64>,
    /// The most critical energy that an attack was found to lose.
    pub critical_loss_kwh: Option<f64>,
    /// In the attack shown.
    pub fuel_runs_out: bool,
}

impl PlanReport {
    pub(crate) fn headline(&self) -> Headline {
        let proof = match (self.status, &self.ac_proof) {
            (Status::Optimal, _) => Proof::Optimal,
            (Status::Infeasible, _) => Proof::Infeasible,
            (_, Some(ac)) if ac.holds && ac.linear_status == Status::Optimal => Proof::Holds,
            _ => Proof::Stopped,
        };
        Headline {
            proof,
            plan: self.plan.clone(),
            outages: self.outages.clone(),
            total_cost: self.total_cost,
            linear_total_cost: self.linear_total_cost,
            lower_bound: self.lower_bound,
            capital_cost: self.capital_cost,
            annual_investment: self.annual_investment,
            event_cost: self.event_cost,
            event_cost_is_bound: self.event_cost_is_bound(),
            do_nothing_cost: self.do_nothing_cost,
            critical_loss_kwh: self.worst_critical_loss.as_ref().map(|loss| loss.kwh),
            fuel_runs_out: self.restoration.as_ref().is_some_and(|shown| shown.fuel_runs_out()),
        }
    }
}
