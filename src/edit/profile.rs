//! A pasted profile of load, sun or both, in rows or columns and with or without its hours, becomes the event's
//! periods.

use super::cells::is_title;
use super::entry::without_ending;
use super::field::{rounded, sentence};
use super::{Cells, Pasted};
use crate::scenario::limits::MAX_PERIODS;
use crate::scenario::number::{NumberError, detect_mark, is_figure, parse, parse_typed};
use crate::scenario::wording::number;
use crate::scenario::{DAY_HOURS, Period, Profile, Scenario};

/// An evenly rising column this long is a time of day, and not a list of lengths or the whole parts of decimals.
const CLEARLY_TIMES: usize = 6;
/// Bare values up to these are shares of the peak, and then percentages. Larger ones are powers.
pub(super) const MOST_SHARE: f64 = 2.0;
const MOST_PERCENT: f64 = 200.0;
/// A day that peaks under this is more likely in MW than in percent.
const LEAST_PERCENT: f64 = 20.0;
/// Panels are rated at this many W/m².
const RATED_IRRADIANCE: f64 = 1000.0;
const POWER_UNITS: [&str; 4] = ["kw", "mw", "kva", "mva"];

/// What a column of a profile holds.
#[derive(Clone, Copy, PartialEq)]
enum Quantity {
    Load,
    Sun,
}

/// Its values, and its heading or else nothing.
type Column<'a> = (Quantity, Vec<&'a str>, &'a str);

/// `None` if the text, pasted at this cell of the periods' table, is a block for the cells from there.
pub(super) fn paste(scenario: &Scenario, text: &str, row: usize, column: usize) -> Option<Result<Pasted, String>> {
    let cells = Cells::read(text);
    // Under Length, three cells abreast are a period.
    let is_period = cells.width() == 3 && (column == 0 || cells.rows.len() == 3);
    let cells = if cells.width() == 1 { loosely(text).unwrap_or(cells) } else { cells };
    let is_across = cells.rows.len() <= 3 && cells.width() > 2 && !is_period;
    let rows = if is_across { transposed(&cells) } else { cells.rows };
    let (headings, body) = headed(&rows);
    let heading = |place: usize| headings.get(place).map_or("", String::as_str);
    let (width, starts_with_values) = (body.iter().map(Vec::len).max()?, Quantity::named(heading(0)).is_some());
    let times = (width > 1 && !is_of_lengths(headings) && !starts_with_values).then(|| lengths(body)).flatten();
    let placed: &[Quantity] = match width - usize::from(times.is_some()) {
        1 if column == 2 => &[Quantity::Sun],
        1 => &[Quantity::Load],
        2 if times.is_some() || starts_with_values || column == 1 && !is_of_lengths(headings) => {
            &[Quantity::Load, Quantity::Sun]
        }
        _ => return None,
    };
    let read = |(&placed, place): (&Quantity, usize)| {
        let values = body.iter().map(|row| row.get(place).map_or("", String::as_str)).collect();
        (Quantity::named(heading(place)).unwrap_or(placed), values, heading(place))
    };
    let columns: Vec<Column> = placed.iter().zip(width - placed.len()..).map(read).collect();
    let (periods, (first, values, _)) = (&scenario.event.periods, &columns[0]);
    if columns.get(1).is_some_and(|(second, ..)| second == first) {
        return Some(Err("A profile has one column of load and one of sun, at most.".into()));
    }
    // A day of equal values under Length are lengths.
    let is_day = values.len() >= DAY_HOURS as usize && (column > 0 || values.iter().any(|value| *value != values[0]));
    let overflows = row == 0 && column > 0 && values.len() > periods.len().max(2);
    let remark = if times.is_some() { " Those beside them were read as starting times." } else { "" };
    let (old, count) = (scenario.event.profile(), values.len());
    let fills_days = old.is_daily() && count % DAY_HOURS as usize == 0;
    let (start, hours) = match times {
        Some(times) => times,
        None if !(is_across || is_day || overflows) => return None,
        None if *first == Quantity::Sun && columns.len() == 1 && count == periods.len() && !fills_days => {
            (old.start_hour, periods.iter().map(|period| period.hours).collect())
        }
        None => (if fills_days { 0.0 } else { old.start_hour }, vec![1.0; count]),
    };
    let start_hour = if old.is_daily() { start } else { old.start_hour };
    Some(replace(scenario, &Profile { start_hour, ..old }, &hours, &columns, remark))
}

