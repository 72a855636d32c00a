//! The page's main views.

use crate::report::SweepAxis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Plan,
    Edit,
    Attack,
    /// The paper's three cases.
    Compare,
    /// The user's own plans, side by side.
    Pinned,
    TradeOffs(SweepAxis),
    /// With the step, counted from 1.
    Lesson(usize),
}

impl View {
    /// Where each tab leads, and its title.
    pub(crate) const TABS: [(Self, &'static str); 6] = [
        (Self::Plan, "Overview"),
        (Self::Edit, "Edit"),
        (Self::Attack, "Play the attacker"),
        (Self::Compare, "Compare"),
        (Self::TradeOffs(SweepAxis::Outages), "Trade-offs"),
        (Self::Lesson(1), "Lesson"),
    ];

    /// Links hold these names, so they must never change.
    const NAMES: [(Self, &'static str); 10] = [
        (Self::Plan, "plan"),
        (Self::Edit, "edit"),
        (Self::Attack, "attack"),
        (Self::Compare, "compare"),
        (Self::Pinned, "compare/pinned"),
        (Self::TradeOffs(SweepAxis::Outages), "trade-offs/outages"),
        (Self::TradeOffs(SweepAxis::Budget), "trade-offs/budget"),
        (Self::TradeOffs(SweepAxis::EventsPerYear), "trade-offs/events"),
        (Self::TradeOffs(SweepAxis::Hours), "trade-offs/hours"),
        (Self::TradeOffs(SweepAxis::StartHour), "trade-offs/start"),
    ];

    /// The view that this one's tab leads to.
    pub(crate) fn tab(self) -> Self {
        match self {
            Self::TradeOffs(_) => Self::TradeOffs(SweepAxis::Outages),
            Self::Lesson(_) => Self::Lesson(1),
            Self::Pinned => Self::Compare,
            other => other,
        }
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Lesson(step) => format!("lesson/{step}"),
            _ => Self::NAMES.iter().filter(|(view, _)| *view == self).map(|(_, name)| *name).collect(),
        }
    }

    /// The name may be typed by hand, or have taken on the end of the sentence that it stood in.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        let end = name.find(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '/' | '-')).unwrap_or(name.len());
        match name[..end].trim_matches('/').to_ascii_lowercase().as_str() {
            "lesson" => Some(Self::Lesson(1)),
            "trade-offs" => Some(Self::TradeOffs(SweepAxis::Outages)),
            name => match name.strip_prefix("lesson/") {
                Some(step) => step.parse().ok().map(Self::Lesson),
                None => Self::NAMES.iter().find(|(_, known)| *known == name).map(|(view, _)| *view),
            },
        }
    }
}
