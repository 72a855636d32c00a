//! Results as plain text for a terminal: the answer in a sentence, then tables.

use super::format::{count, gap, kw, kwh, list, number, percent};
use super::sentence::purchases;
use super::supply::{Quantity, quantities};
use super::{
    AcCheck, AcProof, Area, AreaKind, Asset, AssetKind, AttackReport, CriticalLoss, Explanation, PlanReport,
    Restoration, SweepPoint, SweepReport, SwitchAction, TextTable,
};
use crate::grid::sort_falling;
use crate::scenario::text::printable;
use crate::scenario::{Plan, Scenario};
use crate::solve::Status;

const WIDTH: usize = 100;
/// So many microgrids have a table of their periods, and so many existing batteries or solar arrays a row each.
const MOST_TABLES: usize = 8;
const MOST_EXISTING: usize = 20;

impl PlanReport {
    pub(crate) fn to_text(&self, scenario: &Scenario, explanation: Option<&Explanation>) -> String {
        let mut page = Page::new(scenario, &self.sentence(scenario));
        let status = match self.status {
            Status::Optimal => "optimal",
            Status::Stopped if self.ac_proof.as_ref().is_some_and(|proof| proof.holds) => "holds under AC",
            Status::Stopped => "stopped",
            Status::Infeasible => "infeasible",
        };
        let proof = self.status != Status::Infeasible;
        let saving = self.do_nothing_cost.zip(self.total_cost).filter(|(nothing, _)| *nothing > 0.0);
        let bound = self.event_cost_is_bound();
        let at_most = |name: &str| if bound { format!("{name}, at most") } else { name.into() };
        let shown = self.restoration.as_ref().filter(|_| bound).map(|shown| shown.event_cost);
        page.figures(&[
            ("Status", Some(status.into())),
            (&at_most("Total a year"), self.total_cost.map(|cost| self.currency.amount(cost))),
            ("  Investment a year", self.annual_investment.map(|cost| self.currency.amount(cost))),
            (
                &at_most("  Worst events a year"),
                self.event_cost.map(|cost| self.currency.amount(cost * scenario.event.per_year)),
            ),
            ("Bound on any one event", self.event_cost.filter(|_| bound).map(|cost| self.currency.amount(cost))),
            ("Cost of the one attack shown", shown.map(|cost| self.currency.amount(cost))),
            (linear_label(&self.ac_proof), self.linear_total_cost.map(|cost| self.currency.amount(cost))),
            ("Attacks covered under AC", self.ac_proof.as_ref().map(AcProof::covered)),
            ("Lower bound", proof.then(|| self.currency.amount(self.lower_bound))),
            ("Gap", self.gap.filter(|_| proof).map(gap)),
            ("Capital cost", self.capital_cost.map(|cost| self.currency.amount(cost))),
            ("Total a year with nothing bought", self.do_nothing_cost.map(|cost| self.currency.amount(cost))),
            ("Saving a year", saving.map(|(nothing, total)| self.currency.amount(nothing - total))),
            ("  as a share", saving.map(|(nothing, total)| percent(1.0 - total / nothing, 1))),
            ("Most critical energy lost", self.worst_critical_loss.as_ref().map(CriticalLoss::figure)),
        ]);
        page.paragraphs(self.worst_critical_loss.as_ref().map(CriticalLoss::sentence).as_slice());
        page.plan(scenario, &self.plan);
        if let Some(explanation) = explanation {
            page.explanation(scenario, self, explanation);
        }
        if let Some(restoration) = &self.restoration {
            let title = match self.status {
                Status::Infeasible => "Attack",
                _ if bound => "One attack, not proven to be the worst",
                _ => "Worst attack",
            };
            page.restoration(title, restoration);
        }
        page.0
    }
}

