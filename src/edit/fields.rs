//! Every field of the scenario, grouped as the editor shows them.

use super::field::{Field, Stored, Value};
use super::offers;
use crate::scenario::Scenario;

/// `field!(a.b, …)` for a term and `field!(a.list[].b, …)` for each item of a list; then label, unit, help and the
/// meaning of a blank.
macro_rules! field {
    ($first:ident $(.$rest:ident)*, $($words:literal),+) => {
        new(
            concat!(stringify!($first) $(, ".", stringify!($rest))*),
            &[$($words),+],
            |scenario, _| Some(scenario.$first$(.$rest)*.value()),
            |scenario, _, value| Stored::from_value(value).map(|value| scenario.$first$(.$rest)* = value),
        )
    };
    ($part:ident.$list:ident[].$name:ident, $($words:literal),+) => {
        new(
            concat!(stringify!($part), ".", stringify!($list), "[#].", stringify!($name)),
            &[$($words),+],
            |scenario, row| Some(scenario.$part.$list.get(row)?.$name.value()),
            |scenario, row, value| {
                let item = scenario.$part.$list.get_mut(row).ok_or("This row is gone.")?;
                Stored::from_value(value).map(|value| item.$name = value)
            },
        )
    };
}

const fn new(
    path: &'static str,
    words: &[&'static str],
    get: fn(&Scenario, usize) -> Option<Value>,
    set: fn(&mut Scenario, usize, Value) -> Result<(), &'static str>,
) -> Field {
    Field {
        path,
        label: words[0],
        unit: words[1],
        help: words[2],
        blank: if words.len() > 3 { words[3] } else { "" },
        choices: &[],
        get,
        set,
    }
}

#[rustfmt::skip]
pub(crate) static STUDY: [Field; 2] = [
    field!(name, "Study name", "", "Shown in reports, file names and saved studies."),
    field!(currency, "Currency", "", "A label such as € or CHF. No amount is converted."),
];

#[rustfmt::skip]
pub(crate) static VOLTAGE: [Field; 4] = [
    field!(feeder.base_kv, "Base voltage", "kV", "Line to line. The lines' impedances refer to it."),
    field!(voltage.substation_pu, "Substation voltage", "p.u.", "Held at every substation."),
    field!(voltage.min_pu, "Lowest voltage", "p.u.", "No bus may fall below this."),
    field!(voltage.max_pu, "Highest voltage", "p.u.", "No bus may rise above this."),
];

#[rustfmt::skip]
pub(crate) static EVENT: [Field; 5] = [
    field!(event.max_outages, "Line outages", "", "The plan must ride out the worst set of up to this many."),
    Field {
        choices: &[("line", "Only the failed line"), ("zone", "Its whole switch zone")],
        ..field!(event.isolation, "Isolation", "", "What a fault takes out. A zone reaches to the nearest switches.")
    },
    field!(event.per_year, "Events a year", "", "0.1 is once in ten years."),
    field!(event.max_critical_loss_kwh, "Cap on critical loss", "kWh", "No attack may cost more critical energy.", "no cap"),
    field!(reconfiguration, "Reconfiguration", "", "Ties may close and lines may open to restore supply."),
];

#[rustfmt::skip]
pub(crate) static PERIOD: [Field; 3] = [
    field!(event.periods[].hours, "Length", "h", "How long the period lasts."),
    field!(event.periods[].load_factor, "Load", "%", "Every bus's load, as a share of its peak."),
    field!(event.periods[].solar_factor, "Sun", "%", "What solar can give, as a share of its rating."),
];

#[rustfmt::skip]
pub(crate) static GENERATORS: [Field; 7] = [
    field!(generators.max_count, "Generators, at most", "", "New ones, one to a bus. Existing ones do not count."),
    field!(generators.min_kw, "Smallest size", "kW", "The least that can be bought."),
    field!(generators.max_kw, "Largest size", "kW", "The most that one bus can take."),
    field!(generators.power_factor, "Power factor", "", "Sets the reactive rating of every generator and battery."),
    field!(generators.fixed_cost, "Fixed cost", "$", "Capital cost of each generator, whatever its size."),
    field!(generators.cost_per_kw, "Cost by size", "$/kW", "Capital cost on top of the fixed cost."),
    field!(generators.maintenance_cost, "Maintenance", "$/event", "For each new generator."),
];

#[rustfmt::skip]
pub(crate) static FUEL: [Field; 1] = [
    field!(generators.fuel_hours, "Fuel", "h", "Hours at full output, for new and existing generators alike.", "no limit"),
];

#[rustfmt::skip]
pub(crate) static BATTERIES: [Field; 8] = [
    Field {
        set: |scenario, _, value| usize::from_value(value).map(|count| offers::offer_batteries(scenario, count)),
        ..field!(batteries.max_count, "Batteries, at most", "", "New ones, one to a generator site. Raising it from 0 fills the blanks.")
    },
    field!(batteries.min_kw, "Smallest battery", "kW", "The least that can be bought.", "not set"),
    field!(batteries.max_kw, "Largest battery", "kW", "The most that one bus can take.", "not set"),
    field!(batteries.min_hours, "Shortest duration", "h", "The least kWh for each kW.", "not set"),
    field!(batteries.max_hours, "Longest duration", "h", "The most kWh for each kW.", "not set"),
    field!(batteries.fixed_cost, "Battery fixed cost", "$", "Capital cost of each battery, whatever its size.", "not set"),
    field!(batteries.cost_per_kw, "Battery cost by power", "$/kW", "Capital cost of its rating.", "not set"),
    field!(batteries.cost_per_kwh, "Battery cost by energy", "$/kWh", "Capital cost of what it can hold.", "not set"),
];

#[rustfmt::skip]
pub(crate) static CHARGING: [Field; 2] = [
    field!(batteries.round_trip, "Round-trip efficiency", "%", "How much of what a battery takes in it can give back."),
    field!(batteries.initial_charge, "Initial charge", "%", "How full each battery is when the event begins."),
];

#[rustfmt::skip]
pub(crate) static SOLAR: [Field; 1] = [
    field!(solar.cost_per_kw, "Solar cost", "$/kW", "Capital cost, net of what its everyday energy is worth.", "not set"),
];

#[rustfmt::skip]
pub(crate) static FINANCING: [Field; 3] = [
    field!(generators.lifetime_years, "Lifetime", "years", "Of everything bought."),
    field!(generators.discount_rate, "Discount rate", "%", "Turns capital cost into a yearly payment."),
    field!(capital_budget, "Capital budget", "$", "A cap on everything bought.", "no cap"),
];

#[rustfmt::skip]
pub(crate) static SHEDDING: [Field; 2] = [
    field!(shedding.critical_per_kwh, "Shedding critical load", "$/kWh", "The cost of critical energy not served."),
    field!(shedding.interruptible_per_kwh, "Shedding other load", "$/kWh", "The cost of interruptible energy not served."),
];

#[rustfmt::skip]
pub(crate) static DEMAND_RESPONSE: [Field; 1] = [
    field!(demand_response.enabled, "Demand response", "", "Customers are paid to drop interruptible load, in steps."),
];

#[rustfmt::skip]
pub(crate) static BLOCK: [Field; 2] = [
    field!(demand_response.blocks[].share, "Share", "%", "How much of each bus's interruptible load the step can drop."),
    field!(demand_response.blocks[].price_per_kwh, "Price", "$/kWh", "Paid for the energy dropped."),
];

#[rustfmt::skip]
pub(crate) static BUS: [Field; 14] = [
    Field {
        set: |scenario, row, value| scenario.feeder.rename_bus(row, String::from_value(value)?),
        ..field!(feeder.buses[].id, "Name", "", "Its lines follow a change of name.")
    },
    field!(feeder.buses[].p_kw, "Load", "kW", "Three-phase, at peak."),
    field!(feeder.buses[].q_kvar, "Reactive load", "kvar", "Negative if capacitive."),
    field!(feeder.buses[].critical_share, "Critical", "%", "The rest is interruptible."),
    field!(feeder.buses[].existing_kw, "Existing generator", "kW", "Already here, so free."),
    field!(feeder.buses[].battery_kw, "Existing battery", "kW", "The most that it takes or gives."),
    field!(feeder.buses[].battery_kwh, "Battery energy", "kWh", "What the existing one can hold."),
    field!(feeder.buses[].solar_kw, "Existing solar", "kW", "Its rating, in full sun."),
    field!(feeder.buses[].max_new_solar_kw, "Room for solar", "kW", "The most that may be added."),
    field!(feeder.buses[].capacitor_kvar, "Capacitor", "kvar", "Gives anything up to this."),
    field!(feeder.buses[].candidate, "Generator site", "", "May take a new one or a battery, unless a substation."),
    field!(feeder.buses[].substation, "Substation", "", "Supplies the feeder."),
    field!(feeder.buses[].x, "East (x)", "", "For the drawing only.", "automatic"),
    field!(feeder.buses[].y, "North (y)", "", "In the same unit as x.", "automatic"),
];

#[rustfmt::skip]
pub(crate) static LINE: [Field; 13] = [
    Field {
        set: |scenario, row, value| scenario.feeder.rename_line(row, String::from_value(value)?),
        ..field!(feeder.lines[].id, "Name", "", "Used in results and links.")
    },
    field!(feeder.lines[].from, "From", "", "The bus at one end."),
    field!(feeder.lines[].to, "To", "", "The bus at the other."),
    field!(feeder.lines[].r_ohm, "Resistance", "Ω", "At the base voltage."),
    field!(feeder.lines[].x_ohm, "Reactance", "Ω", "At the base voltage."),
    field!(feeder.lines[].boost_min_pu, "Lowest boost", "p.u.", "A regulator or tap may lower the “To” end: −0.1 is 10%."),
    field!(feeder.lines[].boost_max_pu, "Highest boost", "p.u.", "It may raise that end by this. Both are 0 on a plain line."),
    field!(feeder.lines[].limit_kva, "Rating", "kVA", "Caps kW and kvar alike.", "no limit"),
    field!(feeder.lines[].hardening_cost, "Hardening cost", "$", "Paid so that it cannot fail.", "not offered"),
    field!(feeder.lines[].build_cost, "Build cost", "$", "Makes a tie a candidate.", "built"),
    field!(feeder.lines[].normally_open, "Normally open", "", "An open line is a tie."),
    field!(feeder.lines[].switchable, "Switchable", "", "Has a switch or a fuse."),
    field!(feeder.lines[].attackable, "Can fail", "", "An attack may take it out."),
];

/// The field at this path, as [`Field::path`] has it.
pub(crate) fn at(path: &str) -> &'static Field {
    ALL.iter().copied().flatten().find(|field| field.path == path).expect("the path is a field's")
}

/// Every group of fields.
pub(crate) static ALL: [&[Field]; 15] = [
    &STUDY,
    &VOLTAGE,
    &EVENT,
    &PERIOD,
    &GENERATORS,
    &FUEL,
    &BATTERIES,
    &CHARGING,
    &SOLAR,
    &FINANCING,
    &SHEDDING,
    &DEMAND_RESPONSE,
    &BLOCK,
    &BUS,
    &LINE,
];
