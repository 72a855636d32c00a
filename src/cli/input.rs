//! Finding and reading the scenario that a command names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Failure, tell};
use crate::report::format::list;
use crate::scenario::limits::MAX_FILE_BYTES;
use crate::scenario::text::decode;
use crate::scenario::{Plan, Scenario, examples};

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

/// Says so if there is solar, or room for it, and the sun never shines.
pub(super) fn remark(scenario: &Scenario, plan: &Plan) {
    let on_feeder = scenario.feeder.buses.iter().any(|bus| bus.solar_kw + bus.max_new_solar_kw > 0.0);
    if (on_feeder || !plan.solar.is_empty()) && scenario.event.periods.iter().all(|period| period.solar_factor == 0.0) {
        tell("note: solar gives nothing, because solar_factor is 0 in every one of event.periods");
    }
}

/// Says which of the prices that `plan` needs the scenario lacks.
pub(super) fn remark_on_prices(scenario: &Scenario, plan: &Plan) {
    let (offer, batteries, solar) = (&scenario.batteries, !plan.batteries.is_empty(), !plan.solar.is_empty());
    let prices = [
        ("batteries.fixed_cost", batteries, offer.fixed_cost),
        ("batteries.cost_per_kw", batteries, offer.cost_per_kw),
        ("batteries.cost_per_kwh", batteries, offer.cost_per_kwh),
        ("solar.cost_per_kw", solar, scenario.solar.cost_per_kw),
    ];
    let missing = prices.iter().filter(|(_, needed, price)| *needed && price.is_none());
    let missing: Vec<&str> = missing.map(|price| price.0).collect();
    if !missing.is_empty() {
        tell(&format!("note: the investment takes as 0 what the scenario does not give: {}", list(&missing)));
    }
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
