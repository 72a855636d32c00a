//! A valid scenario in the units that the solvers work in.
//!
//! Power and money are scaled by powers of ten so that the feeder's load lies between 1 and 10 and the cost of a total
//! blackout between 100 and 1,000. That keeps LP coefficients close together whatever the feeder's size.

use rustc_hash::FxHashMap;

use super::offer::Offer;
use super::tariff::{Loss, Tier, tiers, whole_loss};
use super::zone::{Zone, zones};
use super::{BusIx, Forest, LineIx, LinearFlow, PerBus, PerLine, Resources, Shortcuts, Storage, sort_falling};
use crate::scenario::{Period, Plan, Scenario};

/// A voltage may always lie this far to either side of the substation's, in per unit. With no room at all, whether
/// power may cross a line of next to no impedance would hang on rounding.
const LEAST_BAND: f64 = 1e-9;
/// Ties can bring any load into play, so at least this share of a blackout's cost counts as being so.
const LEAST_STAKE: f64 = 1e-3;

/// The planning problem in per unit.
#[derive(Clone, Debug)]
pub(crate) struct Network {
    /// kW in one unit of power.
    pub base_kw: f64,
    /// Dollars in one unit of money.
    pub base_dollars: f64,
    pub buses: PerBus<Bus>,
    pub lines: PerLine<Branch>,
    /// The lines at each bus that can ever be closed, each with its other end.
    pub adjacent: PerBus<Vec<(LineIx, BusIx)>>,
    pub substations: Vec<BusIx>,
    pub zones: Vec<Zone>,
    /// Whether it has any regulator or capacitor.
    pub regulated: bool,
    /// Whether a dispatch must also hold under AC power flow. Lower bounds stay those of the linear model.
    pub ac: bool,
    pub substation_pu: f64,
    /// How far a voltage may lie below and above the substation's.
    pub max_drop: f64,
    pub max_rise: f64,
    /// Whether the order of the periods, or their sun, can matter: there is or may be a battery, solar in the sun, or
    /// fuel that can run out. Without it, nothing looks at any resource but generators.
    pub sequential: bool,
    pub storage: Storage,
    /// With [`Shortcuts::merged_periods`], the periods that have load, merged by load factor, the peak first. Otherwise
    /// every period, in order.
    pub spans: Vec<Span>,
    /// For each of the scenario's periods, its span.
    pub span_of_period: Vec<Option<usize>>,
    /// The highest load factor, and the most sun.
    pub peak: f64,
    pub peak_sun: f64,
    /// `Σ hours × load_factor`: energy over the event per unit of nominal load.
    pub load_hours: f64,
    pub tiers: Vec<Tier>,
    pub max_outages: usize,
    pub per_year: f64,
    /// The most critical energy that a restoration may lose.
    pub critical_cap: Option<f64>,
    pub offer: Offer,
    /// The loss over the event when nothing is served.
    pub blackout: Loss,
    /// The part of that cost that is in play. It sets only the scale of rounding.
    pub stake: f64,
    /// The most that any plan within the offer can have, with what exists.
    pub most_resources: Resources,
    pub shortcuts: Shortcuts,
}

/// A bus. A substation has no load here, since its own is never shed.
#[derive(Clone, Debug)]
pub(crate) struct Bus {
    pub substation: bool,
    pub candidate: bool,
    /// Nominal load.
    pub p: f64,
    pub q: f64,
    pub critical_share: f64,
    pub existing: Resources,
    /// The most solar that is worth adding: none if there is no sun.
    pub solar_room: f64,
    /// The most reactive power that its capacitor gives.
    pub capacitor: f64,
    pub zone: Option<usize>,
    /// The loss from an hour without its nominal load.
    pub worth: Loss,
}

/// A line. Impedances are divided by the substation's voltage, as `physics` expects.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub from: BusIx,
    pub to: BusIx,
    pub r: f64,
    pub x: f64,
    /// Infinite where the line has no limit.
    pub limit: f64,
    /// How far it can lower the voltage, and how far raise it, on the way from `from` to `to`.
    pub boost: [f64; 2],
    /// The zone that fails with it.
    pub zone: Option<usize>,
    pub control: Control,
    pub normally_closed: bool,
    /// False too for a line that can never be closed, which no attack gains from.
    pub attackable: bool,
    /// Capital costs; `None` where the purchase is not offered or could change nothing.
    pub hardening_cost: Option<f64>,
    pub build_cost: Option<f64>,
}

/// What the operator can do with a line that survives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    Switchable,
    AlwaysClosed,
    AlwaysOpen,
}

/// Hours of the event at one load factor, and one share of its rating that solar can give.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub hours: f64,
    pub load_factor: f64,
    pub sun: f64,
}

impl Network {
    /// Converts a scenario that has passed validation.
    pub fn new(scenario: &Scenario) -> Self {
        Self::for_plan(scenario, &Plan::default())
    }

