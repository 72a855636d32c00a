//! A file as the readers see it.

use super::{ImportError, SourceFile};
use crate::scenario::text::decode;

/// The file's text, in whatever encoding it has, with `\n` ending its lines.
pub fn text_of(file: &SourceFile) -> Result<String, ImportError> {
    decode(&file.bytes).map(|decoded| decoded.text).map_err(|error| ImportError::at(&file.path, error))
}

/// The text of a case or a table, which takes many times its size in memory once it is split up.
pub fn short_text_of(file: &SourceFile) -> Result<String, ImportError> {
    const MAX_MEGABYTES: usize = 8;
    let too_large = || ImportError::at(&file.path, format!("a case or a table may be at most {MAX_MEGABYTES} MB"));
    Some(text_of(file)?).filter(|text| text.len() <= MAX_MEGABYTES << 20).ok_or_else(too_large)
}
