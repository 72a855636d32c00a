//! The worst attack on a given plan.

mod contingency;
mod coverage;
mod critical;
mod damages;
mod islands;
mod library;
mod pass;
mod ranking;
mod screen;
mod stems;
mod targets;
#[cfg(test)]
mod tests;

use contingency::{Branch, ContingencySearch, Outage, Verdict};
pub(crate) use coverage::Coverage;
pub(crate) use critical::critical_loss;
pub(super) use islands::Islands;
pub(super) use library::Library;
pub(super) use pass::Pass;
pub(crate) use screen::Screen;
pub(super) use stems::Stems;

use super::dispatch::complete;
use super::restore::{Goal, Restorer, restore_under_ac};
use super::tolerance::search_gap;
use super::tuning::{AC_RANKING_GAP, FIRST_PASS_WORK, OPENING_WORK, TRIM_WORK};
use super::{Clock, Fault, Response};
use crate::grid::{LineIx, Network, PerLine, Purchase};

/// The worst attack found on a plan.
#[derive(Clone, Debug)]
pub(crate) struct WorstCase {
    pub worst: Response,
    /// No attack costs more; infinite while some attack may break the cap.
    pub upper_bound: f64,
}

/// Attacks, the worst first, each with the critical energy that it loses.
type Ranked = Vec<(Response, f64)>;

/// Attacks one plan.
pub(super) struct Attacker<'a> {
    pub restorer: Restorer<'a>,
    pub library: &'a mut Library,
    pub purchase: &'a Purchase,
    /// The fewest attacks that a pass from the worst cost so far has left unanswered.
    uncovered: f64,
}

/// The threshold that lets pass every attack that ties with one of this cost.
fn just_over(net: &Network, cost: f64) -> f64 {
    cost + 2.0 * net.cost_tolerance(cost)
}

impl WorstCase {
    /// Whether `worst` is proven to be the worst attack, with its best restoration.
    pub fn is_proven(&self, net: &Network, gap: f64) -> bool {
        net.per_event().is_proven(self.worst.lower_bound, self.upper_bound, gap)
    }
}

