//! A pasted load profile, as a row or a column and with or without its hours, becomes the event's periods.

use super::cells::is_title;
use super::entry::without_ending;
use super::field::{rounded, sentence};
use super::{Cells, Pasted};
use crate::scenario::limits::MAX_PERIODS;
use crate::scenario::number::{NumberError, detect_mark, is_figure, parse, parse_typed};
use crate::scenario::wording::number;
use crate::scenario::{Period, Scenario};

const DAY_HOURS: usize = 24;
/// An evenly rising column this long is a time of day, and not a list of lengths or the whole parts of decimals.
const CLEARLY_TIMES: usize = 6;
/// Bare values up to these are shares of the peak, and then percentages. Larger ones are powers.
pub(super) const MOST_SHARE: f64 = 2.0;
const MOST_PERCENT: f64 = 200.0;
/// A day that peaks under this is more likely in MW than in percent.
const LEAST_PERCENT: f64 = 20.0;
const POWER_UNITS: [&str; 4] = ["kw", "mw", "kva", "mva"];

/// `None` if the text, pasted at this cell of the periods' table, is a block for the cells from there.
pub(super) fn paste(scenario: &Scenario, text: &str, row: usize, column: usize) -> Option<Result<Pasted, String>> {
    let cells = Cells::read(text);
    let cells = if cells.width() == 1 { loosely(text).unwrap_or(cells) } else { cells };
    let is_across = cells.rows.len() <= 2 && cells.width() > 2;
    let rows = if is_across { transposed(&cells) } else { cells.rows };
    let (headings, body) = headed(&rows);
    let values: Vec<&str> = body.iter().map(|row| row.last().map_or("", String::as_str)).collect();
    let hours = match body.iter().map(Vec::len).max()? {
        1 => {
            // A day of equal values under Length are lengths.
            let is_day = values.len() >= DAY_HOURS && (column > 0 || values.iter().any(|value| *value != values[0]));
            let overflows = (row, column) == (0, 1) && values.len() > scenario.event.periods.len().max(2);
            (is_across || is_day || overflows).then(|| vec![1.0; values.len()])?
        }
        2 if !is_of_lengths(headings) => lengths(body)?,
        _ => return None,
    };
    let times = if body[0].len() == 2 { " Those beside them were read as starting times." } else { "" };
    let pasted = replace(scenario, &hours, &values, headings.last().map_or("", String::as_str));
    Some(pasted.map(|pasted| Pasted { summary: pasted.summary + times, ..pasted }))
}

fn replace(before: &Scenario, hours: &[f64], values: &[&str], heading: &str) -> Result<Pasted, String> {
    if values.len() > MAX_PERIODS {
        return Err(format!("The profile has {} values, and an event at most {MAX_PERIODS} periods.", values.len()));
    }
    let units = || POWER_UNITS.into_iter().chain(["%", "pu", "p.u."]);
    let figures: Vec<&str> =
        values.iter().map(|value| units().find_map(|unit| without_ending(value, unit)).unwrap_or(value)).collect();
    let mark = detect_mark(figures.iter().copied());
    let load = |(place, figure): (usize, &&str)| {
        let cause = match parse(figure, None).or_else(|error| mark.map_or(Err(error), |_| parse(figure, mark))) {
            Ok(load) if load >= 0.0 => return Ok(load),
            Ok(_) => "a load cannot be negative".into(),
            Err(error @ NumberError::Ambiguous(_)) => format!("{error}, or copy it without thousands separators"),
            Err(error) => error.to_string(),
        };
        Err(format!("Value {} of the profile: {}", place + 1, sentence(&cause)))
    };
    let loads = figures.iter().enumerate().map(load).collect::<Result<Vec<f64>, String>>()?;
    let most = loads.iter().copied().fold(0.0, f64::max);
    let says = |unit: &str| [heading, values[0]].iter().any(|text| text.to_lowercase().contains(unit));
    let (peak, reading) = match most {
        _ if says("%") && (most > MOST_SHARE || values[0].contains('%')) => {
            (100.0, "read as percentages of the peak load")
        }
        _ if most > MOST_PERCENT || most > 0.0 && POWER_UNITS.into_iter().any(says) => {
            (most, "scaled so that the largest is the peak load")
        }
        ..=MOST_SHARE => (1.0, "read as fractions of the peak load"),
        ..LEAST_PERCENT => {
            return Err(format!(
                "The profile peaks at {most}, which could be a power or a percentage. Copy it with a heading, such as MW or %."
            ));
        }
        _ => (100.0, "read as percentages of the peak load"),
    };
    let period = |(&hours, load): (&f64, f64)| Period::new(hours, (1e6 * load / peak).round() / 1e6);
    let mut scenario = before.clone();
    scenario.event.periods = hours.iter().zip(loads).map(period).collect();
    let (count, total) = (number(hours.len() as f64, 0), rounded((1e3 * hours.iter().sum::<f64>()).round() / 1e3));
    Ok(Pasted {
        scenario,
        summary: format!("The profile is now {count} periods, {total} h in all. Its values were {reading}."),
    })
}

