//! The run of switches to decide next.
//!
//! This choice decides the size of the search. Each run is tried out, by pricing both its sides, until its record of
//! gains can be trusted (reliability branching). Where no run gains anything yet, the most strained link goes first.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::sketch::Run;
use super::{Piece, Relaxation, Restorer, Sketch, Survey};
use crate::grid::{BusIx, LineIx, PerLine, sort_falling};
use crate::solve::Fault;
use crate::solve::flow::{Priced, Strain};

/// Trials after which a run's record is trusted.
const RELIABLE: u32 = 4;
/// The least weight of a new trial in a record, since gains drift as the search goes deeper.
const LEAST_WEIGHT: f64 = 0.2;
/// Added to both gains before they are multiplied, as a share of the way to the cutoff, so that one side counts too.
const FLOOR: f64 = 0.2;

/// What deciding each run has added to the bound so far, for one attack. A run is known by its first and last line.
#[derive(Default)]
pub(crate) struct Gains(FxHashMap<(LineIx, LineIx), Record>);

#[derive(Clone, Copy, Default)]
struct Record {
    trials: u32,
    /// For the run closed and severed: the mean gain for each unit of flow on its link.
    rates: [f64; 2],
}

/// A node of the search, priced.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub sketch: &'a Sketch,
    /// The buses that may have a generator.
    pub powered: &'a [BusIx],
    pub pieces: &'a [Piece],
    pub relaxation: &'a Relaxation,
    /// A bound that is of no more use for being higher.
    pub cutoff: f64,
}

struct Candidate {
    run: Run,
    flow: f64,
    record: Record,
}

impl Candidate {
    fn key(run: &Run) -> (LineIx, LineIx) {
        (run.lines[0], run.end.line)
    }

    fn expected_gain(&self) -> [f64; 2] {
        self.record.rates.map(|rate| rate * self.flow)
    }

    fn note(&self, gain: [f64; 2], gains: &mut Gains) {
        let Record { trials, rates } = self.record;
        let weight = LEAST_WEIGHT.max(1.0 / f64::from(trials + 1));
        let rates = [0, 1].map(|side| rates[side] + weight * (gain[side] / self.flow - rates[side]));
        gains.0.insert(Self::key(&self.run), Record { trials: trials + 1, rates });
    }
}

impl Restorer<'_> {
    /// `None` once everything is decided. `completion` is a forest that the sketch allows.
    pub fn next_run(
        &mut self,
        node: Node,
        gains: &mut Gains,
        completion: impl FnOnce() -> PerLine<bool>,
    ) -> Result<Option<Run>, Fault> {
        let Some((piece, priced)) = self.loosest_piece(node, completion)? else { return Ok(None) };
        let mut strains: Vec<(usize, &Strain)> = priced.strains.iter().enumerate().collect();
        sort_falling(&mut strains, |(_, strain)| (strain.flow + 1e-6) * (strain.ratio - 1.0).max(1e-18).sqrt());
        let candidate = |(probe, strain): (usize, &Strain)| {
            let run = piece.run(node.sketch, probe, strain.step);
            let record = gains.0.get(&Candidate::key(&run)).copied().unwrap_or_default();
            Candidate { run, flow: strain.flow + 1e-6, record }
        };
        let mut candidates: Vec<Candidate> = strains.into_iter().map(candidate).collect();
        let most_strained = candidates[0].run.clone();
        let room = node.cutoff.min(self.net.blackout_cost) - node.relaxation.bound;
        if candidates.len() == 1 || room <= 0.0 {
            return Ok(Some(most_strained));
        }
        let score = |gain: [f64; 2]| gain.iter().map(|gain| (gain / room).min(1.0) + FLOOR).product::<f64>();
        sort_falling(&mut candidates, |candidate| match candidate.record.trials {
            0 => f64::INFINITY,
            _ => score(candidate.expected_gain()),
        });
        let mut best = (score([2e-5 * room; 2]), most_strained);
        for (rank, candidate) in candidates.into_iter().enumerate() {
            let mut gain = candidate.expected_gain();
            // Trying the favourite costs little: if it is chosen, its sides are already priced.
            if (rank == 0 || candidate.record.trials < RELIABLE) && !self.clock.expired() {
                for (gain, mut side) in gain.iter_mut().zip(node.sketch.fork(&candidate.run)) {
                    let pieces = side.pieces(self.net, node.powered);
                    *gain = (self.relax(&pieces)?.bound - node.relaxation.bound).clamp(0.0, room);
                }
                candidate.note(gain, gains);
                if gain.contains(&room) {
                    return Ok(Some(candidate.run));
                }
            }
            if score(gain) > best.0 {
                best = (score(gain), candidate.run);
            }
        }
        Ok(Some(best.1))
    }

    /// The undecided piece whose bound falls furthest short of its loss in `completion`.
    fn loosest_piece<'n>(
        &mut self,
        Node { pieces, relaxation, .. }: Node<'n>,
        completion: impl FnOnce() -> PerLine<bool>,
    ) -> Result<Option<(&'n Piece, &'n Priced)>, Fault> {
        let mut open: Vec<(&Piece, &Priced)> = pieces.iter().zip(relaxation.priced.iter().map(Rc::as_ref)).collect();
        open.retain(|(_, priced)| !priced.strains.is_empty());
        if open.len() > 1 {
            let mut survey = Survey::default();
            survey.take(self, &completion());
            survey.price_for(self, relaxation.weights)?;
            let mut loss_at = self.net.per_bus(0.0);
            for (range, loss) in survey.part_losses() {
                loss_at[survey.forest().slots[range.start].bus] = relaxation.weights.of(loss);
            }
            sort_falling(&mut open, |(piece, priced)| {
                piece.zone.members.iter().map(|&(bus, _)| loss_at[bus]).sum::<f64>() - priced.bound
            });
        }
        Ok(open.first().copied())
    }
}
