//! A whole study as text for a URL fragment.
//!
//! Version 1 is `1.` and then unpadded URL-safe base64 of a zlib stream, whose checksum catches damage. The stream
//! holds the JSON array `[scenario, view, plan, outages]`. The scenario is as in its file, except that the buses and
//! the lines are each an object of columns, which compresses far better: `null` marks an absent field, and a line
//! without an id is called `from-to`. Each key in [`KEYS`] is shortened to `\x01` and one letter. A link never refers
//! to an example, so no later change to one can alter it. A fifth element, if there is one, is an object with
//! `"ac":true` for a study under AC power flow, and with the scenario's `plan` if it carries one. Keys that a release
//! does not know there are ignored.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::limits::MAX_LINES;
use super::{Carried, Plan, Scenario, ScenarioError};

const VERSION: u32 = 1;
/// Browsers take far more, but mail and chat programs cut long links.
const MAX_LINK_CHARS: usize = 16_000;
const MAX_INFLATED_BYTES: usize = 1_000_000;
/// A column's name is repeated in every row, so a long one would get around the cap on the inflated size.
const MAX_COLUMN_NAME: usize = 32;
/// The keys that version 1 shortens, to the letters from `0` on. Frozen: a key that is added later travels in full.
const KEYS: &str = "format name voltage min_pu max_pu substation_pu event max_outages per_year periods hours \
    load_factor max_critical_loss_kwh generators max_count min_kw max_kw power_factor cost_per_kw \
    fixed_cost maintenance_cost lifetime_years discount_rate shedding critical_per_kwh \
    interruptible_per_kwh demand_response enabled blocks share price_per_kwh reconfiguration \
    capital_budget feeder base_kv buses lines id substation p_kw q_kvar critical_share candidate \
    existing_kw from to r_ohm x_ohm normally_open switchable attackable limit_kva hardening_cost \
    build_cost hardened_lines built_lines bus kw";

/// What a link holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Study {
    pub scenario: Scenario,
    /// Which view to open; only the page knows what it means.
    pub view: String,
    pub plan: Plan,
    pub outages: Vec<String>,
    /// Whether it is solved under AC power flow.
    pub ac: bool,
}

/// The array in a link.
#[derive(Deserialize)]
struct Payload(Value, String, Plan, Vec<String>, #[serde(default)] Settings);

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Settings {
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    ac: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    plan: Option<Box<Carried>>,
}

/// Why a link cannot be made or read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum LinkError {
    #[error("This study is too large for a link. Share it as a file instead.")]
    TooLarge,
    #[error("This link is cut off. Copy the whole of it, or ask for the scenario file.")]
    CutOff,
    #[error("This link is damaged. Copy it again, or ask for the scenario file.")]
    Corrupt,
    #[error("This link was made by a newer release of Holdfast. Reload the page to update it.")]
    Newer,
    #[error("This link holds a scenario that cannot be read: {0}")]
    Scenario(#[from] ScenarioError),
}

/// The text for a fragment. All is exact but coordinates, which keep five digits of the drawing's extent.
pub(crate) fn encode(study: &Study) -> Result<String, LinkError> {
    let mut scenario = study.scenario.clone();
    let settings = Settings { ac: study.ac, plan: scenario.plan.take() };
    round_coordinates(&mut scenario);
    // Through the file's text, which writes whole numbers without a fraction.
    let mut scenario: Value = serde_json::from_str(&scenario.to_json()).expect("to_json writes JSON");
    for line in scenario["feeder"]["lines"].as_array_mut().into_iter().flatten() {
        if line["id"] == usual_id(line) {
            line["id"] = Value::Null;
        }
    }
    for table in ["buses", "lines"] {
        scenario["feeder"][table] = to_columns(&scenario["feeder"][table]);
    }
    let plan = match study.plan == Plan::default() {
        true => json!({}),
        false => study.plan.serialize_briefly(serde_json::value::Serializer).expect("a plan has only strings as keys"),
    };
    let mut parts = vec![scenario, json!(study.view), plan, json!(study.outages)];
    parts.extend((settings != Settings::default()).then(|| json!(settings)));
    let payload = Value::Array(parts).to_string();
    Some(&payload)
        .filter(|payload| payload.len() <= MAX_INFLATED_BYTES)
        .map(|payload| pack(payload))
        .filter(|link| link.len() <= MAX_LINK_CHARS)
        .ok_or(LinkError::TooLarge)
}

/// Reads what [`encode`] wrote. The scenario has a known format and size; like one that is being edited, it may break
/// other rules.
pub(crate) fn decode(link: &str) -> Result<Study, LinkError> {
    let Payload(mut scenario, view, plan, outages, settings) =
        serde_json::from_str(&unpack(link)?).map_err(|_| LinkError::Corrupt)?;
    for name in ["buses", "lines"] {
        let table = scenario.get_mut("feeder").and_then(|feeder| feeder.get_mut(name)).ok_or(LinkError::Corrupt)?;
        let mut rows = to_rows(table).ok_or(LinkError::Corrupt)?;
        for line in rows.iter_mut().filter(|row| name == "lines" && row["id"].is_null()) {
            line["id"] = usual_id(line).into();
        }
        *table = rows.into();
    }
    let scenario = Scenario { plan: settings.plan, ..Scenario::parse(&scenario.to_string())? };
    scenario.check_sizes()?;
    Ok(Study { scenario, view, plan, outages, ac: settings.ac })
}

/// Each key as JSON has it, and its short form. JSON holds no raw control characters, so nothing else looks like one.
fn abbreviations() -> impl Iterator<Item = (String, String)> {
    KEYS.split(' ').zip('0'..).map(|(key, letter)| (format!("\"{key}\":"), format!("\u{1}{letter}")))
}

fn pack(payload: &str) -> String {
    let payload = abbreviations().fold(payload.to_owned(), |text, (key, short)| text.replace(&key, &short));
    format!("{VERSION}.{}", URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(payload.as_bytes(), 9)))
}

