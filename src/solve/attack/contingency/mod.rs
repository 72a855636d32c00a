//! The contingency search: shows that every attack has a restoration within a threshold, without listing the attacks.
//!
//! A restoration of some outages also answers any further outages: whatever they cut off goes dark, which adds at most
//! their damages (`Configuration::damages`). So the search adds only lines whose damages could pass the threshold, the
//! most damaging first, and bars each line from the branches after its own. Nothing here assumes that more outages cost
//! more: every attack is either visited or answered by the restoration of a subset.

mod stretch;

use super::coverage::subsets;
use super::damages::{self, Target};
use super::{Attacker, Library};
use crate::grid::{Forest, LineIx, Loss, PerLine, Purchase};
use crate::solve::dispatch::{Configuration, complete};
use crate::solve::restore::Restorer;
use crate::solve::tuning::KEPT_DEPTH;
use crate::solve::{Fault, Response};

/// How to go on after an attack whose best known restoration is over the threshold.
pub(crate) struct Verdict {
    /// An infinite threshold ends the pass, unfinished.
    pub threshold: f64,
    /// The work count at which to give up, if that is sooner than planned.
    pub until: u64,
}

/// Takes such an attack with its usable lines, and may improve the response.
pub(crate) type OnExcess<'a> =
    &'a mut dyn FnMut(&mut Restorer, &mut Response, &PerLine<bool>) -> Result<Verdict, Fault>;

/// The failure of a line, or of at least one line of a stretch, in order.
pub(crate) type Outage = Vec<LineIx>;

/// The attacks that add some of the `exposed` lines, or none, to a `stem` of outages.
pub(crate) struct Branch<'b> {
    pub stem: &'b [Outage],
    pub exposed: PerLine<bool>,
    /// The closed lines from which their restorations start, if not the normal ones.
    pub start: Option<&'b PerLine<bool>>,
}

/// The closed lines that answer no outage at all, and the first outage of each branch.
pub(crate) type Root = (PerLine<bool>, Vec<Outage>);

/// One pass over all attacks on a plan.
pub(crate) struct ContingencySearch<'a, 'n> {
    restorer: &'a mut Restorer<'n>,
    library: &'a mut Library,
    purchase: &'a Purchase,
    on_excess: OnExcess<'a>,
    threshold: f64,
    /// No attack costs more, so a pass whose threshold gets there is over.
    ceiling: f64,
    until: u64,
    /// The first so many outages are part of every attack.
    stem: usize,
    outages: Vec<Outage>,
    /// Where stretches are used, a mark that lines in series share.
    series: Option<PerLine<u128>>,
    usable: PerLine<bool>,
    /// The lines that this branch may still add.
    exposed: PerLine<bool>,
    /// One for each depth. A depth can reach the number of lines, so the search keeps its own stack.
    levels: Vec<Level>,
    /// One for each depth up to `KEPT_DEPTH`; deeper ones share the last.
    sweeps: Vec<Sweep>,
}

#[derive(Default)]
struct Level {
    /// The restoration of the outages down to here.
    closed: PerLine<bool>,
    /// The lines whose branches are done, or under way.
    barred: Vec<LineIx>,
    /// The lines that were usable until the last of those outages.
    opened: Vec<LineIx>,
}

/// A level's restoration, priced, and what may fail next.
#[derive(Default)]
struct Sweep {
    configuration: Configuration,
    loss: Loss,
    spares: Vec<LineIx>,
    /// The most damaging first.
    targets: Vec<Target>,
    tried: usize,
}

impl<'a, 'n> ContingencySearch<'a, 'n> {
    /// Returns the final threshold, or `None` if it was halted or the work ran out at `until`. Every attack on the
    /// `exposed` lines either has a restoration within that threshold or was shown to `on_excess`.
    pub fn run(
        attacker: &'a mut Attacker<'n>,
        exposed: PerLine<bool>,
        threshold: f64,
        until: u64,
        on_excess: OnExcess<'a>,
    ) -> Result<Option<f64>, Fault> {
        let whole = Branch { stem: &[], exposed, start: None };
        Self::of_branch(attacker, whole, threshold, until, on_excess)
    }

    /// The same for the attacks of one branch.
    pub fn of_branch(
        attacker: &'a mut Attacker<'n>,
        branch: Branch,
        threshold: f64,
        until: u64,
        on_excess: OnExcess<'a>,
    ) -> Result<Option<f64>, Fault> {
        let Attacker { restorer, library, purchase, uncovered } = attacker;
        let mut search = Self::new(restorer, library, purchase, branch, threshold, until, on_excess);
        let finished = threshold.is_finite() && search.search()?;
        if !finished && search.stem == 0 && threshold.is_finite() && search.threshold.is_finite() {
            *uncovered = uncovered.min(search.uncovered());
        }
        Ok(finished.then_some(search.threshold))
    }

