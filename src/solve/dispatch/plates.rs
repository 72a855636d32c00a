//! A partial switch state as circuits, whose dispatch LPs bound every completion from below.
//!
//! What the trees have reached obeys the full physics; each connected remainder is a plate. A completion's dispatch is
//! a point of these LPs: sum its flows into each plate by inlet, with none on a link that it leaves open.

use super::circuit::{Circuit, Inlet};
use super::fingerprint;
use super::switch_state::{PartialSwitchState, Position, Reach, Run};
use super::walk::Walk;
use crate::grid::{BusIx, Forest, LineIx, Network, PerBus, PerLine, Unions};

/// A part of the network that is dispatched on its own.
#[derive(Clone, Debug)]
pub(crate) struct RelaxedCircuit {
    pub circuit: Circuit,
    /// For each of the circuit's lookaheads, the reached bus at which its link starts.
    origins: Vec<BusIx>,
    /// For each member, the ways on from it other than along a bridge of its plate.
    exits: Vec<usize>,
    pub(super) key: u128,
}

/// A state being cut into circuits.
struct Splitter<'a> {
    net: &'a Network,
    state: &'a PartialSwitchState,
    reach: Reach,
    circuits: Vec<RelaxedCircuit>,
    /// Each bus's circuit, and its place among that circuit's members.
    places: PerBus<(usize, usize)>,
    nodes: PerBus<usize>,
}

impl PartialSwitchState {
    /// Settles the state and splits it. Only the `powered` buses may have a generator.
    pub(super) fn circuits(&mut self, net: &Network, powered: &[BusIx]) -> Vec<RelaxedCircuit> {
        let reach = self.settle(net, powered);
        let mut splitter = Splitter {
            net,
            state: self,
            reach,
            circuits: Vec::new(),
            places: net.per_bus((0, 0)),
            nodes: net.per_bus(0),
        };
        splitter.place_buses();
        splitter.grow_trees();
        let links = splitter.links();
        splitter.lay_plates(&links);
        splitter.look_ahead(&links);
        splitter.circuits
    }
}

/// An undecided line out of a tree.
struct Link {
    line: LineIx,
    near: BusIx,
    far: BusIx,
    end: usize,
}

