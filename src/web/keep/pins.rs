//! Plans that the user has pinned under a name, to compare. They belong to the browser, not to one study.

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::{Deserialize, Serialize};

use super::saved::json;
use super::storage;
use super::store::Store;
use crate::edit::unused;
use crate::web::browser::unique_id;
use crate::web::state::Assessed;

const PREFIX: &str = "pin/";
/// How many plans fit side by side.
pub(crate) const MOST_CHOSEN: usize = 4;

/// The stored form too. Every later release must read it: see `tests/data/frozen`.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pin {
    pub id: String,
    pub name: String,
    pub plan: Assessed,
}

#[derive(Clone, Copy)]
pub(crate) struct Pins {
    store: StoredValue<Store, LocalStorage>,
    /// The oldest first. `None` until they have been read.
    pub all: RwSignal<Option<Vec<Pin>>>,
    /// The ids of those on show.
    chosen: RwSignal<Vec<String>>,
}

impl Pins {
    pub(crate) fn new(store: Store) -> Self {
        let chosen = storage::setting("pins").unwrap_or_default().split_whitespace().map(String::from).collect();
        Self { store: StoredValue::new_local(store), all: RwSignal::new(None), chosen: RwSignal::new(chosen) }
    }

    /// Reads the pins that this tab has not seen yet. A large one takes a while, so this waits until they are needed.
    pub(crate) fn refresh(self) {
        spawn_local(self.read());
    }

    /// Reactive.
    pub(crate) fn chosen(self) -> Vec<Pin> {
        self.all.read().iter().flatten().filter(|pin| self.is_chosen(&pin.id)).cloned().collect()
    }

    /// Reactive.
    pub(crate) fn is_chosen(self, id: &str) -> bool {
        self.chosen.read().iter().any(|other| other == id)
    }

    /// Whether any plan is set to be shown. Reactive.
    pub(crate) fn any_chosen(self) -> bool {
        !self.chosen.read().is_empty()
    }

    /// Shows a pin or hides it. Where there is no room, the one that was chosen first gives way.
    pub(crate) fn choose(self, id: &str, shown: bool) {
        self.chosen.update(|chosen| {
            chosen.retain(|other| other != id);
            chosen.extend(shown.then(|| id.to_owned()));
            chosen.drain(..chosen.len().saturating_sub(MOST_CHOSEN));
            storage::remember("pins", &chosen.join(" "));
        });
    }

    /// Pins a plan, and returns its name, which gets a number if another pin has it.
    pub(crate) async fn add(self, name: &str, plan: Assessed) -> String {
        self.read().await;
        let id = unique_id();
        self.choose(&id, true);
        self.save(Pin { id, name: name.into(), plan })
    }

    pub(crate) fn rename(self, pin: &Pin, name: &str) {
        self.save(Pin { name: name.into(), ..pin.clone() });
    }

    pub(crate) fn remove(self, id: &str) {
        self.store.get_value().write([(format!("{PREFIX}{id}"), None)].into());
        self.all.update(|all| all.iter_mut().for_each(|all| all.retain(|pin| pin.id != id)));
        self.choose(id, false);
    }

    fn save(self, mut pin: Pin) -> String {
        let mut all = self.all.get_untracked().unwrap_or_default();
        all.retain(|other| other.id != pin.id);
        let name = unused(&all.iter().map(|other| other.name.as_str()).collect::<Vec<_>>(), pin.name);
        pin.name = name.clone();
        self.store.get_value().write([(format!("{PREFIX}{}", pin.id), Some(json(&pin).into()))].into());
        all.insert(all.partition_point(|other| other.id < pin.id), pin);
        self.all.set(Some(all));
        name
    }

    async fn read(self) {
        let (store, mut all) = (self.store.get_value(), Vec::new());
        for id in store.keys(PREFIX).await {
            let seen = self.all.read_untracked().iter().flatten().find(|pin| pin.id == id).cloned();
            all.extend(match seen {
                None => store.read(&format!("{PREFIX}{id}")).await.and_then(|text| serde_json::from_str(&text).ok()),
                seen => seen,
            });
        }
        self.chosen.update(|chosen| chosen.retain(|id| all.iter().any(|pin: &Pin| pin.id == *id)));
        self.all.set(Some(all));
    }
}
