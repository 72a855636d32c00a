//! Cells that are merged with the one above, or that carry their own unit.

use std::mem::discriminant;

use super::bases::scale;
use super::grid::Cell;
use super::heading::{Field, Unit, unit};
use super::table::Table;
use crate::scenario::number::parse;

/// Repeats a merged cell in each of its rows, unless it is an amount or a line's name, which counts once.
pub fn repeat_merged(table: &mut Table) {
    use Field::{BuildCost, Capacitor, Existing, HardeningCost, Line, P, Q, S};
    for (column, heading) in table.headings.iter().enumerate() {
        let counts_once = |field| {
            matches!(field, P | Q | S | Existing | Capacitor | HardeningCost | BuildCost | Line)
                || Field::STORAGE.contains(&field)
        };
        if heading.field.is_none_or(counts_once) {
            continue;
        }
        for at in 1..table.rows.len() {
            if table.rows[at].cells.get(column).is_some_and(|cell| cell.merged) {
                table.rows[at].cells[column] = table.rows[at - 1].cells.get(column).cloned().unwrap_or_default();
            }
        }
    }
}

/// Makes cells such as `100 kW` plain figures in their column's unit. A column that has none takes that of its first
/// cell, unless some figure in it is bare. What does not fit stays, to be refused.
pub fn lift_units(table: &mut Table) {
    for (column, heading) in table.headings.iter_mut().enumerate() {
        let Some(field) = heading.field else { continue };
        let split = |cell: &Cell| with_unit(&cell.text).filter(|&(_, unit)| field.takes(unit));
        let cells = || table.rows.iter().filter_map(|row| row.cells.get(column));
        if heading.unit.is_none() && cells().all(|cell| cell.rough_value().is_none_or(|value| value == 0.0)) {
            heading.unit = cells().find_map(split).map(|(_, unit)| unit);
        }
        let Some(common) = heading.unit else { continue };
        for cell in table.rows.iter_mut().filter_map(|row| row.cells.get_mut(column)) {
            match split(cell) {
                Some((figure, own)) if own == common => *cell = figure,
                Some((figure, own)) if discriminant(&own) == discriminant(&common) => {
                    if let Ok(value) = parse(&figure.text, None) {
                        *cell = Cell::number(value * scale(Some(own)) / scale(Some(common)));
                    }
                }
                _ => {}
            }
        }
    }
}

fn with_unit(text: &str) -> Option<(Cell, Unit)> {
    let (figure, name) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let unit = Some(name).filter(|name| !name.is_empty() && !name.contains('%')).and_then(unit)?;
    Some((Cell::of(figure), unit)).filter(|(figure, _)| figure.is_number())
}
