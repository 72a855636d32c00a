//! The limits that an AC power flow exceeds, in plain words and with what to change.

use std::collections::BTreeMap;

use super::AcFindingKind::{self, Energy, GeneratorRating, HighVoltage, LineRating, LowVoltage, NoConvergence};
use super::{AcFinding, AcPeriod};
use crate::grid::Resources;
use crate::report::BusState;
use crate::report::format::{count, named, number};
use crate::scenario::{Bus, Scenario};

/// Less than these is round-off: half of the last digit that is shown.
const VOLTAGE_MARGIN_PU: f64 = 5e-5;
const POWER_MARGIN_KW: f64 = 0.05;

/// The same for a rating or a store of this size, which may be so large that its round-off is more.
fn margin(size: f64) -> f64 {
    POWER_MARGIN_KW.max(1e-6 * size)
}

/// An area in a period.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub period: usize,
    pub area: usize,
    pub slack: &'a Bus,
}

/// The worst excess so far of each kind in each area.
pub(super) struct Findings<'a> {
    scenario: &'a Scenario,
    worst: BTreeMap<(AcFindingKind, usize), (f64, AcFinding)>,
}

impl<'a> Findings<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, worst: BTreeMap::new() }
    }

    pub fn worst(self) -> Vec<AcFinding> {
        self.worst.into_values().map(|(_, finding)| finding).collect()
    }

    /// Looks over one area's flow.
    pub fn inspect(&mut self, site: Site, flow: &AcPeriod) {
        if flow.areas.iter().any(|area| !area.converged) {
            let message = format!(
                "the power flow of the area fed from {} does not converge: the load is likely past voltage \
                 collapse. Raise the minimum voltage so that less load is served, place a generator nearer the \
                 load, or check the units of the impedances.",
                named("bus", &site.slack.id)
            );
            return self.add(site, NoConvergence, &site.slack.id, 0.0, message);
        }
        self.voltages(site, flow);
        self.lines(site, flow);
        self.generator(site, flow);
    }

    /// Looks at whether a microgrid's slack, which has `own`, had the fuel or charge for the losses that it has
    /// `covered`.
    pub fn energy(&mut self, site: Site, state: &BusState, own: Resources, is_battery: bool, covered_kwh: f64) {
        let (unit, store, size, left) = match (self.scenario.generators.fuel_hours, state.fuel_left_kwh) {
            _ if site.slack.substation => return,
            _ if is_battery => ("battery", "charge", own.energy, state.stored_kwh),
            (Some(hours), Some(left)) => ("generator", "fuel", hours * own.generator, left),
            _ => return,
        };
        let short = covered_kwh - left;
        if short > margin(size) {
            let message = format!(
                "the {unit} at {} also covers the losses, and is then {} kWh short of {store}. Make it larger, or \
                 shed a little more load.",
                named("bus", &state.id),
                number(short, 1),
            );
            self.add(site, Energy, &state.id, short, message);
        }
    }

    fn add(&mut self, site: Site, kind: AcFindingKind, id: &str, excess: f64, message: String) {
        if self.worst.get(&(kind, site.area)).is_none_or(|(worst, _)| excess > *worst) {
            let message = format!("In period {}, {message}", site.period + 1);
            self.worst
                .insert((kind, site.area), (excess, AcFinding { kind, id: id.into(), period: site.period, message }));
        }
    }

    fn voltages(&mut self, site: Site, flow: &AcPeriod) {
        let band = &self.scenario.voltage;
        // The slack comes first, and a substation is not held to the band.
        let buses = &flow.buses[usize::from(site.slack.substation)..];
        let sides = [
            (LowVoltage, -1.0, band.min_pu, band.max_pu, ["falls", "below the minimum", "Raise", "minimum", "higher"]),
            (HighVoltage, 1.0, band.max_pu, band.min_pu, ["rises", "above the maximum", "Lower", "maximum", "lower"]),
        ];
        for (kind, sign, limit, far_limit, [moves, past, change, name, tighter]) in sides {
            let excess = |voltage_pu: f64| sign * (voltage_pu - limit);
            let outside: Vec<_> = buses.iter().filter(|bus| excess(bus.voltage_pu) > VOLTAGE_MARGIN_PU).collect();
            let Some(bus) = outside.iter().max_by(|a, b| excess(a.voltage_pu).total_cmp(&excess(b.voltage_pu))) else {
                continue;
            };
            let step = (excess(bus.voltage_pu) * 1e3).ceil() / 1e3;
            let has_room = buses.iter().all(|bus| sign * (bus.voltage_pu - far_limit) >= step);
            let unit = if flow.generators.first().is_some_and(|slack| slack.battery) {
                "the battery at bus"
            } else {
                "the generator at bus"
            };
            let source = if site.slack.substation { "substation" } else { unit };
            let advice = match has_room {
                true => format!("{change} the voltage of {} by {step} p.u., or plan", named(source, &site.slack.id)),
                false => "Plan".into(),
            };
            let message = format!(
                "{} {moves} to {:.4} p.u. (linear: {:.4}), {past} of {limit}{}. {advice} again with the \
                 {name} {step} p.u. {tighter}.",
                named("bus", &bus.id),
                bus.voltage_pu,
                bus.linear_voltage_pu,
                others(outside.len(), "bus"),
            );
            self.add(site, kind, &bus.id, excess(bus.voltage_pu), message);
        }
    }

    fn lines(&mut self, site: Site, flow: &AcPeriod) {
        let rated = flow.lines.iter().filter_map(|line| Some((line, line.limit_kva?)));
        let over: Vec<_> = rated.filter(|(line, limit)| line.kva > limit + margin(*limit)).collect();
        let Some(&(line, limit)) = over.iter().max_by(|a, b| (a.0.kva / a.1).total_cmp(&(b.0.kva / b.1))) else {
            return;
        };
        let message = format!(
            "{} carries {} kVA, over its rating of {}{}. The optimisation limits kW and kvar each alone and has \
             no losses. Uprate the line, or plan again with its limit about {}% lower.",
            named("line", &line.id),
            number(line.kva, 1),
            number(limit, 1),
            others(over.len(), "line"),
            (100.0 * (1.0 - limit / line.kva)).ceil(),
        );
        self.add(site, LineRating, &line.id, line.kva / limit, message);
    }

    /// Only a microgrid's slack departs from its linear output, so only it can be over its rating.
    fn generator(&mut self, site: Site, flow: &AcPeriod) {
        let Some((slack, rest)) = flow.generators.split_first().filter(|_| !site.slack.substation) else { return };
        let (over_kw, over_kvar) = (slack.p_kw - slack.rating_kw, slack.q_kvar - slack.rating_kvar);
        if over_kw.max(over_kvar) <= margin(slack.rating_kw) {
            return;
        }
        let parts = [(slack.p_kw, slack.rating_kw, "kW"), (slack.q_kvar, slack.rating_kvar, "kvar")];
        let over = parts.iter().filter(|(output, rating, _)| output - rating > POWER_MARGIN_KW);
        let over: Vec<String> = over
            .map(|&(output, rating, unit)| {
                format!("{} {unit} against a rating of {}", number(output, 1), number(rating, 1))
            })
            .collect();
        let spare_kw: f64 = rest.iter().map(|other| other.rating_kw - other.p_kw).sum();
        let spare_kvar: f64 = rest.iter().map(|other| other.rating_kvar - other.q_kvar).sum();
        let needed_kw = slack.p_kw.max(slack.q_kvar * slack.rating_kw / slack.rating_kvar).ceil();
        let advice = if !rest.is_empty() && spare_kw >= over_kw && spare_kvar >= over_kvar {
            "The microgrid's other generators have room to take the excess.".into()
        } else if needed_kw.is_finite() {
            format!("Size it at {} kW, or shed a little more load.", number(needed_kw, 0))
        } else {
            "Choose generators with a power factor below 1.".into()
        };
        let message = format!(
            "the {} at {} also covers the losses, and gives {}. {advice}",
            if slack.battery { "battery" } else { "generator" },
            named("bus", &slack.bus),
            over.join(" and ")
        );
        self.add(site, GeneratorRating, &slack.bus, over_kw.max(over_kvar), message);
    }
}

/// Says how many of `total` there are besides the one that is named.
fn others(total: usize, noun: &str) -> String {
    if total > 1 { format!(", with {}", count(total - 1, &format!("other {noun}"))) } else { String::new() }
}
