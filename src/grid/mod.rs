//! The network in per unit: buses, lines, their physics, prices, purchases and forests of closed lines.

pub(crate) mod ac;
mod forest;
mod index;
mod intact;
mod network;
mod offer;
mod order;
mod physics;
mod purchase;
mod regulation;
mod resources;
mod shortcuts;
mod tariff;
mod zone;

pub(crate) use forest::{Forest, Slot, Unions};
pub(crate) use index::{BusIx, LineIx, PerBus, PerLine};
pub(crate) use intact::Intact;
pub(crate) use network::{Branch, Control, Network, Span};
pub(crate) use order::{sort_falling, sort_rising};
pub(crate) use physics::{Band, LinearFlow, Power, add_power, dot, greater, lesser};
pub(crate) use purchase::{Purchase, Unit, UnitKind};
pub(crate) use regulation::Windows;
pub(crate) use resources::{Resources, Storage};
pub(crate) use shortcuts::Shortcuts;
pub(crate) use tariff::{Loss, Weights};
