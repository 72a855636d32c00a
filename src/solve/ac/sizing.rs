//! The sizes that suit given sites, attacks and forests, by cutting planes on each forest's slopes.

use super::Trial;
use crate::grid::{Network, Resources, Unit, UnitKind};
use crate::solve::Clock;
use crate::solve::dispatch::{DispatchModel, Slopes};
use crate::solve::lp::{self, Lp, Outcome, Precision, Variable};
use crate::solve::tolerance::ROUNDING;
use crate::solve::tuning::{AC_SIZE_MARGIN, AC_SIZED, AC_SIZINGS};

/// A way in which one unit can grow: by `step`, up to `room` times.
struct Growth {
    unit: usize,
    step: Resources,
    room: f64,
}

/// A battery grows in rating at the hours that it has, and in energy up to the most hours at the rating that it had.
fn growths(net: &Network, trial: &Trial) -> Vec<Growth> {
    let (offer, mut all) = (&net.offer, Vec::new());
    for (unit, (&Unit { kind, bus, .. }, least)) in trial.purchase.units.iter().zip(&trial.least).enumerate() {
        let mut add = |step: Resources, room: f64| all.push(Growth { unit, step, room: room.max(0.0) });
        match kind {
            UnitKind::Generator => add(Resources::generator(1.0), offer.max_size - least.generator),
            UnitKind::Solar => add(Resources::solar(1.0), net.buses[bus].solar_room - least.solar),
            UnitKind::Battery => {
                let ([_, most], [shortest, longest]) = (offer.batteries.sizes, offer.batteries.hours);
                let hours = if least.battery > 0.0 { least.energy / least.battery } else { shortest };
                add(Resources::battery(1.0, hours), most - least.battery);
                add(Resources::battery(0.0, 1.0), longest * least.battery - least.energy);
            }
        }
    }
    all
}

/// Gives the trial the best sizes that are found, with the costs of its responses under them. None is made smaller
/// than it was in the linear plan, which was sized for attacks that may not be among these.
pub(super) fn resize(net: &Network, trial: &mut Trial, clock: &Clock) {
    let growths = growths(net, trial);
    if growths.is_empty() {
        return;
    }
    let mut lp = program(net, trial, &growths);
    let mut point = vec![0.0; growths.len() + 1];
    let mut next = trial.clone();
    for _ in (0..AC_SIZINGS).take_while(|_| !clock.expired()) {
        let model = DispatchModel::new(net, clock, next.purchase.resources(net));
        let believed = point[point.len() - 1];
        for response in next.responses.iter().filter(|response| response.cost > believed).take(point.len()) {
            add_cut(lp.as_mut(), &next, &growths, model.slopes(&response.closed));
        }
        if lp.solve(clock) != Outcome::Solved {
            return;
        }
        let last = point.clone();
        lp.values(&mut point);
        let mut added = vec![Resources::default(); trial.least.len()];
        growths.iter().zip(&point).for_each(|(growth, &times)| added[growth.unit] += growth.step.times(times));
        for ((unit, &least), added) in next.purchase.units.iter_mut().zip(&trial.least).zip(added) {
            // A size at its least is needed no higher. Any other is rounded up, past the noise of the cuts.
            let grown = Unit { amount: (least + added).times(1.0 + AC_SIZE_MARGIN), ..*unit }.within_offer(net, 0.0);
            unit.amount = if added == Resources::default() { least } else { grown.amount };
        }
        let hoped = next.purchase.total(net, point[point.len() - 1]);
        if point == last || hoped >= trial.total(net) * (1.0 - AC_SIZED) {
            return;
        }
        let mut model = DispatchModel::new(net, clock, next.purchase.resources(net));
        for response in &mut next.responses {
            (response.cost, response.lower_bound) = (model.loss(&response.closed).cost, 0.0);
        }
        next.sort();
        let all_sized = next.purchase.units.iter().all(|unit| unit.amount != Resources::default());
        if next.total(net) < trial.total(net) && all_sized {
            trial.clone_from(&next);
        }
    }
}

/// Each growth, and then the worst event's cost.
fn program(net: &Network, Trial { purchase, least, .. }: &Trial, growths: &[Growth]) -> Box<dyn Lp> {
    let offer = &net.offer;
    let capital = |amount: Resources| offer.unit_costs.dot(amount);
    let variable = |growth: &Growth| Variable::new(growth.room, offer.recovery_factor * capital(growth.step));
    let mut variables: Vec<Variable> = growths.iter().map(variable).collect();
    variables.push(Variable::new(2.0 * net.blackout.cost, net.per_year));
    let mut lp = lp::new(variables, Precision::Double);
    if let Some(budget) = offer.budget {
        let sizes: f64 = purchase.units.iter().map(|unit| capital(unit.amount)).sum();
        let affordable = sizes + budget - purchase.capital_cost(net);
        let room = affordable / (1.0 + 1.001 * AC_SIZE_MARGIN) - capital(least.iter().copied().sum());
        let row: Vec<f64> = growths.iter().map(|growth| capital(growth.step)).chain([0.0]).collect();
        lp.add_row(&row, f64::NEG_INFINITY..=room.max(0.0), 0.0);
    }
    lp
}

fn add_cut(lp: &mut dyn Lp, at: &Trial, growths: &[Growth], Slopes { on_cost, value, slopes }: Slopes) {
    let units = &at.purchase.units;
    let row: Vec<f64> =
        growths.iter().map(|growth| slopes[units[growth.unit].bus].dot(growth.step)).chain([on_cost]).collect();
    let added = units.iter().zip(&at.least).map(|(unit, least)| slopes[unit.bus].dot(unit.amount + least.times(-1.0)));
    let least = value + added.sum::<f64>();
    lp.add_row(&row, least..=f64::INFINITY, ROUNDING * least.abs());
}
