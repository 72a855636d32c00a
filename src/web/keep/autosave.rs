//! Saves the open study and its results as they change.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::place::Place;
use super::saved::{Draft, Key, Summary};
use super::storage::{self, Failure};
use super::store::{Store, ask_to_persist};
use crate::scenario::examples;
use crate::web::browser::{listen, unique_id};
use crate::web::state::{App, Contents, Finding, Slot};

/// Changes are gathered for this long, so that a drag is not saved at every step.
const DELAY: Duration = Duration::from_millis(250);

#[derive(Clone, Copy)]
pub(crate) struct Autosave {
    app: App,
    store: StoredValue<Store, LocalStorage>,
    /// Where each study of this tab is saved.
    places: StoredValue<Vec<(u32, Place)>>,
    /// The latest state of each study that is yet to be saved.
    waiting: StoredValue<Vec<(u32, Contents)>>,
    /// The saved studies, as last seen.
    known: StoredValue<Vec<Key>>,
    /// Where the open study is saved. It is set at each save, changed or not.
    pub key: RwSignal<Option<Key>>,
    /// Whether the browser has promised to keep the storage. `None` until there is a study to keep.
    pub persistent: RwSignal<Option<bool>>,
}

impl Autosave {
    /// The study that was last open, or else the first example, and every saved study.
    pub(crate) async fn last_open(store: &Store) -> (Place, Vec<Key>) {
        let (name, known) = (storage::setting("open").unwrap_or_default(), store.studies().await);
        if let Some(key) = Key::named(&name, &known)
            && let Some(saved) = store.study(key).await
        {
            return (saved.into(), known);
        }
        let example = examples::find(name.trim_end_matches('/')).unwrap_or(&examples::ALL[0]);
        let (contents, findings) = (Contents::of(example.scenario()), store.findings(example.slug).await);
        (Place { key: Key::new(example.slug, ""), own: false, contents, findings: Some(findings) }, known)
    }

