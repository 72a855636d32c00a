//! Load and sun that repeat, from which an event of any length and start is cut.

use serde::{Deserialize, Serialize};

use super::limits::MAX_PERIODS;
use super::terms::Event;
use super::{Period, Scenario};

pub(crate) const DAY_HOURS: f64 = 24.0;
/// Times closer than this, in hours, are the same.
const INSTANT: f64 = 1e-7;

/// What an event's periods were cut from. No solve reads it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Profile {
    /// How far into `periods` the event begins.
    pub start_hour: f64,
    /// The length of the event's periods. Without it they end where those of the profile do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step_hours: Option<f64>,
    pub periods: Vec<Period>,
}

impl Profile {
    /// The length of one cycle.
    pub(crate) fn hours(&self) -> f64 {
        total_hours(&self.periods)
    }

    /// Whether it is a day from midnight, as the event builder makes.
    pub(crate) fn is_daily(&self) -> bool {
        self.step_hours.is_some() && self.hours() == DAY_HOURS
    }

    /// The periods of an event of this length, each with the mean load and sun of its time. It ends early once they are
    /// more than an event may have, or if the profile has no length.
    pub(crate) fn cut(&self, hours: f64) -> Vec<Period> {
        let (mut periods, mut elapsed) = (Vec::new(), 0.0);
        let cycle = self.hours();
        while hours - elapsed > INSTANT && periods.len() <= MAX_PERIODS && cycle > 0.0 {
            let from = self.start_hour + elapsed;
            let step = self.step_hours.unwrap_or_else(|| {
                let within = (from + INSTANT).rem_euclid(cycle) - INSTANT;
                self.spans().find(|&(_, end, _)| end > within + INSTANT).map_or(cycle, |(_, end, _)| end - within)
            });
            let length = rounded(step.min(hours - elapsed), 1e9).max(INSTANT);
            let mean = |of| self.mean(of, from, from + length);
            let (load_factor, solar_factor) = (mean(|period| period.load_factor), mean(|period| period.solar_factor));
            periods.push(Period { hours: length, load_factor, solar_factor });
            elapsed += length;
        }
        periods
    }

    /// Each period after its start and its end.
    fn spans(&self) -> impl Iterator<Item = (f64, f64, &Period)> {
        self.periods.iter().scan(0.0, |now, period| {
            let start = std::mem::replace(now, *now + period.hours);
            Some((start, *now, period))
        })
    }

    /// The integral of a factor from the start of the first cycle.
    fn integral(&self, of: fn(&Period) -> f64, until: f64) -> f64 {
        let cycle = self.hours();
        let (cycles, within) = (until.div_euclid(cycle), until.rem_euclid(cycle));
        let hours = |start: f64, end: f64| cycles * (end - start) + (within.min(end) - start).max(0.0);
        self.spans().map(|(start, end, period)| of(period) * hours(start, end)).sum()
    }

    /// The mean of a factor from one time to a later one; 0 if the profile has no length.
    pub(crate) fn mean(&self, of: fn(&Period) -> f64, from: f64, to: f64) -> f64 {
        let mean = (self.integral(of, to) - self.integral(of, from)) / (to - from);
        if mean.is_finite() { rounded(mean, 1e6) } else { 0.0 }
    }
}

impl Event {
    pub(crate) fn hours(&self) -> f64 {
        total_hours(&self.periods)
    }

    /// The stored profile while it still gives the periods, and otherwise the periods themselves.
    pub(crate) fn profile(&self) -> Profile {
        let stored = self.profile.as_ref().filter(|profile| profile.cut(self.hours()) == self.periods);
        stored.cloned().unwrap_or_else(|| Profile { start_hour: 0.0, step_hours: None, periods: self.periods.clone() })
    }

    /// The time of day at which it begins, while its periods are those that were built from a day.
    pub(crate) fn clock_start(&self) -> Option<f64> {
        Some(self.profile()).filter(Profile::is_daily).map(|day| day.start_hour % DAY_HOURS)
    }

    /// Replaces the periods with this many hours of `profile`.
    pub(crate) fn cut_from(&mut self, profile: Profile, hours: f64) {
        (self.periods, self.profile) = (profile.cut(hours), Some(profile));
    }
}

impl Scenario {
    /// The critical energy that is asked for over the event, away from the substations.
    pub(crate) fn critical_kwh(&self) -> f64 {
        let load_hours: f64 = self.event.periods.iter().map(|period| period.hours * period.load_factor).sum();
        let loads = self.feeder.buses.iter().filter(|bus| !bus.substation);
        load_hours * loads.map(|bus| bus.critical_share * bus.p_kw).sum::<f64>()
    }
}

fn total_hours(periods: &[Period]) -> f64 {
    rounded(periods.iter().map(|period| period.hours).sum(), 1e9)
}

fn rounded(value: f64, parts: f64) -> f64 {
    (value * parts).round() / parts + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::examples;

    fn profile(start_hour: f64, step_hours: Option<f64>) -> Profile {
        let periods = vec![Period::new(6.0, 0.5), Period { solar_factor: 0.8, ..Period::new(2.0, 1.0) }];
        Profile { start_hour, step_hours, periods }
    }

    fn cut(profile: &Profile, hours: f64) -> Vec<[f64; 3]> {
        profile.cut(hours).iter().map(|period| [period.hours, period.load_factor, period.solar_factor]).collect()
    }

    #[test]
    fn periods_are_repeated_and_cut_short() {
        assert_eq!(cut(&profile(0.0, None), 9.5), [[6.0, 0.5, 0.0], [2.0, 1.0, 0.8], [1.5, 0.5, 0.0]]);
        assert_eq!(cut(&profile(7.0, None), 8.0), [[1.0, 1.0, 0.8], [6.0, 0.5, 0.0], [1.0, 1.0, 0.8]]);
    }

    #[test]
    fn a_step_takes_the_mean_of_its_time() {
        assert_eq!(cut(&profile(5.0, Some(4.0)), 10.0), [[4.0, 0.75, 0.4], [4.0, 0.5, 0.0], [2.0, 0.75, 0.4]]);
    }

    #[test]
    fn a_profile_counts_until_the_periods_are_edited() {
        let (mut event, mut random) = (examples::ALL[0].scenario().event, fastrand::Rng::with_seed(1));
        for round in 0..200 {
            let periods = (0..random.usize(1..6)).map(|_| Period::new(0.5 + random.f64(), random.f64())).collect();
            let step_hours = (round % 2 == 0).then(|| 0.5 + random.f64());
            let made = Profile { start_hour: 24.0 * random.f64(), step_hours, periods };
            event.cut_from(made.clone(), 1.0 + 30.0 * random.f64());
            assert_eq!(event.profile(), made);
        }
        event.periods[0].load_factor = 7.0;
        assert_eq!(event.profile().periods, event.periods);
    }

    #[test]
    fn no_figures_make_a_cut_endless() {
        for step in [None, Some(0.0), Some(-1.0), Some(1e-300)] {
            assert_eq!(profile(1e300, step).cut(1e300).len(), MAX_PERIODS + 1);
        }
        assert_eq!(Profile { periods: Vec::new(), ..profile(0.0, None) }.cut(5.0), []);
    }
}
