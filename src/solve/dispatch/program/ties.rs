//! Which of the equally cheap dispatches of a sequential event is shown: the one that an operator would expect.

use crate::grid::Network;
use crate::solve::dispatch::columns::{Column, Role};
use crate::solve::lp::{Variable, scatter};

/// Load is shed late rather than early. Sun goes before charge, and charge before fuel. In an `island`, spare sun
/// charges the batteries. `variables` has a block of `columns` for each span.
pub(super) fn break_ties(net: &Network, columns: &[Column], island: bool, variables: &mut [Variable]) {
    let (count, longest) = (net.spans.len() as f64, net.spans.iter().map(|span| span.hours).fold(0.0, f64::max));
    for (index, variable) in variables.iter_mut().enumerate() {
        let (block, at) = (index / columns.len(), index % columns.len());
        let late = (block as f64 + 0.1 * scatter(index)) / count;
        let (own, hours) = (1.0 + 0.1 * scatter(at), net.spans[block].hours / longest);
        let is_keen = island && matches!(columns[at].role, Role::Solar { .. });
        variable.rests_high |= is_keen;
        // A step in time counts for more with a load than all that is run to serve it.
        let free = own * hours / (4.0 * count);
        variable.reluctance = match columns[at].role {
            Role::Load { .. } if variable.cost > 0.0 => 2.0 - late,
            Role::Load { .. } => (2.0 - late) * hours,
            Role::Solar { .. } | Role::Charge => free * (1.0 + late) / 512.0,
            Role::Battery { .. } => free * (1.0 + late) / 8.0,
            _ => free * (2.0 - late) / 2.0,
        } as f32;
    }
}
