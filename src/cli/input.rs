//! Finding and reading the scenario that a command names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Failure, tell};
use crate::report::format::list;
use crate::scenario::limits::MAX_FILE_BYTES;
use crate::scenario::text::decode;
use crate::scenario::{Plan, Problem, Scenario, examples};

/// A file wins over an example of the same name.
pub(super) fn load(path: &Path) -> Result<Scenario, Failure> {
    if let Some(example) = path.to_str().and_then(examples::find).filter(|_| !path.is_file()) {
        return Ok(example.scenario());
    }
    let name = if path == Path::new("-") { "standard input".into() } else { path.display().to_string() };
    let bytes = read(path).map_err(|error| {
        Failure::Input(match error.kind() {
            io::ErrorKind::NotFound => format!("there is no file or example \"{name}\"; {}", example_names()),
            _ => format!("cannot read {name}: {error}"),
        })
    })?;
    let (scenario, code_page) = Scenario::from_json_with(&bytes, decode).map_err(|error| {
        Failure::Input(format!("{name}:{}{error}", if error.problems.len() > 1 { '\n' } else { ' ' }))
    })?;
    if let Some(code_page) = code_page {
        tell(&format!(
            "note: {name} is not Unicode and was read as {code_page}; if names look wrong, save it as UTF-8"
        ));
    }
    Ok(scenario)
}

/// Says what is doubtful in the scenario, with the purchases that are given.
pub(super) fn remark(scenario: &Scenario, plan: &Plan) {
    warn(&scenario.warnings(plan));
}

/// Says which of the prices that `plan` needs the scenario lacks.
pub(super) fn remark_on_prices(scenario: &Scenario, plan: &Plan) {
    warn(&plan.missing_prices(scenario));
}

fn warn(warnings: &[Problem]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
}

/// Stops one byte past the limit, which is enough to refuse the file.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn example_names() -> String {
    format!("the examples are {}", list(&examples::ALL.map(|example| example.slug)))
}
