//! The paper's three cases.

use crate::scenario::Scenario;

pub(crate) struct Case {
    pub name: &'static str,
    pub measures: &'static str,
    reconfiguration: bool,
    demand_response: bool,
}

pub(crate) static CASES: [Case; 3] = [
    Case { name: "Case 1", measures: "neither measure", reconfiguration: false, demand_response: false },
    Case { name: "Case 2", measures: "reconfiguration", reconfiguration: true, demand_response: false },
    Case { name: "Case 3", measures: "with demand response too", reconfiguration: true, demand_response: true },
];

impl Case {
    /// `scenario` with this case's measures.
    pub(crate) fn of(&self, scenario: &Scenario) -> Scenario {
        let mut case = scenario.clone();
        (case.reconfiguration, case.demand_response.enabled) = (self.reconfiguration, self.demand_response);
        case
    }
}
