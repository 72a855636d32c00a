//! Every way that an attack can split a meshed feeder, where these are few.
//!
//! In a mesh most attacks cut nothing off, or hold lines that play no part in what they cut off. The rest are
//! picked out by `Forest::loop_marks`.

use crate::grid::{Forest, LineIx, Network, PerLine, Purchase};
use crate::solve::Clock;
use crate::solve::tuning::{LEAST_ATTACKS_PER_SPLIT, MOST_LISTED_ATTACKS, MOST_LISTED_OUTAGES, MOST_SPLITS};

/// The attacks in which every line is part of a cut, or none if there are too many. A list that is short or wrong only
/// slows the search, since every plan is still put to all attacks.
pub(super) fn list(net: &Network, clock: &Clock) -> Vec<Vec<LineIx>> {
    let exposed = Purchase::default().exposed(net);
    let lines: Vec<LineIx> = net.lines.indices().filter(|&line| exposed[line]).collect();
    let (mut attacks, mut of_size) = (0.0, 1.0);
    for size in 0..net.max_outages.min(lines.len()) {
        of_size *= (lines.len() - size) as f64 / (size + 1) as f64;
        attacks += of_size;
    }
    if attacks > MOST_LISTED_ATTACKS
        || net.max_outages > MOST_LISTED_OUTAGES
        || net.lines.iter().any(|line| line.build_cost.is_some())
    {
        return Vec::new();
    }
    let room = MOST_SPLITS.min((attacks / LEAST_ATTACKS_PER_SPLIT) as usize);
    let usable = Purchase::default().usable(net, &[]);
    let marks = Forest::new(net, &[], |line| usable[line]).loop_marks(net, |line| usable[line]);
    let mut lister =
        Lister { marks, size: net.max_outages, room, chosen: Vec::new(), sums: vec![0], found: Vec::new() };
    lister.extend(&lines, 0);
    clock.spend(2 * attacks as usize);
    if lister.found.len() > room { Vec::new() } else { lister.found }
}

struct Lister {
    marks: PerLine<u128>,
    size: usize,
    room: usize,
    chosen: Vec<LineIx>,
    /// The XOR of each subset of `chosen`, at the index whose bits name the subset.
    sums: Vec<u128>,
    found: Vec<Vec<LineIx>>,
}

impl Lister {
    /// `in_cuts` has a bit for each chosen line that is part of a cut.
    fn extend(&mut self, lines: &[LineIx], in_cuts: usize) {
        let subsets = self.sums.len();
        for (at, &line) in lines.iter().enumerate() {
            if self.found.len() > self.room {
                return;
            }
            let mark = self.marks[line];
            let cuts = self.sums.iter().enumerate().filter(|&(_, &sum)| sum == mark);
            let in_cuts = cuts.fold(in_cuts, |bits, (subset, _)| bits | subset | subsets);
            self.chosen.push(line);
            if in_cuts == 2 * subsets - 1 {
                self.found.push(self.chosen.clone());
            }
            if self.chosen.len() < self.size {
                self.sums.extend_from_within(..);
                self.sums[subsets..].iter_mut().for_each(|sum| *sum ^= mark);
                self.extend(&lines[at + 1..], in_cuts);
                self.sums.truncate(subsets);
            }
            self.chosen.pop();
        }
    }
}
