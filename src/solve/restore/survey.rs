//! One forest, looked over in a few sweeps: what each part loses, and what one more outage could add.
//!
//! Most parts need no LP. A substation's subtree that holds its limits at the peak loses nothing, and an island that
//! holds them under its merit order loses exactly its island bound.

use std::ops::Range;

use super::sums::Summed;
use super::{Restorer, fingerprint};
use crate::grid::{Control, Forest, LineIx, Network, PerLine};
use crate::solve::Fault;
use crate::solve::flow::{Island, Loss, MeritOrder, Weights, Zone, under_cap};

/// Entries in the cache of part losses, after which it starts afresh.
const REMEMBERED_PARTS: usize = 400_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    summed: Summed,
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
struct Part {
    range: Range<usize>,
    kind: Kind,
    loss: Loss,
    /// Whether `loss` is from cutting a fed part's loads evenly, with its generators off.
    passive: bool,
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

impl Survey {
    /// Looks over the forest of these closed lines.
    pub fn take(&mut self, restorer: &Restorer, closed: &PerLine<bool>) {
        let (net, summed) = (restorer.net, &mut self.summed);
        summed.forest.rebuild(net, &restorer.powered, |line| closed[line]);
        summed.sum(&restorer.own_sums);
        self.parts.clear();
        self.parts.extend(summed.forest.parts(net).map(|range| Part {
            range,
            kind: Kind::Dark,
            loss: Loss::default(),
            passive: false,
        }));
        for Part { range, kind, .. } in &mut self.parts {
            if summed.forest.is_fed(net, range.start) {
                *kind = Kind::Fed { headroom: summed.headroom(net, range.clone()) };
            } else if summed.sums[range.start].rating > 0.0 {
                *kind = if summed.is_roomy(net, range.clone()) { Kind::RoomyIsland } else { Kind::TightIsland };
            }
        }
        restorer.clock.spend(20 + 4 * net.buses.len());
    }

    pub fn forest(&self) -> &Forest {
        &self.summed.forest
    }

    /// The loss of a feasible dispatch that is found without an LP.
    pub fn estimate(&mut self, net: &Network) -> Loss {
        let mut total = Loss::default();
        for index in 0..self.parts.len() {
            self.price_by_rule(net, index, Weights::COST);
            total += self.parts[index].loss;
        }
        if net.meets_cap(total.critical) { total } else { Loss { cost: f64::INFINITY, ..total } }
    }

    /// The loss of the best dispatch.
    pub fn price(&mut self, restorer: &mut Restorer) -> Result<Loss, Fault> {
        let (loss, weights) = under_cap(restorer.net, |weights| self.price_for(restorer, weights))?;
        if weights != Weights::COST {
            // The dispatch is a mix of two, and its share of the loss in each part is unknown.
            self.parts.iter_mut().for_each(|part| part.loss = Loss::default());
        }
        Ok(loss)
    }

    /// The loss of the dispatch that is best for `weights`, ignoring the cap.
    pub fn price_for(&mut self, restorer: &mut Restorer, weights: Weights) -> Result<Loss, Fault> {
        let mut total = Loss::default();
        for index in 0..self.parts.len() {
            if !self.price_by_rule(restorer.net, index, weights) {
                let loss = self.price_by_lp(restorer, &self.parts[index], weights)?;
                (self.parts[index].loss, self.parts[index].passive) = (loss, false);
            }
            total += self.parts[index].loss;
        }
        Ok(total)
    }

    /// Gives a part the loss of a simple feasible dispatch, and says whether that is the best one.
    fn price_by_rule(&mut self, net: &Network, index: usize, weights: Weights) -> bool {
        let (part, summed) = (&mut self.parts[index], &mut self.summed);
        let all = summed.sums[part.range.start];
        (part.loss, part.passive) = (Loss::default(), false);
        match part.kind {
            Kind::Dark => {
                part.loss = all.worth().times(net.load_hours);
                true
            }
            Kind::Fed { headroom } => {
                let mut served_up_to = headroom;
                if headroom < net.peak() && all.rating > 0.0 {
                    let full_output = [1.0, net.offer.reactive_ratio];
                    let share = summed.feasible_share(net, part.range.clone(), [net.peak(); 2], full_output);
                    served_up_to = headroom.max(share * net.peak());
                }
                let over = net.spans.iter().take_while(|span| span.load_factor > served_up_to);
                let lost_hours: f64 = over.map(|span| span.hours * (span.load_factor - served_up_to)).sum();
                (part.loss, part.passive) = (all.worth().times(lost_hours), served_up_to == headroom);
                served_up_to >= net.peak()
            }
            Kind::RoomyIsland | Kind::TightIsland => {
                let merit = MeritOrder::new(net, &all.load, weights);
                let mut best = true;
                for &span in &net.spans {
                    let service = merit.serve(net, span, all.rating);
                    let drawn = service.served.map(|share| share * span.load_factor);
                    let output =
                        [0, 1].map(|kind| (drawn[0] * all.load[0][kind] + drawn[1] * all.load[1][kind]) / all.rating);
                    let share = if part.kind == Kind::RoomyIsland {
                        1.0
                    } else {
                        summed.feasible_share(net, part.range.clone(), drawn, output)
                    };
                    part.loss +=
                        service.loss.times(share) + all.worth().times((1.0 - share) * span.hours * span.load_factor);
                    best &= share >= 1.0 && !service.hampered;
                }
                best
            }
        }
    }

