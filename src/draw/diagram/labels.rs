//! The diagram's words, most important first. One that finds no room is left out until the view is zoomed in.

use super::assets::Crowds;
use super::camera::{NAMING_PITCH, NARROWEST_PITCH};
use super::space::{BELOW_FIRST, Space};
use super::state::{BusClass, BusLook, Supply};
use super::symbols::Pen;
use crate::draw::geometry::Point;
use crate::draw::text::{Align, Text};
use crate::report::format::bare;

const LONGEST_ID: usize = 15;
/// With more buses than this in a tight view, the names of the ordinary ones would bury the feeder.
const MOST_NAMED: usize = 200;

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
    pub crowds: Crowds,
}

impl Labeller<'_, '_> {
    pub(super) fn font_size(&self) -> f64 {
        (0.34 * self.pitch).clamp(10.0 * self.pen.theme.scale, 12.5 * self.pen.theme.scale)
    }

    /// The distance from a bus at which its labels start.
    pub(super) fn clearance(&self, look: &BusLook) -> f64 {
        let on_ground = matches!(look.supply, Supply::Microgrid(_) | Supply::Dark);
        let on_site = self.pen.is_remote() && look.assets.iter().any(|&asset| !self.crowds.recedes(asset));
        let gap = if on_site {
            7.0
        } else if look.failed_zone.is_some() {
            5.0
        } else {
            3.0
        };
        self.pen.reach(look.class, look.loses_critical).max(self.pen.radius * if on_ground { 2.1 } else { 1.4 }) + gap
    }

    pub(super) fn names(&mut self, buses: &[Shown]) {
        let crowds = self.crowds;
        let rank = |bus: &Shown| match bus.look.class {
            _ if bus.emphasised || bus.look.assets.iter().any(|&asset| asset.new && !crowds.recedes(asset)) => 0,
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
