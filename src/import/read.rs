//! Hands the files to the reader of their format.

use super::foreign::Foreign;
use super::format::{Format, format_of, is_scenario};
use super::log::{Log, some_of};
use super::reduce::reduce;
use super::reimport::with_terms_of;
use super::source::Source;
use super::{Answers, Fetch, ImportError, Imported, MAX_BYTES, MAX_FILES, NoteKind, SourceFile};
use super::{archive, matpower, pandapower, sheet};
use crate::scenario::Scenario;

/// Reads one feeder from `files`.
pub fn read(files: Vec<SourceFile>, answers: &Answers, fetch: Fetch) -> Result<Imported, ImportError> {
    read_into(None, files, answers, fetch)
}

/// The same, under the terms of `study` in place of the defaults. A whole scenario keeps its own.
pub(crate) fn read_into(
    study: Option<&Scenario>,
    files: Vec<SourceFile>,
    answers: &Answers,
    fetch: Fetch,
) -> Result<Imported, ImportError> {
    let log = &mut Log::new(answers);
    log.study = study;
    let (files, from_archive) = unpacked(files)?;
    let (format, draft) = match pick(&files, log)? {
        Picked::OpenDss => {
            ("OpenDSS", super::opendss::read(&files, if from_archive { &|_| None } else { fetch }, log)?)
        }
        Picked::Case(file) => ("MATPOWER", matpower::read(file, file.short_text()?, log)?),
        Picked::Json(file) if is_scenario(file.text()?) => {
            let text = file.text()?;
            let scenario = Scenario::check_file_size(&file.bytes).and_then(|()| Scenario::from_text(text));
            let scenario = scenario.map_err(|error| ImportError::at(&file.path, error))?;
            return Ok(finished(scenario, Imported::OWN_FORMAT, log));
        }
        Picked::Json(file) => ("pandapower", pandapower::read(file, file.text()?, log)?),
        Picked::Tables(tables) => ("spreadsheet", sheet::read(&tables, log)?),
    };
    log.settled()?;
    let mut scenario = reduce(draft, log)?;
    if let Some(study) = study {
        scenario = with_terms_of(study, scenario, log.questions.iter().any(|question| question.key == "isolation"));
    }
    let feeder = &scenario.feeder;
    let has_accents =
        feeder.buses.iter().map(|bus| &bus.id).chain(feeder.lines.iter().map(|line| &line.id)).any(|id| !id.is_ascii());
    for code_page in files.iter().filter(|_| has_accents).filter_map(Source::guessed_code_page) {
        let note = format!("Text that is not Unicode is {code_page}. If names look wrong, save it as UTF-8.");
        log.note(NoteKind::Assumed, note);
    }
    Ok(finished(scenario, format, log))
}

/// The reader to use, and its files.
enum Picked<'a> {
    OpenDss,
    Case(&'a Source),
    Json(&'a Source),
    Tables(Vec<&'a Source>),
}

/// Prefers OpenDSS scripts, then a whole network in one file, then tables. Notes the files that are left.
fn pick<'a>(files: &'a [Source], log: &mut Log) -> Result<Picked<'a>, ImportError> {
    use Format::{Json, Matlab, Matpower, OpenDss, OtherJson, Sheet, Text};
    let formats: Vec<Format> = files.iter().map(format_of).collect();
    let of = |wanted: &[Format]| -> Vec<&Source> {
        files.iter().zip(&formats).filter(|(_, format)| wanted.contains(format)).map(|(file, _)| file).collect()
    };
    let format_of = |file: &Source| formats[files.iter().position(|own| std::ptr::eq(own, file)).unwrap_or(0)];
    let could_be_whole = of(&[Matpower, Matlab, Json, OtherJson]);
    if formats.contains(&OpenDss) {
        note_unread(files, |file| !could_be_whole.contains(&file), log);
        return Ok(Picked::OpenDss);
    }
    // A case or a network may well name the tool that it was converted from.
    let is_ours = |file: &Source| match format_of(file) {
        Json => file.text().is_ok_and(|text| !text.contains("\"br_r\"") && !text.contains("\"caseid\"")),
        format => matches!(format, Matpower | Matlab),
    };
    let foreign: Vec<_> =
        files.iter().filter(|file| !is_ours(file)).filter_map(|file| Some((file, Foreign::of(file)?))).collect();
    let readable = |wanted: &[Format]| -> Vec<&Source> {
        of(wanted).into_iter().filter(|file| foreign.iter().all(|(other, _)| !std::ptr::eq(*other, *file))).collect()
    };
    let (mut whole, tables) = (readable(&[Matpower, Json]), readable(&[Sheet, Text, Matlab]));
    if log.given("file").is_some() && could_be_whole.len() > 1 {
        whole = could_be_whole;
    }
    let others = readable(&[Matlab, OtherJson]);
    if whole.is_empty() && !(foreign.is_empty() && others.is_empty()) && !sheet::has_lines(&tables) {
        if let Some(refusal) = Foreign::refusal(&foreign) {
            return Err(refusal);
        }
        // Its own reader can best say what is wrong with it.
        let is_meant_whole =
            |file: &&Source| format_of(file) == OtherJson || file.text().is_ok_and(|text| text.contains("mpc"));
        whole = others.into_iter().filter(|_| readable(&[Sheet]).is_empty()).filter(is_meant_whole).take(1).collect();
        if let [file] = whole[..]
            && format_of(file) == Matlab
        {
            return Ok(Picked::Case(file));
        }
    }
    if !whole.is_empty() {
        let file = log.choose_file("file", "Each of these files is a whole network. Which one?", &whole)?;
        note_unread(files, |other| other == file, log);
        return Ok(match format_of(file) {
            Matpower => Picked::Case(file),
            Matlab => Picked::Tables(vec![file]),
            _ => Picked::Json(file),
        });
    }
    note_unread(files, |file| tables.contains(&file), log);
    if tables.is_empty() { Err(unknown(files)) } else { Ok(Picked::Tables(tables)) }
}

fn finished(scenario: Scenario, format: &str, log: &mut Log) -> Imported {
    log.notes.sort_by_key(|note| note.kind);
    let (notes, questions) = (std::mem::take(&mut log.notes), std::mem::take(&mut log.questions));
    Imported { scenario, format: format.to_owned(), notes, questions }
}

/// The files with archives replaced by their contents, and whether there was an archive.
fn unpacked(files: Vec<SourceFile>) -> Result<(Vec<Source>, bool), ImportError> {
    /// Besides workbooks, these are zip archives that stand for one file.
    const ZIPPED: [&str; 4] = ["ods", "docx", "slx", "numbers"];
    let size: usize = files.iter().map(|file| file.bytes.len()).sum();
    if size > MAX_BYTES || files.len() > MAX_FILES {
        return Err(ImportError::too_large());
    }
    let (mut all, mut from_archive, mut room) = (Vec::new(), false, MAX_BYTES);
    for file in files {
        if archive::is_zip(&file) && !file.extension().starts_with("xls") && !ZIPPED.contains(&&*file.extension()) {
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
    if files.is_empty() {
        return ImportError::Refused("There are no files to read.".into());
    }
    let advice = "give a MATPOWER .m file, pandapower JSON, OpenDSS scripts, or tables as CSV, TSV or .xlsx";
    ImportError::at(some_of(&names), format!("this is not a format that Holdfast reads; {advice}"))
}
