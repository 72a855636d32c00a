//! The browser's storage, which may be full or blocked.

use leptos::prelude::window;
use web_sys::Storage;

/// Why something could not be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Blocked,
    Full,
}

/// Storage that lasts, and that every tab shares.
pub(super) fn local() -> Result<Storage, Failure> {
    window().local_storage().ok().flatten().ok_or(Failure::Blocked)
}

pub(super) fn read(key: &str) -> Option<String> {
    local().ok()?.get_item(key).ok()?
}

pub(super) fn write(key: &str, text: &str) -> Result<(), Failure> {
    local()?.set_item(key, text).map_err(|error| {
        let name = js_sys::Reflect::get(&error, &"name".into()).ok().and_then(|name| name.as_string());
        if name.as_deref() == Some("QuotaExceededError") { Failure::Full } else { Failure::Blocked }
    })
}

/// A setting as this tab last left it.
pub(crate) fn tab_setting(name: &str) -> Option<String> {
    window().session_storage().ok()??.get_item(&setting_key(name)).ok()?
}

/// A setting as this tab last left it, or else as any tab did.
pub(crate) fn setting(name: &str) -> Option<String> {
    tab_setting(name).or_else(|| read(&setting_key(name)))
}

/// Losing a setting loses no work, so a failure passes in silence.
pub(crate) fn remember_in_tab(name: &str, value: &str) {
    window().session_storage().ok().flatten().map(|tab| tab.set_item(&setting_key(name), value));
}

pub(crate) fn remember(name: &str, value: &str) {
    remember_in_tab(name, value);
    write(&setting_key(name), value).ok();
}

fn setting_key(name: &str) -> String {
    format!("holdfast.{name}")
}
