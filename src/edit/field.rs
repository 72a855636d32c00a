//! One field of a form: how it is named, read and checked.

use crate::scenario::wording::number;
use crate::scenario::{Currency, Isolation, Problem, Scenario};

/// What a message calls other fields in the file, and in the form.
const WORDS: [(&str, &str); 6] = [
    ("max_kw", "the largest size"),
    ("max_pu", "the highest voltage"),
    ("max_hours", "the longest duration"),
    ("max_count puts batteries", "batteries are"),
    (" (max_new_solar_kw)", ""),
    ("battery_kwh", "its energy"),
];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Blank,
    Flag(bool),
    Text(String),
}

/// A Rust type that a field can have.
pub(super) trait Stored: Sized {
    fn value(&self) -> Value;
    fn from_value(value: Value) -> Result<Self, &'static str>;
}

impl Stored for f64 {
    fn value(&self) -> Value {
        Value::Number(*self)
    }

    fn from_value(value: Value) -> Result<Self, &'static str> {
        Option::from_value(value)?.ok_or("A number is needed.")
    }
}

impl Stored for Option<f64> {
    fn value(&self) -> Value {
        self.map_or(Value::Blank, Value::Number)
    }

    fn from_value(value: Value) -> Result<Self, &'static str> {
        Ok(if let Value::Number(number) = value { Some(number) } else { None })
    }
}

impl Stored for usize {
    fn value(&self) -> Value {
        Value::Number(*self as f64)
    }

    fn from_value(value: Value) -> Result<Self, &'static str> {
        let whole = |number: &f64| number.fract() == 0.0 && (0.0..=1e6).contains(number);
        Option::from_value(value)?
            .filter(whole)
            .map(|number| number as Self)
            .ok_or("Must be a whole number from 0 to 1,000,000.")
    }
}

impl Stored for bool {
    fn value(&self) -> Value {
        Value::Flag(*self)
    }

    fn from_value(value: Value) -> Result<Self, &'static str> {
        Ok(value == Value::Flag(true))
    }
}

impl Stored for String {
    fn value(&self) -> Value {
        Value::Text(self.clone())
    }

    fn from_value(value: Value) -> Result<Self, &'static str> {
        Ok(if let Value::Text(text) = value { text } else { Self::new() })
    }
}

impl Stored for Currency {
    fn value(&self) -> Value {
        Value::Text(self.label().into())
    }

    fn from_value(value: Value) -> Result<Self, &'static str> {
        String::from_value(value)?.try_into().map_err(|_| "Must be a short label on one line, such as EUR.")
    }
}

impl Stored for Isolation {
    fn value(&self) -> Value {
        Value::Text(if *self == Self::Zone { "zone" } else { "line" }.into())
    }

    fn from_value(value: Value) -> Result<Self, &'static str> {
        [Self::Line, Self::Zone].into_iter().find(|choice| choice.value() == value).ok_or("That is not a choice.")
    }
}

/// A field of the scenario, or of each item in one of its lists; `row` says which item, and is ignored otherwise.
pub(crate) struct Field {
    /// The path in the file, with `#` for the row.
    pub path: &'static str,
    pub label: &'static str,
    /// A field in `%` is stored as a share of 1, and `$` stands for the scenario's currency.
    pub unit: &'static str,
    pub help: &'static str,
    /// What leaving it empty means, if that is allowed.
    pub blank: &'static str,
    /// If it takes only certain words: each as in the file, and as people read it.
    pub choices: &'static [(&'static str, &'static str)],
    pub(super) get: fn(&Scenario, usize) -> Option<Value>,
    pub(super) set: fn(&mut Scenario, usize, Value) -> Result<(), &'static str>,
}

