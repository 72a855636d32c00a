//! The one-line diagram.

mod areas;
mod assets;
mod camera;
mod equipment;
mod facts;
mod hues;
mod labels;
mod legend;
mod pick;
mod sheet;
mod space;
mod state;
mod symbols;
mod zoning;

use rustc_hash::FxHashSet;

use super::geometry::{Point, Rect, point};
use super::layout::Layout;
use super::picture::Picture;
use super::theme::Theme;
use assets::Crowds;
pub(crate) use camera::Camera;
use equipment::{Fitter, Span};
pub(crate) use facts::{boost, boost_range};
use labels::{Labeller, Shown};
pub(crate) use pick::Element;
pub(crate) use sheet::sheet;
use space::Space;
pub(crate) use state::{BusClass, Looks, Overlay};
use state::{BusLook, LineLook, Supply, Switching};
use symbols::Pen;
pub(crate) use zoning::{Zone, Zoning};

/// From this many buses on, ordinary ones shrink further as the view is zoomed out.
const LARGE: usize = 400;

/// A feeder seen through a camera. `layout` and `looks` must come from the same feeder.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub layout: &'a Layout,
    pub looks: &'a Looks,
    pub camera: Camera,
    pub theme: &'a Theme,
}

/// A line in view: its position in the feeder, its state and its path in pixels.
type Wire<'a> = (usize, &'a LineLook, Vec<Point>);

/// Ordinary buses are drawn first, critical ones over them, and substations last.
fn layer(bus: &BusLook) -> u8 {
    if bus.class == BusClass::Substation { 2 } else { bus.class.is_critical().into() }
}

