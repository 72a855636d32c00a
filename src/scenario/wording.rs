//! How a number or an id is written for people, in every layer. `report::format` builds on it.

/// A number with thousands separators, such as `1,682.5`.
pub(crate) fn number(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let whole = digits.find('.').unwrap_or(digits.len());
    let mut text = String::from(if value < 0.0 && digits.bytes().any(|digit| digit > b'0') { "−" } else { "" });
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && place < whole && (whole - place) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Whole units, with decimals only where an amount is so small that it would lose too much.
pub(crate) fn amount(value: f64) -> String {
    let decimals = if value.abs() < 9.995 && (value - value.round()).abs() >= 0.005 { 2 } else { 0 };
    number(value, decimals)
}

/// `07:30` for 7.5 hours after midnight.
pub(crate) fn time_of_day(hour: f64) -> String {
    let minutes = (60.0 * hour).round() as u32;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

/// An id after its noun, which is said once: `bus 7` for the ids `7` and `Bus 7` alike, and `bus7` for `bus7`. The noun
/// is the last word of `phrase`, as in `Generator at bus`.
pub(crate) fn named(phrase: &str, id: &str) -> String {
    let noun = phrase.rsplit(' ').next().unwrap_or(phrase);
    let id = bare(noun, id);
    if holds_noun(noun, id) {
        format!("{}{id}", &phrase[..phrase.len() - noun.len()])
    } else {
        format!("{phrase} {id}")
    }
}

/// Whether the noun is the first part of a one-word id, as in `bus7`, `Line.L1` or `BusA`, but not `Busby`.
pub(crate) fn holds_noun(noun: &str, id: &str) -> bool {
    id.split_at_checked(noun.len()).is_some_and(|(start, rest)| {
        let goes_on =
            |next: char| next.is_alphabetic() && !(next.is_uppercase() && start.ends_with(char::is_lowercase));
        start.eq_ignore_ascii_case(noun) && !rest.starts_with(goes_on)
    })
}

/// An id without the noun that some files start it with, as in "Bus 7". For where no noun goes before it.
pub(crate) fn bare<'a>(noun: &str, id: &'a str) -> &'a str {
    let parts = id
        .split_once(char::is_whitespace)
        .filter(|(first, rest)| first.eq_ignore_ascii_case(noun) && !rest.trim().is_empty());
    parts.map_or(id, |(_, rest)| rest.trim_start())
}