impl Field {
    /// The last part of the path.
    pub(crate) fn key(&self) -> &'static str {
        self.path.rsplit('.').next().unwrap_or_default()
    }

    /// Whether it is one of a bus's fields for batteries and solar, which a table may leave out.
    pub(crate) fn is_of_storage(&self) -> bool {
        matches!(self.key(), "battery_kw" | "battery_kwh" | "solar_kw" | "max_new_solar_kw")
    }

    /// The label with its unit.
    pub(crate) fn title(&self, currency: Currency) -> String {
        match self.unit.replace('$', currency.label()) {
            unit if unit.is_empty() => self.label.into(),
            unit => format!("{} ({unit})", self.label),
        }
    }

    pub(crate) fn value(&self, scenario: &Scenario, row: usize) -> Value {
        (self.get)(scenario, row).unwrap_or(Value::Blank)
    }

    /// The value as it stands in an input. A flag is `true` or `false`.
    pub(crate) fn text(&self, scenario: &Scenario, row: usize) -> String {
        match self.value(scenario, row) {
            Value::Number(number) => rounded(if self.unit == "%" { 100.0 * number } else { number }).to_string(),
            Value::Blank => String::new(),
            Value::Flag(flag) => flag.to_string(),
            Value::Text(text) => text,
        }
    }

    /// The value with its unit, to be read rather than edited.
    pub(crate) fn reading(&self, scenario: &Scenario, row: usize) -> String {
        let text = self.text(scenario, row);
        let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let cents = self.unit.starts_with('$') && decimals == 1;
        let figure = || number(text.parse().unwrap_or(0.0), decimals + usize::from(cents));
        match (self.value(scenario, row), self.unit.strip_prefix('$')) {
            (Value::Number(_), Some(per)) => scenario.currency.before(&figure()) + per,
            (Value::Number(_), None) if matches!(self.unit, "" | "%") => figure() + self.unit,
            (Value::Number(_), None) => format!("{} {}", figure(), self.unit),
            (Value::Blank, _) => self.blank.into(),
            (Value::Flag(flag), _) => if flag { "yes" } else { "no" }.into(),
            (Value::Text(text), _) => {
                self.choices.iter().find(|choice| choice.0 == text).map_or(text, |choice| choice.1.into())
            }
        }
    }

    /// The row that a problem is about, if it is about this field; the first, if it is about them all.
    pub(crate) fn row_of(&self, problem: &Problem) -> Option<usize> {
        let Some((before, after)) = self.path.split_once('#') else { return (problem.field == self.path).then_some(0) };
        let row = problem.field.strip_prefix(before)?.strip_suffix(after)?;
        if row.is_empty() { Some(0) } else { row.parse().ok() }
    }

    /// A problem with this field, in the form's terms instead of the file's.
    pub(crate) fn explain(&self, problem: &Problem, scenario: &Scenario) -> String {
        let message = &problem.message;
        // A message ends by naming its bus or line, which the form shows anyway.
        let message = [" (bus \"", " (line \""]
            .iter()
            .find_map(|name| message.split_once(name))
            .map_or(&**message, |parts| parts.0);
        let range = ["must be from 0 to", "must be above 0 and at most"]
            .into_iter()
            .find_map(|rule| Some((rule, message.strip_prefix(rule)?.split(',').next()?.trim().parse::<f64>().ok()?)));
        match range.filter(|_| self.unit == "%") {
            Some((rule, most)) => {
                let found = self.text(scenario, self.row_of(problem).unwrap_or(0));
                sentence(&format!("{rule} {}%, not {found}%", 100.0 * most))
            }
            None => sentence(&WORDS.iter().fold(message.to_owned(), |text, (file, form)| text.replace(file, form))),
        }
    }
}

/// Drops the noise that binary fractions leave past the twelfth digit.
pub(super) fn rounded(number: f64) -> f64 {
    format!("{number:.11e}").parse().unwrap_or(number) + 0.0
}

/// A message with a capital and a full stop.
pub(super) fn sentence(message: &str) -> String {
    let mut characters = message.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).chain(['.']).collect()
}
