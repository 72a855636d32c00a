//! What is known of each bus and each line: the rows of the workbook, and the properties of the map's features.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::draw::{Looks, Overlay};
use crate::edit::Value;
use crate::report::BusState;
use crate::scenario::Scenario;

/// One quantity, with a value for each bus or line in the feeder's order.
pub(super) struct Column {
    /// Its name in GeoJSON.
    pub key: &'static str,
    pub title: &'static str,
    /// A quantity in `%` is a share of 1.
    pub unit: &'static str,
    pub values: Vec<Value>,
}

impl Column {
    pub(super) fn is_blank(&self) -> bool {
        self.values.iter().all(|value| *value == Value::Blank)
    }
}

#[rustfmt::skip]
pub(super) fn buses(scenario: &Scenario, overlay: &Overlay, looks: &Looks) -> Vec<Column> {
    let (buses, looks, restoration) = (&scenario.feeder.buses, &looks.buses, overlay.restoration.as_ref());
    let column = columns_of(buses.len());
    let periods = restoration.map_or(&[][..], |restoration| &restoration.periods);
    let peak = restoration.and_then(|restoration| restoration.peak());
    let at_peak = |at: usize| peak?.buses.get(at);
    let states = |at: usize| periods.iter().filter_map(move |period| Some((period.hours, period.buses.get(at)?)));
    let kwh = |at: usize, kw: fn(&BusState) -> f64| {
        figure(states(at).map(|(hours, state)| hours * kw(state)).reduce(|sum, kwh| sum + kwh))
    };
    let lowest_pu = |at: usize| states(at).filter_map(|(_, state)| state.voltage_pu).reduce(f64::min);
    let flows = restoration.iter().flat_map(|restoration| &restoration.ac.periods);
    let ac_pu = extremes(flows.flat_map(|flow| &flow.buses).map(|bus| (&*bus.id, bus.voltage_pu)), f64::min);
    let mut columns = vec![
        column("id", "Bus", "", &|at| text(&buses[at].id)),
        column("class", "Class", "", &|at| text(looks[at].class.name())),
        column("p_kw", "Peak load", "kW", &|at| figure(buses[at].p_kw)),
        column("q_kvar", "Reactive load", "kvar", &|at| figure(buses[at].q_kvar)),
        column("critical_share", "Critical share", "%", &|at| figure(buses[at].critical_share)),
        column("generator_kw", "New generator", "kW", &|at| figure(looks[at].generator_kw(true))),
        column("existing_kw", "Existing generator", "kW", &|at| figure(looks[at].generator_kw(false))),
        column("capacitor_kvar", "Capacitor", "kvar", &|at| figure(looks[at].capacitor.map(|bank| bank.range[1]))),
        column("supply", "Supply after the attack", "", &|at| looks[at].supply.name().map_or(Value::Blank, Value::Text)),
        column("failed_zone", "Failed zone", "", &|at| figure(looks[at].failed_zone.map(|zone| zone as f64))),
        column("served_kw", "Served at peak", "kW", &|at| figure(at_peak(at).map(|now| now.served_kw))),
        column("generation_kw", "Generated at peak", "kW", &|at| figure(at_peak(at).map(|now| now.generation_kw))),
        column("shed_critical_kwh", "Critical shed", "kWh", &|at| kwh(at, |now| now.shed_critical_kw)),
        column("shed_interruptible_kwh", "Interruptible shed", "kWh", &|at| kwh(at, |now| now.shed_interruptible_kw)),
        column("demand_response_kwh", "Demand response", "kWh", &|at| kwh(at, |now| now.demand_response_kw)),
        column("lowest_voltage_pu", "Lowest linear voltage", "p.u.", &|at| figure(lowest_pu(at))),
        column("lowest_ac_voltage_pu", "Lowest AC voltage", "p.u.", &|at| figure(ac_pu.get(&*buses[at].id).copied())),
    ];
    let batteries: FxHashMap<_, _> = overlay.plan.batteries.iter().map(|unit| (&unit.bus, unit)).collect();
    let arrays: FxHashMap<_, _> = overlay.plan.solar.iter().map(|unit| (&unit.bus, unit.kw)).collect();
    let (battery, solar) = (|at: usize| batteries.get(&buses[at].id), |at: usize| arrays.get(&buses[at].id).copied());
    let has_battery = |at: usize| battery(at).is_some() || buses[at].battery_kw > 0.0;
    let has_solar = |at: usize| solar(at).is_some() || buses[at].solar_kw > 0.0;
    let given = |size: f64| figure((size > 0.0).then_some(size));
    let only = |applies: bool, value: Value| if applies { value } else { Value::Blank };
    let at_end = |at: usize| periods.last()?.buses.get(at);
    let storage = [
        column("new_battery_kw", "New battery", "kW", &|at| figure(battery(at).map(|unit| unit.kw))),
        column("new_battery_kwh", "New battery", "kWh", &|at| figure(battery(at).map(|unit| unit.kwh))),
        column("new_solar_kw", "New solar", "kW", &|at| figure(solar(at))),
        column("battery_kw", "Existing battery", "kW", &|at| given(buses[at].battery_kw)),
        column("battery_kwh", "Existing battery", "kWh", &|at| given(buses[at].battery_kwh)),
        column("solar_kw", "Existing solar", "kW", &|at| given(buses[at].solar_kw)),
        column("max_new_solar_kw", "Room for solar", "kW", &|at| given(buses[at].max_new_solar_kw)),
        column("solar_kwh", "Solar output", "kWh", &|at| only(has_solar(at), kwh(at, |now| now.solar_kw))),
        column("discharge_kwh", "Discharged", "kWh", &|at| only(has_battery(at), kwh(at, |now| now.discharge_kw))),
        column("charge_kwh", "Charged", "kWh", &|at| only(has_battery(at), kwh(at, |now| now.charge_kw))),
        column("stored_kwh", "Stored at the end", "kWh", &|at| only(has_battery(at), figure(at_end(at).map(|end| end.stored_kwh)))),
        column("fuel_left_kwh", "Fuel left at the end", "kWh", &|at| figure(at_end(at).and_then(|end| end.fuel_left_kwh))),
    ];
    if storage.iter().any(|column| !column.is_blank()) {
        columns.extend(storage);
    }
    columns
}

