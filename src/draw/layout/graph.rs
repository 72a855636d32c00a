//! The feeder's connections by index. Unlike the solver's network, this takes any half-edited feeder.

use rustc_hash::FxHashMap;

use crate::scenario::Feeder;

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
        for root in (0..count).filter(|&bus| feeder.buses[bus].substation) {
            graph.grow(feeder, root, &mut reached);
        }
        for root in 0..count {
            if !std::mem::replace(&mut reached[root], true) {
                graph.grow(feeder, root, &mut reached);
            }
        }
        graph
    }

    fn grow(&mut self, feeder: &Feeder, root: usize, reached: &mut [bool]) {
        let mut next = self.order.len();
        self.order.push(root);
        while let Some(&bus) = self.order.get(next) {
            next += 1;
            for &(line, child) in &self.neighbours[bus] {
                if !feeder.lines[line].normally_open && !std::mem::replace(&mut reached[child], true) {
                    (self.parent[child], self.ends[line], self.in_forest[line]) = (Some(bus), Some((bus, child)), true);
                    self.order.push(child);
                }
            }
        }
    }

    /// The buses of the lines outside the forest.
    pub(super) fn ties(&self) -> impl Iterator<Item = (usize, usize)> {
        self.ends.iter().zip(&self.in_forest).filter_map(|(ends, &in_forest)| ends.filter(|_| !in_forest))
    }
}
