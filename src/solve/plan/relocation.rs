//! A search for better plans in a sequential event, whose dives are long and seldom end in one. It proves nothing.
//!
//! It rounds a point of the tree to whole sites, and moves one unit at a time while that lowers the master's total
//! under island cuts, with every size left to the LP. The sites that it ends with are then planned in earnest.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Planner;
use super::columns::{COUNTED, Columns, Point};
use super::master::{Master, Outline};
use super::rows::Row;
use super::tree::Tree;
use crate::grid::{BusIx, UnitKind, sort_falling, sort_rising};
use crate::solve::Fault;
use crate::solve::tuning::{FIRST_RELOCATION, RELOCATION_CUTS, RELOCATION_PAUSE, RELOCATION_WORK, WORTH_A_MOVE};

/// The generators and batteries of a plan, in order.
pub(super) type Sites = Vec<(UnitKind, BusIx)>;

#[derive(Default)]
pub(super) struct Relocation {
    /// The work count at which the next search is due.
    due: u64,
    tried: FxHashSet<Sites>,
    /// Those that have bound lately. They refute most moves at once.
    cuts: Vec<Rc<Row>>,
}

impl Relocation {
    /// Searches from `start` if it is time to.
    pub fn take_turn(&mut self, planner: &mut Planner, start: &Point) -> Result<(), Fault> {
        let (clock, started) = (planner.clock, planner.clock.work());
        if started < self.due.max(FIRST_RELOCATION) {
            return Ok(());
        }
        let (mut sites, until) = (rounded(start), clock.after(RELOCATION_WORK + started / 4));
        if !self.tried.insert(sites.clone()) {
            return Ok(());
        }
        let mut total = self.total(planner, &sites, start, f64::INFINITY);
        'descent: loop {
            for moved in moves(planner, &sites, start).into_iter().take_while(|_| !clock.past(until)) {
                let enough = total * (1.0 - WORTH_A_MOVE);
                let own =
                    if self.tried.insert(moved.clone()) { self.total(planner, &moved, start, enough) } else { total };
                if own < enough {
                    (sites, total) = (moved, own);
                    continue 'descent;
                }
            }
            break;
        }
        self.due = clock.after(RELOCATION_PAUSE * (clock.work() - started));
        if total < planner.hope() * (1.0 - 2.0 * WORTH_A_MOVE) {
            let mut tree = Tree::frozen(planner, FxHashMap::default(), rules(planner.columns, &sites, start));
            while tree.dive(planner)? && tree.is_paused() {}
        }
        Ok(())
    }

    /// The least total with these sites, or any figure from `enough` up.
    fn total(&mut self, planner: &mut Planner, sites: &Sites, start: &Point, enough: f64) -> f64 {
        let all = Row::standing(planner.net, planner.columns).into_iter().chain(rules(planner.columns, sites, start));
        let mut master =
            Master::new(planner.columns, planner.clock, Outline::new(all.map(Rc::new).collect(), self.cuts.clone()));
        while let Some(point) = master.point().filter(|point| point.total < enough && !planner.clock.expired()) {
            let margin = WORTH_A_MOVE * point.alpha;
            let Some(row) = planner.island_cut(point, margin).or_else(|| planner.catalogue_cut(point, margin)) else {
                break;
            };
            master.add_cut(row);
        }
        let Some(point) = master.point() else { return f64::INFINITY };
        let mut kept = master.binding_cuts(point);
        self.cuts.retain(|old| !kept.iter().any(|cut| Rc::ptr_eq(cut, old)));
        kept.append(&mut self.cuts);
        kept.truncate(RELOCATION_CUTS);
        self.cuts = kept;
        point.total
    }
}

/// As many of each kind as the point has, where it has most of them.
fn rounded(point: &Point) -> Sites {
    let mut sites = Sites::new();
    for kind in COUNTED {
        let mut own = point.of_kind(kind).to_vec();
        sort_falling(&mut own, |site| site.count);
        sites.extend(own.iter().take(point.count(kind).round() as usize).map(|site| (kind, site.unit.bus)));
    }
    sort(&mut sites);
    sites
}

fn sort(sites: &mut Sites) {
    sort_rising(sites, |&(kind, bus)| kind.rank(bus));
}

/// One unit on each of these sites and none elsewhere, with the hardening and the ties that `start` rounds to.
fn rules(columns: &Columns, sites: &Sites, start: &Point) -> Vec<Row> {
    let mut chosen: Vec<Vec<usize>> = sites.iter().map(|&(kind, bus)| columns.sites(kind).at(bus).collect()).collect();
    chosen.extend(columns.line_columns().filter(|&column| start.values[column] > 0.5).map(|column| vec![column]));
    let others = COUNTED.into_iter().flat_map(|kind| columns.all(kind)).chain(columns.line_columns());
    let banned: Vec<usize> = others.filter(|column| !chosen.iter().any(|own| own.contains(column))).collect();
    let exactly_one = chosen.iter().flat_map(|own| [Row::at_least(own, 1.0), Row::at_most(own, 1.0)]);
    exactly_one.chain([Row::at_most(&banned, 0.0)]).collect()
}

/// The sites with one unit dropped, moved to a bus next to it or to one that `start` uses, or exchanged with one of the
/// other kind; and with one added where `start` has some.
fn moves(planner: &Planner, sites: &Sites, start: &Point) -> Vec<Sites> {
    let (net, columns, mut all) = (planner.net, planner.columns, Vec::new());
    let mut used: Vec<_> = start.sites.iter().filter(|site| site.forms_grid()).collect();
    sort_falling(&mut used, |site| site.count);
    let with = |at: usize, site: Option<(UnitKind, BusIx)>| -> Sites {
        sites.iter().enumerate().filter(|&(other, _)| other != at).map(|(_, &site)| site).chain(site).collect()
    };
    for (at, &(kind, bus)) in sites.iter().enumerate() {
        all.push(with(at, None));
        all.extend(COUNTED.map(|other| with(at, Some((other, bus)))));
        all.extend(net.adjacent[bus].iter().map(|&(_, next)| with(at, Some((kind, next)))));
        for (other, &(_, there)) in sites.iter().enumerate().filter(|(_, other)| other.0 > kind) {
            let mut exchanged = sites.clone();
            (exchanged[at].1, exchanged[other].1) = (there, bus);
            all.push(exchanged);
        }
    }
    for site in used.iter().take(2 * sites.len() + 2) {
        all.extend((0..=sites.len()).map(|at| with(at, Some((site.unit.kind, site.unit.bus)))));
    }
    all.iter_mut().for_each(sort);
    all.retain(|sites| {
        let is_offered =
            |kind: UnitKind| sites.iter().filter(|site| site.0 == kind).count() <= columns.sites(kind).most;
        COUNTED.into_iter().all(is_offered)
            && sites.iter().all(|&(kind, bus)| !columns.sites(kind).at(bus).is_empty())
            && sites.windows(2).all(|pair| pair[0] != pair[1])
    });
    all
}
