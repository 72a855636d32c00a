//! One forest, looked over in a few sweeps: what each part loses, and what one more outage could add.
//!
//! Most parts need no LP. A substation's subtree that holds its limits at the peak loses nothing, and an island in
//! which no balanced dispatch could reach a limit loses exactly its island bound.

use std::ops::Range;

use super::{Restorer, fingerprint};
use crate::grid::{Control, Forest, LineIx, Network, PerLine};
use crate::solve::Fault;
use crate::solve::flow::{Island, Loss, Weights, Zone, under_cap};

/// Entries in the cache of part losses, after which it starts afresh.
const REMEMBERED_PARTS: usize = 400_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    pub forest: Forest,
    sums: Vec<Sums>,
    parts: Vec<Part>,
}

/// Totals over the subtree at a position, at nominal load.
#[derive(Clone, Copy, Debug, Default)]
struct Sums {
    p: f64,
    /// Reactive load that is drawn, and that is given (as a positive number).
    q_drawn: f64,
    q_given: f64,
    rating: f64,
    /// The loss per hour if none of it is served.
    worth: Loss,
    /// In a fed tree, bounds on the drop and rise from the substation for any share of the loads, with no generation.
    /// In an island, bounds on the drop from here into the subtree, and from the subtree to here.
    drop: f64,
    rise: f64,
    /// `r + x` from the root.
    distance: f64,
}

#[derive(Clone, Debug)]
struct Part {
    range: Range<usize>,
    kind: Kind,
    loss: Loss,
    /// Whether its dispatch stays feasible when a subtree is cut off and goes dark.
    sheds: Sheds,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// Holds its limits without generation up to this load factor.
    Fed {
        headroom: f64,
    },
    Dark,
    /// No voltage or line limit can bind.
    RoomyIsland,
    TightIsland,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Sheds {
    AnySubtree,
    SubtreeWithoutGenerator,
    Nothing,
}

impl Survey {
    /// Looks over the forest of these closed lines.
    pub fn take(&mut self, restorer: &Restorer, closed: &PerLine<bool>) {
        let net = restorer.net;
        self.forest.rebuild(net, &restorer.powered, |line| closed[line]);
        self.sums.clear();
        self.sums.extend(self.forest.slots.iter().map(|slot| {
            let bus = &net.buses[slot.bus];
            Sums {
                p: bus.p,
                q_drawn: bus.q.max(0.0),
                q_given: (-bus.q).max(0.0),
                rating: restorer.capacity[slot.bus],
                worth: Loss { cost: bus.worth, critical: bus.p * bus.critical_share },
                ..Sums::default()
            }
        }));
        for (at, slot) in self.forest.slots.iter().enumerate().rev().filter(|(_, slot)| slot.line.is_some()) {
            let child = self.sums[at];
            let parent = &mut self.sums[slot.parent];
            parent.p += child.p;
            parent.q_drawn += child.q_drawn;
            parent.q_given += child.q_given;
            parent.rating += child.rating;
            parent.worth += child.worth;
        }
        self.parts.clear();
        self.parts.extend(self.forest.parts(net).map(|range| Part {
            range,
            kind: Kind::Dark,
            loss: Loss::default(),
            sheds: Sheds::Nothing,
        }));
        for index in 0..self.parts.len() {
            let range = self.parts[index].range.clone();
            if self.forest.is_fed(net, range.start) {
                self.parts[index].kind = Kind::Fed { headroom: self.headroom(net, range) };
            } else if self.sums[range.start].rating > 0.0 {
                self.parts[index].kind = if self.is_roomy(net, range) { Kind::RoomyIsland } else { Kind::TightIsland };
            }
        }
        restorer.clock.spend(10 + 4 * self.sums.len());
    }

    fn headroom(&mut self, net: &Network, range: Range<usize>) -> f64 {
        let (mut drop, mut rise, mut loading) = (0.0, 0.0, 0.0);
        for at in range {
            let slot = self.forest.slots[at];
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let parent = self.sums[slot.parent];
            let sums = &mut self.sums[at];
            let (drawn, given) = (line.x * sums.q_drawn, -line.x * sums.q_given);
            sums.drop = parent.drop + line.r * sums.p + drawn.max(given);
            sums.rise = parent.rise - drawn.min(given);
            sums.distance = parent.distance + line.r + line.x.abs();
            drop = sums.drop.max(drop);
            rise = sums.rise.max(rise);
            if line.limit.is_finite() {
                loading = (sums.p.max(sums.q_drawn).max(sums.q_given) / line.limit).max(loading);
            }
        }
        let room = |used: f64, limit: f64| if used > 0.0 { limit / used } else { f64::INFINITY };
        room(drop, net.max_drop).min(room(rise, net.max_rise)).min(room(loading, 1.0))
    }

