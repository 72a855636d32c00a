//! Where each bus goes and how each line gets there, apart from any screen.

mod bow;
mod given;
mod graph;
mod ground;
mod infill;
mod lattice;
mod shared;
mod tree;

use super::geometry::{Point, Rect, point};
use crate::scenario::Feeder;
use given::Standing;
use graph::Graph;
pub(crate) use shared::Layouts;

/// In a feeder with more buses than this, only ties are checked for running through a bus.
const MAX_CHECKED_BUSES: usize = 60;
/// Each check looks at every bus, so a meshed network's further ties are drawn straight.
const MAX_CHECKED_TIES: usize = 200;
/// With more buses than this, a layout saves on searching, since the page waits for it.
const LARGE: usize = 1000;

/// The path of a line.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Route {
    pub path: Vec<Point>,
    /// The leg that carries the line's symbols, and how far along it they sit.
    pub mark: (usize, f64),
}

impl Route {
    /// Where the line's symbols go.
    pub(crate) fn middle(&self) -> Point {
        let (leg, share) = self.mark;
        self.path[leg].toward(self.path[leg + 1], share)
    }
}

/// Where the places come from, which decides how a view may bend them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// No coordinates: the diagram may be stretched and turned.
    Automatic,
    /// Coordinates in half steps of a grid, as dragging leaves them: it may be stretched.
    Grid,
    /// Any other coordinates: it keeps its proportions.
    Map,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub basis: Basis,
    pub buses: Vec<Point>,
    /// `None` for a line that does not join two known buses.
    pub routes: Vec<Option<Route>>,
    /// The typical distance between neighbours.
    pub spacing: f64,
    pub bounds: Rect,
    /// Of each bus's coordinates; empty in the automatic layout.
    standings: Vec<Standing>,
    east_scale: f64,
}

impl Layout {
    /// Lays out any feeder, valid or not, at its coordinates where it has them.
    pub(crate) fn new(feeder: &Feeder) -> Self {
        let graph = Graph::new(feeder);
        let (mut given, standings) = given::coordinates(feeder, &graph);
        let known = given::known(&given);
        if known.is_empty() {
            return Self::routed(&graph, tree::arrange(&graph), Basis::Automatic, 1.0);
        }
        let on_grid = known.iter().all(|&at| snapped(at) == at)
            && 3 * known.len() >= given.len()
            && given::typical_length(&graph, &given)
                .map_or(Rect::around(&known).size().length() <= 4.0 * given.len() as f64, |length| length <= 2.0);
        if on_grid {
            return Self { standings, ..Self::routed(&graph, infill::on_grid(&graph, &given), Basis::Grid, 1.0) };
        }
        let east_scale = given::east_scale(&known);
        given.iter_mut().flatten().for_each(|at| at.x *= east_scale);
        let buses = infill::on_map(&graph, &given);
        let spread = Some(Rect::around(&buses).size().length() / buses.len() as f64).filter(|&spread| spread > 0.0);
        let spacing = given::typical_length(&graph, &buses.iter().copied().map(Some).collect::<Vec<_>>());
        Self { standings, east_scale, ..Self::routed(&graph, buses, Basis::Map, spacing.or(spread).unwrap_or(1.0)) }
    }

    /// Lays out a feeder by its connections alone.
    pub(crate) fn automatic(feeder: &Feeder) -> Self {
        let graph = Graph::new(feeder);
        Self::routed(&graph, tree::arrange(&graph), Basis::Automatic, 1.0)
    }

    /// The extent of the automatic layout, without buses or lines: enough to fit a camera, and much sooner made.
    fn automatic_outline(feeder: &Feeder) -> Self {
        Self::empty(Basis::Automatic, Rect::around(&tree::arrange(&Graph::new(feeder))), 1.0)
    }

    /// The extent of this layout, without buses or lines.
    pub(super) fn outline(&self) -> Self {
        Self::empty(self.basis, self.bounds, self.spacing)
    }

    fn empty(basis: Basis, bounds: Rect, spacing: f64) -> Self {
        Self { basis, bounds, spacing, buses: Vec::new(), routes: Vec::new(), standings: Vec::new(), east_scale: 1.0 }
    }

    fn routed(graph: &Graph, buses: Vec<Point>, basis: Basis, spacing: f64) -> Self {
        let mut routes = if basis == Basis::Map { vec![None; graph.ends.len()] } else { lattice::route(graph, &buses) };
        let mut obstacles = buses.clone();
        // The forest goes first and each line's middle becomes an obstacle, so a tie bows away from a parallel line.
        for in_forest in [true, false] {
            for (rank, line) in (0..routes.len()).filter(|&line| graph.in_forest[line] == in_forest).enumerate() {
                let Some((from, to)) = graph.ends[line] else { continue };
                let avoided = match in_forest {
                    true if buses.len() > MAX_CHECKED_BUSES => &[][..],
                    true => &buses,
                    false if rank >= MAX_CHECKED_TIES => &[][..],
                    false => &obstacles,
                };
                let middle =
                    routes[line].get_or_insert_with(|| bow::route(buses[from], buses[to], avoided, spacing)).middle();
                obstacles.push(middle);
            }
        }
        obstacles.extend(routes.iter().flatten().flat_map(|route| &route.path));
        Self { buses, routes, ..Self::empty(basis, Rect::around(&obstacles), spacing) }
    }

    /// How many buses had to be found a place among those with coordinates.
    pub(crate) fn unlocated(&self) -> usize {
        self.standings.iter().filter(|&&standing| standing != Standing::Usable).count()
    }

    /// The same diagram running down instead of across.
    pub(crate) fn turned(&self) -> Self {
        let mut turned = self.clone();
        let paths = turned.routes.iter_mut().flatten().flat_map(|route| &mut route.path);
        for at in turned.buses.iter_mut().chain(paths).chain([&mut turned.bounds.min, &mut turned.bounds.max]) {
            *at = point(at.y, at.x);
        }
        turned
    }

    /// Moves a bus to a place in this layout, and gives coordinates to the others so that they stay where they are.
    pub(crate) fn move_bus(&self, feeder: &mut Feeder, moved: usize, to: Point) {
        let to = if self.basis == Basis::Map { to } else { snapped(to) };
        if self.buses.contains(&to) {
            return;
        }
        // A hundredth of a line is as fine as a hand can place a bus, and short numbers keep links short.
        let precision = 10_f64.powi(2 - self.spacing.log10().floor() as i32);
        let rounded = |value: f64| Some((value * precision).round() / precision + 0.0);
        for (index, (bus, &at)) in feeder.buses.iter_mut().zip(&self.buses).enumerate() {
            if index == moved || self.standings.get(index).is_none_or(|&standing| standing == Standing::Unknown) {
                let at = if index == moved { to } else { at };
                (bus.x, bus.y) = (rounded(at.x / self.east_scale), rounded(-at.y));
            }
        }
    }
}

fn snapped(at: Point) -> Point {
    point((2.0 * at.x).round(), (2.0 * at.y).round()) * 0.5
}
