//! Attacks that cost more than their island bound because a voltage or line limit binds.
//!
//! Such an attack's switches join the master's decisions. Under the switches decided at a node, the dispatch model
//! bounds its cost by a function that is convex in the resources, whose tangents are cuts for that node and those below
//! it. With every switch decided the bound is the cost itself, so branching on switches ends.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::columns::{Columns, Point};
use super::pool::Contingency;
use super::rows::{CutBuilder, Row, Unlit};
use crate::grid::{BusIx, LineIx, Network, PerLine, Resources, sort_falling};
use crate::solve::attack::Library;
use crate::solve::dispatch::{PartialSwitchState, Relaxation};
use crate::solve::restore::{Gains, Goal, Restorer, Subproblem};
use crate::solve::tolerance::WHOLE;
use crate::solve::tuning::{COVER_WORK, LONGEST_REST, NEARLY_UNDONE, STAYING_LEAD};
use crate::solve::{Fault, Response};

/// What has been decided about one tracked contingency's switches.
#[derive(Clone, Debug)]
pub(super) struct Decision {
    pub contingency: usize,
    pub state: Rc<PartialSwitchState>,
}

/// What a node has decided about switches.
#[derive(Clone, Copy)]
pub(super) struct Switching<'a> {
    pub decisions: &'a [Decision],
    /// Forests that stand in for all decisions, in a search that only looks for good plans.
    pub frozen: Option<&'a FxHashMap<usize, PerLine<bool>>>,
    /// The contingency to take up first.
    pub lead: Option<&'a Contingency>,
    /// The buses that may still get a generator or a battery, or have one.
    pub powered: &'a [BusIx],
}

/// A run of switches to branch on.
pub(super) struct Fork {
    /// The run closed, and the run severed.
    pub sides: [Decision; 2],
    /// The buses that severing the run cuts off.
    pub cut_off: Vec<BusIx>,
}

pub(super) struct Tracked {
    pub contingency: Contingency,
    pub usable: PerLine<bool>,
    pub escapes: Vec<usize>,
    gains: Gains,
    /// With no switch decided: the points in a row at which it has given no cut, and the points that it is to sit out.
    misses: usize,
    rest: usize,
    /// Whether the crew knows of it, and the last forest that it has been told.
    is_told: bool,
    told_forest: Option<PerLine<bool>>,
}

#[derive(Default)]
pub(super) struct TrackedAttacks {
    pub tracked: Vec<Tracked>,
    /// Positions in `tracked`, the one that last gave a cut first.
    order: Vec<usize>,
    pub library: Library,
}

impl Switching<'_> {
    fn has_decided(&self, index: usize) -> bool {
        self.frozen.is_some() || self.decisions.iter().any(|decision| decision.contingency == index)
    }

    fn state(&self, net: &Network, index: usize, tracked: &Tracked) -> PartialSwitchState {
        if let Some(forest) = self.frozen.and_then(|frozen| frozen.get(&index)) {
            return PartialSwitchState::of_forest(forest);
        }
        let decision = self.decisions.iter().find(|decision| decision.contingency == index);
        decision.map_or_else(
            || PartialSwitchState::new(net, &tracked.usable),
            |decision| PartialSwitchState::clone(&decision.state),
        )
    }
}

impl Tracked {
    /// The share of it that a point has not undone.
    pub fn standing(&self, point: &Point) -> f64 {
        1.0 - point.sum(&self.escapes)
    }

    /// With no switch decided most contingencies give no cut, so one that keeps missing is tried ever less often.
    fn sits_out(&mut self) -> bool {
        let sits_out = self.rest > 0;
        (self.misses, self.rest) = if sits_out {
            (self.misses, self.rest - 1)
        } else {
            (self.misses + 1, (self.misses / 2).min(LONGEST_REST))
        };
        sits_out
    }
}

impl TrackedAttacks {
    /// Starts to track a contingency; false if it was tracked already.
    pub fn track(&mut self, net: &Network, columns: &Columns, contingency: Contingency) -> bool {
        let known = self.tracked.len();
        self.index_of(net, columns, contingency) == known
    }

