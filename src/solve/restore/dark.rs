//! Leaves dark what serves nothing, where a switch allows it.

use super::Restorer;
use crate::grid::{PerLine, sort_falling};
use crate::solve::dispatch::{Configuration, Schedule};
use crate::solve::tuning::TIDY_WORK;

impl Restorer<'_> {
    /// A microgrid that is short of power can often choose whom to serve. This cuts from it the largest subtrees that
    /// it can do without, while the cost stays within `ceiling` and no more critical energy is lost.
    pub(super) fn shrink_microgrids(&mut self, closed: &PerLine<bool>, ceiling: f64) -> PerLine<bool> {
        let (net, until, mut closed) = (self.net, self.clock.after(TIDY_WORK), closed.clone());
        // Load that costs nothing to drop is still worth serving.
        if net.tiers.iter().any(|tier| tier.price == 0.0) {
            return closed;
        }
        let mut configuration = Configuration::default();
        configuration.take(&self.model, &closed);
        let critical = configuration.price(&mut self.model).critical + net.cap_tolerance();
        let forest = configuration.forest();
        let short = configuration.part_losses().filter(|(part, loss)| {
            (loss.cost > 0.0 || net.critical_cap.is_some())
                && !forest.is_fed(net, part.start)
                && configuration.forms_grid(part.start)
        });
        let mut tops: Vec<usize> = short.flat_map(|(part, _)| part).collect();
        tops.retain(|&at| !configuration.forms_grid(at));
        sort_falling(&mut tops, |&at| (forest.slots[at].end - at) as f64);
        let mut is_cut = vec![false; forest.slots.len()];
        for at in tops.into_iter().take_while(|_| !self.clock.past(until)) {
            let Some(line) = forest.switch_at(net, at).filter(|_| !is_cut[at]) else { continue };
            closed[line] = false;
            let loss = self.model.loss(&closed);
            match loss.cost <= ceiling && loss.critical <= critical {
                true => is_cut[at..forest.slots[at].end].fill(true),
                false => closed[line] = true,
            }
        }
        closed
    }

    /// Opens the first switch toward each subtree that has no generator and that `schedule` leaves idle, which changes
    /// no flow. Where a substation feeds it, the subtree must have load that is dropped: a spare line stays as it is.
    pub(super) fn darken(&self, closed: &mut PerLine<bool>, schedule: &mut Schedule) {
        let (net, forest) = (self.net, self.model.rooted_forest(closed));
        let mut in_use: Vec<bool> = forest.slots.iter().map(|slot| schedule.uses(net, slot.bus)).collect();
        self.model.powered.iter().for_each(|&bus| in_use[forest.position[bus]] = true);
        let mut has_load: Vec<bool> = forest.slots.iter().map(|slot| net.buses[slot.bus].p > 0.0).collect();
        for (at, slot) in forest.slots.iter().enumerate().rev() {
            in_use[slot.parent] |= in_use[at];
            has_load[slot.parent] |= has_load[at];
        }
        let mut at = 0;
        while let Some(slot) = forest.slots.get(at) {
            let idle = !in_use[at] && if forest.is_fed(net, at) { has_load[at] } else { in_use[slot.root] };
            match forest.switch_at(net, at).filter(|_| idle && net.peak > 0.0) {
                Some(line) => (closed[line], at) = (false, slot.end),
                None => at += 1,
            }
        }
        schedule.forest = self.model.rooted_forest(closed);
    }
}
