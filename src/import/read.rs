//! Hands the files to the reader of their format.

use super::format::{Format, format_of, is_scenario};
use super::log::{Log, some_of};
use super::reduce::reduce;
use super::source::Source;
use super::{Answers, Fetch, ImportError, Imported, MAX_BYTES, MAX_FILES, NoteKind, SourceFile};
use super::{archive, matpower, pandapower, sheet};
use crate::scenario::Scenario;

/// Reads one feeder from `files`.
pub fn read(files: Vec<SourceFile>, answers: &Answers, fetch: Fetch) -> Result<Imported, ImportError> {
    let log = &mut Log::new(answers);
    let (files, from_archive) = unpacked(files)?;
    let formats: Vec<Format> = files.iter().map(format_of).collect();
    let of = |wanted: &[Format]| -> Vec<&Source> {
        files.iter().zip(&formats).filter(|(_, format)| wanted.contains(format)).map(|(file, _)| file).collect()
    };
    let whole = of(&[Format::Matpower, Format::Json]);
    let tables = of(&[Format::Sheet, Format::Text]);
    let (format, draft) = if formats.contains(&Format::OpenDss) {
        note_unread(&files, |file| !whole.contains(&file), log);
        ("OpenDSS", read_opendss(&files, if from_archive { &|_| None } else { fetch }, log)?)
    } else if !whole.is_empty() {
        let file = log.choose_file("file", "Each of these files is a whole network. Which one?", &whole)?;
        note_unread(&files, |other| other == file, log);
        let text = file.text()?;
        if format_of(file) == Format::Matpower {
            ("MATPOWER", matpower::read(file, file.short_text()?, log)?)
        } else if is_scenario(text) {
            let scenario = Scenario::check_file_size(&file.bytes).and_then(|()| Scenario::from_text(text));
            let scenario = scenario.map_err(|error| ImportError::at(&file.path, error))?;
            return Ok(finished(scenario, Imported::OWN_FORMAT, log));
        } else {
            ("pandapower", pandapower::read(file, text, log)?)
        }
    } else if !tables.is_empty() {
        note_unread(&files, |file| tables.contains(&file), log);
        ("spreadsheet", sheet::read(&tables, log)?)
    } else {
        return Err(unknown(&files));
    };
    log.settled()?;
    let scenario = reduce(draft, log)?;
    let feeder = &scenario.feeder;
    let has_accents =
        feeder.buses.iter().map(|bus| &bus.id).chain(feeder.lines.iter().map(|line| &line.id)).any(|id| !id.is_ascii());
    for code_page in files.iter().filter(|_| has_accents).filter_map(Source::guessed_code_page) {
        let note = format!("Text that is not Unicode is {code_page}. If names look wrong, save it as UTF-8.");
        log.note(NoteKind::Assumed, note);
    }
    Ok(finished(scenario, format, log))
}

fn finished(scenario: Scenario, format: &str, log: &mut Log) -> Imported {
    log.notes.sort_by_key(|note| note.kind);
    let (notes, questions) = (std::mem::take(&mut log.notes), std::mem::take(&mut log.questions));
    Imported { scenario, format: format.to_owned(), notes, questions }
}

/// The files with archives replaced by their contents, and whether there was an archive.
fn unpacked(files: Vec<SourceFile>) -> Result<(Vec<Source>, bool), ImportError> {
    let size: usize = files.iter().map(|file| file.bytes.len()).sum();
    if size > MAX_BYTES || files.len() > MAX_FILES {
        return Err(ImportError::too_large());
    }
    let (mut all, mut from_archive, mut room) = (Vec::new(), false, MAX_BYTES);
    for file in files {
        if archive::is_zip(&file) && !file.extension().starts_with("xls") && file.extension() != "ods" {
            from_archive = true;
            all.extend(archive::unpack(&file, &mut room)?);
        } else {
            all.push(file);
        }
    }
    // Hidden files and Office's lock files come along with a folder.
    all.retain(|file| !file.name().starts_with('.') && !file.name().starts_with("~$"));
    Ok((all.into_iter().map(Source::new).collect(), from_archive))
}

fn note_unread(files: &[Source], is_read: impl Fn(&Source) -> bool, log: &mut Log) {
    let names: Vec<&str> = files.iter().filter(|file| !is_read(file)).map(|file| file.name()).collect();
    log.list(NoteKind::Ignored, "Other files", &names);
}

fn unknown(files: &[Source]) -> ImportError {
    let names: Vec<&str> = files.iter().map(|file| file.name()).collect();
    let advice = match files.first().map(|file| file.extension()).as_deref() {
        None => return ImportError::Refused("There are no files to read.".into()),
        Some("xls" | "xlsb" | "ods") => "save the workbook as .xlsx or CSV",
        Some("mat") => "save the case as a .m file, with MATPOWER's savecase",
        Some("p" | "pkl") => "save the network with pandapower.to_json",
        Some(_) => "give a MATPOWER .m file, pandapower JSON, OpenDSS scripts, or tables as CSV, TSV or .xlsx",
    };
    ImportError::at(some_of(&names), format!("this is not a format that Holdfast reads; {advice}"))
}

#[cfg(feature = "opendss")]
use super::opendss::read as read_opendss;

#[cfg(not(feature = "opendss"))]
fn read_opendss(_: &[Source], _: Fetch, _: &mut Log) -> Result<super::draft::Draft, ImportError> {
    Err(ImportError::NeedsOpenDss)
}
