//! The master's columns, and points over them.
//!
//! A generator is a mix of one of the smallest size and one of the largest. Its count δ is the sum of the two columns
//! and its size their weighted sum, which states Equation 12 without a row for each bus. A battery is likewise a mix of
//! the four *corners* of its ranges of rating and hours. Solar has one column, the share of its room that is used.

use std::ops::Range;

use crate::grid::{BusIx, Forest, LineIx, LinearFlow, Network, PerBus, PerLine, Purchase, Resources, Unit, UnitKind};
use crate::solve::tolerance::{self, MASTER_NUDGE, TRACE_SIZE, WHOLE};

/// The kinds of unit that are counted, and that form a grid.
pub(super) const COUNTED: [UnitKind; 2] = [UnitKind::Generator, UnitKind::Battery];

pub(super) struct Columns {
    /// By kind.
    offers: [Sites; 3],
    /// What each of their columns buys.
    pub units: Vec<Unit>,
    /// A zone fails as long as any of its lines can, so they share a column, or have none if one cannot be hardened.
    pub harden: PerLine<Option<usize>>,
    pub build: PerLine<Option<usize>>,
    /// The worst event cost, α. It is the last column; every other lies between 0 and 1.
    pub alpha: usize,
    pub capital: Vec<f64>,
    pub objective: Vec<f64>,
    /// For each unit's column, from ½ on the trunk of the normal feeder to 1½ at its ends.
    pub remoteness: Vec<f32>,
    /// The cost of a total blackout, which α never needs to exceed.
    pub blackout: f64,
    stake: f64,
    /// The least rating of a unit that is bought.
    trace: f64,
}

/// Where one kind of unit can go.
pub(super) struct Sites {
    pub buses: Vec<BusIx>,
    /// The most that a plan can have.
    pub most: usize,
    /// Each site has `width` of these, in order.
    pub columns: Range<usize>,
    width: usize,
    first: PerBus<Option<usize>>,
}

/// A solution of the master's LP.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub values: Vec<f64>,
    pub total: f64,
    pub alpha: f64,
    /// Its node keeps α between these.
    pub floor: f64,
    pub ceiling: f64,
    /// By kind, with where the batteries and the solar begin.
    pub sites: Vec<Site>,
    starts: [usize; 2],
    /// The difference in α that is too small to tell in the total, and what that comes to a year.
    pub tolerance: f64,
    yearly_tolerance: f64,
}

/// A bus with some part of a unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub unit: Unit,
    /// For solar, the share of its room.
    pub count: f64,
}

pub(super) fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

/// Island cuts cannot tell the sites of one island apart, but a unit on a thin lateral is of less use than they think.
fn remoteness(net: &Network, units: &[Unit]) -> Vec<f32> {
    let forest = Forest::new(net, &[], |line| net.lines[line].normally_closed);
    let flows = LinearFlow::at_peak(net, &forest).flow;
    let most = flows.iter().fold(f64::MIN_POSITIVE, |most, flow| flow[0].max(most));
    units.iter().map(|unit| 1.5 - (flows[forest.position[unit.bus]][0] / most).sqrt() as f32).collect()
}

impl Sites {
    /// Adds to `units` a column for each corner at each bus.
    fn new(
        net: &Network,
        units: &mut Vec<Unit>,
        kind: UnitKind,
        most: usize,
        corners: impl Fn(BusIx) -> Vec<Resources>,
    ) -> Self {
        let (start, mut first, mut buses, mut width) = (units.len(), net.per_bus(None), Vec::new(), 1);
        for (bus, corners) in net.buses.indices().map(|bus| (bus, corners(bus))).filter(|site| !site.1.is_empty()) {
            (first[bus], width) = (Some(units.len()), corners.len());
            buses.push(bus);
            units.extend(corners.into_iter().map(|amount| Unit { kind, bus, amount }));
        }
        Self { most: most.min(buses.len()), buses, columns: start..units.len(), width, first }
    }

    /// The columns of one bus; none if it is no site.
    pub fn at(&self, bus: BusIx) -> Range<usize> {
        self.first[bus].map_or(0..0, |first| first..first + self.width)
    }
}

impl Site {
    pub fn forms_grid(&self) -> bool {
        self.unit.kind != UnitKind::Solar
    }
}