    pub(crate) fn start(app: App, store: Store, place: Place, known: Vec<Key>) -> Self {
        let autosave = Self {
            app,
            store: StoredValue::new_local(store),
            places: StoredValue::new(Vec::new()),
            waiting: StoredValue::new(Vec::new()),
            known: StoredValue::new(known),
            key: RwSignal::new(None),
            persistent: RwSignal::new(None),
        };
        autosave.take(place);
        Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
            let study = app.study.get();
            let findings = app.results.of(study);
            let news = autosave.place(study).map(|place| place.news(&findings)).unwrap_or_default();
            // One look serves all the steps of a drag.
            if autosave.waiting.read_value().is_empty() || !news.is_empty() {
                spawn_local(autosave.catch_up(study, news));
            }
            autosave.wait(study, app.contents());
            // A study's results cannot be saved until it has a place, so its first save is never put off.
            timer.flatten().filter(|_| autosave.place(study).is_some()).inspect(|timer| timer.clear());
            set_timeout_with_handle(move || autosave.flush(), DELAY).ok()
        });
        let secure = move || {
            autosave.flush();
            autosave.store().set_aside()
        };
        listen(&document(), "visibilitychange", move || match document().hidden() {
            true => _ = secure(),
            false => spawn_local(async move { drop(autosave.look_around().await) }),
        });
        listen(&window(), "pagehide", move || _ = secure());
        window_event_listener(ev::beforeunload, move |event| {
            if !secure() {
                event.prevent_default();
            }
        });
        autosave
    }

    /// Set while anything of this tab cannot be saved. Reactive.
    pub(crate) fn failure(self) -> Option<Failure> {
        self.store().failure()
    }

    /// Every saved study, the latest first.
    pub(crate) async fn list(self) -> Vec<(Key, Summary)> {
        self.store().summaries(self.look_around().await).await
    }

    /// Opens a saved study, so that changes go back to its place.
    pub(crate) async fn resume(self, key: Key) {
        let Some(saved) = self.store().study(&key).await else {
            return self.app.notices.error(
                "That study could not be read. Another tab may have changed it, or a newer release may have saved it.",
            );
        };
        self.app.open_with(saved.contents.clone());
        self.take(saved.into());
    }

    pub(crate) async fn delete(self, key: Key) {
        self.store().delete_study(&key).await;
        // Undo may still lead to it, and it is then saved anew.
        self.places.update_value(|places| places.retain(|(_, place)| place.key != key));
        self.known.update_value(|known| known.retain(|other| *other != key));
        self.flush();
    }

    /// Saves each change that is waiting, and each new result.
    pub(crate) fn flush(self) {
        let waiting = std::mem::take(&mut *self.waiting.write_value());
        let is_waiting = |study: &u32| waiting.iter().any(|(other, _)| other == study);
        let unchanged = self.places.get_value().into_iter().filter(|(study, _)| !is_waiting(study));
        let unchanged: Vec<(u32, Contents)> = unchanged.map(|(study, place)| (study, place.contents)).collect();
        for (study, contents) in waiting.into_iter().chain(unchanged) {
            self.save(study, contents);
        }
        let key = self.place(self.app.study.get_untracked()).map(|place| place.key);
        key.iter().for_each(|key| storage::remember("open", key.name()));
        self.key.set(key);
    }

    fn store(self) -> Store {
        self.store.get_value()
    }

    async fn look_around(self) -> Vec<Key> {
        let known = self.store().studies().await;
        self.known.set_value(known.clone());
        known
    }

    /// Before a save, learns what other tabs have saved meanwhile, and above all whether they have a better plan.
    async fn catch_up(self, study: u32, news: Vec<(Slot, Finding)>) {
        self.look_around().await;
        let Some(Place { key, .. }) = self.place(study) else { return };
        for (slot, _) in news.into_iter().filter(|(_, finding)| matches!(finding, Finding::Plan(_))) {
            let theirs = self.store().finding(key.id(), slot).await;
            if let Some((theirs, mut place)) = theirs.zip(self.place(study).filter(|place| place.key == key)) {
                place.note(slot, theirs);
                self.set_place(study, place);
            }
        }
    }

    fn wait(self, study: u32, contents: Contents) {
        self.waiting.update_value(|waiting| {
            waiting.retain(|(other, _)| *other != study);
            waiting.push((study, contents));
        });
    }

    /// Makes `place` the open study's, and shows its results.
    fn take(self, place: Place) {
        let study = self.app.study.get_untracked();
        self.app.results.restore(study, place.findings.as_deref().unwrap_or_default());
        self.set_place(study, place);
    }

    fn place(self, study: u32) -> Option<Place> {
        self.places.read_value().iter().find(|(other, _)| *other == study).map(|(_, place)| place.clone())
    }

    fn set_place(self, study: u32, place: Place) {
        self.places.update_value(|places| {
            places.retain(|(other, _)| *other != study);
            places.push((study, place));
        });
    }

    fn save(self, study: u32, contents: Contents) {
        let findings = untrack(|| self.app.results.of(study));
        let is_there = |place: &Place| place.key.hash().is_empty() || self.known.read_value().contains(&place.key);
        let mut place = match self.place(study) {
            // If another tab has replaced or deleted this revision, a new result needs it back.
            Some(place) if place.contents == contents && (is_there(&place) || place.news(&findings).is_empty()) => {
                place
            }
            Some(place) if place.own => {
                let findings = if is_there(&place) { place.findings } else { Some(Vec::new()) };
                let key = self.write(study, &Draft::of(&contents), place.key.id(), Some(&place.key));
                Place { key, own: true, contents, findings }
            }
            _ => self.find_place(study, contents),
        };
        // While another revision shares the id, the results there are that one's.
        if !self.known.read_value().iter().any(|key| key.rivals(&place.key)) || !place.own {
            for (slot, finding) in place.news(&findings) {
                self.store().save_finding(place.key.id(), slot, &finding);
                place.note(slot, finding);
            }
        } else if !place.news(&findings).is_empty() {
            spawn_local(self.part_from_rival(study));
        }
        self.set_place(study, place);
    }

    /// A study gets a place of its own unless it equals an example or a saved study, whose results it then shares.
    fn find_place(self, study: u32, contents: Contents) -> Place {
        let draft = Draft::of(&contents);
        let example = examples::ALL.iter().find(|example| Contents::of(example.scenario()) == contents);
        let saved = || self.known.read_value().iter().find(|key| key.hash() == draft.hash).cloned();
        let Some(key) = example.map(|example| Key::new(example.slug, "")).or_else(saved) else {
            let key = self.write(study, &draft, &unique_id(), None);
            return Place { key, own: true, contents, findings: Some(Vec::new()) };
        };
        let twin = key.clone();
        spawn_local(async move {
            let findings = self.store().findings(twin.id()).await;
            self.app.results.restore(study, &findings);
            if let Some(place) = self.place(study).filter(|place| place.key == twin) {
                self.set_place(study, Place { findings: Some(findings), ..place });
                self.flush();
            }
        });
        Place { key, own: false, contents, findings: None }
    }

    fn write(self, study: u32, draft: &Draft, id: &str, replacing: Option<&Key>) -> Key {
        let key = Key::new(id, &draft.hash);
        self.store().save_study(&key, draft, replacing);
        self.known.update_value(|known| {
            known.retain(|other| Some(other) != replacing);
            known.push(key.clone());
        });
        spawn_local(self.part_from_rival(study));
        if self.persistent.get_untracked().is_none() {
            self.persistent.set(Some(false));
            spawn_local(async move { self.persistent.set(Some(ask_to_persist().await)) });
        }
        key
    }

    /// If another tab has saved its own revision of the study, this tab's moves to a place and a name of its own.
    async fn part_from_rival(self, study: u32) {
        let known = self.look_around().await;
        let is_rival = |key: &Key| self.place(study).is_some_and(|own| key.rivals(&own.key));
        if !known.iter().any(is_rival) {
            return;
        }
        let mut others = self.list().await;
        let Some(place) = self.place(study).filter(|_| others.iter().any(|(key, _)| is_rival(key))) else { return };
        let key = self.write(study, &Draft::of(&place.contents), &unique_id(), Some(&place.key));
        others.retain(|(other, _)| *other != place.key);
        let name = &place.contents.scenario.name;
        let mut names = std::iter::once(name.clone()).chain((2..).map(|number| format!("{name} (version {number})")));
        let free = names.find(|name| others.iter().all(|(_, other)| other.name != *name)).unwrap_or_default();
        if study == self.app.study.get_untracked() && free != *name {
            self.app.edit(|scenario| scenario.name.clone_from(&free));
        }
        self.set_place(study, Place { key, findings: Some(Vec::new()), ..place });
        self.flush();
        self.app.notices.info(format!(
            "This study was also changed elsewhere, so both versions are kept under Studies. This one is “{free}”."
        ));
    }
}
