use super::*;

fn paths(layout: &Layout) -> Vec<&[Point]> {
    layout.routes.iter().map(|route| &route.as_ref().unwrap().path[..]).collect()
}

fn assert_clear_of_buses(layout: &Layout, clearance: f64) {
    for path in paths(layout) {
        for bus in layout.buses.iter().filter(|&bus| Some(bus) != path.first() && Some(bus) != path.last()) {
            assert!(bus.distance_to_path(path) >= clearance, "{path:?} runs through {bus:?}");
        }
    }
}

fn assert_apart(layout: &Layout) {
    for (rank, bus) in layout.buses.iter().enumerate() {
        assert!(bus.length().is_finite() && !layout.buses[..rank].contains(bus), "two buses at {bus:?}");
    }
}

/// Counts the pairs of right-angled lines that touch without having a bus in common.
fn crossings(layout: &Layout) -> usize {
    let ends = |path: &[Point]| [path[0], path[path.len() - 1]];
    let touch = |one: &[Point], other: &[Point]| {
        !ends(one).iter().any(|end| ends(other).contains(end))
            && one.windows(2).any(|leg| other.windows(2).any(|ends| Rect::around(leg).clip(ends[0], ends[1]).is_some()))
    };
    let paths = paths(layout);
    (0..paths.len()).map(|rank| paths[..rank].iter().filter(|other| touch(paths[rank], other)).count()).sum()
}

fn placed(points: &[(f64, f64)]) -> Feeder {
    let mut feeder = random_tree(&mut fastrand::Rng::with_seed(1), points.len());
    for (bus, &(x, y)) in feeder.buses.iter_mut().zip(points) {
        (bus.x, bus.y) = (Some(x), Some(y));
    }
    feeder
}

#[test]
fn the_33_bus_feeder_has_a_straight_trunk_and_no_crossing() {
    let layout = Layout::new(&example("ieee33").feeder);
    assert!((1..18).all(|bus| layout.buses[bus] - layout.buses[bus - 1] == point(1.0, 0.0)));
    assert!(layout.bounds.size().y <= 4.0);
    assert_eq!(crossings(&layout), 0);
}

#[test]
fn ties_go_round_buses_at_right_angles() {
    for layout in feeders().iter().map(Layout::new) {
        assert_apart(&layout);
        assert_clear_of_buses(&layout, 0.25);
        assert!(
            paths(&layout)
                .iter()
                .flat_map(|path| path.windows(2))
                .all(|leg| leg[0].x == leg[1].x || leg[0].y == leg[1].y)
        );
    }
}

#[test]
fn no_tree_crosses_itself() {
    let mut random = fastrand::Rng::with_seed(7);
    for size in 1..90 {
        let layout = Layout::new(&random_tree(&mut random, size));
        assert_apart(&layout);
        assert_clear_of_buses(&layout, 1.0);
        assert_eq!(crossings(&layout), 0, "with {size} buses");
    }
}

#[test]
fn north_is_up_and_degrees_of_longitude_are_shorter() {
    let layout = Layout::new(&placed(&[(7.80, 60.00), (7.82, 60.00), (7.80, 60.01)]));
    let (east, north) = (layout.buses[1] - layout.buses[0], layout.buses[2] - layout.buses[0]);
    assert!(east.x > 0.0 && north.y < 0.0);
    assert!((east.length() / north.length() - 1.0).abs() < 1e-6);
}

#[test]
fn buses_on_one_spot_or_without_coordinates_get_places_of_their_own() {
    let points: Vec<(f64, f64)> =
        (0..30).map(|bus| (f64::from(bus / 2) * 130.0, f64::from(bus / 2 % 3) * 70.0)).collect();
    for kept in [30, 20, 5, 3] {
        let mut feeder = placed(&points);
        feeder.buses[kept..].iter_mut().for_each(|bus| (bus.x, bus.y) = (None, None));
        let layout = Layout::new(&feeder);
        assert_apart(&layout);
        assert!((0..kept).step_by(2).all(|bus| layout.buses[bus] == point(points[bus].0, -points[bus].1)));
    }
    assert_eq!(Layout::new(&placed(&[(0.0, 0.0); 6])).basis, Basis::Automatic);
}

#[test]
fn on_a_map_ties_bow_round_buses_and_parallel_lines() {
    let mut feeder = placed(&[(0.0, 0.0), (100.0, 0.0), (200.0, 0.0)]);
    let tie = |id, to| Line { normally_open: true, ..Line::new(id, "0", to) };
    feeder.lines =
        vec![Line::new("a", "0", "1"), Line::new("b", "1", "2"), tie("c", "2"), tie("d", "1"), tie("e", "1")];
    let layout = Layout::new(&feeder);
    assert_clear_of_buses(&layout, 20.0);
    let middles: Vec<Point> = (0..5).filter_map(|line| Element::Line(line).place(&layout)).collect();
    assert!((0..5).all(|line| middles[..line].iter().all(|other| other.distance(middles[line]) > 15.0)));
}

#[test]
fn moving_one_bus_leaves_the_others_where_they_were() {
    let automatic = example("ieee33").feeder;
    let map = placed(&[(7.80, 48.00), (7.82, 48.00), (7.80, 48.01)]);
    let cases = [
        (Layout::new(&automatic), &automatic),
        (Layout::new(&automatic).turned(), &automatic),
        (Layout::new(&map), &map),
    ];
    for (before, feeder) in cases {
        let (mut feeder, to) = (feeder.clone(), before.buses[2] + point(0.5, 0.5) * before.spacing);
        before.move_bus(&mut feeder, 2, to);
        let after = Layout::new(&feeder);
        assert!(after.buses[2].distance(to) < 0.01 * before.spacing);
        assert!((0..feeder.buses.len()).all(|bus| bus == 2 || after.buses[bus] == before.buses[bus]));
        assert_eq!(after.basis == Basis::Map, before.basis == Basis::Map);
    }
}
