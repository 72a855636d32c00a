//! The files that a command writes beside its answer. They are tried before the solve and written after it.

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::args::{Drawings, Output};
use super::progress::StatusLine;
use super::{Failure, tell};
use crate::handin::{self, Degrees, Dossier, RANKED_ATTACKS, RANKING_TIME_S, Subject};
use crate::scenario::Scenario;
use crate::solve::{Method, Options, Solver};
use crate::study;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Diagram,
    Map,
    Workbook,
}

pub(super) struct Files(Vec<(Kind, PathBuf)>);

impl Files {
    /// Refuses what could not be written, or would overwrite `input`. It leaves the disk as it was.
    pub fn check(output: &Output, drawings: Drawings, input: &Path, scenario: &Scenario) -> Result<Self, Failure> {
        let wanted =
            [(Kind::Diagram, drawings.svg), (Kind::Map, drawings.geojson), (Kind::Workbook, output.xlsx.clone())];
        let files = Self(wanted.into_iter().filter_map(|(kind, path)| Some((kind, path?))).collect());
        if files.0.iter().any(|(kind, _)| *kind == Kind::Map) {
            let degrees = Degrees::of(&scenario.feeder).map_err(|why| Failure::Input(format!("--geojson: {why}")))?;
            degrees.omissions().inspect(|omissions| tell(&format!("note: {omissions}")));
        }
        let mut made = Vec::new();
        let outcome = files.try_each(input, &mut made);
        made.into_iter().for_each(|path| drop(fs::remove_file(path)));
        outcome.map(|()| files)
    }

    /// Opens each file without emptying it, and lists in `made` those that this creates.
    fn try_each(&self, input: &Path, made: &mut Vec<PathBuf>) -> Result<(), Failure> {
        let source = match input == Path::new("-") {
            true => Handle::stdin().ok(),
            false => input.is_file().then(|| Handle::from_path(input).ok()).flatten(),
        };
        let mut taken = vec![
            (source, "the scenario is read from".to_owned()),
            (Handle::stdout().ok(), "the answer is printed to".into()),
        ];
        for (kind, path) in &self.0 {
            let refuse = |why: &str| Failure::Input(format!("{} {}: {why}", kind.option(), path.display()));
            let existed = path.exists();
            if path == Path::new("-") {
                return Err(refuse("standard output has the answer; name a file"));
            } else if path.is_dir() {
                return Err(refuse("this is a folder; name a file in it"));
            } else if path.parent().is_some_and(|folder| !Path::new(".").join(folder).is_dir()) {
                return Err(refuse("its folder does not exist"));
            } else if existed && !path.is_file() {
                // A pipe would take the trial for the whole file.
                continue;
            }
            let file = OpenOptions::new().write(true).create(true).truncate(false).open(path);
            let file = file.map_err(|error| refuse(&format!("cannot write there: {error}")))?;
            made.extend(path.canonicalize().ok().filter(|_| !existed));
            let handle = Handle::from_file(file).ok();
            if let Some((_, role)) = taken.iter().find(|(other, _)| other.is_some() && *other == handle) {
                return Err(refuse(&format!("{role} that file; name another")));
            }
            taken.push((handle, format!("{} already writes", kind.option())));
        }
        Ok(())
    }

    pub fn write(self, scenario: Scenario, subject: Subject, options: &Options) -> Result<(), Failure> {
        let mut dossier = Dossier { scenario, subject, remark: None };
        for (kind, path) in self.0 {
            let bytes = match kind {
                Kind::Diagram => Ok(handin::diagram(&dossier.scenario, &dossier.subject.overlay()).to_svg().into()),
                Kind::Map => handin::geojson(&dossier).map(String::into_bytes),
                Kind::Workbook => {
                    rank_attacks(&mut dossier, options)?;
                    handin::workbook(&dossier)
                }
            };
            (bytes.and_then(|bytes| fs::write(&path, bytes).map_err(|error| error.to_string())))
                .map_err(|why| Failure::Fault(format!("cannot write {}: {why}", path.display())))?;
        }
        Ok(())
    }
}

fn rank_attacks(dossier: &mut Dossier, options: &Options) -> Result<(), Failure> {
    if let Some((report, ranking)) = dossier.subject.unranked() {
        let _status = StatusLine::new("Ranking the attacks");
        let time_limit_s = options.time_limit_s.or(Some(RANKING_TIME_S));
        let options = Options { time_limit_s, method: Method::Fast, solver: Solver::Microlp, ..options.clone() };
        *ranking = Some(study::attack(&dossier.scenario, &report.plan, RANKED_ATTACKS, &options)?.into());
    }
    Ok(())
}

impl Kind {
    fn option(self) -> &'static str {
        match self {
            Self::Diagram => "--svg",
            Self::Map => "--geojson",
            Self::Workbook => "--xlsx",
        }
    }
}
