//! `PVSystem` and `Storage`. Each figure is absent until the script states it.

use crate::import::opendss::syntax::value::{Fault, MAX_COUNT, Value};

/// OpenDSS's defaults. A `PVSystem` has as many kVA as kW.
const SOLAR_KW: f64 = 500.0;
const BATTERY_KW: f64 = 25.0;
const BATTERY_KWH: f64 = 50.0;

#[derive(Clone, Copy, Default)]
pub struct PvSystem {
    pmpp_kw: Option<f64>,
    percent_pmpp: Option<f64>,
    kva: Option<f64>,
}

impl PvSystem {
    pub(super) fn set(&mut self, property: &str, value: Value) -> Result<(), Fault> {
        match property {
            "pmpp" => self.pmpp_kw = Some(value.number()?),
            "%pmpp" => self.percent_pmpp = Some(value.number()?),
            "kva" => self.kva = Some(value.number()?),
            _ => {}
        }
        Ok(())
    }

    /// The array's rating. An array of no stated size is no larger than its inverter.
    pub fn kw(&self) -> f64 {
        self.pmpp_kw.unwrap_or(self.kva.unwrap_or(SOLAR_KW).min(SOLAR_KW))
    }

    /// The share of that rating which its inverter and its curtailment let through.
    pub fn usable_share(&self) -> f64 {
        (self.kva.unwrap_or(SOLAR_KW) / self.kw()).min(self.percent_pmpp.unwrap_or(100.0) / 100.0)
    }

    pub fn has_default_size(&self) -> bool {
        self.pmpp_kw.is_none() && self.kw() == SOLAR_KW
    }
}

#[derive(Clone, Copy, Default)]
pub struct Storage {
    rated_kw: Option<f64>,
    rated_kwh: Option<f64>,
    kva: Option<f64>,
    pub lacks_phases: bool,
}

impl Storage {
    pub(super) fn set(&mut self, property: &str, value: Value) -> Result<(), Fault> {
        match property {
            "kwrated" => self.rated_kw = Some(value.number()?),
            "kwhrated" => self.rated_kwh = Some(value.number()?),
            "kva" => self.kva = Some(value.number()?),
            "phases" => self.lacks_phases = value.count(MAX_COUNT)? < 3,
            _ => {}
        }
        Ok(())
    }

    /// `kW` is how it runs now, and no rating.
    pub fn kw(&self) -> f64 {
        self.rated_kw.unwrap_or(BATTERY_KW).min(self.kva.unwrap_or(f64::INFINITY))
    }

    /// With its `%reserve`, which is kept for just such an emergency.
    pub fn kwh(&self) -> f64 {
        self.rated_kwh.unwrap_or(BATTERY_KWH)
    }

    pub fn has_default_size(&self) -> bool {
        self.rated_kw.is_none() || self.rated_kwh.is_none()
    }
}
