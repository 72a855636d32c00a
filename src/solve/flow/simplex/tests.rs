use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::*;

#[test]
fn agrees_with_microlp_as_rows_arrive_and_boxes_scale() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..300 {
        let width = rng.usize(1..25);
        // Small whole numbers make ties and degenerate vertices common.
        let mut number = |range: std::ops::Range<i32>| f64::from(rng.i32(range));
        let cost: Vec<f64> = (0..width).map(|_| number(-3..2)).collect();
        let boxes: Vec<Bounds> =
            (0..width).map(|_| Bounds { high: number(0..3), scaled_high: number(0..2), ..Bounds::default() }).collect();
        let mut simplex = Simplex::new(cost.clone(), boxes.clone(), 1e-10);
        let mut rows: Vec<(Vec<f64>, Bounds)> = Vec::new();
        for round in 0..6 {
            let row: Vec<f64> = (0..width).map(|_| number(-2..4)).collect();
            let bounds = Bounds { scaled_low: number(-2..1), scaled_high: number(0..4), ..Bounds::default() };
            let scale = 1.0 + 0.25 * f64::from(round);
            simplex.add_row(row.iter().copied(), bounds);
            rows.push((row, bounds));
            simplex.rescale(scale);
            simplex.solve().unwrap();

            let mut problem = Problem::new(OptimizationDirection::Minimize);
            let columns: Vec<_> = cost.iter().zip(&boxes).map(|(&c, b)| problem.add_var(c, b.at(scale))).collect();
            for (row, bounds) in &rows {
                let terms: Vec<_> = columns.iter().copied().zip(row.iter().copied()).collect();
                problem.add_constraint(&terms, ComparisonOp::Ge, bounds.at(scale).0);
                problem.add_constraint(&terms, ComparisonOp::Le, bounds.at(scale).1);
            }
            let expected = problem.solve().unwrap().solution().unwrap().objective();
            let mut values = vec![0.0; width];
            simplex.values(&mut values);
            assert!((dot(&cost, &values) - expected).abs() < 1e-6);
            assert!((simplex.lower_bound() - expected).abs() < 1e-6);
        }
    }
}
