//! A sketch as zones, whose dispatch LPs bound every completion from below.
//!
//! What the trees have reached obeys the full physics; each connected remainder is a plate (see `flow::Zone`).

use super::fingerprint;
use super::sketch::{Reach, Run, Severance, Sketch, State};
use crate::grid::{BusIx, Forest, LineIx, Network, PerBus, PerLine, Unions};
use crate::solve::flow::{Inlet, Probe, Step, Zone};

/// A part of the network that is dispatched on its own.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub zone: Zone,
    /// For each of the zone's probes, the reached bus at which its link starts.
    origins: Vec<BusIx>,
    /// For each member, the ways on from it other than along a bridge of its plate.
    exits: Vec<usize>,
    pub(super) key: u128,
}

/// A sketch being cut into pieces.
struct Cutter<'a> {
    net: &'a Network,
    sketch: &'a Sketch,
    reach: Reach,
    pieces: Vec<Piece>,
    /// Each bus's piece, and its place among that piece's members.
    places: PerBus<(usize, usize)>,
    nodes: PerBus<usize>,
}

impl Sketch {
    /// Settles the sketch and splits it. Only the `powered` buses may have a generator.
    pub fn pieces(&mut self, net: &Network, powered: &[BusIx]) -> Vec<Piece> {
        let reach = self.settle(net, powered);
        let mut cutter =
            Cutter { net, sketch: self, reach, pieces: Vec::new(), places: net.per_bus((0, 0)), nodes: net.per_bus(0) };
        cutter.place_buses();
        cutter.grow_trees();
        let links = cutter.links();
        cutter.lay_plates(&links);
        cutter.send_probes(&links);
        cutter.pieces
    }
}

/// An undecided line out of a tree.
struct Link {
    line: LineIx,
    near: BusIx,
    far: BusIx,
    end: usize,
}

