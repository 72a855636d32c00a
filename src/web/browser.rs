//! Small services of the browser: downloads, file reading and global events.

use std::time::Duration;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, EventTarget, File, HtmlAnchorElement, Url};

/// Offers `bytes` to the user as a file.
pub(crate) fn download(file_name: &str, media_type: &str, bytes: &[u8]) {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    let blob = Blob::new_with_u8_array_sequence_and_options(&parts, &options).expect("bytes make a blob");
    download_blob(file_name, &blob);
}

/// Offers `blob` to the user as a file.
pub(crate) fn download_blob(file_name: &str, blob: &Blob) {
    let url = Url::create_object_url_with_blob(blob).expect("a blob has a URL");
    let link: HtmlAnchorElement = document().create_element("a").expect("a is a tag").unchecked_into();
    link.set_href(&url);
    link.set_download(file_name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), Duration::from_secs(60));
}

/// A study's name in a form that every file system takes.
pub(crate) fn file_stem(name: &str) -> String {
    let words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "study".into() } else { words.join("-").to_lowercase().chars().take(60).collect() }
}

/// The contents of a file that the user chose.
pub(crate) async fn read_file(file: &File) -> Result<Vec<u8>, String> {
    let buffer =
        JsFuture::from(file.array_buffer()).await.map_err(|_| format!("{} could not be read.", file.name()))?;
    Ok(js_sys::Uint8Array::new(&buffer).to_vec())
}

/// Calls `handler` on each such event for as long as the page lives.
pub(crate) fn listen(target: &EventTarget, event: &str, handler: impl Fn() + 'static) {
    let handler = Closure::<dyn Fn()>::new(handler).into_js_value();
    target.add_event_listener_with_callback(event, handler.unchecked_ref()).expect("a function can listen");
}

/// What the build has written into the `meta` element of this name.
pub(crate) fn meta(name: &str) -> Option<String> {
    document().query_selector(&format!("meta[name={name}]")).ok()??.get_attribute("content")
}

/// Whether the page is `holdfast.html`, which holds the whole app and has no site around it.
pub(crate) fn is_one_file() -> bool {
    meta("holdfast-workers").is_none()
}

/// A name that no tab has made before. Later ones sort after earlier ones.
pub(crate) fn unique_id() -> String {
    format!("{}-{}", js_sys::Date::now(), (js_sys::Math::random() * 1e9) as u32)
}
