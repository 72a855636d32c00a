//! The errands of one point of a sweep.

use serde::{Deserialize, Serialize};

use crate::report::{Asset, CriticalLoss, Headline, Names, PlanReport, RankedAttack, SweepAxis};
use crate::scenario::{Plan, Scenario};
use crate::solve::{Clock, Experience, Options, Screen, Status};
use crate::study::rivals::Rivals;
use crate::study::{Error, attack, critical, worst_attack};

/// The earlier points that a new one exchanges plans with.
pub(super) const NEARBY_POINTS: usize = 8;
/// The work allowed for one such plan, or for the other sites of one asset, in the units of [`Clock`].
const EQUAL_WORK: u64 = 100_000_000;

/// A point's attack with one outage more, and what the fixed plan loses there.
#[derive(Default, Serialize, Deserialize)]
pub(in crate::study) struct Tests {
    pub harder: Option<RankedAttack>,
    pub status: Option<Status>,
    pub holds: Option<bool>,
    pub fixed_loss: Option<CriticalLoss>,
}

/// Under the same periods, it starts from the attacks, forests and plan of the last point that this member planned.
pub(in crate::study) async fn plan(
    point: &Scenario,
    axis: SweepAxis,
    options: &Options,
    experience: &mut Experience,
) -> Result<PlanReport, Error> {
    if axis.recuts_event() {
        *experience = Experience::default();
    }
    critical::plan(point, options, experience, &mut |_| {}).await
}

/// Puts the point's `own` plan to one outage more, and the `fixed` one to the point's event.
pub(in crate::study) fn test(
    mut point: Scenario,
    own: Option<&Plan>,
    fixed: Option<&Plan>,
    options: &Options,
) -> Result<Tests, Error> {
    let fixed_loss = fixed.map(|fixed| critical_loss(&point, fixed, options)).transpose()?.flatten();
    point.event.max_outages = point.event.max_outages.saturating_add(1);
    let Some(own) = own.filter(|_| point.validate().is_ok()) else {
        return Ok(Tests { fixed_loss, ..Tests::default() });
    };
    let harder = worst_attack(&point, own, 1, options)?;
    let holds = harder.ac_proof.map(|proof| proof.holds);
    Ok(Tests { harder: harder.worst_attacks.into_iter().next(), status: Some(harder.status), holds, fixed_loss })
}

/// The most critical energy that `plan` loses. A cap that it cannot keep is lifted.
fn critical_loss(scenario: &Scenario, plan: &Plan, options: &Options) -> Result<Option<CriticalLoss>, Error> {
    let loss = attack(scenario, plan, 1, options)?.worst_critical_loss;
    let mut lifted = scenario.clone();
    match lifted.event.max_critical_loss_kwh.take() {
        Some(_) if loss.is_none() => critical_loss(&lifted, plan, options),
        _ => Ok(loss),
    }
}

/// Looks for plans that do as well as those found, so that a choice among equals is not taken for a finding: the newest
/// point's plan at earlier points, theirs at the newest, and the newest with one asset moved. That one is first in
/// `points`. Each plan comes with the value at which it does as well.
pub(in crate::study) fn equals(
    scenario: &Scenario,
    axis: SweepAxis,
    points: &[(f64, Headline)],
    options: &Options,
) -> Result<Vec<(f64, Plan)>, Error> {
    let (clock, mut equals) = (&Clock::start(options.time_limit_s), Vec::new());
    let has_plan = |(_, headline): &&(f64, Headline)| headline.total_cost.is_some();
    let Some(&(newest, _)) = points.first().filter(has_plan) else { return Ok(equals) };
    let planned: Vec<&(f64, Headline)> = points.iter().filter(has_plan).collect();
    for &(value, headline) in planned.iter().take_while(|_| !clock.expired()) {
        let (is_newest, terms, screen) = (*value == newest, axis.apply(scenario, *value), &mut Screen::default());
        let names = Names::new(&terms).with_ac(options.ac);
        let Some(mut rivals) = Rivals::new(&names, headline, options, screen) else { continue };
        let mut tried = vec![&headline.plan];
        for other in if is_newest { &planned[..] } else { &planned[..1] }.iter().map(|(_, other)| &other.plan) {
            if !tried.contains(&other) && rivals.does_as_well(other, clock, clock.after(EQUAL_WORK))? == Some(true) {
                equals.push((*value, other.clone()));
            }
            tried.push(other);
        }
        for asset in (0..Asset::bought(&headline.plan).count()).filter(|_| is_newest) {
            let until = clock.after(EQUAL_WORK);
            for bus in rivals.other_sites(asset).into_iter().take_while(|_| !clock.past(until)) {
                let moved = rivals.moved(asset, &bus);
                if rivals.does_as_well(&moved, clock, until)? == Some(true) {
                    equals.push((*value, moved));
                    break;
                }
            }
        }
    }
    Ok(equals)
}
