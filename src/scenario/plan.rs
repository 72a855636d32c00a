//! What is bought: generators, batteries, solar, hardening and ties.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize, Serializer};

use super::error::{Findings, quoted};
use super::limits::{MAX_KW, MAX_KWH};
use super::{Feeder, Line, Scenario, ScenarioError};

/// A set of purchases, by bus and line id. The default buys nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Plan {
    pub generators: Vec<Generator>,
    pub batteries: Vec<Battery>,
    pub solar: Vec<Solar>,
    pub hardened_lines: Vec<String>,
    pub built_lines: Vec<String>,
}

/// A generator and its rating.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Generator {
    pub bus: String,
    pub kw: f64,
}

impl Generator {
    /// A generator of `kw` at the bus with this id.
    pub fn new(bus: impl Into<String>, kw: f64) -> Self {
        Self { bus: bus.into(), kw }
    }
}

/// A battery with its rating and the energy that it can hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Battery {
    pub bus: String,
    pub kw: f64,
    pub kwh: f64,
}

impl Battery {
    /// A battery of `kw` and `kwh` at the bus with this id.
    pub fn new(bus: impl Into<String>, kw: f64, kwh: f64) -> Self {
        Self { bus: bus.into(), kw, kwh }
    }
}

/// Solar and its rating.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solar {
    pub bus: String,
    pub kw: f64,
}

impl Solar {
    /// Solar of `kw` at the bus with this id.
    pub fn new(bus: impl Into<String>, kw: f64) -> Self {
        Self { bus: bus.into(), kw }
    }
}

