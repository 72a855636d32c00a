//! The shortcuts of the default method, each with what it needs of the model.
//!
//! With all of them off, every attack is tried, every switch is branched on by itself, and a forest is priced by one LP
//! over the whole event. That is slow and plainly right, and the tests hold the shortcuts to its answers. A new feature
//! goes into the dispatch model first, and turns off in [`Shortcuts::valid`] each shortcut whose need it breaks.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shortcuts {
    /// A tree that a few sweeps show to be within its limits is priced by merit order, with no LP. Needs a dispatch to
    /// stay feasible when it is scaled down, and an island's energy to be stored in one battery and one tank.
    pub merit_order: bool,
    /// Periods of equal load are merged, and the rest are solved one by one, the peak first. Needs the periods to
    /// differ only in load factor and hours, and nothing but the cap on critical loss to couple them.
    pub merged_periods: bool,
    /// Buses behind undecided switches are bounded as a copper plate. Needs lines to be lossless, loads and batteries
    /// to be all that takes power in, and no limit that boosts can ease behind a link.
    pub plates: bool,
    /// Each load of a plate takes a path of its own, which is tighter and quicker. Needs what `merged_periods`
    /// needs, and no regulator, capacitor or cap on critical loss.
    pub paths: bool,
    /// A line that is the only way to buses that form no grid is closed without branching. Needs such buses to be of
    /// no use as an island, and to cost nothing more when they are attached and unserved.
    pub dead_ends: bool,
    /// A run of lines is decided at once: closed, or open somewhere. Needs `plates` to be valid.
    pub severed_runs: bool,
    /// The contingency search skips outages whose damage cannot matter. Needs what `merit_order` needs.
    pub damage_bounds: bool,
    /// The contingency search fails one line of each zone, and no switch that such a zone opens anyway. Needs a bus to
    /// be able to serve its own load with no flow on any line.
    pub zone_dominance: bool,
    /// The contingency search fails switchable lines in series together. Needs the operator to be free to open them.
    pub stretches: bool,
    /// The master bounds an attack by its islands alone. Needs an island's least loss, with voltage and line limits
    /// ignored, to be convex in its total resources, once it has a grid.
    pub island_cuts: bool,
}

impl Shortcuts {
    pub const ALL: Self = Self {
        merit_order: true,
        merged_periods: true,
        plates: true,
        paths: true,
        dead_ends: true,
        severed_runs: true,
        damage_bounds: true,
        zone_dominance: true,
        stretches: true,
        island_cuts: true,
    };

    /// Those of them whose needs are met, in an event that is [`sequential`](super::Network::sequential) or not. A
    /// `plain` one has some load, and no regulator, capacitor or cap on critical loss.
    pub(super) fn valid(self, sequential: bool, plain: bool) -> Self {
        let merged_periods = self.merged_periods && !sequential;
        Self { merged_periods, paths: self.paths && merged_periods && plain, ..self }
    }
}
