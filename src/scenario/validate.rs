//! The rules that a scenario must meet before it is solved. `docs/scenario-format.md` lists them for users.

use rustc_hash::FxHashMap;

use super::error::{Findings, quoted};
use super::file::shortest;
use super::limits::{
    MAX_BLOCKS, MAX_BOOST_PU, MAX_BUSES, MAX_DOLLARS, MAX_HOURS, MAX_ID_CHARS, MAX_KW, MAX_KWH, MAX_LINES,
    MAX_NAME_CHARS, MAX_OHM, MAX_PERIODS,
};
use super::{Feeder, Period, Scenario, ScenarioError, topology};

/// The values that a number may take.
#[derive(Clone, Copy)]
enum Range {
    Within(f64, f64),
    /// Above zero, up to this.
    Positive(f64),
}
use Range::{Positive, Within};

const SHARE: Range = Within(0.0, 1.0);
const POWER: Range = Within(0.0, MAX_KW);
const HOURS: Range = Within(0.0, MAX_HOURS);
const MONEY: Range = Within(0.0, MAX_DOLLARS);
const PRICE: Range = Within(0.0, 1e6);
const VOLTAGE: Range = Positive(2.0);
const COORDINATE: Range = Within(-1e12, 1e12);

impl Scenario {
    /// Checks every rule of the format, and reports all the faults.
    pub fn validate(&self) -> Result<(), ScenarioError> {
        Self::check_version(self.format.into())?;
        self.check_sizes()?;
        let mut findings = Findings::default();
        self.check_voltage(&mut findings);
        self.check_event(&mut findings);
        self.check_costs(&mut findings);
        self.check_storage(&mut findings);
        check_feeder(&self.feeder, &mut findings);
        findings.finish()
    }

    pub(super) fn check_version(format: f64) -> Result<(), ScenarioError> {
        let (known, found) = (Self::FORMAT, shortest(format));
        let message = match format - f64::from(known) {
            0.0 => return Ok(()),
            1.0.. => format!("format {found} is newer than this release, which reads format {known}; update Holdfast"),
            _ => format!("must be {known}, not {found}"),
        };
        Err(ScenarioError::at("format", message))
    }

    pub(super) fn check_sizes(&self) -> Result<(), ScenarioError> {
        let mut findings = Findings::default();
        let cycle = self.event.profile.as_ref().map_or(0, |profile| profile.periods.len());
        for (field, size, unit, limit) in [
            ("name", self.name.chars().count(), "characters", MAX_NAME_CHARS),
            ("event.periods", self.event.periods.len(), "periods", MAX_PERIODS),
            ("event.profile.periods", cycle, "periods", MAX_PERIODS),
            ("demand_response.blocks", self.demand_response.blocks.len(), "blocks", MAX_BLOCKS),
            ("feeder.buses", self.feeder.buses.len(), "buses", MAX_BUSES),
            ("feeder.lines", self.feeder.lines.len(), "lines", MAX_LINES),
        ] {
            if size > limit {
                findings.add(field, format!("has {size} {unit}; the limit is {limit}"));
            }
        }
        findings.finish()
    }

    fn check_voltage(&self, findings: &mut Findings) {
        let (min, max, source) = (self.voltage.min_pu, self.voltage.max_pu, self.voltage.substation_pu);
        let mut part = Part::new(findings, "voltage");
        if !(part.number("min_pu", min, VOLTAGE) & part.number("max_pu", max, VOLTAGE)) {
            part.number("substation_pu", source, VOLTAGE);
        } else if min > max {
            part.fault("min_pu", format!("must not exceed max_pu, but {min} is above {max}"));
        } else if !(min..=max).contains(&source) {
            part.fault("substation_pu", format!("must lie in the band from {min} to {max}, not {}", shortest(source)));
        }
    }

    fn check_event(&self, findings: &mut Findings) {
        let mut part = Part::new(findings, "event");
        part.number("per_year", self.event.per_year, Within(0.0, 1e4));
        part.optional("max_critical_loss_kwh", self.event.max_critical_loss_kwh, Within(0.0, 1e12));
        check_periods("event.periods", &self.event.periods, findings);
        if let Some(profile) = &self.event.profile {
            let mut part = Part::new(findings, "event.profile");
            part.number("start_hour", profile.start_hour, HOURS);
            part.optional("step_hours", profile.step_hours, Positive(MAX_HOURS));
            check_periods("event.profile.periods", &profile.periods, findings);
        }
    }