#[rustfmt::skip]
pub(super) fn lines(scenario: &Scenario, overlay: &Overlay, looks: &Looks) -> Vec<Column> {
    let (lines, looks, restoration) = (&scenario.feeder.lines, &looks.lines, overlay.restoration.as_ref());
    let column = columns_of(lines.len());
    let attacked: FxHashSet<&String> = overlay.outages.iter().collect();
    let peak = restoration.and_then(|restoration| restoration.peak());
    let at_peak = |at: usize| peak?.lines.get(at).filter(|_| looks[at].switching.conducts());
    let flows = restoration.iter().flat_map(|restoration| &restoration.ac.periods);
    let ac_kva = extremes(flows.flat_map(|flow| &flow.lines).map(|line| (&*line.id, line.kva)), f64::max);
    let ac_kva = |at: usize| ac_kva.get(&*lines[at].id).copied();
    let loading = |at: usize| Some(ac_kva(at)? / lines[at].limit_kva?).filter(|share| share.is_finite());
    vec![
        column("id", "Line", "", &|at| text(&lines[at].id)),
        column("from", "From", "", &|at| text(&lines[at].from)),
        column("to", "To", "", &|at| text(&lines[at].to)),
        column("state", "State after the attack", "", &|at| text(looks[at].switching.name())),
        column("attacked", "Attacked", "", &|at| Value::Flag(attacked.contains(&lines[at].id))),
        column("closed", "Closed", "", &|at| Value::Flag(looks[at].switching.conducts())),
        column("hardened", "Hardened", "", &|at| Value::Flag(looks[at].hardened)),
        column("built", "New tie", "", &|at| Value::Flag(looks[at].built)),
        column("normally_open", "Normally open", "", &|at| Value::Flag(lines[at].normally_open)),
        column("switchable", "Switchable", "", &|at| Value::Flag(lines[at].switchable)),
        column("r_ohm", "Resistance", "Ω", &|at| figure(lines[at].r_ohm)),
        column("x_ohm", "Reactance", "Ω", &|at| figure(lines[at].x_ohm)),
        column("limit_kva", "Rating", "kVA", &|at| figure(lines[at].limit_kva)),
        column("flow_kw", "Flow at peak", "kW", &|at| figure(at_peak(at).map(|now| now.p_kw))),
        column("flow_kvar", "Flow at peak", "kvar", &|at| figure(at_peak(at).map(|now| now.q_kvar))),
        column("boost_pu", "Boost at peak", "p.u.", &|at| figure(looks[at].regulator.and_then(|tap| tap.value))),
        column("highest_ac_kva", "Highest AC flow", "kVA", &|at| figure(ac_kva(at))),
        column("highest_ac_loading", "Highest AC loading", "%", &|at| figure(loading(at))),
    ]
}

/// The buses' coordinates as given, in whatever system.
pub(super) fn coordinates(scenario: &Scenario) -> Vec<Column> {
    let buses = &scenario.feeder.buses;
    let column = columns_of(buses.len());
    vec![column("x", "x", "", &|at| figure(buses[at].x)), column("y", "y", "", &|at| figure(buses[at].y))]
}

/// Makes columns of this length, from a key, a title, a unit and the value at each index.
fn columns_of(length: usize) -> impl Fn(&'static str, &'static str, &'static str, &dyn Fn(usize) -> Value) -> Column {
    move |key, title, unit, value| Column { key, title, unit, values: (0..length).map(value).collect() }
}

fn text(text: &str) -> Value {
    Value::Text(text.into())
}

/// Nine decimals at most, which hides the solver's round-off.
fn figure(value: impl Into<Option<f64>>) -> Value {
    value.into().map_or(Value::Blank, |value| Value::Number((value * 1e9).round() / 1e9 + 0.0))
}

/// The least or the most that each id has.
fn extremes<'a>(values: impl Iterator<Item = (&'a str, f64)>, pick: fn(f64, f64) -> f64) -> FxHashMap<&'a str, f64> {
    let mut extremes = FxHashMap::default();
    for (id, value) in values {
        extremes.entry(id).and_modify(|extreme| *extreme = pick(*extreme, value)).or_insert(value);
    }
    extremes
}
