//! Switchable lines in series, which fail together as one outage.
//!
//! The operator could open them all whichever had failed, so one restoration answers for each. Where that costs too
//! much, the stretch is halved.

use super::{ContingencySearch, Outage};
use crate::grid::{Control, LineIx, PerLine};
use crate::solve::Fault;
use crate::solve::dispatch::complete;

impl ContingencySearch<'_, '_> {
    /// The line at a position of the current forest, with as many behind it as the threshold has room for, and the
    /// position of the last.
    pub(super) fn stretch_from(&self, line: LineIx, at: Option<usize>) -> (Outage, Option<usize>) {
        let (net, depth, mut outage, mut last) = (self.restorer.net, self.outages.len(), vec![line], at);
        let can_join = |line: LineIx| self.exposed[line] && net.lines[line].control == Control::Switchable;
        if let (Some(series), Some(top), true) = (&self.series, at, can_join(line)) {
            let sweep = &self.sweeps[depth];
            let room = (self.threshold - sweep.loss.cost) / (net.max_outages - depth) as f64;
            let is_next = |other: LineIx| series[other] == series[line] && can_join(other);
            for (at, next) in sweep.configuration.stretch(net, top, room, is_next) {
                last = Some(at);
                outage.push(next);
            }
        }
        (outage, last)
    }

    /// Searches the attacks of the current outages in two parts: those with a line in the first half of the longest
    /// stretch, and those without. It leaves nothing to try at this depth; false if the pass is halted.
    pub(super) fn halve(&mut self, closed: &PerLine<bool>) -> Result<bool, Fault> {
        let (net, depth) = (self.restorer.net, self.outages.len());
        let longest = (0..depth).max_by_key(|&at| self.outages[at].len()).expect("one outage is a stretch");
        let (whole, usable, stem) = (self.outages[longest].clone(), self.usable.clone(), self.stem);
        let (first, second) = whole.split_at(whole.len() / 2);
        for (half, exposed) in [(first, second), (second, &[][..])] {
            (self.outages[longest], self.stem) = (half.to_vec(), depth);
            self.usable = self.purchase.usable(net, &self.outages.concat());
            self.levels[depth].closed = complete(net, &self.usable, |line| closed[line]);
            exposed.iter().for_each(|&line| self.exposed[line] = true);
            let finished = self.search()?;
            if !finished || self.is_moot() {
                return Ok(finished);
            }
            exposed.iter().for_each(|&line| self.exposed[line] = false);
        }
        (self.outages[longest], self.usable, self.stem) = (whole, usable, stem);
        (self.sweeps[depth].tried, self.sweeps[depth].targets) = (0, Vec::new());
        Ok(true)
    }
}
