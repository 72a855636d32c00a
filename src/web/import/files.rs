//! The files and folders that the user picks or drops, read into memory within the limits on size.

use js_sys::{Array, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry};

use crate::import::{ImportError, MAX_BYTES, MAX_FILES, SourceFile};
use crate::web::browser::read_file;

/// Something that was dropped, with its path.
pub(super) enum Dropped {
    File(String, File),
    Entry(FileSystemEntry),
}

/// The picked files, with their paths inside a picked folder.
pub(super) fn picked(list: &FileList) -> Vec<Dropped> {
    let with_path = |file: File| {
        let path = js_sys::Reflect::get(&file, &"webkitRelativePath".into()).ok().and_then(|path| path.as_string());
        Dropped::File(path.filter(|path| !path.is_empty()).unwrap_or_else(|| file.name()), file)
    };
    (0..list.length()).filter_map(|index| list.get(index)).map(with_path).collect()
}

pub(super) fn dropped(data: &DataTransfer) -> Vec<Dropped> {
    let items = data.items();
    let one = |index: u32| {
        let item = items.get(index)?;
        match item.webkit_get_as_entry().ok().flatten().filter(FileSystemEntry::is_directory) {
            Some(folder) => Some(Dropped::Entry(folder)),
            None => item.get_as_file().ok().flatten().map(|file| Dropped::File(file.name(), file)),
        }
    };
    (0..items.length()).filter_map(one).collect()
}

pub(super) async fn read_dropped(mut waiting: Vec<Dropped>) -> Result<Vec<SourceFile>, ImportError> {
    let (mut found, mut size) = (Vec::new(), 0.0);
    while let Some(next) = waiting.pop() {
        match next {
            Dropped::Entry(entry) => {
                let unreadable = |_| ImportError::at(entry.name(), "this could not be read");
                waiting.extend(open(&entry).await.map_err(unreadable)?);
            }
            Dropped::File(path, file) => {
                size += file.size();
                found.push((path, file));
            }
        }
        if size > MAX_BYTES as f64 || found.len() + waiting.len() > MAX_FILES {
            return Err(ImportError::too_large());
        }
    }
    let mut files = Vec::new();
    for (path, file) in found.into_iter().rev() {
        files.push(SourceFile { path, bytes: read_file(&file).await.map_err(ImportError::Refused)? });
    }
    Ok(files)
}

/// A file entry's file, or a folder's entries.
async fn open(entry: &FileSystemEntry) -> Result<Vec<Dropped>, JsValue> {
    if entry.is_file() {
        let entry: &FileSystemFileEntry = entry.unchecked_ref();
        let file =
            JsFuture::from(Promise::new(&mut |done, failed| entry.file_with_callback_and_callback(&done, &failed)));
        return Ok(vec![Dropped::File(entry.full_path().trim_start_matches('/').into(), file.await?.unchecked_into())]);
    }
    let reader = entry.unchecked_ref::<FileSystemDirectoryEntry>().create_reader();
    let mut entries = Vec::new();
    // A reader gives its entries in batches, and then an empty one.
    loop {
        let batch = Promise::new(&mut |done, failed| {
            if let Err(error) = reader.read_entries_with_callback_and_callback(&done, &failed) {
                drop(failed.call1(&JsValue::NULL, &error));
            }
        });
        let batch: Array = JsFuture::from(batch).await?.unchecked_into();
        if batch.length() == 0 || entries.len() > MAX_FILES {
            return Ok(entries);
        }
        let visible =
            batch.iter().map(JsCast::unchecked_into::<FileSystemEntry>).filter(|entry| !entry.name().starts_with('.'));
        entries.extend(visible.map(Dropped::Entry));
    }
}
