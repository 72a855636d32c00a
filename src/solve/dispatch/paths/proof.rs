//! The bound of a solved span, and its slopes in the generators at each member.
//!
//! At any duals, each item takes the cheapest of its places, and a tier of load is served there or lost, whichever costs
//! less. A generator runs flat out at the place where each kind of power is dearest, so its term is linear in its rating.

use super::Paths;
use crate::grid::{Span, dot, greater, lesser};
use crate::solve::dispatch::circuit::{Priced, Task};
use crate::solve::tolerance::ROUNDING;

impl Paths {
    /// Adds a span's Lagrangian at the LP's duals, and its slopes. Neither rests on the pivoting.
    pub(super) fn add_proof(&mut self, task: Task, span: Span, priced: &mut Priced) {
        let (net, layout, duals) = (task.net, &self.layout, self.lp.true_duals());
        let limits = || duals.iter().map(|&(index, dual)| (self.limits[index], dual));
        layout.tree.prices(limits(), &mut self.prices);
        let allowed: f64 = limits().map(|(limit, dual)| dual * layout.tree.most(limit)).sum();
        let (mut bound, mut size) = (span.load_factor * layout.stranded - allowed, allowed);
        // An island with no generator takes the least price at which no load would gain by it.
        for (member, island) in layout.islands.iter().enumerate() {
            if let Some(node) = island.filter(|&node| !layout.is_lit[node] && layout.places(member).is_empty()) {
                self.prices[node][0] = layout.dearest;
            }
        }
        for (source, (options, tiers)) in layout.sources.iter().zip(&self.lp.items.list) {
            let prices = layout.nodes[options.clone()].iter().map(|&node| dot(self.prices[node], source.draw));
            let (price, tiers) = (prices.fold(f64::INFINITY, lesser), &self.lp.items.tiers[tiers.clone()]);
            let paid: f64 =
                tiers.iter().map(|&[worth, size]| size * lesser(worth, price)).sum::<f64>() * span.load_factor;
            (bound, size) = (bound + paid, size + paid.abs());
            if let Some(node) =
                layout.islands[source.member].filter(|&node| !layout.is_lit[node] && source.draw[0] > 0.0)
            {
                self.prices[node][0] = greater(self.prices[node][0], lesser(price, tiers[0][0]) / source.draw[0]);
            }
        }
        priced.bound += span.hours * (bound - ROUNDING * size);
        for (member, slope) in priced.slopes.iter_mut().enumerate() {
            let nodes = layout.places(member).iter().map(|place| place.node).chain(layout.islands[member]);
            let best =
                nodes.fold([0.0; 2], |best, node| [0, 1].map(|kind| greater(best[kind], self.prices[node][kind])));
            slope.generator += span.hours * dot(net.generator_limits(1.0), best);
        }
        task.clock.spend(layout.nodes.len() / 3 + priced.slopes.len());
    }
}
