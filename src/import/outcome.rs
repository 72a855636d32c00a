//! What an import takes and gives. The page uses these types without the readers.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::scenario::Scenario;

/// The most that one import reads, in bytes, after unpacking.
pub const MAX_BYTES: usize = 64 << 20;
/// The most files that one import reads.
pub const MAX_FILES: usize = 2000;

/// A file as the user gave it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SourceFile {
    /// Its name, with whatever folders are known.
    pub path: String,
    #[serde(with = "as_base64")]
    pub bytes: Vec<u8>,
}

/// Fetches a file that a script names but the user did not list, where there is a disk to look on.
pub type Fetch<'a> = &'a dyn Fn(&str) -> Option<SourceFile>;

/// The user's answers, by [`Question::key`].
pub type Answers = BTreeMap<String, String>;

/// A valid scenario, and how it came about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Imported {
    pub scenario: Scenario,
    /// The format's name.
    pub format: String,
    pub notes: Vec<Note>,
    /// Every question that came up, with the answer given or assumed.
    pub questions: Vec<Question>,
}

/// One way in which the scenario differs from the files.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Note {
    pub kind: NoteKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum NoteKind {
    /// Something that looks wrong.
    Check,
    Assumed,
    Merged,
    Ignored,
}

/// Something that the files leave open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub key: String,
    pub prompt: String,
    /// Empty where the user types the answer.
    pub choices: Vec<String>,
    pub answer: Option<String>,
}

/// Why an import gave no scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ImportError {
    /// The place, the cause and the remedy.
    Refused(String),
    /// The questions so far, at least one of them unanswered.
    Unanswered(Vec<Question>),
}

/// How a feeder's tables are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SheetFormat {
    Xlsx,
    Csv,
}

/// The counts and totals that head a summary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Totals {
    pub buses: usize,
    /// Ties included.
    pub lines: usize,
    pub ties: usize,
    pub substations: usize,
    pub p_kw: f64,
    pub q_kvar: f64,
}

impl Totals {
    pub fn of(scenario: &Scenario) -> Self {
        let (buses, lines) = (&scenario.feeder.buses, &scenario.feeder.lines);
        Self {
            buses: buses.len(),
            lines: lines.len(),
            ties: lines.iter().filter(|line| line.normally_open).count(),
            substations: buses.iter().filter(|bus| bus.substation).count(),
            p_kw: buses.iter().map(|bus| bus.p_kw).sum(),
            q_kvar: buses.iter().map(|bus| bus.q_kvar).sum(),
        }
    }
}

impl Imported {
    pub const OWN_FORMAT: &str = "Holdfast scenario";

    /// Whether the file was a whole scenario, with its own costs and critical loads.
    pub fn has_own_terms(&self) -> bool {
        self.format == Self::OWN_FORMAT
    }
}

impl SourceFile {
    /// The last part of the path.
    pub fn name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The name less its extension.
    pub fn stem(&self) -> &str {
        self.name().rsplit_once('.').map_or(self.name(), |(stem, _)| stem)
    }

    /// The extension in lower case, or nothing.
    pub fn extension(&self) -> String {
        self.name().rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).unwrap_or_default()
    }
}

impl NoteKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Check => "Check",
            Self::Assumed => "Assumed",
            Self::Merged => "Merged",
            Self::Ignored => "Ignored",
        }
    }
}

impl ImportError {
    pub fn at(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self::Refused(format!("{place}: {cause}"))
    }

    pub fn too_large() -> Self {
        let megabytes = MAX_BYTES >> 20;
        Self::Refused(format!(
            "An import reads at most {MAX_FILES} files and {megabytes} MB. Give only the feeder's files."
        ))
    }
}

/// Bytes cross to the worker inside JSON.
mod as_base64 {
    use base64::prelude::{BASE64_STANDARD, Engine};
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u8>, D::Error> {
        BASE64_STANDARD.decode(String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
