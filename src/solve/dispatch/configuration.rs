//! One forest, looked over in a few sweeps: what each part loses.
//!
//! Most parts need no LP. A substation's subtree that holds its limits at the peak loses nothing, and an island that
//! holds them under its merit order loses exactly its island bound.

use std::ops::Range;

use super::cap::under_cap;
use super::circuit::Circuit;
use super::merit_order::MeritOrder;
use super::screening::{LoadedForest, Uniform};
use super::{DispatchModel, IslandBound, fingerprint};
use crate::grid::{Control, Forest, LineIx, Loss, Network, PerLine, Resources, Weights, greater};
use crate::solve::tuning::REMEMBERED_PARTS;

/// A switch state with every switch decided.
#[derive(Clone, Debug, Default)]
pub(crate) struct Configuration {
    pub(super) loaded: LoadedForest,
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub range: Range<usize>,
    pub kind: Kind,
    pub loss: Loss,
    /// An island's loss in merit order, whatever its limits, and the most that each class then draws of its load.
    pub merit_order: Option<(Loss, [f64; 2])>,
    /// Under AC power flow, the loss of a dispatch that holds whichever subtrees without a generator are cut off.
    pub ac_fallback: Option<Loss>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// Without generation it holds its limits up to the load factor `headroom`, and has a dispatch that loses
    /// `passive`.
    Fed {
        headroom: f64,
        passive: Loss,
    },
    Dark,
    /// No voltage or line limit can bind while its capacitors are off.
    RoomyIsland,
    TightIsland,
}

impl Configuration {
    /// Looks over the forest of these closed lines.
    pub fn take(&mut self, model: &DispatchModel, closed: &PerLine<bool>) {
        let (net, loaded) = (model.net, &mut self.loaded);
        loaded.forest.rebuild(net, &model.powered, |line| closed[line]);
        loaded.sum(&model.own_totals);
        if net.sequential {
            loaded.sum_resources(&model.resources);
        }
        self.parts.clear();
        self.parts.extend(loaded.forest.parts(net).map(|range| Part {
            range,
            kind: Kind::Dark,
            loss: Loss::default(),
            merit_order: None,
            ac_fallback: None,
        }));
        for Part { range, kind, .. } in &mut self.parts {
            if loaded.forest.is_fed(net, range.start) {
                let mut headroom = loaded.headroom(net, range.clone());
                if headroom < net.peak && net.regulated {
                    headroom = headroom.max(loaded.regulated_headroom(net, range.clone()));
                }
                if model.ac {
                    headroom = loaded.ac_headroom(net, range.clone(), headroom.min(net.peak), 0.0);
                }
                *kind = Kind::Fed { headroom, passive: loaded.passive_loss(net, range.clone(), headroom, model.ac) };
            } else if loaded.totals[range.start].rating > 0.0 {
                let roomy =
                    if model.ac { range.len() == 1 } else { loaded.is_roomy(net, range.clone(), [net.peak; 2]) };
                *kind = if roomy { Kind::RoomyIsland } else { Kind::TightIsland };
            }
        }
        model.clock.spend(20 + if model.ac { 10 } else { 4 } * net.buses.len());
    }

    pub fn forest(&self) -> &Forest {
        &self.loaded.forest
    }

    /// The loss of a feasible dispatch that is found without an LP, where merit order may be used.
    pub fn estimate(&mut self, model: &mut DispatchModel) -> Loss {
        let net = model.net;
        if !net.shortcuts.merit_order {
            return self.price(model);
        }
        let mut total = Loss::default();
        for index in 0..self.parts.len() {
            self.price_by_rule(model, index, Weights::COST);
            total += self.parts[index].loss;
        }
        if net.meets_cap(total.critical) { total } else { Loss { cost: f64::INFINITY, ..total } }
    }

    /// The loss of the best dispatch.
    pub fn price(&mut self, model: &mut DispatchModel) -> Loss {
        let capped = under_cap(model.net, model.clock, !model.ac, |weights| (self.price_for(model, weights), ()));
        if capped.weights != Weights::COST {
            // The dispatch is a mix of two, and its share of the loss in each part is unknown.
            self.parts.iter_mut().for_each(|part| part.loss = Loss::default());
        }
        capped.loss
    }

    /// The loss of the dispatch that is best for `weights`, ignoring the cap.
    pub fn price_for(&mut self, model: &mut DispatchModel, weights: Weights) -> Loss {
        let mut total = Loss::default();
        for index in 0..self.parts.len() {
            if !(model.net.shortcuts.merit_order && self.price_by_rule(model, index, weights)) {
                let flat = self.price_flat(model, index, weights);
                self.parts[index].loss = flat.unwrap_or_else(|| self.price_by_lp(model, &self.parts[index], weights));
            }
            total += self.parts[index].loss;
        }
        total
    }

