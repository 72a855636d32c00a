//! A pasted block of cells fills a table from the cell that it is pasted into, wholly or not at all.

use std::iter::zip;

use rustc_hash::FxHashMap;

use super::cells::is_title;
use super::steps::{PERIODS, Steps};
use super::{Cells, Field, List, Value, profile};
use crate::scenario::number::{could_be_several, detect_mark, is_figure, parse_flag};
use crate::scenario::wording::{named, number};
use crate::scenario::{Currency, Scenario};

/// A heading with one of these words over a field in another unit would put its figures out by a factor.
const UNITS: [&str; 15] =
    ["w", "kw", "mw", "kvar", "mvar", "kva", "mva", "amps", "ka", "pu", "km", "mile", "kwh", "mwh", "keur"];

/// One of the editor's tables.
#[derive(Clone, Copy)]
pub(crate) enum Table {
    Feeder(List),
    Steps(&'static Steps),
}

/// The scenario after a paste, and a sentence on what was done.
#[derive(Debug)]
pub(crate) struct Pasted {
    pub scenario: Scenario,
    pub summary: String,
}

impl Table {
    pub(crate) fn fields(self) -> &'static [Field] {
        match self {
            Self::Feeder(list) => list.fields(),
            Self::Steps(steps) => steps.fields,
        }
    }

    /// `bus 7`, `period 2`.
    pub(crate) fn row_name(self, scenario: &Scenario, row: usize) -> String {
        match self {
            Self::Feeder(list) => named(list.noun(), &list.fields()[0].text(scenario, row)),
            Self::Steps(steps) => format!("{} {}", steps.noun, row + 1),
        }
    }

    /// Pastes `text` at the first of `rows` and of `columns`, which go on as the table shows them; a list of steps
    /// grows to hold them. `None` if the text is a single value, to be taken as typed.
    pub(crate) fn paste(
        self,
        scenario: &Scenario,
        text: &str,
        rows: &[usize],
        columns: &[&'static Field],
    ) -> Option<Result<Pasted, String>> {
        let profile = match (self, rows.first()) {
            (Self::Steps(steps), Some(&row)) if std::ptr::eq(steps, &PERIODS) => {
                profile::paste(scenario, text, row, steps.fields.len() - columns.len())
            }
            _ => None,
        };
        profile.or_else(|| {
            let cells = Cells::read(text);
            (cells.rows.len() > 1 || cells.width() > 1).then(|| self.fill(scenario, &cells, rows, columns))
        })
    }

    fn fill(
        self,
        before: &Scenario,
        cells: &Cells,
        rows: &[usize],
        shown: &[&'static Field],
    ) -> Result<Pasted, String> {
        let (columns, headings) = self.columns(before, cells, shown)?;
        let body = &cells.rows[usize::from(headings.is_some())..];
        let by_name = self.rows_named(before, &columns, body);
        let rows = by_name.as_deref().unwrap_or(rows);
        if body.len() > rows.len() {
            let [pasted, room] = [body.len(), rows.len()].map(|rows| number(rows as f64, 0));
            return Err(format!("The block has {pasted} rows, and from here the table has room for {room}."));
        }
        let entries = || {
            zip(rows, body).flat_map(|(&row, cells)| {
                zip(&columns, cells).enumerate().map(move |(place, (&field, cell))| (row, place, field, cell))
            })
        };
        let figures: Vec<String> = (entries().filter(|(_, _, field, _)| !is_text(field, before)))
            .map(|(_, _, field, cell)| field.figure(cell, before.currency))
            .collect();
        let (mark, mut scenario) = (detect_mark(figures.iter().map(String::as_str)), before.clone());
        let in_fractions = |(place, field): (usize, &&Field)| {
            let cells = body.iter().filter_map(|cells| cells.get(place));
            holds_fractions(field, headings.and_then(|row| row.get(place)), cells)
        };
        let fractions: Vec<bool> = columns.iter().enumerate().map(in_fractions).collect();
        for (row, place, field, cell) in entries() {
            if let Self::Steps(steps) = self {
                ((steps.len)(&scenario)..=row).for_each(|_| (steps.push)(&mut scenario));
            }
            let entered = match doubt_of_spaces(cell).filter(|_| !is_text(field, before)) {
                Some(doubt) => Err(doubt),
                None if fractions[place] && is_figure(cell) => (field.number(cell, before.currency))
                    .and_then(|share| field.enter(&mut scenario, row, &format!("{:e}", 100.0 * share))),
                None => field.enter_under(mark, &mut scenario, row, cell),
            };
            if let Err(cause) = entered {
                return Err(format!("{} of {}: {cause}", field.title(before.currency), self.row_name(before, row)));
            }
        }
        let labels: Vec<&str> = columns.iter().map(|field| field.label).collect();
        let first = self.row_name(&scenario, rows[0]);
        let place = match (number(body.len() as f64, 0), &by_name) {
            (_, _) if body.len() == 1 => first,
            (count, Some(_)) => format!("{count} rows, matched by name"),
            (count, None) => {
                format!("{count} rows, from {first} to {}", self.row_name(&scenario, rows[body.len() - 1]))
            }
        };
        let heading = if headings.is_some() { " The first row was read as headings." } else { "" };
        let shares: String = (zip(&labels, fractions).filter(|(_, fractions)| *fractions))
            .map(|(label, _)| format!(" {label} was read as fractions, so 1 is 100%."))
            .collect();
        Ok(Pasted { scenario, summary: format!("Pasted into {place}: {}.{heading}{shares}", labels.join(", ")) })
    }

    /// The field for each column of the block, and its row of headings if it has one. Columns go by place, unless
    /// their headings name other fields.
    fn columns<'a>(
        self,
        scenario: &Scenario,
        cells: &'a Cells,
        shown: &[&'static Field],
    ) -> Result<Columns<'a>, String> {
        let (first, width, currency) = (&cells.rows[0][..], cells.width(), scenario.currency);
        let placed: Vec<&Field> = shown.iter().copied().take(width).collect();
        let called: Vec<Option<&Field>> = first.iter().map(|heading| self.field_called(heading, currency)).collect();
        let over_values = || zip(&placed, first).filter(|(field, cell)| !is_text(field, scenario) && !cell.is_empty());
        let is_value = |field: &Field, cell: &str| match field.value(scenario, 0) {
            Value::Flag(_) => parse_flag(cell).is_some(),
            _ => is_figure(&field.figure(cell, currency)),
        };
        let is_headed = cells.rows.len() > 1
            && match over_values().count() {
                0 => called.iter().all(Option::is_some),
                _ => over_values().all(|(field, cell)| is_title(cell) && !is_value(field, cell)),
            };
        let is_moved = |(place, called): (usize, &Option<&Field>)| {
            called.is_some_and(|called| placed.get(place).is_none_or(|placed| placed.path != called.path))
        };
        if is_headed && called.iter().enumerate().any(is_moved) {
            let field = |place: usize| {
                let heading = first.get(place).map_or("", String::as_str);
                let known = called.get(place).copied().flatten();
                known.ok_or_else(|| format!("This table has no column “{heading}”. Copy the block without it."))
            };
            return Ok(((0..width).map(field).collect::<Result<_, _>>()?, Some(first)));
        }
        if placed.len() < width {
            let room = placed.len();
            return Err(format!("The block has {width} columns, and from here the table has room for {room}."));
        }
        match zip(&placed, first).find(|(field, heading)| is_headed && is_in_other_unit(field, heading)) {
            Some((field, heading)) => Err(format!("“{heading}” is not in the unit of {}.", field.title(currency))),
            None => Ok((placed, is_headed.then_some(first))),
        }
    }

    /// The field with this heading in the table, in the file or in the results workbook.
    fn field_called(self, heading: &str, currency: Currency) -> Option<&'static Field> {
        let folded = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let heading = folded(heading).replace("existingbatterykwh", "batterykwh").replace("peakloadkw", "pkw");
        let is_called = |field: &&Field| {
            let noun = if let (Self::Feeder(list), "id") = (self, field.key()) { list.noun() } else { field.key() };
            let symbol = field.key().split('_').next().filter(|symbol| symbol.len() == 1).unwrap_or(noun);
            [&field.title(currency), field.label, field.key(), noun, symbol, &format!("{symbol}d")]
                .into_iter()
                .any(|name| folded(name) == heading)
        };
        self.fields().iter().find(is_called)
    }

