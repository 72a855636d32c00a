//! One node's LP. Rows are added to the solved LP, which restarts from its last basis.
//!
//! Nothing that the simplex says is taken on trust. Its point is checked against the rows, its bound is a Lagrangian, and
//! its "infeasible" a Farkas certificate. Where point and bound are apart, it is solved again with more digits.

use std::rc::Rc;

use super::columns::{Columns, Point};
use super::dense::{Answer, Basis, Dense};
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

/// What a node's LP is built from.
pub(super) struct Outline {
    pub rules: Vec<Rc<Row>>,
    pub cuts: Vec<Rc<Row>>,
    /// That of its parent.
    basis: Basis,
}

impl Outline {
    pub fn new(rules: Vec<Rc<Row>>, cuts: Vec<Rc<Row>>) -> Self {
        Self { rules, cuts, basis: Basis::default() }
    }

    pub fn with(mut self, rule: Option<Row>) -> Self {
        self.rules.extend(rule.map(Rc::new));
        self
    }
}

impl<'a> Master<'a> {
    pub fn new(columns: &'a Columns, clock: &'a Clock, Outline { rules, cuts, basis }: Outline) -> Self {
        let mut master = Self { columns, clock, rules, cuts, answer: Answer::default(), dense: None, sharp: false };
        master.tighten();
        master.solve(Some(master.afresh(Precision::Double, &basis)));
        master
    }

    /// Makes the cuts as tight as the floor under α allows.
    fn tighten(&mut self) {
        let floor = self.floor();
        for cut in &mut self.cuts {
            if let Some(tighter) = cut.above(self.columns, floor) {
                *cut = Rc::new(tighter);
            }
        }
    }

    fn afresh(&self, precision: Precision, basis: &Basis) -> Dense<'a> {
        Dense::new(self.columns, &Vec::from_iter(self.rules.iter().chain(&self.cuts)), precision, basis)
    }

    /// The columns that the rules leave free to be positive.
    pub fn allowed(&self) -> Vec<bool> {
        let mut allowed = vec![true; self.columns.objective.len()];
        self.rules.iter().flat_map(|rule| rule.banned()).for_each(|column| allowed[column] = false);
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
    fn solve(&mut self, warm: Option<Dense<'a>>) {
        self.clock.spend(1000 + self.rules.iter().chain(&self.cuts).map(|row| row.terms.len()).sum::<usize>() / 4);
        let afresh = |precision: Precision| self.afresh(precision, &Basis::default());
        let attempt = |mut dense: Dense<'a>| {
            Some((dense.solve(self.clock), Some(dense))).filter(|(answer, _)| answer.is_conclusive())
        };
        let quick =
            warm.and_then(attempt).or_else(|| (!self.sharp).then(|| afresh(Precision::Double)).and_then(attempt));
        (self.answer, self.dense) = quick.unwrap_or_else(|| (afresh(Precision::DoubleDouble).solve(self.clock), None));
        let ceilings = self.rules.iter().filter_map(|rule| rule.ceiling(self.columns));
        let (floor, ceiling) = (self.floor(), ceilings.fold(f64::INFINITY, f64::min));
        self.answer.point.iter_mut().for_each(|point| (point.floor, point.ceiling) = (floor, ceiling));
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
        if row.floor(self.columns).is_some() {
            self.tighten();
            self.dense = None;
        }
        self.extend(&row);
    }

    pub fn add_cut(&mut self, row: Row) {
        let row = Rc::new(row);
        self.cuts.push(row.clone());
        self.extend(&row);
    }

    fn extend(&mut self, row: &Rc<Row>) {
        let mut warm = self.dense.take();
        warm.iter_mut().for_each(|dense| dense.add(row));
        self.solve(warm);
    }

    /// The optimum; `None` if there is no feasible point, or none was found.
    pub fn point(&self) -> Option<&Point> {
        self.answer.point.as_ref()
    }

    #[cfg(test)]
    pub fn rules(&self) -> &[Rc<Row>] {
        &self.rules
    }

    /// The cuts that bind at `point`, or nearly do.
    pub fn binding_cuts(&self, point: &Point) -> Vec<Rc<Row>> {
        let binds = |cut: &&Rc<Row>| cut.shortfall(point) > -KEPT_CUT * point.alpha || cut.is_tight_at(point);
        self.cuts.iter().filter(binds).cloned().collect()
    }

    /// The node as it stands at `point`, less the cuts that are slack.
    pub fn outline(&self, point: &Point) -> Outline {
        Outline { rules: self.rules.clone(), cuts: self.binding_cuts(point), basis: self.basis() }
    }

    fn basis(&self) -> Basis {
        self.dense.as_ref().map(Dense::basis).unwrap_or_default()
    }

    /// Starts over from the binding cuts once the others far outnumber them.
    pub fn prune(&mut self, point: &Point) {
        let binding = self.binding_cuts(point);
        if self.cuts.len() > 2 * binding.len() + SPARE_CUTS {
            self.cuts = binding;
            self.solve((!self.sharp).then(|| self.afresh(Precision::Double, &self.basis())));
        }
    }
}
