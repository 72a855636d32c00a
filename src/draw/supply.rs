//! The charts of a microgrid over the event: what supplies it, and what it has left.

use super::chart::{Axis, ChartSpec, Mark, Series, Tone, Unit};
use crate::report::format::{kwh, time_of_day};
use crate::report::{Area, AreaKind, AreaPeriod, Restoration};
use crate::scenario::Scenario;

/// A name, a colour, the variant of its pattern, and its kW.
type Layer = (&'static str, Tone, usize, fn(&AreaPeriod) -> f64);

/// They add up to the demand.
const LAYERS: [Layer; 7] = [
    ("Generators", Tone::Amber, 0, |now| now.generation_kw),
    ("Solar", Tone::Blue, 1, |now| now.solar_kw),
    ("Battery discharge", Tone::Green, 2, |now| now.discharge_kw),
    ("Battery charging", Tone::Green, 3, |now| -now.charge_kw),
    ("Demand response", Tone::Purple, 2, |now| now.demand_response_kw),
    ("Other load shed", Tone::Muted, 4, |now| now.shed_interruptible_kw),
    ("Critical load shed", Tone::Red, 3, |now| now.shed_critical_kw),
];
/// A layer that never comes to this is left out.
const LEAST_KW: f64 = 0.005;

/// A microgrid with its number in the diagram.
#[derive(Clone, Copy)]
pub(crate) struct Microgrid<'a> {
    pub number: usize,
    pub area: &'a Area,
    restoration: &'a Restoration,
}

impl<'a> Microgrid<'a> {
    /// Every microgrid with load, if batteries, solar or fuel play a part; otherwise a period owes nothing to the last.
    pub(crate) fn charted(scenario: &Scenario, restoration: &'a Restoration) -> Vec<Self> {
        let applies = scenario.has_storage() || restoration.areas.iter().any(Area::has_storage);
        let areas = restoration.areas.iter().filter(|area| applies && area.kind == AreaKind::Microgrid);
        let loaded = areas.zip(1..).filter(|(area, _)| area.periods.iter().any(|now| now.demand_kw >= LEAST_KW));
        loaded.map(|(area, number)| Self { number, area, restoration }).collect()
    }

    /// Its supply, and then its charge and fuel if it has a battery or a limit on fuel.
    pub(crate) fn charts(self, scenario: &Scenario) -> Vec<ChartSpec> {
        let mut edges = vec![0.0];
        self.restoration.periods.iter().for_each(|period| edges.push(edges[edges.len() - 1] + period.hours));
        let reserves = Some(self.reserves(scenario, &edges)).filter(|chart| !chart.series.is_empty());
        [self.supply(scenario, edges)].into_iter().chain(reserves).collect()
    }

    fn supply(self, scenario: &Scenario, edges: Vec<f64>) -> ChartSpec {
        let series = |(name, tone, variant, kw): Layer, mark| {
            let middles = edges.windows(2).map(|ends| f64::midpoint(ends[0], ends[1]));
            let points = middles.zip(self.area.periods.iter().map(kw)).collect();
            Series { variant: Some(variant), ..Series::new(name, mark, tone, points) }
        };
        let layers = LAYERS.into_iter().map(|layer| series(layer, Mark::Bars));
        let used = layers.filter(|layer| layer.points.iter().any(|point| point.1.abs() >= LEAST_KW));
        ChartSpec {
            title: format!("Microgrid {}: supply", self.number),
            series: used.chain([series(("Demand", Tone::Ink, 0, |now| now.demand_kw), Mark::Step)]).collect(),
            x: Axis { edges, ..time(scenario) },
            y: Axis::new("Power", Unit::Kw).from_zero(),
            ..ChartSpec::default()
        }
    }

    /// Each as a share of what it holds when full, at the start and at the end of every period.
    fn reserves(self, scenario: &Scenario, edges: &[f64]) -> ChartSpec {
        let (area, tanks) = (self.area, scenario.generators.fuel_hours.unwrap_or(0.0) * self.area.generator_kw);
        let reserves: [(Layer, f64, f64); 2] = [
            (
                ("State of charge", Tone::Green, 0, |now| now.stored_kwh),
                area.battery_kwh,
                scenario.batteries.initial_charge,
            ),
            (("Fuel left", Tone::Amber, 1, |now| now.fuel_left_kwh.unwrap_or(0.0)), tanks, 1.0),
        ];
        let (mut names, mut series) = (Vec::new(), Vec::new());
        for ((name, tone, variant, held), full, first) in reserves.into_iter().filter(|reserve| reserve.1 > 0.0) {
            let shares = [first].into_iter().chain(area.periods.iter().map(|now| (held(now) / full).clamp(0.0, 1.0)));
            let points = edges.iter().copied().zip(shares).collect();
            let line = Series::new(format!("{name}, of {}", kwh(full)), Mark::Line, tone, points);
            series.push(Series { variant: Some(variant), ..line });
            names.push((name.to_lowercase(), full));
        }
        // One series has no legend to give its size.
        let subject = match names.as_slice() {
            [(name, full)] => format!("{name}, of {}", kwh(*full)),
            _ => "state of charge and fuel left".into(),
        };
        ChartSpec {
            title: format!("Microgrid {}: {subject}", self.number),
            x: time(scenario),
            y: Axis::new("Share of full", Unit::Percent).from_zero(),
            series,
            ..ChartSpec::default()
        }
    }
}

fn time(scenario: &Scenario) -> Axis {
    let start = scenario.event.clock_start().map_or(String::new(), |hour| format!(", from {}", time_of_day(hour)));
    Axis::new(&format!("Time into the event{start}"), Unit::Hours).from_zero()
}
