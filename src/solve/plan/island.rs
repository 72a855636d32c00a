//! An island that some attack cuts off, and the cuts that its loss puts on the plan.
//!
//! Let `f(C)` be its island bound with new resources `C`, `a − s·C` a tangent, `n` the number of new generators and
//! batteries in it, and `e` the number of purchases that would undo it: hardening a failed line on its edge, or
//! building a tie to it. Both
//!
//! ```text
//! a·(1 − e) − s·C        and        f(0)·(1 − e) − n·(f(0) − a) − s·C
//! ```
//!
//! are at most its loss under every whole plan. The second is the stronger while `n < 1 − e`. It needs the island to
//! lose `f(0)` while `n = 0`, so it is not for one with a grid of its own and room for solar.
//!
//! Where α has a floor, let `m` be what takes the attack's whole cut down to it. Then `f(0)·(1 − e) − n·m` may stand for the
//! term too: with a generator the floor alone meets the cut, and without one the island is dark.
//!
//! Half a small generator and half a large battery pass there for one whole unit that is large enough. So a third cut
//! takes the two kinds *apart*, with a tangent for each: every unit takes back the lift to its own kind's tangent. A
//! plan with both kinds is covered by one of the two, if the other kind's slopes are raised to that one's.

use fixedbitset::FixedBitSet;

use super::columns::{COUNTED, Point, Site};
use super::curve::{Curve, Knot};
use super::rows::{CutBuilder, Unlit};
use crate::grid::{BusIx, Network, Resources, UnitKind, Weights};
use crate::solve::Clock;
use crate::solve::dispatch::IslandBound;
use crate::solve::tolerance::{ROUNDING, WHOLE};
use crate::solve::tuning::APART;

const INDICATOR: [f64; 2] = [0.0, 1.0];

pub(super) struct Island {
    pub members: FixedBitSet,
    pub bound: IslandBound,
    existing: Resources,
    solar_room: f64,
    /// The columns that make up `e`.
    escapes: Vec<usize>,
    curve: Curve,
}

/// An island at one point of the master, as the mix `dark × f(0) + lit × f(amount)`.
#[derive(Clone, Copy)]
pub(super) struct Share {
    dark: f64,
    lit: f64,
    amount: Resources,
    apart: Option<Apart>,
    /// Its `n`.
    count: f64,
}

/// Part of a generator and part of a battery, which may be of different plans.
#[derive(Clone, Copy)]
struct Apart {
    /// The count and the amount of each.
    units: [(f64, Resources); 2],
    /// The room for solar that is taken back with the lift, and the rest of the solar.
    solar: [f64; 2],
}

impl Island {
    pub fn new(net: &Network, clock: &Clock, buses: Vec<BusIx>, escapes: Vec<usize>, weights: Weights) -> Self {
        let mut members = FixedBitSet::with_capacity(net.buses.len());
        members.extend(buses.iter().map(|bus| bus.index()));
        let existing: Resources = buses.iter().map(|&bus| net.buses[bus].existing).sum();
        let solar_room = buses.iter().map(|&bus| net.buses[bus].solar_room).sum();
        let bound = IslandBound::new(net, buses, weights);
        let own = if existing.forms_grid() { existing } else { Resources::default() };
        let curve = Curve::new(Knot::new(Resources::default(), bound.tangent(net, own, clock)));
        Self { members, bound, existing, solar_room, escapes, curve }
    }

    /// `f(0)`.
    pub fn unaided_loss(&self) -> f64 {
        self.curve.unaided_loss()
    }

    /// `1 − e`, or nothing.
    pub fn standing(&self, point: &Point) -> f64 {
        (1.0 - point.sum(&self.escapes)).max(0.0)
    }

