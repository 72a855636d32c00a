//! Places from the scenario's coordinates, with room found for the buses that have none.

use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::tree;
use crate::draw::geometry::{Point, Rect, point};
use crate::grid::sort_rising;
use crate::scenario::Feeder;

/// Coordinates past this count as missing.
const FARTHEST: f64 = 1e12;

/// The usable coordinates of each bus, with north up.
pub(super) fn coordinates(feeder: &Feeder) -> Vec<Option<Point>> {
    let usable = |value: &f64| value.abs() < FARTHEST;
    let mut given: Vec<_> =
        feeder.buses.iter().map(|bus| Some(point(bus.x.filter(usable)?, -bus.y.filter(usable)?))).collect();
    // One point alone says nothing of a shape, and some tools give it to every bus to mean "unknown".
    let known: Vec<Point> = given.iter().flatten().copied().collect();
    if given.len() > 1 && Rect::around(&known).size().length() < 1e-9 {
        given.fill(None);
    }
    given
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
    let mut lengths: Vec<f64> = graph.ends.iter().flatten().filter_map(length).collect();
    sort_rising(&mut lengths, |&length| length);
    lengths.get(lengths.len().saturating_sub(1) / 2).copied()
}

/// A place for every bus, no two the same. `step` is the length to give a line with a free end.
pub(super) fn complete(graph: &Graph, given: &[Option<Point>], step: f64, on_grid: bool) -> Vec<Point> {
    let mut places = given.to_vec();
    if 3 * given.iter().flatten().count() < given.len() {
        fit_automatic_layout(graph, &mut places);
    } else if !on_grid {
        interpolate(graph, &mut places);
    }
    let mut ground = Ground { taken: FxHashSet::default(), cell: if on_grid { 0.5 } else { step / 4.0 }, last_ring: 1 };
    let mut queue: Vec<usize> = Vec::new();
    for first in [true, false] {
        for bus in (0..places.len()).filter(|&bus| given[bus].is_some() == first) {
            if let Some(at) = places[bus] {
                places[bus] = Some(ground.claim(at, ground.cell * 2.0));
                queue.push(bus);
            }
        }
    }
    let corner = Rect::around(&places.iter().flatten().copied().collect::<Vec<_>>());
    let mut strays = graph.order.iter();
    for next in 0..places.len() {
        if next == queue.len() {
            let Some(&stray) = strays.find(|&&bus| places[bus].is_none()) else { break };
            places[stray] = Some(ground.claim(point(corner.min.x, corner.max.y + step), step));
            queue.push(stray);
        }
        let from = places[queue[next]].unwrap_or_default();
        for &(_, bus) in &graph.neighbours[queue[next]] {
            if places[bus].is_none() {
                places[bus] = Some(ground.claim(from, step));
                queue.push(bus);
            }
        }
    }
    places.into_iter().map(Option::unwrap_or_default).collect()
}

/// With few coordinates, the rest come from the automatic layout, moved and scaled to match them.
fn fit_automatic_layout(graph: &Graph, places: &mut [Option<Point>]) {
    let automatic = tree::arrange(graph);
    let (wanted, found): (Vec<Point>, Vec<Point>) =
        places.iter().zip(&automatic).filter_map(|(given, &own)| Some(((*given)?, own))).unzip();
    let (wanted, found) = (Rect::around(&wanted), Rect::around(&found));
    let scale = if found.size().length() > 0.0 { wanted.size().length() / found.size().length() } else { 1.0 };
    for (place, own) in places.iter_mut().zip(automatic) {
        place.get_or_insert(wanted.centre() + (own - found.centre()) * scale);
    }
}

/// Spaces out the buses that lie between a placed ancestor and a placed descendant.
fn interpolate(graph: &Graph, places: &mut [Option<Point>]) {
    for &bus in &graph.order {
        let Some(end) = places[bus] else { continue };
        let ancestors = std::iter::successors(graph.parent[bus], |&above| graph.parent[above]);
        let between: Vec<usize> = ancestors.take_while(|&above| places[above].is_none()).collect();
        let Some(start) = between.last().and_then(|&top| places[graph.parent[top]?]) else { continue };
        for (rank, &above) in between.iter().enumerate() {
            places[above] = Some(end.toward(start, (rank + 1) as f64 / (between.len() + 1) as f64));
        }
    }
}

/// The cells that already hold a bus.
struct Ground {
    taken: FxHashSet<(i64, i64)>,
    cell: f64,
    /// How far out the last search ended; a crowd resumes there instead of searching from the middle each time.
    last_ring: u32,
}

impl Ground {
    /// Takes `wanted` if it is free, or else a free place a whole number of steps away.
    fn claim(&mut self, wanted: Point, step: f64) -> Point {
        let mut take =
            |at: &Point| self.taken.insert(((at.x / self.cell).round() as i64, (at.y / self.cell).round() as i64));
        if take(&wanted) {
            return wanted;
        }
        let resumed = self.last_ring.max(3);
        for ring in [1, 2].into_iter().chain(resumed..resumed + 100) {
            let reach = f64::from(ring);
            for aside in (0..=2 * ring).map(|rank| f64::from(rank.div_ceil(2)) * if rank % 2 == 0 { 1.0 } else { -1.0 })
            {
                let around = [point(reach, aside), point(aside, reach), point(aside, -reach), point(-reach, aside)];
                if let Some(free) = around.map(|offset| wanted + offset * step).into_iter().find(&mut take) {
                    self.last_ring = ring;
                    return free;
                }
            }
        }
        wanted
    }
}
