//! What every reader assumes of solar and batteries, and what the summary says of them.

use rustc_hash::FxHashMap;

use super::NoteKind;
use super::log::{Log, figure};
use crate::scenario::prices::{SOLAR_PER_KW, SOURCE};
use crate::scenario::wording::number;
use crate::scenario::{Bus, Scenario};

/// As for OpenDSS's default battery, of 25 kW and 50 kWh.
const USUAL_HOURS: f64 = 2.0;

/// Heads the summary's list of units that the files do not list as solar or storage, but call so.
pub const BY_LABEL: &str = "Units that count as solar or as batteries by their name, type or fuel";

/// Batteries whose energy the files do not give, each as its bus and its kW.
#[derive(Default)]
pub struct Unsized(Vec<(String, f64)>);

impl Unsized {
    /// Adds a battery to the bus.
    pub fn add(&mut self, bus: &mut Bus, kw: f64, kwh: Option<f64>) {
        bus.battery_kw += kw;
        match kwh {
            Some(kwh) => bus.battery_kwh += kwh,
            None => self.0.push((bus.id.clone(), kw)),
        }
    }

    /// Gives each the energy of as many hours as the user says.
    pub fn assume_energy(self, buses: &mut [Bus], log: &mut Log) {
        if self.0.is_empty() {
            return;
        }
        let prompt = "Some batteries state no energy. For how many hours can they give their rating?".into();
        let hours = log.number("battery_hours", prompt, Some(USUAL_HOURS)).unwrap_or(USUAL_HOURS);
        let mut by_id: FxHashMap<String, &mut Bus> = buses.iter_mut().map(|bus| (bus.id.clone(), bus)).collect();
        for (id, kw) in &self.0 {
            by_id.get_mut(id).into_iter().for_each(|bus| bus.battery_kwh += hours * kw);
        }
        let kind = if log.given("battery_hours").is_some() { NoteKind::Assumed } else { NoteKind::Check };
        let items: Vec<String> = self.0.iter().map(|(id, kw)| format!("{} kW at {id}", figure(*kw))).collect();
        log.list(kind, &format!("Batteries that state no energy are taken to last {hours} h at their rating"), &items);
    }
}

/// Room for solar needs a price, which no table has.
pub fn price_room(scenario: &mut Scenario, log: &mut Log) {
    if scenario.feeder.buses.iter().any(|bus| bus.max_new_solar_kw > 0.0) {
        scenario.solar.cost_per_kw = Some(SOLAR_PER_KW);
        if log.study.is_some_and(|study| study.solar.cost_per_kw.is_some()) {
            return;
        }
        let text = format!(
            "New solar costs ${} a kW (rooftop solar in {SOURCE}), with nothing taken off for its everyday energy.",
            number(SOLAR_PER_KW, 0)
        );
        log.note(NoteKind::Assumed, text);
    }
}

/// Notes the solar and the batteries that the scenario has.
pub fn describe(scenario: &Scenario, log: &mut Log) {
    let (buses, terms) = (&scenario.feeder.buses, log.study.unwrap_or(scenario));
    let solar = buses.iter().filter(|bus| bus.solar_kw > 0.0);
    let what = format!(
        "Existing solar, {} kW in all, which runs only with a substation, a generator or a battery",
        number(solar.clone().map(|bus| bus.solar_kw).sum(), 1)
    );
    let items: Vec<String> = solar.map(|bus| format!("{} kW at {}", figure(bus.solar_kw), bus.id)).collect();
    log.list(NoteKind::Assumed, &what, &items);
    if !terms.has_sun() && buses.iter().any(|bus| bus.solar_kw + bus.max_new_solar_kw > 0.0) {
        let whose = if log.study.is_some() { "open study's" } else { "default" };
        let text = format!("The {whose} event has no sun, so solar gives nothing until you give its periods some.");
        log.note(NoteKind::Check, text);
    }
    let charge = terms.batteries.initial_charge;
    let what = format!(
        "Existing batteries, each taken to be able to form a microgrid, to start {}full and to give back {}% of what \
         it takes in, whatever the files say",
        if charge < 1.0 { format!("{}% ", figure(100.0 * charge)) } else { String::new() },
        figure(100.0 * terms.batteries.round_trip)
    );
    let battery =
        |bus: &Bus| format!("{} kW and {} kWh at {}", figure(bus.battery_kw), figure(bus.battery_kwh), bus.id);
    let items: Vec<String> = buses.iter().filter(|bus| bus.battery_kw > 0.0).map(battery).collect();
    log.list(NoteKind::Assumed, &what, &items);
}
