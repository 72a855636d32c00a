//! Switches, regulators and capacitors. A crowded view shows only the main ones, and the rest as it is zoomed in.

use super::labels::Shown;
use super::space::{BELOW_FIRST, Space};
use super::state::{LineLook, Supply, Switching};
use super::symbols::Pen;
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::theme::Colour;
use crate::grid::sort_falling;

/// Under this distance between neighbours, in pixels at a type scale of 1, a view is crowded.
const ROOMY_PITCH: f64 = 16.0;
/// The most symbols of one kind in a crowded view.
const MOST_CROWDED: usize = 30;

/// A line in view, with the place of its symbols.
pub(super) struct Span<'a> {
    pub look: &'a LineLook,
    pub middle: Point,
    pub direction: Point,
    /// The buses of the smaller zone at its ends. A switch between large zones is a main one.
    pub parted_buses: usize,
}

pub(super) struct Fitter<'a, 'b> {
    pub pen: &'a mut Pen<'b>,
    pub space: &'a mut Space,
    pub pitch: f64,
}

impl Fitter<'_, '_> {
    /// The places that get a symbol, each given with its weight and its position in some list. In a crowded view they
    /// are the weightiest that stand clear of one another.
    fn chosen(&self, mut places: Vec<(f64, Point, usize)>) -> Vec<(Point, usize)> {
        let crowded = self.pitch < ROOMY_PITCH * self.pen.theme.scale;
        let (gap, mut chosen) = (2.5 * self.pen.bold_radius(), Vec::<(Point, usize)>::new());
        sort_falling(&mut places, |place| place.0);
        for (_, at, index) in places {
            if !crowded || (chosen.len() < MOST_CROWDED && chosen.iter().all(|other| other.0.distance(at) > gap)) {
                chosen.push((at, index));
            }
        }
        chosen
    }

    pub(super) fn switches(&mut self, spans: &[Span]) {
        // The state of a tie, and of a line that failed or was switched, has a symbol of its own.
        let unmarked =
            |look: &LineLook| look.switch && matches!(look.switching, Switching::Closed | Switching::Isolated);
        let places = spans.iter().enumerate().filter(|(_, span)| unmarked(span.look));
        for (at, index) in
            self.chosen(places.map(|(index, span)| (span.parted_buses as f64, span.middle, index)).collect())
        {
            let look = spans[index].look;
            self.space.fill(self.pen.switch(at, look.switching == Switching::Isolated, look.supply));
        }
    }

    pub(super) fn regulators(&mut self, spans: &[Span]) {
        let place = |(index, span): (usize, &Span)| {
            let [least, most] = span.look.regulator?.range;
            let shares_line =
                span.look.switch || !matches!(span.look.switching, Switching::Closed | Switching::Isolated);
            let aside = if shares_line { 2.6 * self.pen.bold_radius() } else { 0.0 };
            Some((most - least, span.middle + span.direction * aside, index))
        };
        for (at, _) in self.chosen(spans.iter().enumerate().filter_map(place).collect()) {
            self.space.fill(self.pen.regulator(at));
        }
    }

    pub(super) fn marks(&mut self, spans: &[&Span]) {
        for Span { look, middle, direction, .. } in spans {
            let covered = self.pen.marks(*middle, *direction, look.switching, look.built);
            covered.into_iter().for_each(|bounds| self.space.fill(bounds));
        }
    }

    /// Each hangs from its bus, on whichever side has room.
    pub(super) fn capacitors(&mut self, buses: &[Shown]) {
        let place = |(index, bus): (usize, &Shown)| Some((bus.look.capacitor?.range[1], bus.at, index));
        for (at, index) in self.chosen(buses.iter().enumerate().filter_map(place).collect()) {
            let (look, radius) = (buses[index].look, self.pen.bold_radius());
            let reach = self.pen.reach(look.class, look.loses_critical);
            let distances = [0.9, 1.8, 3.0].map(|gap| reach + gap * radius);
            let size = point(2.4, 2.4) * radius;
            let bounds = self
                .space
                .claim(at, size, &distances, &BELOW_FIRST[..4], true)
                .unwrap_or_else(|| Rect::centred(at + point(0.0, distances[0] + size.y / 2.0), size));
            self.space.fill(bounds);
            self.pen.capacitor(at + (bounds.centre() - at).unit() * reach, bounds.centre());
        }
    }
}

impl Pen<'_> {
    /// The ink and the radius of equipment, which gives way to critical loads in a remote view.
    fn fitting(&self) -> (Colour, f64) {
        if self.is_remote() {
            (self.theme.faint, 0.8 * self.bold_radius())
        } else {
            (self.theme.text, self.bold_radius())
        }
    }

    /// A small square: solid when closed, and hollow when it has opened to isolate a zone. Returns what it covers.
    pub(super) fn switch(&mut self, at: Point, isolating: bool, supply: Supply) -> Rect {
        let (theme, (ink, radius)) = (self.theme, self.fitting());
        let square = |half: f64| Rect::centred(at, point(2.0, 2.0) * (half * radius));
        if isolating {
            self.picture.outlined(&square(0.66).corners(), theme.surface, 0.28 * radius, theme.red);
        } else {
            let ink = if supply == Supply::Dark { theme.faint } else { ink };
            self.picture.outlined(&square(0.7).corners(), ink, 0.24 * radius, theme.surface);
        }
        square(0.8)
    }

    /// A winding with an arrow through it. Returns what it covers.
    pub(super) fn regulator(&mut self, at: Point) -> Rect {
        let (ink, radius) = self.fitting();
        let (width, along, across) = (0.24 * radius, point(0.707, -0.707) * radius, point(0.707, 0.707) * radius);
        self.picture.disc(at, 1.2 * radius, self.theme.surface);
        self.picture.ring(at, 1.2 * radius, width, ink);
        self.picture.stroke(&[at - along * 1.9, at + along * 1.7], width, ink);
        let base = at + along * 1.55;
        self.picture.polygon(&[at + along * 2.45, base + across * 0.42, base - across * 0.42], ink);
        Rect::centred(at, point(3.5, 3.5) * radius)
    }

    /// Two plates and an earth about `centre`, on a lead that starts at `from`.
    pub(super) fn capacitor(&mut self, from: Point, centre: Point) {
        let (ink, radius) = self.fitting();
        let along = (centre - from).unit() * radius;
        let bar = |step: f64, half: f64| [-half, half].map(|side| centre + along * step + along.perpendicular() * side);
        let strokes = [
            ([from, centre - along * 0.8], 0.22),
            (bar(-0.8, 1.05), 0.3),
            (bar(-0.1, 1.05), 0.3),
            ([centre - along * 0.1, centre + along * 0.7], 0.22),
            (bar(0.7, 0.55), 0.22),
            (bar(1.15, 0.22), 0.22),
        ];
        strokes.iter().for_each(|(path, width)| self.picture.stroke(path, width * radius, ink));
    }
}
