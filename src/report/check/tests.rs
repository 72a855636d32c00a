//! The checker must refuse a restoration that has been tampered with.

use super::check;
use crate::report::Restoration;
use crate::scenario::{Bus, Feeder, Isolation, Line, Period, Plan, Scenario};
use crate::solve::Options;

/// A regulator and a capacitor that are both needed to feed `b`, and a zone of `c` and `d` that has failed.
fn restored() -> (Scenario, Restoration) {
    let load = |id: &str| Bus { p_kw: 1e3, q_kvar: 500.0, ..Bus::new(id) };
    let buses = vec![
        Bus { substation: true, ..Bus::new("s") },
        Bus { capacitor_kvar: 500.0, ..load("b") },
        load("c"),
        load("d"),
    ];
    let lines = vec![
        Line { r_ohm: 12.0, x_ohm: 12.0, boost_max_pu: 0.05, ..Line::new("s-b", "s", "b") },
        Line::new("s-c", "s", "c"),
        Line { switchable: false, ..Line::new("c-d", "c", "d") },
    ];
    let mut scenario = Scenario::with_default_terms("checked".into(), Feeder { base_kv: 10.0, buses, lines });
    scenario.event.isolation = Isolation::Zone;
    let restoration = crate::restore(&scenario, &Plan::default(), &["c-d".into()], &Options::default()).unwrap();
    (scenario, restoration)
}

#[test]
fn a_boost_or_a_capacitor_beyond_its_range_is_refused() {
    let (scenario, restoration) = restored();
    assert_eq!(restoration.periods[0].buses[1].served_kw, 1e3);
    let (mut weaker, mut smaller) = (scenario.clone(), scenario.clone());
    weaker.feeder.lines[0].boost_max_pu = 0.01;
    smaller.feeder.buses[1].capacitor_kvar = 100.0;
    assert!(check(&weaker, &restoration).unwrap_err().contains("line s-b boosts more"));
    assert!(check(&smaller, &restoration).unwrap_err().contains("bus b runs its capacitor"));

    let mut unboosted = restoration;
    unboosted.periods[0].lines[0].boost_pu = 0.0;
    assert!(check(&scenario, &unboosted).unwrap_err().contains("voltage drop along line s-b"));
}

#[test]
fn a_closed_line_at_a_failed_zone_is_refused() {
    let (scenario, mut restoration) = restored();
    assert_eq!(restoration.isolated_buses, ["c", "d"]);
    restoration.closed_lines.push("s-c".into());
    assert!(check(&scenario, &restoration).unwrap_err().contains("line s-c is out of service"));
}

/// A sunny period and then a dark one, in which `b` lives on its solar, its battery and the fuel of `c`.
fn stored() -> (Scenario, Restoration) {
    let buses = vec![
        Bus { substation: true, ..Bus::new("s") },
        Bus { p_kw: 100.0, solar_kw: 150.0, battery_kw: 50.0, battery_kwh: 200.0, ..Bus::new("b") },
        Bus { existing_kw: 50.0, ..Bus::new("c") },
    ];
    let lines = vec![Line::new("s-b", "s", "b"), Line::new("b-c", "b", "c")];
    let mut scenario = Scenario::with_default_terms("stored".into(), Feeder { base_kv: 10.0, buses, lines });
    scenario.event.periods = vec![Period { solar_factor: 1.0, ..Period::new(4.0, 1.0) }, Period::new(4.0, 1.0)];
    (scenario.generators.fuel_hours, scenario.batteries.initial_charge) = (Some(2.0), 0.25);
    let restoration = crate::restore(&scenario, &Plan::default(), &["s-b".into()], &Options::default()).unwrap();
    (scenario, restoration)
}

#[test]
fn each_rule_of_charge_fuel_and_sun_is_enforced() {
    let (scenario, restoration) = stored();
    type Tamper = fn(&mut Scenario, &mut Restoration);
    let cases: [(Tamper, &str); 7] = [
        (|terms, _| terms.event.periods[0].solar_factor = 0.5, "no sun"),
        (|terms, _| terms.feeder.buses[1].battery_kw = 20.0, "battery outside its rating"),
        (|terms, _| (terms.feeder.buses[1].battery_kwh, terms.batteries.initial_charge) = (100.0, 0.5), "full battery"),
        (|_, told| told.periods[0].buses[1].stored_kwh += 1.0, "misreports its charge"),
        (|_, told| told.periods[1].buses[2].fuel_left_kwh = Some(5.0), "misreports its fuel"),
        (
            |terms, told| {
                terms.batteries.round_trip = 0.5;
                told.periods[0].buses[1].stored_kwh = 50.0 + 2.0 * told.periods[0].buses[1].charge_kw;
            },
            "empty battery",
        ),
        (
            |terms, told| {
                terms.generators.fuel_hours = Some(1.0);
                told.periods.iter_mut().for_each(|period| period.buses[2].fuel_left_kwh = None);
            },
            "burns fuel",
        ),
    ];
    for (tamper, words) in cases {
        let (mut scenario, mut restoration) = (scenario.clone(), restoration.clone());
        tamper(&mut scenario, &mut restoration);
        let fault = check(&scenario, &restoration).unwrap_err();
        assert!(fault.contains(words), "{fault}");
    }
}

#[test]
fn solar_with_no_grid_is_refused() {
    let (mut scenario, _) = stored();
    scenario.event.periods.truncate(1);
    (scenario.feeder.buses[1].battery_kw, scenario.feeder.buses[1].battery_kwh) = (0.0, 0.0);
    let restoration = crate::restore(&scenario, &Plan::default(), &["s-b".into()], &Options::default()).unwrap();
    assert_eq!(restoration.periods[0].buses[1].solar_kw, 100.0);
    let mut unpowered = restoration;
    unpowered.periods[0].buses[2].fuel_left_kwh = None;
    assert_eq!(check(&scenario, &unpowered), Ok(()));
    scenario.feeder.buses[2].existing_kw = 0.0;
    assert!(check(&scenario, &unpowered).unwrap_err().contains("no grid"));
}
