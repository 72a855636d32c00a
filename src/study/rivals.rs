//! Whether another plan does as well as the one that was found. Optimal plans are seldom unique.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Error;
use crate::report::{Asset, AssetKind, Headline, Names};
use crate::scenario::{Bus, Plan, Scenario, Solar};
use crate::solve::{Clock, Options, Screen};

/// Sums of money that differ by this share are the same.
const ROUNDING: f64 = 1e-10;

/// Holds other plans against one plan's total.
pub(super) struct Rivals<'a> {
    names: &'a Names<'a>,
    plan: &'a Plan,
    /// The most that a rival may cost a year, in the network's units.
    total: f64,
    screen: &'a mut Screen,
}

impl<'a> Rivals<'a> {
    /// `None` if the plan's own total is not known, or only a bound on it. The `screen` may have served on these names.
    pub fn new(names: &'a Names<'a>, report: &'a Headline, options: &Options, screen: &'a mut Screen) -> Option<Self> {
        let total = report.total_cost.filter(|_| !report.event_cost_is_bound)?;
        let total = total * (1.0 + options.gap + ROUNDING) / names.net.base_dollars;
        let mut rivals = Self { names, plan: &report.plan, total, screen };
        rivals.suspect(&report.outages);
        Some(rivals)
    }

    /// Names an attack that is likely to break rivals.
    pub fn suspect(&mut self, outages: &[String]) {
        self.screen.suspect(self.names.lines(outages));
    }

    /// Whether a plan within the offer keeps to the budget and the cap, and costs no more a year, within the gap.
    /// Either answer is proven; there is none if time runs out, or the work does at `until`.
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

    /// The buses that could take one of the plan's assets, by the number of lines between them and it. Assets are
    /// numbered as [`Asset::bought`] lists them.
    pub fn other_sites(&self, asset: usize) -> Vec<String> {
        let (names, net) = (self.names, &self.names.net);
        let Some((own, asset)) = Asset::bought(self.plan).nth(asset) else { return Vec::new() };
        let mut queue: VecDeque<_> = net.buses.indices().filter(|&bus| names.bus_id(bus) == *own).collect();
        let (mut seen, mut order) = (net.per_bus(false), Vec::new());
        while let Some(bus) = queue.pop_front() {
            if !std::mem::replace(&mut seen[bus], true) {
                order.push(bus);
                queue.extend(net.adjacent[bus].iter().map(|&(_, next)| next));
            }
        }
        order.extend(net.buses.indices().filter(|&bus| !seen[bus]));
        let free = free_sites(names.scenario, self.plan, own, asset);
        order.into_iter().filter(|bus| free[bus.index()]).map(|bus| names.bus_id(bus)).collect()
    }

    /// The plan with one of its assets on another bus. Solar joins any that the plan has there.
    pub fn moved(&self, asset: usize, bus: &str) -> Plan {
        let mut plan = self.plan.clone();
        let (generators, batteries) = (plan.generators.len(), plan.batteries.len());
        if asset < generators {
            plan.generators[asset].bus = bus.into();
        } else if asset < generators + batteries {
            plan.batteries[asset - generators].bus = bus.into();
        } else {
            let kw = plan.solar.remove(asset - generators - batteries).kw;
            match plan.solar.iter_mut().find(|array| array.bus == bus) {
                Some(there) => there.kw += kw,
                None => plan.solar.push(Solar::new(bus, kw)),
            }
        }
        plan
    }
}

/// Whether each bus could take the whole of an asset that the plan has at `own`, beside the rest of the plan.
pub(super) fn free_sites(scenario: &Scenario, plan: &Plan, own: &str, asset: Asset) -> Vec<bool> {
    let alike = Asset::bought(plan).filter(|(_, other)| other.kind == asset.kind);
    let taken: FxHashMap<&str, f64> = alike.map(|(bus, other)| (bus.as_str(), other.kw)).collect();
    let is_free = |bus: &Bus| match (asset.kind, taken.get(&*bus.id)) {
        (AssetKind::Solar, kw) => asset.kw + kw.unwrap_or(&0.0) <= bus.max_new_solar_kw * (1.0 + ROUNDING),
        (_, kw) => kw.is_none(),
    };
    scenario.feeder.buses.iter().map(|bus| bus.id != own && asset.kind.suits(bus) && is_free(bus)).collect()
}
