//! The attacks met so far, and the search among them for an island cut that the master's point breaks.

use rustc_hash::FxHashMap;

use super::columns::{Columns, Point, Row};
use super::pocket::{Pocket, Share};
use crate::grid::{BusIx, Forest, LineIx, Network, PerLine, Purchase, sort_falling};
use crate::solve::flow::Weights;
use crate::solve::{Clock, Fault};

/// An attack, with the candidate ties that were not there to answer it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Threat {
    pub outages: Vec<LineIx>,
    pub absent: Vec<LineIx>,
}

impl Threat {
    pub fn new(net: &Network, purchase: &Purchase, outages: Vec<LineIx>) -> Self {
        let unbuilt = |line: &LineIx| net.lines[*line].build_cost.is_some() && !purchase.built.contains(line);
        Self { outages, absent: net.lines.indices().filter(unbuilt).collect() }
    }

    pub fn usable(&self, net: &Network) -> PerLine<bool> {
        let built = net.lines.indices().filter(|line| !self.absent.contains(line)).collect();
        Purchase { built, ..Purchase::default() }.usable(net, &self.outages)
    }

    /// The columns that bring back one of its missing lines, among those that `matter`.
    pub fn escapes(&self, columns: &Columns, matter: impl Fn(LineIx) -> bool) -> Vec<usize> {
        let hardened = self.outages.iter().filter(|&&line| matter(line)).map(|&line| columns.harden[line]);
        let built = self.absent.iter().filter(|&&line| matter(line)).map(|&line| columns.build[line]);
        hardened.chain(built).flatten().collect()
    }
}

/// Threats split into pockets, for one objective: the event cost, or the critical energy under its cap.
pub(super) struct Pool<'a> {
    net: &'a Network,
    clock: &'a Clock,
    columns: &'a Columns,
    weights: Weights,
    pockets: Vec<Pocket>,
    pocket_index: FxHashMap<(Vec<BusIx>, Vec<usize>), usize>,
    /// Each distinct set of pockets, with the first threat that made it.
    splits: Vec<(Vec<usize>, Threat)>,
    split_index: FxHashMap<Vec<usize>, usize>,
}

impl<'a> Pool<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, columns: &'a Columns, weights: Weights) -> Self {
        let (pocket_index, split_index) = Default::default();
        Self { net, clock, columns, weights, pockets: Vec::new(), pocket_index, splits: Vec::new(), split_index }
    }

    /// Takes in a threat, and returns its split.
    pub fn add(&mut self, threat: &Threat) -> Result<usize, Fault> {
        let net = self.net;
        self.clock.spend(12 * net.buses.len());
        let usable = threat.usable(net);
        let forest = Forest::new(net, &[], |line| usable[line]);
        let mut split: Vec<usize> = Vec::new();
        for tree in forest.trees().filter(|tree| !forest.is_fed(net, tree.start)) {
            let inside = |bus: BusIx| tree.contains(&forest.position[bus]);
            let escapes =
                threat.escapes(self.columns, |line| inside(net.lines[line].from) != inside(net.lines[line].to));
            let key = (net.buses.indices().filter(|&bus| inside(bus)).collect::<Vec<_>>(), escapes);
            if !self.pocket_index.contains_key(&key) {
                self.pockets.push(Pocket::new(net, self.clock, key.0.clone(), key.1.clone(), self.weights)?);
            }
            split.push(*self.pocket_index.entry(key).or_insert(self.pockets.len() - 1));
        }
        Ok(*self.split_index.entry(split).or_insert_with_key(|split| {
            self.splits.push((split.clone(), threat.clone()));
            self.splits.len() - 1
        }))
    }

    pub fn threats(&self) -> impl Iterator<Item = &Threat> {
        self.splits.iter().map(|(_, threat)| threat)
    }

    /// A split's island bound at a point.
    pub fn value(&mut self, split: usize, point: &Point) -> Result<f64, Fault> {
        let value = |&index: &usize| {
            let pocket = &mut self.pockets[index];
            pocket.value(self.net, self.clock, pocket.share(self.net, point))
        };
        self.splits[split].0.iter().map(value).sum()
    }

    /// The splits whose bound may exceed `floor`, with a ceiling on each, the highest first.
    fn suspects(&self, point: &Point, floor: f64) -> Vec<(f64, usize)> {
        self.clock.spend(4 * self.pockets.len() + self.splits.len());
        let ceilings: Vec<f64> =
            self.pockets.iter().map(|pocket| pocket.ceiling(pocket.share(self.net, point))).collect();
        let sums = self.splits.iter().map(|(split, _)| split.iter().map(|&pocket| ceilings[pocket]).sum::<f64>());
        let mut suspects: Vec<(f64, usize)> = sums.zip(0..).filter(|&(ceiling, _)| ceiling > floor).collect();
        sort_falling(&mut suspects, |&(ceiling, _)| ceiling);
        suspects
    }

    /// The `count` splits with the highest bounds above `floor`, each with its bound, the highest first.
    pub fn worst(&mut self, point: &Point, mut floor: f64, count: usize) -> Result<Vec<(f64, usize)>, Fault> {
        let mut worst: Vec<(f64, usize)> = Vec::new();
        for (ceiling, split) in self.suspects(point, floor) {
            if ceiling <= floor {
                break;
            }
            let value = self.value(split, point)?;
            if value > floor {
                worst.insert(worst.partition_point(|&(other, _)| other >= value), (value, split));
                worst.truncate(count);
                floor = worst.get(count - 1).map_or(floor, |&(last, _)| last);
            }
        }
        Ok(worst)
    }

    pub fn threat(&self, split: usize) -> &Threat {
        &self.splits[split].1
    }

    /// The island cut that the point breaks most, if it breaks one by more than `tolerance`.
    pub fn cut(&mut self, point: &Point, tolerance: f64) -> Result<Option<Row>, Fault> {
        let cap = self.weights.critical * self.net.critical_cap.unwrap_or(0.0);
        let Some((_, split)) = self.worst(point, self.weights.cost * point.alpha + cap + tolerance, 1)?.pop() else {
            return Ok(None);
        };
        let mut row = self.columns.row();
        row.add(&[self.columns.alpha], self.weights.cost);
        row.least = -cap;
        for &index in &self.splits[split].0 {
            let pocket = &mut self.pockets[index];
            pocket.add_cut(self.net, self.clock, pocket.share(self.net, point), &mut row)?;
        }
        Ok(Some(row.finish()).filter(|row| row.cuts_off(point, 0.5 * tolerance)))
    }

    /// The pockets of the splits that come close to α.
    pub fn binding_pockets(&self, point: &Point) -> Vec<(&Pocket, Share)> {
        let mut binding: Vec<usize> = self
            .suspects(point, 0.98 * point.alpha)
            .into_iter()
            .flat_map(|(_, split)| self.splits[split].0.clone())
            .collect();
        binding.sort_unstable();
        binding.dedup();
        binding.into_iter().map(|index| (&self.pockets[index], self.pockets[index].share(self.net, point))).collect()
    }
}
