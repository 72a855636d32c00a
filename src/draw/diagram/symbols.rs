//! The diagram's symbols. Each differs from the others in shape or pattern, not only in colour.

use super::state::{BusClass, Supply, Switching};
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::picture::Picture;
use crate::draw::theme::{Colour, Theme};

/// Draws symbols at one size.
pub(super) struct Pen<'a> {
    pub picture: Picture,
    pub theme: &'a Theme,
    /// The radius of an ordinary bus.
    pub radius: f64,
    /// The same for a critical one, which is larger in a remote view.
    pub critical_radius: f64,
    /// The place in the theme's hues of each microgrid.
    pub hues: &'a [usize],
}

impl<'a> Pen<'a> {
    pub(super) fn new(size: Point, theme: &'a Theme, radius: f64, hues: &'a [usize]) -> Self {
        Self { picture: Picture::new(size), theme, radius, critical_radius: radius, hues }
    }

    fn hue(&self, microgrid: usize) -> usize {
        self.hues.get(microgrid - 1).copied().unwrap_or(0)
    }

    fn wire_width(&self) -> f64 {
        (0.4 * self.radius).max(1.0)
    }

    /// The radius of the symbols that must stand out however far the view is zoomed out.
    pub(super) fn bold_radius(&self) -> f64 {
        self.radius.max(4.0 * self.theme.scale)
    }

    pub(super) fn ink(&self, supply: Supply) -> Colour {
        match supply {
            Supply::Unknown => self.theme.muted,
            Supply::Substation => self.theme.accent,
            Supply::Microgrid(number) => self.theme.hues[self.hue(number)],
            Supply::Dark => self.theme.faint,
        }
    }

    /// Whether the view is so far out that buses are dots.
    fn is_distant(&self) -> bool {
        self.radius < 2.5
    }

    /// Whether it is farther still, as on a large feeder, where ordinary buses and lines are only a backdrop.
    pub(super) fn is_remote(&self) -> bool {
        self.radius < 2.0
    }

    /// The ink of an ordinary bus or line.
    fn backdrop_ink(&self, supply: Supply) -> Colour {
        let recedes = self.is_remote() && !matches!(supply, Supply::Microgrid(_));
        if recedes { self.theme.tint(self.ink(supply), 0.65) } else { self.ink(supply) }
    }

    pub(super) fn ground_radius(&self) -> f64 {
        2.1 * self.radius + 0.5
    }

    /// A wide stroke behind a line, or behind a bus if the path is one point.
    pub(super) fn glow(&mut self, path: &[Point], radius: f64, colour: Colour) {
        match path {
            [centre] => self.picture.disc(*centre, radius, colour),
            _ => self.picture.stroke(path, 2.0 * radius, colour),
        }
    }

    /// The ground under an area. A microgrid has a border, which is drawn for all its parts before their insides.
    pub(super) fn ground(&mut self, path: &[Point], supply: Supply, border: bool) {
        let (theme, radius) = (self.theme, self.ground_radius());
        // From afar, a full border round every lateral would outweigh the lines.
        let edge = if self.is_distant() { 0.35 } else { 0.7 };
        match (supply, border) {
            (Supply::Microgrid(_), true) => self.glow(path, radius + theme.scale, theme.tint(self.ink(supply), edge)),
            (Supply::Microgrid(number), false) => {
                self.glow(path, radius, theme.tint(Theme::DARK.hues[self.hue(number)], 0.28))
            }
            (Supply::Dark, false) => self.glow(path, radius, theme.tint(theme.faint, 0.17)),
            _ => {}
        }
    }

    /// The ground under a failed zone, with a border like a microgrid's. From afar it is stronger, to be found.
    pub(super) fn failed_ground(&mut self, path: &[Point], border: bool) {
        let (theme, radius) = (self.theme, self.ground_radius() + 1.5);
        let (edge, inside) = if self.is_distant() { (0.8, 0.22) } else { (0.45, 0.14) };
        match border {
            true => self.glow(path, radius + theme.scale, theme.tint(theme.red, edge)),
            false => self.glow(path, radius, theme.tint(theme.red, inside)),
        }
    }

    pub(super) fn wire(&mut self, path: &[Point], switching: Switching, supply: Supply, hardened: bool) {
        let (theme, width) = (self.theme, self.wire_width());
        let unit = width.max(1.6);
        let (dashes, dots) = (Some((2.2 * unit, 2.4 * unit)), Some((0.1 * unit, 2.0 * unit)));
        let (colour, weight, dash) = match switching {
            Switching::Closed | Switching::ClosedTie if supply == Supply::Dark => (theme.faint, 0.55, None),
            Switching::Closed | Switching::ClosedTie => (self.backdrop_ink(supply), 1.0, None),
            Switching::OpenTie => (theme.faint, 0.65, dashes),
            Switching::Opened => (theme.purple, 0.65, dashes),
            Switching::Candidate => (theme.blue, 0.85, dots),
            Switching::Isolated => (theme.faint, 0.55, Some((0.9 * unit, 1.5 * unit))),
            Switching::Failed => (theme.red, 0.75, dashes),
        };
        if hardened {
            let casing = 3.4 * unit;
            self.picture.stroke(path, casing, theme.text);
            self.picture.stroke(path, casing - 1.1 * unit, theme.surface);
        }
        self.picture.dashed(path, (width * weight).max(1.0), colour, dash);
    }

