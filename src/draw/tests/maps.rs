//! Maps from coordinates that are partial or partly false.

use super::*;

const SPAN: f64 = 100.0;

/// A street of `poles` buses with coordinates, each with a chain of `hanging` buses that have `unknown` for theirs.
fn street(poles: usize, hanging: usize, unknown: Option<(f64, f64)>) -> Feeder {
    let mut feeder = Feeder { base_kv: 10.0, buses: Vec::new(), lines: Vec::new() };
    for bus in 0..poles * (1 + hanging) {
        let pole = (bus < poles).then_some((2.4e6 + SPAN * bus as f64, 3.1e5 + 20.0 * (bus % 3) as f64));
        let (x, y) = pole.or(unknown).unzip();
        feeder.buses.push(Bus { substation: bus == 0, x, y, ..Bus::new(bus.to_string()) });
        if let Some(parent) = bus.checked_sub(if bus < poles { 1 } else { poles }) {
            feeder.lines.push(Line::new(format!("to {bus}"), parent.to_string(), bus.to_string()));
        }
    }
    feeder
}

fn longest_line(layout: &Layout) -> f64 {
    let lengths = layout.routes.iter().flatten().map(|route| route.path[0].distance(route.path[route.path.len() - 1]));
    lengths.fold(0.0, f64::max)
}

#[test]
fn buses_without_true_coordinates_stay_beside_their_neighbours() {
    for unknown in [None, Some((0.0, 0.0)), Some((-1.0, -1.0)), Some((2.402e6, 3.11e5))] {
        for hanging in [1, 4, 9] {
            let feeder = street(40, hanging, unknown);
            let layout = Layout::new(&feeder);
            assert_eq!((layout.basis, layout.unlocated()), (Basis::Map, 40 * hanging), "{unknown:?}");
            assert!(longest_line(&layout) < 2.5 * SPAN, "{unknown:?}, {hanging}: {}", longest_line(&layout));
            assert!((0..40).all(|pole| Some(layout.buses[pole].x) == feeder.buses[pole].x));
        }
    }
}

#[test]
fn a_stray_coordinate_does_not_shrink_the_map_to_a_dot() {
    for (bus, stray) in [(0, (0.0, 0.0)), (17, (0.0, 0.0)), (39, (3.1e5, 2.4e6))] {
        let mut feeder = street(40, 0, None);
        (feeder.buses[bus].x, feeder.buses[bus].y) = (Some(stray.0), Some(stray.1));
        let layout = Layout::new(&feeder);
        assert!(layout.unlocated() == 1 && longest_line(&layout) < 1.5 * SPAN, "bus {bus}");
        layout.move_bus(&mut feeder, 5, layout.buses[5] + point(0.0, SPAN));
        assert!(stray.0 == 0.0 || feeder.buses[bus].x == Some(stray.0), "a drag must not lose what may be true");
    }
}

#[test]
fn a_gap_in_the_coordinates_is_bridged_evenly() {
    let mut feeder = street(40, 0, None);
    feeder.buses[10..29].iter_mut().for_each(|bus| bus.x = None);
    let layout = Layout::new(&feeder);
    assert!((1..40).all(|bus| (layout.buses[bus].x - layout.buses[bus - 1].x - SPAN).abs() < 1e-3));
}

#[test]
fn moving_a_bus_leaves_those_with_placeholders_where_they_were_drawn() {
    let mut feeder = street(20, 2, Some((0.0, 0.0)));
    let before = Layout::new(&feeder);
    before.move_bus(&mut feeder, 30, before.buses[30] + point(0.0, 3.0 * SPAN));
    let after = Layout::new(&feeder);
    assert!((0..60).all(|bus| bus == 30 || after.buses[bus].distance(before.buses[bus]) < 1.0));
}

#[test]
fn layouts_outlast_only_the_edits_that_move_nothing() {
    let feeder = street(5, 1, None);
    let layouts = Layouts::new(study(&feeder).into());
    let suit = |edit: fn(&mut Feeder)| {
        let mut edited = feeder.clone();
        edit(&mut edited);
        layouts.suit(&edited)
    };
    assert!(suit(|feeder| feeder.buses[2].p_kw = 7.0) && suit(|feeder| feeder.lines[2].r_ohm = 7.0));
    assert!(!suit(|feeder| feeder.buses[2].x = None) && !suit(|feeder| feeder.buses[2].substation = true));
    assert!(!suit(|feeder| feeder.lines[2].normally_open = true) && !suit(|feeder| feeder.lines.truncate(3)));
}
