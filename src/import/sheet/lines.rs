//! Lines from the rows of a line table, and what such tables leave unsaid: the ties and the substation.

use super::bases::{Bases, scaled};
use super::buses::{Buses, base_kv};
use super::columns::Record;
use super::export::{COLUMNS_BEFORE_ZONES, ISOLATIONS, LINE_HEADINGS};
use super::grid::DATE;
use super::heading::Field;
use super::switches::{self, Switch};
use crate::import::draft::Branch;
use crate::import::log::{Log, some_of};
use crate::import::radial::Groups;
use crate::import::{ImportError, NoteKind};
use crate::scenario::wording;

const OPEN: [&str; 7] = ["open", "opened", "normallyopen", "tie", "tieline", "tieswitch", "off"];
const CLOSED: [&str; 6] = ["closed", "close", "normallyclosed", "nc", "on", "sectionalizing"];

/// A line and what its row showed.
pub struct Listed {
    pub branch: Branch,
    pub ends: [usize; 2],
    /// Whether anything said if it is open or closed.
    pub has_state: bool,
    /// Whether its table has loads and this row has none, which is how papers print ties.
    pub lacks_load: bool,
    pub switch: Switch,
}

pub fn read(record: Record, ends: [usize; 2], buses: &Buses, bases: Bases) -> Result<Listed, ImportError> {
    let bus_kv = ends.iter().filter_map(|&end| buses.kv[end]).reduce(f64::min);
    let kv = base_kv(record)?.or(bus_kv).unwrap_or(bases.kv);
    let ohms = (bases.ohms(record, Field::R, kv)?, bases.ohms(record, Field::X, kv)?);
    if ohms.0 < 0.0 {
        return Err(record.fault(Field::R, "the resistance is negative"));
    }
    let limit = bases.power(record, Field::Limit, kv)?;
    if limit.is_some_and(|limit| limit < 0.0) {
        return Err(record.fault(Field::Limit, "the rating is negative"));
    }
    let id = record.table.column(Field::Line).map(|column| record.row.text(column)).filter(|id| *id != DATE);
    let mut branch =
        Branch::new(id.unwrap_or_default(), &buses.list[ends[0]].id, &buses.list[ends[1]].id, ohms, kv).rated(limit);
    let line = &mut branch.line;
    line.switchable = record.flag(Field::Switchable, &[], &[])?.unwrap_or(true);
    line.attackable = record.flag(Field::Attackable, &[], &[])?.unwrap_or(true);
    line.hardening_cost = scaled(record, Field::HardeningCost)?;
    line.build_cost = scaled(record, Field::BuildCost)?;
    line.boost_min_pu = scaled(record, Field::BoostMin)?.unwrap_or(0.0);
    line.boost_max_pu = scaled(record, Field::BoostMax)?.unwrap_or(0.0);
    if line.boost_min_pu > 0.0 || line.boost_max_pu < 0.0 {
        let field = if line.boost_min_pu > 0.0 { Field::BoostMin } else { Field::BoostMax };
        return Err(record.fault(field, "the range of boost must hold zero, as -0.1 to 0.1 or 0 to 0.025 does"));
    }
    let state = is_open(record)?;
    line.normally_open = state.unwrap_or(line.build_cost.is_some());
    let has_column = [Field::NormallyOpen, Field::Status].iter().any(|&field| record.table.column(field).is_some());
    Ok(Listed {
        has_state: has_column || line.normally_open,
        branch,
        ends,
        lacks_load: false,
        switch: switches::read(record),
    })
}

fn is_open(record: Record) -> Result<Option<bool>, ImportError> {
    // "NO" is normally open as a status, which is also "not in service".
    let closed = record.flag(
        Field::Status,
        &[&CLOSED[..], &["inservice"]].concat(),
        &[&OPEN[..], &["outofservice"]].concat(),
    )?;
    let kind = |field: Field| record.text(field).unwrap_or_default().to_lowercase().replace([' ', '-', '_'], "");
    let called_tie =
        [Field::LineType, Field::Switch].into_iter().any(|field| OPEN[..6].contains(&kind(field).as_str()))
            || record.table.ties_from.is_some_and(|first| record.row.number >= first);
    Ok(record
        .flag(Field::NormallyOpen, &OPEN, &CLOSED)?
        .or(closed.map(|closed| !closed))
        .or(called_tie.then_some(true)))
}

