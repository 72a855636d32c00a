//! The attacks met so far, and the search among them for an island cut that the master's point breaks.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::columns::{Columns, Point};
use super::island::Island;
use super::rows::{CutBuilder, Row};
use crate::grid::{BusIx, Forest, LineIx, Network, PerLine, Purchase, Weights, sort_falling};
use crate::solve::Clock;
use crate::solve::tuning::{BINDING_SPLIT, FURTHER_LOOKS};

/// An attack, with the candidate ties that were not there to answer it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Contingency {
    pub outages: Vec<LineIx>,
    pub absent: Vec<LineIx>,
}

impl Contingency {
    pub fn new(net: &Network, purchase: &Purchase, outages: Vec<LineIx>) -> Self {
        let unbuilt = |line: &LineIx| net.lines[*line].build_cost.is_some() && !purchase.built.contains(line);
        Self { outages, absent: net.lines.indices().filter(unbuilt).collect() }
    }

    pub fn usable(&self, net: &Network) -> PerLine<bool> {
        let built = |line: &LineIx| net.lines[*line].build_cost.is_some() && self.absent.binary_search(line).is_err();
        Purchase { built: net.lines.indices().filter(built).collect(), ..Purchase::default() }
            .usable(net, &self.outages)
    }

    /// The column of each purchase that may bring back some of its missing lines, with those lines.
    pub fn escapes<'a>(
        &'a self,
        net: &'a Network,
        columns: &'a Columns,
    ) -> impl Iterator<Item = (&'a [LineIx], usize)> {
        let hardened = self.outages.iter().map(|line| (net.opened_by(line), columns.harden[*line]));
        let built = self.absent.iter().map(|line| (std::slice::from_ref(line), columns.build[*line]));
        hardened.chain(built).filter_map(|(lines, column)| Some((lines, column?)))
    }
}

/// Contingencies split into islands, for one objective: the event cost, or the critical energy under its cap.
pub(super) struct Pool<'a> {
    net: &'a Network,
    clock: &'a Clock,
    columns: &'a Columns,
    weights: Weights,
    islands: Vec<Island>,
    island_index: FxHashMap<(Vec<BusIx>, Vec<usize>), usize>,
    /// Each distinct set of islands, with the first contingency that made it.
    splits: Vec<(Vec<usize>, Contingency)>,
    split_index: FxHashMap<Vec<usize>, usize>,
    /// What each split loses with nothing bought.
    unaided_losses: Vec<f64>,
}

impl<'a> Pool<'a> {
    pub fn new(net: &'a Network, clock: &'a Clock, columns: &'a Columns, weights: Weights) -> Self {
        let (islands, island_index, splits, split_index, unaided_losses) = Default::default();
        Self { net, clock, columns, weights, islands, island_index, splits, split_index, unaided_losses }
    }

    /// Takes in a contingency, and returns its split.
    pub fn add(&mut self, contingency: &Contingency) -> usize {
        let net = self.net;
        self.clock.spend(12 * net.buses.len());
        let usable = contingency.usable(net);
        let forest = Forest::new(net, &[], |line| usable[line]);
        let mut escapes: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        for (lines, column) in contingency.escapes(net, self.columns) {
            for line in lines.iter().map(|&line| &net.lines[line]) {
                let roots = [line.from, line.to].map(|bus| forest.slots[forest.position[bus]].root);
                for root in roots.into_iter().filter(|_| roots[0] != roots[1]) {
                    let columns = escapes.entry(root).or_default();
                    columns.extend((!columns.contains(&column)).then_some(column));
                }
            }
        }
        let mut split: Vec<usize> = Vec::new();
        for tree in forest.trees().filter(|tree| net.shortcuts.island_cuts && !forest.is_fed(net, tree.start)) {
            let mut buses: Vec<BusIx> = forest.slots[tree.clone()].iter().map(|slot| slot.bus).collect();
            if buses.iter().all(|&bus| net.buses[bus].p == 0.0) {
                continue;
            }
            buses.sort_unstable();
            let key = (buses, escapes.remove(&tree.start).unwrap_or_default());
            split.push(*self.island_index.entry(key).or_insert_with_key(|(buses, escapes)| {
                self.islands.push(Island::new(net, self.clock, buses.clone(), escapes.clone(), self.weights));
                self.islands.len() - 1
            }));
        }
        *self.split_index.entry(split).or_insert_with_key(|split| {
            self.unaided_losses.push(split.iter().map(|&index| self.islands[index].unaided_loss()).sum());
            self.splits.push((split.clone(), contingency.clone()));
            self.splits.len() - 1
        })
    }

    pub fn contingencies(&self) -> impl Iterator<Item = &Contingency> {
        self.splits.iter().map(|(_, contingency)| contingency)
    }

    /// A split's island bound at a point.
    pub fn value(&mut self, split: usize, point: &Point) -> f64 {
        self.range(split, point, true)[0]
    }

    /// It lies between these, which are the same if it is to be `exact`.
    fn range(&mut self, split: usize, point: &Point, exact: bool) -> [f64; 2] {
        let own = self.values(split, point, exact);
        [0, 1].map(|end| self.sum(split, point, |at| own[at][end]))
    }

