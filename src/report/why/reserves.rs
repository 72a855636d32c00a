//! Where a restoration uses up a generator's fuel or a battery's charge.

use rustc_hash::FxHashSet;

use crate::report::sentence::named_or_counted;
use crate::report::{AreaKind, BusState, Restoration};
use crate::scenario::wording::amount;

/// A reserve is used up once it is down to this share of the most that it held.
const USED_UP: f64 = 1e-6;

/// The kWh that a bus has left after a period, and the kW that it drew on them.
type Reserve = fn(&BusState) -> Option<(f64, f64)>;
const FUEL: Reserve = |now| Some((now.fuel_left_kwh?, now.generation_kw));
const CHARGE: Reserve = |now| Some((now.stored_kwh, now.discharge_kw));

impl Restoration {
    /// The buses in microgrids that use up a reserve, each with the end of the first period in which it does.
    fn used_up(&self, reserve: Reserve) -> Vec<(&String, f64)> {
        let microgrids = self.areas.iter().filter(|area| area.kind == AreaKind::Microgrid);
        let islanded: FxHashSet<&String> = microgrids.flat_map(|area| &area.buses).collect();
        let when = |bus: usize| {
            let (mut hour, mut most) = (0.0, 0.0_f64);
            self.periods.iter().find_map(|period| {
                let (left, kw) = reserve(period.buses.get(bus)?)?;
                (hour, most) = (hour + period.hours, most.max(left + period.hours * kw));
                (kw > USED_UP && left <= USED_UP * most).then_some(hour)
            })
        };
        let buses = self.periods.iter().take(1).flat_map(|period| period.buses.iter().enumerate());
        buses.filter(|(_, bus)| islanded.contains(&bus.id)).filter_map(|(at, bus)| Some((&bus.id, when(at)?))).collect()
    }

    pub(crate) fn fuel_runs_out(&self) -> bool {
        !self.used_up(FUEL).is_empty()
    }

    /// Says what runs out and when, if anything does.
    pub(super) fn reserves_sentence(&self) -> Option<String> {
        let clause = |(reserve, one, many): (Reserve, &str, &str)| {
            let (buses, hours): (Vec<String>, Vec<f64>) =
                self.used_up(reserve).into_iter().map(|(bus, hour)| (bus.clone(), hour)).unzip();
            let (first, last) = (hours.iter().copied().reduce(f64::min)?, hours.iter().copied().reduce(f64::max)?);
            let place = named_or_counted("bus", &buses);
            let what = if buses.len() == 1 { one } else { many };
            Some(format!(
                "{what} at {place}{} by hour {}",
                if first < last { ", the first" } else { "" },
                amount(first)
            ))
        };
        let reserves =
            [(FUEL, "fuel runs out", "fuel runs out"), (CHARGE, "the battery runs empty", "batteries run empty")];
        let clauses: Vec<String> = reserves.into_iter().filter_map(clause).collect();
        (!clauses.is_empty()).then(|| format!("In the attack shown, {}.", clauses.join("; ")))
    }
}
