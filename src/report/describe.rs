//! A dispatched restoration, written out in the user's ids and units.

use super::{
    AcCheck, Area, AreaKind, AreaPeriod, BusState, ByKind, LineState, Names, PeriodState, Restoration, SwitchAction,
    SwitchOperation,
};
use crate::grid::{BusIx, Forest, LineIx, LinearFlow, PerBus, Purchase, Resources};
use crate::scenario::Period;
use crate::solve::{Operation, Schedule, Status};

/// The forest of a restoration, each island rooted at its slack.
struct Layout<'a> {
    names: &'a Names<'a>,
    forest: &'a Forest,
    resources: PerBus<Resources>,
}

impl Restoration {
    /// Its status and its bound are left for the caller, which holds the proof.
    pub(crate) fn describe(names: &Names, purchase: &Purchase, operation: &Operation) -> Self {
        let (net, response) = (&names.net, &operation.response);
        let layout = Layout { names, forest: &operation.schedule.forest, resources: purchase.resources(net) };

        let (mut cost, mut unserved_kwh) = (ByKind::default(), ByKind::default());
        let mut periods: Vec<PeriodState> = (names.scenario.event.periods.iter())
            .zip(&net.span_of_period)
            .map(|(period, span)| {
                let dispatch = span.map(|span| (&operation.schedule, span));
                let buses =
                    net.buses.indices().map(|bus| layout.bus(bus, period, dispatch, &mut cost, &mut unserved_kwh));
                layout.sweep(period, buses.collect(), dispatch)
            })
            .collect();
        layout.add_stores(&mut periods);

        let usable = purchase.usable(net, &response.outages);
        let operated = |action: SwitchAction| {
            let closing = action == SwitchAction::Close;
            let changed = |&line: &LineIx| {
                usable[line] && response.closed[line] == closing && net.lines[line].normally_closed != closing
            };
            let lines: Vec<LineIx> = net.lines.indices().filter(changed).collect();
            names.line_ids(&lines).into_iter().map(move |line| SwitchOperation { line, action })
        };
        let closed: Vec<LineIx> = net.lines.indices().filter(|&line| response.closed[line]).collect();
        let event_cost = cost.critical + cost.interruptible + cost.demand_response + cost.dark_demand_response;
        Self {
            status: Status::Stopped,
            currency: names.scenario.currency,
            under_ac: net.ac,
            linear_event_cost: None,
            event_cost,
            lower_bound: 0.0,
            plan: names.plan(purchase),
            existing_generators: names.existing_generators(),
            outages: names.line_ids(&response.outages),
            isolated_buses: net.isolated_by(&response.outages).into_iter().map(|bus| names.bus_id(bus)).collect(),
            closed_lines: names.line_ids(&closed),
            switch_operations: operated(SwitchAction::Open).chain(operated(SwitchAction::Close)).collect(),
            cost,
            unserved_kwh,
            areas: layout.areas(&periods),
            periods,
            ac: AcCheck::default(),
        }
    }
}

