//! Local search over forests: close a spare line, open another, or both.

use rustc_hash::FxHashSet;

use super::Restorer;
use super::prices::Prices;
use crate::grid::{LineIx, Loss, Network, PerLine, sort_rising};
use crate::solve::Response;
use crate::solve::dispatch::Configuration;
use crate::solve::tuning::{AC_NOISE, SWEEP_WORK};

/// A change that turns a forest into another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub close: Option<LineIx>,
    pub open: Option<LineIx>,
    /// How many switches the open point travels.
    reach: usize,
    /// Positions at which the change is made, the one on the side of the open point first.
    pub ends: [usize; 2],
}

impl Move {
    /// Makes the move, or undoes it.
    pub fn toggle(self, closed: &mut PerLine<bool>) {
        self.close.into_iter().chain(self.open).for_each(|line| closed[line] ^= true);
    }
}

/// Every move from a configuration: each spare line closed with a line of its loop opened, two trees merged, and
/// a subtree split off.
pub(super) fn moves(
    net: &Network,
    configuration: &Configuration,
    usable: &PerLine<bool>,
    closed: &PerLine<bool>,
) -> Vec<Move> {
    let forest = configuration.forest();
    let switch_at = |at: usize| forest.switch_at(net, at);
    let mut moves: Vec<Move> = Vec::new();
    for spare in Configuration::spares(net, usable, closed) {
        let ends = [forest.position[net.lines[spare].from], forest.position[net.lines[spare].to]];
        let same_tree = forest.slots[ends[0]].root == forest.slots[ends[1]].root;
        if !(same_tree || ends.iter().all(|&at| forest.is_fed(net, at))) {
            moves.push(Move { close: Some(spare), open: None, reach: 0, ends });
        }
        for (side, other) in [(ends[0], ends[1]), (ends[1], ends[0])] {
            let on_loop = forest.path_up(side).take_while(|&at| !forest.is_under(other, at)).filter_map(switch_at);
            moves.extend(on_loop.enumerate().map(|(reach, line)| Move {
                close: Some(spare),
                open: Some(line),
                reach,
                ends: [side, other],
            }));
        }
    }
    let split =
        |at: usize| switch_at(at).map(|line| Move { close: None, open: Some(line), reach: usize::MAX, ends: [at; 2] });
    moves.extend((0..forest.slots.len()).filter_map(split));
    moves
}

/// The moves that could lower the loss, the shortest first.
fn promising(
    net: &Network,
    configuration: &Configuration,
    usable: &PerLine<bool>,
    closed: &PerLine<bool>,
) -> Vec<Move> {
    let mut loses = vec![net.critical_cap.is_some(); configuration.forest().slots.len()];
    for (range, _) in configuration.part_losses().filter(|(_, loss)| loss.cost > 0.0) {
        loses[range].fill(true);
    }
    let mut moves = moves(net, configuration, usable, closed);
    moves.retain(|step| {
        step.ends.iter().any(|&at| loses[at]) && (step.close.is_some() || configuration.forms_grid(step.ends[0]))
    });
    sort_rising(&mut moves, |step| step.reach as f64);
    moves
}

impl Restorer<'_> {
    /// Takes improving moves until the cost is `enough`, meets its bound, or no move helps.
    pub fn exchange(&mut self, response: &mut Response, usable: &PerLine<bool>, enough: f64, until: u64) {
        self.descend(response, usable, enough, until, usize::MAX)
    }

    fn descend(&mut self, response: &mut Response, usable: &PerLine<bool>, enough: f64, until: u64, reach: usize) {
        let net = self.net;
        let enough = enough.max(response.lower_bound + net.cost_tolerance(response.lower_bound));
        let noise = if net.ac { AC_NOISE } else { 0.0 };
        // While the cap is out of reach, less critical loss is the way toward it.
        let better = |new: Loss, old: Loss| match old.cost.is_finite() {
            true => new.cost < old.cost * (1.0 - noise) - net.cost_tolerance(old.cost),
            false => new.critical < old.critical - net.cap_tolerance(),
        };
        let mut configuration = Configuration::default();
        let (mut resume_at, is_plain) = (0, !net.ac && !net.sequential && net.critical_cap.is_none());
        'descent: while response.cost > enough && !self.clock.past(until) {
            configuration.take(&self.model, &response.closed);
            let current = configuration.price(&mut self.model);
            let mut moves = promising(self.net, &configuration, usable, &response.closed);
            self.clock.spend(moves.len() / 8);
            moves.retain(|step| step.reach <= reach);
            // The short moves are tried in rotation, so that those which just failed come last.
            let short = moves.iter().take_while(|step| step.reach == 0).count();
            let shift = resume_at.min(short);
            moves[..short].rotate_left(shift);
            // An open point that has been moved for the worse is moved no further that way, or where the dispatch is less
            // plain, only after all else.
            let mut wrong_ways: FxHashSet<(LineIx, usize)> = FxHashSet::default();
            let (listed, mut prices): (usize, Option<Prices>) = (moves.len(), None);
            for tried in 0.. {
                let Some(&step) = moves.get(tried).filter(|_| !self.clock.past(until)) else { break };
                if prices.as_ref().is_some_and(|prices| prices.rule_out(net, &configuration, step)) {
                    continue;
                }
                let way = step.close.zip(step.open).map(|(spare, _)| (spare, step.ends[0]));
                if tried < listed && way.is_some_and(|way| wrong_ways.contains(&way)) {
                    moves.extend((!is_plain).then_some(step));
                    continue;
                }
                let started = self.clock.work();
                step.toggle(&mut response.closed);
                let loss = self.may_beat(&response.closed, current.cost).then(|| self.model.loss(&response.closed));
                if let Some(loss) = loss.filter(|&loss| better(loss, current)) {
                    response.cost = loss.cost;
                    resume_at = if tried < short { (shift + tried) % short } else { 0 };
                    continue 'descent;
                }
                step.toggle(&mut response.closed);
                let took_lp = self.clock.work() - started > SWEEP_WORK * net.buses.len() as u64;
                if took_lp && prices.is_none() && is_plain {
                    prices = Some(Prices::new(configuration.forest(), &self.prices_under(&response.closed)));
                }
                wrong_ways.extend(way.filter(|_| took_lp && loss.is_none_or(|loss| better(current, loss))));
            }
            break;
        }
    }

    /// Leaves a local optimum by a few random moves and descends again, over and over until `until`.
    pub fn shake(&mut self, response: &mut Response, usable: &PerLine<bool>, enough: f64, until: u64) {
        let mut rng = fastrand::Rng::with_seed(self.clock.work());
        let mut configuration = Configuration::default();
        let settled = enough.max(response.lower_bound + self.net.cost_tolerance(response.lower_bound));
        while response.cost > settled && !self.clock.past(until) {
            let mut trial = response.clone();
            for _ in 0..rng.usize(1..=3) {
                configuration.take(&self.model, &trial.closed);
                configuration.price(&mut self.model);
                let Some(step) = rng.choice(promising(self.net, &configuration, usable, &trial.closed)) else { return };
                step.toggle(&mut trial.closed);
            }
            trial.cost = self.model.loss(&trial.closed).cost;
            self.descend(&mut trial, usable, enough, until, 1);
            if trial.cost < response.cost - self.net.cost_tolerance(trial.cost) {
                *response = trial;
                self.exchange(response, usable, enough, until);
            }
        }
    }
}
