//! Takes up the kinks of the LP that gave the duals, so that they need no pivots.

use super::{Assignment, Kink, Service};
use crate::solve::tolerance::ASSIGNMENT_PIVOT;

impl Assignment {
    /// Makes a kink of an item's nearest tier, or else of its next cheapest option, if that is within `near` of being one.
    pub fn resume(&mut self, item: usize, at_tier: bool, near: f64) {
        let ((options, tiers), Service { option, tier, .. }) = (self.items.list[item].clone(), self.services[item]);
        let price = self.prices[option];
        if at_tier {
            let is_near = |tier: &usize| (self.items.tiers[*tier][0] - price).abs() <= near;
            let Some(own) = (tiers.start.max(tier.saturating_sub(1))..tiers.end.min(tier + 1)).find(is_near) else {
                return;
            };
            if self.take_up(Kink::Tier(item)) {
                self.prices[options].iter_mut().for_each(|other| *other += self.items.tiers[own][0] - price);
                if own < tier {
                    self.step_tier(item, false);
                }
            }
        } else {
            for other in options.filter(|&other| other != option) {
                if self.prices[other] <= price + near && self.take_up(Kink::Option(item, other)) {
                    self.prices[other] = price;
                    return;
                }
            }
        }
    }

    /// Lets a kink hold a dual that nothing holds yet; false if it could hold none.
    fn take_up(&mut self, kink: Kink) -> bool {
        let openings = self.openings(kink);
        let is_free = |&at: &usize| matches!(self.kinks[at], Kink::Row(row) if self.rows[row].dual > 0.0);
        let best =
            (0..self.kinks.len()).filter(is_free).max_by(|&a, &b| openings[a].abs().total_cmp(&openings[b].abs()));
        let best = best.filter(|&at| openings[at].abs() > ASSIGNMENT_PIVOT.sqrt());
        best.inspect(|&at| self.exchange(at, kink, &openings)).is_some()
    }
}
