//! What a chart shows, apart from how it is drawn.

use crate::draw::theme::{Colour, Theme};
use crate::report::format::number;
use crate::scenario::Currency;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ChartSpec {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub band: Option<Band>,
    pub limits: Vec<Limit>,
    /// The series and point to ring.
    pub selected: Option<(usize, usize)>,
}

/// A shaded range of `y`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Band {
    pub label: String,
    pub low: f64,
    pub high: f64,
}

/// A dashed level of `y`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Limit {
    pub label: String,
    pub y: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Axis {
    pub label: String,
    pub unit: Unit,
    pub includes_zero: bool,
    /// The names of the values 0, 1, 2 and so on, if the axis is not a scale.
    pub categories: Vec<String>,
    /// Rising. If there are any, each value stands for the stretch between the two round it, which its bars fill.
    pub edges: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unit {
    #[default]
    Plain,
    Count,
    Money(Currency),
    /// A share of 1.
    Percent,
    #[expect(clippy::enum_variant_names, reason = "the field's own term")]
    PerUnit,
    Kw,
    Kwh,
    Seconds,
    Hours,
}

/// Points that are not finite are skipped.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    pub name: String,
    pub mark: Mark,
    pub tone: Tone,
    pub points: Vec<(f64, f64)>,
    /// Its dash, marker and hatching, from 0 to 4, if they do not go by its place in the chart.
    pub variant: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Line,
    /// Each value holds until the next.
    Step,
    Points,
    /// Stacked on the earlier bars at the same `x`, those under zero apart from the rest.
    Bars,
    /// Steps, filled down to zero.
    Area,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Accent,
    Blue,
    Amber,
    Red,
    Muted,
    Green,
    Purple,
    Ink,
}

impl Series {
    pub(crate) fn new(name: impl Into<String>, mark: Mark, tone: Tone, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), mark, tone, points, variant: None }
    }
}

impl Tone {
    pub(super) fn colour(self, theme: &Theme) -> Colour {
        match self {
            Self::Accent => theme.accent,
            Self::Blue => theme.blue,
            Self::Amber => theme.amber,
            Self::Red => theme.red,
            Self::Muted => theme.faint,
            Self::Green => theme.green,
            Self::Purple => theme.purple,
            Self::Ink => theme.text,
        }
    }
}

impl Axis {
    pub(crate) fn new(label: &str, unit: Unit) -> Self {
        Self { label: label.into(), unit, ..Self::default() }
    }

    pub(crate) fn categories(label: &str, categories: Vec<String>) -> Self {
        Self { categories, ..Self::new(label, Unit::Count) }
    }

    #[expect(clippy::wrong_self_convention, reason = "the axis runs from zero; this converts nothing")]
    pub(crate) fn from_zero(self) -> Self {
        Self { includes_zero: true, ..self }
    }

    /// The label, with the unit unless the ticks carry it.
    pub(super) fn title(&self) -> String {
        match self.unit.suffix() {
            "" => self.label.clone(),
            unit => format!("{} ({unit})", self.label),
        }
    }

    /// The stretch that a value stands for, if it stands for one.
    pub(super) fn stretch(&self, value: f64) -> Option<[f64; 2]> {
        let next = self.edges.partition_point(|&edge| edge <= value);
        Some([*self.edges.get(next.checked_sub(1)?)?, *self.edges.get(next)?])
    }

    /// A value in full, with its unit.
    pub(crate) fn reading(&self, value: f64) -> String {
        self.reading_to(value, self.decimals(value))
    }

    pub(super) fn reading_to(&self, value: f64, decimals: usize) -> String {
        if let Some(ends) = self.stretch(value) {
            let [from, to] = ends.map(|end| number(end, decimals_of(end).min(3)));
            return format!("{from} to {to} {}", self.unit.suffix());
        }
        if let Some(name) = self.categories.get(value as usize) {
            return name.clone();
        }
        format!("{} {}", self.unit.dress(number(self.shown(value), decimals)), self.unit.suffix()).trim_end().into()
    }

    fn shown(&self, value: f64) -> f64 {
        if self.unit == Unit::Percent { 100.0 * value } else { value }
    }

    /// How many decimals a reading of this value needs.
    pub(super) fn decimals(&self, value: f64) -> usize {
        let shown = self.shown(value);
        match self.unit {
            Unit::PerUnit => 3,
            _ if shown.abs() >= 100.0 => 0,
            Unit::Percent | Unit::Kw | Unit::Kwh => decimals_of(shown).min(1),
            Unit::Money(_) if decimals_of(shown) > 0 => 2,
            _ => decimals_of(shown).min(3),
        }
    }

    /// A value as short as it can be among ticks `step` apart.
    pub(super) fn tick(&self, value: f64, step: f64) -> String {
        let (factor, multiple) = match self.unit {
            _ if value == 0.0 && self.unit != Unit::PerUnit => return self.unit.dress("0".into()),
            Unit::Percent => (100.0, ""),
            _ if step >= 5e5 => (1e-6, "M"),
            _ if step >= 2e3 => (1e-3, "k"),
            _ => (1.0, ""),
        };
        let decimals = decimals_of(step * factor);
        let cents = matches!(self.unit, Unit::Money(_)) && multiple.is_empty() && decimals == 1;
        self.unit.dress(number(value * factor, decimals + usize::from(cents)) + multiple)
    }
}

impl Unit {
    fn suffix(self) -> &'static str {
        match self {
            Self::Plain | Self::Count | Self::Money(_) | Self::Percent => "",
            Self::PerUnit => "p.u.",
            Self::Kw => "kW",
            Self::Kwh => "kWh",
            Self::Seconds => "s",
            Self::Hours => "h",
        }
    }

    fn dress(self, digits: String) -> String {
        match self {
            Self::Money(currency) => currency.before(&digits),
            Self::Percent => digits + "%",
            _ => digits,
        }
    }
}

/// How many decimals it takes to write `value`, up to 6.
fn decimals_of(value: f64) -> usize {
    let whole = |scaled: f64| (scaled - scaled.round()).abs() <= 1e-6 * scaled.abs();
    (0..6).find(|&decimals| whole(value * 10_f64.powi(decimals))).unwrap_or(6) as usize
}