impl Plan {
    /// Writes it as links, files and saved studies hold it: with no list of batteries or solar unless it buys some.
    pub(crate) fn serialize_briefly<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Brief<'a> {
            generators: &'a [Generator],
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            batteries: &'a [Battery],
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            solar: &'a [Solar],
            hardened_lines: &'a [String],
            built_lines: &'a [String],
        }
        let Self { generators, batteries, solar, hardened_lines, built_lines } = self;
        Brief { generators, batteries, solar, hardened_lines, built_lines }.serialize(to)
    }

    /// Checks that everything bought exists in `scenario`. A plan to examine need not keep to the offer: its units may
    /// be of any number and size, at any bus but a substation, and it may exceed the budget. A missing price counts as
    /// 0.
    pub(crate) fn validate(&self, scenario: &Scenario) -> Result<(), ScenarioError> {
        let mut findings = Findings::default();
        let buses: FxHashMap<&str, bool> =
            scenario.feeder.buses.iter().map(|bus| (bus.id.as_str(), bus.substation)).collect();
        let generators = self.generators.iter().map(|unit| ("generators", "generator", &unit.bus, unit.kw, 0.0));
        let batteries = self.batteries.iter().map(|unit| ("batteries", "battery", &unit.bus, unit.kw, unit.kwh));
        let solar = self.solar.iter().map(|unit| ("solar", "solar array", &unit.bus, unit.kw, 0.0));
        let mut seen = FxHashSet::default();
        for (field, noun, bus, kw, kwh) in generators.chain(batteries).chain(solar) {
            let fault = match buses.get(bus.as_str()) {
                None => "is not in the feeder".into(),
                Some(true) => format!("is a substation, which takes no {noun}"),
                _ if !seen.insert((field, bus)) => format!("is given twice; a bus takes one new {noun}"),
                _ if !(0.0..=MAX_KW).contains(&kw) => format!("needs a rating from 0 to {MAX_KW} kW, not {kw:?}"),
                _ if !(0.0..=MAX_KWH).contains(&kwh) => format!("needs from 0 to {MAX_KWH} kWh, not {kwh:?}"),
                _ if kwh > 0.0 && kw == 0.0 => "needs a rating above 0 kW, or the battery could give nothing".into(),
                _ => continue,
            };
            findings.add(field, format!("bus {} {fault}", quoted(bus)));
        }
        check_lines(&mut findings, scenario, "hardened_lines", &self.hardened_lines, &|line| {
            if line.hardening_cost.is_none() {
                return Some("has no hardening_cost, so it cannot be hardened");
            }
            self.lacks(line).then_some("is a candidate tie; build it too if it is to be hardened")
        });
        check_lines(&mut findings, scenario, "built_lines", &self.built_lines, &|line| {
            line.build_cost.is_none().then_some("has no build_cost, so it is not a candidate tie")
        });
        findings.finish()
    }

    /// Checks that these lines can be out under this plan. They may be more than `max_outages`, and not `attackable`.
    pub(crate) fn validate_outages(&self, scenario: &Scenario, outages: &[String]) -> Result<(), ScenarioError> {
        let mut findings = Findings::default();
        check_lines(&mut findings, scenario, "outages", outages, &|line| {
            if self.hardened_lines.contains(&line.id) {
                return Some("is hardened, so it cannot fail");
            }
            self.lacks(line).then_some("is a candidate tie that is not built, so it cannot fail")
        });
        findings.finish()
    }

    /// Why a solve of `scenario` could not have chosen this plan, which costs `capital_cost` there, if it could not.
    pub(crate) fn outside_offer(&self, scenario: &Scenario, capital_cost: f64) -> Option<&'static str> {
        /// A solve keeps to its limits within this share.
        const ROUNDING: f64 = 1e-6;
        let over = |value: f64, limit: f64| value > limit + ROUNDING * limit.max(1.0);
        let (offer, feeder) = (&scenario.generators, &scenario.feeder);
        let is_site = |id: &String| feeder.buses.iter().any(|bus| bus.id == *id && bus.takes_generator());
        let within = |value: f64, least: f64, most: f64| !over(value, most) && !over(least, value);
        let is_size = |unit: &Generator| within(unit.kw, offer.min_kw, offer.max_kw);
        let batteries = &scenario.batteries;
        let [min_kw, max_kw, min_hours, max_hours] =
            [batteries.min_kw, batteries.max_kw, batteries.min_hours, batteries.max_hours]
                .map(|end| end.unwrap_or(0.0));
        let is_battery_size = |unit: &Battery| {
            within(unit.kw, min_kw, max_kw) && within(unit.kwh, min_hours * unit.kw, max_hours * unit.kw)
        };
        let has_room =
            |unit: &Solar| feeder.buses.iter().any(|bus| bus.id == unit.bus && !over(unit.kw, bus.max_new_solar_kw));
        [
            (self.generators.len() > offer.max_count, "more generators than are allowed"),
            (!self.generators.iter().all(|unit| is_site(&unit.bus)), "a generator at a bus that is no site"),
            (!self.generators.iter().all(is_size), "a generator of a size that is not offered"),
            (self.batteries.len() > batteries.max_count, "more batteries than are allowed"),
            (!self.batteries.iter().all(|unit| is_site(&unit.bus)), "a battery at a bus that is no site"),
            (!self.batteries.iter().all(is_battery_size), "a battery of a size that is not offered"),
            (!self.solar.iter().all(has_room), "more solar than a bus has room for"),
            (self.validate(scenario).is_err(), "hardening or a tie that is not offered"),
            (scenario.capital_budget.is_some_and(|budget| over(capital_cost, budget)), "more than the budget allows"),
        ]
        .into_iter()
        .find_map(|(applies, reason)| applies.then_some(reason))
    }

    /// This plan, made for `own`, as it would stand in `other`, or the first thing that `other` has no place for.
    /// What `other` has no price for keeps that of `own`, and a tie that it has is not built again.
    /// A line is the same only if its name and its ends are.
    pub(crate) fn moved(&self, own: &Scenario, other: &Scenario) -> Result<(Self, Scenario), String> {
        let (mut plan, mut scenario) = (self.clone(), other.clone());
        if !self.batteries.is_empty() {
            let (offer, own) = (&mut scenario.batteries, &own.batteries);
            offer.fixed_cost = offer.fixed_cost.or(own.fixed_cost);
            offer.cost_per_kw = offer.cost_per_kw.or(own.cost_per_kw);
            offer.cost_per_kwh = offer.cost_per_kwh.or(own.cost_per_kwh);
        }
        if !self.solar.is_empty() {
            scenario.solar.cost_per_kw = scenario.solar.cost_per_kw.or(own.solar.cost_per_kw);
        }
        let Feeder { buses, lines, .. } = &mut scenario.feeder;
        let is_same = |one: &Line, other: &Line| {
            one.id == other.id
                && ([&one.from, &one.to] == [&other.from, &other.to]
                    || [&one.from, &one.to] == [&other.to, &other.from])
        };
        for line in &own.feeder.lines {
            let (built, hardened) = (self.built_lines.contains(&line.id), self.hardened_lines.contains(&line.id));
            if !built && !hardened {
                continue;
            }
            if let Some(there) = lines.iter_mut().find(|there| is_same(there, line)) {
                plan.built_lines.retain(|id| *id != there.id || there.build_cost.is_some());
                there.hardening_cost = there.hardening_cost.or(line.hardening_cost.filter(|_| hardened));
            } else if built && [&line.from, &line.to].iter().all(|end| buses.iter().any(|bus| bus.id == **end)) {
                // Another line may have its name there.
                let mut id = line.id.clone();
                while lines.iter().any(|there| there.id == id) {
                    id.push('+');
                }
                let bought = plan.built_lines.iter_mut().chain(&mut plan.hardened_lines);
                bought.filter(|bought| **bought == line.id).for_each(|bought| bought.clone_from(&id));
                lines.push(Line { id, ..line.clone() });
            } else {
                return Err(format!(
                    "line {} from {} to {} is not in the feeder",
                    quoted(&line.id),
                    quoted(&line.from),
                    quoted(&line.to)
                ));
            }
        }
        match plan.validate(&scenario) {
            Ok(()) => Ok((plan, scenario)),
            Err(mut error) => Err(error.problems.swap_remove(0).message),
        }
    }

    /// Those of `outages` that this plan leaves able to fail: it has not hardened them, and they exist.
    pub(crate) fn exposed(&self, scenario: &Scenario, outages: &[String]) -> Vec<String> {
        let fails = |id: &&String| self.validate_outages(scenario, std::slice::from_ref(id)).is_ok();
        outages.iter().filter(fails).cloned().collect()
    }

    fn lacks(&self, line: &Line) -> bool {
        line.build_cost.is_some() && !self.built_lines.contains(&line.id)
    }
}

