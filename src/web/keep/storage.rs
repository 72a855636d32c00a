//! `localStorage` and `sessionStorage`, which hold the settings and may be full or blocked.

use leptos::prelude::window;
use wasm_bindgen::JsValue;
use web_sys::Storage;

/// Why something could not be stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Blocked,
    Full,
}

impl Failure {
    pub(super) fn of(error: &JsValue) -> Self {
        let name = js_sys::Reflect::get(error, &"name".into()).ok().and_then(|name| name.as_string());
        if name.as_deref() == Some("QuotaExceededError") { Self::Full } else { Self::Blocked }
    }
}

/// Storage that lasts, and that every tab shares.
fn local() -> Result<Storage, Failure> {
    window().local_storage().ok().flatten().ok_or(Failure::Blocked)
}

pub(super) fn read(key: &str) -> Option<String> {
    local().ok()?.get_item(key).ok()?
}

pub(super) fn write(key: &str, text: &str) -> Result<(), Failure> {
    local()?.set_item(key, text).map_err(|error| Failure::of(&error))
}

pub(super) fn remove(key: &str) {
    drop(local().map(|local| local.remove_item(key)));
}

/// Each key that starts with `prefix`, in order, with its text.
pub(super) fn entries(prefix: &str) -> Vec<(String, String)> {
    let Ok(local) = local() else { return Vec::new() };
    let keys = (0..local.length().unwrap_or(0)).filter_map(|index| local.key(index).ok()?);
    let mut entries: Vec<(String, String)> = Vec::new();
    for (text, key) in keys.filter(|key| key.starts_with(prefix)).filter_map(|key| Some((read(&key)?, key))) {
        entries.insert(entries.partition_point(|(other, _)| *other < key), (key, text));
    }
    entries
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
