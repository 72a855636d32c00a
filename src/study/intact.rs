//! Whether the feeder keeps its limits before anything fails.

use crate::grid::{Forest, LinearFlow, Network};
use crate::scenario::Scenario;

/// The limits that the feeder breaks in its normal state, at peak load, with no generator running.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Breaches {
    /// Buses outside the band, with their voltage in per unit; the furthest out is first.
    pub voltages: Vec<(String, f64)>,
    /// Lines over their limit, with their flow as a share of it; the most loaded is first.
    pub loadings: Vec<(String, f64)>,
}

impl Breaches {
    /// One sweep of the linearised flow over a valid scenario.
    pub(crate) fn of(scenario: &Scenario) -> Self {
        const SLACK: f64 = 1e-9;
        let net = Network::new(scenario);
        let forest = Forest::new(&net, &[], |line| net.lines[line].normally_closed);
        let LinearFlow { flow, drop } = LinearFlow::at_peak(&net, &forest);

        let band = &scenario.voltage;
        let excess = |voltage: f64| (band.min_pu - voltage).max(voltage - band.max_pu);
        let mut breaches = Self::default();
        for (at, slot) in forest.slots.iter().enumerate() {
            let Some(index) = slot.line else { continue };
            let voltage = band.substation_pu - drop[at];
            if excess(voltage) > SLACK {
                let place = breaches.voltages.partition_point(|(_, other)| excess(*other) >= excess(voltage));
                breaches.voltages.insert(place, (scenario.feeder.buses[slot.bus.index()].id.clone(), voltage));
            }
            let loading = net.lines[index].loading(flow[at]);
            if loading > 1.0 + SLACK {
                let place = breaches.loadings.partition_point(|(_, other)| *other >= loading);
                breaches.loadings.insert(place, (scenario.feeder.lines[index.index()].id.clone(), loading));
            }
        }
        breaches
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Bus, Feeder, Line};

    /// 1 MW at the end of two 4-ohm lines at 10 kV: each drops 0.04 p.u.
    fn chain() -> Scenario {
        let line = |from: &str, to: &str| Line { r_ohm: 4.0, ..Line::new(format!("{from}-{to}"), from, to) };
        let buses = vec![Bus { substation: true, ..Bus::new("s") }, Bus::new("a"), Bus { p_kw: 1e3, ..Bus::new("b") }];
        let feeder = Feeder { base_kv: 10.0, buses, lines: vec![line("s", "a"), line("a", "b")] };
        let mut scenario = Scenario::with_default_terms("chain".into(), feeder);
        scenario.voltage.substation_pu = 1.0;
        scenario
    }

    #[test]
    fn a_sound_feeder_breaks_nothing() {
        assert_eq!(Breaches::of(&chain()), Breaches::default());
    }

    #[test]
    fn the_worst_breach_comes_first() {
        let mut scenario = chain();
        scenario.voltage.min_pu = 0.97;
        scenario.feeder.lines[0].limit_kva = Some(800.0);
        scenario.feeder.lines[1].limit_kva = Some(500.0);
        let rounded = |found: Vec<(String, f64)>| -> Vec<String> {
            found.iter().map(|(id, value)| format!("{id} {value:.3}")).collect()
        };
        let Breaches { voltages, loadings } = Breaches::of(&scenario);
        assert_eq!(rounded(voltages), ["b 0.920", "a 0.960"]);
        assert_eq!(rounded(loadings), ["a-b 2.000", "s-a 1.250"]);
    }
}
