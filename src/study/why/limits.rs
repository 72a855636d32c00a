//! Which limits hold the plan back.
//!
//! Purchases come whole, so a limit can bind without being reached: a budget may leave too little for one more
//! generator, and one larger generator may replace two. It can also be reached without binding. So each is eased, and
//! the scenario is planned again.

use super::Inquiry;
use crate::report::{AssetKind, Headline, Limit, LimitKind};
use crate::scenario::limits::{MAX_HOURS, MAX_KW};
use crate::scenario::{Scenario, Solar};

/// A figure within this share of a limit has reached it.
const REACHED: f64 = 1e-6;
/// Totals this close, as a share of them, are the same whatever the gap.
const SAME_TOTAL: f64 = 1e-6;

/// The limits that are worth easing, those that are reached first.
pub(super) fn list(scenario: &Scenario, report: &Headline) -> Vec<Limit> {
    let (offer, units) = (&scenario.generators, &report.plan.generators);
    let at = |figure: f64, limit: f64| (figure - limit).abs() <= REACHED * limit;
    let rated = |limit: f64| units.iter().any(|unit| at(unit.kw, limit));
    let sites = scenario.feeder.buses.iter().filter(|bus| bus.takes_generator()).count();
    let on_offer = sites > 0 && offer.max_count > 0;
    let mut limits = Vec::new();
    let mut add = |limit, value, reached, eased_to: Option<f64>| {
        if eased_to != Some(value) && report.total_cost.is_some_and(|total| total > 0.0) {
            limits.push(Limit { limit, value, reached, eased_to, binds: None, eased_total_cost: None });
        }
    };
    if units.len() == offer.max_count && sites > offer.max_count {
        add(LimitKind::MaxCount, offer.max_count as f64, true, Some(offer.max_count as f64 + 1.0));
    }
    if on_offer {
        add(LimitKind::MaxKw, offer.max_kw, rated(offer.max_kw), Some((2.0 * offer.max_kw).min(MAX_KW)));
    }
    if rated(offer.min_kw) || on_offer && units.is_empty() {
        add(LimitKind::MinKw, offer.min_kw, rated(offer.min_kw), Some(0.5 * offer.min_kw));
    }
    let (buses, batteries) = (&scenario.feeder.buses, &report.plan.batteries);
    let has_generators = on_offer || buses.iter().any(|bus| bus.existing_kw > 0.0);
    if let Some(hours) = offer.fuel_hours.filter(|_| has_generators) {
        add(LimitKind::FuelHours, hours, report.fuel_runs_out, None);
    }
    let offer = &scenario.batteries;
    let on_offer = AssetKind::Battery.is_offered(scenario);
    // A limit of no batteries can be eased only if the scenario says what one would be.
    if let [Some(min_kw), Some(max_kw), Some(min_hours), Some(max_hours), Some(_)] =
        [offer.min_kw, offer.max_kw, offer.min_hours, offer.max_hours, offer.capital_cost(0.0, 0.0)]
    {
        let rated = |limit: f64| batteries.iter().any(|unit| at(unit.kw, limit));
        let lasts = |limit: f64| batteries.iter().any(|unit| at(unit.kwh, limit * unit.kw));
        if batteries.len() == offer.max_count && sites > offer.max_count {
            add(LimitKind::BatteryCount, offer.max_count as f64, true, Some(offer.max_count as f64 + 1.0));
        }
        if on_offer {
            add(LimitKind::BatteryMaxKw, max_kw, rated(max_kw), Some((2.0 * max_kw).min(MAX_KW)));
            add(LimitKind::BatteryMaxHours, max_hours, lasts(max_hours), Some((2.0 * max_hours).min(MAX_HOURS)));
        }
        for (limit, least, reached) in [
            (LimitKind::BatteryMinKw, min_kw, rated(min_kw)),
            (LimitKind::BatteryMinHours, min_hours, lasts(min_hours)),
        ] {
            if reached || on_offer && batteries.is_empty() {
                add(limit, least, reached, Some(0.5 * least));
            }
        }
    }
    if on_offer || buses.iter().any(|bus| bus.battery_kwh > 0.0) {
        add(LimitKind::InitialCharge, offer.initial_charge, false, Some(1.0));
    }
    if AssetKind::Solar.is_offered(scenario) {
        let room: f64 = buses.iter().filter(|bus| AssetKind::Solar.suits(bus)).map(|bus| bus.max_new_solar_kw).sum();
        let fills = |array: &Solar| buses.iter().any(|bus| bus.id == array.bus && at(array.kw, bus.max_new_solar_kw));
        add(LimitKind::MaxNewSolarKw, room, report.plan.solar.iter().any(fills), Some(2.0 * room));
    }
    if let Some(budget) = scenario.capital_budget {
        add(LimitKind::CapitalBudget, budget, report.capital_cost.is_some_and(|capital| at(capital, budget)), None);
    }
    if let Some(cap) = scenario.event.max_critical_loss_kwh {
        let reached = report.critical_loss_kwh.is_some_and(|kwh| at(kwh, cap) || kwh > cap);
        add(LimitKind::MaxCriticalLossKwh, cap, reached, None);
    }
    limits.sort_by_key(|limit| !limit.reached);
    limits
}