    /// The same for a plan that may hold batteries or solar though the scenario offers none.
    pub fn for_plan(scenario: &Scenario, plan: &Plan) -> Self {
        Self::build(scenario, Shortcuts::ALL, is_sequential(scenario, plan))
    }

    /// The same feeder under other prices or another cap, for the same plans as this one.
    pub fn under_terms(&self, scenario: &Scenario) -> Self {
        Self::build(scenario, Shortcuts::ALL, self.sequential)
    }

    #[cfg(test)]
    pub fn with_shortcuts(scenario: &Scenario, shortcuts: Shortcuts) -> Self {
        Self::build(scenario, shortcuts, is_sequential(scenario, &Plan::default()))
    }

    fn build(scenario: &Scenario, shortcuts: Shortcuts, sequential: bool) -> Self {
        let loaded = || scenario.feeder.buses.iter().filter(|bus| !bus.substation);
        let base_kw = decade(loaded().map(|bus| bus.p_kw.max(bus.q_kvar.abs())).sum());
        let (spans, span_of_period) = spans(scenario, shortcuts.valid(sequential, false).merged_periods);
        let load_hours: f64 = spans.iter().map(|span| span.hours * span.load_factor).sum();
        let mut tiers = tiers(scenario);
        let blackout: Loss = loaded().map(|bus| whole_loss(&tiers, bus.critical_share, load_hours * bus.p_kw)).sum();
        let base_dollars = decade(blackout.cost) / 100.0;
        for tier in &mut tiers {
            tier.price *= base_kw / base_dollars;
        }

        let mut buses = buses(scenario, base_kw, &tiers);
        let mut lines = branches(scenario, base_kw, base_dollars);
        let mut adjacent: PerBus<Vec<(LineIx, BusIx)>> = buses.iter().map(|_| Vec::new()).collect();
        for (index, line) in lines.iter_enumerated().filter(|(_, line)| line.control != Control::AlwaysOpen) {
            adjacent[line.from].push((index, line.to));
            adjacent[line.to].push((index, line.from));
        }
        let zones = zones(scenario, &adjacent);
        for (index, zone) in zones.iter().enumerate() {
            zone.buses.iter().for_each(|&bus| buses[bus].zone = Some(index));
            zone.lines.iter().for_each(|&line| lines[line].zone = Some(index));
        }
        let (voltage, event, batteries) = (&scenario.voltage, &scenario.event, &scenario.batteries);
        let offer = Offer::new(scenario, buses.iter().filter(|bus| bus.candidate).count(), base_kw, base_dollars);
        let at_buses: Resources = buses.iter().map(|bus| bus.existing + Resources::solar(bus.solar_room)).sum();
        let regulated = lines.iter().any(Branch::boosts) || buses.iter().any(|bus| bus.capacitor > 0.0);
        let is_plain = !regulated && event.max_critical_loss_kwh.is_none() && !spans.is_empty();
        let shortcuts = shortcuts.valid(sequential, is_plain);
        let net = Self {
            base_kw,
            base_dollars,
            adjacent,
            substations: buses.indices().filter(|&bus| buses[bus].substation).collect(),
            zones,
            regulated,
            ac: false,
            substation_pu: voltage.substation_pu,
            max_drop: (voltage.substation_pu - voltage.min_pu).max(LEAST_BAND),
            max_rise: (voltage.max_pu - voltage.substation_pu).max(LEAST_BAND),
            peak: spans.iter().fold(0.0, |peak, span| span.load_factor.max(peak)),
            peak_sun: spans.iter().fold(0.0, |peak, span| span.sun.max(peak)),
            sequential,
            storage: Storage {
                fuel_hours: scenario.scarce_fuel(),
                round_trip: batteries.round_trip,
                initial_charge: batteries.initial_charge,
            },
            spans,
            span_of_period,
            load_hours,
            tiers,
            max_outages: event.max_outages.min(lines.iter().filter(|line| line.attackable).count()),
            per_year: event.per_year,
            critical_cap: event.max_critical_loss_kwh.map(|kwh| kwh / base_kw),
            blackout: buses.iter().map(|bus| bus.worth.times(load_hours)).sum(),
            most_resources: offer.most() + at_buses,
            offer,
            stake: 0.0,
            shortcuts,
            buses,
            lines,
        };
        Self { stake: net.cost_in_play(), ..net }
    }

    /// The cost of a blackout, less that of the subtrees of a substation that cannot fail and keep to their limits.
    fn cost_in_play(&self) -> f64 {
        let forest = Forest::new(self, &[], |line| self.lines[line].normally_closed);
        let LinearFlow { flow, drop } = LinearFlow::at_peak(self, &forest);
        let band = self.band(true);
        let at_risk = |at: usize| {
            let line = forest.slots[at].line.map(|line| &self.lines[line]);
            line.is_none_or(|line| line.attackable || line.loading(flow[at]) > 1.0)
                || !(-band.rise..=band.drop).contains(&drop[at])
        };
        let in_play = forest.parts(self).filter(|part| part.clone().any(at_risk)).flatten();
        let cost: f64 = in_play.map(|at| self.load_hours * self.buses[forest.slots[at].bus].worth.cost).sum();
        cost.max(LEAST_STAKE * self.blackout.cost)
    }

