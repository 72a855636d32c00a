//! One node's LP, on microlp. Rows are added to the solved LP, which restarts from its last basis.
//!
//! microlp can pivot on rounding noise, and gives no duals, so nothing that it says is taken on trust. Its point is
//! checked against the rows. Its value becomes a bound, and its "infeasible" a fact, only through a certificate from
//! the dense simplex, which also takes over any LP that microlp fails on.

use std::rc::Rc;
use std::time::Duration;

use microlp::{ComparisonOp, Error, LinearExpr, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

use super::columns::{Columns, Point};
use super::dense::{self, Answer, Dense};
use super::rows::Row;
use crate::grid::UnitKind;
use crate::solve::Clock;
use crate::solve::lp::Precision;
use crate::solve::tolerance::{MASTER_NOISE, MASTER_NUDGE};
use crate::solve::tuning::{
    KEPT_CUT, MASTER_PIVOTS, MASTER_PIVOTS_PER_ROW, MASTER_SCALE, MASTER_SLICE_S, SPARE_CUTS, WIDE_MASTER, WIDE_STORAGE,
};

pub(super) struct Master<'a> {
    columns: &'a Columns,
    clock: &'a Clock,
    /// The rows that define the node, and the cuts on top of them.
    rules: Vec<Rc<Row>>,
    cuts: Vec<Rc<Row>>,
    /// What microlp counts as one, of the total and of α.
    total_unit: f64,
    alpha_unit: f64,
    /// `None` for a column that the rules hold at zero.
    variables: Vec<Option<Variable>>,
    /// `None` if the LP is infeasible, or no solver has found a point.
    point: Option<Point>,
    /// microlp's basis at that point, unless it failed.
    solution: Option<Solution>,
    /// The dense simplex's, where that takes microlp's place.
    dense: Option<Dense<'a>>,
    /// The certified bound, once it has been worked out.
    bound: Option<f64>,
    /// Whether every solve is in double-double.
    sharp: bool,
}

impl<'a> Master<'a> {
    /// `hope` is the best total in sight, which sets the scale.
    pub fn new(columns: &'a Columns, clock: &'a Clock, rules: Vec<Rc<Row>>, cuts: Vec<Rc<Row>>, hope: f64) -> Self {
        let [total_unit, alpha_unit] =
            columns.magnitudes(hope).map(|size| if size > 0.0 { size / MASTER_SCALE } else { 1.0 });
        let (variables, point, solution, dense, bound, sharp) = Default::default();
        let mut master = Self {
            columns,
            clock,
            rules,
            cuts,
            total_unit,
            alpha_unit,
            variables,
            point,
            solution,
            dense,
            bound,
            sharp,
        };
        master.solve_afresh();
        master
    }

    /// The columns that the rules leave free to be positive.
    pub fn allowed(&self) -> Vec<bool> {
        let mut allowed = vec![true; self.columns.objective.len()];
        for rule in self.rules.iter().filter(|rule| rule.bans()) {
            rule.terms.iter().for_each(|&(column, _)| allowed[column] = false);
        }
        allowed
    }

    /// Whether the rules hold a column at 0 or at 1.
    pub fn fixes(&self, column: usize) -> bool {
        self.rules.iter().any(|rule| rule.fixes(column))
    }

    /// The most generators that the rules allow.
    pub fn most_generators(&self) -> usize {
        let all = self.columns.sites(UnitKind::Generator).columns.end;
        let counts_all = |rule: &&Rc<Row>| rule.terms.iter().copied().eq((0..all).map(|column| (column, -1.0)));
        self.rules.iter().filter(counts_all).map(|rule| -rule.least as usize).min().unwrap_or(0)
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        self.rules.iter().chain(&self.cuts).map(Rc::as_ref)
    }

    fn unit(&self, column: usize) -> f64 {
        if column == self.columns.alpha { self.alpha_unit } else { 1.0 }
    }

    fn expression(&self, row: &Row) -> LinearExpr {
        let term =
            |&(column, coefficient): &(usize, f64)| Some((self.variables[column]?, coefficient * self.unit(column)));
        row.terms.iter().filter_map(term).collect()
    }

    fn solve_afresh(&mut self) {
        if self.sharp {
            return self.solve_densely();
        }
        let generators = self.columns.sites(UnitKind::Generator);
        if generators.buses.len() >= WIDE_MASTER || self.columns.units.len() - generators.columns.len() >= WIDE_STORAGE
        {
            let dense = Dense::new(self.columns, &self.allowed(), &self.rows().collect::<Vec<_>>(), Precision::Double);
            return self.resume(dense);
        }
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        problem.set_time_limit(Duration::from_secs_f64(MASTER_SLICE_S));
        let mut rng = fastrand::Rng::with_seed(0);
        let mut variable = |(column, allowed): (usize, bool)| {
            // Tied costs make microlp cycle.
            let cost = self.columns.objective[column] * (1.0 - MASTER_NUDGE * rng.f64());
            let most = if column == self.columns.alpha { f64::INFINITY } else { 1.0 };
            allowed.then(|| problem.add_var(cost * self.unit(column) / self.total_unit, (0.0, most)))
        };
        self.variables = self.allowed().into_iter().enumerate().map(&mut variable).collect();
        for row in self.rows().filter(|row| !row.bans()) {
            problem.add_constraint(self.expression(row), ComparisonOp::Ge, row.least);
        }
        self.accept(problem.solve(), 0, 3);
    }

