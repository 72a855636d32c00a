//! Line icons on a 20 × 20 grid.

use leptos::prelude::*;

/// An icon, as its SVG path.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Icon(pub &'static str);

impl Icon {
    pub(crate) const ALERT: Self = Self("M10 3 2.5 16.5h15zM10 8.5v3.5M10 14.3v.1");
    pub(crate) const CHECK: Self = Self("m4 10.5 4 4 8-9");
    pub(crate) const CHEVRON_DOWN: Self = Self("m6 8 4 4 4-4");
    pub(crate) const CHEVRON_LEFT: Self = Self("m12 5-5 5 5 5");
    pub(crate) const CHEVRON_RIGHT: Self = Self("m8 5 5 5-5 5");
    pub(crate) const CLOSE: Self = Self("m5 5 10 10M15 5 5 15");
    pub(crate) const DOWNLOAD: Self = Self("M10 3v10M6 9l4 4 4-4M3.5 16.5h13");
    pub(crate) const FOLDER: Self = Self("M2.5 15.5v-11h5l2 2h8v9z");
    pub(crate) const INFO: Self = Self("M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15M10 9.5v4M10 6.6v.1");
    pub(crate) const LINK: Self =
        Self("m7.5 12.5 5-5M9 5.5l1.3-1.3a3.9 3.9 0 0 1 5.5 5.5L14.5 11M11 14.5l-1.3 1.3a3.9 3.9 0 0 1-5.5-5.5L5.5 9");
    pub(crate) const MINUS: Self = Self("M5 10h10");
    pub(crate) const MOON: Self = Self("M16.5 12A7 7 0 0 1 8 3.5a7 7 0 1 0 8.5 8.5");
    pub(crate) const PLAY: Self = Self("M6 4v12l10-6z");
    pub(crate) const PLUS: Self = Self("M5 10h10M10 5v10");
    pub(crate) const REDO: Self = Self("m13 4 4 4-4 4M17 8H7.5a4 4 0 0 0 0 8H10");
    pub(crate) const SCREEN: Self = Self("M2.5 3.5h15v10h-15zM7 17l3-3.5 3 3.5");
    pub(crate) const SLIDERS: Self =
        Self("M3 6h7M14 6h3M3 14h3M10 14h7M10 6a2 2 0 1 0 4 0 2 2 0 0 0-4 0M6 14a2 2 0 1 0 4 0 2 2 0 0 0-4 0");
    pub(crate) const STOP: Self = Self("M5 5h10v10H5z");
    pub(crate) const TRASH: Self = Self("M3.5 5.5h13M8 5.5V3h4v2.5M5 5.5l1 11.5h8l1-11.5");
    pub(crate) const UNDO: Self = Self("M7 4 3 8l4 4M3 8h9.5a4 4 0 0 1 0 8H10");
}

/// A decorative icon; the text beside it carries the meaning.
pub(crate) fn icon(icon: Icon) -> impl IntoView {
    view! { <svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d=icon.0 /></svg> }
}
