//! Places for the buses that have no coordinates.
//!
//! On a map, a bus that lies between placed ones goes to the mean of its neighbours, as if the lines were equal
//! springs. What is left hangs off the map in branches. A short one, such as a transformer with its services, sprouts
//! bus by bus where there is room. A long one keeps the shape of the automatic layout, and is turned to where it covers
//! least.

use std::f64::consts::TAU;

use super::given::{known, typical_length};
use super::graph::Graph;
use super::ground::Ground;
use super::tree;
use crate::draw::geometry::{Point, Rect, point};

/// A branch that is more lines deep than this is a long one.
const SHORT_DEPTH: usize = 4;
/// The length of a short branch's lines, in typical lengths.
const SHORT_STEP: f64 = 0.5;
/// The ways that a branch may point, in twelfths of a turn from the best.
const TURNS: [f64; 12] = [0., 1., -1., 2., -2., 6., 5., -5., 4., -4., 3., -3.];

/// A place on the grid for every bus, no two the same, and each new one beside a neighbour.
pub(super) fn on_grid(graph: &Graph, given: &[Option<Point>]) -> Vec<Point> {
    let (mut ground, graph) = (Ground::new(0.5), graph.rooted_at(given));
    let mut places: Vec<_> = given.iter().map(|at| at.map(|at| ground.claim(at, 1.0))).collect();
    let below = below(&places, 1.0);
    for &bus in &graph.order {
        if places[bus].is_none() {
            places[bus] = Some(ground.claim(anchor(&graph, &places, bus).unwrap_or(below), 1.0));
        }
    }
    known(&places)
}

/// A place on the map for every bus, no two the same.
pub(super) fn on_map(graph: &Graph, given: &[Option<Point>]) -> Vec<Point> {
    let (graph, mut places) = (graph.rooted_at(given), given.to_vec());
    stretch_between(&graph, &mut places);
    let spread = Rect::around(&known(given)).size().length() / given.len() as f64;
    let step = typical_length(&graph, &places).unwrap_or(if spread > 0.0 { spread } else { 1.0 });
    let mut ground = Ground::new(step / 4.0);
    for stated in [true, false] {
        for (place, _) in places.iter_mut().zip(given).filter(|(_, given)| given.is_some() == stated) {
            *place = place.map(|at| ground.claim(at, step / 2.0));
        }
    }
    if places.contains(&None) {
        hang_branches(&graph, &mut places, &mut ground, step);
    }
    known(&places)
}

/// Solves the springs in two passes: from the leaves, each place as `share × the parent's + rest`; then from the roots.
fn stretch_between(graph: &Graph, places: &mut [Option<Point>]) {
    // For each bus, how stiffly the placed buses beneath it hold it, and their pull.
    let mut held = vec![(0.0, Point::default()); places.len()];
    for &bus in graph.order.iter().rev() {
        let Some(parent) = graph.parent[bus] else { continue };
        let (stiffness, pull) = held[bus];
        let share = 1.0 / (1.0 + stiffness);
        let (stiffness, pull) = places[bus].map_or((1.0 - share, pull * share), |at| (1.0, at));
        held[parent] = (held[parent].0 + stiffness, held[parent].1 + pull);
    }
    for &bus in &graph.order {
        let (stiffness, pull) = held[bus];
        if places[bus].is_none() && stiffness > 0.0 {
            places[bus] =
                graph.parent[bus].and_then(|parent| Some((places[parent]? + pull) * (1.0 / (1.0 + stiffness))));
        }
    }
}

fn hang_branches(graph: &Graph, places: &mut [Option<Point>], ground: &mut Ground, step: f64) {
    for (from, to) in graph.ends.iter().flatten().filter_map(|&(from, to)| places[from].zip(places[to])) {
        ground.lay_line(from, to);
    }
    let (shape, below) = (tree::packed(graph), below(places, 2.0 * step));
    let mut depth = vec![0; places.len()];
    for &bus in graph.order.iter().rev() {
        graph.parent[bus].into_iter().for_each(|parent| depth[parent] = depth[parent].max(depth[bus] + 1));
    }
    for &top in &graph.order {
        if places[top].is_some() {
            continue;
        }
        let (buses, step) =
            if depth[top] > SHORT_DEPTH { (graph.subtree(top), step) } else { (vec![top], SHORT_STEP * step) };
        let from = anchor(graph, places, top).unwrap_or(below);
        let place = |bus: usize, ahead: Point| {
            let offset = shape[bus] - shape[top];
            from + (ahead * (offset.x + 1.0) + ahead.perpendicular() * offset.y) * step
        };
        let best = graph.parent[top].map_or(point(0.0, 1.0), |parent| open_side(graph, places, parent));
        let mut least = (f64::INFINITY, best);
        for turn in TURNS {
            let (sin, cos) = (turn * TAU / 12.0).sin_cos();
            let ahead = best * cos + best.perpendicular() * sin;
            // Looking one step farther leaves room for what hangs from the branch.
            let beyond = ground.clutter(from + ahead * (2.0 * step)) / 2.0;
            let clutter = beyond + buses.iter().map(|&bus| ground.clutter(place(bus, ahead))).sum::<f64>();
            if clutter < least.0 {
                least = (clutter, ahead);
            }
            if clutter == 0.0 {
                break;
            }
        }
        for &bus in &buses {
            let at = ground.claim(place(bus, least.1), step / 2.0);
            ground.lay_line(anchor(graph, places, bus).unwrap_or(at), at);
            places[bus] = Some(at);
        }
    }
}

/// The direction from a bus away from its first few placed neighbours, or square to them if they balance.
fn open_side(graph: &Graph, places: &[Option<Point>], bus: usize) -> Point {
    let at = places[bus].unwrap_or_default();
    let ways = || graph.neighbours[bus].iter().take(8).filter_map(|&(_, other)| Some((at - places[other]?).unit()));
    let away = ways().fold(Point::default(), |sum, way| sum + way);
    if away.length() > 0.3 { away.unit() } else { ways().next().unwrap_or(point(1.0, 0.0)).perpendicular() }
}

/// Where a bus hangs from: its parent, or else the far end of a tie.
fn anchor(graph: &Graph, places: &[Option<Point>], bus: usize) -> Option<Point> {
    graph.parent[bus].into_iter().chain(graph.neighbours[bus].iter().map(|next| next.1)).find_map(|other| places[other])
}

/// Where the buses go that hang from nothing.
fn below(places: &[Option<Point>], gap: f64) -> Point {
    let bounds = Rect::around(&known(places));
    point(bounds.min.x, bounds.max.y + gap)
}
