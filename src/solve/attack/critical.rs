//! The most critical energy that any attack loses under its cheapest restoration.
//!
//! Let `p` be the price of critical energy, and `d ≤ p` a discount on it. If an attack has a restoration that costs `U`,
//! its cheapest costs no more. If that one loses `L`, it costs at most `U − d × L` at the discounted price, and no
//! restoration costs less there than the island bound `F`. So
//!
//! ```text
//! L  ≤  U / p        and        L  ≤  (U − F) / d
//! ```
//!
//! With `d` such that critical load still ranks first, the second is exact for an attack that only strands islands.
//! Turned round, the two give an *allowance*: the cost up to which a restoration shows that `L` is no new record. `F`
//! holds under further outages too, so the search skips those whose damages in dollars stay within the allowance.
//!
//! An attack with no restoration within its allowance is restored exactly. That settles only the further failures of
//! switches that it leaves open, which take options away and leave it the cheapest. Every other line is tried.

use super::damages::{self, Target};
use super::islands::Islands;
use super::{Attacker, Library, just_over, targets};
use crate::grid::{Control, LineIx, Loss, Network, PerBus, PerLine, Purchase, Resources, Weights};
use crate::solve::dispatch::{Configuration, complete};
use crate::solve::restore::Goal;
use crate::solve::tolerance::CRITICAL_RESOLUTION;
use crate::solve::tuning::{CRITICAL_DEPTH, CRITICAL_WORK, SETTLING_WORK};
use crate::solve::{Clock, Fault, Response};

/// What is known of the most critical energy lost.
#[derive(Clone, Debug)]
pub(crate) struct CriticalCase {
    /// The attack that was found to lose most, and what it loses.
    pub worst: Option<(Vec<LineIx>, f64)>,
    /// No attack loses more.
    pub upper_bound: f64,
    /// Whether that attack's restoration is the cheapest, and its loss meets the bound.
    pub proven: bool,
}

/// Searches the attacks on a plan, `opening` first. None of them costs more than `most.cost` or loses more than
/// `most.critical`. Critical energy must have a price, and only that price breaks ties between restorations.
pub(crate) fn critical_loss(
    net: &Network,
    purchase: &Purchase,
    opening: Vec<LineIx>,
    most: Loss,
    clock: &Clock,
) -> Result<CriticalCase, Fault> {
    let price = net.tiers.iter().find(|tier| tier.critical).map_or(0.0, |tier| tier.price);
    let next_price = net.tiers.iter().map(|tier| tier.price).filter(|&other| other < price).fold(0.0, f64::max);
    let mut library = Library::default();
    let mut search = Search {
        attacker: Attacker::new(net, clock, &mut library, purchase),
        resources: purchase.resources(net),
        islands: Islands::new(Weights { cost: 1.0, critical: next_price - price }),
        price,
        discount: price - next_price,
        most,
        resolution: CRITICAL_RESOLUTION * net.blackout.critical,
        until: clock.after(CRITICAL_WORK),
        worst: None,
        bound: 0.0,
        outages: Vec::new(),
        usable: purchase.usable(net, &opening),
        exposed: targets::distinct(net, purchase),
    };
    let mut response = search.attacker.respond(opening)?;
    search.settle(&mut response, -1.0)?;

    search.usable = purchase.usable(net, &[]);
    let mut levels: Vec<Level> = (0..=net.max_outages.min(CRITICAL_DEPTH)).map(|_| Level::default()).collect();
    levels[0].closed = complete(net, &search.usable, |line| net.lines[line].normally_closed);
    let finished = search.visit(&mut levels)?;
    search.conclude(finished)
}

struct Search<'a> {
    attacker: Attacker<'a>,
    resources: PerBus<Resources>,
    islands: Islands,
    price: f64,
    discount: f64,
    most: Loss,
    /// Losses this close count as equal.
    resolution: f64,
    until: u64,
    worst: Option<(Response, f64)>,
    /// No attack that has been dealt with loses more. It may pass `worst` where a restoration could not be proven.
    bound: f64,
    outages: Vec<LineIx>,
    usable: PerLine<bool>,
    /// The lines that this branch may still add.
    exposed: PerLine<bool>,
}

/// The restoration of the outages down to one depth.
#[derive(Default)]
struct Level {
    closed: PerLine<bool>,
    configuration: Configuration,
}

