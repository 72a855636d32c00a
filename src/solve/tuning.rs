//! The constants that steer the default method. They bear on its speed and memory, never on whether a proof holds.
//!
//! Work is counted by `Clock`; a unit is roughly 10 ns.

// The clock.

/// Work between two looks at the time.
pub(super) const LOOK_EVERY: u64 = 100_000;
/// How long past the limit an LP may run: this many seconds, or this share of the limit if that is more.
pub(super) const GRACE_S: f64 = 0.2;
pub(super) const GRACE_SHARE: f64 = 0.02;
/// Kept back for writing the answer, for each bus in each period, beyond what the grace covers and up to half the
/// limit.
pub(super) const WRITING_S: f64 = 1e-5;
/// The same for the paper's method, whose MILP solver looks at the time only every thousand pivots.
pub(super) const MILP_PAUSE_S: f64 = 1e-4;

// The dense simplex.

/// The rows that an LP has room for from the start.
pub(super) const USUAL_ROWS: usize = 16;
/// From this many rows on, a dense LP keeps copies of the columns that move, since a column is slow to gather.
pub(super) const MANY_ROWS: usize = 24;
/// In an LP of blocks, a row is split where its coefficients are further apart than this.
pub(super) const SEGMENT_GAP: usize = 8;
/// An LP has stalled after this many pivots, and this many more for each row.
pub(super) const MOST_PIVOTS: usize = 500;
pub(super) const MOST_PIVOTS_PER_ROW: usize = 50;
/// Pivots that a solve may take however late it is, so that small LPs always finish.
pub(super) const FREE_PIVOTS: usize = 8;
/// Likewise the rows that a dispatch may add.
pub(super) const FREE_ROWS: usize = 12;
/// A late dispatch with more columns than this goes on to no further period.
pub(super) const LARGE_LP: usize = 2_000;

/// The most rows that an assignment has in use, and the pivots after which it has stalled.
pub(super) const ASSIGNMENT_ROWS: usize = 48;
pub(super) const ASSIGNMENT_PIVOTS: usize = 400;

// The dispatch model.

/// A price this many nudges from an earlier solve's kink is taken to be on it.
pub(super) const NEAR_KINK: f64 = 4.0;
/// What the whole event gains by a decision, as a share of what it would if every period gained as the peak does.
pub(super) const PEAK_GAIN: f64 = 0.8;

/// Rounds of the search for the price of critical energy.
pub(super) const CAP_ROUNDS: usize = 200;
/// Entries in the cache of trees' losses, after which it starts afresh.
pub(super) const REMEMBERED_PARTS: usize = 400_000;
/// The same for relaxed circuits, unless the feeder has more buses, and for the buses in them all.
pub(super) const REMEMBERED_CIRCUITS: usize = 2_000;
pub(super) const REMEMBERED_BUSES: usize = 4_000_000;
/// The sweeps that one period's curtailment may take, and the share of what seemed to fit that each serves.
pub(super) const CURTAILMENTS: usize = 3;
pub(super) const CURTAILMENT: f64 = 0.96;
/// The share of a fed tree's load that its generators then give, if they can.
pub(super) const CURTAILED_OUTPUT: f64 = 0.6;
/// A flow too small to tell which way a link leans.
pub(super) const FAINT_FLOW: f64 = 1e-6;

// AC power flow. These bear on how cheap a restoration or a plan is, never on whether it holds.

