//! The values that a sweep can take, and those that it takes unless told.

use crate::grid::sort_rising;
use crate::report::SweepAxis;
use crate::scenario::limits::{MAX_DOLLARS, MAX_PERIODS};
use crate::scenario::{DAY_HOURS, Scenario, ScenarioError};

/// The most points in one sweep.
const MAX_POINTS: usize = 100;
/// The shortest event in a sweep of its length.
const SHORTEST_HOURS: f64 = 0.01;

/// The values in rising order, each once, if every one gives a valid scenario.
pub(super) fn checked_values(scenario: &Scenario, axis: SweepAxis, values: &[f64]) -> Result<Vec<f64>, ScenarioError> {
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
