//! Text from the clipboard as the cells that a spreadsheet copied.

/// Words that stand for a missing value, and so are no heading.
const PLACEHOLDERS: [&str; 8] = ["n/a", "na", "nan", "none", "null", "inf", "tbd", "unknown"];

/// Rows of trimmed cells, without the blank rows and columns at the end.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cells {
    pub(super) rows: Vec<Vec<String>>,
}

impl Cells {
    /// Tabs part the cells, or else semicolons if each of several lines has one.
    pub(crate) fn read(text: &str) -> Self {
        let lines = || text.trim().split(['\n', '\r']).filter(|line| !line.is_empty());
        let has_semicolons = !text.contains('\t') && lines().count() > 1 && lines().all(|line| line.contains(';'));
        Self::split(text, if has_semicolons { ';' } else { '\t' })
    }

    pub(super) fn split(text: &str, delimiter: char) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let (mut rows, mut row, mut rest) = (Vec::new(), Vec::new(), Some(&*text));
        while let Some(text) = rest {
            let (cell, after) = first_cell(text, delimiter);
            row.push(cell.trim().to_owned());
            if !after.starts_with(delimiter) {
                rows.push(std::mem::take(&mut row));
            }
            rest = after.strip_prefix([delimiter, '\n']);
        }
        let filled = |row: &Vec<String>| row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let width = rows.iter().map(filled).max().unwrap_or(0);
        rows.truncate(rows.iter().rposition(|row| filled(row) > 0).map_or(0, |last| last + 1));
        rows.iter_mut().for_each(|row| row.truncate(width));
        Self { rows }
    }

    pub(super) fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The cells that are not blank, row by row.
    pub(crate) fn filled(&self) -> Vec<&str> {
        self.rows.iter().flatten().map(String::as_str).filter(|cell| !cell.is_empty()).collect()
    }
}

/// The first cell, and the text from the delimiter or line end after it. Quotes count only round a whole cell.
fn first_cell(text: &str, delimiter: char) -> (String, &str) {
    let quoted = text.strip_prefix('"').and_then(|inner| {
        let mut end = inner.find('"')?;
        while inner[end + 1..].starts_with('"') {
            end += 2 + inner[end + 2..].find('"')?;
        }
        let after = &inner[end + 1..];
        (after.is_empty() || after.starts_with([delimiter, '\n'])).then(|| (inner[..end].replace("\"\"", "\""), after))
    });
    quoted.unwrap_or_else(|| {
        let (cell, after) = text.split_at(text.find([delimiter, '\n']).unwrap_or(text.len()));
        (cell.into(), after)
    })
}

/// Whether a cell over a column of figures names it, and is not a figure gone wrong.
pub(super) fn is_title(cell: &str) -> bool {
    let is_word = cell.starts_with(char::is_alphabetic) && !cell.contains(|c: char| c.is_ascii_digit());
    let is_long = cell.starts_with(char::is_alphabetic) && cell.chars().filter(|c| c.is_alphabetic()).count() > 3;
    (is_word || is_long || cell == "%") && !PLACEHOLDERS.contains(&&*cell.to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_read_as_spreadsheets_copy_them() {
        for (text, expected) in [
            ("120\t150\r\n", "120|150"),
            ("1,5\r2,5\r", "1,5/2,5"),
            ("a\t\t\n\n\tb\t\n\n", "a|//|b"),
            ("\"a\tb\"\t\"say \"\"x\"\"\"\n\"two\nlines\"", "a\tb|say \"x\"/two\nlines"),
            ("\"open\t6\" pipe", "\"open|6\" pipe"),
            ("1,5;2\n3;4", "1,5|2/3|4"),
            ("a;b", "a;b"),
            ("\n", ""),
        ] {
            let rows: Vec<String> = Cells::read(text).rows.iter().map(|row| row.join("|")).collect();
            assert_eq!(rows.join("/"), expected, "{text:?}");
        }
    }
}