/// A cut lies this share of the band's width, or of the rating, inside its limit. After this many cuts to one limit
/// each lies this many times further in, and after this many the dispatch is scaled down.
pub(super) const AC_MARGIN: f64 = 2e-5;
pub(super) const AC_CLOSE_CUTS: usize = 2;
pub(super) const AC_MARGIN_GROWTH: f64 = 1.8;
pub(super) const AC_MOST_CUTS: usize = 22;
/// The tangents to the losses that a slack's store covers. After them it sets aside what it lacks, each time this many
/// times more.
pub(super) const AC_RESERVE_TANGENTS: usize = 6;
pub(super) const AC_RESERVE_GROWTH: f64 = 1.3;
/// The rounds of cuts after which a dispatch whose periods are coupled is scaled down.
pub(super) const AC_MOST_ROUNDS: usize = 200;
/// A dispatch that loses under this share of its critical energy is solved again, with this margin.
pub(super) const AC_TRACE: f64 = 3e-4;
pub(super) const AC_FINE_MARGIN: f64 = 2e-8;
/// A saving of less than this share may be down to those margins, and is not worth a branch exchange.
pub(super) const AC_NOISE: f64 = 2e-5;
/// The LPs solved to set one period's controls, and the error in a strain at which that ends.
pub(super) const EASING_ROUNDS: usize = 80;
pub(super) const EASED_STRAIN: f64 = 2e-3;
/// The work of looking for an equally cheap switch state that does better under AC power flow, and the share of the
/// extra cost there that it must save.
pub(super) const AC_TIDY_WORK: u64 = 3_000_000;
pub(super) const AC_WORTH_SWITCHING: f64 = 0.3;
/// It is not done where periods are coupled, and their number squared times the buses is over this.
pub(super) const AC_TIDY_SIZE: usize = 5_000;
/// The work of branching on switches for one restoration, whose linear bound may never meet its cost.
pub(super) const AC_RESTORE_WORK: u64 = 8_000_000;
/// Where attacks are ranked, a restoration this near its linear bound is searched no further.
pub(super) const AC_RANKING_GAP: f64 = 0.03;
/// The most passes over all attacks for one set of sites. A worst cost that moves by less than this share has settled.
pub(super) const AC_PASSES: usize = 12;
pub(super) const AC_SETTLED: f64 = 5e-4;
/// The attacks that a plan is first sized for.
pub(super) const AC_SUSPECTS: usize = 40;
/// The work between two passes of answering the hard attacks, and again of sizing for them.
pub(super) const AC_FITTING_WORK: u64 = 60_000_000;
/// The most turns of sizing and tuning between two passes, and the attacks whose switches each turn branches on.
pub(super) const AC_TUNINGS: usize = 4;
pub(super) const AC_TUNED_ATTACKS: usize = 3;
/// The most LPs in one sizing, the share of the total that is worth another, and the share added to each rating.
pub(super) const AC_SIZINGS: usize = 30;
pub(super) const AC_SIZED: f64 = 5e-5;
pub(super) const AC_SIZE_MARGIN: f64 = 1e-4;
/// The work after which a plan that is still being adapted is shown as it stands.
pub(super) const AC_FIRST_WORK: u64 = 500_000_000;
/// The work of testing a plan that buys nothing, which is mostly for comparison.
pub(super) const AC_BASELINE_WORK: u64 = 40_000_000;
/// A plan that costs this share more than the linear one is made again: to this gap, with this work, and with this
/// share of each rating set aside for losses.
pub(super) const AC_REPLAN_PREMIUM: f64 = 0.015;
pub(super) const AC_REPLAN_GAP: f64 = 2e-3;
pub(super) const AC_REPLAN_WORK: u64 = 200_000_000;
pub(super) const AC_LOSS_SHARE: f64 = 0.015;
/// Likewise for moving generators: each to this many sites nearby and as many of the most valued, where that saves this
/// share of the total.
pub(super) const AC_SITING_PREMIUM: f64 = 0.005;
pub(super) const AC_SITING_WORK: u64 = 100_000_000;
pub(super) const AC_NEARBY_SITES: usize = 4;
pub(super) const AC_WORTH_A_MOVE: f64 = 3e-4;

// Restoring.

