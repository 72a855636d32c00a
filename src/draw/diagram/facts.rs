//! Everything that the diagram's symbols say, as short phrases.

use super::pick::Element;
use super::state::{BusLook, Looks, Setting, Supply, Switching};
use super::zoning::Zone;
use crate::report::AssetKind;
use crate::report::format::{self, count, named, number};

impl Supply {
    pub(crate) fn name(self) -> Option<String> {
        match self {
            Self::Unknown => None,
            Self::Substation => Some("Substation-fed".into()),
            Self::Microgrid(number) => Some(format!("Microgrid {number}")),
            Self::Dark => Some("Dark".into()),
        }
    }
}

impl BusLook {
    fn solar_output(&self) -> Option<String> {
        let now = self.dispatch.filter(|_| self.has(AssetKind::Solar))?;
        Some(format!("Solar giving {}", format::kw(now.solar_kw)))
    }

    fn battery_output(&self) -> Option<String> {
        let now = self.dispatch.filter(|_| self.has(AssetKind::Battery))?;
        let action = if now.battery_kw <= -0.005 { "charging at" } else { "giving" };
        Some(format!(
            "Battery {action} {}, then holding {}",
            format::kw(now.battery_kw.abs()),
            format::kwh(now.stored_kwh)
        ))
    }
}

impl Looks {
    /// A title such as "Bus 7", and what the diagram says of it.
    pub(crate) fn describe(&self, element: Element) -> Option<(String, Vec<String>)> {
        let id = self.id(element)?;
        Some(match element {
            Element::Bus(bus) => (named("Bus", id), self.bus_facts(bus)),
            Element::Line(line) => (named("Line", id), self.line_facts(line)),
        })
    }

    fn bus_facts(&self, index: usize) -> Vec<String> {
        let bus = &self.buses[index];
        let load = if bus.load_kw > 0.0 { format!(", {}", format::kw(bus.load_kw)) } else { String::new() };
        let capacitor = |Setting { range, value }| {
            let output = value.map(|kvar| format!(", giving {}", number(kvar, 0)));
            format!("Capacitor, {} kvar{}", number(range[1], 0), output.unwrap_or_default())
        };
        let mut facts = vec![format!("{}{load}", bus.class.name())];
        facts.extend(bus.assets.iter().map(|asset| format!("{}, {}", asset.kind.name(asset.new), asset.size())));
        let state = [
            bus.capacitor.map(capacitor),
            self.zoning.of_bus(index).and_then(Zone::name),
            bus.supply.name(),
            bus.served_kw.filter(|_| bus.load_kw > 0.0).map(|kw| format!("{} served", format::kw(kw))),
            bus.stranded.then(|| "Solar stranded, with no generator or battery to form a grid".into()),
            bus.solar_output(),
            bus.battery_output(),
            bus.dispatch.and_then(|now| now.fuel_left_kwh).map(|left| format!("Fuel left for {}", format::kwh(left))),
            bus.loses_critical.then(|| "Critical load lost".into()),
            bus.voltage_pu.map(|pu| format!("{} p.u.", number(pu, 3))),
            (!bus.lumped.is_empty()).then(|| format!("{} lumped in", count(bus.lumped.len(), "bus"))),
        ];
        facts.extend(state.into_iter().flatten());
        facts
    }

    fn line_facts(&self, index: usize) -> Vec<String> {
        let line = &self.lines[index];
        let state = match line.switching {
            Switching::Closed if line.switch => "Closed switch or fuse",
            Switching::Isolated if line.switch => "Opened to isolate a failed zone",
            switching => switching.name(),
        };
        let regulator = |Setting { range, value }| {
            let setting = value.map(|pu| format!(", set to {}", boost(pu)));
            format!("Regulator or tap, {}{}", boost_range(range), setting.unwrap_or_default())
        };
        let facts = [
            Some(format!("From {} to {}", line.ends[0], line.ends[1])),
            Some(state.into()),
            line.regulator.map(regulator),
            line.built.then(|| "Built tie".into()),
            line.hardened.then(|| "Hardened".into()),
            line.supply.name(),
            line.flow_kw.map(|kw| format!("Carries {}", format::kw(kw))),
            self.fault(index),
        ];
        facts.into_iter().flatten().collect()
    }

    /// What a fault on a line takes with it, or has taken.
    fn fault(&self, index: usize) -> Option<String> {
        let line = &self.lines[index];
        match self.zoning.taken_by(index) {
            Some(zone) if zone.failure.is_some() => zone.summary(),
            _ if !self.zoning.isolates || !line.switching.conducts() => None,
            _ if !line.can_fail => Some("Cannot fail".into()),
            Some(zone) => Some(format!("A fault here takes out its zone: {}", zone.contents())),
            None => Some("A fault here opens only this line".into()),
        }
    }
}

/// A regulator's boost with its sign, such as `+0.031`.
pub(crate) fn boost(pu: f64) -> String {
    match number(pu, 3).trim_end_matches('0').trim_end_matches('.') {
        figure if pu > 0.0 && figure != "0" => format!("+{figure}"),
        figure => figure.into(),
    }
}

pub(crate) fn boost_range([least, most]: [f64; 2]) -> String {
    format!("{} to {} p.u.", boost(least), boost(most))
}
