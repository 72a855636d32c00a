//! The page's main views.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    Plan,
    Edit,
    Attack,
    Compare,
    TradeOffs,
    Lesson,
}

impl View {
    /// Each view with its name in links and saved studies, which must never change, and its title.
    pub(crate) const ALL: [(Self, &'static str, &'static str); 6] = [
        (Self::Plan, "plan", "Overview"),
        (Self::Edit, "edit", "Edit"),
        (Self::Attack, "attack", "Play the attacker"),
        (Self::Compare, "compare", "Compare"),
        (Self::TradeOffs, "trade-offs", "Trade-offs"),
        (Self::Lesson, "lesson", "Lesson"),
    ];
}