impl Cutter<'_> {
    fn piece(&mut self, bus: BusIx) -> &mut Piece {
        &mut self.pieces[self.places[bus].0]
    }

    fn add_exit(&mut self, bus: BusIx) {
        let (piece, member) = self.places[bus];
        self.pieces[piece].exits[member] += 1;
    }

    /// Pieces are what stays connected once the substations are taken out.
    fn place_buses(&mut self) {
        let (net, states) = (self.net, &self.sketch.states);
        let standing = || net.lines.iter_enumerated().filter(|&(line, _)| states[line] != State::Open);
        let mut joined = Unions::new(net);
        for (_, line) in
            standing().filter(|(_, line)| !net.buses[line.from].substation && !net.buses[line.to].substation)
        {
            joined.join(line.from, line.to);
        }
        for bus in net.buses.indices().filter(|&bus| !net.buses[bus].substation) {
            let leader = joined.find(bus);
            let index = if leader == bus { self.pieces.len() } else { self.places[leader].0 };
            if leader == bus {
                self.pieces.push(Piece { zone: Zone::new(true), origins: Vec::new(), exits: Vec::new(), key: 0 });
            }
            let piece = &mut self.pieces[index];
            self.places[bus] = (index, piece.exits.len());
            piece.zone.members.push((bus, 0));
            piece.zone.fed &= !self.reach.seeds.contains(&bus);
            piece.exits.push(0);
            piece.key ^= fingerprint::of_bus(bus).rotate_left(u32::from(self.reach.holds(bus)));
        }
        for (index, line) in standing() {
            let mark = if states[index] == State::Closed {
                fingerprint::of_closed(index)
            } else {
                fingerprint::of_undecided(index)
            };
            self.piece(if net.buses[line.to].substation { line.from } else { line.to }).key ^= mark;
        }
        for run in &self.sketch.severed {
            self.piece(run.near).key ^=
                fingerprint::of_undecided(run.line).rotate_left(1 + u32::from(run.near < run.far));
        }
    }

    fn grow_trees(&mut self) {
        let slots = &self.reach.closed.slots;
        for slot in &slots[..self.reach.count] {
            if let Some(line) = slot.line {
                let parent = self.nodes[slots[slot.parent].bus];
                self.nodes[slot.bus] = self.pieces[self.places[slot.bus].0].zone.extend(self.net, parent, line);
            }
        }
    }

    fn links(&mut self) -> Vec<Link> {
        let net = self.net;
        let mut links: Vec<Link> = Vec::new();
        for (line, data) in
            net.lines.iter_enumerated().filter(|&(line, _)| self.sketch.states[line] == State::Undecided)
        {
            let (near, far) = if self.reach.holds(data.from) { (data.from, data.to) } else { (data.to, data.from) };
            if self.reach.holds(near) {
                let parent = self.nodes[near];
                links.push(Link { line, near, far, end: self.piece(far).zone.extend(net, parent, line) });
                self.add_exit(far);
            }
        }
        links
    }

    /// A plate with one link and no other inlet sits on that link's far end, and needs no rows of its own.
    fn lay_plates(&mut self, links: &[Link]) {
        let (net, sketch) = (self.net, self.sketch);
        let mut plates = sketch.plates(net, &self.reach);
        let mut inlets: PerBus<usize> = net.per_bus(0);
        links.iter().for_each(|link| inlets[plates.find(link.far)] += 1);
        sketch.severed.iter().for_each(|run| inlets[plates.find(run.near)] += 2);
        for bus in net.buses.indices().filter(|&bus| !net.buses[bus].substation) {
            let leader = plates.find(bus);
            if leader != bus {
                self.nodes[bus] = self.nodes[leader];
            } else if !self.reach.holds(bus) {
                let only = links.iter().find(|link| inlets[bus] == 1 && plates.find(link.far) == bus);
                self.nodes[bus] = only.map_or_else(|| self.piece(bus).zone.add_plate(), |link| link.end);
            }
            let (piece, member) = self.places[bus];
            self.pieces[piece].zone.members[member].1 = self.nodes[bus];
        }
        for link in links {
            let inlet = Inlet { plate: self.nodes[link.far], node: link.end, member: None };
            self.piece(link.far).zone.inlets.extend((inlet.plate != inlet.node).then_some(inlet));
        }
        for run in &sketch.severed {
            let inlet =
                Inlet { plate: self.nodes[run.near], node: self.nodes[run.far], member: Some(self.places[run.far].1) };
            self.piece(run.near).zone.inlets.push(inlet);
            self.add_exit(run.near);
        }
    }

    fn send_probes(&mut self, links: &[Link]) {
        let net = self.net;
        let inside: PerLine<bool> =
            net.lines.indices().map(|line| self.sketch.is_inside_plate(net, &self.reach, line)).collect();
        let marks = Forest::new(net, &[], |line| inside[line]).loop_marks(net, |line| inside[line]);
        for line in net.lines.indices().filter(|&line| marks[line] != 0) {
            self.add_exit(net.lines[line].from);
            self.add_exit(net.lines[line].to);
        }
        let mut seen_by: PerBus<usize> = net.per_bus(usize::MAX);
        for (index, link) in links.iter().enumerate() {
            let piece = &mut self.pieces[self.places[link.far].0];
            let mut steps = vec![Step { member: self.places[link.far].1, parent: 0, line: link.line, sure: true }];
            seen_by[link.far] = index;
            let mut parent = 0;
            while let Some(&Step { member, sure, .. }) = steps.get(parent) {
                for &(line, bus) in net.adjacent[piece.zone.members[member].0].iter().filter(|&&(line, _)| inside[line])
                {
                    if std::mem::replace(&mut seen_by[bus], index) != index {
                        let sure = sure && marks[line] == 0 && net.lines[line].x >= 0.0;
                        steps.push(Step { member: self.places[bus].1, parent, line, sure });
                    }
                }
                parent += 1;
            }
            piece.zone.probes.push(Probe { end: link.end, steps });
            piece.origins.push(link.near);
        }
    }
}

impl Piece {
    /// The run to decide behind a probe's link: up to the first junction; half way, where the only other way out is
    /// one link; and toward the `strained` step in a dead end.
    pub(super) fn run(&self, sketch: &Sketch, probe: usize, strained: usize) -> Run {
        let (origin, probe) = (self.origins[probe], &self.zone.probes[probe]);
        let steps = &probe.steps;
        let mut exits: Vec<usize> = steps.iter().map(|step| self.exits[step.member]).collect();
        exits[0] -= 1;
        (1..steps.len()).rev().for_each(|at| exits[steps[at].parent] += exits[at]);
        let leads_on = |&at: &usize| steps[at].sure && exits[at] == exits[0];
        let last =
            if exits[0] == 0 { probe.path_up(strained).find(leads_on) } else { (0..steps.len()).rfind(leads_on) };
        let mut path: Vec<usize> = probe.path_up(last.unwrap_or(0)).chain([0]).collect();
        path.retain(|&at| sketch.states[steps[at].line] == State::Undecided);
        path.reverse();
        if exits[0] == 1 {
            path.truncate(path.len().div_ceil(2));
        }
        let bus = |at: usize| self.zone.members[steps[at].member].0;
        let end = path[path.len() - 1];
        let near = if end == 0 { origin } else { bus(steps[end].parent) };
        Run {
            lines: path.iter().map(|&at| steps[at].line).collect(),
            end: Severance { origin, line: steps[end].line, near, far: bus(end) },
        }
    }
}
