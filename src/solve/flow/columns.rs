//! The columns of a zone's LP, in units of power divided by the load factor.

use super::simplex::Bounds;
use super::{Loss, Zone};
use crate::grid::{Network, PerBus};

/// One unit of a column draws `draw`, active and reactive, at `node`.
pub(super) struct Column {
    pub node: usize,
    pub draw: [f64; 2],
    pub role: Role,
    /// The member at which the draw counts as load.
    pub member: Option<usize>,
    /// What an hour without one unit loses; nothing unless it is load.
    pub worth: Loss,
    pub bounds: Bounds,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Load {
        tier: usize,
    },
    /// All the generators at the node, of this rating together.
    Generation {
        rating: f64,
    },
    /// What is drawn is handed to a plate.
    Inlet {
        plate: usize,
    },
}

impl Column {
    /// The part of the draw that is positive.
    pub fn taken(&self) -> [f64; 2] {
        self.draw.map(|power| if power > 0.0 { power } else { 0.0 })
    }

    pub fn of_zone(zone: &Zone, net: &Network, capacity: &PerBus<f64>) -> Vec<Self> {
        let mut columns: Vec<Self> =
            Vec::with_capacity(zone.members.len() * net.tiers.len() + 4 * zone.inlets.len() + 8);
        let mut ratings = vec![0.0; zone.nodes.len()];
        let mut most_load = 0.0;
        for (member, &(bus, node)) in zone.members.iter().enumerate() {
            let data = &net.buses[bus];
            ratings[node] += capacity[bus];
            let size = data.p.max(data.q.abs());
            let draw = [data.p / size, data.q / size];
            most_load += size;
            for (tier, terms) in net.tiers.iter().enumerate() {
                let bounds = Bounds { high: size * terms.share_of(data.critical_share), ..Bounds::default() };
                if bounds.high > 0.0 {
                    let worth = Loss::of_tier(terms, draw[0]);
                    columns.push(Self { node, draw, role: Role::Load { tier }, member: Some(member), worth, bounds });
                }
            }
        }
        let mut add = |node: usize, draw: [f64; 2], role: Role, member: Option<usize>, high: f64, scaled_high: f64| {
            let bounds = Bounds { high, scaled_high, ..Bounds::default() };
            columns.push(Self { node, draw, role, member, worth: Loss::default(), bounds });
        };
        let ratio = net.offer.reactive_ratio;
        for (node, &rating) in ratings.iter().enumerate().filter(|&(_, &rating)| rating > 0.0) {
            add(node, [-1.0, 0.0], Role::Generation { rating }, None, 0.0, rating);
            add(node, [0.0, -1.0], Role::Generation { rating }, None, 0.0, rating * ratio);
        }
        // The slopes must hold for other plans too, so an inlet's box covers any ratings on offer.
        let most_rating = if zone.inlets.is_empty() { 0.0 } else { net.max_generation().max(ratings.iter().sum()) };
        for inlet in &zone.inlets {
            let role = Role::Inlet { plate: inlet.plate };
            add(inlet.node, [1.0, 0.0], role, inlet.member, most_load, 0.0);
            add(inlet.node, [0.0, 1.0], role, inlet.member, most_load, 0.0);
            add(inlet.node, [-1.0, 0.0], role, None, 0.0, most_rating);
            add(inlet.node, [0.0, -1.0], role, None, most_load, most_rating * ratio);
        }
        columns
    }
}
