//! Other tools' files to a scenario.
//!
//! Each reader makes a draft of the network as its format states it. One reduction then turns any draft into a valid
//! scenario. Whatever a step cannot carry over it either notes, asks about, or refuses.

mod outcome;

pub use outcome::{
    Answers, Fetch, ImportError, Imported, MAX_BYTES, MAX_FILES, Note, NoteKind, Question, SheetFormat, SourceFile,
    Totals,
};

#[cfg(feature = "import")]
mod archive;
#[cfg(feature = "import")]
mod draft;
#[cfg(feature = "import")]
mod firm;
#[cfg(feature = "import")]
mod foreign;
#[cfg(feature = "import")]
mod format;
#[cfg(feature = "import")]
mod log;
#[cfg(feature = "import")]
mod matpower;
#[cfg(feature = "import")]
mod opendss;
#[cfg(feature = "import")]
mod pandapower;
#[cfg(feature = "import")]
mod radial;
#[cfg(feature = "import")]
mod ratio;
#[cfg(feature = "import")]
mod read;
#[cfg(feature = "import")]
mod reduce;
#[cfg(feature = "import")]
mod reimport;
#[cfg(feature = "import")]
mod sheet;
#[cfg(feature = "import")]
mod source;
#[cfg(feature = "import")]
mod storage;
#[cfg(all(test, feature = "import"))]
mod tests;

#[cfg(feature = "import")]
pub(crate) use read::read_into;
#[cfg(feature = "import")]
pub use {read::read, sheet::export};
