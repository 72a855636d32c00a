//! Results as JSON, the same from the command and from the page.

use serde::Serialize;

use super::{Explanation, PlanReport};

pub(crate) fn to_json(report: &impl Serialize) -> String {
    serde_json::to_string_pretty(report).expect("a report has only strings as keys") + "\n"
}

impl PlanReport {
    /// With one more key if there is an explanation.
    pub(crate) fn to_json(&self, explanation: Option<&Explanation>) -> String {
        #[derive(Serialize)]
        struct Explained<'a> {
            #[serde(flatten)]
            report: &'a PlanReport,
            #[serde(skip_serializing_if = "Option::is_none")]
            explanation: Option<&'a Explanation>,
        }
        to_json(&Explained { report: self, explanation })
    }
}
