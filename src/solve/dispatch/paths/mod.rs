//! A bound on a partly decided circuit in which every load takes a *path* of its own.
//!
//! In a completion, a bus of a plate is fed through one link, or is in an island. Behind each link the tree is drawn on
//! along the lines that are the only way, and a bus stands at the last node that any path from that link to it must pass.
//! So a bus has a place behind each link that can reach it, and one in an island with no impedance. Its load and its
//! generator may be shared out among them. A completion's dispatch is a point of this LP: the lines that it closes carry
//! exactly their flows, and the other copies carry nothing and repeat a voltage that is within the band.
//!
//! The LP has no row for a plate or a link, only for the few limits that bind. Its duals are kept with the switch state, by
//! names that do not depend on it, so that a neighbouring state or plan is solved in a few pivots.

mod layout;
mod proof;
#[cfg(test)]
mod tests;
mod tree;

use std::rc::Rc;

use layout::Layout;
use tree::Limit;

use super::circuit::{Circuit, Priced, Task};
use super::lookahead::{Lookahead, Strain};
use crate::grid::{Network, Power, Resources, Span, add_power, dot};
use crate::solve::lp::{Assignment, Kink};
use crate::solve::tolerance;
use crate::solve::tuning::{ASSIGNMENT_ROWS, NEAR_KINK};

/// Where the solve of one span ended. It bears only on speed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Basis {
    duals: Vec<(Limit<u64>, f64)>,
    /// The name of each item that has a kink, and whether that is at a tier.
    kinks: Vec<(u32, bool)>,
}

/// One for each span, as far as they lost anything.
pub(super) type Bases = Rc<[Basis]>;

/// Prices circuits by their paths. It keeps its buffers from one to the next.
#[derive(Default)]
pub(super) struct Paths {
    layout: Layout,
    lp: Assignment,
    /// Those whose coefficients the LP has.
    limits: Vec<Limit>,
    /// At each node.
    prices: Vec<Power>,
}

impl Paths {
    /// Starts from those of the `known` duals that are of this circuit. The loss is left at nothing. `None` if the LP has
    /// not been solved to the usual tolerance.
    pub fn price(&mut self, circuit: &Circuit, task: Task, known: &[Bases]) -> Option<Priced> {
        self.lay_out(circuit, task)?;
        let mut priced = Priced { slopes: vec![Resources::default(); circuit.members.len()], ..Priced::default() };
        let (mut bases, mut loss): (Vec<Basis>, f64) = (Vec::new(), 0.0);
        for (index, &span) in task.net.spans.iter().enumerate() {
            let mut own: Vec<&Basis> = known.iter().filter_map(|bases| bases.get(index)).collect();
            own.extend(bases.last().filter(|_| own.is_empty()));
            self.start(task, span, own);
            self.solve(task, span)?;
            bases.push(self.basis());
            let lost = self.loss(span);
            if lost > 0.0 {
                self.add_proof(task, span, &mut priced);
            }
            if index == 0 {
                (priced.strains, priced.peak_bound) = (self.strains(circuit, task.net, span), priced.bound);
                priced.islanded = self.islanded();
            }
            loss += lost;
            if lost <= 0.0 {
                // Nor does any lighter span.
                break;
            }
        }
        priced.bases = Some(bases.into());
        let blackout = task.weights.of(circuit.blackout(task.net));
        (loss - priced.bound <= 0.25 * tolerance::of_loss(loss, blackout)).then_some(priced)
    }

    /// About the least loss at the peak. It proves nothing.
    pub fn peak_loss(&mut self, circuit: &Circuit, task: Task, known: &[Bases]) -> f64 {
        let span = task.net.spans[0];
        let solved = self.lay_out(circuit, task).and_then(|()| {
            self.start(task, span, known.iter().filter_map(|bases| bases.first()).collect());
            self.solve(task, span)
        });
        solved.map_or(0.0, |()| self.loss(span))
    }

    fn loss(&self, span: Span) -> f64 {
        span.hours * span.load_factor * (self.lp.loss() + self.layout.stranded)
    }

    fn lay_out(&mut self, circuit: &Circuit, task: Task) -> Option<()> {
        self.layout.lay_out(circuit, task, &mut self.lp.items).then_some(())?;
        task.clock.spend(40 + self.layout.nodes.len() + 2 * circuit.members.len());
        self.limits.clear();
        self.lp.coefficients.clear();
        Some(())
    }

