//! The scenario file: JSON, format 1.

use std::io;

use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::ser::Formatter;

use super::error::quoted;
use super::limits::MAX_FILE_BYTES;
use super::text::{Decoded, TextError, decode, printable};
use super::{Scenario, ScenarioError};

impl Scenario {
    /// Reads and validates a scenario file, in any common text encoding.
    pub fn from_json(bytes: &[u8]) -> Result<Self, ScenarioError> {
        Self::from_json_with(bytes, decode).map(|(scenario, _)| scenario)
    }

    /// The scenario, and the code page in which it was read if the file is not Unicode.
    pub(crate) fn from_json_with(
        bytes: &[u8],
        decode: fn(&[u8]) -> Result<Decoded, TextError>,
    ) -> Result<(Self, Option<&'static str>), ScenarioError> {
        Self::check_file_size(bytes)?;
        let decoded = decode(bytes).map_err(|error| ScenarioError::at("", error.to_string()))?;
        Ok((Self::from_text(&decoded.text)?, decoded.guessed_code_page))
    }

    pub(crate) fn check_file_size(bytes: &[u8]) -> Result<(), ScenarioError> {
        if bytes.len() > MAX_FILE_BYTES {
            let megabytes = MAX_FILE_BYTES / 1_000_000;
            return Err(ScenarioError::at("", format!("the file is over the limit of {megabytes} MB")));
        }
        Ok(())
    }

    /// Reads and validates a file that is already decoded.
    pub(crate) fn from_text(text: &str) -> Result<Self, ScenarioError> {
        let scenario = Self::parse(text)?;
        scenario.validate()?;
        Ok(scenario)
    }

    /// Reads the fields without checking their values.
    pub(super) fn parse(text: &str) -> Result<Self, ScenarioError> {
        check_format(text)?;
        let mut json = serde_json::Deserializer::from_str(text);
        let scenario = serde_path_to_error::deserialize(&mut json)
            .map_err(|error| explain(&error.path().to_string(), error.inner()))?;
        json.end().map_err(|error| explain("", &error))?;
        Ok(scenario)
    }

    /// Writes the scenario file, one bus or line to a row and without the fields that are at their defaults.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        self.serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, Rows::default()))
            .expect("a scenario has only strings as keys");
        String::from_utf8_lossy(&bytes).into_owned() + "\n"
    }
}

/// Checks the version alone, so that a newer file is not blamed for the fields that it adds.
fn check_format(text: &str) -> Result<(), ScenarioError> {
    #[derive(Deserialize)]
    struct Header {
        format: Option<f64>,
    }
    const FOREIGN: &str = "this is not a Holdfast scenario, which is JSON that starts with { and has \"format\": 1; \
        import other tools' files instead";
    if text.trim().is_empty() {
        return Err(ScenarioError::at("", "the file is empty"));
    }
    if !text.trim_start().starts_with('{') {
        return Err(ScenarioError::at("", FOREIGN));
    }
    match serde_json::from_str(text) {
        Ok(Header { format: Some(format) }) => Scenario::check_version(format),
        Ok(Header { format: None }) => Err(ScenarioError::at("format", format!("missing, so {FOREIGN}"))),
        // Reading the fields meets the same fault, and can say in which.
        Err(error) if error.is_syntax() => Ok(()),
        Err(error) => Err(explain(if error.is_data() { "format" } else { "" }, &error)),
    }
}

