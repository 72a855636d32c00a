//! An island that some attack cuts off, and the cuts that its loss puts on the plan.
//!
//! Let `f(C)` be its island bound with new resources `C`, `a − s·C` a tangent, `n` the number of new generators and
//! batteries in it, and `e` the number of purchases that would undo it: hardening a failed line on its edge, or building
//! a tie to it. Both
//!
//! ```text
//! a·(1 − e) − s·C        and        f(0)·(1 − e) − n·(f(0) − a) − s·C
//! ```
//!
//! are at most its loss under every whole plan. The second is the stronger while `n < 1 − e`. It needs the island to
//! lose `f(0)` while `n = 0`, so it is not for one with a grid of its own and room for solar.

use fixedbitset::FixedBitSet;

use super::columns::Point;
use super::curve::{Curve, Knot};
use super::rows::{CutBuilder, Unlit};
use crate::grid::{BusIx, Network, Resources, Weights};
use crate::solve::Clock;
use crate::solve::dispatch::IslandBound;
use crate::solve::tolerance::ROUNDING;

const INDICATOR: [f64; 2] = [0.0, 1.0];

pub(super) struct Island {
    pub members: FixedBitSet,
    pub bound: IslandBound,
    existing: Resources,
    solar_room: f64,
    /// The columns that make up `e`.
    escapes: Vec<usize>,
    curve: Curve,
}

/// An island at one point of the master, as the mix `dark × f(0) + lit × f(amount)`.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub count: f64,
    dark: f64,
    lit: f64,
    amount: Resources,
}

impl Island {
    pub fn new(net: &Network, clock: &Clock, buses: Vec<BusIx>, escapes: Vec<usize>, weights: Weights) -> Self {
        let mut members = FixedBitSet::with_capacity(net.buses.len());
        members.extend(buses.iter().map(|bus| bus.index()));
        let existing: Resources = buses.iter().map(|&bus| net.buses[bus].existing).sum();
        let solar_room = buses.iter().map(|&bus| net.buses[bus].solar_room).sum();
        let bound = IslandBound::new(net, buses, weights);
        let own = if existing.forms_grid() { existing } else { Resources::default() };
        let curve = Curve::new(Knot::new(Resources::default(), bound.tangent(net, own, clock)));
        Self { members, bound, existing, solar_room, escapes, curve }
    }

    /// `f(0)`.
    pub fn unaided_loss(&self) -> f64 {
        self.curve.unaided_loss()
    }

    pub fn share(&self, net: &Network, point: &Point) -> Share {
        let standing = (1.0 - point.sum(&self.escapes)).max(0.0);
        // This runs for every island at every point, so it has no branch that could be mispredicted.
        let (mut count, mut amount) = (0.0, Resources::default());
        let (units, solar) = point.sites.split_at(point.sites.partition_point(|site| site.forms_grid()));
        for site in units {
            let inside = INDICATOR[usize::from(self.members.contains(site.unit.bus.index()))];
            (count, amount) = (count + inside * site.count, amount + site.unit.amount.times(inside));
        }
        let is_lit = self.solar_room > 0.0 && self.existing.forms_grid();
        let lit = if is_lit { standing } else { standing.min(count) };
        if lit == 0.0 {
            // Every tangent gives f(0) here; the one at full size is exact for the plan most likely next.
            return Share {
                count,
                dark: standing,
                lit,
                amount: net.offer.largest_unit() + Resources::solar(self.solar_room),
            };
        }
        for site in solar.iter().filter(|site| self.members.contains(site.unit.bus.index())) {
            amount += site.unit.amount.times(if site.count > lit && lit < standing { lit / site.count } else { 1.0 });
        }
        Share { count, dark: standing - lit, lit, amount: amount.times(1.0 / lit) }
    }

    /// At least [`Self::value`], from what is known of the curve.
    pub fn ceiling(&self, net: &Network, share: Share) -> f64 {
        let lit_loss = if share.lit > 0.0 { self.curve.ceiling(net, share.amount) } else { 0.0 };
        share.dark * self.unaided_loss() + share.lit * lit_loss
    }

    /// The value of the strongest cut.
    pub fn value(&mut self, net: &Network, clock: &Clock, share: Share) -> f64 {
        let lit_loss = if share.lit > 0.0 { self.knot(net, clock, share.amount).loss } else { 0.0 };
        share.dark * self.unaided_loss() + share.lit * lit_loss
    }

    /// Adds the strongest cut's term to a cut, unless it is worth nothing here.
    pub fn add_cut(&mut self, net: &Network, clock: &Clock, point: &Point, cut: &mut CutBuilder) {
        let share = self.share(net, point);
        if self.value(net, clock, share) > 0.0 {
            let knot = self.knot(net, clock, share.amount);
            let unlit = Unlit { loss: self.unaided_loss(), point, lit: share.lit };
            let slopes = self.bound.buses.iter().map(|&bus| (bus, knot.slope));
            let unaided = cut.add_area(knot.intercept(), (share.dark > ROUNDING).then_some(unlit), slopes);
            cut.add_escapes(&self.escapes, unaided.max(0.0));
        }
    }

    fn knot(&mut self, net: &Network, clock: &Clock, amount: Resources) -> Knot {
        self.curve.knot(net, amount, || self.bound.tangent(net, self.existing + amount, clock))
    }
}
