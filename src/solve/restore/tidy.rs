//! Among equally cheap switch states, one with few switch operations.

use super::Restorer;
use super::exchange::moves;
use crate::grid::{LineIx, Network, PerLine, Purchase};
use crate::solve::Response;
use crate::solve::dispatch::Configuration;
use crate::solve::tuning::{AC_TIDY_SIZE, AC_TIDY_WORK, AC_WORTH_SWITCHING, TIDY_WORK};

fn operations(net: &Network, usable: &PerLine<bool>, closed: &PerLine<bool>) -> usize {
    net.lines.indices().filter(|&line| usable[line] && closed[line] != net.lines[line].normally_closed).count()
}

impl Restorer<'_> {
    /// Undoes switch operations while the cost stays within `ceiling`: from this forest, and from one reached afresh
    /// from the normal state. Returns whichever needs fewer.
    pub(super) fn tidy(&mut self, closed: &PerLine<bool>, usable: &PerLine<bool>, ceiling: f64) -> PerLine<bool> {
        let mut closed = closed.clone();
        self.undo_operations(&mut closed, usable, ceiling);
        if operations(self.net, usable, &closed) > 1 && !self.clock.expired() {
            let mut fresh = self.first_response(Vec::new(), usable);
            self.exchange(&mut fresh, usable, ceiling, self.clock.after(TIDY_WORK));
            if fresh.cost <= ceiling {
                self.undo_operations(&mut fresh.closed, usable, ceiling);
                if operations(self.net, usable, &fresh.closed) < operations(self.net, usable, &closed) {
                    return fresh.closed;
                }
            }
        }
        closed
    }

    /// Changes to a forest that costs no more than `ceiling` here, if it would lose less under AC power flow.
    pub(super) fn lean_toward_ac(
        &mut self,
        purchase: &Purchase,
        closed: &mut PerLine<bool>,
        usable: &PerLine<bool>,
        ceiling: f64,
    ) {
        let is_large = self.net.sequential && self.net.spans.len().pow(2) * self.net.buses.len() > AC_TIDY_SIZE;
        if is_large || Configuration::spares(self.net, usable, closed).is_empty() {
            return;
        }
        let (net, clock) = (self.net.under_ac(), self.clock.part(1.0, AC_TIDY_WORK));
        let mut ac = Restorer::new(&net, &clock, purchase.resources(&net));
        let before = ac.model.loss(closed).cost;
        let mut trial = Response { outages: Vec::new(), closed: closed.clone(), cost: before, lower_bound: 0.0 };
        ac.exchange(&mut trial, usable, ceiling, u64::MAX);
        // Lower losses alone are not worth a switch operation.
        if trial.cost <= ceiling.max(before - AC_WORTH_SWITCHING * (before - ceiling)) && trial.closed != *closed {
            let clock = self.clock.part(1.0, AC_TIDY_WORK);
            let mut ac = Restorer::new(&net, &clock, purchase.resources(&net));
            ac.undo_operations(&mut trial.closed, usable, ceiling.max(trial.cost + net.cost_tolerance(trial.cost)));
            if self.model.loss(&trial.closed).cost <= ceiling {
                *closed = trial.closed;
            }
        }
    }

    fn undo_operations(&mut self, closed: &mut PerLine<bool>, usable: &PerLine<bool>, ceiling: f64) {
        let net = self.net;
        let normal = |line: LineIx| net.lines[line].normally_closed;
        let until = self.clock.after(TIDY_WORK);
        let mut configuration = Configuration::default();
        'undo: loop {
            configuration.take(&self.model, closed);
            let steps = moves(net, &configuration, usable, closed);
            for step in steps.into_iter().filter(|step| step.close.is_none_or(normal) && !step.open.is_some_and(normal))
            {
                step.toggle(closed);
                if !self.clock.past(until) && self.model.loss(closed).cost <= ceiling {
                    continue 'undo;
                }
                step.toggle(closed);
            }
            return;
        }
    }
}