impl Layout<'_> {
    fn kind(&self, at: usize) -> AreaKind {
        let root = self.forest.slots[self.forest.slots[at].root].bus;
        match self.names.net.buses[root].substation {
            true => AreaKind::Substation,
            false if self.resources[root].forms_grid() => AreaKind::Microgrid,
            false => AreaKind::Dark,
        }
    }

    /// A bus's load and generation, with what it drops added to the totals. A period with no load has no dispatch.
    fn bus(
        &self,
        bus: BusIx,
        period: &Period,
        dispatch: Option<(&Schedule, usize)>,
        cost: &mut ByKind,
        energy: &mut ByKind,
    ) -> BusState {
        let (net, data) = (&self.names.net, &self.names.scenario.feeder.buses[bus.index()]);
        let mut state = BusState { id: data.id.clone(), ..BusState::default() };
        let Some((schedule, span)) = dispatch else { return state };
        let dark = self.kind(self.forest.position[bus]) == AreaKind::Dark;
        let load_kw = period.load_factor * data.p_kw;
        let mut served = 0.0;
        for (tier, &share) in net.tiers.iter().zip(schedule.served(span, bus)) {
            served += tier.share_of(data.critical_share) * share;
            let dropped_kw = load_kw * tier.share_of(data.critical_share) * (1.0 - share);
            let response_kw = dropped_kw.min(load_kw * (1.0 - data.critical_share) * tier.response_share);
            let shed_kw = dropped_kw - response_kw;
            state.demand_response_kw += response_kw;
            *(if tier.critical { &mut state.shed_critical_kw } else { &mut state.shed_interruptible_kw }) += shed_kw;
            for (totals, per_kwh) in
                [(&mut *energy, 1.0), (&mut *cost, self.names.dollars(tier.loss(1.0 / net.base_kw).cost))]
            {
                *(if tier.critical { &mut totals.critical } else { &mut totals.interruptible }) +=
                    period.hours * per_kwh * shed_kw;
                *(if dark { &mut totals.dark_demand_response } else { &mut totals.demand_response }) +=
                    period.hours * per_kwh * response_kw;
            }
        }
        state.served_kw = served * load_kw;
        state.served_kvar = served * period.load_factor * data.q_kvar;
        let controls = schedule.controls(span, bus);
        let (output, kw) = (controls.output, |power: f64| power * net.base_kw + 0.0);
        [state.generation_kw, state.generation_kvar] = output.generation.map(kw);
        [state.discharge_kw, state.battery_kvar] = output.battery.map(kw);
        (state.charge_kw, state.solar_kw) = (kw(output.charge), kw(output.solar));
        state.capacitor_kvar = controls.capacitor * net.base_kw;
        state
    }

    /// Adds the charge and the fuel that are left at the end of each period.
    fn add_stores(&self, periods: &mut [PeriodState]) {
        let (net, fuel_hours) = (&self.names.net, self.names.scenario.generators.fuel_hours);
        for (bus, own) in self.resources.iter().enumerate().filter(|(_, own)| own.forms_grid()) {
            let (size, rating) = (own.energy * net.base_kw, own.generator * net.base_kw);
            let mut stored = net.storage.initial_charge * size;
            let mut fuel = fuel_hours.filter(|_| rating > 0.0).map(|hours| hours * rating);
            for PeriodState { hours, buses, .. } in &mut *periods {
                let state = &mut buses[bus];
                stored -= *hours * net.storage.drawn(state.discharge_kw, state.charge_kw);
                fuel = fuel.map(|left| left - *hours * state.generation_kw);
                // The checker adds these up again, so only rounding can be cut off here.
                (state.stored_kwh, state.fuel_left_kwh) = (stored.clamp(0.0, size), fuel.map(|left| left.max(0.0)));
            }
        }
    }

    /// Adds flows, boosts and voltages.
    fn sweep(&self, period: &Period, mut buses: Vec<BusState>, dispatch: Option<(&Schedule, usize)>) -> PeriodState {
        let (net, scenario, slots) = (&self.names.net, self.names.scenario, &self.forest.slots);
        let LinearFlow { flow, .. } =
            LinearFlow::new(net, self.forest, |bus| buses[bus.index()].drawn().map(|kw| kw / net.base_kw));
        let mut lines: Vec<LineState> = scenario
            .feeder
            .lines
            .iter()
            .map(|line| LineState { id: line.id.clone(), ..LineState::default() })
            .collect();
        for (at, slot) in slots.iter().enumerate() {
            let Some(index) = slot.line else { continue };
            let (line, [p, q]) = (&net.lines[index], flow[at].map(|power| power * net.base_kw));
            let sign = if line.to == slot.bus { 1.0 } else { -1.0 };
            (lines[index.index()].p_kw, lines[index.index()].q_kvar) = (sign * p + 0.0, sign * q + 0.0);
        }
        let mut voltage = vec![scenario.voltage.substation_pu; slots.len()];
        for (at, slot) in slots.iter().enumerate().filter(|&(at, _)| self.kind(at) != AreaKind::Dark) {
            let mut boost = dispatch.map_or(0.0, |(schedule, span)| schedule.controls(span, slot.bus).boost);
            if let Some(index) = slot.line {
                let line = &net.lines[index];
                let [lower, raise] = line.boost_toward(slot.bus);
                boost = boost.clamp(-lower, raise);
                lines[index.index()].boost_pu = if line.to == slot.bus { boost } else { -boost } + 0.0;
                voltage[at] = voltage[slot.parent] - line.drop(flow[at]);
            }
            voltage[at] += boost;
            buses[slot.bus.index()].voltage_pu = Some(voltage[at]);
        }
        PeriodState {
            hours: period.hours,
            load_factor: period.load_factor,
            solar_factor: period.solar_factor,
            buses,
            lines,
        }
    }

    fn areas(&self, periods: &[PeriodState]) -> Vec<Area> {
        let area = |tree: std::ops::Range<usize>| {
            let kind = self.kind(tree.start);
            let mut buses: Vec<BusIx> = self.forest.slots[tree].iter().map(|slot| slot.bus).collect();
            buses.sort_unstable();
            let total = |period: &PeriodState| {
                let mut sum = AreaPeriod::default();
                for state in buses.iter().map(|bus| &period.buses[bus.index()]) {
                    sum.served_kw += state.served_kw;
                    sum.generation_kw += state.generation_kw;
                    sum.solar_kw += state.solar_kw;
                    sum.charge_kw += state.charge_kw;
                    sum.discharge_kw += state.discharge_kw;
                    sum.stored_kwh += state.stored_kwh;
                    if let Some(left) = state.fuel_left_kwh {
                        *sum.fuel_left_kwh.get_or_insert(0.0) += left;
                    }
                    sum.demand_response_kw += state.demand_response_kw;
                    sum.shed_interruptible_kw += state.shed_interruptible_kw;
                    sum.shed_critical_kw += state.shed_critical_kw;
                }
                sum.demand_kw =
                    sum.served_kw + sum.demand_response_kw + sum.shed_interruptible_kw + sum.shed_critical_kw;
                sum
            };
            let all = buses.iter().map(|&bus| self.resources[bus].times(self.names.net.base_kw)).sum::<Resources>();
            Area {
                kind,
                buses: buses.iter().map(|&bus| self.names.bus_id(bus)).collect(),
                generator_kw: all.generator,
                battery_kw: all.battery,
                battery_kwh: all.energy,
                solar_kw: all.solar,
                periods: periods.iter().map(total).collect(),
            }
        };
        self.forest.trees().map(area).collect()
    }
}
