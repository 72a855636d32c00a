//! Seeded batteries, solar and fuel for any scenario file.
//!
//! This file uses nothing of the crate or of the other tests, so that unit tests can include it.

use fastrand::Rng;
use serde_json::{Value, json};

fn pick<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

fn chance(random: &mut Rng, percent: u32) -> bool {
    random.u32(..100) < percent
}

fn sum(items: &Value, of: impl Fn(&Value) -> Option<f64>) -> f64 {
    items.as_array().unwrap().iter().filter_map(of).sum()
}

fn load_hours(file: &Value) -> f64 {
    sum(&file["event"]["periods"], |period| Some(period["hours"].as_f64()? * period["load_factor"].as_f64()?))
}

/// Gives the file periods with sun, and some of: a limit on fuel, existing solar and batteries, and offers of both.
/// Where its generators have one size, so have its batteries, and it has no room for solar.
pub fn add_storage(seed: u64, file: &mut Value) {
    let random = &mut Rng::with_seed(!seed);
    let free_sizes = file["generators"]["min_kw"] != file["generators"]["max_kw"];
    set_periods(random, file);
    let hours = sum(&file["event"]["periods"], |period| period["hours"].as_f64());
    if chance(random, 60) {
        file["generators"]["fuel_hours"] = json!(hours * pick(random, &[0.0, 0.2, 0.4, 0.4, 0.7, 1.0]));
    }
    let load_kw = sum(&file["feeder"]["buses"], |bus| bus["p_kw"].as_f64()).max(10.0);
    let size = |random: &mut Rng| (load_kw * pick(random, &[0.03, 0.1, 0.3, 0.8])).ceil();
    let [sunny, roomy, stored] = [[0, 15, 40], [0, 20, 50], [0, 10, 30]].map(|odds| pick(random, &odds));
    for bus in file["feeder"]["buses"].as_array_mut().unwrap() {
        if chance(random, sunny) {
            bus["solar_kw"] = json!(size(random));
        }
        if chance(random, roomy) && free_sizes {
            bus["max_new_solar_kw"] = json!(size(random));
        }
        if chance(random, stored) {
            let kw = size(random);
            (bus["battery_kw"], bus["battery_kwh"]) = (json!(kw), json!(kw * pick(random, &[0.0, 0.5, 2.0, 8.0])));
        }
    }
    let (max_kw, max_hours) = (2.0 * size(random), pick(random, &[2.0, 8.0, 24.0]));
    let [least_kw, least_hours] = [(); 2].map(|()| if free_sizes { pick(random, &[0.0, 0.1, 0.5, 1.0]) } else { 1.0 });
    file["batteries"] = json!({
        "max_count": pick(random, &[0, 1, 1, 1, 2]),
        "min_kw": least_kw * max_kw,
        "max_kw": max_kw,
        "min_hours": least_hours * max_hours,
        "max_hours": max_hours,
        "fixed_cost": pick(random, &[0, 1_000, 8_000]),
        "cost_per_kw": pick(random, &[0, 10, 40]),
        "cost_per_kwh": pick(random, &[1, 4, 12]),
        "round_trip": pick(random, &[1.0, 0.9, 0.9, 0.5]),
        "initial_charge": pick(random, &[1.0, 1.0, 0.6, 0.0]),
    });
    if chance(random, 10) {
        file["generators"]["max_count"] = json!(0);
        if chance(random, 50) {
            (file["batteries"]["min_kw"], file["batteries"]["max_kw"]) = (json!(0), json!(0));
            file["batteries"]["max_count"] = json!(0);
        }
    }
    file["solar"] = json!({"cost_per_kw": pick(random, &[0, 10, 30, 90])});
}

/// The cap stays the same share of the critical energy.
fn set_periods(random: &mut Rng, file: &mut Value) {
    let before = load_hours(file);
    let period = |random: &mut Rng| {
        let (hours, load_factor) = (pick(random, &[1, 4, 8, 12]), pick(random, &[1.0, 1.0, 0.8, 0.5, 0.2, 1.2, 0.0]));
        json!({"hours": hours, "load_factor": load_factor, "solar_factor": pick(random, &[0.0, 0.0, 0.3, 0.9])})
    };
    file["event"]["periods"] = (0..random.usize(2..=4)).map(|_| period(random)).collect();
    if let Some(cap) = file["event"]["max_critical_loss_kwh"].as_f64().filter(|_| before > 0.0) {
        file["event"]["max_critical_loss_kwh"] = json!(cap * load_hours(file) / before);
    }
}
