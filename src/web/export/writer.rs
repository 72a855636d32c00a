//! The files that the importer worker writes, so that the page loads no writer until one is needed.

use crate::handin::{Dossier, RANKED_ATTACKS, RANKING_TIME_S};
use crate::solve::Options;
use crate::web::browser::download;
use crate::web::state::App;
use crate::web::worker::importer::{FileKind, Importer, Reply, Request};
use crate::web::worker::{Answer, Client, Question, Solver};

const RANKING: &str = "The workbook downloads once the worst attacks are ranked, in ten seconds or so at most.";

/// Writes one answer at a time.
#[derive(Clone, Copy)]
pub(crate) struct Writer {
    app: App,
    ranker: Client<Solver>,
    importer: Client<Importer>,
}

impl Writer {
    pub(crate) fn new(app: App) -> Self {
        Self { app, ranker: Client::new(), importer: Client::new() }
    }

    pub(crate) fn busy(self) -> bool {
        self.ranker.busy() || self.importer.busy()
    }

    /// For a workbook, the attacks on a plan are ranked first. If that fails, it says that they are not.
    pub(crate) fn write(self, kind: FileKind, mut dossier: Dossier, name: String) {
        let write =
            move |dossier: Dossier| write_file(self.app, self.importer, &Request::Export(kind, dossier.into(), name));
        let Some((report, _)) = dossier.subject.unranked().filter(|_| kind == FileKind::Workbook) else {
            return write(dossier);
        };
        let options =
            Options { time_limit_s: Some(RANKING_TIME_S), ac: report.ac_proof.is_some(), ..Options::default() };
        let question = Question::Attack { plan: report.plan.clone(), count: RANKED_ATTACKS };
        self.app.notices.hint(RANKING);
        self.importer.warm_up();
        self.ranker.run(&(dossier.scenario.clone(), options, question), drop, move |outcome| {
            if let (Ok(Ok(Answer::Attack(found))), Some((_, ranking))) = (outcome, dossier.subject.unranked()) {
                *ranking = Some(found);
            }
            self.app.notices.dismiss(RANKING);
            write(dossier);
        });
    }
}

/// Downloads the file that `request` asks for.
pub(crate) fn write_file(app: App, importer: Client<Importer>, request: &Request) {
    importer.run(request, drop, move |reply| match reply {
        Ok(Reply::Written(Ok(file))) => download(&file.path, media_type(&file.path), &file.bytes),
        Ok(Reply::Written(Err(why))) => app.notices.error(format!("Nothing was exported: {why}.")),
        Ok(Reply::Read(_)) => {}
        Err(fault) => app.notices.error(fault),
    });
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("xlsx") => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        Some("geojson") => "application/geo+json",
        Some("json") => "application/json",
        _ => "text/csv",
    }
}