    fn price_by_lp(&self, restorer: &mut Restorer, part: &Part, weights: Weights) -> Result<Loss, Fault> {
        let (net, slots) = (restorer.net, &self.forest().slots[part.range.clone()]);
        let key = slots.iter().fold(fingerprint::of_weights(weights), |key, slot| match slot.line {
            Some(line) if part.kind != Kind::RoomyIsland => key ^ fingerprint::of_closed(line),
            _ => key ^ fingerprint::of_bus(slot.bus),
        });
        if let Some(&loss) = restorer.part_losses.get(&key) {
            return Ok(loss);
        }
        let loss = if part.kind == Kind::RoomyIsland {
            let island = Island::new(net, slots.iter().map(|slot| slot.bus).collect(), weights);
            island.tangent(net, self.summed.sums[part.range.start].rating, restorer.clock)?.loss
        } else {
            Zone::of_part(net, self.forest(), part.range.clone())
                .price(net, &restorer.capacity, weights, restorer.clock)?
                .loss
        };
        if restorer.part_losses.len() >= REMEMBERED_PARTS {
            restorer.part_losses.clear();
        }
        restorer.part_losses.insert(key, loss);
        Ok(loss)
    }

    /// Calls `each` with every line that may carry power: its position, and the most that losing it could add to the
    /// loss last found. That is the load below it, if the rest stays feasible without that, or else all that its part
    /// serves. The bounds add up over several lines.
    pub fn damages(&mut self, net: &Network, mut each: impl FnMut(usize, LineIx, Loss)) {
        for part in self.parts.iter().filter(|part| part.kind != Kind::Dark) {
            let all = self.summed.sums[part.range.start];
            let served = all.worth().times(net.load_hours) + part.loss.times(-1.0);
            let sheds = !part.passive
                && all.q_given == 0.0
                && (part.kind == Kind::RoomyIsland || self.summed.survives_unloading(net, part.range.clone()));
            for at in part.range.clone() {
                let below = &self.summed.sums[at];
                let alone = part.passive || sheds && below.rating == 0.0;
                if let Some(line) = self.summed.forest.slots[at].line {
                    each(at, line, if alone { below.worth().times(net.load_hours).min(served) } else { served });
                }
            }
        }
    }

    /// The cost last found in the parts that no substation feeds.
    pub fn island_cost(&self) -> f64 {
        self.parts.iter().filter(|part| !matches!(part.kind, Kind::Fed { .. })).map(|part| part.loss.cost).sum()
    }

    /// The loss last found in each part, with the part's positions.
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
        let (forest, sums) = (self.forest(), &self.summed.sums);
        let score = |&spare: &LineIx| {
            let line = &net.lines[spare];
            let (from, to) = (forest.position[line.from], forest.position[line.to]);
            let (inside, outside) = match (forest.is_under(from, top), forest.is_under(to, top)) {
                (true, false) => (from, to),
                (false, true) => (to, from),
                _ => return None,
            };
            let distance =
                sums[outside].distance + line.r + line.x + 0.5 * (sums[inside].distance - sums[top].distance);
            Some(match forest.is_fed(net, outside) {
                true => (sums[outside].drop + distance * 0.5 * (sums[top].p() + sums[top].q_drawn()), spare),
                false => (1e9 - sums[forest.slots[outside].root].rating, spare),
            })
        };
        spares.iter().filter_map(score).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, spare)| spare)
    }

    /// Whether there is a generator in the subtree at this position.
    pub fn has_generator(&self, at: usize) -> bool {
        self.summed.sums[at].rating > 0.0
    }
}
