//! One node's LP. Rows are added to the solved LP, which restarts from its last basis.
//!
//! Nothing that the simplex says is taken on trust. Its point is checked against the rows, its bound is a Lagrangian, and
//! its "infeasible" a Farkas certificate. Where point and bound are apart, it is solved again with more digits.

use std::rc::Rc;

use super::columns::{Columns, Point};
use super::dense::{Answer, Dense};
use super::rows::Row;
use crate::grid::UnitKind;
use crate::solve::Clock;
use crate::solve::lp::Precision;
use crate::solve::tuning::{KEPT_CUT, SPARE_CUTS};

pub(super) struct Master<'a> {
    columns: &'a Columns,
    clock: &'a Clock,
    /// The rows that define the node, and the cuts on top of them.
    rules: Vec<Rc<Row>>,
    cuts: Vec<Rc<Row>>,
    answer: Answer,
    /// The LP that gave it, unless that was in trouble.
    dense: Option<Dense<'a>>,
    /// Whether every solve is in double-double.
    sharp: bool,
}

impl<'a> Master<'a> {
    pub fn new(columns: &'a Columns, clock: &'a Clock, rules: Vec<Rc<Row>>, cuts: Vec<Rc<Row>>) -> Self {
        let mut master = Self { columns, clock, rules, cuts, answer: Answer::default(), dense: None, sharp: false };
        master.tighten();
        master
    }

    /// Starts over, with the cuts as tight as the floor under α allows.
    fn tighten(&mut self) {
        let floor = self.floor();
        for cut in &mut self.cuts {
            if let Some(tighter) = cut.above(self.columns, floor) {
                *cut = Rc::new(tighter);
            }
        }
        self.solve(None);
    }

    /// The columns that the rules leave free to be positive.
    pub fn allowed(&self) -> Vec<bool> {
        let mut allowed = vec![true; self.columns.objective.len()];
        for rule in self.rules.iter().filter(|rule| rule.bans()) {
            rule.terms.iter().for_each(|&(column, _)| allowed[column] = false);
        }
        allowed
    }

    /// Whether the rules hold a column at 0 or at 1.
    pub fn fixes(&self, column: usize) -> bool {
        self.rules.iter().any(|rule| rule.fixes(column))
    }

    /// The most generators that the rules allow.
    pub fn most_generators(&self) -> usize {
        let all = self.columns.sites(UnitKind::Generator).columns.end;
        let counts_all = |rule: &&Rc<Row>| rule.terms.iter().copied().eq((0..all).map(|column| (column, -1.0)));
        self.rules.iter().filter(counts_all).map(|rule| -rule.least as usize).min().unwrap_or(0)
    }

    /// Goes on with an LP that has all the rows. If there is none or it comes to nothing, it starts afresh.
    fn solve(&mut self, mut warm: Option<Dense<'a>>) {
        let rows: Vec<&Row> = self.rules.iter().chain(&self.cuts).map(Rc::as_ref).collect();
        self.clock.spend(1000 + rows.iter().map(|row| row.terms.len()).sum::<usize>() / 4);
        let afresh = |precision: Precision| Dense::new(self.columns, &self.allowed(), &rows, precision);
        let attempt = |mut dense: Dense<'a>| {
            Some((dense.solve(&rows, self.clock), Some(dense))).filter(|(answer, _)| answer.is_conclusive())
        };
        let quick = warm
            .take()
            .and_then(attempt)
            .or_else(|| (!self.sharp).then(|| afresh(Precision::Double)).and_then(attempt));
        (self.answer, self.dense) =
            quick.unwrap_or_else(|| (afresh(Precision::DoubleDouble).solve(&rows, self.clock), None));
        let floor = self.floor();
        self.answer.point.iter_mut().for_each(|point| point.floor = floor);
    }

    /// The least α that the rules allow.
    fn floor(&self) -> f64 {
        self.rules.iter().filter_map(|rule| rule.floor(self.columns)).fold(0.0, f64::max)
    }

    /// No point of the LP costs less; infinite if it has none.
    pub fn bound(&self) -> f64 {
        self.answer.bound
    }

    /// Solves in double-double from here on; false if it does already.
    pub fn sharpen(&mut self) -> bool {
        let was_sharp = std::mem::replace(&mut self.sharp, true);
        if !was_sharp {
            self.solve(None);
        }
        !was_sharp
    }

    pub fn add_rule(&mut self, row: Rc<Row>) {
        self.rules.push(row.clone());
        if row.floor(self.columns).is_some() { self.tighten() } else { self.extend(&row) }
    }

    pub fn add_cut(&mut self, row: Row) {
        let row = Rc::new(row);
        self.cuts.push(row.clone());
        self.extend(&row);
    }

    fn extend(&mut self, row: &Row) {
        // A rule that bans columns is better kept by leaving them out.
        let mut warm = self.dense.take().filter(|_| !row.bans());
        warm.iter_mut().for_each(|dense| dense.add(row));
        self.solve(warm);
    }

    /// The optimum; `None` if there is no feasible point, or none was found.
    pub fn point(&self) -> Option<&Point> {
        self.answer.point.as_ref()
    }

    pub fn rules(&self) -> &[Rc<Row>] {
        &self.rules
    }

    /// The cuts that bind at `point`, or nearly do.
    pub fn binding_cuts(&self, point: &Point) -> Vec<Rc<Row>> {
        let binds = |cut: &&Rc<Row>| cut.shortfall(point) > -KEPT_CUT * point.alpha || cut.is_tight_at(point);
        self.cuts.iter().filter(binds).cloned().collect()
    }

    /// Starts over from the binding cuts once the others far outnumber them.
    pub fn prune(&mut self, point: &Point) {
        let binding = self.binding_cuts(point);
        if self.cuts.len() > 2 * binding.len() + SPARE_CUTS {
            self.cuts = binding;
            self.solve(None);
        }
    }
}
