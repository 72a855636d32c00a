//! One node's LP, on microlp. Rows are added to the solved LP, which restarts from its last basis.
//!
//! microlp can pivot on rounding noise, above all when an LP is infeasible or its costs tie. So the costs are nudged
//! apart, every point is checked against its rows, and no verdict of infeasible is taken on trust.

use std::rc::Rc;
use std::time::Duration;

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

use super::columns::{ACCURACY, Columns, Point, Row};
use super::dense;
use crate::solve::{Clock, Fault};

/// microlp has no guard against cycling, so an LP has failed once it runs this long for each thousand coefficients.
/// That is hundreds of times what it needs.
const STALLED: Duration = Duration::from_millis(250);
/// The most that a cost is nudged, as a share of it. A bound is off by no more.
const NUDGE: f64 = 2e-8;
/// Solves from scratch, each with other nudges and another order of rows, before the dense simplex takes over.
const ATTEMPTS: u64 = 6;

pub(super) struct Master<'a> {
    columns: &'a Columns,
    clock: &'a Clock,
    /// The rows that define the node, and the cuts on top of them.
    rules: Vec<Rc<Row>>,
    cuts: Vec<Rc<Row>>,
    /// `None` for a column that the rules hold at zero.
    variables: Vec<Option<Variable>>,
    /// `None` if the LP is infeasible.
    point: Option<Point>,
    /// microlp's basis at that point, unless it failed.
    solution: Option<Solution>,
}

impl<'a> Master<'a> {
    pub fn new(columns: &'a Columns, clock: &'a Clock, rules: Vec<Rc<Row>>, cuts: Vec<Rc<Row>>) -> Result<Self, Fault> {
        let mut master = Self { columns, clock, rules, cuts, variables: Vec::new(), point: None, solution: None };
        master.solve_afresh(0)?;
        Ok(master)
    }

    /// The columns that the rules leave free to be positive.
    pub fn allowed(&self) -> Vec<bool> {
        let mut allowed = vec![true; self.columns.objective.len()];
        for rule in self.rules.iter().filter(|rule| rule.bans()) {
            rule.terms.iter().for_each(|&(column, _)| allowed[column] = false);
        }
        allowed
    }

    fn rows(&self) -> impl Iterator<Item = &Rc<Row>> {
        self.rules.iter().chain(&self.cuts)
    }

    /// A problem with the allowed columns at these costs.
    fn problem(&mut self, mut cost: impl FnMut(f64) -> f64) -> Problem {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let coefficients = self.columns.objective.len() + self.rows().map(|row| row.terms.len()).sum::<usize>();
        problem.set_time_limit(STALLED * coefficients.div_ceil(1000) as u32);
        let most = |column: usize| if column == self.columns.alpha { f64::INFINITY } else { 1.0 };
        self.variables = (self.allowed().into_iter().zip(&self.columns.objective).enumerate())
            .map(|(column, (allowed, &objective))| (allowed, cost(objective), most(column)))
            .map(|(allowed, cost, most)| allowed.then(|| problem.add_var(cost, (0.0, most))))
            .collect();
        problem
    }

    fn expression(&self, row: &Row) -> LinearExpr {
        row.terms.iter().filter_map(|&(column, coefficient)| Some((self.variables[column]?, coefficient))).collect()
    }

    /// Attempt 0 is the first try; from attempt 1 on, the LP may be infeasible.
    fn solve_afresh(&mut self, first_attempt: u64) -> Result<(), Fault> {
        (self.point, self.solution) = (None, None);
        for attempt in first_attempt..ATTEMPTS {
            if attempt == 1 && self.is_infeasible() {
                return Ok(());
            }
            let mut rng = fastrand::Rng::with_seed(attempt);
            let mut problem = self.problem(|cost| cost * (1.0 - NUDGE * rng.f64()));
            let mut rows: Vec<&Rc<Row>> = self.rows().filter(|row| !row.bans()).collect();
            if attempt > 1 {
                rng.shuffle(&mut rows);
            }
            rows.iter().for_each(|row| problem.add_constraint(self.expression(row), ComparisonOp::Ge, row.least));
            if self.accept(problem.solve().ok(), 3) {
                return Ok(());
            }
        }
        let rows: Vec<&Row> = self.rows().map(Rc::as_ref).collect();
        self.point = dense::solve(self.columns, &self.allowed(), &rows).ok().filter(|point| self.holds_at(point));
        if self.point.is_some() { Ok(()) } else { Err(Fault("the master LP could not be solved".into())) }
    }

    /// Whether the rows must be broken by a positive amount, by an LP that is itself always feasible. A large α
    /// meets any row that it is in.
    fn is_infeasible(&mut self) -> bool {
        let mut problem = self.problem(|_| 0.0);
        let breach = problem.add_var(1.0, (0.0, f64::INFINITY));
        for row in self.rows().filter(|row| row.terms.last().is_none_or(|&(column, _)| column != self.columns.alpha)) {
            let mut expression = self.expression(row);
            expression.add(breach, row.scale());
            problem.add_constraint(expression, ComparisonOp::Ge, row.least);
        }
        problem.solve().is_ok_and(|outcome| outcome.solution().is_some_and(|solution| solution.objective() > 2e-11))
    }

    /// Keeps a solution if it meets the rows.
    fn accept(&mut self, outcome: Option<SolveOutcome>, effort: usize) -> bool {
        self.clock.spend(effort * (1000 + 2 * self.rows().map(|row| row.terms.len()).sum::<usize>()));
        self.solution = outcome.and_then(|outcome| outcome.into_solution().ok());
        let point = self.solution.as_ref().map(|solution| {
            let value = |variable: &Option<Variable>| {
                variable.map_or(0.0, |variable| solution.var_value_raw(variable).max(0.0))
            };
            self.columns.point(self.variables.iter().map(value).collect())
        });
        self.point = point.filter(|point| self.holds_at(point));
        self.solution.take_if(|_| self.point.is_none());
        self.point.is_some()
    }

    fn holds_at(&self, point: &Point) -> bool {
        self.rows().all(|row| row.shortfall(point) <= ACCURACY * row.scale())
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

    fn extend(&mut self, row: &Row) -> Result<(), Fault> {
        let Some(solution) = self.solution.take() else {
            return if self.point.is_some() { self.solve_afresh(0) } else { Ok(()) };
        };
        let outcome = solution.add_constraint(self.expression(row), ComparisonOp::Ge, row.least);
        if self.accept(outcome.ok(), 1) { Ok(()) } else { self.solve_afresh(1) }
    }

    /// The optimum; `None` if there is no feasible point.
    pub fn point(&self) -> Option<Point> {
        self.point.clone()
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
            self.solve_afresh(0)?;
        }
        Ok(())
    }
}
