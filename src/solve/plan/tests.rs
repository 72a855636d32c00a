//! The master's cuts and bounds against enumeration, and the whole method against itself without its shortcuts.

use std::rc::Rc;

use super::columns::COUNTED;
use super::dense::{Basis, Dense};
use super::disjunction::Disjunction;
use super::master::{Master, Outline};
use super::rows::CutBuilder;
use super::*;
use crate::grid::Shortcuts;
use crate::scenario::{Isolation, Scenario, examples};
use crate::solve::dispatch::{DispatchModel, PartialSwitchState};
use crate::solve::lp::Precision;
use crate::solve::testing::{
    NO_SHORTCUTS, assert_at_most, attack_costs, attacks, costs, for_each, forests, least, meshed, random_purchase,
};

/// A point between two plans. In a sequential event, one often has no battery and the other no generator.
fn fractional_point(net: &Network, columns: &Columns, rng: &mut fastrand::Rng) -> Point {
    let apart = net.sequential && rng.bool();
    let [a, b] = COUNTED.map(|left_out| {
        let mut purchase = random_purchase(net, rng);
        purchase.units.retain(|unit| !apart || unit.kind != left_out);
        columns.point_of(net, &purchase).values
    });
    let share = rng.choice([0.0, 0.3, 0.5, 0.9]).unwrap();
    columns.point(a.iter().zip(b).map(|(a, b)| a + share * (b - a)).collect())
}

/// The cost of the worst attack on a plan, by enumeration.
fn worst_cost(scenario: &Scenario, net: &Network, purchase: &Purchase) -> f64 {
    attack_costs(scenario, net, purchase).iter().map(|(_, cost)| *cost).fold(0.0, f64::max)
}

/// Fails if a plan whose event costs `cost` breaks the row. One that cannot meet the cap may.
#[track_caller]
fn assert_holds(net: &Network, columns: &Columns, row: &Row, purchase: &Purchase, cost: f64) {
    let mut point = columns.point_of(net, purchase);
    point.values[columns.alpha] = cost * (1.0 + 1e-7) + 1e-10 * net.blackout.cost;
    let allowed = 1e-9 * row.least.abs() + net.cap_tolerance();
    assert!(cost.is_infinite() || row.shortfall(&point) <= allowed, "{purchase:?} at {cost} breaks {row:?}");
}

#[test]
fn island_cuts_hold_for_every_plan() {
    let cuts = for_each(300, 9, |scenario, rng| {
        let mut scenario = scenario.clone();
        scenario.event.max_outages = rng.usize(1..=2);
        let (net, clock) = (&Network::new(&scenario), &Clock::start(None));
        let (columns, mut rows) = (&Columns::new(net), Vec::new());
        for weights in [Weights::COST].into_iter().chain(net.critical_cap.map(|_| Weights::CRITICAL)) {
            for _ in 0..12 {
                let (mut pool, purchase) = (Pool::new(net, clock, columns, weights), random_purchase(net, rng));
                pool.add(&Contingency::new(net, &purchase, rng.choice(attacks(net, &purchase)).unwrap()));
                rows.extend(pool.cut(&fractional_point(net, columns, rng), 0.0));
            }
        }
        for _ in 0..4 {
            let purchase = random_purchase(net, rng);
            let worst = worst_cost(&scenario, net, &purchase);
            rows.iter().for_each(|row| assert_holds(net, columns, row, &purchase, worst));
        }
        rows.len()
    });
    assert!(cuts > 2.0, "only {cuts} cuts a feeder");
}

