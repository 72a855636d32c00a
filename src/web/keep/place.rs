//! Where one of this tab's studies is saved, and which of its results belong there.

use super::saved::{Key, Saved};
use crate::web::state::{Contents, Finding, Slot};

/// What this tab last saw in the store for one of its studies.
#[derive(Clone)]
pub(crate) struct Place {
    /// An example's has its name for an id and no hash, and holds only results.
    pub(super) key: Key,
    /// Whether changes go back there. If not, the study only equals what is there, and moves once it differs.
    pub(super) own: bool,
    pub contents: Contents,
    /// `None` until they have been read.
    pub(super) findings: Option<Vec<(Slot, Finding)>>,
}

impl From<Saved> for Place {
    fn from(Saved { key, contents, findings }: Saved) -> Self {
        Self { key, own: true, contents, findings: Some(findings) }
    }
}

impl Place {
    /// Records that the store has this result.
    pub(super) fn note(&mut self, slot: Slot, finding: Finding) {
        if let Some(saved) = &mut self.findings {
            saved.retain(|(other, _)| *other != slot);
            saved.push((slot, finding));
        }
    }

    /// Those of the study's results that are to be saved. None displaces a better answer to the same question, nor a stale
    /// one what is saved for a twin.
    pub(super) fn news(&self, findings: &[(Slot, Finding)]) -> Vec<(Slot, Finding)> {
        let Some(saved) = &self.findings else { return Vec::new() };
        let there = |slot: Slot| saved.iter().find(|(other, _)| *other == slot).map(|(_, finding)| finding);
        let mut news: Vec<(Slot, Finding)> = Vec::new();
        for (slot, finding) in findings {
            let belongs = match (finding, there(*slot)) {
                (_, Some(earlier)) if earlier == finding => false,
                (Finding::Plan(new), Some(Finding::Plan(earlier))) if earlier.outdoes(new) => false,
                (Finding::Why(_), _) => {
                    let plan = news.iter().find(|(slot, _)| *slot == Slot::Plan).map(|(_, plan)| plan);
                    plan.or(there(Slot::Plan)).is_some_and(|plan| plan.id() == finding.id())
                }
                (Finding::Received(_), _) | (_, None) => true,
                _ => self.own || finding.answers(*slot, &self.contents.scenario, self.contents.ac),
            };
            news.extend(belongs.then(|| (*slot, finding.clone())));
        }
        news
    }
}
