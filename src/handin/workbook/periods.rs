//! The sheets that follow batteries, solar and fuel through the event: one by area, and one by bus.

use super::units::Units;
use super::{prose, text};
use crate::report::supply::quantities;
use crate::report::{BusState, Restoration};
use crate::spreadsheet::{Cell, Row};

/// A longer sheet would take minutes to write.
const MAX_ROWS: usize = 100_000;
const PERIOD_COLUMNS: [(&str, &str); 5] =
    [("Period", ""), ("Start", "h"), ("Length", "h"), ("Load", "%"), ("Sun", "%")];
const NOTE: &str = "Power holds throughout a period. What is stored, and the fuel left, are as at its end.";

/// A title, a unit, and the figure.
type BusColumn = (&'static str, &'static str, fn(&BusState) -> Option<f64>);

const BUS_COLUMNS: [BusColumn; 6] = [
    ("Generators", "kW", |now| running(now.generation_kw)),
    ("Solar", "kW", |now| running(now.solar_kw)),
    ("Discharge", "kW", |now| running(now.discharge_kw)),
    ("Charge", "kW", |now| running(now.charge_kw)),
    ("Stored", "kWh", |now| running(now.stored_kwh)),
    ("Fuel left", "kWh", |now| now.fuel_left_kwh),
];

/// `None` for what is idle or absent.
fn running(figure: f64) -> Option<f64> {
    (figure != 0.0).then_some(figure)
}

/// None unless some area has a battery, solar or a limit on its fuel.
pub(super) fn sheets(restoration: &Restoration, units: &Units) -> Vec<(&'static str, Vec<Row>)> {
    let (areas, periods) = (restoration.supplied_areas(), &restoration.periods);
    let Some(first) = periods.first().filter(|_| !areas.is_empty()) else { return Vec::new() };

    let columns = quantities(&areas);
    let titles: Vec<_> = columns.iter().map(|column| (column.title, column.unit)).collect();
    let names: Vec<&str> = areas.iter().map(|(name, _)| name.as_str()).collect();
    let by_area = table(restoration, units, ("Area", &names), &titles, &|item, period, column| {
        let area = areas[item].1;
        (columns[column].of)(area, area.periods.get(period)?)
    });

    let figure = |bus: usize, period: usize, column: &BusColumn| column.2(periods[period].buses.get(bus)?);
    let is_used = |bus: usize, column: &BusColumn| (0..periods.len()).any(|at| figure(bus, at, column).is_some());
    let buses: Vec<usize> =
        (0..first.buses.len()).filter(|&bus| BUS_COLUMNS.iter().any(|column| is_used(bus, column))).collect();
    let columns: Vec<&BusColumn> =
        BUS_COLUMNS.iter().filter(|column| buses.iter().any(|&bus| is_used(bus, column))).collect();
    let titles: Vec<_> = columns.iter().map(|column| (column.0, column.1)).collect();
    let names: Vec<&str> = buses.iter().map(|&bus| first.buses[bus].id.as_str()).collect();
    let by_bus = table(restoration, units, ("Bus", &names), &titles, &|item, period, column| {
        let (bus, column) = (buses[item], columns[column]);
        figure(bus, period, column).or_else(|| is_used(bus, column).then_some(0.0))
    });
    vec![("Areas by period", by_area), ("Sources by period", by_bus)]
}

/// A row for each item in each period. `figure` takes an item, a period and a column.
fn table(
    restoration: &Restoration,
    units: &Units,
    (noun, names): (&str, &[&str]),
    titles: &[(&str, &str)],
    figure: &dyn Fn(usize, usize, usize) -> Option<f64>,
) -> Vec<Row> {
    let mut rows = vec![units.heading(&[&[(noun, "")][..], &PERIOD_COLUMNS, titles].concat())];
    let most = MAX_ROWS / restoration.periods.len();
    for (item, name) in names.iter().enumerate().take(most) {
        let mut start = 0.0;
        for (at, period) in restoration.periods.iter().enumerate() {
            let mut cells = vec![text(name), Cell::plain(at as f64 + 1.0), units.cell(start, "h")];
            cells.extend([
                units.cell(period.hours, "h"),
                units.cell(period.load_factor, "%"),
                units.cell(period.solar_factor, "%"),
            ]);
            cells.extend(
                titles.iter().enumerate().map(|(column, (_, unit))| units.cell(figure(item, at, column), unit)),
            );
            rows.push(Row::Cells(cells));
            start += period.hours;
        }
    }
    rows.extend([Row::Gap, prose(NOTE)]);
    rows.extend(
        (names.len() > most).then(|| prose("The table is cut short here. The CSV and the JSON have the rest.")),
    );
    rows
}
