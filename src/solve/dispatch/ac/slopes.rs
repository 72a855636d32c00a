//! What more resources would save on one forest. It guides the sizing under AC power flow, and proves nothing.

use crate::grid::{PerBus, PerLine, Resources, Weights};
use crate::solve::dispatch::DispatchModel;
use crate::solve::dispatch::cap::under_cap;
use crate::solve::dispatch::circuit::Task;

/// Near the model's resources, `on_cost × cost ≥ value − Σ slope × added`. Where the cap is out of reach `on_cost` is
/// 0, and this says what would meet it.
pub(crate) struct Slopes {
    pub on_cost: f64,
    pub value: f64,
    pub slopes: PerBus<Resources>,
}

impl DispatchModel<'_> {
    pub fn slopes(&self, closed: &PerLine<bool>) -> Slopes {
        let (net, (_, circuits)) = (self.net, self.circuits_of(closed));
        let capped = under_cap(net, self.clock, true, |weights: Weights| {
            let (mut loss, mut slopes) = (Default::default(), net.per_bus(Resources::default()));
            for circuit in &circuits {
                if self.is_dark(circuit) {
                    loss += circuit.blackout(net);
                    continue;
                }
                let priced = circuit.price(Task { with_slopes: true, ..self.task(weights) });
                loss += priced.loss;
                circuit.members.iter().zip(priced.slopes).for_each(|(&(bus, _), slope)| slopes[bus] = slope);
            }
            (loss, slopes)
        });
        let value = match capped.loss.cost.is_finite() {
            true => capped.loss.cost,
            false => capped.loss.critical - net.critical_cap.unwrap_or(0.0),
        };
        Slopes { on_cost: capped.weights.cost, value, slopes: capped.best }
    }
}
