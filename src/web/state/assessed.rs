//! A plan that can be compared: one that a solve chose, or one made by hand.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Solved, Stamp, shared};
use crate::report::{AttackReport, CriticalLoss, Restoration};
use crate::scenario::{Generator, Plan, Scenario};

/// Purchases, with the study that they were made for and the worst attack on them.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Assessed {
    Solved(#[serde(with = "shared")] Arc<Solved>),
    ByHand(#[serde(with = "shared")] Arc<HandMade>),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct HandMade {
    stamp: Stamp,
    #[serde(with = "shared")]
    scenario: Arc<Scenario>,
    pub report: AttackReport,
}

/// What both kinds have.
pub(crate) struct Facts<'a> {
    pub stamp: &'a Stamp,
    pub scenario: &'a Arc<Scenario>,
    pub ac: bool,
    pub plan: &'a Plan,
    pub existing_generators: &'a [Generator],
    pub outages: &'a [String],
    pub restoration: Option<&'a Restoration>,
    pub critical_loss: Option<&'a CriticalLoss>,
    pub capital_cost: Option<f64>,
    pub annual_investment: Option<f64>,
}

impl Assessed {
    pub(crate) fn by_hand(scenario: Arc<Scenario>, report: AttackReport) -> Self {
        Self::ByHand(HandMade { stamp: Stamp::new(), scenario, report }.into())
    }

    pub(crate) fn facts(&self) -> Facts<'_> {
        match self {
            Self::Solved(solved) => Facts {
                stamp: &solved.stamp,
                scenario: &solved.scenario,
                ac: solved.options.ac,
                plan: &solved.report.plan,
                existing_generators: &solved.report.existing_generators,
                outages: &solved.report.outages,
                restoration: solved.report.restoration.as_ref(),
                critical_loss: solved.report.worst_critical_loss.as_ref(),
                capital_cost: solved.report.capital_cost,
                annual_investment: solved.report.annual_investment,
            },
            Self::ByHand(made) => Facts {
                stamp: &made.stamp,
                scenario: &made.scenario,
                ac: made.report.ac_proof.is_some(),
                plan: &made.report.plan,
                existing_generators: &made.report.existing_generators,
                outages: &made.report.outages,
                restoration: Some(&made.report.restoration),
                critical_loss: made.report.worst_critical_loss.as_ref(),
                capital_cost: Some(made.report.capital_cost),
                annual_investment: Some(made.report.annual_investment),
            },
        }
    }

    /// Equal for two only if they are the same result in the same currency.
    pub(crate) fn identity(&self) -> String {
        let Facts { stamp, scenario, .. } = self.facts();
        format!("{} {}", stamp.id, scenario.currency.label())
    }
}

impl PartialEq for Assessed {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}
