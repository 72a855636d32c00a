//! What the tests of the bounds share: seeded weak feeders, and enumeration under the plain dispatch model.

#[path = "../../tests/native/storage_draw.rs"]
mod storage_draw;
#[path = "../../tests/native/weak_feeders.rs"]
mod weak_feeders;

use fastrand::Rng;
pub(super) use weak_feeders::Draw;

use super::Clock;
use super::dispatch::DispatchModel;
use crate::grid::{Control, LineIx, Network, PerLine, Purchase, Resources, Shortcuts, Unions, Unit, UnitKind};
use crate::scenario::{Feeder, Scenario};

pub(super) const NO_SHORTCUTS: Shortcuts = Shortcuts {
    merit_order: false,
    merged_periods: false,
    plates: false,
    paths: false,
    dead_ends: false,
    severed_runs: false,
    damage_bounds: false,
    zone_dominance: false,
    stretches: false,
    island_cuts: false,
};

/// Runs `check` on `cases` feeders, every third with figures over many decades, and returns the mean of what it counts.
/// Every other one is checked again with batteries, solar and fuel.
/// `HOLDFAST_CASES` and `HOLDFAST_SEED` change how many are drawn, and the first seed.
pub(super) fn for_each(cases: u64, max_buses: usize, mut check: impl FnMut(&Scenario, &mut Rng) -> usize) -> f64 {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, cases) = (setting("HOLDFAST_SEED", 0), setting("HOLDFAST_CASES", cases));
    let (mut counted, mut failures) = (0, Vec::new());
    let plain = (first..first + cases).map(|seed| (seed, false));
    let runs: Vec<(u64, bool)> =
        plain.clone().chain(plain.filter(|(seed, _)| seed % 4 < 2).map(|(seed, _)| (seed, true))).collect();
    for &(seed, stored) in &runs {
        let mut file = weak_feeders::draw(seed, Draw { max_buses, free_sizes: seed % 2 == 0, decades: seed % 3 == 0 });
        if stored {
            storage_draw::add_storage(seed, &mut file);
        }
        let scenario = Scenario::from_json(file.to_string().as_bytes()).unwrap();
        let run = std::panic::AssertUnwindSafe(|| check(&scenario, &mut Rng::with_seed(seed)));
        match std::panic::catch_unwind(run) {
            Ok(count) => counted += count,
            Err(_) => {
                println!("seed {seed}: {file}");
                failures.push(seed);
            }
        }
    }
    assert!(failures.is_empty(), "{} of {cases} feeders failed, with seeds {failures:?}", failures.len());
    counted as f64 / runs.len() as f64
}

/// The same feeder with up to four ties, and with nothing that keeps its loads from taking paths; `None` if its event is
/// sequential.
pub(super) fn meshed(scenario: &Scenario, rng: &mut Rng) -> Option<Scenario> {
    let mut scenario = scenario.clone();
    (scenario.reconfiguration, scenario.event.max_critical_loss_kwh) = (true, None);
    let Feeder { buses, lines, .. } = &mut scenario.feeder;
    buses.iter_mut().for_each(|bus| bus.capacitor_kvar = 0.0);
    lines.iter_mut().for_each(|line| (line.boost_min_pu, line.boost_max_pu) = (0.0, 0.0));
    for tie in lines.len()..buses.len() + rng.usize(1..=3) {
        let (mut line, from) = (lines[rng.usize(..lines.len())].clone(), rng.usize(..buses.len()));
        let to = (from + rng.usize(1..buses.len())) % buses.len();
        (line.id, line.from, line.to) = (format!("M{tie}"), buses[from].id.clone(), buses[to].id.clone());
        (line.normally_open, line.switchable) = (true, true);
        lines.push(line);
    }
    scenario.validate().unwrap();
    (!Network::new(&scenario).sequential).then_some(scenario)
}

