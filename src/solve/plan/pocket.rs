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

use super::columns::{Point, RowBuilder};
use crate::grid::{BusIx, Network};
use crate::solve::flow::{Island, Weights};
use crate::solve::{Clock, Fault};

/// Points kept on one pocket's curve.
const KEPT_POINTS: usize = 48;

pub(super) struct Pocket {
    pub members: FixedBitSet,
    pub island: Island,
    weights: Weights,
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

/// A pocket at one point of the master, as the mix `dark × f(0) + lit × f(rating)`.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub count: f64,
    dark: f64,
    lit: f64,
    rating: f64,
}

impl Pocket {
    pub fn new(
        net: &Network,
        clock: &Clock,
        buses: Vec<BusIx>,
        escapes: Vec<usize>,
        weights: Weights,
    ) -> Result<Self, Fault> {
        let mut members = FixedBitSet::with_capacity(net.buses.len());
        members.extend(buses.iter().map(|bus| bus.index()));
        let existing = buses.iter().map(|&bus| net.buses[bus].existing).sum();
        let mut pocket =
            Self { members, island: Island::new(net, buses, weights), weights, existing, escapes, curve: Vec::new() };
        pocket.knot(net, clock, 0.0)?;
        Ok(pocket)
    }

    /// `f(0)`.
    pub fn unaided_loss(&self) -> f64 {
        self.curve[0].loss
    }

    pub fn share(&self, net: &Network, point: &Point) -> Share {
        let inside = point.sites.iter().filter(|site| self.members.contains(site.bus.index()));
        let (count, size) = inside.fold((0.0, 0.0), |(count, size), site| (count + site.count, size + site.size));
        let standing = (1.0 - point.sum(&self.escapes)).max(0.0);
        let lit = standing.min(count);
        // With no generator every tangent gives f(0); the one at full size is exact for the plan most likely next.
        Share { count, dark: standing - lit, lit, rating: if lit > 1e-9 { size / lit } else { net.offer.max_size } }
    }

    /// At least [`Self::value`], from the chords of the known curve.
    pub fn ceiling(&self, share: Share) -> f64 {
        let next = self.curve.partition_point(|knot| knot.rating <= share.rating);
        let left = self.curve[next - 1];
        let chord = self.curve.get(next).map_or(left.loss, |right| {
            left.loss + (right.loss - left.loss) * (share.rating - left.rating) / (right.rating - left.rating)
        });
        share.dark * self.unaided_loss() + share.lit * chord
    }

    /// The value of the strongest cut.
    pub fn value(&mut self, net: &Network, clock: &Clock, share: Share) -> Result<f64, Fault> {
        let lit_loss = if share.lit > 0.0 { self.knot(net, clock, share.rating)?.loss } else { 0.0 };
        Ok(share.dark * self.unaided_loss() + share.lit * lit_loss)
    }

    /// Adds the strongest cut to a row, unless it is worth nothing here.
    pub fn add_cut(&mut self, net: &Network, clock: &Clock, share: Share, row: &mut RowBuilder) -> Result<(), Fault> {
        if self.value(net, clock, share)? <= 0.0 {
            return Ok(());
        }
        let knot = self.knot(net, clock, share.rating)?;
        let intercept = knot.loss + knot.slope * knot.rating;
        let least = if share.dark > 1e-9 { self.unaided_loss().max(intercept) } else { intercept };
        row.least += least;
        row.add(&self.escapes, least);
        self.island.buses.iter().for_each(|&bus| row.add_site(bus, least - intercept, knot.slope));
        Ok(())
    }

    fn knot(&mut self, net: &Network, clock: &Clock, rating: f64) -> Result<Knot, Fault> {
        let at = self.curve.partition_point(|knot| knot.rating < rating - 1e-13);
        if let Some(&knot) = self.curve.get(at).filter(|knot| knot.rating <= rating + 1e-13) {
            return Ok(knot);
        }
        let tangent = self.island.tangent(net, self.existing + rating, clock)?;
        let loss = (tangent.intercept - tangent.slope * (self.existing + rating)).min(self.weights.of(tangent.loss));
        let knot = Knot { rating, loss, slope: tangent.slope };
        if self.curve.len() < KEPT_POINTS {
            self.curve.insert(at, knot);
        } else {
            self.curve[at.clamp(1, KEPT_POINTS - 1)] = knot;
        }
        Ok(knot)
    }
}
