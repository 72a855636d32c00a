//! Telling microgrids apart.

use super::*;
use crate::scenario::{Generator, Plan};
use crate::solve::Options;

/// The 33-bus feeder with every `stride`th line out, and a generator behind each.
fn islands(stride: usize) -> (Scenario, Looks) {
    let mut scenario = example("ieee33");
    (scenario.reconfiguration, scenario.generators.max_count, scenario.event.max_outages) = (false, 32, 32);
    let lines = || scenario.feeder.lines[..32].iter().step_by(stride);
    let plan = Plan { generators: lines().map(|line| Generator::new(&line.to, 500.0)).collect(), ..Plan::default() };
    let outages: Vec<String> = lines().map(|line| line.id.clone()).collect();
    let restoration = crate::restore(&scenario, &plan, &outages, &Options::default()).unwrap();
    let looks = Looks::new(&scenario, &Overlay::of(&restoration));
    (scenario, looks)
}

/// The number, box and colour of each microgrid's name.
fn names(picture: &Picture) -> Vec<(usize, Rect, Colour)> {
    let names = picture.shapes.iter().filter_map(|shape| {
        let Shape::Text { text, at, align } = shape else { return None };
        let number = text.content.strip_prefix("Microgrid ").or(text.content.strip_prefix('M'))?.parse().ok()?;
        Some((number, text.bounds(*at, *align), text.colour))
    });
    names.collect()
}

#[test]
fn each_name_is_nearest_its_own_microgrid_and_neighbours_differ_in_colour() {
    for (scenario, looks) in [4, 5, 7, 9].map(islands) {
        let number = |bus: usize| {
            facts(&looks, Element::Bus(bus))
                .iter()
                .find_map(|fact| fact.strip_prefix("Microgrid ")?.parse::<usize>().ok())
        };
        let (layout, count) = (&Layout::new(&scenario.feeder), (0..33).filter_map(number).max().unwrap());
        for (width, theme) in [(400.0, &Theme::LIGHT), (640.0, &Theme::DARK), (1100.0, &Theme::LIGHT)] {
            let camera = Camera::fit(layout, width, (150.0, 500.0), 1.0);
            let picture = Scene { layout, looks: &looks, camera, theme }.picture(None, None);
            let names = names(&picture);
            assert_legible(&picture);
            assert!(count > 2 && names.iter().map(|name| name.0).eq(1..=count), "{count} at {width}");
            for &(own, bounds, _) in &names {
                let distance = |&bus: &usize| {
                    let at = camera.pixel(layout.buses[bus]);
                    bounds.nearest(at).distance(at)
                };
                let members = (0..33).filter(|&bus| number(bus).is_some());
                let nearest = members.min_by(|one, other| distance(one).total_cmp(&distance(other)));
                assert_eq!(nearest.and_then(number), Some(own), "{count} at {width}");
            }
            assert!(!looks.borders.is_empty());
            assert!(looks.borders.iter().all(|&[one, other]| names[one - 1].2 != names[other - 1].2));
        }
    }
}
