use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::*;

type Row = (Vec<f64>, RangeInclusive<f64>);

fn cost(variables: &[Variable], values: &[f64]) -> f64 {
    let away = |variable: &Variable, value: f64| if variable.rests_high { variable.high - value } else { value };
    variables.iter().zip(values).map(|(variable, &value)| variable.cost * away(variable, value)).sum()
}

fn on_microlp(variables: &[Variable], rows: &[Row]) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let signed = |variable: &Variable| if variable.rests_high { -variable.cost } else { variable.cost };
    let columns: Vec<_> =
        variables.iter().map(|variable| problem.add_var(signed(variable), (0.0, variable.high))).collect();
    for (row, range) in rows {
        let terms: Vec<_> = columns.iter().copied().zip(row.iter().copied()).collect();
        problem.add_constraint(&terms, ComparisonOp::Ge, range.start().max(-1e3));
        problem.add_constraint(&terms, ComparisonOp::Le, range.end().min(1e3));
    }
    let at_zero = cost(variables, &vec![0.0; variables.len()]);
    problem.solve().ok().map(|outcome| at_zero + outcome.solution().unwrap().objective())
}

#[test]
fn agrees_with_microlp_as_rows_arrive_and_boxes_move() {
    let (mut rng, clock, mut infeasible) = (fastrand::Rng::with_seed(7), Clock::start(None), 0);
    let precisions = [Precision::Double, Precision::DoubleDouble].repeat(400);
    for (precision, layout) in precisions.into_iter().zip([Layout::Dense, Layout::Blocks, Layout::Dense].repeat(400)) {
        let (width, sparseness) = if layout == Layout::Dense { (rng.usize(1..25), 1) } else { (rng.usize(1..80), 6) };
        // Small whole numbers make ties and degenerate vertices common.
        let mut number = |range: std::ops::Range<i32>| f64::from(rng.i32(range));
        let mut variables: Vec<Variable> = (0..width)
            .map(|_| Variable {
                high: number(0..3),
                cost: number(0..4),
                rests_high: number(0..3) > 0.0,
                reluctance: 0.0,
                shares_column: number(0..3) == 0.0,
            })
            .collect();
        let (mut lp, mut rows) = (with_layout(variables.clone(), precision, layout), Vec::<Row>::new());
        for _ in 0..12 {
            let low = if number(0..3) == 0.0 { f64::NEG_INFINITY } else { number(-3..2) };
            let high = if number(0..3) == 0.0 { f64::INFINITY } else { number(0..5).max(low) };
            let mut row: Vec<f64> =
                (0..width).map(|_| if number(0..sparseness) == 0.0 { number(-2..4) } else { 0.0 }).collect();
            (1..width).filter(|&at| variables[at].shares_column).for_each(|at| row[at] = row[at - 1]);
            lp.add_row(&row, low..=high, 1e-12);
            rows.push((row, low..=high));
            variables.iter_mut().for_each(|variable| variable.high *= 1.0 + 0.25 * number(-1..2));
            lp.resize(&variables.iter().map(|variable| variable.high).collect::<Vec<_>>());
            let outcome = lp.solve(&clock);
            let Some(expected) = on_microlp(&variables, &rows) else {
                assert_eq!(outcome, Outcome::Infeasible);
                infeasible += 1;
                break;
            };
            let mut values = vec![0.0; width];
            lp.values(&mut values);
            assert_eq!(outcome, Outcome::Solved);
            assert!((cost(&variables, &values) - expected).abs() < 1e-6);
            assert!((lp.certificate().bound - expected).abs() < 1e-6);
        }
    }
    assert!(infeasible > 50, "only {infeasible} were infeasible");
}

#[test]
fn double_double_tells_apart_rows_that_differ_in_the_last_digits() {
    // Only x = y = ½ meets both rows.
    let tiny = 2f64.powi(-48);
    let mut lp = new(vec![Variable { rests_high: true, ..Variable::new(1.0, 1.0) }; 2], Precision::DoubleDouble);
    lp.add_row(&[1.0, 1.0], 1.0..=1.0, 1e-26);
    lp.add_row(&[1.0, 1.0 + tiny], 1.0 + tiny / 2.0..=1.0 + tiny / 2.0, 1e-26);
    assert_eq!(lp.solve(&Clock::start(None)), Outcome::Solved);
    let mut values = [0.0; 2];
    lp.values(&mut values);
    assert!(values.iter().all(|value| (value - 0.5).abs() < 1e-12), "{values:?}");
}

#[test]
fn a_restart_from_the_optimal_basis_needs_no_solve() {
    let (mut rng, clock) = (fastrand::Rng::with_seed(11), Clock::start(None));
    for _ in 0..100 {
        let variables: Vec<Variable> = (0..60).map(|_| Variable::new(1.0, 0.1 + rng.f64())).collect();
        let rows: Vec<Vec<f64>> = (0..rng.usize(1..50)).map(|_| (0..60).map(|_| rng.f64().powi(4)).collect()).collect();
        let [mut solved, mut restarted] = [(); 2].map(|()| {
            let mut lp = new(variables.clone(), Precision::Double);
            rows.iter().for_each(|row| lp.add_row(row, 2.0..=f64::INFINITY, 1e-12));
            lp
        });
        assert_eq!(solved.solve(&clock), Outcome::Solved);
        restarted.restart(&solved.basis());
        let [mut expected, mut found] = [[0.0; 60]; 2];
        solved.values(&mut expected);
        restarted.values(&mut found);
        assert!(expected.iter().zip(found).all(|(a, b)| (a - b).abs() < 1e-8), "{expected:?} and {found:?}");
    }
}
