//! Plans at several values of one term. Under the same periods, each point starts from the attacks, forests and plan of
//! the one before.

use super::rivals::Rivals;
use super::{Error, critical, plan_with_pauses, worst_attack};
use crate::grid::sort_rising;
use crate::report::{Asset, CriticalLoss, FixedPlan, Names, SweepAxis, SweepPoint, SweepReport};
use crate::scenario::limits::{MAX_DOLLARS, MAX_PERIODS};
use crate::scenario::{DAY_HOURS, Plan, Scenario, ScenarioError};
use crate::solve::{Clock, Experience, Options};

/// The most points in one sweep.
const MAX_POINTS: usize = 100;
/// The shortest event in a sweep of its length.
const SHORTEST_HOURS: f64 = 0.01;
/// The earlier points that a new one exchanges plans with.
const NEARBY_POINTS: usize = 8;
/// The work allowed for one such plan, or for the other sites of one asset, in the units of [`Clock`].
const EQUAL_WORK: u64 = 100_000_000;

/// Plans at each of `values`, and calls `on_point` with the report so far after each. The time limit is per point.
pub(crate) async fn sweep(
    scenario: &Scenario,
    axis: SweepAxis,
    values: &[f64],
    options: &Options,
    on_point: &mut dyn FnMut(&SweepReport),
) -> Result<SweepReport, Error> {
    let values = checked_values(scenario, axis, values)?;
    let mut report = SweepReport::new(scenario, axis);
    let mut experience = Experience::default();
    let own = if axis.recuts_event() { Some(plan_with_pauses(scenario, options, &mut |_| {}).await?) } else { None };
    report.fixed_plan = own.as_ref().filter(|own| own.total_cost.is_some()).map(|own| {
        let event = &scenario.event;
        let value = if axis == SweepAxis::Hours { event.hours() } else { event.profile().start_hour };
        Box::new(FixedPlan { value, purchases: own.plan.clone() })
    });
    for value in values {
        let mut point = axis.apply(scenario, value);
        let planned = match &own {
            Some(own) if point.same_question(scenario) => own.clone(),
            // What was learnt under other periods does not hold under these.
            Some(_) => plan_with_pauses(&point, options, &mut |_| {}).await?,
            None => critical::plan(&point, options, &mut experience, &mut |_| {}).await?,
        };
        let fixed_plan_critical_loss = match &report.fixed_plan {
            Some(fixed) if fixed.purchases == planned.plan && planned.total_cost.is_some() => {
                planned.worst_critical_loss.clone()
            }
            Some(fixed) => critical_loss(&point, &fixed.purchases, options)?,
            None => None,
        };
        point.event.max_outages += 1;
        let testable = planned.total_cost.is_some() && point.validate().is_ok();
        let harder = testable.then(|| worst_attack(&point, &planned.plan, 1, options)).transpose()?;
        report.add(SweepPoint {
            value,
            report: planned,
            one_more_outage_status: harder.as_ref().map(|attack| attack.status),
            one_more_outage_holds: harder.as_ref().and_then(|attack| Some(attack.ac_proof.as_ref()?.holds)),
            one_more_outage: harder.and_then(|attack| attack.worst_attacks.into_iter().next()),
            critical_kwh: axis.recuts_event().then(|| point.critical_kwh()),
            fixed_plan_critical_loss,
        });
        on_point(&report);
        find_equals(scenario, &mut report, options)?;
    }
    Ok(report)
}

/// The most critical energy that `plan` loses. A cap that it cannot keep is lifted.
fn critical_loss(scenario: &Scenario, plan: &Plan, options: &Options) -> Result<Option<CriticalLoss>, Error> {
    let loss = super::attack(scenario, plan, 1, options)?.worst_critical_loss;
    let mut lifted = scenario.clone();
    match lifted.event.max_critical_loss_kwh.take() {
        Some(_) if loss.is_none() => critical_loss(&lifted, plan, options),
        _ => Ok(loss),
    }
}