fn unpack(link: &str) -> Result<String, LinkError> {
    if link.len() > 2 * MAX_LINK_CHARS {
        return Err(LinkError::TooLarge);
    }
    // Mail programs wrap a link, and a sentence may end right after it.
    let link = link.replace("%20", "").replace(char::is_whitespace, "");
    let (version, body) = link.split_once('.').ok_or(LinkError::Corrupt)?;
    match version.parse() {
        Ok(VERSION) => {}
        Ok(later) if later > VERSION => return Err(LinkError::Newer),
        _ => return Err(LinkError::Corrupt),
    }
    let body = body.trim_end_matches(['.', ',', ')', '>']).as_bytes();
    // A cut may fall inside a group of four letters; the stream then shows that it ends early.
    let bytes = (URL_SAFE_NO_PAD.decode(body))
        .or_else(|_| URL_SAFE_NO_PAD.decode(&body[..body.len() / 4 * 4]))
        .map_err(|_| LinkError::Corrupt)?;
    let payload =
        decompress_to_vec_zlib_with_limit(&bytes, MAX_INFLATED_BYTES).map_err(|error| match error.status {
            TINFLStatus::HasMoreOutput => LinkError::TooLarge,
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => LinkError::CutOff,
            _ => LinkError::Corrupt,
        })?;
    let payload = String::from_utf8(payload).map_err(|_| LinkError::Corrupt)?;
    abbreviations().try_fold(payload, |text, (key, short)| {
        Some(text.replace(&short, &key)).filter(|text| text.len() <= MAX_INFLATED_BYTES).ok_or(LinkError::TooLarge)
    })
}

fn usual_id(line: &Value) -> String {
    ["from", "to"].map(|end| line[end].as_str().unwrap_or_default()).join("-")
}

/// A column ends at its last value.
fn to_columns(rows: &Value) -> Value {
    let mut columns = Map::new();
    for (index, row) in rows.as_array().into_iter().flatten().enumerate() {
        for (name, cell) in row.as_object().into_iter().flatten().filter(|(_, cell)| !cell.is_null()) {
            if let Value::Array(column) = columns.entry(name).or_insert_with(|| json!([])) {
                column.resize(index, Value::Null);
                column.push(cell.clone());
            }
        }
    }
    columns.into()
}

fn to_rows(columns: &Value) -> Option<Vec<Value>> {
    let mut rows = Vec::new();
    for (name, column) in columns.as_object()? {
        let column = column.as_array().filter(|column| column.len() <= MAX_LINES && name.len() <= MAX_COLUMN_NAME)?;
        rows.resize(rows.len().max(column.len()), json!({}));
        for (row, cell) in rows.iter_mut().zip(column).filter(|(_, cell)| !cell.is_null()) {
            row[name] = cell.clone();
        }
    }
    Some(rows)
}

fn round_coordinates(scenario: &mut Scenario) {
    let buses = &mut scenario.feeder.buses;
    let span = |values: Vec<f64>| {
        values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
    };
    let width = span(buses.iter().filter_map(|bus| bus.x).collect());
    let extent = width.max(span(buses.iter().filter_map(|bus| bus.y).collect()));
    if extent > 0.0 {
        let decimals = (4.0 - extent.log10().floor()).clamp(0.0, 30.0) as usize;
        for value in buses.iter_mut().flat_map(|bus| [&mut bus.x, &mut bus.y]).flatten() {
            *value = format!("{value:.decimals$}").parse().unwrap_or(*value);
        }
    }
}

#[cfg(test)]
mod tests;