    /// Answers no outage at all, and returns that restoration with the outages on which a pass would branch, in order. It
    /// keeps within the threshold every attack that has none of them. `None` if the pass is halted.
    pub fn first_outages(
        Attacker { restorer, library, purchase, .. }: &'a mut Attacker<'n>,
        exposed: PerLine<bool>,
        threshold: f64,
        on_excess: OnExcess<'a>,
    ) -> Result<Option<Root>, Fault> {
        let whole = Branch { stem: &[], exposed, start: None };
        let mut search = Self::new(restorer, library, purchase, whole, threshold, u64::MAX, on_excess);
        if !search.answer()? {
            return Ok(None);
        }
        let outages = std::iter::from_fn(|| search.next_outage().map(|(outage, _)| outage)).collect();
        Ok(Some((search.levels.swap_remove(0).closed, outages)))
    }

    fn new(
        restorer: &'a mut Restorer<'n>,
        library: &'a mut Library,
        purchase: &'a Purchase,
        Branch { stem, mut exposed, start }: Branch,
        threshold: f64,
        until: u64,
        on_excess: OnExcess<'a>,
    ) -> Self {
        let net = restorer.net;
        let usable = purchase.usable(net, &stem.concat());
        let in_stretches = net.shortcuts.stretches && !net.ac && net.max_outages <= KEPT_DEPTH;
        let series =
            in_stretches.then(|| Forest::new(net, &[], |line| usable[line]).loop_marks(net, |line| usable[line]));
        stem.iter().flatten().for_each(|&line| exposed[line] = false);
        let closed = complete(net, &usable, |line| start.map_or(net.lines[line].normally_closed, |start| start[line]));
        let mut levels: Vec<Level> = stem.iter().map(|_| Level::default()).collect();
        levels.push(Level { closed, ..Level::default() });
        let (outages, stem) = (stem.to_vec(), stem.len());
        let sweeps = (0..=KEPT_DEPTH).map(|_| Sweep::default()).collect();
        let ceiling = restorer.ceiling();
        Self {
            restorer,
            library,
            purchase,
            on_excess,
            threshold,
            ceiling,
            until,
            stem,
            outages,
            series,
            usable,
            exposed,
            levels,
            sweeps,
        }
    }

    fn is_moot(&self) -> bool {
        self.ceiling <= self.threshold && self.restorer.net.shortcuts.damage_bounds
    }

