//! Keeping the user's work: saved studies, links, and the site itself for use offline.

mod autosave;
mod links;
mod offline;
mod saved;
pub(crate) mod storage;

pub(crate) use autosave::Autosave;
pub(crate) use links::Links;
pub(crate) use offline::Offline;
pub(crate) use saved::Saved;
