//! The lower bound of a sketch.

use std::rc::Rc;

use super::{Piece, Restorer, fingerprint};
use crate::solve::Fault;
use crate::solve::flow::{Loss, Priced, Weights, under_cap};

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
}
