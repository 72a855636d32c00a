//! The bound by paths, against enumeration and against the plates that it stands in for.

use crate::grid::{BusIx, Network, Shortcuts};
use crate::solve::Clock;
use crate::solve::dispatch::{DispatchModel, PartialSwitchState};
use crate::solve::testing::{assert_at_most, attacks, costs, for_each, forests, least, meshed, random_purchase};

/// Each node is priced from its parent's duals under another plan, and again from none.
#[test]
fn paths_lie_between_plates_and_the_cheapest_completion_under_every_plan() {
    let (mut open, mut by_paths) = (0, 0);
    let tighter = for_each(300, 9, |scenario, rng| {
        let Some(scenario) = &meshed(scenario, rng) else { return 0 };
        let (net, clock) = (&Network::new(scenario), &Clock::start(None));
        let plain = &Network::with_shortcuts(scenario, Shortcuts { paths: false, ..Shortcuts::ALL });
        let tried = random_purchase(net, rng);
        let usable = tried.usable(net, &rng.choice(attacks(net, &tried)).unwrap());
        let forests = forests(net, &usable);
        let plans = [Default::default(), tried, random_purchase(net, rng)]
            .map(|plan| (costs(scenario, &plan, &forests), plan.resources(net)));
        let may_form_grid = |&bus: &BusIx| plans.iter().any(|(_, resources)| resources[bus].forms_grid());
        let (powered, mut tighter): (Vec<BusIx>, usize) = (net.buses.indices().filter(may_form_grid).collect(), 0);
        for _ in 0..6 {
            let mut state = PartialSwitchState::new(net, &usable);
            loop {
                let own = &plans[rng.usize(..plans.len())].1;
                let relax = |net: &Network, state: &mut PartialSwitchState| {
                    DispatchModel::new(net, clock, own.clone()).relax(state, Some(&powered))
                };
                let [cold, plates] = [net, plain]
                    .map(|net| relax(net, &mut PartialSwitchState { bases: Vec::new(), ..state.clone() }).bound);
                let relaxation = relax(net, &mut state);
                let circuits = || relaxation.circuits.iter().map(|relaxed| &relaxed.circuit).zip(&relaxation.priced);
                for (costs, resources) in &plans {
                    let mut tangent = 0.0;
                    for (circuit, priced) in circuits() {
                        let added = |bus: BusIx| resources[bus].generator - own[bus].generator;
                        let saved = circuit.members.iter().zip(&priced.slopes);
                        tangent +=
                            priced.bound - saved.map(|(&(bus, _), slope)| slope.generator * added(bus)).sum::<f64>();
                    }
                    let allowed = forests.iter().zip(costs).filter(|(closed, _)| state.allows(closed));
                    assert_at_most(net, tangent, least(allowed.map(|(_, &cost)| cost)), "the tangent");
                }
                let undecided = || circuits().filter(|(circuit, _)| !circuit.lookaheads.is_empty());
                let solved = undecided().filter(|(_, priced)| priced.bases.is_some()).count();
                (open, by_paths) = (open + undecided().count(), by_paths + solved);
                assert_at_most(net, plates, relaxation.bound, "the plates' bound");
                if solved == undecided().count() {
                    assert_at_most(net, cold, relaxation.bound, "the bound from no duals");
                }
                tighter += usize::from(relaxation.bound > 1.001 * plates + 1e-9);
                let Some(run) = relaxation.random_run(net, &state, rng) else { break };
                state = state.fork(&run)[usize::from(rng.u8(..3) > 0)].clone();
            }
        }
        tighter
    });
    assert!(tighter > 0.5, "paths are tighter at only {tighter} nodes a feeder");
    assert!(by_paths > open * 9 / 10, "only {by_paths} of {open} circuits were priced by paths");
}