    /// The hours of its spans.
    pub fn hours(&self) -> f64 {
        self.spans.iter().map(|span| span.hours).sum()
    }

    /// The same problem under AC power flow.
    pub fn under_ac(&self) -> Self {
        Self { ac: true, ..self.clone() }
    }

    /// The same value for every bus.
    pub fn per_bus<T: Clone>(&self, value: T) -> PerBus<T> {
        PerBus::from_vec(vec![value; self.buses.len()])
    }

    /// The same value for every line.
    pub fn per_line<T: Clone>(&self, value: T) -> PerLine<T> {
        PerLine::from_vec(vec![value; self.lines.len()])
    }
}

/// The largest power of ten that does not exceed a positive amount; 1,000 for nothing.
fn decade(amount: f64) -> f64 {
    if amount > 1e-9 { 10f64.powi(amount.log10().floor() as i32) } else { 1e3 }
}

fn is_sequential(scenario: &Scenario, plan: &Plan) -> bool {
    scenario.sequential_field().is_some() || !plan.batteries.is_empty() || !plan.solar.is_empty() && scenario.has_sun()
}

/// The spans, and the span of each period.
fn spans(scenario: &Scenario, merged: bool) -> (Vec<Span>, Vec<Option<usize>>) {
    let periods = &scenario.event.periods;
    let span = |&Period { hours, load_factor, solar_factor }: &Period| Span {
        hours,
        load_factor,
        sun: if merged { 0.0 } else { solar_factor },
    };
    let mut spans: Vec<Span> = periods.iter().map(span).collect();
    if !merged {
        return (spans, (0..periods.len()).map(Some).collect());
    }
    spans.retain(|span| span.load_factor > 0.0);
    sort_falling(&mut spans, |span| span.load_factor);
    spans.dedup_by(|next, kept| {
        let same = next.load_factor == kept.load_factor;
        if same {
            kept.hours += next.hours;
        }
        same
    });
    let span_of = periods.iter().map(|period| spans.iter().position(|span| span.load_factor == period.load_factor));
    let span_of = span_of.collect();
    (spans, span_of)
}

fn buses(scenario: &Scenario, base_kw: f64, tiers: &[Tier]) -> PerBus<Bus> {
    let sunny = scenario.has_sun();
    (scenario.feeder.buses.iter())
        .map(|bus| {
            let scale = if bus.substation { 0.0 } else { 1.0 / base_kw };
            Bus {
                substation: bus.substation,
                candidate: bus.takes_generator(),
                p: bus.p_kw * scale,
                q: bus.q_kvar * scale,
                critical_share: bus.critical_share,
                existing: Resources {
                    generator: bus.existing_kw,
                    battery: bus.battery_kw,
                    energy: bus.battery_kwh,
                    solar: bus.solar_kw,
                }
                .times(scale),
                solar_room: if sunny { bus.max_new_solar_kw * scale } else { 0.0 },
                capacitor: bus.capacitor_kvar * scale,
                zone: None,
                worth: whole_loss(tiers, bus.critical_share, bus.p_kw * scale),
            }
        })
        .collect()
}

fn branches(scenario: &Scenario, base_kw: f64, base_dollars: f64) -> PerLine<Branch> {
    let feeder = &scenario.feeder;
    let index: FxHashMap<&str, BusIx> =
        feeder.buses.iter().enumerate().map(|(position, bus)| (bus.id.as_str(), BusIx::new(position))).collect();
    let per_ohm = base_kw / (1e3 * feeder.base_kv.powi(2) * scenario.voltage.substation_pu);
    (feeder.lines.iter())
        .map(|line| {
            let (from, to) = (index[line.from.as_str()], index[line.to.as_str()]);
            let joins_substations = feeder.buses[from.index()].substation && feeder.buses[to.index()].substation;
            let control = match (scenario.reconfiguration && line.switchable && !joins_substations, line.normally_open)
            {
                (true, _) => Control::Switchable,
                (false, false) => Control::AlwaysClosed,
                (false, true) => Control::AlwaysOpen,
            };
            let usable = control != Control::AlwaysOpen;
            let attackable = line.attackable && usable;
            Branch {
                from,
                to,
                r: line.r_ohm * per_ohm,
                x: line.x_ohm * per_ohm,
                limit: line.limit_kva.map_or(f64::INFINITY, |kva| kva / base_kw),
                boost: [-line.boost_min_pu, line.boost_max_pu],
                zone: None,
                control,
                normally_closed: !line.normally_open,
                attackable,
                hardening_cost: line.hardening_cost.filter(|_| attackable).map(|cost| cost / base_dollars),
                build_cost: line.build_cost.filter(|_| usable).map(|cost| cost / base_dollars),
            }
        })
        .collect()
}
