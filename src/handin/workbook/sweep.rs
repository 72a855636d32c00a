//! The tables of a sweep: a row for each plan, and one for each of their purchases.

use super::summary::plan_status;
use super::tables::{priced, purchase_columns};
use super::units::{GAP, Units};
use super::{flag, prose, text};
use crate::report::{Names, Served, SweepAxis, SweepPoint, SweepReport, sentence};
use crate::scenario::Scenario;
use crate::solve::Status;
use crate::spreadsheet::{Cell, Row};

pub(super) fn plans(sweep: &SweepReport, units: &Units) -> Vec<Row> {
    let mut columns = vec![
        axis(sweep),
        ("Status", ""),
        ("Total a year", "$/year"),
        ("Lower bound", "$/year"),
        ("Gap", GAP),
        ("Capital cost", "$"),
        ("Annual investment", "$/year"),
        ("Worst event, at most", "$"),
        ("Critical energy lost, at most", "kWh"),
        ("Plan", ""),
    ];
    if sweep.axis.recuts_event() {
        columns.extend([
            ("Critical energy", "kWh"),
            ("Served by this plan, at least", "%"),
            ("This plan's share is proven exact", ""),
            ("Served by the study's plan, at least", "%"),
            ("The study's plan's share is proven exact", ""),
        ]);
    }
    let row = |point @ SweepPoint { value, report, .. }: &SweepPoint| {
        let is_feasible = report.status != Status::Infeasible;
        let mut cells = vec![
            units.exact(*value, axis(sweep).1),
            text(plan_status(report)),
            units.cell(report.total_cost, "$"),
            units.cell(is_feasible.then_some(report.lower_bound), "$"),
            units.cell(report.gap.filter(|_| is_feasible), GAP),
            units.cell(report.capital_cost, "$"),
            units.cell(report.annual_investment, "$"),
            units.cell(report.event_cost, "$"),
            units.cell(report.worst_critical_loss.as_ref().map(|loss| loss.upper_bound_kwh), "kWh"),
            text(report.total_cost.map(|_| sentence::purchases(&report.plan)).unwrap_or_default()),
        ];
        if sweep.axis.recuts_event() {
            cells.push(units.cell(point.critical_kwh, "kWh"));
            for served in point.served() {
                cells.push(units.cell(served.map(Served::rounded_down), "%"));
                cells.push(served.map_or(Cell::Blank, |served| flag(served.is_proven)));
            }
        }
        Row::Cells(cells)
    };
    [units.heading(&columns)].into_iter().chain(sweep.points.iter().map(row)).collect()
}

pub(super) fn purchases(scenario: &Scenario, sweep: &SweepReport, units: &Units) -> Vec<Row> {
    let energy = sweep.points.iter().any(|point| !point.report.plan.batteries.is_empty());
    let mut rows =
        vec![units.heading(&[&[axis(sweep)][..], &purchase_columns(energy), &[("Replaceable", "")]].concat())];
    for point in sweep.points.iter().filter(|point| point.report.total_cost.is_some()) {
        let scenario = sweep.axis.apply(scenario, point.value);
        for (kind, id, mut cells) in priced(&Names::new(&scenario), &point.report.plan, energy, units) {
            let bought = sweep.investments.iter().find(|bought| bought.kind == kind && bought.id == *id);
            cells.insert(0, units.exact(point.value, axis(sweep).1));
            cells.push(flag(bought.is_some_and(|bought| bought.replaceable_at.contains(&point.value))));
            rows.push(Row::Cells(cells));
        }
    }
    rows.extend([Row::Gap, prose(SweepReport::INVESTMENT_NOTE)]);
    rows
}

/// The swept term's title and unit.
fn axis(sweep: &SweepReport) -> (&'static str, &'static str) {
    (sweep.axis.title(), if sweep.axis == SweepAxis::Budget { "$" } else { "" })
}
