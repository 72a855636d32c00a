//! The lower bound of a sketch, and the run of switches to decide next.

use std::rc::Rc;

use super::sketch::Run;
use super::{Piece, Restorer, Sketch, Survey, fingerprint};
use crate::grid::{PerLine, sort_falling};
use crate::solve::Fault;
use crate::solve::flow::{Loss, Priced, Strain, Weights, under_cap};

/// Entries in the cache of priced pieces, after which it starts afresh.
const REMEMBERED_PIECES: usize = 2_000;

/// A sketch's pieces, each priced for the same weights.
pub(crate) struct Relaxation {
    pub priced: Vec<Rc<Priced>>,
    pub weights: Weights,
    /// No completion costs less; infinite if none meets the cap.
    pub bound: f64,
}

impl Restorer<'_> {
    pub fn relax(&mut self, pieces: &[Piece]) -> Result<Relaxation, Fault> {
        let net = self.net;
        self.clock.spend(30 * net.buses.len());
        let mut priced: Vec<Rc<Priced>> = Vec::new();
        let (loss, weights) = under_cap(net, |weights| {
            priced = pieces.iter().map(|piece| self.price_piece(piece, weights)).collect::<Result<_, _>>()?;
            Ok(priced.iter().fold(Loss::default(), |sum, piece| sum + piece.loss))
        })?;
        let weighted: f64 = priced.iter().map(|piece| piece.bound).sum();
        let allowance = weights.critical * net.critical_cap.unwrap_or(0.0);
        let bound =
            if loss.cost.is_finite() { (weighted - allowance).clamp(0.0, loss.cost.max(0.0)) } else { loss.cost };
        Ok(Relaxation { priced, weights, bound })
    }

    fn price_piece(&mut self, piece: &Piece, weights: Weights) -> Result<Rc<Priced>, Fault> {
        let key = piece.key ^ fingerprint::of_weights(weights);
        if let Some(priced) = self.priced_pieces.get(&key) {
            return Ok(priced.clone());
        }
        if self.priced_pieces.len() >= REMEMBERED_PIECES {
            self.priced_pieces.clear();
        }
        let priced = Rc::new(piece.zone.price(self.net, &self.capacity, weights, self.clock)?);
        self.priced_pieces.insert(key, priced.clone());
        Ok(priced)
    }

    /// The run to decide next, in the piece whose bound falls furthest short of `completion`; `None` once everything
    /// is decided. It starts at a link that is busy, and whose plate could not take its flow.
    pub fn next_run(
        &mut self,
        sketch: &Sketch,
        pieces: &[Piece],
        relaxation: &Relaxation,
        completion: impl FnOnce() -> PerLine<bool>,
    ) -> Result<Option<Run>, Fault> {
        let mut open: Vec<(&Piece, &Rc<Priced>)> = pieces.iter().zip(&relaxation.priced).collect();
        open.retain(|(_, priced)| !priced.strains.is_empty());
        if open.len() > 1 {
            let mut survey = Survey::default();
            survey.take(self, &completion());
            survey.price_for(self, relaxation.weights)?;
            let mut loss_at = self.net.per_bus(0.0);
            for (range, loss) in survey.part_losses() {
                loss_at[survey.forest().slots[range.start].bus] = relaxation.weights.of(loss);
            }
            let shortfall = |(piece, priced): &(&Piece, &Rc<Priced>)| {
                piece.zone.members.iter().map(|&(bus, _)| loss_at[bus]).sum::<f64>() - priced.bound
            };
            sort_falling(&mut open, shortfall);
        }
        Ok(open.first().and_then(|(piece, priced)| {
            let score = |strain: &Strain| (strain.flow + 1e-6) * (strain.ratio - 1.0).max(1e-18).sqrt();
            let busiest = priced.strains.iter().enumerate().max_by(|a, b| score(a.1).total_cmp(&score(b.1)));
            busiest.map(|(probe, strain)| piece.run(sketch, probe, strain.step))
        }))
    }
}
