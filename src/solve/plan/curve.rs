//! What has been worked out of one island's loss, which is convex in its new resources and never rises with them.

use std::cell::Cell;

use crate::grid::{Network, Resources};
use crate::solve::dispatch::Tangent;
use crate::solve::tolerance::ROUNDING;
use crate::solve::tuning::{KEPT_POINTS, RECENT_POINTS};

/// Known points, the first with nothing new. With only generators to go by they are by rising rating; in a sequential
/// event, the latest come first.
pub(super) struct Curve {
    knots: Vec<Knot>,
    unaided_loss: f64,
    /// The ends of the last chord by rating, each with its loss. The next point is mostly on it too, and the knots of
    /// thousands of islands do not fit in a cache.
    chord: Cell<[[f64; 2]; 2]>,
}

const NO_CHORD: [[f64; 2]; 2] = [[0.0; 2]; 2];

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
        Self { knots: vec![unaided], unaided_loss: unaided.loss, chord: Cell::new(NO_CHORD) }
    }

    pub fn unaided_loss(&self) -> f64 {
        self.unaided_loss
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
            return self.knots.iter().map(chord).fold(f64::INFINITY, f64::min);
        }
        let (rating, [[from, _], [to, _]]) = (amount.generator, self.chord.get());
        if !(from..to).contains(&rating) {
            let next = self.knots.partition_point(|knot| knot.amount.generator <= rating);
            let end = |knot: &Knot| [knot.amount.generator, knot.loss];
            let left = end(&self.knots[next - 1]);
            self.chord.set([left, self.knots.get(next).map_or([f64::INFINITY, left[1]], end)]);
        }
        let [[from, left], [to, right]] = self.chord.get();
        left + (right - left) * (rating - from) / (to - from)
    }

    /// Where the point at this amount is, or would go.
    fn place(&self, net: &Network, amount: Resources) -> Result<usize, usize> {
        let is_here = |knot: &Knot| {
            let mut pairs = amount.fields().into_iter().zip(knot.amount.fields());
            pairs.all(|(own, known)| (own - known).abs() <= ROUNDING * own)
        };
        if net.sequential {
            return self.knots[1..].iter().position(is_here).map(|at| at + 1).ok_or(1);
        }
        let at = self.knots.partition_point(|knot| knot.amount.generator < amount.generator * (1.0 - ROUNDING));
        if self.knots.get(at).is_some_and(is_here) { Ok(at) } else { Err(at) }
    }

    pub fn get(&self, net: &Network, amount: Resources) -> Option<Knot> {
        self.place(net, amount).ok().map(|at| self.knots[at])
    }

    pub fn put(&mut self, net: &Network, knot: Knot) {
        self.chord.set(NO_CHORD);
        let room = if net.sequential { RECENT_POINTS } else { KEPT_POINTS };
        match self.place(net, knot.amount) {
            Ok(at) => self.knots[at] = knot,
            Err(at) if self.knots.len() == room && !net.sequential => self.knots[at.clamp(1, room - 1)] = knot,
            Err(at) => {
                self.knots.insert(at, knot);
                self.knots.truncate(room);
            }
        }
    }
}