impl<'a> Attacker<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, library: &'a mut Library, purchase: &'a Purchase) -> Self {
        Self {
            restorer: Restorer::new(net, clock, purchase.resources(net)),
            library,
            purchase,
            uncovered: f64::INFINITY,
        }
    }

    /// A quick response to `outages`, with the bound that needs no branching.
    pub fn respond(&mut self, outages: Vec<LineIx>) -> Result<Response, Fault> {
        self.respond_within(outages, -1.0)
    }

    /// The same, unless it finds one that costs no more than `enough`.
    pub fn respond_within(&mut self, outages: Vec<LineIx>, enough: f64) -> Result<Response, Fault> {
        let usable = self.purchase.usable(self.restorer.net, &outages);
        let mut response = self.restorer.first_response(outages, &usable);
        let until = self.restorer.clock.after(OPENING_WORK);
        self.library.respond(&mut self.restorer, &mut response, &usable, enough, until)?;
        Ok(response)
    }

    /// What is known before any search: the response to `outages`, and the cost when no line carries power.
    pub fn opening(&mut self, outages: Vec<LineIx>) -> Result<WorstCase, Fault> {
        let worst = self.respond(outages)?;
        Ok(WorstCase { worst, upper_bound: self.restorer.ceiling() })
    }

    /// A whole pass with quick restorations, unless time runs out. If that is long and a `bound_is_needed`, looser
    /// passes give one first.
    pub fn search(
        &mut self,
        case: &mut WorstCase,
        bound_is_needed: bool,
        raised: &mut dyn FnMut(&Response),
    ) -> Result<(), Fault> {
        let clock = self.restorer.clock;
        let raised = &mut |response: &Response| {
            raised(response);
            u64::MAX
        };
        let until = if bound_is_needed { clock.after(FIRST_PASS_WORK) } else { u64::MAX };
        if !self.scan(case, 0.0, until, raised)? && case.worst.cost.is_finite() && !clock.expired() {
            let uncovered = self.uncovered;
            self.bound_loosely(case, FIRST_PASS_WORK)?;
            self.uncovered = uncovered;
            self.scan(case, 0.0, u64::MAX, raised)?;
        }
        Ok(())
    }

    /// How many attacks [`Self::search`] has shown to cost no more than the worst of `case`.
    pub fn coverage(&self, case: &WorstCase) -> Coverage {
        let net = self.restorer.net;
        let targets = targets::dominant(net, self.purchase).iter().filter(|&&exposed| exposed).count();
        let attacks = coverage::subsets(targets, net.max_outages);
        let whole = case.worst.cost.is_finite() && net.is_rounding_above(case.upper_bound, case.worst.cost);
        Coverage { attacks, uncovered: if whole { 0.0 } else { self.uncovered.min(attacks) } }
    }

    /// One pass with quick restorations, from `floor` or the worst cost so far. Each attack that raises the threshold
    /// goes to `raised`, which may name an earlier end of work. Returns whether it finished, and so set the upper
    /// bound.
    pub fn scan(
        &mut self,
        case: &mut WorstCase,
        floor: f64,
        until: u64,
        raised: &mut dyn FnMut(&Response) -> u64,
    ) -> Result<bool, Fault> {
        let whole = Branch { stem: &[], exposed: targets::dominant(self.restorer.net, self.purchase), start: None };
        let finished = self.scan_branch(whole, &mut case.worst, floor, until, raised)?;
        if finished {
            case.upper_bound = case.upper_bound.min(floor.max(case.worst.cost));
        }
        Ok(finished)
    }

    /// The same for one branch, which sets no bound.
    fn scan_branch(
        &mut self,
        branch: Branch,
        worst: &mut Response,
        floor: f64,
        until: u64,
        raised: &mut dyn FnMut(&Response) -> u64,
    ) -> Result<bool, Fault> {
        let net = self.restorer.net;
        let threshold = just_over(net, floor.max(worst.cost));
        let on_excess = &mut |_: &mut Restorer, response: &mut Response, _: &PerLine<bool>| {
            worst.clone_from(response);
            Ok(Verdict { threshold: just_over(net, response.cost), until: raised(response) })
        };
        Ok(ContingencySearch::of_branch(self, branch, threshold, until, on_excess)?.is_some())
    }

    /// Lowers the upper bound by bisection when a full pass is too long: a higher threshold prunes far more.
    pub fn bound_loosely(&mut self, case: &mut WorstCase, work: u64) -> Result<(), Fault> {
        let mut too_low = case.worst.cost;
        for _ in (0..4).take_while(|_| !self.restorer.clock.expired()) {
            let floor = 0.5 * (too_low + case.upper_bound.min(self.restorer.net.blackout.cost));
            if !self.scan(case, floor, self.restorer.clock.after(work / 4), &mut |_| u64::MAX)? {
                too_low = floor;
            }
        }
        Ok(())
    }

    /// Closes the gap: solves the worst attack's restoration exactly, and if that falls short of the upper bound,
    /// passes over all attacks again with exact restorations. Each of the two may use half the gap.
    pub fn prove(&mut self, case: &mut WorstCase, gap: f64, until: u64) -> Result<(), Fault> {
        let (net, clock) = (self.restorer.net, self.restorer.clock);
        if clock.past(until) {
            return Ok(());
        }
        let goal = Goal { until, ..Goal::optimum(0.5 * search_gap(gap)) };
        let usable = self.purchase.usable(net, &case.worst.outages);
        self.restorer.optimise(&mut case.worst, &usable, goal)?;
        let short = case.worst.lower_bound < case.upper_bound * (1.0 - search_gap(gap)) - net.cost_tolerance(0.0);
        if short && !clock.past(until) {
            let threshold = |worst: &Response| just_over(net, worst.cost * (1.0 + goal.gap));
            let (start, known, worst) = (threshold(&case.worst), case.upper_bound, &mut case.worst);
            let on_excess = &mut |restorer: &mut Restorer, response: &mut Response, usable: &PerLine<bool>| {
                restorer.optimise(response, usable, Goal { enough: threshold(worst), ..goal })?;
                if response.cost > just_over(net, known) {
                    // An earlier pass found a restoration within that bound, so there is one to find.
                    restorer.optimise(response, usable, Goal { enough: just_over(net, known), gap: 0.0, ..goal })?;
                }
                if response.cost > threshold(worst) {
                    if clock.past(until) && response.lower_bound <= worst.lower_bound {
                        return Ok(Verdict { threshold: f64::INFINITY, until });
                    }
                    worst.clone_from(response);
                }
                Ok(Verdict { threshold: threshold(worst), until })
            };
            let proven = ContingencySearch::run(self, targets::dominant(net, self.purchase), start, until, on_excess)?;
            case.upper_bound = case.upper_bound.min(proven.unwrap_or(f64::INFINITY));
        }
        net.per_event().reconcile(case.worst.lower_bound, case.upper_bound).map(drop)
    }

    /// Leaves out of the worst attack the lines that add nothing to it, as far as time and a share of work allow.
    pub fn trim(&mut self, worst: &mut Response) -> Result<(), Fault> {
        let (net, clock) = (self.restorer.net, self.restorer.clock);
        let (cost, tolerance, until) = (worst.cost, net.cost_tolerance(worst.cost), clock.after(TRIM_WORK));
        for line in worst.outages.clone().into_iter().take_while(|_| !clock.past(until)) {
            let mut fewer = worst.clone();
            fewer.outages.retain(|&other| other != line);
            let usable = self.purchase.usable(net, &fewer.outages);
            fewer.closed = complete(net, &usable, |line| worst.closed[line]);
            (fewer.cost, fewer.lower_bound) = (self.restorer.model.loss(&fewer.closed).cost, 0.0);
            if (cost - tolerance..=cost + tolerance).contains(&fewer.cost) {
                self.restorer.bound(&mut fewer, &usable)?;
                let least = if net.ac {
                    // No bound meets such a cost, so a search for a cheaper restoration stands in.
                    self.restorer.exchange(&mut fewer, &usable, 0.0, until);
                    fewer.cost
                } else {
                    fewer.lower_bound
                };
                if least >= cost - tolerance {
                    *worst = fewer;
                }
            }
        }
        Ok(())
    }
}

