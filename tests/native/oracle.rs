//! Brute force, written from the model's statement and sharing no code with the crate.
//!
//! It lists purchases, attacks and the trees of radial switch states, prices each tree with one plain LP, and takes
//! minima and maxima over bit sets. It reads a scenario's fields and nothing else.

mod dispatch;
mod switching;

use holdfast::{Battery, Generator, Isolation, Plan, Scenario};
use rustc_hash::FxHashMap;
use switching::Switching;

/// A set of lines, one bit each.
pub type Lines = u32;
/// A set of buses, one bit each.
type Buses = u32;

/// What is at a bus, new and existing together, in kW and kWh.
#[derive(Clone, Copy)]
struct Units {
    generator: f64,
    battery: f64,
    energy: f64,
    solar: f64,
}

/// By this much the cap on critical loss may be passed.
const CAP_SLACK_KWH: f64 = 1e-6;

/// What a restoration minimises.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aim {
    /// Dollars, within the cap on critical loss; infinite if that cannot be met.
    Cost,
    /// Critical kWh.
    CriticalLoss,
}

/// Some buses, and the closed lines between them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    buses: Buses,
    closed: Lines,
}

impl Part {
    fn join(self, line: usize, other: Self) -> Self {
        Self { buses: self.buses | other.buses, closed: self.closed | other.closed | 1 << line }
    }
}

/// The units on a part, the part, the aim, and whether the cap applies.
type Question = (Vec<[u64; 4]>, Part, Aim, bool);

pub struct Oracle<'a> {
    scenario: &'a Scenario,
    ends: Vec<[usize; 2]>,
    priced: FxHashMap<Question, f64>,
}

