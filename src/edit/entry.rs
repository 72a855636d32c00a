//! Typed text to a field's value: its unit or currency may stand beside it, and doubt is refused.

use super::field::{rounded, sentence};
use super::{Field, Value};
use crate::scenario::number::{Mark, NumberError, is_figure, parse, parse_flag, parse_typed};
use crate::scenario::{Currency, Scenario};

/// Each unit, and its other spellings in lower case.
const SPELLINGS: [(&str, &[&str]); 5] = [
    ("p.u.", &["pu", "p.u"]),
    ("Ω", &["ohm", "ohms"]),
    ("h", &["hr", "hrs", "hour", "hours"]),
    ("years", &["year", "yr", "yrs", "y"]),
    ("%", &["percent"]),
];
/// Currencies that are never written with three decimals.
const SYMBOLS: [char; 5] = ['$', '€', '£', '¥', '₹'];

impl Field {
    /// Stores what was typed. Text that is no value of this kind changes nothing; a value out of range is stored, and
    /// is validation's to report, since it may come right when another field changes.
    pub(crate) fn enter(&self, scenario: &mut Scenario, row: usize, typed: &str) -> Result<(), String> {
        self.enter_under(None, scenario, row, typed)
    }

    /// The same, where the cells around it may have shown which `mark` is the decimal one.
    pub(super) fn enter_under(
        &self,
        mark: Option<Mark>,
        scenario: &mut Scenario,
        row: usize,
        typed: &str,
    ) -> Result<(), String> {
        let typed = typed.trim();
        let value = match self.value(scenario, row) {
            Value::Flag(_) => Value::Flag(!typed.is_empty() && parse_flag(typed).ok_or("Must be yes or no.")?),
            // What the field shows is not in doubt.
            _ if mark != Some(Mark::Comma) && typed == self.text(scenario, row) => return Ok(()),
            Value::Text(_) => Value::Text(typed.into()),
            _ if typed.is_empty() => Value::Blank,
            _ => {
                let number = self.number_under(mark, typed, scenario.currency)?;
                Value::Number(if self.unit == "%" { rounded(number / 100.0) } else { number })
            }
        };
        (self.set)(scenario, row, value).map_err(String::from)
    }

    /// The number that this text stands for, in the field's unit.
    pub(crate) fn number(&self, typed: &str, currency: Currency) -> Result<f64, String> {
        self.number_under(None, typed, currency)
    }

    fn number_under(&self, mark: Option<Mark>, typed: &str, currency: Currency) -> Result<f64, String> {
        let figure = self.figure(typed, currency);
        let number = match parse(&figure, None) {
            Err(NumberError::Ambiguous(_)) if mark.is_some() => parse(&figure, mark),
            Err(NumberError::Ambiguous(_)) if self.stays_small() => parse(&figure.replace(',', "."), Some(Mark::Point)),
            Err(NumberError::Ambiguous(_)) if matches!(self.key(), "x" | "y") => parse_typed(&figure),
            Err(NumberError::Ambiguous(_)) if matches!(self.unit, "$" | "$/event") && typed.contains(SYMBOLS) => {
                parse(&figure.replace([',', '.'], ""), None)
            }
            number => number,
        };
        number.map_err(|error| sentence(&error.to_string()))
    }

    /// Whether no value runs into the thousands, so that `1.050` and `1,050` can only be 1.05.
    fn stays_small(&self) -> bool {
        matches!(self.unit, "p.u." | "%" | "Ω" | "kV" | "years") || self.key() == "power_factor"
    }

    /// The figure without its unit; the text as it is, if it is not a figure in this field's unit.
    pub(super) fn figure(&self, typed: &str, currency: Currency) -> String {
        let typed = typed.trim();
        let figure = match self.unit.strip_prefix('$') {
            Some(per) => [per, &per.replace('/', "per "), ""]
                .into_iter()
                .find_map(|ending| currency.figure_in(without_ending(typed, ending)?)),
            None if typed.ends_with(|last: char| last.is_ascii_digit()) => None,
            None => (self.spellings())
                .find_map(|unit| without_ending(typed, unit).filter(|rest| is_figure(rest)))
                .map(String::from),
        };
        figure.unwrap_or_else(|| typed.into())
    }

    /// The ways to write this field's unit.
    pub(super) fn spellings(&self) -> impl Iterator<Item = &'static str> {
        let others = SPELLINGS.iter().filter(|(unit, _)| *unit == self.unit).flat_map(|(_, others)| *others);
        [self.unit].into_iter().chain(others.copied())
    }
}

/// What goes before `ending`, whatever its letter case.
pub(super) fn without_ending<'a>(text: &'a str, ending: &str) -> Option<&'a str> {
    let cut = text.char_indices().rev().take(ending.chars().count()).last().map_or(text.len(), |(at, _)| at);
    (text[cut..].to_lowercase() == ending.to_lowercase()).then(|| text[..cut].trim_end())
}