impl Columns {
    pub fn new(net: &Network) -> Self {
        let (offer, mut units) = (&net.offer, Vec::new());
        let generators = [offer.min_size, offer.max_size].map(Resources::generator);
        let at_hours = |hours: f64| offer.batteries.sizes.map(|size| Resources::battery(size, hours * size));
        let batteries = offer.batteries.hours.map(at_hours).concat();
        let mut counted = |kind: UnitKind, most: usize, corners: &[Resources]| {
            let corners = |bus: BusIx| if net.buses[bus].candidate && most > 0 { corners.to_vec() } else { Vec::new() };
            Sites::new(net, &mut units, kind, most, corners)
        };
        let generators = counted(UnitKind::Generator, offer.max_count, &generators);
        let batteries = counted(UnitKind::Battery, offer.batteries.max_count, &batteries);
        let room = |bus: BusIx| Some(net.buses[bus].solar_room).filter(|&room| room > 0.0).map(Resources::solar);
        let solar = Sites::new(net, &mut units, UnitKind::Solar, usize::MAX, |bus| Vec::from_iter(room(bus)));

        let mut capital: Vec<f64> = units.iter().map(|unit| unit.capital_cost(net)).collect();
        let mut add = |cost: Option<f64>| {
            capital.push(cost?);
            Some(capital.len() - 1)
        };
        let mut harden: PerLine<Option<usize>> =
            net.lines.iter().map(|line| add(line.hardening_cost.filter(|_| line.zone.is_none()))).collect();
        for zone in &net.zones {
            let weak = || zone.lines.iter().filter(|&&line| net.lines[line].attackable);
            let column = weak().next().and_then(|_| add(weak().map(|&line| net.lines[line].hardening_cost).sum()));
            weak().for_each(|&line| harden[line] = column);
        }
        let build = net.lines.iter().map(|line| add(line.build_cost)).collect();
        let lines = capital[units.len()..].iter().map(|capital| offer.recovery_factor * capital);
        let objective = units.iter().map(|unit| unit.annual_cost(net)).chain(lines).chain([net.per_year]).collect();
        Self {
            remoteness: remoteness(net, &units),
            offers: [generators, batteries, solar],
            units,
            harden,
            build,
            alpha: capital.len(),
            capital,
            objective,
            blackout: net.blackout.cost,
            stake: net.stake,
            trace: if net.sequential && net.most_resources.solar > 0.0 { TRACE_SIZE } else { 0.0 },
        }
    }

    pub fn sites(&self, kind: UnitKind) -> &Sites {
        &self.offers[kind as usize]
    }

    /// The columns of hardening and ties.
    pub fn line_columns(&self) -> Range<usize> {
        self.units.len()..self.alpha
    }

    /// The columns that add up to 0 or 1 together with this one; none for solar, which comes in any amount.
    pub fn purchase_of(&self, column: usize) -> Range<usize> {
        match self.units.get(column) {
            Some(Unit { kind: UnitKind::Solar, .. }) => 0..0,
            Some(unit) => self.sites(unit.kind).at(unit.bus),
            None => column..column + 1,
        }
    }

    /// The most that the columns of all units can add up to.
    pub fn most_units(&self) -> usize {
        self.offers.iter().map(|sites| sites.most).sum()
    }

    /// The columns whose sum counts the units of these kinds at these buses.
    pub fn counting(&self, kinds: &[UnitKind], buses: impl Iterator<Item = BusIx> + Clone) -> Vec<usize> {
        kinds.iter().flat_map(|&kind| buses.clone().flat_map(move |bus| self.sites(kind).at(bus))).collect()
    }

    /// The buses that have a generator or a battery, or may get one by a column that is `allowed`.
    pub fn may_form_grid(&self, net: &Network, allowed: impl Fn(usize) -> bool) -> Vec<BusIx> {
        let is_site = |bus: BusIx| COUNTED.iter().any(|&kind| self.sites(kind).at(bus).any(&allowed));
        net.buses.indices().filter(|&bus| net.buses[bus].existing.forms_grid() || is_site(bus)).collect()
    }

    /// The same for all units of one kind.
    pub fn all(&self, kind: UnitKind) -> Vec<usize> {
        self.sites(kind).columns.clone().collect()
    }

    /// The columns of one site.
    pub fn of(&self, site: &Site) -> Vec<usize> {
        self.sites(site.unit.kind).at(site.unit.bus).collect()
    }

    pub fn point(&self, values: Vec<f64>) -> Point {
        let mut sites: Vec<Site> = Vec::new();
        for (corner, &count) in self.units.iter().zip(&values).filter(|&(_, &count)| count > 0.0) {
            let amount = corner.amount.times(count);
            match sites.last_mut().filter(|site| (site.unit.kind, site.unit.bus) == (corner.kind, corner.bus)) {
                Some(site) => (site.count, site.unit.amount) = (site.count + count, site.unit.amount + amount),
                None => sites.push(Site { unit: Unit { amount, ..*corner }, count }),
            }
        }
        for Site { unit: Unit { kind, amount, .. }, count } in sites.iter_mut().filter(|_| self.trace > 0.0) {
            match kind {
                // What passes for no unit must form no grid.
                UnitKind::Generator | UnitKind::Battery if *count <= WHOLE => *amount = Resources::default(),
                UnitKind::Generator => amount.generator = amount.generator.max(self.trace),
                UnitKind::Battery => amount.battery = amount.battery.max(self.trace),
                UnitKind::Solar => {}
            }
        }
        let total: f64 = values.iter().zip(&self.objective).map(|(value, cost)| value * cost).sum();
        let tolerance = tolerance::of_loss((total / self.objective[self.alpha]).min(self.blackout), self.stake);
        Point {
            tolerance,
            yearly_tolerance: tolerance * self.objective[self.alpha],
            starts: [UnitKind::Battery, UnitKind::Solar]
                .map(|kind| sites.partition_point(|site| site.unit.kind < kind)),
            sites,
            total,
            alpha: values[self.alpha],
            floor: 0.0,
            ceiling: f64::INFINITY,
            values,
        }
    }

