//! Prices, and generators in sizes that suit the feeder.

use crate::import::NoteKind;
use crate::import::log::{Log, tidy};
use crate::scenario::Scenario;
use crate::scenario::limits::MAX_KW;
use crate::scenario::prices::{CRITICAL_PER_KWH, DIESEL_PER_KW, OTHER_PER_KWH, SOURCE};
use crate::scenario::wording::number;

/// One generator may be as large as the largest load, up to the size of a large diesel set.
const LARGE_SET_KW: f64 = 3000.0;
/// The upkeep of a generator in an event, for each kW of the largest size, up to the paper's figure.
const UPKEEP_PER_KW: f64 = 0.5;

const PROMPT: &str = "Are generator sizes and prices fitted to this feeder, or those of the paper's 3.7 MW feeder?";

/// The scenario comes with the paper's terms.
pub fn fit(scenario: &mut Scenario, log: &mut Log) {
    if log.study.is_some() {
        log.note(NoteKind::Assumed, "Costs, the event and what is on offer are the open study's.");
        return;
    }
    if log.choose_or("terms", PROMPT.into(), &["fitted", "paper"], 0) == 1 {
        log.note(NoteKind::Assumed, "Costs, the event and the generators on offer are the paper's.");
        return;
    }
    let served = scenario.feeder.buses.iter().filter(|bus| !bus.substation && bus.p_kw > 0.0);
    let mut loads: Vec<f64> = served.map(|bus| bus.p_kw.min(MAX_KW)).collect();
    loads.sort_by(f64::total_cmp);
    let offer = &mut scenario.generators;
    offer.cost_per_kw = DIESEL_PER_KW;
    if let Some(largest_kw) = loads.last() {
        // Together they can carry the whole feeder, and the smallest suits a typical load.
        let share_kw = loads.iter().sum::<f64>() / offer.max_count as f64;
        offer.max_kw = round_figures(share_kw.max(largest_kw.min(LARGE_SET_KW)).clamp(1.0, MAX_KW))[1];
        offer.min_kw = round_figures(loads[loads.len() / 2].min(offer.max_kw / 10.0).max(1.0))[0];
        offer.fixed_cost = round_figures(DIESEL_PER_KW * offer.min_kw)[0];
        offer.maintenance_cost = offer.maintenance_cost.min(round_figures(UPKEEP_PER_KW * offer.max_kw)[1]);
    }
    scenario.shedding.critical_per_kwh = CRITICAL_PER_KWH;
    scenario.shedding.interruptible_per_kwh = OTHER_PER_KWH;
    scenario.demand_response.enabled = false;

    let sourced = format!(
        "Generators cost ${DIESEL_PER_KW} a kW (backup diesel in {SOURCE}). Lost load costs \
         ${CRITICAL_PER_KWH:.2} a kWh if critical and ${OTHER_PER_KWH:.2} if not (medium and large businesses, and \
         homes, over 8 hours in LBNL-6941E, Table ES-1; 2013 dollars)."
    );
    log.note(NoteKind::Assumed, sourced);
    let [min_kw, max_kw, fixed, upkeep] =
        [offer.min_kw, offer.max_kw, offer.fixed_cost, offer.maintenance_cost].map(|figure| number(figure, 0));
    let hours: f64 = scenario.event.periods.iter().map(|period| period.hours).sum();
    let assumed = format!(
        "These have no source: up to {} generators of {min_kw} to {max_kw} kW, scaled to the load, each with ${fixed} \
         of fixed cost and ${upkeep} of upkeep an event, paid over {} years at {}%; one {hours}-hour event a year; no \
         demand response.",
        offer.max_count,
        offer.lifetime_years,
        tidy(100.0 * offer.discount_rate)
    );
    log.note(NoteKind::Assumed, assumed);
}

/// The round whole figures next below and next above a positive value.
fn round_figures(value: f64) -> [f64; 2] {
    let decade = 10_f64.powf(value.log10().floor());
    let figures = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0].map(|step| (step * decade).round().max(1.0));
    let below = figures.into_iter().rfind(|&figure| figure <= value).unwrap_or(figures[0]);
    [below, figures.into_iter().find(|&figure| figure >= value).unwrap_or(below)]
}
