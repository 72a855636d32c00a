//! A look down the undecided lines behind a link.
//!
//! Take a line that is the only way, inside the plate, from the link to the buses behind it. Whichever switches open,
//! it carries at least the link's flow less all the load served at the plate's other buses; past an open switch that
//! figure is not positive. So the drop summed from these *least flows* is no more than the true drop at some bus, and
//! it must keep to the same limits, eased by all that the regulators on the way could raise. Generators, capacitors and
//! negative reactive loads only add to the true flow, and are left out.

use crate::grid::{LineIx, Network, Power, add_power};
use crate::solve::tuning::FAINT_FLOW;

/// A spanning tree of a plate, rooted at the far end of one link.
#[derive(Clone, Debug)]
pub(super) struct Lookahead {
    /// The node at the far end of the link.
    pub end: usize,
    /// Parents first. The first is reached by the link itself.
    pub steps: Vec<Step>,
    /// Likewise for the severed runs that the plate can feed from their far end, numbered on from those. Only paths use
    /// them, and only if it `is_whole`: no plate is met twice.
    pub beyond: Vec<Step>,
    pub is_whole: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// The bus, as a member of the circuit.
    pub member: usize,
    pub parent: usize,
    pub line: LineIx,
    /// Whether every line from the link to here is the only way on, and drops more as it carries more.
    pub sure: bool,
    /// The length of the lines from the first step to here.
    pub length: f64,
    /// The most that their boosts can raise the voltage.
    pub raise: f64,
}

/// How hard the relaxed dispatch leans on what lies behind a link.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strain {
    /// `|P| + |Q|` on the link.
    pub flow: f64,
    /// The worst ratio of a drop or a flow to its limit, were the link to feed its share of every bus in the plate.
    pub ratio: f64,
    /// The step at which that is.
    pub step: usize,
}

impl Lookahead {
    pub fn all_steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.iter().chain(&self.beyond)
    }

    /// Totals a figure of each member over the subtrees.
    fn behind(&self, of_member: &[Power], sums: &mut Vec<Power>) {
        sums.clear();
        sums.extend(self.steps.iter().map(|step| of_member[step.member]));
        for (at, step) in self.steps.iter().enumerate().skip(1).rev() {
            let below = sums[at];
            add_power(&mut sums[step.parent], 1.0, below);
        }
    }

    /// Calls `each` with every sure step past the first, its least flow, and the drop from the link's end.
    pub fn sweep(
        &self,
        net: &Network,
        link_flow: Power,
        served: &[Power],
        scratch: &mut Vec<Power>,
        mut each: impl FnMut(usize, Power, f64),
    ) {
        self.behind(served, scratch);
        let unserved = [link_flow[0] - scratch[0][0], link_flow[1] - scratch[0][1]];
        // Once a step is done, its entry holds its drop.
        scratch[0][0] = 0.0;
        for (at, step) in self.steps.iter().enumerate().skip(1).filter(|(_, step)| step.sure) {
            let (line, flow) = (&net.lines[step.line], [unserved[0] + scratch[at][0], unserved[1] + scratch[at][1]]);
            scratch[at][0] = scratch[step.parent][0] + line.drop(flow);
            each(at, flow, scratch[at][0]);
        }
    }

    /// The steps from `at` back to, but without, the first.
    pub fn path_up(&self, at: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(at), |&at| Some(self.steps[at].parent)).take_while(|&at| at != 0)
    }

    /// For a weighted sum of least flows, its coefficient on the load served at each member.
    pub fn on_members(&self, weighted: &[(usize, Power)], members: usize) -> Vec<Power> {
        let mut shared = vec![[0.0; 2]; self.steps.len()];
        weighted.iter().for_each(|&(at, weight)| shared[at] = weight);
        let total = [0, 1].map(|kind| weighted.iter().map(|(_, weight)| weight[kind]).sum::<f64>());
        let mut on_member = vec![[0.0; 2]; members];
        for (at, step) in self.steps.iter().enumerate() {
            shared[at] = [shared[at][0] + shared[step.parent][0], shared[at][1] + shared[step.parent][1]];
            on_member[step.member] = [shared[at][0] - total[0], shared[at][1] - total[1]];
        }
        on_member
    }

    /// `drawn` is each member's load less its generation; `window` holds the drops that the link's end may reach.
    pub fn strain(&self, net: &Network, link_flow: Power, drawn: &[Power], window: [f64; 2]) -> Strain {
        let mut flows = Vec::new();
        self.behind(drawn, &mut flows);
        let share = [0, 1].map(|kind| {
            if flows[0][kind].abs() > FAINT_FLOW { (link_flow[kind] / flows[0][kind]).clamp(0.0, 1.0) } else { 1.0 }
        });
        let band = net.band(false).drop;
        let mut drops = vec![0.0; self.steps.len()];
        let mut strain = Strain { flow: link_flow[0].abs() + link_flow[1].abs(), ratio: 0.0, step: 0 };
        for (at, step) in self.steps.iter().enumerate().skip(1) {
            let (line, flow) = (&net.lines[step.line], [0, 1].map(|kind| share[kind] * flows[at][kind]));
            drops[at] = drops[step.parent] + line.drop(flow);
            let voltage = 1.0 + (drops[at] - step.raise - window[1]).max(window[0] - drops[at]) / band;
            let ratio = voltage.max(line.loading(flow));
            if ratio > strain.ratio {
                (strain.ratio, strain.step) = (ratio, at);
            }
        }
        strain
    }
}
