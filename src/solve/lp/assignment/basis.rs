//! The kinks that make up a basis, and their directions, as rows and services change.

use super::{Assignment, Kink, Row};
use crate::solve::lp::arithmetic::{add_multiple, dot};
use crate::solve::tuning::ASSIGNMENT_ROWS;

impl Assignment {
    pub(super) fn push_row(&mut self, row: Row, limit: f64) {
        let (at, own) = (self.rows.len(), &self.coefficients[row.index * self.prices.len()..]);
        self.excess.push(self.services.iter().map(|service| service.amount * own[service.option]).sum::<f64>() - limit);
        self.rows.push(row);
        let mut direction = [0.0; ASSIGNMENT_ROWS];
        direction[at] = 1.0;
        for (&kink, other) in self.kinks.iter().zip(&self.directions) {
            add_multiple::<f64, f64>(&mut direction[..at], -self.normal(kink, at), &other[..at]);
        }
        self.kinks.push(Kink::Row(at));
        self.directions.push(direction);
        self.work += 4 + self.services.len() / 12 + at * at / 32;
    }

    /// Leaves out a row that has no dual; false if all have one.
    pub(super) fn drop_row(&mut self) -> bool {
        let slack = |(at, &kink): (usize, &Kink)| match kink {
            Kink::Row(row) if self.rows[row].dual == 0.0 => Some((at, row)),
            _ => None,
        };
        let Some((at, row)) = self.kinks.iter().enumerate().find_map(slack) else { return false };
        let last = self.rows.len() - 1;
        self.kinks.swap_remove(at);
        self.directions.swap_remove(at);
        self.rows.swap_remove(row);
        self.excess.swap_remove(row);
        self.kinks.iter_mut().filter(|kink| **kink == Kink::Row(last)).for_each(|kink| *kink = Kink::Row(row));
        self.directions.iter_mut().for_each(|own| (own[row], own[last]) = (own[last], 0.0));
        true
    }

    fn coefficient(&self, row: usize, option: usize) -> f64 {
        self.coefficients[self.rows[row].index * self.prices.len() + option]
    }

    /// What one unit of a kink's value adds to a row.
    #[inline(always)]
    pub(super) fn normal(&self, kink: Kink, row: usize) -> f64 {
        match kink {
            Kink::Row(own) => f64::from(own == row),
            Kink::Tier(item) => self.coefficient(row, self.services[item].option),
            Kink::Option(item, option) => {
                self.coefficient(row, option) - self.coefficient(row, self.services[item].option)
            }
        }
    }

    /// Counts this much more of a kink among the services.
    fn shift(&mut self, kink: Kink, amount: f64) {
        for row in 0..self.rows.len() {
            self.excess[row] += amount * self.normal(kink, row);
        }
    }

    /// Serves one more of an item's tiers, or one fewer.
    pub(super) fn step_tier(&mut self, item: usize, more: bool) {
        let before = self.services[item];
        let tier = if more { before.tier + 1 } else { before.tier - 1 };
        self.services[item] = before.up_to(&self.items.tiers, &self.items.list[item].1, tier);
        self.shift(Kink::Tier(item), self.services[item].amount - before.amount);
    }

    pub(super) fn change_option(&mut self, item: usize, option: usize) {
        self.shift(Kink::Option(item, option), self.services[item].amount);
        self.services[item].option = option;
    }

    /// How far each kink's direction opens a new one.
    pub(super) fn openings(&self, kink: Kink) -> [f64; ASSIGNMENT_ROWS] {
        let (count, mut normal, mut openings) = (self.rows.len(), [0.0; ASSIGNMENT_ROWS], [0.0; ASSIGNMENT_ROWS]);
        (0..count).for_each(|row| normal[row] = self.normal(kink, row));
        openings
            .iter_mut()
            .zip(&self.directions)
            .for_each(|(opening, own)| *opening = dot(&normal[..count], &own[..count]));
        openings
    }

    /// Puts a kink in the place of another, which its item no longer counts.
    pub(super) fn exchange(&mut self, at: usize, kink: Kink, openings: &[f64]) {
        let (count, mut own) = (self.rows.len(), self.directions[at]);
        own[..count].iter_mut().for_each(|rate| *rate /= openings[at]);
        for (direction, &opening) in self.directions.iter_mut().zip(openings).filter(|(_, opening)| **opening != 0.0) {
            add_multiple::<f64, f64>(&mut direction[..count], -opening, &own[..count]);
        }
        (self.directions[at], self.kinks[at]) = (own, kink);
        if let Kink::Tier(item) | Kink::Option(item, _) = kink {
            self.services[item].kinks += 1;
        }
        self.work += 6 + count * count / 12;
    }

    /// Exchanges an item's own option with that of one of its kinks.
    pub(super) fn swap_options(&mut self, at: usize, item: usize, option: usize) {
        let (count, mut direction) = (self.rows.len(), [0.0; ASSIGNMENT_ROWS]);
        for (&kink, other) in self.kinks.iter().zip(&self.directions) {
            match kink {
                Kink::Tier(own) if own == item => {
                    add_multiple::<f64, f64>(&mut direction[..count], 1.0, &other[..count])
                }
                Kink::Option(own, _) if own == item => {
                    add_multiple::<f64, f64>(&mut direction[..count], -1.0, &other[..count])
                }
                _ => {}
            }
        }
        (self.directions[at], self.kinks[at]) = (direction, Kink::Option(item, self.services[item].option));
        self.change_option(item, option);
    }
}
