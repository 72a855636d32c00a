//! The AC check in a sentence and two short tables, as the terminal, the page and the printed report show it.

use super::{AcBus, AcCheck, AcFindingKind, AcGenerator, AcPeriod};
use crate::report::format::{count, kwh, number, percent};

/// A table of text. A heading that starts with `#` marks a column of figures.
pub(crate) struct TextTable {
    pub headings: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

impl AcCheck {
    pub(crate) fn sentence(&self) -> String {
        let losses = format!("Lines lose {} over the event.", kwh(self.loss_kwh));
        match self.findings.first().map(|finding| finding.kind) {
            None => format!("AC power flow keeps every limit. {losses}"),
            Some(AcFindingKind::NoConvergence) => {
                "AC power flow does not converge, so this restoration is not confirmed.".into()
            }
            Some(_) => format!("AC power flow exceeds {}. {losses}", count(self.findings.len(), "limit")),
        }
    }

    /// Each period's losses and lowest voltage.
    pub(crate) fn period_table(&self) -> TextTable {
        let row = |(index, period): (usize, &AcPeriod)| {
            let converged = period.areas.iter().all(|area| area.converged);
            let figures = match period.lowest_bus().filter(|_| converged) {
                Some(bus) => [
                    number(period.loss_kw, 2),
                    number(bus.voltage_pu, 4),
                    number(bus.linear_voltage_pu, 4),
                    bus.id.clone(),
                ],
                None => ["–", "–", "–", "does not converge"].map(Into::into),
            };
            [(index + 1).to_string()].into_iter().chain(figures).collect()
        };
        TextTable {
            headings: &["Period", "#AC losses (kW)", "#Lowest AC (p.u.)", "#Linear (p.u.)", "At bus"],
            rows: self.periods.iter().enumerate().map(row).collect(),
        }
    }

    /// Each generator in the period in which it gives most.
    pub(crate) fn generator_table(&self) -> TextTable {
        let mut peaks: Vec<&AcGenerator> = Vec::new();
        for unit in self.periods.iter().flat_map(|period| &period.generators) {
            match peaks.iter_mut().find(|peak| peak.bus == unit.bus) {
                Some(peak) if unit.p_kw > peak.p_kw => *peak = unit,
                Some(_) => {}
                None => peaks.push(unit),
            }
        }
        let row = |unit: &AcGenerator| {
            let outputs = [unit.p_kw, unit.linear_p_kw];
            let figures =
                outputs.map(|kw| number(kw, 1)).into_iter().chain(outputs.map(|kw| percent(kw / unit.rating_kw, 1)));
            [format!("{}{}", unit.bus, if unit.battery { " (battery)" } else { "" })]
                .into_iter()
                .chain(figures)
                .collect()
        };
        TextTable {
            headings: &["Generator at bus", "#Peak AC (kW)", "#Linear (kW)", "#AC loading", "#Linear loading"],
            rows: peaks.into_iter().map(row).collect(),
        }
    }
}

impl AcPeriod {
    pub(super) fn lowest_bus(&self) -> Option<&AcBus> {
        self.buses.iter().min_by(|a, b| a.voltage_pu.total_cmp(&b.voltage_pu))
    }
}
