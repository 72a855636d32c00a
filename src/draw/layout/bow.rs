//! Routes between freely placed buses: straight where that is clear, bowed where it is not.

use super::Route;
use crate::draw::geometry::{Point, Rect};

/// An odd number, so that one leg is in the middle.
const LEGS: usize = 11;
/// How far the middle of a line may swing aside, in typical line lengths.
const SWINGS: [f64; 9] = [0.0, 0.35, -0.35, 0.7, -0.7, 1.1, -1.1, 1.6, -1.6];

/// The least bowed route that keeps clear of `obstacles`, or else the one that keeps farthest from them.
pub(super) fn route(from: Point, to: Point, obstacles: &[Point], spacing: f64) -> Route {
    if obstacles.is_empty() {
        return Route { path: vec![from, to], mark: (0, 0.5) };
    }
    let spacing = spacing.min(from.distance(to));
    let reach = Rect::around(&[from, to]).grown(2.0 * spacing);
    let near: Vec<Point> =
        obstacles.iter().copied().filter(|&at| reach.contains(at) && at != from && at != to).collect();
    let mut best = (-1.0, vec![from, to]);
    for swing in SWINGS {
        let path = curve(from, to, swing * spacing);
        let clearance = near.iter().map(|at| at.distance_to_path(&path)).fold(0.2 * spacing, f64::min);
        if clearance > best.0 * 1.2 {
            best = (clearance, path);
        }
        if clearance >= 0.2 * spacing {
            break;
        }
    }
    Route { mark: ((best.1.len() - 1) / 2, 0.5), path: best.1 }
}

fn curve(from: Point, to: Point, swing: f64) -> Vec<Point> {
    if swing == 0.0 {
        return vec![from, to];
    }
    let aside = (to - from).unit().perpendicular() * swing;
    let shares = (0..=LEGS).map(|leg| leg as f64 / LEGS as f64);
    shares.map(|share| from.toward(to, share) + aside * (4.0 * share * (1.0 - share))).collect()
}
