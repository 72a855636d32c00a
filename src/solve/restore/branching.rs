//! The run of switches to decide next.
//!
//! This choice decides the size of the search. The likeliest runs are tried out, by pricing both their sides, and the others
//! are judged by their record of gains. Where no run gains much yet, a *pull* decides. With paths that is the strain on the
//! link, since they say which loads it serves; with plates alone, or where islands serve much of the load, it is the
//! guide's.

use std::cell::LazyCell;
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Restorer;
use super::guide::Guide;
use crate::grid::{BusIx, LineIx, PerLine, sort_falling};
use crate::solve::dispatch::{Configuration, PartialSwitchState, Priced, Relaxation, RelaxedCircuit, Run, Strain};
use crate::solve::tuning::{FAINT_FLOW, FAINT_STRAIN, ISLANDED, LEAST_GAIN, LEAST_TRIAL_WEIGHT, ON_PATHS, ON_PLATES};

/// What deciding each run has added to the bound so far, for one attack. A run is known by its first and last line.
#[derive(Default)]
pub(crate) struct Gains {
    records: FxHashMap<(LineIx, LineIx), Record>,
    guide: Guide,
}

#[derive(Clone, Copy, Default)]
struct Record {
    trials: u32,
    /// For the run closed and severed: the mean gain for each unit of flow on its link.
    rates: [f64; 2],
}

/// A node of the search, priced.
#[derive(Clone, Copy)]
pub(crate) struct Subproblem<'a> {
    pub state: &'a PartialSwitchState,
    /// The buses that may come to have a generator, if not just those that have one.
    pub powered: Option<&'a [BusIx]>,
    pub relaxation: &'a Relaxation,
    /// A bound that is of no more use for being higher.
    pub cutoff: f64,
}

struct Candidate {
    run: Run,
    flow: f64,
    record: Record,
    /// From 0 to 1, where that is the strongest.
    pull: f64,
}

impl Candidate {
    fn key(run: &Run) -> (LineIx, LineIx) {
        (run.lines[0], run.last_line())
    }

    fn expected_gain(&self) -> [f64; 2] {
        self.record.rates.map(|rate| rate * self.flow)
    }

    fn note(&self, gain: [f64; 2], gains: &mut Gains) {
        let Record { trials, rates } = self.record;
        let weight = LEAST_TRIAL_WEIGHT.max(1.0 / f64::from(trials + 1));
        let rates = [0, 1].map(|side| rates[side] + weight * (gain[side] / self.flow - rates[side]));
        gains.records.insert(Self::key(&self.run), Record { trials: trials + 1, rates });
    }
}

impl Restorer<'_> {
    /// `None` once everything is decided. `best` is the best restoration known.
    pub fn next_run(&mut self, node: Subproblem, gains: &mut Gains, best: &PerLine<bool>) -> Option<Run> {
        let mut candidates = self.candidates(node, gains, best)?;
        let room = node.cutoff.min(self.net.blackout.cost) - node.relaxation.bound;
        if candidates.len() == 1 || room <= 0.0 {
            return Some(candidates.swap_remove(0).run);
        }
        let style = if self.net.shortcuts.paths { ON_PATHS } else { ON_PLATES };
        let score = |gain: [f64; 2], pull: f64| {
            gain.iter().map(|gain| (gain / room).min(1.0) + style.gain_floor).product::<f64>()
                * (1.0 + style.pull * pull)
        };
        let mut best = (score([LEAST_GAIN * room; 2], candidates[0].pull), candidates[0].run.clone());
        sort_falling(&mut candidates, |candidate| match candidate.record.trials {
            0 => f64::INFINITY,
            _ => score(candidate.expected_gain(), candidate.pull),
        });
        let mut trials = 0;
        for (rank, candidate) in candidates.into_iter().enumerate() {
            let mut gain = candidate.expected_gain();
            if (rank == 0 || candidate.record.trials < style.reliable) && trials < style.trials && !self.clock.expired()
            {
                for (gain, mut side) in gain.iter_mut().zip(node.state.fork(&candidate.run)) {
                    *gain = self.model.gain(node.relaxation, &mut side, node.powered).clamp(0.0, room);
                }
                trials += 1;
                candidate.note(gain, gains);
                if gain.contains(&room) {
                    return Some(candidate.run);
                }
            }
            if score(gain, candidate.pull) > best.0 {
                best = (score(gain, candidate.pull), candidate.run);
            }
        }
        Some(best.1)
    }

    /// A run behind each link of the loosest circuit, by falling pull and then by falling strain.
    fn candidates(&mut self, node: Subproblem, gains: &mut Gains, best: &PerLine<bool>) -> Option<Vec<Candidate>> {
        let net = self.net;
        let completion = LazyCell::new(|| node.state.complete(net, |line| best[line]));
        let (relaxed, priced) = self.loosest_circuit(node, &completion)?;
        let by_strain = net.shortcuts.paths && priced.islanded < ISLANDED;
        let mut strains: Vec<(usize, &Strain)> = priced.strains.iter().enumerate().collect();
        sort_falling(&mut strains, |(_, strain)| {
            (strain.flow + FAINT_FLOW) * (strain.ratio - 1.0).max(f64::EPSILON).sqrt()
        });
        let candidate = |(link, strain): (usize, &Strain)| {
            let (run, flow) = (relaxed.run(self.net, node.state, link, strain.step), strain.flow + FAINT_FLOW);
            let record = gains.records.get(&Candidate::key(&run)).copied().unwrap_or_default();
            let pull = if by_strain { flow * (strain.ratio - 1.0).max(FAINT_STRAIN) } else { 0.0 };
            Candidate { run, flow, record, pull }
        };
        let mut candidates: Vec<Candidate> = strains.into_iter().map(candidate).collect();
        // In a sequential event the guide's prices take long.
        if candidates.len() > 1 && !by_strain && !self.net.sequential {
            gains.guide.follow(self, best);
            let pulls = gains.guide.pulls(self, node, &completion);
            candidates.iter_mut().for_each(|candidate| candidate.pull = pulls[candidate.run.lines[0]]);
        }
        let strongest = candidates.iter().map(|candidate| candidate.pull).fold(f64::MIN_POSITIVE, f64::max);
        candidates.iter_mut().for_each(|candidate| candidate.pull /= strongest);
        sort_falling(&mut candidates, |candidate| candidate.pull);
        Some(candidates)
    }

    /// The undecided circuit whose bound falls furthest short of its loss in `completion`.
    fn loosest_circuit<'n>(
        &mut self,
        Subproblem { relaxation, .. }: Subproblem<'n>,
        completion: &impl Deref<Target = PerLine<bool>>,
    ) -> Option<(&'n RelaxedCircuit, &'n Priced)> {
        let mut open: Vec<(&RelaxedCircuit, &Priced)> =
            relaxation.circuits.iter().zip(relaxation.priced.iter().map(Rc::as_ref)).collect();
        open.retain(|(_, priced)| !priced.strains.is_empty());
        if open.len() > 1 {
            let mut configuration = Configuration::default();
            configuration.take(&self.model, completion);
            configuration.price_for(&mut self.model, relaxation.weights);
            let mut loss_at = self.net.per_bus(0.0);
            for (range, loss) in configuration.part_losses() {
                loss_at[configuration.forest().slots[range.start].bus] = relaxation.weights.of(loss);
            }
            sort_falling(&mut open, |(relaxed, priced)| {
                relaxed.circuit.members.iter().map(|&(bus, _)| loss_at[bus]).sum::<f64>() - priced.bound
            });
        }
        open.first().copied()
    }
}