/// Takes the isolation from its column. A table with just the columns that were exported before there were zones has
/// line isolation.
pub fn state_isolation(records: &[Record], log: &mut Log) -> Result<(), ImportError> {
    let mut stated = None;
    for record in records {
        let text = record.text(Field::Isolation).unwrap_or_default();
        let Some(own) = ISOLATIONS.into_iter().find(|own| text.eq_ignore_ascii_case(own)) else {
            if !text.is_empty() {
                log.note(NoteKind::Check, "Cells under \"isolation\" that say neither line nor zone are not read.");
            }
            continue;
        };
        if *stated.get_or_insert(own) != own {
            return Err(record.fault(Field::Isolation, "it must be the same for all lines, or left blank"));
        }
    }
    let predates_zones = |record: &Record| {
        record
            .table
            .headings
            .iter()
            .map(|heading| heading.text.as_str())
            .eq(LINE_HEADINGS[..COLUMNS_BEFORE_ZONES].iter().copied())
    };
    if let Some(isolation) = stated.or(records.iter().any(predates_zones).then_some(ISOLATIONS[0])) {
        log.state("isolation", isolation);
    }
    Ok(())
}

/// Opens the lines that close loops in a table that does not say which are ties, if the layout or the user says so.
pub fn find_ties(lines: &mut [Listed], buses: usize, log: &mut Log) -> Result<(), ImportError> {
    let mut groups = Groups::new(buses);
    let mut pairs = rustc_hash::FxHashSet::default();
    let mut closes_loop = |line: &Listed| {
        let [from, to] = line.ends;
        !line.branch.line.normally_open
            && from != to
            && pairs.insert((from.min(to), from.max(to)))
            && !groups.join(from, to)
    };
    let closing: Vec<usize> = (0..lines.len()).filter(|&at| closes_loop(&lines[at])).collect();
    if closing.is_empty() || lines.iter().any(|line| line.has_state) {
        return Ok(());
    }
    let ends = |&at: &usize| format!("{}-{}", lines[at].branch.line.from, lines[at].branch.line.to);
    let names: Vec<String> = closing.iter().map(ends).collect();
    let printed_as_ties = closing[0] + closing.len() == lines.len() && closing.iter().all(|&at| lines[at].lacks_load);
    let prompt =
        format!("The network is meshed: lines {} each close a loop. Are they normally open ties?", some_of(&names));
    if printed_as_ties || log.choose("ties", prompt, &["yes", "no"]).ok_or_else(|| log.unanswered())? == 0 {
        closing.iter().for_each(|&at| lines[at].branch.line.normally_open = true);
        log.list(NoteKind::Assumed, "Lines that close a loop are ties", &names);
    }
    Ok(())
}

/// Marks the substations where no column does.
pub fn find_substations(lines: &[Listed], buses: &mut Buses, log: &mut Log) -> Result<(), ImportError> {
    if buses.list.iter().any(|bus| bus.substation) {
        return Ok(());
    }
    let mut fed = vec![false; buses.list.len()];
    let mut groups = Groups::new(fed.len());
    let mut parts = fed.len();
    for line in lines.iter().filter(|line| !line.branch.line.normally_open) {
        fed[line.ends[1]] = true;
        parts -= usize::from(groups.join(line.ends[0], line.ends[1]));
    }
    let unfed: Vec<usize> = (0..fed.len()).filter(|&bus| !fed[bus]).collect();
    let ids = |positions: &[usize]| positions.iter().map(|&bus| buses.list[bus].id.as_str()).collect::<Vec<_>>();
    // Other conventions use 3 for load buses, which are then the many.
    let (slack, others) = &buses.coded;
    let likely = if !slack.is_empty() && slack.len() <= *others { slack } else { &unfed };
    let assumed = (likely.len() == parts && (parts == 1 || likely == slack)).then(|| ids(likely).join(", "));
    let mut prompt = "Which bus is the substation? Separate several with commas.".to_owned();
    if assumed.is_none() && !unfed.is_empty() {
        prompt = format!("{prompt} No closed line leads to {}.", some_of(&ids(&unfed)));
    }
    let answer = log.text("substation", prompt, assumed.as_deref()).ok_or_else(|| log.unanswered())?;
    if log.given("substation").is_none() {
        log.note(NoteKind::Assumed, format!("The substation is {}.", wording::named("bus", &answer)));
    }
    let named =
        if buses.find(&answer).is_some() { vec![answer.as_str()] } else { answer.split(',').map(str::trim).collect() };
    for id in named {
        let Some(position) = buses.find(id) else {
            return Err(log.reopen("substation", &format!("There is no {}.", wording::named("bus", id))));
        };
        buses.list[position].substation = true;
    }
    Ok(())
}