    /// A line carries at most what one side can give and the other can take. Checks those flows against the limits.
    fn is_roomy(&mut self, net: &Network, range: Range<usize>) -> bool {
        let (peak, ratio, all) = (net.peak(), net.offer.reactive_ratio, self.sums[range.start]);
        for at in range.rev() {
            let (slot, below) = (self.forest.slots[at], self.sums[at]);
            if below.drop + below.rise > net.max_drop + net.max_rise {
                return false;
            }
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { continue };
            let rating_above = all.rating - below.rating;
            let p_down = (peak * below.p).min(rating_above);
            let p_up = (peak * (all.p - below.p)).min(below.rating);
            let q_down = (peak * below.q_drawn).min(ratio * rating_above + peak * (all.q_given - below.q_given));
            let q_up = (peak * (all.q_drawn - below.q_drawn)).min(ratio * below.rating + peak * below.q_given);
            if p_down.max(p_up).max(q_down).max(q_up) > line.limit {
                return false;
            }
            let parent = &mut self.sums[slot.parent];
            parent.drop = parent.drop.max(below.drop + line.r * p_down + (line.x * q_down).max(-line.x * q_up));
            parent.rise = parent.rise.max(below.rise + line.r * p_up + (line.x * q_up).max(-line.x * q_down));
        }
        true
    }

    /// The loss of a feasible dispatch, found without an LP on the fed parts: their loads are cut evenly.
    pub fn estimate(&mut self, restorer: &mut Restorer) -> Result<Loss, Fault> {
        let loss = self.price_parts(restorer, Weights::COST, true)?;
        Ok(if restorer.net.meets_cap(loss.critical) { loss } else { Loss { cost: f64::INFINITY, ..loss } })
    }

    /// The loss of the best dispatch.
    pub fn price(&mut self, restorer: &mut Restorer) -> Result<Loss, Fault> {
        let (loss, weights) = under_cap(restorer.net, |weights| self.price_parts(restorer, weights, false))?;
        if weights != Weights::COST {
            // The dispatch is a mix of two, and its share of the loss in each part is unknown.
            self.parts.iter_mut().for_each(|part| part.loss = Loss::default());
        }
        Ok(loss)
    }

    /// The loss of the dispatch that is best for `weights`, ignoring the cap.
    pub fn price_parts(&mut self, restorer: &mut Restorer, weights: Weights, evenly: bool) -> Result<Loss, Fault> {
        let mut total = Loss::default();
        for index in 0..self.parts.len() {
            let (loss, sheds) = self.price_part(restorer, &self.parts[index], weights, evenly)?;
            (self.parts[index].loss, self.parts[index].sheds) = (loss, sheds);
            total += loss;
        }
        Ok(total)
    }

    fn price_part(
        &self,
        restorer: &mut Restorer,
        part: &Part,
        weights: Weights,
        evenly: bool,
    ) -> Result<(Loss, Sheds), Fault> {
        let net = restorer.net;
        let all = &self.sums[part.range.start];
        let sheds = match part.kind {
            Kind::Dark => return Ok((all.worth.times(net.load_hours), Sheds::Nothing)),
            Kind::Fed { headroom } if evenly || headroom >= net.peak() => {
                let over = net.spans.iter().take_while(|span| span.load_factor > headroom);
                let lost_hours: f64 = over.map(|span| span.hours * (span.load_factor - headroom)).sum();
                return Ok((all.worth.times(lost_hours), Sheds::AnySubtree));
            }
            _ if all.q_given > 0.0 => Sheds::Nothing,
            Kind::RoomyIsland => Sheds::SubtreeWithoutGenerator,
            _ if self.survives_unloading(net, part) => Sheds::SubtreeWithoutGenerator,
            _ => Sheds::Nothing,
        };
        let slots = &self.forest.slots[part.range.clone()];
        let key = slots.iter().fold(fingerprint::of_weights(weights), |key, slot| match slot.line {
            Some(line) if part.kind != Kind::RoomyIsland => key ^ fingerprint::of_closed(line),
            _ => key ^ fingerprint::of_bus(slot.bus),
        });
        if let Some(&loss) = restorer.part_losses.get(&key) {
            return Ok((loss, sheds));
        }
        let loss = if part.kind == Kind::RoomyIsland {
            let island = Island::new(net, slots.iter().map(|slot| slot.bus).collect(), weights);
            island.tangent(net, all.rating, restorer.clock)?.loss
        } else {
            self.zone(net, part).price(net, &restorer.capacity, weights, restorer.clock)?.loss
        };
        if restorer.part_losses.len() >= REMEMBERED_PARTS {
            restorer.part_losses.clear();
        }
        restorer.part_losses.insert(key, loss);
        Ok((loss, sheds))
    }

