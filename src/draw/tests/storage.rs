//! Batteries, solar and fuel, in the diagram and in a microgrid's charts.

use super::*;
use crate::report::Restoration;
use crate::scenario::{Battery, Generator, Period, Plan, Solar};
use crate::solve::Options;

fn all_three(bus: &str) -> Plan {
    let (generators, batteries) = (vec![Generator::new(bus, 100.0)], vec![Battery::new(bus, 150.0, 600.0)]);
    Plan { generators, batteries, solar: vec![Solar::new(bus, 400.0)], ..Plan::default() }
}

/// The restoration once the line to the hospital has failed.
fn cut_off(scenario: &Scenario, plan: &Plan) -> Restoration {
    crate::restore(scenario, plan, &["Farm-Hospital".into()], &Options::default()).unwrap()
}

fn legend(looks: &Looks) -> Vec<&'static str> {
    looks.legend().into_iter().map(|key| key.name()).collect()
}

#[test]
fn a_bus_with_all_three_has_a_tag_for_each() {
    let (scenario, overlay) = (example("village-storage"), Overlay::new(all_three("Hospital"), Vec::new()));
    let picture = sheet(None, &scenario, &overlay, (800.0, 800.0));
    assert_legible(&picture);
    for tag in ["G 100 kW", "B 150 kW, 600 kWh", "PV 400 kW", "New battery", "New solar", "Existing solar"] {
        assert!(words(&picture).iter().any(|word| word.0 == tag), "{tag}");
    }
}

#[test]
fn hundreds_of_rooftops_have_marks_but_no_tags() {
    for size in [150, 3000] {
        let mut feeder = random_tree(&mut fastrand::Rng::with_seed(3), size);
        feeder.buses.iter_mut().skip(1).step_by(2).for_each(|bus| bus.solar_kw = 5.0);
        let picture = sheet(None, &study(&feeder), &Overlay::new(all_three("40"), Vec::new()), (1100.0, 1100.0));
        assert_legible(&picture);
        let blues = [1.0, 0.6].map(|strength| Theme::LIGHT.tint(Theme::LIGHT.blue, strength));
        let is_panel = |shape: &&Shape| matches!(shape, Shape::Stroke { colour, .. } if blues.contains(colour));
        assert!(picture.shapes.iter().filter(is_panel).count() > 70);
        let tags: Vec<&str> =
            words(&picture).iter().map(|word| word.0).filter(|word| word.starts_with("PV ")).collect();
        assert_eq!(tags, ["PV 400 kW"]);
    }
}

#[test]
fn solar_is_stranded_until_a_battery_forms_a_microgrid() {
    let (scenario, mut plan) = (example("village-storage"), Plan { generators: Vec::new(), ..all_three("Hospital") });
    let looks = |plan: &Plan| Looks::new(&scenario, &Overlay::of(&cut_off(&scenario, plan)));
    let says = |looks: &Looks, start: &str| facts(looks, Element::Bus(7)).iter().any(|fact| fact.starts_with(start));
    let formed = looks(&plan);
    assert!(["Microgrid 1", "New battery, 150 kW, 600 kWh", "Solar giving"].iter().all(|start| says(&formed, start)));
    assert!(!legend(&formed).contains(&"Stranded solar"));
    plan.batteries.clear();
    let dark = looks(&plan);
    assert!(says(&dark, "Dark") && says(&dark, "Solar stranded") && !says(&dark, "Solar giving"));
    assert!(legend(&dark).contains(&"Stranded solar"));
}

#[test]
fn the_supply_of_a_microgrid_adds_up_to_its_demand() {
    let mut scenario = example("village-storage");
    let hour = |hour: u32| Period { hours: 1.0, load_factor: 0.8, solar_factor: f64::from(hour % 24 / 12) };
    let uneven = [(12.0, 0.0), (2.5, 0.3), (9.5, 0.9), (30.0, 0.0)];
    let uneven = uneven.map(|(hours, solar_factor)| Period { hours, load_factor: 0.8, solar_factor });
    for periods in [uneven.into(), (0..72).map(hour).collect()] {
        scenario.event.periods = periods;
        let restoration = cut_off(&scenario, &all_three("Hospital"));
        let charts = Microgrid::charted(&scenario, &restoration)[0].charts(&scenario);
        let [supply, reserves] = &charts[..] else { panic!("{} charts", charts.len()) };
        let (demand, layers) = supply.series.split_last().unwrap();
        assert!(["Solar", "Battery charging"].iter().all(|name| layers.iter().any(|layer| layer.name == *name)));
        for (period, (_, kw)) in demand.points.iter().enumerate() {
            assert!((layers.iter().map(|layer| layer.points[period].1).sum::<f64>() - kw).abs() < 0.01);
        }
        let hours = scenario.event.periods[0].hours;
        assert_eq!(supply.table().1[0][0], format!("0 to {hours} h"));
        for line in &reserves.series {
            assert!(line.points[0] == (0.0, 1.0) && line.points.len() == demand.points.len() + 1);
            assert!(line.points.iter().any(|&(_, share)| share < 0.01), "{} never runs out", line.name);
        }
        for (chart, width) in charts.iter().flat_map(|chart| [(chart, 280.0), (chart, 900.0)]) {
            assert_legible(&Plot::new(chart, point(width, 230.0), &Theme::LIGHT).picture(None));
        }
    }
}

#[test]
fn a_microgrid_with_endless_fuel_has_no_charts() {
    let (village, plan) =
        (example("village"), Plan { generators: all_three("Hospital").generators, ..Plan::default() });
    assert!(Microgrid::charted(&village, &cut_off(&village, &plan)).is_empty());
}
