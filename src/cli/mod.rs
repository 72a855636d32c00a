//! The `holdfast` command. `docs/command-line.md` is its manual.

mod args;
mod import;
mod input;
mod progress;

use std::io::{self, Write};
use std::process::ExitCode;

use args::{Command, CommandLine, Output};
use clap::Parser;
use progress::StatusLine;
use serde::Serialize;

use crate::report::{Explanation, PlanReport};
use crate::scenario::examples;
use crate::scenario::text::printable;
use crate::study;

/// Why the command ends without an answer.
#[derive(Debug)]
enum Failure {
    /// The user can mend it. Exit code 2.
    Input(String),
    /// The solver or the system failed. Exit code 1.
    Fault(String),
}

impl From<study::Error> for Failure {
    fn from(error: study::Error) -> Self {
        match error {
            study::Error::Input(_) => Self::Input(error.to_string()),
            _ => Self::Fault(error.to_string()),
        }
    }
}

/// A plan's JSON, with one more key under `--explain`.
#[derive(Serialize)]
struct Explained<'a> {
    #[serde(flatten)]
    report: &'a PlanReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'a Explanation>,
}

/// Runs the command on the process's arguments.
pub fn run_command() -> ExitCode {
    let (code, message) = match run(CommandLine::parse().command).and_then(|answer| print(&answer)) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (2, message),
        Err(Failure::Fault(message)) => (1, message),
    };
    tell(&format!("error: {message}"));
    ExitCode::from(code)
}

/// Returns what goes to standard output.
fn run(command: Command) -> Result<String, Failure> {
    Ok(match command {
        Command::Plan { source, method, explain, limits, output } => {
            let (scenario, options) = (input::load(&source.file)?, method.apply(limits.options())?);
            let mut status = StatusLine::new("Planning");
            let report =
                study::plan(&scenario, &options, &mut |now| status.show(&progress::bounds(&now, &scenario.currency)))?;
            let mut on_finding = |so_far: &Explanation| status.show(&progress::findings(so_far));
            let explanation =
                explain.then(|| study::explain(&scenario, &report, &options, &mut on_finding)).transpose()?;
            let explanation = explanation.as_ref();
            if let Some(cause) = &report.nccg_failure {
                drop(status);
                tell(&format!(
                    "note: the paper's method could not prove its answer ({cause}), so the default answered"
                ));
            }
            let text = || report.to_text(&scenario, explanation);
            output.render(&Explained { report: &report, explanation }, text, || report.to_explained_csv(explanation))
        }
        Command::Attack { source, purchases, top, limits, output } => {
            let scenario = input::load(&source.file)?;
            let _status = StatusLine::new("Looking for the worst attack");
            let report = study::attack(&scenario, &purchases.plan(), top.into(), &limits.options())?;
            output.render(&report, || report.to_text(&scenario), || report.to_csv())
        }
        Command::Restore { source, purchases, outage, limits, output } => {
            let scenario = input::load(&source.file)?;
            let _status = StatusLine::new("Restoring");
            let report = study::restore(&scenario, &purchases.plan(), &outage, &limits.options())?;
            output.render(&report, || report.to_text(&scenario), || report.to_csv())
        }
        Command::Sweep { source, over, values, limits, output } => {
            let (scenario, axis) = (input::load(&source.file)?, over.into());
            let values = if values.is_empty() { study::default_sweep_values(&scenario, axis) } else { values };
            let mut status = StatusLine::new("Sweeping");
            let report = study::sweep(&scenario, axis, &values, &limits.options(), &mut |so_far| {
                status.show(&progress::points(so_far, values.len()));
            })?;
            output.render(&report, || report.to_text(&scenario), || report.to_csv())
        }
        Command::Import(sources) => import::run(sources)?,
        Command::Examples { name: None } => {
            examples::ALL.iter().map(|example| format!("{:<18}{}\n", example.slug, example.about)).collect()
        }
        Command::Examples { name: Some(name) } => {
            (examples::find(&name).map(|example| example.scenario().to_json()))
                .ok_or_else(|| Failure::Input(format!("there is no example \"{name}\"; {}", input::example_names())))?
        }
    })
}

impl Output {
    fn render(&self, report: &impl Serialize, text: impl Fn() -> String, csv: impl Fn() -> String) -> String {
        if self.json {
            serde_json::to_string_pretty(report).expect("a report has only strings as keys") + "\n"
        } else if self.csv {
            csv()
        } else {
            text()
        }
    }
}

/// A reader that has had enough, as `head` has, is no failure.
fn print(answer: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(answer.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Fault(format!("cannot write the answer: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a note or an error to standard error. If that is closed, there is nobody left to tell.
fn tell(message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "{}", lines.join("\n  "));
}
