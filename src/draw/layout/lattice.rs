//! Right-angled routes for a feeder on a grid. Ties go round buses, by A* with tolls on bends and crossings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use super::{LARGE, Route};
use crate::draw::geometry::{Point, Rect, point};

/// Lattice nodes to a grid step, and the free nodes kept around the feeder.
const FINENESS: f64 = 4.0;
const BORDER: f64 = 5.0;
const MAX_NODES: f64 = 1.5e6;
/// All the routing of one layout visits about this many nodes at most; lines left over are drawn direct.
const SEARCH_BUDGET: usize = 600_000;
const LARGE_SEARCH_BUDGET: usize = 200_000;

const STEP: u32 = 2;
const BEND: u32 = 7;
const CROSSING: u32 = 14;
const NEAR_BUS: u32 = 6;
const OVERLAP: u32 = 60;

const BUS: u8 = 1;
const BESIDE_BUS: u8 = 2;
const EDGE: u8 = 4;
/// A line runs through the node: across for even headings, down for odd ones.
const WIRE: [u8; 2] = [8, 16];
/// Two lines run through it the same way.
const SHARED: u8 = 32;

struct Lattice {
    origin: Point,
    width: usize,
    nodes: Vec<u8>,
    /// The toll paid to reach each state, a node and a heading, and the heading before it.
    reached: Vec<(u32, u8)>,
    budget: usize,
}

/// A route for each line; `None` where there is no room or the budget ran out.
pub(super) fn route(graph: &Graph, places: &[Point]) -> Vec<Option<Route>> {
    let mut routes = vec![None; graph.ends.len()];
    let Some(mut lattice) = Lattice::new(places) else { return routes };
    let mut searches = BinaryHeap::new();
    for (line, ends) in graph.ends.iter().enumerate() {
        let Some((from, to)) = ends.map(|(from, to)| (places[from], places[to])) else { continue };
        routes[line] = graph.in_forest[line].then(|| lattice.branch(from, to)).flatten();
        if routes[line].is_none() {
            searches.push(Reverse(((from.distance(to) * FINENESS) as u32, line)));
        }
    }
    // Short ties go first, so that long ones pass outside them.
    while let Some(Reverse((_, line))) = searches.pop() {
        routes[line] = graph.ends[line].and_then(|(from, to)| lattice.search(places[from], places[to]));
    }
    for route in routes.iter_mut().flatten().filter(|route| route.path.len() > 2) {
        route.mark = lattice.clearest(&route.path);
    }
    routes
}

impl Lattice {
    fn new(places: &[Point]) -> Option<Self> {
        let bounds = Rect::around(places).grown(BORDER / FINENESS);
        let size = bounds.size() * FINENESS + point(1.0, 1.0);
        if size.x * size.y > MAX_NODES {
            return None;
        }
        let (width, height) = (size.x as usize, size.y as usize);
        let mut nodes = vec![EDGE; width * height];
        (1..height - 1).for_each(|row| nodes[row * width + 1..(row + 1) * width - 1].fill(0));
        let budget = if places.len() > LARGE { LARGE_SEARCH_BUDGET } else { SEARCH_BUDGET };
        let mut lattice = Self { origin: bounds.min, width, nodes, reached: Vec::new(), budget };
        for &at in places {
            let node = lattice.node(at);
            for row in [node - width, node, node + width] {
                lattice.nodes[row - 1..=row + 1].iter_mut().for_each(|flags| *flags |= BESIDE_BUS);
            }
            lattice.nodes[node] |= BUS;
        }
        Some(lattice)
    }

    fn node(&self, at: Point) -> usize {
        let cell = (at - self.origin) * FINENESS;
        cell.y.round() as usize * self.width + cell.x.round() as usize
    }

    fn place(&self, node: usize) -> Point {
        self.origin + point((node % self.width) as f64, (node / self.width) as f64) * FINENESS.recip()
    }

    /// The nodes of a right-angled path, each with the axis that it is passed along.
    fn nodes_along(&self, path: &[Point]) -> Vec<(usize, usize)> {
        let mut nodes = Vec::new();
        for ends in path.windows(2) {
            let (one, other, axis) = (self.node(ends[0]), self.node(ends[1]), usize::from(ends[0].x == ends[1].x));
            nodes.extend((one.min(other)..=one.max(other)).step_by([1, self.width][axis]).map(|node| (node, axis)));
        }
        nodes
    }

    fn lay(&mut self, path: &[Point]) {
        for (node, axis) in self.nodes_along(path) {
            self.nodes[node] |= if self.nodes[node] & WIRE[axis] == 0 { WIRE[axis] } else { SHARED };
        }
    }

