//! One node's LP, on microlp. Rows are added to the solved LP, which restarts from its last basis.

use std::rc::Rc;
use std::time::Duration;

use microlp::{ComparisonOp, Error, LinearExpr, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

use super::columns::{Columns, Point, Row};
use crate::solve::{Clock, Fault};

/// microlp has no guard against cycling, so an LP that runs this long has failed.
const STALLED: Duration = Duration::from_secs(20);

pub(super) struct Master<'a> {
    columns: &'a Columns,
    clock: &'a Clock,
    /// The rows that define the node, and the cuts on top of them.
    rules: Vec<Rc<Row>>,
    cuts: Vec<Rc<Row>>,
    /// `None` for a column that the rules hold at zero.
    variables: Vec<Option<Variable>>,
    /// `None` if the LP is infeasible.
    solution: Option<Solution>,
    entries: usize,
}

impl<'a> Master<'a> {
    pub fn new(columns: &'a Columns, clock: &'a Clock, rules: Vec<Rc<Row>>, cuts: Vec<Rc<Row>>) -> Result<Self, Fault> {
        let mut master = Self { columns, clock, rules, cuts, variables: Vec::new(), solution: None, entries: 0 };
        master.solve_afresh()?;
        Ok(master)
    }

    /// The columns that these rules leave free to be positive.
    pub fn allowed(columns: &Columns, rules: &[Rc<Row>]) -> Vec<bool> {
        let mut allowed = vec![true; columns.objective.len()];
        for rule in rules.iter().filter(|rule| rule.bans()) {
            rule.terms.iter().for_each(|&(column, _)| allowed[column] = false);
        }
        allowed
    }

    fn solve_afresh(&mut self) -> Result<(), Fault> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        problem.set_time_limit(STALLED);
        let most = |column: usize| if column == self.columns.alpha { f64::INFINITY } else { 1.0 };
        self.variables =
            (Self::allowed(self.columns, &self.rules).into_iter().zip(&self.columns.objective).enumerate())
                .map(|(column, (allowed, &cost))| allowed.then(|| problem.add_var(cost, (0.0, most(column)))))
                .collect();
        self.entries = 0;
        for row in self.rules.iter().filter(|rule| !rule.bans()).chain(&self.cuts) {
            problem.add_constraint(self.expression(row), ComparisonOp::Ge, row.least);
            self.entries += row.terms.len();
        }
        self.clock.spend(1000 + self.entries * (4 + self.cuts.len() / 4));
        self.solution = match problem.solve().map(SolveOutcome::into_solution) {
            Ok(Ok(solution)) => Some(solution),
            Err(Error::Infeasible) => None,
            Ok(Err(_)) => return Err(Fault("the master LP stalled".into())),
            Err(error) => return Err(Fault(format!("the master LP failed: {error}"))),
        };
        Ok(())
    }

    fn expression(&self, row: &Row) -> LinearExpr {
        row.terms.iter().filter_map(|&(column, coefficient)| Some((self.variables[column]?, coefficient))).collect()
    }

    pub fn add_rule(&mut self, row: Rc<Row>) -> Result<(), Fault> {
        self.rules.push(row.clone());
        self.extend(&row)
    }

    pub fn add_cut(&mut self, row: Row) -> Result<(), Fault> {
        let row = Rc::new(row);
        self.cuts.push(row.clone());
        self.extend(&row)
    }

    /// Anything but a clean warm solve, a verdict of infeasible included, is put to a solve from scratch.
    fn extend(&mut self, row: &Row) -> Result<(), Fault> {
        let Some(solution) = self.solution.take() else { return Ok(()) };
        self.entries += row.terms.len();
        self.clock.spend(500 + 4 * self.entries);
        let outcome = solution.add_constraint(self.expression(row), ComparisonOp::Ge, row.least);
        self.solution = outcome.ok().and_then(|outcome| outcome.into_solution().ok());
        if self.solution.is_none() { self.solve_afresh() } else { Ok(()) }
    }

    /// The optimum; `None` if there is no feasible point.
    pub fn point(&self) -> Option<Point> {
        let solution = self.solution.as_ref()?;
        let value =
            |variable: &Option<Variable>| variable.map_or(0.0, |variable| solution.var_value_raw(variable).max(0.0));
        Some(self.columns.point(self.variables.iter().map(value).collect()))
    }

    pub fn rules(&self) -> &[Rc<Row>] {
        &self.rules
    }

    /// The cuts that bind at `point`, or nearly do.
    pub fn binding_cuts(&self, point: &Point) -> Vec<Rc<Row>> {
        self.cuts.iter().filter(|cut| cut.shortfall(point) > -0.02 * point.alpha - 1e-7).cloned().collect()
    }

    /// Starts over from the binding cuts once the others far outnumber them.
    pub fn prune(&mut self, point: &Point) -> Result<(), Fault> {
        let binding = self.binding_cuts(point);
        if self.cuts.len() > 2 * binding.len() + 30 {
            self.cuts = binding;
            self.solve_afresh()?;
        }
        Ok(())
    }
}
