//! How a figure is shown and headed, by its unit. In a unit, `$` stands for the scenario's currency.

use super::text;
use crate::scenario::Currency;
use crate::spreadsheet::{Cell, Row};

/// A longer label stands only in the headings.
const MAX_LABEL_CHARS: usize = 5;
/// The unit of a relative gap, which needs more decimals than other shares.
pub(super) const GAP: &str = "gap";

pub(super) struct Units {
    currency: Currency,
    /// The start of a number format for money.
    label: String,
}

impl Units {
    pub(super) fn new(currency: Currency) -> Self {
        let label = currency.label();
        let is_simple = label.chars().count() <= MAX_LABEL_CHARS
            && label.chars().all(|letter| !"\"\\;".contains(letter) && letter < '\u{fffe}');
        Self { currency, label: if is_simple { format!("\"{}\"", currency.before("")) } else { String::new() } }
    }

    /// A result, or a blank where there is none.
    pub(super) fn cell(&self, value: impl Into<Option<f64>>, unit: &str) -> Cell {
        let format = match unit {
            "" => "#,##0".into(),
            "%" => "0.0%".into(),
            GAP => "0.0000%".into(),
            "p.u." | "Ω" => "0.0000".into(),
            _ if unit.starts_with('$') => format!("{}#,##0.00", self.label),
            _ => "#,##0.0".into(),
        };
        value.into().map_or(Cell::Blank, |value| Cell::Number(value, String::into(format)))
    }

    /// An input, with all the decimals that it was given.
    pub(super) fn exact(&self, value: f64, unit: &str) -> Cell {
        let shown = format!("{:.9}", if unit == "%" { 100.0 * value } else { value });
        let decimals = shown.split_once('.').map_or(0, |(_, decimals)| decimals.trim_end_matches('0').len());
        let (label, least) = if unit.starts_with('$') { (&*self.label, 2) } else { ("", 0) };
        let digits = format!("#,##0.{}", "0".repeat(decimals.max(least)));
        let sign = if unit == "%" { "%" } else { "" };
        Cell::Number(value, format!("{label}{}{sign}", digits.trim_end_matches('.')).into())
    }

    /// The unit in words. A percentage shows its own.
    pub(super) fn name(&self, unit: &str) -> String {
        if matches!(unit, "%" | GAP) { String::new() } else { unit.replace('$', self.currency.label()) }
    }

    /// From titles and their units.
    pub(super) fn heading(&self, columns: &[(&str, &str)]) -> Row {
        let title = |&(title, unit): &(&str, &str)| match self.name(unit) {
            unit if unit.is_empty() => text(title),
            unit => text(format!("{title} ({unit})")),
        };
        Row::Heading(columns.iter().map(title).collect())
    }
}