impl AttackReport {
    pub(crate) fn to_text(&self, scenario: &Scenario) -> String {
        let mut page = Page::new(scenario, &self.sentence());
        let is_worst = self.is_the_worst();
        let total = if is_worst { "Total a year" } else { "Total a year under this attack" };
        page.figures(&[
            (total, Some(self.currency.amount(self.total_cost))),
            ("  Investment a year", Some(self.currency.amount(self.annual_investment))),
            ("Capital cost", Some(self.currency.amount(self.capital_cost))),
            (linear_label(&self.ac_proof), self.linear_total_cost.map(|cost| self.currency.amount(cost))),
            ("Attacks covered under AC", self.ac_proof.as_ref().map(AcProof::covered)),
            ("Bound on any one event", self.upper_bound.filter(|_| !is_worst).map(|cost| self.currency.amount(cost))),
            ("Most critical energy lost", self.worst_critical_loss.as_ref().map(CriticalLoss::figure)),
        ]);
        page.paragraphs(self.worst_critical_loss.as_ref().map(CriticalLoss::sentence).as_slice());
        page.plan(scenario, &self.plan);
        page.restoration("Attack", &self.restoration);
        if self.worst_attacks.len() > 1 {
            let rows = (self.worst_attacks.iter()).map(|attack| {
                vec![list(&attack.outages), self.currency.amount(attack.event_cost), kwh(attack.critical_loss_kwh)]
            });
            page.table(&["<Worst attacks", "Event cost", "Critical loss"], rows);
        }
        page.0
    }
}

impl Restoration {
    pub(crate) fn to_text(&self, scenario: &Scenario) -> String {
        let mut page = Page::new(scenario, &self.sentence());
        page.plan(scenario, &self.plan);
        page.restoration("Outages", self);
        page.0
    }
}

impl SweepReport {
    pub(crate) fn to_text(&self, scenario: &Scenario) -> String {
        let (title, mut page) = (self.axis.title(), Page::new(scenario, &self.sentence()));
        let header =
            [title, "Total a year", "Capital", "Event cost", "Most critical loss", "One more outage", "<Status"];
        page.table(&header, self.points.iter().map(|point| self.row(point)));
        let planned = self.points.iter().filter(|point| point.report.restoration.is_some());
        page.table(
            &[title, "<Plan"],
            planned.map(|point| vec![self.label(point.value), purchases(&point.report.plan)]),
        );
        page.text_table(self.served_table());
        page.text_table(self.investment_table());
        if !self.investments.is_empty() {
            page.paragraphs(&[Self::INVESTMENT_NOTE.into()]);
        }
        page.0
    }

    fn row(&self, point: &SweepPoint) -> Vec<String> {
        let report = &point.report;
        let one_more = point.one_more_outage.as_ref().map(|attack| match point.one_more_outage_status {
            Some(Status::Optimal) => self.currency.amount(attack.event_cost),
            Some(Status::Infeasible) => "over the cap".into(),
            _ if point.one_more_outage_holds == Some(true) => self.currency.amount(attack.event_cost),
            _ => format!("{} so far", self.currency.amount(attack.event_cost)),
        });
        let status = match (report.status, report.gap) {
            (Status::Optimal, _) => "optimal".into(),
            (Status::Infeasible, _) => "infeasible".into(),
            (Status::Stopped, Some(share)) if report.ac_proof.as_ref().is_some_and(|proof| proof.holds) => {
                format!("holds under AC, gap {}", gap(share))
            }
            (Status::Stopped, Some(share)) => format!("stopped, gap {}", gap(share)),
            (Status::Stopped, None) => "stopped".into(),
        };
        let at_most = if report.event_cost_is_bound() { "at most " } else { "" };
        let [total, event] = [report.total_cost, report.event_cost]
            .map(|cost| cost.map(|cost| format!("{at_most}{}", self.currency.amount(cost))));
        let capital = report.capital_cost.map(|cost| self.currency.amount(cost));
        let closest = report.shortfall.as_ref().map(|shortfall| kwh(shortfall.best_critical_loss_kwh));
        let critical = report.worst_critical_loss.as_ref().map(CriticalLoss::figure).or(closest);
        let label = Some(self.label(point.value));
        let cells = [label, total, capital, event, critical, one_more, Some(status)];
        cells.map(|cell| cell.unwrap_or_else(|| "-".into())).into()
    }
}

/// A report being written, block by block. All text passes through [`printable`].
struct Page(String);

impl Page {
    fn new(scenario: &Scenario, sentence: &str) -> Self {
        let mut page = Self(String::new());
        page.paragraphs(std::slice::from_ref(&scenario.name));
        page.paragraphs(&[sentence.into()]);
        page
    }

    fn block(&mut self, lines: &[String]) {
        if !self.0.is_empty() && !lines.is_empty() {
            self.0.push('\n');
        }
        self.0.extend(lines.iter().map(|line| format!("{}\n", line.trim_end())));
    }