/// A plan within the offer, though perhaps over the budget.
pub(super) fn random_purchase(net: &Network, rng: &mut Rng) -> Purchase {
    let offer = &net.offer;
    let mut sites: Vec<_> = net.buses.indices().filter(|&bus| net.buses[bus].candidate).collect();
    rng.shuffle(&mut sites);
    sites.truncate(rng.usize(0..=offer.max_count + 1).min(offer.max_count));
    sites.sort_unstable();
    let load: f64 = net.buses.iter().map(|bus| bus.p).sum();
    let mut units: Vec<Unit> = sites.iter().map(|&bus| Unit::generator(bus, load * rng.f64())).collect();
    for (bus, data) in net.buses.iter_enumerated().filter(|_| net.sequential) {
        let batteries = units.iter().filter(|unit| unit.kind == UnitKind::Battery).count();
        if data.candidate && batteries < offer.batteries.max_count && rng.bool() {
            let amount = Resources::battery(load * rng.f64(), 6.0 * load * rng.f64());
            units.push(Unit { kind: UnitKind::Battery, bus, amount });
        }
        if data.solar_room > 0.0 && rng.u8(..3) > 0 {
            units.push(Unit {
                kind: UnitKind::Solar,
                bus,
                amount: Resources::solar(1.5 * data.solar_room * rng.f64()),
            });
        }
    }
    units.sort_by_key(|unit| (unit.kind, unit.bus));
    let units = units.into_iter().map(|unit| unit.within_offer(net, 0.0)).collect();
    let built: Vec<_> =
        net.lines.indices().filter(|&line| net.lines[line].build_cost.is_some() && rng.bool()).collect();
    let exists = |line: LineIx| net.lines[line].build_cost.is_none() || built.contains(&line);
    let hardened = net.lines.indices().filter(|&line| net.lines[line].hardening_cost.is_some() && exists(line));
    Purchase { units, hardened: hardened.filter(|_| rng.u8(..3) == 0).collect(), built }
}

/// Every switch state that the `usable` lines allow.
pub(super) fn forests(net: &Network, usable: &PerLine<bool>) -> Vec<PerLine<bool>> {
    let mut all = vec![
        net.lines
            .iter()
            .zip(usable)
            .map(|(line, &usable)| usable && line.control == Control::AlwaysClosed)
            .collect::<PerLine<bool>>(),
    ];
    for line in net.lines.indices().filter(|&line| usable[line] && net.lines[line].control == Control::Switchable) {
        for mut closed in all.clone() {
            closed[line] = true;
            let mut unions = Unions::new(net);
            if net.lines.iter().zip(&closed).all(|(line, &closed)| !closed || unions.join(line.from, line.to)) {
                all.push(closed);
            }
        }
    }
    all
}

/// Every attack on a plan.
pub(super) fn attacks(net: &Network, purchase: &Purchase) -> Vec<Vec<LineIx>> {
    let (exposed, mut all) = (purchase.exposed(net), vec![Vec::new()]);
    for line in net.lines.indices().filter(|&line| exposed[line]) {
        let longer: Vec<_> = all
            .iter()
            .filter(|attack| attack.len() < net.max_outages)
            .map(|attack| [&attack[..], &[line]].concat())
            .collect();
        all.extend(longer);
    }
    all
}

/// The cost of each forest under a plan, with no shortcut.
pub(super) fn costs(scenario: &Scenario, purchase: &Purchase, forests: &[PerLine<bool>]) -> Vec<f64> {
    let (net, clock) = (Network::with_shortcuts(scenario, NO_SHORTCUTS), Clock::start(None));
    let mut model = DispatchModel::new(&net, &clock, purchase.resources(&net));
    forests.iter().map(|closed| model.loss(closed).cost).collect()
}

/// The cost of the best restoration of each attack on a plan.
pub(super) fn attack_costs(scenario: &Scenario, net: &Network, purchase: &Purchase) -> Vec<(Vec<LineIx>, f64)> {
    let (plain, clock) = (Network::with_shortcuts(scenario, NO_SHORTCUTS), Clock::start(None));
    let mut model = DispatchModel::new(&plain, &clock, purchase.resources(net));
    let priced = |outages: Vec<LineIx>| {
        let cost = least(forests(net, &purchase.usable(net, &outages)).iter().map(|closed| model.loss(closed).cost));
        (outages, cost)
    };
    attacks(net, purchase).into_iter().map(priced).collect()
}

pub(super) fn least(costs: impl IntoIterator<Item = f64>) -> f64 {
    costs.into_iter().fold(f64::INFINITY, f64::min)
}

/// Fails unless `lower` is at most `upper`, but for rounding.
#[track_caller]
pub(super) fn assert_at_most(net: &Network, lower: f64, upper: f64, what: &str) {
    assert!(lower <= upper * (1.0 + 1e-7) + 1e-10 * net.blackout.cost, "{what}: {lower} is above {upper}");
}
