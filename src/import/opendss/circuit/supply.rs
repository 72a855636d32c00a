//! Voltage sources and generators.

use crate::import::firm::Drive;
use crate::import::opendss::syntax::value::{Fault, MAX_COUNT, Value};

#[derive(Clone, Copy)]
pub struct Source {
    kv: f64,
    pub pu: f64,
    pub phases: usize,
}

impl Default for Source {
    fn default() -> Self {
        Self { kv: 115.0, pu: 1.0, phases: 3 }
    }
}

impl Source {
    pub(super) fn set(&mut self, property: &str, value: Value) -> Result<(), Fault> {
        match property {
            "basekv" => self.kv = value.positive()?,
            "pu" => self.pu = value.number()?,
            "phases" => self.phases = value.count(MAX_COUNT)?,
            _ => {}
        }
        Ok(())
    }

    pub fn line_to_line_kv(&self) -> f64 {
        if self.phases == 1 { self.kv * 3_f64.sqrt() } else { self.kv }
    }
}

/// The power factor at which generating sets are rated.
const RATED_POWER_FACTOR: f64 = 0.8;
const DEFAULT_KW: f64 = 1000.0;

/// Each figure is absent until the script states it.
#[derive(Clone, Copy, Default)]
pub struct Generator {
    kw: Option<f64>,
    last_positive_kw: Option<f64>,
    kva: Option<f64>,
    gives_kvar: bool,
    holds_voltage: bool,
    is_inverter: bool,
    /// What its yearly, its daily and its duty shape are named as.
    shapes: [Option<Drive>; 3],
    pub lacks_phases: bool,
}

/// What a generator can give in an outage.
pub enum Capacity {
    Kw(f64),
    /// It states no size, and has OpenDSS's default.
    DefaultKw(f64),
    /// It draws power, as a motor does.
    Draws,
    /// It is never given any active power, as a condenser is not.
    Nothing,
}

impl Generator {
    pub(super) fn set(&mut self, property: &str, value: Value) -> Result<(), Fault> {
        match property {
            "kw" => {
                self.kw = Some(value.number()?);
                self.last_positive_kw = self.kw.filter(|&kw| kw > 0.0).or(self.last_positive_kw);
            }
            "kva" => self.kva = Some(value.number()?),
            "mva" => self.kva = Some(value.number()? * 1e3),
            "kvar" => self.gives_kvar = value.number()? != 0.0,
            "model" => (self.holds_voltage, self.is_inverter) = (value.text == "3", value.text == "7"),
            "phases" => self.lacks_phases = value.count(MAX_COUNT)? < 3,
            "yearly" => self.shapes[0] = Some(Drive::of(value.text)),
            "daily" => self.shapes[1] = Some(Drive::of(value.text)),
            "duty" => self.shapes[2] = Some(Drive::of(value.text)),
            _ => {}
        }
        Ok(())
    }

    /// What it is by the way it is modelled: by its shapes, or else as an inverter, which may have anything behind it.
    pub fn seeming_drive(&self) -> Drive {
        let by_shape = self.shapes.into_iter().flatten().find(|drive| *drive != Drive::Firm);
        by_shape.unwrap_or(if self.is_inverter { Drive::Other } else { Drive::Firm })
    }

    /// Its size as solar or a battery, which is not rated at an engine's power factor. OpenDSS's default is no size.
    pub fn inverter_kw(&self) -> Option<f64> {
        let kva = self.kva.filter(|&kva| kva > 0.0);
        self.last_positive_kw.or(kva).filter(|_| !matches!(self.capacity(), Capacity::Nothing))
    }

    /// `kW` and `pf` are how a unit runs now, so `kW` sizes only a unit with no rating, or one that gives more than it.
    pub fn capacity(&self) -> Capacity {
        let only_reactive = self.kw == Some(0.0) && (self.gives_kvar || self.holds_voltage);
        match (self.kva.filter(|&kva| kva > 0.0), self.last_positive_kw) {
            _ if self.kw.is_some_and(|kw| kw < 0.0) => Capacity::Draws,
            (_, None) if only_reactive => Capacity::Nothing,
            (Some(kva), kw) => Capacity::Kw((kva * RATED_POWER_FACTOR).max(kw.unwrap_or(0.0)).min(kva)),
            (None, Some(kw)) => Capacity::Kw(kw),
            (None, None) if self.kw.is_none() => Capacity::DefaultKw(DEFAULT_KW),
            (None, None) => Capacity::Nothing,
        }
    }
}
