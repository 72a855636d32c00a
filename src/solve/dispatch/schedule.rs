//! The cheapest dispatch of a forest, bus by bus and span by span. It takes no shortcut but merged periods.

use super::ac::Easing;
use super::cap::under_cap;
use super::circuit::{Circuit, Priced, Task};
use super::columns::{Columns, Output, Role};
use super::{DispatchModel, slacks_first};
use crate::grid::{BusIx, Forest, Loss, Network, PerLine, Weights};
use crate::solve::tolerance::LIMIT;

/// A feasible dispatch over the whole event. Its controls are set by [`DispatchModel::ease`].
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    /// Its cost is infinite if it breaks the cap; it then loses the least critical energy that the forest can.
    pub loss: Loss,
    /// No dispatch on this forest costs less; 0 under AC power flow.
    pub bound: f64,
    /// Each island is rooted at its slack.
    pub forest: Forest,
    buses: usize,
    tiers: usize,
    /// By span, then bus, then tier.
    served: Vec<f64>,
    controls: Vec<Controls>,
    /// Each circuit that is not dark, with its columns' values in each span.
    live: Vec<(Circuit, Vec<f64>)>,
}

/// What is set at one bus in one span.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Controls {
    pub output: Output,
    /// The reactive power that its capacitor gives.
    pub capacitor: f64,
    /// On the way from its parent; at an island's root, its voltage less the substation's.
    pub boost: f64,
}

impl Schedule {
    /// The share of each tier that is served.
    pub fn served(&self, span: usize, bus: BusIx) -> &[f64] {
        &self.served[self.place(span, bus) * self.tiers..][..self.tiers]
    }

    fn served_mut(&mut self, span: usize, bus: BusIx) -> &mut [f64] {
        let first = self.place(span, bus) * self.tiers;
        &mut self.served[first..][..self.tiers]
    }

    pub fn controls(&self, span: usize, bus: BusIx) -> Controls {
        self.controls[self.place(span, bus)]
    }

    /// Whether any of the bus's load is ever served, or its capacitor or its solar is ever on.
    pub fn uses(&self, net: &Network, bus: BusIx) -> bool {
        let data = &net.buses[bus];
        (0..net.spans.len()).any(|span| {
            let mut tiers = net.tiers.iter().zip(self.served(span, bus));
            let has_load = net.spans[span].load_factor > 0.0 && (data.p > 0.0 || data.q != 0.0);
            has_load && tiers.any(|(tier, &share)| share > LIMIT && tier.share_of(data.critical_share) > 0.0)
                || self.controls(span, bus).capacitor > 0.0
                || self.controls(span, bus).output.solar > 0.0
        })
    }

    fn place(&self, span: usize, bus: BusIx) -> usize {
        span * self.buses + bus.index()
    }

    /// Moves each bus's dropped interruptible load to its cheapest tiers, which changes no flow, and returns what that
    /// saves. Only a dispatch that was scaled down, or mixed before its price had settled, has anything to move.
    fn drop_cheapest_first(&mut self, net: &Network) -> f64 {
        let mut saved = 0.0;
        for (place, served) in self.served.chunks_mut(self.tiers).enumerate() {
            if served[..self.tiers - 1].windows(2).all(|pair| pair[0] == 0.0 || pair[1] == 1.0) {
                continue;
            }
            let (span, bus) = (net.spans[place / self.buses], &net.buses[BusIx::new(place % self.buses)]);
            let interruptible = &net.tiers[..self.tiers - 1];
            let mut left: f64 = interruptible.iter().zip(&*served).map(|(tier, served)| tier.share * served).sum();
            for (tier, served) in interruptible.iter().zip(served).rev() {
                let share = (left / tier.share).clamp(0.0, 1.0);
                let energy = span.hours * span.load_factor * bus.p * tier.share_of(bus.critical_share);
                saved += tier.loss(energy * (share - *served)).cost;
                (*served, left) = (share, left - share * tier.share);
            }
        }
        saved
    }
}