impl Scene<'_> {
    fn bus_radius(&self) -> f64 {
        let least = if self.looks.buses.len() < LARGE { 2.2 } else { 1.5 };
        (0.19 * self.camera.pitch(self.layout)).clamp(least, 5.8 * self.theme.scale)
    }

    /// In a remote view, critical loads are as large as their number leaves room for.
    fn critical_radius(&self) -> f64 {
        let count = self.looks.buses.iter().filter(|bus| bus.class.is_critical()).count();
        let room = 0.09 * (self.camera.size.x * self.camera.size.y / count.max(1) as f64).sqrt();
        let least = if self.looks.buses.len() < LARGE { 0.0 } else { room.min(3.8 * self.theme.scale) };
        self.bus_radius().max(least)
    }

    fn path(&self, line: usize) -> Option<Vec<Point>> {
        Some(self.layout.routes.get(line)?.as_ref()?.path.iter().map(|&at| self.camera.pixel(at)).collect())
    }

    /// Draws what is in view, with a glow behind the selected element and a fainter one behind that pointed at.
    pub(crate) fn picture(&self, selected: Option<Element>, pointed: Option<Element>) -> Picture {
        let hues = hues::assign(self.looks, self.layout);
        let pen = Pen::new(self.camera.size, self.theme, self.bus_radius(), &hues);
        let mut pen = Pen { critical_radius: self.critical_radius(), ..pen };
        let mut space = Space::new(self.camera.size);
        let view = pen.picture.frame().grown(3.0 * pen.bold_radius());
        let buses: Vec<Shown> = (self.looks.buses.iter().zip(&self.layout.buses).enumerate())
            .map(|(bus, (look, &at))| Shown {
                look,
                at: self.camera.pixel(at),
                emphasised: selected == Some(Element::Bus(bus)),
            })
            .filter(|bus| view.contains(bus.at))
            .collect();
        let lines: Vec<Wire> = (self.looks.lines.iter().enumerate())
            .filter_map(|(line, look)| Some((line, look, self.path(line)?)))
            .filter(|(_, _, path)| view.is_crossed_by(path))
            .collect();

        self.grounds(&mut pen, &buses, &lines);
        self.highlight(&mut pen, pointed, false);
        self.highlight(&mut pen, selected, true);
        // Where lines share a leg, the one that carries power is drawn last.
        for live in [false, true] {
            for (_, look, path) in &lines {
                if live == (look.switching.conducts() && look.supply != Supply::Dark) {
                    pen.wire(path, look.switching, look.supply, look.hardened);
                    space.trace(path);
                }
            }
        }
        for Shown { look, at, .. } in &buses {
            let bounds = Rect::centred(*at, point(2.0, 2.0) * pen.reach(look.class, look.loses_critical));
            if pen.is_remote() && layer(look) == 0 { space.shade(bounds) } else { space.fill(bounds) }
        }
        // The lines' symbols take their room before any label, but are drawn over the ordinary buses, and an attack
        // over all.
        let mut marks = Pen { picture: Picture::new(self.camera.size), ..pen };
        let (spans, pitch) =
            (lines.iter().map(|wire| self.span(wire)).collect::<Vec<_>>(), self.camera.pitch(self.layout));
        let crowds = Crowds::new(&buses, pen.is_remote());
        Fitter { pen: &mut pen, space: &mut space, pitch }.crowds(&buses, crowds);
        let mut fitter = Fitter { pen: &mut marks, space: &mut space, pitch };
        fitter.switches(&spans);
        fitter.regulators(&spans);
        fitter.capacitors(&buses);
        let (attacked, intact): (Vec<_>, Vec<_>) =
            spans.iter().partition(|span| span.look.switching == Switching::Failed);
        fitter.marks(&intact);
        let mut fittings = std::mem::take(&mut fitter.pen.picture.shapes);
        fitter.sites(&buses, crowds);
        fitter.marks(&attacked);

        let mut labeller = Labeller { pen: &mut pen, space, pitch, crowds };
        let tags = labeller.tags(&buses);
        labeller.areas(&buses, &self.looks.zoning);
        labeller.names(&buses);
        for turn in 0..=2 {
            for Shown { look, at, .. } in buses.iter().filter(|bus| layer(bus.look) == turn) {
                pen.bus(*at, look.class, look.supply, look.loses_critical);
            }
            pen.picture.shapes.append(&mut fittings);
        }
        pen.picture.shapes.append(&mut marks.picture.shapes);
        tags.into_iter().for_each(|(bounds, text, symbol)| pen.tag(bounds, text, symbol));
        pen.picture
    }

    fn span<'a>(&self, (line, look, path): &Wire<'a>) -> Span<'a> {
        let (leg, share) = self.layout.routes[*line].as_ref().map_or((0, 0.5), |route| route.mark);
        Span {
            look,
            middle: path[leg].toward(path[leg + 1], share),
            direction: (path[leg + 1] - path[leg]).unit(),
            parted_buses: self.looks.zoning.at_ends(*line).map(|zone| zone.buses.len()).min().unwrap_or(0),
        }
    }

    /// Shades the dark areas, over them the failed zones, and over those the microgrids.
    fn grounds(&self, pen: &mut Pen, buses: &[Shown], lines: &[Wire]) {
        let failed = |line: usize| self.looks.zoning.taken_by(line).is_some_and(|zone| zone.failure.is_some());
        let lines = lines.iter().map(|(line, look, path)| (&path[..], look.supply, failed(*line)));
        // The ground of a line covers its ends, so a bus seldom needs its own.
        let key = |at: &Point, supply: Supply, failed: bool| (at.x.to_bits(), at.y.to_bits(), supply, failed);
        let shaded = |part: &(&[Point], Supply, bool)| part.2 || matches!(part.1, Supply::Dark | Supply::Microgrid(_));
        let mut parts: Vec<(&[Point], Supply, bool)> = lines.filter(shaded).collect();
        let covered: FxHashSet<_> = parts
            .iter()
            .flat_map(|&(path, supply, failed)| path.iter().map(move |at| key(at, supply, failed)))
            .collect();
        let buses =
            buses.iter().map(|bus| (std::slice::from_ref(&bus.at), bus.look.supply, bus.look.failed_zone.is_some()));
        parts.extend(buses.filter(|part| shaded(part) && !covered.contains(&key(&part.0[0], part.1, part.2))));
        parts
            .iter()
            .filter(|part| part.1 == Supply::Dark && !part.2)
            .for_each(|part| pen.ground(part.0, part.1, false));
        for border in [true, false] {
            parts.iter().filter(|part| part.2).for_each(|part| pen.failed_ground(part.0, border));
        }
        // One at a time, so that a border parts two that touch, also in grey.
        for supply in (1..=pen.hues.len()).map(Supply::Microgrid) {
            for border in [true, false] {
                parts.iter().filter(|part| part.1 == supply).for_each(|part| pen.ground(part.0, supply, border));
            }
        }
    }

    /// Under zone isolation, a line's glow spreads faintly over the zone that it would take out.
    fn highlight(&self, pen: &mut Pen, element: Option<Element>, selected: bool) {
        let (path, radius) = match element {
            Some(bus @ Element::Bus(_)) => (bus.place(self.layout).map(|at| vec![self.camera.pixel(at)]), 2.4),
            Some(Element::Line(line)) => (self.path(line), 1.3),
            None => return,
        };
        let (Some(path), radius) = (path, radius * pen.bold_radius()) else { return };
        if let Some(Element::Line(line)) = element
            && self.looks.zoning.taken_by(line).is_some_and(|zone| zone.failure.is_none())
        {
            for path in self.looks.zoning.sharing(line).filter_map(|line| self.path(line)) {
                pen.glow(&path, 1.6 * pen.radius + 2.0, self.theme.tint(self.theme.blue, 0.15));
            }
        }
        if selected {
            pen.glow(&path, radius + 1.5 * self.theme.scale, self.theme.blue);
        }
        pen.glow(&path, radius, self.theme.tint(self.theme.blue, 0.24));
    }
}
