//! What the diagram says of each bus and line, in its symbols' terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::zoning::Zoning;
use crate::report::{AreaKind, Asset, AssetKind, PlanReport, Restoration};
use crate::scenario::{Bus, Plan, Scenario};

/// What is shown on top of a feeder. Ids that the feeder lacks are ignored.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Overlay {
    pub plan: Plan,
    pub outages: Vec<String>,
    pub restoration: Option<Restoration>,
    /// The period whose voltages and flows are quoted; by default that of the highest load.
    pub period: Option<usize>,
}

impl Overlay {
    pub(crate) fn new(plan: Plan, outages: Vec<String>) -> Self {
        Self { plan, outages, ..Self::default() }
    }

    pub(crate) fn of(restoration: &Restoration) -> Self {
        Self {
            restoration: Some(restoration.clone()),
            ..Self::new(restoration.plan.clone(), restoration.outages.clone())
        }
    }

    pub(crate) fn of_report(report: &PlanReport) -> Self {
        Self { restoration: report.restoration.clone(), ..Self::new(report.plan.clone(), report.outages.clone()) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BusClass {
    Substation,
    Critical,
    PartlyCritical,
    Interruptible,
    NoLoad,
}

impl BusClass {
    pub(crate) fn of(bus: &Bus) -> Self {
        match bus.critical_share {
            _ if bus.substation => Self::Substation,
            _ if bus.p_kw == 0.0 => Self::NoLoad,
            1.0.. => Self::Critical,
            share if share > 0.0 => Self::PartlyCritical,
            _ => Self::Interruptible,
        }
    }

    pub(crate) fn is_critical(self) -> bool {
        matches!(self, Self::Critical | Self::PartlyCritical)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Substation => "Substation",
            Self::Critical => "Critical load",
            Self::PartlyCritical => "Partly critical load",
            Self::Interruptible => "Interruptible load",
            Self::NoLoad => "No load",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Supply {
    /// There is no restoration to tell.
    Unknown,
    Substation,
    /// Numbered from 1 in the restoration's order.
    Microgrid(usize),
    Dark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Switching {
    Closed,
    OpenTie,
    /// A tie that the restoration closes.
    ClosedTie,
    /// A normally closed line that the restoration opens.
    Opened,
    /// A tie that has not been bought.
    Candidate,
    /// A normally closed line that touches a failed zone.
    Isolated,
    Failed,
}

impl Switching {
    pub(crate) fn conducts(self) -> bool {
        matches!(self, Self::Closed | Self::ClosedTie)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Closed => "Closed",
            Self::OpenTie => "Open tie",
            Self::ClosedTie => "Switched closed",
            Self::Opened => "Switched open",
            Self::Candidate => "Candidate tie",
            Self::Isolated => "Out with its zone",
            Self::Failed => "Attacked line",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BusLook {
    pub id: String,
    pub class: BusClass,
    pub supply: Supply,
    pub load_kw: f64,
    /// The new ones first.
    pub assets: Vec<Asset>,
    /// Whether it has solar that gives nothing, as no source in its area forms a grid.
    pub stranded: bool,
    /// Present in a live area.
    pub dispatch: Option<Dispatch>,
    /// Whether any period sheds critical load here.
    pub loses_critical: bool,
    pub served_kw: Option<f64>,
    pub voltage_pu: Option<f64>,
    pub capacitor: Option<Setting>,
    /// The number of the failed zone that it lies in.
    pub failed_zone: Option<usize>,
    pub lumped: Vec<String>,
}

/// What the batteries, solar and fuel of a bus do in one period.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dispatch {
    pub solar_kw: f64,
    /// Under 0 while it charges.
    pub battery_kw: f64,
    pub stored_kwh: f64,
    pub fuel_left_kwh: Option<f64>,
}

impl BusLook {
    pub(crate) fn asset(&self, kind: AssetKind, new: bool) -> Option<Asset> {
        self.assets.iter().copied().find(|asset| asset.kind == kind && asset.new == new)
    }

    pub(crate) fn generator_kw(&self, new: bool) -> Option<f64> {
        self.asset(AssetKind::Generator, new).map(|generator| generator.kw)
    }

    pub(super) fn has(&self, kind: AssetKind) -> bool {
        self.assets.iter().any(|asset| asset.kind == kind)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LineLook {
    pub id: String,
    pub ends: [String; 2],
    pub switching: Switching,
    pub supply: Supply,
    pub hardened: bool,
    pub built: bool,
    pub flow_kw: Option<f64>,
    /// Whether it has a switch, on a feeder where that sets it apart.
    pub switch: bool,
    pub regulator: Option<Setting>,
    pub can_fail: bool,
}

/// A capacitor's range in kvar or a regulator's in per unit, and where the restoration sets it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Setting {
    pub range: [f64; 2],
    pub value: Option<f64>,
}

/// The state of every bus and line, in the feeder's order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Looks {
    pub buses: Vec<BusLook>,
    pub lines: Vec<LineLook>,
    pub zoning: Zoning,
    /// The numbers of the microgrids that a line joins, the lower first.
    pub borders: Vec<[usize; 2]>,
}

impl Looks {
    pub(crate) fn new(scenario: &Scenario, overlay: &Overlay) -> Self {
        let (feeder, zoning) = (&scenario.feeder, Zoning::new(scenario, &overlay.outages));
        let (plan, restoration) = (&overlay.plan, overlay.restoration.as_ref());
        let supplies = restoration.map(supplies).unwrap_or_default();
        let supply = |id: &str| supplies.get(id).copied().unwrap_or(Supply::Unknown);
        let periods = restoration.map_or(&[][..], |restoration| &restoration.periods);
        let period = overlay.period.and_then(|period| periods.get(period)).or_else(|| restoration?.peak());
        let mut bought = FxHashMap::<&str, Vec<Asset>>::default();
        Asset::bought(plan).for_each(|(bus, asset)| bought.entry(bus).or_default().push(asset));
        let bus_look = |(index, bus): (usize, &Bus)| {
            let state = period.and_then(|period| period.buses.get(index)).filter(|state| state.id == bus.id);
            let mut states = periods.iter().filter_map(|period| period.buses.get(index));
            let failed_zone = zoning.of_bus(index).and_then(|zone| zone.failure);
            // A zone goes dark at once, though its restoration may still be on the way.
            let is_dark = failed_zone.is_some() && !matches!(supply(&bus.id), Supply::Microgrid(_));
            let output_kvar = state.filter(|state| state.voltage_pu.is_some()).map(|state| state.capacitor_kvar);
            let assets: Vec<Asset> =
                bought.get(&*bus.id).into_iter().flatten().copied().chain(Asset::existing(bus)).collect();
            BusLook {
                id: bus.id.clone(),
                class: BusClass::of(bus),
                supply: if is_dark { Supply::Dark } else { supply(&bus.id) },
                load_kw: bus.p_kw,
                stranded: supply(&bus.id) == Supply::Dark && assets.iter().any(|asset| asset.kind == AssetKind::Solar),
                assets,
                dispatch: state.filter(|state| state.voltage_pu.is_some()).map(|state| Dispatch {
                    solar_kw: state.solar_kw,
                    battery_kw: state.discharge_kw - state.charge_kw,
                    stored_kwh: state.stored_kwh,
                    fuel_left_kwh: state.fuel_left_kwh,
                }),
                loses_critical: state.is_some() && states.any(|state| state.shed_critical_kw > 1e-3),
                served_kw: state.map(|state| state.served_kw),
                voltage_pu: state.and_then(|state| state.voltage_pu),
                capacitor: (bus.capacitor_kvar > 0.0)
                    .then_some(Setting { range: [0.0, bus.capacitor_kvar], value: output_kvar }),
                failed_zone,
                lumped: bus.lumped.clone(),
            }
        };
        let shows_switches = zoning.isolates || feeder.lines.iter().any(|line| !line.switchable && !line.normally_open);
        let closed: Option<FxHashSet<&str>> = restoration.map(|r| r.closed_lines.iter().map(String::as_str).collect());
        let [built_lines, hardened_lines] = [&plan.built_lines, &plan.hardened_lines].map(FxHashSet::from_iter);
        let lines = feeder.lines.iter().enumerate().map(|(index, line)| {
            let (built, hardened) = (built_lines.contains(&line.id), hardened_lines.contains(&line.id));
            let is_closed = closed.as_ref().map_or(!line.normally_open, |closed| closed.contains(&*line.id));
            let switching = match (line.normally_open, is_closed) {
                _ if overlay.outages.contains(&line.id) => Switching::Failed,
                (false, _) if zoning.at_ends(index).any(|zone| zone.failure.is_some()) => Switching::Isolated,
                (true, false) if line.build_cost.is_some() && !built => Switching::Candidate,
                (true, false) => Switching::OpenTie,
                (true, true) => Switching::ClosedTie,
                (false, false) => Switching::Opened,
                (false, true) => Switching::Closed,
            };
            let state =
                period.and_then(|period| period.lines.get(index)).filter(|state| state.id == line.id && is_closed);
            LineLook {
                id: line.id.clone(),
                ends: [line.from.clone(), line.to.clone()],
                switching,
                supply: if switching.conducts() { supply(&line.from) } else { Supply::Unknown },
                hardened,
                built,
                flow_kw: state.map(|state| state.p_kw.abs()),
                switch: shows_switches && line.switchable,
                regulator: line.boosts().then(|| Setting {
                    range: [line.boost_min_pu, line.boost_max_pu],
                    value: state.filter(|_| supply(&line.from) != Supply::Dark).map(|state| state.boost_pu),
                }),
                can_fail: line.attackable && !hardened,
            }
        });
        let borders = feeder.lines.iter().filter_map(|line| match (supply(&line.from), supply(&line.to)) {
            (Supply::Microgrid(one), Supply::Microgrid(other)) if one != other => {
                Some([one.min(other), one.max(other)])
            }
            _ => None,
        });
        let buses = feeder.buses.iter().enumerate().map(bus_look).collect();
        Self { buses, lines: lines.collect(), borders: borders.collect(), zoning }
    }
}

fn supplies(restoration: &Restoration) -> FxHashMap<&str, Supply> {
    let (mut supplies, mut microgrids) = (FxHashMap::default(), 0);
    for area in &restoration.areas {
        microgrids += usize::from(area.kind == AreaKind::Microgrid);
        let supply = match area.kind {
            AreaKind::Substation => Supply::Substation,
            AreaKind::Microgrid => Supply::Microgrid(microgrids),
            AreaKind::Dark => Supply::Dark,
        };
        supplies.extend(area.buses.iter().map(|id| (id.as_str(), supply)));
    }
    supplies
}
