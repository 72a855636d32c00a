//! Plans at several values of one term. Each point starts from the attacks, forests and plan of the one before.

use super::rivals::Rivals;
use super::{Error, critical, worst_attack};
use crate::grid::sort_rising;
use crate::report::{Names, SweepAxis, SweepPoint, SweepReport};
use crate::scenario::limits::MAX_DOLLARS;
use crate::scenario::{Plan, Scenario, ScenarioError};
use crate::solve::{Clock, Experience, Options};

/// The most points in one sweep.
const MAX_POINTS: usize = 100;
/// The earlier points that a new one exchanges plans with.
const NEARBY_POINTS: usize = 8;
/// The work allowed for one such plan, or for the other sites of one generator, in the units of [`Clock`].
const EQUAL_WORK: u64 = 100_000_000;

/// Plans at each of `values`, and calls `on_point` with the report so far after each. The time limit is per point.
pub(crate) fn sweep(
    scenario: &Scenario,
    axis: SweepAxis,
    values: &[f64],
    options: &Options,
    on_point: &mut dyn FnMut(&SweepReport),
) -> Result<SweepReport, Error> {
    let values = checked_values(scenario, axis, values)?;
    let mut report = SweepReport { axis, currency: scenario.currency, points: Vec::new(), investments: Vec::new() };
    let mut experience = Experience::default();
    for value in values {
        let mut point = axis.apply(scenario, value);
        let planned = critical::plan(&point, options, &mut experience, &mut |_| {})?;
        point.event.max_outages += 1;
        let testable = planned.total_cost.is_some() && point.validate().is_ok();
        let harder = testable.then(|| worst_attack(&point, &planned.plan, 1, options)).transpose()?;
        report.add(SweepPoint {
            value,
            report: planned,
            one_more_outage_status: harder.as_ref().map(|attack| attack.status),
            one_more_outage_holds: harder.as_ref().and_then(|attack| Some(attack.ac_proof.as_ref()?.holds)),
            one_more_outage: harder.and_then(|attack| attack.worst_attacks.into_iter().next()),
        });
        on_point(&report);
        find_equals(scenario, &mut report, options)?;
    }
    Ok(report)
}

/// Looks for plans that do as well as those found, so that a choice among equals is not taken for a finding: the last
/// point's plan at earlier points, theirs at the last, and the last with one generator moved.
fn find_equals(scenario: &Scenario, sweep: &mut SweepReport, options: &Options) -> Result<(), Error> {
    let clock = &Clock::start(options.time_limit_s);
    let planned = sweep.points.iter().rev().take(1 + NEARBY_POINTS);
    let planned: Vec<&SweepPoint> = planned.filter(|point| point.report.total_cost.is_some()).collect();
    let Some(last) = sweep.points.last().filter(|point| point.report.total_cost.is_some()) else { return Ok(()) };
    let mut equals: Vec<(f64, Plan)> = Vec::new();
    for point in planned.iter().take_while(|_| !clock.expired()) {
        let (is_last, plan) = (point.value == last.value, &point.report.plan);
        let terms = sweep.axis.apply(scenario, point.value);
        let names = Names::new(&terms).with_ac(options.ac);
        let headline = point.report.headline();
        let Some(mut rivals) = Rivals::new(&names, &headline, options) else { continue };
        let mut tried = vec![plan];
        for other in if is_last { &planned[..] } else { &planned[..1] }.iter().map(|other| &other.report.plan) {
            if !tried.contains(&other) && rivals.does_as_well(other, clock, clock.after(EQUAL_WORK))? == Some(true) {
                equals.push((point.value, other.clone()));
            }
            tried.push(other);
        }
        for generator in (0..plan.generators.len()).filter(|_| is_last) {
            let until = clock.after(EQUAL_WORK);
            for bus in rivals.other_sites(generator).into_iter().take_while(|_| !clock.past(until)) {
                let moved = rivals.moved(generator, &bus);
                if rivals.does_as_well(&moved, clock, until)? == Some(true) {
                    equals.push((point.value, moved));
                    break;
                }
            }
        }
    }
    equals.iter().for_each(|(value, plan)| sweep.add_equal(*value, plan));
    Ok(())
}

/// The values in rising order, each once, if every one gives a valid scenario.
fn checked_values(scenario: &Scenario, axis: SweepAxis, values: &[f64]) -> Result<Vec<f64>, ScenarioError> {
    if !(1..=MAX_POINTS).contains(&values.len()) {
        return Err(ScenarioError::at(
            "values",
            format!("give between 1 and {MAX_POINTS} values, not {}", values.len()),
        ));
    }
    for &value in values {
        if axis == SweepAxis::Outages && (value < 0.0 || value.fract() != 0.0) {
            return Err(ScenarioError::at(
                "values",
                format!("a number of outages is a whole number from 0 up, not {value}"),
            ));
        }
        axis.apply(scenario, value).validate()?;
    }
    let mut values = values.to_vec();
    sort_rising(&mut values, |&value| value);
    values.dedup();
    Ok(values)
}

/// Values worth sweeping on this scenario.
pub(crate) fn default_sweep_values(scenario: &Scenario, axis: SweepAxis) -> Vec<f64> {
    match axis {
        SweepAxis::Outages => {
            let most = scenario.event.max_outages.clamp(3, 8).min(scenario.feeder.lines.len());
            (0..=most).map(|outages| outages as f64).collect()
        }
        SweepAxis::EventsPerYear => vec![0.1, 0.25, 0.5, 1.0, 2.0, 4.0],
        SweepAxis::Budget => {
            let offer = &scenario.generators;
            let generators = offer.max_count.min(scenario.feeder.buses.len()) as f64
                * (offer.fixed_cost + offer.cost_per_kw * offer.max_kw);
            let lines =
                scenario.feeder.lines.iter().flat_map(|line| [line.hardening_cost, line.build_cost]).flatten().sum();
            // Six round steps that come near to buying every generator, or else everything on the lines.
            let rough = (if generators > 0.0 { generators } else { lines } / 6.0).max(1.0);
            let decade = 10f64.powf(rough.log10().floor());
            let step = (rough / decade).round() * decade;
            (0..=6).map(|steps| (f64::from(steps) * step).min(MAX_DOLLARS)).collect()
        }
    }
}
