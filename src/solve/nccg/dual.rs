//! The dual of a linear programme, derived from its rows, so that it cannot drift from the primal.
//!
//! The primal is `min cᵀx` subject to `Ax + k ≤ 0` (or `= 0`) and `l ≤ x ≤ u`. With weight `w` on the cost, its dual is
//!
//! ```text
//! max  kᵀy + lᵀs − uᵀt    subject to    w c + Aᵀy = s − t,    y ≥ 0 (free on an equation),    s, t ≥ 0.
//! ```
//!
//! At `w = 1` this is the ordinary dual. With `w` free in `[0, 1]` the feasible set is a piece of a cone, so any
//! solution can be scaled down until it meets whatever bounds are put on `y`. Hence `objective − w × level` can be made
//! positive exactly when the primal optimum exceeds `level`, under any positive bounds, and its maximum is that very
//! excess when an optimal `y` lies within them.
//!
//! A switched row is one with a big-M term in a switch. It binds in one state of the switch and is redundant in the
//! other, where its multiplier can be taken as zero. So the product of multiplier and switch (the paper's equations 45
//! and 46) comes down to `y ≤ bound × [the row binds]`.

use good_lp::{Expression, IntoAffineExpression, Variable, variable};
use rustc_hash::FxHashMap;

use crate::formulation::Model;

/// The primal's binary columns, each with what it stands for in the dual's model.
pub(super) type Switches = FxHashMap<Variable, Expression>;

/// The dual of several independent programmes whose costs are added up.
pub(super) struct Dual {
    /// The weight on the cost.
    pub weight: Variable,
}

impl Dual {
    pub fn new(model: &mut Model) -> Self {
        Self { weight: model.columns.add(variable().clamp(0, 1)) }
    }

    /// Adds the dual of `min cost` over `primal` to `model`, and returns its objective. A switched row's multiplier is
    /// bounded so that relaxing the row by its whole big-M is worth at most `worth`.
    pub fn add(
        &self,
        model: &mut Model,
        primal: &Model,
        cost: &Expression,
        switches: &Switches,
        worth: f64,
    ) -> Expression {
        let mut objective = cost.constant() * self.weight;
        let mut reduced_costs: FxHashMap<Variable, Expression> =
            cost.linear_coefficients().map(|(column, price)| (column, price * self.weight)).collect();
        for row in &primal.rows {
            let multiplier = model.columns.add(if row.is_equality() { variable() } else { variable().min(0) });
            objective.add_mul(row.expression().constant(), multiplier);
            for (column, coefficient) in row.expression().linear_coefficients().filter(|term| term.1 != 0.0) {
                let Some(closed) = switches.get(&column) else {
                    reduced_costs.entry(column).or_default().add_mul(coefficient, multiplier);
                    continue;
                };
                let binds = if coefficient > 0.0 { closed.clone() } else { 1 - closed.clone() };
                model.rows.push((binds * (worth / coefficient.abs())).geq(multiplier));
                objective.add_mul(coefficient.max(0.0), multiplier);
            }
        }
        for (column, definition) in primal.columns.iter_variables_with_def() {
            let Some(mut balance) = reduced_costs.remove(&column) else { continue };
            for (sign, bound) in [(1.0, definition.get_min()), (-1.0, definition.get_max())] {
                if bound.is_finite() {
                    let multiplier = model.columns.add(variable().min(0));
                    objective.add_mul(sign * bound, multiplier);
                    balance.add_mul(-sign, multiplier);
                }
            }
            model.rows.push(balance.eq(0));
        }
        objective
    }
}