fn members(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

/// The subsets with at most `most` members.
fn subsets(of: Lines, most: usize) -> Vec<Lines> {
    let mut sets: Vec<Lines> = vec![0];
    for line in members(of) {
        let small = sets.iter().filter(|set| (set.count_ones() as usize) < most);
        sets.extend(small.map(|set| set | 1 << line).collect::<Vec<_>>());
    }
    sets
}

impl<'a> Oracle<'a> {
    pub fn new(scenario: &'a Scenario) -> Self {
        let feeder = &scenario.feeder;
        let position = |id: &String| feeder.buses.iter().position(|bus| bus.id == *id).unwrap();
        let ends = feeder.lines.iter().map(|line| [position(&line.from), position(&line.to)]).collect();
        Self { scenario, ends, priced: FxHashMap::default() }
    }

    fn buses(&self, test: impl Fn(usize) -> bool) -> Buses {
        (0..self.scenario.feeder.buses.len()).filter(|&bus| test(bus)).map(|bus| 1 << bus).sum()
    }

    fn substations(&self) -> Buses {
        self.buses(|bus| self.scenario.feeder.buses[bus].substation)
    }

    /// The lines at whose position `test` holds.
    pub fn lines(&self, test: impl Fn(usize) -> bool) -> Lines {
        (0..self.ends.len()).filter(|&line| test(line)).map(|line| 1 << line).sum()
    }

    pub fn set(&self, ids: &[String]) -> Lines {
        self.lines(|line| ids.contains(&self.scenario.feeder.lines[line].id))
    }

    pub fn ids(&self, set: Lines) -> Vec<String> {
        members(set).map(|line| self.scenario.feeder.lines[line].id.clone()).collect()
    }

    /// The tree of each bus; `None` if there is a loop, or a path between two substations.
    fn trees(&self, closed: Lines) -> Option<Vec<Part>> {
        let mut trees: Vec<Part> =
            members(self.buses(|_| true)).map(|bus| Part { buses: 1 << bus, closed: 0 }).collect();
        for line in members(closed) {
            let [a, b] = self.ends[line].map(|bus| trees[bus]);
            let joined = a.join(line, b);
            if a == b || (joined.buses & self.substations()).count_ones() > 1 {
                return None;
            }
            members(joined.buses).for_each(|bus| trees[bus] = joined);
        }
        Some(trees)
    }

    fn existing(&self, plan: &Plan) -> Lines {
        self.lines(|line| self.scenario.feeder.lines[line].build_cost.is_none()) | self.set(&plan.built_lines)
    }

    pub fn attacks(&self, plan: &Plan) -> Vec<Lines> {
        let attackable = self.lines(|line| self.scenario.feeder.lines[line].attackable);
        let exposed = attackable & self.existing(plan) & !self.set(&plan.hardened_lines);
        subsets(exposed, self.scenario.event.max_outages)
    }

    /// The failed lines, and under zone isolation all that touch their zones.
    fn opened(&self, outages: Lines) -> Lines {
        let (lines, by_zone) = (&self.scenario.feeder.lines, self.scenario.event.isolation == Isolation::Zone);
        let solid = self.lines(|line| by_zone && !lines[line].switchable && !lines[line].normally_open);
        let mut opened = outages;
        for _ in 0..lines.len() {
            let ends = members(opened & solid).flat_map(|line| self.ends[line]);
            let dead = ends.fold(0, |buses, bus| buses | 1 << bus) & !self.substations();
            opened |= self.lines(|line| self.ends[line].iter().any(|&bus| dead >> bus & 1 == 1));
        }
        opened
    }

    /// The lines that must be closed, and those that may be.
    fn switches(&self, plan: &Plan, outages: Lines) -> (Lines, Lines) {
        let (lines, surviving) = (&self.scenario.feeder.lines, self.existing(plan) & !self.opened(outages));
        let free = surviving & self.lines(|line| self.scenario.reconfiguration && lines[line].switchable);
        let fixed = surviving & !free & self.lines(|line| !lines[line].normally_open);
        (fixed, free)
    }

    pub fn allows(&self, plan: &Plan, outages: Lines, closed: Lines) -> bool {
        let (fixed, free) = self.switches(plan, outages);
        closed & !free == fixed && self.trees(closed).is_some()
    }

    pub fn restore(&mut self, plan: &Plan, outages: Lines, aim: Aim) -> f64 {
        let ((fixed, free), kw) = (self.switches(plan, outages), self.ratings(plan));
        Switching::new(self, kw, fixed, free).best(aim)
    }

    pub fn worst(&mut self, plan: &Plan, aim: Aim) -> f64 {
        self.attacks(plan).into_iter().map(|outages| self.restore(plan, outages, aim)).fold(0.0, f64::max)
    }

    pub fn capital(&self, plan: &Plan) -> f64 {
        let (offer, lines) = (&self.scenario.generators, self.scenario.feeder.lines.iter());
        let generators = plan.generators.iter().map(|unit| offer.fixed_cost + offer.cost_per_kw * unit.kw);
        let hardened = lines.clone().filter(|line| plan.hardened_lines.contains(&line.id));
        let built = lines.filter(|line| plan.built_lines.contains(&line.id));
        let (terms, solar_price) = (&self.scenario.batteries, self.scenario.solar.cost_per_kw);
        let batteries = plan.batteries.iter().map(|unit| {
            terms.fixed_cost.unwrap() + terms.cost_per_kw.unwrap() * unit.kw + terms.cost_per_kwh.unwrap() * unit.kwh
        });
        generators
            .chain(batteries)
            .chain(plan.solar.iter().map(|unit| solar_price.unwrap() * unit.kw))
            .chain(hardened.map(|line| line.hardening_cost.unwrap()))
            .chain(built.map(|line| line.build_cost.unwrap()))
            .sum()
    }

    pub fn affords(&self, plan: &Plan) -> bool {
        self.capital(plan) <= self.scenario.capital_budget.unwrap_or(f64::INFINITY)
    }

    /// Every purchase within the offer and the budget whose generators have one of these sizes, with batteries of
    /// the largest size and no solar.
    pub fn purchases(&self, sizes: &[f64]) -> Vec<Plan> {
        let (scenario, mut plans) = (self.scenario, vec![Plan::default()]);
        for bus in scenario.feeder.buses.iter().filter(|bus| bus.candidate && !bus.substation) {
            for plan in plans.clone().iter().filter(|plan| plan.generators.len() < scenario.generators.max_count) {
                for &kw in sizes {
                    plans.push(plan.clone());
                    plans.last_mut().unwrap().generators.push(Generator::new(&bus.id, kw));
                }
            }
        }
        let terms = &scenario.batteries;
        for bus in scenario.feeder.buses.iter().filter(|bus| bus.candidate && !bus.substation) {
            for mut plan in plans.clone().into_iter().filter(|plan| plan.batteries.len() < terms.max_count) {
                let kw = terms.max_kw.unwrap();
                plan.batteries.push(Battery::new(&bus.id, kw, kw * terms.max_hours.unwrap()));
                plans.push(plan);
            }
        }
        let lines = &scenario.feeder.lines;
        let candidates = self.lines(|line| lines[line].build_cost.is_some());
        let hardenable = self.lines(|line| lines[line].hardening_cost.is_some());
        let mut all = Vec::new();
        for built in subsets(candidates, usize::MAX) {
            for hardened in subsets(hardenable & (built | !candidates), usize::MAX) {
                all.extend(plans.iter().cloned().map(|mut plan| {
                    (plan.built_lines, plan.hardened_lines) = (self.ids(built), self.ids(hardened));
                    plan
                }));
            }
        }
        all.retain(|plan| self.affords(plan));
        all
    }

    /// Dollars a year.
    fn investment(&self, plan: &Plan) -> f64 {
        let (offer, per_year) = (&self.scenario.generators, self.scenario.event.per_year);
        let (rate, years) = (offer.discount_rate, offer.lifetime_years);
        let recovery = if rate == 0.0 { 1.0 / years } else { rate / (1.0 - (1.0 + rate).powf(-years)) };
        recovery * self.capital(plan) + per_year * offer.maintenance_cost * plan.generators.len() as f64
    }

    /// Dollars a year against the worst attack; infinite if the cap on critical loss is broken.
    pub fn total(&mut self, plan: &Plan) -> f64 {
        self.best_of(std::slice::from_ref(plan), Aim::Cost)
    }

    /// The least total a year of these plans, or their least critical loss, against the worst attack.
    pub fn best_of(&mut self, plans: &[Plan], aim: Aim) -> f64 {
        let mut best = f64::INFINITY;
        for plan in plans {
            let (base, weight) =
                if aim == Aim::Cost { (self.investment(plan), self.scenario.event.per_year) } else { (0.0, 1.0) };
            let mut worst = base;
            for outages in self.attacks(plan) {
                if worst < best {
                    worst = worst.max(base + weight * self.restore(plan, outages, aim));
                }
            }
            best = best.min(worst);
        }
        best
    }

    /// The least of `aim` in one switch state.
    pub fn dispatch(&mut self, plan: &Plan, closed: Lines, aim: Aim) -> f64 {
        self.price_state(&self.ratings(plan), closed, aim)
    }

    fn ratings(&self, plan: &Plan) -> Vec<Units> {
        let buses = self.scenario.feeder.buses.iter().map(|bus| {
            let battery = plan.batteries.iter().find(|unit| unit.bus == bus.id);
            Units {
                generator: bus.existing_kw
                    + plan.generators.iter().find(|unit| unit.bus == bus.id).map_or(0.0, |unit| unit.kw),
                battery: bus.battery_kw + battery.map_or(0.0, |unit| unit.kw),
                energy: bus.battery_kwh + battery.map_or(0.0, |unit| unit.kwh),
                solar: bus.solar_kw + plan.solar.iter().find(|unit| unit.bus == bus.id).map_or(0.0, |unit| unit.kw),
            }
        });
        buses.collect()
    }

    /// The buses that form a grid.
    fn sources(&self, kw: &[Units]) -> Buses {
        self.substations() | self.buses(|bus| kw[bus].generator + kw[bus].battery > 0.0)
    }

    fn cap(&self, aim: Aim) -> Option<f64> {
        self.scenario.event.max_critical_loss_kwh.filter(|_| aim == Aim::Cost)
    }

    fn price_state(&mut self, kw: &[Units], closed: Lines, aim: Aim) -> f64 {
        self.price(kw, Part { buses: self.buses(|_| true), closed }, aim, self.cap(aim))
    }

    fn price(&mut self, kw: &[Units], part: Part, aim: Aim, cap: Option<f64>) -> f64 {
        let bits = |Units { generator, battery, energy, solar }| [generator, battery, energy, solar].map(f64::to_bits);
        let key = (members(part.buses).map(|bus| bits(kw[bus])).collect(), part, aim, cap.is_some());
        if let Some(&known) = self.priced.get(&key) {
            return known;
        }
        let (mut lit, sources, trees) = (kw.to_vec(), self.sources(kw), self.trees(part.closed).unwrap());
        members(part.buses).filter(|&bus| trees[bus].buses & sources == 0).for_each(|bus| lit[bus].solar = 0.0);
        *self.priced.entry(key).or_insert(dispatch::solve(self.scenario, &self.ends, &lit, part, aim, cap))
    }
}
