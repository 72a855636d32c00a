//! Each bound and rule of the dispatch model, against enumeration.

use super::switch_state::Position;
use super::*;
use crate::grid::{LineIx, Purchase, Weights};
use crate::solve::testing::{NO_SHORTCUTS, assert_at_most, attacks, costs, for_each, forests, least, random_purchase};

impl PartialSwitchState {
    pub(crate) fn allows(&self, closed: &PerLine<bool>) -> bool {
        let kept = |(&position, &closed): (&Position, &bool)| {
            position != if closed { Position::Open } else { Position::Closed }
        };
        self.positions.iter().zip(closed).all(kept)
            && self.severed.iter().all(|run| run.lines.iter().any(|&line| !closed[line]))
    }
}

impl Relaxation {
    /// A run that the search might branch on; `None` once everything is decided.
    pub(crate) fn random_run(&self, net: &Network, state: &PartialSwitchState, rng: &mut fastrand::Rng) -> Option<Run> {
        let open: Vec<_> = self.circuits.iter().filter(|relaxed| !relaxed.circuit.lookaheads.is_empty()).collect();
        let relaxed = rng.choice(open)?;
        let link = rng.usize(..relaxed.circuit.lookaheads.len());
        Some(relaxed.run(net, state, link, rng.usize(..relaxed.circuit.lookaheads[link].steps.len())))
    }
}

fn random_attack(net: &Network, purchase: &Purchase, rng: &mut fastrand::Rng) -> Vec<LineIx> {
    rng.choice(attacks(net, purchase)).unwrap()
}

/// Plates, lookaheads and severed runs bound every completion. Settling, with its dead ends, keeps a cheapest one, the
/// two sides of a fork keep them all, and the bound of a decided state is its cost.
#[test]
fn at_random_nodes_the_bound_is_at_most_the_cheapest_completion() {
    let severed = for_each(500, 10, |scenario, rng| {
        let (net, clock) = (&Network::new(scenario), &Clock::start(None));
        let purchase = random_purchase(net, rng);
        let usable = purchase.usable(net, &random_attack(net, &purchase, rng));
        let forests = forests(net, &usable);
        let costs = costs(scenario, &purchase, &forests);
        let cheapest = |state: &PartialSwitchState| {
            least(forests.iter().zip(&costs).filter(|(closed, _)| state.allows(closed)).map(|(_, &cost)| cost))
        };
        let (mut model, mut severed) = (DispatchModel::new(net, clock, purchase.resources(net)), 0);
        // The master relaxes with every site that may yet get a generator.
        let sites: Vec<BusIx> =
            net.buses.indices().filter(|&bus| net.buses[bus].candidate || model.powered.contains(&bus)).collect();
        for powered in [None, Some(&sites[..])].repeat(4) {
            let mut state = PartialSwitchState::new(net, &usable);
            loop {
                let before = cheapest(&state);
                let relaxation = model.relax(&mut state, powered);
                let after = cheapest(&state);
                assert_at_most(net, after, before, "settling");
                assert_at_most(net, relaxation.bound, after, "the bound");
                severed += state.severed.len();
                let Some(run) = relaxation.random_run(net, &state, rng) else {
                    assert_at_most(net, after, relaxation.bound, "a decided state's cost");
                    break;
                };
                let sides = state.fork(&run);
                assert!(
                    forests.iter().all(|closed| !state.allows(closed) || sides.iter().any(|side| side.allows(closed)))
                );
                state = sides[usize::from(rng.u8(..3) > 0)].clone();
            }
        }
        severed
    });
    assert!(severed > 2.0, "only {severed} severed runs a feeder");
}

/// Merit order and merged periods change no price, an estimate is no less, and the schedule has that price.
#[test]
fn a_forest_has_one_price_with_and_without_shortcuts() {
    let losing = for_each(600, 14, |scenario, rng| {
        let (net, plain) = (&Network::new(scenario), &Network::with_shortcuts(scenario, NO_SHORTCUTS));
        let (clock, purchase) = (&Clock::start(None), random_purchase(net, rng));
        let [mut quick, mut slow] = [net, plain].map(|net| DispatchModel::new(net, clock, purchase.resources(net)));
        let mut losing = 0;
        for _ in 0..10 {
            let usable: PerLine<bool> =
                purchase.usable(net, &[]).iter().map(|&usable| usable && rng.u8(..8) > 0).collect();
            let closed = complete(net, &usable, |line| net.lines[line].normally_closed);
            let (expected, schedule) = (slow.loss(&closed).cost, quick.schedule(&closed));
            for found in [quick.loss(&closed).cost, schedule.loss.cost] {
                assert_at_most(net, found, expected, "the quick price");
                assert_at_most(net, expected, found, "the plain price");
            }
            assert_at_most(net, schedule.bound, expected, "the schedule's bound");
            let mut configuration = Configuration::default();
            configuration.take(&quick, &closed);
            assert_at_most(net, expected, configuration.estimate(&mut quick).cost, "the estimate");
            losing += usize::from(expected > 0.0);
        }
        losing
    });
    assert!(losing > 5.0);
}

