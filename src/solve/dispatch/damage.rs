//! The most that one more outage can add to the loss of a forest.
//!
//! A part's *fallback* is a dispatch that stays feasible when subtrees are cut off and go dark, once its generators,
//! regulators and capacitors are turned down to match. Losing such subtrees adds at most what the fallback loses beyond
//! the dispatch last found, and the worth of their load. An island that no limit can bind may lose solar too: it then
//! sheds at most that much energy elsewhere. Any other outage adds at most all that the part serves.

use super::configuration::{Configuration, Kind, Part};
use super::merit_order::MeritOrder;
use crate::grid::{LineIx, Loss, Network, Weights};

#[derive(Clone, Copy)]
struct Fallback {
    loss: Loss,
    /// Whether it needs no source, so that subtrees with one may be cut off too.
    passive: bool,
}

/// The most that is lost by shedding as much energy as this solar could give.
fn solar_worth(net: &Network, rating: f64) -> Loss {
    let energy = rating * net.spans.iter().map(|span| span.hours * span.sun).sum::<f64>();
    net.tiers.iter().fold(Loss::default(), |most, tier| most.max(tier.loss(energy)))
}

impl Configuration {
    /// Calls `each` with every line whose failure may cut off power: the position of the subtree that it takes, and the
    /// most that this could add to the loss last found. The bounds add up over several lines.
    pub fn damages(&mut self, net: &Network, mut each: impl FnMut(usize, LineIx, Loss)) {
        for index in 0..self.parts.len() {
            let part = self.parts[index].clone();
            if part.kind == Kind::Dark {
                continue;
            }
            let beyond = |loss: Loss| (loss + part.loss.times(-1.0)).max(Loss::default());
            let served = beyond(self.loaded.totals[part.range.start].worth().times(net.load_hours));
            let fallbacks = self.fallbacks(net, &part);
            let spares_solar = part.kind == Kind::RoomyIsland && !net.ac;
            for at in part.range.clone() {
                let below = &self.loaded.totals[at];
                let solar = self.loaded.solar(at);
                let is_spared = below.rating == 0.0 && (solar == 0.0 || spares_solar);
                let serving = fallbacks.iter().flatten().find(|fallback| fallback.passive || is_spared);
                let damage = serving.map_or(served, |fallback| {
                    let elsewhere =
                        if solar > 0.0 && !fallback.passive { solar_worth(net, solar) } else { Loss::default() };
                    (beyond(fallback.loss) + below.worth().times(net.load_hours) + elsewhere).min(served)
                });
                let slot = &self.loaded.forest.slots[at];
                // A zone's subtree is that of its first bus, which is the one that it enters by a switch or at the top.
                let own_line = slot.line.filter(|&line| net.lines[line].zone.is_none());
                own_line.into_iter().for_each(|line| each(at, line, damage));
                if let Some(zone) = net.buses[slot.bus].zone.filter(|_| own_line.is_some() || at == part.range.start) {
                    net.zones[zone].lines.iter().for_each(|&line| each(at, line, damage));
                }
            }
        }
    }

    /// The most that the failure of the line into `at` adds if it is the last, where that is less than its damage: an
    /// island that no limit can bind serves other load in place of what it has lost. Such figures do not add up.
    pub fn last_damage(&self, net: &Network, at: usize) -> Option<f64> {
        let part = &self.parts[self.parts.partition_point(|part| part.range.end <= at)];
        let (all, lost) = (&self.loaded.totals[part.range.start], &self.loaded.totals[at]);
        let is_plain = !net.sequential && !net.ac && net.critical_cap.is_none() && all.q_given == 0.0;
        (net.shortcuts.merit_order && is_plain && part.kind == Kind::RoomyIsland && lost.rating == 0.0).then(|| {
            let left = [0, 1].map(|class| [0, 1].map(|kind| (all.load[class][kind] - lost.load[class][kind]).max(0.0)));
            let merit = MeritOrder::new(net, &left, 0.0, Weights::COST);
            let shed: f64 = net.spans.iter().map(|&span| merit.serve(net, span, all.rating).loss.cost).sum();
            shed + net.load_hours * lost.worth().cost - part.loss.cost
        })
    }

    /// The better one first. Which of them serves a line does not matter to the sum: once a subtree with a source is
    /// among those lost, its own bound pays for the change to the passive one.
    fn fallbacks(&mut self, net: &Network, part: &Part) -> [Option<Fallback>; 2] {
        let (loaded, range) = (&mut self.loaded, part.range.clone());
        let all = loaded.totals[range.start];
        let passive = match part.kind {
            Kind::Fed { passive, .. } => Some(Fallback { loss: passive, passive: true }),
            _ => None,
        };
        // With a capacitive load, dropping the others could leave reactive power that nothing takes.
        if all.q_given > 0.0 || passive.is_some_and(|passive| passive.loss == part.loss) {
            return [None, passive];
        }
        let plain = !loaded.is_regulated(net, range.clone());
        let loss = if net.ac {
            let survives = plain && loaded.ac_survives_unloading(net, range);
            if survives { Some(part.loss) } else { part.ac_fallback }
        } else if plain && (part.kind == Kind::RoomyIsland || loaded.survives_unloading(net, range.clone())) {
            Some(part.loss)
        } else {
            let roomy = |&(_, drawn): &(Loss, [f64; 2])| {
                part.kind == Kind::RoomyIsland || loaded.is_roomy(net, range.clone(), drawn)
            };
            part.merit_order.filter(roomy).map(|(loss, _)| loss)
        };
        [loss.map(|loss| Fallback { loss, passive: false }), passive]
    }
}
