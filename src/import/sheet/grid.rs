//! Delimited text and workbooks as plain grids of cells.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::heading::header_strength;
use crate::import::source::Source;
use crate::import::{ImportError, MAX_BYTES, archive};
use crate::scenario::number;

const MAX_ROWS: usize = 50_000;
const MAX_COLUMNS: usize = 200;
/// Over all of a workbook's sheets, with the gaps between cells.
const MAX_CELLS: usize = 2_000_000;

/// One file of text, or one sheet of a workbook.
pub struct Sheet {
    /// The sheet's name, or the file's without its extension.
    pub name: String,
    /// The file and sheet, for messages.
    pub place: String,
    /// Whether semicolons separate the cells, as they do where the comma is the decimal mark.
    pub semicolons: bool,
    /// The rows that are not blank.
    pub rows: Vec<Row>,
}

#[derive(Clone)]
pub struct Row {
    /// As the user's editor counts, from 1.
    pub number: usize,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Default)]
pub struct Cell {
    pub text: String,
    /// The value of a workbook's numeric cell, whose decimal mark is never in doubt.
    pub stored: Option<f64>,
}

impl Cell {
    fn of(text: &str) -> Self {
        let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // Spreadsheets keep leading zeros as `="007"`, and an export guards text that looks like a formula with `'`.
        let text = text.strip_prefix("=\"").and_then(|text| text.strip_suffix('"')).unwrap_or(text);
        let text = text.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(text);
        Self { text: text.to_owned(), stored: None }
    }

    pub fn is_number(&self) -> bool {
        matches!(number::parse(&self.text, None), Ok(_) | Err(number::NumberError::Ambiguous(_)))
    }
}

/// Whether a spreadsheet would run this text as a formula, or a guard before it would be taken for ours.
pub fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@'])
}

impl Row {
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.as_str()).filter(|text| !text.is_empty())
    }

    pub fn has_number(&self) -> bool {
        self.cells.iter().any(Cell::is_number)
    }

    pub fn joined(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" ")
    }
}

pub fn sheets(file: &Source) -> Result<Vec<Sheet>, ImportError> {
    if archive::is_zip(file) {
        // Inflated once within our limit, since the workbook reader has none.
        archive::unpack(file, &mut { MAX_BYTES })?;
        return workbook(file).map_err(|cause| ImportError::at(&file.path, cause));
    }
    if file.extension().starts_with("xls") {
        return Err(ImportError::at(&file.path, "this is not an .xlsx workbook, or it has a password; save it again"));
    }
    let text = file.short_text()?;
    let header_in = |delimiter: u8| {
        let rows = split(text, delimiter).take(100);
        rows.filter(|row| row.cells.len() <= MAX_COLUMNS).map(|row| header_strength(&row)).max().unwrap_or(0)
    };
    let delimiter = match [b'|', b',', b';', b'\t']
        .map(|delimiter| (header_in(delimiter), delimiter))
        .iter()
        .max_by_key(|pair| pair.0)
    {
        Some(&(1.., delimiter)) => delimiter,
        _ => b' ',
    };
    let mut rows = Vec::new();
    let mut cells = 0;
    for row in split(text, delimiter) {
        cells += row.cells.len();
        if rows.len() == MAX_ROWS || row.cells.len() > MAX_COLUMNS && delimiter != b' ' || cells > MAX_CELLS {
            return Err(ImportError::at(&file.path, too_large()));
        }
        rows.push(row);
    }
    if let Some(row) = rows
        .iter()
        .find(|row| row.filled().any(|text| text.lines().count() > 2 && text.contains(char::from(delimiter))))
        && text.matches('"').count() % 2 == 1
    {
        return Err(ImportError::at(format!("{}, row {}", file.path, row.number), "a quotation mark is never closed"));
    }
    Ok(vec![Sheet { name: file.stem().to_owned(), place: file.path.clone(), semicolons: delimiter == b';', rows }])
}

fn too_large() -> String {
    format!("a sheet may have at most {MAX_ROWS} rows and {MAX_COLUMNS} columns, and a file {MAX_CELLS} cells")
}

fn split(text: &str, delimiter: u8) -> Box<dyn Iterator<Item = Row> + '_> {
    let trimmed = |number: usize, mut cells: Vec<Cell>| {
        cells.truncate(cells.iter().rposition(|cell| !cell.text.is_empty())? + 1);
        Some(Row { number, cells })
    };
    if delimiter == b' ' {
        return Box::new((1..).zip(text.lines()).filter_map(move |(number, line)| trimmed(number, words(line))));
    }
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    Box::new(reader.into_records().map_while(Result::ok).filter_map(move |record| {
        // A record's position is that of the blank lines before it.
        let position = record.position()?;
        let blank = text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        trimmed(position.line() as usize + blank, record.iter().take(4 * MAX_COLUMNS).map(Cell::of).collect())
    }))
}

/// Cells between spaces, as a table copied from a PDF has them. A heading keeps its unit and words such as "bus".
fn words(line: &str) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::new();
    for word in line.split_whitespace().take(MAX_COLUMNS + 1) {
        let trails =
            word.starts_with(['(', '[']) || ["bus", "node", "end", "no.", "no"].contains(&&*word.to_lowercase());
        match cells.last_mut().filter(|last| trails && !last.is_number()) {
            Some(last) => last.text = format!("{} {word}", last.text),
            None => cells.push(Cell::of(word)),
        }
    }
    cells
}

fn workbook(file: &Source) -> Result<Vec<Sheet>, String> {
    let damaged = |error: XlsxError| format!("the workbook cannot be read ({error})");
    let mut workbook = Xlsx::new(Cursor::new(&file.bytes)).map_err(damaged)?;
    let (mut sheets, mut cell_count) = (Vec::new(), 0);
    for name in workbook.sheet_names() {
        let mut reader = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            reader => reader.map_err(damaged)?,
        };
        let mut rows: Vec<Row> = Vec::new();
        while let Some(found) = reader.next_cell_with_formula().map_err(damaged)? {
            let (number, column) = (found.pos.0 as usize + 1, found.pos.1 as usize);
            let cell = match &found.value {
                DataRef::Empty if found.formula.is_some() => Cell::of("(a formula with no saved value)"),
                value => stored_cell(value),
            };
            if cell.text.is_empty() {
                continue;
            }
            if rows.last().is_none_or(|row| row.number != number) {
                rows.push(Row { number, cells: Vec::new() });
            }
            let count = rows.len();
            let cells = &mut rows[count - 1].cells;
            cell_count += (column + 1).saturating_sub(cells.len());
            if count > MAX_ROWS || column >= MAX_COLUMNS || cell_count > MAX_CELLS {
                return Err(too_large());
            }
            cells.resize(cells.len().max(column + 1), Cell::default());
            cells[column] = cell;
        }
        sheets.push(Sheet { place: format!("{}, sheet {name}", file.path), name, semicolons: false, rows });
    }
    Ok(sheets)
}

fn stored_cell(value: &DataRef) -> Cell {
    let number = |value: f64| Cell { text: value.to_string(), stored: Some(value) };
    match value {
        DataRef::Int(value) => number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::String(text) => Cell::of(text),
        DataRef::SharedString(text) => Cell::of(text),
        DataRef::Bool(value) => Cell::of(&value.to_string()),
        DataRef::Error(error) => Cell::of(&error.to_string()),
        DataRef::Empty => Cell::default(),
        // Spreadsheets make dates of entries such as 1-2 and 1.5, and the entry cannot be recovered.
        _ => Cell::of(DATE),
    }
}

/// Stands for a cell that holds a date.
pub const DATE: &str = "(a date)";
