//! Results as CSV that a spreadsheet can open without running anything.
//!
//! A plan, an attack or a restoration is one long table, `section,id,period,quantity,value`, ready to filter or pivot.
//! A sweep has a row for each point.

use super::sentence::purchases;
use super::supply::quantities;
use super::{
    AcCheck, AcProof, AreaKind, Asset, AttackReport, ByKind, CriticalLoss, Explanation, PlanReport, Restoration,
    SweepReport,
};
use crate::scenario::{Plan, Scenario};

/// Text as one cell. An apostrophe goes before anything that a spreadsheet would take for a formula.
pub(crate) fn cell(text: &str) -> String {
    let formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let text = if formula { format!("'{text}") } else { text.into() };
    if !text.contains([',', ';', '"', '\t', '\n', '\r']) {
        return text;
    }
    // A spreadsheet that splits at semicolons pays no heed to quotes opened in the middle of what it takes for a cell.
    let text =
        ['=', '+', '-', '@'].iter().fold(text, |text, sign| text.replace(&format!(";{sign}"), &format!(";'{sign}")));
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// Six decimals at most, which hides the solver's round-off; empty for no value.
fn figure(value: Option<f64>) -> String {
    value.map(|value| ((value * 1e6).round() / 1e6 + 0.0).to_string()).unwrap_or_default()
}

/// A variant's name as the JSON has it.
fn word(variant: &impl serde::Serialize) -> String {
    serde_json::to_string(variant).unwrap_or_default().replace('"', "")
}

struct LongTable {
    csv: String,
    /// The first three cells of the rows being written.
    place: String,
}

impl LongTable {
    fn new() -> Self {
        Self { csv: "section,id,period,quantity,value\r\n".into(), place: String::new() }
    }

    fn at(&mut self, section: &str, id: &str, period: Option<usize>) -> &mut Self {
        self.place = format!("{section},{},{}", cell(id), period.map(|at| (at + 1).to_string()).unwrap_or_default());
        self
    }

    fn text(&mut self, quantity: &str, value: &str) -> &mut Self {
        self.csv += &format!("{},{quantity},{}\r\n", self.place, cell(value));
        self
    }

    fn texts(&mut self, quantity: &str, values: &[String]) -> &mut Self {
        values.iter().fold(self, |table, value| table.text(quantity, value))
    }

    fn number(&mut self, quantity: &str, value: impl Into<Option<f64>>) -> &mut Self {
        self.csv += &format!("{},{quantity},{}\r\n", self.place, figure(value.into()));
        self
    }

    /// Rows for those that are not 0, as the JSON has keys.
    fn any_of(&mut self, figures: &[(&str, f64)]) -> &mut Self {
        figures.iter().filter(|figure| figure.1 != 0.0).fold(self, |table, figure| table.number(figure.0, figure.1))
    }

    fn ac_proof(&mut self, linear_total_cost: Option<f64>, proof: &Option<AcProof>) {
        if let Some(proof) = proof {
            self.number("linear_total_cost", linear_total_cost).text("linear_status", &word(&proof.linear_status));
            self.text("holds_under_ac", &word(&proof.holds));
            self.number("attacks", proof.attacks).number("attacks_covered", proof.attacks_covered);
        }
    }

    fn plan(&mut self, scenario: &Scenario, plan: &Plan) {
        for (bus, asset) in Asset::all(scenario, plan) {
            let section = format!("{}{}", if asset.new { "" } else { "existing_" }, word(&asset.kind.investment()));
            self.at(&section, bus, None).number("kw", asset.kw);
            if asset.kwh.is_some() {
                self.number("kwh", asset.kwh);
            }
        }
        for (purchase, lines) in [("hardened", &plan.hardened_lines), ("built", &plan.built_lines)] {
            for line in lines {
                self.at("line_purchase", line, None).text("purchase", purchase);
            }
        }
    }

    fn critical_loss(&mut self, loss: &Option<CriticalLoss>) {
        let Some(loss) = loss else { return };
        self.at("worst_critical_loss", "", None).text("status", &word(&loss.status));
        self.number("kwh", loss.kwh).number("upper_bound_kwh", loss.upper_bound_kwh).texts("outage", &loss.outages);
    }

    fn explanation(&mut self, explanation: &Explanation) {
        self.at("why", "", None).text("complete", &word(&explanation.complete));
        if let Some(returns) = &explanation.returns {
            (self.at("why_returns", "", None).text("status", &word(&returns.status)))
                .number("annual_benefit", returns.annual_benefit)
                .number("benefit_cost_ratio", returns.benefit_cost_ratio)
                .number("payback_years", returns.payback_years);
        }
        for reason in &explanation.purchases {
            self.at(&format!("why_{}", word(&reason.kind)), &reason.id, None);
            if let Some(without) = &reason.without {
                (self.text("status", &word(&without.status)).texts("outage", &without.outages))
                    .number("event_cost_without", without.event_cost)
                    .number("event_cost_with", without.event_cost_with)
                    .number("critical_loss_kwh_without", without.critical_loss_kwh)
                    .number("total_cost_without", without.total_cost);
            }
            if let Some(sites) = &reason.other_sites {
                self.texts("other_site", &sites.buses).number("undecided_sites", sites.undecided as f64);
            }
        }
        for limit in &explanation.limits {
            (self.at("why_limit", &word(&limit.limit), None).number("value", limit.value))
                .text("reached", &word(&limit.reached))
                .number("eased_to", limit.eased_to)
                .text("binds", &limit.binds.as_ref().map(word).unwrap_or_default())
                .number("eased_total_cost", limit.eased_total_cost);
        }
        if let Some(nothing) = &explanation.nothing_bought {
            self.at("why_nothing_bought", "", None).text("cause", &word(&nothing.cause));
            self.text("no_critical_load", &word(&nothing.no_critical_load));
            if let Some(first) = &nothing.break_even {
                self.text("break_even_status", &word(&first.status));
                self.number("break_even_events_per_year", first.events_per_year);
                self.text("break_even_plan", &purchases(&first.plan));
            }
        }
    }

    fn by_kind(&mut self, section: &str, amounts: ByKind) {
        self.at(section, "", None)
            .number("critical", amounts.critical)
            .number("interruptible", amounts.interruptible)
            .number("demand_response", amounts.demand_response)
            .number("dark_demand_response", amounts.dark_demand_response);
    }

    fn restoration(&mut self, restoration: &Restoration) {
        self.by_kind("event_cost", restoration.cost);
        self.by_kind("unserved_kwh", restoration.unserved_kwh);
        for (section, state, lines) in
            [("outage", "failed", &restoration.outages), ("closed_line", "closed", &restoration.closed_lines)]
        {
            for line in lines {
                self.at(section, line, None).text("state", state);
            }
        }
        for bus in &restoration.isolated_buses {
            self.at("isolated_bus", bus, None).text("state", "isolated");
        }
        for operation in &restoration.switch_operations {
            self.at("switch", &operation.line, None).text("action", &word(&operation.action));
        }
        let columns = quantities(&restoration.supplied_areas());
        for (index, area) in restoration.areas.iter().enumerate() {
            self.at("area", &(index + 1).to_string(), None).text("kind", &word(&area.kind));
            self.number("generator_kw", area.generator_kw);
            self.any_of(&[
                ("battery_kw", area.battery_kw),
                ("battery_kwh", area.battery_kwh),
                ("solar_kw", area.solar_kw),
            ]);
            self.texts("bus", &area.buses);
            for (period, now) in area.periods.iter().enumerate().filter(|_| area.kind != AreaKind::Dark) {
                self.at("area_supply", &(index + 1).to_string(), Some(period));
                for (key, value) in columns.iter().filter_map(|column| Some((column.key, (column.of)(area, now)?))) {
                    self.number(key, value);
                }
            }
        }
        for (index, period) in restoration.periods.iter().enumerate() {
            self.at("period", "", Some(index)).number("hours", period.hours).number("load_factor", period.load_factor);
            self.any_of(&[("solar_factor", period.solar_factor)]);
            for bus in &period.buses {
                self.at("bus", &bus.id, Some(index))
                    .number("voltage_pu", bus.voltage_pu)
                    .number("served_kw", bus.served_kw)
                    .number("demand_response_kw", bus.demand_response_kw)
                    .number("shed_interruptible_kw", bus.shed_interruptible_kw)
                    .number("shed_critical_kw", bus.shed_critical_kw)
                    .number("generation_kw", bus.generation_kw)
                    .number("generation_kvar", bus.generation_kvar)
                    .any_of(&[
                        ("capacitor_kvar", bus.capacitor_kvar),
                        ("solar_kw", bus.solar_kw),
                        ("charge_kw", bus.charge_kw),
                        ("discharge_kw", bus.discharge_kw),
                        ("battery_kvar", bus.battery_kvar),
                        ("stored_kwh", bus.stored_kwh),
                    ]);
                if bus.fuel_left_kwh.is_some() {
                    self.number("fuel_left_kwh", bus.fuel_left_kwh);
                }
            }
            for line in &period.lines {
                self.at("line", &line.id, Some(index)).number("p_kw", line.p_kw).number("q_kvar", line.q_kvar);
                self.any_of(&[("boost_pu", line.boost_pu)]);
            }
        }
        self.ac_check(&restoration.ac);
    }

    fn ac_check(&mut self, check: &AcCheck) {
        self.at("ac", "", None).text("passed", &word(&check.passed)).number("loss_kwh", check.loss_kwh);
        for finding in &check.findings {
            self.at("ac_finding", &finding.id, Some(finding.period)).text(&word(&finding.kind), &finding.message);
        }
        for (index, period) in check.periods.iter().enumerate() {
            self.at("ac", "", Some(index)).number("loss_kw", period.loss_kw);
            for bus in &period.buses {
                self.at("ac_bus", &bus.id, Some(index)).number("voltage_pu", bus.voltage_pu);
            }
            for unit in &period.generators {
                self.at("ac_generator", &unit.bus, Some(index)).number("p_kw", unit.p_kw).number("q_kvar", unit.q_kvar);
            }
            for line in &period.lines {
                self.at("ac_line", &line.id, Some(index)).number("kva", line.kva).number("loss_kw", line.loss_kw);
            }
        }
    }
}

impl PlanReport {
    pub(crate) fn to_csv(&self, scenario: &Scenario, explanation: Option<&Explanation>) -> String {
        let mut table = LongTable::new();
        (table.at("summary", "", None).text("status", &word(&self.status)))
            .number("total_cost", self.total_cost)
            .number("lower_bound", self.lower_bound)
            .number("gap", self.gap)
            .number("capital_cost", self.capital_cost)
            .number("annual_investment", self.annual_investment)
            .number("event_cost", self.event_cost)
            .number("do_nothing_cost", self.do_nothing_cost);
        table.ac_proof(self.linear_total_cost, &self.ac_proof);
        if let Some(shortfall) = &self.shortfall {
            table.number("max_critical_loss_kwh", shortfall.max_critical_loss_kwh);
            table.number("best_critical_loss_kwh", shortfall.best_critical_loss_kwh);
        }
        table.critical_loss(&self.worst_critical_loss);
        table.plan(scenario, &self.plan);
        if let Some(explanation) = explanation {
            table.explanation(explanation);
        }
        if let Some(restoration) = &self.restoration {
            table.restoration(restoration);
        }
        table.csv
    }
}

impl AttackReport {
    pub(crate) fn to_csv(&self, scenario: &Scenario) -> String {
        let mut table = LongTable::new();
        (table.at("summary", "", None).text("status", &word(&self.status)))
            .number("event_cost", self.event_cost)
            .number("upper_bound", self.upper_bound)
            .number("capital_cost", self.capital_cost)
            .number("annual_investment", self.annual_investment)
            .number("total_cost", self.total_cost);
        table.ac_proof(self.linear_total_cost, &self.ac_proof);
        table.critical_loss(&self.worst_critical_loss);
        table.plan(scenario, &self.plan);
        for (rank, attack) in self.worst_attacks.iter().enumerate() {
            table.at("worst_attack", &(rank + 1).to_string(), None).number("event_cost", attack.event_cost);
            table.number("critical_loss_kwh", attack.critical_loss_kwh);
            for line in &attack.outages {
                table.text("outage", line);
            }
        }
        table.restoration(&self.restoration);
        table.csv
    }
}

impl Restoration {
    pub(crate) fn to_csv(&self, scenario: &Scenario) -> String {
        let mut table = LongTable::new();
        table.at("summary", "", None).text("status", &word(&self.status));
        table.number("event_cost", self.event_cost).number("lower_bound", self.lower_bound);
        table.plan(scenario, &self.plan);
        table.restoration(self);
        table.csv
    }
}

impl SweepReport {
    pub(crate) fn to_csv(&self) -> String {
        let mut csv = word(&self.axis)
            + ",status,total_cost,lower_bound,gap,capital_cost,annual_investment,event_cost,critical_loss_kwh,\
               generators,hardened_lines,built_lines,one_more_outage_event_cost,one_more_outage_status,\
               worst_critical_loss_kwh,worst_critical_loss_upper_bound_kwh,worst_critical_loss_status,replaceable";
        let under_ac = self.points.iter().any(|point| point.report.ac_proof.is_some());
        if under_ac {
            csv += ",linear_total_cost,linear_status,holds_under_ac,attacks,attacks_covered";
        }
        let mut plans = self.points.iter().map(|point| &point.report.plan);
        let storage = plans.any(|plan| !plan.batteries.is_empty() || !plan.solar.is_empty());
        if storage {
            csv += ",batteries,solar";
        }
        if self.axis.recuts_event() {
            csv += ",critical_kwh,served_share_at_least,served_share_proven,fixed_plan_served_share_at_least,\
                    fixed_plan_served_share_proven";
        }
        csv += "\r\n";
        for point in &self.points {
            let (report, plan) = (&point.report, &point.report.plan);
            let generators: Vec<String> =
                plan.generators.iter().map(|unit| format!("{}: {:.1} kW", unit.bus, unit.kw)).collect();
            let mut row = vec![figure(Some(point.value)), word(&report.status)];
            row.extend([report.total_cost, Some(report.lower_bound), report.gap, report.capital_cost].map(figure));
            row.extend([report.annual_investment, report.event_cost, report.critical_loss_kwh()].map(figure));
            row.extend([&generators, &plan.hardened_lines, &plan.built_lines].map(|ids| cell(&ids.join(", "))));
            row.push(figure(point.one_more_outage.as_ref().map(|attack| attack.event_cost)));
            row.push(point.one_more_outage_status.as_ref().map(word).unwrap_or_default());
            let loss = report.worst_critical_loss.as_ref();
            row.extend([loss.map(|loss| loss.kwh), loss.map(|loss| loss.upper_bound_kwh)].map(figure));
            row.push(loss.map(|loss| word(&loss.status)).unwrap_or_default());
            let replaceable = self.investments.iter().filter(|bought| bought.replaceable_at.contains(&point.value));
            row.push(cell(&replaceable.map(|bought| bought.kind.title(&bought.id)).collect::<Vec<_>>().join(", ")));
            if under_ac {
                let proof = report.ac_proof.as_ref();
                row.push(figure(report.linear_total_cost));
                row.extend(proof.map(|proof| [word(&proof.linear_status), word(&proof.holds)]).unwrap_or_default());
                row.extend([proof.map(|proof| proof.attacks), proof.map(|proof| proof.attacks_covered)].map(figure));
            }
            if storage {
                let batteries =
                    plan.batteries.iter().map(|unit| format!("{}: {:.1} kW {:.1} kWh", unit.bus, unit.kw, unit.kwh));
                let solar = plan.solar.iter().map(|unit| format!("{}: {:.1} kW", unit.bus, unit.kw));
                row.extend([batteries.collect::<Vec<_>>(), solar.collect()].map(|units| cell(&units.join(", "))));
            }
            if self.axis.recuts_event() {
                row.push(figure(point.critical_kwh));
                for served in point.served() {
                    row.extend(served.map(|it| [figure(Some(it.least)), word(&it.is_proven)]).unwrap_or_default());
                }
            }
            csv += &(row.join(",") + "\r\n");
        }
        csv
    }
}

impl PlanReport {
    /// The critical energy lost under the attack that is shown.
    fn critical_loss_kwh(&self) -> Option<f64> {
        self.restoration.as_ref().map(|restoration| restoration.unserved_kwh.critical)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_never_becomes_a_formula() {
        assert_eq!(["=1+1", " @A1", "-2", "1-2"].map(cell), ["'=1+1", "' @A1", "'-2", "1-2"]);
        assert_eq!(cell("a;=1+1"), "\"a;'=1+1\"");
        assert_eq!(cell("=f(\"a\",1)"), "\"'=f(\"\"a\"\",1)\"");
    }

    #[test]
    fn numbers_stay_numbers() {
        assert_eq!([Some(-12.5), Some(-1e-12), None].map(figure), ["-12.5", "0", ""]);
    }
}
