//! The sheets that are tables: each has its heading in the first row, and any notes under a gap.

use rustc_hash::FxHashMap;

use super::units::Units;
use super::{flag, prose, text};
use crate::draw::Zoning;
use crate::edit::{Field, Value};
use crate::grid::sort_falling;
use crate::handin::elements::Column;
use crate::handin::{self, Assumption, Dossier, Subject};
use crate::report::{InvestmentKind, Names, RankedAttack, Restoration, SwitchAction};
use crate::scenario::{Line, Plan, Scenario};
use crate::solve::Status;
use crate::spreadsheet::{Cell, Row};

const RANKED: &str = "No attack costs more than the first. Any others are the next worst found in the time allowed.";
const NO_ATTACK: &str = "The search was stopped before it had an attack to show.";

/// The titles and units of a table of purchases, which has their `energy` only if there is a battery among them.
pub(super) fn purchase_columns(energy: bool) -> Vec<(&'static str, &'static str)> {
    let sizes = [("Purchase", ""), ("Bus or line", ""), ("Rating", "kW")]
        .into_iter()
        .chain(energy.then_some(("Energy", "kWh")));
    sizes.chain([("Capital cost", "$"), ("Annual investment", "$/year")]).collect()
}

/// Each purchase, with its cells under [`purchase_columns`].
pub(super) fn priced<'a>(
    names: &Names,
    plan: &'a Plan,
    energy: bool,
    units: &Units,
) -> Vec<(InvestmentKind, &'a String, Vec<Cell>)> {
    let row = |(at, (kind, id)): (usize, (InvestmentKind, &'a String))| {
        let mut alone = Plan::default();
        let title = match kind {
            InvestmentKind::Generator => {
                alone.generators.push(plan.generators[at].clone());
                "Generator"
            }
            InvestmentKind::Battery => {
                alone.batteries.extend(plan.batteries.iter().find(|unit| unit.bus == *id).cloned());
                "Battery"
            }
            InvestmentKind::Solar => {
                alone.solar.extend(plan.solar.iter().find(|unit| unit.bus == *id).cloned());
                "Solar"
            }
            InvestmentKind::Hardening => {
                alone.hardened_lines.push(id.clone());
                "Hardening"
            }
            InvestmentKind::Tie => {
                alone.built_lines.push(id.clone());
                "New tie"
            }
        };
        (kind, id, [text(title), text(id)].into_iter().chain(figures(names, &alone, energy, units)).collect())
    };
    InvestmentKind::all_in(plan).enumerate().map(row).collect()
}

/// The rating, perhaps the energy, the capital cost and the annual investment. Ratings of different kinds are not
/// added.
fn figures(names: &Names, plan: &Plan, energy: bool, units: &Units) -> Vec<Cell> {
    let sum = |sizes: &mut dyn Iterator<Item = f64>| sizes.reduce(|sum, size| sum + size);
    let ratings = [
        sum(&mut plan.generators.iter().map(|unit| unit.kw)),
        sum(&mut plan.batteries.iter().map(|unit| unit.kw)),
        sum(&mut plan.solar.iter().map(|unit| unit.kw)),
    ];
    let mut ratings = ratings.into_iter().flatten();
    let mut cells = vec![units.cell(ratings.next().filter(|_| ratings.next().is_none()), "kW")];
    cells.extend(energy.then(|| units.cell(sum(&mut plan.batteries.iter().map(|unit| unit.kwh)), "kWh")));
    let purchase = names.purchase(plan);
    let costs = [purchase.capital_cost(&names.net), purchase.annual_cost(&names.net)];
    cells.extend(costs.map(|cost| units.cell(names.dollars(cost), "$")));
    cells
}

pub(super) fn purchases(dossier: &Dossier, plan: &Plan, units: &Units) -> Vec<Row> {
    let names = Names::new(&dossier.scenario);
    let (report, why) = match &dossier.subject {
        Subject::Plan { report, explanation, .. } => (Some(&**report), explanation.as_deref()),
        _ => (None, None),
    };
    let reasons = why.map_or(&[][..], |why| &why.purchases);
    let extra = if reasons.is_empty() { &[][..] } else { &[("What it is for", "")] };
    let energy = !plan.batteries.is_empty();
    let mut rows = vec![units.heading(&[&purchase_columns(energy), extra].concat())];
    for (kind, id, mut cells) in priced(&names, plan, energy, units) {
        if let Some((reason, report)) =
            reasons.iter().find(|reason| reason.kind == kind && reason.id == *id).zip(report)
        {
            let sites = reason.other_sites.as_ref().map(|sites| format!(" {}", sites.sentence()));
            cells.push(text(reason.sentence(report) + &sites.unwrap_or_default()));
        }
        rows.push(Row::Cells(cells));
    }
    let note = match report {
        Some(report) if report.status == Status::Infeasible => {
            "No plan meets the cap on critical energy lost. These purchases come closest."
        }
        Some(report) if report.total_cost.is_none() => "No plan was found that is sure to hold against every attack.",
        _ if rows.len() == 1 => "Nothing is bought.",
        _ => "Annual investment is the capital cost spread over the lifetime at the discount rate, plus maintenance.",
    };
    let total = [text("Total"), Cell::Blank].into_iter().chain(figures(&names, plan, energy, units));
    rows.extend([Row::Total(total.chain(extra.iter().map(|_| Cell::Blank)).collect()), Row::Gap, prose(note)]);
    rows
}

pub(super) fn attacks(subject: &Subject, units: &Units) -> Vec<Row> {
    let columns = [
        ("Rank", ""),
        ("Lines out", ""),
        ("Event cost", "$"),
        ("Critical energy lost", "kWh"),
        ("Shown on the other sheets", ""),
    ];
    let mut rows = vec![units.heading(&columns)];
    let Some(shown) = subject.restoration().map(RankedAttack::of) else {
        return rows.into_iter().chain([Row::Gap, prose(NO_ATTACK)]).collect();
    };
    let ranking = match subject {
        Subject::Plan { ranking, .. } => ranking.as_deref(),
        Subject::Attack(report) => Some(&**report),
        Subject::Restoration(_) | Subject::Sweep(_) => None,
    };
    let ranked = ranking.map_or(&[][..], |ranking| &ranking.worst_attacks);
    let mut attacks: Vec<&RankedAttack> =
        [&shown].into_iter().chain(ranked.iter().filter(|attack| attack.outages != shown.outages)).collect();
    // To the cent, so that the attack shown leads those that cost the same.
    sort_falling(&mut attacks, |attack| (100.0 * attack.event_cost).round());
    for (rank, attack) in (1..).zip(attacks) {
        let (is_ranked, is_shown) = (rank <= ranked.len(), attack.outages == shown.outages);
        if is_ranked || is_shown {
            rows.push(Row::Cells(vec![
                units.cell(is_ranked.then_some(rank as f64), ""),
                text(if attack.outages.is_empty() { "none".into() } else { attack.outages.join(", ") }),
                units.cell(attack.event_cost, "$"),
                units.cell(attack.critical_loss_kwh, "kWh"),
                flag(is_shown),
            ]));
        }
    }
    let note = match (ranking, subject) {
        (Some(ranking), _) if ranking.status == Status::Infeasible => ranking.sentence(),
        (Some(ranking), _) => ranking.caveat().unwrap_or_else(|| RANKED.into()),
        (None, Subject::Plan { .. }) => "No other attacks were ranked.".into(),
        (None, _) => "These outages were given, and need not be the worst.".into(),
    };
    rows.extend([Row::Gap, prose(note)]);
    rows
}

pub(super) fn switching(scenario: &Scenario, restoration: Option<&Restoration>, zoning: &Zoning) -> Vec<Row> {
    let mut rows = vec![Row::Heading(["Step", "Action", "Line", "From", "To", "Purpose"].map(text).into())];
    let Some(restoration) = restoration else { return rows.into_iter().chain([Row::Gap, prose(NO_ATTACK)]).collect() };
    let mut add = |action: &str, line: &Line, purpose: &str| {
        let words = [action, &line.id, &line.from, &line.to, purpose].map(text);
        rows.push(Row::Cells([Cell::plain(rows.len() as f64)].into_iter().chain(words).collect()));
    };
    let lines = &scenario.feeder.lines;
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| line.switchable && !line.normally_open) {
        if let Some(zone) = zoning.at_ends(at).find_map(|zone| zone.failure) {
            add("Open", line, &format!("Isolation of failed zone {zone}"));
        }
    }
    let by_id: FxHashMap<&String, &Line> = lines.iter().map(|line| (&line.id, line)).collect();
    for operation in &restoration.switch_operations {
        if let Some(line) = by_id.get(&operation.line) {
            add(if operation.action == SwitchAction::Open { "Open" } else { "Close" }, line, "Restoration");
        }
    }
    let note = match rows.len() {
        1 => "No switch is operated: every surviving line keeps its normal state.",
        _ => "The failed lines are taken to be open. Openings come first, so that no loop ever forms.",
    };
    rows.extend([Row::Gap, prose(note)]);
    rows
}

