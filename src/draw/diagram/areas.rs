//! The names of failed zones and microgrids, each in its area's colour and tied to one of its buses by a leader.

use super::labels::{Labeller, Shown};
use super::space::ABOVE_FIRST;
use super::state::{BusLook, Supply};
use super::zoning::Zoning;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::text::{Align, Text};
use crate::draw::theme::Colour;
use crate::grid::sort_rising;

/// A name tries no more of its area's buses than this.
const MOST_ANCHORS: usize = 24;
/// Every other area's bus is this many times as far from a name as the bus that it is tied to.
const MARGIN: f64 = 1.2;

impl Labeller<'_, '_> {
    /// Names each failed zone and each microgrid once.
    pub(super) fn areas(&mut self, buses: &[Shown], zoning: &Zoning) {
        for zone in zoning.failed() {
            self.area(zone.name().as_slice(), self.pen.theme.red, buses, &|look| look.failed_zone == zone.failure);
        }
        for number in 1..=self.pen.hues.len() {
            let supply = Supply::Microgrid(number);
            let names: Vec<String> = supply.name().into_iter().chain([format!("M{number}")]).collect();
            self.area(&names, self.pen.ink(supply), buses, &|look| look.supply == supply);
        }
    }

    /// Writes the first of `names` that finds room nearer to the area than to any other bus, or else to any other area.
    fn area(&mut self, names: &[String], colour: Colour, buses: &[Shown], holds: &dyn Fn(&BusLook) -> bool) {
        let members: Vec<&Shown> = buses.iter().filter(|bus| holds(bus.look)).collect();
        let middle = members.iter().fold(Point::default(), |sum, bus| sum + bus.at * (members.len() as f64).recip());
        let mut anchors: Vec<usize> = (0..members.len()).step_by(members.len().div_ceil(MOST_ANCHORS).max(1)).collect();
        sort_rising(&mut anchors, |&member| members[member].at.distance(middle));
        let on_ground = |look: &BusLook| matches!(look.supply, Supply::Microgrid(_)) || look.failed_zone.is_some();
        let foreign = || buses.iter().filter(|bus| !holds(bus.look));
        let rivals: Vec<Point> = foreign().filter(|bus| on_ground(bus.look)).map(|bus| bus.at).collect();
        // In a remote view, no room is that clear.
        let all: Option<Vec<Point>> = (!self.pen.is_remote()).then(|| foreign().map(|bus| bus.at).collect());
        let (size, theme) = (0.95 * self.font_size(), self.pen.theme);
        let texts = names.iter().map(|name| Text::new(name, size, colour).bold());
        // Hemmed in by other areas, the shortest name has only its leader and its colour to go by.
        let attempts = (texts.clone().zip(all.as_deref()))
            .chain(texts.clone().map(|text| (text, &rivals[..])))
            .chain(texts.rev().take(1).map(|text| (text, &[][..])));
        for (text, others) in attempts {
            let extent = text.extent() + point(0.3, 0.2) * size;
            for (lines, pressing) in [(0.4, false), (1.6, false), (0.4, true), (2.8, false), (1.6, true), (4.0, true)] {
                for bus in anchors.iter().map(|&member| members[member]) {
                    let suits = |bounds: Rect| {
                        let reach = MARGIN * bounds.nearest(bus.at).distance(bus.at);
                        let near = bounds.grown(reach);
                        !others.iter().any(|&at| near.contains(at) && bounds.nearest(at).distance(at) < reach)
                    };
                    let distance = [self.clearance(bus.look) + lines * size];
                    if let Some(bounds) = self.space.claim_if(bus.at, extent, &distance, &ABOVE_FIRST, pressing, &suits)
                    {
                        let leader = [bus.at, bounds.nearest(bus.at)];
                        self.pen.picture.stroke(&leader, 1.1 * theme.scale, colour);
                        self.space.trace(&leader);
                        self.pen.picture.polygon(&bounds.corners(), theme.surface);
                        return self.pen.picture.text(text, bounds.centre(), Align::Centre);
                    }
                }
            }
        }
    }
}
