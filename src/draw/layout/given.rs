//! The scenario's coordinates, less those that cannot be where a bus is.

use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::draw::geometry::{Point, Rect, point};
use crate::grid::sort_rising;
use crate::scenario::Feeder;

/// Coordinates past this count as missing.
const FARTHEST: f64 = 1e12;
/// A spot that the feeder comes back to this often is a tool's way to say "unknown".
const PLACEHOLDER_VISITS: usize = 3;
/// No pole or substation holds more buses than this.
const MOST_ON_A_SPOT: usize = 12;
/// A line to the origin of this many typical lengths shows that the origin is a placeholder.
const ORIGIN_LENGTHS: f64 = 10.0;
/// An outlier is at least this many typical lengths beyond the rest, which is farther than a bus can be dragged.
const OUTLIER_LENGTHS: f64 = 50.0;

/// What a bus's coordinates are worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Standing {
    Usable,
    /// Too far from the rest to be drawn there, though they may be true.
    Outlier,
    /// Missing, or a placeholder.
    Unknown,
}

/// The usable coordinates of each bus, with north up, and the standing of each.
pub(super) fn coordinates(feeder: &Feeder, graph: &Graph) -> (Vec<Option<Point>>, Vec<Standing>) {
    let usable = |value: &f64| value.abs() < FARTHEST;
    let mut given: Vec<_> =
        feeder.buses.iter().map(|bus| Some(point(bus.x.filter(usable)?, -bus.y.filter(usable)?))).collect();
    drop_placeholders(graph, &mut given);
    let stated = given.clone();
    drop_outliers(graph, &mut given);
    // One point alone says nothing of a shape.
    if given.len() > 1 && Rect::around(&known(&given)).size().length() < 1e-9 {
        given.fill(None);
    }
    let standings = given.iter().zip(stated).map(|pair| match pair {
        (Some(_), _) => Standing::Usable,
        (None, Some(_)) => Standing::Outlier,
        (None, None) => Standing::Unknown,
    });
    let standings = standings.collect();
    (given, standings)
}

pub(super) fn known(places: &[Option<Point>]) -> Vec<Point> {
    places.iter().flatten().copied().collect()
}

/// The buses that share a pair of coordinates.
#[derive(Clone, Copy)]
struct Spot {
    /// The one nearest the substation.
    first: usize,
    buses: usize,
    /// How many of them are fed from a bus elsewhere.
    visits: usize,
}

fn drop_placeholders(graph: &Graph, given: &mut [Option<Point>]) {
    let (origin, mut spots) = (Some(Point::default()), FxHashMap::default());
    let key = |at: Point| [at.x, at.y].map(|value| (value + 0.0).to_bits());
    for &bus in &graph.order {
        let Some(at) = given[bus] else { continue };
        let spot = spots.entry(key(at)).or_insert(Spot { first: bus, buses: 0, visits: 0 });
        spot.buses += 1;
        spot.visits += usize::from(graph.parent[bus].is_some_and(|parent| given[parent] != given[bus]));
    }
    let elsewhere: Vec<_> = given.iter().map(|&at| at.filter(|_| at != origin)).collect();
    let longest = ORIGIN_LENGTHS * typical_length(graph, &elsewhere).unwrap_or(f64::INFINITY);
    let jumps_to_origin = graph.order.iter().any(|&bus| {
        given[bus] == origin
            && graph.parent[bus].and_then(|parent| given[parent]).is_some_and(|at| at.length() > longest)
    });
    for (bus, place) in given.iter_mut().enumerate() {
        let Some(spot) = place.map(|at| spots[&key(at)]) else { continue };
        let crowded = spot.buses > MOST_ON_A_SPOT;
        let false_origin = *place == origin && graph.parent[bus].is_some() && (crowded || jumps_to_origin);
        if spot.visits >= PLACEHOLDER_VISITS || false_origin || (crowded && bus != spot.first) {
            *place = None;
        }
    }
}

/// Drops the points beyond a wide empty ring round the middle. The more they are, the wider it must be.
fn drop_outliers(graph: &Graph, given: &mut [Option<Point>]) {
    let known = known(given);
    let along = |part: fn(&Point) -> f64| median(known.iter().map(part).collect());
    let Some(middle) = along(|at| at.x).zip(along(|at| at.y)).map(|(x, y)| point(x, y)) else { return };
    let mut radii: Vec<f64> = known.iter().map(|at| at.distance(middle)).collect();
    sort_rising(&mut radii, |&radius| radius);
    let least_gap = OUTLIER_LENGTHS * typical_length(graph, given).unwrap_or(0.0);
    let starts_outliers = |&rank: &usize| {
        let (inner, outer) = (radii[rank - 1], radii[rank]);
        let ratio = if 5 * rank >= 4 * radii.len() { 4.0 } else { 100.0 };
        inner > 0.0 && outer > ratio * inner && outer - inner > least_gap
    };
    if let Some(rank) = (radii.len() / 2 + 1..radii.len()).find(starts_outliers) {
        given.iter_mut().for_each(|place| *place = place.filter(|at| at.distance(middle) < radii[rank]));
    }
}

/// The length of a unit of `x` in units of `y`: less than 1 where they look like a district's longitude and latitude.
pub(super) fn east_scale(known: &[Point]) -> f64 {
    let bounds = Rect::around(known);
    let (centre, size) = (bounds.centre(), bounds.size());
    let degrees = size.x.max(size.y) < 1.5 && centre.x.abs() <= 180.0 && centre.y.abs() < 80.0;
    if degrees { centre.y.round().to_radians().cos() } else { 1.0 }
}

/// The median length of the lines whose ends are both known and apart.
pub(super) fn typical_length(graph: &Graph, places: &[Option<Point>]) -> Option<f64> {
    let length =
        |&(from, to): &(usize, usize)| Some(places[from]?.distance(places[to]?)).filter(|&length| length > 1e-9);
    median(graph.ends.iter().flatten().filter_map(length).collect())
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    sort_rising(&mut values, |&value| value);
    values.get(values.len().saturating_sub(1) / 2).copied()
}
