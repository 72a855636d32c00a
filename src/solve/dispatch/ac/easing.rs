//! Among the dispatches that serve the same load, one that keeps furthest from its limits under AC power flow.
//!
//! Generators, capacitors, regulators and an island's voltage level cost nothing, so they are free to move within the
//! linear model. Active power that bears on other periods or on the sun stays as it is, like the loads. Each kind of
//! limit has a *strain*: 0 while all of that kind keep a comfortable distance, and 1 when one is reached. An LP over
//! tangents lowers first the strains over 1, then the others, and last the use of controls.

use super::limits::{AcLimit, AcLimits, KINDS, SLACK, Usage};
use crate::solve::dispatch::circuit::{Circuit, Task};
use crate::solve::dispatch::columns::{Column, Columns, Role};
use crate::solve::dispatch::limits::{Limit, Limits};
use crate::solve::lp::{self, Lp, Outcome, Precision, Variable};
use crate::solve::tolerance::LIMIT_MARGIN;
use crate::solve::tuning::{EASED_STRAIN, EASING_ROUNDS};

/// A comfortable distance, as a share of the band's width, of a line's rating and of the slack's.
const VOLTAGE_ROOM: f64 = 0.25;
const LINE_ROOM: f64 = 0.2;
const SLACK_ROOM: f64 = 0.1;
/// On the side of the band where the substation itself is nearer than that, the distance is its own, or else this.
const LEAST_VOLTAGE_ROOM: f64 = 1e-3;
/// The weight of a strain's excess over 1, and the most that the LP allows.
const EXCESS_WEIGHT: f64 = 1e3;
const MOST_EXCESS: f64 = 1e3;
/// The weight of running a generator flat out, and a tenth of that for any other control.
const USE_WEIGHT: f64 = 1e-3;

pub(crate) struct Easing<'a> {
    circuit: &'a Circuit,
    task: Task<'a>,
    columns: &'a Columns,
    linear: Limits<'a>,
    ac: AcLimits<'a>,
    first_control: usize,
}

fn use_cost(column: &Column) -> f64 {
    let burns_fuel = matches!(column.role, Role::Generation { .. }) && column.draw[0] != 0.0;
    USE_WEIGHT * if burns_fuel { 1.0 } else { 0.1 } / column.reach().max(f64::MIN_POSITIVE)
}

impl<'a> Easing<'a> {
    pub(in crate::solve::dispatch) fn new(circuit: &'a Circuit, task: Task<'a>, columns: &'a Columns) -> Self {
        let (linear, ac) = (Limits::new(circuit, task.net, columns), AcLimits::new(circuit, task, columns));
        Self { circuit, task, columns, linear, ac, first_control: columns.first_control }
    }

    /// Sets the controls of one period's dispatch. It is never left worse, so one that holds goes on holding.
    pub fn ease(&mut self, values: &mut [f64]) {
        self.sweep(values);
        if self.first_control == values.len() || self.task.clock.overdue() {
            return;
        }
        let start = self.ac.sweep(values, self.linear.drops(), 1.0);
        let mut best = start.map_or((true, f64::INFINITY), |usages| self.score(&usages, values));
        // The slack's fuel or charge has been set aside for the losses as they are.
        let slack_output = |usages: &[Option<Usage>]| usages[SLACK].map_or(0.0, |usage| usage.value);
        let is_reserved = self.task.ac && self.ac.slack_store(self.columns).is_some();
        let most_output = start.filter(|_| is_reserved).map_or(f64::INFINITY, |usages| slack_output(&usages));
        let (mut lp, mut rows, mut trial) = (self.program(), self.linear.standing(), values.to_vec());
        rows.clone().into_iter().for_each(|limit| self.add_linear(lp.as_mut(), limit, values));
        if let Some(usages) = start {
            self.add_tangents(lp.as_mut(), &usages, &[0.0; 2 * KINDS], values);
        }
        let mut point = vec![0.0; values.len() - self.first_control + 2 * KINDS];
        let mut last_point = Vec::new();
        for _ in 0..EASING_ROUNDS {
            if self.task.clock.overdue() || lp.solve(self.task.clock) != Outcome::Solved {
                break;
            }
            lp.values(&mut point);
            let (controls, strains) = point.split_at(point.len() - 2 * KINDS);
            trial[self.first_control..].copy_from_slice(controls);
            self.sweep(&mut trial);
            match self.linear.most_broken(|limit| rows.contains(&limit)) {
                Some(limit) if rows.contains(&limit) => break,
                Some(limit) => {
                    self.add_linear(lp.as_mut(), limit, values);
                    rows.push(limit);
                    continue;
                }
                None => {}
            }
            let Some(usages) = self.ac.sweep(&trial, self.linear.drops(), 1.0) else { break };
            let score = self.score(&usages, &trial);
            if score < best && slack_output(&usages) <= most_output {
                best = score;
                values.copy_from_slice(&trial);
            }
            if point == last_point || !self.add_tangents(lp.as_mut(), &usages, strains, values) {
                break;
            }
            last_point.clone_from(&point);
        }
    }

