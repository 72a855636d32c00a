//! The model's equations through `good_lp`, each a named function that adds its rows. Equation numbers are those of
//! Ji, Tu and Ma (2024); `docs/model.md` says where ours differ.

mod dispatch;
mod investment;
mod radiality;

pub(crate) use dispatch::{Dispatch, Setting, Switch};
use good_lp::{Constraint, ProblemVariables};
pub(crate) use investment::Investment;
pub(crate) use radiality::add_radiality;

/// Columns and rows, not yet bound to a solver.
#[derive(Default)]
pub(crate) struct Model {
    pub columns: ProblemVariables,
    pub rows: Vec<Constraint>,
}