    fn paragraphs(&mut self, paragraphs: &[String]) {
        let mut lines = Vec::new();
        for paragraph in paragraphs.iter().filter(|paragraph| !paragraph.is_empty()) {
            let mut line = String::new();
            for word in printable(paragraph).split_inclusive(' ') {
                if !line.is_empty() && line.chars().count() + word.chars().count() > WIDTH {
                    lines.push(std::mem::take(&mut line));
                }
                line += word;
            }
            lines.push(line);
        }
        self.block(&lines);
    }

    /// Columns are aligned right, but for those whose title starts with `<`. A table without rows is left out.
    fn table(&mut self, header: &[&str], rows: impl Iterator<Item = Vec<String>>) {
        let mut rows: Vec<Vec<String>> = rows.map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
        let titles: Vec<String> = header.iter().map(|title| title.trim_start_matches('<').into()).collect();
        if !rows.is_empty() && titles.iter().any(|title| !title.is_empty()) {
            rows.insert(0, titles);
        }
        let mut lines = vec![String::new(); rows.len()];
        for (column, title) in header.iter().enumerate() {
            let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(rows.iter().map(|row| &row[column])) {
                *line +=
                    &if title.starts_with('<') { format!("{cell:<width$}  ") } else { format!("{cell:>width$}  ") };
            }
        }
        self.block(&lines);
    }

    fn text_table(&mut self, table: TextTable) {
        let header = table.headings.iter().map(|title| title.strip_prefix('#').map_or(format!("<{title}"), Into::into));
        let header: Vec<String> = header.collect();
        self.table(&header.iter().map(String::as_str).collect::<Vec<_>>(), table.rows.into_iter());
    }

    fn explanation(&mut self, scenario: &Scenario, report: &PlanReport, explanation: &Explanation) {
        self.paragraphs(&[format!("Why: {}", explanation.sentence(scenario, report))]);
        for reason in &explanation.purchases {
            let sites = reason.other_sites.as_ref().map(|sites| sites.sentence());
            self.paragraphs(&[format!("{}: {}", reason.title(), reason.sentence(report)), sites.unwrap_or_default()]);
        }
        self.paragraphs(&explanation.limit_sentences(report));
        self.paragraphs(&explanation.notes(report));
    }

    fn figures(&mut self, figures: &[(&str, Option<String>)]) {
        self.table(&["<", ""], figures.iter().filter_map(|(name, value)| Some(vec![(*name).into(), value.clone()?])));
    }

    fn plan(&mut self, scenario: &Scenario, plan: &Plan) {
        let row = |bus: &str, asset: Asset| -> Vec<String> {
            let sizes = [Some((asset.kw, "kW")), asset.kwh.map(|kwh| (kwh, "kWh"))].into_iter().flatten();
            let sizes = sizes.map(|(size, unit)| format!("{} {unit}", number(size, 1)));
            [bus.into()].into_iter().chain(sizes).chain([if asset.new { "new" } else { "existing" }.into()]).collect()
        };
        let headers: [&[&str]; 3] = [
            &["<Generator at bus", "Rating", "<"],
            &["<Battery at bus", "Rating", "Energy", "<"],
            &["<Solar at bus", "Rating", "<"],
        ];
        for (kind, header) in AssetKind::ALL.into_iter().zip(headers) {
            let assets = Asset::all(scenario, plan).filter(|(_, asset)| asset.kind == kind);
            let (mut listed, mut existing): (Vec<_>, Vec<_>) = assets.partition(|(_, asset)| asset.new);
            if kind == AssetKind::Generator || existing.len() <= MOST_EXISTING {
                listed.append(&mut existing);
            }
            let rest = Asset::total(existing.iter().map(|(_, asset)| *asset));
            let rest = rest.map(|total| row(&count(existing.len(), "bus"), total));
            self.table(header, listed.into_iter().map(|(bus, asset)| row(bus, asset)).chain(rest));
        }
        self.paragraphs(&[listed("Hardened lines", &plan.hardened_lines), listed("New ties", &plan.built_lines)]);
    }

