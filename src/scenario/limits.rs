//! The largest inputs that are accepted. `docs/scenario-format.md` lists them for users.

pub(crate) const MAX_BUSES: usize = 10_000;
pub(crate) const MAX_LINES: usize = 12_000;
/// A week, hour by hour.
pub(crate) const MAX_PERIODS: usize = 168;
pub(crate) const MAX_BLOCKS: usize = 20;
pub(crate) const MAX_ID_CHARS: usize = 200;
pub(crate) const MAX_NAME_CHARS: usize = 500;
pub(crate) const MAX_CURRENCY_CHARS: usize = 32;
pub(crate) const MAX_FILE_BYTES: usize = 16_000_000;

/// The largest amounts, in kW, kWh, ohms and dollars.
pub(crate) const MAX_KW: f64 = 1e7;
pub(crate) const MAX_KWH: f64 = 1e11;
pub(crate) const MAX_OHM: f64 = 1e7;
pub(crate) const MAX_DOLLARS: f64 = 1e12;
/// A leap year.
pub(crate) const MAX_HOURS: f64 = 8784.0;
/// A larger step than this is a percentage that was taken for per unit.
pub(crate) const MAX_BOOST_PU: f64 = 0.5;