/// Bytes of open nodes, after which the search turns depth-first.
pub(super) const NODE_MEMORY: usize = 60_000_000;
/// Nodes between two tries at completing a partial switch state.
pub(super) const COMPLETE_EVERY: u64 = 8;
/// Nodes before the first shake of the best forest; the wait then doubles.
pub(super) const FIRST_SHAKE: u64 = 128;
/// How the run to decide is chosen.
pub(super) struct Branching {
    /// The most runs that are tried at one node, and the trials after which a run is tried only as the favourite.
    pub trials: usize,
    pub reliable: u32,
    /// Added to both gains before they are multiplied, as a share of the way to the cutoff, so that one side counts too.
    pub gain_floor: f64,
    /// The strongest pull multiplies that product by this plus one.
    pub pull: f64,
}
pub(super) const ON_PLATES: Branching = Branching { trials: 4, reliable: 4, gain_floor: 0.02, pull: 3.0 };
pub(super) const ON_PATHS: Branching = Branching { trials: 2, reliable: u32::MAX, gain_floor: 0.05, pull: 10.0 };
/// The links' strains say too little once islands serve this share of the plates' load.
pub(super) const ISLANDED: f64 = 0.2;
/// A link that keeps to its limits pulls as if it passed them by this share.
pub(super) const FAINT_STRAIN: f64 = 1e-6;
/// The least weight of a new trial in a record, since gains drift as the search goes deeper.
pub(super) const LEAST_TRIAL_WEIGHT: f64 = 0.2;
/// A forest that is priced with more work than this for each bus has taken an LP.
pub(super) const SWEEP_WORK: u64 = 12;
/// A gain under this share of the way to the cutoff is none.
pub(super) const LEAST_GAIN: f64 = 2e-5;
/// The work allowed for each step of tidying one restoration.
pub(super) const TIDY_WORK: u64 = 10_000_000;

// Attacking.

/// The work spent on restoring one attack before the others have been looked at.
pub(super) const OPENING_WORK: u64 = 10_000_000;
/// The work after which a first pass over all attacks settles for a looser bound before it goes on.
pub(super) const FIRST_PASS_WORK: u64 = 100_000_000;
/// The work allowed for leaving needless lines out of one attack.
pub(super) const TRIM_WORK: u64 = 50_000_000;
/// The depth to which the contingency search keeps its sweeps. Deeper ones are redone on the way back.
pub(super) const KEPT_DEPTH: usize = 12;
/// Forests kept for one attack, and forests borrowed from related attacks.
pub(super) const KEPT_FORESTS: usize = 4;
pub(super) const BORROWED_FORESTS: usize = 6;
/// The share of the threshold that makes a near miss, and how many are kept.
pub(super) const NEAR_MISS: f64 = 0.8;
pub(super) const NEAR_MISSES: usize = 100;
/// The work and the depth allowed to the search for the most critical energy lost.
pub(super) const CRITICAL_WORK: u64 = 200_000_000;
pub(super) const CRITICAL_DEPTH: usize = 64;
/// The work allowed there, and in screening a plan, for the exact restoration of one attack.
pub(super) const SETTLING_WORK: u64 = 30_000_000;
/// The stems that are kept for a quick look, which gets the work of the longest pass divided by this.
pub(super) const KEPT_STEMS: usize = 60;
pub(super) const STEM_SHARE: u64 = 8;
/// The attacks that a plan is screened with before a full pass.
pub(super) const SCREENING_ATTACKS: usize = 16;

// The master's LP.

/// A row with less slack than this share of its size may have a multiplier.
pub(super) const TIGHT_ROW: f64 = 1e-7;
/// A cut with less slack than this share of α is handed on to a node's children.
pub(super) const KEPT_CUT: f64 = 0.02;
/// Under a ceiling on α, a cut is of no use unless it passes that by this share, and a point falls this share short
/// of what it then asks.
pub(super) const LEAST_EXCESS: f64 = 1e-4;
pub(super) const MINOR_SHORTFALL: f64 = 0.05;
/// Slack cuts that are put up with, beyond twice the binding ones.
pub(super) const SPARE_CUTS: usize = 30;

// The master's tree.