/// Checks that `ids` are distinct lines of the feeder, to none of which `objection` objects.
fn check_lines(
    findings: &mut Findings,
    scenario: &Scenario,
    field: &str,
    ids: &[String],
    objection: &dyn Fn(&Line) -> Option<&'static str>,
) {
    if ids.is_empty() {
        return;
    }
    let lines: FxHashMap<&str, &Line> = scenario.feeder.lines.iter().map(|line| (line.id.as_str(), line)).collect();
    let mut seen = FxHashSet::default();
    for id in ids {
        let fault = match lines.get(id.as_str()) {
            None => Some("is not in the feeder"),
            Some(_) if !seen.insert(id) => Some("is given twice"),
            Some(line) => objection(line),
        };
        if let Some(fault) = fault {
            findings.add(field, format!("line {} {fault}", quoted(id)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::examples;

    fn example(slug: &str) -> Scenario {
        examples::find(slug).unwrap().scenario()
    }

    fn with_generators(units: &[(&str, f64)]) -> Plan {
        Plan { generators: units.iter().map(|&(bus, kw)| Generator::new(bus, kw)).collect(), ..Plan::default() }
    }

    #[test]
    fn each_way_out_of_the_offer_is_named() {
        let mut scenario = example("ieee33");
        (scenario.generators.max_count, scenario.capital_budget) = (1, Some(1e5));
        scenario.feeder.buses[4].candidate = false;
        let hardened = Plan { hardened_lines: vec!["1-2".into()], ..Plan::default() };
        let most = scenario.generators.max_kw;
        for (plan, capital, word) in [
            (with_generators(&[("8", most), ("9", most)]), 0.0, "more generators"),
            (with_generators(&[("5", most)]), 0.0, "no site"),
            (with_generators(&[("8", most + 1.0)]), 0.0, "size"),
            (with_generators(&[("8", 1.0)]), 0.0, "size"),
            (hardened, 0.0, "hardening"),
            (Plan::default(), 1e5 + 1.0, "budget"),
        ] {
            assert!(plan.outside_offer(&scenario, capital).unwrap().contains(word), "{word}");
        }
        assert_eq!(with_generators(&[("8", most + 1e-7)]).outside_offer(&scenario, 1e5), None);
    }

    #[test]
    fn a_plan_takes_its_hardening_and_ties_to_a_study_that_offers_none() {
        let (own, other) = (example("ieee33-hardening"), example("ieee33"));
        let plan = Plan { hardened_lines: vec!["1-2".into()], built_lines: vec!["14-31".into()], ..Plan::default() };
        let (moved, mut scenario) = plan.moved(&own, &other).unwrap();
        assert_eq!((&moved, scenario.validate()), (&plan, Ok(())));
        assert_eq!(scenario.feeder.lines[0].hardening_cost, own.feeder.lines[0].hardening_cost);
        assert_eq!(plan.exposed(&scenario, &["1-2".into(), "2-3".into(), "gone".into()]), ["2-3"]);

        scenario.feeder.lines.last_mut().unwrap().build_cost = None;
        assert!(plan.moved(&own, &scenario).unwrap().0.built_lines.is_empty());
        scenario.feeder.lines.last_mut().unwrap().to = "3".into();
        let (moved, beside) = plan.moved(&own, &scenario).unwrap();
        let tie = beside.feeder.lines.last().unwrap();
        assert_eq!([&moved.built_lines[0], &tie.id, &tie.to], ["14-31+", "14-31+", "31"]);
        scenario.feeder.lines[0].to = "3".into();
        assert!(plan.moved(&own, &scenario).unwrap_err().starts_with("line \"1-2\" from"));
        let refusal = with_generators(&[("8", 100.0)]).moved(&own, &example("village")).unwrap_err();
        assert_eq!(refusal, "bus \"8\" is not in the feeder");
    }
}
