//! Pieces that every view is built from. Their looks are in `style/components.css`.

mod controls;
mod dialog;
mod focus;
mod icon;
mod menu;
mod paste;
mod surfaces;
mod table;

pub(crate) use crate::report::format;
pub(crate) use controls::{Button, DeleteButton, IconButton, Segmented, Select, Stepper, Switch};
pub(crate) use dialog::Dialog;
pub(crate) use focus::{focus_soon, keep_focus};
pub(crate) use icon::{Icon, icon};
pub(crate) use menu::Menu;
pub(crate) use paste::{guard_pastes, text_of};
pub(crate) use surfaces::{Callout, Card, badge, invitation, stat};
pub(crate) use table::table;