impl Splitter<'_> {
    fn relaxed(&mut self, bus: BusIx) -> &mut RelaxedCircuit {
        &mut self.circuits[self.places[bus].0]
    }

    fn add_exit(&mut self, bus: BusIx) {
        let (relaxed, member) = self.places[bus];
        self.circuits[relaxed].exits[member] += 1;
    }

    /// Circuits are what stays connected once the substations are taken out.
    fn place_buses(&mut self) {
        let (net, positions) = (self.net, &self.state.positions);
        let standing = || net.lines.iter_enumerated().filter(|&(line, _)| positions[line] != Position::Open);
        let mut joined = Unions::new(net);
        for (_, line) in
            standing().filter(|(_, line)| !net.buses[line.from].substation && !net.buses[line.to].substation)
        {
            joined.join(line.from, line.to);
        }
        let mut sizes: PerBus<usize> = net.per_bus(0);
        net.buses.indices().for_each(|bus| sizes[joined.find(bus)] += 1);
        for bus in net.buses.indices().filter(|&bus| !net.buses[bus].substation) {
            let leader = joined.find(bus);
            let index = if leader == bus { self.circuits.len() } else { self.places[leader].0 };
            if leader == bus {
                let (mut circuit, exits) = (Circuit::new(true), Vec::with_capacity(sizes[bus]));
                circuit.members.reserve(sizes[bus]);
                circuit.nodes.reserve(sizes[bus]);
                self.circuits.push(RelaxedCircuit { circuit, origins: Vec::new(), exits, key: 0 });
            }
            let relaxed = &mut self.circuits[index];
            self.places[bus] = (index, relaxed.exits.len());
            relaxed.circuit.members.push((bus, 0));
            relaxed.circuit.fed &=
                !self.reach.holds(bus) || self.reach.closed.is_fed(net, self.reach.closed.position[bus]);
            relaxed.exits.push(0);
            relaxed.key ^= fingerprint::of_bus(bus).rotate_left(u32::from(self.reach.holds(bus)));
        }
        for (index, line) in standing() {
            let mark = if positions[index] == Position::Closed {
                fingerprint::of_closed(index)
            } else {
                fingerprint::of_undecided(index)
            };
            self.relaxed(if net.buses[line.to].substation { line.from } else { line.to }).key ^= mark;
        }
        for run in &self.state.severed {
            self.relaxed(run.near).key ^=
                fingerprint::of_undecided(run.last_line()).rotate_left(1 + u32::from(run.near < run.far));
        }
    }

    fn grow_trees(&mut self) {
        let slots = &self.reach.closed.slots;
        for slot in &slots[..self.reach.count] {
            if let Some(line) = slot.line {
                let parent = self.nodes[slots[slot.parent].bus];
                let circuit = &mut self.circuits[self.places[slot.bus].0].circuit;
                self.nodes[slot.bus] = circuit.extend(self.net, parent, line, slot.bus);
            }
        }
    }

    fn links(&mut self) -> Vec<Link> {
        let net = self.net;
        let mut links: Vec<Link> = Vec::new();
        for (line, data) in
            net.lines.iter_enumerated().filter(|&(line, _)| self.state.positions[line] == Position::Undecided)
        {
            let (near, far) = if self.reach.holds(data.from) { (data.from, data.to) } else { (data.to, data.from) };
            if self.reach.holds(near) {
                let parent = self.nodes[near];
                links.push(Link { line, near, far, end: self.relaxed(far).circuit.extend(net, parent, line, far) });
                self.add_exit(far);
            }
        }
        links
    }

    /// A plate with one link and no other inlet sits on that link's far end, and needs no rows of its own.
    fn lay_plates(&mut self, links: &[Link]) {
        let (net, state) = (self.net, self.state);
        let mut plates = state.plates(net, &self.reach);
        let mut inlets: PerBus<usize> = net.per_bus(0);
        let mut link_end: PerBus<usize> = net.per_bus(0);
        for link in links {
            inlets[plates.find(link.far)] += 1;
            link_end[plates.find(link.far)] = link.end;
        }
        state.severed.iter().for_each(|run| inlets[plates.find(run.near)] += 2);
        for bus in net.buses.indices().filter(|&bus| !net.buses[bus].substation) {
            let leader = plates.find(bus);
            if leader != bus {
                self.nodes[bus] = self.nodes[leader];
            } else if !self.reach.holds(bus) {
                self.nodes[bus] = if inlets[bus] == 1 { link_end[bus] } else { self.relaxed(bus).circuit.add_plate() };
            }
            let (relaxed, member) = self.places[bus];
            self.circuits[relaxed].circuit.members[member].1 = self.nodes[bus];
        }
        for link in links {
            let inlet = Inlet { plate: self.nodes[link.far], node: link.end, member: None };
            self.relaxed(link.far).circuit.inlets.extend((inlet.plate != inlet.node).then_some(inlet));
        }
        for run in &state.severed {
            let inlet =
                Inlet { plate: self.nodes[run.near], node: self.nodes[run.far], member: Some(self.places[run.far].1) };
            self.relaxed(run.near).circuit.inlets.push(inlet);
            self.add_exit(run.near);
        }
    }

    fn look_ahead(&mut self, links: &[Link]) {
        let net = self.net;
        let inside: PerLine<bool> =
            net.lines.indices().map(|line| self.state.is_inside_plate(net, &self.reach, line)).collect();
        let marks = Forest::new(net, &[], |line| inside[line]).loop_marks(net, |line| inside[line]);
        for line in net.lines.indices().filter(|&line| marks[line] != 0) {
            self.add_exit(net.lines[line].from);
            self.add_exit(net.lines[line].to);
        }
        let mut walk = Walk::new(net, &self.state.severed, &self.places, inside, marks);
        for link in links {
            let relaxed = &mut self.circuits[self.places[link.far].0];
            relaxed.circuit.lookaheads.push(walk.behind(link.line, link.far, link.end));
            relaxed.origins.push(link.near);
        }
    }
}

impl RelaxedCircuit {
    /// The run to decide behind a link: up to the first junction; half way, where the only other way out is
    /// one link; and toward the `strained` step in a dead end.
    pub fn run(&self, net: &Network, state: &PartialSwitchState, link: usize, strained: usize) -> Run {
        let (origin, lookahead) = (self.origins[link], &self.circuit.lookaheads[link]);
        let steps = &lookahead.steps;
        let mut exits: Vec<usize> = steps.iter().map(|step| self.exits[step.member]).collect();
        exits[0] -= 1;
        (1..steps.len()).rev().for_each(|at| exits[steps[at].parent] += exits[at]);
        let leads_on = |&at: &usize| steps[at].sure && exits[at] == exits[0];
        let last =
            if exits[0] == 0 { lookahead.path_up(strained).find(leads_on) } else { (0..steps.len()).rfind(leads_on) };
        let mut path: Vec<usize> = lookahead.path_up(last.unwrap_or(0)).chain([0]).collect();
        path.retain(|&at| state.positions[steps[at].line] == Position::Undecided);
        path.reverse();
        if !net.shortcuts.severed_runs {
            path.truncate(1);
        } else if exits[0] == 1 {
            path.truncate(path.len().div_ceil(2));
        }
        let bus = |at: usize| self.circuit.members[steps[at].member].0;
        let end = path[path.len() - 1];
        let near = if end == 0 { origin } else { bus(steps[end].parent) };
        Run { lines: path.iter().map(|&at| steps[at].line).collect(), origin, near, far: bus(end) }
    }
}
