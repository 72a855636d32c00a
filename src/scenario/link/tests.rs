use super::*;
use crate::scenario::{Battery, Bus, Generator, Solar, examples};

fn study(slug: &str) -> Study {
    let scenario = examples::find(slug).unwrap().scenario();
    Study { scenario, view: "plan".into(), plan: Plan::default(), outages: Vec::new(), ac: false }
}

#[test]
fn every_example_survives() {
    for example in &examples::ALL {
        let study = study(example.slug);
        assert_eq!(decode(&encode(&study).unwrap()), Ok(study));
    }
}

#[test]
fn a_much_edited_33_bus_study_fits_in_2000_characters() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut study = study("ieee33-hardening");
    for bus in &mut study.scenario.feeder.buses {
        (bus.x, bus.y) = (Some(900.0 * random.f64()), Some(400.0 * random.f64()));
        bus.p_kw += f64::from(random.u8(..40));
    }
    study.scenario.feeder.buses[17].existing_kw = 150.0;
    study.scenario.capital_budget = Some(250_000.0);
    study.scenario.event.max_critical_loss_kwh = Some(1500.0);
    study.plan = Plan {
        generators: [("8", 412.5), ("24", 700.0), ("31", 333.0)].map(|(bus, kw)| Generator::new(bus, kw)).into(),
        hardened_lines: vec!["1-2".into(), "2-3".into()],
        built_lines: vec!["14-31".into()],
        ..Plan::default()
    };
    study.outages = vec!["3-23".into(), "24-25".into(), "7-8".into()];

    let link = encode(&study).unwrap();
    assert!(link.len() <= 1750, "{} characters leave no room for the site's address", link.len());
    let mut opened = decode(&link).unwrap();
    for (there, here) in opened.scenario.feeder.buses.iter_mut().zip(&study.scenario.feeder.buses) {
        assert!((there.x.unwrap() - here.x.unwrap()).abs() < 0.01 && (there.y.unwrap() - here.y.unwrap()).abs() < 0.01);
        (there.x, there.y) = (here.x, here.y);
    }
    assert_eq!(opened, study);
}

/// Never write the frozen files again: links like these are in people's mail.
#[test]
fn a_frozen_link_still_opens() {
    let opened = decode(include_str!("../../../tests/data/frozen/link-1.txt")).unwrap();
    let scenario = Scenario::from_json(include_bytes!("../../../tests/data/frozen/scenario-1.json")).unwrap();
    let plan = Plan {
        generators: vec![Generator::new("Mühle", 120.5)],
        hardened_lines: vec!["S-A".into()],
        built_lines: vec!["new tie".into()],
        ..Plan::default()
    };
    assert_eq!(opened, Study { scenario, view: "attack".into(), plan, outages: vec!["A-Mühle".into()], ac: false });
}

#[test]
fn any_currency_travels() {
    for label in ["€", "<b>", "=1+1", "\"name\":"] {
        let mut study = study("village");
        study.scenario.currency = label.to_owned().try_into().unwrap();
        assert_eq!(decode(&encode(&study).unwrap()), Ok(study));
    }
}

#[test]
fn the_ac_switch_travels() {
    let linear = decode(include_str!("../../../tests/data/frozen/link-1.txt")).unwrap();
    let study = Study { ac: true, ..linear };
    assert_eq!(decode(include_str!("../../../tests/data/frozen/link-1-ac.txt")).as_ref(), Ok(&study));
    assert_eq!(decode(&encode(&study).unwrap()), Ok(study));
}

#[test]
fn zones_regulators_capacitors_and_lumped_names_travel_whole() {
    let scenario = Scenario::from_json(include_bytes!("../../../tests/data/frozen/scenario-1-zones.json")).unwrap();
    let study =
        Study { scenario, view: "attack".into(), plan: Plan::default(), outages: vec!["A-Mühle".into()], ac: false };
    assert_eq!(decode(include_str!("../../../tests/data/frozen/link-1-zones.txt")).as_ref(), Ok(&study));
    assert_eq!(decode(&encode(&study).unwrap()), Ok(study));
}

#[test]
fn batteries_solar_and_fuel_travel_whole_and_cost_nothing_where_there_are_none() {
    let scenario = Scenario::from_json(include_bytes!("../../../tests/data/frozen/scenario-1-storage.json")).unwrap();
    let (batteries, solar) = (vec![Battery::new("Mühle", 60.0, 240.0)], vec![Solar::new("Mühle", 75.0)]);
    let plan = Plan { batteries, solar, ..Plan::default() };
    let study = Study { scenario, view: "attack".into(), plan, outages: vec!["A-Mühle".into()], ac: false };
    assert_eq!(decode(include_str!("../../../tests/data/frozen/link-1-storage.txt")).as_ref(), Ok(&study));
    assert_eq!(decode(&encode(&study).unwrap()), Ok(study));

    for link in [
        include_str!("../../../tests/data/frozen/link-1.txt"),
        include_str!("../../../tests/data/frozen/link-1-plan.txt"),
    ] {
        let again = unpack(&encode(&decode(link).unwrap()).unwrap()).unwrap();
        assert!(again.contains("generators") && !again.contains("batteries") && !again.contains("solar"), "{again}");
    }
}

#[test]
fn a_cut_anywhere_is_reported_as_one() {
    let link = encode(&study("village")).unwrap();
    for end in 2..link.len() {
        assert_eq!(decode(&link[..end]), Err(LinkError::CutOff), "cut at {end}");
    }
}

#[test]
fn a_changed_letter_never_gives_another_study() {
    let study = study("village");
    let link = encode(&study).unwrap();
    for at in 0..link.len() {
        let mut changed = link.clone();
        changed.replace_range(at..=at, if &link[at..=at] == "A" { "B" } else { "A" });
        assert!(decode(&changed).ok().is_none_or(|opened| opened == study), "letter {at}");
    }
}

#[test]
fn wrapping_and_a_full_stop_do_no_harm() {
    let link = encode(&study("village")).unwrap();
    assert_eq!(decode(&format!("{}\r\n%20{}.", &link[..70], &link[70..])), Ok(study("village")));
}

#[test]
fn foreign_newer_and_oversized_links_are_told_apart() {
    assert_eq!(decode("section"), Err(LinkError::Corrupt));
    assert_eq!(decode(&pack("[1,\"\",{},[]]")), Err(LinkError::Corrupt));
    assert_eq!(decode("2.AAAA"), Err(LinkError::Newer));
    assert_eq!(decode(&pack(&" ".repeat(2 * MAX_INFLATED_BYTES))), Err(LinkError::TooLarge));

    let mut random = fastrand::Rng::with_seed(2);
    let mut large = study("village");
    large.scenario.feeder.buses.extend((0..3000).map(|_| Bus::new(random.u64(..).to_string())));
    assert_eq!(encode(&large), Err(LinkError::TooLarge));
}

#[test]
fn a_frozen_link_and_file_keep_their_plan() {
    let opened = decode(include_str!("../../../tests/data/frozen/link-1-plan.txt")).unwrap();
    let scenario = Scenario::from_json(include_bytes!("../../../tests/data/frozen/scenario-1-plan.json")).unwrap();
    let carried = scenario.plan.as_ref().unwrap();
    assert_eq!(carried.purchases.generators[0], Generator::new("Hospital", 200.0));
    assert_eq!((carried.total_cost.round(), &*carried.outages[0], carried.ac), (18_174.0, "Homes-Farm", false));
    assert_eq!(opened.scenario, scenario);
    assert_eq!(decode(&encode(&opened).unwrap()), Ok(opened));
}
