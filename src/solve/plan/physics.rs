//! Attacks that cost more than their island bound because a voltage or line limit binds.
//!
//! Such an attack's switches join the master's decisions. Under the switches decided at a node, its sketch bounds its
//! cost by a function that is convex in the ratings, whose tangents are cuts for that node and those below it. With
//! every switch decided the bound is the cost itself, so branching on switches ends.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::columns::{Columns, Point, Row, WHOLE};
use super::pool::Threat;
use crate::grid::{BusIx, LineIx, Network, PerLine, sort_falling};
use crate::solve::attack::Playbook;
use crate::solve::flow::Loss;
use crate::solve::restore::{Gains, Goal, Node, Piece, Relaxation, Restorer, Sketch};
use crate::solve::{Fault, Response};

/// The work spent looking for a restoration within α before a threat is first branched on.
const COVER_WORK: u64 = 300_000;

/// What has been decided about one tracked threat's switches.
#[derive(Clone, Debug)]
pub(super) struct Decision {
    pub threat: usize,
    pub sketch: Rc<Sketch>,
}

/// What a node has decided about switches.
#[derive(Clone, Copy)]
pub(super) struct Switching<'a> {
    pub decisions: &'a [Decision],
    /// Forests that stand in for all decisions, in a search that only looks for good plans.
    pub frozen: Option<&'a FxHashMap<usize, PerLine<bool>>>,
    /// The threat whose switches are decided first.
    pub lead: Option<usize>,
    /// The buses that may still get a generator, or have one.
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
    pub threat: Threat,
    pub usable: PerLine<bool>,
    escapes: Vec<usize>,
    gains: Gains,
}

#[derive(Default)]
pub(super) struct Physics {
    pub tracked: Vec<Tracked>,
    /// Positions in `tracked`, the one that last gave a cut first.
    order: Vec<usize>,
    pub playbook: Playbook,
}

impl Switching<'_> {
    fn has_decided(&self, index: usize) -> bool {
        self.frozen.is_some() || self.decisions.iter().any(|decision| decision.threat == index)
    }

    fn sketch(&self, net: &Network, index: usize, tracked: &Tracked) -> Sketch {
        if let Some(forest) = self.frozen.and_then(|frozen| frozen.get(&index)) {
            return Sketch::of_forest(forest);
        }
        let decision = self.decisions.iter().find(|decision| decision.threat == index);
        decision.map_or_else(|| Sketch::new(net, &tracked.usable), |decision| Sketch::clone(&decision.sketch))
    }
}

impl Physics {
    /// Starts to track a threat; false if it was tracked already.
    pub fn track(&mut self, net: &Network, columns: &Columns, threat: Threat) -> bool {
        let new = self.tracked.iter().all(|tracked| tracked.threat != threat);
        if new {
            self.order.insert(0, self.tracked.len());
            self.tracked.push(Tracked {
                usable: threat.usable(net),
                escapes: threat.escapes(columns, |_| true),
                gains: Gains::default(),
                threat,
            });
        }
        new
    }

    /// The best forest on record for a tracked threat, or the first found that costs no more than `enough`.
    pub fn best_known(&self, restorer: &mut Restorer, index: usize, enough: f64) -> Result<Response, Fault> {
        let Tracked { threat, usable, .. } = &self.tracked[index];
        let closed = PerLine::new();
        let mut response = Response { outages: threat.outages.clone(), closed, cost: f64::INFINITY, lower_bound: 0.0 };
        self.playbook.replay(restorer, &mut response, usable, enough)?;
        if response.cost.is_finite() { Ok(response) } else { restorer.first_response(response.outages, usable) }
    }

    /// A cut that the point breaks by more than `tolerance`, from a threat that nothing bought there undoes.
    pub fn cut(
        &mut self,
        restorer: &mut Restorer,
        columns: &Columns,
        switching: Switching,
        point: &Point,
        tolerance: f64,
    ) -> Result<Option<Row>, Fault> {
        for (rank, &index) in self.order.iter().enumerate() {
            let tracked = &self.tracked[index];
            let undecided = !switching.has_decided(index);
            if point.sum(&tracked.escapes) > WHOLE
                || undecided && self.best_known(restorer, index, point.alpha)?.cost <= point.alpha
            {
                continue;
            }
            let pieces = switching.sketch(restorer.net, index, tracked).pieces(restorer.net, switching.powered);
            let row = tangent(restorer.net, columns, point, tracked, &pieces, &restorer.relax(&pieces)?);
            if let Some(row) = row.filter(|(row, scale)| row.cuts_off(point, tolerance * scale)) {
                self.order[..=rank].rotate_right(1);
                return Ok(Some(row.0));
            }
        }
        Ok(None)
    }

