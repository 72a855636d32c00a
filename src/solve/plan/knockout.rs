//! Cuts from attacks that spend their last outages on knocking out generators, wherever those stand.
//!
//! The LP likes to spread a sliver of generator over every site, so that no attack removes much of it. A plan has at
//! most `N` generators, so an attack with `m` outages to spare can remove `m / N` of what they save.
//!
//! Let `T` be the island cut of an attack with an outage to spare, and `c` a generator's term in it. If one outage can
//! isolate that generator's bus, whose whole load is worth `w`, then `α ≥ T + c − w`: take the restoration of the
//! larger attack, drop that bus's load and all its units, and what is left answers the smaller one. This adds up over
//! `m` generators. The mean over all choices of `m` among `N` places, empty ones included, is
//!
//! ```text
//! α  ≥  T + (m / N) Σ over generators (c − w)
//! ```
//!
//! and any site may be left out of the sum, as a place that the attack passes over.

use super::columns::{Columns, Point};
use super::pool::{Contingency, Pool};
use super::rows::Row;
use crate::grid::{BusIx, LineIx, Network, PerBus, UnitKind, Weights};
use crate::solve::Clock;

pub(super) struct Knockouts<'a> {
    net: &'a Network,
    columns: &'a Columns,
    /// Whether one outage can isolate the site, whatever is bought.
    exposed: PerBus<bool>,
    /// For some numbers of outages to spare, attacks that have as many.
    pools: Vec<(usize, Pool<'a>)>,
}

impl<'a> Knockouts<'a> {
    /// It has no cuts where most sites cannot be isolated, since the LP would only move to those.
    pub fn new(net: &'a Network, clock: &'a Clock, columns: &'a Columns) -> Self {
        let can_fail = |line: LineIx| net.lines[line].attackable && columns.harden[line].is_none();
        let weak_zones: Vec<bool> =
            net.zones.iter().map(|zone| zone.lines.iter().any(|&line| can_fail(line))).collect();
        let is_exposed = |bus: BusIx| {
            net.buses[bus].zone.is_some_and(|zone| weak_zones[zone])
                || matches!(net.adjacent[bus][..], [(line, _)] if can_fail(line))
        };
        let exposed: PerBus<bool> = net.buses.indices().map(is_exposed).collect();
        let sites = &columns.sites(UnitKind::Generator).buses;
        let pays = net.shortcuts.island_cuts && 2 * sites.iter().filter(|&&bus| exposed[bus]).count() > sites.len();
        let spares = (1..net.max_outages).filter(|&spare| pays && (spare == 1 || spare + 1 == net.max_outages));
        let pools = spares.map(|spare| (spare, Pool::new(net, clock, columns, Weights::COST))).collect();
        Self { net, columns, exposed, pools }
    }

    /// Takes in the parts of an attack that leave outages to spare.
    pub fn learn(&mut self, Contingency { outages, absent }: &Contingency) {
        for (spare, pool) in &mut self.pools {
            let size = self.net.max_outages - *spare;
            for first in 0..if outages.len() > size { outages.len() } else { 1 } {
                let mut outages: Vec<LineIx> =
                    outages.iter().cycle().skip(first).take(size.min(outages.len())).copied().collect();
                outages.sort_unstable();
                pool.add(&Contingency { outages, absent: absent.clone() });
            }
        }
    }

    /// A cut for plans with at most `most` generators that the point breaks by more than `margin` of α.
    pub fn cut(&mut self, point: &Point, most: usize, margin: f64) -> Option<Row> {
        let (net, columns, exposed) = (self.net, self.columns, &self.exposed);
        let (sites, generators) = (columns.sites(UnitKind::Generator), point.of_kind(UnitKind::Generator).iter());
        self.pools.iter_mut().find_map(|(spare, pool)| {
            let share = (*spare as f64 / most as f64).min(1.0);
            let mut left = point.values.clone();
            let lost = generators.clone().filter(|site| exposed[site.unit.bus]).flat_map(|site| columns.of(site));
            lost.for_each(|column| left[column] *= 1.0 - share);
            let mut row = pool.cut(&columns.point(left), margin)?;

            let mut terms = vec![0.0; columns.objective.len()];
            row.terms.iter().for_each(|&(column, coefficient)| terms[column] = coefficient);
            // A site that the point does not use is judged by the generator of the mean size.
            let mean = generators.clone().map(|site| site.unit.amount.generator).sum::<f64>() / most as f64;
            let large = ((mean - net.offer.min_size)
                / (net.offer.max_size - net.offer.min_size).max(f64::MIN_POSITIVE))
            .clamp(0.0, 1.0);
            for (bus, first) in sites.buses.iter().map(|&bus| (bus, sites.at(bus).start)) {
                let (worth, used) = (net.buses[bus].worth.cost * net.load_hours, &point.values[first..first + 2]);
                let mix = if used[0] + used[1] > 0.0 { [used[0], used[1]] } else { [1.0 - large, large] };
                let own = &mut terms[first..first + 2];
                if exposed[bus] && mix[0] * (own[0] - worth) + mix[1] * (own[1] - worth) > 0.0 {
                    own.iter_mut().for_each(|term| *term -= share * (*term - worth));
                }
            }
            row.terms = terms.into_iter().enumerate().filter(|&(_, coefficient)| coefficient != 0.0).collect();
            row.cuts_off(point, 0.5 * margin).then_some(row)
        })
    }
}
