//! The one-line diagram.

mod camera;
mod labels;
mod legend;
mod pick;
mod sheet;
mod space;
mod state;
mod symbols;

use super::geometry::{Point, Rect, point};
use super::layout::Layout;
use super::picture::Picture;
use super::theme::Theme;
pub(crate) use camera::Camera;
use labels::{Labeller, Shown};
pub(crate) use pick::Element;
pub(crate) use sheet::sheet;
use space::Space;
pub(crate) use state::{BusClass, Looks, Overlay};
use state::{LineLook, Supply};
use symbols::Pen;

/// A feeder seen through a camera. `layout` and `looks` must come from the same feeder.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub layout: &'a Layout,
    pub looks: &'a Looks,
    pub camera: Camera,
    pub theme: &'a Theme,
}

impl Scene<'_> {
    fn bus_radius(&self) -> f64 {
        let least = if self.looks.buses.len() < 400 { 2.2 } else { 1.5 };
        (0.19 * self.camera.pitch(self.layout)).clamp(least, 5.8 * self.theme.scale)
    }

    fn path(&self, line: usize) -> Option<Vec<Point>> {
        Some(self.layout.routes.get(line)?.as_ref()?.path.iter().map(|&at| self.camera.pixel(at)).collect())
    }

    /// Draws what is in view, with a glow behind the selected element and a fainter one behind that pointed at.
    pub(crate) fn picture(&self, selected: Option<Element>, pointed: Option<Element>) -> Picture {
        let mut pen = Pen { picture: Picture::new(self.camera.size), theme: self.theme, radius: self.bus_radius() };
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
        let lines: Vec<(usize, &LineLook, Vec<Point>)> = (self.looks.lines.iter().enumerate())
            .filter_map(|(line, look)| Some((line, look, self.path(line)?)))
            .filter(|(_, _, path)| path.windows(2).any(|ends| view.clip(ends[0], ends[1]).is_some()))
            .collect();

        for border in [true, false] {
            lines.iter().for_each(|(_, look, path)| pen.ground(path, look.supply, border));
            buses.iter().for_each(|bus| pen.ground(&[bus.at], bus.look.supply, border));
        }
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
        for bus in &buses {
            space.fill(Rect::centred(bus.at, point(2.0, 2.0) * pen.reach(bus.look.class, bus.look.loses_critical)));
        }
        // The lines' symbols take their room before any label, but are drawn over the buses.
        let mut marks = Pen { picture: Picture::new(self.camera.size), ..pen };
        for (line, look, path) in &lines {
            let (leg, share) = self.layout.routes[*line].as_ref().map_or((0, 0.5), |route| route.mark);
            let (middle, direction) = (path[leg].toward(path[leg + 1], share), (path[leg + 1] - path[leg]).unit());
            marks
                .marks(middle, direction, look.switching, look.built)
                .into_iter()
                .for_each(|bounds| space.fill(bounds));
        }

        let mut labeller = Labeller { pen: &mut pen, space, pitch: self.camera.pitch(self.layout) };
        let tags = labeller.generators(&buses);
        labeller.names(&buses);
        for substations in [false, true] {
            for Shown { look, at, .. } in
                buses.iter().filter(|bus| (bus.look.class == BusClass::Substation) == substations)
            {
                pen.bus(*at, look.class, look.supply, look.loses_critical);
            }
        }
        pen.picture.shapes.append(&mut marks.picture.shapes);
        tags.into_iter().for_each(|(bounds, text, new)| pen.tag(bounds, text, new));
        pen.picture
    }

    fn highlight(&self, pen: &mut Pen, element: Option<Element>, selected: bool) {
        let (path, radius) = match element {
            Some(bus @ Element::Bus(_)) => (bus.place(self.layout).map(|at| vec![self.camera.pixel(at)]), 2.4),
            Some(Element::Line(line)) => (self.path(line), 1.3),
            None => return,
        };
        let (Some(path), radius) = (path, radius * pen.bold_radius()) else { return };
        if selected {
            pen.glow(&path, radius + 1.5 * self.theme.scale, self.theme.blue);
        }
        pen.glow(&path, radius, self.theme.tint(self.theme.blue, 0.24));
    }
}
