//! Figures and lists as people read them, on the page and in the terminal.

use crate::scenario::wording::{amount, holds_noun};
pub(crate) use crate::scenario::wording::{bare, named, number, time_of_day};

pub(crate) fn kw(value: f64) -> String {
    format!("{} kW", amount(value))
}

pub(crate) fn kwh(value: f64) -> String {
    format!("{} kWh", amount(value))
}

/// A share of 1 as a percentage.
pub(crate) fn percent(share: f64, decimals: usize) -> String {
    format!("{}%", number(100.0 * share, decimals))
}

/// A relative gap, which never reads as zero unless it is.
pub(crate) fn gap(share: f64) -> String {
    match share {
        ..1e-9 => "0%".into(),
        ..1e-4 => "under 0.01%".into(),
        _ => percent(share, 2),
    }
}

/// `1 line`, `2 lines`, `3 buses`.
pub(crate) fn count(how_many: usize, noun: &str) -> String {
    format!("{} {}", number(how_many as f64, 0), plural(how_many, noun))
}

/// `noun` in the form that goes with this many.
pub(crate) fn plural(how_many: usize, noun: &str) -> String {
    if let Some(stem) = noun.strip_suffix("ry").filter(|_| how_many != 1) {
        return format!("{stem}ries");
    }
    let ending = if noun.ends_with('s') || noun.ends_with("ch") { "es" } else { "s" };
    format!("{noun}{}", if how_many == 1 { "" } else { ending })
}

/// `line 4`, `lines 4 and 7`: as [`named`], for one id or more.
pub(crate) fn all_named(noun: &str, ids: &[String]) -> String {
    let ids: Vec<&str> = ids.iter().map(|id| bare(noun, id)).collect();
    let is_said = !ids.is_empty() && ids.iter().all(|id| holds_noun(noun, id));
    if is_said { list(&ids) } else { format!("{} {}", plural(ids.len(), noun), list(&ids)) }
}

/// `a`, `a and b`, `a, b and c`; `none` for no items.
pub(crate) fn list<T: AsRef<str>>(items: &[T]) -> String {
    let items: Vec<&str> = items.iter().map(T::as_ref).collect();
    match items.as_slice() {
        [] => "none".into(),
        [only] => (*only).into(),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_grouped_and_rounded() {
        assert_eq!(number(999_999.96, 1), "1,000,000.0");
        assert_eq!([0.0, 2e-5, 0.0312].map(gap), ["0%", "under 0.01%", "3.12%"]);
    }

    #[test]
    fn counts_and_lists_read_as_english() {
        assert_eq!([count(1, "bus"), count(2, "bus"), count(0, "line")], ["1 bus", "2 buses", "0 lines"]);
        assert_eq!(list(&["a", "b", "c"]), "a, b and c");
    }

    #[test]
    fn a_name_says_its_noun_once() {
        assert_eq!(
            ["7", "Bus 7", "BUS 7", "Bus depot", "Busby 2", "Line 7", "bus"].map(|id| named("bus", id)),
            ["bus 7", "bus 7", "bus 7", "bus depot", "bus Busby 2", "bus Line 7", "bus"]
        );
        assert_eq!(
            ["bus2052", "BUS_7", "BusA", "BUSBY", "Bus\u{a0} 7", "bü"].map(|id| named("at bus", id)),
            ["at bus2052", "at BUS_7", "at BusA", "at bus BUSBY", "at bus 7", "at bus bü"]
        );
        assert_eq!(all_named("line", &["Line.a".into(), "line-2".into()]), "Line.a and line-2");
        assert_eq!(named("Line", "line 1-2"), "Line 1-2");
        assert_eq!(named("Generator at bus", "Bus 148"), "Generator at bus 148");
        assert_eq!(all_named("line", &["Line 4".into()]), "line 4");
        assert_eq!(all_named("bus", &["Bus 4".into(), "7".into()]), "buses 4 and 7");
    }
}