    /// The point of a plan within the offer, with α at zero.
    pub fn point_of(&self, net: &Network, purchase: &Purchase) -> Point {
        let mut values = vec![0.0; self.objective.len()];
        // The weights of a range's two ends.
        let between = |value: f64, [least, most]: [f64; 2]| {
            let share = ((value - least) / (most - least).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            [1.0 - share, share]
        };
        for &Unit { kind, bus, amount } in &purchase.units {
            let batteries = &net.offer.batteries;
            let weights = match kind {
                UnitKind::Generator => between(amount.generator, [net.offer.min_size, net.offer.max_size]).to_vec(),
                UnitKind::Battery => between(amount.energy / amount.battery.max(f64::MIN_POSITIVE), batteries.hours)
                    .map(|by_hours| between(amount.battery, batteries.sizes).map(|by_size| by_hours * by_size))
                    .concat(),
                UnitKind::Solar => vec![amount.solar / net.buses[bus].solar_room],
            };
            self.sites(kind).at(bus).zip(weights).for_each(|(column, weight)| values[column] = weight);
        }
        let hardened = purchase.hardened.iter().map(|&line| self.harden[line]);
        let built = purchase.built.iter().map(|&line| self.build[line]);
        hardened.chain(built).flatten().for_each(|column| values[column] = 1.0);
        self.point(values)
    }

    /// The units that a point rounds to, each within the offer.
    pub fn rounded_units(&self, net: &Network, point: &Point) -> Vec<Unit> {
        let kept = point.sites.iter().filter(|site| !site.forms_grid() || site.count > 0.5);
        let whole = |site: &Site| match site.forms_grid() && fraction(site.count) > WHOLE {
            true => Unit { amount: site.unit.amount.times(1.0 / site.count), ..site.unit },
            false => site.unit,
        };
        kept.map(|site| whole(site).within_offer(net, self.trace)).collect()
    }

    /// The plan at a point, if all its decisions are whole.
    pub fn purchase(&self, net: &Network, point: &Point) -> Option<Purchase> {
        let counts = point.sites.iter().filter(|site| site.forms_grid()).map(|site| site.count);
        if counts.chain(point.values[self.line_columns()].iter().copied()).any(|value| fraction(value) > WHOLE) {
            return None;
        }
        Some(Purchase { units: self.rounded_units(net, point), ..self.roughly(point) })
    }

    /// A point's units as they are, with the hardening and the ties that it rounds to.
    pub fn roughly(&self, point: &Point) -> Purchase {
        let bought = |columns: &PerLine<Option<usize>>| -> Vec<LineIx> {
            columns.indices().filter(|&line| columns[line].is_some_and(|column| point.values[column] > 0.5)).collect()
        };
        Purchase {
            units: point.sites.iter().map(|site| site.unit).collect(),
            hardened: bought(&self.harden),
            built: bought(&self.build),
        }
    }
}

impl Point {
    /// Whether this lower bound shows that no point is better, but for the nudge of the costs.
    pub fn is_optimal_by(&self, bound: f64) -> bool {
        bound >= self.total * (1.0 - MASTER_NUDGE) - self.yearly_tolerance
    }

    /// The most that an attack may cost with no cut to show for it, where this share of it is not undone.
    pub fn enough(&self, standing: f64) -> f64 {
        (self.floor + (self.alpha - self.floor) / standing).min(self.ceiling)
    }

    /// The same purchases with α held at the ceiling, if there is one above the floor.
    pub fn at_ceiling(&self, columns: &Columns) -> Option<Self> {
        let ceiling = Some(self.ceiling).filter(|&ceiling| ceiling.is_finite() && ceiling > self.floor)?;
        let mut raised = Self { alpha: ceiling, floor: ceiling, ..self.clone() };
        raised.values[columns.alpha] = ceiling;
        Some(raised)
    }

    /// What is at each bus, with what exists.
    pub fn resources(&self, net: &Network) -> PerBus<Resources> {
        Purchase { units: self.sites.iter().map(|site| site.unit).collect(), ..Purchase::default() }.resources(net)
    }

    /// The sites of one kind.
    pub fn of_kind(&self, kind: UnitKind) -> &[Site] {
        let ends = [0, self.starts[0], self.starts[1], self.sites.len()];
        &self.sites[ends[kind as usize]..ends[kind as usize + 1]]
    }

    /// The number of units of one kind.
    pub fn count(&self, kind: UnitKind) -> f64 {
        self.of_kind(kind).iter().map(|site| site.count).sum()
    }

    pub fn sum(&self, columns: &[usize]) -> f64 {
        columns.iter().map(|&column| self.values[column]).sum()
    }
}