/// Open nodes, times the feeder's buses, after which the search turns depth-first.
pub(super) const NODE_ROOM: usize = 3_000_000;
/// At a fractional point, a cut broken by less than this share of α is not worth an LP.
pub(super) const MINOR_CUT: f64 = 5e-3;
/// A dispatch cut is worth one if it is broken by this share of what the node lacks to be closed.
pub(super) const MINOR_LACK: f64 = 0.05;
/// A dive goes on while its bound is in this first share of the gap.
pub(super) const DIVE_DEPTH: f64 = 0.2;
/// A dive pauses after this much work, so that other searches get their turn.
pub(super) const DIVE_WORK: u64 = 2_000_000;
/// A dive rounds down a sum whose fraction is under this.
pub(super) const ROUND_DOWN: f64 = 0.3;
/// The number of generators is branched on if it is this far from whole.
pub(super) const FRACTIONAL_COUNT: f64 = 1e-4;
/// With parts of both generators and batteries at a point: the islands that are candidates for each kind and for both,
/// the most that are tried at one node, and the most work that trials take as a share.
pub(super) const PROBED_ISLANDS: usize = 3;
pub(super) const PROBES: usize = 4;
pub(super) const PROBING_SHARE: f64 = 0.3;
/// Added to both gains before they are multiplied, as a share of the way to the cutoff.
pub(super) const PROBED_FLOOR: f64 = 0.01;
/// A switch is branched on ahead of a purchase if its attack's excess is this share of the node's gap.
pub(super) const SWITCH_FIRST: f64 = 0.4;
/// The same for its potential, where that is worked out, and the share under which a potential is of no interest.
pub(super) const LEAD_FIRST: f64 = 0.7;
pub(super) const LEAST_POTENTIAL: f64 = 0.1;
/// A contingency that has been taken up stays ahead of costlier ones while it could close this share of the gap.
pub(super) const STAYING_LEAD: f64 = 0.9;
/// Once potentials have taken this share of the work, the last lead stands in.
pub(super) const LEAD_SHARE: f64 = 0.1;
/// For one potential: how often the plan is fitted to a forest, the cuts in each fitting, and the work on each forest.
pub(super) const FITTINGS: usize = 3;
pub(super) const FITTING_CUTS: usize = 20;
pub(super) const FITTING_WORK: u64 = 2_400_000;
/// α is branched on where the fractions of hardening and ties add up to this, and its excess over the floor is this share
/// of the total.
pub(super) const UNDECIDED_LINES: f64 = 0.3;
pub(super) const WIDE_ALPHA: f64 = 0.04;
/// A contingency gives no cut where less than this share of it stands. One that keeps giving none sits out at most this
/// many points.
pub(super) const NEARLY_UNDONE: f64 = 0.05;
pub(super) const LONGEST_REST: usize = 30;
/// The work spent looking for a restoration within α before an attack's switches are first branched on.
pub(super) const COVER_WORK: u64 = 300_000;
/// The work after which a tree counts as slow.
pub(super) const SLOW_TREE_WORK: u64 = 50_000_000;
/// A tree turns on switches if they are this share of its branches. Only such a tree gets rivals, and it gets the
/// local search before it is slow.
pub(super) const SWITCHING_TREE: f64 = 0.05;
/// And only once it has stalled: the latter half of its work has closed less than this share of the gap.
pub(super) const STALLED: f64 = 0.1;
/// A rival gets the work so far divided by the first of these, and the next comes after that divided by the second.
pub(super) const RIVAL_SHARE: u64 = 5;
pub(super) const RIVAL_PAUSE: u64 = 4;
/// It must be ahead by this share of the gap.
pub(super) const RIVAL_LEAD: f64 = 0.1;
/// An attack may lead a rival tree if it costs the best plan this share of the worst.
pub(super) const COSTLY_ATTACK: f64 = 0.95;

// Disjunctive cuts.

/// Their share of all work, and the least that one gets at a turn.
pub(super) const DISJUNCTION_SHARE: f64 = 0.1;
pub(super) const DISJUNCTION_WORK: u64 = 3_000_000;
/// One is raised if its attack seems to exceed α by this share of α, and up to this share of the attack's best cost.
pub(super) const DISJUNCTION_EXCESS: f64 = 0.05;
pub(super) const DISJUNCTION_AIM: f64 = 0.95;
/// Its partial states, times the feeder's buses.
pub(super) const DISJUNCTION_ROOM: usize = 300_000;

// The crew.

/// The work after which a solve starts its helpers, and the least between two exchanges of letters.
pub(super) const HIRING_WORK: u64 = 30_000_000;
pub(super) const MEETING_WORK: u64 = 400_000;
/// A node is handed to a member whose best is worse by this share of the node's gap, and at most this many at a time.
pub(super) const WORTH_HANDING_OVER: f64 = 0.05;
pub(super) const HANDED_NODES: usize = 4;