    /// Dropping load raises voltages and turns flows toward the root. That is harmless if the generators alone could
    /// break no limit in a fed part, or if an island's only generator is its root.
    fn survives_unloading(&self, net: &Network, part: &Part) -> bool {
        let mut rise = vec![0.0; part.range.len()];
        part.range.clone().all(|at| {
            let (slot, rating) = (self.forest.slots[at], self.sums[at].rating);
            let Some(line) = slot.line.map(|line| &net.lines[line]) else { return true };
            let above = slot.parent.checked_sub(part.range.start).map_or(0.0, |parent| rise[parent]);
            rise[at - part.range.start] = above + rating * (line.r + line.x * net.offer.reactive_ratio);
            line.x >= 0.0
                && (rating == 0.0 || part.kind != Kind::TightIsland)
                && rise[at - part.range.start] <= net.max_rise
                && rating * net.offer.reactive_ratio.max(1.0) <= line.limit
        })
    }

    fn zone(&self, net: &Network, part: &Part) -> Zone {
        let fed = matches!(part.kind, Kind::Fed { .. });
        let mut zone = Zone::new(fed);
        for slot in &self.forest.slots[part.range.clone()] {
            let parent = slot.parent.checked_sub(part.range.start).map_or(0, |parent| parent + usize::from(fed));
            let node = slot.line.map_or(0, |line| zone.extend(net, parent, line));
            zone.members.push((slot.bus, node));
        }
        zone
    }

    /// For each line that may carry power, its position and the most that losing it could add to the loss last
    /// priced. The bounds add up over several lines.
    pub fn damages<'a>(&'a self, net: &'a Network) -> impl Iterator<Item = (usize, LineIx, Loss)> + 'a {
        self.parts.iter().filter(|part| part.kind != Kind::Dark).flat_map(move |part| {
            let served = self.sums[part.range.start].worth.times(net.load_hours) + part.loss.times(-1.0);
            part.range.clone().filter_map(move |at| {
                let below = &self.sums[at];
                let damage = match part.sheds {
                    Sheds::AnySubtree => below.worth.times(net.load_hours).min(served),
                    Sheds::SubtreeWithoutGenerator if below.rating == 0.0 => {
                        below.worth.times(net.load_hours).min(served)
                    }
                    _ => served,
                };
                self.forest.slots[at].line.map(|line| (at, line, damage))
            })
        })
    }

    /// The loss last priced in each part, with the part's positions.
    pub fn part_losses(&self) -> impl Iterator<Item = (Range<usize>, Loss)> + '_ {
        self.parts.iter().map(|part| (part.range.clone(), part.loss))
    }

    /// Each part's positions, and the load factor up to which it is served in full with no generation; `None` if it
    /// is dark.
    pub fn plain_service(&self) -> impl Iterator<Item = (Range<usize>, Option<f64>)> + '_ {
        self.parts.iter().map(|part| match part.kind {
            Kind::Fed { headroom } => (part.range.clone(), Some(headroom)),
            Kind::Dark => (part.range.clone(), None),
            Kind::RoomyIsland | Kind::TightIsland => (part.range.clone(), Some(0.0)),
        })
    }

    /// The lines that could be closed but are not.
    pub fn spares(net: &Network, usable: &PerLine<bool>, closed: &PerLine<bool>) -> Vec<LineIx> {
        let spare = |&line: &LineIx| usable[line] && !closed[line] && net.lines[line].control == Control::Switchable;
        net.lines.indices().filter(spare).collect()
    }

    /// The spare line that best picks up the subtree at `top` once that is cut off: from a substation with the least
    /// estimated drop, or else from the area with the most generation.
    pub fn pick_up(&self, net: &Network, spares: &[LineIx], top: usize) -> Option<LineIx> {
        let cut_off = &self.sums[top];
        let score = |&spare: &LineIx| {
            let line = &net.lines[spare];
            let (from, to) = (self.forest.position[line.from], self.forest.position[line.to]);
            let (inside, outside) = match (self.forest.is_under(from, top), self.forest.is_under(to, top)) {
                (true, false) => (from, to),
                (false, true) => (to, from),
                _ => return None,
            };
            let distance =
                self.sums[outside].distance + line.r + line.x + 0.5 * (self.sums[inside].distance - cut_off.distance);
            Some(match self.forest.is_fed(net, outside) {
                true => (self.sums[outside].drop + distance * 0.5 * (cut_off.p + cut_off.q_drawn), spare),
                false => (1e9 - self.sums[self.forest.slots[outside].root].rating, spare),
            })
        };
        spares.iter().filter_map(score).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, spare)| spare)
    }

    /// Whether there is a generator in the subtree at this position.
    pub fn has_generator(&self, at: usize) -> bool {
        self.sums[at].rating > 0.0
    }
}
