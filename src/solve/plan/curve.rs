//! What has been worked out of one island's loss, which is convex in its new resources and never rises with them.

use crate::grid::{Network, Resources};
use crate::solve::dispatch::Tangent;
use crate::solve::tolerance::ROUNDING;
use crate::solve::tuning::{KEPT_POINTS, RECENT_POINTS};

/// Known points, the first with nothing new. With only generators to go by they are by rising rating; in a sequential
/// event, the latest come first.
pub(super) struct Curve(Vec<Knot>);

#[derive(Clone, Copy)]
pub(super) struct Knot {
    amount: Resources,
    pub loss: f64,
    pub slope: Resources,
}

impl Knot {
    pub fn new(amount: Resources, tangent: Tangent) -> Self {
        Self { amount, loss: tangent.bound, slope: tangent.slope }
    }

    /// Its tangent with nothing new.
    pub fn intercept(&self) -> f64 {
        self.loss + self.slope.dot(self.amount)
    }
}

impl Curve {
    pub fn new(unaided: Knot) -> Self {
        Self(vec![unaided])
    }

    pub fn unaided_loss(&self) -> f64 {
        self.0[0].loss
    }

    /// At least the loss with this amount: a chord between its neighbours, or from nothing toward a known point, as far
    /// as the amount reaches in every resource.
    pub fn ceiling(&self, net: &Network, amount: Resources) -> f64 {
        if net.sequential {
            let chord = |knot: &Knot| {
                let pairs = amount.fields().into_iter().zip(knot.amount.fields());
                let reach =
                    pairs.filter(|(own, known)| own < known).map(|(own, known)| own / known).fold(1.0, f64::min);
                self.unaided_loss() + reach * (knot.loss - self.unaided_loss())
            };
            return self.0.iter().map(chord).fold(f64::INFINITY, f64::min);
        }
        let next = self.0.partition_point(|knot| knot.amount.generator <= amount.generator);
        let (left, from) = (self.0[next - 1], self.0[next - 1].amount.generator);
        self.0.get(next).map_or(left.loss, |right| {
            left.loss + (right.loss - left.loss) * (amount.generator - from) / (right.amount.generator - from)
        })
    }

    /// The point at this amount, from `tangent` unless it is known.
    pub fn knot(&mut self, net: &Network, amount: Resources, tangent: impl FnOnce() -> Tangent) -> Knot {
        let is_here = |knot: &&Knot| {
            amount
                .fields()
                .into_iter()
                .zip(knot.amount.fields())
                .all(|(own, known)| (own - known).abs() <= ROUNDING * own)
        };
        let (at, room) = match net.sequential {
            true => (1, RECENT_POINTS),
            false => (
                self.0.partition_point(|knot| knot.amount.generator < amount.generator * (1.0 - ROUNDING)),
                KEPT_POINTS,
            ),
        };
        let known = if net.sequential { self.0[1..].iter().find(is_here) } else { self.0.get(at).filter(is_here) };
        if let Some(&knot) = known {
            return knot;
        }
        let knot = Knot::new(amount, tangent());
        if self.0.len() < room || net.sequential {
            self.0.insert(at, knot);
            self.0.truncate(room);
        } else {
            self.0[at.clamp(1, room - 1)] = knot;
        }
        knot
    }
}
