//! Rows of text and numbers as an Excel workbook, laid out to be read and printed. No cell is ever a formula.

use std::rc::Rc;

use rust_xlsxwriter::{Color, Format, FormatAlign, FormatBorder, IgnoreError, Workbook, Worksheet, XlsxError};

use crate::scenario::wording::number;

/// What a cell holds, in UTF-16 units. Longer text is cut.
const MAX_CELL_UNITS: usize = 32_767;
/// The narrowest and the widest column, in characters.
const WIDTHS: (f64, f64) = (11.0, 60.0);
/// A sheet with prose is at least this wide.
const PROSE_WIDTH: f64 = 90.0;
/// A wider sheet prints across the paper.
const PORTRAIT_WIDTH: f64 = 110.0;
const MAX_ROW_POINTS: f64 = 409.0;
const ACCENT: Color = Color::RGB(0x0b_6b74);

#[derive(Clone)]
pub(crate) enum Cell {
    Blank,
    Text(String),
    /// With its number format, such as `#,##0.0`.
    Number(f64, Rc<str>),
}

pub(crate) enum Row {
    Title(String),
    /// Sentences that run across the columns.
    Prose(String),
    Heading(Vec<Cell>),
    Cells(Vec<Cell>),
    Total(Vec<Cell>),
    Gap,
}

/// Its first row stays in view. If that is a heading, the rows under it can be sorted and filtered.
pub(crate) struct Sheet {
    pub name: &'static str,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy)]
struct Column {
    width: f64,
    /// If so, its text is aligned right as well.
    has_figures: bool,
}

pub(crate) fn workbook(sheets: &[Sheet]) -> Result<Vec<u8>, String> {
    let mut workbook = Workbook::new();
    (sheets.iter().try_for_each(|sheet| sheet.write(workbook.add_worksheet())))
        .and_then(|()| workbook.save_to_buffer())
        .map_err(|error| format!("the workbook could not be made: {error}"))
}

pub(crate) fn fits_a_cell(text: &str) -> bool {
    text.encode_utf16().count() <= MAX_CELL_UNITS
}

impl Cell {
    /// Empty text is a blank.
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Some(text.into()).filter(|text| !text.is_empty()).map_or(Self::Blank, Self::Text)
    }

    /// A number that shows as many decimals as it has.
    pub(crate) fn plain(value: f64) -> Self {
        Self::Number(value, "General".into())
    }

    /// About how many characters it shows. A number that lacks room shows none, so this errs on the wide side.
    fn width(&self) -> f64 {
        match self {
            Self::Blank => 0.0,
            Self::Text(text) => text_width(text),
            Self::Number(value, format) => text_width(&number(*value, 0)) + (text_width(format) - 4.0).max(2.0),
        }
    }
}

impl Row {
    fn cells(&self) -> &[Cell] {
        match self {
            Self::Heading(cells) | Self::Cells(cells) | Self::Total(cells) => cells,
            Self::Title(_) | Self::Prose(_) | Self::Gap => &[],
        }
    }

    fn format(&self) -> Format {
        let plain = Format::new().set_align(FormatAlign::Top);
        match self {
            Self::Title(_) => plain.set_bold().set_font_size(15),
            Self::Heading(_) => plain.set_bold().set_font_color(Color::White).set_background_color(ACCENT),
            Self::Total(_) => plain.set_bold().set_border_top(FormatBorder::Thin),
            Self::Prose(_) | Self::Cells(_) | Self::Gap => plain,
        }
    }
}

impl Sheet {
    fn write(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let columns = self.columns();
        let (last_row, last_column) = (self.rows.len().saturating_sub(1) as u32, columns.len() as u16 - 1);
        sheet.set_name(self.name)?.set_print_fit_to_pages(1, 0);
        if total_width(&columns) > PORTRAIT_WIDTH {
            sheet.set_landscape();
        }
        // Ids such as 24 are text on purpose.
        sheet.ignore_error_range(0, 0, last_row, last_column, IgnoreError::NumberStoredAsText)?;
        for (at, column) in (0..).zip(&columns) {
            sheet.set_column_width(at, column.width)?;
        }
        for (at, row) in (0..).zip(&self.rows) {
            Self::write_row(sheet, at, row, &columns)?;
        }
        if let [Row::Heading(_), below @ ..] = &self.rows[..] {
            let records = below.iter().take_while(|row| matches!(row, Row::Cells(_))).count();
            // A filter takes in whatever adjoins it, so a total would be sorted with the rest.
            if records > 1 && matches!(below.get(records), None | Some(Row::Gap)) {
                sheet.autofilter(0, 0, records as u32, last_column)?;
            }
            sheet.set_repeat_rows(0, 0)?.set_freeze_panes(1, u16::from(records == below.len()))?;
        } else {
            sheet.set_screen_gridlines(false).set_freeze_panes(1, 0)?;
        }
        Ok(())
    }