    /// The linear sweep, with an island's level moved as little as puts its voltages in the band.
    fn sweep(&mut self, values: &mut [f64]) {
        let net = self.task.net;
        self.task.clock.spend(self.linear.sweep(values));
        let drops = self.linear.drops().iter().copied();
        let (least, most) = drops.fold((f64::INFINITY, f64::NEG_INFINITY), |(a, b), drop| (a.min(drop), b.max(drop)));
        let shift = (most - net.max_drop).max(0.0).min(least + net.max_rise);
        if self.circuit.fed || shift == 0.0 {
            return;
        }
        let sign_of = |column: &Column| match column.role {
            Role::Boost { sign } if column.node == 0 => Some(sign),
            _ => None,
        };
        let level = shift - self.linear.drops()[0];
        for (column, value) in self.columns.list.iter().zip(&mut *values) {
            *value = sign_of(column).map_or(*value, |sign| (sign * level).max(0.0));
        }
        self.linear.sweep(values);
    }

    /// The distance from a limit at which its strain begins.
    fn room(&self, usage: &Usage) -> f64 {
        let net = self.task.net;
        let voltage = |own: f64| own.clamp(LEAST_VOLTAGE_ROOM * usage.scale, VOLTAGE_ROOM * usage.scale);
        match usage.limit {
            AcLimit::Low(_) => voltage(net.max_drop),
            AcLimit::High(_) => voltage(net.max_rise),
            AcLimit::Line(_) => LINE_ROOM * usage.scale,
            AcLimit::Slack(_) => SLACK_ROOM * usage.scale,
        }
    }

    fn strain(&self, usage: &Usage) -> f64 {
        (1.0 + (usage.value - usage.most) / self.room(usage)).max(0.0)
    }

    /// Whether a limit is broken, and then the LP's objective.
    fn score(&self, usages: &[Option<Usage>], values: &[f64]) -> (bool, f64) {
        let strains = usages.iter().flatten().map(|usage| self.strain(usage));
        let strained: f64 = strains.map(|strain| strain.min(1.0) + EXCESS_WEIGHT * (strain - 1.0).max(0.0)).sum();
        let controls = self.columns.list.iter().zip(values).skip(self.first_control);
        let used: f64 = controls.map(|(column, value)| use_cost(column) * value).sum();
        (usages.iter().flatten().any(Usage::is_broken), strained + used)
    }

    /// The controls, and then for each kind its strain up to 1 and its excess.
    fn program(&self) -> Box<dyn Lp> {
        let variable = Variable::new;
        let control = |column: &Column| match column.reach() {
            0.0 => variable(0.0, 0.0),
            high => variable(high, use_cost(column)),
        };
        // The excess begins a little early, so that a limit which can be kept is not left just broken.
        let strains = [variable(1.0 - 2.0 * EASED_STRAIN, 1.0), variable(MOST_EXCESS, EXCESS_WEIGHT)].repeat(KINDS);
        lp::new(self.columns.list[self.first_control..].iter().map(control).chain(strains).collect(), Precision::Double)
    }

    /// A row over all columns as one over the LP's, and what the loads add to it.
    fn without_loads(&self, row: &[f64], values: &[f64]) -> (Vec<f64>, f64) {
        let (loads, controls) = row.split_at(self.first_control);
        let row = controls.iter().copied().chain([0.0; 2 * KINDS]).collect();
        (row, loads.iter().zip(values).map(|(rate, value)| rate * value).sum())
    }

    fn add_linear(&mut self, lp: &mut dyn Lp, limit: Limit, values: &[f64]) {
        let mut row = vec![0.0; values.len()];
        self.linear.write_row(limit, &mut row);
        let ((row, loads), range) = (self.without_loads(&row, values), self.linear.range(limit));
        lp.add_row(&row, range.start() - loads..=range.end() - loads, self.linear.tolerance(limit) / LIMIT_MARGIN);
    }

    /// Adds a tangent for each kind that is more strained than the LP thinks, and says whether there was one.
    fn add_tangents(&self, lp: &mut dyn Lp, usages: &[Option<Usage>], strains: &[f64], values: &[f64]) -> bool {
        let mut added = false;
        for (kind, usage) in usages.iter().enumerate().filter_map(|(kind, usage)| Some((kind, (*usage)?))) {
            let thought = strains[2 * kind] + strains[2 * kind + 1];
            if self.strain(&usage) > thought + EASED_STRAIN || usage.is_broken() && thought < 1.0 {
                let (tangent, room) = (self.ac.tangent(usage), self.room(&usage));
                let (mut row, loads) = self.without_loads(&tangent.row, values);
                let first = row.len() - 2 * (KINDS - kind);
                row[first..first + 2].fill(-room);
                lp.add_row(&row, f64::NEG_INFINITY..=usage.most - room - tangent.offset - loads, 1e-6 * room);
                added = true;
            }
        }
        added
    }
}
