//! When the cap on critical loss cannot be met: how close one can come.
//!
//! That is the same problem with other prices: a dollar for each critical kWh, and nothing for anything else.

use super::checked;
use crate::grid::{LineIx, Network, Purchase, Resources};
use crate::report::{Names, PlanReport, Restoration, Shortfall};
use crate::scenario::Scenario;
use crate::solve::{self, Clock, Experience, Fault, Response, Status};

/// What buying everything on offer costs, as a share of losing all critical energy.
const TOKEN: f64 = 1e-7;
/// Under AC power flow, the same dispatch may come out to lose this many times as much at other prices.
const AC_ROOM: f64 = 1.001;

fn critical_only(scenario: &Scenario) -> Scenario {
    let mut scenario = scenario.clone();
    (scenario.shedding.critical_per_kwh, scenario.shedding.interruptible_per_kwh) = (1.0, 0.0);
    scenario.demand_response.enabled = false;
    scenario.event.per_year = 1.0;
    scenario.event.max_critical_loss_kwh = None;
    scenario
}

/// The restoration that loses the least critical energy, at the scenario's own prices.
pub(super) fn closest_restoration(
    names: &Names,
    purchase: &Purchase,
    outages: &[LineIx],
    gap: f64,
    clock: &Clock,
) -> Result<Restoration, Fault> {
    let mut net = names.net.under_terms(&critical_only(names.scenario));
    let mut response = solve::restore(&net, purchase, outages, gap, clock)?;
    let mut room = 1.0;
    if names.net.ac {
        (net.ac, room) = (true, AC_ROOM);
        response = solve::restore_under_ac(&net, purchase, &response, gap, clock)?;
    }
    priced(names.scenario, &names.net, purchase, &response, room * response.cost * net.base_dollars, gap, clock)
}

/// A response that loses `critical_kwh`, dispatched at the scenario's prices to lose no more than that.
fn priced(
    scenario: &Scenario,
    like: &Network,
    purchase: &Purchase,
    response: &Response,
    critical_kwh: f64,
    gap: f64,
    clock: &Clock,
) -> Result<Restoration, Fault> {
    let mut relaxed = scenario.clone();
    relaxed.event.max_critical_loss_kwh = Some(critical_kwh);
    let net = Network { ac: like.ac, ..like.under_terms(&relaxed) };
    if clock.remaining_s().is_some() || like.ac {
        // The report says what is lost, which after a stop may be more, so the checker holds it to no cap.
        relaxed.event.max_critical_loss_kwh = None;
    }
    let names = Names { scenario: &relaxed, net };
    checked(&names, purchase, &Response { cost: f64::INFINITY, lower_bound: 0.0, ..response.clone() }, gap, clock)
}

/// Adds to an infeasible report the plan whose worst critical loss is least, with the attack that causes it.
pub(super) fn explain(scenario: &Scenario, report: &mut PlanReport, gap: f64, clock: &Clock) -> Result<(), Fault> {
    let critical = critical_only(scenario);
    let mut names = Names::new(&critical);
    // Purchases keep a token cost, so that the plan holds nothing that it does not need.
    let net = &mut names.net;
    let lines = net.lines.iter().flat_map(|line| [line.hardening_cost, line.build_cost]).flatten().sum::<f64>();
    let (offer, batteries) = (&net.offer, &net.offer.batteries);
    let fixed = offer.max_count as f64 * offer.fixed_cost + batteries.max_count as f64 * batteries.fixed_cost;
    let solar = Resources::solar(net.buses.iter().map(|bus| bus.solar_room).sum());
    let most_capital = lines + fixed + offer.unit_costs.dot(offer.most() + solar);
    let token = TOKEN * net.blackout.cost;
    (net.offer.recovery_factor, net.offer.upkeep) = (token / most_capital.max(token), 0.0);

    let state = solve::plan(&names.net, gap, clock, &mut Experience::default(), &mut |_| Ok(()))?;
    let best = state.best.ok_or_else(|| Fault("no plan was found without the cap".into()))?;
    let least_kwh = names.dollars(best.worst.cost);
    let mut restoration = priced(scenario, &names.net, &best.purchase, &best.worst, least_kwh, gap, clock)?;
    restoration.status = Status::Infeasible;
    let cap = scenario.event.max_critical_loss_kwh.unwrap_or(0.0);
    let (best_kwh, scale) = (names.dollars(best.event_cost), names.net.per_event().in_dollars(&names.net));
    report.shortfall = Some(Shortfall {
        max_critical_loss_kwh: cap,
        best_critical_loss_kwh: best_kwh,
        lower_bound_kwh: scale.reconcile(names.dollars(state.lower_bound - token).max(cap), best_kwh)?,
    });
    report.capital_cost = Some(names.dollars(best.purchase.capital_cost(&names.net)));
    report.show(restoration);
    Ok(())
}
