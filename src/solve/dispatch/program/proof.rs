//! A solved LP's bound, and its slopes in the resources at each member, from the duals of its rows.

use super::{Program, Row};
use crate::grid::{Power, Resources, add_power, dot};
use crate::solve::dispatch::circuit::Priced;
use crate::solve::dispatch::columns::Role;
use crate::solve::dispatch::limits::Limit;
use crate::solve::dispatch::slopes::{Price, slopes};

/// A row's place, and the bound's rate of change in its limit.
type Duals = [(usize, f64)];

impl Program<'_> {
    pub(super) fn add_proof(&mut self, priced: &mut Priced) {
        let (mut certificate, factor) = (self.lp.certificate(), self.spans[0].hours / self.costed_hours);
        certificate.duals.iter_mut().for_each(|(_, dual)| *dual *= factor);
        priced.bound += factor * certificate.bound;
        let (net, members) = (self.task.net, &self.circuit.members);
        if net.sequential {
            if self.task.with_slopes {
                priced.slopes = self.sequential_slopes(&certificate.duals);
            }
            return;
        }
        for block in 0..self.spans.len() {
            let prices = self.prices(block, &certificate.duals);
            for (slope, &(_, node)) in priced.slopes.iter_mut().zip(members) {
                // In the Lagrangian a generator runs flat out where the price is positive, and is off elsewhere.
                slope.generator += dot(net.generator_limits(1.0), prices[node].map(|price| price.max(0.0)));
            }
        }
    }

    /// The price of power at each node in one block.
    fn prices(&mut self, block: usize, duals: &Duals) -> &[Power] {
        let prices = self.limits.prices(limit_duals(&self.rows, block, duals));
        for &(row, dual) in duals {
            let on_draw = match &self.rows[row] {
                (own, Row::Ac(on_draw)) if *own == block => on_draw,
                (_, Row::Reserve(_, on_draw)) if on_draw.len() > block => &on_draw[block],
                _ => continue,
            };
            prices.iter_mut().zip(on_draw).for_each(|(price, &weight)| add_power(price, -dual, weight));
        }
        prices
    }

    fn sequential_slopes(&mut self, duals: &Duals) -> Vec<Resources> {
        let (net, members, blocks) = (self.task.net, &self.circuit.members, self.spans.len());
        let mut prices = vec![Price::default(); members.len() * blocks];
        for block in 0..blocks {
            let surcharges = self.limits.surcharges(limit_duals(&self.rows, block, duals));
            let at_nodes = self.prices(block, duals);
            for (member, (&(_, node), surcharge)) in members.iter().zip(surcharges).enumerate() {
                let [given, reactive] = at_nodes[node];
                prices[member * blocks + block] = Price { given, taken: given + surcharge, reactive };
            }
        }
        let mut worths = vec![vec![0.0; blocks]; self.columns.stores.len()];
        for &(row, dual) in duals {
            if let (last, Row::Store(store) | Row::Reserve(store, _)) = self.rows[row] {
                worths[store][..=last].iter_mut().for_each(|worth| *worth -= dual);
            }
        }
        let (mut fuel, mut charge) = (vec![None; self.circuit.nodes.len()], vec![None; members.len()]);
        for (store, worths) in self.columns.stores.iter().zip(&worths) {
            let column = &self.columns.list[store.column];
            match column.role {
                Role::Battery { member } => charge[member] = Some(&worths[..]),
                _ => fuel[column.node] = Some(&worths[..]),
            }
        }
        let terms = |member: usize| (&prices[member * blocks..][..blocks], fuel[members[member].1], charge[member]);
        let mut all: Vec<Resources> = Vec::with_capacity(members.len());
        for member in 0..members.len() {
            let (prices, fuel, charge) = terms(member);
            // Neighbours mostly see the same prices.
            let known = all.last().filter(|_| terms(member - 1) == terms(member)).copied();
            all.push(known.unwrap_or_else(|| slopes(net, self.task.clock, prices, fuel, charge)));
        }
        all
    }
}

/// The duals of one block's linear limits.
fn limit_duals<'a>(
    rows: &'a [(usize, Row)],
    block: usize,
    duals: &'a Duals,
) -> impl Iterator<Item = (Limit, f64)> + 'a {
    duals.iter().filter_map(move |&(row, dual)| match rows[row] {
        (own, Row::Linear(limit)) if own == block => Some((limit, dual)),
        _ => None,
    })
}
