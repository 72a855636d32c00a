//! Keeping the user's work: saved studies and results, pinned plans, links, and the site itself for use offline.

mod autosave;
mod database;
mod links;
mod offline;
mod pins;
mod place;
mod saved;
pub(crate) mod storage;
mod store;

pub(crate) use autosave::Autosave;
pub(crate) use links::{Link, Links};
pub(crate) use offline::Offline;
pub(crate) use pins::{MOST_CHOSEN, Pin, Pins};
pub(crate) use place::Place;
pub(crate) use saved::{Key, Summary};
pub(crate) use store::Store;