/// A column with nothing in it is left out.
pub(super) fn elements(mut columns: Vec<Column>, units: &Units) -> Vec<Row> {
    let length = columns[0].values.len();
    columns.retain(|column| length == 0 || !column.is_blank());
    let cell = |column: &Column, at: usize| match &column.values[at] {
        Value::Number(number) if column.unit.is_empty() => units.exact(*number, ""),
        Value::Number(number) => units.cell(*number, column.unit),
        Value::Blank => Cell::Blank,
        Value::Flag(value) => flag(*value),
        Value::Text(words) => text(words),
    };
    let heading = units.heading(&columns.iter().map(|column| (column.title, column.unit)).collect::<Vec<_>>());
    let rows = (0..length).map(|at| Row::Cells(columns.iter().map(|column| cell(column, at)).collect()));
    [heading].into_iter().chain(rows).collect()
}

pub(super) fn assumptions(scenario: &Scenario, plan: &Plan, units: &Units) -> Vec<Row> {
    let stated = |field: &Field, at: usize| match field.value(scenario, at) {
        Value::Number(number) => [units.exact(number, field.unit), text(units.name(field.unit))],
        _ => [text(field.reading(scenario, at)), Cell::Blank],
    };
    let mut rows = vec![Row::Heading(["Group", "Assumption", "Value", "Unit"].map(text).into())];
    for (group, assumptions) in handin::assumptions(scenario, plan) {
        let mut add = |label: &str, [value, unit]: [Cell; 2]| {
            rows.push(Row::Cells(vec![text(group), text(label), value, unit]));
        };
        for assumption in assumptions {
            match assumption {
                Assumption::Term(field) => add(field.label, stated(field, 0)),
                Assumption::Steps { item, fields, count: count @ 1.., .. } => {
                    for (at, field) in (0..count).flat_map(|at| fields.iter().map(move |field| (at, field))) {
                        add(&format!("{item} {}: {}", at + 1, field.label.to_lowercase()), stated(field, at));
                    }
                }
                other => {
                    let (label, words) = other.reading(scenario);
                    add(label, [text(words), Cell::Blank]);
                }
            }
        }
    }
    rows
}
