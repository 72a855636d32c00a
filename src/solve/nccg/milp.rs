//! Hands a model to a MILP solver, within what is left of the time limit.

use std::collections::HashMap;
use std::time::Duration;

use good_lp::{Expression, IntoAffineExpression, SolverModel, Variable};
use microlp::{ResumeOptions, SolveOptions, TerminationReason};

use crate::formulation::Model;
use crate::solve::{Clock, Fault, Solver};

/// microlp reports its bound after this many nodes. A count, unlike a time, keeps the search repeatable.
const NODES_BETWEEN_REPORTS: u64 = 200;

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

    /// `good_lp` builds the problem; microlp's own interface then runs it in slices, to report and to stop on time.
    fn on_microlp(self, model: Model, objective: Expression, gap: f64, on_bound: Watcher) -> Result<Solved, Halt> {
        let fault = |error: microlp::Error| Fault(format!("microlp failed on a problem of the nested method: {error}"));
        let time_limit = || self.clock.remaining_s().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let columns: Vec<Variable> = model.columns.iter_variables_with_def().map(|(column, _)| column).collect();
        let offset = objective.constant();
        let problem = model.columns.minimise(objective).using(good_lp::microlp).with_all(model.rows);

        let mut options = SolveOptions::default();
        (options.time_limit, options.node_limit, options.mip_gap) = (time_limit(), Some(NODES_BETWEEN_REPORTS), gap);
        let mut outcome = problem.as_inner().solve_with(options).map_err(fault)?;
        while !matches!(outcome.termination_reason(), TerminationReason::ProvenOptimal | TerminationReason::MipGap) {
            if let Some(bound) = outcome.stats().best_bound.filter(|bound| bound.is_finite()) {
                on_bound(bound + offset)?;
            }
            if self.is_late() {
                return Err(Halt::OutOfTime);
            }
            let mut options: ResumeOptions = outcome.last_resume_options();
            options.time_limit = time_limit();
            outcome = outcome.resume_with(options).map_err(fault)?;
        }
        let solution = outcome.solution().ok_or_else(|| Fault("microlp finished without a solution".into()))?;
        let found = solution.objective();
        let bound = if outcome.is_optimal() { Some(found) } else { outcome.stats().best_bound };
        Ok(Solved {
            values: solution.iter().map(|(column, value)| (columns[column.idx()], value)).collect(),
            objective: found + offset,
            bound: bound.unwrap_or(found - gap * found.abs()) + offset,
        })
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
