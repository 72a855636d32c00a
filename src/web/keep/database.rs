//! The browser's IndexedDB, as one table of text by key.

use std::rc::Rc;
use std::time::Duration;

use js_sys::{Array, Promise};
use leptos::prelude::{set_timeout, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

use super::storage::Failure;

const NAME: &str = "holdfast";
const TABLE: &str = "records";
/// Some browsers never answer where storage is forbidden.
const PATIENCE: Duration = Duration::from_secs(10);

/// The new text under each key, or `None` to delete it. They are made in order.
pub(super) type Changes = Vec<(String, Option<Rc<str>>)>;

#[derive(Clone)]
pub(super) struct Database(IdbDatabase);

impl Database {
    pub(super) async fn open() -> Option<Self> {
        let request = window().indexed_db().ok()??.open_with_u32(NAME, 1).ok()?;
        let created = request.clone();
        let create = Closure::once_into_js(move || {
            created.result().and_then(|empty| empty.unchecked_into::<IdbDatabase>().create_object_store(TABLE)).ok();
        });
        request.set_onupgradeneeded(Some(create.unchecked_ref()));
        let opened = Promise::new(&mut |resolve, reject| {
            request.set_onsuccess(Some(&resolve));
            request.set_onerror(Some(&reject));
            set_timeout(move || drop(reject.call0(&JsValue::NULL)), PATIENCE);
        });
        JsFuture::from(opened).await.ok()?;
        Some(Self(request.result().ok()?.unchecked_into()))
    }

    pub(super) async fn keys(&self) -> Option<Vec<String>> {
        let keys = outcome(self.table(IdbTransactionMode::Readonly).ok()?.get_all_keys().ok()?).await?;
        Some(Array::from(&keys).iter().filter_map(|key| key.as_string()).collect())
    }

    pub(super) async fn read(&self, key: &str) -> Option<String> {
        outcome(self.table(IdbTransactionMode::Readonly).ok()?.get(&key.into()).ok()?).await?.as_string()
    }

    /// Makes all the changes or none. They are under way before the future is polled, so they keep their order.
    pub(super) fn write(&self, changes: &Changes) -> impl Future<Output = Result<(), Failure>> + use<> {
        let begun = self.table(IdbTransactionMode::Readwrite).and_then(|table| {
            let transaction = table.transaction();
            let queued = changes.iter().try_for_each(|(key, text)| match text {
                Some(text) => table.put_with_key(&JsValue::from_str(text), &key.into()).map(drop),
                None => table.delete(&key.into()).map(drop),
            });
            queued.inspect_err(|_| drop(transaction.abort()))?;
            let ended = Promise::new(&mut |resolve, reject| {
                transaction.set_oncomplete(Some(&resolve));
                transaction.set_onabort(Some(&reject));
            });
            Ok((JsFuture::from(ended), transaction))
        });
        async move {
            let (ended, transaction) = begun.map_err(|error| Failure::of(&error))?;
            ended.await.map(drop).map_err(|_| Failure::of(&transaction.error().into()))
        }
    }

    fn table(&self, mode: IdbTransactionMode) -> Result<IdbObjectStore, JsValue> {
        self.0.transaction_with_str_and_mode(TABLE, mode)?.object_store(TABLE)
    }
}

async fn outcome(request: IdbRequest) -> Option<JsValue> {
    let ended = Promise::new(&mut |resolve, reject| {
        request.set_onsuccess(Some(&resolve));
        request.set_onerror(Some(&reject));
    });
    JsFuture::from(ended).await.ok()?;
    request.result().ok()
}