/// What the profile does not give is carried over from `old`.
fn replace(
    before: &Scenario,
    old: &Profile,
    hours: &[f64],
    columns: &[Column],
    remark: &str,
) -> Result<Pasted, String> {
    if hours.len() > MAX_PERIODS {
        return Err(format!("The profile has {} values, and an event at most {MAX_PERIODS} periods.", hours.len()));
    }
    let mut scenario = before.clone();
    let carried = |from: &mut f64, &hours: &f64| {
        let start = std::mem::replace(from, *from + hours);
        let mean = |of| old.mean(of, start, start + hours);
        Some(Period { hours, load_factor: mean(|at| at.load_factor), solar_factor: mean(|at| at.solar_factor) })
    };
    let event = &mut scenario.event;
    event.periods = hours.iter().scan(old.start_hour, carried).collect();
    // The builder is still to know at which hour the periods begin.
    event.profile = old.is_daily().then(|| old.clone());
    let (count, total) = (number(hours.len() as f64, 0), rounded((1e3 * event.hours()).round() / 1e3));
    let mut summary = format!("The profile is now {count} periods, {total} h in all.");
    for (quantity, values, heading) in columns {
        let (factors, reading) = quantity.factors(values, heading)?;
        for (period, factor) in event.periods.iter_mut().zip(factors) {
            *if *quantity == Quantity::Sun { &mut period.solar_factor } else { &mut period.load_factor } = factor;
        }
        summary += &format!(" Its values{} were {reading}.", if *quantity == Quantity::Sun { " of sun" } else { "" });
    }
    summary += remark;
    summary += match columns {
        [(Quantity::Sun, ..)] => " The load is as it was at each hour, and repeats if need be.",
        [_] if before.has_sun() => " The sun is as it was at each hour, and repeats if need be.",
        _ => "",
    };
    Ok(Pasted { scenario, summary })
}

impl Quantity {
    fn named(heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase();
        let has = |words: &[&str]| heading.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word));
        match has(&["load", "demand"]) {
            true => Some(Self::Load),
            false => (has(&["sun", "solar", "pv"]) || is_irradiance(&heading)).then_some(Self::Sun),
        }
    }

    /// The values as shares, and how they were read.
    fn factors(self, values: &[&str], heading: &str) -> Result<(Vec<f64>, &'static str), String> {
        let units = || POWER_UNITS.into_iter().chain(["%", "pu", "p.u."]);
        let figures: Vec<&str> =
            values.iter().map(|value| units().find_map(|unit| without_ending(value, unit)).unwrap_or(value)).collect();
        let mark = detect_mark(figures.iter().copied());
        let amount = |(place, figure): (usize, &&str)| {
            let cause = match parse(figure, None).or_else(|error| mark.map_or(Err(error), |_| parse(figure, mark))) {
                Ok(amount) if amount >= 0.0 => return Ok(amount),
                Ok(_) => format!("{} cannot be negative", if self == Self::Sun { "sun" } else { "a load" }),
                Err(error @ NumberError::Ambiguous(_)) => format!("{error}, or copy it without thousands separators"),
                Err(error) => error.to_string(),
            };
            Err(format!("Value {} of the profile: {}", place + 1, sentence(&cause)))
        };
        let amounts = figures.iter().enumerate().map(amount).collect::<Result<Vec<f64>, String>>()?;
        let most = amounts.iter().copied().fold(0.0, f64::max);
        let label = format!("{heading} {}", values[0]).to_lowercase();
        let is_percent = label.contains('%') && (most > MOST_SHARE || values[0].contains('%'));
        let is_power = most > 0.0 && POWER_UNITS.into_iter().any(|unit| label.contains(unit));
        let ((whole, reading), cap) = match self {
            Self::Load => (scale_of_load(most, is_percent, is_power)?, f64::INFINITY),
            Self::Sun => (scale_of_sun(most, is_percent, is_power, is_irradiance(&label))?, 1.0),
        };
        Ok((amounts.iter().map(|amount| ((1e6 * amount / whole).round() / 1e6).min(cap)).collect(), reading))
    }
}