/// The row of headings, which may be empty, and the rows under it.
fn headed(rows: &[Vec<String>]) -> (&[String], &[Vec<String>]) {
    match rows {
        [first, body @ ..] if first.last().is_some_and(|cell| is_title(cell)) => (first, body),
        _ => (&[], rows),
    }
}

/// `hours` is a length only beside the file's other heading.
fn is_of_lengths(headings: &[String]) -> bool {
    let both = headings.join(" ").to_lowercase();
    ["length", "duration", "hours load_factor"].iter().any(|words| both.starts_with(words))
}

fn transposed(cells: &Cells) -> Vec<Vec<String>> {
    let column = |place: usize| cells.rows.iter().map(|row| row.get(place).cloned().unwrap_or_default()).collect();
    (0..cells.width()).map(column).collect()
}

/// Text without tabs: one line of values, or lines of a time and a value.
fn loosely(text: &str) -> Option<Cells> {
    let fits = |cells: &Cells| match headed(&cells.rows).1 {
        [only] => only.len() > 2 && only.iter().all(|cell| is_figure(cell.trim_end_matches('%'))),
        body => body.len() >= CLEARLY_TIMES && body.iter().all(|row| row.len() == 2) && lengths(body).is_some(),
    };
    let spaced = text.trim().replace(", ", " ");
    [Cells::split(text, ';'), Cells::split(&spaced, ' '), Cells::split(text, ',')].into_iter().find(fits)
}

/// The length of each period, if the first column says when it starts. Uneven periods from midnight fill the day.
fn lengths(body: &[Vec<String>]) -> Option<Vec<f64>> {
    let mut starts: Vec<f64> =
        body.iter().map(|row| hour_of(row.first().filter(|_| row.len() == 2)?)).collect::<Option<_>>()?;
    let day = DAY_HOURS as f64;
    // As in 0, 100, … 2300.
    let is_clock = |time: &f64| *time <= 100.0 * day && time % 100.0 < 60.0;
    if starts.len() >= CLEARLY_TIMES && starts.iter().all(is_clock) && starts.iter().any(|time| *time >= 1000.0) {
        starts.iter_mut().for_each(|time| *time = (*time / 100.0).floor() + *time % 100.0 / 60.0);
    }
    // A spreadsheet counts time in days.
    if starts.len() >= CLEARLY_TIMES && !body[0][0].contains(':') && (0.0..1.5 / day).contains(&(starts[1] - starts[0]))
    {
        starts.iter_mut().for_each(|time| *time = (*time * day * 60.0).round() % (day * 60.0) / 60.0);
    }
    let gap = |pair: &[f64]| rounded(pair[1] - pair[0] + if pair[1] < pair[0] { day } else { 0.0 });
    let mut gaps: Vec<f64> = starts.windows(2).map(gap).collect();
    let (step, first, last) = (*gaps.last()?, starts[0], starts[gaps.len()]);
    let (is_even, rises) = (gaps.iter().all(|gap| (gap - step).abs() < 1e-6), starts.is_sorted());
    let is_time = body[0][0].contains(':') || rises && first == 0.0 || is_even && starts.len() >= CLEARLY_TIMES;
    gaps.push(if rises && first == 0.0 && !is_even && last < day { day - last } else { step });
    (is_time && gaps.iter().all(|&gap| gap > 0.0)).then_some(gaps)
}

/// The hour in `7`, `H7`, `7-8`, `07:30`, `7 pm` or `2024-01-31 19:00`.
fn hour_of(cell: &str) -> Option<f64> {
    let cell = cell.to_lowercase();
    let other = |c: char| !c.is_ascii_digit();
    let hour = match cell.split_once(':') {
        Some((hour, rest)) => {
            hour.rsplit(other).next()?.parse::<f64>().ok()? + rest.split(other).next()?.parse::<f64>().ok()? / 60.0
        }
        None => parse_typed(cell.split(['-', '–']).next()?.trim_matches(other)).ok()?,
    };
    let half = [("am", 0.0), ("pm", 12.0)].into_iter().filter_map(|(word, from)| Some((cell.find(word)?, from)));
    Some(half.min_by_key(|half| half.0).map_or(hour, |(_, from)| from + hour % 12.0))
}
