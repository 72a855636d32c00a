//! What a plan's report proves and under which model, for the documents that are handed in.

use super::format::gap;
use super::{AcProof, PlanReport};
use crate::solve::{Method, Status};

const MODEL: &str = "The plan minimises annual investment plus the yearly cost of the worst attack after the best \
    restoration (Ji, Tu and Ma, 2024).";
const LINEAR: &str = "Power flow in the optimisation is balanced, linear and lossless.";
const UNDER_AC: &str = "Costs are those of restorations that keep every limit under balanced AC power flow, losses \
    included. Lower bounds come from the linear, lossless model.";

pub(crate) fn model(under_ac: bool) -> String {
    format!("{MODEL} {}", if under_ac { UNDER_AC } else { LINEAR })
}

impl PlanReport {
    /// What is proven of the plan, and what is not.
    pub(crate) fn proof(&self) -> String {
        let (floor, gap) = (self.currency.amount(self.lower_bound), self.gap.map(gap));
        let verdict = match (self.status, &self.ac_proof, gap) {
            (Status::Infeasible, ..) => {
                "No plan meets the cap on critical energy lost. The plan shown comes closest.".into()
            }
            (_, Some(ac), _) => self.proof_under_ac(ac),
            (Status::Optimal, _, Some(gap)) => {
                format!(
                    "Proven optimal: the total holds against every attack, and no plan costs less than {floor} a year (gap: {gap})."
                )
            }
            (_, _, Some(gap)) => format!(
                "Not proven optimal: the search was stopped. The total holds against every attack, but a plan may exist \
             that costs as little as {floor} a year (gap: {gap})."
            ),
            (_, _, None) => format!(
                "Not proven: the search was stopped before any plan was checked. None costs less than {floor} a year."
            ),
        };
        let saving = self.do_nothing_cost.zip(self.total_cost).filter(|(nothing, total)| nothing - total >= 0.005).map(
            |(nothing, total)| {
                format!(
                    " Buying nothing would cost {} a year, so the plan saves {}.",
                    self.currency.amount(nothing),
                    self.currency.amount(nothing - total)
                )
            },
        );
        let method = match self.method {
            Method::Nccg => " Solved by the paper's nested C&CG.".into(),
            Method::Fast => self.gave_way().map(|text| format!(" {text}")).unwrap_or_default(),
        };
        let check =
            self.restoration.as_ref().filter(|shown| !shown.under_ac).map_or("", |shown| match shown.ac.passed {
                true => {
                    " This is in the linear model. The restoration shown passes the AC check; no other was put to it."
                }
                false => " This is in the linear model, and the restoration shown fails the AC check.",
            });
        let loss = self.worst_critical_loss.as_ref().map(|loss| format!(" {}", loss.sentence()));
        format!("{verdict}{check}{}{}{method}", saving.unwrap_or_default(), loss.unwrap_or_default())
    }

    fn proof_under_ac(&self, proof: &AcProof) -> String {
        let verdict = match self.total_cost {
            None => {
                "No plan was found that is sure to meet the cap on critical energy lost under AC power flow.".into()
            }
            Some(total) if proof.holds => format!(
                "Holds under AC: every attack has a restoration that passes the AC check and costs no more than the worst \
             event.{}",
                self.linear_total_cost
                    .map(|linear| format!(" The total is {}.", proof.premium(total, linear, &self.currency)))
                    .unwrap_or_default()
            ),
            Some(_) => format!(
                "Under AC power flow, {} are known to cost no more than the one shown, so the total is only a bound.",
                proof.covered()
            ),
        };
        format!(
            "{verdict} Even without losses, no plan costs less than {} a year.",
            self.currency.amount(self.lower_bound)
        )
    }

    /// Why the fast method gave this answer, if the paper's was asked for.
    pub(crate) fn gave_way(&self) -> Option<String> {
        let cause = self.nccg_failure.as_ref()?;
        Some(format!("The paper's method could not prove its answer ({cause}), so this one is the fast method's."))
    }
}
