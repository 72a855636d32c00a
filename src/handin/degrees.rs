//! Whether a feeder's coordinates are longitude and latitude. A scenario does not say, so their range and scale must.

use rustc_hash::FxHashMap;

use crate::grid::sort_rising;
use crate::report::format::{count, named, number};
use crate::scenario::{Bus, Feeder};

/// No feeder spans more than this, which is some 330 km.
const MAX_SPAN: f64 = 3.0;
/// Nor is its median line longer than this, which is some 22 km.
const MAX_TYPICAL_LINE: f64 = 0.2;
/// Drawings cluster round the origin, where the globe has only sea for this far.
const OPEN_SEA: f64 = 4.5;

/// Longitude and latitude.
type Position = [f64; 2];

/// The positions of the buses that have one.
pub(crate) struct Degrees<'a> {
    feeder: &'a Feeder,
    positions: FxHashMap<&'a str, Position>,
}

impl<'a> Degrees<'a> {
    /// Fails with a clause that says why the coordinates are not degrees.
    pub(crate) fn of(feeder: &'a Feeder) -> Result<Self, String> {
        // Many tools write 0, 0 for a place that they do not know.
        let place = |bus: &'a Bus| Some((bus.id.as_str(), [bus.x?, bus.y?])).filter(|(_, at)| *at != [0.0; 2]);
        let placed: Vec<(&str, Position)> = feeder.buses.iter().filter_map(place).collect();
        let degrees = Self { feeder, positions: placed.iter().copied().collect() };
        match degrees.objection(&placed) {
            Some(why) => Err(format!("GeoJSON needs longitude as x and latitude as y, in degrees, but {why}")),
            None => Ok(degrees),
        }
    }

    pub(crate) fn position(&self, bus: &str) -> Option<Position> {
        self.positions.get(bus).copied()
    }

    /// A sentence on what a map cannot place, if anything.
    pub(crate) fn omissions(&self) -> Option<String> {
        let (buses, lines) = (self.feeder.buses.len(), self.feeder.lines.len());
        (self.positions.len() < buses).then(|| {
            format!(
                "For lack of coordinates, {} of {} and {} of {} are listed without a place on the map.",
                number((buses - self.positions.len()) as f64, 0),
                count(buses, "bus"),
                number((lines - self.lengths().count()) as f64, 0),
                count(lines, "line"),
            )
        })
    }

    fn objection(&self, placed: &[(&str, Position)]) -> Option<String> {
        let Some(&(_, first)) = placed.first() else { return Some("no bus has coordinates".into()) };
        let on_globe = |[x, y]: Position| x.abs() <= 180.0 && y.abs() <= 90.0;
        let lies = |(bus, [x, y]): (&str, Position)| format!("{} is at {x}, {y}", named("bus", bus));
        let span = |axis: usize| {
            let values = || placed.iter().map(|(_, at)| at[axis]);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        let span = span(0).max(span(1));
        if let Some(&stray) = placed.iter().find(|(_, at)| !on_globe(*at)) {
            let swapped = span <= MAX_SPAN && placed.iter().all(|&(_, [x, y])| on_globe([y, x]));
            let guess = if swapped { "x and y may be swapped" } else { "convert metres or feet to WGS 84 first" };
            return Some(format!("{}, which is off the globe; {guess}", lies(stray)));
        }
        if placed.len() > 1 && span == 0.0 {
            return Some("all buses are at one place".into());
        }
        let mut lengths: Vec<f64> = self.lengths().filter(|&length| length > 0.0).collect();
        sort_rising(&mut lengths, |&length| length);
        let has_long_lines = lengths.get(lengths.len() / 2).is_some_and(|&typical| typical > MAX_TYPICAL_LINE);
        if has_long_lines || placed.iter().all(|(_, at)| at.iter().all(|value| value.abs() < OPEN_SEA)) {
            return Some("these coordinates look like a drawing's".into());
        }
        (span > MAX_SPAN).then(|| {
            let farthest = |from: Position| {
                let by_distance =
                    |a: &&(&str, Position), b: &&(&str, Position)| distance(from, a.1).total_cmp(&distance(from, b.1));
                *placed.iter().max_by(by_distance).expect("a bus has a place")
            };
            let one = farthest(first);
            format!("{} and {}, too far apart for one feeder", lies(one), lies(farthest(one.1)))
        })
    }

    /// Of the lines with both ends placed.
    fn lengths(&self) -> impl Iterator<Item = f64> {
        self.feeder.lines.iter().filter_map(|line| Some(distance(self.position(&line.from)?, self.position(&line.to)?)))
    }
}

fn distance(from: Position, to: Position) -> f64 {
    (from[0] - to[0]).hypot(from[1] - to[1])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::examples;

    /// The village, with its drawing scaled and moved.
    fn village(origin: Position, step: f64) -> Feeder {
        let mut feeder = examples::find("village").unwrap().scenario().feeder;
        for bus in &mut feeder.buses {
            (bus.x, bus.y) = (bus.x.map(|x| origin[0] + step * x), bus.y.map(|y| origin[1] + step * y));
        }
        feeder
    }

    #[test]
    fn feeders_anywhere_on_land_are_in_degrees() {
        for origin in [[-119.2, 46.7], [-0.01, 51.5], [151.0, -33.9], [32.6, 0.0], [-0.2, 5.6], [15.6, 78.2]] {
            for step in [1e-4, 0.01, 0.1] {
                assert_eq!(Degrees::of(&village(origin, step)).unwrap().omissions(), None);
            }
        }
    }

    #[test]
    fn drawings_and_projections_are_not() {
        for (origin, step, cause) in [
            ([0.0, 0.0], 1.0, "a drawing's"),
            ([0.1, 0.5], 0.05, "a drawing's"),
            ([10.0, 20.0], 0.5, "a drawing's"),
            ([500_000.0, 4_100_000.0], 80.0, "metres or feet"),
            ([46.7, -119.2], 0.01, "swapped"),
            ([8.0, 50.0], 0.0, "one place"),
            ([0.0, 0.0], 0.0, "no bus has coordinates"),
        ] {
            let refusal = Degrees::of(&village(origin, step)).err().unwrap();
            assert!(refusal.contains(cause), "{refusal}");
        }
    }

    #[test]
    fn unknown_places_are_left_out_and_a_stray_is_named() {
        let mut feeder = village([8.0, 50.0], 0.01);
        (feeder.buses[1].y, feeder.buses[2].x, feeder.buses[2].y) = (None, Some(0.0), Some(0.0));
        assert!(Degrees::of(&feeder).unwrap().omissions().unwrap().contains(" 2 of "));
        feeder.buses[1].y = Some(5.0);
        assert!(Degrees::of(&feeder).err().unwrap().contains("bus Market is at 8.01, 5"));
    }
}
