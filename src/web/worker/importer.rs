//! The importer worker. The readers and writers live here and not in the page, which then loads them only when they are
//! needed.

use serde::{Deserialize, Serialize};

use super::Protocol;
use crate::handin::Dossier;
use crate::import::{Answers, ImportError, Imported, SheetFormat, SourceFile};
use crate::scenario::{Feeder, Isolation, Scenario};

/// The importer's protocol.
pub(crate) struct Importer;

impl Protocol for Importer {
    const BINARY: &'static str = "importer";
    type Request = Request;
    type Update = ();
    type Reply = Reply;
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Request {
    Read {
        files: Vec<SourceFile>,
        answers: Answers,
        /// The study whose terms are to be kept.
        study: Option<Box<Scenario>>,
    },
    /// Writes a feeder's tables, or else the template.
    Write { feeder: Option<Feeder>, isolation: Option<Isolation>, stem: String, format: SheetFormat },
    /// Writes an answer to a file of this name.
    Export(FileKind, Box<Dossier>, String),
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum FileKind {
    Workbook,
    GeoJson,
    Json,
    Csv,
}

impl FileKind {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Workbook => "xlsx",
            Self::GeoJson => "geojson",
            Self::Json => "json",
            Self::Csv => "csv",
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Reply {
    Read(Box<Result<Imported, ImportError>>),
    Written(Result<SourceFile, String>),
}

/// Runs the importer worker.
#[cfg(feature = "import")]
pub fn run_importer() {
    use crate::handin::{geojson, workbook};
    use crate::import::{export, read_into};

    let answer = async |request: Request, _: &mut dyn FnMut(())| match request {
        Request::Read { files, answers, study } => {
            Reply::Read(read_into(study.as_deref(), files, &answers, &|_| None).into())
        }
        Request::Write { feeder, isolation, stem, format } => {
            Reply::Written(export::write_with(&feeder.unwrap_or_else(export::template), isolation, &stem, format))
        }
        Request::Export(kind, dossier, path) => {
            let bytes = match kind {
                FileKind::Workbook => workbook(&dossier),
                FileKind::GeoJson => geojson(&dossier).map(Into::into),
                FileKind::Json => Ok(dossier.json().into()),
                // Without a byte-order mark, Excel reads the file in the system's code page.
                FileKind::Csv => Ok(format!("\u{feff}{}", dossier.csv()).into()),
            };
            Reply::Written(bytes.map(|bytes| SourceFile { path, bytes }))
        }
    };
    super::serve::<Importer>(answer, |_| {});
}
