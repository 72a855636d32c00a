//! The shortcuts and the contingency search under AC power flow, against enumeration.

use super::*;
use crate::grid::{PerLine, Shortcuts};
use crate::scenario::Scenario;
use crate::solve::dispatch::{Configuration, DispatchModel, complete};
use crate::solve::testing::{NO_SHORTCUTS, assert_at_most, attacks, costs, for_each, forests, least, random_purchase};

/// Fails unless the cutting planes, whose dispatches are each put to an AC sweep, come to `claimed` but for their
/// margins.
#[track_caller]
fn assert_reached(net: &Network, swept: f64, claimed: f64, what: &str) {
    assert!(swept <= claimed + 2e-3 * net.blackout.cost, "{what}: {swept} is above {claimed}");
}

/// Periods stay apart, since one LP over the cuts of them all is slow.
fn plain(scenario: &Scenario) -> Network {
    Network::with_shortcuts(scenario, Shortcuts { merged_periods: true, ..NO_SHORTCUTS }).under_ac()
}

fn uncapped(scenario: &Scenario) -> Scenario {
    let mut scenario = scenario.clone();
    scenario.event.max_critical_loss_kwh = None;
    scenario
}

#[test]
fn an_enclosed_dispatch_holds_and_so_do_the_damages() {
    let lossy = for_each(300, 12, |scenario, rng| {
        let (scenario, clock) = (&uncapped(scenario), &Clock::start(None));
        let (net, plain) = (&Network::new(scenario).under_ac(), &plain(scenario));
        let purchase = random_purchase(net, rng);
        let [mut model, mut swept] = [net, plain].map(|net| DispatchModel::new(net, clock, purchase.resources(net)));
        let usable = purchase.usable(net, &rng.choice(attacks(net, &purchase)).unwrap());
        let closed = complete(net, &usable, |line| net.lines[line].normally_closed);
        let mut configuration = Configuration::default();
        configuration.take(&model, &closed);
        for _ in 0..8 {
            let loss = if rng.bool() { configuration.estimate(&mut model) } else { configuration.price(&mut model) };
            let mut damages = net.per_line(0.0);
            configuration.damages(net, |_, line, damage| damages[line] = damage.cost);
            let (mut left, mut most) = (closed.clone(), loss.cost);
            for line in (0..rng.usize(0..3)).map(|_| LineIx::new(rng.usize(..net.lines.len()))) {
                most += std::mem::take(&mut damages[line]);
                net.opened_by(&line).iter().for_each(|&opened| left[opened] = false);
            }
            assert_reached(net, swept.loss(&left).cost, most, "the damaged forest");
        }
        let (cost, linear) = (model.loss(&closed).cost, costs(scenario, &purchase, &[closed])[0]);
        assert_at_most(net, linear, cost, "the linear price");
        usize::from(cost > 1.001 * linear)
    });
    assert!(lossy > 0.1, "losses cost something on only {lossy} of the feeders");
}

#[test]
fn an_adapted_plan_holds_against_every_attack() {
    let bought = for_each(60, 7, |scenario, rng| {
        let (mut scenario, clock) = (uncapped(scenario), &Clock::start(None));
        scenario.event.max_outages = rng.usize(1..=2);
        let (net, plain) = (&Network::new(&scenario).under_ac(), &plain(&scenario));
        let mut adapter = Adapter::new(net, Library::default());
        adapter.adapt(&random_purchase(net, rng), clock).unwrap();
        let Tested { plan, coverage } = adapter.best.unwrap();
        assert!(coverage.is_whole());
        let mut swept = DispatchModel::new(plain, clock, plan.purchase.resources(net));
        for outages in attacks(net, &plan.purchase) {
            let forests: Vec<PerLine<bool>> = forests(net, &plan.purchase.usable(net, &outages));
            let cost = least(forests.iter().map(|closed| swept.loss(closed).cost));
            assert_reached(net, cost, plan.event_cost, "an attack");
        }
        plan.purchase.units.len()
    });
    assert!(bought > 0.5);
}

#[test]
fn a_halted_pass_counts_no_attack_that_costs_more() {
    let partial = for_each(100, 9, |scenario, rng| {
        let mut scenario = uncapped(scenario);
        scenario.event.max_outages = 2;
        scenario.event.isolation = crate::scenario::Isolation::Line;
        let (net, mut library) = (&Network::new(&scenario), Library::default());
        let (purchase, clock) = (random_purchase(net, rng), Clock::start(None).part(1.0, rng.u64(..6000)));
        let mut attacker = Attacker::new(net, &clock, &mut library, &purchase);
        let mut case = attacker.opening(Vec::new()).unwrap();
        attacker.search(&mut case, false, &mut |_| {}).unwrap();
        let Coverage { attacks, uncovered } = attacker.coverage(&case);
        let all = crate::solve::testing::attack_costs(&scenario, net, &purchase);
        let most = case.worst.cost * (1.0 + 1e-7) + 1e-10 * net.blackout.cost;
        assert_eq!(attacks, all.len() as f64);
        assert!(all.iter().filter(|(_, cost)| *cost > most).count() as f64 <= uncovered);
        usize::from(0.0 < uncovered && uncovered < attacks)
    });
    assert!(partial > 0.1, "only {partial} of the passes were halted part of the way");
}

/// Its fuel runs out in a microgrid with lines, so the controls must be set without adding to the losses.
#[test]
fn the_storage_example_holds_at_two_outages() {
    let mut scenario = crate::scenario::examples::find("village-storage").unwrap().scenario();
    scenario.event.max_outages = 2;
    let report = crate::plan(&scenario, &crate::Options { ac: true, ..Default::default() }, &mut |_| {}).unwrap();
    assert!(report.ac_proof.unwrap().holds && report.restoration.unwrap().ac.passed);
}
