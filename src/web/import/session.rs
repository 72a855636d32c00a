//! One import under way: its files, the user's answers, and what the worker last made of them.

use leptos::prelude::*;

use crate::import::{Answers, ImportError, Imported, SourceFile};
use crate::scenario::Scenario;
use crate::web::state::{App, Contents};
use crate::web::worker::Client;
use crate::web::worker::importer::{Importer, Reply, Request};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Start,
    Review,
    Opened,
}

#[derive(Clone, Copy)]
pub(super) struct Session {
    pub app: App,
    pub open: RwSignal<bool>,
    pub stage: RwSignal<Stage>,
    pub files: RwSignal<Vec<SourceFile>>,
    pub answers: StoredValue<Answers>,
    /// Whether the open study's terms take the place of the defaults.
    pub keeps_terms: RwSignal<bool>,
    /// `None` until the files have been read once.
    pub outcome: RwSignal<Option<Result<Imported, ImportError>>>,
    /// Kept so that a paste that is refused can be mended.
    pub pasted: RwSignal<String>,
    reader: Client<Importer>,
}

impl Session {
    pub fn new(app: App, open: RwSignal<bool>) -> Self {
        Self {
            app,
            open,
            stage: RwSignal::new(Stage::Start),
            files: RwSignal::default(),
            answers: StoredValue::default(),
            keeps_terms: RwSignal::new(false),
            outcome: RwSignal::default(),
            pasted: RwSignal::default(),
            reader: Client::new(),
        }
    }

    pub fn busy(self) -> bool {
        self.reader.busy()
    }

    pub fn reset(self) {
        self.reader.stop();
        self.files.set(Vec::new());
        self.answers.set_value(Answers::new());
        self.keeps_terms.set(false);
        self.outcome.set(None);
        self.stage.set(Stage::Start);
    }

    /// Starts afresh with these files.
    pub fn begin(self, files: Result<Vec<SourceFile>, ImportError>) {
        self.reset();
        self.add(files);
    }

    /// Adds files to those in hand, in place of any with the same path.
    pub fn add(self, files: Result<Vec<SourceFile>, ImportError>) {
        if !self.open.get_untracked() {
            return;
        }
        self.stage.set(Stage::Review);
        match files {
            Ok(added) => {
                self.files.update(|files| {
                    files.retain(|file| added.iter().all(|new| new.path != file.path));
                    files.extend(added);
                });
                self.read();
            }
            Err(error) => self.outcome.set(Some(Err(error))),
        }
    }

    pub fn answer(self, key: String, answer: String) {
        self.answers.update_value(|answers| drop(answers.insert(key, answer)));
        self.read();
    }

    pub fn keep_terms(self, keep: bool) {
        self.keeps_terms.set(keep);
        self.read();
    }

    fn read(self) {
        let files = self.files.get_untracked();
        let study =
            self.keeps_terms.get_untracked().then(|| Scenario::clone(&self.app.scenario.get_untracked()).into());
        let request = Request::Read { files, answers: self.answers.get_value(), study };
        let on_done = move |reply: Result<Reply, String>| match reply {
            Ok(Reply::Read(outcome)) => self.outcome.set(Some(*outcome)),
            Ok(Reply::Written(_)) => {}
            Err(fault) => self.outcome.set(Some(Err(ImportError::Refused(fault)))),
        };
        self.reader.run(&request, drop, on_done);
    }

    /// Opens the imported feeder as a new study. Another tool's feeder starts under AC power flow.
    pub fn accept(self) {
        let Some(Ok(imported)) = self.outcome.get_untracked() else { return };
        let complete = imported.has_own_terms();
        self.app.open_with(Contents { ac: !complete, ..Contents::of(imported.scenario) });
        self.pasted.set(String::new());
        if complete { self.open.set(false) } else { self.stage.set(Stage::Opened) }
    }
}