    fn restoration(&mut self, title: &str, restoration: &Restoration) {
        let switched = |action: SwitchAction| -> Vec<String> {
            let operations = restoration.switch_operations.iter().filter(|operation| operation.action == action);
            operations.map(|operation| operation.line.clone()).collect()
        };
        self.paragraphs(&[
            format!("{title}: {}", list(&restoration.outages)),
            some_listed("Isolated with their zones", &restoration.isolated_buses),
            listed("Switches to open", &switched(SwitchAction::Open)),
            listed("Switches to close", &switched(SwitchAction::Close)),
        ]);
        let kinds = restoration.unserved();
        let all = ("All", kinds.iter().map(|kind| kind.1).sum(), restoration.event_cost);
        let rows = kinds
            .into_iter()
            .chain([all])
            .map(|(kind, energy, cost)| vec![kind.into(), kwh(energy), restoration.currency.amount(cost)]);
        self.table(&["<In one event", "Energy", "Cost"], rows);
        self.areas(restoration);
        self.supply(restoration);
        self.voltage_control(restoration);
        self.ac_check(&restoration.ac);
    }

    /// A row for each area. Under zone isolation the dark ones, which can be hundreds, share a row.
    fn areas(&mut self, restoration: &Restoration) {
        let (areas, names) = (&restoration.areas, restoration.supplied_areas());
        let shares_row = |area: &&Area| area.kind == AreaKind::Dark && !restoration.isolated_buses.is_empty();
        let (dark, others): (Vec<&Area>, Vec<&Area>) = areas.iter().partition(shares_row);
        let any = |rating: fn(&Area) -> f64| areas.iter().any(|area| rating(area) > 0.0);
        let shown = [true, true, any(|area| area.battery_kw), any(|area| area.solar_kw), true, true, true];
        let rows = others.chunks(1).chain((!dark.is_empty()).then_some(&dark[..])).map(|areas| {
            let name = names.iter().find(|(_, area)| std::ptr::eq(*area, areas[0]));
            kept(area_row(name.map(|(name, _)| name.as_str()), areas), shown)
        });
        self.table(
            &kept(["<Area", "Generators", "Batteries", "Solar", "Peak demand", "Served", "<Buses"], shown),
            rows,
        );
    }

    /// Where there are batteries, solar or a limit on fuel: each area's energy, then the largest microgrids by period.
    fn supply(&mut self, restoration: &Restoration) {
        let mut areas = restoration.supplied_areas();
        areas.retain(|(_, area)| area.has_storage() || area.periods.iter().any(|now| now.demand_kw > 0.0));
        let hours = || restoration.periods.iter().map(|period| period.hours);
        let in_all = |quantity: &Quantity, area: &Area| -> Option<f64> {
            let mut figures = area.periods.iter().map(|now| (quantity.of)(area, now));
            match quantity.unit {
                "kW" => figures.zip(hours()).map(|(kw, hours)| Some(kw? * hours)).sum(),
                _ => figures.next_back()?,
            }
        };
        let cell = |figure: Option<f64>| figure.map_or("-".into(), |figure| number(figure, 1));
        let columns = quantities(&areas);
        let title = |quantity: &&Quantity| if quantity.key == "stored_kwh" { "Stored at end" } else { quantity.title };
        let header: Vec<&str> = ["<kWh in one event"].into_iter().chain(columns.iter().map(title)).collect();
        let rows = areas.iter().map(|(name, area)| {
            [name.clone()].into_iter().chain(columns.iter().map(|quantity| cell(in_all(quantity, area)))).collect()
        });
        self.table(&header, rows);

        let changes = |area: &Area| area.kind == AreaKind::Microgrid && area.has_storage() && area.periods.len() > 1;
        let mut microgrids: Vec<_> = areas.iter().filter(|(_, area)| changes(area)).collect();
        let others = microgrids.len().saturating_sub(MOST_TABLES);
        if others > 0 {
            sort_falling(&mut microgrids, |(_, area)| area.periods.iter().map(|now| now.demand_kw).sum());
        }
        for microgrid @ (name, area) in microgrids.into_iter().take(MOST_TABLES) {
            let columns = quantities(std::slice::from_ref(microgrid));
            let titles = columns.iter().map(|quantity| format!("{} {}", quantity.title, quantity.unit));
            let header: Vec<String> = [format!("<{name}")].into_iter().chain(titles).collect();
            let mut end = 0.0;
            let rows = area.periods.iter().zip(hours()).map(|(now, hours)| {
                let span = [end, end + hours].map(|hour: f64| (hour * 100.0).round() / 100.0);
                end += hours;
                let figures = columns.iter().map(|quantity| cell((quantity.of)(area, now)));
                [format!("{}-{} h", span[0], span[1])].into_iter().chain(figures).collect()
            });
            self.table(&header.iter().map(String::as_str).collect::<Vec<_>>(), rows);
        }
        if others > 0 {
            self.paragraphs(&[format!("--csv also has the periods of {}.", count(others, "smaller microgrid"))]);
        }
    }

