//! The base voltage and power, and the conversion of figures to kW and ohms.

use super::columns::{Record, unit_of};
use super::heading::{Field, Unit, unit};
use super::table::Table;
use crate::import::log::Log;
use crate::import::{ImportError, NoteKind};
use crate::scenario::number::parse_typed;

/// The voltage of the Baran and Wu feeders, which papers tend to leave out of their tables.
const USUAL_KV: f64 = 12.66;

/// What the tables' figures refer to.
#[derive(Clone, Copy)]
pub struct Bases {
    /// For buses and lines that state no voltage of their own.
    pub kv: f64,
    /// Not a number unless some column is in per unit.
    pub kva: f64,
    /// For loads in kVA that state none of their own.
    pub power_factor: f64,
}

impl Bases {
    /// Takes each base from a column, a title or the user, in that order.
    pub fn find(records: &[Record], tables: &[Table], prose: &[String], log: &mut Log) -> Result<Self, ImportError> {
        let first = |field: Field| {
            let stated = records.iter().find(|record| record.text(field).is_some());
            stated.map(|record| Ok((record.required(field)?, unit_of(record.table, field)))).transpose()
        };
        let kv = match first(Field::BaseKv)? {
            Some((value, unit)) => value * scale(unit),
            None => base_kv(prose, log),
        };
        let in_per_unit = |table: &Table| {
            let fields = [Field::P, Field::Q, Field::R, Field::X, Field::Limit, Field::Existing, Field::Capacitor];
            fields.iter().any(|&field| matches!(unit_of(table, field), Some(Unit::Pu(_))))
        };
        let kva = match first(Field::BaseMva)? {
            Some((value, unit)) if value > 0.0 => Some(value * unit.map_or(1e3, |unit| scale(Some(unit)))),
            _ if tables.iter().any(in_per_unit) => {
                let stated = stated(prose, |unit, line| matches!(unit, Unit::Apparent(_)) && line.contains("base"));
                let prompt = "What power, in MVA, are the per-unit figures based on?".into();
                log.number("base_mva", prompt, only(&stated).map(|kva| kva / 1e3)).map(|mva| mva * 1e3)
            }
            _ => None,
        };
        let lacks_factor = |table: &Table| {
            table.column(Field::S).is_some()
                && [Field::P, Field::PowerFactor].iter().all(|&field| table.column(field).is_none())
        };
        let prompt = "The loads are in kVA. What is their power factor?".into();
        let power_factor =
            if tables.iter().any(lacks_factor) { log.number("power_factor", prompt, None) } else { None };
        Ok(Self { kv, kva: kva.unwrap_or(f64::NAN), power_factor: power_factor.unwrap_or(f64::NAN) })
    }

    /// A power in kW, kvar or kVA, or a current as the power that it carries at `kv`.
    pub fn power(self, record: Record, field: Field, kv: f64) -> Result<Option<f64>, ImportError> {
        let factor = match unit_of(record.table, field) {
            Some(Unit::Pu(scale)) => scale * self.kva,
            Some(Unit::Ampere(scale)) => scale * kv * 3_f64.sqrt(),
            unit => scale(unit),
        };
        Ok(record.number(field)?.map(|value| value * factor))
    }

    /// A resistance or reactance in ohms at `kv`.
    pub fn ohms(self, record: Record, field: Field, kv: f64) -> Result<f64, ImportError> {
        let factor = match unit_of(record.table, field) {
            Some(Unit::Pu(scale)) => scale * kv * kv * 1e3 / self.kva,
            Some(Unit::OhmPerKm(per_km)) => {
                per_km * record.required(Field::Length)? * scale(unit_of(record.table, Field::Length))
            }
            unit => scale(unit),
        };
        Ok(record.required(field)? * factor)
    }
}

/// A figure in its column's unit, as a multiple of the plain one.
pub fn scaled(record: Record, field: Field) -> Result<Option<f64>, ImportError> {
    Ok(record.number(field)?.map(|value| value * scale(unit_of(record.table, field))))
}

pub fn scale(unit: Option<Unit>) -> f64 {
    use Unit::{Active, Ampere, Apparent, Dollar, Energy, Km, Kv, Ohm, OhmPerKm, Pu, Reactive};
    unit.map_or(1.0, |unit| {
        let (Active(scale) | Reactive(scale) | Apparent(scale) | Ohm(scale) | OhmPerKm(scale) | Km(scale)
        | Ampere(scale) | Kv(scale) | Pu(scale) | Dollar(scale) | Energy(scale)) = unit;
        scale
    })
}

fn base_kv(prose: &[String], log: &mut Log) -> f64 {
    let stated = stated(prose, |unit, _| matches!(unit, Unit::Kv(_)));
    let prompt = "What is the feeder's line-to-line voltage, in kV?".into();
    let assumed = if stated.is_empty() { Some(USUAL_KV) } else { only(&stated) };
    let kv = log.number("base_kv", prompt, assumed).unwrap_or(f64::NAN);
    if log.given("base_kv").is_none() {
        match stated.is_empty() {
            true => log.note(
                NoteKind::Check,
                format!("The tables give no base voltage, so {kv} kV is assumed. Voltage drops depend on it."),
            ),
            false => log.note(NoteKind::Assumed, format!("The base voltage is {kv} kV, as a title says.")),
        }
    }
    kv
}

fn only(values: &[f64]) -> Option<f64> {
    values.first().copied().filter(|first| values.iter().all(|value| value == first))
}

/// The amounts that titles give in a unit that `fits`, as in "12.66 kV" or "Base kV: 12.66".
fn stated(prose: &[String], fits: impl Fn(Unit, &str) -> bool) -> Vec<f64> {
    let mut amounts = Vec::new();
    for line in prose.iter().filter(|line| line.len() < 1000).map(|line| line.to_lowercase().replace("base", " base "))
    {
        let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
        let letters: Vec<char> = line.chars().collect();
        let runs = letters.chunk_by(|&a, &b| is_numeric(a) && is_numeric(b) || a.is_alphabetic() && b.is_alphabetic());
        let words = runs.map(|run| run.iter().collect::<String>().trim_matches([',', '.']).to_owned());
        let words: Vec<String> = words.filter(|word| word.contains(char::is_alphanumeric) && word != "base").collect();
        let number = |at: Option<usize>| parse_typed(words.get(at?)?).ok().filter(|value| *value > 0.0);
        for (at, word) in words.iter().enumerate().filter(|(_, word)| word.len() > 1) {
            if let Some(unit) = unit(word).filter(|&unit| fits(unit, &line)) {
                // In "base MVA 10, base kV 11" each number follows its unit.
                let labelled = line.replace(['_', '(', ' '], "").contains(&format!("base{word}"));
                let (before, after) = (number(at.checked_sub(1)), number(Some(at + 1)));
                let amount =
                    if labelled { after.or(before) } else { before.or(after.filter(|_| at + 2 == words.len())) };
                amounts.extend(amount.map(|value| value * scale(Some(unit))));
            }
        }
    }
    amounts
}
