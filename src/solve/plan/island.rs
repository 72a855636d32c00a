//! An island that some attack cuts off, and the cuts that its loss puts on the plan.
//!
//! Let `f(C)` be its island bound at new rating `C`, `a − s·C` a tangent, `n` the number of new generators in it, and
//! `e` the number of purchases that would undo it: hardening a failed line on its edge, or building a tie to it. Both
//!
//! ```text
//! a·(1 − e) − s·C        and        f(0)·(1 − e) − n·(f(0) − a) − s·C
//! ```
//!
//! are at most its loss under every whole plan. The second is the stronger while `n < 1 − e`.

use fixedbitset::FixedBitSet;

use super::columns::Point;
use super::rows::CutBuilder;
use crate::grid::{BusIx, Network, Resources, Weights};
use crate::solve::Clock;
use crate::solve::dispatch::IslandBound;
use crate::solve::tolerance::ROUNDING;
use crate::solve::tuning::KEPT_POINTS;

const INDICATOR: [f64; 2] = [0.0, 1.0];

pub(super) struct Island {
    pub members: FixedBitSet,
    pub bound: IslandBound,
    existing: f64,
    /// The columns that make up `e`.
    escapes: Vec<usize>,
    /// Known points of `f`, by rising rating from 0.
    curve: Vec<Knot>,
}

#[derive(Clone, Copy)]
struct Knot {
    rating: f64,
    loss: f64,
    slope: f64,
}

/// An island at one point of the master, as the mix `dark × f(0) + lit × f(rating)`.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub count: f64,
    dark: f64,
    lit: f64,
    rating: f64,
}

impl Island {
    pub fn new(net: &Network, clock: &Clock, buses: Vec<BusIx>, escapes: Vec<usize>, weights: Weights) -> Self {
        let mut members = FixedBitSet::with_capacity(net.buses.len());
        members.extend(buses.iter().map(|bus| bus.index()));
        let existing = buses.iter().map(|&bus| net.buses[bus].existing).map(|Resources { generator }| generator).sum();
        let mut island =
            Self { members, bound: IslandBound::new(net, buses, weights), existing, escapes, curve: Vec::new() };
        island.knot(net, clock, 0.0);
        island
    }

    /// `f(0)`.
    pub fn unaided_loss(&self) -> f64 {
        self.curve[0].loss
    }

    pub fn share(&self, net: &Network, point: &Point) -> Share {
        // This runs for every island at every point, so it has no branch that could be mispredicted.
        let (mut count, mut size) = (0.0, 0.0);
        for site in &point.sites {
            let inside = INDICATOR[usize::from(self.members.contains(site.bus.index()))];
            (count, size) = (count + inside * site.count, size + inside * site.size);
        }
        let standing = (1.0 - point.sum(&self.escapes)).max(0.0);
        let lit = standing.min(count);
        // With no generator every tangent gives f(0); the one at full size is exact for the plan most likely next.
        Share { count, dark: standing - lit, lit, rating: if lit > 0.0 { size / lit } else { net.offer.max_size } }
    }

    /// At least [`Self::value`], from the chords of the known curve.
    pub fn ceiling(&self, share: Share) -> f64 {
        if share.lit == 0.0 {
            return share.dark * self.unaided_loss();
        }
        let next = self.curve.partition_point(|knot| knot.rating <= share.rating);
        let left = self.curve[next - 1];
        let chord = self.curve.get(next).map_or(left.loss, |right| {
            left.loss + (right.loss - left.loss) * (share.rating - left.rating) / (right.rating - left.rating)
        });
        share.dark * self.unaided_loss() + share.lit * chord
    }

    /// The value of the strongest cut.
    pub fn value(&mut self, net: &Network, clock: &Clock, share: Share) -> f64 {
        let lit_loss = if share.lit > 0.0 { self.knot(net, clock, share.rating).loss } else { 0.0 };
        share.dark * self.unaided_loss() + share.lit * lit_loss
    }

    /// Adds the strongest cut's term to a cut, unless it is worth nothing here.
    pub fn add_cut(&mut self, net: &Network, clock: &Clock, share: Share, cut: &mut CutBuilder) {
        if self.value(net, clock, share) > 0.0 {
            let knot = self.knot(net, clock, share.rating);
            let dark = (share.dark > ROUNDING).then_some(self.unaided_loss());
            let slopes = self.bound.buses.iter().map(|&bus| (bus, knot.slope));
            let unaided = cut.add_area(knot.loss + knot.slope * knot.rating, dark, slopes);
            cut.add_escapes(&self.escapes, unaided.max(0.0));
        }
    }

    fn knot(&mut self, net: &Network, clock: &Clock, rating: f64) -> Knot {
        let at = self.curve.partition_point(|knot| knot.rating < rating * (1.0 - ROUNDING));
        if let Some(&knot) = self.curve.get(at).filter(|knot| knot.rating <= rating * (1.0 + ROUNDING)) {
            return knot;
        }
        let tangent = self.bound.tangent(net, self.existing + rating, clock);
        let knot = Knot { rating, loss: tangent.bound, slope: tangent.slope };
        if self.curve.len() < KEPT_POINTS {
            self.curve.insert(at, knot);
        } else {
            self.curve[at.clamp(1, KEPT_POINTS - 1)] = knot;
        }
        knot
    }
}
