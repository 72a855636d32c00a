//! Other ways to write a scenario that leave every answer as it is.

use fastrand::Rng;
use holdfast::{Isolation, Scenario};
use serde_json::json;

/// The highest price that a scenario may state.
const MAX_PRICE: f64 = 1e6;

/// The same problem in other words. Plans and outages carry over, since every id keeps its meaning.
pub struct Twin {
    pub scenario: Scenario,
    /// Its dollars to one of the original's.
    pub money: f64,
    pub changes: Vec<&'static str>,
}

/// Makes each change or not, and at least one.
pub fn twin(random: &mut Rng, scenario: &Scenario) -> Twin {
    type Change = fn(&mut Rng, &mut Twin);
    let changes: [(&str, Change); 5] = [
        ("a line split", split_line),
        ("a period split", split_period),
        ("money scaled", scale_money),
        ("ends flipped", flip_ends),
        ("reordered", reorder),
    ];
    let mut twin = Twin { scenario: scenario.clone(), money: 1.0, changes: Vec::new() };
    while twin.changes.is_empty() {
        for (name, change) in changes {
            if random.u8(..3) > 0 {
                change(random, &mut twin);
                twin.changes.push(name);
            }
        }
    }
    twin
}

fn reorder(random: &mut Rng, twin: &mut Twin) {
    let feeder = &mut twin.scenario.feeder;
    random.shuffle(&mut feeder.buses);
    random.shuffle(&mut feeder.lines);
}

fn flip_ends(random: &mut Rng, twin: &mut Twin) {
    for line in twin.scenario.feeder.lines.iter_mut().filter(|_| random.bool()) {
        std::mem::swap(&mut line.from, &mut line.to);
        (line.boost_min_pu, line.boost_max_pu) = (-line.boost_max_pu, -line.boost_min_pu);
    }
}

fn scale_money(random: &mut Rng, twin: &mut Twin) {
    let Scenario { generators: offer, batteries, solar, shedding, demand_response, capital_budget, feeder, .. } =
        &mut twin.scenario;
    let mut prices = vec![&mut offer.cost_per_kw, &mut shedding.critical_per_kwh, &mut shedding.interruptible_per_kwh];
    prices.extend(demand_response.blocks.iter_mut().map(|block| &mut block.price_per_kwh));
    prices.extend(
        [&mut batteries.cost_per_kw, &mut batteries.cost_per_kwh, &mut solar.cost_per_kw].into_iter().flatten(),
    );
    let mut sums = vec![&mut offer.fixed_cost, &mut offer.maintenance_cost];
    sums.extend(capital_budget.iter_mut().chain(&mut batteries.fixed_cost));
    sums.extend(feeder.lines.iter_mut().flat_map(|line| line.hardening_cost.iter_mut().chain(&mut line.build_cost)));

    let mut factors = vec![0.001, 0.37, 7.0, 100.0];
    factors.retain(|factor| prices.iter().all(|price| **price * factor <= MAX_PRICE));
    twin.money = random.choice(factors).unwrap();
    prices.into_iter().chain(sums).for_each(|amount| *amount *= twin.money);
}

/// Unless charge carries over from one period to the next, the second part may come anywhere.
fn split_period(random: &mut Rng, twin: &mut Twin) {
    let periods = &mut twin.scenario.event.periods;
    let at = random.usize(..periods.len());
    let mut part = periods[at].clone();
    part.hours *= random.choice([0.125, 0.5]).unwrap();
    periods[at].hours -= part.hours;
    let anywhere = random.usize(..=periods.len());
    periods.insert(if twin.scenario.batteries.max_kw.is_some() { at } else { anywhere }, part);
}

/// The line keeps its id, switch and costs, and hands a share of its impedance to a stub that can neither open nor
/// fail.
///
/// The bus between them has no load and takes no generator. Resistance and reactance are shared alike, so its voltage
/// lies between those of the old ends, or equals that of one while the line is open, and the band adds no limit. That
/// is not so beside a boost, and a stub on a substation would change the zones, so those lines stay whole.
fn split_line(random: &mut Rng, twin: &mut Twin) {
    let feeder = &mut twin.scenario.feeder;
    let (at, share) = (random.usize(..feeder.lines.len()), random.choice([0.0, 0.25, 0.5, 1.0]).unwrap());
    let is_substation = |id: &String| feeder.buses.iter().any(|bus| bus.id == *id && bus.substation);
    let line = &mut feeder.lines[at];
    let zoned = twin.scenario.event.isolation == Isolation::Zone;
    if line.boost_min_pu < line.boost_max_pu || zoned && (is_substation(&line.from) || is_substation(&line.to)) {
        return;
    }
    let end = std::mem::replace(if random.bool() { &mut line.from } else { &mut line.to }, "joint".into());
    let stub = json!({
        "id": "stub", "from": "joint", "to": end, "r_ohm": share * line.r_ohm, "x_ohm": share * line.x_ohm,
        "switchable": false, "attackable": false, "limit_kva": line.limit_kva,
    });
    (line.r_ohm, line.x_ohm) = ((1.0 - share) * line.r_ohm, (1.0 - share) * line.x_ohm);
    feeder.lines.push(serde_json::from_value(stub).unwrap());
    feeder.buses.push(serde_json::from_value(json!({"id": "joint", "candidate": false})).unwrap());
}
