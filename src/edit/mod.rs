//! The editor apart from the browser: the scenario's fields as a form sees them, and changes to the feeder.

pub(crate) mod builder;
mod cells;
mod differences;
mod entry;
mod feeder;
mod field;
pub(crate) mod fields;
mod filter;
mod names;
pub(crate) mod offers;
mod paste;
mod profile;
pub(crate) mod steps;
#[cfg(test)]
mod tests;

pub(crate) use cells::Cells;
pub(crate) use differences::differences;
pub(crate) use feeder::{Connection, List, unused};
pub(crate) use field::{Field, Value};
pub(crate) use filter::Query;
pub(crate) use names::{Lumped, NameList, first_of};
pub(crate) use paste::{Pasted, Table, doubt_of_spaces};
pub(crate) use profile::hour_of;
