//! Saved studies and their results, as they lie in the store. `docs/scenario-format.md` lists the keys.
//!
//! A study is filed under its id and a hash of its contents. Saving adds the new revision and deletes the one that the
//! tab had, so two tabs never write over each other: their revisions end up side by side.

use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::database::Changes;
use super::storage;
use super::store::Store;
use crate::scenario::{Plan, Scenario};
use crate::web::state::{Choice, Contents, Finding, Slot, shared};

const STUDY: &str = "study/";
const SUMMARY: &str = "summary/";
const RESULT: &str = "result/";
/// Where earlier releases keep a study in `localStorage`.
const OLD_PREFIX: &str = "holdfast.study.";
const VERSION: u32 = 1;

/// One revision of a study: `id/hash`.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Key(String);

/// The stored form of a study. Its scenario may be in mid-edit, so it is not validated. Every later release must read
/// it: see `tests/data/frozen`.
#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    /// Milliseconds since 1970.
    saved_ms: f64,
    #[serde(with = "shared")]
    scenario: Arc<Scenario>,
    #[serde(serialize_with = "Plan::serialize_briefly")]
    plan: Plan,
    outages: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    ac: bool,
}

/// What the list of studies shows, kept apart so that listing them reads no feeder.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub name: String,
    pub saved_ms: f64,
    pub buses: usize,
    pub max_outages: usize,
    pub ac: bool,
}

/// A study that is ready to be stored.
pub(super) struct Draft {
    text: String,
    summary: Summary,
    pub hash: String,
}

/// A study as read from the store.
pub(crate) struct Saved {
    pub key: Key,
    pub contents: Contents,
    pub findings: Vec<(Slot, Finding)>,
}

impl Key {
    pub(super) fn new(id: &str, hash: &str) -> Self {
        Self(format!("{id}/{hash}"))
    }

    /// The study that a setting names, even if it has since been saved by another tab or moved from `localStorage`.
    pub(super) fn named<'a>(name: &str, keys: &'a [Self]) -> Option<&'a Self> {
        let wanted = Self(name.trim_start_matches(OLD_PREFIX).into());
        keys.iter().find(|key| **key == wanted).or_else(|| keys.iter().find(|key| key.id() == wanted.id()))
    }

    pub(super) fn name(&self) -> &str {
        &self.0
    }

    pub(super) fn id(&self) -> &str {
        self.0.rsplit_once('/').map_or(&self.0, |(id, _)| id)
    }

    pub(super) fn hash(&self) -> &str {
        self.0.rsplit_once('/').map_or("", |(_, hash)| hash)
    }

    /// Whether the two are different revisions of one study.
    pub(super) fn rivals(&self, other: &Self) -> bool {
        self.id() == other.id() && self != other
    }

    fn changes(&self, draft: Option<&Draft>) -> Changes {
        let summary = draft.map(|draft| json(&draft.summary).into());
        [
            (format!("{STUDY}{}", self.0), draft.map(|draft| draft.text.as_str().into())),
            (format!("{SUMMARY}{}", self.0), summary),
        ]
        .into()
    }
}

impl Draft {
    pub(super) fn of(contents: &Contents) -> Self {
        let Contents { scenario, choice: Choice { plan, outages }, ac } = contents.clone();
        Self::new(&Record { version: VERSION, saved_ms: js_sys::Date::now(), scenario, plan, outages, ac })
    }

    fn new(record: &Record) -> Self {
        let Record { saved_ms, ref scenario, ac, .. } = *record;
        let (text, mut hasher) = (json(record), DefaultHasher::new());
        hasher.write(text.split_once("\"scenario\"").map_or(&*text, |(_, after_the_time)| after_the_time).as_bytes());
        let (name, buses, max_outages) =
            (scenario.name.clone(), scenario.feeder.buses.len(), scenario.event.max_outages);
        Self {
            hash: format!("{:016x}", hasher.finish()),
            text,
            summary: Summary { name, saved_ms, buses, max_outages, ac },
        }
    }
}

impl Record {
    fn read(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok().filter(|record: &Self| record.version == VERSION)
    }
}

impl Store {
    /// Every saved study. Any that an earlier release has left in `localStorage` moves in first; one that cannot be
    /// read stays there as it is.
    pub(super) async fn studies(&self) -> Vec<Key> {
        for (old_key, text) in storage::entries(OLD_PREFIX) {
            if let Some(record) = Record::read(&text) {
                let draft = Draft { text: text.clone(), ..Draft::new(&record) };
                let changes = Key::new(&old_key[OLD_PREFIX.len()..], &draft.hash).changes(Some(&draft));
                self.take_over(old_key, text, changes);
            }
        }
        self.keys(SUMMARY).await.into_iter().map(Key).collect()
    }

    /// The latest first.
    pub(super) async fn summaries(&self, keys: Vec<Key>) -> Vec<(Key, Summary)> {
        let mut all: Vec<(Key, Summary)> = Vec::new();
        for key in keys {
            let text = self.read(&format!("{SUMMARY}{}", key.0)).await;
            if let Some(summary) = text.and_then(|text| serde_json::from_str::<Summary>(&text).ok()) {
                all.insert(all.partition_point(|(_, other)| other.saved_ms > summary.saved_ms), (key, summary));
            }
        }
        all
    }

    pub(super) async fn study(&self, key: &Key) -> Option<Saved> {
        let Record { scenario, plan, outages, ac, .. } = Record::read(&self.read(&format!("{STUDY}{}", key.0)).await?)?;
        let contents = Contents { scenario, choice: Choice { plan, outages }, ac };
        Some(Saved { key: key.clone(), contents, findings: self.findings(key.id()).await })
    }

    /// The results of a study or an example. One that cannot be read can be solved again, so it hinders nothing.
    pub(super) async fn findings(&self, id: &str) -> Vec<(Slot, Finding)> {
        let mut findings = Vec::new();
        for (slot, _) in Slot::ALL {
            findings.extend(self.finding(id, slot).await.map(|finding| (slot, finding)));
        }
        findings
    }

    pub(super) async fn finding(&self, id: &str, slot: Slot) -> Option<Finding> {
        serde_json::from_str(&self.read(&result_key(id, slot)).await?).ok()
    }

    pub(super) fn save_study(&self, key: &Key, draft: &Draft, replacing: Option<&Key>) {
        let mut changes = replacing.map(|earlier| earlier.changes(None)).unwrap_or_default();
        changes.extend(key.changes(Some(draft)));
        self.write(changes);
    }

    pub(super) fn save_finding(&self, id: &str, slot: Slot, finding: &Finding) {
        self.write(vec![(result_key(id, slot), Some(json(finding).into()))]);
    }

    /// Its results go too, unless another revision shares them.
    pub(super) async fn delete_study(&self, key: &Key) {
        let mut changes = key.changes(None);
        if !self.studies().await.iter().any(|other| other.rivals(key)) {
            changes.extend(Slot::ALL.map(|(slot, _)| (result_key(key.id(), slot), None)));
        }
        self.write(changes);
    }
}

fn result_key(id: &str, slot: Slot) -> String {
    let name = Slot::ALL.iter().find(|(other, _)| *other == slot).map_or("", |(_, name)| name);
    format!("{RESULT}{id}/{name}")
}

pub(super) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("what is saved has only strings as keys")
}