/// Island cuts, and the tangents of undecided contingencies. Above a floor they hold for α from there up, and under a
/// ceiling for every plan whose event costs no more.
#[test]
fn cuts_between_a_floor_and_a_ceiling_hold_for_every_plan() {
    let mut covers = 0;
    let tighter = for_each(300, 9, |scenario, rng| {
        let mut scenario = scenario.clone();
        scenario.event.max_outages = rng.usize(1..=2);
        scenario.feeder.lines.iter_mut().for_each(|line| line.hardening_cost = Some(1000.0));
        let (net, clock) = (&Network::new(&scenario), &Clock::start(None));
        let (columns, mut rows, mut tighter) = (&Columns::new(net), Vec::new(), 0);
        let powered = columns.may_form_grid(net, |_| true);
        for _ in 0..20 {
            let (mut pool, purchase) = (Pool::new(net, clock, columns, Weights::COST), random_purchase(net, rng));
            let contingency = Contingency::new(net, &purchase, rng.choice(attacks(net, &purchase)).unwrap());
            let (split, plain) = (pool.add(&contingency), fractional_point(net, columns, rng));
            let mut point = plain.clone();
            point.floor = rng.f64().powi(2) * net.blackout.cost;
            tighter += usize::from(pool.value(split, &point) > 1.001 * pool.value(split, &plain));
            let mut state = PartialSwitchState::new(net, &contingency.usable(net));
            let relaxation = DispatchModel::new(net, clock, point.resources(net)).relax(&mut state, Some(&powered));
            let escapes: Vec<usize> = contingency.escapes(net, columns).map(|(_, column)| column).collect();
            let cuts = [pool.cut(&point, 0.0), tracked::tangent(net, columns, &point, &escapes, &relaxation)];
            rows.extend(cuts.into_iter().flatten().map(|row| (point.floor, row)));
        }
        for _ in 0..6 {
            let purchase = random_purchase(net, rng);
            let worst = worst_cost(&scenario, net, &purchase);
            for (floor, row) in &rows {
                let alpha = worst.max(*floor);
                assert_holds(net, columns, row, &purchase, alpha);
                for ceiling in [1.0 + 1e-6, 1.2, 3.0].map(|factor| factor * alpha + 1e-9 * net.blackout.cost) {
                    let cover = row.under(columns, ceiling);
                    cover.iter().for_each(|cover| assert_holds(net, columns, cover, &purchase, alpha));
                    covers += usize::from(cover.is_some());
                }
            }
        }
        tighter
    });
    assert!(
        tighter > 0.5 && covers > 1000,
        "only {tighter} cuts a feeder are tighter, and {covers} bind under a ceiling"
    );
}

#[test]
fn knockout_cuts_hold_for_every_plan() {
    let cuts = for_each(400, 8, |scenario, rng| {
        let mut scenario = scenario.clone();
        (scenario.event.max_outages, scenario.event.isolation) = (rng.usize(2..=3), Isolation::Zone);
        scenario.feeder.lines.iter_mut().for_each(|line| line.switchable = line.normally_open || rng.u8(..3) == 0);
        let (net, clock) = (&Network::new(&scenario), &Clock::start(None));
        let (columns, mut rows) = (&Columns::new(net), Vec::new());
        for _ in 0..12 {
            let (mut knockouts, purchase) = (Knockouts::new(net, clock, columns), random_purchase(net, rng));
            knockouts.learn(&Contingency::new(net, &purchase, rng.choice(attacks(net, &purchase)).unwrap()));
            let most = rng.usize(1..=net.offer.max_count.max(1));
            rows.extend(knockouts.cut(&fractional_point(net, columns, rng), most, 0.0).map(|row| (most, row)));
        }
        for _ in 0..4 {
            let purchase = random_purchase(net, rng);
            let worst = worst_cost(&scenario, net, &purchase);
            let valid = rows.iter().filter(|(most, _)| purchase.generators().count() <= *most);
            valid.for_each(|(_, row)| assert_holds(net, columns, row, &purchase, worst));
        }
        rows.len()
    });
    assert!(cuts > 2.0, "only {cuts} cuts a feeder");
}

