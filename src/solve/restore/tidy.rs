//! Among equally cheap switch states, one with few switch operations.

use super::exchange::moves;
use super::{Restorer, Survey};
use crate::grid::{LineIx, Network, PerLine};
use crate::solve::{Fault, Response};

/// The work allowed for tidying one restoration.
const TIDY_WORK: u64 = 10_000_000;

fn operations(net: &Network, usable: &PerLine<bool>, closed: &PerLine<bool>) -> usize {
    net.lines.indices().filter(|&line| usable[line] && closed[line] != net.lines[line].normally_closed).count()
}

impl Restorer<'_> {
    /// Undoes switch operations while the cost stays the same: from the response's own forest, and from one reached
    /// afresh from the normal state. Keeps whichever needs fewer.
    pub(super) fn tidy(&mut self, response: &mut Response, usable: &PerLine<bool>) -> Result<(), Fault> {
        let ceiling = response.cost + self.net.cost_tolerance();
        self.undo_operations(&mut response.closed, usable, ceiling)?;
        if operations(self.net, usable, &response.closed) > 1 {
            let mut fresh = self.first_response(Vec::new(), usable)?;
            self.exchange(&mut fresh, usable, ceiling, self.clock.after(TIDY_WORK))?;
            if fresh.cost <= ceiling {
                self.undo_operations(&mut fresh.closed, usable, ceiling)?;
                if operations(self.net, usable, &fresh.closed) < operations(self.net, usable, &response.closed) {
                    response.closed = fresh.closed;
                }
            }
        }
        response.cost = self.loss(&response.closed)?.cost;
        Ok(())
    }

    fn undo_operations(
        &mut self,
        closed: &mut PerLine<bool>,
        usable: &PerLine<bool>,
        ceiling: f64,
    ) -> Result<(), Fault> {
        let net = self.net;
        let normal = |line: LineIx| net.lines[line].normally_closed;
        let until = self.clock.after(TIDY_WORK);
        let mut survey = Survey::default();
        'undo: loop {
            survey.take(self, closed);
            let steps = moves(net, &survey, usable, closed);
            for step in steps.into_iter().filter(|step| step.close.is_none_or(normal) && !step.open.is_some_and(normal))
            {
                step.toggle(closed);
                if !self.clock.past(until) && self.loss(closed)?.cost <= ceiling {
                    continue 'undo;
                }
                step.toggle(closed);
            }
            return Ok(());
        }
    }
}
