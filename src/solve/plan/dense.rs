//! The master's rows and columns as an LP of the dense simplex, and what that answers.

use std::rc::Rc;

use super::columns::{Columns, Point};
use super::rows::Row;
use crate::solve::Clock;
use crate::solve::lp::{self, Lp, Outcome, Precision, Variable};
use crate::solve::tolerance::ROUNDING;

#[derive(Default)]
pub(super) struct Answer {
    /// A point that meets the rows, if one was found.
    pub point: Option<Point>,
    /// No plan that meets the rows costs less; infinite if it is proven that none does.
    pub bound: f64,
}

impl Answer {
    pub fn is_conclusive(&self) -> bool {
        self.point.as_ref().map_or(self.bound.is_infinite(), |point| point.is_optimal_by(self.bound))
    }
}

/// An LP over some of the columns, which keeps its basis as rows are added.
pub(super) struct Dense<'a> {
    columns: &'a Columns,
    /// The upper end of each column: 1, or 0 where a rule bans it.
    highs: Vec<f64>,
    /// Those that the LP has, in its order. A ban is none of them.
    rows: Vec<Rc<Row>>,
    lp: Box<dyn Lp>,
}

/// The binding rows and the basic columns at an optimum.
#[derive(Default)]
pub(super) struct Basis {
    rows: Vec<Rc<Row>>,
    columns: Vec<usize>,
}

/// Every variable needs a box. No event costs more than a blackout, so α is counted in those, with room to spare.
fn unit(columns: &Columns, column: usize) -> f64 {
    if column == columns.alpha { 2.0 * columns.blackout } else { 1.0 }
}

impl<'a> Dense<'a> {
    /// It starts from the `basis`, if all the rows of that are among these.
    pub fn new(columns: &'a Columns, rows: &[&Rc<Row>], precision: Precision, basis: &Basis) -> Self {
        let mut highs = vec![1.0; columns.objective.len()];
        rows.iter().flat_map(|row| row.banned()).for_each(|column| highs[column] = 0.0);
        // A basic column must be there to be driven out.
        basis.columns.iter().for_each(|&column| highs[column] = 1.0);
        let variable = |(column, &high): (usize, &f64)| {
            let reluctance = columns.remoteness.get(column).map_or(0.0, |own| own + 0.01 * lp::scatter(column) as f32);
            Variable { reluctance, ..Variable::new(high, columns.objective[column] * unit(columns, column)) }
        };
        let lp = lp::new(highs.iter().enumerate().map(variable).collect(), precision);
        let mut dense = Self { columns, highs, rows: Vec::new(), lp };
        rows.iter().filter(|row| !row.bans()).for_each(|row| dense.add(row));
        let place = |row: &Rc<Row>| dense.rows.iter().position(|other| Rc::ptr_eq(other, row));
        if let Some(rows) = basis.rows.iter().map(place).collect::<Option<Vec<usize>>>().filter(|all| !all.is_empty()) {
            dense.lp.restart(&lp::Basis { rows, variables: basis.columns.clone() });
        }
        rows.iter().filter(|row| row.bans()).for_each(|row| dense.add(row));
        dense
    }

    pub fn basis(&self) -> Basis {
        let lp::Basis { rows, variables } = self.lp.basis();
        Basis { rows: rows.into_iter().map(|row| self.rows[row].clone()).collect(), columns: variables }
    }

    pub fn add(&mut self, row: &Rc<Row>) {
        if row.bans() {
            if row.banned().map(|column| std::mem::take(&mut self.highs[column])).sum::<f64>() > 0.0 {
                self.lp.resize(&self.highs);
            }
            return;
        }
        let mut values = vec![0.0; self.highs.len()];
        for &(column, coefficient) in &row.terms {
            values[column] = self.highs[column] * coefficient * unit(self.columns, column);
        }
        self.lp.add_row(&values, row.least..=f64::INFINITY, ROUNDING * row.least.abs());
        self.rows.push(row.clone());
    }

    /// The point is checked against the rows.
    pub fn solve(&mut self, clock: &Clock) -> Answer {
        if self.lp.solve(clock) == Outcome::Infeasible {
            return Answer { point: None, bound: f64::INFINITY };
        }
        let (columns, mut values) = (self.columns, vec![0.0; self.highs.len()]);
        self.lp.values(&mut values);
        values[columns.alpha] *= unit(columns, columns.alpha);
        let point = Some(columns.point(values)).filter(|point| self.rows.iter().all(|row| row.holds_at(point)));
        Answer { point, bound: self.lp.certificate().bound }
    }
}