impl Search<'_> {
    /// The allowance of outages whose island bound is `floor`.
    fn allowance(&self, floor: f64) -> f64 {
        let loss = self.bound + 0.5 * self.resolution;
        just_over(self.attacker.restorer.net, (self.price * loss).max(self.discount * loss + floor))
    }

    /// Whether the bound holds for these outages and all further ones, whatever they are.
    fn is_moot(&self, floor: f64) -> bool {
        self.bound + self.resolution >= self.most.critical || self.allowance(floor) >= self.most.cost
    }

    fn floor(&mut self) -> f64 {
        let restorer = &self.attacker.restorer;
        self.islands.floor(restorer.net, restorer.clock, &self.resources, &self.usable)
    }

    /// Deals with the current outages and all that the branch may add; false if work, time or depth ran out.
    fn visit(&mut self, levels: &mut [Level]) -> Result<bool, Fault> {
        let (net, clock) = (self.attacker.restorer.net, self.attacker.restorer.clock);
        if self.is_moot(0.0) {
            return Ok(true);
        }
        let Some((level, deeper)) = levels.split_first_mut().filter(|_| !clock.past(self.until)) else {
            return Ok(false);
        };
        let left = net.max_outages - self.outages.len();
        let Some((loss, floor)) = self.answer(level, left)? else { return Ok(true) };

        let targets = self.targets(level, self.allowance(floor) - loss.cost);
        let spares = Configuration::spares(net, &self.usable, &level.closed);
        let mut tried = 0;
        while !self.covers(loss, floor, &targets[tried..], left) {
            let (at, line, _) = targets[tried];
            let opened: Vec<LineIx> =
                net.opened_by(&line).iter().copied().filter(|&line| std::mem::take(&mut self.usable[line])).collect();
            if let Some(child) = deeper.first_mut() {
                child.closed.clone_from(&level.closed);
                opened.iter().for_each(|&line| child.closed[line] = false);
                if net.lines[line].zone.is_some() {
                    child.closed = complete(net, &self.usable, |line| level.closed[line]);
                } else if let Some(spare) = at.and_then(|at| level.configuration.pick_up(net, &spares, at)) {
                    child.closed[spare] = true;
                }
            }
            self.exposed[line] = false;
            self.outages.push(line);
            if !self.visit(deeper)? {
                return Ok(false);
            }
            self.outages.pop();
            opened.into_iter().for_each(|line| self.usable[line] = true);
            tried += 1;
        }
        targets[..tried].iter().for_each(|&(_, line, _)| self.exposed[line] = true);
        Ok(true)
    }

    /// Restores the current outages within their allowance, or else exactly. Returns that restoration's loss and the
    /// island bound, unless no further outage needs looking at.
    fn answer(&mut self, level: &mut Level, left: usize) -> Result<Option<(Loss, f64)>, Fault> {
        let Level { closed, configuration } = level;
        configuration.take(&self.attacker.restorer.model, closed);
        let mut loss = configuration.estimate(&mut self.attacker.restorer.model);
        if left == 0 && loss.cost <= self.allowance(0.0) {
            return Ok(None);
        }
        let floor = self.floor();
        if self.is_moot(floor) {
            return Ok(None);
        }
        let allowance = self.allowance(floor);
        let model = &mut self.attacker.restorer.model;
        if left == 0 && loss.cost > allowance && configuration.curtail(model).is_some_and(|own| own.cost <= allowance) {
            return Ok(None);
        }
        if loss.cost > allowance || left >= 2 {
            loss = configuration.price(&mut self.attacker.restorer.model);
        }
        if loss.cost > allowance {
            let mut outages = self.outages.clone();
            outages.sort_unstable();
            let mut response = Response { outages, closed: closed.clone(), cost: loss.cost, lower_bound: 0.0 };
            let Attacker { restorer, library, .. } = &mut self.attacker;
            library.respond(restorer, &mut response, &self.usable, allowance, self.until)?;
            self.settle(&mut response, allowance)?;
            *closed = response.closed;
            configuration.take(&self.attacker.restorer.model, closed);
            loss = configuration.price(&mut self.attacker.restorer.model);
        }
        Ok((left > 0).then_some((loss, floor)))
    }

    /// Brings a response within `allowance`, or else takes what it loses into the bound.
    fn settle(&mut self, response: &mut Response, allowance: f64) -> Result<(), Fault> {
        let restorer = &mut self.attacker.restorer;
        let net = restorer.net;
        // Under AC power flow the bounds need never meet, so there is no exact restoration to look for.
        if response.cost > allowance && !is_cheapest(net, response) && !net.ac {
            let until = restorer.clock.after(SETTLING_WORK).min(self.until);
            restorer.optimise(response, &self.usable, Goal { enough: allowance, until, ..Goal::optimum(0.0) })?;
        }
        if response.cost <= allowance {
            return Ok(());
        }
        let (critical, exact) = (restorer.model.loss(&response.closed).critical, is_cheapest(net, response));
        let beats = |(record, most): &(Response, f64)| {
            critical > most + if exact && !is_cheapest(net, record) { -0.5 } else { 0.5 } * self.resolution
        };
        if response.cost.is_finite() && self.worst.as_ref().is_none_or(beats) {
            self.worst = Some((response.clone(), critical));
        }
        let most = match exact {
            true => critical,
            false => (response.cost / self.price).min((response.cost - self.floor()) / self.discount),
        };
        self.bound = self.bound.max(most);
        Ok(())
    }

    /// The lines that may fail next, the most damaging first. A restoration with no `slack` under its allowance is
    /// exact, and then no damage is small enough.
    fn targets(&self, level: &mut Level, slack: f64) -> Vec<Target> {
        let (net, exact) = (self.attacker.restorer.net, slack < 0.0);
        let mut targets: Vec<Target> = Vec::new();
        if net.shortcuts.damage_bounds {
            let last_slack = (self.outages.len() + 1 == net.max_outages && !exact).then_some(slack);
            damages::list(net, &mut level.configuration, &self.exposed, last_slack, &mut targets);
        }
        if exact || !net.shortcuts.damage_bounds {
            let mut unlisted = self.exposed.clone();
            targets.iter().for_each(|&(_, line, _)| unlisted[line] = false);
            let matters = |line: LineIx| level.closed[line] || net.lines[line].control != Control::Switchable;
            let others = net.lines.indices().filter(|&line| unlisted[line] && matters(line));
            targets.extend(others.map(|line| (None, line, Loss::default())));
            targets.iter_mut().for_each(|(_, _, damage)| damage.cost = f64::INFINITY);
        }
        targets
    }

    /// Whether a restoration stays within the allowance and the cap when any `left` of the targets fail.
    fn covers(&self, loss: Loss, floor: f64, targets: &[Target], left: usize) -> bool {
        let net = self.attacker.restorer.net;
        let cost = loss.cost + targets.iter().take(left).map(|target| target.2.cost).sum::<f64>();
        let critical = || {
            let damages = targets.iter().map(|target| target.2.critical);
            let most = left as f64 * damages.clone().fold(0.0, f64::max);
            (loss.critical + most.min(damages.sum())).min(net.blackout.critical)
        };
        targets.is_empty()
            || self.is_moot(floor)
            || cost <= self.allowance(floor) && (net.critical_cap.is_none() || net.meets_cap(critical()))
    }

    /// Leaves needless lines out of the worst attack, and gives the bound that the search has earned.
    fn conclude(mut self, finished: bool) -> Result<CriticalCase, Fault> {
        let bound = if finished { self.bound.min(self.most.critical) } else { self.most.critical };
        let Some((response, critical)) = self.worst else {
            return Ok(CriticalCase { worst: None, upper_bound: bound, proven: false });
        };
        // Where nothing can be lost, it does not matter whether a restoration is the cheapest.
        let exact = is_cheapest(self.attacker.restorer.net, &response) || bound <= self.resolution;
        let proven = exact && bound <= critical + self.resolution;
        let mut fewer = response.clone();
        self.attacker.trim(&mut fewer)?;
        let same = (self.attacker.restorer.model.loss(&fewer.closed).critical - critical).abs() <= self.resolution;
        Ok(CriticalCase {
            worst: Some((if same { fewer.outages } else { response.outages }, critical.min(self.most.critical))),
            upper_bound: if proven { critical } else { bound.max(critical) }.min(self.most.critical),
            proven,
        })
    }
}

fn is_cheapest(net: &Network, response: &Response) -> bool {
    response.cost.is_finite() && net.is_rounding_above(response.cost, response.lower_bound)
}
