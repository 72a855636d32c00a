//! Settles which column holds each field and in what unit, and reads cells as numbers and flags.

use super::grid::{DATE, Row};
use super::heading::{Field, Unit, phase_columns, unit};
use super::table::Table;
use crate::import::log::{Log, brief};
use crate::import::{ImportError, NoteKind};
use crate::scenario::Currency;
use crate::scenario::number::{self, Mark, NumberError};

/// The fields that hold numbers: each one's key in answers, its name, and the units to offer if it has none.
const QUANTITIES: [(Field, &str, &str, &[&str]); 22] = [
    (Field::P, "p", "the active load", &["kW", "MW", "W", "pu"]),
    (Field::Q, "q", "the reactive load", &["kvar", "Mvar", "var", "pu"]),
    (Field::S, "s", "the apparent load", &["kVA", "MVA", "VA"]),
    (Field::R, "r", "the resistance", &["ohm", "pu", "ohm/km", "ohm/mile"]),
    (Field::X, "x", "the reactance", &["ohm", "pu", "ohm/km", "ohm/mile"]),
    (Field::Limit, "limit", "the line rating", &["kVA", "MVA", "A", "kA", "pu"]),
    (Field::Existing, "existing", "the existing generator", &["kW", "MW"]),
    (Field::Solar, "solar", "the existing solar", &["kW", "MW"]),
    (Field::SolarRoom, "solar_room", "the room for solar", &["kW", "MW"]),
    (Field::BatteryPower, "battery_power", "the battery's rating", &["kW", "MW"]),
    (Field::BatteryEnergy, "battery_energy", "the battery's energy", &["kWh", "MWh"]),
    (Field::Length, "length", "the length", &["km", "m", "mile", "ft"]),
    (Field::PowerFactor, "power_factor", "the power factor", &[]),
    (Field::Critical, "critical", "the critical share", &[]),
    (Field::East, "east", "the x coordinate", &[]),
    (Field::North, "north", "the y coordinate", &[]),
    (Field::BaseKv, "base_kv", "the base voltage", &[]),
    (Field::HardeningCost, "hardening_cost", "the hardening cost", &[]),
    (Field::BuildCost, "build_cost", "the build cost", &[]),
    (Field::Capacitor, "capacitor", "the capacitor", &[]),
    (Field::BoostMin, "boost_min", "the least boost", &[]),
    (Field::BoostMax, "boost_max", "the most boost", &[]),
];

const NO_COLUMN: &str = "none";

/// Leaves each numeric field with at most one column, or a load with one to a phase, and gives it a unit.
/// `needs_load` says that no table has one.
pub fn settle(table: &mut Table, needs_load: bool, prose: &[String], log: &mut Log) -> Result<(), ImportError> {
    pass_over_marks(table);
    for (field, key, name, units) in QUANTITIES {
        let per_length = |field| matches!(unit_of(table, field), Some(Unit::OhmPerKm(_)));
        if field == Field::Length && !per_length(Field::R) && !per_length(Field::X) {
            table.columns(field).collect::<Vec<_>>().into_iter().for_each(|column| table.headings[column].field = None);
            continue;
        }
        let needed = match field {
            Field::R | Field::X | Field::Length => table.is_of_lines(),
            Field::P => needs_load,
            _ => false,
        };
        let Some(column) = pick_column(table, (field, key, name), needed, log)? else { continue };
        if table.headings[column].unit.is_none() && matches!(field, Field::R | Field::X) && is_in_percent(table, column)
        {
            table.headings[column].unit = unit("%");
        }
        if table.headings[column].unit.is_none() && !units.is_empty() {
            table.headings[column].unit = implied_unit(table, column, prose, log).or_else(|| {
                let prompt = format!("{}: what unit is column \"{}\" in?", table.place, table.headings[column].text);
                // Q and X follow P and R, so one answer does for both.
                let follows_open = partner(field)
                    .is_some_and(|other| matches!(field, Field::Q | Field::X) && table.column(other).is_some());
                if follows_open { None } else { unit(units[log.choose(&format!("{key}_unit"), prompt, units)?]) }
            });
        }
    }
    settle_capacitors(table);
    let unread =
        (0..table.headings.len()).filter(|&column| table.headings[column].field.is_none() && has_data(table, column));
    let unread: Vec<&str> = unread
        .map(|column| &*table.headings[column].text)
        .map(|text| if text.is_empty() { "(no heading)" } else { text })
        .collect();
    log.list(NoteKind::Ignored, &format!("Columns of {}", table.place), &unread);
    Ok(())
}

