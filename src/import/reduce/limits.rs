//! Widens the ratings and the band until the intact feeder sheds nothing, under AC power flow too. A real one carries
//! its load, and a plan should not pay to mend the model.

use std::ops::RangeInclusive;

use crate::grid::Intact;
use crate::import::NoteKind;
use crate::import::log::{Log, tidy};
use crate::scenario::Scenario;
use crate::scenario::wording::{named, number};

/// Beyond these voltages, or this many times a rating, a unit must be wrong.
const PLAUSIBLE_PU: RangeInclusive<f64> = 0.6..=1.4;
const PLAUSIBLE_LOADING: f64 = 20.0;
/// The least room that is left beyond a breach, in per unit or as a share of the flow, so that rounding sheds nothing.
const ROOM: f64 = 1e-4;

const PROMPT: &str = "Are the limits that the intact feeder breaks widened, or kept so that it sheds load?";

/// The scenario must be valid.
pub fn admit_intact(scenario: &mut Scenario, log: &mut Log) {
    let mut intact = Intact::of(scenario, true);
    let is_plausible = intact.voltages.iter().all(|(_, pu)| PLAUSIBLE_PU.contains(pu));
    let can_widen = !intact.voltages.is_empty() || intact.loadings.iter().any(|(_, share)| *share <= PLAUSIBLE_LOADING);
    if log.choose_if(is_plausible && can_widen, "limits", PROMPT, &["widen", "keep"], 0) == 0 && is_plausible {
        widen_band(scenario, &std::mem::take(&mut intact.voltages), log);
        let plausible: Vec<_> = intact.loadings.extract_if(.., |(_, share)| *share <= PLAUSIBLE_LOADING).collect();
        widen_ratings(scenario, &plausible, log);
    }
    warn(scenario, &intact, log);
}

fn widen_band(scenario: &mut Scenario, voltages: &[(usize, f64)], log: &mut Log) {
    // The furthest out is first, so each side is widened once.
    for &(bus, pu) in voltages {
        let band = &mut scenario.voltage;
        let (field, limit, widened) = match pu {
            _ if pu < band.min_pu => ("lower", &mut band.min_pu, ((pu - ROOM) * 1e3).floor() / 1e3),
            _ if pu > band.max_pu => ("upper", &mut band.max_pu, ((pu + ROOM) * 1e3).ceil() / 1e3),
            _ => continue,
        };
        let default = std::mem::replace(limit, widened);
        // The open study's band may be wide enough as it is.
        let before = match log.study.map(|study| &study.voltage) {
            Some(kept) if widened < default => kept.min_pu.max(widened),
            Some(kept) => kept.max_pu.min(widened),
            None => default,
        };
        if before == widened {
            continue;
        }
        let text = format!(
            "Before any outage, {} is at {pu:.3} p.u. at peak load. The band's {field} limit is widened from {before} \
             to {widened}, so that nothing is shed.",
            named("bus", &scenario.feeder.buses[bus].id)
        );
        log.note(NoteKind::Check, text);
    }
}

fn widen_ratings(scenario: &mut Scenario, loadings: &[(usize, f64)], log: &mut Log) {
    let mut items = Vec::new();
    for &(line, share) in loadings {
        let line = &mut scenario.feeder.lines[line];
        let Some(limit) = &mut line.limit_kva else { continue };
        let needed = *limit * share * (1.0 + ROOM);
        let third_digit = 10_f64.powf(needed.log10().floor() - 2.0);
        let widened = tidy((needed / third_digit).ceil() * third_digit);
        items.push(format!("{} from {} to {} kVA", line.id, kva(*limit), kva(widened)));
        *limit = widened;
    }
    let what = format!(
        "Lines over their rating before any outage, at peak load with no generation or solar ({}), are uprated so that \
         nothing is shed",
        number(items.len() as f64, 0)
    );
    log.list(NoteKind::Check, &what, &items);
}

fn warn(scenario: &Scenario, intact: &Intact, log: &mut Log) {
    let overloaded = |&(line, share): &(usize, f64)| {
        let line = &scenario.feeder.lines[line];
        format!("{} at {} times {} kVA", line.id, number(share, 2), kva(line.limit_kva.unwrap_or_default()))
    };
    let mut what = "Lines over their rating before any outage, so that load will be shed".to_owned();
    if intact.loadings.iter().any(|(_, share)| *share > PLAUSIBLE_LOADING) {
        what += ". Check the units of loads and ratings";
    }
    log.list(NoteKind::Check, &what, &intact.loadings.iter().map(overloaded).collect::<Vec<_>>());
    if let Some(&(bus, pu)) = intact.voltages.first() {
        let advice = match intact.voltages.iter().all(|(_, pu)| PLAUSIBLE_PU.contains(pu)) {
            true => "Change the substation voltage or widen the band, or plans will pay to mend that too",
            false => "No real feeder does that: check the units of loads and impedances, and the base voltage",
        };
        let (bus, band) = (named("bus", &scenario.feeder.buses[bus].id), &scenario.voltage);
        let fact = match pu < band.min_pu {
            true => format!("falls to {pu:.3} p.u., below {}", band.min_pu),
            false => format!("rises to {pu:.3} p.u., above {}", band.max_pu),
        };
        log.note(NoteKind::Check, format!("Before any outage, {bus} {fact}. {advice}."));
    }
}

fn kva(value: f64) -> String {
    number(value, if value < 100.0 { 1 } else { 0 })
}
