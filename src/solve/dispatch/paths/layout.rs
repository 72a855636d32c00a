//! The places at which each load and generator of a circuit may stand, as the items and options of an LP.

use std::ops::Range;

use super::tree::PathTree;
use crate::grid::{BusIx, Network, Power, sort_falling};
use crate::solve::dispatch::circuit::{Circuit, Task};
use crate::solve::lp::{Items, scatter};
use crate::solve::tolerance::ASSIGNMENT_NUDGE;

/// A bus's load, or the active or the reactive power of its generator.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub member: usize,
    /// For each unit that is served.
    pub draw: Power,
    /// The same in every switch state.
    pub name: u32,
}

/// A node at which a member may stand, and about how far it then is from the root.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    pub node: usize,
    length: f64,
    link: Option<u32>,
}

#[derive(Default)]
pub(super) struct Layout {
    pub tree: PathTree,
    /// The places of all members, and where each member's begin.
    places: Vec<Place>,
    starts: Vec<usize>,
    /// For each member of a plate, the node at which it is in an island. Plates that a severed run joins share one.
    pub islands: Vec<Option<usize>>,
    /// Whether each node is such an island, with a generator.
    pub is_lit: Vec<bool>,
    /// One for each item: first the loads, and then the generators with their ratings.
    pub sources: Vec<Source>,
    pub ratings: Vec<f64>,
    /// For each option, its node and the link that it is behind.
    pub nodes: Vec<usize>,
    pub links: Vec<Option<u32>>,
    /// The worth of the nominal load that has no place at all.
    pub stranded: f64,
    /// The worth of the dearest tier, and the scale of the nudges.
    pub dearest: f64,
    pub nudge: f64,
    scratch: Vec<Place>,
}

impl Source {
    pub fn name(bus: BusIx, part: usize) -> u32 {
        3 * bus.raw() + part as u32
    }
}

impl Layout {
    /// False if a link has two ways into a plate, so that no path is sure.
    pub fn lay_out(&mut self, circuit: &Circuit, task: Task, items: &mut Items) -> bool {
        if !circuit.lookaheads.iter().all(|ahead| ahead.is_whole) {
            return false;
        }
        self.tree.reset(task.net, circuit);
        self.place_members(task.net, circuit);
        self.add_islands(circuit, task);
        self.list_items(circuit, task, items);
        true
    }

    /// Those in the tree, or behind a link; not that in an island.
    pub fn places(&self, member: usize) -> &[Place] {
        &self.places[self.starts[member]..self.starts[member + 1]]
    }

    fn place_members(&mut self, net: &Network, circuit: &Circuit) {
        let mut is_plate = vec![false; circuit.nodes.len()];
        circuit
            .plates
            .iter()
            .copied()
            .chain(circuit.lookaheads.iter().map(|ahead| ahead.end))
            .for_each(|node| is_plate[node] = true);
        self.islands.clear();
        self.islands.extend(circuit.members.iter().map(|&(_, node)| is_plate[node].then_some(node)));

        // Each member's places are filled in from their end, which leaves `starts` at their beginning.
        self.starts.clear();
        self.starts.extend(self.islands.iter().map(|island| usize::from(island.is_none())).chain([0]));
        circuit.lookaheads.iter().flat_map(|ahead| ahead.all_steps()).for_each(|step| self.starts[step.member] += 1);
        let mut count = 0;
        for start in &mut self.starts {
            count += *start;
            *start = count;
        }
        self.places.resize(count, Place::default());
        let mut put = |member: usize, place: Place| {
            self.starts[member] -= 1;
            self.places[self.starts[member]] = place;
        };
        for (member, &(_, node)) in circuit.members.iter().enumerate().filter(|(_, member)| !is_plate[member.1]) {
            put(member, Place { node, length: self.tree.nodes[node].length, link: None });
        }
        for (link, ahead) in circuit.lookaheads.iter().enumerate() {
            let start = self.tree.nodes[ahead.end].length;
            self.scratch.clear();
            for step in ahead.all_steps() {
                let node = match self.scratch.get(step.parent) {
                    None => ahead.end,
                    Some(parent) if step.sure => self.tree.extend(net, parent.node, step.line),
                    Some(parent) => parent.node,
                };
                let place = Place { node, length: start + step.length, link: Some(link as u32) };
                self.scratch.push(place);
                put(step.member, place);
            }
        }
    }