    /// The symbols on a line, side by side along `direction`. Returns the boxes that they cover.
    pub(super) fn marks(&mut self, at: Point, direction: Point, switching: Switching, built: bool) -> Vec<Rect> {
        // A restoration may open hundreds of fuses.
        let recedes = self.is_remote() && !built && matches!(switching, Switching::Opened | Switching::OpenTie);
        let (theme, radius) = (self.theme, self.bold_radius() * if recedes { 0.55 } else { 1.0 });
        let (mut at, mut covered) = (at, Vec::new());
        let bounds = |at: Point, half: f64| Rect::centred(at, point(2.0, 2.0) * half);
        if built {
            self.plus(at - direction * (1.4 * radius), theme.blue, theme.surface);
            covered.push(bounds(at - direction * (1.4 * radius), 1.2 * radius));
            at = at + direction * (1.4 * radius);
        }
        let square = |share: f64| bounds(at, share * radius).corners();
        match switching {
            Switching::Closed | Switching::Isolated => return covered,
            Switching::OpenTie => self.picture.outlined(&square(0.6), theme.surface, 0.24 * radius, theme.faint),
            Switching::ClosedTie => self.picture.outlined(&square(0.8), theme.purple, 0.3 * radius, theme.purple),
            Switching::Opened => {
                let corners = square(0.8);
                self.picture.outlined(&corners, theme.surface, 0.3 * radius, theme.purple);
                self.picture.stroke(&[corners[1], corners[3]], 0.3 * radius, theme.purple);
            }
            Switching::Candidate => self.plus(at, theme.surface, theme.blue),
            Switching::Failed => {
                let corners = square(0.95);
                let mut strokes = &[(1.1 * radius, theme.surface), (0.55 * radius, theme.red)][..];
                let reversed = [(0.6 * radius, theme.surface)];
                if self.is_remote() {
                    self.picture.disc(at, 2.9 * radius, theme.surface);
                    self.picture.disc(at, 2.4 * radius, theme.red);
                    covered.push(bounds(at, 2.7 * radius));
                    strokes = &reversed;
                }
                for &(width, colour) in strokes {
                    self.picture.stroke(&[corners[0], corners[2]], width, colour);
                    self.picture.stroke(&[corners[1], corners[3]], width, colour);
                }
            }
        }
        covered.push(bounds(at, 1.2 * radius));
        covered
    }

    fn plus(&mut self, at: Point, fill: Colour, ink: Colour) {
        let radius = self.bold_radius();
        self.picture.disc(at, 1.1 * radius, fill);
        self.picture.ring(at, 1.1 * radius, 0.22 * radius, self.theme.blue);
        for arm in [point(0.55 * radius, 0.0), point(0.0, 0.55 * radius)] {
            self.picture.stroke(&[at - arm, at + arm], 0.26 * radius, ink);
        }
    }

    /// How far a bus's symbol reaches from its centre.
    pub(super) fn reach(&self, class: BusClass, loses_critical: bool) -> f64 {
        match class {
            BusClass::Substation => 1.7 * self.bold_radius(),
            _ if loses_critical => 2.05 * self.critical_radius,
            BusClass::Critical | BusClass::PartlyCritical => 1.4 * self.critical_radius,
            BusClass::Interruptible => 0.85 * self.radius,
            BusClass::NoLoad => 0.5 * self.radius,
        }
    }

    /// A bus: its shape is its class, and it is hollow when dark.
    pub(super) fn bus(&mut self, at: Point, class: BusClass, supply: Supply, loses_critical: bool) {
        let (theme, reach, critical) = (self.theme, self.reach(class, false), class.is_critical());
        let edge = 0.26 * if critical { self.critical_radius } else { self.radius };
        let inked = critical && (supply != Supply::Dark || self.is_remote());
        let ink = if inked { theme.text } else { self.backdrop_ink(supply) };
        let fill = if supply == Supply::Dark { theme.surface } else { ink };
        if loses_critical {
            self.picture.ring(at, self.reach(class, true) - edge / 2.0, edge.max(1.0), theme.red);
        }
        let diamond = diamond(at, reach - edge);
        if critical && self.is_remote() {
            // A rim keeps a cluster from merging into a blot.
            self.picture.polygon(&diamond.map(|corner| at + (corner - at) * 1.5), theme.surface);
        }
        match class {
            BusClass::Substation => {
                self.picture.outlined(
                    &Rect::centred(at, point(1.8, 1.8) * reach).corners(),
                    theme.text,
                    0.2 * reach,
                    theme.text,
                );
                for side in [-0.24, 0.24] {
                    self.picture.ring(at + point(side * reach, 0.0), 0.42 * reach, 0.13 * reach, theme.surface);
                }
            }
            BusClass::Critical => self.picture.outlined(&diamond, fill, edge, ink),
            BusClass::PartlyCritical => {
                self.picture.outlined(&diamond, theme.surface, edge, ink);
                self.picture.outlined(&diamond[..3], fill, edge, ink);
            }
            // Its dot would be no wider than its lines.
            BusClass::NoLoad if self.is_remote() => {}
            BusClass::Interruptible | BusClass::NoLoad => {
                self.picture.disc(at, reach, ink);
                if fill != ink && !self.is_remote() {
                    self.picture.disc(at, reach - edge, fill);
                }
            }
        }
    }
}

pub(super) fn diamond(at: Point, reach: f64) -> [Point; 4] {
    [point(0.0, -1.0), point(-1.0, 0.0), point(0.0, 1.0), point(1.0, 0.0)].map(|to| at + to * reach)
}
