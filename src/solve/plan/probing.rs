//! Chooses among several sums to branch on. Each is tried out once, by solving both its sides with one more island cut,
//! and is then judged by the gains that it showed. It proves nothing.

use rustc_hash::FxHashMap;

use super::Planner;
use super::columns::Point;
use super::master::Master;
use super::rows::Row;
use crate::solve::tuning::{MINOR_CUT, PROBED_FLOOR, PROBES, PROBING_SHARE};

#[derive(Default)]
pub(super) struct Prober {
    /// For each sum that has been tried, the gain for each unit that it was rounded down, and up.
    rates: FxHashMap<Vec<usize>, [f64; 2]>,
    work: u64,
}

/// The rules that round a sum down and up.
pub(super) fn roundings(point: &Point, columns: &[usize]) -> [Row; 2] {
    let sum = point.sum(columns);
    [Row::at_most(columns, sum.floor()), Row::at_least(columns, sum.ceil())]
}

impl Prober {
    /// The candidate with the best product of gains; the first, if nothing is known.
    pub fn choose(
        &mut self,
        planner: &mut Planner,
        master: &Master,
        point: &Point,
        mut candidates: Vec<Vec<usize>>,
    ) -> Option<Vec<usize>> {
        let (clock, room) = (planner.clock, (planner.cutoff() - point.total).min(point.total));
        if candidates.len() < 2 || room <= 0.0 {
            return candidates.into_iter().next();
        }
        let (mut best, mut probes) = ((0.0, 0), 0);
        for (rank, columns) in candidates.iter().enumerate() {
            let (down, started) = (point.sum(columns).fract(), clock.work());
            let in_credit = probes < PROBES && self.work as f64 <= PROBING_SHARE * started as f64;
            if in_credit && !self.rates.contains_key(columns) && !clock.expired() {
                let gain = |rule: Row| (total_with(planner, master, point, rule) - point.total).clamp(0.0, room);
                let gains = roundings(point, columns).map(gain);
                self.rates.insert(columns.clone(), [gains[0] / down, gains[1] / (1.0 - down)]);
                (probes, self.work) = (probes + 1, self.work + clock.work() - started);
            }
            let worth = |gain: f64| gain.min(room) + PROBED_FLOOR * room;
            let score =
                self.rates.get(columns).map_or(0.0, |rates| worth(rates[0] * down) * worth(rates[1] * (1.0 - down)));
            if score > best.0 {
                best = (score, rank);
            }
        }
        Some(candidates.swap_remove(best.1))
    }
}

/// About what the node would cost with one more rule.
fn total_with(planner: &mut Planner, master: &Master, point: &Point, rule: Row) -> f64 {
    let mut side = Master::new(planner.columns, planner.clock, master.outline(point).with(Some(rule)));
    if let Some(row) = side.point().and_then(|point| planner.island_cut(point, MINOR_CUT * point.alpha)) {
        side.add_cut(row);
    }
    side.point().map_or(f64::INFINITY, |point| point.total)
}