    #[inline]
    pub fn share(&self, net: &Network, point: &Point) -> Share {
        let standing = self.standing(point);
        // This runs for every island at every point, so it has no branch that could be mispredicted.
        let inside = |site: &Site| INDICATOR[usize::from(self.members.contains(site.unit.bus.index()))];
        if !net.sequential {
            let (count, size) = point.sites.iter().fold((0.0, 0.0), |(count, size), site| {
                (count + inside(site) * site.count, size + inside(site) * site.unit.amount.generator)
            });
            let lit = standing.min(count);
            let amount = if lit > 0.0 { Resources::generator(size / lit) } else { net.offer.largest_unit() };
            return Share { dark: standing - lit, lit, amount, apart: None, count };
        }
        let sum = |sites: &[Site]| {
            sites.iter().fold((0.0, Resources::default()), |(count, amount), site| {
                (count + inside(site) * site.count, amount + site.unit.amount.times(inside(site)))
            })
        };
        let units = COUNTED.map(|kind| sum(point.of_kind(kind)));
        let (count, is_lit) = (units[0].0 + units[1].0, self.solar_room > 0.0 && self.existing.forms_grid());
        let lit = if is_lit { standing } else { standing.min(count) };
        let mut solar = [0.0; 2];
        for site in point.of_kind(UnitKind::Solar).iter().filter(|site| self.members.contains(site.unit.bus.index())) {
            match site.count >= lit && lit < standing {
                true => solar[0] += net.buses[site.unit.bus].solar_room,
                false => solar[1] += site.unit.amount.solar,
            }
        }
        let amount = match lit > 0.0 {
            true => (units[0].1 + units[1].1 + Resources::solar(lit * solar[0] + solar[1])).times(1.0 / lit),
            // Every tangent gives f(0) here; the one at full size is exact for the plan most likely next.
            false => net.offer.largest_unit() + Resources::solar(self.solar_room),
        };
        let apart = !is_lit && units.iter().all(|&(count, _)| count > WHOLE) && count < APART * standing;
        Share { dark: standing - lit, lit, amount, apart: apart.then_some(Apart { units, solar }), count }
    }

    /// At least [`Self::value`] where the point is whole, from what is known of the curve.
    pub fn ceiling(&self, net: &Network, share: &Share) -> f64 {
        let lit_loss = if share.lit > 0.0 { self.curve.ceiling(net, share.amount) } else { 0.0 };
        let together = share.dark * self.unaided_loss() + share.lit * lit_loss;
        share.apart.map_or(together, |apart| {
            let saved = |kind: usize| {
                apart.units[kind].0 * (self.unaided_loss() - self.curve.ceiling(net, apart.alone(kind, share)))
            };
            together.max((share.dark + share.lit) * self.unaided_loss() - saved(0) - saved(1))
        })
    }

    /// The value of the strongest cut lies between these. They are the same if it is to be `exact`.
    pub fn value(&mut self, net: &Network, clock: &Clock, share: &Share, exact: bool) -> [f64; 2] {
        let apart = self.planes(net, clock, share).map_or(0.0, |(value, _)| value);
        self.together(net, clock, share, exact).map(|together| together.max(apart))
    }

    fn together(&mut self, net: &Network, clock: &Clock, share: &Share, exact: bool) -> [f64; 2] {
        let knot = (share.lit > 0.0).then(|| self.knot(net, clock, share.amount, exact));
        let lit_losses = knot.map_or([0.0; 2], |knot| [knot.loss, knot.most]);
        lit_losses.map(|loss| share.dark * self.unaided_loss() + share.lit * loss)
    }

    /// The cut that takes generators and batteries apart: its value, and each one's intercept and slopes.
    fn planes(&mut self, net: &Network, clock: &Clock, share: &Share) -> Option<(f64, [(f64, Resources); 2])> {
        let (apart, unaided) = (share.apart?, self.unaided_loss());
        let knots = [0, 1].map(|kind| self.knot(net, clock, apart.alone(kind, share), false));
        let mut planes = knots.map(|knot| (knot.intercept(), knot.slope));
        let (weaker, stronger) = if knots[0].loss > knots[1].loss { (0, knots[1]) } else { (1, knots[0]) };
        planes[weaker].1 = Resources { solar: knots[weaker].slope.solar, ..stronger.slope.max(knots[weaker].slope) };
        let saved = |((intercept, slope), (count, amount)): ((f64, Resources), (f64, Resources))| {
            count * (unaided - intercept + slope.solar * apart.solar[0]).clamp(0.0, unaided.max(0.0))
                + slope.dot(amount)
        };
        let saved: f64 = planes.into_iter().zip(apart.units).map(saved).sum();
        let by_solar = knots[0].slope.solar.max(knots[1].slope.solar) * apart.solar[1];
        Some(((share.dark + share.lit) * unaided - saved - by_solar, planes))
    }