/// A column such as `PV` or `Battery`, with no unit, may only mark the buses that have one, or be empty.
fn pass_over_marks(table: &mut Table) {
    for (column, heading) in table.headings.iter_mut().enumerate() {
        let mut figures = table.rows.iter().filter_map(|row| row.cells.get(column)?.rough_value());
        if heading.field.is_some_and(|field| Field::STORAGE.contains(&field))
            && heading.unit.is_none()
            && figures.all(|figure| figure == 0.0 || figure == 1.0)
        {
            heading.field = None;
        }
    }
}

fn is_in_percent(table: &Table, column: usize) -> bool {
    has_data(table, column)
        && table.rows.iter().map(|row| row.text(column)).all(|text| text.is_empty() || text.ends_with('%'))
}

/// Capacitors are in the unit of the reactive load unless they have their own. A column with no unit even so, or with
/// anything but sizes in it, is not read.
fn settle_capacitors(table: &mut Table) {
    let Some(column) = table.column(Field::Capacitor) else { return };
    let mut cells = table.rows.iter().filter_map(|row| row.cells.get(column));
    let are_sizes =
        cells.all(|cell| cell.rough_value().map_or(!cell.text.contains(char::is_alphabetic), |kvar| kvar >= 0.0));
    let unit = table.headings[column].unit.or(unit_of(table, Field::Q));
    (table.headings[column].field, table.headings[column].unit) =
        (unit.and(are_sizes.then_some(Field::Capacitor)), unit);
}

fn has_data(table: &Table, column: usize) -> bool {
    table.rows.iter().any(|row| !row.text(column).is_empty())
}

fn pick_column(
    table: &mut Table,
    (field, key, name): (Field, &str, &str),
    needed: bool,
    log: &mut Log,
) -> Result<Option<usize>, ImportError> {
    let named: Vec<usize> = table.columns(field).collect();
    if let [only] = named[..] {
        return Ok(Some(only));
    }
    let texts: Vec<&str> = named.iter().map(|&column| table.headings[column].text.as_str()).collect();
    if matches!(field, Field::P | Field::Q | Field::S) && named.len() == 3 && !phase_columns(&texts).is_empty() {
        log.list(NoteKind::Merged, "The loads of the three phases are summed", &texts);
        return Ok(Some(named[0]));
    }
    let could_be = |&column: &usize| {
        let heading = &table.headings[column];
        let is_reactive =
            matches!(heading.unit, Some(Unit::Reactive(_))) || heading.text.to_lowercase().contains("var");
        let numeric = table.rows.iter().any(|row| row.cells.get(column).is_some_and(|cell| cell.is_number()));
        heading.field.is_none() && numeric && !heading.text.is_empty() && (needed || field == Field::Q && is_reactive)
    };
    let offered: Vec<usize> =
        if named.is_empty() { (0..table.headings.len()).filter(could_be).collect() } else { named.clone() };
    let optional = matches!(field, Field::P | Field::Q);
    if offered.is_empty() {
        let missing = || ImportError::at(&table.place, format!("the line table has no column for {name}"));
        return if needed && !optional { Err(missing()) } else { Ok(None) };
    }
    let label = |&column: &usize| {
        let text = &table.headings[column].text;
        let repeated = offered.iter().filter(|&&other| table.headings[other].text == *text).count() > 1;
        if repeated { format!("{text} (column {})", column + 1) } else { text.clone() }
    };
    let labels: Vec<String> = offered.iter().map(label).chain(optional.then(|| NO_COLUMN.into())).collect();
    let prompt = format!("{}: which column holds {name}?", table.place);
    let choice = log.choose(&format!("{key}_column"), prompt, &labels.iter().map(String::as_str).collect::<Vec<_>>());
    let chosen = offered.get(choice.ok_or_else(|| log.unanswered())?).copied();
    named.iter().for_each(|&column| table.headings[column].field = None);
    if let Some(column) = chosen {
        table.headings[column].field = Some(field);
        // A heading that was not understood may hold a factor as well as a unit.
        table.headings[column].unit.take_if(|_| named.is_empty());
    }
    Ok(chosen)
}