impl DispatchModel<'_> {
    /// The forest of these closed lines, with each island rooted at its slack.
    pub fn rooted_forest(&self, closed: &PerLine<bool>) -> Forest {
        Forest::new(self.net, &slacks_first(self.net, &self.resources, self.powered.clone()), |line| closed[line])
    }

    /// That forest and its parts.
    pub(super) fn circuits_of(&self, closed: &PerLine<bool>) -> (Forest, Vec<Circuit>) {
        let (net, forest) = (self.net, self.rooted_forest(closed));
        let circuits = forest.parts(net).map(|part| Circuit::of_part(net, &forest, part).with_level(net)).collect();
        (forest, circuits)
    }

    pub(super) fn is_dark(&self, circuit: &Circuit) -> bool {
        !circuit.fed && !self.resources[circuit.members[0].0].forms_grid()
    }

    pub fn schedule(&self, closed: &PerLine<bool>) -> Schedule {
        let (net, (forest, circuits)) = (self.net, self.circuits_of(closed));
        let (dark, live): (Vec<Circuit>, Vec<Circuit>) = circuits.into_iter().partition(|part| self.is_dark(part));
        let unlit: Loss = dark.iter().map(|circuit| circuit.blackout(net)).sum();
        let capped = under_cap(net, self.clock, !net.ac, |weights| {
            let task = Task { keep_values: true, is_shown: true, ..self.task(weights) };
            let priced: Vec<Priced> = live.iter().map(|circuit| circuit.price(task)).collect();
            (unlit + priced.iter().map(|priced| priced.loss).sum(), priced)
        });
        let weights = capped.weights;
        let weighted = weights.of(unlit) + capped.best.iter().map(|priced| priced.bound).sum::<f64>();
        let bound = if net.ac { 0.0 } else { weights.cost * (weighted - weights.critical * capped.loss.critical) };
        let priced = capped.mix.map_or(capped.best, |(cheap, safe, share)| mixed(cheap, &safe, share));

        let (buses, tiers) = (net.buses.len(), net.tiers.len());
        let (served, controls) = (vec![1.0; net.spans.len() * buses * tiers], Vec::new());
        let mut schedule = Schedule { loss: capped.loss, bound, forest, buses, tiers, served, controls, live: vec![] };
        for &(bus, _) in dark.iter().flat_map(|circuit| &circuit.members) {
            (0..net.spans.len()).for_each(|span| schedule.served_mut(span, bus).fill(0.0));
        }
        for (circuit, Priced { values, .. }) in live.into_iter().zip(priced) {
            self.serve(&circuit, &values, &mut schedule);
            schedule.live.push((circuit, values));
        }
        schedule.loss.cost = (capped.loss.cost - schedule.drop_cheapest_first(net)).max(0.0);
        schedule
    }

    /// Writes a circuit's loads into a schedule.
    fn serve(&self, circuit: &Circuit, values: &[f64], schedule: &mut Schedule) {
        let columns = Columns::new(circuit, self.net, &self.resources);
        for (span, values) in values.chunks(columns.list.len().max(1)).enumerate() {
            for (column, value) in columns.list.iter().zip(values) {
                let high = column.high(self.net.spans[span]);
                if let (Role::Load { tier }, Some(member), true) = (column.role, column.member, high > 0.0) {
                    schedule.served_mut(span, circuit.members[member].0)[tier] = (value / high).min(1.0);
                }
            }
        }
    }

    /// Sets a schedule's controls so that it keeps away from its limits under AC power flow. Its loss stays as it is.
    pub fn ease(&self, schedule: &mut Schedule) {
        let net = self.net;
        schedule.controls = vec![Controls::default(); net.spans.len() * net.buses.len()];
        for (circuit, mut values) in std::mem::take(&mut schedule.live) {
            let columns = Columns::new(&circuit, net, &self.resources);
            let mut easing = Easing::new(&circuit, self.task(Weights::COST), &columns);
            for (span, values) in values.chunks_mut(columns.list.len().max(1)).enumerate() {
                easing.ease(values);
                let outputs = columns.outputs(&circuit, &self.resources, values);
                let (capacitors, boosts) = (columns.capacitors(&circuit, net, values), columns.boosts(values));
                for ((&(bus, node), output), capacitor) in circuit.members.iter().zip(outputs).zip(capacitors) {
                    let place = schedule.place(span, bus);
                    schedule.controls[place] = Controls { output, capacitor, boost: boosts[node] };
                }
            }
        }
    }
}

/// Moves this share of the way from one dispatch to another.
fn mixed(mut own: Vec<Priced>, other: &[Priced], share: f64) -> Vec<Priced> {
    let others = other.iter().flat_map(|priced| &priced.values);
    for (own, other) in own.iter_mut().flat_map(|priced| &mut priced.values).zip(others) {
        if own != other {
            *own = (1.0 - share) * *own + share * other;
        }
    }
    own
}
