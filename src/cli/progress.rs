//! One line of progress on a terminal. Pipes and files get none.

use std::io::{self, IsTerminal, Write};

use crate::report::format::gap;
use crate::report::{Explanation, Progress, SweepReport};
use crate::scenario::Currency;

/// A longer line would wrap on a standard terminal, and could not be overwritten.
const MAX_WIDTH: usize = 79;

/// Overwrites itself on standard error, and is wiped when dropped.
pub(super) struct StatusLine {
    on_terminal: bool,
    width: usize,
}

impl StatusLine {
    pub fn new(activity: &str) -> Self {
        let mut line = Self { on_terminal: io::stderr().is_terminal(), width: 0 };
        line.show(&format!("{activity}..."));
        line
    }

    pub fn show(&mut self, text: &str) {
        if self.on_terminal {
            self.width = self.width.max(text.chars().count()).min(MAX_WIDTH);
            let _ = write!(io::stderr(), "{text:<width$.width$}\r", width = self.width);
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        self.show("");
    }
}

pub(super) fn bounds(now: &Progress, currency: &Currency) -> String {
    let range = |lower: f64, upper: Option<f64>| {
        format!("{} to {}", currency.amount(lower), upper.map_or("?".into(), |cost| currency.amount(cost)))
    };
    let detail = match (&now.inner, now.upper_bound.filter(|&upper| upper > 0.0)) {
        (Some(inner), _) => {
            format!(
                "; round {}.{}, attack {}",
                inner.outer_round,
                inner.inner_round,
                range(inner.lower_bound, inner.upper_bound)
            )
        }
        (None, Some(upper)) => format!(" a year, gap {}", gap(1.0 - now.lower_bound / upper)),
        (None, None) => " a year".into(),
    };
    format!("{:5.1} s  {}{detail}", now.elapsed_s, range(now.lower_bound, now.upper_bound))
}

pub(super) fn findings(so_far: &Explanation) -> String {
    let (purchases, limits) = (&so_far.purchases, &so_far.limits);
    let guards = purchases.iter().filter(|reason| reason.without.is_some()).count();
    let sites: usize = purchases.iter().flat_map(|reason| &reason.other_sites).map(|sites| sites.undecided).sum();
    let eased = limits.iter().filter(|limit| limit.binds.is_some()).count();
    format!(
        "Explaining: {guards} of {} purchases, {sites} sites to try, {eased} of {} limits",
        purchases.len(),
        limits.len()
    )
}

pub(super) fn points(so_far: &SweepReport, all: usize) -> String {
    let last = so_far.points.last().and_then(|point| {
        Some(format!("; at {}, {} a year", so_far.label(point.value), so_far.currency.amount(point.report.total_cost?)))
    });
    format!("{} of {all} points solved{}", so_far.points.len(), last.unwrap_or_default())
}
