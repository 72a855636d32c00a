//! Hands a model to a MILP solver, within what is left of the time limit.

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::time::Duration;

use good_lp::{Expression, IntoAffineExpression, ProblemVariables, SolverModel, Variable};
use microlp::{SolveOptions, Stats, TerminationReason};
use rustc_hash::FxBuildHasher;

use crate::formulation::Model;
use crate::grid::sort_rising;
use crate::solve::{Clock, Fault, Solver};

/// microlp reports after this many nodes, or this long.
const SLICE_NODES: u64 = 200;
const SLICE_S: f64 = 0.5;
/// One LP that takes this many pivots for each row and column is cycling.
const MOST_PIVOTS_PER_LINE: u64 = 10;
const ATTEMPTS: usize = 12;

/// Why a solve has no answer.
#[derive(Debug)]
pub(super) enum Halt {
    OutOfTime,
    Fault(Fault),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// Told each bound that is proven on the way.
pub(super) type Watcher<'a> = &'a mut dyn FnMut(f64) -> Result<(), Fault>;

pub(super) struct Solved {
    pub values: HashMap<Variable, f64>,
    pub objective: f64,
    /// No solution is lower.
    pub bound: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Milp<'a> {
    pub solver: Solver,
    pub clock: &'a Clock,
}

impl Milp<'_> {
    /// Solves to a relative `gap`. Every model here is feasible and bounded, so any other verdict is a fault.
    pub fn minimise(self, model: Model, objective: Expression, gap: f64, on_bound: Watcher) -> Result<Solved, Halt> {
        if self.is_late() {
            return Err(Halt::OutOfTime);
        }
        if model.columns.is_empty() {
            return Ok(Solved { values: HashMap::new(), objective: objective.constant(), bound: objective.constant() });
        }
        match self.solver {
            #[cfg(feature = "highs")]
            Solver::Highs => self.on_highs(model, objective, gap),
            _ => self.on_microlp(model, objective, gap, on_bound),
        }
    }

    fn is_late(self) -> bool {
        self.clock.remaining_s() == Some(0.0)
    }

    /// microlp has no guard against cycling, and the duals are highly degenerate. The order of the rows breaks its
    /// ties, so a search that cycles or fails is begun again in another order.
    fn on_microlp(self, mut model: Model, objective: Expression, gap: f64, on_bound: Watcher) -> Result<Solved, Halt> {
        let mut cause = String::new();
        for attempt in 0..ATTEMPTS {
            match self.attempt(&model, &objective, gap, on_bound)? {
                Ok(solved) => return Ok(solved),
                Err(failure) => cause = failure,
            }
            let mut rows: Vec<_> = model.rows.into_iter().enumerate().collect();
            sort_rising(&mut rows, |(at, _)| FxBuildHasher.hash_one((at, attempt)) as f64);
            model.rows = rows.into_iter().map(|(_, row)| row).collect();
        }
        Err(Fault(format!("microlp failed on a problem of the nested method: {cause}")).into())
    }

    /// `good_lp` builds the problem; microlp's own interface then runs it in slices, to report, to stop on time and to
    /// notice cycling. The inner error is a failure that another attempt may not have.
    fn attempt(
        self,
        model: &Model,
        objective: &Expression,
        gap: f64,
        on_bound: Watcher,
    ) -> Result<Result<Solved, String>, Halt> {
        let mut copy = ProblemVariables::new();
        let columns: Vec<Variable> =
            model.columns.iter_variables_with_def().map(|(_, definition)| copy.add(definition.clone())).collect();
        let problem = copy.minimise(objective).using(good_lp::microlp).with_all(model.rows.iter().cloned());
        let offset = objective.constant();
        let most_pivots = MOST_PIVOTS_PER_LINE * (columns.len() + model.rows.len()) as u64;
        let slice =
            |seconds: f64| Some(Duration::from_secs_f64(seconds.min(self.clock.remaining_s().unwrap_or(seconds))));

        let (mut slice_s, mut last_advance) = (SLICE_S, Stats::default());
        let mut options = SolveOptions::default();
        (options.time_limit, options.node_limit, options.mip_gap) = (slice(slice_s), Some(SLICE_NODES), gap);
        let mut result = problem.as_inner().solve_with(options);
        let outcome = loop {
            let outcome = match result {
                Ok(outcome) => outcome,
                Err(error) => return Ok(Err(error.to_string())),
            };
            if matches!(outcome.termination_reason(), TerminationReason::ProvenOptimal | TerminationReason::MipGap) {
                break outcome;
            }
            let stats = outcome.stats();
            if let Some(bound) = stats.best_bound.filter(|bound| bound.is_finite()) {
                on_bound(bound + offset)?;
            }
            if self.is_late() {
                return Err(Halt::OutOfTime);
            }
            if stats.nodes_solved > last_advance.nodes_solved {
                last_advance = stats;
            } else if stats.lp_iterations > last_advance.lp_iterations + most_pivots {
                return Ok(Err("the simplex method cycled".into()));
            } else {
                slice_s *= 2.0;
            }
            let mut options = outcome.last_resume_options();
            options.time_limit = slice(slice_s);
            result = outcome.resume_with(options);
        };
        let Some(solution) = outcome.solution() else { return Ok(Err("it finished without a solution".into())) };
        let found = solution.objective();
        let bound = if outcome.is_optimal() { Some(found) } else { outcome.stats().best_bound };
        Ok(Ok(Solved {
            values: solution.iter().map(|(column, value)| (columns[column.idx()], value)).collect(),
            objective: found + offset,
            bound: bound.unwrap_or(found - gap * found.abs()) + offset,
        }))
    }

    #[cfg(feature = "highs")]
    fn on_highs(self, model: Model, objective: Expression, gap: f64) -> Result<Solved, Halt> {
        use good_lp::{Solution, SolutionStatus};

        let columns: Vec<Variable> = model.columns.iter_variables_with_def().map(|(column, _)| column).collect();
        let problem = (model.columns.minimise(&objective).using(good_lp::highs).with_all(model.rows))
            .set_option("mip_rel_gap", gap)
            .set_option("mip_abs_gap", 0.0)
            .set_time_limit(self.clock.remaining_s().unwrap_or(f64::INFINITY));
        let solution = match problem.solve() {
            Ok(solution) if !matches!(solution.status(), SolutionStatus::TimeLimit) => solution,
            Err(error) if self.clock.remaining_s().is_none_or(|left| left > 0.1) => {
                return Err(Fault(format!("HiGHS failed on a problem of the nested method: {error}")).into());
            }
            _ => return Err(Halt::OutOfTime),
        };
        let found = solution.eval(&objective);
        let slack = if matches!(solution.status(), SolutionStatus::Optimal) { 0.0 } else { gap * found.abs() };
        let values = columns.into_iter().map(|column| (column, solution.value(column))).collect();
        Ok(Solved { values, objective: found, bound: found - slack })
    }
}
