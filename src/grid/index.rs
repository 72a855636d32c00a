//! Typed positions in the scenario's lists of buses and lines.

use index_vec::{IndexVec, define_index_type};

define_index_type! {
    /// A bus, by its position in the scenario.
    pub(crate) struct BusIx = u32;
}

define_index_type! {
    /// A line, by its position in the scenario.
    pub(crate) struct LineIx = u32;
}

/// One value for each bus.
pub(crate) type PerBus<T> = IndexVec<BusIx, T>;

/// One value for each line.
pub(crate) type PerLine<T> = IndexVec<LineIx, T>;
