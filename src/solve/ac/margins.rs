//! Plans again in the linear model, with margins for what it leaves out. That can change what is bought, and where.

use crate::grid::{Network, Purchase, Unit};
use crate::solve::tuning::{AC_LOSS_SHARE, AC_REPLAN_GAP};
use crate::solve::{Certified, Clock, Experience, Fault, plan};

/// The best plan found with this multiple of the margins, in the network's own ratings.
pub(super) fn plan_with_margins(
    net: &Network,
    multiple: f64,
    clock: &Clock,
    experience: &Experience,
) -> Result<Option<Certified>, Fault> {
    let mut tight = Network { ac: false, ..net.clone() };
    // A load at the end of one line, where the voltage has dropped by `d`, has a linear drop of `d (1 − d)`.
    tight.max_drop *= (1.0 - net.max_drop / net.substation_pu).powf(multiple);
    let usable = 1.0 - multiple * AC_LOSS_SHARE;
    let [p, q] = net.buses.iter().fold([0.0; 2], |[p, q], bus| [p + bus.p, q + bus.q.abs()]);
    let power_factor = if p > 0.0 { p.max(q) / p.hypot(q) } else { 1.0 };
    tight.lines.iter_mut().for_each(|line| line.limit *= usable * power_factor);
    tight.buses.iter_mut().for_each(|bus| bus.existing = bus.existing.times(usable));
    tight.buses.iter_mut().for_each(|bus| bus.solar_room *= usable);
    let offer = &mut tight.offer;
    (offer.min_size, offer.max_size) = (offer.min_size * usable, offer.max_size * usable);
    offer.batteries.sizes = offer.batteries.sizes.map(|size| size * usable);
    offer.unit_costs = offer.unit_costs.times(1.0 / usable);

    let state = plan(&tight, AC_REPLAN_GAP, clock, &mut experience.without_plan(), &mut |_| Ok(()))?;
    Ok(state.best.map(|best| {
        let rated = |unit: &Unit| Unit { amount: unit.amount.times(1.0 / usable), ..*unit }.within_offer(net, 0.0);
        let units = best.purchase.units.iter().map(rated).collect();
        Certified { purchase: Purchase { units, ..best.purchase }, ..best }
    }))
}