    /// The run to decide for the lead or else the costliest threat, if any costs more than `enough`; at `hope` the node
    /// would close. A whole plan is given by its absent ties. Without one a single threat is taken up, since the
    /// decisions about several multiply.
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
                && absent.map_or(affordable, |absent| absent == tracked.threat.absent)
            {
                exceeding.push((index, self.best_known(restorer, index, enough)?));
            }
        }
        exceeding.retain(|(_, response)| response.cost > enough);
        sort_falling(
            &mut exceeding,
            |(index, response)| if switching.lead == Some(*index) { f64::INFINITY } else { response.cost },
        );
        for (index, mut response) in exceeding {
            let tracked = &mut self.tracked[index];
            let mut sketch = switching.sketch(net, index, tracked);
            let pieces = sketch.pieces(net, switching.powered);
            let completion = sketch.complete(net, |line| response.closed[line]);
            let known = response.cost;
            restorer.try_forest(&mut response, completion.clone())?;
            if response.cost > enough && !switching.has_decided(index) {
                let goal = Goal { gap: 0.0, enough, cutoff: enough, until: restorer.clock.after(COVER_WORK) };
                restorer.optimise(&mut response, &tracked.usable, goal)?;
            }
            if response.cost < known && (absent.is_some() || response.cost <= enough) {
                self.playbook.record(&response);
            }
            if response.cost > enough {
                let relaxation = restorer.relax(&pieces)?;
                let node = Node {
                    sketch: &sketch,
                    powered: switching.powered,
                    pieces: &pieces,
                    relaxation: &relaxation,
                    cutoff: hope.min(response.cost),
                };
                if let Some(run) = restorer.next_run(node, &mut tracked.gains, || completion)? {
                    let cut_off = sketch.cut_off_by(net, &run);
                    let sides = sketch.fork(&run).map(|sketch| Decision { threat: index, sketch: Rc::new(sketch) });
                    return Ok(Some(Fork { sides, cut_off }));
                }
            }
        }
        Ok(None)
    }
}

/// The sum of the pieces' tangents, lifted by any purchase that undoes the threat, and the scale of its tolerance.
/// An island with no generator yet is dark, which strengthens its tangent as it does a pocket's.
fn tangent(
    net: &Network,
    columns: &Columns,
    point: &Point,
    tracked: &Tracked,
    pieces: &[Piece],
    relaxation: &Relaxation,
) -> Option<(Row, f64)> {
    let weights = relaxation.weights;
    let mut sites = net.per_bus((0.0, 0.0));
    point.sites.iter().for_each(|site| sites[site.bus] = (site.count, site.size));
    let mut row = columns.row();
    for (piece, priced) in pieces.iter().zip(&relaxation.priced) {
        let members = &piece.zone.members;
        let intercept =
            priced.bound + members.iter().map(|&(bus, node)| priced.slope[node] * sites[bus].1).sum::<f64>();
        let count: f64 = members.iter().map(|&(bus, _)| sites[bus].0).sum();
        let nodes = || members.iter().map(|&(bus, _)| &net.buses[bus]);
        let least = if !piece.zone.fed && count < 1.0 - WHOLE && nodes().all(|node| node.existing == 0.0) {
            let worth =
                nodes().map(|node| weights.of(Loss { cost: node.worth, critical: node.p * node.critical_share }));
            intercept.max(net.load_hours * worth.sum::<f64>())
        } else {
            intercept
        };
        row.least += least;
        members.iter().for_each(|&(bus, node)| row.add_site(bus, least - intercept, priced.slope[node]));
    }
    row.least -= weights.critical * net.critical_cap.unwrap_or(0.0);
    row.add(&tracked.escapes, row.least);
    row.add(&[columns.alpha], weights.cost);
    // A row on critical energy alone must be met to well within the cap's own tolerance.
    let scale = if weights.cost > 0.0 { 1.0 } else { 1e-8 * net.blackout_critical / net.cost_tolerance() };
    (row.least > 0.0).then(|| (row.finish(), scale))
}