    /// What purchases take off `f(0)` where its cut has this `value`, if each takes off at most `most`; and whether that
    /// holds back its generators. An island that is undone counts for nothing.
    pub fn saved(&self, net: &Network, point: &Point, value: f64, most: f64) -> (f64, bool) {
        let (loss, standing) = (self.unaided_loss(), self.standing(point));
        if standing <= 0.0 {
            return (0.0, false);
        }
        let (by_units, held) = (standing * loss - value, self.share(net, point).count * most);
        let is_held = !net.sequential && held < by_units;
        ((1.0 - standing) * loss.min(most) + if is_held { held } else { by_units }, is_held)
    }

    /// Adds the term `f(0)·(1 − e) − n·most`.
    pub fn add_cover(&self, point: &Point, most: f64, cut: &mut CutBuilder) {
        let unlit = Unlit { loss: self.unaided_loss(), point, lit: f64::INFINITY };
        cut.add_area(unlit.loss - most, Some(unlit), self.bound.buses.iter().map(|&bus| (bus, Resources::default())));
        cut.add_escapes(&self.escapes, unlit.loss);
    }

    /// Adds the strongest cut's term to a cut, unless it is worth nothing here.
    pub fn add_cut(&mut self, net: &Network, clock: &Clock, point: &Point, cut: &mut CutBuilder) {
        let share = &self.share(net, point);
        let [together, _] = self.together(net, clock, share, true);
        let folds_from = if share.dark > 0.0 { share.lit } else { f64::INFINITY };
        let unlit = Some(Unlit { loss: self.unaided_loss(), point, lit: folds_from });
        let (planes, unlit) = match self.planes(net, clock, share) {
            Some((value, planes)) if value > together.max(0.0) => (planes, unlit),
            _ if together > 0.0 => {
                let knot = self.knot(net, clock, share.amount, true);
                ([(knot.intercept(), knot.slope); 2], unlit.filter(|_| share.dark > ROUNDING))
            }
            _ => return,
        };
        let slopes = self.bound.buses.iter().map(|&bus| (bus, planes.map(|(_, slope)| slope)));
        let unaided = cut.add_by_kind(planes.map(|(intercept, _)| intercept), unlit, slopes);
        cut.add_escapes(&self.escapes, unaided.max(0.0));
    }

    fn knot(&mut self, net: &Network, clock: &Clock, amount: Resources, exact: bool) -> Knot {
        let (all, known) = (self.existing + amount, self.curve.get(net, amount));
        if let Some(knot) = known.filter(|knot| knot.is_exact() || !exact) {
            return knot;
        }
        let quick = known.unwrap_or_else(|| {
            let tangent = self.bound.quick_tangent(net, all, clock);
            let is_exact = !net.sequential || self.bound.is_tight(net, &tangent);
            let knot = Knot::new(amount, tangent);
            if is_exact { knot } else { knot.up_to(self.bound.weighted(tangent.loss)) }
        });
        let knot = if exact && !quick.is_exact() {
            Knot::new(amount, self.bound.tangent_by_lp(net, all, clock))
        } else {
            quick
        };
        self.curve.put(net, knot);
        knot
    }
}

impl Apart {
    /// A whole unit of one kind, of the point's mean size, with the solar.
    fn alone(&self, kind: usize, share: &Share) -> Resources {
        let (count, amount) = self.units[kind];
        amount.times(1.0 / count) + Resources::solar(share.amount.solar)
    }
}