    /// The place of a contingency, which is tracked from now on if it was not.
    pub fn index_of(&mut self, net: &Network, columns: &Columns, contingency: Contingency) -> usize {
        self.tracked.iter().position(|tracked| tracked.contingency == contingency).unwrap_or_else(|| {
            self.order.insert(0, self.tracked.len());
            self.tracked.push(Tracked {
                usable: contingency.usable(net),
                escapes: contingency.escapes(net, columns).map(|(_, column)| column).collect(),
                gains: Gains::default(),
                misses: 0,
                rest: 0,
                is_told: false,
                told_forest: None,
                contingency,
            });
            self.tracked.len() - 1
        })
    }

    /// Those of which the crew has not heard, or not with their latest forest.
    pub fn take_news(&mut self) -> Vec<(Contingency, Option<PerLine<bool>>)> {
        let mut news = Vec::new();
        for tracked in &mut self.tracked {
            let latest = self.library.latest(&tracked.contingency.outages);
            if !std::mem::replace(&mut tracked.is_told, true) || latest != tracked.told_forest.as_ref() {
                tracked.told_forest = latest.cloned();
                news.push((tracked.contingency.clone(), latest.cloned()));
            }
        }
        news
    }

    pub fn hear(&mut self, net: &Network, columns: &Columns, contingency: Contingency, forest: Option<PerLine<bool>>) {
        forest.iter().for_each(|forest| self.library.keep(&contingency.outages, forest));
        let index = self.index_of(net, columns, contingency.clone());
        self.tracked[index].is_told = true;
        for tracked in self.tracked.iter_mut().filter(|tracked| tracked.contingency.outages == contingency.outages) {
            tracked.told_forest = self.library.latest(&contingency.outages).cloned();
        }
    }

    /// The best forest on record for a tracked contingency, or the first found that costs no more than `enough`.
    pub fn best_known(&self, restorer: &mut Restorer, index: usize, enough: f64) -> Response {
        let Tracked { contingency, usable, .. } = &self.tracked[index];
        let closed = PerLine::new();
        let mut response =
            Response { outages: contingency.outages.clone(), closed, cost: f64::INFINITY, lower_bound: 0.0 };
        self.library.replay(restorer, &mut response, usable, enough);
        if response.cost.is_finite() { response } else { restorer.first_response(response.outages, usable) }
    }

    /// The best forest on record for each.
    pub fn all_best_known(&self, restorer: &mut Restorer) -> Vec<Response> {
        (0..self.tracked.len()).map(|index| self.best_known(restorer, index, 0.0)).collect()
    }

    /// A cut that the point breaks by more than `margin` of α: `of_decided` contingencies, or else of the others.
    pub fn cut(
        &mut self,
        restorer: &mut Restorer,
        columns: &Columns,
        switching: Switching,
        point: &Point,
        margin: f64,
        of_decided: bool,
    ) -> Option<Row> {
        let clock = restorer.clock;
        for rank in (0..self.order.len()).take_while(|_| !clock.expired()) {
            let index = self.order[rank];
            let standing = self.tracked[index].standing(point);
            let is_decided = switching.decisions.iter().any(|decision| decision.contingency == index);
            if is_decided != of_decided || standing < NEARLY_UNDONE {
                continue;
            }
            let (is_open, enough) = (!switching.has_decided(index), point.enough(standing));
            if is_open
                && (margin > 0.0 && self.tracked[index].sits_out()
                    || self.best_known(restorer, index, enough).cost <= enough)
            {
                continue;
            }
            let tracked = &mut self.tracked[index];
            let relaxation =
                restorer.model.relax(&mut switching.state(restorer.net, index, tracked), Some(switching.powered));
            let row = tangent(restorer.net, columns, point, &tracked.escapes, &relaxation);
            let row = row.and_then(|row| row.against(columns, point, margin));
            if row.is_some() {
                if is_open {
                    (tracked.misses, tracked.rest) = (0, 0);
                }
                self.order[..=rank].rotate_right(1);
                return row;
            }
        }
        None
    }

