//! Runs the scripts through `powerio-dist`, and keeps the switching state apart from the equipment.
//!
//! The crate turns an opened line into a shunt and leaves out a disabled one. A tie needs its ends and its impedance,
//! so the crate is shown a circuit with everything closed and enabled, and what is open is recorded here.

use powerio_dist::dss::{__parse_raw_with, RawDss, RawObject, Scanner, Value, to_network_from_raw};
use powerio_dist::{Diagnostic, MulticonductorNetwork};
use rustc_hash::FxHashSet;

use super::project::{Project, no_circuit};
use crate::import::draft::check_size;
use crate::import::format::defines_circuit;
use crate::import::log::{Log, brief};
use crate::import::source::Source;
use crate::import::{ImportError, NoteKind};

/// Put before `Open` and `Close`, so that the parser lists them in order but does not act on them.
const SHELVED: &str = "show ";

/// The circuit at the end of the master script.
pub struct Circuit {
    pub raw: RawDss,
    pub network: MulticonductorNetwork,
    /// `class.name` in lower case, for each element that is disabled or has an open terminal.
    off: FxHashSet<String>,
}

/// A file's text as the parser should see it.
pub fn prepare(file: &Source) -> Result<String, ImportError> {
    let (mut prepared, mut in_comment) = (String::new(), false);
    for (number, line) in (1..).zip(file.text()?.replace('\u{a0}', " ").replace('\u{2212}', "-").lines()) {
        in_comment |= line.trim_start().starts_with("/*");
        if let Some(word) = decimal_comma(line).filter(|_| !in_comment) {
            let cause = format!("OpenDSS would split `{}` at the comma; write a decimal point", brief(word));
            return Err(ImportError::at(format!("{}, line {number}", file.path), cause));
        }
        let first = Scanner::new(line, None).next_param().filter(|first| first.name.is_none() && !in_comment);
        let verb = first.map(|first| first.value.text.to_lowercase()).unwrap_or_default();
        if matches!(verb.as_str(), "open" | "ope" | "op" | "close" | "clos" | "clo" | "cl") {
            prepared.push_str(SHELVED);
        }
        in_comment &= !line.contains("*/");
        prepared.extend([line, "\n"]);
    }
    Ok(prepared)
}

/// A word such as `kW=12,5`.
fn decimal_comma(line: &str) -> Option<&str> {
    let code = line.split('!').next()?.split("//").next()?;
    let is_whole = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    code.split_whitespace().find(|word| {
        let halves = word.split_once('=').and_then(|(_, value)| value.trim_start_matches('-').split_once(','));
        halves.is_some_and(|(whole, fraction)| is_whole(whole) && is_whole(fraction))
    })
}

impl Circuit {
    pub fn run(master: &Source, project: &mut Project, log: &mut Log) -> Result<Self, ImportError> {
        let refuse = |cause: String| ImportError::at(&master.path, cause);
        let mut raw = __parse_raw_with(&prepare(master)?, &master.path.replace('\\', "/"), project);
        project.fault.take().map_or(Ok(()), Err)?;
        review(&raw.diagnostics, log).map_err(ImportError::Refused)?;
        if raw.circuit_name.is_none() {
            return Err(no_circuit(&master.path));
        }
        if master.text()?.lines().filter(|line| defines_circuit(line)).count() > 1 {
            log.note(NoteKind::Assumed, "The script defines several circuits, and the last is the feeder.");
        }
        check_size(&master.path, 0, raw.of_class("line").count())?;
        let off = switched_off(&mut raw, log).map_err(refuse)?;
        let (network, findings) = to_network_from_raw(&raw);
        review(findings.get(raw.diagnostics.len()..).unwrap_or_default(), log).map_err(refuse)?;
        Ok(Self { raw, network, off })
    }

    pub fn is_off(&self, class: &str, name: &str) -> bool {
        self.off.contains(&format!("{class}.{}", name.to_lowercase()))
    }

    /// A property's last value. Unlike the crate, which falls back on a default, this refuses what is not a number.
    pub fn number(&self, object: &RawObject, property: &str) -> Result<Option<f64>, String> {
        let read = |value: &Value| {
            let number = value.to_f64(Some(&self.raw.vars)).ok().filter(|number| number.is_finite());
            number.ok_or_else(|| {
                format!("{} has {property}={}, which is not a number", title(object), brief(&value.text))
            })
        };
        object.get(property).map(read).transpose()
    }

    /// The last value of an option such as `LoadMult`.
    pub fn option(&self, name: &str) -> Option<f64> {
        let (_, value) = self.raw.options.iter().rfind(|(option, _)| option.eq_ignore_ascii_case(name))?;
        value.to_f64(Some(&self.raw.vars)).ok()
    }
}

/// `class.name`, for a message.
pub fn title(object: &RawObject) -> String {
    format!("{}.{}", object.class, object.name)
}

