//! The rows of a circuit's LP that span its blocks: the limits of its stores, and under AC power flow the *reserve* of
//! fuel or charge that an island's slack needs for the losses.

use super::{Program, Row};
use crate::grid::Power;
use crate::solve::dispatch::ac::Tangent;
use crate::solve::dispatch::stores::Store;
use crate::solve::tolerance::{AC_LIMIT, LIMIT_MARGIN};
use crate::solve::tuning::{AC_RESERVE_GROWTH, AC_RESERVE_TANGENTS};

/// The slack's store at its emptiest under AC power flow.
struct Reserve {
    store: usize,
    /// The most that is drawn from it by the end of a block, and a tangent to the slack's output in each up to there.
    drawn: f64,
    tangents: Vec<Tangent>,
}

impl Program<'_> {
    fn tolerance(&self, store: &Store) -> f64 {
        store.tolerance(self.task.net, self.task.net.peak * self.columns.load.iter().sum::<f64>())
    }

    /// Writes what is drawn from a store up to the end of a block, as a row.
    fn write_drawn(&mut self, store: &Store, last: usize) {
        self.scratch.fill(0.0);
        for block in 0..=last {
            let first = self.block(block).start;
            for (column, rate) in store.rates(self.task.net) {
                self.scratch[first + column] = self.spans[block].hours * rate;
            }
        }
    }

    /// Adds the limits that the stores break. Returns whether there were any, or `None` to give up.
    pub(super) fn add_store_limits(&mut self, may_add: bool) -> Option<bool> {
        let mut added = false;
        for (index, store) in self.columns.stores.iter().enumerate() {
            let tolerance = self.tolerance(store);
            for block in store.breaches(&store.drawn(self.task.net, &self.values), tolerance) {
                if !may_add || self.rows.contains(&(block, Row::Store(index))) {
                    return None;
                }
                self.write_drawn(store, block);
                self.lp.add_row(&self.scratch, store.range.clone(), tolerance / LIMIT_MARGIN);
                self.rows.push((block, Row::Store(index)));
                added = true;
            }
        }
        Some(added)
    }

    /// The largest share of the dispatch that keeps every store within its range.
    pub(super) fn stores_share(&self) -> f64 {
        let share =
            |store: &Store| store.feasible_share(&store.drawn(self.task.net, &self.values), self.tolerance(store));
        self.columns.stores.iter().map(share).fold(1.0, f64::min)
    }

    /// Under this share of the dispatch: the slack's store if it is overdrawn, or `None` if a flow does not converge.
    fn overdrawn(&mut self, share: f64) -> Option<Option<Reserve>> {
        let Some(index) = self.ac.as_ref().and_then(|ac| ac.slack_store(self.columns)) else { return Some(None) };
        let (store, mut values, mut tangents) = (&self.columns.stores[index], self.values.clone(), Vec::new());
        values.iter_mut().for_each(|value| *value *= share);
        for block in 0..self.spans.len() {
            self.sweep(block);
            let columns = self.block(block);
            let (output, tangent) =
                self.ac.as_mut()?.slack_output(&self.values[columns.clone()], self.limits.drops(), share)?;
            values[columns.start + store.column] = output;
            tangents.push(tangent);
        }
        let all = store.drawn(self.task.net, &values);
        let (last, drawn) = all.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        tangents.truncate(last + 1);
        let most = store.range.end() * (1.0 + AC_LIMIT) + self.tolerance(store);
        Some((drawn > most).then_some(Reserve { store: index, drawn, tangents }))
    }

    /// Whether the slack has the fuel or charge for this share of the dispatch.
    pub(super) fn keeps_reserve(&mut self, share: f64) -> bool {
        matches!(self.overdrawn(share), Some(None))
    }

    /// Cuts off a dispatch that leaves the slack too little. Returns whether it did, or `None` to give up.
    pub(super) fn add_reserve(&mut self, may_add: bool) -> Option<bool> {
        let Some(Reserve { store: index, drawn, tangents }) = self.overdrawn(1.0)? else { return Some(false) };
        let (store, last) = (&self.columns.stores[index], tangents.len() - 1);
        let before = self.rows.iter().filter(|(block, row)| *block == last && matches!(row, Row::Reserve(..))).count();
        let margin = self.ac.as_ref().filter(|_| may_add)?.margin(drawn, before.saturating_sub(AC_RESERVE_TANGENTS))?;
        self.write_drawn(store, last);
        let short = (drawn - store.range.end()) * AC_RESERVE_GROWTH.powi(before as i32 - AC_RESERVE_TANGENTS as i32);
        let lossless = store.drawn(self.task.net, &self.values)[last] - short - margin;
        if before >= AC_RESERVE_TANGENTS && lossless >= 0.0 {
            // Tangents close in slowly on a sum over many periods, so the rest is set aside as it stands.
            self.lp.add_row(&self.scratch, f64::NEG_INFINITY..=lossless, 1e-6 * margin);
            self.rows.push((last, Row::Reserve(index, Vec::new())));
            return Some(true);
        }
        let (mut offset, mut on_draw): (f64, Vec<Vec<Power>>) = (0.0, Vec::new());
        for (block, tangent) in tangents.into_iter().enumerate() {
            let (hours, columns) = (self.spans[block].hours, self.block(block));
            let row = &mut self.scratch[columns];
            row[store.column] = 0.0;
            row.iter_mut().zip(&tangent.row).for_each(|(own, rate)| *own += hours * rate);
            offset += hours * tangent.offset;
            on_draw.push(tangent.on_draw.iter().map(|weight| weight.map(|weight| hours * weight)).collect());
        }
        // The margin comes out of the losses alone, as it does for the slack's rating.
        let most = (store.range.end() - offset - margin.min((-offset).max(0.0))).max(0.0);
        self.lp.add_row(&self.scratch, f64::NEG_INFINITY..=most, 1e-6 * margin);
        self.rows.push((last, Row::Reserve(index, on_draw)));
        Some(true)
    }
}