/// The slopes of a node's bound hold for other plans, and so does the rule that a severed run needs a generator.
#[test]
fn at_random_nodes_a_tangent_holds_for_every_plan() {
    let cuts = for_each(300, 9, |scenario, rng| {
        let (net, clock) = (&Network::new(scenario), &Clock::start(None));
        let (columns, tried) = (&Columns::new(net), random_purchase(net, rng));
        let usable = tried.usable(net, &rng.choice(attacks(net, &tried)).unwrap());
        let forests = forests(net, &usable);
        let plans = [(); 5].map(|()| random_purchase(net, rng)).map(|plan| (costs(scenario, &plan, &forests), plan));
        let (powered, mut cuts) = (columns.may_form_grid(net, |_| true), 0);
        let cheapest = |state: &PartialSwitchState, costs: &[f64]| {
            least(forests.iter().zip(costs).filter(|(closed, _)| state.allows(closed)).map(|(_, &cost)| cost))
        };
        for _ in 0..4 {
            let mut state = PartialSwitchState::new(net, &usable);
            loop {
                let point = fractional_point(net, columns, rng);
                let relaxation = DispatchModel::new(net, clock, point.resources(net)).relax(&mut state, Some(&powered));
                if let Some(row) = tracked::tangent(net, columns, &point, &[], &relaxation) {
                    plans
                        .iter()
                        .for_each(|(costs, plan)| assert_holds(net, columns, &row, plan, cheapest(&state, costs)));
                    cuts += 1;
                }
                let Some(run) = relaxation.random_run(net, &state, rng) else { break };
                let (cut_off, sides) = (state.cut_off_by(net, &run), state.fork(&run));
                for (costs, plan) in plans.iter().filter(|_| !cut_off.is_empty()) {
                    if !cut_off.iter().any(|&bus| plan.resources(net)[bus].forms_grid()) {
                        assert_at_most(
                            net,
                            cheapest(&sides[0], costs),
                            cheapest(&sides[1], costs),
                            "closing a dead end",
                        );
                    }
                }
                state = sides[usize::from(rng.u8(..3) > 0)].clone();
            }
        }
        cuts
    });
    assert!(cuts > 3.0, "only {cuts} cuts a feeder");
}

#[test]
fn disjunctive_cuts_hold_for_every_plan() {
    let cuts = for_each(300, 9, |scenario, rng| {
        let (net, clock) = (&Network::new(scenario), &Clock::start(None));
        let (columns, tried) = (&Columns::new(net), random_purchase(net, rng));
        let (mut tracking, mut rows) = (TrackedAttacks::default(), Vec::new());
        let mut bare = Restorer::new(net, clock, Purchase::default().resources(net));
        for _ in 0..3 {
            let contingency = Contingency::new(net, &tried, rng.choice(attacks(net, &tried)).unwrap());
            let index = tracking.index_of(net, columns, contingency);
            let (best, tracked) = (tracking.best_known(&mut bare, index, 0.0), &tracking.tracked[index]);
            let mut disjunction = Disjunction::new(&bare, tracked);
            for work in [1, 5_000, 1_000_000] {
                disjunction.grow(&mut bare, columns, tracked, &best, f64::INFINITY, clock.after(work));
                rows.extend(disjunction.cut.clone());
            }
        }
        for _ in 0..4 {
            let purchase = random_purchase(net, rng);
            let worst = worst_cost(scenario, net, &purchase);
            rows.iter().for_each(|row| assert_holds(net, columns, row, &purchase, worst));
        }
        rows.len()
    });
    assert!(cuts > 2.0, "only {cuts} cuts a feeder");
}

/// The status, the lower bound and the total.
fn bounds(scenario: &Scenario, shortcuts: Shortcuts) -> (Status, f64, f64) {
    let net = &Network::with_shortcuts(scenario, shortcuts);
    let state = plan(net, 1e-6, &Clock::start(None), &mut Experience::default(), &mut |_| Ok(())).unwrap();
    (state.status, state.lower_bound, state.best.map_or(f64::INFINITY, |best| best.total(net)))
}

