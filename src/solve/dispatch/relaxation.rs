//! The lower bound of a partial switch state: the sum over its circuits, at one price of critical energy.

use std::rc::Rc;

use super::cap::under_cap;
use super::circuit::Task;
use super::paths::Bases;
use super::{DispatchModel, PartialSwitchState, Priced, RelaxedCircuit, Strain, fingerprint};
use crate::grid::{BusIx, Resources, Weights};
use crate::solve::tuning::{PEAK_GAIN, REMEMBERED_BUSES, REMEMBERED_CIRCUITS};

/// Under any resources on the powered buses, every completion's dispatch within the cap has
///
/// ```text
/// weights.cost × cost  ≥  Σ over circuits (bound − Σ slope × added resources)  −  allowance
/// ```
pub(crate) struct Relaxation {
    pub circuits: Vec<RelaxedCircuit>,
    pub priced: Vec<Rc<Priced>>,
    pub weights: Weights,
    /// The critical energy that may be lost, at its weight.
    pub allowance: f64,
    /// No completion costs less under the model's own resources; infinite if none meets the cap.
    pub bound: f64,
}

impl DispatchModel<'_> {
    /// Settles `state` and bounds it. Only the `powered` buses may come to have a generator; by default, those that do,
    /// and the slopes may then be left out.
    pub fn relax(&mut self, state: &mut PartialSwitchState, powered: Option<&[BusIx]>) -> Relaxation {
        let (net, clock) = (self.net, self.clock);
        let circuits = self.circuits(state, powered);
        let with_slopes = powered.is_some() || !net.sequential;
        let capped = under_cap(net, clock, true, |weights| {
            let priced: Vec<Rc<Priced>> = circuits
                .iter()
                .map(|circuit| self.price_circuit(circuit, weights, with_slopes, &state.bases))
                .collect();
            (priced.iter().map(|priced| priced.loss).sum(), priced)
        });
        let (weights, priced) = (capped.weights, capped.best);
        state.bases = priced.iter().filter_map(|priced| priced.bases.clone()).collect();
        let allowed = if capped.mix.is_some() { capped.loss.critical } else { net.critical_cap.unwrap_or(0.0) };
        let allowance = weights.critical * allowed;
        let excess = priced.iter().map(|priced| priced.bound).sum::<f64>() - allowance;
        let bound = match weights == Weights::CRITICAL {
            true if excess > 0.5 * net.cap_tolerance() => f64::INFINITY,
            true => 0.0,
            false => excess.max(0.0),
        };
        Relaxation { circuits, priced, weights, allowance, bound }
    }

    fn circuits(&self, state: &mut PartialSwitchState, powered: Option<&[BusIx]>) -> Vec<RelaxedCircuit> {
        self.clock.spend(30 * self.net.buses.len());
        state.circuits(self.net, powered.unwrap_or(&self.powered))
    }

    /// About what the bound gains from `parent` to one side of a fork. With paths it is judged by the peak alone.
    pub fn gain(&mut self, parent: &Relaxation, side: &mut PartialSwitchState, powered: Option<&[BusIx]>) -> f64 {
        if !self.net.shortcuts.paths {
            return self.relax(side, powered).bound - parent.bound;
        }
        let circuits = self.circuits(side, powered);
        let at_peak = |relaxed: &RelaxedCircuit| match parent.circuits.iter().position(|other| other.key == relaxed.key)
        {
            Some(at) => parent.priced[at].peak_bound,
            None => self.paths.borrow_mut().peak_loss(&relaxed.circuit, self.task(Weights::COST), &side.bases),
        };
        let gain =
            circuits.iter().map(at_peak).sum::<f64>() - parent.priced.iter().map(|own| own.peak_bound).sum::<f64>();
        PEAK_GAIN * gain * self.net.load_hours / (self.net.peak * self.net.spans[0].hours)
    }

    fn price_circuit(
        &mut self,
        relaxed: &RelaxedCircuit,
        weights: Weights,
        with_slopes: bool,
        known: &[Bases],
    ) -> Rc<Priced> {
        let (net, circuit) = (self.net, &relaxed.circuit);
        if !net.shortcuts.plates && !circuit.lookaheads.is_empty() {
            let slopes = vec![Resources::default(); circuit.members.len()];
            let strains = vec![Strain::default(); circuit.lookaheads.len()];
            return Rc::new(Priced { slopes, strains, ..Priced::default() });
        }
        let key = relaxed.key ^ fingerprint::of_weights(weights) ^ u128::from(with_slopes);
        if let Some(priced) = self.priced_circuits.get(&key) {
            return priced.clone();
        }
        if self.priced_circuits.len() >= REMEMBERED_CIRCUITS.max(2 * net.buses.len())
            || self.priced_buses >= REMEMBERED_BUSES
        {
            self.priced_circuits.clear();
            self.priced_buses = 0;
        }
        let task = Task { ac: false, with_slopes, ..self.task(weights) };
        let is_open = net.shortcuts.paths && !circuit.lookaheads.is_empty();
        let by_paths = is_open.then(|| self.paths.borrow_mut().price(circuit, task, known)).flatten();
        let priced = Rc::new(by_paths.unwrap_or_else(|| circuit.price(task)));
        self.priced_buses += circuit.members.len();
        self.priced_circuits.insert(key, priced.clone());
        priced
    }

    pub(super) fn task(&self, weights: Weights) -> Task<'_> {
        Task {
            net: self.net,
            clock: self.clock,
            resources: &self.resources,
            weights,
            keep_values: false,
            is_shown: false,
            with_slopes: false,
            ac: self.ac,
        }
    }
}