    /// Gives a part the loss of a simple feasible dispatch, and says whether that is the best one.
    fn price_by_rule(&mut self, model: &DispatchModel, index: usize, weights: Weights) -> bool {
        let (net, part, loaded) = (model.net, &mut self.parts[index], &mut self.loaded);
        let (all, range) = (loaded.totals[part.range.start], || part.range.clone());
        match part.kind {
            Kind::Dark => {
                part.loss = all.worth().times(net.load_hours);
                true
            }
            Kind::Fed { headroom, passive } if net.sequential => {
                part.loss = passive;
                if headroom < net.peak && !model.ac && loaded.has_source(part.range.start) {
                    part.loss = weights.better(loaded.sequential_fed_loss(model, range(), headroom), passive);
                }
                part.loss == Loss::default()
            }
            Kind::TightIsland if net.sequential && model.ac => {
                part.loss = all.worth().times(net.load_hours);
                weights.of(part.loss) <= 0.0
            }
            Kind::RoomyIsland | Kind::TightIsland if net.sequential => {
                loaded.price_sequential_island(model, part, weights)
            }
            Kind::Fed { headroom, passive } if model.ac => {
                let mut served_up_to = headroom;
                for output in [1.0, 0.4] {
                    if served_up_to < net.peak && all.rating > 0.0 {
                        served_up_to = served_up_to.max(loaded.ac_headroom(net, range(), net.peak, output));
                        model.clock.spend(12 * range().len());
                    }
                }
                part.loss = weights.better(all.loss_above(net, served_up_to), passive);
                part.ac_fallback = Some(part.loss);
                served_up_to >= net.peak
            }
            Kind::TightIsland if model.ac => {
                let slack = model.resources[loaded.forest.slots[part.range.start].bus].generator;
                part.ac_fallback = loaded.ac_merit_order(net, range(), slack, weights);
                model.clock.spend(12 * range().len());
                part.loss = part.ac_fallback.unwrap_or_else(|| all.worth().times(net.load_hours));
                weights.of(part.loss) <= 0.0
            }
            Kind::Fed { headroom, passive } => {
                let (mut served_up_to, full_output) = (headroom, net.generator_limits(1.0));
                if headroom < net.peak && all.rating > 0.0 {
                    let share = loaded.feasible_share(net, range(), Uniform::new([net.peak; 2], full_output));
                    served_up_to = headroom.max(share * net.peak);
                }
                if served_up_to < net.peak && loaded.is_regulated(net, range()) {
                    let mut outputs = [[0.0; 2]].into_iter().chain((all.rating > 0.0).then_some(full_output));
                    if outputs.any(|output| loaded.fits(net, range(), Uniform::new([net.peak; 2], output), 1.0)) {
                        served_up_to = net.peak;
                    }
                }
                part.loss = weights.better(all.loss_above(net, served_up_to), passive);
                served_up_to >= net.peak
            }
            Kind::RoomyIsland | Kind::TightIsland => {
                let merit = MeritOrder::new(net, &all.load, 0.0, weights);
                let (mut best, mut loss, mut unlimited, mut most_drawn) =
                    (true, Loss::default(), Loss::default(), [0.0; 2]);
                for &span in &net.spans {
                    let service = merit.serve(net, span, all.rating);
                    let drawn = service.served.map(|share| share * span.load_factor);
                    let output = all.flow(drawn, [0.0; 2]).map(|power| power / all.rating);
                    let share = match part.kind {
                        Kind::TightIsland => loaded.holding_share(net, range(), Uniform::new(drawn, output), 0.0),
                        _ => 1.0,
                    };
                    loss +=
                        service.loss.times(share) + all.worth().times((1.0 - share) * span.hours * span.load_factor);
                    best &= share >= 1.0 && !service.hampered;
                    unlimited += service.loss;
                    most_drawn = [0, 1].map(|class| greater(most_drawn[class], drawn[class]));
                }
                (part.loss, part.merit_order) = (loss, Some((unlimited, most_drawn)));
                best
            }
        }
    }

    /// In a sequential event, the loss of an island whose lines turn out not to matter.
    fn price_flat(&mut self, model: &mut DispatchModel, index: usize, weights: Weights) -> Option<Loss> {
        let (net, Part { range, kind, loss, merit_order, .. }) = (model.net, &self.parts[index]);
        // Where the lines have held merit order back, they are likely to matter.
        merit_order.filter(|(unlimited, _)| net.sequential && unlimited == loss)?;
        let flat = model.flat_dispatch(self.loaded.forest.slots[range.clone()].iter().map(|slot| slot.bus), weights);
        let is_roomy = *kind == Kind::RoomyIsland && !self.loaded.is_regulated(net, range.clone());
        (is_roomy || self.loaded.carries(model, range.clone(), &flat)).then_some(flat.loss)
    }

