//! Checks of what a reader would see, made on the shapes of each picture.

mod chart;
mod diagram;
mod large;
mod layout;
mod maps;
mod microgrids;
mod storage;
mod zones;

use super::*;
use crate::scenario::{Bus, Feeder, Line, Scenario, examples};

fn example(slug: &str) -> Scenario {
    examples::find(slug).unwrap().scenario()
}

fn study(feeder: &Feeder) -> Scenario {
    Scenario::with_default_terms(String::new(), feeder.clone())
}

fn facts(looks: &Looks, element: Element) -> Vec<String> {
    looks.describe(element).unwrap().1
}

/// The built-in feeders, and larger ones with several substations and many ties.
fn feeders() -> Vec<Feeder> {
    let larger: [&[u8]; 3] = [
        include_bytes!("../../tests/data/hard/case70da-k2.json"),
        include_bytes!("../../tests/data/hard/case118zh-k2.json"),
        include_bytes!("../../tests/data/hard/case136ma-k3.json"),
    ];
    let larger = larger.map(|file| Scenario::from_json(file).unwrap());
    examples::ALL.iter().map(|example| example.scenario()).chain(larger).map(|scenario| scenario.feeder).collect()
}

fn random_tree(random: &mut fastrand::Rng, size: usize) -> Feeder {
    let buses = (0..size).map(|bus| Bus { substation: bus == 0, p_kw: 10.0, ..Bus::new(bus.to_string()) }).collect();
    let reach = random.usize(1..12);
    let line = |bus: usize| {
        Line::new(format!("to {bus}"), random.usize(bus.saturating_sub(reach)..bus).to_string(), bus.to_string())
    };
    Feeder { base_kv: 10.0, buses, lines: (1..size).map(line).collect() }
}

fn words(picture: &Picture) -> Vec<(&str, Rect)> {
    let texts = picture.shapes.iter().filter_map(|shape| match shape {
        Shape::Text { text, at, align } => Some((&*text.content, text.bounds(*at, *align))),
        _ => None,
    });
    texts.collect()
}

fn assert_legible(picture: &Picture) {
    let words = words(picture);
    for (rank, (text, bounds)) in words.iter().enumerate() {
        let frame = picture.frame().grown(0.01);
        assert!(frame.contains(bounds.min) && frame.contains(bounds.max), "{text} is cut off at {:?}", picture.size);
        for (other, beside) in &words[..rank] {
            let apart = bounds.max.x <= beside.min.x
                || beside.max.x <= bounds.min.x
                || bounds.max.y <= beside.min.y
                || beside.max.y <= bounds.min.y;
            assert!(apart, "{text} overlaps {other} at {:?}", picture.size);
        }
    }
}
