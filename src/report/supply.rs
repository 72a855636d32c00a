//! What batteries, solar and fuel do for each area, as the terminal, the CSV and the workbook list it.

use super::{Area, AreaKind, AreaPeriod, Restoration};

/// One figure of an area in a period.
pub(crate) struct Quantity {
    /// Its name in JSON and CSV.
    pub key: &'static str,
    pub title: &'static str,
    /// `kW` during the period, or `kWh` at its end.
    pub unit: &'static str,
    /// `None` if the area has nothing that it could come from.
    pub of: fn(&Area, &AreaPeriod) -> Option<f64>,
}

#[rustfmt::skip]
static QUANTITIES: [Quantity; 8] = [
    Quantity { key: "demand_kw", title: "Demand", unit: "kW", of: |_, now| Some(now.demand_kw) },
    Quantity { key: "served_kw", title: "Served", unit: "kW", of: |_, now| Some(now.served_kw) },
    Quantity { key: "generation_kw", title: "Generators", unit: "kW", of: |area, now| (area.generator_kw > 0.0).then_some(now.generation_kw) },
    Quantity { key: "solar_kw", title: "Solar", unit: "kW", of: |area, now| (area.solar_kw > 0.0).then_some(now.solar_kw) },
    Quantity { key: "discharge_kw", title: "Discharge", unit: "kW", of: |area, now| (area.battery_kw > 0.0).then_some(now.discharge_kw) },
    Quantity { key: "charge_kw", title: "Charge", unit: "kW", of: |area, now| (area.battery_kw > 0.0).then_some(now.charge_kw) },
    Quantity { key: "stored_kwh", title: "Stored", unit: "kWh", of: |area, now| (area.battery_kw > 0.0).then_some(now.stored_kwh) },
    Quantity { key: "fuel_left_kwh", title: "Fuel left", unit: "kWh", of: |_, now| now.fuel_left_kwh },
];

/// The quantities that any of these areas has.
pub(crate) fn quantities(areas: &[(String, &Area)]) -> Vec<&'static Quantity> {
    let has = |quantity: &&Quantity| {
        areas.iter().any(|(_, area)| area.periods.first().is_some_and(|now| (quantity.of)(area, now).is_some()))
    };
    QUANTITIES.iter().filter(has).collect()
}

impl Area {
    /// Whether it has a battery, solar or a limit on its fuel.
    pub(crate) fn has_storage(&self) -> bool {
        self.battery_kw > 0.0 || self.solar_kw > 0.0 || self.periods.iter().any(|now| now.fuel_left_kwh.is_some())
    }
}

impl Restoration {
    /// The areas that are not dark, named as in the diagram. None unless some area has a battery, solar or a limit on
    /// its fuel.
    pub(crate) fn supplied_areas(&self) -> Vec<(String, &Area)> {
        let of_kind = |kind: AreaKind| self.areas.iter().filter(move |area| area.kind == kind).zip(1..);
        let several = of_kind(AreaKind::Substation).count() > 1;
        let fed = of_kind(AreaKind::Substation).map(|(area, number)| match several {
            true => (format!("Substation-fed {number}"), area),
            false => ("Substation-fed".into(), area),
        });
        let microgrids = of_kind(AreaKind::Microgrid).map(|(area, number)| (format!("Microgrid {number}"), area));
        if self.areas.iter().any(Area::has_storage) { fed.chain(microgrids).collect() } else { Vec::new() }
    }
}