/// The value that stands for the peak load, in a profile that peaks at `most`.
fn scale_of_load(most: f64, is_percent: bool, is_power: bool) -> Result<(f64, &'static str), String> {
    match most {
        _ if !is_percent && (is_power || most > MOST_PERCENT) => {
            Ok((most, "scaled so that the largest is the peak load"))
        }
        ..=MOST_SHARE if !is_percent => Ok((1.0, "read as fractions of the peak load")),
        ..LEAST_PERCENT if !is_percent => Err(format!(
            "The profile peaks at {most}, which could be a power or a percentage. Copy it with a heading, such as MW or %."
        )),
        _ => Ok((100.0, "read as percentages of the peak load")),
    }
}

/// The value that stands for the rating. The largest need not, since the day may be dull.
fn scale_of_sun(most: f64, is_percent: bool, is_power: bool, is_light: bool) -> Result<(f64, &'static str), String> {
    match most {
        ..=MOST_SHARE if is_light => Ok((1.0, "read as kW/m², with the full rating from 1")),
        _ if is_light => Ok((RATED_IRRADIANCE, "read as W/m², with the full rating from 1,000")),
        ..=1.0 if !is_percent && !is_power => Ok((1.0, "read as fractions of the rating")),
        ..=100.0 if is_percent || most > MOST_SHARE && !is_power => Ok((100.0, "read as percentages of the rating")),
        _ => Err(format!(
            "The sun peaks at {most}. Give it as a share of the rating, up to 1 or 100%, or under a heading with W/m²."
        )),
    }
}

fn is_irradiance(heading: &str) -> bool {
    ["w/m", "irradiance", "ghi"].iter().any(|word| heading.contains(word))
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

/// Text without tabs: one line of values, or lines of a time and its values.
fn loosely(text: &str) -> Option<Cells> {
    // Without headings, a third cell may be the decimals of the second.
    let is_headed = |cells: &Cells| headed(&cells.rows).0.len() == 3;
    let fits = |cells: &Cells| match headed(&cells.rows).1 {
        [only] => only.len() > 2 && only.iter().all(|cell| is_figure(cell.trim_end_matches('%'))),
        body => {
            body.len() >= CLEARLY_TIMES
                && body.iter().all(|row| row.len() == 2 || row.len() == 3 && is_headed(cells))
                && lengths(body).is_some()
        }
    };
    let spaced = text.trim().replace(", ", " ");
    [Cells::split(text, ';'), Cells::split(&spaced, ' '), Cells::split(text, ',')].into_iter().find(fits)
}

/// The first start and each period's length, if the first column says when they start. Uneven periods from midnight
/// fill the day.
fn lengths(body: &[Vec<String>]) -> Option<(f64, Vec<f64>)> {
    let mut starts: Vec<f64> =
        body.iter().map(|row| hour_of(row.first().filter(|_| row.len() >= 2)?)).collect::<Option<_>>()?;
    let day = DAY_HOURS;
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
    (is_time && gaps.iter().all(|&gap| gap > 0.0)).then_some((first.rem_euclid(day), gaps))
}

/// The hour in `7`, `H7`, `7-8`, `07:30`, `7 pm` or `2024-01-31 19:00`.
pub(crate) fn hour_of(cell: &str) -> Option<f64> {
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
