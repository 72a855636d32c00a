//! The first sheet: the answer, how far it is proven, and its figures.

use super::units::{GAP, Units};
use super::{prose, text};
use crate::handin::{Dossier, Subject};
use crate::report::{AcProof, AttackReport, CriticalLoss, Explanation, PlanReport, Restoration, model};
use crate::scenario::Scenario;
use crate::scenario::text::printable;
use crate::solve::Status;
use crate::spreadsheet::{Cell, Row};

/// The sheet being written, section by section.
struct Summary<'a> {
    scenario: &'a Scenario,
    units: &'a Units,
    rows: Vec<Row>,
}

pub(super) fn rows(dossier: &Dossier, units: &Units) -> Vec<Row> {
    let scenario = &dossier.scenario;
    let mut summary = Summary { scenario, units, rows: vec![Row::Title(printable(&scenario.name))] };
    summary.say(&dossier.remark).say([dossier.sentence()]);
    match &dossier.subject {
        Subject::Plan { report, explanation, .. } => summary.plan(report, explanation.as_deref()),
        Subject::Attack(report) => summary.attack(report),
        Subject::Restoration(restoration) => summary.restoration(restoration),
        Subject::Sweep(_) => drop(summary.say(["The sheet Plans has each plan's cost and how far it is proven."])),
    }
    summary.section("About");
    if let Subject::Plan { report, .. } = &dossier.subject {
        summary.say([model(report.ac_proof.is_some())]);
    }
    summary.say([concat!(
        "Written by Holdfast ",
        env!("CARGO_PKG_VERSION"),
        ". The figures are values: changing one solves nothing anew."
    )]);
    summary.rows
}

/// How far an answer is proven. Under AC power flow, a search that has run its course still has the status `stopped`.
pub(super) fn status(status: Status, ac_proof: Option<&AcProof>) -> &'static str {
    match (status, ac_proof) {
        (Status::Infeasible, _) => "Infeasible",
        (_, Some(proof)) if proof.holds => "Holds under AC",
        (_, Some(_)) => "Not proven under AC",
        (Status::Optimal, None) => "Proven optimal",
        (Status::Stopped, None) => "Stopped, not proven",
    }
}

/// The same for a plan, which holds nothing without a total.
pub(super) fn plan_status(report: &PlanReport) -> &'static str {
    status(report.status, report.ac_proof.as_ref().filter(|_| report.total_cost.is_some()))
}

