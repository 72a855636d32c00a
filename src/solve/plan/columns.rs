//! The master's columns, and rows and points over them.
//!
//! A generator is a mix of one of the smallest size and one of the largest. Its count δ is the sum of the two columns
//! and its size their weighted sum, which states Equation 12 without a row for each bus.

use crate::grid::{BusIx, LineIx, Network, PerBus, PerLine, Purchase};

/// A value this close to a whole number is whole.
pub(super) const WHOLE: f64 = 1e-7;

/// How closely an LP meets a row, relative to the row's scale.
pub(super) const ACCURACY: f64 = 1e-9;

pub(super) struct Columns {
    /// The first of each candidate's two columns.
    pub site: PerBus<Option<usize>>,
    pub sites: Vec<BusIx>,
    pub harden: PerLine<Option<usize>>,
    pub build: PerLine<Option<usize>>,
    /// The worst event cost, α. It is the last column; every other lies between 0 and 1.
    pub alpha: usize,
    pub capital: Vec<f64>,
    pub objective: Vec<f64>,
    sizes: [f64; 2],
}

/// `Σ coefficient × column ≥ least`.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub terms: Vec<(usize, f64)>,
    pub least: f64,
}

/// A solution of the master's LP.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub values: Vec<f64>,
    pub total: f64,
    pub alpha: f64,
    pub sites: Vec<Site>,
}

/// A bus with some part of a generator.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub bus: BusIx,
    pub count: f64,
    pub size: f64,
}

/// A row being put together.
pub(super) struct RowBuilder<'a> {
    columns: &'a Columns,
    coefficients: Vec<f64>,
    pub least: f64,
}

pub(super) fn fraction(value: f64) -> f64 {
    (value - value.round()).abs()
}

impl Columns {
    pub fn new(net: &Network) -> Self {
        let offer = &net.offer;
        let sizes = [offer.min_size, offer.max_size];
        let sites: Vec<BusIx> =
            net.buses.indices().filter(|&bus| net.buses[bus].candidate && offer.max_count > 0).collect();
        let (mut site, mut capital) = (net.per_bus(None), Vec::new());
        for &bus in &sites {
            site[bus] = Some(capital.len());
            capital.extend(sizes.map(|size| offer.fixed_cost + offer.size_cost * size));
        }
        let mut add = |cost: Option<f64>| {
            capital.push(cost?);
            Some(capital.len() - 1)
        };
        let harden = net.lines.iter().map(|line| add(line.hardening_cost)).collect();
        let build = net.lines.iter().map(|line| add(line.build_cost)).collect();
        let upkeep = |column: usize| if column < 2 * sites.len() { offer.upkeep } else { 0.0 };
        let annual =
            capital.iter().enumerate().map(|(column, capital)| offer.recovery_factor * capital + upkeep(column));
        let objective = annual.chain([net.per_year]).collect();
        Self { site, sites, harden, build, alpha: capital.len(), capital, objective, sizes }
    }

    /// The columns of hardening and ties.
    pub fn line_columns(&self) -> std::ops::Range<usize> {
        2 * self.sites.len()..self.alpha
    }