    fn price_by_lp(&self, model: &mut DispatchModel, part: &Part, weights: Weights) -> Loss {
        let (net, slots) = (model.net, &self.forest().slots[part.range.clone()]);
        let lines_matter = part.kind != Kind::RoomyIsland
            || !net.shortcuts.merit_order
            || net.sequential
            || self.loaded.is_regulated(net, part.range.clone());
        let key = slots.iter().fold(fingerprint::of_weights(weights), |key, slot| match slot.line {
            Some(line) if lines_matter => key ^ fingerprint::of_closed(line),
            _ => key ^ fingerprint::of_bus(slot.bus),
        });
        if let Some(&loss) = model.part_losses.get(&key) {
            return loss;
        }
        let loss = if lines_matter {
            let circuit = Circuit::of_part(net, self.forest(), part.range.clone());
            if model.ac { circuit.with_level(net) } else { circuit }.price(model.task(weights)).loss
        } else {
            let island = IslandBound::new(net, slots.iter().map(|slot| slot.bus).collect(), weights);
            island.tangent(net, Resources::generator(self.loaded.totals[part.range.start].rating), model.clock).loss
        };
        if model.part_losses.len() >= REMEMBERED_PARTS {
            model.part_losses.clear();
        }
        model.part_losses.insert(key, loss);
        loss
    }

    /// The cost last found in the parts that no substation feeds.
    pub fn island_cost(&self) -> f64 {
        self.parts.iter().filter(|part| !matches!(part.kind, Kind::Fed { .. })).map(|part| part.loss.cost).sum()
    }

    /// The lines that follow the one into `top`, each with its position, while `is_next` takes them. What lies between
    /// them has no generator or battery, and load worth no more than `room` over the event.
    pub fn stretch<'s>(
        &'s self,
        net: &'s Network,
        top: usize,
        room: f64,
        is_next: impl Fn(LineIx) -> bool + 's,
    ) -> impl Iterator<Item = (usize, LineIx)> + 's {
        let (slots, totals) = (&self.forest().slots, &self.loaded.totals);
        let next = move |at: usize| {
            let children = std::iter::successors(Some(at + 1), |&child| Some(slots.get(child)?.end))
                .take_while(|&child| child < slots[at].end);
            let ways = children.filter_map(|child| Some((child, slots[child].line.filter(|&line| is_next(line))?)));
            ways.max_by_key(|&(child, _)| slots[child].end - child)
        };
        std::iter::successors(next(top), move |&(at, _)| next(at)).take_while(move |&(at, _)| {
            totals[at].rating >= totals[top].rating
                && net.load_hours * (totals[top].worth().cost - totals[at].worth().cost) <= room
        })
    }

    /// The loss last found in each part, with the part's positions.
    pub fn part_losses(&self) -> impl Iterator<Item = (Range<usize>, Loss)> + '_ {
        self.parts.iter().map(|part| (part.range.clone(), part.loss))
    }

    /// The lines that could be closed but are not.
    pub fn spares(net: &Network, usable: &PerLine<bool>, closed: &PerLine<bool>) -> Vec<LineIx> {
        let spare = |&line: &LineIx| usable[line] && !closed[line] && net.lines[line].control == Control::Switchable;
        net.lines.indices().filter(spare).collect()
    }

    /// The spare line that best picks up the subtree at `top` once that is cut off: from a substation with the least
    /// estimated drop, or else from the area with the most generation.
    pub fn pick_up(&self, net: &Network, spares: &[LineIx], top: usize) -> Option<LineIx> {
        let (forest, totals) = (self.forest(), &self.loaded.totals);
        let score = |&spare: &LineIx| {
            let line = &net.lines[spare];
            let (from, to) = (forest.position[line.from], forest.position[line.to]);
            let (inside, outside) = match (forest.is_under(from, top), forest.is_under(to, top)) {
                (true, false) => (from, to),
                (false, true) => (to, from),
                _ => return None,
            };
            let distance =
                totals[outside].distance + line.length() + 0.5 * (totals[inside].distance - totals[top].distance);
            Some(match forest.is_fed(net, outside) {
                true => (0, totals[outside].drop + distance * 0.5 * (totals[top].p() + totals[top].q_drawn()), spare),
                false => (1, -totals[forest.slots[outside].root].rating, spare),
            })
        };
        spares.iter().filter_map(score).min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., spare)| spare)
    }

    /// Whether anything in the subtree at this position forms a grid.
    pub fn forms_grid(&self, at: usize) -> bool {
        self.loaded.totals[at].rating > 0.0
    }
}
