//! The results of this tab's studies. A study shows the latest that answers its inputs, and failing that its last,
//! stale.

use std::sync::Arc;

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use super::solved::shared;
use super::{CASES, Explained, Received, Solved, Swept};
use crate::report::SweepAxis;
use crate::scenario::{Currency, Scenario};

/// How many results of one kind a study keeps for Undo to find.
const DEPTH: usize = 20;

/// A kind of result, of which a study shows and saves one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    Plan,
    /// With its index in [`CASES`].
    Case(usize),
    Why,
    Received,
    Sweep(SweepAxis),
}

impl Slot {
    /// Saved results are filed under these names, so they must never change.
    pub(crate) const ALL: [(Self, &'static str); 11] = [
        (Self::Plan, "plan"),
        (Self::Case(0), "case-1"),
        (Self::Case(1), "case-2"),
        (Self::Case(2), "case-3"),
        (Self::Why, "why"),
        (Self::Received, "received"),
        (Self::Sweep(SweepAxis::Outages), "sweep-outages"),
        (Self::Sweep(SweepAxis::Budget), "sweep-budget"),
        (Self::Sweep(SweepAxis::EventsPerYear), "sweep-events"),
        (Self::Sweep(SweepAxis::Hours), "sweep-hours"),
        (Self::Sweep(SweepAxis::StartHour), "sweep-start"),
    ];
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Finding {
    Plan(#[serde(with = "shared")] Arc<Solved>),
    Why(#[serde(with = "shared")] Arc<Explained>),
    Received(#[serde(with = "shared")] Arc<Received>),
    Sweep(#[serde(with = "shared")] Arc<Swept>),
}

/// By identity, since a large result takes long to compare.
impl PartialEq for Finding {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Plan(one), Self::Plan(other)) => Arc::ptr_eq(one, other),
            (Self::Why(one), Self::Why(other)) => Arc::ptr_eq(one, other),
            (Self::Received(one), Self::Received(other)) => Arc::ptr_eq(one, other),
            (Self::Sweep(one), Self::Sweep(other)) => Arc::ptr_eq(one, other),
            _ => false,
        }
    }
}

impl Finding {
    pub(crate) fn plan(self) -> Option<Arc<Solved>> {
        if let Self::Plan(solved) = self { Some(solved) } else { None }
    }

    pub(crate) fn sweep(self) -> Option<Arc<Swept>> {
        if let Self::Sweep(swept) = self { Some(swept) } else { None }
    }

    /// That of the result, or of the plan that it explains.
    pub(crate) fn id(&self) -> &str {
        match self {
            Self::Plan(solved) => &solved.stamp.id,
            Self::Why(explained) => &explained.plan,
            Self::Received(_) => "",
            Self::Sweep(swept) => &swept.stamp.id,
        }
    }

    /// Whether it answers the question that `slot` asks of `scenario`.
    pub(crate) fn answers(&self, slot: Slot, scenario: &Scenario, ac: bool) -> bool {
        match (self, slot) {
            (Self::Plan(solved), Slot::Case(index)) => {
                solved.options.ac == ac && solved.scenario.same_question_after(scenario, |terms| CASES[index].of(terms))
            }
            (Self::Plan(solved), _) => solved.answers(scenario, ac),
            (Self::Sweep(swept), _) => swept.answers(scenario, ac),
            (Self::Why(_) | Self::Received(_), _) => false,
        }
    }

    fn in_currency(mut self, currency: Currency) -> Self {
        match &mut self {
            Self::Plan(solved) if solved.report.currency != currency => {
                let Solved { scenario, report, .. } = Arc::make_mut(solved);
                Arc::make_mut(scenario).currency = currency;
                report.relabel(currency);
            }
            Self::Sweep(swept) if swept.report.currency != currency => {
                let Swept { scenario, report, .. } = Arc::make_mut(swept);
                (Arc::make_mut(scenario).currency, report.currency) = (currency, currency);
                report.points.iter_mut().for_each(|point| point.report.relabel(currency));
            }
            _ => {}
        }
        self
    }
}

/// Each finding with its study and its slot, the latest last.
#[derive(Clone, Copy)]
pub(crate) struct Results(RwSignal<Vec<(u32, Slot, Finding)>>);

impl Results {
    pub(super) fn new() -> Self {
        Self(RwSignal::new(Vec::new()))
    }

    /// Makes `finding` the study's latest, in place of any earlier state of the same result.
    pub(crate) fn keep(self, study: u32, slot: Slot, finding: Finding) {
        self.0.update(|kept| {
            let is_here = |entry: &(u32, Slot, Finding)| entry.0 == study && entry.1 == slot;
            kept.retain(|entry| !is_here(entry) || entry.2.id() != finding.id());
            if let Some(oldest) =
                kept.iter().position(is_here).filter(|_| kept.iter().filter(|e| is_here(e)).count() >= DEPTH)
            {
                kept.remove(oldest);
            }
            kept.push((study, slot, finding));
        });
    }

    /// Adds saved results, behind any that the study has.
    pub(crate) fn restore(self, study: u32, findings: &[(Slot, Finding)]) {
        let entries = findings.iter().map(|(slot, finding)| (study, *slot, finding.clone()));
        self.0.update(|kept| drop(kept.splice(..0, entries)));
    }

    /// What is saved with a study. Reactive.
    pub(crate) fn of(self, study: u32) -> Vec<(Slot, Finding)> {
        Slot::ALL.iter().filter_map(|&(slot, _)| Some((slot, self.latest(study, slot)?))).collect()
    }

    /// Reactive.
    pub(crate) fn latest(self, study: u32, slot: Slot) -> Option<Finding> {
        self.last(slot, |other, _| other == study)
    }

    /// The saved reasons for the plan with this id.
    pub(crate) fn explanation(self, plan: &str) -> Option<Arc<Explained>> {
        if let Finding::Why(explained) = self.last(Slot::Why, |_, why| why.id() == plan)? {
            Some(explained)
        } else {
            None
        }
    }

    /// What a study shows while it has these inputs. Reactive.
    pub(super) fn shown(self, study: u32, slot: Slot, scenario: &Scenario, ac: bool) -> Option<Finding> {
        let answers = |finding: &Finding| finding.answers(slot, scenario, ac);
        (self.last(slot, |other, finding| other == study && answers(finding)))
            .or_else(|| self.last(slot, |other, finding| other != study && answers(finding)))
            .or_else(|| self.latest(study, slot))
    }

    /// Makes what the study shows its latest, so that this is what is saved and what goes stale. Reactive.
    pub(super) fn settle(self, study: u32, scenario: &Scenario, ac: bool) {
        for (slot, _) in Slot::ALL {
            let shown = self.shown(study, slot, scenario, ac).map(|shown| shown.in_currency(scenario.currency));
            if let Some(shown) = shown.filter(|shown| self.latest(study, slot).as_ref() != Some(shown)) {
                self.keep(study, slot, shown);
            }
        }
    }

    fn last(self, slot: Slot, wanted: impl Fn(u32, &Finding) -> bool) -> Option<Finding> {
        let kept = self.0.read();
        kept.iter()
            .rfind(|(study, other, finding)| *other == slot && wanted(*study, finding))
            .map(|entry| entry.2.clone())
    }
}