#[test]
fn shortcuts_on_and_off_agree() {
    let feasible = for_each(400, 9, |scenario, rng| {
        let mut draw = || rng.u8(..3) > 0;
        let some = Shortcuts {
            merit_order: draw(),
            merged_periods: draw(),
            plates: draw(),
            paths: draw(),
            dead_ends: draw(),
            severed_runs: draw(),
            damage_bounds: draw(),
            zone_dominance: draw(),
            stretches: draw(),
            island_cuts: draw(),
        };
        let answers = [Shortcuts::ALL, some, NO_SHORTCUTS].map(|shortcuts| bounds(scenario, shortcuts));
        let scale = Network::new(scenario).yearly();
        for (status, lower, _) in answers {
            assert!(status != Status::Stopped && status == answers[0].0, "{answers:?} with {some:?}");
            assert!(
                answers.iter().all(|&(.., total)| scale.reconcile(lower, total).is_ok()),
                "{answers:?} with {some:?}"
            );
        }
        usize::from(answers[0].0 == Status::Optimal)
    });
    assert!(feasible > 0.5);
}

#[test]
fn on_meshed_feeders_paths_and_plates_prove_the_same_cost() {
    let proven = for_each(200, 10, |scenario, rng| {
        let Some(scenario) = &meshed(scenario, rng) else { return 0 };
        let answers = [true, false].map(|paths| bounds(scenario, Shortcuts { paths, ..Shortcuts::ALL }));
        let scale = Network::new(scenario).yearly();
        for [(status, lower, _), (.., total)] in [answers, [answers[1], answers[0]]] {
            assert!(status == Status::Optimal && scale.reconcile(lower, total).is_ok(), "{answers:?}");
        }
        1
    });
    assert!(proven > 0.5);
}

#[test]
fn the_masters_value_has_a_certificate_and_so_has_infeasible() {
    let net = &Network::new(&examples::find("ieee33-hardening").unwrap().scenario());
    let (columns, clock, mut rng) = (&Columns::new(net), &Clock::start(None), fastrand::Rng::with_seed(3));
    let origin = columns.point_of(net, &Purchase::default());
    for round in 0..100 {
        let mut rows = Row::standing(net, columns);
        let count = if round % 5 == 0 { net.offer.max_count as f64 + 1.0 } else { 1.0 };
        rows.push(Row::at_least(&Vec::from_iter(0..20), count));
        rows.push(Row::at_most(&Vec::from_iter(20..28), 0.0));
        for _ in 0..rng.usize(0..12) {
            let mut cut = CutBuilder::new(columns);
            cut.add_area(net.blackout.cost * rng.f64(), None, [].into_iter());
            (0..10).for_each(|_| cut.add_escapes(&[rng.usize(..columns.alpha)], 60.0 * rng.f64()));
            rows.push(cut.finish(net, Weights::COST, 0.0, &origin));
        }
        let mut master = Master::new(columns, clock, Outline::new(rows.into_iter().map(Rc::new).collect(), vec![]));
        assert_eq!(master.point().is_none(), round % 5 == 0);
        // Down a branch, by turns from the parent's basis and in the parent's own LP.
        for depth in 0..6 {
            let total = master.point().map_or(f64::INFINITY, |point| point.total);
            let rows = Vec::from_iter(master.rules());
            let exact = Dense::new(columns, &rows, Precision::DoubleDouble, &Basis::default()).solve(clock);
            assert!(exact.is_conclusive());
            for bound in [exact.bound, master.bound()] {
                assert!(bound == total || (bound / total - 1.0).abs() < 1e-7, "{bound} against {total}");
            }
            let Some(point) = master.point() else { break };
            let used: Vec<usize> = (0..columns.alpha).filter(|&column| point.values[column] > 0.0).collect();
            let ban = Row::at_most(&[rng.choice(used).unwrap()], 0.0);
            match depth % 2 {
                0 => master = Master::new(columns, clock, master.outline(point).with(Some(ban))),
                _ => master.add_rule(Rc::new(ban)),
            }
        }
    }
}
