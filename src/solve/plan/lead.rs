//! Chooses the contingency whose switches a node decides ahead of its sites, if any. It proves nothing.
//!
//! What an attack costs at the node's point says little, since the LP may be able to move its generators for nothing. So
//! the node is solved again with the attack answered by a good forest. Deciding its switches can lift the bound no higher
//! than that: its *potential*.

use super::Planner;
use super::columns::Point;
use super::master::Master;
use super::pool::Contingency;
use super::rows::Row;
use super::tracked::tangent;
use crate::grid::{PerLine, sort_falling};
use crate::solve::Response;
use crate::solve::dispatch::PartialSwitchState;
use crate::solve::restore::Restorer;
use crate::solve::tolerance::WHOLE;
use crate::solve::tuning::{FITTING_CUTS, FITTING_WORK, FITTINGS, LEAD_SHARE, MINOR_CUT};

/// The work spent on potentials, and the place of the last tracked contingency that they chose.
#[derive(Default)]
pub(super) struct Leads {
    work: u64,
    last: Option<usize>,
}

impl Planner<'_, '_> {
    /// The contingency to take up, if deciding its switches may lift the node's total over `least`.
    pub(super) fn lead(&mut self, master: &Master, point: &Point, least: f64) -> Option<Contingency> {
        let started = self.clock.work();
        let stands = self.leads.last.is_some_and(|last| point.sum(&self.tracking.tracked[last].escapes) < WHOLE);
        if !stands || self.leads.work as f64 <= LEAD_SHARE * started as f64 {
            self.leads.last = self.highest_potential(master, point, least);
            self.leads.work += self.clock.work() - started;
        }
        self.leads.last.map(|index| self.tracking.tracked[index].contingency.clone())
    }

    /// The tracked contingency with the highest potential, if that is over `least`.
    fn highest_potential(&mut self, master: &Master, point: &Point, mut least: f64) -> Option<usize> {
        let (net, tracking) = (self.net, &self.tracking);
        let enough = |least: f64| point.alpha + (least - point.total) / net.per_year;
        let mut restorer = Restorer::new(net, self.clock, point.resources(net));
        let standing = (0..tracking.tracked.len()).filter(|&index| point.sum(&tracking.tracked[index].escapes) < WHOLE);
        let mut known: Vec<(usize, Response)> =
            standing.map(|index| (index, tracking.best_known(&mut restorer, index, enough(least)))).collect();
        sort_falling(&mut known, |(_, response)| response.cost);
        let mut lead = None;
        for (index, response) in known {
            if response.cost <= enough(least) || self.clock.expired() {
                break;
            }
            let potential = self.potential(master, point, index, response, least);
            if potential > least {
                (least, lead) = (potential, Some(index));
            }
        }
        lead
    }

    /// It fits the plan to the forest and the forest to the plan by turns, until the total is low `enough`.
    fn potential(&mut self, master: &Master, point: &Point, index: usize, mut response: Response, enough: f64) -> f64 {
        let (net, clock, mut potential) = (self.net, self.clock, f64::INFINITY);
        for _ in 0..FITTINGS {
            let mut fitted = Master::new(self.columns, clock, master.outline(point));
            for _ in 0..FITTING_CUTS {
                let Some(row) = fitted.point().and_then(|point| self.cut_under(&response.closed, point)) else { break };
                fitted.add_cut(row);
            }
            let Some(point) = fitted.point() else { break };
            potential = potential.min(point.total);
            if potential <= enough {
                break;
            }
            let mut restorer = Restorer::new(net, clock, point.resources(net));
            let before = restorer.model.loss(&response.closed).cost;
            response.cost = before;
            restorer.exchange(&mut response, &self.tracking.tracked[index].usable, 0.0, clock.after(FITTING_WORK));
            if response.cost >= before * (1.0 - MINOR_CUT) {
                break;
            }
            self.tracking.library.record(&response);
        }
        potential
    }

    /// An island cut that a point breaks, or else the cut of a restoration with these closed lines.
    fn cut_under(&mut self, closed: &PerLine<bool>, point: &Point) -> Option<Row> {
        let (net, margin) = (self.net, MINOR_CUT * point.alpha);
        self.island_cut(point, margin).or_else(|| {
            let mut restorer = Restorer::new(net, self.clock, point.resources(net));
            let relaxation = restorer.model.relax(&mut PartialSwitchState::of_forest(closed), None);
            tangent(net, self.columns, point, &[], &relaxation).filter(|row| row.cuts_off(point, margin))
        })
    }
}
