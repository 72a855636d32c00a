//! The views that show results.

mod attacker;
mod charts;
mod compare;
mod details;
mod lesson;
mod overview;
mod parts;
mod pin;
mod proof;
mod trade_offs;
mod warnings;
mod why;

pub(crate) use attacker::Attacker;
pub(crate) use compare::Compare;
pub(crate) use details::{printed_supply, summary, switching};
pub(crate) use lesson::Lesson;
pub(crate) use overview::Overview;
pub(crate) use proof::{critical_loss, event_bound, linear_anchor, worst_event};
pub(crate) use trade_offs::TradeOffs;
pub(crate) use why::findings;
