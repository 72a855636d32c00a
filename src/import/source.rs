//! A file as the readers see it: its text is decoded when it is first needed, and only then.

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

use super::{ImportError, SourceFile};
use crate::scenario::text::{Decoded, TextError, decode};

/// Clones share the bytes and the text.
#[derive(Clone)]
pub struct Source {
    file: Rc<SourceFile>,
    decoded: Rc<OnceCell<Result<Decoded, TextError>>>,
}

impl Source {
    pub fn new(file: SourceFile) -> Self {
        Self { file: Rc::new(file), decoded: Rc::default() }
    }

    /// The file's text, in whatever encoding it has, with `\n` ending its lines.
    pub fn text(&self) -> Result<&str, ImportError> {
        match self.decoded.get_or_init(|| decode(&self.bytes)) {
            Ok(decoded) => Ok(&decoded.text),
            Err(error) => Err(ImportError::at(&self.path, error)),
        }
    }

    /// The text of a case or a table, which takes many times its size in memory once it is split up.
    pub fn short_text(&self) -> Result<&str, ImportError> {
        const MAX_MEGABYTES: usize = 8;
        let too_large = || ImportError::at(&self.path, format!("a case or a table may be at most {MAX_MEGABYTES} MB"));
        Some(self.text()?).filter(|text| text.len() <= MAX_MEGABYTES << 20).ok_or_else(too_large)
    }

    /// The code page of a file that has been read as text and is not Unicode.
    pub fn guessed_code_page(&self) -> Option<&'static str> {
        self.decoded.get()?.as_ref().ok()?.guessed_code_page
    }
}

impl Deref for Source {
    type Target = SourceFile;

    fn deref(&self) -> &SourceFile {
        &self.file
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.file == other.file
    }
}