    /// The same for each of its islands.
    fn values(&mut self, split: usize, point: &Point, exact: bool) -> Vec<[f64; 2]> {
        let own = |&index: &usize| {
            let island = &mut self.islands[index];
            island.value(self.net, self.clock, &island.share(self.net, point), exact)
        };
        self.splits[split].0.iter().map(own).collect()
    }

    /// The value of a split's cut, given the `value` of its islands by their place in it. A floor under α raises it.
    fn sum(&self, split: usize, point: &Point, mut value: impl FnMut(usize) -> f64) -> f64 {
        let islands = &self.splits[split].0;
        let plain = (0..islands.len()).map(&mut value).sum();
        let Some(most) = self.most_saved(split, point) else { return plain };
        let saved = |(at, &index): (usize, &usize)| self.islands[index].saved(self.net, point, value(at), most).0;
        (point.floor + most - islands.iter().enumerate().map(saved).sum::<f64>()).max(plain)
    }

    /// What takes a split's cut down to the floor under α, if there is one and its islands lose more.
    fn most_saved(&self, split: usize, point: &Point) -> Option<f64> {
        let standing =
            self.splits[split].0.iter().map(|&index| &self.islands[index]).filter(|own| own.standing(point) > 0.0);
        let most = || standing.map(Island::unaided_loss).sum::<f64>() - point.floor;
        (point.floor > 0.0 && self.weights == Weights::COST).then(most).filter(|&most| most > 0.0)
    }

    /// The splits whose bound may exceed `floor`, with a ceiling on each, the highest first.
    fn suspects(&self, point: &Point, floor: f64) -> Vec<(f64, usize)> {
        self.clock.spend(if self.net.sequential { 20 } else { 4 } * self.islands.len() + self.splits.len());
        let mut ceilings: Vec<Option<f64>> = vec![None; self.islands.len()];
        let mut suspects: Vec<(f64, usize)> = Vec::new();
        // No purchase makes an island lose more.
        for split in (0..self.splits.len()).filter(|&split| self.unaided_losses[split] > floor) {
            let sum = self.sum(split, point, |at| {
                let index = self.splits[split].0[at];
                let island = &self.islands[index];
                *ceilings[index].get_or_insert_with(|| island.ceiling(self.net, &island.share(self.net, point)))
            });
            suspects.extend((sum > floor).then_some((sum, split)));
        }
        sort_falling(&mut suspects, |&(ceiling, _)| ceiling);
        suspects
    }

    /// The `count` splits with the highest bounds above `floor`, each with its bound, the highest first. Those that
    /// need an LP to pass `floor` are looked at only if no other does.
    pub fn worst(&mut self, point: &Point, mut floor: f64, count: usize) -> Vec<(f64, usize)> {
        let mut worst: Vec<(f64, usize)> = Vec::new();
        let (mut doubtful, mut looks): (Vec<(f64, usize)>, usize) = (Vec::new(), 0);
        for (ceiling, split) in self.suspects(point, floor) {
            // In a sequential event the ceilings are loose, and the very worst is not worth finding.
            looks += usize::from(self.net.sequential && worst.len() == count);
            if ceiling <= floor || looks > FURTHER_LOOKS {
                break;
            }
            let [value, most] = self.range(split, point, false);
            doubtful.extend((most > floor).then_some((most, split)));
            if value > floor {
                worst.insert(worst.partition_point(|&(other, _)| other >= value), (value, split));
                worst.truncate(count);
                floor = worst.get(count - 1).map_or(floor, |&(last, _)| last);
            }
        }
        if worst.is_empty() {
            sort_falling(&mut doubtful, |&(most, _)| most);
            let exact = doubtful.into_iter().map(|(_, split)| (self.value(split, point), split));
            worst.extend(exact.filter(|&(value, _)| value > floor).take(count));
            sort_falling(&mut worst, |&(value, _)| value);
        }
        worst
    }

    pub fn contingency(&self, split: usize) -> &Contingency {
        &self.splits[split].1
    }

    /// The island cut that the point breaks most, if it breaks one by more than `margin` of α.
    pub fn cut(&mut self, point: &Point, margin: f64) -> Option<Row> {
        let allowance = self.weights.critical * self.net.critical_cap.unwrap_or(0.0);
        let floor = self.weights.cost * (point.alpha + margin) + allowance;
        let (_, split) = self.worst(point, floor, 1).pop()?;
        let mut cut = CutBuilder::new(self.columns);
        let most = self.most_saved(split, point);
        for (at, [value, _]) in self.values(split, point, true).into_iter().enumerate() {
            let island = &mut self.islands[self.splits[split].0[at]];
            match most.filter(|&most| island.saved(self.net, point, value, most).1) {
                Some(most) => island.add_cover(point, most, &mut cut),
                None => island.add_cut(self.net, self.clock, point, &mut cut),
            }
        }
        Some(cut.finish(self.net, self.weights, allowance, point)).filter(|row| row.cuts_off(point, 0.5 * margin))
    }

    /// The islands of the splits that come close to α.
    pub fn binding_islands(&self, point: &Point) -> Vec<&Island> {
        let mut binding: Vec<usize> = self
            .suspects(point, BINDING_SPLIT * point.alpha)
            .into_iter()
            .flat_map(|(_, split)| self.splits[split].0.clone())
            .collect();
        binding.sort_unstable();
        binding.dedup();
        binding.into_iter().map(|index| &self.islands[index]).collect()
    }
}