    pub fn row(&self) -> RowBuilder<'_> {
        RowBuilder { columns: self, coefficients: vec![0.0; self.objective.len()], least: 0.0 }
    }

    /// The columns whose sum counts the generators at these buses.
    pub fn counting(&self, buses: impl IntoIterator<Item = BusIx>) -> Vec<usize> {
        buses.into_iter().filter_map(|bus| self.site[bus]).flat_map(|first| [first, first + 1]).collect()
    }

    /// The rows that every plan obeys: Equation 11, the budget, and no hardening of a tie that is not built.
    pub fn standing_rows(&self, net: &Network) -> Vec<Row> {
        let mut rows = vec![Row::at_most(&self.counting(self.sites.iter().copied()), net.offer.max_count as f64)];
        if let Some(budget) = net.offer.budget {
            rows.push(Row { terms: self.capital.iter().map(|cost| -cost).enumerate().collect(), least: -budget });
        }
        for (harden, build) in self.harden.iter().zip(&self.build) {
            if let (&Some(harden), &Some(build)) = (harden, build) {
                rows.push(Row { terms: vec![(harden, -1.0), (build, 1.0)], least: 0.0 });
            }
        }
        rows
    }

    pub fn point(&self, values: Vec<f64>) -> Point {
        let site = |(&bus, &[small, large]): (&BusIx, &[f64; 2])| {
            (small + large > 1e-10).then(|| Site {
                bus,
                count: small + large,
                size: small * self.sizes[0] + large * self.sizes[1],
            })
        };
        Point {
            sites: self.sites.iter().zip(values.as_chunks().0).filter_map(site).collect(),
            total: values.iter().zip(&self.objective).map(|(value, cost)| value * cost).sum(),
            alpha: values[self.alpha],
            values,
        }
    }

    /// The point of a plan, with α at zero.
    pub fn point_of(&self, purchase: &Purchase) -> Point {
        let mut values = vec![0.0; self.objective.len()];
        for (first, size) in purchase.generators.iter().filter_map(|&(bus, size)| Some((self.site[bus]?, size))) {
            let large = (size - self.sizes[0]) / (self.sizes[1] - self.sizes[0]).max(f64::MIN_POSITIVE);
            (values[first], values[first + 1]) = (1.0 - large, large);
        }
        let hardened = purchase.hardened.iter().map(|&line| self.harden[line]);
        let built = purchase.built.iter().map(|&line| self.build[line]);
        hardened.chain(built).flatten().for_each(|column| values[column] = 1.0);
        self.point(values)
    }

    /// The plan at a point, if all its decisions are whole.
    pub fn purchase(&self, point: &Point) -> Option<Purchase> {
        let counts = point.sites.iter().map(|site| site.count);
        if counts.chain(point.values[self.line_columns()].iter().copied()).any(|value| fraction(value) > WHOLE) {
            return None;
        }
        let bought = |columns: &PerLine<Option<usize>>| -> Vec<LineIx> {
            columns.indices().filter(|&line| columns[line].is_some_and(|column| point.values[column] > 0.5)).collect()
        };
        let built = point.sites.iter().filter(|site| site.count > 0.5);
        let generators = built.map(|site| (site.bus, site.size.clamp(self.sizes[0], self.sizes[1]))).collect();
        Some(Purchase { generators, hardened: bought(&self.harden), built: bought(&self.build) })
    }
}

impl Point {
    /// The rating at each bus, existing generators included.
    pub fn capacity(&self, net: &Network) -> PerBus<f64> {
        Purchase { generators: self.sites.iter().map(|site| (site.bus, site.size)).collect(), ..Purchase::default() }
            .capacity(net)
    }

    pub fn sum(&self, columns: &[usize]) -> f64 {
        columns.iter().map(|&column| self.values[column]).sum()
    }
}

impl Row {
    pub fn at_least(columns: &[usize], least: f64) -> Self {
        Self { terms: columns.iter().map(|&column| (column, 1.0)).collect(), least }
    }

    pub fn at_most(columns: &[usize], most: f64) -> Self {
        Self { terms: columns.iter().map(|&column| (column, -1.0)).collect(), least: -most }
    }

    /// Positive where the point breaks the row.
    pub fn shortfall(&self, point: &Point) -> f64 {
        self.least - self.terms.iter().map(|&(column, coefficient)| coefficient * point.values[column]).sum::<f64>()
    }

    /// Whether the point breaks the row by more than `tolerance`, and by more than an LP can tell.
    pub fn cuts_off(&self, point: &Point, tolerance: f64) -> bool {
        self.shortfall(point) > tolerance.max(1.5 * ACCURACY * self.scale())
    }

    /// The largest coefficient, or 1 if that is more.
    pub fn scale(&self) -> f64 {
        self.terms.iter().fold(1.0, |scale: f64, (_, coefficient)| scale.max(coefficient.abs()))
    }

    /// Whether the row holds all its columns at zero.
    pub fn bans(&self) -> bool {
        self.least == 0.0 && self.terms.iter().all(|&(_, coefficient)| coefficient < 0.0)
    }
}

impl RowBuilder<'_> {
    /// Adds `per_count × δ + per_size × size` for the generator at a bus, if it can have one.
    pub fn add_site(&mut self, bus: BusIx, per_count: f64, per_size: f64) {
        if let Some(first) = self.columns.site[bus] {
            self.coefficients[first] += per_count + per_size * self.columns.sizes[0];
            self.coefficients[first + 1] += per_count + per_size * self.columns.sizes[1];
        }
    }

    pub fn add(&mut self, columns: &[usize], coefficient: f64) {
        columns.iter().for_each(|&column| self.coefficients[column] += coefficient);
    }

    /// Coefficients at the level of rounding noise are left out: microlp would pivot on them.
    pub fn finish(self) -> Row {
        let noise = 1e-11 + 1e-8 * self.least.abs();
        let terms = self.coefficients.into_iter().enumerate().filter(|&(_, coefficient)| coefficient.abs() > noise);
        Row { terms: terms.collect(), least: self.least }
    }
}
