//! What differs in the inputs of several scenarios, in the editor's words.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Field, fields};
use crate::scenario::wording::{named, time_of_day};
use crate::scenario::{Profile, Scenario};

/// One input, as each scenario has it.
#[derive(Debug, PartialEq)]
pub(crate) struct Difference {
    pub input: String,
    pub readings: Vec<String>,
}

/// The first `most` differences, the terms before the buses and lines, and how many more there are. Buses and lines are
/// matched by name, and the study's own name and the coordinates do not count.
pub(crate) fn differences(scenarios: &[&Scenario], most: usize) -> (Vec<Difference>, usize) {
    let mut found = Found { scenarios, most, listed: Vec::new(), more: 0 };
    let terms = fields::ALL.iter().copied().flatten().filter(|field| !field.path.contains('#') && field.path != "name");
    for field in terms {
        found.compare(field, &vec![Some(0); scenarios.len()], || field.label.into());
    }
    let numbered = |count: usize| (1..=count).map(|number| number.to_string()).collect();
    let profiles: Vec<Profile> = scenarios.iter().map(|scenario| scenario.event.profile()).collect();
    let start = |profile: &Profile| if profile.is_daily() { time_of_day(profile.start_hour) } else { "–".into() };
    let counts = scenarios.iter().map(|scenario| scenario.event.periods.len());
    found.fact("Length of the event", scenarios.iter().map(|scenario| format!("{} h", scenario.event.hours())));
    found.fact("Starting hour", profiles.iter().map(start));
    found.fact("Periods", counts.clone().map(|count| count.to_string()));
    // Events that are cut from one day differ in nothing else.
    if !profiles.iter().all(|profile| profile.is_daily() && profile.periods == profiles[0].periods) {
        let mut counts: Vec<usize> = counts.collect();
        counts.sort_unstable();
        let shared = counts.into_iter().nth_back(1).unwrap_or(0);
        found.list("Period", &fields::PERIOD, |scenario| numbered(scenario.event.periods.len().min(shared)));
    }
    found.list("Demand response step", &fields::BLOCK, |scenario| numbered(scenario.demand_response.blocks.len()));
    found.list("Bus", &fields::BUS, |scenario| scenario.feeder.buses.iter().map(|bus| bus.id.clone()).collect());
    found.list("Line", &fields::LINE, |scenario| scenario.feeder.lines.iter().map(|line| line.id.clone()).collect());
    (found.listed, found.more)
}

struct Found<'a> {
    scenarios: &'a [&'a Scenario],
    most: usize,
    listed: Vec<Difference>,
    more: usize,
}

impl Found<'_> {
    fn fact(&mut self, input: &str, readings: impl Iterator<Item = String>) {
        let readings: Vec<String> = readings.collect();
        if readings.iter().any(|reading| *reading != readings[0]) {
            self.add(|| Difference { input: input.into(), readings });
        }
    }

    fn list(&mut self, noun: &str, fields: &[Field], names: impl Fn(&Scenario) -> Vec<String>) {
        let names: Vec<Vec<String>> = self.scenarios.iter().map(|scenario| names(scenario)).collect();
        let rows: Vec<FxHashMap<&String, usize>> = names.iter().map(|names| names.iter().zip(0..).collect()).collect();
        let mut seen = FxHashSet::default();
        for name in names.iter().flatten().filter(|name| seen.insert(*name)) {
            let rows: Vec<Option<usize>> = rows.iter().map(|rows| rows.get(name).copied()).collect();
            if rows.contains(&None) {
                let presence = |row: &Option<usize>| if row.is_some() { "present" } else { "absent" }.into();
                self.add(|| Difference { input: named(noun, name), readings: rows.iter().map(presence).collect() });
            }
            for field in fields.iter().filter(|field| !matches!(field.key(), "id" | "x" | "y")) {
                self.compare(field, &rows, || format!("{}: {}", named(noun, name), field.label.to_lowercase()));
            }
        }
    }

    /// `rows` says where each scenario has the item, if it has it.
    fn compare(&mut self, field: &Field, rows: &[Option<usize>], input: impl FnOnce() -> String) {
        let places = self.scenarios.iter().zip(rows);
        let mut values = places.clone().filter_map(|(scenario, row)| Some(field.value(scenario, (*row)?)));
        let first = values.next();
        if values.any(|value| Some(value) != first) {
            let readings = places.map(|(scenario, row)| row.map_or("–".into(), |row| field.reading(scenario, row)));
            self.add(|| Difference { input: input(), readings: readings.collect() });
        }
    }

    fn add(&mut self, difference: impl FnOnce() -> Difference) {
        if self.listed.len() < self.most { self.listed.push(difference()) } else { self.more += 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::examples;

    fn rows(scenarios: &[&Scenario]) -> Vec<String> {
        let (listed, more) = differences(scenarios, 10);
        assert_eq!(more, 0);
        listed.iter().map(|row| format!("{} = {}", row.input, row.readings.join(" | "))).collect()
    }

    #[test]
    fn names_coordinates_and_order_are_no_difference() {
        let one = examples::ALL[0].scenario();
        let mut other = Scenario { name: "Another".into(), ..one.clone() };
        other.feeder.buses[3].x = Some(-5.0);
        other.feeder.buses.reverse();
        other.feeder.lines.rotate_left(3);
        assert_eq!(rows(&[&one, &other]), [""; 0]);
    }

    #[test]
    fn events_from_one_day_differ_only_in_their_settings() {
        let (mut one, mut other) = (examples::ALL[0].scenario(), examples::ALL[0].scenario());
        let recipe = crate::edit::builder::Recipe::of(&one);
        recipe.build(&mut one);
        crate::edit::builder::Recipe { start_hour: 6.0, step_hours: 1.0, ..recipe }.build(&mut other);
        assert_eq!(rows(&[&one, &other]), ["Starting hour = 18:00 | 06:00", "Periods = 6 | 24"]);
    }

    #[test]
    fn terms_items_and_missing_items_are_each_listed() {
        let one = examples::ALL[0].scenario();
        let (mut two, mut three) = (one.clone(), one.clone());
        two.event.max_outages = 1;
        two.feeder.buses[1].p_kw = 150.0;
        three.event.periods.pop();
        three.feeder.lines.remove(0);
        let expected = [
            "Line outages = 4 | 1 | 4",
            "Length of the event = 12 h | 12 h | 8 h",
            "Periods = 3 | 3 | 2",
            &format!("Period {} = present | present | absent", one.event.periods.len()),
            "Bus 2: load = 100 kW | 150 kW | 100 kW",
            "Line 1-2 = present | present | absent",
        ];
        assert_eq!(rows(&[&one, &two, &three]), expected);
        assert_eq!(differences(&[&one, &two, &three], 1).1, 5);
    }
}
