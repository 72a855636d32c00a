//! An imported feeder under the terms of the study that was open.

use crate::scenario::{Isolation, Scenario};

/// The study's terms, but for what the import took from the files: the source voltage, a band that it had to widen, and
/// the isolation, if it found switches and so `chose_isolation`.
pub(super) fn with_terms_of(study: &Scenario, imported: Scenario, chose_isolation: bool) -> Scenario {
    let Scenario { name, feeder, voltage: read, event, solar, .. } = imported;
    let Scenario { name, feeder, voltage: default, .. } = Scenario::with_default_terms(name, feeder);
    let mut scenario = Scenario { name, feeder, ..study.clone() };
    scenario.solar.cost_per_kw = scenario.solar.cost_per_kw.or(solar.cost_per_kw);
    if chose_isolation || event.isolation != Isolation::default() {
        scenario.event.isolation = event.isolation;
    }
    if read != default {
        let kept = &mut scenario.voltage;
        kept.substation_pu = read.substation_pu;
        kept.min_pu = kept.min_pu.min(if read.min_pu < default.min_pu { read.min_pu } else { read.substation_pu });
        kept.max_pu = kept.max_pu.max(if read.max_pu > default.max_pu { read.max_pu } else { read.substation_pu });
    }
    scenario
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::examples;

    fn pair() -> (Scenario, Scenario) {
        let [study, other] = ["valley", "ieee69"].map(|slug| examples::find(slug).unwrap().scenario());
        (study, Scenario::with_default_terms("Read".into(), other.feeder))
    }

    #[test]
    fn files_that_say_nothing_leave_every_term() {
        let (study, imported) = pair();
        let expected = Scenario { name: "Read".into(), feeder: imported.feeder.clone(), ..study.clone() };
        assert_eq!(with_terms_of(&study, imported, false), expected);
    }

    #[test]
    fn the_import_s_isolation_stands() {
        let (mut study, mut imported) = pair();
        assert_eq!(with_terms_of(&study, imported.clone(), true).event.isolation, Isolation::Line);
        (study.event.isolation, imported.event.isolation) = (Isolation::Line, Isolation::Zone);
        assert_eq!(with_terms_of(&study, imported, false).event.isolation, Isolation::Zone);
    }

    #[test]
    fn the_source_voltage_and_a_widened_band_stand() {
        for (source_pu, min_pu, expected) in
            [(1.04, 0.9, [0.95, 1.04, 1.05]), (1.06, 0.9, [0.95, 1.06, 1.06]), (1.0, 0.88, [0.88, 1.0, 1.05])]
        {
            let (study, mut imported) = pair();
            (imported.voltage.substation_pu, imported.voltage.min_pu) = (source_pu, min_pu);
            let voltage = with_terms_of(&study, imported, false).voltage;
            assert_eq!([voltage.min_pu, voltage.substation_pu, voltage.max_pu], expected);
        }
    }
}
