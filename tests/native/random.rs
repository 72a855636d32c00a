//! Seeded random feeders of a few buses, drawn to be awkward, and random plans for any feeder.

use fastrand::Rng;
use holdfast::{Battery, Generator, Plan, Scenario, Solar};
use serde_json::{Value, json};

/// What to draw.
#[derive(Clone, Copy)]
pub struct Kind {
    pub max_buses: usize,
    /// Whether `min_kw` is below `max_kw`.
    pub free_sizes: bool,
    /// Whether to add hardening, candidate ties, existing generators, a budget and a cap on critical loss.
    pub extended: bool,
}

struct Dice(Rng);

impl Dice {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.usize(..options.len())]
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.0.u32(..100) < percent
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        (100.0 * (low + (high - low) * self.0.f64())).round() / 100.0
    }
}

pub fn scenario(seed: u64, kind: Kind) -> Scenario {
    let dice = &mut Dice(Rng::with_seed(seed));
    let (min_pu, max_pu, substation_pu) =
        dice.pick(&[(0.95, 1.05, 1.0), (0.95, 1.05, 1.0), (0.9, 1.1, 0.99), (0.97, 1.02, 1.02), (0.98, 1.03, 0.99)]);
    let periods: Vec<Value> = (0..dice.pick(&[1, 1, 2, 2, 3]))
        .map(|_| (dice.pick(&[1, 4, 10]), dice.pick(&[1.0, 1.0, 0.85, 0.5, 1.3, 0.7, 0.0])))
        .map(|(hours, load_factor)| json!({"hours": hours, "load_factor": load_factor}))
        .collect();
    let blocks: Vec<Value> = (0..dice.0.usize(..4))
        .map(|_| json!({"share": dice.pick(&[0.1, 0.25, 0.7]), "price_per_kwh": dice.pick(&[0.0, 0.5, 1.0, 1.5, 9.0])}))
        .collect();
    let (critical, interruptible) =
        dice.pick(&[(7.5, 1.5), (7.5, 1.5), (20.0, 2.0), (3.0, 3.0), (1.0, 4.0), (9.0, 0.0)]);
    let max_kw = dice.pick(&[120.0, 250.0, 500.0]);
    let mut file = json!({
        "format": 1,
        "name": format!("Random feeder {seed}"),
        "voltage": {"min_pu": min_pu, "max_pu": max_pu, "substation_pu": substation_pu},
        "event": {
            "max_outages": dice.pick(&[0, 1, 1, 1, 2, 2, 2, 3]),
            "per_year": dice.pick(&[0.5, 1.0, 3.0]),
            "periods": periods,
        },
        "generators": {
            "max_count": dice.pick(&[0, 1, 1, 2, 2, 2, 2]),
            "min_kw": if kind.free_sizes { dice.pick(&[0.0, 40.0, 100.0]) } else { max_kw },
            "max_kw": max_kw,
            "power_factor": dice.pick(&[0.8, 0.8, 0.95, 1.0]),
            "cost_per_kw": dice.pick(&[0, 20, 60, 120]),
            "fixed_cost": dice.pick(&[0, 3000, 15000]),
            "maintenance_cost": dice.pick(&[0, 400]),
            "lifetime_years": 10,
            "discount_rate": dice.pick(&[0.0, 0.08]),
        },
        "shedding": {"critical_per_kwh": critical, "interruptible_per_kwh": interruptible},
        "demand_response": {"enabled": dice.chance(70), "blocks": blocks},
        "reconfiguration": dice.chance(85),
        "feeder": feeder(dice, kind),
    });
    if kind.extended && dice.chance(40) {
        file["capital_budget"] = json!(dice.between(0.0, 70_000.0));
    }
    crate::weak_feeders::operate(&mut Rng::with_seed(seed).fork(), &mut file);
    let mut scenario = crate::scenario(&file);
    if kind.extended && dice.chance(40) {
        let hours: f64 = scenario.event.periods.iter().map(|period| period.hours * period.load_factor).sum();
        let critical_kw: f64 = scenario.feeder.buses.iter().map(|bus| bus.p_kw * bus.critical_share).sum();
        scenario.event.max_critical_loss_kwh =
            Some(hours * critical_kw * dice.pick(&[0.0, 0.113, 0.307, 0.519, 0.811]));
    }
    scenario
}

fn feeder(dice: &mut Dice, kind: Kind) -> Value {
    let count = dice.0.usize(4..=kind.max_buses);
    let substations = dice.pick(&[1, 1, 1, 2]);
    let stiffness = dice.pick(&[0.5, 2.0, 4.0, 6.0]);
    let buses: Vec<Value> = (0..count).map(|at| bus(dice, kind, at, at < substations)).collect();
    let mut ends: Vec<(usize, usize)> =
        (substations..count).map(|at| (dice.0.usize(at.saturating_sub(3)..at), at)).collect();
    let closed = ends.len();
    for _ in 0..dice.pick(&[0, 1, 2, 2, 3]) {
        let from = dice.0.usize(..count);
        let anywhere = (from, (from + dice.0.usize(1..count)) % count);
        ends.push(if dice.chance(20) { dice.pick(&ends) } else { anywhere });
    }
    let mut lines: Vec<Value> = Vec::new();
    for (at, &(a, b)) in ends.iter().enumerate() {
        let (from, to) = dice.pick(&[(a, b), (a, b), (b, a)]);
        let scale = if dice.chance(10) { 0.0 } else { stiffness };
        // If the worst attack can always cut off the substation, voltage seldom decides.
        let attackable = dice.chance(if a < substations { 35 } else { 80 });
        let mut line = json!({
            "id": format!("L{at}"), "from": format!("B{from}"), "to": format!("B{to}"),
            "r_ohm": scale * dice.between(0.5, 10.0), "x_ohm": scale * dice.between(-1.0, 10.0),
            "normally_open": at >= closed, "switchable": dice.chance(78), "attackable": attackable,
        });
        if dice.chance(30) {
            line["limit_kva"] = json!(dice.pick(&[60, 150, 300, 500]));
        }
        if kind.extended && dice.chance(45) {
            line["hardening_cost"] = json!(dice.pick(&[0, 2000, 9000, 20000, 45000]));
        }
        if kind.extended && at >= closed && dice.chance(60) {
            (line["build_cost"], line["switchable"]) = (json!(dice.pick(&[0, 1000, 6000, 20000])), json!(true));
        }
        lines.push(line);
    }
    json!({"base_kv": 12.66, "buses": buses, "lines": lines})
}

