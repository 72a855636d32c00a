//! Why the answer is to buy nothing, and how often the event would have to come for that to change.
//!
//! A plan pays from `capital a year ÷ (event cost avoided − maintenance)` events a year. The least such rate is found
//! by Dinkelbach's method: plan at a rate at which something pays, take that plan's own rate, and plan again at that,
//! until nothing beats buying nothing.

use super::{Inquiry, replan};
use crate::grid::Network;
use crate::report::{AssetKind, BreakEven, Cause, NothingBought, Proof};
use crate::scenario::{Plan, Scenario};
use crate::study::Error;

/// The most events a year that are tried.
const DAILY: f64 = 365.0;
/// The factor by which the rate grows until something pays, and the least rate that it starts from.
const GROWTH: f64 = 4.0;
const LEAST_RATE: f64 = 1e-3;
/// A rate that is lower by less than this share is no lower.
const SAME_RATE: f64 = 1e-4;
/// Solar comes in any amount. This much stands for the least.
const LEAST_KW: f64 = 1e-6;

/// The capital cost of the cheapest purchase, if any is on offer.
fn cheapest_purchase(scenario: &Scenario, net: &Network) -> Option<f64> {
    let offer = &net.offer;
    let generator = (offer.max_count > 0 && offer.max_size > 0.0)
        .then_some(offer.fixed_cost + offer.unit_costs.generator * offer.min_size);
    let batteries = &scenario.batteries;
    let is_real = batteries.max_kw.is_some_and(|most| most > 0.0);
    let battery =
        batteries.min_kw.zip(batteries.min_hours).and_then(|(kw, hours)| batteries.capital_cost(kw, kw * hours));
    let battery = battery.filter(|_| is_real && AssetKind::Battery.is_offered(scenario));
    let solar =
        scenario.solar.cost_per_kw.filter(|_| AssetKind::Solar.is_offered(scenario)).map(|price| LEAST_KW * price);
    let others = [battery, solar].map(|capital| Some(capital? / net.base_dollars));
    let lines = net.lines.iter().flat_map(|line| [line.hardening_cost, line.build_cost]);
    lines.chain([generator]).chain(others).flatten().reduce(f64::min)
}

impl Inquiry<'_> {
    pub(super) async fn explain_buying_nothing(&mut self, net: &Network) -> Result<(), Error> {
        let cheapest = cheapest_purchase(self.scenario, net);
        let event_cost = self.report.event_cost.unwrap_or(0.0);
        let cause = match cheapest {
            _ if event_cost / net.base_dollars <= net.cost_tolerance(0.0) => Cause::NothingLost,
            None => Cause::NothingOnOffer,
            Some(capital) if net.offer.budget.is_some_and(|budget| budget < capital) => Cause::OverBudget,
            _ if self.report.proof == Proof::Stopped => Cause::Stopped,
            _ => Cause::TooRare,
        };
        let mut nothing = NothingBought { cause, no_critical_load: net.blackout.critical == 0.0, break_even: None };
        self.note(&nothing);
        let Some(capital) = cheapest.filter(|_| cause == Cause::TooRare) else { return Ok(()) };

        // Nothing pays sooner than the cheapest purchase would if it avoided the whole cost.
        let soonest = net.offer.recovery_factor * capital * net.base_dollars / event_cost;
        let mut scenario = self.scenario.clone();
        let most = DAILY.max(scenario.event.per_year);
        let mut rate = (GROWTH * soonest.max(scenario.event.per_year).max(LEAST_RATE)).min(most);
        while let Some(options) = self.next_options(2.0) {
            scenario.event.per_year = rate;
            let other = replan(&scenario, &options).await?;
            let proof = other.proof;
            let maintenance = scenario.generators.maintenance_cost * other.plan.generators.len() as f64;
            let avoided = other.event_cost.map_or(0.0, |cost| event_cost - cost - maintenance);
            let own_rate = net.offer.recovery_factor * other.capital_cost.unwrap_or(0.0) / avoided;
            let pays = other.plan != Plan::default() && avoided > 0.0 && own_rate < rate * (1.0 - SAME_RATE);
            match &mut nothing.break_even {
                _ if pays => {
                    rate = own_rate;
                    nothing.break_even =
                        Some(BreakEven { status: Proof::Stopped, events_per_year: rate, plan: other.plan });
                }
                _ if proof == Proof::Stopped => break,
                Some(first) => first.status = proof,
                None if rate >= most => nothing.cause = Cause::NeverPays,
                None => rate = (GROWTH * rate).min(most),
            }
            self.note(&nothing);
            if nothing.is_settled() {
                break;
            }
        }
        Ok(())
    }

    fn note(&mut self, nothing: &NothingBought) {
        self.found.nothing_bought = Some(nothing.clone());
        self.tell();
    }
}
