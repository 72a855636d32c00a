//! The network in per unit: buses, lines, prices, purchases and forests of closed lines.

pub(crate) mod ac;
mod forest;
mod index;
mod network;
mod order;
mod purchase;
mod tariff;

pub(crate) use forest::{Forest, Slot, Unions};
pub(crate) use index::{BusIx, LineIx, PerBus, PerLine};
pub(crate) use network::{Control, Network, Span};
pub(crate) use order::{sort_falling, sort_rising};
pub(crate) use purchase::Purchase;
pub(crate) use tariff::Tier;
