//! `holdfast import`: other tools' files to a scenario on standard output, with a summary on standard error.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Failure, tell};
use crate::import::{self, Answers, ImportError, Imported, MAX_BYTES, MAX_FILES, Question, SourceFile, Totals};
use crate::report::format::{count, number};
use crate::scenario::text::printable;

#[derive(clap::Args)]
pub(super) struct Sources {
    /// A MATPOWER .m file, pandapower JSON, OpenDSS scripts, or tables as CSV, TSV or .xlsx; also a folder or a zip
    /// of these, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Settle something that the files leave open, such as p_unit=kW or master=Master.dss, or change a default, such as
    /// isolation=line or secondaries=keep; repeat for more
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    answer: Vec<(String, String)>,
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as p_unit=kW")?;
    Ok((key.trim().to_lowercase(), value.to_owned()))
}

pub(super) fn run(sources: Sources) -> Result<String, Failure> {
    let mut files = Vec::new();
    sources.files.iter().try_for_each(|path| gather(path, &mut files)).map_err(explain)?;
    let answers: Answers = sources.answer.into_iter().collect();
    let imported = import::read(files, &answers, &fetch).map_err(explain)?;
    if let Some(key) = answers.keys().find(|&key| imported.questions.iter().all(|question| question.key != *key)) {
        return Err(Failure::Input(format!("these files raise no question \"{key}\", so leave out that --answer")));
    }
    summary(&imported, &answers).iter().for_each(|line| tell(line));
    Ok(imported.scenario.to_json())
}

/// Adds a file, or all the files under a folder. Links to folders are not followed there, since they may form a ring.
fn gather(path: &Path, files: &mut Vec<SourceFile>) -> Result<(), ImportError> {
    let unreadable = |error: io::Error| ImportError::at(path.display(), format!("cannot be read: {error}"));
    if path.is_dir() {
        let mut entries: Vec<PathBuf> =
            fs::read_dir(path).map_err(unreadable)?.flatten().map(|entry| entry.path()).collect();
        entries.retain(|entry| entry.is_file() || entry.is_dir() && !entry.is_symlink());
        entries.retain(|entry| entry.file_name().is_some_and(|name| !name.to_string_lossy().starts_with('.')));
        entries.sort();
        return entries.iter().try_for_each(|entry| gather(entry, files));
    }
    let used: usize = files.iter().map(|file| file.bytes.len()).sum();
    if used > MAX_BYTES || files.len() > MAX_FILES {
        return Err(ImportError::too_large());
    }
    let file = load(path).map_err(unreadable)?;
    if files.iter().all(|other| other.path != file.path) {
        files.push(file);
    }
    Ok(())
}

/// Stops one byte past the limit, which is enough to refuse the file.
fn load(path: &Path) -> io::Result<SourceFile> {
    let (name, source): (String, Box<dyn Read>) = match path == Path::new("-") {
        true => ("standard input".into(), Box::new(io::stdin())),
        false => (path.display().to_string(), Box::new(File::open(path)?)),
    };
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(SourceFile { path: name, bytes })
}

/// The file that an OpenDSS script names, in whatever letter case the disk has it.
fn fetch(path: &str) -> Option<SourceFile> {
    let mut found = PathBuf::new();
    for part in Path::new(path).components() {
        if found.join(part).exists() {
            found.push(part);
            continue;
        }
        let wanted = part.as_os_str().to_string_lossy().to_lowercase();
        let entries = fs::read_dir(Path::new(".").join(&found)).ok()?.flatten().map(|entry| entry.file_name());
        found.push(entries.filter(|name| name.to_string_lossy().to_lowercase() == wanted).min()?);
    }
    found.is_file().then(|| load(&found).ok()).flatten().filter(|file| file.bytes.len() <= MAX_BYTES)
}

fn explain(error: ImportError) -> Failure {
    Failure::Input(match error {
        ImportError::Refused(message) => message,
        ImportError::Unanswered(questions) => {
            let open = questions.iter().filter(|question| question.answer.is_none());
            let lines: Vec<String> =
                open.map(|question| format!("{} Add {}", question.prompt, option(question))).collect();
            format!("the files leave something open.\n{}", lines.join("\n"))
        }
    })
}

/// The option that answers a question.
fn option(question: &Question) -> String {
    let quoted = |choice: &String| match choice.chars().all(|c| c.is_alphanumeric() || "._/-".contains(c)) {
        true => choice.clone(),
        false => format!("\"{choice}\""),
    };
    let choices: Vec<String> = question.choices.iter().map(quoted).collect();
    match &choices[..] {
        [] => format!("--answer {}=VALUE", question.key),
        [only] => format!("--answer {}={only}", question.key),
        [first, others @ ..] => format!("--answer {}={first} (or {})", question.key, others.join(", ")),
    }
}

fn summary(imported: &Imported, answers: &Answers) -> Vec<String> {
    let (scenario, totals) = (&imported.scenario, Totals::of(&imported.scenario));
    let mut lines = vec![format!(
        "{} ({}): {}, {} including {}, {}, {} kW and {} kvar of load at {} kV.",
        printable(&scenario.name),
        imported.format,
        count(totals.buses, "bus"),
        count(totals.lines, "line"),
        count(totals.ties, "tie"),
        count(totals.substations, "substation"),
        number(totals.p_kw, 2),
        number(totals.q_kvar, 2),
        number(scenario.feeder.base_kv, 2),
    )];
    lines.extend(imported.notes.iter().map(|note| format!("{}: {}", note.kind.label().to_lowercase(), note.text)));
    let assumed = imported.questions.iter().filter(|question| !answers.contains_key(&question.key));
    lines.extend(assumed.map(|question| {
        let (mut others, taken) = (question.clone(), question.answer.as_deref().unwrap_or_default());
        others.choices.retain(|choice| choice != taken);
        format!("next: {} If it is not {}, add {}.", question.prompt, printable(taken), option(&others))
    }));
    if scenario.feeder.buses.iter().all(|bus| bus.critical_share == 0.0) {
        lines.push("next: No load is critical yet. Set critical_share on the buses that must stay on.".into());
    }
    let offer = &scenario.generators;
    lines.push(format!(
        "next: Check that generators suit this feeder. The offer is up to {} of {} to {} kW.",
        offer.max_count, offer.min_kw, offer.max_kw
    ));
    lines
}
