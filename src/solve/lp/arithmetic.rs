//! The two kinds of number that the simplex method runs in.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use twofloat::TwoFloat;

use crate::solve::tolerance::{DOUBLE, DOUBLE_DOUBLE, Pivoting};

pub(super) trait Real:
    Copy
    + Default
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
{
    const PIVOTING: Pivoting;
    /// The time of an operation, against double precision's.
    const EFFORT: usize;

    fn rounded(self) -> f64;

    fn reciprocal(self) -> Self;

    fn is_zero(self) -> bool {
        self.rounded() == 0.0
    }
}

impl Real for f64 {
    const PIVOTING: Pivoting = DOUBLE;
    const EFFORT: usize = 1;

    fn rounded(self) -> f64 {
        self
    }

    fn reciprocal(self) -> Self {
        1.0 / self
    }
}

impl Real for TwoFloat {
    const PIVOTING: Pivoting = DOUBLE_DOUBLE;
    const EFFORT: usize = 10;

    fn rounded(self) -> f64 {
        self.hi()
    }

    /// Two steps of Newton's method from the double's.
    fn reciprocal(self) -> Self {
        (0..2).fold(Self::from(1.0 / self.hi()), |guess, _| guess + guess * (Self::from(1.0) - self * guess))
    }
}

/// Adds `factor × source` to `target`.
pub(super) fn add_multiple<T: Real + Mul<S, Output = T>, S: Copy>(target: &mut [T], factor: T, source: &[S]) {
    if !factor.is_zero() {
        target.iter_mut().zip(source).for_each(|(target, &source)| *target += factor * source);
    }
}

/// Four running sums let the compiler use vector instructions.
pub(super) fn dot<T: Real>(a: &[T], b: &[f64]) -> T {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [T::default(); 4];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    a_rest.iter().zip(b_rest).fold(sums[0] + sums[1] + (sums[2] + sums[3]), |sum, (&a, &b)| sum + a * b)
}
