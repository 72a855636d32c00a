//! The island bound: the loss of a set of buses with no substation, ignoring voltage and line limits, and with all
//! their batteries as one.
//!
//! It depends only on the total resources inside, and is convex in them once something forms a grid. Where merit order
//! keeps to the reactive rating it gives the best dispatch; elsewhere an LP decides.

use super::circuit::{Circuit, Task};
use super::merit_order::{ByClass, MeritOrder, add_by_class, load_by_class};
use super::pooled::Pool;
use crate::grid::{BusIx, Loss, Network, Resources, Weights};
use crate::solve::Clock;
use crate::solve::tolerance::{self, TRACE_SIZE};

#[derive(Clone, Debug)]
pub(crate) struct IslandBound {
    pub buses: Vec<BusIx>,
    merit: MeritOrder,
}

/// An island's least loss with some resources. With any others, the weighted loss is at least `bound − slope × added`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tangent {
    pub loss: Loss,
    pub bound: f64,
    pub slope: Resources,
}

impl IslandBound {
    pub fn new(net: &Network, buses: Vec<BusIx>, weights: Weights) -> Self {
        let mut load = ByClass::default();
        buses.iter().for_each(|&bus| add_by_class(&mut load, &load_by_class(net, bus)));
        let capacitors = buses.iter().map(|&bus| net.buses[bus].capacitor).sum();
        let mut merit = MeritOrder::new(net, &load, capacitors, weights);
        if net.sequential {
            merit.spare_reactive(net, &buses);
        }
        Self { buses, merit }
    }

    /// The weighted loss if nothing is served.
    fn blackout(&self, net: &Network) -> f64 {
        net.load_hours * self.merit.loads().map(|(load, worth)| load * self.merit.weights.of(worth)).sum::<f64>()
    }

    /// The least loss with these resources. Their solar runs as if they formed a grid, which keeps the loss convex.
    pub fn tangent(&self, net: &Network, resources: Resources, clock: &Clock) -> Tangent {
        let quick = self.quick_tangent(net, resources, clock);
        if self.is_tight(net, &quick) || !net.sequential { quick } else { self.tangent_by_lp(net, resources, clock) }
    }

    /// The same, but in a sequential event with no LP, so that the loss may lie above the bound.
    pub fn quick_tangent(&self, net: &Network, resources: Resources, clock: &Clock) -> Tangent {
        let quick = match net.sequential {
            _ if !net.shortcuts.merit_order => None,
            true => Some(self.pooled_tangent(net, resources, clock)),
            false => self.merit_tangent(net, resources.generator, clock),
        };
        quick.unwrap_or_else(|| self.tangent_by_lp(net, resources, clock))
    }

    /// Whether a tangent's bound is its loss.
    pub fn is_tight(&self, net: &Network, tangent: &Tangent) -> bool {
        let loss = self.weighted(tangent.loss);
        loss - tangent.bound <= 0.25 * tolerance::of_loss(loss, self.blackout(net))
    }

    pub fn weighted(&self, loss: Loss) -> f64 {
        self.merit.weights.of(loss)
    }

    fn merit_tangent(&self, net: &Network, rating: f64, clock: &Clock) -> Option<Tangent> {
        clock.spend(3 * net.spans.len());
        let mut tangent = Tangent::default();
        for &span in &net.spans {
            let service = Some(self.merit.serve(net, span, rating)).filter(|service| !service.hampered)?;
            tangent.loss += service.loss;
            tangent.slope.generator += span.hours * service.price;
        }
        Some(Tangent { bound: self.merit.weights.of(tangent.loss), ..tangent })
    }

    fn pooled_tangent(&self, net: &Network, resources: Resources, clock: &Clock) -> Tangent {
        let pool = Pool { net, clock, merit: &self.merit, resources };
        let best = pool.dispatch(false);
        let loss = if pool.is_within_reactive(&best) { best.loss } else { pool.dispatch(true).loss };
        Tangent { loss, ..pool.tangent(&best) }
    }

    pub fn tangent_by_lp(&self, net: &Network, all: Resources, clock: &Clock) -> Tangent {
        let mut resources = net.per_bus(Resources::default());
        let needs_grid = all.solar > 0.0 && !all.forms_grid();
        resources[self.buses[0]] = if needs_grid { all + Resources::generator(TRACE_SIZE) } else { all };
        let task = Task {
            net,
            clock,
            resources: &resources,
            weights: self.merit.weights,
            keep_values: false,
            is_shown: false,
            with_slopes: true,
            ac: false,
        };
        let priced = Circuit::flat(self.buses.iter().copied()).price(task);
        Tangent { loss: priced.loss, bound: priced.bound, slope: priced.slopes[0] }
    }
}