/// Rewords the parser's message for someone who edits the file by hand.
fn explain(path: &str, error: &serde_json::Error) -> ScenarioError {
    let full = error.to_string();
    let cause = full.rsplit_once(" at line ").map_or(full.as_str(), |(cause, _)| cause);
    let mut field: String = printable(path.trim_matches(['.', '?'])).chars().take(100).collect();
    let message = if let Some((name, known)) = between(cause, "unknown field `", "`, expected ") {
        unknown_field(name, &known.split('`').skip(1).step_by(2).collect::<Vec<_>>())
    } else if let Some((name, _)) = between(cause, "missing field `", "`") {
        field = if field.is_empty() { name.into() } else { format!("{field}.{name}") };
        "this field is required but missing".into()
    } else if let Some((found, expected)) = between(cause, "invalid type: ", ", expected ") {
        let expected = match expected {
            "f64" => "a number without quotes",
            "a string" => "text in double quotes",
            "a boolean" => "true or false",
            "a sequence" => "a list in [ ]",
            _ => "an object in { }",
        };
        format!("must be {expected}, not {}", printable(found).chars().take(60).collect::<String>())
    } else if error.is_eof() {
        "the file ends too soon; it may have been cut off".into()
    } else if cause == "expected value" {
        "not valid JSON: expected a finite number, text in double quotes, true or false".into()
    } else if error.is_syntax() {
        format!("not valid JSON: {cause}")
    } else {
        printable(cause)
    };
    ScenarioError::at(field, format!("{message} (line {}, column {})", error.line(), error.column()))
}

/// What lies between a prefix and the last `end`, and what follows that.
fn between<'a>(text: &'a str, prefix: &str, end: &str) -> Option<(&'a str, &'a str)> {
    text.strip_prefix(prefix)?.rsplit_once(end)
}

fn unknown_field(name: &str, known: &[&str]) -> String {
    let typed: String = name.chars().take(40).collect::<String>().to_lowercase();
    let nearest = known.iter().map(|field| (strsim::osa_distance(&typed, field), field)).min();
    match nearest.filter(|(distance, field)| *distance <= field.len().div_ceil(3)) {
        Some((_, field)) => format!("unknown field {}; did you mean \"{field}\"?", quoted(name)),
        None => format!("unknown field {}; the fields here are {}", quoted(name), known.join(", ")),
    }
}

/// Reads a count, which other programs may write as `4.0`.
pub(super) fn whole<'de, D: Deserializer<'de>, T: TryFrom<u32>>(deserializer: D) -> Result<T, D::Error> {
    let value = f64::deserialize(deserializer)?;
    let count = value as u32;
    (T::try_from(count).ok().filter(|_| f64::from(count) == value))
        .ok_or_else(|| de::Error::custom(format!("must be a whole number from 0 to {}, not {value:?}", u32::MAX)))
}

/// Indents JSON down to the items of a list, each of which stays on one row.
#[derive(Default)]
struct Rows {
    depth: usize,
}

impl Rows {
    const DEEPEST_BREAK: usize = 3;

    fn open<W: ?Sized + io::Write>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        writer.write_all(bracket)
    }

    fn item<W: ?Sized + io::Write>(&self, writer: &mut W, first: bool) -> io::Result<()> {
        let comma = if first { "" } else { "," };
        if self.depth <= Self::DEEPEST_BREAK {
            write!(writer, "{comma}\n{}", "  ".repeat(self.depth))
        } else {
            write!(writer, "{comma}{}", if first { "" } else { " " })
        }
    }

    fn close<W: ?Sized + io::Write>(&mut self, writer: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if self.depth < Self::DEEPEST_BREAK {
            self.item(writer, true)?;
        }
        writer.write_all(bracket)
    }
}

impl Formatter for Rows {
    fn write_f64<W: ?Sized + io::Write>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        writer.write_all(shortest(value).as_bytes())
    }

    fn begin_array<W: ?Sized + io::Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"[")
    }

    fn begin_array_value<W: ?Sized + io::Write>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.item(writer, first)
    }

    fn end_array<W: ?Sized + io::Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"]")
    }

    fn begin_object<W: ?Sized + io::Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, b"{")
    }

    fn begin_object_key<W: ?Sized + io::Write>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.item(writer, first)
    }

    fn begin_object_value<W: ?Sized + io::Write>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
    }

    fn end_object<W: ?Sized + io::Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, b"}")
    }
}

/// The shortest text that reads back as `value`: `100`, `0.0922`, `1e-9`.
pub(super) fn shortest(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").map(str::to_owned).unwrap_or(text)
}
