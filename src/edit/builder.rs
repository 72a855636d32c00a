//! The event builder: periods from a length, a starting hour and an assumed daily shape of load and of sun.

use std::array::from_fn;
use std::f64::consts::PI;

use crate::scenario::limits::MAX_PERIODS;
use crate::scenario::{DAY_HOURS, Period, Profile, Scenario};

/// A factor for each hour from midnight.
pub(crate) type Shape = [f64; 24];

/// The lengths of a period that are offered, in hours.
pub(crate) const STEPS: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0];
const OWN: &str = "The study's own";

/// Assumed, in percent of the peak.
#[rustfmt::skip]
const LOADS: [(&str, [u8; 24]); 4] = [
    ("Mixed", [58, 55, 53, 53, 54, 58, 66, 76, 83, 87, 89, 90, 90, 90, 90, 91, 94, 98, 100, 97, 91, 83, 73, 64]),
    ("Homes: evening peak", [48, 43, 41, 40, 41, 46, 58, 68, 66, 61, 58, 58, 59, 59, 61, 66, 76, 90, 100, 98, 92, 82, 69, 56]),
    ("Business: daytime peak", [40, 39, 38, 38, 39, 43, 54, 71, 87, 95, 98, 100, 100, 100, 99, 96, 90, 79, 66, 58, 52, 47, 44, 41]),
    ("Flat, at the peak", [100; 24]),
];

/// Assumed: half a sine wave about noon, with this peak and these hours of daylight.
const SUNS: [(&str, f64, f64); 5] = [
    ("None", 0.0, 12.0),
    ("Clear spring day", 0.75, 12.0),
    ("Clear summer day", 0.8, 15.0),
    ("Clear winter day", 0.55, 9.0),
    ("Overcast", 0.15, 10.0),
];

/// The builder's settings.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub hours: f64,
    pub start_hour: f64,
    pub step_hours: f64,
    pub load: Shape,
    pub sun: Shape,
}

impl Recipe {
    /// The settings that made the event, or else some that suit it. Periods that fill a day are its shapes: from the
    /// hour that they were built for, if they were edited since, and otherwise from midnight.
    pub(crate) fn of(scenario: &Scenario) -> Self {
        let (event, profile) = (&scenario.event, scenario.event.profile());
        let built = event.profile.as_ref().filter(|built| built.is_daily());
        let day = match built {
            _ if profile.is_daily() => Some((&profile, 0.0)),
            _ if profile.hours() == DAY_HOURS => Some((&profile, built.map_or(0.0, |built| built.start_hour))),
            _ => built.map(|built| (built, 0.0)),
        };
        let own = |of| -> Option<Shape> {
            day.map(|(day, start)| from_fn(|hour| day.mean(of, hour as f64 - start, hour as f64 - start + 1.0)))
        };
        Self {
            hours: built.map_or(DAY_HOURS, |_| event.hours()),
            start_hour: built.map_or(18.0, |built| built.start_hour),
            step_hours: built.and_then(|built| built.step_hours).unwrap_or(4.0),
            load: own(|period| period.load_factor).unwrap_or(load_shape(LOADS[0].1)),
            sun: (own(|period| period.solar_factor).filter(|sun| *sun != [0.0; 24]))
                .unwrap_or(sun_shape(SUNS[usize::from(scenario.has_solar())])),
        }
    }

    /// The shapes of load to choose from: the presets, and this one if it is none of them.
    pub(crate) fn loads(&self) -> Vec<(&'static str, Shape)> {
        with_own(LOADS.map(|(name, percents)| (name, load_shape(percents))).into(), self.load)
    }

    pub(crate) fn suns(&self) -> Vec<(&'static str, Shape)> {
        with_own(SUNS.map(|sun| (sun.0, sun_shape(sun))).into(), self.sun)
    }

    /// Where its load and its sun came from: a preset, which is assumed, or the study.
    pub(crate) fn origins(&self) -> [String; 2] {
        [(self.loads(), self.load), (self.suns(), self.sun)].map(|(shapes, used)| {
            let preset = shapes.iter().find(|(name, shape)| *name != OWN && *shape == used);
            preset.map_or(OWN.into(), |(name, _)| format!("{name} (assumed, not measured)"))
        })
    }

    /// How many periods it makes, or why it cannot.
    pub(crate) fn periods(&self) -> Result<usize, String> {
        match (self.hours / self.step_hours).ceil() as usize {
            0 => Err("The event needs a length.".into()),
            count @ ..=MAX_PERIODS => Ok(count),
            _ => Err(format!("An event has at most {MAX_PERIODS} periods. Take a longer step or a shorter event.")),
        }
    }

    pub(crate) fn build(&self, scenario: &mut Scenario) {
        let hour = |(load, solar_factor): (f64, f64)| Period { solar_factor, ..Period::new(1.0, load) };
        let periods = self.load.into_iter().zip(self.sun).map(hour).collect();
        let profile = Profile { start_hour: self.start_hour, step_hours: Some(self.step_hours), periods };
        scenario.event.cut_from(profile, self.hours);
    }
}

fn load_shape(percents: [u8; 24]) -> Shape {
    percents.map(|percent| f64::from(percent) / 100.0)
}

fn sun_shape((_, peak, daylight): (&str, f64, f64)) -> Shape {
    from_fn(|hour| {
        let from_noon = (hour as f64 + 0.5 - 12.0).abs() / daylight;
        if from_noon < 0.5 { (100.0 * peak * (PI * from_noon).cos()).round() / 100.0 } else { 0.0 }
    })
}

fn with_own(mut shapes: Vec<(&'static str, Shape)>, own: Shape) -> Vec<(&'static str, Shape)> {
    if shapes.iter().all(|(_, shape)| *shape != own) {
        shapes.push((OWN, own));
    }
    shapes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::examples;

    #[test]
    fn every_step_keeps_the_day_s_energy_and_the_settings_are_found_again() {
        let mut scenario = examples::find("ieee33").unwrap().scenario();
        let usual = Recipe::of(&scenario);
        for (step_hours, (_, sun)) in STEPS.into_iter().zip(usual.suns().into_iter().cycle()) {
            let recipe = Recipe { hours: 48.0, start_hour: 7.0, step_hours, sun, ..usual.clone() };
            recipe.build(&mut scenario);
            let periods = &scenario.event.periods;
            assert_eq!((scenario.validate(), recipe.periods()), (Ok(()), Ok(periods.len())));
            let energy: f64 = periods.iter().map(|at| at.hours * (at.load_factor + at.solar_factor)).sum();
            assert!((energy - 2.0 * recipe.load.iter().chain(&sun).sum::<f64>()).abs() < 1e-4);
            assert_eq!(Recipe::of(&scenario), recipe);
        }
        assert!(Recipe { hours: 169.0, step_hours: 1.0, ..usual }.periods().is_err());
    }

    #[test]
    fn periods_that_fill_a_day_are_offered_as_its_shape() {
        let mut scenario = examples::find("ieee33").unwrap().scenario();
        scenario.event.periods = vec![Period::new(6.0, 0.4), Period::new(18.0, 0.9)];
        let (name, shape) = Recipe::of(&scenario).loads().pop().unwrap();
        assert_eq!((name, shape[5], shape[6]), (OWN, 0.4, 0.9));

        Recipe::of(&scenario).build(&mut scenario);
        scenario.event.periods[0].load_factor = 0.1;
        let edited = Recipe::of(&scenario);
        assert_eq!((edited.start_hour, &edited.load[17..=18]), (18.0, &[0.9, 0.1][..]));
    }
}