    fn check_costs(&self, findings: &mut Findings) {
        let offer = &self.generators;
        let mut part = Part::new(findings, "generators");
        let (min, max) = (offer.min_kw, offer.max_kw);
        if part.number("min_kw", min, POWER) & part.number("max_kw", max, POWER) && min > max {
            part.fault("min_kw", format!("must not exceed max_kw, but {min} is above {max}"));
        }
        part.number("power_factor", offer.power_factor, Within(0.1, 1.0));
        part.number("cost_per_kw", offer.cost_per_kw, PRICE);
        part.number("fixed_cost", offer.fixed_cost, MONEY);
        part.number("maintenance_cost", offer.maintenance_cost, MONEY);
        part.number("lifetime_years", offer.lifetime_years, Within(0.1, 1000.0));
        part.number("discount_rate", offer.discount_rate, SHARE);
        part.optional("fuel_hours", offer.fuel_hours, HOURS);

        let mut part = Part::new(findings, "shedding");
        part.number("critical_per_kwh", self.shedding.critical_per_kwh, PRICE);
        part.number("interruptible_per_kwh", self.shedding.interruptible_per_kwh, PRICE);
        for (index, block) in self.demand_response.blocks.iter().enumerate() {
            let mut part = Part::new(findings, "demand_response.blocks").item(index);
            part.number("share", block.share, SHARE);
            part.number("price_per_kwh", block.price_per_kwh, PRICE);
        }
        Part::new(findings, "").optional("capital_budget", self.capital_budget, MONEY);
    }

    fn check_storage(&self, findings: &mut Findings) {
        let offer = &self.batteries;
        let mut part = Part::new(findings, "batteries");
        for (field, value, range) in [
            ("min_kw", offer.min_kw, POWER),
            ("max_kw", offer.max_kw, POWER),
            ("min_hours", offer.min_hours, HOURS),
            ("max_hours", offer.max_hours, HOURS),
            ("fixed_cost", offer.fixed_cost, MONEY),
            ("cost_per_kw", offer.cost_per_kw, PRICE),
            ("cost_per_kwh", offer.cost_per_kwh, PRICE),
        ] {
            part.optional(field, value, range);
            if value.is_none() && offer.max_count > 0 {
                part.fault(field, "is needed, since max_count puts batteries on offer".into());
            }
        }
        for (unit, least, most) in [("kw", offer.min_kw, offer.max_kw), ("hours", offer.min_hours, offer.max_hours)] {
            if let Some((min, max)) = least.zip(most).filter(|(min, max)| min > max) {
                part.fault(&format!("min_{unit}"), format!("must not exceed max_{unit}, but {min} is above {max}"));
            }
        }
        part.number("round_trip", offer.round_trip, Positive(1.0));
        part.number("initial_charge", offer.initial_charge, SHARE);

        let mut part = Part::new(findings, "solar");
        part.optional("cost_per_kw", self.solar.cost_per_kw, PRICE);
        let roomy = self.feeder.buses.iter().find(|bus| bus.max_new_solar_kw > 0.0);
        if let Some(bus) = roomy.filter(|_| self.solar.cost_per_kw.is_none()) {
            let bus = quoted(&bus.id);
            part.fault("cost_per_kw", format!("is needed, since bus {bus} has room for solar (max_new_solar_kw)"));
        }
    }
}

fn check_periods(path: &'static str, periods: &[Period], findings: &mut Findings) {
    if periods.is_empty() {
        findings.add(path, "the event needs at least one period");
    }
    for (index, period) in periods.iter().enumerate() {
        let mut part = Part::new(findings, path).item(index);
        part.number("hours", period.hours, Positive(MAX_HOURS));
        part.number("load_factor", period.load_factor, Within(0.0, 10.0));
        part.number("solar_factor", period.solar_factor, SHARE);
    }
}

fn check_feeder(feeder: &Feeder, findings: &mut Findings) {
    Part::new(findings, "feeder").number("base_kv", feeder.base_kv, Within(0.01, 2000.0));
    let buses = check_buses(feeder, findings);
    let ends = check_lines(feeder, &buses, findings);
    if !feeder.buses.iter().any(|bus| bus.substation) {
        findings.add(
            "feeder.buses",
            "there is no substation; set \"substation\": true on the bus that supplies the feeder",
        );
    } else if buses.len() == feeder.buses.len() && ends.len() == feeder.lines.len() {
        // With a wrong id, every fault in the topology would only be an echo of it.
        topology::check(feeder, &ends, findings);
    }
}

/// Returns the position of each id.
fn check_buses<'a>(feeder: &'a Feeder, findings: &mut Findings) -> FxHashMap<&'a str, usize> {
    let mut positions = FxHashMap::default();
    for (index, bus) in feeder.buses.iter().enumerate() {
        let mut part = Part::new(findings, "feeder.buses").item(index).named("bus", &bus.id);
        part.id(&bus.id, *positions.entry(bus.id.as_str()).or_insert(index));
        part.number("p_kw", bus.p_kw, POWER);
        part.number("q_kvar", bus.q_kvar, Within(-MAX_KW, MAX_KW));
        part.number("critical_share", bus.critical_share, SHARE);
        part.number("existing_kw", bus.existing_kw, POWER);
        part.number("solar_kw", bus.solar_kw, POWER);
        part.number("max_new_solar_kw", bus.max_new_solar_kw, POWER);
        part.number("battery_kw", bus.battery_kw, POWER);
        if part.number("battery_kwh", bus.battery_kwh, Within(0.0, MAX_KWH))
            && bus.battery_kwh > 0.0
            && bus.battery_kw == 0.0
        {
            part.fault("battery_kw", "must be above 0 where battery_kwh is, or the battery could give nothing".into());
        }
        part.number("capacitor_kvar", bus.capacitor_kvar, POWER);
        part.optional("x", bus.x, COORDINATE);
        part.optional("y", bus.y, COORDINATE);
        if bus.x.is_some() != bus.y.is_some() {
            part.fault(if bus.x.is_none() { "x" } else { "y" }, "give both x and y, or neither".into());
        }
    }
    positions
}

