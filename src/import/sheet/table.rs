//! Finds the bus tables and line tables in a sheet, among titles, footnotes and each other.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::buses::loosely;
use super::grid::{Row, Sheet};
use super::heading::{Field, Heading, Unit, headings, unit};
use crate::import::ImportError;
use crate::import::log::brief;

/// The rows under one row of headings.
pub struct Table {
    pub place: String,
    pub semicolons: bool,
    pub hidden: bool,
    pub headings: Vec<Heading>,
    pub rows: Vec<Row>,
    /// The rows from this number on are under a title that calls them ties.
    pub ties_from: Option<usize>,
}

/// A sheet's tables, and the text outside them.
#[derive(Default)]
pub struct Contents {
    pub tables: Vec<Table>,
    pub prose: Vec<String>,
    /// The rows above the first headings, which are all of them if there are none.
    pub preamble: Vec<Row>,
}

/// The two ends of a line, whichever way it is written.
pub type Pair = [String; 2];

pub fn pairs(rows: &[Row], ends: [usize; 2]) -> FxHashSet<Pair> {
    let pair = |row: &Row| {
        let mut pair = ends.map(|column| loosely(row.text(column)));
        pair.sort();
        pair
    };
    rows.iter().map(pair).filter(|pair| !pair[0].is_empty()).collect()
}

/// Whether two tables list so many of the same lines that they are versions of a feeder, and not parts of one.
pub fn are_rivals(first: &FxHashSet<Pair>, second: &FxHashSet<Pair>) -> bool {
    let shared = first.intersection(second).count();
    shared > 0 && 2 * shared > first.len().min(second.len()) && 5 * shared > first.len().max(second.len())
}

impl Table {
    pub fn columns(&self, field: Field) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(move |&column| self.headings[column].field == Some(field))
    }

    pub fn column(&self, field: Field) -> Option<usize> {
        self.columns(field).next()
    }

    pub fn is_of_lines(&self) -> bool {
        self.column(Field::From).is_some()
    }

    pub fn has_load(&self) -> bool {
        self.column(Field::P).or(self.column(Field::S)).is_some()
    }

    /// The ends of its lines, if it has any.
    pub fn pairs(&self) -> FxHashSet<Pair> {
        let ends = self.column(Field::From).zip(self.column(Field::To));
        ends.map(|ends| pairs(&self.rows, ends.into())).unwrap_or_default()
    }

    pub fn at(&self, row: &Row, cause: impl std::fmt::Display) -> ImportError {
        ImportError::at(format!("{}, row {}", self.place, row.number), cause)
    }
}

pub fn contents(sheet: &Sheet) -> Result<Contents, ImportError> {
    // Each row without a number is tried as headings, which is slow.
    const MAX_TEXT_CELLS: usize = 100_000;
    if sheet.rows.iter().filter(|row| !row.has_number()).map(|row| row.cells.len()).sum::<usize>() > MAX_TEXT_CELLS {
        return Err(ImportError::at(&sheet.place, format!("over {MAX_TEXT_CELLS} cells are in rows with no number")));
    }
    let mut contents = Contents::default();
    // The columns of the tables being filled, which are the last ones found.
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut after_tie_title = calls_them_ties(&sheet.name);
    let mut rows = &sheet.rows[..];
    while let Some(row) = rows.first() {
        let first = contents.tables.len() - spans.len();
        if let Some((texts, height)) = header(rows) {
            let (ranges, found): (Vec<_>, Vec<_>) = side_by_side(&texts).into_iter().unzip();
            let ties_from = after_tie_title.then_some(0);
            let table = |headings| Table {
                place: sheet.place.clone(),
                semicolons: sheet.semicolons,
                hidden: sheet.hidden,
                headings,
                rows: Vec::new(),
                ties_from,
            };
            contents.tables.extend(found.into_iter().map(table));
            (spans, rows) = (ranges, &rows[height..]);
            continue;
        }
        rows = &rows[1..];
        let text = row.joined();
        after_tie_title = calls_them_ties(&text) || after_tie_title && spans.is_empty();
        if spans.is_empty() {
            contents.preamble.push(row.clone());
            continue;
        }
        if calls_them_ties(&text) || is_aside(row) {
            for table in contents.tables[first..].iter_mut().filter(|_| after_tie_title) {
                table.ties_from.get_or_insert(row.number);
            }
            contents.prose.push(text);
            continue;
        }
        let width = spans.last().map_or(0, |span| span.end);
        if let Some(extra) = row.cells.iter().skip(width).find(|cell| cell.is_number() && cell.stored.is_none()) {
            let cause = format!(
                "`{}` is past the last heading. If a comma splits a number in two, save with semicolons or \
                 decimal points",
                brief(&extra.text)
            );
            return Err(contents.tables[first].at(row, cause));
        }
        for (table, span) in contents.tables[first..].iter_mut().zip(&spans) {
            table.rows.extend(row.part(span));
        }
    }
    Ok(contents)
}

