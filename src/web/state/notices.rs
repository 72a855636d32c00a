//! Short messages that float over the page.

use std::time::Duration;

use leptos::prelude::*;

/// How much a message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Info,
    Good,
    Warning,
    Error,
}

impl Tone {
    pub(crate) fn class(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Good => "good",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// The messages on show.
#[derive(Clone, Copy)]
pub(crate) struct Notices(RwSignal<Vec<(Tone, String)>>);

impl Notices {
    pub(super) fn new() -> Self {
        Self(RwSignal::new(Vec::new()))
    }

    /// Confirms that something was done. The message leaves by itself.
    pub(crate) fn info(self, text: impl Into<String>) {
        self.flash(Tone::Good, text.into());
    }

    /// Explains why nothing happened. The message leaves by itself.
    pub(crate) fn hint(self, text: impl Into<String>) {
        self.flash(Tone::Info, text.into());
    }

    /// Reports a failure. The message stays until it is dismissed.
    pub(crate) fn error(self, text: impl Into<String>) {
        self.show(Tone::Error, text.into());
    }

    pub(crate) fn dismiss(self, text: &str) {
        self.0.update(|shown| shown.retain(|(_, other)| other != text));
    }

    pub(crate) fn shown(self) -> Vec<(Tone, String)> {
        self.0.get()
    }

    fn flash(self, tone: Tone, text: String) {
        self.show(tone, text.clone());
        set_timeout(move || self.dismiss(&text), Duration::from_secs(6));
    }

    fn show(self, tone: Tone, text: String) {
        self.dismiss(&text);
        self.0.update(|shown| {
            shown.push((tone, text));
            shown.drain(..shown.len().saturating_sub(3));
        });
    }
}