#[test]
fn failing_more_lines_adds_no_more_than_their_damages() {
    let tight = for_each(600, 14, |scenario, rng| {
        let mut scenario = scenario.clone();
        scenario.event.max_critical_loss_kwh = None;
        let (net, clock) = (&Network::new(&scenario), &Clock::start(None));
        let purchase = random_purchase(net, rng);
        let mut model = DispatchModel::new(net, clock, purchase.resources(net));
        let usable = purchase.usable(net, &random_attack(net, &purchase, rng));
        let closed = complete(net, &usable, |line| net.lines[line].normally_closed);
        let (mut configuration, mut tight) = (Configuration::default(), 0);
        configuration.take(&model, &closed);
        for _ in 0..12 {
            let loss = if rng.bool() { configuration.estimate(&mut model) } else { configuration.price(&mut model) };
            let mut damages = net.per_line(0.0);
            configuration.damages(net, |_, line, damage| damages[line] = damage.cost);
            let (mut left, mut most) = (closed.clone(), loss.cost);
            for line in (0..rng.usize(1..4)).map(|_| LineIx::new(rng.usize(..net.lines.len()))) {
                most += std::mem::take(&mut damages[line]);
                net.opened_by(&line).iter().for_each(|&opened| left[opened] = false);
            }
            assert_at_most(net, costs(&scenario, &purchase, &[left])[0], most, "the damaged forest");
            tight += usize::from(most < 0.99 * net.blackout.cost);
        }
        tight
    });
    assert!(tight > 1.0, "only {tight} bounds a feeder said anything");
}

#[test]
fn a_curtailed_dispatch_and_a_last_damage_are_no_cheaper_than_the_best() {
    let (mut curtailed, mut lowered) = (0, 0);
    for_each(600, 14, |scenario, rng| {
        let mut scenario = scenario.clone();
        scenario.event.max_critical_loss_kwh = None;
        let (net, clock) = (&Network::new(&scenario), &Clock::start(None));
        let purchase = random_purchase(net, rng);
        let mut model = DispatchModel::new(net, clock, purchase.resources(net));
        for _ in 0..4 {
            let usable = purchase.usable(net, &random_attack(net, &purchase, rng));
            let closed = complete(net, &usable, |line| net.lines[line].normally_closed);
            let mut configuration = Configuration::default();
            configuration.take(&model, &closed);
            let estimate = configuration.estimate(&mut model);
            let loss = configuration.curtail(&model).unwrap_or(estimate);
            assert_at_most(
                net,
                costs(&scenario, &purchase, std::slice::from_ref(&closed))[0],
                loss.cost,
                "the best dispatch",
            );
            curtailed += usize::from(loss.cost < 0.99 * estimate.cost);

            let (loss, mut damages) = (configuration.estimate(&mut model), Vec::new());
            configuration.damages(net, |at, line, damage| damages.push((at, line, damage.cost)));
            for (at, line, damage) in damages {
                let Some(last) = configuration.last_damage(net, at) else { continue };
                let mut left = closed.clone();
                net.opened_by(&line).iter().for_each(|&opened| left[opened] = false);
                assert_at_most(net, costs(&scenario, &purchase, &[left])[0], loss.cost + last, "the damaged forest");
                lowered += usize::from(last < 0.99 * damage);
            }
        }
        0
    });
    assert!(curtailed > 50 && lowered > 10, "only {curtailed} and {lowered} said anything");
}

#[test]
fn an_island_tangent_lies_under_its_loss_with_any_resources() {
    let sloping = for_each(400, 12, |scenario, rng| {
        let (net, plain) = (&Network::new(scenario), &Network::with_shortcuts(scenario, NO_SHORTCUTS));
        let buses: Vec<BusIx> = net.buses.indices().filter(|&bus| !net.buses[bus].substation).collect();
        let (clock, load) = (&Clock::start(None), buses.iter().map(|&bus| net.buses[bus].p).sum::<f64>());
        let [quick, slow] = [net, plain].map(|net| IslandBound::new(net, buses.clone(), Weights::COST));
        let amounts = [0.0, 0.5, 1.0, 1.0, 1.5].map(|most| {
            let [generator, battery, hours, solar] =
                [load, load, 8.0, 2.0 * load].map(|scale| if rng.u8(..4) > 0 { most * scale * rng.f64() } else { 0.0 });
            let all = Resources { generator, battery, energy: hours * battery, solar };
            if net.sequential { all } else { Resources::generator(generator) }
        });
        let losses = amounts.map(|amount| slow.tangent(plain, amount, clock).loss.cost);
        let tangents = amounts.map(|amount| quick.tangent(net, amount, clock));
        for ((at, tangent), own) in amounts.into_iter().zip(tangents).zip(losses) {
            assert_at_most(net, own, tangent.bound, "the loss where it touches");
            assert_at_most(net, own, tangent.loss.cost, "the loss of its dispatch");
            for (amount, loss) in amounts.into_iter().zip(losses) {
                assert_at_most(net, tangent.bound - tangent.slope.dot(amount + at.times(-1.0)), loss, "the tangent");
            }
        }
        tangents.iter().filter(|tangent| tangent.slope != Resources::default()).count()
    });
    assert!(sloping > 1.0);
}
