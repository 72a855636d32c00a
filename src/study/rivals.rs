//! Whether another plan does as well as the one that was found. Optimal plans are seldom unique.

use std::collections::VecDeque;

use super::Error;
use crate::report::{Headline, Names};
use crate::scenario::Plan;
use crate::solve::{Clock, Options, Screen};

/// Sums of money that differ by this share are the same.
const ROUNDING: f64 = 1e-10;

/// Holds other plans against one plan's total.
pub(super) struct Rivals<'a> {
    names: &'a Names<'a>,
    plan: &'a Plan,
    /// The most that a rival may cost a year, in the network's units.
    total: f64,
    screen: Screen,
}

impl<'a> Rivals<'a> {
    /// `None` if the plan's own total is not known, or only a bound on it.
    pub fn new(names: &'a Names<'a>, report: &'a Headline, options: &Options) -> Option<Self> {
        let total = report.total_cost.filter(|_| !report.event_cost_is_bound)?;
        let total = total * (1.0 + options.gap + ROUNDING) / names.net.base_dollars;
        let mut rivals = Self { names, plan: &report.plan, total, screen: Screen::default() };
        rivals.suspect(&report.outages);
        Some(rivals)
    }

    /// Names an attack that is likely to break rivals.
    pub fn suspect(&mut self, outages: &[String]) {
        self.screen.suspect(self.names.lines(outages));
    }

    /// Whether a plan within the offer keeps to the budget and the cap, and costs no more a year, within the gap. Either
    /// answer is proven; there is none if time runs out, or the work does at `until`.
    pub fn does_as_well(&mut self, rival: &Plan, clock: &Clock, until: u64) -> Result<Option<bool>, Error> {
        let (net, purchase) = (&self.names.net, self.names.purchase(rival));
        let room = self.total - purchase.annual_cost(net);
        let dear = net.offer.budget.is_some_and(|budget| purchase.capital_cost(net) > budget * (1.0 + ROUNDING));
        if room < 0.0 || dear {
            return Ok(Some(false));
        }
        let event_cost = if net.per_year > 0.0 { room / net.per_year } else { f64::INFINITY };
        Ok(self.screen.holds(net, &purchase, event_cost, clock, until)?)
    }

    /// The free candidate buses, by the number of lines between them and one of the plan's generators.
    pub fn other_sites(&self, generator: usize) -> Vec<String> {
        let (names, net) = (self.names, &self.names.net);
        let taken = names.purchase(self.plan).generators;
        let is_own = |bus| names.bus_id(bus) == self.plan.generators[generator].bus;
        let mut queue: VecDeque<_> = taken.iter().map(|&(bus, _)| bus).filter(|&bus| is_own(bus)).collect();
        let (mut seen, mut order) = (net.per_bus(false), Vec::new());
        while let Some(bus) = queue.pop_front() {
            if !std::mem::replace(&mut seen[bus], true) {
                order.push(bus);
                queue.extend(net.adjacent[bus].iter().map(|&(_, next)| next));
            }
        }
        order.extend(net.buses.indices().filter(|&bus| !seen[bus]));
        order.retain(|&bus| net.buses[bus].candidate && taken.iter().all(|&(other, _)| other != bus));
        order.into_iter().map(|bus| names.bus_id(bus)).collect()
    }

    /// The plan with one of its generators on another bus.
    pub fn moved(&self, generator: usize, bus: &str) -> Plan {
        let mut plan = self.plan.clone();
        plan.generators[generator].bus = bus.into();
        plan
    }
}
