//! Shows that every attack has a restoration within a threshold, without listing the attacks.
//!
//! A restoration of some outages also answers any further outages: whatever they cut off goes dark, which adds at most
//! their damages (`Survey::damages`). So the search adds only lines whose damages could pass the threshold, the most
//! damaging first, and bars each line from the branches after its own. Nothing here assumes that more outages cost
//! more: every attack is either visited or answered by the restoration of a subset.

use super::Playbook;
use crate::grid::{LineIx, PerLine, Purchase, sort_falling};
use crate::solve::flow::Loss;
use crate::solve::restore::{Restorer, Survey};
use crate::solve::{Fault, Response};

/// How to go on after an attack whose best known restoration is over the threshold.
pub(crate) struct Verdict {
    /// An infinite threshold ends the pass, unfinished.
    pub threshold: f64,
    /// The work count at which to give up, if that is sooner than planned.
    pub until: u64,
}

/// Takes such an attack with its usable lines, and may improve the response.
pub(crate) type Judge<'a> = &'a mut dyn FnMut(&mut Restorer, &mut Response, &PerLine<bool>) -> Result<Verdict, Fault>;

/// One pass over all attacks on a plan.
pub(crate) struct Patrol<'a, 'n> {
    restorer: &'a mut Restorer<'n>,
    playbook: &'a mut Playbook,
    judge: Judge<'a>,
    threshold: f64,
    until: u64,
    /// The loss when no line carries power, which no attack can worsen.
    ceiling: Loss,
    outages: Vec<LineIx>,
    usable: PerLine<bool>,
    /// The lines that this branch may still add.
    exposed: PerLine<bool>,
    /// Buffers, one for each depth not in use.
    spare_levels: Vec<Level>,
}

#[derive(Default)]
struct Level {
    closed: PerLine<bool>,
    survey: Survey,
    targets: Vec<(usize, LineIx, Loss)>,
}

impl<'a, 'n> Patrol<'a, 'n> {
    /// Returns the final threshold, or `None` if the judge halted or the work ran out at `until`. Every attack either
    /// has a restoration within that threshold or was shown to the judge.
    pub fn run(
        restorer: &'a mut Restorer<'n>,
        playbook: &'a mut Playbook,
        purchase: &Purchase,
        threshold: f64,
        until: u64,
        judge: Judge<'a>,
    ) -> Result<Option<f64>, Fault> {
        let net = restorer.net;
        let usable = purchase.usable(net, &[]);
        let closed = restorer.first_response(Vec::new(), &usable)?.closed;
        let ceiling = restorer.loss(&net.per_line(false))?;
        let exposed = purchase.exposed(net);
        let (outages, spare_levels) = (Vec::new(), Vec::new());
        let mut patrol =
            Self { restorer, playbook, judge, threshold, until, ceiling, outages, usable, exposed, spare_levels };
        let finished = threshold.is_finite() && patrol.visit(&mut Level { closed, ..Level::default() })?;
        Ok(finished.then_some(patrol.threshold))
    }

    fn visit(&mut self, level: &mut Level) -> Result<bool, Fault> {
        let net = self.restorer.net;
        if self.ceiling.cost <= self.threshold {
            return Ok(true);
        }
        let left = net.max_outages - self.outages.len();
        let Some(loss) = self.answer(level, left)? else { return Ok(false) };
        self.playbook.notice(level.survey.island_cost(), self.threshold, &self.outages);
        if left == 0 {
            return Ok(true);
        }
        level.targets.clear();
        level.survey.damages(net, |at, line, damage| {
            if self.exposed[line] && (damage.cost > 0.0 || damage.critical > 0.0) {
                level.targets.push((at, line, damage));
            }
        });
        sort_falling(&mut level.targets, |(_, _, damage)| damage.cost);
        let spares = Survey::spares(net, &self.usable, &level.closed);
        let mut child = self.spare_levels.pop().unwrap_or_default();
        let (mut tried, mut finished) = (0, true);
        while finished && tried < level.targets.len() && !self.covers(loss, &level.targets[tried..], left) {
            let (at, line, _) = level.targets[tried];
            tried += 1;
            child.closed.clone_from(&level.closed);
            child.closed[line] = false;
            if let Some(spare) = level.survey.pick_up(net, &spares, at) {
                child.closed[spare] = true;
            }
            (self.exposed[line], self.usable[line]) = (false, false);
            self.outages.push(line);
            finished = !self.restorer.clock.past(self.until) && self.visit(&mut child)?;
            self.outages.pop();
            self.usable[line] = true;
        }
        level.targets[..tried].iter().for_each(|&(_, line, _)| self.exposed[line] = true);
        self.spare_levels.push(child);
        Ok(finished)
    }

    /// Whether `loss` stays within the threshold and the cap when any `left` of the sorted targets fail.
    fn covers(&self, loss: Loss, targets: &[(usize, LineIx, Loss)], left: usize) -> bool {
        let net = self.restorer.net;
        let cost: f64 = targets.iter().take(left).map(|target| target.2.cost).sum();
        let critical = || left as f64 * targets.iter().fold(0.0, |most: f64, target| most.max(target.2.critical));
        loss.cost + cost <= self.threshold
            && (net.critical_cap.is_none() || net.meets_cap((loss.critical + critical()).min(net.blackout_critical)))
    }

    /// Answers the current outages with as little effort as the threshold allows; `None` if the judge halts.
    fn answer(&mut self, level: &mut Level, left: usize) -> Result<Option<Loss>, Fault> {
        level.survey.take(self.restorer, &level.closed);
        if left < 2 {
            let loss = level.survey.estimate(self.restorer.net);
            if loss.cost <= self.threshold {
                return Ok(Some(loss));
            }
        }
        let loss = level.survey.price(self.restorer)?;
        if loss.cost <= self.threshold {
            return Ok(Some(loss));
        }
        let mut outages = self.outages.clone();
        outages.sort_unstable();
        let mut response = Response { outages, closed: level.closed.clone(), cost: loss.cost, lower_bound: 0.0 };
        self.playbook.respond(self.restorer, &mut response, &self.usable, self.threshold, self.until)?;
        if response.cost > self.threshold {
            let verdict = (self.judge)(self.restorer, &mut response, &self.usable)?;
            (self.threshold, self.until) = (verdict.threshold, verdict.until.min(self.until));
            if self.threshold.is_infinite() {
                return Ok(None);
            }
        }
        level.closed = response.closed;
        level.survey.take(self.restorer, &level.closed);
        level.survey.price(self.restorer).map(Some)
    }
}