/// Returns the positions of the ends of each line that has two.
fn check_lines(feeder: &Feeder, buses: &FxHashMap<&str, usize>, findings: &mut Findings) -> Vec<[usize; 2]> {
    let mut positions = FxHashMap::default();
    let mut ends = Vec::new();
    for (index, line) in feeder.lines.iter().enumerate() {
        let mut part = Part::new(findings, "feeder.lines").item(index).named("line", &line.id);
        part.id(&line.id, *positions.entry(line.id.as_str()).or_insert(index));
        let [from, to] = [("from", &line.from), ("to", &line.to)].map(|(field, id)| {
            let position = buses.get(id.as_str()).copied();
            if position.is_none() {
                part.fault(field, format!("there is no bus {}", quoted(id)));
            }
            position
        });
        match from.zip(to) {
            Some((from, to)) if from == to => part.fault("to", format!("both ends are at bus {}", quoted(&line.to))),
            Some((from, to)) => ends.push([from, to]),
            None => {}
        }
        part.number("r_ohm", line.r_ohm, Within(0.0, MAX_OHM));
        part.number("x_ohm", line.x_ohm, Within(-MAX_OHM, MAX_OHM));
        if line.limit_kva == Some(0.0) {
            part.fault("limit_kva", "must be above 0; leave it out for no limit".into());
        } else {
            part.optional("limit_kva", line.limit_kva, Positive(1e12));
        }
        part.number("boost_min_pu", line.boost_min_pu, Within(-MAX_BOOST_PU, 0.0));
        part.number("boost_max_pu", line.boost_max_pu, Within(0.0, MAX_BOOST_PU));
        part.optional("hardening_cost", line.hardening_cost, MONEY);
        part.optional("build_cost", line.build_cost, MONEY);
        if line.build_cost.is_some() && !(line.normally_open && line.switchable) {
            part.fault("build_cost", "a candidate tie must be normally open and switchable".into());
        }
    }
    ends
}

/// One object of the file under examination. Its path is spelt out only when there is a fault to report.
struct Part<'a> {
    findings: &'a mut Findings,
    path: &'static str,
    index: Option<usize>,
    name: Option<(&'static str, &'a str)>,
}

impl<'a> Part<'a> {
    fn new(findings: &'a mut Findings, path: &'static str) -> Self {
        Self { findings, path, index: None, name: None }
    }

    fn item(self, index: usize) -> Self {
        Self { index: Some(index), ..self }
    }

    fn named(self, kind: &'static str, id: &'a str) -> Self {
        Self { name: Some((kind, id)), ..self }
    }

    fn fault(&mut self, field: &str, message: String) {
        let index = self.index.map(|index| format!("[{index}]")).unwrap_or_default();
        let name = self.name.map(|(kind, id)| format!(" ({kind} {})", quoted(id))).unwrap_or_default();
        self.findings.add(format!("{}{index}.{field}", self.path).trim_start_matches('.'), message + &name);
    }

    /// Returns whether the value is in range.
    fn number(&mut self, field: &str, value: f64, range: Range) -> bool {
        let rule = match range {
            _ if !value.is_finite() => "a finite number".into(),
            Within(low, high) if value < low || value > high => format!("from {low} to {high}"),
            Positive(high) if value <= 0.0 || value > high => format!("above 0 and at most {high}"),
            _ => return true,
        };
        self.fault(field, format!("must be {rule}, not {}", shortest(value)));
        false
    }

    fn optional(&mut self, field: &str, value: Option<f64>, range: Range) {
        if let Some(value) = value {
            self.number(field, value, range);
        }
    }

    /// `first` is the position of the first item with this id.
    fn id(&mut self, id: &str, first: usize) {
        let message = if id.trim().is_empty() {
            "must not be empty".into()
        } else if id.chars().count() > MAX_ID_CHARS {
            format!("must be at most {MAX_ID_CHARS} characters long")
        } else if id.contains(char::is_control) {
            "must not hold line breaks or other control characters".into()
        } else if self.index != Some(first) {
            format!("repeats the id of {}[{first}]; each needs its own", self.path)
        } else {
            return;
        };
        self.fault("id", message);
    }
}
