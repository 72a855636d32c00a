//! A circuit's LP over some spans, as it is being solved.
//!
//! It has a block of columns for each span, and a limit becomes a row only once a sweep finds it broken. A row that is
//! left out only relaxes the LP, so its bound holds at any stage. If it ends with a limit still broken, the dispatch is
//! scaled down until none is, which is always possible since every limit holds where nothing is served.

mod coupling;
mod proof;
mod ties;

use std::ops::Range;

use super::ac::{Cut, Cuts, HOLDING_SHARES};
use super::circuit::{Circuit, Priced, Task};
use super::columns::{Columns, Output, Role};
use super::limits::{Limit, Limits};
use crate::grid::{Loss, Power, Span};
use crate::solve::lp::{self, Layout, Lp, Outcome, Precision, Variable};
use crate::solve::tolerance::LIMIT_MARGIN;
use crate::solve::tuning::{AC_MOST_ROUNDS, FREE_ROWS};

pub(super) struct Program<'a> {
    circuit: &'a Circuit,
    task: Task<'a>,
    columns: &'a Columns,
    limits: Limits<'a>,
    spans: Vec<Span>,
    /// The first span's hours when the LP's costs were set.
    costed_hours: f64,
    lp: Box<dyn Lp>,
    /// Each row's block and limit.
    rows: Vec<(usize, Row)>,
    ac: Option<Cuts<'a>>,
    values: Vec<f64>,
    scratch: Vec<f64>,
}

#[derive(PartialEq)]
enum Row {
    Linear(Limit),
    /// A tangent to a limit under AC power flow, with its weights on what each node draws.
    Ac(Vec<Power>),
    /// What has been drawn from a store by the end of the block.
    Store(usize),
    /// The same with the losses that it covers, with the weights on what each node draws in each block.
    Reserve(usize, Vec<Vec<Power>>),
}

impl<'a> Program<'a> {
    pub fn new(
        circuit: &'a Circuit,
        task: Task<'a>,
        columns: &'a Columns,
        spans: &[Span],
        precision: Precision,
    ) -> Self {
        let mut variables: Vec<Variable> = Vec::with_capacity(spans.len() * columns.list.len());
        for span in spans {
            variables.extend(columns.list.iter().enumerate().map(|(at, column)| Variable {
                high: column.high(*span),
                cost: span.hours * task.weights.of(column.worth),
                rests_high: matches!(column.role, Role::Load { .. }),
                reluctance: 0.0,
                shares_column: at > 0 && column.is_same_load(&columns.list[at - 1]),
            }));
        }
        if task.net.sequential && task.is_shown && !task.ac {
            ties::break_ties(task.net, &columns.list, !circuit.fed, &mut variables);
        }
        task.clock.spend(100 + 2 * variables.len());
        let mut program = Self {
            circuit,
            task,
            columns,
            limits: Limits::new(circuit, task.net, columns),
            spans: spans.to_vec(),
            costed_hours: spans.first().map_or(1.0, |span| span.hours),
            rows: Vec::new(),
            ac: (task.ac && circuit.nodes.len() > 1).then(|| Cuts::new(circuit, task, columns, precision)),
            values: vec![0.0; variables.len()],
            scratch: vec![0.0; variables.len()],
            lp: lp::with_layout(variables, precision, if spans.len() > 1 { Layout::Blocks } else { Layout::Dense }),
        };
        for limit in program.limits.standing() {
            (0..spans.len()).for_each(|block| program.add_row(block, limit));
        }
        program
    }

    /// Makes the LP of one span that of another, keeping its rows and its basis.
    pub fn move_to(&mut self, span: Span) {
        self.spans[0] = span;
        self.scratch.iter_mut().zip(&self.columns.list).for_each(|(high, column)| *high = column.high(span));
        self.lp.resize(&self.scratch);
    }

    fn block(&self, block: usize) -> Range<usize> {
        block * self.columns.list.len()..(block + 1) * self.columns.list.len()
    }

    fn add_row(&mut self, block: usize, limit: Limit) {
        let columns = self.block(block);
        self.limits.write_row(limit, &mut self.scratch[columns.clone()]);
        self.lp.add_row_at(
            columns.start,
            &self.scratch[columns],
            self.limits.range(limit),
            self.limits.tolerance(limit) / LIMIT_MARGIN,
        );
        self.rows.push((block, Row::Linear(limit)));
    }

    /// Adds the cuts that a block's dispatch breaks under AC power flow. Returns how many, or `None` to give up.
    fn add_cuts(&mut self, block: usize, may_add: bool) -> Option<usize> {
        let columns = self.block(block);
        let Some(ac) = &mut self.ac else { return Some(0) };
        let cuts = ac.against(block, &self.values[columns.clone()], self.limits.drops())?;
        let count = Some(cuts.len()).filter(|&count| may_add || count == 0)?;
        for Cut { row, most, tolerance, on_draw } in cuts {
            self.lp.add_row_at(columns.start, &row, f64::NEG_INFINITY..=most, tolerance);
            self.rows.push((block, Row::Ac(on_draw)));
        }
        Some(count)
    }

