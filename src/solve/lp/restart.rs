//! Starts the simplex from a known basis, with one pivot for each of its rows. It bears only on speed.

use super::Basis;
use super::arithmetic::Real;
use super::columns::{DOWN, UP};
use super::simplex::{Leaving, Simplex};

impl<T: Real> Simplex<T> {
    pub(super) fn take_up(&mut self, basis: &Basis) {
        let pieces = 0..self.columns.pieces.len();
        let place = |variable: &usize| self.columns.pieces.iter().position(|piece| piece.place == *variable);
        let mut waiting: Vec<usize> = basis.variables.iter().filter_map(place).collect();
        for &row in &basis.rows {
            self.form_pivot_row(Leaving::Row(row));
            let rate = |&at: &usize| self.on_columns[self.columns.pieces[waiting[at]].column].rounded().abs();
            let Some(at) = (0..waiting.len()).max_by(|a, b| rate(a).total_cmp(&rate(b))) else { break };
            self.passed.clear();
            self.passed.push(waiting[at]);
            if !self.is_doubtful() {
                waiting.swap_remove(at);
                self.exchange(Leaving::Row(row), -1.0);
            }
        }
        for at in pieces {
            let piece = self.columns.pieces[at];
            if self.columns.fronts[piece.column].can_move != [false; 2] {
                self.rest(at, if (piece.cost + self.columns.prices[piece.column]).rounded() < 0.0 { UP } else { DOWN });
            }
        }
        self.refine();
    }
}
