//! Answers must hold together, and must not depend on how a scenario is written. This needs no oracle, so it also
//! covers numbers that span many decades.
//!
//! Each answer gives a lower and an upper bound within the gap. Two answers agree if neither's lower bound is above the
//! other's upper bound, which is stricter than that their costs lie within the gap.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use holdfast::{Options, Plan, Scenario};

use crate::oracle::Oracle;
use crate::proof::{Judge, Proof};
use crate::seeded::{for_each, save, stored, weak};
use crate::weak_feeders::Draw;
use crate::{random, rewrite, solve};

const GAPS: [f64; 3] = [1e-2, 1e-4, 1e-6];
/// How many random plans are set against each lower bound.
const RIVALS: usize = 2;

/// Weak feeders, of fixed and of free sizes in turn.
fn feeders(decades: bool) -> impl Fn(u64) -> Scenario {
    move |seed| weak(Draw { max_buses: 20, free_sizes: seed % 2 == 1, decades })(seed)
}

fn options(gap: f64) -> Options {
    let mut options = Options::default();
    options.gap = gap;
    options
}

fn any_gap(random: &mut Rng) -> f64 {
    random.choice(GAPS).unwrap()
}

/// Asks a twin of `scenario`, with a gap of its own, the question to which `proof` is the answer.
fn check_twin(
    scenario: &Scenario,
    random: &mut Rng,
    judge: Judge,
    proof: Proof,
    ask: impl Fn(&Scenario, f64) -> Proof,
) {
    let (twin, gap) = (rewrite::twin(random, scenario), any_gap(random));
    let describe = || {
        let path = save(&format!("twin-{:x}", random.u64(..)), &twin.scenario);
        format!("the twin {} ({:?}, money × {}) with a gap of {gap}", path.display(), twin.changes, twin.money)
    };
    explained(describe, || {
        let other = ask(&twin.scenario, gap).map(|cost| cost / twin.money);
        assert!(judge.agree(proof, other), "the twin proves {other:?}, and the original {proof:?}");
    });
}

/// Returns whether the event costs anything.
fn check_event(scenario: &Scenario, random: &mut Rng, ask: impl Fn(&Scenario, f64) -> Proof) -> [bool; 1] {
    let gap = any_gap(random);
    let proof = explained(|| format!("a gap of {gap}"), || ask(scenario, gap));
    check_twin(scenario, random, Judge::new(scenario, gap), proof, ask);
    [matches!(proof, Proof::Cost(lower, _) if lower > 0.0)]
}

fn check_restore(scenario: &Scenario, random: &mut Rng) -> [bool; 1] {
    let (oracle, plan) = (Oracle::new(scenario), random::weak_plan(random, scenario));
    let outages = oracle.ids(random.choice(oracle.attacks(&plan)).unwrap());
    explained(
        || format!("{outages:?} under {plan:?}"),
        || {
            check_event(scenario, random, |scenario, gap| {
                Judge::new(scenario, gap)
                    .restoration(&holdfast::restore(scenario, &plan, &outages, &options(gap)).unwrap())
            })
        },
    )
}

fn check_attack(scenario: &Scenario, random: &mut Rng) -> [bool; 1] {
    let plan = random::weak_plan(random, scenario);
    explained(
        || format!("{plan:?}"),
        || {
            check_event(scenario, random, |scenario, gap| {
                Judge::new(scenario, gap).attack(&holdfast::attack(scenario, &plan, 1, &options(gap)).unwrap())
            })
        },
    )
}

/// Prints what was asked if `check` fails.
fn explained<T>(question: impl FnOnce() -> String, check: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        println!("while asking about {}", question());
        std::panic::resume_unwind(panic)
    })
}

/// Bounds the total a year of `plan`, to the finest gap.
fn price(scenario: &Scenario, plan: &Plan) -> Proof {
    explained(
        || format!("{plan:?}"),
        || {
            let found = holdfast::attack(scenario, plan, 1, &options(GAPS[2])).unwrap();
            let event = Judge::new(scenario, GAPS[2]).attack(&found);
            event.map(|cost| found.annual_investment + scenario.event.per_year * cost)
        },
    )
}

/// Plans, and attacks the plan afresh.
fn plan(scenario: &Scenario, gap: f64) -> Proof {
    let (judge, report) = (Judge::new(scenario, gap), solve(scenario, &options(gap)));
    let (proof, priced) = (judge.plan(&report), price(scenario, &report.plan));
    assert!(judge.yearly().agree(proof, priced), "plan proves {proof:?}, but attack {priced:?} of {:?}", report.plan);
    proof
}

/// Returns whether the cap is out of reach.
fn check_plan(scenario: &Scenario, random: &mut Rng) -> [bool; 1] {
    let (gap, oracle) = (any_gap(random), Oracle::new(scenario));
    let (judge, proof) =
        (Judge::new(scenario, gap).yearly(), explained(|| format!("a gap of {gap}"), || plan(scenario, gap)));
    let mut rivals: Vec<Plan> = (0..RIVALS).map(|_| random::offered_plan(random, scenario)).collect();
    rivals.dedup();
    for rival in rivals.iter().filter(|rival| oracle.affords(rival)) {
        let priced = price(scenario, rival);
        assert!(judge.may_be_at_most(proof, priced), "a rival beats {proof:?} with {priced:?}: {rival:?}");
    }
    check_twin(scenario, random, judge, proof, plan);
    [matches!(proof, Proof::Loss(..))]
}

#[test]
fn restorations_hold() {
    for_each("same-restore", 1500, feeders(false), [0.4], check_restore);
}

#[test]
fn restorations_hold_over_many_decades() {
    for_each("same-restore-decades", 1500, feeders(true), [0.4], check_restore);
}

#[test]
fn attacks_hold() {
    for_each("same-attack", 1500, feeders(false), [0.4], check_attack);
}

#[test]
fn attacks_hold_over_many_decades() {
    for_each("same-attack-decades", 1500, feeders(true), [0.4], check_attack);
}

#[test]
fn plans_hold() {
    for_each("same-plan", 700, feeders(false), [0.03], check_plan);
}

#[test]
fn plans_hold_over_many_decades() {
    for_each("same-plan-decades", 400, feeders(true), [0.03], check_plan);
}

/// Here even the rounding of the nominal drops would be worth more than the gap, were it allowed as room.
#[test]
fn a_band_of_no_width_gains_no_room_from_large_impedances() {
    let scenario = crate::scenario(&crate::read_json("zero-band.json"));
    let (plan, judge) = (crate::generators(&[("B1", 687.9)]), Judge::new(&scenario, GAPS[2]));
    let restored = judge.restoration(&holdfast::restore(&scenario, &plan, &[], &options(GAPS[2])).unwrap());
    assert!(judge.agree(restored, judge.attack(&holdfast::attack(&scenario, &plan, 1, &options(GAPS[2])).unwrap())));
}

/// With batteries, solar and fuel; every other one over many decades.
fn stored_feeders() -> impl Fn(u64) -> Scenario {
    stored(|seed| weak(Draw { max_buses: 14, free_sizes: seed % 4 > 0, decades: seed % 2 == 1 })(seed))
}

#[test]
fn restorations_and_attacks_hold_with_storage() {
    for_each("same-restore-storage", 500, stored_feeders(), [0.3], check_restore);
    for_each("same-attack-storage", 500, stored_feeders(), [0.3], check_attack);
}

#[test]
fn plans_hold_with_storage() {
    for_each("same-plan-storage", 300, stored_feeders(), [0.02], check_plan);
}
