//! Stable sorts by a number.
//!
//! `sort_by` is compiled anew for each caller, at about 8 kB of WebAssembly a time. These share one copy.

pub(crate) fn sort_rising<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    items.sort_by_cached_key(|item| ordinal(key(item)));
}

pub(crate) fn sort_falling<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    sort_rising(items, |item| -key(item));
}

/// An integer that orders as the number does: a float's bits are its sign and then its magnitude.
fn ordinal(value: f64) -> i64 {
    let magnitude = value.abs().to_bits() as i64;
    if value < 0.0 { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_either_sign_are_ordered_and_ties_keep_their_places() {
        let mut items = [(0.0, 'a'), (-2.5, 'b'), (f64::INFINITY, 'c'), (-0.0, 'd'), (-1e-9, 'e'), (0.0, 'f')];
        sort_rising(&mut items, |item| item.0);
        assert_eq!(String::from_iter(items.map(|item| item.1)), "beadfc");
        sort_falling(&mut items, |item| item.0);
        assert_eq!(String::from_iter(items.map(|item| item.1)), "cadfeb");
    }
}
