//! The choice of generators.

use good_lp::{Expression, Variable, variable};

use super::Model;
use crate::grid::{BusIx, Network};

/// The columns of a plan of generators.
pub(crate) struct Investment {
    pub sites: Vec<Site>,
    /// Equation 2: the cost a year.
    pub annual_cost: Expression,
}

/// A candidate bus: whether it gets a generator, and of what rating.
pub(crate) struct Site {
    pub bus: BusIx,
    pub built: Variable,
    pub size: Variable,
}

impl Investment {
    /// Equations 11 and 12: at most `max_count` generators, each with `min × built ≤ size ≤ max × built`.
    pub fn add(model: &mut Model, net: &Network) -> Self {
        let offer = &net.offer;
        let mut plan = Self { sites: Vec::new(), annual_cost: Expression::default() };
        for bus in net.buses.indices().filter(|&bus| net.buses[bus].candidate) {
            let built = model.columns.add(variable().binary());
            let size = model.columns.add(variable().clamp(0, offer.max_size));
            model.rows.push((offer.min_size * built).leq(size));
            model.rows.push((offer.max_size * built).geq(size));
            plan.annual_cost.add_mul(offer.recovery_factor * offer.fixed_cost + offer.upkeep, built);
            plan.annual_cost.add_mul(offer.recovery_factor * offer.unit_costs.generator, size);
            plan.sites.push(Site { bus, built, size });
        }
        model.rows.push(plan.sites.iter().map(|site| site.built).sum::<Expression>().leq(offer.max_count as f64));
        plan
    }
}
