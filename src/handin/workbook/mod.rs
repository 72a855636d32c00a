//! An answer as an Excel workbook. Every figure is the report's own, as a number.

mod periods;
mod summary;
mod sweep;
mod tables;
mod units;

use super::{Dossier, Subject, elements};
use crate::draw::Looks;
use crate::scenario::text::printable;
use crate::spreadsheet::{self, Cell, Row, Sheet};
use units::Units;

pub(crate) fn workbook(dossier: &Dossier) -> Result<Vec<u8>, String> {
    let (scenario, units) = (&dossier.scenario, &Units::new(dossier.scenario.currency));
    let mut sheets = vec![("Summary", summary::rows(dossier, units))];
    if let Subject::Sweep(report) = &dossier.subject {
        sheets
            .extend([("Plans", sweep::plans(report, units)), ("Purchases", sweep::purchases(scenario, report, units))]);
    } else {
        let overlay = dossier.subject.overlay();
        let looks = Looks::new(scenario, &overlay);
        let mut buses = elements::buses(scenario, &overlay, &looks);
        buses.extend(elements::coordinates(scenario));
        let is_given = matches!(dossier.subject, Subject::Restoration(_));
        sheets.extend([
            ("Purchases", tables::purchases(dossier, &overlay.plan, units)),
            (if is_given { "Outages" } else { "Worst attacks" }, tables::attacks(&dossier.subject, units)),
            ("Switching", tables::switching(scenario, dossier.subject.restoration(), &looks.zoning)),
            ("Buses", tables::elements(buses, units)),
            ("Lines", tables::elements(elements::lines(scenario, &overlay, &looks), units)),
        ]);
        sheets.extend(dossier.subject.restoration().into_iter().flat_map(|shown| periods::sheets(shown, units)));
    }
    let plan = dossier.subject.restoration().map(|shown| shown.plan.clone()).unwrap_or_default();
    sheets.push(("Assumptions", tables::assumptions(scenario, &plan, units)));
    spreadsheet::workbook(&sheets.into_iter().map(|(name, rows)| Sheet { name, rows }).collect::<Vec<_>>())
}

fn text(text: impl AsRef<str>) -> Cell {
    Cell::text(printable(text.as_ref()))
}

fn prose(text: impl AsRef<str>) -> Row {
    Row::Prose(printable(text.as_ref()))
}

fn flag(flag: bool) -> Cell {
    text(if flag { "yes" } else { "no" })
}