    /// microlp has no guard against cycling and no limit on pivots, but it counts them, and it can pause. So it runs in
    /// slices of time until the count is too high. The verdict rests on the count alone, whatever the machine's speed.
    fn finish(&self, mut result: Result<SolveOutcome, Error>, pivots_before: u64) -> Option<Solution> {
        let mut most = pivots_before + MASTER_PIVOTS + MASTER_PIVOTS_PER_ROW * self.rows().count() as u64;
        loop {
            let outcome = result.ok().filter(|outcome| outcome.stats().lp_iterations <= most)?;
            if outcome.is_optimal() || self.clock.remaining_s() == Some(0.0) {
                return outcome.into_solution().ok();
            }
            // A pause counts as one pivot.
            most += 1;
            result = outcome.resume();
        }
    }

    /// Keeps microlp's solution if it meets the rows, and otherwise turns to the dense simplex.
    fn accept(&mut self, result: Result<SolveOutcome, Error>, pivots_before: u64, effort: usize) {
        self.clock.spend(effort * (1000 + 2 * self.rows().map(|row| row.terms.len()).sum::<usize>()));
        (self.solution, self.bound) = (self.finish(result, pivots_before), None);
        let point = self.solution.as_ref().map(|solution| {
            let value = |(column, variable): (usize, &Option<Variable>)| {
                let raw = variable.map_or(0.0, |variable| solution.var_value_raw(variable));
                if raw > MASTER_NOISE { raw * self.unit(column) } else { 0.0 }
            };
            self.columns.point(self.variables.iter().enumerate().map(value).collect())
        });
        self.point = point.filter(|point| self.rows().all(|row| row.holds_at(point)));
        if self.point.is_none() {
            self.solve_densely();
        }
    }

    /// Goes on with the dense simplex, and starts afresh if that comes to nothing.
    fn resume(&mut self, mut dense: Dense<'a>) {
        let rows: Vec<&Row> = self.rows().collect();
        self.clock.spend(1000 + rows.iter().map(|row| row.terms.len()).sum::<usize>() / 4);
        let answer = dense.solve(&rows, self.clock);
        match answer.is_conclusive() {
            true => (self.point, self.dense, self.bound) = (answer.point, Some(dense), Some(answer.bound)),
            false => self.solve_densely(),
        }
    }

    fn solve_densely(&mut self) {
        self.dense = None;
        let (allowed, rows): (_, Vec<&Row>) = (self.allowed(), self.rows().collect());
        let solve = |precision: Precision| dense::solve(self.columns, &allowed, &rows, precision, self.clock);
        let quick = (!self.sharp).then(|| solve(Precision::Double)).filter(Answer::is_conclusive);
        let Answer { point, bound } = quick.unwrap_or_else(|| solve(Precision::DoubleDouble));
        (self.point, self.solution, self.bound) = (point, None, Some(bound));
    }

    /// No point of the LP costs less; infinite if it has none. If this shows that microlp's point is not the best, a
    /// better one takes its place.
    pub fn certified_bound(&mut self) -> f64 {
        if let (None, Some(point)) = (self.bound, &self.point) {
            let tight: Vec<&Row> = self.rows().filter(|row| row.is_tight_at(point)).collect();
            let bound = dense::solve(self.columns, &self.allowed(), &tight, Precision::Double, self.clock).bound;
            if point.is_optimal_by(bound) {
                self.bound = Some(bound);
            } else {
                self.solve_densely();
            }
        }
        self.bound.unwrap_or(0.0)
    }

    /// The certified bound, if it has been worked out.
    pub fn known_bound(&self) -> Option<f64> {
        self.bound
    }

    /// Solves in double-double from here on; false if it does already.
    pub fn sharpen(&mut self) -> bool {
        let was_sharp = std::mem::replace(&mut self.sharp, true);
        if !was_sharp {
            self.solve_densely();
        }
        !was_sharp
    }

    pub fn add_rule(&mut self, row: Rc<Row>) {
        self.rules.push(row.clone());
        self.extend(&row);
    }

    pub fn add_cut(&mut self, row: Row) {
        let row = Rc::new(row);
        self.cuts.push(row.clone());
        self.extend(&row);
    }

    fn extend(&mut self, row: &Row) {
        // A rule that bans columns is better kept by leaving them out.
        if let Some(mut dense) = self.dense.take().filter(|_| !row.bans()) {
            dense.add(row);
            return self.resume(dense);
        }
        let Some(solution) = self.solution.take() else { return self.solve_afresh() };
        let pivots = solution.stats().lp_iterations;
        self.accept(solution.add_constraint(self.expression(row), ComparisonOp::Ge, row.least), pivots, 1);
    }

    /// The optimum; `None` if there is no feasible point, or none was found.
    pub fn point(&self) -> Option<&Point> {
        self.point.as_ref()
    }

    pub fn rules(&self) -> &[Rc<Row>] {
        &self.rules
    }

    /// The cuts that bind at `point`, or nearly do.
    pub fn binding_cuts(&self, point: &Point) -> Vec<Rc<Row>> {
        let binds = |cut: &&Rc<Row>| cut.shortfall(point) > -KEPT_CUT * point.alpha || cut.is_tight_at(point);
        self.cuts.iter().filter(binds).cloned().collect()
    }

    /// Starts over from the binding cuts once the others far outnumber them.
    pub fn prune(&mut self, point: &Point) {
        let binding = self.binding_cuts(point);
        if self.cuts.len() > 2 * binding.len() + SPARE_CUTS {
            self.cuts = binding;
            self.solve_afresh();
        }
    }
}
