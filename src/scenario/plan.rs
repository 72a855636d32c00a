//! What is bought: generators, hardening and ties.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::error::{Findings, quoted};
use super::limits::MAX_KW;
use super::{Line, Scenario, ScenarioError};

/// A set of purchases, by bus and line id. The default buys nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plan {
    pub generators: Vec<Generator>,
    pub hardened_lines: Vec<String>,
    pub built_lines: Vec<String>,
}

/// A generator and its rating.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Generator {
    pub bus: String,
    pub kw: f64,
}

impl Generator {
    /// A generator of `kw` at the bus with this id.
    pub fn new(bus: impl Into<String>, kw: f64) -> Self {
        Self { bus: bus.into(), kw }
    }
}

impl Plan {
    /// Checks that everything bought exists in `scenario`. A plan to examine need not keep to the offer: its generators
    /// may be of any number and size, at any bus but a substation, and it may exceed the budget.
    pub(crate) fn validate(&self, scenario: &Scenario) -> Result<(), ScenarioError> {
        let mut findings = Findings::default();
        let buses: FxHashMap<&str, bool> =
            scenario.feeder.buses.iter().map(|bus| (bus.id.as_str(), bus.substation)).collect();
        let mut seen = FxHashSet::default();
        for Generator { bus, kw } in &self.generators {
            let fault = match buses.get(bus.as_str()) {
                None => "is not in the feeder".into(),
                Some(true) => "is a substation, which takes no generator".into(),
                _ if !seen.insert(bus) => "is given twice; a bus takes one new generator".into(),
                _ if !(0.0..=MAX_KW).contains(kw) => format!("needs a rating from 0 to {MAX_KW} kW, not {kw:?}"),
                _ => continue,
            };
            findings.add("generators", format!("bus {} {fault}", quoted(bus)));
        }
        check_lines(&mut findings, scenario, "hardened_lines", &self.hardened_lines, &|line| {
            if line.hardening_cost.is_none() {
                return Some("has no hardening_cost, so it cannot be hardened");
            }
            self.lacks(line).then_some("is a candidate tie; build it too if it is to be hardened")
        });
        check_lines(&mut findings, scenario, "built_lines", &self.built_lines, &|line| {
            line.build_cost.is_none().then_some("has no build_cost, so it is not a candidate tie")
        });
        findings.finish()
    }

    /// Checks that these lines can be out under this plan. They may be more than `max_outages`, and not `attackable`.
    pub(crate) fn validate_outages(&self, scenario: &Scenario, outages: &[String]) -> Result<(), ScenarioError> {
        let mut findings = Findings::default();
        check_lines(&mut findings, scenario, "outages", outages, &|line| {
            if self.hardened_lines.contains(&line.id) {
                return Some("is hardened, so it cannot fail");
            }
            self.lacks(line).then_some("is a candidate tie that is not built, so it cannot fail")
        });
        findings.finish()
    }

    fn lacks(&self, line: &Line) -> bool {
        line.build_cost.is_some() && !self.built_lines.contains(&line.id)
    }
}

/// Checks that `ids` are distinct lines of the feeder, to none of which `objection` objects.
fn check_lines(
    findings: &mut Findings,
    scenario: &Scenario,
    field: &str,
    ids: &[String],
    objection: &dyn Fn(&Line) -> Option<&'static str>,
) {
    if ids.is_empty() {
        return;
    }
    let lines: FxHashMap<&str, &Line> = scenario.feeder.lines.iter().map(|line| (line.id.as_str(), line)).collect();
    let mut seen = FxHashSet::default();
    for id in ids {
        let fault = match lines.get(id.as_str()) {
            None => Some("is not in the feeder"),
            Some(_) if !seen.insert(id) => Some("is given twice"),
            Some(line) => objection(line),
        };
        if let Some(fault) = fault {
            findings.add(field, format!("line {} {fault}", quoted(id)));
        }
    }
}