    fn sweep(&mut self, block: usize) {
        let columns = self.block(block);
        self.task.clock.spend(self.limits.sweep(&self.values[columns]));
    }

    /// Adds the limits that each block breaks. Returns whether there were any, or `None` to give up.
    fn add_limits(&mut self, may_add: bool) -> Option<bool> {
        let mut added = false;
        for block in 0..self.spans.len() {
            self.sweep(block);
            let is_row = |limit: Limit| self.rows.contains(&(block, Row::Linear(limit)));
            added |= match self.limits.most_broken(is_row) {
                Some(limit) if !may_add || is_row(limit) => return None,
                Some(limit) => {
                    self.add_row(block, limit);
                    true
                }
                None => self.add_cuts(block, may_add)? > 0,
            };
        }
        Some(added)
    }

    /// Adds broken limits and solves again until there are none. Returns whether it got there.
    fn generate_rows(&mut self) -> bool {
        let (clock, free_rows) = (self.task.clock, FREE_ROWS * self.spans.len() + 4 * self.circuit.plates.len());
        for round in 0.. {
            let outcome = self.lp.solve(clock);
            self.lp.values(&mut self.values);
            let late = self.rows.len() >= free_rows && clock.overdue();
            let endless = self.ac.is_some() && self.spans.len() > 1 && round > AC_MOST_ROUNDS;
            let may_add = outcome == Outcome::Solved && !late && !endless;
            let added = match self.add_store_limits(may_add) {
                Some(false) => self.add_limits(may_add),
                stopped_or_added => stopped_or_added,
            };
            match if added == Some(false) { self.add_reserve(may_add) } else { added } {
                Some(true) => {}
                outcome => return outcome.is_some(),
            }
        }
        unreachable!("the rounds have no end")
    }

    /// Scales a run of blocks down together until they keep every limit.
    fn scale_down(&mut self, blocks: Range<usize>) {
        let mut share = self.stores_share();
        for block in blocks.clone() {
            self.sweep(block);
            share = share.min(self.limits.feasible_share());
        }
        if let Some(ac) = &mut self.ac {
            ac.forget();
            let mut shares = HOLDING_SHARES.iter().map(|part| part * share);
            share = shares.find(|&share| self.holds(blocks.clone(), share)).unwrap_or(0.0);
        }
        let columns = self.block(blocks.start).start..self.block(blocks.end).start;
        self.values[columns].iter_mut().for_each(|value| *value *= share);
    }

    /// Whether this share of these blocks holds under AC power flow.
    fn holds(&mut self, mut blocks: Range<usize>, share: f64) -> bool {
        let in_each = blocks.all(|block| {
            self.sweep(block);
            let values = &self.values[self.block(block)];
            self.ac.as_mut().is_none_or(|ac| ac.holds(values, self.limits.drops(), share))
        });
        in_each && self.keeps_reserve(share)
    }

    /// Adds the spans' loss, bound and slopes to `priced`, and returns that loss.
    pub fn solve(&mut self, priced: &mut Priced) -> Loss {
        let (task, blocks) = (self.task, 0..self.spans.len());
        let feasible = self.generate_rows();
        if let Some(block) = self.strained_block().filter(|_| !self.circuit.lookaheads.is_empty()) {
            if !feasible || self.spans.len() > 1 {
                self.sweep(block);
            }
            let outputs = self.columns.outputs(self.circuit, task.resources, &self.values[self.block(block)]);
            priced.strains = self.limits.strains(outputs.iter().map(Output::given));
        }
        match (feasible, self.columns.stores.is_empty()) {
            (true, _) => {}
            (false, true) => blocks.clone().for_each(|block| self.scale_down(block..block + 1)),
            (false, false) => self.scale_down(blocks.clone()),
        }
        let loss = blocks.map(|block| self.loss(block)).sum();
        priced.loss += loss;
        if task.keep_values {
            priced.values.extend(&self.values);
        }
        if task.weights.of(loss) > 0.0 {
            self.add_proof(priced);
        }
        loss
    }

    fn loss(&self, block: usize) -> Loss {
        let (span, values) = (self.spans[block], &self.values[self.block(block)]);
        let loads = self.columns.list[..self.columns.first_control].iter().zip(values);
        loads.map(|(column, value)| column.worth.times(span.hours * (column.high(span) - value))).sum()
    }

    /// The block that shows how the dispatch leans on its links: the peak, with the least sun.
    fn strained_block(&self) -> Option<usize> {
        let peaks = (0..self.spans.len()).filter(|&block| self.spans[block].load_factor == self.task.net.peak);
        peaks.min_by(|&a, &b| self.spans[a].sun.total_cmp(&self.spans[b].sun))
    }
}