// Island cuts.

/// Points kept on one island's curve, and on that of a sequential event.
pub(super) const KEPT_POINTS: usize = 48;
pub(super) const RECENT_POINTS: usize = 12;
/// An island's generators and batteries are taken apart while their count is under this.
pub(super) const APART: f64 = 1.5;
/// There, the further splits that are looked at once enough have been found broken.
pub(super) const FURTHER_LOOKS: usize = 20;
/// A split within this share of α counts as binding.
pub(super) const BINDING_SPLIT: f64 = 0.98;
/// Splits moved from the catalogue to the pool at a time.
pub(super) const CATALOGUE_BATCH: usize = 30;
/// Past these, listing all splits costs more than it saves.
pub(super) const MOST_LISTED_ATTACKS: f64 = 1e6;
pub(super) const MOST_LISTED_OUTAGES: usize = 8;
pub(super) const MOST_SPLITS: usize = 12_000;
pub(super) const LEAST_ATTACKS_PER_SPLIT: f64 = 6.0;

// Certifying plans.

/// The work of proving the cost of buying nothing, which is only for comparison.
pub(super) const BASELINE_WORK: u64 = 10_000_000;
/// The work of a pass in one go, or this much for each bus if that is more. Once a pass has needed more, each plan gets
/// a tenth of it, and the best is tested in turns.
pub(super) const TRIAL_WORK: u64 = 30_000_000;
pub(super) const TRIAL_WORK_PER_BUS: u64 = 20_000;
/// A long pass goes on for this much work at a turn. While the tree has something to do, it gets this share of all work.
pub(super) const TURN_WORK: u64 = 2_000_000;
pub(super) const CONTENDER_SHARE: f64 = 0.4;
/// A plan that has just been beaten still gets such a pass, if it promises to close this share of the gap.
pub(super) const GOOD_STEP: f64 = 0.25;
/// It is given up once its plan has lost this share of its lead over the best one.
pub(super) const CONTENDER_LEEWAY: f64 = 0.7;
/// The work of a short look for attacks that the master has missed.
pub(super) const GLANCE_WORK: u64 = 300_000;
/// The work spent gathering worse attacks on a plan that is already beaten.
pub(super) const GATHER_WORK: u64 = 100_000;
/// Of the attacks that were in turn the worst in one pass, the latest that the master learns.
pub(super) const LEARNT_ATTACKS: usize = 64;
/// Rounds kept for the story of the solve.
pub(super) const KEPT_ROUNDS: usize = 40;
/// The most tied attacks that are compared.
pub(super) const MOST_TIES: usize = 24;

// The local search for plans.

/// The work of the first search; later ones get more.
pub(super) const FIRST_SEARCH_WORK: u64 = 2_000_000;
/// The pause after one that finds nothing, as a multiple of it. It grows with each such search, or while the gap is
/// over `WIDE_GAP`, only after `PATIENCE` of them.
pub(super) const SEARCH_PAUSE: u64 = 2;
pub(super) const WIDE_GAP: f64 = 0.01;
pub(super) const PATIENCE: u64 = 2;
/// The floors under α that searches from the best plan take in turn, as shares of its event cost.
pub(super) const NEAR_FLOORS: [f64; 3] = [0.6, 0.95, 0.8];
/// How often the costliest forest of the moment is taken up in one round, and the gap it is tuned to.
pub(super) const TUNINGS: u64 = 8;
pub(super) const TUNING_GAP: f64 = 1e-3;
/// The work before units are first relocated, that of one such search, and the pause after it as a multiple of it.
pub(super) const FIRST_RELOCATION: u64 = 20_000_000;
pub(super) const RELOCATION_WORK: u64 = 50_000_000;
pub(super) const RELOCATION_PAUSE: u64 = 5;
/// The cuts that it keeps, and the share of the total that a move must save.
pub(super) const RELOCATION_CUTS: usize = 80;
pub(super) const WORTH_A_MOVE: f64 = 3e-4;
