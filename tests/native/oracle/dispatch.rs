//! The dispatch of some buses and the closed lines between them, as one plain LP.

use std::collections::BTreeMap;
use std::ops::Range;

use holdfast::Scenario;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::{Aim, CAP_SLACK_KWH, Part, Units, members};

/// The least of `aim`, in dollars or kWh. `kw` has no solar where there is no grid.
pub fn solve(scenario: &Scenario, ends: &[[usize; 2]], kw: &[Units], part: Part, aim: Aim, cap: Option<f64>) -> f64 {
    // Only a cap, fuel and batteries tie the periods together, and small LPs are quicker.
    let count = scenario.event.periods.len();
    let stores = scenario.generators.fuel_hours.is_some() || kw.iter().any(|units| units.battery > 0.0);
    let together = if cap.is_some() || stores { count } else { 1 };
    (0..count)
        .step_by(together)
        .map(|first| solve_periods(scenario, ends, kw, part, aim, cap, first..first + together))
        .sum()
}

/// One LP, in MW, per-unit voltage, and thousands of dollars or MWh.
fn solve_periods(
    scenario: &Scenario,
    ends: &[[usize; 2]],
    kw: &[Units],
    part: Part,
    aim: Aim,
    cap: Option<f64>,
    periods: Range<usize>,
) -> f64 {
    let (feeder, band) = (&scenario.feeder, &scenario.voltage);
    let reactive_ratio = scenario.generators.power_factor.acos().tan();
    let mut lp = Problem::new(OptimizationDirection::Minimize);
    let mut critical_mwh: Vec<(Variable, f64)> = Vec::new();
    // Each bus's generation with its hours, and its battery's energy so far.
    let mut burnt: Vec<Vec<(Variable, f64)>> = vec![Vec::new(); kw.len()];
    let mut stored: Vec<Option<Variable>> = vec![None; kw.len()];
    for period in &scenario.event.periods[periods] {
        let mut supply: Vec<[Vec<(Variable, f64)>; 2]> = vec![Default::default(); feeder.buses.len()];
        let mut voltage = BTreeMap::new();
        for index in members(part.buses) {
            let held = feeder.buses[index].substation;
            let range = if held { (band.substation_pu, band.substation_pu) } else { (band.min_pu, band.max_pu) };
            voltage.insert(index, lp.add_var(0.0, range));
        }
        for (index, line) in members(part.closed).map(|index| (index, &feeder.lines[index])) {
            let ([from, to], limit) = (ends[index], line.limit_kva.map_or(100.0, |kva| kva / 1e3));
            let mut drop = vec![(voltage[&from], 1.0), (voltage[&to], -1.0)];
            for (kind, ohm) in [line.r_ohm, line.x_ohm].into_iter().enumerate() {
                let flow = lp.add_var(0.0, (-limit, limit));
                supply[from][kind].push((flow, -1.0));
                supply[to][kind].push((flow, 1.0));
                drop.push((flow, -ohm / feeder.base_kv.powi(2) / band.substation_pu));
            }
            drop.push((lp.add_var(0.0, (line.boost_min_pu, line.boost_max_pu)), 1.0));
            lp.add_constraint(drop, ComparisonOp::Eq, 0.0);
        }
        for (index, bus) in
            members(part.buses).map(|index| (index, &feeder.buses[index])).filter(|(_, bus)| !bus.substation)
        {
            let load = [bus.p_kw, bus.q_kvar].map(|amount| amount * period.load_factor / 1e3);
            let (mwh, interruptible) = (period.hours * load[0], 1.0 - bus.critical_share);
            let mut dropped = Vec::new();
            if load != [0.0; 2] {
                // Each column is a fraction of the bus's whole load.
                let mut column = |most: f64, price: f64, critical: f64| {
                    lp.add_var(mwh * if aim == Aim::Cost { price } else { critical }, (0.0, most))
                };
                let critical = column(bus.critical_share, scenario.shedding.critical_per_kwh, 1.0);
                dropped.push(column(interruptible, scenario.shedding.interruptible_per_kwh, 0.0));
                for block in scenario.demand_response.blocks.iter().filter(|_| scenario.demand_response.enabled) {
                    dropped.push(column(interruptible * block.share, block.price_per_kwh, 0.0));
                }
                if dropped.len() > 1 {
                    lp.add_constraint(dropped.iter().map(|&part| (part, 1.0)), ComparisonOp::Le, interruptible);
                }
                dropped.push(critical);
                critical_mwh.push((critical, mwh));
            }
            let (Units { generator, battery, energy, solar }, terms) = (kw[index], &scenario.batteries);
            let mut up_to = |kw: f64| lp.add_var(0.0, (0.0, kw / 1e3));
            let [generation, reactive] =
                [generator, reactive_ratio * (generator + battery) + bus.capacitor_kvar].map(&mut up_to);
            burnt[index].push((generation, period.hours));
            supply[index][0].push((generation, 1.0));
            supply[index][1].push((reactive, 1.0));
            supply[index][0].extend((solar > 0.0).then(|| (up_to(period.solar_factor * solar), 1.0)));
            if battery > 0.0 {
                let [gives, takes, holds] = [battery, battery, energy].map(&mut up_to);
                supply[index][0].extend([(gives, 1.0), (takes, -1.0)]);
                let mut change = vec![(holds, 1.0), (gives, period.hours), (takes, -period.hours * terms.round_trip)];
                let before = stored[index].replace(holds);
                change.extend(before.map(|before| (before, -1.0)));
                lp.add_constraint(
                    change,
                    ComparisonOp::Eq,
                    before.map_or(terms.initial_charge * energy / 1e3, |_| 0.0),
                );
            }
            for kind in 0..2 {
                let mut balance = supply[index][kind].clone();
                balance.extend(dropped.iter().map(|&part| (part, load[kind])));
                lp.add_constraint(balance, ComparisonOp::Eq, load[kind]);
            }
        }
    }
    for (burnt, units) in burnt.into_iter().zip(kw).filter(|(burnt, _)| !burnt.is_empty()) {
        if let Some(hours) = scenario.generators.fuel_hours {
            lp.add_constraint(burnt, ComparisonOp::Le, hours * units.generator / 1e3);
        }
    }
    if let Some(kwh) = cap {
        lp.add_constraint(critical_mwh, ComparisonOp::Le, (kwh + CAP_SLACK_KWH) / 1e3);
    }
    match lp.solve() {
        Ok(outcome) => 1e3 * outcome.solution().unwrap().objective(),
        Err(microlp::Error::Infeasible) if cap.is_some() => f64::INFINITY,
        Err(error) => panic!("the oracle's LP failed: {error}"),
    }
}
