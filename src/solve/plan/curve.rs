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
    /// The loss lies from this up to `most`, which is more only where an LP has been put off.
    pub loss: f64,
    pub most: f64,
    pub slope: Resources,
}

impl Knot {
    pub fn new(amount: Resources, tangent: Tangent) -> Self {
        Self { amount, loss: tangent.bound, most: tangent.bound, slope: tangent.slope }
    }

    /// The same, where the loss is only known to be at most this.
    pub fn up_to(self, most: f64) -> Self {
        Self { most, ..self }
    }

    pub fn is_exact(&self) -> bool {
        self.most == self.loss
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
                self.unaided_loss() + reach * (knot.most - self.unaided_loss())
            };
            return self.0.iter().map(chord).fold(f64::INFINITY, f64::min);
        }
        let next = self.0.partition_point(|knot| knot.amount.generator <= amount.generator);
        let (left, from) = (self.0[next - 1], self.0[next - 1].amount.generator);
        self.0.get(next).map_or(left.loss, |right| {
            left.loss + (right.loss - left.loss) * (amount.generator - from) / (right.amount.generator - from)
        })
    }

    /// Where the point at this amount is, or would go.
    fn place(&self, net: &Network, amount: Resources) -> Result<usize, usize> {
        let is_here = |knot: &Knot| {
            let mut pairs = amount.fields().into_iter().zip(knot.amount.fields());
            pairs.all(|(own, known)| (own - known).abs() <= ROUNDING * own)
        };
        if net.sequential {
            return self.0[1..].iter().position(is_here).map(|at| at + 1).ok_or(1);
        }
        let at = self.0.partition_point(|knot| knot.amount.generator < amount.generator * (1.0 - ROUNDING));
        if self.0.get(at).is_some_and(is_here) { Ok(at) } else { Err(at) }
    }

    pub fn get(&self, net: &Network, amount: Resources) -> Option<Knot> {
        self.place(net, amount).ok().map(|at| self.0[at])
    }

    pub fn put(&mut self, net: &Network, knot: Knot) {
        let room = if net.sequential { RECENT_POINTS } else { KEPT_POINTS };
        match self.place(net, knot.amount) {
            Ok(at) => self.0[at] = knot,
            Err(at) if self.0.len() == room && !net.sequential => self.0[at.clamp(1, room - 1)] = knot,
            Err(at) => {
                self.0.insert(at, knot);
                self.0.truncate(room);
            }
        }
    }
}