    fn write_row(sheet: &mut Worksheet, at: u32, row: &Row, columns: &[Column]) -> Result<(), XlsxError> {
        let (format, is_heading) = (row.format(), matches!(row, Row::Heading(_)));
        if let Row::Title(text) | Row::Prose(text) = row {
            // A merged cell does not grow to fit its text.
            let scale = if matches!(row, Row::Title(_)) { 1.45 } else { 1.0 };
            let lines = (scale * text_width(text) / total_width(columns)).ceil().max(1.0);
            sheet.merge_range(at, 0, at, columns.len() as u16 - 1, &storable(text), &as_text(format, text, true))?;
            sheet.set_row_height(at, (15.0 * scale * lines + 4.0).min(MAX_ROW_POINTS))?;
            return Ok(());
        }
        let mut lines = 1.0;
        for ((column, cell), &Column { width, has_figures }) in (0..).zip(row.cells()).zip(columns) {
            match cell {
                Cell::Number(value, shown) => {
                    sheet.write_number_with_format(at, column, *value, &format.clone().set_num_format(&**shown))?
                }
                Cell::Text(text) => {
                    // The indents clear a heading's filter button, and part text from the figures before it.
                    let format = match has_figures {
                        true => format.clone().set_align(FormatAlign::Right).set_indent(if at == 0 { 2 } else { 0 }),
                        false => format.clone().set_align(FormatAlign::Left).set_indent(u8::from(column > 0)),
                    };
                    let needed = (cell.width() / (width - if is_heading { 5.0 } else { 2.0 })).ceil();
                    lines = needed.max(lines);
                    sheet.write_string_with_format(at, column, storable(text), &as_text(format, text, needed > 1.0))?
                }
                Cell::Blank if matches!(row, Row::Cells(_)) => continue,
                Cell::Blank => sheet.write_blank(at, column, &format)?,
            };
        }
        if lines > 1.0 {
            sheet.set_row_height(at, (15.0 * lines + 2.0).min(MAX_ROW_POINTS))?;
        }
        Ok(())
    }

    /// Each column fits its cells, and its heading on two lines.
    fn columns(&self) -> Vec<Column> {
        let count = self.rows.iter().map(|row| row.cells().len()).fold(2, usize::max);
        let mut columns = vec![Column { width: WIDTHS.0, has_figures: false }; count];
        for row in &self.rows {
            for (column, cell) in columns.iter_mut().zip(row.cells()) {
                let needed = match (row, cell) {
                    (Row::Heading(_), Cell::Text(text)) => {
                        text.split(' ').map(text_width).fold(0.62 * cell.width(), f64::max) + 5.0
                    }
                    _ => cell.width() + 2.0,
                };
                column.width = needed.ceil().clamp(column.width, WIDTHS.1);
                column.has_figures |= matches!(cell, Cell::Number(..));
            }
        }
        let total = total_width(&columns);
        if total < PROSE_WIDTH && self.rows.iter().any(|row| matches!(row, Row::Prose(_))) {
            columns.iter_mut().for_each(|column| column.width = (column.width * PROSE_WIDTH / total).ceil());
        }
        columns
    }
}

fn total_width(columns: &[Column]) -> f64 {
    columns.iter().map(|column| column.width).sum()
}

/// The quote prefix keeps text that looks like a formula from becoming one when its cell is edited.
fn as_text(format: Format, text: &str, wraps: bool) -> Format {
    let format = if text.trim_start().starts_with(['=', '+', '-', '@']) { format.set_quote_prefix() } else { format };
    if wraps { format.set_text_wrap() } else { format }
}

/// Text cut to what a cell holds.
fn storable(text: &str) -> String {
    if fits_a_cell(text) {
        return text.into();
    }
    let mut units = 0;
    let fits = |letter: &char| {
        units += letter.len_utf16();
        units < MAX_CELL_UNITS
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// In digits' widths. East Asian scripts and emoji take two.
fn text_width(text: &str) -> f64 {
    let width = |letter: char| match letter {
        '\u{2e80}'.. => 2.0,
        _ if letter.is_uppercase() => 1.25,
        _ => 1.0,
    };
    text.chars().map(width).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_to_what_a_cell_holds() {
        let long = "💶".repeat(MAX_CELL_UNITS);
        assert!(fits_a_cell(&storable(&long)) && storable(&long).ends_with("💶…"));
        let rows = vec![Row::Prose(long.clone()), Row::Cells(vec![Cell::text(long)])];
        assert!(workbook(&[Sheet { name: "Long", rows }]).is_ok());
    }
}