/// Refuses the findings that would leave the feeder incomplete, and notes those that the user should know of.
fn review(findings: &[Diagnostic], log: &mut Log) -> Result<(), String> {
    let (mut doubts, mut missing) = (Vec::new(), Vec::new());
    for finding in findings {
        let message = finding.message();
        let has = |words: &str| message.contains(words);
        match finding.code().rsplit('.').next().unwrap_or_default() {
            "INCLUDE_LOAD_FAILED" if has(": redirect ") || has(": compile ") => {
                return Err(format!("{message}. Add it to the files that you import"));
            }
            "INCLUDE_LOAD_FAILED" => missing.push(message),
            // Switch controls are read here, with the other ways to open a line.
            "LINE_UNRESOLVED" if message.starts_with("swtcontrol") => {}
            "GEOMETRY_UNRESOLVED" => {
                let cause = message.split(';').next().unwrap_or(message);
                return Err(format!("{cause}. This geometry cannot be computed here, so give the line a line code"));
            }
            "INCLUDE_REFUSED"
            | "INCLUDE_BUDGET"
            | "INCLUDE_DEPTH_LIMIT"
            | "VALUE_CLAMPED"
            | "LINE_UNRESOLVED"
            | "LINECODE_UNKNOWN"
            | "TRANSFORMER_UNRESOLVED"
            | "BATCH_UNRESOLVED" => {
                return Err(message.to_owned());
            }
            "VALUE_DEFAULTED" if message.starts_with("transformer") => return Err(message.to_owned()),
            "SOURCE_MALFORMED" | "PROPERTY_UNKNOWN" | "REFERENCE_DROPPED" | "LOADSHAPE_UNRESOLVED" => {
                doubts.push(message)
            }
            "VALUE_UNSUPPORTED" if has("units") => doubts.push(message),
            _ => {}
        }
    }
    for (kind, messages) in [(NoteKind::Check, doubts), (NoteKind::Ignored, missing)] {
        const SHOWN: usize = 5;
        messages.iter().take(SHOWN).for_each(|message| log.note(kind, format!("{message}.")));
        if messages.len() > SHOWN {
            log.note(kind, format!("{} more lines of the scripts have faults like those.", messages.len() - SHOWN));
        }
    }
    Ok(())
}

/// Finds the elements that are open or disabled, and enables them all in `raw`.
fn switched_off(raw: &mut RawDss, log: &mut Log) -> Result<FxHashSet<String>, String> {
    let mut disabled = FxHashSet::default();
    for object in &mut raw.objects {
        if object.get("enabled").is_some_and(|value| !value.to_bool()) {
            disabled.insert(title(object).to_lowercase());
        }
        let flags = object.props.iter_mut().filter(|property| property.name.as_deref() == Some("enabled"));
        flags.for_each(|property| property.value = Value::new("yes"));
    }
    let controls = ["swtcontrol", "relay", "recloser", "fuse"].into_iter().flat_map(|class| raw.of_class(class));
    let mut open: FxHashSet<(String, String)> = controls.filter_map(opened_by_control).collect();
    let (mut partly, mut not_run) = (Vec::new(), Vec::new());
    for command in &raw.commands {
        let mut scanner = Scanner::new(&command.args, Some(&raw.vars));
        let mut word = || scanner.next_param().map(|word| word.value.text.to_lowercase()).unwrap_or_default();
        let verb = if command.verb == SHELVED.trim() { word() } else { command.verb.clone() };
        let (element, terminal, conductor) = (word(), word(), word());
        let (class, name) = element.split_once('.').unwrap_or_default();
        match verb.as_str() {
            // The crate has applied these to the `enabled` property of lines.
            "enable" | "disable" if class != "line" => {
                let named = raw.of_class(class).filter(|object| name == "*" || object.name.eq_ignore_ascii_case(name));
                for key in named.map(|object| title(object).to_lowercase()) {
                    if verb == "disable" {
                        disabled.insert(key)
                    } else {
                        disabled.remove(&key)
                    };
                }
            }
            "open" | "ope" | "op" | "close" | "clos" | "clo" | "cl" => {
                if raw.find(class, name).is_none() {
                    return Err(format!("`{}` names an element that is not defined", brief(&command.args)));
                }
                partly.extend((!matches!(conductor.as_str(), "" | "0")).then(|| element.clone()));
                let key = (element.clone(), if terminal.is_empty() { "1".into() } else { terminal });
                if verb.starts_with('o') {
                    open.insert(key)
                } else {
                    open.remove(&key)
                };
            }
            "remove" | "reconductor" | "makeposseq" => {
                return Err(format!(
                    "the `{verb}` command changes the circuit in a way that is not supported. Run the script in \
                     OpenDSS, use `Save Circuit`, and import what that writes"
                ));
            }
            "allocateloads" | "estimate" | "reduce" | "distribute" | "rephase" => not_run.push(verb),
            _ => {}
        }
    }
    log.list(NoteKind::Assumed, "Opening or closing one conductor acts on all of them", &partly);
    log.list(NoteKind::Check, "Commands that would change the circuit but were not run", &not_run);
    disabled.extend(open.into_iter().map(|(element, _)| element));
    Ok(disabled)
}

/// The element and terminal that a switch control or a protective device holds open.
fn opened_by_control(control: &RawObject) -> Option<(String, String)> {
    let state = ["state", "action", "normal"].into_iter().find_map(|property| control.get(property))?;
    let terminal = control.get("switchedterm").map_or("1", |terminal| &terminal.text);
    let element = control.get("switchedobj").or(control.get("monitoredobj"))?.text.to_lowercase();
    state.text.starts_with(['o', 'O']).then(|| (element, terminal.to_owned()))
}