fn partner(field: Field) -> Option<Field> {
    let pairs = [(Field::P, Field::Q), (Field::R, Field::X)];
    pairs.into_iter().find_map(|(a, b)| if field == a { Some(b) } else { (field == b).then_some(a) })
}

/// The unit of the column that goes with this one, or else the only fitting one that a title gives after "in".
fn implied_unit(table: &Table, column: usize, prose: &[String], log: &mut Log) -> Option<Unit> {
    let (heading, field) = (&table.headings[column], table.headings[column].field?);
    let other = &table.headings[partner(field).and_then(|other| table.column(other))?];
    if let Some(unit) = other.unit {
        log.note(NoteKind::Assumed, format!("Column \"{}\" is on the same scale as \"{}\".", heading.text, other.text));
        return Some(unit);
    }
    let text = prose.join(" ").to_lowercase();
    let words: Vec<&str> = text.split_whitespace().collect();
    let stated = words.windows(2).filter(|pair| pair[0] == "in").filter_map(|pair| Some((pair[1], unit(pair[1])?)));
    let fitting: Vec<(&str, Unit)> = stated.filter(|&(_, unit)| field.takes(unit)).collect();
    // "In p.u." does not say which columns it means.
    let &(word, unit) = fitting
        .first()
        .filter(|first| fitting.iter().all(|other| other.1 == first.1) && !matches!(first.1, Unit::Pu(_)))?;
    log.note(
        NoteKind::Assumed,
        format!("Column \"{}\" is in {}, as a title says.", heading.text, word.trim_matches([',', '.', ';', ')'])),
    );
    Some(unit)
}

pub fn unit_of(table: &Table, field: Field) -> Option<Unit> {
    table.headings[table.column(field)?].unit
}

/// The decimal mark of a table's numbers. If it matters and they do not show it, the user is asked.
pub fn decimal_mark(table: &Table, log: &mut Log) -> Option<Mark> {
    let columns: Vec<usize> = QUANTITIES.iter().flat_map(|quantity| table.columns(quantity.0)).collect();
    let cells = || {
        table
            .rows
            .iter()
            .flat_map(|row| columns.iter().filter_map(move |&column| Some((row, column, row.cells.get(column)?))))
    };
    let typed = || cells().filter(|(_, _, cell)| cell.stored.is_none());
    if let Some(mark) = number::detect_mark(typed().map(|(_, _, cell)| cell.text.trim_end_matches('%'))) {
        return Some(mark);
    }
    let in_doubt =
        || typed().filter(|(_, _, cell)| matches!(number::parse(&cell.text, None), Err(NumberError::Ambiguous(_))));
    let (row, column, cell) = in_doubt().next()?;
    let (usual, other) = if table.semicolons { (Mark::Comma, '.') } else { (Mark::Point, ',') };
    if !typed().any(|(_, _, cell)| cell.text.contains(other) && cell.is_number()) {
        return Some(usual);
    }
    let prompt = format!(
        "{}, row {}: {} in column \"{}\" can be read two ways. What is the decimal mark?",
        table.place, row.number, cell.text, table.headings[column].text
    );
    log.choose("decimal", prompt, &["point", "comma"]).map(|choice| [Mark::Point, Mark::Comma][choice])
}