/// The worst attack, to within `gap` unless time runs out, and the `count` worst distinct ones with their critical
/// loss.
pub(crate) fn attack(
    net: &Network,
    purchase: &Purchase,
    count: usize,
    gap: f64,
    clock: &Clock,
) -> Result<(WorstCase, Ranked), Fault> {
    let mut library = Library::default();
    let mut attacker = Attacker::new(net, clock, &mut library, purchase);
    let mut case = attacker.opening(Vec::new())?;
    attacker.search(&mut case, true, &mut |_| {})?;
    attacker.prove(&mut case, gap, u64::MAX)?;
    let ranked = attacker.rank(&case.worst, count.max(1), gap)?;
    case.worst.clone_from(&ranked[0].0);
    Ok((case, ranked.into_iter().take(count).collect()))
}

/// The same under AC power flow, from the `linear` model's worst attack. It says how many attacks were covered.
pub(crate) fn attack_under_ac(
    net: &Network,
    purchase: &Purchase,
    linear: &Response,
    count: usize,
    gap: f64,
    clock: &Clock,
) -> Result<(WorstCase, Ranked, Coverage), Fault> {
    let mut library = Library::default();
    let worst = restore_under_ac(net, purchase, linear, gap, &clock.part(0.2, u64::MAX))?;
    library.record(&worst);
    let mut attacker = Attacker::new(net, clock, &mut library, purchase);
    let mut case = WorstCase { worst, upper_bound: attacker.restorer.ceiling() };
    attacker.search(&mut case, true, &mut |_| {})?;
    let (coverage, found) = (attacker.coverage(&case), case.worst.clone());
    if found.outages != linear.outages {
        attacker.prove(&mut case, gap, u64::MAX)?;
        if case.upper_bound > case.worst.cost * (1.0 + gap) + net.cost_tolerance(case.upper_bound) {
            // The second pass was cut short, so the first one's attack is the one that is known to be the worst.
            case.worst = found;
        }
    }
    let ranked = attacker.rank(&case.worst, count.max(1), gap.max(AC_RANKING_GAP))?;
    case.worst.clone_from(&ranked[0].0);
    Ok((case, ranked.into_iter().take(count).collect(), coverage))
}