    /// The regulators and capacitors that are in use, in the period with the highest load.
    fn voltage_control(&mut self, restoration: &Restoration) {
        let Some(peak) = restoration.peak() else { return };
        let boosts = peak.lines.iter().filter(|line| line.boost_pu != 0.0);
        let boosts = boosts.map(|line| vec![line.id.clone(), format!("{:+.4} p.u.", line.boost_pu)]);
        self.table(&["<Regulator or tap on line", "Boost at the peak"], boosts);
        let capacitors = peak.buses.iter().filter(|bus| bus.capacitor_kvar > 0.0);
        let capacitors = capacitors.map(|bus| vec![bus.id.clone(), format!("{} kvar", number(bus.capacitor_kvar, 0))]);
        self.table(&["<Capacitor at bus", "Output at the peak"], capacitors);
    }

    fn ac_check(&mut self, check: &AcCheck) {
        self.paragraphs(&[check.sentence()]);
        self.paragraphs(&check.findings.iter().map(|finding| format!("- {}", finding.message)).collect::<Vec<_>>());
        if !check.passed {
            self.paragraphs(&["With --ac, the answer keeps these limits, at whatever that costs.".into()]);
        }
        self.text_table(check.period_table());
        self.text_table(check.generator_table());
    }
}

fn linear_label(proof: &Option<AcProof>) -> &'static str {
    match proof.as_ref().is_some_and(|proof| proof.linear_status == Status::Optimal) {
        true => "Total a year in the linear model",
        false => "Linear total so far, not proven",
    }
}

/// Empty if there are no ids.
fn listed(title: &str, ids: &[String]) -> String {
    if ids.is_empty() { String::new() } else { format!("{title}: {}", list(ids)) }
}

/// The same, with only the first few of many buses.
fn some_listed(title: &str, buses: &[String]) -> String {
    if buses.is_empty() { String::new() } else { format!("{title}: {}", some_buses(buses)) }
}

fn some_buses(buses: &[String]) -> String {
    const MOST_NAMED: usize = 10;
    let named = buses[..buses.len().min(MOST_NAMED)].join(", ");
    if buses.len() > MOST_NAMED { format!("{named}, … ({})", count(buses.len(), "bus")) } else { named }
}

fn kept<T, const N: usize>(cells: [T; N], shown: [bool; N]) -> Vec<T> {
    cells.into_iter().zip(shown).filter_map(|(cell, shown)| shown.then_some(cell)).collect()
}

/// Some areas of one kind together, under that kind unless they have a name.
fn area_row(name: Option<&str>, areas: &[&Area]) -> [String; 7] {
    let kind = match areas[0].kind {
        AreaKind::Substation => "Substation-fed",
        AreaKind::Microgrid => "Microgrid",
        AreaKind::Dark => "Dark",
    };
    let peaks =
        || areas.iter().filter_map(|area| area.periods.iter().max_by(|a, b| a.demand_kw.total_cmp(&b.demand_kw)));
    let buses: Vec<String> = areas.iter().flat_map(|area| area.buses.clone()).collect();
    let total = |rating: fn(&Area) -> f64| areas.iter().map(|area| rating(area)).sum();
    [
        name.unwrap_or(kind).into(),
        kw(total(|area| area.generator_kw)),
        match total(|area| area.battery_kw) {
            0.0 => kw(0.0),
            rating => format!("{}, {}", kw(rating), kwh(total(|area| area.battery_kwh))),
        },
        kw(total(|area| area.solar_kw)),
        kw(peaks().map(|peak| peak.demand_kw).sum()),
        kw(peaks().map(|peak| peak.served_kw).sum()),
        some_buses(&buses),
    ]
}
