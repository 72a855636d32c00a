//! The diagram's words, most important first. One that finds no room is left out until the view is zoomed in.

use super::camera::{NAMING_PITCH, NARROWEST_PITCH};
use super::space::{ABOVE_FIRST, BELOW_FIRST, Space};
use super::state::{BusClass, BusLook, Supply};
use super::symbols::Pen;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::text::{Align, Text};
use crate::report::format::{self, bare};

const LONGEST_ID: usize = 15;
/// With more buses than this in a tight view, the names of the ordinary ones would bury the feeder.
const MOST_NAMED: usize = 200;
/// In a remote view with more existing generators than this, only their sites are marked.
const MOST_TAGGED: usize = 12;

/// A bus in view.
pub(super) struct Shown<'a> {
    pub look: &'a BusLook,
    pub at: Point,
    pub emphasised: bool,
}

pub(super) struct Labeller<'a, 'b> {
    pub pen: &'a mut Pen<'b>,
    pub space: Space,
    pub pitch: f64,
}

impl Labeller<'_, '_> {
    pub(super) fn font_size(&self) -> f64 {
        (0.34 * self.pitch).clamp(10.0 * self.pen.theme.scale, 12.5 * self.pen.theme.scale)
    }

    /// The distance from a bus at which its labels start.
    pub(super) fn clearance(&self, look: &BusLook) -> f64 {
        let on_ground = matches!(look.supply, Supply::Microgrid(_) | Supply::Dark);
        let on_site = self.pen.is_remote() && look.new_kw.or(look.existing_kw).is_some();
        let gap = if on_site {
            7.0
        } else if look.failed_zone.is_some() {
            5.0
        } else {
            3.0
        };
        self.pen.reach(look.class, look.loses_critical).max(self.pen.radius * if on_ground { 2.1 } else { 1.4 }) + gap
    }

    /// Draws the leaders of the generators' tags, and returns the tags to draw once the buses are down.
    pub(super) fn generators(&mut self, buses: &[Shown]) -> Vec<(Rect, Text, bool)> {
        let (size, mut tags) = (self.font_size() * 0.95, Vec::new());
        let crowded = self.pen.is_remote() && buses.iter().filter_map(|bus| bus.look.existing_kw).count() > MOST_TAGGED;
        for new in [true, false].into_iter().filter(|&new| new || !crowded) {
            for bus in buses {
                let Some(kw) = bus.look.generator_kw(new) else { continue };
                let distances = [0.4, 1.3, 2.4, 3.8, 5.5, 8.0].map(|step| self.clearance(bus.look) + step * size);
                for words in [format!("G {}", format::kw(kw)), "G".into()] {
                    let text = self.pen.tag_text(&words, new, size);
                    let extent = text.extent() + point(0.8, 0.65) * size;
                    if let Some(bounds) = self.space.claim(bus.at, extent, &distances, &ABOVE_FIRST, true) {
                        let inner = bounds.grown(-0.45 * extent.y);
                        let end = point(bus.at.x.clamp(inner.min.x, inner.max.x), bounds.centre().y);
                        self.pen.picture.stroke(&[bus.at, end], 1.3 * self.pen.theme.scale, self.pen.theme.amber);
                        self.space.trace(&[bus.at, end]);
                        tags.push((bounds, text, new));
                        break;
                    }
                }
            }
        }
        tags
    }

    pub(super) fn names(&mut self, buses: &[Shown]) {
        let rank = |bus: &Shown| match bus.look.class {
            _ if bus.emphasised || bus.look.new_kw.is_some() => 0,
            BusClass::Substation => 0,
            BusClass::Critical | BusClass::PartlyCritical => 1,
            BusClass::Interruptible | BusClass::NoLoad => 2,
        };
        let theme = self.pen.theme;
        let roomy = self.pitch >= NAMING_PITCH * theme.scale;
        let names_all = roomy && (buses.len() <= MOST_NAMED || self.pitch >= NARROWEST_PITCH * theme.scale);
        for turn in 0..=usize::from(roomy) + usize::from(names_all) {
            for bus in buses.iter().filter(|bus| rank(bus) == turn) {
                let text = Text::new(
                    bare("bus", &bus.look.id),
                    self.font_size(),
                    if turn < 2 { theme.text } else { theme.muted },
                );
                let text = if turn == 0 { text.bold() } else { text }.at_most(LONGEST_ID);
                let pressing = bus.emphasised || (turn == 0 && !self.pen.is_remote());
                let distances = [0.0, 3.0].map(|extra| self.clearance(bus.look) + extra);
                if let Some(bounds) = self.space.claim(bus.at, text.extent(), &distances, &BELOW_FIRST, pressing) {
                    self.pen.picture.text(text, bounds.centre(), Align::Centre);
                }
            }
        }
    }
}
