use super::*;
use crate::scenario::{Generator, Plan};
use crate::solve::Options;

const HEIGHTS: (f64, f64) = (300.0, 640.0);

/// Looks at a feeder as the page does at this width and type scale.
fn view<T>(feeder: &Feeder, overlay: &Overlay, (width, scale): (f64, f64), read: impl FnOnce(Scene) -> T) -> T {
    let across = Layout::new(feeder);
    let layout = &if Camera::prefers_turned(&across, width, HEIGHTS, scale) { across.turned() } else { across };
    let (camera, theme) = (Camera::fit(layout, width, HEIGHTS, scale), &Theme { scale, ..Theme::LIGHT });
    read(Scene { layout, looks: &Looks::new(&study(feeder), overlay), camera, theme })
}

/// A restoration with every kind of area and purchase.
fn storm() -> (Feeder, Overlay) {
    let mut scenario = example("ieee33-hardening");
    scenario.feeder.buses[13].existing_kw = 80.0;
    let candidate = scenario.feeder.lines.iter().find(|line| line.build_cost.is_some()).unwrap().id.clone();
    let generators = vec![Generator::new("14", 300.0), Generator::new("24", 700.0)];
    let plan = Plan { generators, hardened_lines: vec!["1-2".into()], built_lines: vec![candidate], ..Plan::default() };
    let cut_off = |line: &&Line| ["21", "24"].iter().any(|bus| line.from == *bus || line.to == *bus);
    let lines = scenario.feeder.lines.iter().filter(cut_off);
    let outages: Vec<String> = lines
        .filter(|line| line.build_cost.is_none() || plan.built_lines.contains(&line.id))
        .map(|line| line.id.clone())
        .collect();
    let restoration = crate::restore(&scenario, &plan, &outages, &Options::default()).unwrap();
    (scenario.feeder, Overlay::of(&restoration))
}

#[test]
fn labels_overlap_neither_each_other_nor_a_bus() {
    let plain = feeders().into_iter().map(|feeder| {
        let generators = feeder.buses.iter().skip(3).take(6).map(|bus| Generator::new(&bus.id, 1250.0)).collect();
        (feeder, Overlay::new(Plan { generators, ..Plan::default() }, Vec::new()))
    });
    for (feeder, overlay) in plain.chain([storm()]) {
        for frame in [(296.0, 1.0), (420.0, 1.0), (900.0, 1.0), (900.0, 1.375), (1800.0, 1.375)] {
            view(&feeder, &overlay, frame, |fitted| {
                for zoom in [1.0, 2.5] {
                    let scene =
                        Scene { camera: fitted.camera.zoomed(zoom, point(100.0, 100.0), fitted.layout), ..fitted };
                    let picture = scene.picture(Some(Element::Bus(4)), None);
                    assert_legible(&picture);
                    let buses = || scene.layout.buses.iter().map(|&bus| scene.camera.pixel(bus));
                    assert!(words(&picture).iter().all(|(_, bounds)| !buses().any(|bus| bounds.contains(bus))));
                }
            });
        }
        assert_legible(&sheet(Some("Title"), &study(&feeder), &overlay, (800.0, 2000.0)));
    }
}

#[test]
fn every_bus_of_the_33_is_named_from_a_phone_to_a_projector() {
    let feeder = example("ieee33").feeder;
    for frame in [(296.0, 1.0), (900.0, 1.0), (1800.0, 1.375)] {
        assert_eq!(
            words(&view(&feeder, &Overlay::default(), frame, |scene| scene.picture(None, None))).len(),
            33,
            "{frame:?}"
        );
    }
}

#[test]
fn a_restoration_shows_in_the_labels_the_legend_and_the_table() {
    let (feeder, overlay) = storm();
    let picture = sheet(None, &study(&feeder), &overlay, (1100.0, 1100.0));
    let words: Vec<&str> = words(&picture).iter().map(|word| word.0).collect();
    let tags = ["G 300 kW", "G 700 kW", "G 80 kW", "Microgrid 1"];
    let keys = [
        "Existing generator",
        "Attacked line",
        "Hardened line",
        "Built tie",
        "Candidate tie",
        "Dark",
        "Critical load lost",
    ];
    for expected in tags.iter().chain(&keys) {
        assert!(words.contains(expected), "{expected} is not among {words:?}");
    }
    let looks = Looks::new(&study(&feeder), &overlay);
    assert!(facts(&looks, Element::Bus(20)).contains(&"Dark".into()));
    assert!(facts(&looks, Element::Bus(23)).contains(&"New generator, 700 kW".into()));
    assert!(facts(&looks, Element::Line(0)).contains(&"Hardened".into()));
}

