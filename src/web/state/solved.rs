//! What solves have found, each with the question that it answers.
//!
//! These are saved as they serialise, so every later release must read them: see `tests/data/frozen`.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::report::{Explanation, InnerBounds, PlanReport, SweepReport};
use crate::scenario::{Carried, Scenario};
use crate::solve::{Options, Status};
use crate::web::browser::{meta, unique_id};

/// Names a result, and the solver that found it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stamp {
    pub id: String,
    /// A hash of the solver's module.
    solver: String,
    /// False once it has been read back from storage.
    #[serde(skip)]
    pub of_this_visit: bool,
}

impl Stamp {
    pub(crate) fn new() -> Self {
        Self { id: unique_id(), solver: this_solver(), of_this_visit: true }
    }

    /// For a part of this result that is to stand by itself.
    pub(crate) fn of_part(&self) -> Self {
        Self { id: unique_id(), ..self.clone() }
    }

    /// What must be said beside the result, wherever it is shown.
    pub(crate) fn remark(&self) -> Option<&'static str> {
        const OTHER: &str =
            "This result was saved by another version of the solver, and this version has not checked it.";
        (self.solver != this_solver()).then_some(OTHER)
    }
}

fn this_solver() -> String {
    meta("holdfast-solver").unwrap_or_default()
}

/// A plan.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Solved {
    pub stamp: Stamp,
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    pub options: Options,
    pub report: PlanReport,
    /// How its bounds closed, if that is known.
    pub trace: Vec<Bounds>,
}

impl Solved {
    pub(crate) fn new(scenario: Arc<Scenario>, options: Options, report: PlanReport) -> Self {
        Self { stamp: Stamp::new(), scenario, options, report, trace: Vec::new() }
    }

    /// Whether this is still the answer for `scenario`, with the AC switch at `ac`.
    pub(crate) fn answers(&self, scenario: &Scenario, ac: bool) -> bool {
        self.options.ac == ac && self.scenario.same_question(scenario)
    }

    /// Whether this solver has answered the same question as `other` here, and to a clearly smaller gap.
    pub(crate) fn outdoes(&self, other: &Self) -> bool {
        let gap = |report: &PlanReport| match report.status {
            Status::Infeasible => 0.0,
            _ => report.gap.unwrap_or(f64::INFINITY),
        };
        gap(&self.report) + Options::default().gap < gap(&other.report)
            && self.stamp.remark().is_none()
            && self.answers(&other.scenario, other.options.ac)
    }
}

/// Nothing in a result ever changes but its currency.
impl PartialEq for Solved {
    fn eq(&self, other: &Self) -> bool {
        self.stamp.id == other.stamp.id && self.report.currency == other.report.currency
    }
}

/// The bounds on the total a year at one moment.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bounds {
    pub elapsed_s: f64,
    pub lower: f64,
    pub upper: Option<f64>,
    pub inner: Option<InnerBounds>,
}

/// The reasons for a plan.
#[derive(Serialize, Deserialize)]
pub(crate) struct Explained {
    /// The id in that plan's stamp.
    pub plan: String,
    #[serde(with = "shared")]
    pub explanation: Arc<Explanation>,
    /// Whether more time could add to it.
    pub cut_short: bool,
}

/// A plan that came with a link or a file, and the scenario that it came with.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Received {
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    pub plan: Carried,
    pub dismissed: bool,
    #[serde(skip)]
    pub of_this_visit: bool,
}

/// The points of a sweep that are solved so far.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Swept {
    pub stamp: Stamp,
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    pub options: Options,
    pub values: Vec<f64>,
    pub report: SweepReport,
    pub fault: Option<String>,
}

impl Swept {
    /// Whether this is still the answer for `scenario`, with the AC switch at `ac`. The swept term itself may differ,
    /// as it does once a point is opened.
    pub(crate) fn answers(&self, scenario: &Scenario, ac: bool) -> bool {
        let axis = self.report.axis;
        let agree_at = |&value: &f64| self.scenario.same_question_after(scenario, |terms| axis.apply(terms, value));
        self.options.ac == ac && if axis.recuts_event() { self.values.iter().all(agree_at) } else { agree_at(&0.0) }
    }
}

/// Stores an `Arc` as what it holds.
pub(crate) mod shared {
    use std::sync::Arc;

    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<T: Serialize, S: Serializer>(value: &Arc<T>, to: S) -> Result<S::Ok, S::Error> {
        T::serialize(value, to)
    }

    pub(crate) fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(from: D) -> Result<Arc<T>, D::Error> {
        T::deserialize(from).map(Arc::new)
    }
}
