//! Published prices, in US dollars.

/// Where the prices of equipment come from: `generator.jl`, `electric_storage.jl` and `pv_defaults.json` there.
pub(crate) const SOURCE: &str = "REopt.jl 0.57";
pub(crate) const DIESEL_PER_KW: f64 = 650.0;
pub(crate) const BATTERY_FIXED: f64 = 222_115.0;
pub(crate) const BATTERY_PER_KW: f64 = 968.0;
pub(crate) const BATTERY_PER_KWH: f64 = 253.0;
pub(crate) const SOLAR_PER_KW: f64 = 1920.0;

/// Load lost for 8 hours by medium and large businesses, and by homes: LBNL-6941E, Table ES-1, in 2013 dollars.
pub(crate) const CRITICAL_PER_KWH: f64 = 12.9;
pub(crate) const OTHER_PER_KWH: f64 = 1.4;
