//! Lasting storage that loses nothing when it is slow, full or blocked.
//!
//! A change stays pending until the database has it, and reads see it meanwhile. A page that is closing cannot wait for
//! the database, so it sets what is pending aside in `localStorage`, where the next page to open finds it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::StorageManager;

use super::database::{Changes, Database};
use super::saved::json;
use super::storage::{self, Failure};
use crate::web::browser::unique_id;

const JOURNAL_PREFIX: &str = "holdfast.pending.";

#[derive(Clone)]
pub(crate) struct Store(Rc<Shared>);

struct Shared {
    database: Option<Database>,
    /// No two have a key in common.
    pending: RefCell<Vec<Batch>>,
    batches_made: Cell<u32>,
    /// This page's key in `localStorage`.
    journal: String,
    failure: ArcRwSignal<Option<Failure>>,
}

/// Changes that are made together or not at all.
#[derive(Default)]
struct Batch {
    number: u32,
    changes: Changes,
    /// The entries of `localStorage`, with their text, that it takes the place of.
    sources: Vec<(String, String)>,
    /// Whether it has changes that are in none of its sources.
    new: bool,
    failure: Option<Failure>,
}

impl Store {
    pub(crate) async fn open() -> Self {
        let database = Database::open().await;
        let store = Self(Rc::new(Shared {
            failure: ArcRwSignal::new(database.is_none().then_some(Failure::Blocked)),
            database,
            pending: RefCell::default(),
            batches_made: Cell::new(0),
            journal: format!("{JOURNAL_PREFIX}{}", unique_id()),
        }));
        for (key, text) in storage::entries(JOURNAL_PREFIX) {
            if let Ok(changes) = serde_json::from_str::<Vec<(String, Option<String>)>>(&text) {
                store.take_over(key, text, changes.into_iter().map(|(key, text)| (key, text.map(Rc::from))).collect());
            }
        }
        store
    }

    /// Set while anything cannot be saved. Reactive.
    pub(crate) fn failure(&self) -> Option<Failure> {
        self.0.failure.get()
    }

    /// Every key that starts with `prefix`, in order and without it.
    pub(super) async fn keys(&self, prefix: &str) -> Vec<String> {
        // What is written during the wait may leave the pending changes before it ends, and the other way round.
        let before = self.pending_keys();
        let stored = if let Some(database) = &self.0.database { database.keys().await } else { None };
        let mut keys = stored.unwrap_or_default();
        for (key, exists) in before.into_iter().chain(self.pending_keys()) {
            keys.retain(|other| *other != key);
            if exists {
                keys.insert(keys.partition_point(|other| *other < key), key);
            }
        }
        keys.iter().filter_map(|key| key.strip_prefix(prefix)).map(String::from).collect()
    }

    pub(super) async fn read(&self, key: &str) -> Option<Rc<str>> {
        let pending = self.0.pending.borrow().iter().flat_map(|batch| &batch.changes).rfind(|(k, _)| k == key).cloned();
        match pending {
            Some((_, text)) => text,
            None => self.0.database.as_ref()?.read(key).await.map(Rc::from),
        }
    }

    /// Makes these changes together, and tries again any that have failed.
    pub(super) fn write(&self, changes: Changes) {
        self.add(Batch { changes, new: true, ..Batch::default() });
    }

    /// Makes the changes that an entry of `localStorage` stands for, and removes it once they are made.
    pub(super) fn take_over(&self, key: String, text: String, changes: Changes) {
        if !self.0.pending.borrow().iter().flat_map(|batch| &batch.sources).any(|(k, t)| *k == key && *t == text) {
            self.add(Batch { changes, sources: vec![(key, text)], ..Batch::default() });
        }
    }

    /// Sets aside what is pending. Returns whether the page may now close with nothing lost.
    pub(super) fn set_aside(&self) -> bool {
        let pending = self.0.pending.borrow();
        let changes = pending.iter().filter(|batch| batch.new).flat_map(|batch| &batch.changes);
        let changes: Vec<(&str, Option<&str>)> = changes.map(|(key, text)| (&**key, text.as_deref())).collect();
        changes.is_empty() || storage::write(&self.0.journal, &json(&changes)).is_ok()
    }

    fn pending_keys(&self) -> Vec<(String, bool)> {
        let pending = self.0.pending.borrow();
        pending.iter().flat_map(|batch| &batch.changes).map(|(key, text)| (key.clone(), text.is_some())).collect()
    }

    fn add(&self, mut batch: Batch) {
        let mut pending = self.0.pending.borrow_mut();
        // An earlier batch that this one alters joins it: made apart, its deletions could succeed where its texts failed.
        let keys: Vec<String> = batch.changes.iter().map(|(key, _)| key.clone()).collect();
        for earlier in pending.extract_if(.., |earlier| earlier.changes.iter().any(|(key, _)| keys.contains(key))) {
            batch.changes.extend(earlier.changes.into_iter().filter(|(key, _)| !keys.contains(key)));
            batch.sources.extend(earlier.sources);
            batch.new |= earlier.new;
        }
        batch.number = self.0.batches_made.replace(self.0.batches_made.get() + 1);
        // This one goes first, since it may make room for the others.
        std::iter::once(&batch)
            .chain(pending.iter().filter(|other| other.failure.is_some()))
            .for_each(|batch| self.send(batch));
        pending.push(batch);
    }

    fn send(&self, batch: &Batch) {
        let Some(database) = &self.0.database else { return };
        let (store, number, written) = (self.clone(), batch.number, database.write(&batch.changes));
        spawn_local(async move { store.settle(number, written.await) });
    }

    fn settle(&self, number: u32, outcome: Result<(), Failure>) {
        let mut pending = self.0.pending.borrow_mut();
        let Some(index) = pending.iter().position(|batch| batch.number == number) else { return };
        match outcome {
            Err(failure) => pending[index].failure = Some(failure),
            Ok(()) => {
                let sources = pending.remove(index).sources;
                let unchanged = sources.iter().filter(|(key, text)| storage::read(key).as_ref() == Some(text));
                unchanged.for_each(|(key, _)| storage::remove(key));
            }
        }
        if !pending.iter().any(|batch| batch.new) {
            storage::remove(&self.0.journal);
        }
        self.0.failure.set(pending.iter().find_map(|batch| batch.failure));
    }
}

/// Asks the browser not to clear the storage when the disk runs short, and returns whether it has agreed.
pub(super) async fn ask_to_persist() -> bool {
    // Pages on plain HTTP have no storage manager.
    let manager = js_sys::Reflect::get(&window().navigator(), &"storage".into()).ok().filter(|value| value.is_object());
    match manager.and_then(|manager| manager.unchecked_into::<StorageManager>().persist().ok()) {
        Some(answer) => JsFuture::from(answer).await.is_ok_and(|granted| granted.is_truthy()),
        None => false,
    }
}