impl Summary<'_> {
    fn plan(&mut self, report: &PlanReport, explanation: Option<&Explanation>) {
        let (is_bound, is_feasible) = (report.event_cost_is_bound(), report.status != Status::Infeasible);
        let at_most = |label: &str| if is_bound { format!("{label}, at most") } else { label.into() };
        let yearly = report.event_cost.map(|cost| cost * self.scenario.event.per_year);
        let saving = report.do_nothing_cost.zip(report.total_cost).map(|(nothing, total)| nothing - total);
        (self.section("Proof").words("Status", plan_status(report)))
            .figure("Lower bound", is_feasible.then_some(report.lower_bound), "$/year")
            .figure("Gap", report.gap.filter(|_| is_feasible), GAP)
            .under_ac(report.linear_total_cost, report.ac_proof.as_ref())
            .say([report.proof()]);
        if let Some(shortfall) = &report.shortfall {
            self.figure("Cap on critical energy lost", shortfall.max_critical_loss_kwh, "kWh");
            self.figure("Lowest cap that a plan was found to meet", shortfall.best_critical_loss_kwh, "kWh");
        }
        if report.capital_cost.is_some() {
            (self.section("Costs").figure(&at_most("Total a year"), report.total_cost, "$/year"))
                .figure("Annual investment", report.annual_investment, "$/year")
                .figure(&at_most("Worst events a year"), yearly, "$/year")
                .figure("Capital cost", report.capital_cost, "$")
                .figure(&at_most("Worst event"), report.event_cost, "$/event")
                .figure("Total a year with nothing bought", report.do_nothing_cost, "$/year")
                .figure("Saving a year", saving, "$/year")
                .critical_loss(report.worst_critical_loss.as_ref());
        }
        if let Some(why) = explanation {
            let sentence = why.sentence(self.scenario, report);
            self.section("Why this plan").say([sentence]);
            self.say(why.limit_sentences(report)).say(why.notes(report));
        }
        if let Some(shown) = &report.restoration {
            self.event(shown, is_feasible && !is_bound && report.total_cost.is_some());
        }
    }

    fn attack(&mut self, report: &AttackReport) {
        let is_worst = report.is_the_worst();
        let status = match status(report.status, report.ac_proof.as_ref()) {
            // It is the attack that is proven, and not the purchases.
            _ if is_worst && report.ac_proof.is_none() => "Proven the worst attack",
            other => other,
        };
        (self.section("Proof").words("Status", status))
            .figure("Bound on any one event", report.upper_bound, "$/event")
            .under_ac(report.linear_total_cost, report.ac_proof.as_ref());
        let total = if is_worst { "Total a year" } else { "Total a year under this attack" };
        (self.section("Costs").figure(total, report.total_cost, "$/year"))
            .figure("Annual investment", report.annual_investment, "$/year")
            .figure("Capital cost", report.capital_cost, "$")
            .critical_loss(report.worst_critical_loss.as_ref());
        self.event(&report.restoration, is_worst);
    }

    fn restoration(&mut self, restoration: &Restoration) {
        let status = match restoration.status {
            Status::Optimal => "Proven the best restoration",
            Status::Stopped if restoration.under_ac => "Best found under AC",
            other => status(other, None),
        };
        let floor = Some(restoration.lower_bound).filter(|_| restoration.status != Status::Infeasible);
        self.section("Proof").words("Status", status).figure("Lower bound", floor, "$/event");
        self.section("The event").damage(restoration);
    }

    fn event(&mut self, shown: &Restoration, is_worst: bool) {
        self.section(if is_worst { "The worst attack" } else { "The attack shown" });
        self.say([shown.sentence()]).damage(shown);
    }

    fn damage(&mut self, shown: &Restoration) {
        self.figure("Event cost", shown.event_cost, "$/event");
        for (kind, _, cost) in shown.unserved() {
            self.figure(&format!("{kind}: cost"), cost, "$/event");
        }
        for (kind, kwh, _) in shown.unserved() {
            self.figure(&format!("{kind}: energy"), kwh, "kWh");
        }
        self.section("AC check").words("Verdict", if shown.ac.passed { "Passed" } else { "Failed" });
        self.say([shown.ac.sentence()]).say(shown.ac.findings.iter().map(|finding| &finding.message));
    }

    fn under_ac(&mut self, linear_total: Option<f64>, proof: Option<&AcProof>) -> &mut Self {
        let Some(proof) = proof else { return self };
        let is_proven = proof.linear_status == Status::Optimal;
        self.figure(if is_proven { "Linear total, proven" } else { "Linear total, not proven" }, linear_total, "$/year")
            .figure("Distinct attacks", proof.attacks, "")
            .figure("Attacks covered under AC", proof.attacks_covered, "")
    }

    fn critical_loss(&mut self, loss: Option<&CriticalLoss>) {
        let Some(loss) = loss else { return };
        if loss.status == Status::Optimal {
            self.figure("Most critical energy lost", loss.kwh, "kWh");
        } else {
            self.figure("Most critical energy lost, at most", loss.upper_bound_kwh, "kWh");
            self.figure("Most critical energy lost, as found", loss.kwh, "kWh");
        }
    }

    fn section(&mut self, title: &str) -> &mut Self {
        self.rows.extend([Row::Gap, Row::Heading(vec![text(title), Cell::Blank, Cell::Blank])]);
        self
    }

    fn say(&mut self, paragraphs: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        self.rows.extend(paragraphs.into_iter().map(prose));
        self
    }

    fn words(&mut self, label: &str, words: &str) -> &mut Self {
        self.rows.push(Row::Cells(vec![text(label), text(words)]));
        self
    }

    /// No row is written for a figure that is not known.
    fn figure(&mut self, label: &str, value: impl Into<Option<f64>>, unit: &str) -> &mut Self {
        if let Some(value) = value.into() {
            self.rows.push(Row::Cells(vec![text(label), self.units.cell(value, unit), text(self.units.name(unit))]));
        }
        self
    }
}