/// The scenario with a limit at this `value`, or without it.
pub(in crate::study) fn eased(scenario: &Scenario, limit: LimitKind, value: f64) -> Scenario {
    let mut eased = scenario.clone();
    match limit {
        LimitKind::MaxCount => eased.generators.max_count = value as usize,
        LimitKind::MaxKw => eased.generators.max_kw = value,
        LimitKind::MinKw => eased.generators.min_kw = value,
        LimitKind::CapitalBudget => eased.capital_budget = None,
        LimitKind::MaxCriticalLossKwh => eased.event.max_critical_loss_kwh = None,
        LimitKind::FuelHours => eased.generators.fuel_hours = None,
        LimitKind::BatteryCount => eased.batteries.max_count = value as usize,
        LimitKind::BatteryMaxKw => eased.batteries.max_kw = Some(value),
        LimitKind::BatteryMinKw => eased.batteries.min_kw = Some(value),
        LimitKind::BatteryMaxHours => eased.batteries.max_hours = Some(value),
        LimitKind::BatteryMinHours => eased.batteries.min_hours = Some(value),
        LimitKind::InitialCharge => eased.batteries.initial_charge = value,
        LimitKind::MaxNewSolarKw => eased
            .feeder
            .buses
            .iter_mut()
            .for_each(|bus| bus.max_new_solar_kw = (2.0 * bus.max_new_solar_kw).min(MAX_KW)),
    }
    eased
}

impl Inquiry<'_> {
    /// Judges a limit by the best plan with it eased.
    pub(super) fn judge_limit(&mut self, index: usize, other: &Headline) {
        let (report, limit, gap) = (self.report, &mut self.found.limits[index], self.options.gap + SAME_TOTAL);
        let cheaper = other.total_cost.filter(|&eased| report.total_cost.is_some_and(|own| eased < own * (1.0 - gap)));
        // Lower bounds are those of the linear model, so they are held against its totals.
        let linear = |report: &Headline| report.linear_total_cost.or(report.total_cost).unwrap_or(f64::INFINITY);
        limit.eased_total_cost = cheaper.filter(|_| linear(other) < report.lower_bound * (1.0 - SAME_TOTAL));
        // Each of the two totals may be a gap away from its bound.
        let no_cheaper =
            other.lower_bound >= linear(report) * (1.0 - gap).powi(2) && !(self.options.ac && cheaper.is_some());
        limit.binds = if limit.eased_total_cost.is_some() { Some(true) } else { no_cheaper.then_some(false) };
    }
}
