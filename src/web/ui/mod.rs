//! Pieces that every view is built from. Their looks are in `style/components.css`.

mod controls;
mod dialog;
pub(crate) mod format;
mod icon;
mod surfaces;
mod table;

pub(crate) use controls::{Button, IconButton, Segmented, Stepper, Switch};
pub(crate) use dialog::Dialog;
pub(crate) use icon::{Icon, icon};
pub(crate) use surfaces::{Callout, Card, badge, stat};
pub(crate) use table::table;