fn says_unknown(text: &str) -> bool {
    ["n/a", "na", "nan", "null", "none"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// One row of a settled table.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub table: &'a Table,
    pub row: &'a Row,
    pub mark: Option<Mark>,
}

impl<'a> Record<'a> {
    /// The cell's text, unless it is blank or a dash.
    pub fn text(self, field: Field) -> Option<&'a str> {
        self.text_in(self.table.column(field)?)
    }

    fn text_in(self, column: usize) -> Option<&'a str> {
        let text = self.row.text(column);
        (!text.chars().all(|c| "-–—".contains(c)) && !says_unknown(text)).then_some(text)
    }

    /// Whether the cell says that its value is not known.
    pub fn is_unknown(self, field: Field) -> bool {
        self.table.columns(field).any(|column| says_unknown(self.row.text(column)))
    }

    /// A bus's id, which may be any text.
    pub fn id(self, column: usize) -> Result<&'a str, ImportError> {
        match self.row.text(column) {
            "" => Err(self.fault_in(column, "a bus is needed")),
            DATE => {
                Err(self.fault_in(column, "the spreadsheet has made a date of this bus; format the column as text"))
            }
            id => Ok(id),
        }
    }

    /// The field's figure, or the sum of its phases.
    pub fn number(self, field: Field) -> Result<Option<f64>, ImportError> {
        self.table.columns(field).try_fold(None, |sum: Option<f64>, column| {
            Ok(sum.into_iter().chain(self.number_in(field, column)?).reduce(|sum, figure| sum + figure))
        })
    }

    fn number_in(self, field: Field, column: usize) -> Result<Option<f64>, ImportError> {
        let Some(text) = self.text_in(column) else { return Ok(None) };
        let (stored, percent) = (self.row.cells[column].stored, text.strip_suffix('%'));
        // A percentage is the same fraction under any heading, so it is given in the heading's unit.
        let fraction_per_unit = match unit_of(self.table, field) {
            Some(Unit::Pu(scale)) => Some(scale),
            None if field.takes(Unit::Pu(0.01)) => Some(1.0),
            _ => None,
        };
        if let Some((percent, scale)) = percent.zip(fraction_per_unit) {
            let typed = || number::parse(percent, self.mark).map(|percent| percent / 100.0);
            return Ok(Some(stored.map_or_else(typed, Ok).map_err(|error| self.fault_in(column, error))? / scale));
        }
        if stored.is_some() {
            return Ok(stored);
        }
        let is_cost = matches!(field, Field::HardeningCost | Field::BuildCost);
        let figure = is_cost.then(|| Currency::default().figure_in(text)).flatten();
        number::parse(figure.as_deref().unwrap_or(text), self.mark)
            .map(Some)
            .map_err(|error| self.fault_in(column, error))
    }

    pub fn required(self, field: Field) -> Result<f64, ImportError> {
        self.number(field)?.ok_or_else(|| self.fault(field, "a number is needed"))
    }

    /// A yes or no. `yes` and `no` are further words for them in this column.
    pub fn flag(self, field: Field, yes: &[&str], no: &[&str]) -> Result<Option<bool>, ImportError> {
        let Some(text) = self.text(field) else { return Ok(None) };
        let word: String = text.to_lowercase().chars().filter(|c| !" _-./".contains(*c)).collect();
        let common = number::parse_flag(text);
        if common == Some(true) || yes.contains(&&*word) {
            Ok(Some(true))
        } else if common == Some(false) || no.contains(&&*word) {
            Ok(Some(false))
        } else {
            Err(self.fault(field, format!("`{}` is neither yes nor no", brief(text))))
        }
    }

    pub fn fault(self, field: Field, cause: impl std::fmt::Display) -> ImportError {
        self.fault_in(self.table.column(field).unwrap_or(0), cause)
    }

    fn fault_in(self, column: usize, cause: impl std::fmt::Display) -> ImportError {
        self.table.at(self.row, format!("in column \"{}\", {cause}", self.table.headings[column].text))
    }
}