/// Looks for plans that do as well as those found, so that a choice among equals is not taken for a finding: the last
/// point's plan at earlier points, theirs at the last, and the last with one asset moved.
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
        for asset in (0..Asset::bought(plan).count()).filter(|_| is_last) {
            let until = clock.after(EQUAL_WORK);
            for bus in rivals.other_sites(asset).into_iter().take_while(|_| !clock.past(until)) {
                let moved = rivals.moved(asset, &bus);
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
        if let Some(objection) = objection(scenario, axis, value) {
            return Err(ScenarioError::at("values", objection));
        }
        axis.apply(scenario, value).validate()?;
    }
    let mut values = values.to_vec();
    sort_rising(&mut values, |&value| value);
    values.dedup();
    Ok(values)
}

/// Why the term cannot take this value, where the scenario's own rules would not say so clearly.
fn objection(scenario: &Scenario, axis: SweepAxis, value: f64) -> Option<String> {
    let profile = scenario.event.profile();
    let cycle = profile.hours();
    Some(match axis {
        SweepAxis::Outages if value < 0.0 || value.fract() != 0.0 => {
            format!("a number of outages is a whole number from 0 up, not {value}")
        }
        SweepAxis::Hours if !(SHORTEST_HOURS..).contains(&value) => {
            format!("an event lasts at least {SHORTEST_HOURS} h, not {value}")
        }
        SweepAxis::StartHour if !(0.0..=cycle).contains(&value) => match profile.is_daily() {
            true => format!("a starting hour is from 0 to 24, not {value}"),
            false => format!(
                "the periods last {cycle} h, so a start is from 0 to {cycle} hours into them, not {value}; for a time of \
                 day, make them with the event builder"
            ),
        },
        _ if axis.recuts_event() && axis.apply(scenario, value).event.periods.len() > MAX_PERIODS => {
            format!("at {value} h the event would have more than {MAX_PERIODS} periods; give it longer ones")
        }
        _ => return None,
    })
}

/// Values worth sweeping on this scenario.
pub(crate) fn default_sweep_values(scenario: &Scenario, axis: SweepAxis) -> Vec<f64> {
    match axis {
        SweepAxis::Outages => {
            let most = scenario.event.max_outages.clamp(3, 8).min(scenario.feeder.lines.len());
            (0..=most).map(|outages| outages as f64).collect()
        }
        SweepAxis::EventsPerYear => vec![0.1, 0.25, 0.5, 1.0, 2.0, 4.0],
        SweepAxis::Hours => {
            let mut lengths = vec![4.0, 12.0, 24.0, 48.0, 72.0, scenario.event.hours()];
            lengths.retain(|&hours| objection(scenario, axis, hours).is_none());
            sort_rising(&mut lengths, |&hours| hours);
            lengths.dedup();
            lengths
        }
        SweepAxis::StartHour => {
            // Up to six starts in a day, with the event's own among them.
            let profile = scenario.event.profile();
            let span = profile.hours().min(DAY_HOURS);
            let step = (span / 6.0).ceil();
            let starts = (0..6).map(|steps| profile.start_hour % step + f64::from(steps) * step);
            starts.filter(|&start| start < span && objection(scenario, axis, start).is_none()).collect()
        }
        SweepAxis::Budget => {
            let (offer, batteries, buses) = (&scenario.generators, &scenario.batteries, &scenario.feeder.buses);
            let all = |count: usize, each: f64| count.min(buses.len()) as f64 * each;
            let [kw, hours] = [batteries.max_kw, batteries.max_hours].map(Option::unwrap_or_default);
            let room: f64 = buses.iter().filter(|bus| !bus.substation).map(|bus| bus.max_new_solar_kw).sum();
            let units = all(offer.max_count, offer.fixed_cost + offer.cost_per_kw * offer.max_kw)
                + all(batteries.max_count, batteries.capital_cost(kw, kw * hours).unwrap_or(0.0))
                + room * scenario.solar.cost_per_kw.unwrap_or(0.0);
            let lines =
                scenario.feeder.lines.iter().flat_map(|line| [line.hardening_cost, line.build_cost]).flatten().sum();
            // Six round steps that come near to buying every generator, battery and panel, or else everything on the
            // lines.
            let rough = (if units > 0.0 { units } else { lines } / 6.0).max(1.0);
            let decade = 10f64.powf(rough.log10().floor());
            let step = (rough / decade).round() * decade;
            (0..=6).map(|steps| (f64::from(steps) * step).min(MAX_DOLLARS)).collect()
        }
    }
}
