//! 128-bit fingerprints of sets of buses and lines, which name a part of the network in a cache.
//!
//! A set's fingerprint is the XOR of its members'. Two different sets collide with probability 2^−128.

use crate::grid::{BusIx, LineIx, Weights};

pub(super) fn of_bus(bus: BusIx) -> u128 {
    spread(4 * u64::from(bus.raw()))
}

pub(super) fn of_closed(line: LineIx) -> u128 {
    spread(4 * u64::from(line.raw()) + 1)
}

pub(super) fn of_undecided(line: LineIx) -> u128 {
    spread(4 * u64::from(line.raw()) + 2)
}

pub(super) fn of_weights(weights: Weights) -> u128 {
    u128::from(weights.cost.to_bits()) << 64 | u128::from(weights.critical.to_bits())
}

fn spread(seed: u64) -> u128 {
    // Both seeds go through a strong mixer, so neighbouring numbers give unrelated bits.
    let half = |seed: u64| u128::from(fastrand::Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15)).u64(..));
    half(2 * seed + 1) << 64 | half(2 * seed + 2)
}