/// The headings that `rows` start with, and how many rows they take. Units often have a row of their own.
fn header(rows: &[Row]) -> Option<(Vec<String>, usize)> {
    let heads = |texts: &[String]| headings(&texts.iter().map(String::as_str).collect::<Vec<_>>()).is_some();
    let upper = rows.first().filter(|row| row.filled().count() > 1 && !row.has_number())?;
    let texts: Vec<String> = upper.cells.iter().map(|cell| cell.text.clone()).collect();
    let is_unit = |text: &str| {
        text.len() > 1
            && matches!(
                Heading::read(text, true).unit.or(unit(text)),
                Some(
                    Unit::Active(_)
                        | Unit::Reactive(_)
                        | Unit::Apparent(_)
                        | Unit::Energy(_)
                        | Unit::Ohm(_)
                        | Unit::OhmPerKm(_)
                        | Unit::Pu(_)
                )
            )
    };
    let alone = heads(&texts).then(|| (texts.clone(), 1));
    let Some(lower) = rows.get(1).filter(|row| !row.has_number() && row.filled().any(is_unit)) else { return alone };
    if heads(&lower.cells.iter().map(|cell| cell.text.clone()).collect::<Vec<_>>()) {
        return alone;
    }
    let merged = |column: usize| {
        let (own, below) = (upper.text(column), unit(lower.text(column)));
        if below.is_some() && Heading::read(own, true).unit == below && unit(own).is_none() {
            return own.to_owned();
        }
        // "Battery" may stand over both its kW and its kWh.
        let shares_title = own.is_empty() && matches!(below, Some(Unit::Energy(_)));
        let title = if shares_title { upper.text(column.saturating_sub(1)) } else { own };
        let both = format!("{title} {}", lower.text(column)).trim().to_owned();
        let is_known = |text: &str| [true, false].iter().any(|&of_lines| Heading::read(text, of_lines).field.is_some());
        let stands_alone = unit(lower.text(column)).is_none() && is_known(lower.text(column));
        if stands_alone && !is_known(&both) { lower.text(column).to_owned() } else { both }
    };
    let merged: Vec<String> = (0..upper.cells.len().max(lower.cells.len())).map(merged).collect();
    heads(&merged).then_some((merged, 2)).or(alone)
}

/// Splits headings where a blank column or a repeat of the first heading starts another table.
fn side_by_side(texts: &[String]) -> Vec<(Range<usize>, Vec<Heading>)> {
    let read = |span: Range<usize>| {
        let headings = headings(&texts[span.clone()].iter().map(String::as_str).collect::<Vec<_>>())?;
        Some((span, headings))
    };
    let first = texts.iter().position(|text| !text.is_empty()).unwrap_or(0);
    let starts_table = |&at: &usize| !texts[at].is_empty() && (texts[at - 1].is_empty() || texts[at] == texts[first]);
    let bounds: Vec<usize> =
        [0].into_iter().chain((first + 1..texts.len()).filter(starts_table)).chain([texts.len()]).collect();
    let parts: Option<Vec<_>> = bounds.windows(2).map(|pair| read(pair[0]..pair[1])).collect();
    parts.unwrap_or_else(|| read(0..texts.len()).into_iter().collect())
}

/// Whether a title says no more than that ties follow.
pub fn calls_them_ties(title: &str) -> bool {
    const WORDS: [&str; 12] = [
        "tie", "ties", "open", "normally", "line", "lines", "switch", "switches", "branch", "branches", "data", "table",
    ];
    let title = title.to_lowercase();
    let words = || title.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let numbers = title.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).count();
    words().all(|word| WORDS.contains(&word))
        && words().any(|word| WORDS[..3].contains(&word))
        && numbers <= usize::from(title.contains("table"))
}

/// Whether a row among the data is a comment, a total or a statement of the base.
pub fn is_aside(row: &Row) -> bool {
    let first = row.filled().next().unwrap_or_default().to_lowercase();
    let states_base = ["base", "vbase", "sbase"].iter().any(|word| first.starts_with(word))
        && row.filled().count() <= 3
        && ["kv", "mva"].iter().any(|unit| row.joined().to_lowercase().contains(unit));
    let is_total =
        ["total", "totals", "total load", "grand total", "sum", "summe"].contains(&first.trim_end_matches(':'));
    // A row that is as full as a line's is a line or a bus, whatever its name.
    let is_full = row.filled().count() >= 5;
    states_base || !is_full && (is_total || first.starts_with("# ")) || !row.joined().contains(char::is_alphanumeric)
}
