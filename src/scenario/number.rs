//! Text to a number, for every reader and form field: decimal commas, digit groups and typographic signs.

use super::error::quoted;

/// What separates a number's whole part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// Why text is not a number. The variants hold the text.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NumberError {
    #[error("a number is needed")]
    Empty,
    #[error("{} is not a number", quoted(.0))]
    Invalid(String),
    #[error("{} could mean {} or {}; write one of these", quoted(.0), .0.replace([',', '.'], ""), as_fraction(.0))]
    Ambiguous(String),
}

/// Any number of decimals but three leaves no doubt.
fn as_fraction(text: &str) -> String {
    let text = text.replace(',', ".");
    if text.ends_with('0') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text + "0" }
}

/// Reads a finite number. Without a `mark`, text that reads differently under the two, as `1,234` does, is an error.
pub(crate) fn parse(text: &str, mark: Option<Mark>) -> Result<f64, NumberError> {
    let text = text.trim();
    if text.is_empty() {
        return Err(NumberError::Empty);
    }
    let under = |candidate: Mark| mark.is_none_or(|mark| mark == candidate).then(|| read(text, candidate)).flatten();
    match (under(Mark::Point), under(Mark::Comma)) {
        (Some(point), Some(comma)) if point != comma => Err(NumberError::Ambiguous(text.into())),
        (point, comma) => point.or(comma).ok_or_else(|| NumberError::Invalid(text.into())),
    }
}

/// Reads a flag's value or a coordinate. We print decimal points, so `1.234` is taken as one.
pub(crate) fn parse_typed(text: &str) -> Result<f64, NumberError> {
    parse(text, None).or_else(|error| if text.contains(',') { Err(error) } else { parse(text, Some(Mark::Point)) })
}

/// Whether this is a number under either mark.
pub(crate) fn is_figure(text: &str) -> bool {
    matches!(parse(text, None), Ok(_) | Err(NumberError::Ambiguous(_)))
}

/// Whether a number that is grouped by plain spaces could as well be several, as `120 150` could and `30 000` could not.
/// A unit beside it settles nothing.
pub(crate) fn could_be_several(text: &str) -> bool {
    let text = text.trim_matches(|letter: char| !letter.is_ascii_digit());
    text.contains(' ') && is_figure(text) && text.split(' ').all(|part| is_figure(part) && !part.starts_with('0'))
}

/// Reads a yes or a no, as spreadsheets write them.
pub(crate) fn parse_flag(text: &str) -> Option<bool> {
    let word: String = text.to_lowercase().chars().filter(|c| !" _-./".contains(*c)).collect();
    let is = |number: f64, words: &str| parse(text, None) == Ok(number) || words.split(' ').any(|known| known == word);
    let yes = is(1.0, "yes y true t x ✓ ja oui si sí sim wahr vrai verdadero");
    (yes || is(0.0, "no n false f nein non não falsch faux falso")).then_some(yes)
}

/// The mark that these cells prove; `None` if none of them proves one, or if they disagree.
pub(crate) fn detect_mark<'a>(cells: impl IntoIterator<Item = &'a str>) -> Option<Mark> {
    let mut proofs =
        cells.into_iter().filter_map(|cell| match (read(cell.trim(), Mark::Point), read(cell.trim(), Mark::Comma)) {
            (Some(_), None) => Some(Mark::Point),
            (None, Some(_)) => Some(Mark::Comma),
            _ => None,
        });
    let first = proofs.next()?;
    proofs.all(|mark| mark == first).then_some(first)
}

fn read(text: &str, mark: Mark) -> Option<f64> {
    let (decimal, grouping) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let text = text.replace(['\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}'], "-");
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let sign = &text[..text.len() - unsigned.len()];
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    // A number with an exponent has no digit groups, so `1,234E-3` is not in doubt.
    let separator = whole.chars().find(|letter| !letter.is_ascii_digit()).filter(|_| mantissa == unsigned);
    let whole = match separator {
        Some(separator) if separator == grouping || " '\u{2019}\u{a0}\u{2009}\u{202f}".contains(separator) => {
            ungrouped(whole, separator)?
        }
        _ => whole.to_owned(),
    };
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    format!("{sign}{whole}.{fraction}e{exponent}").parse().ok().filter(|value: &f64| value.is_finite())
}

/// The digits of `1,234,567`, or of `12,34,567` as India groups them.
fn ungrouped(whole: &str, separator: char) -> Option<String> {
    let groups: Vec<&str> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return None };
    let grouped_by = |size: usize| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    (!first.starts_with('0') && last.len() == 3 && (grouped_by(3) || grouped_by(2))).then(|| groups.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unambiguous_spellings_need_no_mark() {
        let spellings = [
            (" 12 ", 12.0),
            ("1,5", 1.5),
            ("0,123", 0.123),
            ("1234,567", 1234.567),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1\u{202f}234,5", 1234.5),
            ("1'234.5", 1234.5),
            ("1.234.567", 1_234_567.0),
            ("12,34,567", 1_234_567.0),
            ("\u{2212}.5", -0.5),
            ("+5.", 5.0),
            ("1,234E-3", 0.001234),
        ];
        for (text, value) in spellings {
            assert_eq!(parse(text, None), Ok(value), "{text}");
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["-", ".", "e5", "1e", "--1", "1,2,3", "1 2", "NaN", "inf", "1e999", "12 kW", "0x10", "1.2.3"] {
            assert_eq!(parse(text, None), Err(NumberError::Invalid(text.into())));
        }
        assert_eq!(parse(" ", None), Err(NumberError::Empty));
        assert!(parse("1,5", Some(Mark::Point)).is_err());
    }

    #[test]
    fn doubt_is_an_error_until_the_mark_is_known() {
        let doubt = parse("1,234", None).unwrap_err();
        assert_eq!(doubt.to_string(), "\"1,234\" could mean 1234 or 1.2340; write one of these");
        assert!(parse("30.000", None).unwrap_err().to_string().contains("30000 or 30;"));
        assert_eq!(parse("1,234", Some(Mark::Point)), Ok(1234.0));
        assert_eq!(parse("1,234", Some(Mark::Comma)), Ok(1.234));
        assert_eq!([parse_typed("1,234"), parse_typed("1.234")], [Err(doubt), Ok(1.234)]);
        assert_eq!(detect_mark(["1,234", "name", "0,5"]), Some(Mark::Comma));
        assert_eq!(detect_mark(["1,234", "7"]), None);
        assert_eq!(detect_mark(["0.5", "0,5"]), None);
    }
}
