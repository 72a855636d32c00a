//! What must be seen on a large feeder at full extent.

use super::*;
use crate::scenario::{Generator, Plan};

#[test]
fn critical_loads_generators_and_the_attack_stand_out() {
    let mut feeder = random_tree(&mut fastrand::Rng::with_seed(2), 4900);
    for (rank, bus) in feeder.buses.iter_mut().enumerate() {
        (bus.x, bus.y) = (Some(30.0 * (rank % 70) as f64), Some(30.0 * (rank / 70) as f64));
        bus.critical_share = f64::from(rank % 101 == 50);
    }
    for (line, bus) in feeder.lines.iter_mut().zip(1_usize..) {
        line.from = (bus - if bus < 70 { 1 } else { 70 }).to_string();
    }
    let plan = Plan { generators: vec![Generator::new("2485", 400.0)], ..Plan::default() };
    let looks = &Looks::new(&study(&feeder), &Overlay::new(plan, vec!["to 1230".into()]));
    let (layout, theme) = (&Layout::new(&feeder), &Theme::LIGHT);
    let camera = Camera::fit(layout, 900.0, (300.0, 560.0), 1.0);
    let picture = Scene { layout, looks, camera, theme }.picture(None, None);
    // The width of the widest symbol of a colour at an element.
    let width = |element: Element, wanted: Colour| {
        let widths = picture.shapes.iter().filter_map(|shape| match shape {
            Shape::Disc { centre, radius, colour } | Shape::Ring { centre, radius, colour, .. } => {
                Some((*centre, 2.0 * radius, *colour))
            }
            Shape::Polygon { corners, colour } => {
                Some((Rect::around(corners).centre(), Rect::around(corners).size().x, *colour))
            }
            _ => None,
        });
        let at = camera.pixel(element.place(layout).unwrap());
        widths.filter(|found| found.0.distance(at) < 0.1 && found.2 == wanted).map(|found| found.1).fold(0.0, f64::max)
    };
    assert!((50..4900).step_by(101).all(|bus| width(Element::Bus(bus), theme.text) > 8.0));
    assert!(width(Element::Bus(2485), theme.amber) > 10.0 && width(Element::Line(1229), theme.red) > 16.0);
    assert!(words(&picture).iter().any(|word| word.0 == "G 400 kW"));
}