    fn add_islands(&mut self, circuit: &Circuit, task: Task) {
        let mut groups: Vec<usize> = (0..circuit.nodes.len()).collect();
        for inlet in circuit.inlets.iter().filter(|inlet| inlet.member.is_some()) {
            let (from, to) = (groups[inlet.plate], groups[inlet.node]);
            groups.iter_mut().filter(|group| **group == from).for_each(|group| *group = to);
        }
        self.tree.first_island = self.tree.nodes.len();
        self.is_lit.clear();
        self.is_lit.resize(self.tree.nodes.len(), false);
        let mut nodes: Vec<Option<usize>> = vec![None; groups.len()];
        for (island, &(bus, _)) in self.islands.iter_mut().zip(&circuit.members) {
            let Some(own) = island else { continue };
            *own = *nodes[groups[*own]].get_or_insert_with(|| {
                self.is_lit.push(false);
                self.tree.add_root(0)
            });
            if task.resources[bus].generator > 0.0 && !std::mem::replace(&mut self.is_lit[*own], true) {
                self.tree.nodes[*own].name = u64::from(bus.raw()) + 1;
            }
        }
    }

    fn list_items(&mut self, circuit: &Circuit, task: Task, items: &mut Items) {
        let net = task.net;
        let mut tiers: Vec<_> = net.tiers.iter().map(|tier| (task.weights.of(tier.loss(1.0)), tier)).collect();
        sort_falling(&mut tiers, |&(worth, _)| worth);
        let cheapest = tiers.iter().map(|&(worth, _)| worth).rfind(|&worth| worth > 0.0).unwrap_or(1.0);
        let longest = net.lines.iter().fold(f64::MIN_POSITIVE, |sum, line| sum + line.length());
        (self.dearest, self.nudge, self.stranded) = (tiers[0].0, ASSIGNMENT_NUDGE * cheapest, 0.0);
        self.sources.clear();
        self.ratings.clear();
        self.nodes.clear();
        self.links.clear();
        items.list.clear();
        items.tiers.clear();
        items.nudges.clear();
        for (member, &(bus, _)) in circuit.members.iter().enumerate() {
            let data = &net.buses[bus];
            let size = data.p.max(data.q.abs());
            let source = Source { member, draw: [data.p / size, data.q / size], name: Source::name(bus, 0) };
            match (size > 0.0).then(|| self.add_options(source, longest, items)) {
                Some(options) if options.is_empty() => self.stranded += task.weights.of(data.worth),
                Some(options) => {
                    let first = items.tiers.len();
                    let own = tiers
                        .iter()
                        .map(|(worth, tier)| [worth * source.draw[0], size * tier.share_of(data.critical_share)]);
                    items.tiers.extend(own.filter(|[_, size]| *size > 0.0));
                    items.list.push((options, first..items.tiers.len()));
                    self.sources.push(source);
                }
                None => {}
            }
        }
        for (member, &(bus, _)) in circuit.members.iter().enumerate() {
            let limits = net.generator_limits(task.resources[bus].generator);
            for (kind, rating) in limits.into_iter().enumerate().filter(|&(_, rating)| rating > 0.0) {
                let draw = [0, 1].map(|own| -f64::from(own == kind));
                let source = Source { member, draw, name: Source::name(bus, 1 + kind) };
                let options = self.add_options(source, longest, items);
                items.list.push((options, items.tiers.len()..items.tiers.len() + 1));
                items.tiers.push([0.0, rating]);
                self.sources.push(source);
                self.ratings.push(rating);
            }
        }
    }

    /// Where prices are equal, the nudges send an item by its shortest path, and to an island last.
    fn add_options(&mut self, source: Source, longest: f64, items: &mut Items) -> Range<usize> {
        let (first, member) = (self.nodes.len(), source.member);
        let island = self.islands[member].filter(|&node| self.is_lit[node]).map(|node| Place {
            node,
            length: longest,
            link: None,
        });
        for place in self.places[self.starts[member]..self.starts[member + 1]].iter().chain(&island) {
            self.nodes.push(place.node);
            self.links.push(place.link);
            items.nudges.push(self.nudge * place.length / longest * (1.0 + 0.1 * scatter(source.name as usize)));
        }
        first..self.nodes.len()
    }
}