    /// The run to decide for a contingency that costs more than `enough`: the lead, or one that has been taken up and
    /// comes near to `hope`, at which the node would close, or else the costliest. A whole plan is given by its absent
    /// ties. Without one a single contingency is taken up, since the decisions about several multiply.
    pub fn fork(
        &mut self,
        restorer: &mut Restorer,
        switching: Switching,
        point: &Point,
        Range { start: enough, end: hope }: Range<f64>,
        absent: Option<&[LineIx]>,
    ) -> Result<Option<Fork>, Fault> {
        let net = restorer.net;
        let mut exceeding: Vec<(usize, Response)> = Vec::new();
        for (index, tracked) in self.tracked.iter().enumerate() {
            let affordable = switching.decisions.is_empty() || switching.has_decided(index);
            if point.sum(&tracked.escapes) < WHOLE
                && absent.map_or(affordable, |absent| absent == tracked.contingency.absent)
            {
                exceeding.push((index, self.best_known(restorer, index, enough)));
            }
        }
        exceeding.retain(|(_, response)| response.cost > enough);
        let rank = |&(index, Response { cost, .. }): &(usize, Response)| match switching.lead {
            Some(lead) if *lead == self.tracked[index].contingency => 2.0,
            _ => f64::from(switching.has_decided(index) && cost >= enough + STAYING_LEAD * (hope - enough)),
        };
        sort_falling(&mut exceeding, |(_, response)| response.cost);
        sort_falling(&mut exceeding, rank);
        for (index, mut response) in exceeding {
            let tracked = &mut self.tracked[index];
            let mut state = switching.state(net, index, tracked);
            state.settle(net, switching.powered);
            let known = response.cost;
            let completion = state.complete(net, |line| response.closed[line]);
            restorer.try_forest(&mut response, completion);
            if response.cost > enough && !switching.has_decided(index) {
                let goal = Goal { gap: 0.0, enough, cutoff: enough, until: restorer.clock.after(COVER_WORK) };
                restorer.optimise(&mut response, &tracked.usable, goal)?;
            }
            if response.cost < known && (absent.is_some() || response.cost <= enough) {
                self.library.record(&response);
            }
            if response.cost > enough {
                let relaxation = restorer.model.relax(&mut state, Some(switching.powered));
                let node = Subproblem {
                    state: &state,
                    powered: Some(switching.powered),
                    relaxation: &relaxation,
                    cutoff: hope.min(response.cost),
                };
                if let Some(run) = restorer.next_run(node, &mut tracked.gains, &response.closed) {
                    let cut_off = if net.shortcuts.dead_ends { state.cut_off_by(net, &run) } else { Vec::new() };
                    let sides = state.fork(&run).map(|state| Decision { contingency: index, state: Rc::new(state) });
                    return Ok(Some(Fork { sides, cut_off }));
                }
            }
        }
        Ok(None)
    }
}

/// The relaxation at a point, as a cut. Any of the `escapes` undoes the contingency, and lifts the cut altogether.
/// An island with no grid yet is dark, which strengthens its tangent as it does an island cut.
pub(super) fn tangent(
    net: &Network,
    columns: &Columns,
    point: &Point,
    escapes: &[usize],
    relaxation: &Relaxation,
) -> Option<Row> {
    let mut sites = net.per_bus((0.0, Resources::default()));
    for site in &point.sites {
        let (count, amount) = &mut sites[site.unit.bus];
        (*count, *amount) = (*count + if site.forms_grid() { site.count } else { 0.0 }, *amount + site.unit.amount);
    }
    let mut cut = CutBuilder::new(columns);
    for (circuit, priced) in relaxation.circuits.iter().map(|relaxed| &relaxed.circuit).zip(&relaxation.priced) {
        let buses = || circuit.members.iter().map(|&(bus, _)| bus);
        let slopes = || buses().zip(priced.slopes.iter().copied());
        let has_own_grid = circuit.fed || buses().any(|bus| net.buses[bus].existing.forms_grid());
        let has_grid = has_own_grid || buses().any(|bus| sites[bus].1.forms_grid());
        // What the circuit was priced with, beyond what exists. With no grid that is no solar at all.
        let added = |bus: BusIx| if has_grid { sites[bus].1 } else { Resources::solar(-net.buses[bus].existing.solar) };
        let intercept = priced.bound + slopes().map(|(bus, slope)| slope.dot(added(bus))).sum::<f64>();
        let lit: f64 = buses().map(|bus| sites[bus].0).sum();
        let unlit = || Unlit { loss: relaxation.weights.of(circuit.blackout(net)), point, lit };
        cut.add_area(intercept, (!has_own_grid && lit < 1.0 - WHOLE).then(unlit), slopes());
    }
    let excess = cut.unaided() - relaxation.allowance;
    cut.add_escapes(escapes, excess);
    (excess > 0.0).then(|| cut.finish(net, relaxation.weights, relaxation.allowance, point))
}