    /// A span's LP is stated for nominal load, so its generators and its limits are over its load factor.
    fn start(&mut self, task: Task, span: Span, known: Vec<&Basis>) {
        let generators = self.lp.items.tiers.iter_mut().rev().zip(self.layout.ratings.iter().rev());
        generators.for_each(|(tier, rating)| tier[1] = rating / span.load_factor);
        let mut rows: Vec<(usize, f64, f64)> = Vec::new();
        let mut add = |paths: &mut Self, limit: Limit, dual: f64| {
            let index = paths.index_of(task, limit);
            if rows.len() < ASSIGNMENT_ROWS && rows.iter().all(|row| row.0 != index) {
                rows.push((index, paths.layout.tree.most(limit) / span.load_factor, dual));
            }
        };
        for &(Limit { kind, node, from, sign }, dual) in known.iter().flat_map(|basis| &basis.duals) {
            let find = |name: u64| self.layout.tree.nodes.iter().position(|node| node.name == name);
            let limit = find(node).zip(find(from)).map(|(node, from)| Limit { kind, node, from, sign });
            if let Some(limit) = limit.filter(|&limit| self.layout.tree.has(limit)) {
                add(self, limit, dual);
            }
        }
        // With no price in an island, every load would go there.
        for node in self.layout.tree.first_island..self.layout.is_lit.len() {
            let name = self.layout.tree.nodes[node].name;
            let is_known = known.iter().flat_map(|basis| &basis.duals).any(|(limit, _)| limit.node == name);
            if self.layout.is_lit[node] && !is_known && !known.is_empty() {
                add(self, Limit::of_flow(node, 0, 1.0), self.layout.dearest);
            }
        }
        self.lp.start(&rows);
        for &(name, at_tier) in known.iter().flat_map(|basis| &basis.kinks) {
            if let Some(item) = self.layout.sources.iter().position(|source| source.name == name) {
                self.lp.resume(item, at_tier, NEAR_KINK * self.layout.nudge);
            }
        }
    }

    /// A limit's place among the LP's coefficients, which are written if they are not there.
    fn index_of(&mut self, task: Task, limit: Limit) -> usize {
        self.limits.iter().position(|&known| known == limit).unwrap_or_else(|| {
            self.layout.tree.prices([(limit, 1.0)].into_iter(), &mut self.prices);
            let (first, nodes) = (self.lp.coefficients.len(), &self.layout.nodes);
            self.lp.coefficients.resize(first + nodes.len(), 0.0);
            let row = &mut self.lp.coefficients[first..];
            for (source, (options, _)) in self.layout.sources.iter().zip(&self.lp.items.list) {
                options.clone().for_each(|option| row[option] = dot(self.prices[nodes[option]], source.draw));
            }
            task.clock.spend(self.prices.len() / 4 + nodes.len() / 6);
            self.limits.push(limit);
            self.limits.len() - 1
        })
    }

    /// Adds broken limits and solves again until there are none.
    fn solve(&mut self, task: Task, span: Span) -> Option<()> {
        while self.lp.solve(task.clock) {
            let Layout { tree, sources, nodes, .. } = &mut self.layout;
            tree.flow.clear();
            tree.flow.resize(tree.nodes.len(), [0.0; 2]);
            self.lp.for_each_amount(|item, option, amount| {
                add_power(&mut tree.flow[nodes[option]], amount, sources[item].draw)
            });
            task.clock.spend(tree.nodes.len() / 2 + sources.len() / 4);
            let Some(limit) = tree.sweep(1.0 / span.load_factor) else { return Some(()) };
            let index = self.index_of(task, limit);
            if !self.lp.add_row(index, self.layout.tree.most(limit) / span.load_factor) {
                return None;
            }
        }
        None
    }

    fn basis(&self) -> Basis {
        let name = |node: usize| self.layout.tree.nodes[node].name;
        let named = |(index, dual): (usize, f64)| {
            let Limit { kind, node, from, sign } = self.limits[index];
            (Limit { kind, node: name(node), from: name(from), sign }, dual)
        };
        let of_item = |kink: &Kink| match *kink {
            Kink::Row(_) => None,
            Kink::Tier(item) => Some((self.layout.sources[item].name, true)),
            Kink::Option(item, _) => Some((self.layout.sources[item].name, false)),
        };
        Basis {
            duals: self.lp.duals().map(named).collect(),
            kinks: self.lp.kinks().iter().filter_map(of_item).collect(),
        }
    }

    fn islanded(&self) -> f64 {
        let (Layout { tree, sources, nodes, links, .. }, mut served) = (&self.layout, [0.0; 2]);
        self.lp.for_each_amount(|item, option, amount| {
            let is_in_island = nodes[option] >= tree.first_island;
            if is_in_island || links[option].is_some() {
                served[usize::from(is_in_island)] += amount * sources[item].draw[0].max(0.0);
            }
        });
        served[1] / (served[0] + served[1]).max(f64::MIN_POSITIVE)
    }

    /// How hard the last sweep's dispatch leans on each link, with what it has sent that way.
    fn strains(&self, circuit: &Circuit, net: &Network, span: Span) -> Vec<Strain> {
        let (Layout { tree, sources, links, .. }, factor, width) =
            (&self.layout, span.load_factor, circuit.members.len());
        let mut drawn = vec![[0.0; 2]; width * circuit.lookaheads.len()];
        self.lp.for_each_amount(|item, option, amount| {
            if let Some(link) = links[option] {
                add_power(
                    &mut drawn[link as usize * width + sources[item].member],
                    factor * amount,
                    sources[item].draw,
                );
            }
        });
        let window = tree.window(factor);
        let strain = |(ahead, drawn): (&Lookahead, &[Power])| {
            let (flow, drop) = (tree.flow[ahead.end].map(|flow| factor * flow), factor * tree.drop[ahead.end]);
            ahead.strain(net, flow, drawn, window.map(|end| end - drop))
        };
        circuit.lookaheads.iter().zip(drawn.chunks(width)).map(strain).collect()
    }
}
