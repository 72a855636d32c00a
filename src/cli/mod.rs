//! The `holdfast` command. `docs/command-line.md` is its manual.

mod args;
mod files;
mod import;
mod input;
mod progress;

use std::io::{self, Write};
use std::process::ExitCode;

use args::{Command, CommandLine, Drawings, Output};
use clap::Parser;
use files::Files;
use progress::StatusLine;

use crate::handin::Subject;
use crate::report::{Explanation, to_json};
use crate::scenario::text::printable;
use crate::scenario::{Plan, examples};
use crate::{post, study};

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

/// Runs the command on the process's arguments.
pub fn run_command() -> ExitCode {
    let (code, message) = match run(CommandLine::parse().command) {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (2, message),
        Err(Failure::Fault(message)) => (1, message),
    };
    tell(&format!("error: {message}"));
    ExitCode::from(code)
}

/// The answer is printed before any file is written, so that a full disk does not lose it.
fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Plan { source, method, explain, limits, output, drawings } => {
            let (scenario, options) = (input::load(&source.file)?, method.apply(limits.options())?);
            let files = Files::check(&output, drawings, &source.file, &scenario)?;
            input::remark(&scenario, &Plan::default());
            let mut status = StatusLine::new("Planning");
            let report =
                study::plan(&scenario, &options, &mut |now| status.show(&progress::bounds(&now, &scenario.currency)))?;
            let mut on_finding = |so_far: &Explanation| status.show(&progress::findings(so_far));
            let explanation = explain
                .then(|| post::finish(study::explain(&scenario, &report.headline(), &options, &mut on_finding)))
                .transpose()?;
            drop(status);
            if let Some(cause) = &report.nccg_failure {
                tell(&format!(
                    "note: the paper's method could not prove its answer ({cause}), so the default answered"
                ));
            }
            let why = explanation.as_ref();
            output.print(
                || report.to_json(why),
                || report.to_text(&scenario, why),
                || report.to_csv(&scenario, why),
            )?;
            files.write(scenario, Subject::plan(report, explanation), &options)
        }
        Command::Attack { source, purchases, top, limits, output, drawings } => {
            let (scenario, options) = (input::load(&source.file)?, limits.options());
            let files = Files::check(&output, drawings, &source.file, &scenario)?;
            let plan = purchases.plan();
            input::remark(&scenario, &plan);
            input::remark_on_prices(&scenario, &plan);
            let status = StatusLine::new("Looking for the worst attack");
            let report = study::attack(&scenario, &plan, top.into(), &options)?;
            drop(status);
            output.print(|| to_json(&report), || report.to_text(&scenario), || report.to_csv(&scenario))?;
            files.write(scenario, Subject::Attack(report.into()), &options)
        }
        Command::Restore { source, purchases, outage, limits, output, drawings } => {
            let (scenario, options) = (input::load(&source.file)?, limits.options());
            let files = Files::check(&output, drawings, &source.file, &scenario)?;
            let plan = purchases.plan();
            input::remark(&scenario, &plan);
            let status = StatusLine::new("Restoring");
            let report = study::restore(&scenario, &plan, &outage, &options)?;
            drop(status);
            output.print(|| to_json(&report), || report.to_text(&scenario), || report.to_csv(&scenario))?;
            files.write(scenario, Subject::Restoration(report.into()), &options)
        }
        Command::Sweep { source, over, values, limits, output } => {
            let (scenario, axis, options) = (input::load(&source.file)?, over.into(), limits.options());
            let files = Files::check(&output, Drawings::default(), &source.file, &scenario)?;
            let values = if values.is_empty() { study::default_sweep_values(&scenario, axis) } else { values };
            input::remark(&scenario, &Plan::default());
            let mut status = StatusLine::new("Sweeping");
            let report = post::finish(study::sweep(&scenario, axis, &values, &options, &mut |so_far| {
                status.show(&progress::points(so_far, values.len()));
            }))?;
            drop(status);
            output.print(|| to_json(&report), || report.to_text(&scenario), || report.to_csv())?;
            files.write(scenario, Subject::Sweep(report), &options)
        }
        Command::Import(sources) => print(&import::run(sources)?),
        Command::Examples { name: None } => {
            print(&examples::ALL.map(|example| format!("{:<18}{}\n", example.slug, example.about)).concat())
        }
        Command::Examples { name: Some(name) } => match examples::find(&name) {
            Some(example) => print(&example.scenario().to_json()),
            None => Err(Failure::Input(format!("there is no example \"{name}\"; {}", input::example_names()))),
        },
    }
}

impl Output {
    fn print(
        &self,
        json: impl Fn() -> String,
        text: impl Fn() -> String,
        csv: impl Fn() -> String,
    ) -> Result<(), Failure> {
        print(&match (self.json, self.csv) {
            (true, _) => json(),
            (_, true) => csv(),
            _ => text(),
        })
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