fn bus(dice: &mut Dice, kind: Kind, at: usize, substation: bool) -> Value {
    let size = dice.between(30.0, 400.0);
    let mut bus = json!({
        "id": format!("B{at}"),
        "substation": substation,
        "p_kw": if dice.chance(12) { 0.0 } else { size },
        "q_kvar": size * dice.pick(&[0.0, 0.3, 0.3, 0.5, 0.6, 1.2, 2.0, -0.4]),
        "critical_share": dice.pick(&[0.0, 0.5, 1.0]),
        "candidate": dice.chance(70),
    });
    if kind.extended && dice.chance(15) {
        bus["existing_kw"] = json!(dice.between(20.0, 300.0));
    }
    bus
}

/// Any plan that may be examined, whether or not the offer allows it.
pub fn plan(random: &mut Rng, scenario: &Scenario) -> Plan {
    let mut plan = Plan::default();
    for bus in scenario.feeder.buses.iter().filter(|bus| !bus.substation) {
        if random.u8(..10) < 3 {
            plan.generators.push(Generator::new(&bus.id, f64::from(random.u16(20..600))));
        }
    }
    with_lines(random, scenario, plan)
}

/// Generators of the sizes on offer at most of the candidate buses, whatever the count and the budget allow.
pub fn sited_plan(random: &mut Rng, scenario: &Scenario) -> Plan {
    let (mut plan, offer) = (Plan::default(), &scenario.generators);
    for bus in scenario.feeder.buses.iter().filter(|bus| bus.candidate && !bus.substation) {
        if random.u8(..10) < 8 {
            let kw = (load_kw(scenario) * (0.1 + 1.2 * random.f64())).clamp(offer.min_kw, offer.max_kw);
            plan.generators.push(Generator::new(&bus.id, kw));
        }
    }
    with_lines(random, scenario, plan)
}

/// A plan to examine on a weak feeder. Mostly it has a large generator a bus or two behind a small one at the head, and
/// a small one further out, so that the best island starts between generators.
pub fn weak_plan(random: &mut Rng, scenario: &Scenario) -> Plan {
    if random.u8(..4) == 0 {
        return sited_plan(random, scenario);
    }
    let (mut plan, buses) = (Plan::default(), &scenario.feeder.buses);
    let large = (random.usize(2..4), 0.55 + 0.45 * random.f64());
    for (at, share) in [(1, 0.05 * random.f64()), large, (random.usize(4..buses.len()), 0.05 * random.f64())] {
        plan.generators.push(Generator::new(&buses[at].id, (share * load_kw(scenario)).ceil()));
    }
    with_lines(random, scenario, plan)
}

/// A plan within the offer, though perhaps not within the budget.
pub fn offered_plan(random: &mut Rng, scenario: &Scenario) -> Plan {
    let mut plan = sited_plan(random, scenario);
    random.shuffle(&mut plan.generators);
    plan.generators.truncate(scenario.generators.max_count);
    let (offer, bus) = (&scenario.batteries, |id: &str| scenario.feeder.buses.iter().find(|bus| bus.id == id).unwrap());
    plan.batteries.retain(|unit| bus(&unit.bus).candidate);
    plan.batteries.truncate(offer.max_count);
    for unit in &mut plan.batteries {
        unit.kw = unit.kw.clamp(offer.min_kw.unwrap(), offer.max_kw.unwrap());
        unit.kwh = unit.kwh.clamp(offer.min_hours.unwrap() * unit.kw, offer.max_hours.unwrap() * unit.kw);
    }
    plan.solar.iter_mut().for_each(|unit| unit.kw = unit.kw.min(bus(&unit.bus).max_new_solar_kw));
    plan
}

fn load_kw(scenario: &Scenario) -> f64 {
    scenario.feeder.buses.iter().map(|bus| bus.p_kw).sum()
}

/// Adds hardening and ties, and batteries and solar where the scenario has prices for them.
fn with_lines(random: &mut Rng, scenario: &Scenario, mut plan: Plan) -> Plan {
    for bus in scenario.feeder.buses.iter().filter(|bus| !bus.substation && scenario.solar.cost_per_kw.is_some()) {
        let [battery_kw, solar_kw] = [(); 2].map(|()| (load_kw(scenario) * 0.6 * random.f64()).ceil() + 1.0);
        if random.u8(..5) == 0 {
            plan.batteries.push(Battery::new(&bus.id, battery_kw, battery_kw * f64::from(random.u8(..9))));
        }
        if random.u8(..5) == 0 {
            plan.solar.push(Solar::new(&bus.id, solar_kw));
        }
    }
    for line in &scenario.feeder.lines {
        let built = line.build_cost.is_some() && random.bool();
        if built {
            plan.built_lines.push(line.id.clone());
        }
        if line.hardening_cost.is_some() && (built || line.build_cost.is_none()) && random.u8(..3) == 0 {
            plan.hardened_lines.push(line.id.clone());
        }
    }
    plan
}
