//! The attack master against enumeration, on the small reference feeders.

use super::attack::{self, DUAL_BOUND, Master, Topology};
use super::*;
use crate::formulation::Switch;
use crate::solve::Response;

fn network(case: usize) -> Network {
    let path = format!("{}/tests/data/reference/small-{case}/scenario.json", env!("CARGO_MANIFEST_DIR"));
    Network::new(&Scenario::from_json(&std::fs::read(path).unwrap()).unwrap())
}

/// Up to two generators, drawn from the case's number.
fn purchase(net: &Network, case: usize) -> Purchase {
    let mut random = fastrand::Rng::with_seed(case as u64);
    let mut buses: Vec<_> = net.buses.indices().filter(|&bus| net.buses[bus].candidate).collect();
    random.shuffle(&mut buses);
    buses.truncate(case % 3);
    let units =
        buses.into_iter().map(|bus| Unit::generator(bus, net.offer.max_size * (0.3 + 0.7 * random.f64()))).collect();
    Purchase { units, ..Purchase::default() }
}

fn attacks(net: &Network) -> Vec<Vec<LineIx>> {
    let exposed: Vec<LineIx> = net.lines.indices().filter(|&line| net.lines[line].attackable).collect();
    (0..1u32 << exposed.len())
        .filter(|set| set.count_ones() as usize <= net.max_outages)
        .map(|set| (0..exposed.len()).filter(|at| set >> at & 1 == 1).map(|at| exposed[at]).collect())
        .collect()
}

/// The primal: the cost of an attack if the operator keeps to this topology.
fn cost_under(net: &Network, milp: Milp, supply: &Supply, topology: &Topology, outages: &[LineIx]) -> f64 {
    if !topology.needs.iter().all(|line| outages.contains(line)) {
        return net.blackout.cost;
    }
    let closed = net.lines.indices().filter(|line| topology.closed[*line] && !outages.contains(line));
    let lines: Vec<(LineIx, Switch)> = closed.map(|line| (line, Switch::Closed)).collect();
    let mut model = Model::default();
    let cost = net.spans.iter().map(|&span| supply.dispatch(&mut model, net, &lines, span)).sum();
    milp.minimise(model, cost, 0.0, &mut |_| Ok(())).unwrap().objective
}

#[test]
fn the_dual_master_matches_the_primal_and_keeps_its_sign_under_any_bound() {
    let clock = Clock::start(None);
    let milp = Milp { solver: Solver::Microlp, clock: &clock };
    let mut understated = 0;
    for case in 1..=16 {
        let net = network(case);
        let (supply, attacks) = (Supply::of(&purchase(&net, case)), attacks(&net));
        let responses: Vec<Response> = [0, attacks.len() / 2]
            .map(|at| restore::cheapest(&net, milp, &supply, attacks[at].clone()).unwrap())
            .into();
        let harm = |outages: &Vec<LineIx>| {
            let costs =
                responses.iter().map(|known| cost_under(&net, milp, &supply, &Topology::of(&net, known), outages));
            costs.fold(f64::INFINITY, f64::min)
        };
        let worst = attacks.iter().map(harm).fold(0.0, f64::max);
        let excess = |dual_bound: f64, level: f64| {
            let mut master = Master::new(&net, &supply, dual_bound);
            responses.iter().for_each(|response| master.learn(response));
            master.solve(milp, level, &mut |_| Ok(())).unwrap().1
        };

        let tolerance = 1e-6 * net.blackout.cost;
        assert!((excess(DUAL_BOUND, 0.0) - worst).abs() < tolerance, "small-{case}: the bounds cut off the optimum");
        let tight = DUAL_BOUND / 1000.0;
        understated += usize::from(excess(tight, 0.0) < 0.9 * worst);
        assert!(excess(tight, 0.99 * worst) > 1e-8 * net.blackout.cost, "small-{case}: a worse attack was missed");
        assert!(excess(tight, worst + tolerance) <= 1e-8 * net.blackout.cost, "small-{case}: an attack was invented");
    }
    assert!(understated >= 8, "the tight bounds were too tight in only {understated} cases");
}

#[test]
fn the_inner_loop_finds_the_worst_attack_between_its_bounds() {
    let clock = Clock::start(None);
    let milp = Milp { solver: Solver::Microlp, clock: &clock };
    for case in 1..=16 {
        let net = network(case);
        let purchase = purchase(&net, case);
        let cost = |outages| restore::cheapest(&net, milp, &Supply::of(&purchase), outages).unwrap().cost;
        let expected = attacks(&net).into_iter().map(cost).fold(0.0, f64::max);
        let tolerance = 1e-6 * net.blackout.cost;
        let (worst, bound) = attack::worst(&net, milp, &purchase, &mut |now| {
            assert!(now.lower_bound < expected + tolerance, "small-{case}: {now:?}");
            assert!(now.upper_bound.is_none_or(|upper| upper > expected - tolerance), "small-{case}: {now:?}");
            Ok(())
        })
        .unwrap();
        assert!((worst.cost - expected).abs() < tolerance && (bound - expected).abs() < tolerance, "small-{case}");
    }
}
