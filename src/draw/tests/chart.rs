use super::*;

fn chart(x: Axis, y: Axis, series: Vec<Series>) -> ChartSpec {
    ChartSpec { x, y, series, ..ChartSpec::default() }
}

fn plot(spec: &ChartSpec, width: f64) -> Plot<'_> {
    Plot::new(spec, point(width, 230.0), &Theme::LIGHT)
}

fn bars() -> ChartSpec {
    let series = |name, points| Series::new(name, Mark::Bars, Tone::Blue, points);
    let stacks = vec![series("Served", vec![(0.0, 30.0), (1.0, 10.0)]), series("Shed", vec![(0.0, 10.0), (1.0, 20.0)])];
    chart(Axis::categories("Area", vec!["North".into(), "South".into()]), Axis::new("Load", Unit::Kw), stacks)
}

#[test]
fn labels_stay_apart_whatever_the_figures() {
    let values = [0.0, 1e-12, 0.003, 0.97, -4.0, 86_720.0, 3e9, 1e300, f64::NAN];
    let marks = [Mark::Line, Mark::Step, Mark::Points, Mark::Bars, Mark::Area];
    let units = [Unit::Plain, Unit::Count, Unit::Money(Default::default()), Unit::Percent, Unit::PerUnit];
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..500 {
        let points = (0..round % 4).map(|_| (values[random.usize(..9)], values[random.usize(..9)])).collect();
        let [x, y] = ["x", "y"].map(|label| Axis::new(label, units[random.usize(..5)]));
        let spec = chart(x, y, vec![Series::new("s", marks[round % 5], Tone::Accent, points)]);
        assert_legible(&plot(&spec, random.choice([280.0, 900.0]).unwrap()).picture(Some((0, 0))));
    }
    let buses = Axis::categories("Bus", (0..1000).map(|bus| format!("a long name {bus}")).collect());
    assert_legible(&plot(&chart(buses, Axis::default(), Vec::new()), 300.0).picture(None));
}

#[test]
fn ticks_are_round_and_carry_their_unit() {
    let cost = vec![Series::new("Cost", Mark::Line, Tone::Accent, vec![(1.0, 12_000.0), (3.0, 78_000.0)])];
    let picture = plot(
        &chart(Axis::new("Outages", Unit::Count), Axis::new("Cost", Unit::Money(Default::default())).from_zero(), cost),
        600.0,
    )
    .picture(None);
    let words: Vec<&str> = words(&picture).iter().map(|word| word.0).collect();
    assert_eq!(words, ["Cost", "Outages", "$0", "$20k", "$40k", "$60k", "$80k", "1", "2", "3"]);
}

#[test]
fn bars_stack_and_a_click_finds_the_part_under_it() {
    let spec = bars();
    let plot = plot(&spec, 600.0);
    let top = |series, point| plot.position((series, point)).unwrap();
    assert!(top(1, 0).y < top(0, 0).y && top(1, 1).y == top(0, 0).y);
    assert_eq!(plot.nearest(top(1, 1) + point(3.0, 10.0)), Some((1, 1)));
    assert_eq!(plot.nearest(top(0, 0) + point(3.0, 10.0)), Some((0, 0)));
}

#[test]
fn the_table_and_the_keyboard_reach_every_figure() {
    let spec = bars();
    let (headings, rows) = spec.table();
    assert_eq!(headings, ["Area", "#Served", "#Shed"]);
    assert_eq!(rows, [["North", "30 kW", "10 kW"], ["South", "10 kW", "20 kW"]]);
    assert_eq!(
        [spec.step(None, 0, 1), spec.step(Some((0, 1)), 1, 0), spec.step(Some((1, 1)), 1, 1)],
        [Some((0, 0)), Some((1, 1)), Some((1, 1))]
    );
    assert_eq!(ChartSpec::default().step(None, 0, 1), None);
}

#[test]
fn a_column_of_the_table_has_one_number_of_decimals() {
    let series = vec![Series::new("", Mark::Line, Tone::Blue, vec![(0.0, 29.5), (1.0, 30.0)])];
    let rows = ChartSpec { y: Axis::new("Power", Unit::Kw), series, ..ChartSpec::default() }.table().1;
    assert_eq!([&rows[0][1], &rows[1][1]], ["29.5 kW", "30.0 kW"]);
}

#[test]
fn bars_fill_their_stretches_and_stack_apart_under_zero() {
    let series = |points| Series::new("", Mark::Bars, Tone::Blue, points);
    let stacks = [[(5.0, 30.0), (10.5, 10.0)], [(5.0, -20.0), (10.5, 0.0)], [(5.0, 10.0), (10.5, 30.0)]];
    let hours = Axis { edges: vec![0.0, 10.0, 11.0], ..Axis::new("Time", Unit::Hours) };
    let spec = chart(hours, Axis::new("Power", Unit::Kw), stacks.map(|points| series(points.into())).into());
    let plot = plot(&spec, 600.0);
    let top = |series, point| plot.position((series, point)).unwrap();
    assert_eq!(top(2, 0).y, top(2, 1).y);
    // This is nearer to the middle of the short stretch, but lies in the long one.
    assert_eq!(plot.nearest(top(2, 1) + point(-40.0, 5.0)), Some((2, 0)));
    assert_eq!(spec.table().1[1][0], "10 to 11 h");
}
