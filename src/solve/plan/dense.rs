//! The master's LP on the dense simplex, for the rare one that microlp fails on.

use super::columns::{Columns, Point, Row};
use crate::solve::Fault;
use crate::solve::flow::{Bounds, Simplex};

/// The optimum over the `allowed` columns. The rows must be feasible.
pub(super) fn solve(columns: &Columns, allowed: &[bool], rows: &[&Row]) -> Result<Point, Fault> {
    let mut most: Vec<f64> = allowed.iter().map(|&allowed| f64::from(allowed)).collect();
    // Every column needs a box. This α meets each row that it is in, whatever the other columns are.
    let enough = |row: &&Row| {
        let &(_, weight) = row.terms.last().filter(|&&(column, _)| column == columns.alpha)?;
        Some((row.least - row.terms.iter().map(|&(_, coefficient)| coefficient.min(0.0)).sum::<f64>()) / weight)
    };
    most[columns.alpha] = rows.iter().filter_map(enough).fold(0.0, f64::max);
    let boxes = most.iter().map(|&high| Bounds { high, ..Bounds::default() }).collect();
    let least_cost =
        columns.objective.iter().filter(|&&cost| cost > 0.0).fold(1.0, |least: f64, &cost| least.min(cost));
    let mut simplex = Simplex::new(columns.objective.clone(), boxes, 1e-9 * least_cost);
    simplex.rescale(1.0);
    for row in rows {
        let mut coefficients = vec![0.0; most.len()];
        row.terms.iter().for_each(|&(column, coefficient)| coefficients[column] = coefficient);
        let reach: f64 = coefficients.iter().zip(&most).map(|(coefficient, most)| coefficient.max(0.0) * most).sum();
        simplex.add_row(coefficients.into_iter(), Bounds { low: row.least, high: reach + 1.0, ..Bounds::default() });
    }
    simplex.solve()?;
    let mut values = vec![0.0; most.len()];
    simplex.values(&mut values);
    Ok(columns.point(values.into_iter().map(|value| value.max(0.0)).collect()))
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::super::master::Master;
    use super::*;
    use crate::grid::Network;
    use crate::scenario::examples;
    use crate::solve::Clock;

    #[test]
    fn agrees_with_microlp_on_random_masters() {
        let net = Network::new(&examples::find("ieee33-hardening").unwrap().scenario());
        let (columns, clock, mut rng) = (Columns::new(&net), Clock::start(None), fastrand::Rng::with_seed(3));
        for _ in 0..100 {
            let mut rows = columns.standing_rows(&net);
            rows.push(Row::at_least(&columns.counting(columns.sites[..4].iter().copied()), 1.0));
            rows.push(Row::at_most(&columns.counting(columns.sites[4..8].iter().copied()), 0.0));
            for _ in 0..rng.usize(0..12) {
                let mut cut = columns.row();
                cut.least = 200.0 * rng.f64();
                cut.add(&[columns.alpha], 1.0);
                (0..10).for_each(|_| cut.add(&[rng.usize(..columns.alpha)], 60.0 * rng.f64()));
                rows.push(cut.finish());
            }
            let master = Master::new(&columns, &clock, rows.iter().cloned().map(Rc::new).collect(), vec![]).unwrap();
            let point = solve(&columns, &master.allowed(), &rows.iter().collect::<Vec<_>>()).unwrap();
            assert!((point.total / master.point().unwrap().total - 1.0).abs() < 1e-7);
            assert!(rows.iter().all(|row| row.shortfall(&point) < 1e-8));
        }
    }
}
