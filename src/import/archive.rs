//! Zip archives, unpacked within the limits on size.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{ImportError, MAX_BYTES, MAX_FILES, SourceFile};

/// Whether the file is a zip archive, as a workbook also is.
pub fn is_zip(file: &SourceFile) -> bool {
    file.bytes.starts_with(b"PK\x03\x04") || file.bytes.starts_with(b"PK\x05\x06")
}

/// The archive's files. Their size is counted as they inflate, since the size an archive states may be false.
pub fn unpack(file: &SourceFile, room: &mut usize) -> Result<Vec<SourceFile>, ImportError> {
    let damaged = |error: &dyn std::fmt::Display| ImportError::at(&file.path, format!("cannot be unpacked ({error})"));
    let mut archive = ZipArchive::new(Cursor::new(&file.bytes)).map_err(|error| damaged(&error))?;
    if archive.len() > MAX_FILES {
        return Err(ImportError::at(&file.path, format!("holds more than {MAX_FILES} files")));
    }
    let mut files = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        let path = entry.name().map_err(|error| damaged(&error))?.replace('\\', "/");
        if entry.is_dir() || path.starts_with("__MACOSX/") {
            continue;
        }
        let mut bytes = Vec::new();
        entry.take(*room as u64 + 1).read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        let too_large = || ImportError::at(&file.path, format!("unpacks to more than {} MB", MAX_BYTES >> 20));
        *room = room.checked_sub(bytes.len()).ok_or_else(too_large)?;
        files.push(SourceFile { path, bytes });
    }
    Ok(files)
}