    /// A straight line or an elbow from a parent to its child. Siblings may share the first leg, as on a busbar.
    fn branch(&mut self, from: Point, to: Point) -> Option<Route> {
        self.budget = self.budget.checked_sub((from.distance(to) * FINENESS) as usize)?;
        let ends = [self.node(from), self.node(to)];
        let clear = |path: &Vec<Point>| {
            let blocked = |leg: &[Point], by: [u8; 2]| {
                self.nodes_along(leg)
                    .iter()
                    .any(|&(node, axis)| !ends.contains(&node) && self.nodes[node] & by[axis] != 0)
            };
            !blocked(path, [BUS, BUS]) && !blocked(&path[path.len() - 2..], WIRE)
        };
        let path = if from.x == to.x || from.y == to.y {
            Some(vec![from, to]).filter(clear)?
        } else {
            [point(from.x, to.y), point(to.x, from.y)].map(|corner| vec![from, corner, to]).into_iter().find(clear)?
        };
        self.lay(&path);
        Some(Route { mark: (path.len() - 2, 0.5), path })
    }

    fn search(&mut self, from: Point, to: Point) -> Option<Route> {
        const UNREACHED: (u32, u8) = (u32::MAX, 0);
        let (start, goal, width) = (self.node(from), self.node(to), self.width);
        let moves = [1, width as isize, -1, -(width as isize)];
        let remaining = |node: usize| {
            let (across, down) = ((node % width).abs_diff(goal % width), (node / width).abs_diff(goal / width));
            STEP * (across + down) as u32 + if across > 0 && down > 0 { BEND } else { 0 }
        };
        self.reached.resize(4 * self.nodes.len(), UNREACHED);
        let mut touched: Vec<usize> = (4 * start..4 * start + 4).collect();
        touched.iter().for_each(|&state| self.reached[state] = (0, 0));
        let mut open: BinaryHeap<_> = touched.iter().map(|&state| Reverse((remaining(start), state))).collect();
        let mut arrival = None;
        while let Some(Reverse((estimate, state))) = open.pop().filter(|_| self.budget > 0) {
            let (node, heading, paid) = (state / 4, state % 4, self.reached[state].0);
            if node == goal {
                arrival = Some(state);
                break;
            } else if estimate > paid + remaining(node) {
                continue;
            }
            self.budget -= 1;
            for turn in [heading, (heading + 1) % 4, (heading + 3) % 4] {
                let next = node.wrapping_add_signed(moves[turn]);
                let toll = if next == goal { Some(0) } else { self.toll(next, turn % 2) };
                let Some(toll) = toll.map(|toll| paid + STEP + toll + if turn == heading { 0 } else { BEND }) else {
                    continue;
                };
                if toll < self.reached[4 * next + turn].0 {
                    self.reached[4 * next + turn] = (toll, heading as u8);
                    touched.push(4 * next + turn);
                    open.push(Reverse((toll + remaining(next), 4 * next + turn)));
                }
            }
        }
        let path = arrival.map(|mut state| {
            let mut corners = vec![to];
            while state / 4 != start {
                let (before, heading) = ((state / 4).wrapping_add_signed(-moves[state % 4]), self.reached[state].1);
                if before == start || usize::from(heading) != state % 4 {
                    corners.push(self.place(before));
                }
                state = 4 * before + usize::from(heading);
            }
            corners
        });
        touched.iter().for_each(|&state| self.reached[state] = UNREACHED);
        let path = path.filter(|path| path.len() > 1)?;
        self.lay(&path);
        Some(Route { mark: (0, 0.5), path })
    }

    /// The middle of the longest stretch of a path that it has to itself, as a leg and a share of it.
    fn clearest(&self, path: &[Point]) -> (usize, f64) {
        let mut best = (0, (0, 0.5));
        for (leg, ends) in path.windows(2).enumerate() {
            let (nodes, mut clear_from) = (self.nodes_along(ends), 0);
            for (rank, &(node, axis)) in nodes.iter().enumerate().skip(1) {
                if rank - clear_from > best.0 {
                    let share = (clear_from + rank) as f64 / (2 * (nodes.len() - 1)) as f64;
                    best =
                        (rank - clear_from, (leg, if nodes[0].0 == self.node(ends[0]) { share } else { 1.0 - share }));
                }
                if self.nodes[node] & (WIRE[1 - axis] | SHARED) != 0 {
                    clear_from = rank;
                }
            }
        }
        best.1
    }

    /// The extra cost of entering a node along an axis, if that is allowed.
    fn toll(&self, node: usize, axis: usize) -> Option<u32> {
        let flags = self.nodes[node];
        let tolls = [(BESIDE_BUS, NEAR_BUS), (WIRE[axis], OVERLAP), (WIRE[1 - axis], CROSSING)];
        (flags & (BUS | EDGE) == 0)
            .then(|| tolls.iter().filter(|(flag, _)| flags & flag != 0).map(|(_, toll)| toll).sum())
    }
}
