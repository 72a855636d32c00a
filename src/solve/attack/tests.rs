//! The searches for restorations and attacks, against enumeration.

use super::*;
use crate::scenario::{Bus, Feeder, Line, Scenario};
use crate::solve::restore;
use crate::solve::testing::{assert_at_most, attack_costs, attacks, for_each, random_purchase};

#[test]
fn restorations_and_the_worst_attack_match_enumeration() {
    let harmful = for_each(400, 9, |scenario, rng| {
        let mut scenario = scenario.clone();
        scenario.event.max_outages = rng.usize(0..=3);
        let (net, clock) = (&Network::new(&scenario), &Clock::start(None));
        let purchase = random_purchase(net, rng);
        let costs = attack_costs(&scenario, net, &purchase);
        for (outages, cost) in &costs {
            let found = restore(net, &purchase, outages, 0.0, clock).unwrap();
            assert_at_most(net, found.lower_bound, *cost, "a restoration's bound");
            assert_at_most(net, *cost, found.cost, "the best restoration");
            assert!(net.per_event().is_proven(found.lower_bound, found.cost, 0.0), "{found:?}");
        }
        let worst = costs.iter().fold(0.0, |worst: f64, (_, cost)| worst.max(*cost));
        let (case, _) = attack(net, &purchase, 1, 0.0, clock).unwrap();
        assert_at_most(net, worst, case.upper_bound, "the worst attack");
        assert_at_most(net, case.worst.lower_bound, worst, "the attack found");
        assert!(case.is_proven(net, 0.0), "{case:?}");
        usize::from(worst > costs[0].1)
    });
    assert!(harmful > 0.3);
}

/// Deeper than the search keeps its sweeps, with a generator on every third leaf so that damages overstate.
#[test]
fn a_deep_search_finds_the_costliest_leaves_of_a_star() {
    let (leaves, outages) = (22, 14);
    let leaf = |at: usize| Bus {
        p_kw: 10.0 + at as f64,
        existing_kw: if at.is_multiple_of(3) { 100.0 } else { 0.0 },
        ..Bus::new(format!("{at}"))
    };
    let buses = (0..leaves).map(leaf).chain([Bus { substation: true, ..Bus::new("hub") }]).collect();
    let lines = (0..leaves).map(|at| Line::new(format!("{at}"), "hub", format!("{at}"))).collect();
    let mut scenario = Scenario::with_default_terms("star".into(), Feeder { base_kv: 10.0, buses, lines });
    scenario.event.max_outages = outages;
    let net = &Network::new(&scenario);
    let (case, _) = attack(net, &Purchase::default(), 1, 0.0, &Clock::start(None)).unwrap();
    let unpowered = net.buses.iter().rev().filter(|bus| !bus.substation && !bus.existing.forms_grid());
    let expected = net.load_hours * unpowered.take(outages).map(|bus| bus.worth.cost).sum::<f64>();
    assert!(outages > crate::solve::tuning::KEPT_DEPTH && case.is_proven(net, 0.0));
    assert!((case.worst.cost / expected - 1.0).abs() < 1e-9);
}

/// Enumeration restores each attack by itself, so these feeders can have runs that are long enough to be halved.
#[test]
fn stretches_and_a_pass_in_branches_miss_no_attack() {
    let stretched = for_each(240, 15, |scenario, rng| {
        let mut scenario = scenario.clone();
        (scenario.event.max_outages, scenario.reconfiguration) = (rng.usize(1..=3), true);
        scenario.feeder.lines.iter_mut().for_each(|line| line.switchable |= rng.u8(..4) > 0);
        let (net, clock) = (&Network::new(&scenario), &Clock::start(None));
        let purchase = random_purchase(net, rng);
        let best = |outages: &Vec<LineIx>| restore(net, &purchase, outages, 0.0, clock).unwrap();
        let responses: Vec<Response> = attacks(net, &purchase).iter().map(best).collect();
        let worst = responses.iter().fold(0.0, |worst: f64, response| worst.max(response.lower_bound));
        let (case, _) = attack(net, &purchase, 1, 0.0, clock).unwrap();
        assert_at_most(net, worst, case.upper_bound, "the worst attack");

        // From a threshold just under the worst cost, stretches are long and a miss shows.
        let milder = responses.iter().filter(|response| response.cost < 0.999 * worst);
        let Some(start) = milder.max_by(|a, b| a.cost.total_cmp(&b.cost)) else { return 0 };
        let mut library = Library::default();
        let mut attacker = Attacker::new(net, clock, &mut library, &purchase);
        let Some(pass) = Pass::new(&mut attacker, start.clone()).unwrap() else { return 0 };
        let mut copies = [pass.clone(), pass];
        while !copies[0].is_done() && copies[0].worst.cost.is_finite() {
            let member = rng.usize(..2);
            if let Some(branch) =
                copies[member].next_branch(member, 2).filter(|_| copies[member].worst.cost.is_finite())
            {
                copies[member].search(&mut attacker, branch, &mut |_| u64::MAX).unwrap();
            }
            if rng.bool() {
                let other = copies[1 - member].clone();
                copies[member].merge(other);
            }
        }
        assert_at_most(net, worst, copies[0].worst.cost, "the worst attack of a pass in branches");
        usize::from(copies[0].outages.iter().any(|outage| outage.len() > 1))
    });
    assert!(stretched > 0.1, "only {stretched} of the passes began with a stretch");
}
