//! Gives each microgrid a hue. Where there are too few to go round, only microgrids that lie far apart share one.

use super::state::{Looks, Supply};
use crate::draw::geometry::{Point, Rect};
use crate::draw::layout::Layout;
use crate::draw::theme::HUES;

/// The place in the theme's hues of each microgrid, the first at 0.
pub(super) fn assign(looks: &Looks, layout: &Layout) -> Vec<usize> {
    let mut members: Vec<Vec<Point>> = Vec::new();
    for (bus, &at) in looks.buses.iter().zip(&layout.buses) {
        if let Supply::Microgrid(number) = bus.supply {
            members.resize(members.len().max(number), Vec::new());
            members[number - 1].push(at);
        }
    }
    let boxes: Vec<Rect> = members.iter().map(|places| Rect::around(places)).collect();
    let mut hues: Vec<usize> = Vec::new();
    for (own, bounds) in boxes.iter().enumerate() {
        // For each hue, how near it already is.
        let mut nearest = [f64::INFINITY; HUES];
        for (other, &hue) in boxes.iter().zip(&hues) {
            nearest[hue] = nearest[hue].min(bounds.gap(*other) + 0.01 * bounds.centre().distance(other.centre()));
        }
        for &[earlier, _] in looks.borders.iter().filter(|pair| pair[1] == own + 1) {
            hues.get(earlier - 1).into_iter().for_each(|&hue| nearest[hue] = -1.0);
        }
        hues.push((0..HUES).rev().max_by(|&one, &other| nearest[one].total_cmp(&nearest[other])).unwrap_or(0));
    }
    hues
}