#[test]
fn no_two_symbols_differ_only_in_colour() {
    let (feeder, overlay) = storm();
    let (paper, ink) = (Theme::LIGHT.surface, Theme::LIGHT.text);
    let grey = Theme {
        muted: ink,
        faint: ink,
        accent: ink,
        blue: ink,
        amber: ink,
        red: ink,
        purple: ink,
        surface: paper,
        ..Theme::LIGHT
    };
    let swatches: Vec<Picture> =
        Looks::new(&study(&feeder), &overlay).legend().iter().map(|key| key.swatch(&grey)).collect();
    assert!(swatches.len() >= 14 && (0..swatches.len()).all(|rank| !swatches[..rank].contains(&swatches[rank])));
}

#[test]
fn every_bus_and_line_can_be_clicked_and_found_by_name() {
    for feeder in feeders() {
        view(&feeder, &Overlay::default(), (1100.0, 1.0), |scene| {
            for element in scene.looks.elements() {
                let pixel = scene.camera.pixel(element.place(scene.layout).unwrap());
                assert_eq!(scene.element_at(pixel, 10.0), Some(element));
                assert_eq!(scene.looks.find(&scene.looks.describe(element).unwrap().0), Some((element, None)));
            }
            assert_eq!(scene.element_at(point(1.0, 1.0), 10.0), None);
            assert_eq!(scene.neighbour(Element::Bus(0), point(-1.0, 0.0)), None);
        });
    }
}

#[test]
fn zooming_holds_the_point_under_the_pointer() {
    view(&example("ieee33").feeder, &Overlay::default(), (900.0, 1.0), |Scene { camera, layout, .. }| {
        let (pixel, place) = (camera.pixel(layout.buses[9]), layout.buses[9]);
        assert!(camera.zoomed(3.0, pixel, layout).pixel(place).distance(pixel) < 1e-9);
        let far_off = camera.panned(point(1e9, 1e9), layout);
        assert!(layout.bounds.contains(far_off.place(far_off.size * 0.5)));
    });
}

#[test]
fn names_stay_text_in_svg() {
    let mut feeder = random_tree(&mut fastrand::Rng::with_seed(1), 1);
    feeder.buses[0].id = "<img src=x>\u{1}&".into();
    let svg = sheet(Some("</svg><script>"), &study(&feeder), &Overlay::default(), (800.0, 800.0)).to_svg();
    assert!(svg.contains("&lt;img src=x&gt; &amp;") && !svg.contains("<img") && !svg.contains("<script"));
    assert!(svg.starts_with("<svg") && svg.matches("</svg>").count() == 1 && svg.contains("font-size=\"170"));
}

#[test]
fn a_half_edited_feeder_still_draws() {
    let (mut random, (_, stale)) = (fastrand::Rng::with_seed(3), storm());
    let odd = [0.0, 0.5, 1.0, -3.0, 1e-300, 1e-8, 48.3, 9e11, -9e11, 1e300, f64::NAN, f64::INFINITY];
    for round in 0..400 {
        let mut feeder = random_tree(&mut random, round % 25);
        for bus in &mut feeder.buses {
            if random.usize(..3) < round % 4 {
                (bus.x, bus.y) = (random.choice(odd), random.choice(odd).filter(|_| random.u8(..9) > 0));
            }
            (bus.substation, bus.p_kw, bus.existing_kw) =
                (random.u8(..9) == 0, odd[random.usize(..12)], odd[random.usize(..12)]);
            if random.u8(..15) == 0 {
                bus.id = random.usize(..4).to_string();
            }
        }
        for _ in 0..random.usize(..6) {
            let line = Line::new("extra", random.usize(..26).to_string(), random.usize(..26).to_string());
            feeder.lines.push(Line { normally_open: random.bool(), ..line });
        }
        view(&feeder, &stale, (random.choice([0.0, 40.0, 900.0]).unwrap(), 1.0), |scene| {
            assert_eq!((scene.layout.buses.len(), scene.layout.routes.len()), (feeder.buses.len(), feeder.lines.len()));
            let picture = scene.picture(Some(Element::Bus(99)), Some(Element::Line(99)));
            assert!(picture.size.y <= HEIGHTS.1 && picture.shapes.len() < 20_000, "round {round}");
            assert_legible(&picture);
        });
    }
}
