//! An answer as files to hand in: JSON, CSV, a workbook, a map and a diagram. The command and the page write the same
//! ones.

mod assumptions;
mod degrees;
#[cfg(feature = "import")]
mod elements;
#[cfg(feature = "import")]
mod geojson;
#[cfg(feature = "import")]
mod workbook;

use serde::{Deserialize, Serialize};

use crate::draw::{Overlay, Picture, sheet};
use crate::report::{AttackReport, Explanation, PlanReport, Restoration, SweepReport, to_json};
use crate::scenario::Scenario;
pub(crate) use assumptions::{Assumption, assumptions};
pub(crate) use degrees::Degrees;
#[cfg(feature = "import")]
pub(crate) use {geojson::geojson, workbook::workbook};

/// How many of a plan's worst attacks its workbook ranks, and the time that this may take.
pub(crate) const RANKED_ATTACKS: usize = 10;
pub(crate) const RANKING_TIME_S: f64 = 10.0;
/// The narrowest and the widest diagram, in CSS pixels.
const WIDTHS: (f64, f64) = (1100.0, 3600.0);

/// An answer, with all that is said of it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Dossier {
    pub scenario: Scenario,
    pub subject: Subject,
    /// A caveat that goes before all else, such as that another version of the solver gave the answer.
    pub remark: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Subject {
    Plan { report: Box<PlanReport>, explanation: Option<Box<Explanation>>, ranking: Option<Box<AttackReport>> },
    Attack(Box<AttackReport>),
    Restoration(Box<Restoration>),
    Sweep(SweepReport),
}

impl Subject {
    pub(crate) fn plan(report: PlanReport, explanation: Option<Explanation>) -> Self {
        Self::Plan { report: report.into(), explanation: explanation.map(Box::new), ranking: None }
    }

    /// A plan that has a total, and the place for the ranking of the attacks on it.
    pub(crate) fn unranked(&mut self) -> Option<(&PlanReport, &mut Option<Box<AttackReport>>)> {
        match self {
            Self::Plan { report, ranking, .. } if report.total_cost.is_some() => Some((report, ranking)),
            _ => None,
        }
    }

    pub(crate) fn overlay(&self) -> Overlay {
        match self {
            Self::Plan { report, .. } => Overlay::of_report(report),
            _ => self.restoration().map(Overlay::of).unwrap_or_default(),
        }
    }

    fn restoration(&self) -> Option<&Restoration> {
        match self {
            Self::Plan { report, .. } => report.restoration.as_ref(),
            Self::Attack(report) => Some(&report.restoration),
            Self::Restoration(restoration) => Some(restoration),
            Self::Sweep(_) => None,
        }
    }
}

impl Dossier {
    /// The answer and how sure it is.
    fn sentence(&self) -> String {
        match &self.subject {
            Subject::Plan { report, .. } => report.sentence(&self.scenario),
            Subject::Attack(report) => report.sentence(),
            Subject::Restoration(restoration) => restoration.sentence(),
            Subject::Sweep(report) => report.sentence(),
        }
    }

    pub(crate) fn json(&self) -> String {
        match &self.subject {
            Subject::Plan { report, explanation, .. } => report.to_json(explanation.as_deref()),
            Subject::Attack(report) => to_json(report),
            Subject::Restoration(restoration) => to_json(restoration),
            Subject::Sweep(report) => to_json(report),
        }
    }

    pub(crate) fn csv(&self) -> String {
        match &self.subject {
            Subject::Plan { report, explanation, .. } => report.to_csv(&self.scenario, explanation.as_deref()),
            Subject::Attack(report) => report.to_csv(&self.scenario),
            Subject::Restoration(restoration) => restoration.to_csv(&self.scenario),
            Subject::Sweep(report) => report.to_csv(),
        }
    }
}

/// The whole diagram on white, with its title and legend.
pub(crate) fn diagram(scenario: &Scenario, overlay: &Overlay) -> Picture {
    sheet(Some(&scenario.name), scenario, overlay, WIDTHS)
}
