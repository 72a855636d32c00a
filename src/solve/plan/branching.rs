//! Which sum of columns to branch on at a fractional point.
//!
//! Neighbouring buses are often interchangeable, so fixing one generator moves nothing. Counting generators over a set
//! of buses does: first over the whole feeder, then over an island that matters, then over subtrees down to one bus.
//! Batteries are counted likewise, with the generators and apart from them.

use super::columns::{COUNTED, Columns, Point, fraction};
use super::island::Island;
use super::pool::Pool;
use crate::grid::{Forest, Network, UnitKind, sort_falling};
use crate::solve::tolerance::WHOLE;
use crate::solve::tuning::{FRACTIONAL_COUNT, PROBED_ISLANDS};

pub(super) struct Brancher<'a> {
    columns: &'a Columns,
    normal: Forest,
    /// The positions in it whose line is in no zone. Sites within a zone differ far less than zones do.
    between_zones: Vec<usize>,
}

impl<'a> Brancher<'a> {
    pub fn new(net: &Network, columns: &'a Columns) -> Self {
        let normal = Forest::new(net, &[], |line| net.lines[line].normally_closed);
        let is_between = |&at: &usize| normal.slots[at].line.is_none_or(|line| net.lines[line].zone.is_none());
        Self { columns, between_zones: (0..normal.slots.len()).filter(is_between).collect(), normal }
    }

    /// All generators, or else all batteries, if their number is fractional.
    pub fn total_count(&self, point: &Point) -> Option<Vec<usize>> {
        let fractional = COUNTED.into_iter().find(|&kind| fraction(point.count(kind)) > FRACTIONAL_COUNT);
        fractional.map(|kind| self.columns.all(kind))
    }

    /// The tie, or else the hardening, that is furthest from decided. Ties go first since each undoes many attacks.
    pub fn line(&self, point: &Point) -> Option<Vec<usize>> {
        let choice = |column: usize| (fraction(point.values[column]), 1.0, vec![column]);
        best(self.columns.build.iter().flatten().copied().map(choice))
            .or_else(|| best(self.columns.line_columns().map(choice)))
    }

    /// Sets of columns whose sum is fractional, the likeliest first. There is a choice only between generators and
    /// batteries, where no rule tells which of them the bound hangs on.
    pub fn candidates(&self, point: &Point, pool: &Pool) -> Vec<Vec<usize>> {
        if let Some(line) = self.line(point) {
            return vec![line];
        }
        let islands = pool.binding_islands(point);
        let subtrees = COUNTED.into_iter().filter_map(|kind| self.subtree(point, kind));
        let mut all: Vec<Vec<usize>> = match COUNTED.iter().all(|&kind| point.count(kind) > WHOLE) {
            true => {
                let kinds = [&COUNTED[..], &COUNTED[..1], &COUNTED[1..]];
                let mut lists = kinds.map(|kinds| self.islands(point, &islands, kinds));
                let in_turn = (0..kinds.len() * PROBED_ISLANDS).filter_map(|at| lists[at % kinds.len()].next());
                in_turn.chain(subtrees).collect()
            }
            false => self.islands(point, &islands, &COUNTED).chain(subtrees).take(1).collect(),
        };
        if all.is_empty() {
            all.extend(self.remainder(point, WHOLE));
        }
        all
    }

    /// At a point that passes for whole, the one purchase that is furthest from it, if that is more than `least`.
    pub fn remainder(&self, point: &Point, least: f64) -> Option<Vec<usize>> {
        let sites = point.sites.iter().filter(|site| site.forms_grid()).map(|site| self.columns.of(site));
        let choices = sites.chain(self.columns.line_columns().map(|column| vec![column]));
        let scored = choices.map(|columns| (fraction(point.sum(&columns)), columns));
        scored.filter(|(fraction, _)| *fraction > least).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, columns)| columns)
    }

    /// The units of these kinds in each costly island that has only part of one, by falling fraction times loss.
    fn islands(&self, point: &Point, islands: &[&Island], kinds: &[UnitKind]) -> impl Iterator<Item = Vec<usize>> {
        let count = |island: &Island| -> f64 {
            let sites = kinds.iter().flat_map(|&kind| point.of_kind(kind));
            sites.filter(|site| island.members.contains(site.unit.bus.index())).map(|site| site.count).sum()
        };
        let mut undecided: Vec<(&Island, f64)> = islands.iter().rev().map(|&island| (island, count(island))).collect();
        undecided.retain(|&(_, count)| count < 1.0 && fraction(count) > WHOLE);
        sort_falling(&mut undecided, |&(island, count)| fraction(count) * island.unaided_loss());
        undecided.into_iter().map(|(island, _)| self.columns.counting(kinds, island.bound.buses.iter().copied()))
    }

    /// The subtree of the normal feeder whose count is furthest from whole. If all were whole, every bus would be.
    fn subtree(&self, point: &Point, kind: UnitKind) -> Option<Vec<usize>> {
        let slots = &self.normal.slots;
        let mut counts = vec![0.0; slots.len()];
        point.of_kind(kind).iter().for_each(|site| counts[self.normal.position[site.unit.bus]] = site.count);
        for (at, slot) in slots.iter().enumerate().rev().filter(|(_, slot)| slot.line.is_some()) {
            counts[slot.parent] += counts[at];
        }
        let choice = |at: usize| (fraction(counts[at]), 1.0, at);
        let top =
            best(self.between_zones.iter().copied().map(choice)).or_else(|| best((0..slots.len()).map(choice)))?;
        Some(self.columns.counting(&[kind], slots[top..slots[top].end].iter().map(|slot| slot.bus)))
    }
}

/// The fractional choice with the greatest product of fraction and stake.
fn best<T>(choices: impl Iterator<Item = (f64, f64, T)>) -> Option<T> {
    let scored = choices.filter(|choice| choice.0 > WHOLE).map(|(fraction, stake, choice)| (fraction * stake, choice));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}