    fn search(&mut self) -> Result<bool, Fault> {
        let (clock, mut arrived) = (self.restorer.clock, true);
        while !self.is_moot() {
            if arrived && !self.answer()? {
                return Ok(false);
            }
            if self.is_moot() {
                break;
            }
            arrived = self.descend();
            if !arrived && !self.ascend() {
                break;
            }
            if (arrived || self.outages.len() >= KEPT_DEPTH) && clock.past(self.until) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Answers the current outages with as little effort as the threshold allows; false if the pass is halted.
    fn answer(&mut self) -> Result<bool, Fault> {
        let (depth, model) = (self.outages.len(), &mut self.restorer.model);
        let (closed, sweep) = (&mut self.levels[depth].closed, &mut self.sweeps[depth.min(KEPT_DEPTH)]);
        sweep.configuration.take(model, closed);
        let left = self.restorer.net.max_outages - depth;
        let suffices = |loss: &Loss| loss.cost <= self.threshold;
        let estimate = (left < 2).then(|| sweep.configuration.estimate(model)).filter(suffices);
        let curtailed = || (left == 0).then(|| sweep.configuration.curtail(model)).flatten().filter(suffices);
        sweep.loss = estimate.or_else(curtailed).unwrap_or_else(|| sweep.configuration.price(model));
        let is_whole = self.outages.iter().all(|outage| outage.len() == 1);
        if sweep.loss.cost > self.threshold && !is_whole {
            let closed = closed.clone();
            return self.halve(&closed);
        }
        if sweep.loss.cost > self.threshold {
            let mut outages = self.outages.concat();
            outages.sort_unstable();
            let mut response = Response { outages, closed: closed.clone(), cost: sweep.loss.cost, lower_bound: 0.0 };
            self.library.respond(self.restorer, &mut response, &self.usable, self.threshold, self.until)?;
            if response.cost > self.threshold {
                let verdict = (self.on_excess)(self.restorer, &mut response, &self.usable)?;
                (self.threshold, self.until) = (verdict.threshold, verdict.until.min(self.until));
                if self.threshold.is_infinite() {
                    return Ok(false);
                }
            }
            *closed = response.closed;
            sweep.configuration.take(&self.restorer.model, closed);
            sweep.loss = sweep.configuration.price(&mut self.restorer.model);
        }
        if is_whole {
            self.library.notice(sweep.configuration.island_cost(), self.threshold, self.outages.iter().flatten());
        }
        self.list_targets();
        Ok(true)
    }

    fn list_targets(&mut self) {
        let (net, depth) = (self.restorer.net, self.outages.len());
        let sweep = &mut self.sweeps[depth.min(KEPT_DEPTH)];
        sweep.targets.clear();
        sweep.tried = 0;
        if depth == net.max_outages {
            return;
        }
        if net.shortcuts.damage_bounds {
            let last_slack = (depth + 1 == net.max_outages).then_some(self.threshold - sweep.loss.cost);
            damages::list(net, &mut sweep.configuration, &self.exposed, last_slack, &mut sweep.targets);
        } else {
            let unbounded = Loss { cost: f64::INFINITY, critical: f64::INFINITY };
            sweep
                .targets
                .extend(net.lines.indices().filter(|&line| self.exposed[line]).map(|line| (None, line, unbounded)));
        }
        sweep.spares = Configuration::spares(net, &self.usable, &self.levels[depth].closed);
    }

    /// Takes the next outage whose damage may matter, and bars its lines. With it comes the position of its last line.
    fn next_outage(&mut self) -> Option<(Outage, Option<usize>)> {
        let (net, depth) = (self.restorer.net, self.outages.len());
        let left = net.max_outages - depth;
        if self.covers(&self.sweeps[depth.min(KEPT_DEPTH)], 0, left) {
            return None;
        }
        let sweep = &mut self.sweeps[depth.min(KEPT_DEPTH)];
        let (at, line, _) = sweep.targets[sweep.tried];
        sweep.tried += 1;
        let (outage, last) = self.stretch_from(line, at);
        let sweep = &mut self.sweeps[depth.min(KEPT_DEPTH)];
        outage.iter().for_each(|&line| self.exposed[line] = false);
        self.levels[depth].barred.extend(&outage);
        if outage.len() > 1 {
            sweep.targets.retain(|target| self.exposed[target.1]);
            sweep.tried = 0;
        }
        Some((outage, last))
    }

    /// Goes on to that outage; false if there is none.
    fn descend(&mut self) -> bool {
        let (net, depth) = (self.restorer.net, self.outages.len());
        let Some((outage, at)) = self.next_outage() else { return false };
        let (sweep, line) = (&self.sweeps[depth.min(KEPT_DEPTH)], outage[0]);
        if self.levels.len() == depth + 1 {
            self.levels.push(Level::default());
        }
        let [level, child] = &mut self.levels[depth..depth + 2] else { unreachable!("two levels were taken") };
        child.closed.clone_from(&level.closed);
        for &opened in outage.iter().flat_map(|line| net.opened_by(line)) {
            child.closed[opened] = false;
            child.opened.extend(std::mem::take(&mut self.usable[opened]).then_some(opened));
        }
        if net.lines[line].zone.is_some() {
            // A zone may cut off several subtrees.
            if sweep.spares.iter().any(|&spare| self.usable[spare]) {
                child.closed = complete(net, &self.usable, |line| level.closed[line]);
            }
        } else if let Some(spare) = at.and_then(|at| sweep.configuration.pick_up(net, &sweep.spares, at)) {
            child.closed[spare] = true;
        }
        self.outages.push(outage);
        true
    }

    /// Takes back the last outage; false at the top.
    fn ascend(&mut self) -> bool {
        let level = &mut self.levels[self.outages.len()];
        level.barred.drain(..).for_each(|line| self.exposed[line] = true);
        if self.outages.len() == self.stem {
            return false;
        }
        level.opened.drain(..).for_each(|line| self.usable[line] = true);
        self.outages.pop();
        if self.outages.len() >= KEPT_DEPTH {
            let sweep = &mut self.sweeps[KEPT_DEPTH];
            sweep.configuration.take(&self.restorer.model, &self.levels[self.outages.len()].closed);
            sweep.loss = sweep.configuration.price(&mut self.restorer.model);
            self.list_targets();
        }
        true
    }

    /// At least the number of attacks that a halted pass has not answered: all that extend the current one, and at each
    /// level above, those with a target that was still to be tried.
    fn uncovered(&self) -> f64 {
        let (most, depth) = (self.restorer.net.max_outages, self.outages.len());
        let mut exposed = self.exposed.iter().filter(|&&exposed| exposed).count() + self.levels[depth].barred.len();
        let mut uncovered = subsets(exposed, most - depth);
        for level in (0..depth).rev() {
            let (sweep, left) = (&self.sweeps[level.min(KEPT_DEPTH)], most - level);
            let untried = 0..sweep.targets.len().saturating_sub(sweep.tried);
            let waiting = match level < KEPT_DEPTH {
                true => untried.take_while(|&skipped| !self.covers(sweep, skipped, left)).count(),
                false => exposed,
            };
            uncovered += subsets(exposed, left) - subsets(exposed - waiting, left);
            exposed += self.levels[level].barred.len();
        }
        uncovered
    }

    /// Whether the loss stays within the threshold and the cap when any `left` of the untried targets fail, the
    /// first `skipped` aside.
    fn covers(&self, sweep: &Sweep, skipped: usize, left: usize) -> bool {
        let (net, targets) = (self.restorer.net, &sweep.targets[sweep.tried + skipped..]);
        let cost = || sweep.loss.cost + targets.iter().take(left).map(|target| target.2.cost).sum::<f64>();
        let critical = || {
            let (most, all) = (targets.iter().map(|target| target.2.critical))
                .fold((0.0, 0.0), |(most, all): (f64, f64), damage| (most.max(damage), all + damage));
            (sweep.loss.critical + all.min(left as f64 * most)).min(net.blackout.critical)
        };
        targets.is_empty() || cost() <= self.threshold && (net.critical_cap.is_none() || net.meets_cap(critical()))
    }
}
