//! Which rows a table of buses or lines shows, and in what order.

use std::cmp::Ordering;

use super::{List, Lumped, Value};
use crate::scenario::{Feeder, Line, Scenario};

/// A kind of bus or line, by name and test.
type Kind = (&'static str, fn(&Feeder, usize) -> bool);

const BUS_KINDS: [Kind; 11] = [
    ("All buses", |_, _| true),
    ("With load", |feeder, row| feeder.buses[row].p_kw > 0.0),
    ("Critical, wholly or partly", |feeder, row| feeder.buses[row].critical_share > 0.0),
    ("Not critical", |feeder, row| feeder.buses[row].critical_share <= 0.0),
    ("Generator sites", |feeder, row| feeder.buses[row].takes_generator()),
    ("With an existing generator", |feeder, row| feeder.buses[row].existing_kw > 0.0),
    ("With an existing battery", |feeder, row| feeder.buses[row].battery_kw + feeder.buses[row].battery_kwh > 0.0),
    ("With existing solar", |feeder, row| feeder.buses[row].solar_kw > 0.0),
    ("With room for solar", |feeder, row| feeder.buses[row].max_new_solar_kw > 0.0),
    ("With a capacitor", |feeder, row| feeder.buses[row].capacitor_kvar > 0.0),
    ("Substations", |feeder, row| feeder.buses[row].substation),
];

const LINE_KINDS: [Kind; 9] = [
    ("All lines", |_, _| true),
    ("Normally closed", |feeder, row| !feeder.lines[row].normally_open),
    ("Ties", |feeder, row| feeder.lines[row].normally_open),
    ("Candidate ties", |feeder, row| feeder.lines[row].build_cost.is_some()),
    ("Hardenable", |feeder, row| feeder.lines[row].hardening_cost.is_some()),
    ("Switchable", |feeder, row| feeder.lines[row].switchable),
    ("Without a switch", |feeder, row| !feeder.lines[row].switchable),
    ("With a regulator or tap", |feeder, row| feeder.lines[row].boosts()),
    ("Able to fail", |feeder, row| feeder.lines[row].attackable),
];

impl List {
    pub(crate) fn kinds(self) -> &'static [Kind] {
        if self == Self::Buses { &BUS_KINDS } else { &LINE_KINDS }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Query {
    /// Names, parts of names and ranges such as `20-25`, with commas between them.
    pub text: String,
    /// A position in [`List::kinds`].
    pub kind: usize,
    /// A position in [`List::fields`], and whether the largest comes first.
    pub order: Option<(usize, bool)>,
}

/// The answer to a [`Query`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Listing {
    pub rows: Vec<usize>,
    /// Those that were found by the name of a bus lumped into them.
    pub lumped: Vec<Lumped>,
}

impl Query {
    pub(crate) fn listing(&self, list: List, scenario: &Scenario) -> Listing {
        let (feeder, text) = (&scenario.feeder, self.text.to_lowercase());
        let ids: Vec<String> = list.ids(feeder).iter().map(|id| id.to_lowercase()).collect();
        let terms: Vec<&str> = text.split([',', ';']).map(str::trim).filter(|term| !term.is_empty()).collect();
        let (mut found, mut lumped) = (vec![terms.is_empty(); ids.len()], Vec::new());
        let holders = if list == List::Buses { &feeder.buses[..] } else { &[] };
        let ends = |line: &Line| [line.from.to_lowercase(), line.to.to_lowercase()];
        let ends: Vec<[String; 2]> = feeder.lines.iter().filter(|_| list == List::Lines).map(ends).collect();
        for term in terms {
            // A whole name means that one alone, so that "8" does not bring "18" into a bulk edit.
            let own = |(row, id): (usize, &String)| {
                id == term || ends.get(row).is_some_and(|ends| ends.iter().any(|end| end == term))
            };
            let is_own = ids.iter().enumerate().any(own);
            let is_whole = is_own || holders.iter().flat_map(|bus| &bus.lumped).any(|name| name.to_lowercase() == term);
            for (row, id) in ids.iter().enumerate() {
                found[row] |= if is_whole { own((row, id)) } else { id.contains(term) || in_range(id, term) };
            }
            let fits = |name: &str| if is_whole { name == term } else { name.contains(term) };
            for (row, bus) in holders.iter().enumerate().filter(|_| !is_own) {
                if let Some(name) = bus.lumped.iter().find(|name| !found[row] && fits(&name.to_lowercase())) {
                    found[row] = true;
                    lumped.push(Lumped { name: name.clone(), row });
                }
            }
        }
        lumped.retain(|name| list.kinds()[self.kind].1(feeder, name.row));
        let mut rows: Vec<usize> =
            (0..ids.len()).filter(|&row| found[row] && list.kinds()[self.kind].1(feeder, row)).collect();
        if let Some((column, descending)) = self.order {
            let values: Vec<Value> = (0..ids.len()).map(|row| list.fields()[column].value(scenario, row)).collect();
            rows.sort_by(|&one, &other| {
                if descending { compare(&values[other], &values[one]) } else { compare(&values[one], &values[other]) }
            });
        }
        Listing { rows, lumped }
    }
}

fn in_range(id: &str, term: &str) -> bool {
    let number = |text: &str| text.trim().parse::<u32>().ok();
    let range = term.split_once(['-', '–']).and_then(|(first, last)| Some(number(first)?..=number(last)?));
    range.zip(number(id)).is_some_and(|(range, id)| range.contains(&id))
}

/// Names go by the number that they start with, so that 9 comes before 10.
fn compare(one: &Value, other: &Value) -> Ordering {
    let leading =
        |text: &str| text.split(|c: char| !c.is_ascii_digit()).next().and_then(|digits| digits.parse::<u32>().ok());
    match (one, other) {
        (Value::Number(one), Value::Number(other)) => one.total_cmp(other),
        (Value::Flag(one), Value::Flag(other)) => one.cmp(other),
        (Value::Text(one), Value::Text(other)) => (leading(one), one).cmp(&(leading(other), other)),
        _ => (*one != Value::Blank).cmp(&(*other != Value::Blank)),
    }
}