    /// The rows that the block names, if it has a column of names that are all in the table, each once.
    fn rows_named(self, scenario: &Scenario, columns: &[&Field], body: &[Vec<String>]) -> Option<Vec<usize>> {
        let Self::Feeder(list) = self else { return None };
        let place = columns.iter().position(|field| field.key() == "id").filter(|_| columns.len() > 1)?;
        let mut rows: FxHashMap<&str, usize> = zip(list.ids(&scenario.feeder), 0..).collect();
        body.iter().map(|cells| rows.remove(cells.get(place)?.as_str())).collect()
    }
}

type Columns<'a> = (Vec<&'static Field>, Option<&'a [String]>);

/// Why pasted text cannot be taken as one number, if spaces may part its cells, as in text from a PDF or a mail.
pub(crate) fn doubt_of_spaces(cell: &str) -> Option<String> {
    could_be_several(cell)
        .then(|| format!("“{}” could be one number or several. Take out the spaces, or put tabs there.", cell.trim()))
}

/// Whether a column for a percentage holds fractions: it has the file's name for the field, or it has no % sign and
/// nothing large enough to be meant as a percentage.
fn holds_fractions<'a>(field: &Field, heading: Option<&String>, cells: impl Iterator<Item = &'a String>) -> bool {
    if field.unit != "%" || heading.is_some_and(|heading| heading.contains('%')) {
        return false;
    }
    let value = |cell: &String| field.number(cell, Currency::default()).ok().filter(|_| is_figure(cell));
    let most = cells.map(|cell| value(cell).unwrap_or(f64::INFINITY)).fold(0.0, f64::max);
    heading.is_some_and(|heading| heading == field.key()) || most > 0.0 && most <= profile::MOST_SHARE
}

fn is_text(field: &Field, scenario: &Scenario) -> bool {
    matches!(field.value(scenario, 0), Value::Text(_))
}

fn is_in_other_unit(field: &Field, heading: &str) -> bool {
    let is_own = |word: &str| field.spellings().any(|unit| unit.rsplit('/').any(|own| own.eq_ignore_ascii_case(word)));
    let heading = heading.to_lowercase().replace('.', "").replace("k€", "keur").replace("k$", "keur");
    let mut words = heading.split(|c: char| !c.is_alphanumeric());
    !field.unit.is_empty() && words.any(|word| UNITS.contains(&word) && !is_own(word))
}
