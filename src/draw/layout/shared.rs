//! The layouts of one feeder, each made when it is first wanted and kept for as long as edits leave it true.

use std::sync::{Arc, OnceLock};

use super::{Basis, Layout};
use crate::scenario::{Bus, Feeder, Line, Scenario};

pub(crate) struct Layouts {
    scenario: Arc<Scenario>,
    /// At the feeder's coordinates, where it has them.
    pub stated: Arc<Layout>,
    outline: OnceLock<Layout>,
    /// The automatic layout, across and turned.
    automatic: [OnceLock<Arc<Layout>>; 2],
}

impl Layouts {
    pub(crate) fn new(scenario: Arc<Scenario>) -> Self {
        let stated = Arc::new(Layout::new(&scenario.feeder));
        Self { scenario, stated, outline: OnceLock::new(), automatic: Default::default() }
    }

    /// Whether `feeder` has the same layouts.
    pub(crate) fn suit(&self, feeder: &Feeder) -> bool {
        let same_bus = |(a, b): (&Bus, &Bus)| (&a.id, a.substation, a.x, a.y) == (&b.id, b.substation, b.x, b.y);
        let same_line = |(a, b): (&Line, &Line)| (&a.from, &a.to, a.normally_open) == (&b.from, &b.to, b.normally_open);
        let own = &self.scenario.feeder;
        (own.buses.len(), own.lines.len()) == (feeder.buses.len(), feeder.lines.len())
            && own.buses.iter().zip(&feeder.buses).all(same_bus)
            && own.lines.iter().zip(&feeder.lines).all(same_line)
    }

    /// The extent of the automatic layout, without buses or lines.
    pub(crate) fn automatic_outline(&self) -> &Layout {
        self.outline.get_or_init(|| Layout::automatic_outline(&self.scenario.feeder))
    }

    pub(crate) fn automatic(&self, turned: bool) -> Arc<Layout> {
        let make = || match turned {
            true => Arc::new(self.automatic(false).turned()),
            false if self.stated.basis == Basis::Automatic => self.stated.clone(),
            false => Arc::new(Layout::automatic(&self.scenario.feeder)),
        };
        self.automatic[usize::from(turned)].get_or_init(make).clone()
    }
}
