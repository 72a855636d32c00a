//! Spreadsheets: a bus table and a line table, or one line table with the loads at its receiving ends.

mod bases;
mod block;
mod buses;
mod cells;
mod columns;
mod delimited;
pub mod export;
mod find;
mod grid;
mod heading;
mod lines;
mod matrices;
mod proposal;
mod rows;
mod switches;
mod table;
mod unheaded;
mod workbook;

use rustc_hash::FxHashMap;

use self::bases::Bases;
use self::buses::Buses;
use self::columns::Record;
use self::find::Found;
use self::heading::Field;
use self::lines::Listed;
use self::table::Table;
use super::draft::{Draft, check_size};
use super::log::{Log, some_of};
use super::source::Source;
use super::{ImportError, NoteKind};
use crate::scenario::wording::named;

const MAX_TABLES: usize = 200;

/// Whether the files hold anything like a table of lines. If they cannot be read, [`read`] says why.
pub fn has_lines(files: &[&Source]) -> bool {
    Found::in_files(files).ok().is_none_or(|found| found.has_lines())
}

pub fn read(files: &[&Source], log: &mut Log) -> Result<Draft, ImportError> {
    let place = some_of(&files.iter().map(|file| &file.path).collect::<Vec<_>>());
    let mut found = Found::in_files(files)?;
    found.settle(log)?;
    let Found { mut tables, mut prose, unread, .. } = found;
    if !tables.iter().any(Table::is_of_lines) {
        let cause = "no line table was found. It needs a row of headings such as from, to, r_ohm, x_ohm";
        return Err(ImportError::at(place, cause));
    }
    rows::set_prose_aside(&mut tables, &mut prose);
    let rows = |of_lines: bool| {
        tables.iter().filter(move |table| table.is_of_lines() == of_lines).map(|table| table.rows.len())
    };
    check_size(&place, rows(false).max().unwrap_or(0), rows(true).sum())?;
    settle(&mut tables, &prose, log)?;
    let marks: Vec<_> = tables.iter().map(|table| columns::decimal_mark(table, log)).collect();
    let in_tables = tables.iter().zip(marks);
    let records: Vec<Record> =
        in_tables.flat_map(|(table, mark)| table.rows.iter().map(move |row| Record { table, row, mark })).collect();
    let bases = Bases::find(&records, &tables, &prose, log).or_else(|error| log.settled().and(Err(error)))?;
    log.settled()?;

    let (mut buses, mut lines) = read_records(&records, bases, log)?;
    if lines.is_empty() && buses.list.len() != 1 {
        return Err(ImportError::at(place, "the line table has no rows"));
    }
    if !unread.is_empty() && buses.list.iter().all(|bus| bus.p_kw == 0.0) {
        let cause =
            "no bus table was found here, and no other has loads. It needs a row of headings such as bus, p_kw, q_kvar";
        return Err(ImportError::at(some_of(&unread), cause));
    }
    log.list(NoteKind::Check, "No table of buses or lines was read from", &unread);
    let unknown =
        records.iter().filter(|record| [Field::P, Field::Q, Field::S].iter().any(|&field| record.is_unknown(field)));
    let unknown: Vec<String> =
        unknown.map(|record| format!("{}, row {}", record.table.place, record.row.number)).collect();
    log.list(NoteKind::Check, "Loads that are marked as not known are zero", &unknown);
    lines::state_isolation(&records, log)?;
    switches::open_ties(&mut lines, log);
    lines::find_ties(&mut lines, buses.list.len(), log)?;
    switches::mark(&mut lines, log);
    lines::find_substations(&lines, &mut buses, log)?;
    if tables
        .iter()
        .all(|table| [Field::Q, Field::S, Field::PowerFactor].iter().all(|&field| table.column(field).is_none()))
    {
        log.note(NoteKind::Assumed, "There is no reactive load, since no column gives it.");
    }
    if buses.kv.iter().flatten().any(|&kv| kv != bases.kv) {
        log.note(NoteKind::Assumed, "A line between two voltages has its impedance in ohms at the lower one.");
    }
    prose.retain(|text| text.contains(char::is_alphanumeric));
    log.list(
        NoteKind::Ignored,
        "Titles, totals and other text",
        &prose.iter().map(|text| format!("\"{text}\"")).collect::<Vec<_>>(),
    );
    Ok(Draft {
        states_operation: true,
        name: name(files),
        place,
        buses: buses.list,
        branches: lines.into_iter().map(|line| line.branch).collect(),
        source_kv: bases.kv,
        all_supplied: true,
        ..Draft::default()
    })
}

/// The files' common name, less the words that tell one table's file from the other's.
fn name(files: &[&Source]) -> String {
    let stem = files.first().map_or("", |file| file.stem());
    let stem = ["buses", "lines"].iter().find_map(|word| stem.strip_suffix(word)).unwrap_or(stem);
    Some(stem.trim_matches(['-', '_', ' ', '.']))
        .filter(|name| !name.is_empty())
        .unwrap_or("Imported feeder")
        .to_owned()
}

