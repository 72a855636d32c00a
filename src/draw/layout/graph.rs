//! The feeder's connections by index. Unlike the solver's network, this takes any half-edited feeder.

use rustc_hash::FxHashMap;

use crate::draw::geometry::Point;
use crate::scenario::Feeder;

#[derive(Clone)]
pub(super) struct Graph {
    /// The buses of each line, parent first; `None` if they are unknown or the same.
    pub ends: Vec<Option<(usize, usize)>>,
    /// Whether each line is in the spanning forest of the normally closed lines.
    pub in_forest: Vec<bool>,
    pub parent: Vec<Option<usize>>,
    /// Every bus, each after its parent.
    pub order: Vec<usize>,
    /// The (line, bus) pairs next to each bus, ties included.
    pub neighbours: Vec<Vec<(usize, usize)>>,
}

impl Graph {
    pub(super) fn new(feeder: &Feeder) -> Self {
        let count = feeder.buses.len();
        let index: FxHashMap<&str, usize> =
            feeder.buses.iter().enumerate().rev().map(|(at, bus)| (&*bus.id, at)).collect();
        let mut graph = Self {
            ends: Vec::new(),
            in_forest: vec![false; feeder.lines.len()],
            parent: vec![None; count],
            order: Vec::new(),
            neighbours: vec![Vec::new(); count],
        };
        for (at, line) in feeder.lines.iter().enumerate() {
            let ends =
                index.get(&*line.from).copied().zip(index.get(&*line.to).copied()).filter(|(from, to)| from != to);
            if let Some((from, to)) = ends {
                graph.neighbours[from].push((at, to));
                graph.neighbours[to].push((at, from));
            }
            graph.ends.push(ends);
        }
        let mut reached: Vec<bool> = feeder.buses.iter().map(|bus| bus.substation).collect();
        let closed = |line: usize| !feeder.lines[line].normally_open;
        for root in (0..count).filter(|&bus| feeder.buses[bus].substation) {
            graph.grow(&closed, root, &mut reached);
        }
        for root in 0..count {
            if !std::mem::replace(&mut reached[root], true) {
                graph.grow(&closed, root, &mut reached);
            }
        }
        graph
    }

    fn grow(&mut self, follows: &dyn Fn(usize) -> bool, root: usize, reached: &mut [bool]) {
        let mut next = self.order.len();
        self.order.push(root);
        while let Some(&bus) = self.order.get(next) {
            next += 1;
            for &(line, child) in &self.neighbours[bus] {
                if follows(line) && !std::mem::replace(&mut reached[child], true) {
                    (self.parent[child], self.ends[line], self.in_forest[line]) = (Some(bus), Some((bus, child)), true);
                    self.order.push(child);
                }
            }
        }
    }

    /// The same forest, with each tree that has a placed bus hanging from one.
    pub(super) fn rooted_at(&self, places: &[Option<Point>]) -> Self {
        let mut graph = Self { parent: vec![None; places.len()], order: Vec::new(), ..self.clone() };
        let mut reached = vec![false; places.len()];
        for &root in self.order.iter().filter(|&&bus| places[bus].is_some()).chain(&self.order) {
            if !std::mem::replace(&mut reached[root], true) {
                graph.grow(&|line| self.in_forest[line], root, &mut reached);
            }
        }
        graph
    }

    /// A bus and all beneath it, each after its parent.
    pub(super) fn subtree(&self, top: usize) -> Vec<usize> {
        let (mut buses, mut next) = (vec![top], 0);
        while let Some(&bus) = buses.get(next) {
            next += 1;
            let is_child = |&&(line, other): &&(usize, usize)| self.in_forest[line] && self.parent[other] == Some(bus);
            buses.extend(self.neighbours[bus].iter().filter(is_child).map(|child| child.1));
        }
        buses
    }

    /// The buses of the lines outside the forest.
    pub(super) fn ties(&self) -> impl Iterator<Item = (usize, usize)> {
        self.ends.iter().zip(&self.in_forest).filter_map(|(ends, &in_forest)| ends.filter(|_| !in_forest))
    }
}
