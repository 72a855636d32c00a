//! Finds the steps behind each link: through its plate, and on into the severed runs that the plate can feed.

use super::lookahead::{Lookahead, Step};
use super::switch_state::Run;
use crate::grid::{BusIx, LineIx, Network, PerBus, PerLine};

pub(super) struct Walk<'a> {
    net: &'a Network,
    severed: &'a [Run],
    /// Each bus's circuit, and its place among that circuit's members.
    places: &'a PerBus<(usize, usize)>,
    /// The lines inside plates, and the marks of the loops that they form.
    inside: PerLine<bool>,
    marks: PerLine<u128>,
    /// The link behind which each bus was last met.
    seen_by: PerBus<Option<LineIx>>,
    /// The steps so far, and their buses.
    steps: Vec<Step>,
    buses: Vec<BusIx>,
}

impl<'a> Walk<'a> {
    pub fn new(
        net: &'a Network,
        severed: &'a [Run],
        places: &'a PerBus<(usize, usize)>,
        inside: PerLine<bool>,
        marks: PerLine<u128>,
    ) -> Self {
        let (steps, buses) = (Vec::with_capacity(net.buses.len()), Vec::with_capacity(net.buses.len()));
        Self { net, severed, places, inside, marks, seen_by: net.per_bus(None), steps, buses }
    }

    /// What lies behind the link `line`, whose `far` bus is at the node `end`.
    pub fn behind(&mut self, line: LineIx, far: BusIx, end: usize) -> Lookahead {
        self.steps.clear();
        self.buses.clear();
        self.steps.push(Step { member: self.places[far].1, parent: 0, line, sure: true, length: 0.0, raise: 0.0 });
        self.buses.push(far);
        self.seen_by[far] = Some(line);
        self.span_plate();
        let (within, mut is_whole, mut at) = (self.steps.len(), true, 0);
        while let Some(&bus) = self.buses.get(at).filter(|_| self.net.shortcuts.paths) {
            for run in self.severed.iter().filter(|run| run.far == bus) {
                match self.enter(at, run.last_line(), run.near) {
                    true => self.span_plate(),
                    false => is_whole = false,
                }
            }
            at += 1;
        }
        let (steps, beyond) = self.steps.split_at(within);
        Lookahead { end, steps: steps.to_vec(), beyond: beyond.to_vec(), is_whole }
    }

    /// Goes on from the last step to the rest of its plate.
    fn span_plate(&mut self) {
        let (net, mut at) = (self.net, self.steps.len() - 1);
        while let Some(&bus) = self.buses.get(at) {
            for &(line, next) in &net.adjacent[bus] {
                if self.inside[line] {
                    self.enter(at, line, next);
                }
            }
            at += 1;
        }
    }

    /// Takes a step; false if the bus has been met.
    fn enter(&mut self, parent: usize, line: LineIx, bus: BusIx) -> bool {
        let link = Some(self.steps[0].line);
        let is_new = std::mem::replace(&mut self.seen_by[bus], link) != link;
        if is_new {
            let (Step { sure, length, raise, .. }, data) = (self.steps[parent], &self.net.lines[line]);
            let sure = sure && self.marks[line] == 0 && data.drop_grows_with_flow();
            let (length, raise) = (length + data.length(), raise + data.boost_toward(bus)[1]);
            self.steps.push(Step { member: self.places[bus].1, parent, line, sure, length, raise });
            self.buses.push(bus);
        }
        is_new
    }
}