/// Settles every table's columns, and which sheet has the loads if more than one could.
fn settle(tables: &mut Vec<Table>, prose: &[String], log: &mut Log) -> Result<(), ImportError> {
    let mut places: Vec<String> = tables
        .iter()
        .filter(|table| !table.is_of_lines() && table.has_load())
        .map(|table| table.place.clone())
        .collect();
    places.dedup();
    if places.len() > 1 {
        let prompt = "Several tables give a power for each bus. Which one has the loads?".into();
        let choice = log.choose("loads", prompt, &places.iter().map(String::as_str).collect::<Vec<_>>());
        places.remove(choice.ok_or_else(|| log.unanswered())?);
        tables.retain(|table| table.is_of_lines() || !table.has_load() || !places.contains(&table.place));
        log.list(NoteKind::Ignored, "Tables that are not the loads", &places);
    }
    // With no load column anywhere, it is sought in the first bus table, or else in the first line table.
    let seeker = tables
        .iter()
        .position(|table| !table.is_of_lines())
        .or(Some(0))
        .filter(|_| !tables.iter().any(Table::has_load));
    for (index, table) in tables.iter_mut().enumerate() {
        let single = [Field::From, Field::To, Field::Status, Field::NormallyOpen, Field::Substation];
        if let Some(second) = single.iter().find_map(|&field| table.columns(field).nth(1)) {
            let cause = format!(
                "column \"{}\" means the same as an earlier one; rename or remove one",
                table.headings[second].text
            );
            return Err(ImportError::at(&table.place, cause));
        }
        columns::settle(table, seeker == Some(index), prose, log)?;
    }
    Ok(())
}

fn read_records(records: &[Record], bases: Bases, log: &mut Log) -> Result<(Buses, Vec<Listed>), ImportError> {
    let mut buses = Buses::default();
    let is_pq = |record: &Record| record.text(Field::BusType).is_some_and(|kind| kind.eq_ignore_ascii_case("pq"));
    buses.has_pq = records.iter().any(is_pq);
    let (mut listed, mut first, mut shared) = (FxHashMap::default(), None, Vec::new());
    for &record in records.iter().filter(|record| !record.table.is_of_lines()) {
        let id = record.id(record.table.column(Field::Bus).unwrap_or(0))?;
        let first_table = std::ptr::eq(*first.get_or_insert(record.table), record.table);
        if let Some(earlier) = listed.insert((std::ptr::from_ref(record.table), id), record.row) {
            if !may_list_customers(record.table) || earlier.filled().eq(record.row.filled()) {
                return Err(record.table.at(record.row, format!("{} is listed twice", named("bus", id))));
            }
            let position = buses.find_or_add(id);
            buses.add_customer(position, record, bases)?;
            shared.extend((shared.last() != Some(&id)).then_some(id));
            continue;
        }
        // Within the first table, ids that differ only in case are different buses.
        let position = if first_table { buses.add(id) } else { buses.find_or_add(id) };
        buses.fill(position, record, bases)?;
    }
    let known = buses.list.len();
    let mut lines = Vec::new();
    for &record in records.iter().filter(|record| record.table.is_of_lines()) {
        let [from, to] = [Field::From, Field::To].map(|field| record.table.column(field).unwrap_or(0));
        let own_bus = record.table.column(Field::Bus);
        if own_bus.is_none() || !record.row.text(from).is_empty() || !record.row.text(to).is_empty() {
            let ends = [buses.find_or_add(record.id(from)?), buses.find_or_add(record.id(to)?)];
            let has_loads = own_bus.is_none() && record.table.has_load();
            let lacks_load = has_loads && buses::load(record, bases)?.is_none();
            lines.push(Listed { lacks_load, ..lines::read(record, ends, &buses, bases)? });
            if has_loads {
                log.note(NoteKind::Assumed, "Each row's load is at the receiving end of its line.");
            }
        }
        let column = own_bus.unwrap_or(to);
        if !record.row.text(column).is_empty() || buses::load(record, bases)?.is_some() {
            let position = buses.find_or_add(record.id(column)?);
            buses.fill(position, record, bases)?;
        }
    }
    let added: Vec<&str> = buses.list[known..].iter().filter(|_| known > 0).map(|bus| bus.id.as_str()).collect();
    log.list(NoteKind::Check, "Buses that lines name but the bus table does not, added with no load", &added);
    log.list(NoteKind::Check, "Buses that have several rows have the sum of their positive loads", &shared);
    let has_storage = |record: &Record| Field::STORAGE.iter().any(|&field| record.text(field).is_some());
    if !shared.is_empty() && records.iter().any(has_storage) {
        let text =
            "Rows of one bus may repeat its equipment, so it has the largest of their solar and the first battery.";
        log.note(NoteKind::Check, text);
    }
    log.list(NoteKind::Ignored, "Generators that are neither firm, nor solar, nor batteries", &buses.not_firm);
    std::mem::take(&mut buses.batteries).assume_energy(&mut buses.list, log);
    Ok((buses, lines))
}

/// Whether a bus may have several rows: the table has loads, and is neither the list of buses nor a series in time.
fn may_list_customers(table: &Table) -> bool {
    const TIMES: [&str; 9] = ["hour", "time", "date", "day", "month", "year", "season", "period", "scenario"];
    let tells_time = |text: &str| TIMES.iter().any(|word| text.to_lowercase().contains(word));
    table.has_load()
        && table.column(Field::Substation).is_none()
        && !table.headings.iter().any(|heading| heading.field.is_none() && tells_time(&heading.text))
}
